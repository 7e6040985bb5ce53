"""What a paper says that its experiment shows, in a form that results can be checked against."""

from collections.abc import Collection
from dataclasses import dataclass

from sacgui.experiments.studies.metrics import METRICS
from sacgui.model.errors import InputError


@dataclass(frozen=True)
class Claim:
    """Either that some methods have a lower figure than others, or where the figure peaks."""

    text: str
    metric: str = "cpu_seconds"
    lower: tuple[str, ...] = ()
    """The labels of the methods that are said to have the lower figure."""
    higher: tuple[str, ...] = ()
    """Those that they are compared with. If empty, all the others."""
    factor: tuple[float, ...] = ()
    """How many times higher those are: about one number, or from one to another."""
    between: tuple[float, ...] = ()
    """The least and the most swept value that it is about."""
    at_peak: bool = False
    """It is about the swept value at which the figure is highest in this run."""
    instances: tuple[str, ...] = ()
    """The named instances that it is about. If empty, all."""
    share: float = 1
    """The share of the comparisons that must come out as claimed."""
    peak: float | None = None
    """The swept value at which the figure is said to be highest."""
    cause: str = ""
    """Why a run here is known to differ from the paper. It is shown unless the run agrees."""

    @property
    def methods(self) -> set[str]:
        return {*self.lower, *self.higher}

    def check(self, methods: Collection[str], instances: Collection[str], swept: bool) -> None:
        if not self.text.strip():
            raise InputError("a claim needs its text")
        if self.metric not in METRICS:
            raise InputError(f"there is no metric {self.metric}; choose {', '.join(METRICS)}")
        if bool(self.lower) == (self.peak is not None):
            raise InputError("a claim needs either lower or peak")
        if unknown := self.methods - set(methods):
            raise InputError(f"no method is labelled {min(unknown)}; choose {', '.join(methods)}")
        if set(self.lower) & set(self.higher) or (self.lower and set(self.lower) == set(methods)):
            raise InputError("the methods in lower need other methods to be compared with")
        if unknown := set(self.instances) - set(instances):
            raise InputError(f"{min(unknown)} is not one of the plan's named instances")
        if not swept and (self.between or self.at_peak or self.peak is not None):
            raise InputError("between, at_peak and peak need a sweep in [instances]")
        factor, between = self.factor, self.between
        if factor and not (len(factor) <= 2 and 1 <= factor[0] <= factor[-1]):
            raise InputError("factor is one number from 1 up, or two in rising order")
        if between and not (len(between) == 2 and between[0] <= between[1]):
            raise InputError("between is two numbers, the lower first")
        if not 0 < self.share <= 1:
            raise InputError("share is above 0 and at most 1")

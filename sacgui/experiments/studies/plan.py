"""A study's plan: instances crossed with methods, under limits."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from sacgui.engine.catalogue.option_checks import Spelling, as_plan_key
from sacgui.experiments.chart_style import ChartStyle
from sacgui.experiments.methods import Method
from sacgui.experiments.studies.claims import Claim
from sacgui.experiments.studies.collection import Collection, Source
from sacgui.experiments.studies.instances import Folder, Generator
from sacgui.experiments.studies.metrics import METRICS
from sacgui.experiments.studies.published import Published
from sacgui.model.errors import InputError

AVERAGES = ("mean", "median")
PLOTS = ("figures", "cactus", "scatter")
MOST_JOBS = 200_000
MOST_SECONDS = 10_000_000
MOST_MEGABYTES = 100_000_000


@dataclass(frozen=True)
class Limits:
    """For each job."""

    seconds: float = 60
    """Of preparing and running."""
    megabytes: int = 2000
    """Of the job's whole process, resident."""


@dataclass(frozen=True)
class View:
    """How the results are charted. Changing it runs nothing again."""

    metric: str = "seconds"
    average: str = "mean"
    log: bool = True
    plot: str = "figures"
    pair: tuple[str, ...] = ()
    """The methods along a scatter plot's x and y. If empty, the first and the last."""
    hidden: tuple[str, ...] = ()
    """The labels of the methods that the chart leaves out."""
    style: ChartStyle = field(default_factory=ChartStyle)


@dataclass(frozen=True)
class StudyPlan:
    title: str
    instances: Source
    methods: tuple[Method, ...]
    limits: Limits = field(default_factory=Limits)
    view: View = field(default_factory=View)
    note: str = ""
    measure_memory: bool = False
    """Run each job a second time, to trace its allocations."""
    paper: str = ""
    """The authors and the year of the paper that it redoes."""
    published: Published | None = None
    claims: tuple[Claim, ...] = ()

    def with_folder(self, path: Path) -> Self:
        source = self.instances
        if isinstance(source, Folder) or (isinstance(source, Collection) and source.needs_files):
            return replace(self, instances=replace(source, path=path.absolute()))
        raise InputError("this plan generates all its instances, so it takes no folder")

    def check(self, spell: Spelling = as_plan_key) -> None:
        """Raises InputError for anything wrong that shows without running a job."""
        self.instances.check()
        if not self.methods:
            raise InputError("the plan has no method; add an algorithm, a solver or an encoding")
        for method in self.methods:
            method.check(spell)
        identities = Counter(method.identity() for method in self.methods)
        titles = Counter(method.title for method in self.methods)
        for method in self.methods:
            if identities[method.identity()] > 1 or titles[method.title] > 1:
                raise InputError(f"the method {method.title} is listed twice")
        if not 0 < self.limits.seconds <= MOST_SECONDS:
            raise InputError(f"the time limit must be above 0 and at most {MOST_SECONDS:,} seconds")
        if not 0 < self.limits.megabytes <= MOST_MEGABYTES:
            raise InputError(f"the memory limit must be from 1 to {MOST_MEGABYTES:,} megabytes")
        for name, value, choices in (
            ("metric", self.view.metric, METRICS),
            ("average", self.view.average, AVERAGES),
            ("plot", self.view.plot, PLOTS),
        ):
            if value not in choices:
                raise InputError(f"there is no {name} {value}; choose {', '.join(choices)}")
        pair = self.view.pair
        if pair and (len(pair) != 2 or not titles.keys() >= set(pair)):
            raise InputError(f"the pair must be two of {', '.join(titles)}")
        if unknown := set(self.view.hidden) - titles.keys():
            raise InputError(f"no method is labelled {min(unknown)}; choose {', '.join(titles)}")
        self.view.style.check()
        if self.published:
            self.published.check(self._names(), titles)
        for claim in self.claims:
            self.check_claim(claim)
        if not isinstance(self.instances, Folder):
            self.check_size(self.instances.count)

    def check_claim(self, claim: Claim) -> None:
        swept = isinstance(self.instances, Generator | Folder) and bool(self.instances.sweep)
        claim.check([method.title for method in self.methods], self._names(), swept)

    def _names(self) -> list[str]:
        named = self.instances.members if isinstance(self.instances, Collection) else ()
        return [member.name for member in named]

    def check_size(self, instances: int) -> None:
        if (jobs := instances * len(self.methods)) > MOST_JOBS:
            raise InputError(f"the plan has {jobs:,} jobs, and the limit is {MOST_JOBS:,}")

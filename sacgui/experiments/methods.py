"""What a comparison or a study runs: an algorithm, a solver or an encoding, with its options."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

from sacgui.engine.catalogue.option_checks import Spelling, as_plan_key, check_options
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ALGORITHMS, ENCODINGS, OPTIONS, SOLVERS, Algorithm
from sacgui.engine.catalogue.used_options import options_text, settled, used_options
from sacgui.engine.plugins.loading import adopt, code_of
from sacgui.engine.plugins.registration import Code
from sacgui.engine.running import runner
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import Result, SearchResult
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.trace import Trace
from sacgui.model.constraints import Extension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError, SacguiError
from sacgui.model.network import Network, Variable
from sacgui.model.relations import Table

T = TypeVar("T")

COMPILING = "Compiling the engine, on first use only"

KINDS = {"algorithm": ALGORITHMS, "solver": SOLVERS, "encoding": ENCODINGS}

OPTION_TYPES = {name: option.type for name, option in OPTIONS.items() if name != "timeout"}
"""The options that a plan may set. Its limits set the timeout."""

_TINY = Network(
    tuple(Variable(name, Domain(range(3))) for name in "xyz"),
    tuple(Extension(tuple(pair), Table.of([(0, 0)], 2, False)) for pair in ("xy", "yz", "xz")),
)


def _load_plugins_and_run(
    plugins: dict[str, Code], task: Callable[..., T], *arguments: object
) -> T:
    for name, code in plugins.items():
        adopt(name, code)
    return task(*arguments)


@dataclass(frozen=True)
class Method:
    """An encoding stands for the SAT solver on that encoding."""

    kind: str
    name: str
    options: Options = field(default_factory=Options)
    label: str = ""
    aim: Aim = Aim.FIRST

    @property
    def entry(self) -> Algorithm:
        return runner.find(KINDS[self.kind], self.name, self.kind)

    @property
    def title(self) -> str:
        options = self._settings_text(replace(self.options, timeout=None))
        return self.label or self.entry.title + (f" ({options})" if options else "")

    @property
    def is_sat(self) -> bool:
        return self.kind == "encoding" or self.name == "sat"

    @property
    def traceable(self) -> bool:
        """The SAT solver allocates in C++, out of tracemalloc's sight."""
        return not self.is_sat

    @property
    def used_options(self) -> dict[str, Any]:
        """What a study runs it with, defaults included."""
        name, options = self.for_study(None)._call()
        ac = settled(self.entry, options).ac if self.entry.ac_choices else None
        used = used_options(name, replace(options, ac=options.ac or ac))
        return used | ({"optimise": True} if self.aim is Aim.BEST else {})

    def identity(self) -> tuple[str, str, str]:
        """One's own algorithm is another one once its file has been edited."""
        name = "@".join([self.name, *(code.digest for code in self._plugins().values())])
        return self.kind, name, self._settings_text(self.options)

    def with_plugin(self, task: Callable[..., T]) -> Callable[..., T]:
        """The task, made to load this method's plugins first, in whichever process it runs."""
        return partial(_load_plugins_and_run, own, task) if (own := self._plugins()) else task

    def check(self, spell: Spelling = as_plan_key) -> None:
        check_options(self.entry, self.options, spell)
        if self.kind == "algorithm" and self.aim is not Aim.FIRST:
            raise InputError(f"{self.name} only filters, and it takes a solver to optimise")

    def for_network(self, network: Network) -> "Method":
        """In a study, one that optimises looks for any solution where there is no objective."""
        return self if network.objectives else replace(self, aim=Aim.FIRST)

    def for_study(self, seconds: float | None) -> "Method":
        """Under a time limit, and on one thread unless more were asked for."""
        threads = self.options.threads or 1
        return replace(self, options=replace(self.options, timeout=seconds, threads=threads))

    def with_more_time(self, factor: float) -> "Method":
        timeout = self.options.timeout and self.options.timeout * factor
        return replace(self, options=replace(self.options, timeout=timeout))

    def run(
        self,
        network: Network,
        control: Control | None = None,
        trace: Trace | None = None,
        load_seconds: float = 0.0,
    ) -> Result | SearchResult:
        name, options = self._call()
        function = (
            runner.enforce if self.kind == "algorithm" else partial(runner.solve, aim=self.aim)
        )
        trace = trace or Trace(network.value_count, lean=True)
        return function(
            network, name, options, control=control, trace=trace, load_seconds=load_seconds
        )

    def load_code(self) -> None:
        """Runs on a tiny network, so that no timing pays for an import or for loading code."""
        stand_in = dict.fromkeys(self._plugins(), "sac1")  # A user's code runs only when asked.
        name = stand_in.get(self.name, self.name)
        named: dict[str, Any] = {
            key: stand_in.get(value, value)
            for key, value in self.options.given().items()
            if OPTIONS[key].names_algorithm
        }
        options = replace(self.options, bound=None, **named)
        with suppress(SacguiError):
            replace(self, name=name, options=options, aim=Aim.FIRST).run(_TINY)

    def _plugins(self) -> dict[str, Code]:
        names = (self.name, *self.options.inner_algorithms)
        return {name: code for name in names if (code := code_of(name))}

    def _settings_text(self, options: Options) -> str:
        return options_text(options.given() | ({"optimise": True} if self.aim is Aim.BEST else {}))

    def _call(self) -> tuple[str, Options]:
        if self.kind == "encoding":
            return "sat", replace(self.options, encoding=self.name)
        return self.name, self.options

"""An encoding's name and parameters."""

from __future__ import annotations

from dataclasses import dataclass

from sacgui.engine.catalogue.option_checks import Spelling, as_keyword, check_encoding
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import OPTIONS, own_options


@dataclass(frozen=True)
class Scheme:
    """The default, k-AC with k = 1, suits every arity and propagates as GAC does."""

    name: str = OPTIONS["encoding"].default
    k: int = OPTIONS["k"].default
    i: int = OPTIONS["i"].default
    j: int = OPTIONS["j"].default
    thresholds: tuple[float, ...] = ()
    """T1, T2... Each missing one is half of the supports that there could be."""
    decompose: bool = False
    """Whether wide constraints get compact forms in place of k-AC clauses."""

    @classmethod
    def of(cls, options: Options, spell: Spelling = as_keyword) -> Scheme:
        """The scheme that a run's options ask for. A parameter of another encoding is refused."""
        check_encoding(options, spell)
        name, given = options.encoding or cls.name, options.given()
        own = {field: given[field] for field in own_options(name) if field in given}
        return cls(name, decompose=options.decompose, **own)

    @property
    def title(self) -> str:
        """Its name for people. It spells k out, since 1-AC is also a level of consistency."""
        name = f"k-AC (k = {self.k})" if self.name == "k-ac" else self.tag
        return f"decomposed {name}" if self.decompose else name

    @property
    def is_binary(self) -> bool:
        """Whether its own clauses are only for constraints on two variables or fewer."""
        return self.name in ("support", "ij")

    @property
    def tag(self) -> str:
        """The name as the paper prints it, and as JSON gives it."""
        return {"k-ac": f"{self.k}-AC", "ij": f"({self.i},{self.j})"}.get(self.name, self.name)

    @property
    def reaches_gac(self) -> bool:
        """Whether unit propagation is GAC or more on every constraint that has k-AC clauses."""
        return self.is_binary or (self.name, self.k) == ("k-ac", 1)

    @property
    def strength(self) -> str:
        """What unit propagation does on this encoding."""
        if self.name == "ij":
            known = {(1, 1): "Arc consistency, pair by pair", (1, 2): "Path inverse consistency"}
            other = f"{self.tag}-consistency" if self.i == 1 else "Arc consistency at least"
            return known.get((self.i, self.j), other)
        return {
            "direct": "Forward checking, with singletons propagated",
            "support": "Arc consistency",
            "0-AC": "Acts once a constraint has one tuple left, or none",
            "1-AC": "Generalised arc consistency (GAC)",
        }.get(self.tag, "Between forward checking and GAC")

"""Turns any network into one that XCSP3 can state, and notes in `Extras` how to turn it back."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from sacgui.formats.xcsp3.extras import Extras
from sacgui.formats.xcsp3.for_ace import restated_for_ace, widened_for_ace
from sacgui.formats.xcsp3.renaming import renamed
from sacgui.formats.xcsp3.widening import symbols_of, wider_domains
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Constraint, Extension
from sacgui.model.domains import Domain
from sacgui.model.expressions import OPERATORS
from sacgui.model.groups import Group
from sacgui.model.network import Array, Network
from sacgui.model.relations import Table
from sacgui.model.source.items import ConstraintItem

_MOST_REPEATED_CELLS = 100_000
_MOST_CELLS_FOR_GROUPS = 10_000_000
"""Each group writes its table again. Past this much repetition, tables leave their groups."""
_ID = re.compile(r"[A-Za-z][A-Za-z0-9_]*")
_OTHER_KEYWORDS = """set card union inter diff sdiff hull djoint subset subseq supseq supset convex
fdiv fmod sqrt nroot exp ln log sin cos tan asin acos atan sinh cosh tanh others true false"""
_KEYWORDS = frozenset([*OPERATORS, *_OTHER_KEYWORDS.split()])


class Identifiers:
    """Hands out ids that are legal and distinct."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self._taken = {*_KEYWORDS, *taken}
        self._suffixes: defaultdict[str, count[int]] = defaultdict(lambda: count(2))

    def is_free(self, name: str) -> bool:
        return name not in self._taken and _ID.fullmatch(name) is not None

    def claim(self, name: str, *, anyway: bool = False) -> bool:
        """Takes the name as it is, if it can be, or `anyway`."""
        free = anyway or self.is_free(name)
        if free:
            self._taken.add(name)
        return free

    def like(self, name: str) -> str:
        """The name, or an id that resembles it."""
        letters = "".join(
            c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c)
        )
        stem = re.sub(r"[^A-Za-z0-9_]+", "_", letters).strip("_")
        stem = stem if stem[:1].isalpha() else f"v{stem}"
        candidate = name if _ID.fullmatch(name) else stem
        while not self.claim(candidate):
            candidate = f"{stem}_{next(self._suffixes[stem])}"
        return candidate


def legalised(
    given: Network,
    ids: Identifiers,
    extras: Extras,
    *,
    declared: NetworkBuilder | None = None,
    gather: bool = True,
    for_ace: bool = True,
) -> Network:
    """What a file has `declared` already stays as it is, even if other tools would refuse it.

    With `gather`, constraints may move so that a large table is written once. Without `for_ace`,
    the result is what the first releases wrote, which checksums are taken of.
    """
    declared = declared or NetworkBuilder()
    known_symbols = set(symbols_of(declared.domains.values()))
    wider = wider_domains(given)
    never_pruned = all(variable.unpruned is None for variable in given.variables)
    domains = (variable.domain for variable in given.variables)
    if never_pruned and _unusual(domains) == _unusual(declared.domains.values()):
        wider = {name: d for name, d in wider.items() if not known_symbols.issuperset(d.symbols)}
    if for_ace:
        wider = widened_for_ace(given, wider, declared.domains)
    widened = (replace(v, domain=wider[v.name]) if v.name in wider else v for v in given.variables)
    network = replace(given, variables=tuple(widened)) if wider else given
    network = restated_for_ace(network) if for_ace else network
    arrays: list[Array] = []
    cells: dict[str, str] = {}
    for array in network.arrays:
        from_zero = replace(array, starts=())
        pairs = zip(array.cell_names(), from_zero.cell_names(), strict=True)
        defined = [pair for pair in pairs if pair[0] in network.index]
        if not defined or array.name in network.index:
            continue
        if ids.claim(array.name, anyway=array.name in declared.arrays):
            arrays.append(from_zero)
            # An array has one type: cells of the other type leave it.
            symbolic = bool(network.domain(defined[0][0]).symbols)
            cells.update(p for p in defined if bool(network.domain(p[0]).symbols) == symbolic)
    variables = [
        name
        for name in network.index
        if name not in cells
        and not ids.claim(name, anyway=name in declared.domains and not name.endswith("]"))
    ]
    every_symbol = symbols_of(variable.domain for variable in network.variables)
    symbols = [
        symbol.name
        for symbol in every_symbol
        if not ids.claim(
            symbol.name,
            anyway=symbol in known_symbols
            and (symbol.name in declared.domains or symbol.name not in network.index),
        )
    ]
    new_names = {name: ids.like(name) for name in variables}
    new_names |= {name: new for name, new in cells.items() if new != name}
    new_symbols = {name: ids.like(name) for name in symbols}
    extras.names = {new: old for old, new in new_names.items()}
    extras.symbols = {new: old for old, new in new_symbols.items()}
    extras.notes = {cells[v.name]: v.note for v in network.variables if v.note and v.name in cells}
    extras.restrictions = [ids.like(f"domain_of_{name}") for name in wider]
    restrictions = tuple(
        Extension((name,), _narrowing(wide, given.domain(name)), name=label)
        for (name, wide), label in zip(wider.items(), extras.restrictions, strict=True)
    )
    constraints = _gathered(network.constraints, extras) if gather else network.constraints
    source = None
    if not gather:
        # The restrictions get ids of their own, and never stand in for a constraint that went.
        source = given.current_source
        added = tuple(ConstraintItem(n, c) for n, c in enumerate(restrictions, source.next_id))
        source = replace(source, items=source.items + added, next_id=source.next_id + len(added))
    whole = replace(
        network, arrays=tuple(arrays), constraints=constraints + restrictions, source=source
    )
    return renamed(whole, new_names, new_symbols)


def _unusual(domains: Iterable[Domain]) -> set[Domain]:
    """The domains that can call for widening, in a network that was not pruned."""
    return {domain for domain in set(domains) if domain.symbols or not len(domain)}


def _gathered(constraints: tuple[Constraint, ...], extras: Extras) -> tuple[Constraint, ...]:
    """Only neighbours can share a table in a file, so its users move together if it is large."""
    uses = {(id(c.relation), c.group): c.relation for c in constraints if isinstance(c, Extension)}
    tables = {id(table): table for table in uses.values()}
    copied, once = (sum(table.tuples.size for table in d.values()) for d in (uses, tables))
    if copied - once > _MOST_CELLS_FOR_GROUPS:
        constraints = tuple(
            replace(c, group=None) if isinstance(c, Extension) else c for c in constraints
        )
    firsts: dict[tuple[int, Group | None], int] = {}
    ranks, repeated_cells = [], 0
    for i, c in enumerate(constraints):
        shared = isinstance(c, Extension) and (id(c.relation), c.group)
        ranks.append(firsts.setdefault(shared, i) if shared else i)
        if isinstance(c, Extension) and ranks[i] not in (i, ranks[i - 1]):
            repeated_cells += c.relation.tuples.size
    if repeated_cells < _MOST_REPEATED_CELLS:
        return constraints
    extras.places = sorted(range(len(constraints)), key=ranks.__getitem__)
    return tuple(constraints[i] for i in extras.places)


def _narrowing(wide: Domain, narrow: Domain) -> Table:
    """ACE refuses an empty list of supports, so an empty domain has its values forbidden."""
    return Table((narrow or wide).codes.reshape(-1, 1), supports=bool(narrow))

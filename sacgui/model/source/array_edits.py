"""Makes, resizes and deletes arrays, and sets domains. Each function returns the changed network.

Sizes and domains are text, which may use parameters. `shrinkage` says what an edit would remove,
and `variable_edits.rename_array` renames.
"""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from sacgui.model import limits
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.network import Array, Network
from sacgui.model.notation import domain_text, infix
from sacgui.model.parsing import is_valid_name
from sacgui.model.rules.rule import Rule
from sacgui.model.source.constraint_edits import remove_items
from sacgui.model.source.declaring import (
    cells_of,
    declaration_of,
    domain_of,
    words_in,
)
from sacgui.model.source.items import Declaration
from sacgui.model.source.open_slices import with_open_slices
from sacgui.model.source.rebuilding import rebuilt
from sacgui.model.source.rule_items import with_true_rules
from sacgui.model.source.variable_edits import delete_variables

_CELL = re.compile(r"([^\W\d]\w*)((?:\[(?:0|[1-9][0-9]{0,8})\])+)")


def add_array(network: Network, name: str, sizes: Sequence[int | str], domain: str) -> Network:
    """With no sizes, it is a single variable."""
    if not is_valid_name(name) or "[" in name:
        raise InputError("a name starts with a letter, followed by letters, digits or _")
    if network.declarations.has(name):
        raise InputError(f"the name {name} is already in use")
    _domain(network, domain, name)
    return rebuilt(network, declared={name: Declaration(_texts(sizes), domain.strip())})


def change_array(
    network: Network,
    name: str,
    *,
    sizes: Sequence[int | str] | None = None,
    domain: str | None = None,
) -> Network:
    """Resizes an array, or changes its domain. Cells with a domain of their own keep it."""
    array = _array(network, name)
    old = typed = declaration_of(network, name)
    if sizes is not None:
        if not sizes:
            raise InputError(f"the array {name} needs a size")
        typed = typed._replace(sizes=_texts(sizes))
    if domain is not None:
        _domain(network, domain, name)
        typed = typed._replace(domain=domain.strip())
    if typed.sizes != old.sizes:
        network = with_open_slices(network, array)
    return network if typed == old else rebuilt(network, declared={name: typed})


def delete_array(network: Network, name: str) -> Network:
    """The rules that read it go too, and whatever mentions one of its cells."""
    cells, source = _array(network, name).cell_names(), network.current_source
    network = remove_items(network, [item.id for item in source.rules if name in item.rule.reads])
    network = delete_variables(network, [c for c in cells if c in network.index]).network
    arrays = tuple(array for array in network.arrays if array.name != name)
    return with_true_rules(replace(network, arrays=arrays), [name])


def set_domain(network: Network, cells: str | Sequence[str], domain: str) -> Network:
    """Gives a domain to a slice such as `x[0][]`, or to some variables by their names.

    A slice that is open or uses parameters is remembered, and follows when those change.
    """
    known = network.declarations
    if isinstance(cells, str) and cells in network.index:
        cells = [cells]
    names = cells_of(cells, known) if isinstance(cells, str) else list(cells)
    values = _domain(network, domain, cells if isinstance(cells, str) else ", ".join(names[:3]))
    computed = not words_in(domain).isdisjoint(known.parameters)
    text = domain.strip() if computed else domain_text(values)
    by_stem = defaultdict(list)
    for name in names:
        network.domain(name)
        by_stem[network.stem(name)].append(name)
    declared, passing = {}, {}
    for stem, listed in by_stem.items():
        old = declaration_of(network, stem)
        rule = Rule(cells) if isinstance(cells, str) and len(by_stem) == 1 else None
        if rule and not rule.reads <= {stem, *known.parameters}:
            rule = None
        typed = rule.text.strip() if rule else f"[{', '.join(map(_typed, listed))}]"
        if not old.sizes or typed in (stem, stem + "[]" * len(old.sizes)):
            declared[stem] = Declaration(old.sizes, text)
            continue
        others = tuple(pair for pair in old.slices if pair[0] != typed)
        declared[stem] = old._replace(slices=(*others, (typed, text)))
        if not computed and (rule is None or rule.is_fixed(known)):
            passing[stem] = old
    after = rebuilt(network, declared=declared, overridden=names)
    # Plain cells with a plain domain need no record: they now have a domain of their own.
    source = after.current_source
    kept = {n: d for n, d in source.declared.items() if n not in passing}
    kept |= {n: d for n, d in passing.items() if n in network.current_source.declared}
    if after.variables is network.variables and kept == network.current_source.declared:
        return network
    return replace(after, source=replace(source, declared=kept))


def gatherable(network: Network) -> list[Array]:
    """The arrays that variables named like `x[2][0]`, but in no array, would make."""
    found: dict[str, list[list[int]]] = defaultdict(list)
    for name in network.index:
        if name.endswith("]") and name not in network.cell_of and (cell := _CELL.fullmatch(name)):
            found[cell[1]].append([int(index) for index in cell[2][1:-1].split("][")])
    arrays = []
    for name, rows in found.items():
        if len(set(map(len, rows))) > 1 or len(rows) < 2 or network.declarations.has(name):
            continue
        columns = list(zip(*rows, strict=True))
        starts = tuple(int(min(column) > 0) for column in columns)
        shape = tuple(
            max(column) + 1 - start for column, start in zip(columns, starts, strict=True)
        )
        if math.prod(shape) <= min(100 * len(rows), limits.VARIABLES.most):
            arrays.append(Array(name, shape, starts=starts if any(starts) else ()))
    return arrays


def gather_array(network: Network, name: str) -> Network:
    """Declares one of the `gatherable` arrays. Its missing cells are undefined."""
    array = next((array for array in gatherable(network) if array.name == name), None)
    if array is None:
        raise InputError(f"there are no variables named like {name}[0] and {name}[1] to gather")
    return with_true_rules(replace(network, arrays=(*network.arrays, array)), [name])


def _array(network: Network, name: str) -> Array:
    if name not in network.declarations.arrays:
        raise InputError(f"there is no array named {name}")
    return network.declarations.arrays[name]


def _texts(sizes: Sequence[int | str]) -> tuple[str, ...]:
    return tuple(str(size).strip() for size in ([sizes] if isinstance(sizes, str) else sizes))


def _typed(cell: str) -> str:
    """A cell as a rule reads it, even if its array's name needs quotes."""
    stem, bracket, rest = cell.partition("[")
    return infix(stem) + bracket + rest


def _domain(network: Network, text: str, owner: str) -> Domain:
    if not text.strip():
        raise InputError("type at least one value, such as 1..5, 8 or red green blue")
    domain = domain_of(text, network.parameters, owner)
    for symbol in domain.symbols:
        if symbol.name in network.index or symbol.name in (owner, *network.declarations.arrays):
            raise InputError(f"{symbol.name} names a variable, so it cannot be a value too")
    return domain

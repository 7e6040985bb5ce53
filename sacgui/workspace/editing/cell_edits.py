"""The edits that make an array from variables, or extend one."""

from collections.abc import Sequence
from dataclasses import replace

from sacgui.engine.runtime.result import count
from sacgui.model.network import Network
from sacgui.model.source import array_edits, parameter_edits
from sacgui.model.source.axes import box_of, plus
from sacgui.model.source.constraint_edits import add_constraints
from sacgui.model.source.declaring import declaration_of
from sacgui.workspace.editing.document import Edit
from sacgui.workspace.editing.edits import copy_of


def in_one_array(network: Network, names: Sequence[str]) -> bool:
    return (
        all(name in network.cell_of for name in names) and len(set(map(network.stem, names))) == 1
    )


class GatherArray(Edit):
    """Declares the array that variables named like `x[2][0]` would make."""

    def __init__(self, name: str) -> None:
        super().__init__(f"make the array {name}")
        self._name = name

    def applied(self, network: Network) -> Network:
        return array_edits.gather_array(network, self._name)


class DuplicateCells(Edit):
    """Copies cells of one array, and the constraints among them, to new cells at its end.

    The array gains rows, or columns if whole columns are copied. A size that is a parameter grows
    through that parameter, and a rule that gains members by that is not copied as well.
    `copies` then maps old names to new.
    """

    def __init__(self, names: Sequence[str]) -> None:
        super().__init__("duplicate")
        self.copies = dict.fromkeys(names, "")

    def applied(self, network: Network) -> Network:
        cells = {name: network.cell_of[name].indexes for name in self.copies}
        array = network.cell_of[next(iter(cells))].array
        box = box_of(list(cells.values()))
        axis = next((a for a, span in enumerate(box) if span != array.ranges[a]), 0)
        places = sorted({indexes[axis] for indexes in cells.values()})
        new = {old: array.ranges[axis].stop + i for i, old in enumerate(places)}
        for name, indexes in cells.items():
            moved = (new[at] if a == axis else at for a, at in enumerate(indexes))
            self.copies[name] = array.name + "".join(f"[{at}]" for at in moved)
        after = self._extended(network, array.name, axis, len(places))
        domains = {copy: after.domain(name) for name, copy in self.copies.items()}
        after = replace(
            after,
            variables=tuple(
                replace(v, domain=domains[v.name]) if v.name in domains else v
                for v in after.variables
            ),
        )
        source, before = after.current_source, network.current_source
        grown = (r.id for r in source.rules if len(r.members) != len(before.span(r.id)))
        followed = {index for rule in grown for index in source.span(rule)}
        inside = [
            copy_of(c.renamed(self.copies))
            for index, c in enumerate(after.constraints)
            if c.scope and index not in followed and cells.keys() >= set(c.scope)
        ]
        return add_constraints(after, inside)

    def _extended(self, network: Network, name: str, axis: int, more: int) -> Network:
        sizes = list(declaration_of(network, name).sizes)
        if isinstance(value := network.parameters.get(sizes[axis]), int):
            after = parameter_edits.set_parameters(network, {sizes[axis]: value + more})
            self.report = f"{sizes[axis]} is now {value + more}. "
        else:
            sizes[axis] = plus(sizes[axis], more)
            after = array_edits.change_array(network, name, sizes=sizes)
        shape = after.cells[name].shape
        size = " × ".join(map(str, shape)) + " cells" if shape[1:] else count(shape[0], "cell")
        self.report += f"The array {name} now has {size}."
        return after

"""The compact part of an encoding: which constraints are in it, and its variables' numbers.

After the values come the order variables, and then each constraint's auxiliary variables. An order
variable says that a variable has a given value or a later one, and all constraints share it.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Iterator, Sequence

import numpy as np

from sacgui.engine.encodings import clauses
from sacgui.engine.encodings.clauses import Block
from sacgui.engine.encodings.compact.forms import Form, compact_form
from sacgui.engine.encodings.compact.limits import LIMITS, Limits
from sacgui.engine.encodings.coverage import likeness
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.encodings.size import Size
from sacgui.engine.lowering.naming import label
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError, TooLargeError
from sacgui.model.network import Network

Forms = dict[Hashable, Form]
"""The forms that have been made, by what like constraints have in common."""

_UNCHECKED_BYTES = 1 << 26
_ADVICE = "Prune the network first."


def is_wide(network: Network, constraint: Constraint, scheme: Scheme, limits: Limits) -> bool:
    """Whether decomposing gives the constraint a compact form."""
    sizes = [len(network.domain(name)) for name in constraint.scope]
    if len(sizes) <= 2:
        return len(sizes) == 2 and math.prod(sizes) > limits.pairs
    # A variable with one value adds no tuple, but it lengthens every clause.
    return scheme.is_binary or math.prod(max(2, size) for size in sizes) > limits.tuples


def changes_anything(network: Network, scheme: Scheme, limits: Limits = LIMITS) -> bool:
    """Whether decomposing gives another formula."""
    large = any(len(variable.domain) > limits.pairwise_values for variable in network.variables)
    return large or any(is_wide(network, c, scheme, limits) for c in network.constraints)


class Decomposition:
    """The forms of some of the constraints at these positions; of none without `decompose`."""

    def __init__(
        self,
        network: Network,
        scheme: Scheme,
        constraints: Sequence[int],
        limits: Limits,
        control: Control,
        made: Forms,
    ) -> None:
        self.network = network
        self.forms: dict[int, Form] = {}
        self._offsets: list[int] = network.offsets.tolist()
        self._sizes = [len(variable.domain) for variable in network.variables]
        unchecked = 0
        for index in constraints if scheme.decompose else ():
            control.checkpoint()
            if is_wide(network, c := network.constraints[index], scheme, limits):
                if (key := likeness(network, c)) not in made:
                    made[key] = _form(network, c, limits, control)
                    unchecked += made[key].block.nbytes
                self.forms[index] = made[key]
            if unchecked > _UNCHECKED_BYTES:
                memory.require(2 * unchecked, "Decomposing the constraints", _ADVICE)
                unchecked = 0

        most = limits.pairwise_values if scheme.decompose else math.inf
        ordered = {x for x, size in enumerate(self._sizes) if size > most}
        for index, form in self.forms.items():
            scope = network.constraints[index].scope
            ordered.update(network.index[scope[place]] for place in form.ordered)
        self.variables = network.value_count
        """How many Boolean variables there are, with the values."""
        self.first_order = {x: self._take(self._sizes[x] - 1) for x in sorted(ordered)}
        """For a variable that has them, the number of its second value's order variable."""
        self._last_order = self.variables
        self._ordered = list(self.first_order)
        self.first_auxiliary = {i: self._take(form.auxiliaries) for i, form in self.forms.items()}

    @property
    def size(self) -> Size:
        """With the clauses that give each variable exactly one value."""
        count, literals = len(self._sizes), sum(self._sizes)
        for x, size in enumerate(self._sizes):
            if x in self.first_order:
                count, literals = count + 4 * size - 4, literals + 9 * size - 10
            else:
                count, literals = count + math.comb(size, 2), literals + size * (size - 1)
        for form in self.forms.values():
            count, literals = count + form.clauses, literals + len(form.block) - form.clauses
        return Size(self.variables, count, literals)

    def domain_blocks(self, x: int) -> Iterator[Block]:
        if x in self.first_order:
            yield clauses.order_block(self._offsets[x] + 1, self.first_order[x], self._sizes[x])
        else:
            yield from clauses.domain_blocks(self._offsets[x] + 1, self._sizes[x])

    def block(self, index: int) -> Block:
        """A constraint's form, with the network's numbers."""
        form, runs = self.forms[index], [np.zeros(2, dtype=np.int64)]
        for x in map(self.network.index.__getitem__, self.network.constraints[index].scope):
            places = np.arange(self._sizes[x])
            runs += [self._offsets[x] + 1 + places, self.first_order.get(x, 1) - 1 + places]
        runs.append(self.first_auxiliary[index] + np.arange(form.auxiliaries))
        numbers = np.concatenate(runs, dtype=np.int32)
        # A negative literal indexes the mirrored half from the end.
        return np.concatenate([numbers, -numbers[:0:-1]])[form.block]

    def is_auxiliary(self, number: int) -> bool:
        return self._last_order < number <= self.variables

    def variable_of(self, number: int) -> int:
        """The variable that a value's Boolean variable, or an order variable, speaks of."""
        if number <= self.network.value_count:
            return bisect_left(self._offsets, number) - 1
        after = bisect_right(self._ordered, number, key=self.first_order.__getitem__)
        return self._ordered[after - 1]

    def name(self, number: int) -> str:
        """Such as x=3 for a value, x≥3 for an order variable, and A1 for an auxiliary one."""
        if number > self._last_order:
            return f"A{number - self._last_order}"
        variable = self.network.variables[x := self.variable_of(number)]
        if number <= self.network.value_count:
            return f"{variable.name}={variable.domain[number - 1 - self._offsets[x]]}"
        return f"{variable.name}≥{variable.domain[number + 1 - self.first_order[x]]}"

    def _take(self, count: int) -> int:
        self.variables += count
        return self.variables - count + 1


def _form(network: Network, c: Constraint, limits: Limits, control: Control) -> Form:
    try:
        return compact_form(c, [network.domain(name) for name in c.scope], limits, control)
    except (TooLargeError, InputError) as error:
        cause = str(error).strip().removesuffix(".")
        raise type(error)(f"{label(c)} has no compact form: {cause}. {_ADVICE}") from None

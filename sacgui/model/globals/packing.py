"""Constraints of packing, scheduling and flows."""

from collections import Counter
from collections.abc import Iterator
from itertools import combinations
from typing import Annotated

from sacgui.model.constraints import Valuation
from sacgui.model.expressions import Term
from sacgui.model.frozen import frozen
from sacgui.model.globals.base import Global
from sacgui.model.globals.conditions import (
    Condition,
    Rows,
    Terms,
    Tuples,
    Values,
)
from sacgui.model.globals.counting import Sum
from sacgui.model.globals.description import About


@frozen
class NoOverlap(Global):
    """No two tasks overlap in time; or, with several dimensions, no two boxes overlap."""

    kind = "noOverlap"
    label = "No overlap"
    origins: Annotated[Rows, About("Origins", "Where each task or box starts, in each dimension.")]
    lengths: Annotated[
        Rows, About("Lengths", "How long each is, in each dimension.", one_for_each="origins")
    ]
    zero_ignored: Annotated[
        bool, About("Ignore length 0", "Whether a task or box of length 0 may lie anywhere.")
    ] = True

    def unmet_needs(self) -> Iterator[str]:
        if len(self.origins[0]) != len(self.lengths[0]):
            yield "lists or rows of the same length"

    def _holds(self, value: Valuation) -> bool:
        boxes = [
            [(value(o), value(o) + value(n)) for o, n in zip(origin, length, strict=True)]
            for origin, length in zip(self.origins, self.lengths, strict=True)
            if not self.zero_ignored or all(map(value, length))
        ]
        return all(
            any(a[1] <= b[0] or b[1] <= a[0] for a, b in zip(one, other, strict=True))
            for one, other in combinations(boxes, 2)
        )


@frozen
class Cumulative(Global):
    """At all times, even when none runs, the running tasks' total height meets the condition."""

    kind = "cumulative"
    label = "Shared resource"
    origins: Annotated[Terms, About("Origins", "When each task starts.")]
    lengths: Annotated[Terms, About("Lengths", "How long each task runs.", one_for_each="origins")]
    heights: Annotated[
        Terms, About("Heights", "How much of the resource each task uses.", one_for_each="origins")
    ]
    condition: Annotated[
        Condition, About("Condition", "What the total use must meet.", compared=True)
    ]
    ends: Annotated[
        Terms, About("Ends", "Each task's origin plus its length.", one_for_each="origins")
    ] = ()

    def _holds(self, value: Valuation) -> bool:
        tasks = [
            (value(origin), value(origin) + value(length), value(height))
            for origin, length, height in zip(self.origins, self.lengths, self.heights, strict=True)
        ]
        if self.ends and list(map(value, self.ends)) != [end for _, end, _ in tasks]:
            return False
        times = [time for task in tasks for time in task[:2]]
        loads = [sum(h for begin, end, h in tasks if begin <= time < end) for time in times]
        return all(self.condition.met_by(load, value) for load in [0, *loads])


@frozen
class BinPacking(Global):
    """Each item goes in the bin that its term names, and the bins' loads meet their conditions.

    One condition holds for the load of every bin in use. A tuple has a condition for each bin
    from `start` on, in use or not, and there are no other bins: le for limits, eq for loads.
    """

    kind = "binPacking"
    label = "Bin packing"
    terms: Annotated[Terms, About("Bins", "The bin of each item.")]
    sizes: Annotated[Values, About("Sizes", "The size of each item.", one_for_each="terms")]
    conditions: Annotated[
        Condition | tuple[Condition, ...],
        About("Loads", "One condition for all bins in use, or one for each bin.", compared=True),
    ]
    start: Annotated[int, About("First bin", "The number of the first bin.")] = 0

    def unmet_needs(self) -> Iterator[str]:
        if not self.conditions:
            yield "at least one bin"

    def _holds(self, value: Valuation) -> bool:
        loads: Counter[int] = Counter()
        for term, size in zip(self.terms, self.sizes, strict=True):
            loads[value(term)] += size
        if isinstance(self.conditions, Condition):
            return all(self.conditions.met_by(load, value) for load in loads.values())
        bins = dict(enumerate(self.conditions, self.start))
        return loads.keys() <= bins.keys() and all(bins[b].met_by(loads[b], value) for b in bins)


@frozen
class Knapsack(Global):
    """The total weight and the total profit each meet their condition."""

    kind = "knapsack"
    label = "Knapsack"
    terms: Annotated[Terms, About("Quantities", "How many of each item are taken.")]
    weights: Annotated[Values, About("Weights", "The weight of each item.", one_for_each="terms")]
    weight_condition: Annotated[
        Condition, About("Total weight", "What the total weight must meet.")
    ]
    profits: Annotated[Values, About("Profits", "The profit of each item.", one_for_each="terms")]
    profit_condition: Annotated[
        Condition, About("Total profit", "What the total profit must meet.", compared=True)
    ]

    def parts(self) -> list[Sum]:
        return [
            Sum(self.terms, self.weights, self.weight_condition),
            Sum(self.terms, self.profits, self.profit_condition),
        ]

    def _holds(self, value: Valuation) -> bool:
        return all(part._holds(value) for part in self.parts())


@frozen
class Flow(Global):
    """Each term is the flow along an arc. What leaves a node, less what enters, is its balance.

    The nodes are numbered from the least one in `arcs`.
    """

    kind = "flow"
    label = "Flow"
    terms: Annotated[Terms, About("Flows", "The flow along each arc.")]
    balance: Annotated[
        Values, About("Balances", "What each node supplies, or demands if negative.")
    ]
    arcs: Annotated[Tuples, About("Arcs", "The two nodes of each arc.", one_for_each="terms")]
    weights: Annotated[
        Values, About("Weights", "The cost of a unit of flow along each arc.", one_for_each="terms")
    ] = ()
    condition: Annotated[
        Condition | None, About("Total cost", "What the total cost must meet.", compared=True)
    ] = None

    def parts(self) -> list[Sum]:
        first = min(map(min, self.arcs))
        signs: list[Counter[Term]] = [Counter() for _ in self.balance]
        for term, (source, target) in zip(self.terms, self.arcs, strict=True):
            signs[source - first][term] += 1
            signs[target - first][term] -= 1
        sums = [
            Sum(tuple(node), tuple(node.values()), Condition("eq", balance))
            for node, balance in zip(signs, self.balance, strict=True)
        ]
        return [*sums, Sum(self.terms, self.weights, self.condition)] if self.condition else sums

    def unmet_needs(self) -> Iterator[str]:
        if not self.arcs or any(len(arc) != 2 for arc in self.arcs):
            yield "arcs of two nodes each"
        if self.condition and not self.weights:
            yield f"{len(self.terms)} weights here, not 0"
        if self.weights and not self.condition:
            yield "a condition on the cost that its weights give"
        first, last = min(map(min, self.arcs)), max(map(max, self.arcs))
        # Only from 0 is it certain which nodes the spare balances belong to.
        if (first or last >= len(self.balance)) and len(self.balance) != last - first + 1:
            yield f"{last - first + 1} balances here, not {len(self.balance)}"

    def _holds(self, value: Valuation) -> bool:
        return all(part._holds(value) for part in self.parts())

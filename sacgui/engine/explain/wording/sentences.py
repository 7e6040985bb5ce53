"""Writes one sentence for each step of a reason."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import pairwise

from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.explain.claims import Fails, Removes
from sacgui.engine.explain.oracle import Masks, Oracle, positions
from sacgui.engine.explain.reasons import Inference
from sacgui.engine.explain.shortening import Grounds
from sacgui.engine.explain.wording.all_different import ONLY_PLACE, TAKEN, taken_values
from sacgui.engine.explain.wording.arguments import argue, parts_with_arguments
from sacgui.engine.explain.wording.facts import (
    SMALL_DOMAIN,
    clauses,
    in_words,
    is_text,
    joined,
    must_text,
    terms_text,
    values_text,
)
from sacgui.engine.explain.wording.terms import Argument, Situation
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering.merging import Conjunction
from sacgui.engine.runtime.result import count
from sacgui.model import globals as g
from sacgui.model.constraints import Extension, Intension
from sacgui.model.expressions import variables_of
from sacgui.model.notation import describe
from sacgui.model.schedule import schedule_of
from sacgui.model.titles import title, title_of

_MOST_CLAUSES = 3
"""What one sentence concludes, and the facts that it names."""
_MOST_ARGUED = 40
"""With more variables to narrow, a step leaves out the constraint's own arguments."""
_MOST_ARGUMENTS = 6
"""What is left after so many arguments from one constraint is told without one."""
_MOST_TRIED_ALONE = 12
_UNORDERED = g.AllDifferent, g.Circuit, g.Channel, g.Count, g.Cardinality, g.BinPacking
"""They treat values as labels, so "cannot be 1" is clearer than "must be at least 2"."""
_LONGEST_FACTS = 110
"""In letters. Longer facts are left to the picture, and only their variables are named."""


class Narrator:
    """Domains go as the kernel's words: those that the steps so far have left."""

    def __init__(self, oracle: Oracle) -> None:
        self.oracle, self._network = oracle, oracle.network

    @cached_property
    def _tasks(self) -> dict[str, bool]:
        """For each variable that is a time in a schedule, whether something lasts from then."""
        tasks = schedule_of(self._network).tasks
        return {task.start: task.length != 0 for task in tasks if isinstance(task.start, str)}

    def by_bounds(self, words: Longs, x: int) -> bool:
        """Whether "at least 3" is the better way to speak of the variable than "not 2"."""
        return self.oracle.mask(words, x).bit_count() > SMALL_DOMAIN or self._name(x) in self._tasks

    def supposition(self, words: Longs, value: int, depth: int) -> Inference:
        o, x = self.oracle, self.oracle.variable_of(value)
        others = tuple(v for v in o.numbers({x: o.mask(words, x)}) if v != value)
        text = "Suppose that {} is {}.".format(*self._network.value_at(value))
        return Inference("assume", text, depth, others, variables=(x,))

    def conclusion(self, words: Longs, value: int, depth: int) -> Inference:
        x, (name, code) = self.oracle.variable_of(value), self._network.value_at(value)
        left = [other for other in self._values(words, x) if other != code]
        only = f", and must be {left[0]}" if len(left) == 1 else ""
        return Inference("conclude", f"So {name} cannot be {code}{only}.", depth, (value,))

    def no_value_left(self, x: int, depth: int) -> Inference:
        text = f"Now {self._name(x)} has no value left: a contradiction."
        return Inference("contradiction", text, depth, variables=(x,))

    def in_short(self, constraints: Sequence[int], test: str, depth: int) -> Inference:
        how = "step after step" if test == "ac" else "with singleton checks"
        text = f"Applying {self._titles(constraints)}, {how}, leaves a variable with no value."
        return Inference("contradiction", text, depth, constraints=tuple(constraints))

    def by_algorithm(self, algorithm: str, constraints: Sequence[int], value: int) -> Inference:
        name, code = self._network.value_at(value)
        text = (
            f"Run on {self._titles(constraints)} alone, {ALGORITHMS[algorithm].title} finds"
            f" that {name} cannot be {code}."
        )
        return Inference("deduce", text, 0, (value,), tuple(constraints))

    def contradiction(self, index: int, words: Longs) -> Inference:
        constraint = self.oracle.constraint(index)
        situation = Situation(self._domains(index, words), self._network.arrays)
        for part in parts_with_arguments(constraint):
            if argument := argue(part, situation):
                text = f"{self._opening(index, argument)}: a contradiction."
                variables = self._variables(argument)
                return Inference("contradiction", text, 0, (), (index,), variables, argument.name)
        if step := self._no_room(index, words):
            return step
        variables = self._grounds(index, words, {})
        facts, named = self._facts(index, words, variables, {}), self._quoted(index)
        text = f"But {named} cannot hold"
        text += f" when {facts}" if facts else f" {self._with(variables)}" * bool(variables)
        return Inference("contradiction", f"{text}: a contradiction.", 0, (), (index,), variables)

    def _no_room(self, index: int, words: Longs) -> Inference | None:
        """A task that fits nowhere beside those that must run at some time."""
        o = self.oracle
        has_tasks = isinstance(o.constraint(index), g.Cumulative | g.NoOverlap)
        if not has_tasks or len(o.scope(index)) > _MOST_ARGUED:
            return None
        for x in sorted(o.scope(index), key=lambda x: o.mask(words, x).bit_count()):
            every = {x: o.mask(words, x)}
            for (opening, name, variables), lost in self._argued(index, words, every).items():
                if lost == every:
                    own = f"{self._name(x)} {self._is(words, x)}"
                    text = f"{opening}, but {own}: a contradiction."
                    return Inference("contradiction", text, 0, (), (index,), (*variables, x), name)
        return None

    def deductions(
        self, index: int, words: Longs, removed: Masks, in_turn: bool = True
    ) -> list[Inference]:
        """The sentences that tell how one constraint removes some values, and perhaps more.

        `in_turn` lets a sentence build on the one before it, with the simplest first.
        """
        o, steps, left = self.oracle, list[Inference](), removed
        argued = self._argued(index, words, left, partly=not in_turn)
        while argued:
            opening, name, variables = simplest = min(
                argued, key=lambda key: 0 if key[1] == TAKEN else len(key[2])
            )
            lost = argued.pop(simplest)
            text = f"{opening}, so {self._consequences(index, words, lost)}."
            steps.append(
                Inference("deduce", text, 0, tuple(o.numbers(lost)), (index,), variables, name)
            )
            left = {x: m & ~lost.get(x, 0) for x, m in left.items() if m & ~lost.get(x, 0)}
            if in_turn:
                words = o.without(words, lost)
                argued = self._argued(index, words, left) if len(steps) < _MOST_ARGUMENTS else {}
        for lost in self._batches(words, left):
            variables = self._grounds(index, words, lost)
            result = self._consequences(index, words, lost)
            facts = self._facts(index, words, variables, lost)
            grounds = f"since {facts}" if facts else self._with(variables) * bool(variables)
            text = ", ".join(filter(None, [grounds, f"{self._means(index)} that {result}."]))
            text = text[0].upper() + text[1:]
            steps.append(Inference("deduce", text, 0, tuple(o.numbers(lost)), (index,), variables))
        return steps

    def simplest(self, index: int, words: Longs, removed: Masks) -> Grounds | None:
        """Of the constraint's own arguments for some removals."""
        found = [
            Grounds(
                size_of(name, variables, lost), self.removals_behind(index, words, name, variables)
            )
            for (_, name, variables), lost in self._argued(index, words, removed, True).items()
        ]
        return min(found, key=lambda grounds: grounds.size, default=None)

    def removals_behind(
        self, index: int, words: Longs, argument: str, variables: Sequence[int]
    ) -> Masks:
        """The earlier removals that an argument about these variables starts from."""
        o = self.oracle
        if argument != ONLY_PLACE:
            return o.gone(words, variables)
        others = [x for x in o.scope(index) if x not in variables]
        elsewhere = {value for x in others for value in self._values(words, x)}
        return {
            x: sum(1 << i for i in positions(mask) if values[i] not in elsewhere)
            for x, mask in o.gone(words, others).items()
            for values in [self._network.variables[x].domain.values]
        }

    def outcome(self, index: int, words: Longs, lost: Masks, last: Inference) -> str:
        """What a reason that ends with the step `last` means for the present domains.

        It may have done without earlier removals, and then says less than they show.
        """
        told = self._consequences(index, words, lost)
        if len(lost) != 1 or last.text.endswith(f"{told}."):
            return told
        ((x, mask),) = lost.items()
        name, left = self._name(x), self._values(words, x, mask)
        if len(left) > 1 or mask.bit_count() > _MOST_CLAUSES:
            return told
        gone = values_text(self._values(words, x, ~mask))
        return f"{name} cannot be {gone}, and so {told.removeprefix(f'{name} ')}"

    def _consequences(self, index: int, words: Longs, lost: Masks) -> str:
        """Such as "x must be 5 and y cannot be 2". `index` is -1 after a supposition."""
        unordered = index < 0 or isinstance(self.oracle.constraint(index), _UNORDERED)
        said = clauses(self._predicates(words, lost, unordered), self._network)
        if (
            len(lost) > 2
            and (unordered or said[1:])
            and self._tasks.keys().isdisjoint(map(self._name, lost))
        ):
            said = min(said, self._lost_alike(words, lost) or said, key=lambda s: len("".join(s)))
        if len(said) > 2 * _MOST_CLAUSES:
            return f"{self._names(list(lost))} lose {self._total(lost)}"
        return joined(said)

    def _lost_alike(self, words: Longs, lost: Masks) -> list[str]:
        """One clause for all those that stay open, if none keeps a value that another loses."""
        left = {x: self._values(words, x, mask) for x, mask in lost.items()}
        still_open = [x for x in lost if len(left[x]) > 1]
        gone = {value for x in still_open for value in self._values(words, x, ~lost[x])}
        if len(gone) > _MOST_TRIED_ALONE or any(gone.intersection(left[x]) for x in still_open):
            return []
        settled = {x: mask for x, mask in lost.items() if x not in still_open}
        alike = [(self._name(x), f"cannot be {values_text(gone)}") for x in still_open]
        return clauses(self._predicates(words, settled) + alike, self._network)

    def as_opening(self, step: Inference) -> Inference:
        """The first sentence has nothing to say "but" to."""
        if not step.text.startswith("But "):
            return step
        rest = step.text.removeprefix("But ")
        rest = rest.removeprefix("the ") if rest.startswith("the ") else f"constraint {rest}"
        return step._replace(text=f"The {rest}")

    def without_repeats(self, steps: Sequence[Inference]) -> list[Inference]:
        """A long title is not said twice running."""
        told = list(steps)
        for at, (before, step) in enumerate(pairwise(steps), 1):
            if len(step.constraints) == 1 and step.constraints == before.constraints:
                named = self._title(step.constraints[0])
                same = "the same box" if named.startswith("the box at") else "the same constraint"
                opening = f"In {named}, "
                if len(named) > len(same) and step.text.startswith(opening):
                    text = f"In {same}, {step.text.removeprefix(opening)}"
                    told[at] = step._replace(text=text)
        return told

    def _predicates(
        self, words: Longs, lost: Masks, unordered: bool = False
    ) -> list[tuple[str, str]]:
        said = []
        for x, mask in lost.items():
            name, before, after = (
                self._name(x),
                self._values(words, x),
                self._values(words, x, mask),
            )
            is_start = self._tasks.get(name, False)
            by_bounds = False if unordered else name in self._tasks or None
            said.append((name, must_text(before, after, by_bounds, is_start)))
        return said

    def _batches(self, words: Longs, lost: Masks) -> Iterator[Masks]:
        """Splits a step that concludes several things, unless they are very many."""
        groups: dict[str, Masks] = {}
        for x, (_, predicate) in zip(lost, self._predicates(words, lost), strict=True):
            groups.setdefault(predicate, {})[x] = lost[x]
        listed = list(groups.values())
        size = _MOST_CLAUSES if len(listed) <= 3 * _MOST_CLAUSES else len(listed)
        for begin in range(0, len(listed), size):
            yield {x: mask for group in listed[begin : begin + size] for x, mask in group.items()}

    def _argued(
        self, index: int, words: Longs, removed: Masks, partly: bool = False
    ) -> dict[tuple[str, str, tuple[int, ...]], Masks]:
        """The removals that have an argument, by its text, its name and its variables."""
        constraint = self.oracle.constraint(index)
        parts = parts_with_arguments(constraint) if len(removed) <= _MOST_ARGUED else []
        domains, arrays = self._domains(index, words) if parts else {}, self._network.arrays
        found = self._taken_values(index, words, removed, partly) if parts else {}
        taken = next(iter(found.values()), {})
        for x, mask in removed.items() if parts else ():
            name, domain = self._name(x), self._network.variables[x].domain.values
            live, mask, done = self.oracle.mask(words, x), mask & ~taken.get(x, 0), 0
            for tried in _subsets(mask, live):
                if not tried & ~done:
                    continue
                situation = Situation(domains, arrays, name, [domain[i] for i in positions(tried)])
                for part in parts:
                    if argument := argue(part, situation):
                        if (leaves := argument.leaves) is not None:
                            tried = sum(1 << i for i in positions(live) if domain[i] not in leaves)
                        opening = self._opening(index, argument)
                        lost = found.setdefault(
                            (opening, argument.name, self._variables(argument)), {}
                        )
                        lost[x], done = lost.get(x, 0) | tried, done | tried
                        break
        return _joined_alike(found)

    def _taken_values(
        self, index: int, words: Longs, removed: Masks, partly: bool
    ) -> dict[tuple[str, str, tuple[int, ...]], Masks]:
        """All that allDifferent removes for its fixed variables makes one argument.

        Unless `partly`, a variable that loses other values too is left to a Hall set.
        """
        o, c = self.oracle, self.oracle.constraint(index)
        if not isinstance(c, g.AllDifferent) or c.terms != c.scope:
            return {}
        fixed = [x for x in o.scope(index) if o.mask(words, x).bit_count() == 1]
        holders = {self._values(words, x)[0]: x for x in fixed if x not in removed}
        wanted = {x: set(self._values(words, x, ~mask)) for x, mask in removed.items()}
        wanted = {x: own for x, own in wanted.items() if partly or own <= holders.keys()}
        values = sorted((holders.keys() - c.excepted) & set[int]().union(*wanted.values()))
        if not values:
            return {}
        lost = {
            x: sum(1 << i for i in positions(o.mask(words, x)) if domain[i] in values)
            for x in wanted
            if wanted[x].intersection(values)
            for domain in [self._network.variables[x].domain.values]
        }
        argument = taken_values({value: self._name(holders[value]) for value in values})
        return {(self._opening(index, argument), TAKEN, self._variables(argument)): lost}

    def _opening(self, index: int, argument: Argument) -> str:
        return f"In {self._title(index)}, {argument.text}"

    def _title(self, index: int) -> str:
        if isinstance(joined := self.oracle.constraint(index), Conjunction):
            return " together with ".join(title(self._network, part) for part in joined.parts)
        return title_of(self._network, index)

    def _quoted(self, index: int) -> str:
        """The title. The "and" or "or" of an expression must not read as the sentence's own."""
        named, constraint = self._title(index), self.oracle.constraint(index)
        said = describe(constraint) if isinstance(constraint, Intension) else ""
        if named.startswith(said) and re.search(" (and|or) ", said):
            return f"“{said}”{named.removeprefix(said)}"
        return named

    def _means(self, index: int) -> str:
        """The subject and the verb of a step that has no argument of its own."""
        constraint, named = self.oracle.constraint(index), self._quoted(index)
        if isinstance(constraint, Extension | g.HybridTable):
            return f"the tuples of {named} show"
        if isinstance(constraint, g.Regular | g.Mdd):
            return f"the paths through {named} show"
        return f"{named} means" if named.startswith("the ") else f"the constraint {named} means"

    def _with(self, variables: Sequence[int]) -> str:
        return f"with what is left of {self._names(sorted(variables))}"

    def _grounds(self, index: int, words: Longs, lost: Masks) -> tuple[int, ...]:
        """The variables whose present domains the step needs."""
        o = self.oracle
        gone, claim = o.gone(words, o.scope(index)), Removes(o, lost) if lost else Fails(o)
        needed = o.needed_variables(o.declared, gone, partial(claim.holds, [index]))
        # A given is declared with its one value, which a reader still wants to be told.
        fixed = [x for x in o.scope(index) if o.offsets[x + 1] - o.offsets[x] == 1]
        return tuple(needed + (fixed if len(needed) + len(fixed) <= _MOST_CLAUSES else []))

    def _is(self, words: Longs, x: int) -> str:
        return is_text(
            self._network.variables[x].domain.values,
            self._values(words, x),
            self._name(x) in self._tasks or None,
        )

    def _bounds_only(
        self, index: int, words: Longs, variables: Sequence[int], lost: Masks
    ) -> Longs:
        """The domains of these variables, with just one bound where the step needs no more."""
        o = self.oracle
        claim, gone = Removes(o, lost) if lost else Fails(o), o.gone(words, variables)
        for x in list(gone) if len(variables) <= _MOST_CLAUSES + 1 else ():
            live = o.mask(words, x)
            if live.bit_count() <= 2 or self._network.variables[x].domain.symbols:
                continue
            for bound in (gone[x] & ((live & -live) - 1), gone[x] & -(1 << live.bit_length())):
                weaker = gone | {x: bound}
                if 0 != bound != gone[x] and claim.holds([index], o.without(o.declared, weaker)):
                    gone = weaker
                    break
        return o.without(o.declared, gone)

    def _facts(self, index: int, words: Longs, variables: Sequence[int], lost: Masks) -> str:
        """What the variables are. Empty if that would not fit in a sentence."""
        words = self._bounds_only(index, words, variables, lost)
        said = clauses([(self._name(x), self._is(words, x)) for x in variables], self._network)
        text = joined(said)
        return text if len(said) <= _MOST_CLAUSES + 1 and len(text) <= _LONGEST_FACTS else ""

    def _titles(self, constraints: Sequence[int]) -> str:
        if len(constraints) > _MOST_CLAUSES:
            return f"these {len(constraints):,} constraints"
        return in_words(list(map(self._title, constraints)))

    def _domains(self, index: int, words: Longs) -> Mapping[str, Sequence[int]]:
        return {self._name(x): self._values(words, x) for x in self.oracle.scope(index)}

    def _values(self, words: Longs, x: int, less: int = 0) -> list[int]:
        values = self._network.variables[x].domain.values
        return [values[i] for i in positions(self.oracle.mask(words, x) & ~less)]

    def _variables(self, argument: Argument) -> tuple[int, ...]:
        return tuple(self._network.index[name] for name in variables_of(argument.terms))

    def _name(self, x: int) -> str:
        return self._network.variables[x].name

    def _names(self, variables: Sequence[int]) -> str:
        return terms_text(list(map(self._name, variables)), self._network.arrays)

    def _total(self, lost: Masks) -> str:
        return count(sum(mask.bit_count() for mask in lost.values()), "value")


def size_of(argument: str, variables: Sequence[int], lost: Masks) -> int:
    """How hard an argument is: the variables that it speaks of, beside the one that it narrows."""
    if argument == TAKEN:
        return 1
    is_among = argument != ONLY_PLACE and not lost.keys().isdisjoint(variables)
    return max(1, len(variables) - is_among)


def _joined_alike(
    found: dict[tuple[str, str, tuple[int, ...]], Masks],
) -> dict[tuple[str, str, tuple[int, ...]], Masks]:
    """Several terms of a sum often have the same argument and lose the same. It is made once."""
    alike: dict[tuple[str, str, frozenset[int]], tuple[dict[int, None], Masks]] = {}
    for (opening, name, variables), lost in found.items():
        argued, masks = alike.setdefault((opening, name, frozenset(lost.values())), ({}, {}))
        argued |= dict.fromkeys(variables)
        masks |= {x: mask | masks.get(x, 0) for x, mask in lost.items()}
    joined_up: dict[tuple[str, str, tuple[int, ...]], Masks] = {}
    for (opening, name, _), (argued, masks) in alike.items():
        joined_up.setdefault((opening, name, tuple(argued)), {}).update(masks)
    return joined_up


def _subsets(removed: int, live: int) -> Iterator[int]:
    """Values that may share an argument: all, those below and above what is left, each alone."""
    left = live & ~removed
    if removed.bit_count() > 1:
        yield removed
        if left:
            yield removed & ((left & -left) - 1)
            yield removed >> left.bit_length() << left.bit_length()
    if removed.bit_count() <= _MOST_TRIED_ALONE:
        yield from (1 << i for i in positions(removed))

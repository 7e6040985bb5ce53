"""Writes one sentence for each step of a reason."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.explain.claims import Fails, Removes
from sacgui.engine.explain.oracle import Masks, Oracle, positions
from sacgui.engine.explain.reasons import Inference
from sacgui.engine.explain.wording.arguments import argue, parts_with_arguments, start_times
from sacgui.engine.explain.wording.facts import clauses, in_words, is_text, must_text
from sacgui.engine.explain.wording.terms import Argument, Situation
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering.merging import Conjunction
from sacgui.engine.runtime.result import count
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.expressions import variables_of
from sacgui.model.titles import title, title_of

_MOST_CLAUSES = 3
"""What one sentence concludes, and the facts that it names."""
_MOST_ARGUED = 40
"""With more variables to narrow, a step leaves out the constraint's own arguments."""
_MOST_ARGUMENTS = 6
"""What is left after so many arguments from one constraint is told without one."""
_MOST_TRIED_ALONE = 12


class Narrator:
    """Domains go as the kernel's words: those that the steps so far have left."""

    def __init__(self, oracle: Oracle) -> None:
        self.oracle, self._network = oracle, oracle.network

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
        situation = Situation(self._domains(index, words))
        for part in parts_with_arguments(constraint):
            if argument := argue(part, situation):
                text = f"{self._opening(index, part, argument)}: a contradiction."
                variables = self._variables(argument)
                return Inference("contradiction", text, 0, (), (index,), variables, argument.name)
        variables = self._grounds(index, words, {})
        facts, named = self._facts(words, variables), self._title(index)
        text = f"But {named} cannot hold" + (f" when {in_words(facts)}" if facts else "")
        return Inference("contradiction", f"{text}: a contradiction.", 0, (), (index,), variables)

    def deductions(
        self, index: int, words: Longs, removed: Masks, in_turn: bool = True
    ) -> list[Inference]:
        """The sentences that tell how one constraint removes some values, and perhaps more.

        `in_turn` lets a sentence build on the one before it, with the simplest first.
        """
        o, constraint = self.oracle, self.oracle.constraint(index)
        steps, left, starts = list[Inference](), removed, start_times(constraint)
        argued = self._argued(index, words, left)
        while argued:
            opening, name, variables = simplest = min(argued, key=lambda key: len(key[2]))
            lost = argued.pop(simplest)
            text = f"{opening}, so {self.consequences(words, lost, starts)}."
            steps.append(
                Inference("deduce", text, 0, tuple(o.numbers(lost)), (index,), variables, name)
            )
            left = {x: m & ~lost.get(x, 0) for x, m in left.items() if m & ~lost.get(x, 0)}
            if in_turn:
                words = o.without(words, lost)
                argued = self._argued(index, words, left) if len(steps) < _MOST_ARGUMENTS else {}
        for lost in self._batches(words, left):
            variables = self._grounds(index, words, lost)
            result = self.consequences(words, lost, starts)
            text = self._plain_sentence(index, self._facts(words, variables), result)
            steps.append(Inference("deduce", text, 0, tuple(o.numbers(lost)), (index,), variables))
        return steps

    def consequences(self, words: Longs, lost: Masks, starts: set[str] | None = None) -> str:
        """Such as "x must be 5 and y cannot be 2"."""
        said = clauses(self._predicates(words, lost, starts or set()))
        if len(said) > 2 * _MOST_CLAUSES:
            return f"{in_words([self._name(x) for x in lost])} lose {self._total(lost)}"
        return in_words(said)

    def _predicates(self, words: Longs, lost: Masks, starts: set[str]) -> list[tuple[str, str]]:
        return [
            (name, must_text(self._values(words, x), self._values(words, x, mask), name in starts))
            for x, mask in lost.items()
            for name in [self._name(x)]
        ]

    def _batches(self, words: Longs, lost: Masks) -> Iterator[Masks]:
        """Splits a step that concludes several things, unless they are very many."""
        groups: dict[str, Masks] = {}
        for x, (_, predicate) in zip(lost, self._predicates(words, lost, set()), strict=True):
            groups.setdefault(predicate, {})[x] = lost[x]
        listed = list(groups.values())
        size = _MOST_CLAUSES if len(listed) <= 3 * _MOST_CLAUSES else len(listed)
        for begin in range(0, len(listed), size):
            yield {x: mask for group in listed[begin : begin + size] for x, mask in group.items()}

    def _argued(
        self, index: int, words: Longs, removed: Masks
    ) -> dict[tuple[str, str, tuple[int, ...]], Masks]:
        """The removals that have an argument, by its text, its name and its variables."""
        constraint = self.oracle.constraint(index)
        parts = parts_with_arguments(constraint) if len(removed) <= _MOST_ARGUED else []
        domains = self._domains(index, words) if parts else {}
        found: dict[tuple[str, str, tuple[int, ...]], Masks] = {}
        for x, mask in removed.items() if parts else ():
            name, domain = self._name(x), self._network.variables[x].domain.values
            live, done = self.oracle.mask(words, x), 0
            for tried in _subsets(mask, live):
                if not tried & ~done:
                    continue
                situation = Situation(domains, name, [domain[i] for i in positions(tried)])
                for part in parts:
                    if argument := argue(part, situation):
                        if (leaves := argument.leaves) is not None:
                            tried = sum(1 << i for i in positions(live) if domain[i] not in leaves)
                        opening = self._opening(index, part, argument)
                        lost = found.setdefault(
                            (opening, argument.name, self._variables(argument)), {}
                        )
                        lost[x], done = lost.get(x, 0) | tried, done | tried
                        break
        return found

    def _opening(self, index: int, part: Constraint, argument: Argument) -> str:
        is_line = isinstance(self.oracle.constraint(index), g.AllDifferentMatrix)
        return (
            f"In {title(self._network, part) if is_line else self._title(index)}, {argument.text}"
        )

    def _title(self, index: int) -> str:
        if isinstance(joined := self.oracle.constraint(index), Conjunction):
            return " together with ".join(title(self._network, part) for part in joined.parts)
        return title_of(self._network, index)

    def _plain_sentence(self, index: int, facts: list[str], result: str) -> str:
        constraint, named = self.oracle.constraint(index), self._title(index)
        if isinstance(constraint, Intension):
            opening = f"Since {in_words(facts)}, the" if facts else "The"
            return f"{opening} constraint {named} means that {result}."
        when = f" when {in_words(facts)}" if facts else ""
        if isinstance(constraint, Extension | g.HybridTable):
            return f"By the tuples that {named} allows{when}, {result}."
        if isinstance(constraint, g.Regular | g.Mdd):
            return f"By the paths that are left in {named}{when}, {result}."
        return f"For {named} to hold{when}, {result}."

    def _grounds(self, index: int, words: Longs, lost: Masks) -> tuple[int, ...]:
        """The variables whose present domains the step needs."""
        o = self.oracle
        gone, claim = o.gone(words, o.scope(index)), Removes(o, lost) if lost else Fails(o)
        needed = o.needed_variables(o.declared, gone, partial(claim.holds, [index]))
        # A given is declared with its one value, which a reader still wants to be told.
        fixed = [x for x in o.scope(index) if o.offsets[x + 1] - o.offsets[x] == 1]
        return tuple(needed + (fixed if len(needed) + len(fixed) <= _MOST_CLAUSES else []))

    def _facts(self, words: Longs, variables: Sequence[int]) -> list[str]:
        declared = self._network.variables
        said = clauses(
            (declared[x].name, is_text(declared[x].domain.values, self._values(words, x)))
            for x in variables
        )
        if len(said) <= _MOST_CLAUSES + 1:
            return said
        return [*said[: _MOST_CLAUSES - 1], f"{len(said) - _MOST_CLAUSES + 1} more such facts hold"]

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

    def _total(self, lost: Masks) -> str:
        return count(sum(mask.bit_count() for mask in lost.values()), "value")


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

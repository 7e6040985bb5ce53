"""The costly part of `sums.py`: the partial sums that lie on a solution, as bitsets."""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import (
    after,
    arity,
    domain,
    end_word,
    low_word,
    run_end,
    scope_of,
    width,
)
from sacgui.engine.kernel.routines.narrowing import fail, remove_bits, remove_marked
from sacgui.engine.kernel.routines.overlaps import window
from sacgui.engine.kernel.routines.words import (
    bits,
    broadcast,
    fill,
    funnel,
    funnel_each,
    has_bit,
    load,
    moved_down,
    moved_up,
    popcount,
    shift_down,
    span,
    store,
)
from sacgui.engine.kernel.state import (
    CONSECUTIVE,
    CONSISTENT,
    State,
)
from sacgui.engine.kernel.structs import VECTOR, Longs
from sacgui.engine.propagators.weights import Sum, weight_at

_LONG_RUN = 8


@routine
def bounds_suffice(s: State, p: int, d: Sum, slack: int) -> bool:
    """Whether, whichever variable is left out, the others' sums step by no more than the range.

    Failing that, two variables may each have a run of values as long as any step. The sums then
    have no hole further than that variable's spread from their ends.
    """
    scope, room = scope_of(s, p), d.high - d.low + 1
    longest = widest = undecided = best = second = 0
    for i in range(arity(s, p)):
        x, run = scope[i], 0
        step = spread = d.max_weight[i] - d.min_weight[i]
        if i < d.linears and spread:
            step = s.most[x] - s.least[x] + 2 - s.size[x]
            run = s.size[x] if step == 1 else 0
            if step > 1 and s.spacing[x] == CONSECUTIVE:
                # The positions at which a value differs from the one before start a run or a gap.
                start, live, carry, step = s.low[x], 0, 0, 0
                for w in range(low_word(s, x), end_word(s, x)):
                    word = domain(s, x)[w]
                    for bit in bits(word ^ (word << 1 | carry)):
                        length, start = 64 * w + bit - start, 64 * w + bit
                        run, step, live = max(run, length & live), max(step, length & ~live), ~live
                    carry = shift_down(word, 63)
                    s.work += 10 + 4 * popcount(word & ~(word << 1))
                run, step = max(run, (s.high[x] + 1 - start) & live), step + 1
            step, run = step * abs(d.factor[i]), run * (abs(d.factor[i]) == 1)
        undecided += spread != 0
        longest, widest = max(longest, step), max(widest, spread)
        best, second = max(best, run), max(second, min(best, run))
        d.order[i] = step
    s.work += 12 * arity(s, p)
    if undecided < 2 or (longest <= second and 2 * widest <= slack):
        return True
    # Short steps fill a stretch with no wider gap than the range, and so bridge longer steps.
    bridged, earlier = room, 0
    while earlier < bridged < longest:
        filled = widest = 0
        for i in range(arity(s, p)):
            spread = (d.max_weight[i] - d.min_weight[i]) * (d.order[i] <= bridged)
            filled, widest = filled + spread, max(widest, spread)
        bridged, earlier = room + filled - widest, bridged
        s.work += 2 * arity(s, p)
    return longest <= bridged


@inline
def _shifted(words: Longs, w: int, count: int) -> int:
    """Word w of a bitset moved up by fewer than 64 bits."""
    return funnel(words[w], words[w - 1], -count) if count else int(words[w])


@inline
def _add_shifted(target: Longs, source: Longs, words: int, shift: int) -> None:
    """Unite with a bitset moved up, or down for a negative shift. The two may be the same.

    `words` is a multiple of VECTOR, and the source has a vector of zeros on each side.
    """
    whole = shift >> 6
    first, last = max(whole, 0) & -VECTOR, min(words - 1, words + whole) & -VECTOR
    w, step = (last, -VECTOR) if shift > 0 else (first, VECTOR)
    while first <= w <= last:
        moved = funnel_each(load(at(source, w - whole)), load(at(source, w - whole - 1)), shift)
        store(at(target, w), load(at(target, w)) | moved)
        w += step


@routine
def _add_run(
    target: Longs, source: Longs, words: int, start: int, step: int, count: int, spare: Longs
) -> None:
    """`_add_shifted` for evenly spaced shifts that lead away from 0. Long runs go by doubling."""
    if count >= _LONG_RUN and step:
        for w in range(0, words, VECTOR):
            store(at(spare, w), load(at(source, w)))
        store(at(spare, words), broadcast(0))
        covered, source = 1, spare
        while covered < count:
            _add_shifted(spare, spare, words, min(covered, count - covered) * step)
            covered *= 2
    for k in range(count if step and count < _LONG_RUN else 1):
        _add_shifted(target, source, words, start + k * step)


@routine
def _add_weights(
    s: State,
    p: int,
    d: Sum,
    i: int,
    sign: int,
    target: Longs,
    source: Longs,
    words: int,
    spare: Longs,
) -> None:
    """Add, or with a sign of -1 subtract, each live weight above the least to each partial sum."""
    x, least = scope_of(s, p)[i], d.min_weight[i]
    step = abs(d.factor[i])
    if d.linears <= i < d.literals:
        _add_run(target, source, words, 0, sign * step, 2, spare)
        s.work += 2 * (6 + (words >> 1))
        return
    if i < d.linears and s.spacing[x] == CONSECUTIVE:
        a = s.low[x]
        while a >= 0:
            end = run_end(s, x, a)
            start = min(weight_at(s, d, i, x, a), weight_at(s, d, i, x, end)) - least
            _add_run(target, source, words, sign * start, sign * step, end - a + 1, spare)
            s.work += 15 + min(end - a + 1, 12) * (6 + (words >> 1))
            a = after(s, x, end)
        return
    a = s.low[x]
    while a >= 0:
        start = end = weight_at(s, d, i, x, a) - least
        a, count = after(s, x, a), 1
        step = weight_at(s, d, i, x, a) - least - start if a >= 0 else 0
        while a >= 0 and weight_at(s, d, i, x, a) - least - end == step:
            end, a, count = end + step, after(s, x, a), count + 1
        _add_run(target, source, words, sign * min(start, end), sign * abs(step), count, spare)
        s.work += 8 * count + min(count, 12) * (6 + (words >> 1))


@routine
def _ends_suffice(
    s: State, p: int, d: Sum, count: int, wanted: Longs, high: int, spread: int
) -> bool:
    """Whether each value gives a wanted total with the others all at their least, or greatest."""
    for n in range(count):
        i = d.order[n]
        x, rest = scope_of(s, p)[i], spread - d.max_weight[i] + d.min_weight[i]
        for w in range(low_word(s, x), end_word(s, x)):
            for bit in bits(domain(s, x)[w]):
                own = weight_at(s, d, i, x, 64 * w + bit) - d.min_weight[i]
                if not (own <= high and has_bit(wanted, own)) and not (
                    own + rest <= high and has_bit(wanted, own + rest)
                ):
                    return False
        s.work += 5 + 5 * s.size[x]
    return True


@routine
def _filter_two_words(s: State, p: int, d: Sum, count: int, low: int, high: int, least: int) -> int:
    """`filter_exactly`, where the partial sums that matter fit in two registers."""
    scope, sets, first, second, work = scope_of(s, p), d.sets, 1, 0, 0
    for n in range(count):
        i = d.order[n]
        x, sets[2 * n], sets[2 * n + 1], a, b = scope[i], first, second, first, second
        for w in range(low_word(s, x), end_word(s, x)):
            for bit in bits(domain(s, x)[w]):
                shift = weight_at(s, d, i, x, 64 * w + bit) - d.min_weight[i]
                first, second = (
                    first | moved_up(a, b, shift, 0),
                    second | moved_up(a, b, shift, 1),
                )
        work += 20 + 12 * s.size[x]
    s.work += work
    wanted = at(sets, 2 * count)
    wanted[0] = first & span(0, low, high) if low < 64 else 0
    wanted[1] = second & span(1, low, high) if high >= 64 else 0
    if not _keep_totals(s, p, d, wanted, 2, least):
        return fail(s, p)
    first, second = wanted[0], wanted[1]
    for n in range(count - 1, -1, -1):
        i, a, b = d.order[n], first, second
        x, first, second = scope[i], 0, 0
        for w in range(low_word(s, x), end_word(s, x)):
            unsupported = 0
            for bit in bits(domain(s, x)[w]):
                shift = weight_at(s, d, i, x, 64 * w + bit) - d.min_weight[i]
                bottom = moved_down(a, b, shift, 0) & sets[2 * n]
                top = moved_down(a, b, shift, 1) & sets[2 * n + 1]
                first, second = first | bottom, second | top
                unsupported |= (not bottom | top) << bit
            if unsupported:
                remove_bits(s, s.first_word[x] + w, unsupported, p)
    return CONSISTENT


@routine
def _keep_totals(s: State, p: int, d: Sum, wanted: Longs, words: int, least: int) -> bool:
    """Make the totals that can be reached agree with the result. False if none is left."""
    result, found = scope_of(s, p)[max(d.result, 0)], 0
    base = least - d.low - s.origin[result]
    for w in range(words):
        if d.result >= 0 and wanted[w]:
            wanted[w] &= window(domain(s, result), width(s, result), base + 64 * w)
        found |= wanted[w]
    if found and d.result >= 0:
        for w in range(low_word(s, result), end_word(s, result)):
            s.marks[w] = window(wanted, words, 64 * w - base)
        remove_marked(s, result, s.marks, -1, p)
    return found != 0


@routine
def filter_exactly(s: State, p: int, d: Sum) -> int:
    """Dynamic programming. Partial sums are counted from their least value.

    `sums` holds those of the variables before one, and `wanted` those up to it that some solution
    passes through.
    """
    scope, count, least, spread, values = scope_of(s, p), 0, 0, 0, 0
    for i in range(arity(s, p)):
        if i != d.result:
            d.order[count], values = i, values + s.size[scope[i]]
            count += d.min_weight[i] < d.max_weight[i]
            least, spread = least + d.min_weight[i], spread + d.max_weight[i] - d.min_weight[i]
    result = scope[max(d.result, 0)]
    low = d.low - least + (s.least[result] if d.result >= 0 else 0)
    high = min(d.high - least + (s.most[result] if d.result >= 0 else 0), spread)
    if high < 128 and values <= 12 * arity(s, p):
        return _filter_two_words(s, p, d, count, max(low, 0), high, least)
    words = (high >> 6) + 1
    length = words + VECTOR - 1 & -VECTOR
    stride, sets = length + VECTOR, at(d.sets, VECTOR)
    fill(d.sets, (count + 3) * stride + VECTOR, 0)
    wanted, earlier = at(sets, (count + 1) * stride), at(sets, (count + 2) * stride)
    spare = at(sets, (count + 3) * stride)
    sets[0], reach = 1, 0
    for n in range(count):
        i = d.order[n]
        # Sums too small for the rest to bring up to `low` are skipped.
        skipped = max(low - spread + reach, 0) >> 6 & -VECTOR
        reach += d.max_weight[i] - d.min_weight[i]
        sums, used = (
            at(sets, n * stride + skipped),
            min(length, (reach >> 6) + VECTOR & -VECTOR) - skipped,
        )
        _add_weights(s, p, d, i, 1, at(sums, stride), sums, used, spare)
    for w in range(max(low, 0) >> 6, words):
        wanted[w] = sets[count * stride + w] & span(w, low, high)
    if not _keep_totals(s, p, d, wanted, words, least):
        return fail(s, p)
    s.work += (count + 3) * stride >> 2
    if _ends_suffice(s, p, d, count, wanted, high, spread):
        return CONSISTENT
    for n in range(count - 1, -1, -1):
        begin = 0
        while not wanted[begin]:
            begin += 1
        while not wanted[words - 1]:
            words -= 1
        i, sums = d.order[n], at(sets, n * stride)
        x = scope[i]
        for v in range(low_word(s, x), end_word(s, x)):
            s.marks[v] = 0
            for bit in bits(domain(s, x)[v]):
                shift = weight_at(s, d, i, x, 64 * v + bit) - d.min_weight[i]
                w = max(begin, shift >> 6)
                while w < words and not wanted[w] & _shifted(sums, w - (shift >> 6), shift & 63):
                    w += 1
                s.marks[v] |= (w >= words) << bit
        s.work += 12 * s.size[x] + 2 * words
        fill(earlier, length, 0)
        length = words + VECTOR - 1 & -VECTOR
        skipped = max(64 * begin - d.max_weight[i] + d.min_weight[i], 0) >> 6 & -VECTOR
        _add_weights(
            s, p, d, i, -1, at(earlier, skipped), at(wanted, skipped), length - skipped, spare
        )
        remove_marked(s, x, s.marks, 0, p)
        for w in range(0, length, VECTOR):
            store(at(earlier, w), load(at(earlier, w)) & load(at(sums, w)))
        wanted, earlier = earlier, wanted
    return CONSISTENT

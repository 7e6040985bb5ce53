"""Reading domains, and finding one's way among variables, positions and values."""

from typing import Any

from sacgui.engine.kernel.dialect import at, entry, inline, part, routine
from sacgui.engine.kernel.layouts import view
from sacgui.engine.kernel.routines.words import has_bit, highest, lowest, shift_down, span
from sacgui.engine.kernel.state import CONSECUTIVE, UNSORTED, Compiled, State
from sacgui.engine.kernel.structs import Bytes, Ints, Longs


@inline
def width(s: State, x: int) -> int:
    """The words in a variable's domain."""
    return int(s.first_word[x + 1] - s.first_word[x])


@inline
def domain(s: State, x: int) -> Longs:
    return part(s.dom, s.first_word[x], width(s, x))


@inline
def capacity(s: State, x: int) -> int:
    """The values that a variable started with."""
    return int(s.first_value[x + 1] - s.first_value[x])


@inline
def arity(s: State, p: int) -> int:
    return int(s.first_arc[p + 1] - s.first_arc[p])


@inline
def scope_of(s: State, p: int) -> Ints:
    return part(s.scope, s.first_arc[p], arity(s, p))


@inline
def layout_of(s: State, p: int) -> Any:
    return view(at(s.data, s.data_at[p]), s.scratch, at(s.hints, s.hints_at[p]))


@inline
def code(s: State, x: int, position: int) -> int:
    if s.spacing[x] == CONSECUTIVE:
        return int(s.origin[x] + position)
    return int(s.codes[s.code_at[x] + position])


@inline
def variable_of(s: State, value: int) -> int:
    x = s.block_variable[value >> s.block_shift]
    while s.first_value[x + 1] <= value:
        x += 1
    return int(x)


@inline
def bit_of(s: State, value: int) -> int:
    """Where a value's bit is among the words of all the domains."""
    x = variable_of(s, value)
    return int(s.first_word[x] * 64 + value - s.first_value[x])


@inline
def value_at(s: State, word: int, bit: int) -> int:
    x = s.word_variable[word]
    return int(s.first_value[x] + (word - s.first_word[x]) * 64 + bit)


@inline
def low_word(s: State, x: int) -> int:
    """No word of the domain before this one has a live value."""
    return int(s.low[x] >> 6)


@inline
def end_word(s: State, x: int) -> int:
    """Nor has this one, or any after it."""
    return int(s.high[x] >> 6) + 1


@inline
def after(s: State, x: int, position: int) -> int:
    """The first live position above this one, or -1."""
    words, w = domain(s, x), (position + 1) >> 6
    mask = -1 << ((position + 1) & 63)
    while w < end_word(s, x):
        if words[w] & mask:
            return w * 64 + lowest(words[w] & mask)
        w += 1
        mask = -1
    return -1


@inline
def before(s: State, x: int, position: int) -> int:
    """The last live position below this one, or -1."""
    words, w = domain(s, x), (position - 1) >> 6
    mask = shift_down(-1, -position & 63)
    while w >= low_word(s, x):
        if words[w] & mask:
            return w * 64 + highest(words[w] & mask)
        w -= 1
        mask = -1
    return -1


@inline
def run_end(s: State, x: int, position: int) -> int:
    """The last of the consecutive live positions that start at one."""
    w, dead = position >> 6, ~domain(s, x)[position >> 6] & -1 << (position & 63)
    while not dead and w + 1 < end_word(s, x):
        w += 1
        dead = ~domain(s, x)[w]
    return 64 * w + lowest(dead) - 1


@inline
def first(s: State, x: int) -> int:
    return after(s, x, s.low[x] - 1)


@inline
def last(s: State, x: int) -> int:
    return before(s, x, s.high[x] + 1)


@inline
def top_of(s: State, x: int, sign: int) -> int:
    """The greatest live value, once the values are multiplied by 1 or -1."""
    return int(s.most[x] if sign > 0 else -s.least[x])


@inline
def is_interval(s: State, x: int) -> bool:
    """Whether the live values are consecutive integers."""
    return bool(s.most[x] - s.least[x] + 1 == s.size[x])


@routine
def search_codes(s: State, x: int, number: int) -> int:
    """`rank` by bisection. Among symbols, the position of that one, or else the capacity."""
    codes, low, high = at(s.codes, s.code_at[x]), 0, capacity(s, x)
    if s.spacing[x] == UNSORTED:
        while low < high and codes[low] != number:
            low += 1
        return low
    while low < high:
        middle = (low + high) >> 1
        if codes[middle] < number:
            low = middle + 1
        else:
            high = middle
    s.work += 25
    return low


@inline
def rank(s: State, x: int, number: int) -> int:
    """The first position whose value is at least `number`. The domain is of integers."""
    if s.spacing[x] == CONSECUTIVE:
        origin = s.origin[x]
        return int(min(max(number, origin), origin + capacity(s, x)) - origin)
    return search_codes(s, x, number)


@inline
def find(s: State, x: int, number: int) -> int:
    """The position of a live value, or -1."""
    if s.spacing[x] == CONSECUTIVE:
        if number < s.least[x] or number > s.most[x]:
            return -1
        position = number - s.origin[x]
    else:
        position = search_codes(s, x, number)
        if position == capacity(s, x) or s.codes[s.code_at[x] + position] != number:
            return -1
    return position if has_bit(domain(s, x), position) else -1


@inline
def any_between(s: State, x: int, low: int, high: int) -> bool:
    for w in range(low >> 6, (high >> 6) + 1 if low <= high else 0):
        if domain(s, x)[w] & span(w, low, high):
            return True
    return False


@entry
def number_variables(s: Compiled) -> None:
    """Fill in `word_variable` and `block_variable`."""
    for x in range(s.variables):
        for w in range(s.first_word[x], s.first_word[x + 1]):
            s.word_variable[w] = x
        last_block = s.first_value[x + 1] - 1 >> s.block_shift
        for block in range((s.first_value[x] - 1 >> s.block_shift) + 1, last_block + 1):
            s.block_variable[block] = x


@entry
def is_alive(s: State, value: int) -> int:
    return has_bit(s.dom, bit_of(s, value))


@entry
def mark_alive(s: Compiled, words: Longs, alive: Bytes) -> None:
    """Spread the declared variables' bits over a byte for each value."""
    for x in range(s.declared):
        own, out = at(words, s.first_word[x]), at(alive, s.first_value[x])
        for a in range(s.first_value[x + 1] - s.first_value[x]):
            out[a] = has_bit(own, a)


@entry
def gather_alive(s: Compiled, alive: Bytes, count: int, words: Longs) -> None:
    """The reverse, into zeroed words. Variables from value number `count` on get all theirs."""
    for x in range(s.variables):
        own, total = at(words, s.first_word[x]), s.first_value[x + 1] - s.first_value[x]
        if s.first_value[x] < count:
            for a in range(total):
                own[a >> 6] |= alive[s.first_value[x] + a] << (a & 63)
        else:
            for w in range((total + 63) >> 6):
                own[w] = span(w, 0, total - 1)

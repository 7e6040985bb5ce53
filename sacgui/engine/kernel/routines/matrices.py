"""Builds bit matrices."""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.routines.words import poll, set_bit, shift_down, span
from sacgui.engine.kernel.state import Compiled
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.model.domains import MAX_INTEGER, STAR

# A job makes one matrix. Its cells: where its rows go; where x has its codes, and how many; the
# same for y; where the transpose goes; and the first propagator that uses it.
JOB_ROWS, JOB_X, JOB_HEIGHT, JOB_Y, JOB_BREADTH, JOB_TRANSPOSE, JOB_PROPAGATOR, JOB_SIZE = range(8)


@entry
def place_matrices(c: Compiled, matrix: Ints, jobs: Longs) -> int:
    """Fill in `rows_at` and the zeroed jobs, given each propagator's matrix. Returns the words."""
    end = 0
    for p in range(c.binaries):
        job = at(jobs, JOB_SIZE * matrix[p])
        if not job[JOB_HEIGHT]:
            x, y = c.scope[2 * p], c.scope[2 * p + 1]
            height = c.first_value[x + 1] - c.first_value[x]
            breadth = c.first_value[y + 1] - c.first_value[y]
            job[JOB_X], job[JOB_Y], job[JOB_PROPAGATOR] = c.code_at[x], c.code_at[y], p
            job[JOB_HEIGHT], job[JOB_BREADTH], job[JOB_TRANSPOSE] = height, breadth, end
            job[JOB_ROWS] = end + breadth * ((height + 63) >> 6)
            end = job[JOB_ROWS] + height * ((breadth + 63) >> 6)
        c.rows_at[2 * p], c.rows_at[2 * p + 1] = job[JOB_TRANSPOSE], job[JOB_ROWS]
    return end


@inline
def _swap_quarters(block: Longs, half: int, mask: int) -> None:
    for base in range(0, 64, 2 * half):
        for i in range(base, base + half):
            moved = (shift_down(block[i], half) ^ block[i + half]) & mask
            block[i] ^= moved << half
            block[i + half] ^= moved


@routine
def transpose_block(block: Longs) -> None:
    """Transpose 64 words in place."""
    _swap_quarters(block, 32, 0x00000000FFFFFFFF)
    _swap_quarters(block, 16, 0x0000FFFF0000FFFF)
    _swap_quarters(block, 8, 0x00FF00FF00FF00FF)
    _swap_quarters(block, 4, 0x0F0F0F0F0F0F0F0F)
    _swap_quarters(block, 2, 0x3333333333333333)
    _swap_quarters(block, 1, 0x5555555555555555)


@entry
def transpose_matrices(rows: Longs, jobs: Longs, count: int, block: Longs, stop: Longs) -> None:
    for index in range(count):
        job = at(jobs, JOB_SIZE * index)
        source, target = at(rows, job[JOB_ROWS]), at(rows, job[JOB_TRANSPOSE])
        height, breadth = job[JOB_HEIGHT], job[JOB_BREADTH]
        across, down = (breadth + 63) >> 6, (height + 63) >> 6
        for i in range(0 if poll(stop) else down):
            for j in range(across):
                for k in range(64):
                    block[k] = source[(i * 64 + k) * across + j] if i * 64 + k < height else 0
                transpose_block(block)
                for k in range(min(64, breadth - j * 64)):
                    target[(j * 64 + k) * down + i] = block[k]


@inline
def position_of(codes: Longs, size: int, number: int) -> int:
    """Where a code is in a domain, or -1."""
    guess = number - codes[0] if size else -1
    if 0 <= guess < size and codes[guess] == number:
        return int(guess)
    low, high = 0, size
    while low < high:
        # Symbols are not sorted, so they are tried in turn.
        middle = low if number > MAX_INTEGER else (low + high) >> 1
        if codes[middle] == number:
            return middle
        if codes[middle] < number or number > MAX_INTEGER:
            low = middle + 1
        else:
            high = middle
    return -1


@entry
def set_pairs(
    c: Compiled,
    jobs: Longs,
    batch: Longs,
    count: int,
    begin: int,
    end: int,
    pairs: Longs,
    stop: Longs,
) -> None:
    """Make some matrices from tables, whose pairs come one table after another.

    `batch` has `count` starts of jobs, then each table's length, then whether it lists supports.
    """
    for index in range(begin, end):
        job = at(jobs, batch[index])
        matrix, height, breadth = at(c.rows, job[JOB_ROWS]), job[JOB_HEIGHT], job[JOB_BREADTH]
        xs, ys, stride = at(c.codes, job[JOB_X]), at(c.codes, job[JOB_Y]), (breadth + 63) >> 6
        for _ in range(batch[count + index]):
            if poll(stop):
                return
            a, b = position_of(xs, height, pairs[0]), position_of(ys, breadth, pairs[1])
            if a | b >= 0:
                set_bit(at(matrix, a * stride), b)
            elif pairs[0] == STAR and b >= 0:
                for row in range(height):
                    set_bit(at(matrix, row * stride), b)
            elif pairs[1] == STAR:
                for row in range(max(a, 0), height if pairs[0] == STAR else a + 1):
                    for w in range(stride):
                        matrix[row * stride + w] = span(w, 0, breadth - 1)
            pairs = at(pairs, 2)
        for row in range(0 if batch[2 * count + index] else height):
            for w in range(stride):
                matrix[row * stride + w] ^= span(w, 0, breadth - 1)

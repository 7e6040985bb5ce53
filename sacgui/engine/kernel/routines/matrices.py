"""Builds bit matrices."""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.routines.words import poll, set_bit, shift_down, span
from sacgui.engine.kernel.structs import Longs
from sacgui.model.domains import MAX_INTEGER, STAR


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
    """A job: where a matrix is, where its transpose goes, and the matrix's height and width."""
    for index in range(count):
        job = at(jobs, 4 * index)
        source, target, height, breadth = at(rows, job[0]), at(rows, job[1]), job[2], job[3]
        across, down = (breadth + 63) >> 6, (height + 63) >> 6
        for i in range(0 if poll(stop) else down):
            for j in range(across):
                for k in range(64):
                    block[k] = source[(i * 64 + k) * across + j] if i * 64 + k < height else 0
                transpose_block(block)
                for k in range(min(64, breadth - j * 64)):
                    target[(j * 64 + k) * down + i] = block[k]


@inline
def _position(codes: Longs, size: int, number: int) -> int:
    guess = number - codes[0]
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
    rows: Longs, jobs: Longs, count: int, codes: Longs, pairs: Longs, stop: Longs
) -> None:
    """Make matrices from tables, whose pairs come one table after another.

    A job: where the rows go, each variable's first code and size, the number of pairs, and
    whether they are supports.
    """
    for index in range(count):
        job = at(jobs, 7 * index)
        matrix, height, breadth = at(rows, job[0]), job[2], job[4]
        stride = (breadth + 63) >> 6
        for _ in range(job[5]):
            if poll(stop):
                return
            a, b = _position(at(codes, job[1]), height, pairs[0]), 0
            begin, end = (0, height) if pairs[0] == STAR else (max(a, 0), a + 1)
            if pairs[1] != STAR:
                b = _position(at(codes, job[3]), breadth, pairs[1])
            for row in range(begin, end if b >= 0 else begin):
                if pairs[1] == STAR:
                    for w in range(stride):
                        matrix[row * stride + w] = span(w, 0, breadth - 1)
                else:
                    set_bit(at(matrix, row * stride), b)
            pairs = at(pairs, 2)
        for row in range(0 if job[6] else height):
            for w in range(stride):
                matrix[row * stride + w] ^= span(w, 0, breadth - 1)

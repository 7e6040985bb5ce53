"""What stands between a slip and a crash: checked arguments, and the checked build."""

import ctypes

import numpy as np
import pytest

from sacgui.engine.kernel.dialect import is_checked
from sacgui.engine.kernel.faults import KernelIndexError
from sacgui.engine.kernel.layouts import Hints, Layout, Scratch, Vectors
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.state import Compiled
from sacgui.engine.kernel.structs import Ints
from tests.engine.networks import propagation, written

only_checked = pytest.mark.skipif(not is_checked(), reason="SACGUI_CHECKED is not set")


@pytest.fixture
def p():
    """Twelve values."""
    return propagation(written(dict.fromkeys("xyz", "1..4"), "x < y", "x + y != z"))


@pytest.mark.parametrize("value", [12, 1000, -1, 2**32, 2**70])
@pytest.mark.parametrize("step", ["check", "alive", "assume", "assign", "remove_only"])
def test_a_value_that_does_not_exist_is_refused(p, step, value):
    with pytest.raises(IndexError, match=f"no value number {value}"):
        getattr(p, step)(value)
    assert p.values() == list(range(12))


@pytest.mark.parametrize("step", ["remove", "discard", "remove_in_turn"])
def test_a_list_is_refused_whole(p, step):
    with pytest.raises(IndexError, match="no value number 4294967296"):
        getattr(p, step)([0, 2**32])
    with pytest.raises(TypeError):
        getattr(p, step)([0.5])
    assert p.values() == list(range(12))


def test_other_arguments_are_checked(p):
    with pytest.raises(IndexError, match="no variable number 3"):
        p.values_of(3)
    with pytest.raises(IndexError, match="no mark 1"):
        p.leave(1)
    with pytest.raises(IndexError, match="no constraint number 2"), p.only(2):
        pass
    for step in (p.restrict, lambda words: p.check(0, words)):
        with pytest.raises(ValueError, match="row of 4 words"):
            step(np.zeros(2, dtype=np.int64))


def test_a_wrong_struct_or_array_is_refused(p):
    with pytest.raises(ctypes.ArgumentError, match="needs a State, not a Compiled"):
        kernel().propagate(Compiled())
    with pytest.raises(ctypes.ArgumentError, match="needs a contiguous int64 array"):
        kernel().restrict(p.state, np.zeros(4, dtype=np.int32))


def test_a_layout_counts_its_own_scratch():
    class Sample(Layout):
        count: int
        first: Scratch
        small: Ints
        rows: Vectors
        second: Scratch
        residues: Hints

    block = Sample.pack(count=-7, first=3, small=[1, 2, 3], rows=[9] * 8, second=4, residues=5)
    assert (block.scratch, block.hints, block.words[Sample.cell("count")]) == (7, 5, -7)
    assert (Sample.where(block, "rows"), block.words[8:].tolist()) == (8, [9] * 8)
    with pytest.raises(TypeError, match="Sample has the fields count, first"):
        Sample.pack(count=1)


@only_checked
def test_a_read_past_the_end_names_its_routines(p):
    expected = (
        r"index 4 is outside an array of 4, in domains\.variable_of, called by domains\.bit_of, "
        r"called by domains\.is_alive"
    )
    with pytest.raises(KernelIndexError, match=expected):
        kernel().is_alive(p.state, 12)
    assert p.alive(11)


@only_checked
def test_a_write_past_the_end_is_caught_before_it_happens(p):
    p.discard([0, 1, 4])
    block = np.full(4, 99, dtype=np.int32)
    with pytest.raises(KernelIndexError, match=r"index 2 is outside an array of 2, in .*removals"):
        kernel().list_removals(p.state, 0, 4, block[:2], np.zeros(4, dtype=np.int32))
    assert block.tolist() == [0, 1, 99, 99]

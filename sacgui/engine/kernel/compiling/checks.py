"""Pointers and calls in LLVM's language, with the checks of the checked build.

A routine follows Numba's convention: it takes where to put its result and a second pointer, and
returns a status. In the checked build the second pointer is a `faults` record, and a status of 1
unwinds the calls. A checked pointer also holds how many elements lie before it and from it on.
"""

from functools import cache
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from sacgui.engine.kernel import faults
from sacgui.engine.kernel.dialect import is_checked

CHECKED = is_checked()
I32, I64 = ir.IntType(32), ir.IntType(64)


def pointer_type(element: Any) -> Any:
    bare = element.as_pointer()
    return ir.LiteralStructType([bare, I64, I64]) if CHECKED else bare


def make_pointer(builder: Any, bare: Any, length: Any, before: Any = I64(0)) -> Any:  # noqa: B008
    return cgutils.make_anonymous_struct(builder, [bare, before, length]) if CHECKED else bare


def bare_pointer(builder: Any, pointer: Any) -> Any:
    return builder.extract_value(pointer, 0) if CHECKED else pointer


def advanced(builder: Any, pointer: Any, count: Any) -> Any:
    if not CHECKED:
        return builder.gep(pointer, [count])
    bare, before, length = (builder.extract_value(pointer, i) for i in range(3))
    moved = builder.gep(bare, [count])
    return make_pointer(builder, moved, builder.sub(length, count), builder.add(before, count))


def element_address(builder: Any, pointer: Any, index: Any, count: Any = None) -> Any:
    """Where one element starts, or `count` of them. They must lie within the pointer's array."""
    if CHECKED:
        before, length = builder.extract_value(pointer, 1), builder.extract_value(pointer, 2)
        first, total = builder.add(before, index), builder.add(before, length)
        if count is None:  # Read as unsigned, a negative index is too large.
            _fault_if(builder, builder.icmp_unsigned(">=", first, total), first, total)
        else:
            last = builder.add(first, builder.sub(count, I64(1)))
            below = builder.icmp_signed("<", first, I64(0))
            outside = builder.or_(below, builder.icmp_signed(">=", last, total))
            _fault_if(builder, outside, builder.select(below, first, last), total)
    return builder.gep(bare_pointer(builder, pointer), [index])


def call(builder: Any, callee: Any, arguments: list[Any]) -> Any:
    result = cgutils.alloca_once(builder, callee.function_type.args[0].pointee)
    record = builder.function.args[1]
    status = builder.call(callee, [result, record if CHECKED else record.type(None), *arguments])
    if CHECKED:
        _leave_if(builder, builder.icmp_signed("!=", status, I32(0)), _exits(builder.function)[1])
    return builder.load(result)


def _fault_if(builder: Any, failed: Any, index: Any, length: Any) -> None:
    fault = _exits(builder.function)[0]
    for phi, detail in zip(fault.instructions, (index, length), strict=False):
        phi.add_incoming(detail, builder.block)
    _leave_if(builder, failed, fault)


def _leave_if(builder: Any, failed: Any, exit_: Any) -> None:
    onward = builder.append_basic_block()
    builder.cbranch(failed, exit_, onward).set_weights([1, 99])
    builder.position_at_end(onward)


@cache
def _exits(function: Any) -> tuple[Any, Any]:
    """Two blocks that all the checks of a routine share.

    The first records an index and a length, and goes on to the second. That adds the routine to
    the record, and returns.
    """
    fault, unwind = function.append_basic_block(), function.append_basic_block()
    builder = ir.IRBuilder(fault)

    def cell(index: Any) -> Any:
        return builder.gep(builder.bitcast(function.args[1], I64.as_pointer()), [index])

    for place, detail in ((faults.INDEX, builder.phi(I64)), (faults.LENGTH, builder.phi(I64))):
        builder.store(detail, cell(I64(place)))
    builder.branch(unwind)
    builder.position_at_end(unwind)
    depth = builder.load(cell(I64(faults.DEPTH)))
    builder.store(builder.add(depth, I64(1)), cell(I64(faults.DEPTH)))
    slot = builder.add(builder.and_(depth, I64(faults.MAX_DEPTH - 1)), I64(faults.CALLS))
    builder.store(I64(faults.number_of(function.name)), cell(slot))
    builder.ret(I32(1))
    return fault, unwind


def tagged(builder: Any, instruction: Any, region: str) -> Any:
    """Tell LLVM that a load or a store cannot touch what those of another region do."""
    add = builder.module.add_metadata
    kind = add([region, add(["sacgui"]), I64(0)])
    instruction.set_metadata("tbaa", add([kind, kind, I64(0)]))
    return instruction


def unchanging(builder: Any, pointer: Any) -> Any:
    """Load what only Python writes, so that LLVM may keep it in a register."""
    loaded = builder.load(pointer)
    loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
    return loaded

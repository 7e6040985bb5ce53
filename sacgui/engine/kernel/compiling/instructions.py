"""The LLVM instructions of each primitive, as a function of a builder and the arguments."""

from collections.abc import Callable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from sacgui.engine.kernel import dialect, layouts
from sacgui.engine.kernel.compiling import checks
from sacgui.engine.kernel.compiling.checks import I32, I64, element_address, tagged
from sacgui.engine.kernel.compiling.representation import V64
from sacgui.engine.kernel.routines import words
from sacgui.engine.kernel.structs import VECTOR
from sacgui.engine.kernel.target import processor

_ZERO = V64([0] * VECTOR)


def _broadcast(builder: Any, word: Any) -> Any:
    single = builder.insert_element(_ZERO, word, I32(0))
    return builder.shuffle_vector(single, _ZERO, ir.VectorType(I32, VECTOR)([0] * VECTOR))


def _vector_at(builder: Any, pointer: Any) -> Any:
    first = element_address(builder, pointer, I64(0), I64(VECTOR))
    return builder.bitcast(first, ir.VectorType(first.type.pointee, VECTOR).as_pointer())


def _load(builder: Any, pointer: Any, element: Any = I64) -> Any:
    loaded = builder.load(_vector_at(builder, pointer), align=element.width // 8)
    return tagged(builder, loaded, str(element))


def _store(builder: Any, pointer: Any, vector: Any) -> None:
    tagged(builder, builder.store(vector, _vector_at(builder, pointer), align=8), str(I64))


def _gather(builder: Any, source: Any, indexes: Any) -> Any:
    vector = _ZERO
    for slot in range(VECTOR):
        index = builder.sext(builder.load(element_address(builder, indexes, I64(slot))), I64)
        word = builder.load(element_address(builder, source, index))
        vector = builder.insert_element(vector, word, I32(slot))
    return vector


def _permute(builder: Any, vector: Any, slots: Any) -> Any:
    if "+avx512f" in processor()[1].split(","):
        name, signature = "llvm.x86.avx512.permvar.di.512", ir.FunctionType(V64, [V64, V64])
        callee = cgutils.get_or_insert_function(builder.module, signature, name)
        return builder.call(callee, [vector, slots])
    slots, result = builder.and_(slots, V64([VECTOR - 1] * VECTOR)), _ZERO
    for slot in map(I32, range(VECTOR)):
        word = builder.extract_element(vector, builder.extract_element(slots, slot))
        result = builder.insert_element(result, word, slot)
    return result


def _funnel_each(builder: Any, high: Any, low: Any, count: Any) -> Any:
    signature = ir.FunctionType(V64, [V64] * 3)
    callee = cgutils.get_or_insert_function(builder.module, signature, "llvm.fshl.v8i64")
    return builder.call(callee, [high, low, _broadcast(builder, count)])


def _nonzero(builder: Any, vector: Any) -> Any:
    slots = builder.bitcast(builder.icmp_signed("!=", vector, _ZERO), ir.IntType(VECTOR))
    return builder.zext(slots, I64)


def _only_slots(builder: Any, vector: Any, slots: Any) -> Any:
    bits = builder.trunc(slots, ir.IntType(VECTOR))
    return builder.select(
        builder.bitcast(bits, ir.VectorType(ir.IntType(1), VECTOR)), vector, _ZERO
    )


def _reduce(builder: Any, operation: str, vector: Any) -> Any:
    name, signature = f"llvm.vector.reduce.{operation}.v8i64", ir.FunctionType(I64, [V64])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), [vector])


def _unless_tagged(builder: Any, vector: Any, tags: Any, tag: Any) -> Any:
    wide = builder.sext(_load(builder, tags, I32), V64)
    return builder.select(builder.icmp_signed("==", wide, _broadcast(builder, tag)), _ZERO, vector)


def _intrinsic(builder: Any, name: str, *operands: Any) -> Any:
    signature = ir.FunctionType(I64, [I64] * len(operands))
    return builder.call(builder.module.declare_intrinsic(name, [I64], signature), operands)


def _part(builder: Any, pointer: Any, start: Any, count: Any) -> Any:
    return checks.make_pointer(builder, element_address(builder, pointer, start, count), count)


def _view(builder: Any, *pointers: Any) -> Any:
    bare = [checks.bare_pointer(builder, pointer) for pointer in pointers]
    return cgutils.make_anonymous_struct(builder, bare)


def _call_propagator(builder: Any, address: Any, *arguments: Any) -> Any:
    leading = [I64.as_pointer(), builder.function.args[1].type]
    signature = ir.FunctionType(I32, [*leading, *(argument.type for argument in arguments)])
    return checks.call(builder, builder.inttoptr(address, signature.as_pointer()), [*arguments])


INSTRUCTIONS: dict[object, Callable[..., Any]] = {
    dialect.at: checks.advanced,
    dialect.part: _part,
    layouts.view: _view,
    layouts.call_propagator: _call_propagator,
    min: lambda b, *all_: reduce(lambda x, y: _intrinsic(b, "llvm.smin", x, y), all_),
    max: lambda b, *all_: reduce(lambda x, y: _intrinsic(b, "llvm.smax", x, y), all_),
    words.popcount: lambda b, word: b.ctpop(word),
    words.lowest: lambda b, word: b.cttz(word, cgutils.false_bit),
    words.highest: lambda b, word: b.sub(I64(63), b.ctlz(word, cgutils.false_bit)),
    words.bits: cgutils.alloca_once_value,
    words.shift_down: lambda b, word, count: b.lshr(word, count),
    words.rotate: lambda b, word, count: _intrinsic(b, "llvm.fshl", word, word, count),
    words.funnel: lambda b, *operands: _intrinsic(b, "llvm.fshr", *operands),
    words.quotient: lambda b, x, y: b.sdiv(x, y),
    words.poll: lambda b, flag: b.load_atomic(element_address(b, flag, I64(0)), "monotonic", 8),
    words.publish: lambda b, cell, word: b.store_atomic(
        word, element_address(b, cell, I64(0)), "release", 8
    ),
    words.observe: lambda b, cell: b.load_atomic(element_address(b, cell, I64(0)), "acquire", 8),
    words.broadcast: _broadcast,
    words.load: _load,
    words.store: _store,
    words.gather: _gather,
    words.word_of: lambda b, vector, index: b.extract_element(vector, index),
    words.permute: _permute,
    words.funnel_each: _funnel_each,
    words.nonzero: _nonzero,
    words.only_slots: _only_slots,
    words.union_of: lambda b, vector: _reduce(b, "or", vector),
    words.total_of: lambda b, vector: _reduce(b, "add", vector),
    words.unless_tagged: _unless_tagged,
    words.without: lambda b, x, y: b.and_(x, b.xor(y, V64([-1] * VECTOR))),
    words.less: lambda b, x, y: b.zext(b.icmp_signed("<", x, y), V64),
    words.equal: lambda b, x, y: b.zext(b.icmp_signed("==", x, y), V64),
    words.choose: lambda b, test, x, y: b.select(b.icmp_signed("!=", test, _ZERO), x, y),
}

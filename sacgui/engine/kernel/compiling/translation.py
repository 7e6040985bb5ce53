"""Has Numba translate one function to LLVM's language, and go no further.

Numba would link, optimise and assemble each function with all that it calls. Here a call is only a
reference to the callee's symbol, typed by its annotations, so functions can be translated in any
order and in any process.
"""

from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from numba.core import (
    base,
    bytecode,
    callconv,
    compiler,
    funcdesc,
    interpreter,
    ir,
    lowering,
    registry,
    targetconfig,
    transforms,
    typed_passes,
    types,
)
from numba.core.cgutils import get_or_insert_function
from numba.core.codegen import JITCodeLibrary
from numba.core.typing.templates import AbstractTemplate
from numba.extending import lower_builtin

from sacgui.engine.kernel import dialect, layouts, units
from sacgui.engine.kernel.compiling import checks
from sacgui.engine.kernel.compiling.instructions import INSTRUCTIONS
from sacgui.engine.kernel.compiling.representation import BitsType, numba_type
from sacgui.engine.kernel.dialect import ROLES, Function, Role, symbol
from sacgui.engine.kernel.routines import words

_TYPING = registry.cpu_target.typing_context
TARGET = registry.cpu_target.target_context.subtarget(enable_nrt=False)
TARGET.error_model = callconv.create_error_model("numpy", TARGET)
_FLAGS = compiler.Flags()
_FLAGS.error_model = "numpy"

# Numba asks itself the same few questions over and over, and they take a third of its time.
_resolve = types.Function.get_call_type
_remembered = cache(lambda function, arguments: _resolve(function, _TYPING, arguments, {}))
types.Function.get_call_type = lambda function, context, arguments, keywords: (
    _resolve(function, context, arguments, keywords)
    if keywords
    else _remembered(function, (*arguments,))
)
base._has_loc = cache(base._has_loc)
TARGET.get_abi_sizeof = cache(TARGET.get_abi_sizeof)

_GENERIC: dict[object, Callable[..., Any]] = {
    dialect.at: lambda p, _: p(p, types.int64),
    dialect.part: lambda p, *_: p(p, types.int64, types.int64),
    layouts.call_propagator: lambda _, s, __, d: types.int64(types.int64, s, types.int64, d),
    words.bits: lambda _: BitsType("Bits", types.int64)(types.int64),
    min: lambda *operands: types.int64(*[types.int64] * len(operands)),
    max: lambda *operands: types.int64(*[types.int64] * len(operands)),
}
"""The signatures that annotations cannot give, from the types of the arguments."""


class Translation(NamedTuple):
    sources: list[str]
    """The function's text, after that of the helpers from Numba that it calls."""
    callees: list[Function]


class _Sources(JITCodeLibrary):  # type: ignore[misc]
    def __init__(self, name: str) -> None:
        super().__init__(TARGET.codegen(), name)
        self.sources: list[str] = []

    def add_ir_module(self, module: Any) -> None:
        self.sources.append(str(module))

    def add_linking_library(self, library: Any) -> None:
        self.sources.insert(0, library.get_llvm_str())


@cache
def signature_of(function: Function) -> Any:
    *arguments, result = map(numba_type, function.__annotations__.values())
    return result(*arguments)


def declared(module: Any, function: Function) -> Any:
    signature = signature_of(function)
    llvm_type = TARGET.call_conv.get_function_type(signature.return_type, signature.args)
    return get_or_insert_function(module, llvm_type, symbol(function))


@cache
def _stand_in(function: Function) -> object:
    """What Numba sees in place of a routine or a primitive."""

    def stand_in() -> None: ...

    class Typing(AbstractTemplate):  # type: ignore[misc]
        key = stand_in

        def generic(self, given: Any, _: Any) -> Any:
            wanted = _GENERIC[function](*given) if function in _GENERIC else signature_of(function)
            return _TYPING.resolve_overload(function, [wanted], given, {})

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = signature.return_type
        if function in INSTRUCTIONS:
            value = INSTRUCTIONS[function](builder, *arguments)
        else:
            passed = context.get_arg_packer(signature.args).as_arguments(builder, arguments)
            value = checks.call(builder, declared(builder.module, function), list(passed))
            value = context.get_returned_value(builder, result, value)
        return context.get_dummy_value() if result == types.none else value

    stand_in.__name__ = stand_in.__qualname__ = function.__name__
    _TYPING.insert_user_function(stand_in, Typing)
    lower_builtin(stand_in, types.VarArg(types.Any))(emit)
    return stand_in


def _replace_globals(body: Any) -> list[Function]:
    """Integers become constants, and callees their stand-ins. Returns the callees."""
    callees = []
    for statement in (s for block in body.blocks.values() for s in block.find_insts(ir.Assign)):
        name = statement.value
        if not isinstance(name, ir.Global):
            continue
        if units.described(name.value) is None:
            raise TypeError(f"the cache could not tell when {name.name} changes")
        if isinstance(name.value, int):
            statement.value = ir.Const(int(name.value), name.loc)
        elif name.value in ROLES or name.value in INSTRUCTIONS:
            callees.append(name.value)
            name.value = _stand_in(name.value)
    return callees


@cache
def translate(function: Function) -> Translation:
    with targetconfig.ConfigStack().enter(_FLAGS):
        try:
            return _translate(function)
        except Exception as error:
            error.add_note(f"while compiling {symbol(function)}")
            raise


def _numba_ir(function: Function) -> Any:
    """As `compiler.run_frontend`, less the variables' lifetimes: the dialect frees nothing."""
    identity = bytecode.FunctionIdentity.from_function(function)
    body = interpreter.Interpreter(identity).interpret(bytecode.ByteCode(identity))
    body.blocks = transforms.canonicalize_cfg(body.blocks)
    return body


def _translate(function: Function) -> Translation:
    body, signature = _numba_ir(function), signature_of(function)
    callees = _replace_globals(body)
    _TYPING.refresh()
    TARGET.refresh()
    typemap, result, calltypes, _ = typed_passes.type_inference_stage(
        _TYPING, TARGET, body, signature.args, signature.return_type
    )
    description = funcdesc.PythonFunctionDescriptor.from_specialized_function(
        body,
        typemap,
        result,
        calltypes,
        mangler=lambda name, *_, **__: name if "NumbaEnv" in name else symbol(function),
        inline=ROLES[function] == Role.INLINE,
        noalias=False,
        abi_tags=(),
    )
    library = _Sources(function.__name__)
    with TARGET.push_code_library(library):
        lowering.Lower(TARGET, library, description, body, metadata={}).lower()
    return Translation(library.sources, callees)

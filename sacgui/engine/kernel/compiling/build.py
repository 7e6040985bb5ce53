"""Compiles units into object files. Several processes run this at once, on one folder."""

import gc
import importlib
import os
from pathlib import Path

import llvmlite.binding as llvm
from llvmlite import ir

from sacgui.engine.kernel import units
from sacgui.engine.kernel.dialect import ROLES, Function, Role, is_checked, symbol
from sacgui.engine.kernel.target import target_machine

_FEW_PASSES = (
    *("sroa", "simplify_cfg", "always_inliner", "global_dead_code_eliminate"),
    *("sroa", "instruction_combine", "simplify_cfg"),
)


def build(folder: Path) -> None:
    """Compile each unit that the folder's list names, and that no other process has taken."""
    os.environ.update(NUMBA_OPT="0", NUMBA_DISABLE_JIT="0", NUMBA_BOUNDSCHECK="0")
    # Colouring messages and collecting garbage would take a fifth of the time.
    os.environ.update(NUMBA_DISABLE_ERROR_MESSAGE_HIGHLIGHTING="1")
    gc.disable()
    for unit in (folder / units.LIST).read_text().split():
        try:
            output = (folder / unit).open("xb")
        except FileExistsError:
            continue
        with output:
            importlib.import_module(unit)
            output.write(_object_code(units.routines_of(unit)))


def _object_code(own: list[Function]) -> bytes:
    from sacgui.engine.kernel.compiling.translation import translate

    needed = list(own)
    for function in needed:
        inlined = (f for f in translate(function).callees if ROLES.get(f) == Role.INLINE)
        needed += [f for f in dict.fromkeys(inlined) if f not in needed]
    entries = [function for function in own if ROLES[function] == Role.ENTRY]
    sources = [source for function in needed for source in translate(function).sources]
    linked = llvm.parse_assembly("")
    # LLVM drops a shared helper that nothing linked so far calls, so callers go first.
    for source in reversed(dict.fromkeys([*sources, *map(_c_wrapper, entries)])):
        linked.link_in(llvm.parse_assembly(source))
    public = units.public_symbols(own)
    for value in [*linked.functions, *linked.global_variables]:
        if not value.is_declaration and value.name not in public:
            value.linkage = "internal"

    machine = target_machine()
    linked.triple, linked.data_layout = machine.triple, str(machine.target_data)
    _optimise(linked, machine)
    known = {symbol(function) for function in ROLES if function.__name__[0] != "_"}
    outside = [
        f.name
        for f in linked.functions
        if f.is_declaration and f.name not in known and not f.name.startswith("llvm.")
    ]
    if outside:
        raise RuntimeError(f"the kernel must stand alone, but it calls {outside}")
    code: bytes = machine.emit_object(linked)
    return code


def _optimise(module: llvm.ModuleRef, machine: llvm.TargetMachine) -> None:
    """The checked build gets only a few passes: the rest would take longer than they save tests."""
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_unrolling = tuning.loop_interleaving = False  # Most loops are short.
    builder = llvm.create_pass_builder(machine, tuning)
    if is_checked():
        passes = llvm.create_new_module_pass_manager()
        for name in _FEW_PASSES:
            getattr(passes, f"add_{name}_pass")()
    else:
        passes = builder.getModulePassManager()
    passes.run(module, builder)


def _c_wrapper(function: Function) -> str:
    """Calls an entry by C's convention.

    In the checked build it first takes a `faults` record, and an array is its address and length.
    """
    from sacgui.engine.kernel.compiling.checks import CHECKED, I64, make_pointer
    from sacgui.engine.kernel.compiling.translation import TARGET, declared

    module = TARGET.create_module(function.__name__)
    callee = declared(module, function)
    result_type, record_type, *wanted = callee.function_type.args
    fat = [isinstance(kind, ir.LiteralStructType) for kind in wanted]
    given = [I64.as_pointer() if f else kind for f, kind in zip(fat, wanted, strict=True)]
    signature = ir.FunctionType(I64, [record_type] * CHECKED + given)
    wrapper = ir.Function(module, signature, units.c_symbol(function))
    builder = ir.IRBuilder(wrapper.append_basic_block())
    arguments = list(wrapper.args[CHECKED:])
    for i in (i for i, is_fat in enumerate(fat) if is_fat):
        start, length = (builder.load(builder.gep(arguments[i], [I64(k)])) for k in range(2))
        arguments[i] = make_pointer(builder, builder.inttoptr(start, wanted[i].elements[0]), length)
    result = builder.alloca(result_type.pointee)
    record = wrapper.args[0] if CHECKED else record_type(None)
    builder.call(callee, [result, record, *arguments]).attributes.add("noinline")
    builder.ret(builder.load(result) if result_type.pointee == I64 else I64(0))
    return str(module)

"""The processor that the kernel is compiled for. LLVM is imported only where it is needed."""

import contextlib
import os
import sys
from itertools import takewhile
from pathlib import Path
from typing import TYPE_CHECKING

from sacgui.engine.kernel.dialect import is_checked

if TYPE_CHECKING:
    from llvmlite.binding import TargetMachine

_X86_FACTS = ("vendor_id", "cpu family", "model\t", "stepping", "flags")


def identity() -> object:
    """Something that differs wherever `target_machine` does."""
    if sys.platform == "linux":
        with contextlib.suppress(OSError), Path("/proc/cpuinfo").open(errors="replace") as lines:
            facts = [line for line in takewhile(str.strip, lines) if line.startswith(_X86_FACTS)]
            if len(facts) == len(_X86_FACTS):
                return sys.maxsize, facts, _chosen()
    import llvmlite.binding as llvm

    return llvm.get_process_triple(), processor()


def _chosen() -> tuple[str, str]:
    return os.environ.get("NUMBA_CPU_NAME", ""), os.environ.get("NUMBA_CPU_FEATURES", "")


def processor() -> tuple[str, str]:
    """LLVM's name for it and its features: the host's, unless Numba's variables say otherwise."""
    import llvmlite.binding as llvm

    name, features = _chosen()
    if name:
        return name, features
    try:
        return llvm.get_host_cpu_name(), features or llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot list the features on every system.
        return llvm.get_host_cpu_name(), ""


def target_machine() -> "TargetMachine":
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    level = 1 if is_checked() else 3
    return target.create_target_machine(name, features, level, codemodel="jitdefault", jit=True)

"""The processor that kernels are compiled for, and loading their machine code, by llvmlite."""

import contextlib
import ctypes
import os
import platform
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm

_RESULTS: dict[type, Any] = {
    int: ctypes.c_int64,
    float: ctypes.c_double,
    bool: ctypes.c_bool,
    type(None): ctypes.c_void_p,
}
_ENTRY = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_char_p, ctypes.c_void_p)
"""It takes the arguments' words and a place for the result, and says whether it failed."""

_loading = threading.Lock()
_loaded: dict[str, int] = {}


@cache
def processor() -> tuple[str, str]:
    """Its name and its features. As for numba, `NUMBA_CPU_NAME=generic` asks for portable code."""
    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None and name != "generic":
        with contextlib.suppress(RuntimeError):  # LLVM cannot tell on every system.
            features = llvm.get_host_cpu_features().flatten()
    return name or llvm.get_host_cpu_name(), features or ""


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = processor()
    relocation = {"x86": "static", "ppc": "pic"}.get(platform.machine()[:3], "default")
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(
        name, features, opt=3, reloc=relocation, codemodel="jitdefault", jit=True
    )


def load(code: bytes, symbol: str, result: type) -> Callable[[bytes], Any]:
    """A function of the packed arguments. ctypes lets go of the GIL while it runs."""
    with _loading:
        if symbol not in _loaded:
            engine = _engine()
            engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            engine.finalize_object()
            _loaded[symbol] = engine.get_function_address(symbol)
    entry, make_result = _ENTRY(_loaded[symbol]), _RESULTS[result]

    def run(words: bytes) -> Any:
        outcome = make_result()
        if entry(words, ctypes.byref(outcome)):
            raise RuntimeError(f"an index out of bounds, or another fault, in {symbol}")
        return outcome.value

    return run


@cache
def _engine() -> Any:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    # Never freed: a thread may still be inside a kernel as Python shuts down.
    engine._owned = True
    return engine

"""The processor that kernels are compiled for, and loading their machine code, by llvmlite."""

import contextlib
import ctypes
import os
import platform
import struct
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

import llvmlite.binding as llvm

from gentsp_tui.kernels.compiler.errors import CompilerError

_RESULTS: dict[type, Any] = {
    int: ctypes.c_int64,
    float: ctypes.c_double,
    bool: ctypes.c_bool,
    type(None): ctypes.c_void_p,
}
_ENTRY = ctypes.CFUNCTYPE(ctypes.c_bool, ctypes.c_char_p, ctypes.c_void_p)
"""An entry takes the arguments' words and a place for the result, and says whether it failed."""
_ELF_SYMBOL = struct.Struct("=IBBHQQ")
"""A symbol has the offset of its name, and its kind, visibility, section, value and size."""
_WEAK = 2

_loading = threading.Lock()
_loaded: dict[str, int] = {}


def system() -> tuple[str, str, str]:
    """Name the operating system and the architecture, which a processor's name need not tell."""
    return sys.platform, platform.machine(), llvm.get_process_triple()


@cache
def processor() -> tuple[str, str]:
    """Give the processor's name and features. `NUMBA_CPU_NAME=generic` asks for portable code."""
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
    """Load code as a function of the packed arguments. ctypes releases the GIL while it runs."""
    with _loading:
        if symbol not in _loaded:
            engine = _engine()
            if missing := [name for name in _imports(code) if not _is_at_hand(name)]:
                raise CompilerError(  # LLVM would end the process, or leave a jump to nowhere.
                    f"cannot load {symbol.rpartition('_')[0]}: it calls {', '.join(missing)}, "
                    "which this Python lacks"
                )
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


def _imports(code: bytes) -> list[str]:
    """List the symbols that an object file needs from the process, if it is 64-bit ELF."""
    if not code.startswith(b"\x7fELF\x02"):
        return []
    file = llvm.ObjectFileRef.from_data(code)
    tables = {s.name(): s.data() for s in file.sections() if s.name() in (b".symtab", b".strtab")}
    names = tables[b".strtab"]
    return [
        names[place : names.index(b"\0", place)].decode()
        for place, kind, _, section, *_ in _ELF_SYMBOL.iter_unpack(tables[b".symtab"])
        if place and not section and kind >> 4 != _WEAK
    ]


def _is_at_hand(name: str) -> bool:
    linkers_own = name in ("_GLOBAL_OFFSET_TABLE_", ".TOC.")
    return linkers_own or bool(llvm.address_of_symbol(name)) or hasattr(ctypes.CDLL(None), name)


@cache
def _engine() -> Any:
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    # The engine is never freed, since a thread may still be in a kernel as Python shuts down.
    engine._owned = True
    return engine

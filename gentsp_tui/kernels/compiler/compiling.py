"""From a kernel to machine code, behind an entry that takes the words of `arguments`."""

from collections.abc import Sequence
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba.core import types
from numba.core.compiler_lock import global_compiler_lock

from gentsp_tui.kernels.compiler.arguments import Kind, word_count
from gentsp_tui.kernels.compiler.arrays import WORD
from gentsp_tui.kernels.compiler.jit import Kernel
from gentsp_tui.kernels.compiler.machine_code import target_machine
from gentsp_tui.kernels.compiler.pipeline import dispatcher
from gentsp_tui.kernels.compiler.records import numba_type, read, readable

# A loop that writes three rows and reads four is vectorised only if it may check them for overlap.
llvm.set_option("", "--runtime-memory-check-threshold=32")


def compile_kernel(kernel: Kernel) -> bytes:
    """Compile a kernel, and return its object file."""
    signature, function, symbol = kernel.signature, dispatcher(kernel.function), kernel.build.symbol
    typed = numba_type(signature.result)(*map(numba_type, signature.arguments))
    with global_compiler_lock:
        function.compile(typed)
        compiled, context = function.overloads[typed.args], function.targetctx
        library = context.codegen().create_library(symbol)
        with context.push_code_library(library):
            library.add_ir_module(_entry(context, compiled, signature.arguments, symbol))
        library.add_linking_library(compiled.library)
        module = library.linked()
    for each in (*module.functions, *module.global_variables):
        if not each.is_declaration and each.name != symbol:
            each.linkage = "internal"
    machine, tuning = target_machine(), llvm.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_unrolling = kernel.unrolled
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    return bytes(machine.emit_object(module))


def _entry(context: Any, compiled: Any, kinds: Sequence[Kind], symbol: str) -> Any:
    module, signature = context.create_module(symbol), compiled.signature
    result = context.get_value_type(signature.return_type)
    prototype = ir.FunctionType(ir.IntType(8), [WORD.as_pointer(), result.as_pointer()])
    entry = ir.Function(module, prototype, symbol)
    builder, (packed, outcome) = ir.IRBuilder(entry.append_basic_block()), entry.args
    readable(packed, kinds)
    arguments = [
        read(context, builder, kind, packed, word_count(kinds[:place]))
        for place, kind in enumerate(kinds)
    ]
    status, value = context.call_internal_no_propagate(
        builder, compiled.fndesc, signature, arguments
    )
    if signature.return_type != types.none:
        builder.store(value, outcome)
    builder.ret(builder.zext(status.is_error, prototype.return_type))
    return module

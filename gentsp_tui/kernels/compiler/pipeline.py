"""Two changes to numba's compiler, for the kernels alone. They tie us to a range of its versions.

Indexes do not wrap around, for testing each for a minus sign takes an eighth of the running time.
`NUMBA_BOUNDSCHECK=1` finds a computed index that is negative.

A helper gets no machine code of its own. numba would optimise and assemble it once for itself and
again inside each of its callers, which takes nearly half of a first compilation.
"""

from typing import Any

from numba.core import compiler, ir, types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.typed_passes import NopythonRewrites
from numba.core.types.containers import BaseTuple


@register_pass(mutates_CFG=False, analysis_only=False)
class _UnsignIndexes(FunctionPass):  # type: ignore[misc]
    _name = "gentsp_unsign_indexes"

    def __init__(self) -> None:
        super().__init__()

    def run_pass(self, state: Any) -> bool:
        for node, signature in list(state.calltypes.items()):
            indexes = isinstance(node, ir.SetItem) or getattr(node, "op", None) == "getitem"
            if indexes and signature and isinstance(signature.args[0], types.Array):
                array, index, *value = signature.args
                del state.calltypes[node]
                state.calltypes[node] = signature.replace(args=(array, _unsigned(index), *value))
        return True


def _unsigned(index: Any) -> Any:
    if isinstance(index, BaseTuple):
        return BaseTuple.from_types([_unsigned(each) for each in index])
    return types.uintp if isinstance(index, types.Integer) else index


class _Unassembled(JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into a kernel. It stands in for its code generator too."""

    @property
    def codegen(self) -> Any:
        return self

    def set_env(self, *_: Any) -> None:
        pass

    def get_pointer_to_function(self, _: str) -> int:
        return 0

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class KernelPipeline(compiler.CompilerBase):  # type: ignore[misc]
    def define_pipelines(self) -> list[Any]:
        passes = compiler.DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(_UnsignIndexes, NopythonRewrites)
        passes.finalize()
        return [passes]


class HelperPipeline(KernelPipeline):
    def define_pipelines(self) -> list[Any]:
        state = self.state
        state.library = _Unassembled(state.targetctx.codegen(), state.func_id.func_qualname)
        return super().define_pipelines()

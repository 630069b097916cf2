"""numba as the kernels use it: from Python to LLVM's language, and no further.

This reaches into numba, and ties us to a range of its versions. It also changes numba for the whole
process, so only a process that does nothing else may import it.

No function is optimised or assembled by itself. numba would do that once for each, and again inside
each of its callers.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core import compiler, typed_passes, types, untyped_passes
from numba.core.codegen import JITCodeLibrary, JITCPUCodegen
from numba.core.compiler_machinery import PassManager
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.types.functions import BaseFunction
from numba.core.types.misc import unliteral
from numba.extending import intrinsic

from gentsp_tui.kernels.compiler.jit import HELPERS, VARIANTS, fetch_and_add

_POLICY = {
    "nopython": True,
    "error_model": "numpy",
    "fastmath": False,
    "forceinline": False,
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}


def load_numba() -> None:
    """Do the setting up that numba's first compilation would begin with."""
    cpu_target.target_context.refresh()


@cache
def dispatcher(function: Callable[..., Any]) -> Any:
    """Make a function's dispatcher, and put dispatchers in place of the helpers that it calls."""
    names = function.__globals__
    for name in function.__code__.co_names:
        if names.get(name) is fetch_and_add:
            names[name] = _fetch_and_add
        elif callable(names.get(name)) and names[name] in HELPERS:
            names[name] = dispatcher(names[name])
    options = _POLICY | HELPERS.get(function, {})
    return _Dispatcher(function, targetoptions=options, pipeline_class=_Pipeline)


class _Dispatcher(CPUDispatcher):  # type: ignore[misc]
    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Widen constants and small integers, each of which would compile its own variant."""
        if variant := self._variant(arguments):
            return variant.get_call_template(arguments, keywords)
        plain = [unliteral(argument) for argument in arguments]
        widened = [types.int64 if isinstance(kind, types.Integer) else kind for kind in plain]
        return super().get_call_template(tuple(widened), keywords)

    def get_overload(self, arguments: Any) -> Any:
        if variant := self._variant(arguments):
            return variant.get_overload(arguments)
        return super().get_overload(arguments)

    def _variant(self, arguments: Any) -> Any:
        record: Any = getattr(arguments[0], "record", None) if arguments else None
        variant = VARIANTS.get((self.py_func, record))
        return variant and dispatcher(variant)


@intrinsic  # type: ignore[untyped-decorator]
def _fetch_and_add(_: Any, counter: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.atomic_rmw(
            "add", array.data, context.get_constant(types.int64, 1), "acq_rel"
        )

    return types.int64(counter), generate


class _Pipeline(compiler.CompilerBase):  # type: ignore[misc]
    """numba's pipeline, without its passes for closures, `with`, literals and array expressions."""

    def define_pipelines(self) -> list[Any]:
        passes = PassManager("kernel")
        for each in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.GenericRewrites,
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            typed_passes.PreLowerStripPhis,
            typed_passes.IRLegalization,
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(each)
        passes.finalize()
        return [passes]


class Unassembled(JITCodeLibrary):  # type: ignore[misc]
    """A function in LLVM's language. It stands in for its code generator too."""

    @property
    def codegen(self) -> Any:
        return self

    def set_env(self, *_: Any) -> None:
        pass

    def get_pointer_to_function(self, _: str) -> int:
        return 0

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    def linked(self) -> Any:
        """Link this function and all that it calls into one module."""
        libraries, module = [self], self._final_module.clone()
        for library in libraries:
            for callee in library._linking_libraries:
                if callee not in libraries:
                    libraries.append(callee)
                    module.link_in(callee._final_module, preserve=True)
        return module


def _remembered(resolve: Callable[..., Any]) -> Callable[..., Any]:
    """Cache how calls are typed, or numba would try every template of `+` again for each `+`."""
    known: dict[object, Any] = {}

    def get_call_type(function: Any, context: Any, arguments: Any, keywords: Any) -> Any:
        key = function, tuple(arguments), tuple(dict(keywords).items())
        if key not in known:
            known[key] = resolve(function, context, arguments, keywords)
        return known[key]

    return get_call_type


BaseFunction.get_call_type = _remembered(BaseFunction.get_call_type)  # type: ignore[method-assign]
JITCPUCodegen._library_class = Unassembled

"""The one compilation policy of every kernel.

Kernels are free functions over arrays that their caller allocated. They run without the GIL and
without numba's reference counting, which is slow in hot loops: so they can slice an array, but
cannot make one, return one, or assign one slice to another. Each has one compiled variant.
They do without negative indexes, and without `:=`, which numba fails to type under Python 3.11.

`@kernel` marks a function that Python calls, `@helper` one that only kernels call, and `@inline`
a helper so small or so hot that it should be copied into its callers.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba.core import config, types
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher
from numba.core.types.misc import unliteral

from gentsp_tui.kernels.compiler.cache import enable_cache
from gentsp_tui.kernels.compiler.pipeline import HelperPipeline, KernelPipeline

Function = TypeVar("Function", bound=Callable[..., Any])

_POLICY = {
    "nopython": True,
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
}
_VECTOR_MATH = {"reassoc", "contract", "nsz", "arcp", "nnan", "ninf"}


class _Kernel(CPUDispatcher):  # type: ignore[misc]
    def compile(self, signature: Any) -> Any:
        """Even under `NUMBA_DISABLE_JIT`, for kernels rely on arithmetic that wraps at 64 bits."""
        with global_compiler_lock:
            disabled, config.DISABLE_JIT = config.DISABLE_JIT, False
            try:
                return super().compile(signature)
            finally:
                config.DISABLE_JIT = disabled


class _Helper(CPUDispatcher):  # type: ignore[misc]
    """Compiled without the costly glue for Python, which therefore runs it as plain Python."""

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)

    def get_call_template(self, arguments: Any, keywords: Any) -> Any:
        """Widen constants and small integers, each of which would compile its own variant."""
        plain = [unliteral(argument) for argument in arguments]
        widened = [types.int64 if isinstance(kind, types.Integer) else kind for kind in plain]
        return super().get_call_template(tuple(widened), keywords)


def _helper(function: Function, **options: Any) -> Function:
    options = {**_POLICY, "no_cpython_wrapper": True, "fastmath": False, **options}
    return cast(Function, _Helper(function, targetoptions=options, pipeline_class=HelperPipeline))


def kernel(function: Function) -> Function:
    options = {**_POLICY, "boundscheck": None}
    dispatcher = _Kernel(function, targetoptions=options, pipeline_class=KernelPipeline)
    enable_cache(dispatcher)
    return cast(Function, dispatcher)


def helper(function: Function) -> Function:
    return _helper(function, forceinline=False)


def inline(function: Function) -> Function:
    return _helper(function, forceinline=True)


def vectorised(function: Function) -> Function:
    """A helper whose float sums may be reordered, to use vector instructions."""
    return _helper(function, forceinline=False, fastmath=_VECTOR_MATH)


@inline
def widened(number: int) -> int:
    """As 64 bits. In numba, `int` leaves a smaller integer as small as it is."""
    return number

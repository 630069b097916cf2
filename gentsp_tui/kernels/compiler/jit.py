"""The decorators of every kernel, and the policy that they stand for.

Kernels are free functions over contiguous arrays that their caller allocated. They run without the
GIL and without numba's reference counting, which is slow in hot loops: so they can slice an array,
but cannot make one, return one, or assign one slice to another. They do without negative indexes,
and without `:=`, which numba fails to type under Python 3.11. They read a named tuple that they are
given by the names of its fields, and cannot unpack it.

`@kernel` marks a function that Python calls. It has one compiled variant, which its annotations
give. `@helper` marks one that kernels call, and `@inline` a helper so small or so hot that it
should be copied into its callers. Called from Python, a helper is plain Python.

numba takes longer to import than all else that a run needs, so only the processes that compile
import it. This one loads their machine code.
"""

from collections.abc import Callable
from functools import cached_property
from pathlib import Path
from typing import Any, ParamSpec, TypeVar, cast

from gentsp_tui.kernels.compiler.arguments import Signature
from gentsp_tui.kernels.compiler.cache import Build, source_key
from gentsp_tui.kernels.compiler.pool import compile_now
from gentsp_tui.kernels.compiler.progress import off_the_clock

Function = TypeVar("Function", bound=Callable[..., Any])
Arguments = ParamSpec("Arguments")
Outcome = TypeVar("Outcome")

HELPERS: dict[Callable[..., Any], dict[str, Any]] = {}
"""Every helper, with its options for numba."""

VARIANTS: dict[tuple[Callable[..., Any], type], Callable[..., Any]] = {}
"""For a helper and the class of its first argument, the helper that is called in its place."""

_VECTOR_MATH = {"reassoc", "contract", "nsz", "arcp", "nnan", "ninf"}


class Kernel:
    """A function that is loaded at its first call, and compiled then if the cache lacks it."""

    def __init__(self, function: Callable[..., Any], unrolled: bool = False) -> None:
        self.function, self.unrolled = function, unrolled
        # The source is digested now, since an upgrade may replace it before the first call.
        self._source_key = source_key(Path(function.__code__.co_filename))
        self._run: Callable[[bytes], Any] | None = None

    def __call__(self, *arguments: object) -> Any:
        return self.run(self.signature.pack(*arguments))

    @cached_property
    def signature(self) -> Signature:
        return Signature(self.function)

    @cached_property
    def build(self) -> Build:
        return Build(self.function, self.signature, self._source_key)

    @property
    def run(self) -> Callable[[bytes], Any]:
        return self._run or self._load()

    def _load(self) -> Callable[[bytes], Any]:
        with off_the_clock():
            from gentsp_tui.kernels.compiler.machine_code import load

            code = self.build.read() or compile_now(self.build)
            self._run = load(code, self.build.symbol, self.signature.result)
            return self._run


def kernel(function: Function) -> Function:
    return cast(Function, Kernel(function))


def prepared(
    function: Callable[Arguments, Outcome], *arguments: Arguments.args, **_: Arguments.kwargs
) -> Callable[[], Outcome]:
    """Check and pack a kernel's arguments once, for a call that is repeated on the same arrays."""
    kernel = cast(Kernel, function)
    run, words = kernel.run, kernel.signature.pack(*arguments)
    return lambda kept_alive=arguments: run(words)  # type: ignore[misc]


def unrolled_kernel(function: Function) -> Function:
    """Mark a kernel to be unrolled, which slows its compilation and changes `vectorised` sums."""
    return cast(Function, Kernel(function, unrolled=True))


def helper(function: Function) -> Function:
    HELPERS[function] = {}
    return function


def inline(function: Function) -> Function:
    HELPERS[function] = {"forceinline": True}
    return function


def instead_of(usual: Function, record: type) -> Callable[[Function], Function]:
    """Have kernels call a helper in place of `usual`, where its first argument is of this class.

    The choice is made when a kernel is compiled, so neither kind of kernel pays for the other.
    """

    def register(function: Function) -> Function:
        VARIANTS[getattr(usual, "py_func", usual), record] = function
        return helper(function)

    return register


def vectorised(function: Function) -> Function:
    """Mark a helper whose float sums may be reordered, to use vector instructions."""
    HELPERS[function] = {"fastmath": _VECTOR_MATH}
    return function


@inline
def widened(number: int) -> int:
    """Widen an integer to 64 bits. In numba, `int` leaves a smaller integer as small as it is."""
    return number


def fetch_and_add(counter: Any) -> int:
    """Add 1 to `counter[0]`, and return what it held. In a kernel, that is atomic."""
    counter[0] += 1
    return int(counter[0] - 1)

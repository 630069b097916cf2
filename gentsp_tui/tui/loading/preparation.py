"""What the app gets ready on a thread once it shows, so that no key has to wait for it later."""

from importlib import import_module

from gentsp_tui.solvers.registry import DEFAULT_SOLVER, SOLVERS, solver_named

_LIKELIEST_FIRST = "elastic", "genetic", DEFAULT_SOLVER


def compile_solvers() -> None:
    """Hand the missing kernels to the compiler's processes, without waiting for them."""
    from gentsp_tui.kernels.compiler.pool import compile_ahead
    from gentsp_tui.solvers.compile_order import expected_builds

    compile_ahead(expected_builds(_LIKELIEST_FIRST))


def import_the_rest() -> None:
    for name in SOLVERS:
        solver_named(name)
    for module in (
        "loading.opening",
        "editing.editor",
        "editing.hand_tour",
        "dialogs.exports.picture",
    ):
        import_module(f"gentsp_tui.tui.{module}")
    import_module("plotext")

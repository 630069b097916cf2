"""The `gentsp` command: a subcommand, or else the app."""

import contextlib
import gc
import io
import os
import sys
import threading
from collections.abc import Iterator
from difflib import get_close_matches
from typing import Any, NoReturn

import click
from click.shell_completion import CompletionItem

from gentsp_tui.cli import collector, completion
from gentsp_tui.cli.commands.analyse import analyse
from gentsp_tui.cli.commands.app import app
from gentsp_tui.cli.commands.batch import batch
from gentsp_tui.cli.commands.experiment import experiment
from gentsp_tui.cli.commands.generate import generate
from gentsp_tui.cli.commands.inspect import inspect
from gentsp_tui.cli.commands.length import length
from gentsp_tui.cli.commands.lesson import lesson
from gentsp_tui.cli.commands.reproduce import reproduce
from gentsp_tui.cli.commands.resume import replay, resume
from gentsp_tui.cli.commands.runs import runs
from gentsp_tui.cli.commands.solve import solve
from gentsp_tui.cli.commands.tune import tune
from gentsp_tui.cli.messages import Status, complain, drop_standard_output
from gentsp_tui.model.errors import InputError
from gentsp_tui.model.validation.resources import check_system

_OWN_FLAGS = ("-h", "--help", "--version")


@contextlib.contextmanager
def _forgiving_a_closed_pipe() -> Iterator[None]:
    """Forgive a closed pipe under the help. Click would exit with 1, as if a solver had failed."""
    try:
        yield
    except BrokenPipeError:
        drop_standard_output()
        raise click.exceptions.Exit(Status.DONE) from None


class _AppByDefault(click.Group):
    def parse_args(self, context: click.Context, arguments: list[str]) -> list[str]:
        first = arguments[0] if arguments else ""
        if not context.resilient_parsing and first not in (*self.commands, *_OWN_FLAGS):
            close = get_close_matches(first, self.commands, n=1, cutoff=0.7)
            if close and not os.path.lexists(first):
                raise InputError(
                    f"no command or file is called {first!r}: did you mean {close[0]}?"
                )
            arguments = ["app", *arguments]
        with _forgiving_a_closed_pipe():
            return super().parse_args(context, arguments)

    def invoke(self, ctx: click.Context) -> Any:
        with _forgiving_a_closed_pipe():
            return super().invoke(ctx)

    def shell_complete(self, ctx: click.Context, incomplete: str) -> list[CompletionItem]:
        return super().shell_complete(ctx, incomplete) or completion.problems(ctx, None, incomplete)


@click.group(
    cls=_AppByDefault,
    commands=[
        app,
        lesson,
        solve,
        batch,
        inspect,
        length,
        generate,
        runs,
        resume,
        replay,
        reproduce,
        experiment,
        analyse,
        tune,
    ],
    subcommand_metavar="[PROBLEM] | COMMAND [ARGS]...",
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(package_name="gentsp-tui", prog_name="gentsp")
def gentsp() -> None:
    """A travelling-salesman workbench. Without a command, it opens the app on PROBLEM.

    PROBLEM is a file, or one of tsp22, tsp51, tsp76, tsp100 and tsp442.

    Exit status: 0 done, 1 the solver failed, 2 bad input, 130 interrupted.
    """


def run(arguments: list[str] | None = None) -> int:
    """Run a command line and return its exit status."""
    try:
        check_system()
        status: Any = gentsp.main(arguments, prog_name="gentsp", standalone_mode=False)
    except InputError as error:
        complain(error)
        return Status.BAD_INPUT
    except click.ClickException as error:
        complain(error.format_message())
        return Status.BAD_INPUT
    except OSError as error:  # Files are answered where they are opened, so this is the output.
        drop_standard_output()
        complain(error if error.filename else error.strerror or error)
        return Status.BAD_INPUT
    except MemoryError:
        complain("out of memory")
        return Status.FAILED
    except (click.Abort, KeyboardInterrupt):
        return Status.INTERRUPTED
    return int(status or 0)


def main() -> NoReturn:
    # Nothing here multiplies large matrices, and idle BLAS threads spin on the solver's cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # Pydantic would search every package.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # A locale may lack the tables' rules.
    collector.postpone()
    status = run()
    gc.freeze()  # The collector need not look through everything as Python exits.
    if any(thread.name == "gentsp-run" for thread in threading.enumerate()):
        # A run waits for the compiler, and might enter a kernel as Python frees its arrays.
        with contextlib.suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    sys.exit(status)

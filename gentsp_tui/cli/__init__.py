"""The command line. Each command imports what it needs when it runs, so `--help` is instant."""

from gentsp_tui.cli.main import main

__all__ = ["main"]

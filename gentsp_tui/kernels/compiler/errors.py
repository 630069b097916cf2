"""The error for a kernel that cannot be compiled or loaded."""


class CompilerError(Exception):
    """A kernel cannot be compiled or loaded. The message is one line that says why."""

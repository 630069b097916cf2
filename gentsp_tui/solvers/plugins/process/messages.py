"""What passes between a client and its child, beside calls and their answers."""

from typing import NamedTuple


class Ends(NamedTuple):
    """The file descriptors that join a client to one supervisor and its child."""

    supervisor: int
    """The supervisor writes the child's exit status here, and ends it once the client hangs up."""
    calls: int
    stdout: int
    stderr: int
    stack: int
    """The child's stack is written here if it crashes, exits, or is ended."""


class Surroundings(NamedTuple):
    """The child takes these from its client, whose own may have changed since the server began."""

    folder: str
    environment: dict[str, str]
    module_folders: list[str]
    memory: int
    """It may allocate so many bytes."""


class ByReference:
    """An argument of this class stays in the client, and the child asks for its attributes."""


class Reference(NamedTuple):
    number: int


class AttributeRequest(NamedTuple):
    number: int
    attribute: str


class Reply(NamedTuple):
    value: object
    error: Exception | None = None
    held: frozenset[int] = frozenset()
    """The child still has these references, and the client can forget the others."""

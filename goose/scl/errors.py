"""What can be wrong with an SCL file."""

from collections.abc import Iterable

from goose.errors import GooseError


class SclError(GooseError):
    """The file cannot be read at all."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause, line)
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        return self.cause


class UnresolvedError(GooseError):
    """A reference leads nowhere. `known` has the names that could stand in place of `name`."""

    def __init__(self, cause: str, name: str = "", known: Iterable[str] = ()) -> None:
        super().__init__(cause)
        self.name = name
        self.known = known


class TypeLimitError(GooseError):
    """A type holds itself, or is larger than any real one."""

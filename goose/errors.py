"""Errors that tell a peer's fault from the caller's."""


class GooseError(ValueError):
    """Base of every error that this package raises."""


class DecodeError(GooseError):
    """The peer's bytes are not valid GOOSE. `offset` counts from the first byte given."""

    def __init__(self, cause: str, offset: int) -> None:
        super().__init__(cause, offset)
        self.cause = cause
        self.offset = offset

    def __str__(self) -> str:
        return f"{self.cause} at offset {self.offset}"


class InvalidValueError(GooseError):
    """A value does not fit its type or its field."""

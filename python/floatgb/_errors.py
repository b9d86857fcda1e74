"""The exceptions. Each keeps its arguments in `args`, so it can cross between processes."""


class Error(Exception):
    """Why a call gave no answer. The message says what to try."""

    def __str__(self) -> str:
        return str(self.args[0]) if self.args else ""


class InputError(Error, ValueError):
    """The equations or an argument make no sense."""


class ParseError(InputError):
    """The text is not a system. The message has a caret under `line` and `column`, both from 1."""

    def __init__(self, message: str, line: int, column: int) -> None:
        super().__init__(message, line, column)
        self.line = line
        self.column = column


class InfinitelyManyError(Error):
    """The solutions hold a set of positive `dimension`, and the call needs finitely many."""

    def __init__(self, dimension: int) -> None:
        super().__init__(dimension)
        self.dimension = dimension

    def __str__(self) -> str:
        return (
            f"the system has infinitely many solutions (dimension {self.dimension}); "
            "add equations, or try `solve(..., isolated=True)` or `components`"
        )


class LimitError(Error):
    """The input or the computation passed the `limit` of that name, whose value is `allowed`."""

    def __init__(self, message: str, limit: str, allowed: int) -> None:
        super().__init__(message, limit, allowed)
        self.limit = limit
        self.allowed = allowed


class PrecisionError(Error):
    """The working precision did not suffice."""


class TimedOutError(Error, TimeoutError):
    """The `timeout` ran out."""


class Cancelled(Error):
    """A native call was stopped. Users see what stopped it instead."""


class DoubtfulWarning(UserWarning):
    """Doubles left an instance of a family in doubt: its roots may be inaccurate or missing."""

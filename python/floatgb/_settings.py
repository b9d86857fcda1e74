"""The options that every call takes."""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from typing import Literal, NamedTuple, Self, TypeAlias, TypedDict

from . import _native
from ._errors import InputError


class Progress(NamedTuple):
    """How far a call has come. A phase may recur, and its total may grow."""

    phase: str
    done: int
    total: int


Tolerance: TypeAlias = Literal["auto"] | float | tuple[float, float]
Observer: TypeAlias = bool | Callable[[Progress], object]


class Options(TypedDict, total=False):
    """The keywords of every call. A result keeps them for its own methods."""

    digits: int
    """Correct significant digits. The default is 16."""
    tolerance: Tolerance | None
    """Declares the input inexact: "auto" reads the noise off its digits, a float is relative."""
    threads: int
    """The default, 0, is one for each core. Answers do not depend on it."""
    timeout: float | None
    """Seconds for each step: reading, computing, or a later question to the result."""
    limits: Mapping[str, int]
    """Other values for limits, as in `{"roots": 10**5}`."""
    progress: Observer
    """True for a line on standard error, or a function that is given each `Progress`."""


def whole(value: int, name: str, bits: int = 32) -> int:
    """`value`, if it fits an unsigned integer."""
    if not 0 <= operator.index(value) < 1 << bits:
        raise InputError(f"`{name}` is {value}; give a whole number from 0 to below 2^{bits}")
    return operator.index(value)


@dataclass(frozen=True)
class Settings:
    """`Options` with their defaults."""

    digits: int = 16
    tolerance: Tolerance | None = None
    threads: int = 0
    timeout: float | None = None
    limits: Mapping[str, int] = field(default_factory=dict)
    progress: Observer = False

    @classmethod
    def of(cls, options: Options) -> Self:
        known = Options.__annotations__
        if unknown := options.keys() - known.keys():
            raise TypeError(
                f"`{min(unknown)}` is no keyword of this call; every call takes {', '.join(known)}"
            )
        return cls(**options)

    def session(self) -> _native.Session:
        if self.timeout is not None and not self.timeout > 0:
            raise InputError(f"`timeout` is {self.timeout}; give a positive number of seconds")
        return _native.Session(
            whole(self.digits, "digits"),
            None if self.tolerance is None else _tolerance_text(self.tolerance),
            whole(self.threads, "threads"),
            self.timeout,
            [(name, whole(value, name, 64)) for name, value in self.limits.items()],
        )

    def __getstate__(self) -> dict[str, object]:
        # A callback belongs to its process, and often cannot be pickled.
        return {**vars(self), "limits": dict(self.limits), "progress": self.progress is True}


def _tolerance_text(tolerance: object) -> str:
    if isinstance(tolerance, tuple | list):
        return ",".join(map(_tolerance_text, tolerance))
    return repr(float(tolerance)) if isinstance(tolerance, Real) else str(tolerance)

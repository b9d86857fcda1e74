"""What all results share: their evidence, their fit to inexact data, and how they print."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any, Generic, TypeAlias, TypeVar, overload

import numpy as np
from numpy.typing import NDArray

from ._input import Source

if TYPE_CHECKING:
    import sympy

T = TypeVar("T")
Json: TypeAlias = dict[str, Any]
Array: TypeAlias = NDArray[np.float64] | NDArray[np.complex128]

SHOWN_ROWS = 40
# As the library spells it for the command and for Rust, and as it is here.
ADVICE_ON_TOLERANCE = ("`--tolerance auto` (`Tolerance::Auto`)", '`tolerance="auto"`')


def complexes(pairs: Iterable[Sequence[str]]) -> tuple[complex, ...]:
    return tuple(complex(float(re), float(im)) for re, im in pairs)


def narrowed(values: Sequence[Any]) -> Array:
    """An array of floats if all values are real."""
    array = np.array(values, dtype=np.complex128)
    return array if array.imag.any() else array.real.copy()


def finite_or_infinite(value: float | None) -> float:
    """JSON writes an infinity as null."""
    return math.inf if value is None else value


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


@dataclass(frozen=True, eq=False)
class BestFit:
    """A least-squares point that needs more noise than was declared. Arrays follow `vars`."""

    point: Array
    radii: Array
    covariance: Array
    residuals: Array
    """For each equation, its left side minus its right."""
    tolerance: float
    """The relative noise at which the point would be a root."""
    noise_factor: float
    """The noise that the residuals imply, as a multiple of the declared one."""

    @classmethod
    def _of(cls, best: Json) -> BestFit:
        return cls(
            narrowed(complexes(best["point"])),
            narrowed([float(radius) for radius in best["radius"]]),
            narrowed([complexes(row) for row in best["covariance"]]),
            narrowed(complexes(best["residuals"])),
            finite_or_infinite(best["tolerance"]),
            finite_or_infinite(best["noise_factor"]),
        )


@dataclass(frozen=True)
class Fit:
    """How a result fits data that were declared inexact."""

    tolerance: float
    backward_error: float
    """How much the coefficients have to change for the result to be exact."""
    range: tuple[float, float]
    """The tolerances over which the structure stays the same."""
    is_ambiguous: bool
    best: tuple[BestFit, ...] = field(compare=False)
    """If no root fits within the noise, the points that come nearest, the best first."""

    @classmethod
    def _of(cls, fit: Json) -> Fit:
        low, high = map(finite_or_infinite, fit["range"])
        return cls(
            finite_or_infinite(fit["tolerance"]),
            finite_or_infinite(fit["backward_error"]),
            (low, high),
            fit["ambiguous"],
            tuple(map(BestFit._of, fit.get("best", ()))),
        )


class Answer:
    """A result. It prints as a summary, its rows, and its notes."""

    vars: tuple[str, ...]
    """The names of the unknowns."""
    evidence: str
    """What counts and supports rest on, such as "modular"."""
    notes: tuple[str, ...]
    """Remarks on the input and the result, each a sentence."""
    fit: Fit | None
    """None unless the input was inexact."""

    def __init__(self, answer: Json, source: Source) -> None:
        self.vars = tuple(answer["vars"])
        self.evidence = answer["evidence"]
        self.notes = tuple(note.replace(*ADVICE_ON_TOLERANCE) for note in answer["notes"])
        self.fit = Fit._of(answer["fit"]) if answer.get("fit") else None
        self._symbols = source.symbols

    def _summary(self) -> str:
        raise NotImplementedError

    def _rows(self) -> Sequence[object]:
        raise NotImplementedError

    def _table(self) -> Iterator[Sequence[str]]:
        """The cells for a notebook, a header first if there is any."""
        return ([str(row)] for row in self._rows()[:SHOWN_ROWS])

    def _expressions(self, texts: Iterable[str]) -> list[sympy.Expr]:
        from ._sympy import polynomials, symbols_for

        return polynomials(texts, symbols_for(self.vars, self._symbols))

    def _heading(self) -> str:
        return f"{self._summary()}; evidence: {self.evidence}"

    def _footer(self, shown: int) -> list[str]:
        hidden = len(self._rows()) - shown
        more = [f"... and {hidden} more; `print` shows all"] if hidden > 0 else []
        return more + [f"note: {note}" for note in self.notes]

    def _text(self, shown: int) -> str:
        return "\n".join([self._heading(), *map(str, self._rows()[:shown]), *self._footer(shown)])

    def __str__(self) -> str:
        return self._text(len(self._rows()))

    def __repr__(self) -> str:
        return self._text(SHOWN_ROWS)

    def _repr_html_(self) -> str:
        cell = '<td style="text-align: left">{}</td>'
        rows = ("".join(cell.format(escape(text)) for text in row) for row in self._table())
        table = "".join(f"<tr>{row}</tr>" for row in rows)
        footer = "".join(f"<p>{escape(line)}</p>" for line in self._footer(SHOWN_ROWS))
        return f"<div><p>{escape(self._heading())}</p><table>{table}</table>{footer}</div>"


class Listing(Answer, Sequence[T], Generic[T]):
    """A result that is a sequence."""

    _items: tuple[T, ...]

    def _rows(self) -> Sequence[object]:
        return self._items

    def __len__(self) -> int:
        return len(self._items)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[T, ...]: ...
    def __getitem__(self, index: int | slice) -> T | tuple[T, ...]:
        return self._items[index]

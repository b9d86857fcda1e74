"""Solutions in the rationals or in a prime field."""

from __future__ import annotations

import json
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Unpack

from ._answers import Json, Listing, counted
from ._input import Equations, Names, Source, Values, modulus_of
from ._roots import Coordinates
from ._running import watched
from ._settings import Options, Settings

if TYPE_CHECKING:
    import sympy


class Point(Coordinates[int | Fraction]):
    """One solution. A residue or a whole number is an `int`, and any other a `Fraction`."""

    def __init__(self, point: Json, vars: tuple[str, ...]) -> None:
        self.vars = vars
        self.point = tuple(map(_exact, point["point"]))
        self.multiplicity = point["multiplicity"]
        self._texts: list[str] = point["point"]

    def __repr__(self) -> str:
        text = ", ".join(map(" = ".join, zip(self.vars, self._texts, strict=True)))
        return text if self.multiplicity == 1 else f"{text} (multiplicity {self.multiplicity})"


def _exact(text: str) -> int | Fraction:
    # Through `Decimal`, since `int` refuses long texts.
    parts = [int(Decimal(part)) for part in text.split("/")]
    return parts[0] if len(parts) == 1 else Fraction(parts[0], parts[1])


class Points(Listing[Point]):
    """The solutions that lie in a field."""

    dimension: int
    """Over the closure of the field; -1 if there are no solutions."""
    degree: int | None
    """The number of solutions over the closure, with multiplicity, if it is finite."""

    def __init__(self, answer: Json, source: Source) -> None:
        super().__init__(answer, source)
        self.dimension = answer["dimension"]
        self.degree = answer["degree"]
        self._items = tuple(Point(point, self.vars) for point in answer["points"])

    def to_sympy(self) -> list[dict[sympy.Symbol, sympy.Rational]]:
        """What SymPy's `solve(..., dict=True)` gives."""
        import sympy

        from ._sympy import symbols_for

        symbols = symbols_for(self.vars, self._symbols)
        return [{symbols[name]: sympy.Rational(one[name]) for name in one} for one in self]

    def _summary(self) -> str:
        return f"{counted(len(self), 'solution')} in the field"


def solve_exact(
    equations: Equations,
    vars: Names | None = None,
    *,
    modulus: int | None = None,
    values: Values | None = None,
    **options: Unpack[Options],
) -> Points:
    """The rational solutions, or those modulo a prime that is given here or in the text.

    >>> solve_exact("(3*x - 1)*(x^2 - 2)")[0]["x"]
    Fraction(1, 3)
    >>> [point["x"] for point in solve_exact("x^2 = 2", modulus=7)]
    [3, 4]
    """
    source = Source.of(equations, vars, values)
    settings = Settings.of(options)
    session = settings.session()

    def work() -> str:
        system = source.read(session)
        return system.solve_in(modulus_of(system, modulus))

    return Points(json.loads(watched(session, settings.progress, work)), source)

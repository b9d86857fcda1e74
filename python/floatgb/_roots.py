"""Complex roots, with their digits and their bounds."""

from __future__ import annotations

import copy
import json
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeVar, Unpack

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._answers import SHOWN_ROWS, Answer, Array, Json, Listing, complexes, counted, narrowed
from ._input import Equations, Name, Names, Source, Values, is_sympy, joined, name_of
from ._running import watched
from ._settings import Options, Settings

if TYPE_CHECKING:
    import sympy

T = TypeVar("T")


class Coordinates(Mapping[str, T]):
    """Maps each unknown, by its name or its SymPy symbol, to its value."""

    vars: tuple[str, ...]
    point: tuple[T, ...]
    """The values in the order of `vars`."""
    multiplicity: int

    def __getitem__(self, name: Name) -> T:
        key = name_of(name) if is_sympy(name) else name
        if key not in self.vars:
            raise KeyError(name)
        return self.point[self.vars.index(key)]

    def __iter__(self) -> Iterator[str]:
        return iter(self.vars)

    def __len__(self) -> int:
        return len(self.vars)


class Root(Coordinates[Any]):
    """One root. Its values are floats if it is real, and otherwise complex."""

    is_real: bool
    is_certified: bool
    """Whether the radii, the multiplicity and the realness are proven, but for unlucky primes."""
    digits: int
    decimals: tuple[tuple[Decimal, Decimal], ...]
    """The real and imaginary part of each coordinate, with all `digits`."""
    radii: tuple[Decimal, ...]
    """Bounds on the errors of `decimals`. Under a tolerance, how far noise can move the root."""
    covariance: Array | None
    """Of a simple root under a tolerance, to first order."""

    def __init__(self, root: Json, owner: Answer) -> None:
        self.decimals = tuple((Decimal(re), Decimal(im)) for re, im in root["point"])
        # A part that is far below the last digit prints as 0, and is given as 0.
        doubles = tuple(
            complex(z.real if re else 0, z.imag if im else 0)
            for z, (re, im) in zip(complexes(root["doubles"]), self.decimals, strict=True)
        )
        self.vars = owner.vars
        self.is_real = root["real"]
        self.point = tuple(z.real for z in doubles) if self.is_real else doubles
        self.multiplicity = root["multiplicity"]
        self.is_certified = root["certified"]
        self.digits = root["digits"]
        self.radii = tuple(map(Decimal, root["radius"]))
        rows = root["covariance"]
        self.covariance = narrowed([complexes(row) for row in rows]) if rows else None
        self._text: str = root["text"]
        self._symbols = owner._symbols

    def to_numpy(self) -> Array:
        """The `point` as an array."""
        return np.array(self.point)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.to_numpy(), dtype)

    def to_sympy(self) -> dict[sympy.Symbol, sympy.Expr]:
        """A dictionary for `subs`, with all `digits`."""
        import sympy

        from ._sympy import symbols_for

        def part(value: Decimal) -> sympy.Expr:
            return sympy.Float(str(value), self.digits) if value else sympy.S.Zero

        values = (part(re) + sympy.I * part(im) for re, im in self.decimals)
        return dict(zip(symbols_for(self.vars, self._symbols).values(), values, strict=True))

    def __repr__(self) -> str:
        return self._text


class Solutions(Listing[Root]):
    """The roots of a system, the real ones first."""

    is_complete: bool
    """Whether no root can be missing. Only `isolated=True` can leave that open."""

    def __init__(self, text: str, source: Source) -> None:
        answer = json.loads(text)
        super().__init__(answer, source)
        self.notes += tuple(source.notes())
        self.is_complete = answer["complete"]
        self._items = tuple(Root(root, self) for root in answer["solutions"])

    @property
    def real(self) -> Solutions:
        """The real roots."""
        real = copy.copy(self)
        real._items = tuple(root for root in self if root.is_real)
        return real

    @property
    def degree(self) -> int:
        """The number of roots with multiplicity."""
        return sum(root.multiplicity for root in self)

    def to_numpy(self) -> NDArray[np.complex128]:
        """A row for each root, and a column for each unknown."""
        points = np.array([root.point for root in self], dtype=np.complex128)
        return points.reshape(len(self), len(self.vars))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        return np.asarray(self.to_numpy(), dtype)

    def to_sympy(self) -> list[dict[sympy.Symbol, sympy.Expr]]:
        """What SymPy's `solve(..., dict=True)` gives, in floats with all their digits."""
        return [root.to_sympy() for root in self]

    def _summary(self) -> str:
        summary = counted(len(self), "solution") + (f", {len(self.real)} real" if self else "")
        if self.degree > len(self):
            summary += f"; {self.degree} with multiplicity"
        return summary if self.is_complete else f"{summary}; some may be missing"

    def _table(self) -> Iterator[Sequence[str]]:
        yield [*self.vars, "multiplicity", "radius"]
        for root in self[:SHOWN_ROWS]:
            values = (f"{re:g} {im:+g}i" if im else f"{re:g}" for re, im in root.decimals)
            yield [*values, str(root.multiplicity), f"{max(root.radii, default=0):g}"]


def solve(
    equations: Equations,
    vars: Names | None = None,
    *more_vars: Name,
    values: Values | None = None,
    positive: bool = False,
    isolated: bool = False,
    **options: Unpack[Options],
) -> Solutions:
    """Every complex root, with its multiplicity and a proven bound.

    `equations` is a text, a SymPy object, or a list of those. They may have quotients, roots,
    angles and inequalities. `vars` orders the unknowns, and `values` gives numbers to parameters.
    `positive` adds `x > 0` for each unknown. `isolated` lists the roots that lie on no curve or
    surface of solutions, where otherwise `InfinitelyManyError` is raised.

    >>> solve("x^2 + y^2 = 25; x*y = 12; x > y > 0")
    1 solution, 1 real; evidence: modular
    x = 4, y = 3
    """
    source = Source.of(equations, joined(vars, more_vars), values)
    settings = Settings.of(options)
    session = settings.session()

    def work() -> str:
        system = source.read(session, positive=positive)
        return system.solve_isolated() if isolated else system.solve()

    return Solutions(watched(session, settings.progress, work), source)

"""Greatest common divisors, exact and approximate."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Unpack

from ._answers import Answer, Json, finite_or_infinite
from ._input import Equations, Expression, Names, Source, Values
from ._running import watched
from ._settings import Options, Settings

if TYPE_CHECKING:
    import sympy


class Gcd(Answer):
    """A greatest common divisor, monic in lex, with a cofactor for each input."""

    gcd: str
    cofactors: tuple[str, ...]
    degree: int
    residual: float
    """The 2-norm of the coefficients of all `input - gcd * cofactor`."""

    def __init__(self, answer: Json, source: Source) -> None:
        super().__init__(answer, source)
        self.gcd = answer["gcd"]
        self.cofactors = tuple(answer["cofactors"])
        self.degree = answer["degree"]
        self.residual = finite_or_infinite(answer["residual"])

    def to_sympy(self) -> tuple[sympy.Expr, ...]:
        """The divisor and then the cofactors, as from SymPy's `cofactors`."""
        return tuple(self._expressions([self.gcd, *self.cofactors]))

    def _summary(self) -> str:
        return f"GCD of degree {self.degree}; residual {self.residual:.1e}"

    def _rows(self) -> Sequence[object]:
        return [f"gcd: {self.gcd}", *(f"cofactor: {cofactor}" for cofactor in self.cofactors)]


def gcd(
    polynomials: Equations,
    *more: Expression,
    vars: Names | None = None,
    values: Values | None = None,
    **options: Unpack[Options],
) -> Gcd:
    """The greatest common divisor. Under a `tolerance`, it is that of nearby polynomials.

    The polynomials come as a list, or one after another.

    >>> gcd(["x^2 - y^2", "2*x^2 + 2*x*y"]).gcd
    'x + y'
    """
    given = [polynomials, *more]
    if more and any(isinstance(one, Iterable) and not isinstance(one, str) for one in given):
        raise TypeError("give the polynomials in one list or one by one, and variables as `vars=`")
    source = Source.of(given if more else polynomials, vars, values)
    settings = Settings.of(options)
    session = settings.session()
    answer = watched(session, settings.progress, lambda: source.read(session).gcd())
    return Gcd(json.loads(answer), source)

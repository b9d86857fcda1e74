"""Gröbner bases."""

from __future__ import annotations

import json
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Literal, Unpack

from . import _native
from ._answers import Listing, counted
from ._errors import InputError
from ._input import (
    Equations,
    Expression,
    Ideal,
    Name,
    Names,
    Source,
    Values,
    is_sympy,
    joined,
    listed,
    modulus_of,
    name_of,
    text_of,
)
from ._running import Handle
from ._settings import Options, Settings, whole

if TYPE_CHECKING:
    import sympy

SYMPY_ORDERS = {"grevlex": "degrevlex", "grlex": "deglex"}


@dataclass(frozen=True)
class _Recipe:
    source: Source
    order: str | None
    eliminate: list[str]
    coeff: str | None
    precision: int | None
    modulus: int | None

    def __call__(self, session: _native.Session) -> _native.Basis:
        system = self.source.read(session)
        modulus = modulus_of(system, self.modulus)
        coeff = self.coeff or ("hybrid" if modulus is None else "modular")
        precision = None if self.precision is None else whole(self.precision, "precision")
        return _native.Basis(system, self.order, self.eliminate, coeff, precision, modulus)


class Basis(Listing[str], Ideal):
    """A reduced monic Gröbner basis: the texts of its elements, by ascending leading monomial."""

    order: str
    dimension: int
    """Of the set of solutions: 0 if it is finite, and -1 if it is empty."""
    degree: int | None
    """The number of solutions with multiplicity, if it is finite."""
    correct_digits: int | None
    """The digits that are right in every coefficient; None if nothing was rounded."""

    def __init__(self, handle: Handle[_native.Basis], source: Source, *, is_rational: bool) -> None:
        answer = json.loads(handle.ask(_native.Basis.describe))
        super().__init__(answer, source)
        self.order = answer["order"]
        self.dimension = answer["dimension"]
        self.degree = None if answer["degree"] is None else int(Decimal(answer["degree"]))
        self.correct_digits = answer["correct_digits"]
        self._items = tuple(answer["basis"])
        self._is_rational = is_rational
        self._handle = handle

    def contains(self, polynomial: Expression) -> bool:
        """Whether the polynomial is in the ideal. `in` asks the same."""
        text = text_of(polynomial)
        return self._handle.ask(lambda basis: basis.contains(text))

    __contains__ = contains

    def reduce(self, polynomial: Expression) -> str | sympy.Expr:
        """The normal form: a SymPy expression if `polynomial` is one, and otherwise a text."""
        text = text_of(polynomial)
        remainder = self._handle.ask(lambda basis: basis.reduce(text))
        return self._expressions([remainder])[0] if is_sympy(polynomial) else remainder

    def to_sympy(self) -> list[sympy.Expr]:
        """The elements, with all their digits."""
        return self._expressions(self)

    def _unknowns(self) -> list[Name]:
        if not self._is_rational:
            raise InputError(
                "read as exact numbers, the coefficients of this basis could give other solutions; "
                'pass the original equations, or a basis with coeff="rational"'
            )
        return [self._symbols.get(name, name) for name in self.vars]

    def _summary(self) -> str:
        size = f"dimension {self.dimension}" if self.degree is None else f"degree {self.degree}"
        return f"{counted(len(self), 'polynomial')} in {self.order}; {size}"


def groebner(
    polynomials: Equations,
    vars: Names | None = None,
    *more_vars: Name,
    order: Literal["degrevlex", "deglex", "lex", "grevlex", "grlex"] | None = None,
    coeff: Literal["hybrid", "bracket", "efloat", "rational", "modular"] | None = None,
    precision: int | None = None,
    modulus: int | None = None,
    eliminate: Names | None = None,
    values: Values | None = None,
    **options: Unpack[Options],
) -> Basis:
    """The reduced Gröbner basis, with `vars` from the greatest to the least.

    The default `order` is the text's, or else "degrevlex". The default `coeff` is "hybrid", or
    "modular" if there is a `modulus`. Brackets and efloats take a fixed working `precision` in
    digits. With `eliminate`, it is the basis of the polynomials that are free of those variables.

    >>> list(groebner("x^2 + 4*y^2 = 4; 2*y^2 = x", order="lex"))
    ['y^4 + y^2 - 1', 'x - 2*y^2']
    """
    source = Source.of(polynomials, joined(vars, more_vars), values)
    gone = [name_of(name) for name in listed(eliminate)]
    order_name = None if order is None else SYMPY_ORDERS.get(str(order), str(order))
    recipe = _Recipe(source, order_name, gone, coeff, precision, modulus)
    return Basis(Handle(Settings.of(options), recipe), source, is_rational=coeff == "rational")

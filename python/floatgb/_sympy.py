"""To and from SymPy. Nothing imports this until SymPy is needed, and no text is ever evaluated."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from ._errors import InputError
from ._input import name_of

FUNCTIONS = {name: getattr(sympy, name) for name in ("sqrt", "exp", "log", "sin", "cos", "tan")}
CONSTANTS = {"I": sympy.I, "pi": sympy.pi, "e": sympy.E}
DOUBLE_DIGITS = 15


class _Printer(StrPrinter):  # type: ignore[misc]
    """Spells constants so that no variable hides them."""

    def _print_Integer(self, number: sympy.Integer) -> str:
        return str(Decimal(number.p))

    def _print_ImaginaryUnit(self, _: sympy.Basic) -> str:
        return "sqrt(-1)"

    def _print_Exp1(self, _: sympy.Basic) -> str:
        return "exp(1)"

    def _print_GoldenRatio(self, _: sympy.Basic) -> str:
        return "((1 + sqrt(5))/2)"

    def _print_Poly(self, polynomial: sympy.Poly) -> str:
        if polynomial.domain.characteristic():
            raise InputError("a `Poly` over a finite field; give `.as_expr()`, and `modulus`")
        return str(self._print(polynomial.as_expr()))

    def _print_Relational(self, relation: sympy.Rel) -> str:
        sign = "=" if relation.rel_op == "==" else relation.rel_op
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _print_And(self, conjunction: sympy.And) -> str:
        return "; ".join(map(self._print, conjunction.args))

    def _print_BooleanTrue(self, _: sympy.Basic) -> str:
        return "0"

    def _print_BooleanFalse(self, _: sympy.Basic) -> str:
        return "1"

    def _print(self, expression: sympy.Basic, **options: object) -> str:
        if isinstance(expression, sympy.Symbol | sympy.Indexed):
            return name_of(expression)
        if isinstance(expression, sympy.Basic) and not _is_supported(expression):
            raise InputError(
                f"`{expression}` is not supported; equations take sums, products, powers, "
                f"relations, and {', '.join(FUNCTIONS)}"
            )
        return str(super()._print(expression, **options))


def _is_supported(expression: sympy.Basic) -> bool:
    """The name of anything else could be read as a variable, or as a product."""
    kinds = (sympy.Add, sympy.Mul, sympy.Pow, sympy.Rel, sympy.And, sympy.Poly)
    return (
        isinstance(expression, (*kinds, sympy.Rational, sympy.Float))
        or expression.func in FUNCTIONS.values()
        or expression in (*CONSTANTS.values(), sympy.GoldenRatio, sympy.true, sympy.false)
    )


def to_text(expression: sympy.Basic) -> str:
    return str(_Printer({"full_prec": False}).doprint(expression))


def entries(equations: sympy.Basic) -> list[sympy.Basic]:
    """The equations in one object. Those of a basis keep its order of variables and its field."""
    if isinstance(equations, sympy.GroebnerBasis):
        return list(equations.polys)
    if isinstance(equations, sympy.Eq) and equations.lhs.is_Matrix:
        return list((equations.lhs - equations.rhs).as_explicit())
    if equations.is_Matrix:
        return list(equations.as_explicit())
    if isinstance(equations, Iterable):
        return [entry for item in equations for entry in entries(item)]
    return [equations]


def variables(expression: sympy.Basic) -> set[Any]:
    """The symbols, where `x[1]` is one and its base is none."""
    indexed = expression.atoms(sympy.Indexed)
    bases = {entry.base.label for entry in indexed}
    return {*expression.free_symbols, *indexed} - bases


def symbols_for(names: Iterable[str], known: Mapping[str, Any]) -> dict[str, Any]:
    """The user's own symbol for each name, or a new one."""
    return {name: known[name] if name in known else sympy.Symbol(name) for name in names}


def number(text: str, digits: int = DOUBLE_DIGITS) -> sympy.Expr:
    """A whole number is exact, and a decimal keeps all its digits."""
    if re.fullmatch(r"-?\d+", text):
        return sympy.Integer(int(Decimal(text)))
    return sympy.Float(text, max(digits, len(Decimal(text).as_tuple().digits)))


def polynomials(texts: Iterable[str], symbols: Mapping[str, Any]) -> list[sympy.Expr]:
    """Reads polynomials as the library prints them."""
    atoms = CONSTANTS | dict(symbols)
    token = re.compile(r"\d+\.?\d*(?:e[-+]?\d+)?|\w+(?:\[[^\]]*\]|\([\d,]+\))?|\S")
    return [_Reader(token.findall(text), atoms).sum() for text in texts]


class _Reader:
    """Recursive descent. SymPy's own parser uses `eval`, and overflows the stack on long sums."""

    def __init__(self, tokens: list[str], atoms: Mapping[str, Any]) -> None:
        self.tokens = tokens[::-1]
        self.atoms = atoms

    def take(self, *choices: str) -> str | None:
        return self.tokens.pop() if self.tokens and self.tokens[-1] in choices else None

    def sum(self) -> sympy.Expr:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            terms.append(self.product() if sign == "+" else -self.product())
        return sympy.Add(*terms)

    def product(self) -> sympy.Expr:
        factors = [self.power()]
        while operator := self.take("*", "/"):
            factors.append(self.power() if operator == "*" else 1 / self.power())
        return sympy.Mul(*factors)

    def power(self) -> sympy.Expr:
        if self.take("-"):
            return -self.power()
        base = self.atom()
        return base ** self.power() if self.take("^") else base

    def atom(self) -> sympy.Expr:
        token = self.tokens.pop()
        if token in self.atoms:
            return self.atoms[token]
        if token[0].isdigit():
            return number(token)
        if token == "(":
            inner = self.sum()
            self.take(")")
            return inner
        # `sqrt(2)` is one token, since a variable may look like it.
        name, _, argument = token.partition("(")
        return FUNCTIONS[name](number(argument[:-1]) if argument else self.atom())

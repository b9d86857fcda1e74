"""Equations in any of their Python forms, as the text that the library reads."""

from __future__ import annotations

import cmath
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Complex, Rational, Real
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._errors import InputError, ParseError
from ._settings import whole

if TYPE_CHECKING:
    from fractions import Fraction

    import sympy

Name: TypeAlias = "str | sympy.Symbol"
Names: TypeAlias = "Name | Iterable[Name]"
Expression: TypeAlias = "str | int | float | complex | Fraction | Decimal | sympy.Basic"
Equations: TypeAlias = "Expression | Iterable[Expression]"
Values: TypeAlias = "Mapping[Any, Expression]"

# A declared variable would hide these from the text of an expression.
RESERVED = frozenset({"pi", "sqrt", "exp", "log", "sin", "cos", "tan"})
HEADER = re.compile(r"^[ \t]*(vars|params|modulus|order)[ \t]*:(?!=)", re.MULTILINE)


def is_sympy(value: object) -> bool:
    """Does not import SymPy: whoever has one of its objects has done so."""
    module = sys.modules.get("sympy")
    return module is not None and isinstance(value, module.Basic)


def name_of(name: Name) -> str:
    """The name in the library. That of a symbol such as `\\theta_{1}` becomes `theta_1`."""
    if isinstance(name, str):
        return name
    if not (is_sympy(name) and name.is_symbol):
        raise InputError(f"`{name}` is not a variable; give a name or a SymPy symbol")
    plain = re.sub(r"[\\{}]", "", unicodedata.normalize("NFKC", str(name)))
    text = re.sub(r"\W+", "_", plain.replace("'", "_prime")).strip("_")
    if not text[:1].isalpha():
        return f"x_{text}"
    return f"{text}_" if text in RESERVED else text


def listed(names: Names | None) -> list[Any]:
    """One name, several, or a text such as "x, y"."""
    if isinstance(names, str):
        return re.findall(r"[^\s,\[(]+(?:[\[(][^\])]*[\])])?", names)
    if names is None:
        return []
    if isinstance(names, Set):
        return sorted(names, key=lambda name: _natural(name_of(name)))
    return [names] if is_sympy(names) and not isinstance(names, Iterable) else list(names)


def joined(names: Names | None, more: Iterable[Name]) -> Names | None:
    """SymPy takes the unknowns as a list, or one after another."""
    return None if names is None else [name for part in (names, *more) for name in listed(part)]


def in_order(values: object, names: Sequence[str]) -> list[Any]:
    """The values of a sequence as they are, and those of a mapping in the order of `names`."""
    if not isinstance(values, Mapping):
        if isinstance(values, str) or not isinstance(values, Iterable):
            return [values]
        return list(values)
    named = {name_of(name): value for name, value in values.items()}
    if named.keys() != set(names):
        raise InputError(f"give one value for each of {', '.join(names)}")
    return [named[name] for name in names]


def text_of(expression: object) -> str:
    """A float stands for the decimal that it prints as."""
    if isinstance(expression, str):
        return expression
    if is_sympy(expression):
        from ._sympy import to_text

        return to_text(expression)
    if isinstance(expression, bool) or not isinstance(expression, Complex | Decimal):
        raise TypeError(
            f"{expression!r} is no equation or number; give a text or a SymPy expression, "
            "and write `sympy.Eq(a, b)` for `a == b`"
        )
    if isinstance(expression, Rational):
        # Through `Decimal`, since `str` refuses long integers.
        return f"{Decimal(int(expression.numerator))}/{Decimal(int(expression.denominator))}"
    if not (
        expression.is_finite() if isinstance(expression, Decimal) else cmath.isfinite(expression)
    ):
        raise InputError(f"{expression} is not a finite number; give one")
    if isinstance(expression, Real | Decimal):
        return str(expression)
    return f"{expression.real} + ({expression.imag})*sqrt(-1)"


class Ideal:
    """A result that lists polynomials, and so may be given as equations."""

    def _unknowns(self) -> list[Name]:
        """Their variables in order. It raises if their texts do not mean the same ideal."""
        raise NotImplementedError


@dataclass(frozen=True)
class Source:
    """The text of a system, and the SymPy symbols that its names stand for."""

    text: str
    values: dict[str, str]
    symbols: dict[str, Any] = field(default_factory=dict)
    added_lines: int = 0
    """The lines that were put in front of the user's text."""

    @classmethod
    def of(
        cls,
        equations: Equations,
        vars: Names | None,
        values: Values | None = None,
        params: Names | None = None,
    ) -> Source:
        if isinstance(equations, Ideal):
            own = equations._unknowns()
            vars = own if vars is None else vars
        items = list(_items(equations))
        given = dict(values or {})
        if vars is None:
            vars = _generators(items, [*given, *listed(params)])
        unknowns = listed(vars)
        parameters = listed(params)
        symbols = _symbols([*items, *unknowns, *parameters, *given])
        has_text = any(isinstance(item, str) for item in items)
        body = "\n".join(map(_statement, items)) if len(items) != 1 else text_of(items[0])
        if len(items) > 1 and not has_text and not symbols and not unknowns:
            raise InputError(
                "a list of numbers has no unknown; if they are coefficients, write the polynomial, "
                "or pass `sympy.Poly(coefficients, x)`"
            )
        declared = set(HEADER.findall(body))
        if "params" not in declared:
            parameters += [name for name in given if name not in parameters]
        param_names = [name_of(name) for name in parameters]
        var_names = [name_of(name) for name in unknowns]
        if vars is None and not has_text:
            var_names = sorted(symbols.keys() - param_names, key=_natural)
        elif not has_text and (free := symbols.keys() - {*var_names, *param_names}):
            raise InputError(
                f"{min(free)} is not among the unknowns, and solutions are numbers, not formulas; "
                "give it a number in `values`, or list it in the `params` of a `Family`"
            )
        elif vars is None and (hidden := symbols.keys() & {"I", "Pi", "π"} - set(param_names)):
            raise InputError(f"beside text, the symbol {min(hidden)} is ambiguous; give `vars`")
        header = {
            key: names for key, names in [("vars", var_names), ("params", param_names)] if names
        }
        if twice := declared & header.keys():
            raise InputError(f"the text has a `{min(twice)}:` line; leave out the argument")
        lines = [f"{key}: {', '.join(names)}\n" for key, names in header.items()]
        texts = {name_of(name): text_of(value) for name, value in given.items()}
        return cls("".join(lines) + body, texts, symbols, len(lines))

    def read(self, session: _native.Session, *, positive: bool = False) -> _native.System:
        try:
            return _native.System(
                session, self.text, list(self.values), list(self.values.values()), positive
            )
        except ParseError as error:
            if not 0 < self.added_lines < error.line:
                raise
            line = error.line - self.added_lines
            message = str(error).replace(f"line {error.line}", f"line {line}", 1)
            raise ParseError(message, line, error.column) from None

    def notes(self) -> list[str]:
        """Remarks on how the symbols were taken."""
        assumed = [
            name
            for name, symbol in self.symbols.items()
            if symbol.is_real and name not in self.values
        ]
        if not assumed:
            return []
        return [
            f"SymPy's assumptions on {', '.join(sorted(assumed))} are not conditions here; "
            "use `.real`, `positive=True` or inequalities."
        ]


def modulus_of(system: _native.System, given: int | None) -> int | None:
    """The modulus of the argument or of the text, which must agree."""
    declared = system.modulus()
    if given is None:
        return declared
    if declared not in (None, given):
        raise InputError(f"the text is declared modulo {declared}; leave out `modulus`")
    return whole(given, "modulus", 64)


def _items(equations: object) -> Iterator[object]:
    """The single equations, also those within matrices."""
    if isinstance(equations, bytes | bytearray | Mapping):
        raise TypeError("give the equations as a text, a SymPy expression, or a list of those")
    if is_sympy(equations):
        from ._sympy import entries

        yield from entries(equations)
    elif getattr(equations, "is_Matrix", False):
        yield from equations  # type: ignore[misc]
    elif isinstance(equations, str) or not isinstance(equations, Iterable):
        yield equations
    else:
        for item in equations:
            yield from _items(item) if hasattr(item, "is_Matrix") else [item]


def _generators(items: Sequence[Any], parameters: Iterable[Name]) -> list[Any] | None:
    """The order of the unknowns that a list of SymPy's `Poly`s agree on."""
    orders = {item.gens if is_sympy(item) and item.is_Poly else None for item in items}
    if len(orders) != 1 or (gens := orders.pop()) is None:
        return None
    known = set(map(name_of, parameters))
    unknowns = [gen for gen in gens if gen.is_symbol and name_of(gen) not in known]
    return None if _symbols(items).keys() - known - set(map(name_of, unknowns)) else unknowns


def _statement(item: object) -> str:
    """An entry of a list ends with its own semicolon, which no comment may swallow."""
    text = re.sub(r"#.*", "", text_of(item)).strip().removesuffix(";")
    return text if not text or HEADER.match(text.splitlines()[-1]) else f"{text};"


def _symbols(objects: Iterable[Any]) -> dict[str, Any]:
    symbols: dict[str, Any] = {}
    for item in filter(is_sympy, objects):
        from ._sympy import variables

        for symbol in variables(item):
            name = name_of(symbol)
            if symbols.setdefault(name, symbol) != symbol:
                raise InputError(f"two different symbols have the name {name}; rename one")
    return symbols


def _natural(name: str) -> list[str | int]:
    """Sorts `x2` before `x10`."""
    return [int(part) if k % 2 else part for k, part in enumerate(re.split(r"(\d+)", name))]

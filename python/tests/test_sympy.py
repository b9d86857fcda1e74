"""SymPy objects in and out, compared with SymPy's own algebra."""

import subprocess
import sys

import pytest
import sympy
from sympy import Eq, I, Rational, Symbol, pi, sqrt

import floatgb

x, y, t = sympy.symbols("x y t")


def test_roots_substitute_back_with_all_digits() -> None:
    equations = [x**2 + y**2 - pi, x * y - sqrt(2) * I + sympy.E / 3]
    roots = floatgb.solve(equations, digits=40).to_sympy()
    assert len(roots) == 4
    for root in roots:
        assert all(abs(equation.subs(root).evalf(50)) < 1e-37 for equation in equations)


@pytest.mark.parametrize(
    "equations",
    [
        [Eq(x + y, 3), Eq(x - y, 1)],
        sympy.Matrix([x + y - 3, x - y - 1]),
        sympy.ImmutableMatrix([x + y - 3, x - y - 1]),
        sympy.And(Eq(x + y, 3), Eq(x * y, 2), x > y),
        [sympy.Poly(x + y - 3), "x - y = 1", Eq(x, x), 0],
        [x**2 - 4, sympy.Ne(x, -2), 2 / x - y],
        [sqrt(x + 2) - x, x ** Rational(-3, 2) * 2 * sqrt(2) - y],
    ],
)
def test_kinds_of_equations(equations: object) -> None:
    assert [(root[x], root[y]) for root in floatgb.solve(equations)] == [(2, 1)]


def test_a_false_equation_has_no_roots() -> None:
    assert len(floatgb.solve([x - 1, Eq(x, x + 1)])) == 0


def test_floats_are_the_decimals_that_they_print_as() -> None:
    assert len(floatgb.solve([x - 0.1, 10 * x - 1])) == 1
    assert len(floatgb.solve([x - 1e-30, 10**30 * x - 1])) == 1
    assert len(floatgb.solve([x**2 - 2, x - 1.41421], tolerance="auto")) == 1
    assert floatgb.solve(x**2.0 - 4).degree == 2


def test_unknowns_are_sorted_unless_given() -> None:
    x2, x10 = sympy.symbols("x2 x10")
    assert floatgb.solve([x10 - 1, x2 - 2]).vars == ("x2", "x10")
    assert floatgb.solve([x10 - 1, x2 - 2], [x10, x2])[0].point == (1, 2)


@pytest.mark.parametrize(
    "symbol",
    [
        *map(
            Symbol, ["I", "E", "e", "pi", "sqrt", "lambda", r"\theta_{1}", "x'", "2", "a b", "xy"]
        ),
        Symbol("x₁"),
        Symbol("z", real=True),
        sympy.Dummy("d"),
        sympy.IndexedBase("q")[1, 2],
    ],
)
def test_any_symbol_comes_back_as_itself(symbol: sympy.Expr) -> None:
    equations = [symbol - 2 * I * pi * sympy.E, x - 1, y - 2]
    root = floatgb.solve(equations)[0]
    assert root[symbol] == pytest.approx(complex(2 * I * pi * sympy.E))
    assert root.to_sympy().keys() == {symbol, x, y}
    elements = floatgb.groebner(equations).to_sympy()
    assert max(abs(element.subs(root.to_sympy()).evalf()) for element in elements) < 1e-13


def test_assumptions_get_a_note() -> None:
    roots = floatgb.solve(Symbol("r", positive=True) ** 2 - 4)
    assert len(roots) == 2
    assert "assumptions on r" in roots.notes[0]


@pytest.mark.parametrize(
    "equations",
    [
        [x - Symbol("x", positive=True)],
        [Symbol("I") - 1, "x = 2"],
        [x - sympy.EulerGamma, "y = 1"],
        [x - sympy.oo],
        [sympy.Function("f")(x), "f = 2"],
        [sympy.Abs(x) - 1],
        [sympy.Or(Eq(x, 1), Eq(x, 2))],
        [sympy.Poly(x**2 - 2, modulus=7)],
    ],
)
def test_what_could_be_misread_is_refused(equations: list[object]) -> None:
    with pytest.raises(floatgb.InputError):
        floatgb.solve(equations)


def test_python_equality_is_refused() -> None:
    with pytest.raises(TypeError, match="Eq"):
        floatgb.solve([x**2 == 2])


@pytest.mark.parametrize("order", ["lex", "grlex", "grevlex"])
def test_bases_match_those_of_sympy(order: str) -> None:
    polynomials = [x**2 + 3 * y * t - 1, 2 * x * y - t / 5, y**2 - 7 * t + x]
    expected = sympy.groebner(polynomials, x, y, t, order=order, domain="QQ")
    basis = floatgb.groebner(polynomials, [x, y, t], order=order, coeff="rational")
    assert set(basis.to_sympy()) == set(expected.exprs)
    assert basis.reduce(x**3 * y) == expected.reduce(x**3 * y)[1]


def test_floats_come_back_with_all_digits() -> None:
    [element] = floatgb.groebner(3 * x - (1 + 2 * I) / 10**30, digits=50).to_sympy()
    assert abs((element - x + (1 + 2 * I) / 3 / 10**30).evalf(60)) < 1e-79


def test_a_gcd_keeps_exact_constants() -> None:
    polynomials = [x**2 - 2, (x - sqrt(2)) * (x + 3)]
    divisor, *cofactors = floatgb.gcd(polynomials).to_sympy()
    for polynomial, cofactor in zip(polynomials, cofactors, strict=True):
        assert abs((divisor * cofactor - polynomial).subs(x, 5).evalf()) < 1e-13
    assert sympy.degree(divisor) == 1


def test_a_family_of_symbols() -> None:
    a, b = sympy.symbols("a b")
    family = floatgb.Family(b * x**2 - a, params=[a], values={b: 2})
    assert family.solve_real([8]).tolist() == [[-2], [2]]
    assert family.prove({a: 2 * pi**2})[1][x] == pytest.approx(float(pi))


def test_text_needs_no_sympy() -> None:
    script = (
        "import sys; sys.modules['sympy'] = None; import floatgb; print(floatgb.solve('x=2')[0])"
    )
    assert subprocess.check_output([sys.executable, "-I", "-c", script], text=True) == "x = 2\n"


def test_unknowns_and_polynomials_may_come_one_after_another() -> None:
    assert floatgb.solve([x + y - 3, x - y - 1], y, x)[0].point == (1, 2)
    ours = floatgb.groebner([x * y - 1, x**2 - y], y, x, order=sympy.lex, coeff="rational")
    assert ours.to_sympy()[::-1] == sympy.groebner([x * y - 1, x**2 - y], y, x).exprs
    assert floatgb.gcd(x**2 - x, x).to_sympy() == sympy.cofactors(x**2 - x, x)
    with pytest.raises(TypeError, match="vars="):
        floatgb.gcd([x**2 - x, x - 1], x)


def test_matrices_are_read_entry_by_entry() -> None:
    left, right = sympy.Matrix([x + y, x - y]), sympy.Matrix([3, 1])
    assert floatgb.solve(Eq(left, right))[0].point == (2, 1)
    assert floatgb.solve([left - right, t - x], [t, x, y])[0].point == (2, 2, 1)


def test_polys_and_bases_keep_their_order_of_variables() -> None:
    assert floatgb.groebner(sympy.Poly(x + y**2, y, x)).vars == ("y", "x")
    assert floatgb.solve(sympy.groebner([x - 1, y - 2], y, x))[0].point == (2, 1)
    line = floatgb.groebner([x - t, y - 2 * t, t - 3], [t, y, x], eliminate=t, coeff="rational")
    assert floatgb.solve(line)[0].point == (6, 3)


def test_a_basis_whose_text_means_another_ideal_is_refused() -> None:
    rounded = floatgb.groebner([(x - sqrt(2)) ** 2])
    for basis in (rounded, floatgb.groebner(x + 6, modulus=7), sympy.groebner([x + 6], modulus=7)):
        with pytest.raises(floatgb.InputError):
            floatgb.solve(basis)


def test_rational_points_are_those_of_sympy() -> None:
    equations = [3 * x - 1, y - x**2]
    assert floatgb.solve_exact(equations).to_sympy() == sympy.solve(equations, dict=True)


def test_a_symbol_without_a_value_is_named() -> None:
    with pytest.raises(floatgb.InputError, match="t is not among the unknowns"):
        floatgb.solve(x**2 - t, x)

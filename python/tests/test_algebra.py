"""Bases, GCDs and components."""

import numpy as np
import pytest

import floatgb

CONICS = "x^2 + 4*y^2 = 4; 2*y^2 = x"


@pytest.mark.parametrize(
    "domain",
    [
        {},
        {"coeff": "rational"},
        {"coeff": "bracket"},
        {"coeff": "bracket", "precision": 20},
        {"coeff": "efloat"},
        {"coeff": "efloat", "precision": 20},
    ],
)
def test_a_basis_in_each_domain(domain: dict[str, object]) -> None:
    basis = floatgb.groebner(CONICS, order="lex", **domain)
    assert list(basis) == ["y^4 + y^2 - 1", "x - 2*y^2"]
    assert (basis.order, basis.dimension, basis.degree) == ("lex", 0, 4)
    assert basis.contains("x^2 + 2*x - 4")
    assert "x^2 + 2*x - 4" in basis
    assert not basis.contains("x - 1")
    assert basis.reduce("x*y") == "2*y^3"


def test_a_modulus_and_an_order_may_come_from_the_text() -> None:
    expected = ["y^4 + y^2 + 6", "x + 5*y^2"]
    assert list(floatgb.groebner(CONICS, order="lex", modulus=7)) == expected
    assert list(floatgb.groebner(f"modulus: 7\norder: lex\n{CONICS}")) == expected


def test_digits() -> None:
    assert floatgb.groebner("7*x - 1", digits=30)[0] == "x - 0." + "142857" * 5


def test_too_low_a_precision_gets_a_note() -> None:
    text = "x + y - 1; x + (1 + 1e-30)*y - 2"
    basis = floatgb.groebner(text, coeff="bracket", precision=10)
    assert any("wrong" in note for note in basis.notes)


def test_elimination() -> None:
    curve = floatgb.groebner("x - t^2; y - t^3", eliminate="t", order="lex", coeff="rational")
    assert (list(curve), curve.vars) == (["x^3 - y^2"], ("x", "y"))
    assert (curve.dimension, curve.degree) == (1, None)
    assert curve.contains("x^6 - y^4")


def test_exact_gcd() -> None:
    found = floatgb.gcd(["x^2 - y^2", "2*x^2 + 2*x*y"])
    assert (found.gcd, found.cofactors, found.degree) == ("x + y", ("x - y", "2*x"), 1)


def test_approximate_gcd() -> None:
    polynomials = ["x^2 - 3*x + 2.0000001", "x^2 + 2*x - 3"]
    assert floatgb.gcd(polynomials).gcd == "1"
    found = floatgb.gcd(polynomials, tolerance=1e-6)
    assert found.degree == 1
    assert floatgb.solve(found.gcd)[0]["x"] == pytest.approx(1, abs=1e-6)
    assert 0 < found.residual < 1e-6


def test_components() -> None:
    found = floatgb.components("c := x^2 + y^2 - 1; c*(x - 2)^2; c*(y - 3)")
    circle, point = found
    assert [(one.dimension, one.degree, one.multiplicity) for one in found] == [
        (1, 2, 1),
        (0, 1, 2),
    ]
    assert point.points[0] == {"x": 2, "y": 3}
    assert circle.contains([0.6, 0.8])
    assert not circle.contains({"y": 3, "x": 2})
    assert (circle.sample(5) ** 2).sum(axis=1) == pytest.approx(np.ones(5))
    drawn = np.concatenate(circle.real_arcs())
    assert np.hypot(*drawn.T) == pytest.approx(np.ones(len(drawn)))
    assert np.ptp(drawn, axis=0) == pytest.approx([2, 2], abs=0.05)

"""Roots, from text. Expected values come from closed forms."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest

import floatgb


def test_roots_are_mappings_and_arrays() -> None:
    roots = floatgb.solve("x^2 + y^2 = 2; y = x^2")
    assert (len(roots), len(roots.real), roots.vars, roots.notes) == (4, 2, ("x", "y"), ())
    assert roots.is_complete
    assert dict(roots.real[0]) == {"x": -1.0, "y": 1.0}
    assert type(roots[0]["x"]) is float
    root2 = math.sqrt(2) * 1j
    assert roots.to_numpy().tolist() == [[-1, 1], [1, 1], [-root2, -2], [root2, -2]]
    assert np.array(roots).tolist() == roots.to_numpy().tolist()
    assert np.array(roots[0]).dtype == np.float64
    with pytest.raises(KeyError):
        roots[0]["z"]


def test_no_roots_keep_their_columns() -> None:
    assert floatgb.solve("x = y; x = y + 1").to_numpy().shape == (0, 2)


def test_multiplicities() -> None:
    roots = floatgb.solve("(x - 1)^3*(x + 2)")
    assert [(root["x"], root.multiplicity) for root in roots] == [(-2, 1), (1, 3)]
    assert roots.degree == 4


def test_all_digits_lie_within_the_radius() -> None:
    root = floatgb.solve("x^2 = 2", positive=True, digits=60)[0]
    with localcontext(prec=80):
        assert abs(root.decimals[0][0] - Decimal(2).sqrt()) <= root.radii[0] < Decimal("1e-58")
    assert root.is_certified


def test_a_root_beyond_doubles_keeps_its_decimals() -> None:
    root = floatgb.solve("x = 3e400")[0]
    assert (root["x"], root.decimals[0][0]) == (math.inf, Decimal("3e400"))


@pytest.mark.parametrize(
    "equations",
    [
        ["x + y = 3", "x - y = 1"],
        ["x + y = 3;", "x - y = 1 # the difference", "", "# nothing"],
        ["vars: x, y", "x + y\n = 3", "-x + y = -1"],
        (text for text in ["s := x + y", "s = 3", "x - y = 1"]),
        np.array(["x + y = 3", "x - y = 1"]),
    ],
)
def test_lists_of_texts(equations: list[str]) -> None:
    assert list(floatgb.solve(equations)) == [{"x": 2, "y": 1}]


@pytest.mark.parametrize("names", ["y, x[1,2]", "y x[1,2]", ["y", "x[1,2]"]])
def test_vars_order_the_unknowns(names: str | list[str]) -> None:
    assert floatgb.solve("x[1,2] = 1; y = 2", names)[0].point == (2, 1)


@pytest.mark.parametrize(
    "tenth", [0.1, np.float64(0.1), np.float32(0.1), Fraction(1, 10), Decimal("0.1"), "1/10"]
)
def test_a_value_is_the_decimal_that_it_prints_as(tenth: float) -> None:
    for text in ("x = a; 10*x = 1", "params: a\nx = a; 10*x = 1"):
        assert len(floatgb.solve(text, values={"a": tenth})) == 1


def test_complex_and_whole_values() -> None:
    roots = floatgb.solve("x = a*b", values={"a": 1 - 2j, "b": np.int64(3)})
    assert roots[0]["x"] == 3 - 6j


def test_angles_and_conditions() -> None:
    roots = floatgb.solve("2*sin(t) = 1; cos(t) < 0")
    assert [root["t"] for root in roots] == [pytest.approx(5 * math.pi / 6, rel=1e-15)]


@pytest.mark.parametrize("tolerance", ["auto", 1e-5, np.float64(1e-5), (1e-8, 1e-3)])
def test_tolerances(tolerance: float) -> None:
    text = "x^2 + y^2 - 1; x + y - 1.41422; x - y"
    literal = floatgb.solve(text)
    assert len(literal) == 0
    assert 'tolerance="auto"' in literal.notes[0]
    roots = floatgb.solve(text, tolerance=tolerance)
    assert roots.to_numpy() == pytest.approx(np.full((1, 2), math.sqrt(0.5)), abs=1e-4)
    assert roots.evidence == "tolerance"
    assert roots.fit.backward_error < 1e-4


def test_covariance() -> None:
    root = floatgb.solve("2*x = 3 ± 0.1", tolerance="auto")[0]
    assert root.covariance == pytest.approx(np.array([[0.05**2]]))


def test_the_best_fit_of_data_that_disagree() -> None:
    roots = floatgb.solve("x = 1.000; x = 1.100", tolerance="auto")
    assert len(roots) == 0
    assert roots.fit.best[0].point == pytest.approx([1.05])
    assert roots.fit.best[0].residuals == pytest.approx([0.05, -0.05])


def test_isolated_roots() -> None:
    text = "p*(p + q - 3); p*(p*q - 2)"
    with pytest.raises(floatgb.InfinitelyManyError, match="isolated=True") as caught:
        floatgb.solve(text)
    assert caught.value.dimension == 1
    roots = floatgb.solve(text, isolated=True)
    assert [root.point for root in roots] == [(1, 2), (2, 1)]
    assert roots.is_complete


def test_exact_points() -> None:
    text = "(3*x - 1)*(x^2 - 2); y - x^2"
    points = floatgb.solve_exact(text)
    assert list(points) == [{"x": Fraction(1, 3), "y": Fraction(1, 9)}]
    assert (points.dimension, points.degree) == (0, 3)
    residues = [(3, 2), (4, 2), (5, 4)]
    assert sorted(point.point for point in floatgb.solve_exact(text, modulus=7)) == residues
    assert sorted(point.point for point in floatgb.solve_exact(f"modulus: 7\n{text}")) == residues


def test_long_listings_are_cut_only_in_their_repr() -> None:
    roots = floatgb.solve("x^50 = 1")
    assert len(str(roots).splitlines()) == 51
    assert "10 more" in repr(roots)
    assert roots._repr_html_().count("<tr>") == 41


def test_a_notebook_gets_text_and_not_markup() -> None:
    roots = floatgb.solve("x = 2 - 3*I")
    roots.notes = ("<script>",)
    assert "2 -3i" in roots._repr_html_()
    assert "&lt;script&gt;" in roots._repr_html_()

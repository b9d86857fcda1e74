"""Families, on a circle and a line through its centre."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import floatgb

FAMILY = floatgb.Family("vars: x, y \n params: a, s \n x^2 + y^2 = s; y = a*x")
VALUES = np.random.default_rng(1).uniform(0.5, 2, (3000, 2))


def test_a_batch_matches_the_closed_form() -> None:
    a, s = VALUES.T
    right = np.sqrt(s / (1 + a**2))[:, None] * np.stack([np.ones_like(a), a], axis=-1)
    assert_allclose(FAMILY.solve_real(VALUES), np.stack([-right, right], axis=1), rtol=1e-12)
    assert_allclose(FAMILY.solve(VALUES * [1, -1])[:, 1], 1j * right, atol=1e-12)


@pytest.mark.parametrize("axes", [(), (1,), (0,), (4, 3)])
def test_leading_axes_are_kept(axes: tuple[int, ...]) -> None:
    values = np.ones((*axes, 2))
    assert FAMILY.solve(values).shape == (*axes, 2, 2)
    batch = FAMILY.solve_checked(values)
    assert batch.status.shape == batch.counts.shape == axes
    assert batch.residuals.shape == (*axes, 2)


def test_the_layout_of_the_values_does_not_matter() -> None:
    expected = FAMILY.solve_real(VALUES)
    unaligned = np.frombuffer(b"." + VALUES.tobytes(), offset=1).reshape(-1, 2)
    for values in (np.asfortranarray(VALUES), VALUES.astype(">f8"), VALUES.tolist(), unaligned):
        assert_array_equal(FAMILY.solve_real(values), expected)
    assert_array_equal(FAMILY.solve_real(VALUES[::-7]), expected[::-7])
    assert_array_equal([FAMILY.solve_real(row) for row in VALUES[:9]], expected[:9])


def test_a_mapping_and_a_row_of_a_frame_are_read_by_name() -> None:
    class Row(list[float]):
        index = ("s", "a")

    assert_allclose(FAMILY.solve_real(Row([25, 0.75]))[1], [4, 3])
    assert_allclose(FAMILY.solve_real({"s": [25, 100], "a": 0.75})[:, 1], [[4, 3], [8, 6]])


def test_a_frame_is_read_by_the_names_of_its_columns() -> None:
    class Frame(list[list[float]]):
        columns = ("s", "other", "a")

    assert_allclose(FAMILY.solve_real(Frame([[25, 9, 0.75]]))[0, 1], [4, 3])


def test_statuses() -> None:
    values = np.ma.masked_equal([[1, 2], [1, -2], [1, 0], [1, np.nan], [1, 99]], 99)
    batch = FAMILY.solve_checked(values, real=True)
    assert batch.status.tolist() == ["regular", "regular", "doubtful", "not finite", "not finite"]
    assert batch.counts[[0, 1, 3, 4]].tolist() == [2, 0, 0, 0]
    assert np.isnan(batch.roots[1]).all()


def test_doubt_is_never_silent() -> None:
    with pytest.warns(floatgb.DoubtfulWarning) as caught:
        FAMILY.solve_real([1, 0])
    assert caught[0].filename == __file__
    assert FAMILY.prove([1, 0])[0].multiplicity == 2


def test_proofs_take_exact_values() -> None:
    assert FAMILY.prove({"s": "5^2", "a": Fraction(3, 4)})[1] == {"x": 4, "y": 3}


@pytest.mark.parametrize("values", [[1, 2, 3, 4], [[1], [2]], [1j, 2], 3])
def test_bad_values(values: object) -> None:
    with pytest.raises(floatgb.InputError):
        FAMILY.solve(values)


def test_threads_share_a_family() -> None:
    with ThreadPoolExecutor(4) as pool:
        parts = list(pool.map(FAMILY.solve_real, np.split(VALUES, 300)))
    assert_array_equal(np.concatenate(parts), FAMILY.solve_real(VALUES))


def test_json() -> None:
    loaded = floatgb.Family.from_json(FAMILY.to_json(), threads=1)
    assert (loaded.vars, loaded.params, loaded.degree) == (("x", "y"), ("a", "s"), 2)
    assert_array_equal(loaded.solve(VALUES), FAMILY.solve(VALUES))
    with pytest.raises(floatgb.InputError):
        floatgb.Family.from_json(FAMILY.to_json()[:-9])

"""Bad input, limits and timeouts."""

import pickle

import pytest

import floatgb


def test_a_parse_error_has_a_caret() -> None:
    with pytest.raises(ValueError, match="line 2, column 7") as caught:
        floatgb.solve("x = 1;\ny + 2 $ 3")
    excerpt, caret = str(caught.value).splitlines()[-2:]
    assert excerpt[caret.index("^")] == "$"
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), copy.line, copy.column) == (floatgb.ParseError, 2, 7)


def test_a_limit_names_its_option() -> None:
    with pytest.raises(floatgb.LimitError, match=r'limits=\{"roots": N\}') as caught:
        floatgb.solve("x^5 = 2", limits={"roots": 4})
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.limit, copy.allowed) == ("roots", 4)
    assert len(floatgb.solve("x^5 = 2", limits={"roots": 5})) == 5


def test_a_timeout(endless: list[str]) -> None:
    with pytest.raises(floatgb.TimedOutError) as caught:
        floatgb.groebner(endless, timeout=0.2)
    assert isinstance(caught.value, TimeoutError)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"digits": -1}, "digits"),
        ({"digits": 0}, "digit"),
        ({"threads": -1}, "threads"),
        ({"timeout": float("nan")}, "timeout"),
        ({"tolerance": "some"}, "tolerance"),
        ({"tolerance": 2}, "tolerance"),
        ({"limits": {"time": 1}}, "choose from nesting"),
        ({"order": "best"}, "choose from degrevlex"),
        ({"coeff": "real"}, "hybrid"),
        ({"precision": 20}, "bracket"),
        ({"coeff": "rational", "modulus": 7}, "modular"),
        ({"coeff": "modular"}, "modulus"),
        ({"modulus": 8}, "prime"),
        ({"values": {"a": float("inf")}}, "finite"),
        ({"eliminate": "z"}, "z"),
    ],
)
def test_bad_arguments(arguments: dict[str, object], cause: str) -> None:
    with pytest.raises(floatgb.InputError, match=cause):
        floatgb.groebner("x^2 - 2", **arguments)


def test_a_declared_modulus_is_never_ignored() -> None:
    text = "modulus: 7\nx^2 - 2"
    for call in (
        lambda: floatgb.solve(text),
        lambda: floatgb.solve(text, isolated=True),
        lambda: floatgb.solve_exact(text, modulus=11),
        lambda: floatgb.groebner(text, coeff="rational"),
    ):
        with pytest.raises(floatgb.InputError):
            call()


@pytest.mark.parametrize("equations", [None, b"x = 1", {"x": 1}, [["x = 1"]], [True]])
def test_what_is_no_equation(equations: object) -> None:
    with pytest.raises(TypeError):
        floatgb.solve(equations)


def test_coefficients_are_no_equations() -> None:
    with pytest.raises(floatgb.InputError, match="coefficients"):
        floatgb.solve([2, -3, 1])


def test_unknowns_are_declared_once() -> None:
    with pytest.raises(floatgb.InputError, match="`vars:` line"):
        floatgb.solve("vars: x\nx = 1", "x")


def test_parameters_need_values() -> None:
    with pytest.raises(floatgb.InputError, match="give them with `values`"):
        floatgb.solve("params: a\nx = a")


def test_an_unknown_option() -> None:
    with pytest.raises(TypeError, match="digts"):
        floatgb.solve("x = 1", digts=3)


def test_lines_count_from_the_start_of_the_text_that_was_given() -> None:
    with pytest.raises(floatgb.ParseError, match="line 2, column 3") as caught:
        floatgb.solve("x = a;\ny^^2", "x, y", values={"a": 1})
    assert caught.value.line == 2


def test_an_unknown_keyword_is_named_with_the_known_ones() -> None:
    with pytest.raises(TypeError, match=r"`dict` is no keyword.*digits"):
        floatgb.solve("x = 1", dict=True)

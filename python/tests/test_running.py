"""Ctrl-C, progress, pickles and other processes."""

import multiprocessing
import pickle
import signal
import threading
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import floatgb

SQUARE = "params: a \n x^2 = a"
# Only a failure of the test waits this long.
PATIENCE = 60


def test_ctrl_c_stops_a_call(endless: list[str]) -> None:
    """The timer can only fire if the call has released the interpreter's lock."""
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            floatgb.groebner(endless)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert "floatgb" not in [thread.name for thread in threading.enumerate()]


def test_a_family_goes_on_after_an_interrupt() -> None:
    pending: list[BaseException] = []

    def interrupt(_: floatgb.Progress) -> None:
        if pending:
            raise pending.pop()

    # A double root is solved by proof, so this batch takes minutes.
    family = floatgb.Family("params: a \n (x^3 - a)^2", progress=interrupt)
    pending.append(KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        family.solve(np.full((10**6, 1), 2.0))
    assert family.prove([8]).real[0]["x"] == 2
    assert family.solve_checked(np.full((50, 1), 8.0), real=True).roots[49, 0, 0] == 2


def test_progress_on_standard_error(endless: list[str], capsys: pytest.CaptureFixture[str]) -> None:
    with pytest.raises(floatgb.TimedOutError):
        floatgb.groebner(endless, progress=True, timeout=2)
    assert "reducing pairs: " in capsys.readouterr().err


def test_results_can_be_pickled() -> None:
    results = [
        floatgb.solve("x^3 = 2", digits=30),
        floatgb.solve_exact("4*x^2 = 1"),
        floatgb.gcd("x^2 - 1; x - 1"),
        floatgb.groebner("x^2 - 2; x^3 - 2.82843", tolerance="auto", progress=lambda _: None),
        floatgb.components("x*y"),
    ]
    copies = pickle.loads(pickle.dumps(results))
    assert list(map(str, copies)) == list(map(str, results))
    roots, _, _, basis, lines = copies
    assert roots[0].decimals == results[0][0].decimals
    assert basis.contains("x^2 - 2")
    assert sorted(line.contains([0, 5]) for line in lines) == [False, True]


@pytest.mark.parametrize(
    "method", sorted({"fork", "spawn"} & {*multiprocessing.get_all_start_methods()})
)
@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
def test_other_processes(method: str) -> None:
    family = floatgb.Family(SQUARE)
    values = np.linspace(1, 2, 20_000)[:, None]
    # The parent's threads are running by the time of the fork.
    expected = family.solve_real(values)
    with ProcessPoolExecutor(2, multiprocessing.get_context(method)) as pool:
        assert_array_equal(pool.submit(family.solve_real, values).result(PATIENCE), expected)
        assert pool.submit(floatgb.solve, "x^2 = 4").result(PATIENCE)[1]["x"] == 2
        error = pool.submit(floatgb.solve, "x = y").exception(PATIENCE)
    assert (type(error), error.dimension) == (floatgb.InfinitelyManyError, 1)

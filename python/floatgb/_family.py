"""One system for many values of its parameters."""

from __future__ import annotations

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from time import perf_counter
from typing import Any, Literal, Self, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import DoubtfulWarning, InputError
from ._input import Equations, Expression, Names, Source, Values, in_order, text_of
from ._roots import Solutions
from ._running import Handle
from ._settings import Options, Settings

Table: TypeAlias = ArrayLike | Mapping[Any, ArrayLike]
Arrays: TypeAlias = tuple[NDArray[Any], NDArray[np.float64], bytes]
Method: TypeAlias = Callable[[_native.Family, NDArray[np.float64]], Arrays]

# By the codes of the native part.
STATUSES = np.array(["regular", "doubtful", "not finite"])
DOUBTFUL = 1
# A call that should end within this time runs without a thread to watch for Ctrl-C, which would
# cost ten times as much as an instance.
BRIEF_SECONDS = 0.02


@dataclass(frozen=True, eq=False)
class Batch:
    """Roots in doubles, with how far to trust them. The first axes are those of the values."""

    roots: NDArray[Any]
    """Then an axis for the roots, padded with NaN, and one for the unknowns."""
    residuals: NDArray[np.float64]
    """For each root, relative to the size of the terms."""
    status: NDArray[np.str_]
    """For each instance, "regular", "doubtful" or "not finite"."""

    @property
    def counts(self) -> NDArray[np.intp]:
        """The number of roots that are listed for each instance."""
        return np.asarray(np.count_nonzero(~np.isnan(self.residuals), axis=-1))


def _labels(values: object) -> list[object]:
    """The names of the columns of a data frame, or of the entries of one of its rows."""
    labels = getattr(values, "columns", getattr(values, "index", None))
    return list(labels) if isinstance(labels, Iterable) else []


def _unmasked(values: ArrayLike) -> NDArray[Any]:
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, values)
    return np.asarray(values)


def _learn(source: Source, session: _native.Session) -> _native.Family:
    return _native.Family(source.read(session))


def _load(saved: str, session: _native.Session) -> _native.Family:
    return _native.Family.load(session, saved)


class Family:
    """A solver for a system with parameters, which takes microseconds for each instance.

    The parameters are those of `params`, or of the text's `params:` line, less those that `values`
    fixes. A family can be shared between threads, and pickled without being learnt again.

    >>> Family("params: a \\n x^2 = a").solve_real([[4], [-1]])[..., 0]
    array([[-2.,  2.],
           [nan, nan]])
    """

    vars: tuple[str, ...]
    params: tuple[str, ...]
    degree: int
    """The number of complex roots for general values, before conditions rule any out."""
    notes: tuple[str, ...]

    def __init__(
        self,
        equations: Equations,
        vars: Names | None = None,
        *,
        params: Names | None = None,
        values: Values | None = None,
        **options: Unpack[Options],
    ) -> None:
        source = Source.of(equations, vars, values, params)
        self._open(Handle(Settings.of(options), partial(_learn, source)), source)

    @classmethod
    def from_json(cls, text: str, **options: Unpack[Options]) -> Self:
        """Loads what `to_json` wrote, here or in Rust."""
        family = cls.__new__(cls)
        family._open(Handle(Settings.of(options), partial(_load, text)), Source("", {}))
        return family

    def _open(self, handle: Handle[_native.Family], source: Source) -> None:
        vars, params, self.degree, notes = handle.ask(_native.Family.describe, is_brief=True)
        self.vars = tuple(vars)
        self.params = tuple(params)
        self.notes = (*notes, *source.notes())
        self._source = source
        self._handle = handle
        self._seconds_each = math.inf
        handle.recipe = partial(_load, self.to_json())

    def to_json(self) -> str:
        """A text that every later release can load, which a pickle does not promise."""
        return self._handle.ask(_native.Family.to_json, is_brief=True)

    def solve(self, values: Table) -> NDArray[np.complex128]:
        """All complex roots. The last axis of `values` holds the parameters of one instance.

        In its place come an axis of `degree` roots, padded with NaN, and one of the unknowns.
        A mapping gives each parameter a number or an array, and those are broadcast.
        There is a `DoubtfulWarning` if roots may be inaccurate or missing.
        """
        return self._roots(_native.Family.solve, values)

    def solve_real(self, values: Table) -> NDArray[np.float64]:
        """Like `solve`, for the real roots alone, which is faster."""
        return self._roots(_native.Family.solve_real, values)

    def solve_checked(self, values: Table, *, real: bool = False) -> Batch:
        """Like `solve` or `solve_real`, with a status for each instance in place of the warning."""
        method: Method = _native.Family.solve_real if real else _native.Family.solve
        roots, residuals, codes = self._run(method, values)
        statuses = STATUSES[np.frombuffer(codes, np.uint8)]
        return Batch(roots, residuals.reshape(roots.shape[:-1]), statuses.reshape(roots.shape[:-2]))

    def prove(self, values: Expression | Iterable[Expression] | Values) -> Solutions:
        """What `floatgb.solve` gives for one instance, however special. Values may be exact."""
        texts = [text_of(value) for value in in_order(values, self.params)]
        return Solutions(self._handle.ask(lambda family: family.prove(texts)), self._source)

    def generate(self, language: Literal["c", "rust"]) -> str:
        """The source of a solver for the real roots, which needs only the standard library."""
        return self._handle.ask(lambda family: family.generate(language))

    def _roots(self, method: Method, values: Table) -> NDArray[Any]:
        roots, _, codes = self._run(method, values)
        if DOUBTFUL in codes:
            warnings.warn(
                "doubles leave some instances in doubt, so roots may be inaccurate or missing; "
                "`solve_checked` tells which, and `prove` settles them",
                DoubtfulWarning,
                stacklevel=3,
            )
        return roots

    def _run(self, method: Method, values: Table) -> Arrays:
        table = self._table(values)
        count = table.size // len(self.params)
        is_brief = count * self._seconds_each < BRIEF_SECONDS
        start = perf_counter()
        roots, residuals, codes = self._handle.ask(
            lambda family: method(family, table), is_brief=is_brief
        )
        self._seconds_each = (perf_counter() - start) / max(count, 1)
        return roots.reshape(*table.shape[:-1], self.degree, len(self.vars)), residuals, codes

    def _table(self, values: Table) -> NDArray[np.float64]:
        if isinstance(values, Mapping):
            columns = map(_unmasked, in_order(values, self.params))
            given = np.stack(np.broadcast_arrays(*columns), axis=-1)
        else:
            given = _unmasked(values)
        if given.dtype.kind == "c":
            raise InputError("values in doubles must be real; `prove` takes complex ones")
        if (labels := _labels(values)) and set(self.params).issubset(labels):
            given = given[..., [labels.index(name) for name in self.params]]
        table = np.ascontiguousarray(given, dtype=np.float64)
        if table.shape[-1] != len(self.params):
            raise InputError(
                f"the values have the shape {given.shape}; their last axis needs one entry for "
                f"each of the parameters {', '.join(self.params)}"
            )
        return table if table.flags.aligned else table.copy()

    def __repr__(self) -> str:
        return f"Family(vars={self.vars}, params={self.params}, degree={self.degree})"

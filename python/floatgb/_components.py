"""The points, curves and surfaces that the solutions consist of."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._answers import Json, Listing, counted
from ._input import Equations, Names, Source, Values, in_order
from ._roots import Root
from ._running import Handle
from ._settings import Options, Settings, whole


class Component:
    """An irreducible set of complex solutions. Its methods follow paths, without proof."""

    dimension: int
    degree: int
    multiplicity: int
    points: tuple[Root, ...]
    """Where it meets as many random hyperplanes as its dimension."""

    def __init__(self, component: Json, index: int, owner: Components) -> None:
        self.dimension = component["dimension"]
        self.degree = component["degree"]
        self.multiplicity = component["multiplicity"]
        self.points = tuple(Root(point, owner) for point in component["points"])
        self._text: str = component["text"]
        self._vars = owner.vars
        self._index = index
        self._handle = owner._handle

    def contains(
        self, point: Iterable[complex] | Mapping[Any, complex], tolerance: float = 1e-8
    ) -> bool:
        """Whether a point lies on it, to within a relative `tolerance`."""
        values = [complex(value) for value in in_order(point, self._vars)]
        return self._handle.ask(lambda found: found.contains(self._index, values, tolerance))

    def sample(self, count: int) -> NDArray[np.complex128]:
        """`count` random points on it, one to a row. They are the same on every call."""
        points = self._handle.ask(lambda found: found.sample(self._index, whole(count, "count")))
        return np.array(points, dtype=np.complex128).reshape(count, len(self._vars))

    def real_arcs(self) -> list[NDArray[np.float64]]:
        """The real part of a curve, as polylines with a point to a row."""
        arcs = self._handle.ask(lambda found: found.real_arcs(self._index))
        return [np.array(arc, dtype=np.float64) for arc in arcs]

    def __repr__(self) -> str:
        return self._text


class Components(Listing[Component]):
    """The irreducible components over the complex numbers, the highest dimension first."""

    dimension: int
    """The highest one; -1 if there are no solutions."""
    is_complete: bool
    """Whether no component can be missing, on the `evidence` given."""

    def __init__(self, handle: Handle[_native.Components], source: Source) -> None:
        answer = json.loads(handle.ask(_native.Components.describe, is_brief=True))
        super().__init__(answer, source)
        self.dimension = answer["dimension"]
        self.is_complete = answer["complete"]
        self._handle = handle
        self._items = tuple(Component(one, k, self) for k, one in enumerate(answer["components"]))

    def _summary(self) -> str:
        summary = counted(len(self), "component")
        return summary if self.is_complete else f"{summary}; some may be missing"


def _decompose(source: Source, session: _native.Session) -> _native.Components:
    return _native.Components(source.read(session))


def components(
    equations: Equations,
    vars: Names | None = None,
    *,
    values: Values | None = None,
    **options: Unpack[Options],
) -> Components:
    """Each irreducible set of complex solutions, with its dimension, its degree and points on it.

    >>> list(components("(x^2 + y^2 - 1)*(x - y)"))
    [dimension 1, degree 2, dimension 1, degree 1]
    """
    source = Source.of(equations, vars, values)
    return Components(Handle(Settings.of(options), partial(_decompose, source)), source)

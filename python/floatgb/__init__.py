"""Gröbner bases and polynomial solving in floating point.

>>> import floatgb
>>> floatgb.solve("x^2 + y^2 = 25; x*y = 12").real[0]["x"]
-4.0

Equations are texts or SymPy objects. Every call takes the keywords of `Options`.
"""

from importlib.metadata import version as _version

from ._answers import BestFit, Fit
from ._basis import Basis, groebner
from ._components import Component, Components, components
from ._errors import (
    DoubtfulWarning,
    Error,
    InfinitelyManyError,
    InputError,
    LimitError,
    ParseError,
    PrecisionError,
    TimedOutError,
)
from ._family import Batch, Family
from ._gcd import Gcd, gcd
from ._points import Point, Points, solve_exact
from ._roots import Root, Solutions, solve
from ._settings import Options, Progress

__all__ = [
    "Basis",
    "Batch",
    "BestFit",
    "Component",
    "Components",
    "DoubtfulWarning",
    "Error",
    "Family",
    "Fit",
    "Gcd",
    "InfinitelyManyError",
    "InputError",
    "LimitError",
    "Options",
    "ParseError",
    "Point",
    "Points",
    "PrecisionError",
    "Progress",
    "Root",
    "Solutions",
    "TimedOutError",
    "components",
    "gcd",
    "groebner",
    "solve",
    "solve_exact",
]
__version__ = _version(__name__)

# Tracebacks and pickles then name `floatgb.ParseError`, and not the private module.
for _name in __all__:
    globals()[_name].__module__ = __name__

"""Keeps SciPy from loading the parts of NumPy that the app seldom or never uses.

NumPy imports a package such as `numpy.f2py` when the attribute is first read, and SciPy reads every
attribute as it loads. That is over half of the time that `scipy.sparse` takes to load.
"""

from importlib import import_module
from types import ModuleType
from typing import Any

_SELDOM_USED = ("f2py", "ma", "polynomial", "testing")


class _StandIn(ModuleType):
    """Imports the package of its name on first use. That import puts the package in its place."""

    def __getattr__(self, name: str) -> Any:
        return getattr(import_module(self.__name__), name)


def put_off_numpy_extras() -> None:
    """Give NumPy a stand-in for each of those packages that it has not loaded. Call it first."""
    import numpy

    for name in _SELDOM_USED:
        vars(numpy).setdefault(name, _StandIn(f"numpy.{name}"))

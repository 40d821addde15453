"""Infall's reference solutions, runs, grader and figures, for Python. All values are cgs."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import InputError, RunError

__all__ = ["InputError", "Run", "RunError", "check", "constants", "export_gas", "figure", "load",
           "reference"]

if TYPE_CHECKING:
    from . import constants, reference
    from ._figures import figure
    from ._gas import export_gas
    from ._grading import check
    from ._runs import Run, load

    __version__: str
else:
    # Each part is imported on first use, so a reference does not wait for pandas or matplotlib, and
    # export_gas and figure work in a checkout in which nothing has been compiled.
    _HOMES = {"figure": "_figures", "export_gas": "_gas", "check": "_grading", "Run": "_runs",
              "load": "_runs"}

    def __getattr__(name):
        if name in _HOMES:
            return getattr(import_module(f".{_HOMES[name]}", __name__), name)
        if name in __all__:
            return import_module(f".{name}", __name__)
        if name == "__version__":
            return import_module("._core", __name__).version
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return [*__all__, "__version__"]

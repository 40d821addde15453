"""Infall's reference solutions, runs, grader and figures, for Python. All values are cgs."""

from ._errors import InputError, RunError
from ._gas import export_gas

__all__ = ["InputError", "RunError", "export_gas"]

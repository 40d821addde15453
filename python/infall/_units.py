"""Turns arguments into cgs. A bare number already is; text, unyt and astropy carry a unit."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._core import Dimension, parse
from ._errors import InputError

Array: TypeAlias = NDArray[np.float64]
Quantity: TypeAlias = ArrayLike  # which includes text, as in "39 AU"

# In spellings that unyt and astropy share.
CGS = {"none": "", "length": "cm", "mass": "g", "time": "s", "velocity": "cm/s",
       "density": "g/cm**3", "frequency": "1/s", "pressure": "dyn/cm**2", "magnetic_field": "G",
       "angle": "degree", "gravity": "cm**3/(g*s**2)"}


def _without_unit(value: Any, kind: str) -> Any:
    if isinstance(value, str):
        return parse(value, getattr(Dimension, kind))
    if hasattr(value, "to_value"):
        return value.astype(float).to_value(CGS[kind])
    if isinstance(value, (list, tuple)):
        return [_without_unit(item, kind) for item in value]
    return value


def array(name: str, value: Quantity, kind: str, *, positive: bool = False) -> Array:
    """Finite values of any shape. `kind` is a key of CGS, and `name` is for messages."""
    try:
        values = np.asarray(_without_unit(value, kind), dtype=float)
    except Exception as error:  # unyt's errors share no narrower base
        raise InputError(f"{name} cannot be {value!r}: {error}") from error
    require(name, values, np.isfinite(values), "finite")
    if positive:
        require(name, values, values > 0, "positive")
    return values


def number(name: str, value: Quantity, kind: str = "none", *, positive: bool = True) -> float:
    values = array(name, value, kind, positive=positive)
    if values.ndim > 0:
        raise InputError(f"{name} must be one number, not an array of shape {values.shape}")
    return float(values)


def vector(name: str, value: Quantity, kind: str) -> list[float]:
    values = array(name, value, kind)
    if values.shape != (3,):
        raise InputError(f"{name} must have three components, not the shape {values.shape}")
    return list(values)


def scaled(name: str, value: Quantity, kind: str, unit: float, limit: float = np.inf) -> Array:
    """Values from 0 to `limit` units, in those units. Round-off cannot carry one past the limit."""
    values = array(name, value, kind)
    ratios = values / unit
    wanted = f"from 0 to {limit * unit:.6g} {CGS[kind]}" if limit < np.inf else "0 or more"
    require(name, values, (ratios >= 0) & (ratios <= limit * (1 + 1e-14)), wanted)
    return np.minimum(ratios, limit)


def require(name: str, values: Array, allowed: NDArray[np.bool_], wanted: str) -> None:
    if not allowed.all():
        raise InputError(f"{name} must be {wanted}, but holds {values[~allowed].flat[0]:.6g}")

"""`infall check`, as a function."""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from . import _core
from ._errors import InputError
from ._runs import Run, dotted

File: TypeAlias = str | os.PathLike[str]
Files: TypeAlias = File | Iterable[File]


def check(target: File, sinks: Files | pd.DataFrame | None = None, *, gas: Files | None = None,
          config: File | None = None, parameters: Mapping[str, Any] | None = None,
          case: str | None = None, preset: str | None = None,
          length_unit: str | float | None = None, mass_unit: str | float | None = None,
          time_unit: str | float | None = None, gas_units: str | None = None,
          require_all: bool = False, out: File | None = None, overwrite: bool = False) -> Run:
    """Checks the run in the folder `target` again, or grades files for the problem of that name.

    `sinks` and `gas` are each a file or several, and `sinks` may also be a table. `parameters` are
    those of --set, as in {"problem.sound_speed": "0.2 km/s"}. The other arguments are the options
    of `infall check` with the same names.

    A failed check shows in the result's `passed`. Input that cannot be used raises InputError.
    """
    options = {"config": config, "case": case, "preset": preset, "length_unit": length_unit,
               "mass_unit": mass_unit, "time_unit": time_unit, "gas_units": gas_units, "out": out}
    texts = {name: _text(value) for name, value in options.items()}
    if sinks is None and gas is None:
        given: dict[str, object] = {**texts, "parameters": parameters, "require_all": require_all,
                                    "overwrite": overwrite}
        if names := [name for name, value in given.items() if value]:
            raise InputError(f"{', '.join(names)} can be given only with sinks or gas to grade")
        return Run(Path(target), _core.check_folder(target))
    assignments = [f"{key}={_toml(value)}" for key, value in dotted(parameters or {}).items()]
    with tempfile.TemporaryDirectory(prefix="infall-") as scratch:
        if isinstance(sinks, pd.DataFrame):
            file = Path(scratch, "table.csv")
            sinks.to_csv(file, index=any(sinks.index.names), na_rep="nan")
            sinks = file
        results, folder = _core.grade(
            os.fspath(target), _files("sinks", sinks), _files("gas", gas),
            assignments=assignments, overwrite=overwrite, require_all=require_all, **texts)
    return Run(Path(folder) if folder else None, results)


def _files(name: str, files: Any) -> list[str]:
    if files is None:
        return []
    is_several = isinstance(files, Iterable) and not isinstance(files, str)
    listed = list(files) if is_several else [files]
    if not listed:
        raise InputError(f"{name} is an empty list of files")
    for file in listed:
        if not isinstance(file, (str, os.PathLike)):
            raise InputError(f"{name} must name files, but holds a {type(file).__name__}")
    return [os.fspath(file) for file in listed]


def _text(value: Any) -> str:
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    return "" if value is None else str(value)


def _toml(value: Any) -> str:
    if isinstance(value, str):
        return value  # --set takes text with or without quotes
    return json.dumps(_plain(value), ensure_ascii=False)


def _plain(value: Any) -> Any:
    if isinstance(value, (list, tuple)) or np.ndim(value) > 0:
        return [_plain(item) for item in value]
    if hasattr(value, "to_value"):
        return str(value)  # with its unit, for the grader to read and to hold against the key's
    return value.item() if isinstance(value, (np.generic, np.ndarray)) else value

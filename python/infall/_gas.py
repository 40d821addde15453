"""Writes the gas of any dataset that yt reads as a file for the grader."""

import itertools
import os
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

VERSION_ATTRIBUTE = "infall_gas_version"
VERSION = 1
# Each column, with yt's name for it among the gas fields, and its unit.
REQUIRED = {
    **{axis: (axis, "cm") for axis in "xyz"},
    "mass": ("mass", "g"),
    "density": ("density", "g/cm**3"),
    **{f"v{axis}": (f"velocity_{axis}", "cm/s") for axis in "xyz"}}
OPTIONAL = {
    "pressure": ("pressure", "dyn/cm**2"),
    **{f"b{axis}": (f"magnetic_field_{axis}", "gauss") for axis in "xyz"},
    "smoothing_length": ("smoothing_length", "cm")}
CSV_START = ",".join(["time", *REQUIRED]).encode()

Columns = dict[str, tuple[str, str]]
Chunk = dict[str, NDArray[np.float64]]


def export_gas(dataset: Any, file: str | os.PathLike[str], *,
               centre: Sequence[float] | None = None) -> Path:
    """Writes the leaf cells or SPH particles of a yt dataset in cgs, and returns the file's path.

    The file is HDF5, or CSV if its name ends in ".csv". It replaces an earlier export of that name,
    but no other file. Only one of yt's chunks is in memory at a time.

    `centre` is the point that becomes the origin, in cm or with yt's units. By default it is the
    centre of the box; particles without a box keep their own origin.
    """
    columns = _columns_of(dataset)
    path = Path(file)
    if not path.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if path.exists() and not _is_replaceable(path):
        raise InputError(f"{path} exists and is not from export_gas; choose another name")
    chunks = _chunks(dataset, columns, _origin(dataset, centre))
    first = next(chunks, None)
    if first is None:
        raise InputError(f"{dataset} holds no gas")
    write = _write_csv if path.suffix.lower() == ".csv" else _write_hdf5
    # The file gets its name only when it is whole.
    with tempfile.TemporaryDirectory(prefix=".infall-", dir=path.parent) as scratch:
        unfinished = Path(scratch, path.name)
        write(unfinished, float(dataset.current_time.to_value("s")), columns,
              itertools.chain([first], chunks))
        unfinished.replace(path)
    return path


def _columns_of(dataset: Any) -> Columns:
    if not hasattr(dataset, "all_data"):
        raise InputError(f"export_gas needs a dataset from yt.load, not a {type(dataset).__name__}")
    geometry = str(getattr(dataset.geometry, "value", dataset.geometry))
    if dataset.dimensionality != 3 or geometry != "cartesian":
        raise InputError(f"{dataset} is {geometry} in {dataset.dimensionality} dimensions, but "
                         "only Cartesian gas in 3 dimensions can be graded")
    known = {name for kind, name in dataset.derived_field_list if kind == "gas"}
    if missing := [name for name, _ in REQUIRED.values() if name not in known]:
        raise InputError(f"yt finds no gas field {', '.join(missing)} in {dataset}")
    if dataset.dataset_type.startswith("arepo"):
        known.discard("smoothing_length")  # yt invents one for these cells
    return REQUIRED | {column: field for column, field in OPTIONAL.items() if field[0] in known}


def _origin(dataset: Any, centre: Any) -> NDArray[np.float64]:
    if centre is None:
        # Where the file has no box, yt draws one around the particles, whose centre means nothing.
        has_no_box = (dataset.dataset_type == "tipsy"
                      or not np.any(dataset.parameters.get("BoxSize", 1)))
        centre = (0, 0, 0) if has_no_box else dataset.domain_center
    origin = np.array([x.to_value("cm") if hasattr(x, "to_value") else x
                       for x in (centre if np.iterable(centre) else [])], dtype=float)
    if origin.shape != (3,) or not np.isfinite(origin).all():
        raise InputError(f"centre must be three finite lengths, not {centre}")
    return origin


def _chunks(dataset: Any, columns: Columns, origin: NDArray[np.float64]) -> Iterator[Chunk]:
    for part in dataset.all_data().chunks([], "io"):
        # In double precision first, since a mass in grams can overflow single precision.
        chunk = {column: part["gas", name].astype(float).to_value(unit).ravel()
                 for column, (name, unit) in columns.items()}
        for axis, offset in zip("xyz", origin):
            chunk[axis] -= offset
        if "smoothing_length" in chunk:
            chunk["smoothing_length"] /= 2  # yt's is the kernel's whole radius, 2h
        if chunk["mass"].size > 0:
            yield chunk


def _is_replaceable(path: Path) -> bool:
    if not path.is_file():
        return False
    if h5py.is_hdf5(path):
        with h5py.File(path) as file:
            return VERSION_ATTRIBUTE in file.attrs
    with path.open("rb") as text:
        return text.read(len(CSV_START)) in (b"", CSV_START)


def _write_hdf5(path: Path, time: float, columns: Columns, chunks: Iterable[Chunk]) -> None:
    with h5py.File(path, "w") as file:
        file.attrs[VERSION_ATTRIBUTE] = VERSION
        file.create_dataset("time", data=[time]).attrs["units"] = np.bytes_("s")
        for column, (_, unit) in columns.items():
            stored = file.create_dataset(column, (0,), float, maxshape=(None,), chunks=(8192,))
            stored.attrs["units"] = np.bytes_(unit)
        for chunk in chunks:
            for column, values in chunk.items():
                stored = file[column]
                stored.resize((len(stored) + len(values),))
                stored[-len(values):] = values


def _write_csv(path: Path, time: float, columns: Columns, chunks: Iterable[Chunk]) -> None:
    with path.open("w") as file:
        print("time", *columns, sep=",", file=file)
        for chunk in chunks:
            rows = np.column_stack([np.full_like(chunk["mass"], time), *chunk.values()])
            np.savetxt(file, rows, fmt="%.17g", delimiter=",")

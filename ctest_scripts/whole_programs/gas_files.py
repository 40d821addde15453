"""Gas as columns, and as the files in which other codes would write it."""

import shutil
from pathlib import Path

import h5py
import numpy as np

COLUMNS = "time", "x", "y", "z", "mass", "density", "vx", "vy", "vz"
Gas = dict[str, np.ndarray]


def time_of(snapshot: Path) -> float:
    with h5py.File(snapshot) as file:
        return next(float(value) for name, value in file["real scalars"] if name.strip() == b"time")


def leaves(snapshot: Path) -> Gas:
    """The leaf cells of a snapshot of the mesh."""
    with h5py.File(snapshot) as file:
        is_leaf = file["node type"][...] == 1
        bounds = file["bounding box"][...][is_leaf]
        names = {"density": "dens", "vx": "velx", "vy": "vely", "vz": "velz", "pressure": "pres"}
        gas = {column: file[name][...][is_leaf] for column, name in names.items()}
    shape = gas["density"].shape
    size = ((bounds[:, 0, 1] - bounds[:, 0, 0]) / shape[3]).reshape(-1, 1, 1, 1)
    for axis, index in enumerate(np.indices(shape[1:])[::-1]):
        gas["xyz"[axis]] = bounds[:, axis, 0].reshape(-1, 1, 1, 1) + (index + 0.5) * size
    gas |= {"mass": gas["density"] * size**3, "time": np.full(shape, time_of(snapshot))}
    return {column: gas[column].ravel() for column in (*COLUMNS, "pressure")}


def rows_of(gas: Gas, chosen: np.ndarray) -> Gas:
    return {column: values[chosen] for column, values in gas.items()}


def in_units(gas: Gas, length: float = 1, mass: float = 1, time: float = 1) -> Gas:
    speed, density = length / time, mass / length**3
    units = {"time": time, "mass": mass, "density": density, "pressure": density * speed**2}
    return {column: values / units.get(column, speed if column[0] == "v" else length)
            for column, values in gas.items()}


def write_table(path: Path, gas: Gas, separator: str = ",") -> Path:
    np.savetxt(path, np.column_stack(list(gas.values())), fmt="%.12e", delimiter=separator,
               header=separator.join(gas), comments="")
    return path


def write_hdf5(path: Path, gas: Gas, **units: str) -> Path:
    with h5py.File(path, "w") as file:
        for column, values in gas.items():
            file[column] = values
        for column, unit in units.items():
            file[column].attrs["units"] = unit
    return path


def write_gadget(path: Path, gas: Gas, side: float, files: int = 1, **header: float) -> Path:
    """In a box with its corner at the origin, and with no smoothing lengths, as Arepo's cells."""
    with h5py.File(path, "w") as file:
        file.create_group("Header").attrs.update(
            {"Time": gas["time"][0], "BoxSize": side, "NumFilesPerSnapshot": files} | header)
        file["PartType0/Coordinates"] = np.column_stack([gas[x] + side / 2 for x in "xyz"])
        file["PartType0/Velocities"] = np.column_stack([gas["v" + x] for x in "xyz"]).astype("f4")
        file["PartType0/Masses"] = gas["mass"].astype("f4")
        file["PartType0/Density"] = gas["density"].astype("f4")
    return path


def write_plot_file(path: Path, snapshot: Path) -> Path:
    """As FLASH's own: in single precision, with massless tracers and the origin at a corner."""
    shutil.copy(snapshot, path)
    with h5py.File(path, "r+") as file:
        limits = file["real runtime parameters"][...]
        is_limit = np.array([name.strip()[1:] in (b"min", b"max") for name in limits["name"]])
        half = limits["value"][is_limit].max()
        limits["value"][is_limit] += half
        file["real runtime parameters"][...] = limits
        replaced = {name: file[name][...].astype("f4") for name in ("dens", "velx", "vely", "velz")}
        replaced |= {"bounding box": (file["bounding box"][...] + half).astype("f4"),
                     "particle names": np.array([[b"posx"], [b"tag"]]),
                     "tracer particles": np.ones((3, 2))}
        for name in "infall snapshot version", "pres", "gpot", *replaced:
            del file[name]
        file.update(replaced)
    return path

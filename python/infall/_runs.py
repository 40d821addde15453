"""The folder of a run or of a grade, as tables."""

import io
import json
import os
import tomllib
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _core
from ._errors import InputError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

COUNTS = {"step", "cells", "sinks", "id"}  # the columns of whole numbers


def dotted(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as one, with keys such as "mesh.levels"."""
    flat: dict[str, Any] = {}
    for name, entry in table.items():
        if isinstance(entry, Mapping):
            flat.update(dotted(entry, f"{prefix}{name}."))
        else:
            flat[prefix + name] = entry
    return flat


class Run:
    """A run of Infall or a grade of another code, from load() or check(). Values are cgs.

    Each file is read when it is first needed. Printing a Run gives the table of its checks.
    """

    def __init__(self, folder: Path | None, results: _core.Results | None = None):
        # Absolute, since the files may be read after a change of the working directory.
        self._folder = folder and folder.absolute()
        self._given_results = results

    @property
    def folder(self) -> Path:
        if self._folder is None:
            raise InputError("this grade has no files, since runs/ could not be written; give out=")
        return self._folder

    @cached_property
    def config(self) -> dict[str, Any]:
        """Every parameter, by keys such as "problem.sound_speed"."""
        file = self._file("config.toml")
        try:
            return dotted(tomllib.loads(file.read_text(encoding="utf-8")))
        except ValueError as error:
            raise InputError(f"cannot read {file}: {error}") from error

    @cached_property
    def history(self) -> pd.DataFrame:
        """history.csv, with a row for each step."""
        return _read_history(self._file("history.csv"))

    @cached_property
    def sinks(self) -> pd.DataFrame:
        """A row for each sink after each step. For a grade, the history as the grader read it."""
        is_run = (self.folder / "history.csv").exists()
        graded = self.folder / "graded_sinks.csv"
        return _read_history(graded if graded.exists() and not is_run else self._file("sinks.csv"))

    @cached_property
    def results(self) -> dict[str, Any]:
        """The content of results.json."""
        return dict(json.loads(self._results.to_json()))

    @property
    def passed(self) -> bool:
        return bool(self.results["passed"])

    @property
    def checks(self) -> pd.DataFrame:
        """A row for each check, by name, with its measured and expected value and its tolerance."""
        return _by_name(self.results["checks"], ["measured", "expected", "tolerance"],
                        ["comparison", "passed", "obstacle", "known_cause", "reason", "source"])

    @property
    def notes(self) -> pd.DataFrame:
        """Values that are only reported, and the checks that could not be made, by name."""
        return _by_name(self.results["notes"], ["value", "published"], ["text"])

    @property
    def snapshots(self) -> list[Path]:
        """Their files, from first to last."""
        return sorted(self.folder.glob("snapshot_[0-9]*.h5"), key=lambda f: (len(f.name), f.name))

    def dataset(self, index: int = -1) -> Any:
        """One of the snapshots, opened with yt; by default the last."""
        import yt
        files = self.snapshots
        if not -len(files) <= index < len(files):
            raise InputError(f"{self.folder} has {len(files)} snapshots, and none of index {index}")
        file = str(files[index])
        if self.config.get("run.method") == "sph":
            return yt.load(file)
        return yt.load(file, particle_filename=file)  # yt 4.4 otherwise needs FLASH's file names

    @property
    def figures(self) -> list[str]:
        """The names that figure() takes."""
        return sorted(file.stem for file in self.folder.glob("figures/*.json"))

    def figure(self, name: str) -> "Figure":
        """One of the run's figures, drawn with matplotlib."""
        from ._figures import figure
        return figure(self.folder / "figures" / name)

    def write_junit(self, file: str | os.PathLike[str]) -> None:
        """Writes a test case for each check, as JUnit XML."""
        self._results.write_junit(file)

    def __str__(self) -> str:
        return self._results.table().rstrip() if self._has_results() else repr(self)

    def __repr__(self) -> str:
        state = ("passed" if self.passed else "failed") if self._has_results() else "not stopped"
        return f"<infall.Run in {self._folder}: {state}>"

    def __bool__(self) -> bool:
        """Whether it passed, so that `assert infall.check(...)` can fail."""
        return self._has_results() and self.passed

    @cached_property
    def _results(self) -> _core.Results:
        return self._given_results or _core.read_results(self._file("results.json"))

    def _has_results(self) -> bool:
        return self._given_results is not None or (self.folder / "results.json").exists()

    def _file(self, name: str) -> Path:
        if not (self.folder / name).is_file():
            raise InputError(f"{self.folder} has no {name}")
        return self.folder / name


def load(folder: str | os.PathLike[str]) -> Run:
    """Opens the folder of a run, which may still be running, or of a grade. It changes nothing."""
    if not Path(folder, "config.toml").is_file():
        raise InputError(f"{folder} is not the folder of a run or a grade: it has no config.toml")
    return Run(Path(folder))


def _read_history(file: Path) -> pd.DataFrame:
    try:
        # A running or killed program leaves half a line, whose last number would pass for whole.
        text = file.read_bytes()
        table = pd.read_csv(io.BytesIO(text[:text.rfind(b"\n") + 1]), float_precision="round_trip")
        return table.astype({name: int if name in COUNTS else float for name in table.columns})
    except ValueError as error:
        raise InputError(f"cannot read {file}: {error}") from error


def _by_name(rows: list[dict[str, Any]], numbers: list[str], others: list[str]) -> pd.DataFrame:
    table = pd.DataFrame(rows, columns=["name", *numbers, *others]).set_index("name")
    return table.astype(dict.fromkeys(numbers, float))

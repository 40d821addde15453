"""Starts the programs and reads their files. ctest sets the INFALL_* variables."""

import csv
import json
import os
import re
import signal
import subprocess
import tempfile
import time
import tomllib
import unittest
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import h5py

BIN = Path(os.environ["INFALL_BIN"])
PATIENCE = int(os.environ.get("INFALL_PATIENCE", 240))  # seconds; only a hang takes this long

PASSED, CHECK_FAILED, BAD_INPUT, UNFINISHED = range(4)

LAUNCHER_ENVIRONMENT = dict(re.findall(
    r"^(\w+)=(.*)", (Path(__file__).parents[2] / "tests/one_machine.env").read_text(), re.M))

Arguments = Sequence[str | Path]


def settings(*assignments: str) -> list[str]:
    return [word for assignment in assignments for word in ("--set", assignment)]


def flattened(table: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in table.items():
        is_table = isinstance(value, dict)
        values |= flattened(value, f"{prefix}{key}.") if is_table else {prefix + key: value}
    return values


def parameters(text: str) -> dict[str, Any]:
    """Those in a TOML text, by dotted key."""
    return flattened(tomllib.loads(text))


def read_csv(path: Path) -> list[dict[str, float]]:
    with path.open() as file:
        return [{key: float(text) for key, text in row.items()} for row in csv.DictReader(file)]


def read_results(folder: Path) -> Any:
    return json.loads((folder / "results.json").read_text())


def numbered(folder: Path, kind: str) -> list[Path]:
    return sorted(folder.glob(f"{kind}_*.h5"))


def contents(folder: Path) -> dict[Path, bytes]:
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def datasets(path: Path) -> dict[str, bytes]:
    names: list[str] = []
    with h5py.File(path) as file:
        file.visit(names.append)
        return {name: file[name][...].tobytes() for name in names
                if isinstance(file[name], h5py.Dataset)}


@dataclass
class Outcome:
    status: int
    stdout: str
    stderr: str

    @property
    def errors(self) -> list[str]:
        """The program's own messages, without the launcher's."""
        return re.findall(r"^error(?: on rank \d+)?: .*", self.stderr, re.MULTILINE)

    @property
    def idle_keys(self) -> dict[str, str]:
        """The keys that are said to have no effect, with the reasons."""
        return dict(re.findall(r"^warning: (\S+) = .* has no effect: (.*)", self.stderr, re.M))


class Job:
    """A program that has been started, alone or on several ranks."""

    def __init__(self, command: Arguments, scratch: Path, ranks: int = 1, threads: int = 1,
                 environment: Mapping[str, str] | None = None):
        variables = os.environ | {"OMP_NUM_THREADS": str(threads), "OMP_WAIT_POLICY": "passive"}
        command = [BIN / command[0], *command[1:]]
        # A session folder of its own, since two launchers that make the same one at once can fail.
        self._own = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        for name in "OMPI_MCA_orte_tmpdir_base", "PRTE_MCA_prte_tmpdir_base":
            variables[name] = self._own.name
        if ranks > 1:
            variables |= LAUNCHER_ENVIRONMENT
            note_pid = 'echo $$ > "$0/rank-$OMPI_COMM_WORLD_RANK$PMI_RANK" && exec "$@"'
            command = [os.environ["INFALL_MPIEXEC"], "-n", str(ranks),
                       "sh", "-c", note_pid, self._own.name, *command]
        self._ranks = ranks
        self.process = subprocess.Popen(
            command, cwd=scratch, env=variables | dict(environment or {}), text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)

    def pid(self, rank: int = 0) -> int:
        if self._ranks == 1:
            return self.process.pid
        return int(Path(self._own.name, f"rank-{rank}").read_text())

    def wait_until(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if self.process.poll() is not None and not condition():
                raise AssertionError(f"the program ended too early: {self.finish()}")
            if time.monotonic() > deadline:
                raise AssertionError("the program never did what was expected")
            time.sleep(0.002)

    def finish(self) -> Outcome:
        stdout, stderr = self.process.communicate(timeout=PATIENCE)
        return Outcome(self.process.returncode, stdout, stderr)

    def clean_up(self) -> None:
        if self.process.poll() is None:
            # A launcher must live long enough to end its ranks.
            self.process.send_signal(signal.SIGTERM if self._ranks > 1 else signal.SIGKILL)
            self.process.communicate(timeout=PATIENCE)
        self._own.cleanup()


class ProgramTest(unittest.TestCase):
    """Programs start in `scratch`, a fresh folder; `out` is a name in it that is still free."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="infall-test-")
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)
        self.out = self.scratch / "a run"

    def start(self, command: Arguments, **options: Any) -> Job:
        job = Job(command, self.scratch, **options)
        self.addCleanup(job.clean_up)
        return job

    def finish(self, job: Job, status: int) -> Outcome:
        outcome = job.finish()
        self.assertEqual(outcome.status, status,
                         f"{job.process.args!r}\n{outcome.stdout}\n{outcome.stderr}")
        return outcome

    def expect(self, status: int, command: Arguments, **options: Any) -> Outcome:
        return self.finish(self.start(command, **options), status)

    def assert_one_error(self, outcome: Outcome, *parts: str) -> None:
        self.assertEqual(len(outcome.errors), 1, outcome.stderr)
        for part in parts:
            self.assertIn(part, outcome.stderr)

    def assert_same_run(self, folder: Path, model: Path) -> None:
        """The histories are equal byte for byte; so are the snapshots' data, and the counters."""
        snapshots = [path.name for path in numbered(model, "snapshot")]
        self.assertEqual([path.name for path in numbered(folder, "snapshot")], snapshots)
        for name in ("history.csv", "sinks.csv"):
            found, wanted = ((f / name).read_bytes().split(b"\n") for f in (folder, model))
            for line, (found_row, wanted_row) in enumerate(zip(found, wanted), 1):
                self.assertEqual(found_row, wanted_row, f"{name}, line {line}")
            self.assertEqual(len(found), len(wanted), f"lines in {name}")
        for name in snapshots:  # HDF5 lays a file out differently when many ranks write it
            data, model_data = datasets(folder / name), datasets(model / name)
            self.assertEqual(list(data), list(model_data))
            for key, values in model_data.items():
                self.assertTrue(data[key] == values, (name, key))
        self.assertEqual(read_results(folder)["counters"], read_results(model)["counters"])

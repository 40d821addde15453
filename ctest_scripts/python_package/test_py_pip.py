"""Builds and installs the package as a user does, without MPI. It needs no network."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from finished_runs import RUNS, SHU

SOURCE = Path(__file__).resolve().parents[2]
USE = f"""
import infall
run = infall.load({str(RUNS / SHU)!r})
still_open = [run.dataset(n) for n in range(len(run.snapshots))]
gas = [infall.export_gas(still_open[0], "gas.h5"), *run.snapshots[1:]]
grade = infall.check("sis-shu", run.folder / "sinks.csv", gas=gas)
assert grade and grade.checks["passed"]["density profile, largest error"], str(grade)
assert abs(infall.reference.Shu(29.3, 1).m0 - 138.935) < 1e-3
print(infall._core.__file__)
"""


class Pip(unittest.TestCase):
    def call(self, *command, **options):
        environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        done = subprocess.run(command, env=environment, text=True, capture_output=True, **options)
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        return done.stdout

    def test_a_wheel_from_a_source_distribution(self):
        """This way a file that is missing from either shows."""
        scratch = Path(self.enterContext(tempfile.TemporaryDirectory())).resolve()
        self.call(sys.executable, "setup.py", "egg_info", "--egg-base", scratch,
                  "sdist", "--dist-dir", scratch, cwd=SOURCE)
        self.call(sys.executable, "-m", "venv", "--system-site-packages", scratch / "venv")
        python = scratch / "venv/bin/python"
        self.call(python, "-m", "pip", "wheel", "--no-build-isolation", "--no-index", "--no-deps",
                  "--no-cache-dir", *scratch.glob("*.tar.gz"), cwd=scratch)
        self.call(python, "-m", "pip", "install", "--no-index", *scratch.glob("*.whl"))

        module = Path(self.call(python, "-c", USE, cwd=scratch).splitlines()[-1])
        self.assertTrue(module.is_relative_to(scratch / "venv"), module)
        self.assertTrue((module.parent / "py.typed").exists())
        self.assertTrue((module.parent / "_core.pyi").exists())
        libraries = self.call("ldd", module)
        self.assertIn("libhdf5", libraries)
        self.assertNotRegex(libraries, "libmpi|p4est")

"""A system that cannot build Infall is refused at the start, with the versions that it needs."""

import os
import re
import shutil
import subprocess
from pathlib import Path

from harness import BAD_INPUT, BIN, PATIENCE, Arguments, Outcome, ProgramTest

SOURCE = Path(__file__).resolve().parents[2]


class Refusal(ProgramTest):
    def call(self, command: Arguments, **variables: str) -> Outcome:
        done = subprocess.run(command, cwd=self.scratch, env=os.environ | variables, text=True,
                              capture_output=True, timeout=PATIENCE)
        return Outcome(done.returncode, done.stdout, done.stderr)


class OldTools(Refusal):
    """A copy of ./run meets mocks of the tools, which note all that they are asked to do."""

    def build(self, cmake: str, gcc: str, installed: bool = True, compiler: str = "") -> Outcome:
        self.deeds = self.scratch / "deeds"
        self.deeds.write_text("")
        note = f'echo "${{0##*/}} $1" >>{self.deeds}'
        answer = "echo" if installed else "exit 127; echo"
        mocks = {
            "cmake": f'if [ "$1" = --version ]; then {answer} cmake version {cmake}; '
                     f"else {note}; fi",
            "g++": f"{answer} {gcc}",
            "apt-cache": f'[ "$2" = cmake ] && v={cmake} || v=4:{gcc}; echo "  Candidate: $v-1"',
            "dpkg-query": "exit 1", "apt-get": note, "sudo": 'exec "$@"'}
        for name, body in mocks.items():
            (self.scratch / name).write_text(f"#!/bin/sh\n{body}\n")
            (self.scratch / name).chmod(0o755)
        return self.call([shutil.copy(SOURCE / "run", self.scratch), "build"], CXX=compiler,
                         PATH=f"{self.scratch}:{os.environ['PATH']}", CONDA_PREFIX="")

    def test_old_ones_are_refused_before_anything_is_installed(self) -> None:
        for installed in True, False:
            for cmake, gcc, old in [("3.22.1", "12.2.0", "CMake 3.22.1"),
                                    ("3.9.6", "12.2.0", "CMake 3.9.6"),
                                    ("3.25.1", "11.4.0", "GCC 11.4.0")]:
                with self.subTest(old, installed=installed):
                    outcome = self.build(cmake, gcc, installed)
                    self.assertEqual(outcome.status, BAD_INPUT)
                    self.assert_one_error(outcome, old, "CMake 3.25, GCC 12", "systems/conda.sh")
                    self.assertEqual(self.deeds.read_text(), "")

    def test_new_ones_and_a_chosen_compiler_go_on_to_the_build(self) -> None:
        for cmake, gcc, compiler in [("3.25.0", "12.1.0", ""), ("4.1.2", "16.1.0", ""),
                                     ("3.25.0", "11.4.0", "g++-12")]:
            with self.subTest(cmake=cmake, gcc=gcc):
                outcome = self.build(cmake, gcc, compiler=compiler)
                self.assertEqual(outcome.status, 0, outcome.stderr)
                self.assertEqual(self.deeds.read_text().splitlines(), [
                    "apt-get update", "apt-get install", "cmake --preset", "cmake --build"])

    def test_no_package_is_made_of_condas_libraries(self) -> None:
        (self.scratch / ".infall-ready").touch()
        for action in "package", "python":
            outcome = self.call([shutil.copy(SOURCE / "run", self.scratch), action],
                                CONDA_PREFIX=str(self.scratch))
            self.assertEqual(outcome.status, BAD_INPUT)
            self.assert_one_error(outcome, "deactivate")


class WrongLibraries(Refusal):
    """The real project is configured, with a mock in place of one library."""

    def refusal(self, option: str) -> str:
        """Everything else is taken from where this build found it."""
        found = re.findall(r"^(\w+:(?:PATH|FILEPATH|STRING|UNINITIALIZED)|INFALL_HAS_\w+:\w+)=(.*)",
                           (BIN.parent / "CMakeCache.txt").read_text(), re.MULTILINE)
        outcome = self.call([os.environ["INFALL_CMAKE"], "-S", SOURCE, "-B", "build",
                             *(f"-D{key}={value}" for key, value in found), option])
        self.assertNotEqual(outcome.status, 0, outcome.stdout)
        return " ".join(outcome.stderr.split())  # CMake breaks lines where it likes.

    def shared_library(self, name: str, *needed: Path) -> Path:
        outcome = self.call([os.environ["CXX"], "-shared", "-o", name, f"-Wl,-soname,{name}",
                             "-Wl,--no-as-needed", *needed, "-x", "c++", os.devnull])
        self.assertEqual(outcome.status, 0, outcome.stderr)
        return self.scratch / name

    def test_an_old_sundials_and_a_second_mpi(self) -> None:
        """In one build folder, since finding the compiler and the other libraries takes long."""
        (self.scratch / "SUNDIALSConfig.cmake").touch()
        (self.scratch / "SUNDIALSConfigVersion.cmake").write_text("set(PACKAGE_VERSION 5.8.0)\n")
        self.assertIn("needs SUNDIALS 6 or later, and found 5.8.0",
                      self.refusal(f"-DSUNDIALS_DIR={self.scratch}"))

        p4est = self.shared_library("libp4est.so", self.shared_library("libmpi.so.99"))
        message = self.refusal(f"-DP4EST_LIBRARY={p4est}")
        self.assertIn("must be built with the MPI that Infall uses", message)
        self.assertIn(f"{p4est}: libmpi.so.99", message)

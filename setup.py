"""Builds the Python package's compiled part with CMake. pyproject.toml describes the rest."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

SOURCE = Path(__file__).resolve().parent
NEEDS = """
Infall could not be configured; CMake's message above names what is missing. docs/python.md lists
the libraries that the package needs. On Debian and Ubuntu, `./run python` installs them."""


def build_jobs() -> int:
    """One compiler for each core, or for each 1.5 GB of memory if that is fewer."""
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    return max(1, min(cores, memory // 1_500_000_000))


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        if shutil.which("cmake") is None:
            raise SystemExit("Infall needs CMake 3.25 or later, which is not on the PATH.")
        build = Path(self.build_temp).resolve()
        options = ["-DCMAKE_BUILD_TYPE=Release", "-DINFALL_MPI=OFF", "-DINFALL_NATIVE=OFF",
                   f"-DPython_EXECUTABLE={sys.executable}"]
        if find_spec("pybind11") is not None:
            import pybind11
            options.append(f"-Dpybind11_ROOT={pybind11.get_cmake_dir()}")
        if shutil.which("ninja") is not None:
            options.append("-GNinja")
        options += shlex.split(os.environ.get("CMAKE_ARGS", ""))
        # Afresh, since the cache of an earlier build names the temporary folders of its pip.
        if subprocess.run(["cmake", "--fresh", "-S", SOURCE, "-B", build, *options]).returncode:
            raise SystemExit(NEEDS)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(build_jobs())
        subprocess.run(["cmake", "--build", build, "--target", "infall_python", "--parallel", jobs],
                       check=True)
        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(build / "python/infall" / module.name, module)


[version] = re.findall(r"project\(infall VERSION (\S+)", (SOURCE / "CMakeLists.txt").read_text())
setup(version=version, ext_modules=[Extension("infall._core", sources=[])],
      cmdclass={"build_ext": BuildWithCMake},
      options={"build": {"build_base": "build-python"}})  # build/ is the programs'

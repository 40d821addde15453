"""The installed programs and package, used as docs/install.md and docs/new-problem.md say."""

import os
import re
import subprocess
from pathlib import Path

from harness import BAD_INPUT, BIN, CHECK_FAILED, PASSED, ProgramTest, read_results, settings
from tiny_runs import SMALLEST

SOURCE = Path(__file__).resolve().parents[2]
BUILD = BIN.parent
CMAKE = Path(os.environ["INFALL_CMAKE"])

# Programs include these names, wherever the headers now lie.
HEADERS_OF_VERSION_0_1 = """
    common/constants common/error common/parameters common/range common/setting common/text_file
    common/units common/vec3 reference/estimate reference/free_fall reference/kepler
    reference/lane_emden reference/polyline reference/riemann reference/shells reference/shu
    reference/softened_orbit reference/spherical_collapse reference/trajectory
    reference/alfven_damping reference/c_shock reference/mhd_riemann verify/check verify/figure
    verify/foreign_history verify/image verify/run_folder verify/sink_history verify/snapshot
    verify/table solver/evolve/setup solver/hydro/gas_state solver/mesh/box solver/sinks/sink
    cli/problem cli/problem_main""".split()

# Prints the logarithmic slope of the first snapshot's density in the run that "run=FOLDER" names.
SLOPE_PROGRAM = """
#include <cmath>
#include <cstdio>
#include <infall/verify/measures/profiles.hpp>
#include <infall/verify/measures/statistics.hpp>
using namespace infall;
static_assert(sizeof(cli::Problem) + sizeof(solver::Setup) + sizeof(verify::Figure) > 0);
int main(int, char** argv) {
  Parameters parameters;
  parameters.set(argv[1]);
  const verify::RunFolder run(parameters.path("run", "", "A finished run"));
  auto profile = verify::radial_profile(run.snapshot_nearest(0), {}, {},
                                        verify::logarithmic_edges(2e16, 4.5e16, 5));
  for (double& r : profile.radius) r = std::log(r);
  for (double& density : profile.density) density = std::log(density);
  std::printf("%g", verify::fit_line(profile.radius, profile.density).slope);
}
"""


def listing(page, language):
    """The one block of code in this language on a page of the manual."""
    [code] = re.findall(rf"^```{language}\n(.*?)^```", (SOURCE / "docs" / page).read_text(),
                        re.MULTILINE | re.DOTALL)
    return code


class InstallTest(ProgramTest):
    def setUp(self):
        super().setUp()
        # Installing rewrites the list of files that the user may need for uninstalling.
        manifest = BUILD / "install_manifest.txt"
        if manifest.exists():
            self.addCleanup(manifest.write_bytes, manifest.read_bytes())
        else:
            self.addCleanup(manifest.unlink, missing_ok=True)

    def call(self, *command):
        done = subprocess.run(command, cwd=self.scratch, text=True, capture_output=True)
        self.assertEqual(done.returncode, 0, f"{command}\n{done.stdout}\n{done.stderr}")
        return done.stdout

    def assert_stands_alone(self, prefix):
        programs = sorted(path.name for path in (prefix / "bin").iterdir())
        self.assertEqual(programs, sorted(["infall", *os.environ["INFALL_PROGRAMS"].split()]))
        for path in [*(prefix / "bin").iterdir(), *prefix.rglob("*.cmake")]:
            for folder in SOURCE / "problems", SOURCE / "common", BUILD:
                self.assertFalse(os.fsencode(folder) in path.read_bytes(), (path, folder))
        for name in programs:
            self.expect(PASSED, [prefix / "bin" / name, "--help"])
        self.expect(PASSED, [prefix / "bin" / SMALLEST[0], *SMALLEST[1:], "--no-check"])


class Installed(InstallTest):
    def setUp(self):
        super().setUp()
        self.call(CMAKE, "--install", BUILD, "--prefix", self.scratch / "first")
        self.prefix = (self.scratch / "first").rename(self.scratch / "moved here")

    def build(self, files, *options):
        for name, text in files.items():
            (self.scratch / name).write_text(text)
        self.call(CMAKE, "-B", "build", f"-DCMAKE_PREFIX_PATH={self.prefix}", *options)
        self.call(CMAKE, "--build", "build")
        return self.scratch / "build"

    def test_programs_need_no_checkout(self):
        self.assert_stands_alone(self.prefix)

    def test_headers_include_only_each_other_and_the_standard_library(self):
        include = self.prefix / "include"
        headers = {str(path.relative_to(include)) for path in include.rglob("*.hpp")}
        self.assertIn("infall/solver/core/setup.hpp", headers)
        self.assertNotIn("infall/solver/amr/mesh/mesh.hpp", headers)
        for header in headers:
            for name in re.findall(r'#include ["<](.*\..*)[">]', (include / header).read_text()):
                self.assertIn(name, headers, f"included by {header}; see cmake/Install.cmake")

    def test_reference_library_needs_no_mpi(self):
        project = ("cmake_minimum_required(VERSION 3.25)\nproject(mine CXX)\n"
                   "add_executable(my_code main.cpp)\n" + listing("install.md", "cmake"))
        # Debian 13's SUNDIALS brings MPI along, whatever we do.
        sundials = re.findall(r"libsundials_cvode\S* => (\S+)", self.call("ldd", BIN / "infall"))
        is_spared = not any("libmpi" in self.call("ldd", library) for library in sundials)
        build = self.build({"CMakeLists.txt": project, "main.cpp": listing("install.md", "cpp")},
                           f"-DCMAKE_DISABLE_FIND_PACKAGE_MPI={'ON' if is_spared else 'OFF'}",
                           "-DCMAKE_EXE_LINKER_FLAGS=-Wl,--no-as-needed")
        self.assertEqual(self.call(build / "my_code"), "138.935\n")
        self.assertNotRegex(self.call("ldd", build / "my_code"),
                            "lib(mpi|p4est|hdf5)" if is_spared else "lib(p4est|hdf5)")

    def test_released_headers_and_measures_serve_an_outside_program(self):
        includes = "".join(f"#include <infall/{name}.hpp>\n" for name in HEADERS_OF_VERSION_0_1)
        project = ("cmake_minimum_required(VERSION 3.25)\nproject(mine CXX)\n"
                   "find_package(infall 0.1 REQUIRED)\nadd_executable(slope main.cpp)\n"
                   "target_link_libraries(slope PRIVATE infall::verify)\n")
        build = self.build({"CMakeLists.txt": project, "main.cpp": includes + SLOPE_PROGRAM})
        self.expect(PASSED, ["infall-sis-shu", *settings("run.end_time=1e8"), "--no-check",
                             "--out", "sphere"])
        self.assertAlmostEqual(float(self.call(build / "slope", "run=sphere")), -2, delta=0.02)

    def test_new_problem(self):
        program = self.build({"CMakeLists.txt": listing("new-problem.md", "cmake"),
                              "swing.cpp": listing("new-problem.md", "cpp")}) / "infall-swing"
        for status, assignment in [(PASSED, "problem.radius=0.1 pc"),
                                   (CHECK_FAILED, "sinks.softening_radius=1e17")]:
            self.expect(status, [program, *settings(assignment), "--out", self.out, "--overwrite"])
            own, *common = read_results(self.out)["checks"]
            self.assertEqual(own["name"], "error in position / amplitude")
            self.assertEqual(own["measured"] <= 0.01, status == PASSED)
            self.assertTrue(all(check["passed"] for check in common))
        self.expect(CHECK_FAILED, [program, "--restart", "--out", self.out])
        self.assert_one_error(self.expect(BAD_INPUT, [program, *settings("problem.radius=-1")]),
                              "problem.radius")


class DebianPackage(InstallTest):
    def test_declares_what_it_needs_and_runs(self):
        self.call(CMAKE.with_name("cpack"), "--config", BUILD / "CPackConfig.cmake", "-B", ".")
        [package] = self.scratch.glob("infall_*.deb")
        self.call("dpkg-deb", "--extract", package, "root")
        prefix = self.scratch / "root/usr"
        self.assert_stands_alone(prefix)
        header = (prefix / "include/infall/suite/problem_main.hpp").read_text()
        self.assertIn('"infall/suite/problem.hpp"', header)

        def named(field):
            text = self.call("dpkg-deb", "--field", package, field)
            return {entry.split()[0] for entry in text.split(",")}

        headers = self.call("objdump", "--private-headers", *(prefix / "bin").iterdir())
        libraries = {f"*/{name}" for name in re.findall(r"NEEDED +(\S+)", headers)}
        self.assertTrue(any("p4est" in name for name in libraries))
        owners: dict[str, set[str]] = {}
        for line in self.call("dpkg-query", "--search", *libraries).splitlines():
            if line.startswith("diversion by"):
                continue
            owner, path = line.rsplit(": ", 1)
            owners.setdefault(Path(path).name, set()).add(owner.split(":")[0])
        for library, packages in owners.items():
            self.assertTrue(packages & named("Depends"), library)
        self.assertIn("gnuplot-nox", named("Depends"))
        self.assertFalse([name for name in named("Depends") if name.endswith("-dev")])

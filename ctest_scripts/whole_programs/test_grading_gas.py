"""`infall check sis-shu --gas` on the same gas in every format, and on spoilt files."""

import gzip
import json
import resource

import h5py
import numpy as np

from finished_runs import RUNS, SHU
from gas_files import (COLUMNS, in_units, leaves, rows_of, time_of, write_gadget, write_hdf5,
                       write_plot_file, write_table)
from harness import BAD_INPUT, CHECK_FAILED, PASSED, numbered, read_results, settings
from test_grading import AU, MSUN, SHU_RATE, YEAR, Grading, sink

PROFILES = [f"{name} profile, largest error" for name in ("density", "velocity", "mass flux")]
WINDOW_END = 4.38e11


class Formats(Grading):
    """Our own run stands in for another code's, so its own checks say what must be measured."""
    problem = "sis-shu"

    def setUp(self):
        super().setUp()
        self.sinks = RUNS / SHU / "sinks.csv"
        self.snapshots = numbered(RUNS / SHU, "snapshot")
        self.late = [file for file in self.snapshots if time_of(file) < WINDOW_END][-1]
        self.gas = leaves(self.late)

    def errors(self, *gas):
        found = self.grade(PASSED, self.sinks, "--gas", *gas)
        return [found[name]["measured"] for name in PROFILES]

    def test_our_snapshots_support_every_check_and_give_the_same_values(self):
        found = self.grade(PASSED, self.sinks, "--gas", *self.snapshots, "--require-all")
        for check in read_results(RUNS / SHU)["checks"]:
            self.assertIn(check["name"], found)
            if check["name"] in PROFILES or check["name"].startswith("temperature"):
                self.assertAlmostEqual(found[check["name"]]["measured"], check["measured"], 10)

    def test_every_format_gives_the_same_profiles(self):
        expected = self.errors(self.late)
        gas = self.gas
        side = 2 * (gas["x"] + np.cbrt(gas["mass"] / gas["density"]) / 2).max()
        inner = rows_of(gas, np.hypot(np.hypot(gas["x"], gas["y"]), gas["z"]) < 2.5e16)
        in_code = in_units(gas, AU, MSUN, YEAR)
        halves = [rows_of(in_code, chosen) for chosen in (gas["x"] < 0, gas["x"] > 0)]
        header = {"UnitLength_in_cm": AU, "UnitMass_in_g": MSUN,
                  "UnitVelocity_in_cm_per_s": AU / YEAR}

        def hdf5(name, columns, **units):
            return write_hdf5(self.scratch / f"{name}.h5", columns, **units)

        table = write_table(self.scratch / "gas.csv", inner)
        self.assertGreater(table.stat().st_size, 8 << 20, "it must be read in several pieces")
        for name, arguments in {
            "table": [table],
            "HDF5 with one time": [hdf5("a", gas | {"time": gas["time"][0]})],
            "HDF5 with units": [hdf5("b", gas | {x: in_code[x] for x in "xyz"}, x="AU")],
            "HDF5 in given units": [hdf5("c", in_code), "--gas-units=AU,Msun,yr"],
            "FLASH": [write_plot_file(self.scratch / "run_hdf5_plt_cnt_0003", self.late)],
            "Gadget": [write_gadget(self.scratch / f"snap.{n}.hdf5", half, side / AU, 2, **header)
                       for n, half in enumerate(halves)],
        }.items():
            with self.subTest(name):
                np.testing.assert_allclose(self.errors(*arguments), expected, atol=2e-5)

    def test_wrong_gas_fails(self):
        first = leaves(self.snapshots[0])

        def spoilt(**factors):
            gas = self.gas | {key: factor * self.gas[key] for key, factor in factors.items()}
            both = {column: np.concatenate([first[column], gas[column]]) for column in gas}
            return [self.sinks, "--gas", write_hdf5(self.scratch / "gas.h5", both)]

        self.assert_fail(spoilt(vx=0.85, vy=0.85, vz=0.85), "velocity profile", "mass flux profile")
        self.assert_fail(spoilt(pressure=1.01), "temperature")
        self.assert_fail(spoilt(mass=1.15, density=1.15, pressure=1.15), "density profile",
                         "mass flux profile", "relative drift of total mass")

    def test_only_gas_outside_the_sink_must_stay_below_the_jeans_density(self):
        distance = np.sqrt(sum(self.gas[x]**2 for x in "xyz"))

        def with_clump(cells_away, times_densest):
            """Not a multiple of the cell's own density, which near the sink depends on rounding."""
            cell = np.argmin(abs(distance / distance.min() - cells_away))
            factor = np.ones_like(distance)
            factor[cell] = times_densest * self.gas["density"].max() / self.gas["density"][cell]
            gas = self.gas | {key: factor * self.gas[key] for key in ("mass", "density")}
            return [self.sinks, "--gas", write_hdf5(self.scratch / "gas.h5", gas)]

        self.grade(PASSED, *with_clump(1, 10))
        self.assert_fail(with_clump(4, 2.5), "densest gas")

    def test_a_sink_may_form_just_after_the_gas_is_written(self):
        rows = [sink(0, 2e32)] + [sink(2e10 * i, SHU_RATE * 2e10 * i) for i in range(1, 31)]
        self.grade(PASSED, self.table(rows), "--gas", self.snapshots[0], self.late)

    def test_checks_that_cannot_be_made_are_counted_and_may_be_required(self):
        command = ["infall", "check", "sis-shu", f"--sinks={self.sinks}", f"--gas={self.late}"]
        self.assertIn("; 2 more could not be made", self.expect(PASSED, command).stdout)
        self.assert_fail([self.sinks, command[-1], "--require-all"], "change of momentum",
                         "relative drift of total mass", obstacle="needs gas at two times")

    def test_a_study_takes_the_resolutions_from_the_gas(self):
        for cells in 8, 16:
            gas = write_hdf5(self.scratch / "gas.h5", uniform_gas(cells, time=0))
            self.expect(PASSED, ["infall", "check", "sis-shu", f"--sinks={self.sinks}",
                                 f"--gas={gas}", f"--out=grade{cells}",
                                 "--set=sinks.accretion_radius=1e15"])
        text = self.expect(PASSED, ["infall", "study", "grade8", "grade16", "--out=study"]).stdout
        self.assertIn("cell size=7.5e+15", text)
        self.assertNotIn("cells read", text)

    def test_gas_alone_gives_the_sinks_that_it_holds(self):
        command = ["infall", "check", "sis-shu", "--json", "--gas"]
        checks = json.loads(self.expect(PASSED, [*command, *self.snapshots]).stdout)["checks"]
        rate = next(check["measured"] for check in checks if check["name"].startswith("accretion"))
        self.assertAlmostEqual(rate / SHU_RATE, 1, delta=0.01)
        start = write_hdf5(self.scratch / "start.h5", leaves(self.snapshots[0]))
        self.assertIn("support none", self.expect(CHECK_FAILED, [*command, start]).stdout)


def uniform_gas(cells, time=3e11):
    size = 1.2e17 / cells
    x, y, z = (np.indices((cells,) * 3, dtype=float).reshape(3, -1) + 0.5 - cells / 2) * size
    ones = np.ones_like(x)
    return dict(zip(COLUMNS, (time * ones, x, y, z, 4e-18 * size**3 * ones, 4e-18 * ones,
                              -1e-12 * x, -1e-12 * y, -1e-12 * z)))


class BadGas(Grading):
    problem = "sis-shu"

    def setUp(self):
        super().setUp()
        self.gas = uniform_gas(4)
        self.sinks = self.table([sink(2e10 * i, SHU_RATE * 2e10 * i) for i in range(1, 31)])

    def assert_refused(self, files, *parts):
        command = ["infall", "check", "sis-shu", "--sinks", self.sinks, "--out", self.out, "--gas"]
        self.assert_one_error(self.expect(BAD_INPUT, [*command, *files]), *parts)
        self.assertFalse(self.out.exists())

    def assert_both_refused(self, gas, *parts):
        self.assert_refused([write_table(self.scratch / "gas.csv", gas)], "gas.csv", *parts)
        self.assert_refused([write_hdf5(self.scratch / "gas.h5", gas)], "gas.h5", *parts)

    def test_a_missing_column(self):
        for column in "time", "density", "vz":
            self.assert_both_refused({key: self.gas[key] for key in COLUMNS if key != column},
                                     f"no column {column}")
        self.assert_both_refused(self.gas | {"bx": self.gas["x"]}, "no column by, nor bz")

    def test_a_bad_value(self):
        self.gas["vy"][40] = np.nan
        self.assert_refused([write_table(self.scratch / "gas.csv", self.gas)], "line 42: vy is NaN")
        self.assert_refused([write_hdf5(self.scratch / "gas.h5", self.gas)], "index 40: vy is NaN")
        self.gas["density"][3] = -1
        self.assert_both_refused(self.gas, "density is -1")

    def test_a_bad_line_far_into_a_packed_file(self):
        text = write_table(self.scratch / "gas.csv", self.gas).read_bytes()
        text += text.partition(b"\n")[2] * 999 + b"1,2,oops,4,5,6,7,8,9\n"
        (self.scratch / "gas.gz").write_bytes(gzip.compress(text, 1))
        self.assert_refused(["gas.gz"], "line 64002", "oops")

    def test_a_file_cut_short(self):
        table = write_table(self.scratch / "gas.csv", self.gas)
        table.write_text(table.read_text()[:-50])
        self.assert_refused([table], "line 65", "half written")
        ragged = write_hdf5(self.scratch / "gas.h5", self.gas | {"vx": self.gas["vx"][1:]})
        self.assert_refused([ragged], '"vx" has 63 values')

    def test_wrong_units(self):
        for columns, unit, hint in (("xyz", AU, "is it in AU?"), (["mass"], MSUN, "is it in Msun?"),
                                    (["time"], YEAR, "is it in yr?"),
                                    (["vx", "vy", "vz"], 1e5, "is it in km/s?")):
            self.assert_both_refused(self.gas | {key: self.gas[key] / unit for key in columns},
                                     ", ".join(columns) + ":", hint)
        self.assert_refused([write_hdf5(self.scratch / "gas.h5", self.gas, density="Msun")],
                            '"Msun" in column density is no known unit of density')
        self.assert_refused(["gas.h5", "--gas-units=AU"], "--gas-units")

    def test_parts_that_do_not_make_a_snapshot(self):
        twice = [write_hdf5(self.scratch / name, self.gas) for name in ("a.h5", "b.h5")]
        self.assert_refused(twice, "overlaps")
        part = write_gadget(self.scratch / "snap.0.hdf5", in_units(self.gas, AU, MSUN), 8e3, 2)
        self.assert_refused([part], "has 2 files, but 1")
        self.assert_refused([self.scratch], "is a folder", "export_gas")
        self.assert_refused(["nowhere.h5"], "nowhere.h5")

    def test_too_many_cells(self):
        with h5py.File(self.scratch / "huge.h5", "w") as file:
            for column in COLUMNS:
                file.create_dataset(column, (10**12,), float, chunks=(1024,))
        self.assert_refused(["huge.h5"], "limit of 100 million")


class TenMillionCells(Grading):
    problem = "sis-shu"

    def test_they_need_little_memory(self):
        sinks = self.table([sink(2e10 * i, SHU_RATE * 2e10 * i) for i in range(1, 31)])
        with h5py.File(self.scratch / "gas.h5", "w") as file:
            tile, size = uniform_gas(54), 3e16
            for column in COLUMNS:
                file.create_dataset(column, (216**3,), float)
            for n, corner in enumerate(np.ndindex(4, 4, 4)):
                for column, values in tile.items():
                    if column in "xyz":
                        values = values / 4 + (corner["xyz".index(column)] - 1.5) * size
                    share = 1 / 64 if column == "mass" else 1
                    file[column][n * 54**3:(n + 1) * 54**3] = share * values
        found = self.grade(CHECK_FAILED, sinks, "--gas", "gas.h5",
                           *settings("sinks.accretion_radius=100 AU"))
        self.assertEqual(found["cells read"]["value"], 216**3)
        self.assertGreater(found[PROFILES[0]]["measured"], 0.5)
        self.assertLess(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, 400_000)  # kB

"""infall-cloud --case file: what it makes of each kind of file, and of faulty ones."""

import shutil
from collections.abc import Callable

import h5py
import numpy as np
from harness import (BAD_INPUT, PASSED, ProgramTest, contents, datasets, parameters, read_csv,
                     read_results, settings)
from numpy.testing import assert_allclose

PC = 3.0856775814913673e18
DX = 4e15
NO_SINKS = "mesh.levels=0", "sinks.creation=false"
ONE_STEP = "run.end_time=1 yr", "run.snapshot_times=[]"
CORE = settings("mesh.base_cells=16", "problem.field_cells=16", "problem.mach=2",
                "problem.profile=plummer", "problem.rotational_energy_ratio=0.1")


def grid(shape, field=False):
    """Arrays [x, y, z] of rough gas, whose box has a corner at the origin."""
    random = np.random.default_rng(1)
    gas = dict(zip("xyz", DX * (np.indices(shape) + 0.5)))
    gas["density"] = 1e-19 * np.exp(random.normal(size=shape))
    gas |= {f"v{axis}": random.normal(1e4, 2e4, shape) for axis in "xyz"}
    gas["pressure"] = 4e8 * gas["density"]
    if field:
        gas |= {"bx": 1e-5 * np.sin(gas["y"] / (3 * DX)), "by": np.zeros(shape),
                "bz": np.full(shape, 2e-5)}
    return gas


def particles(count):
    random = np.random.default_rng(2)
    gas = dict(zip("xyz", random.normal(5e17, 2e16, (3, count))))
    gas |= {f"v{axis}": random.normal(1e4, 2e4, count) for axis in "xyz"}
    gas |= {"mass": np.full(count, 1e33 / count), "density": random.uniform(1e-18, 3e-18, count)}
    return gas | {"pressure": 4e8 * gas["density"], "h": random.uniform(1e15, 1e16, count)}


class FileTest(ProgramTest):
    def hdf5(self, gas, **units):
        with h5py.File(self.scratch / "gas.h5", "w") as file:
            for name, values in gas.items():
                file[name] = values
            for name, unit in units.items():
                file[name].attrs["units"] = unit
        return "gas.h5"

    def table(self, gas, rows=slice(None), digits="%.17g"):
        columns = np.column_stack([np.ravel(values) for values in gas.values()])
        np.savetxt(self.scratch / "gas.csv", columns[rows], digits, ",", header=",".join(gas),
                   comments="")
        return "gas.csv"

    def command(self, file, *assignments):
        return ["infall-cloud", "--case", "file",
                *settings(f"problem.initial_file={file}", *assignments)]

    def load(self, file, *assignments, **options):
        """The first row of a run that passes its checks."""
        self.expect(PASSED, [*self.command(file, *ONE_STEP, *assignments), "--out", self.out,
                             "--overwrite"], environment={"PATH": "/nowhere"}, **options)
        return read_csv(self.out / "history.csv")[0]

    def assert_totals(self, row, masses, gas, rtol=1e-13):
        assert_allclose([row[name] for name in ("gas_mass", "px", "py", "pz")],
                        [masses.sum(), *((masses * gas[f"v{axis}"]).sum() for axis in "xyz")], rtol)

    def assert_refused(self, file, *parts, assignments=()):
        outcome = self.expect(BAD_INPUT, [*self.command(file, *assignments), "--out", self.out])
        self.assert_one_error(outcome, *parts)
        self.assertEqual(contents(self.out), {})


class Basics(FileTest):
    def test_an_export_read_back_gives_the_same_run(self):
        source = ["infall-cloud", *CORE, *settings(
            "problem.mass_to_flux=3", "gas.equation_of_state=polytropic", "mesh.levels=0")]
        limits = [*settings("run.max_steps=3"), "--no-check", "--out"]
        self.expect(PASSED, [*source, *limits, "model"])
        self.expect(PASSED, [*source, "--export-initial", "export"])
        self.expect(PASSED, [*self.command("export"), *limits, self.out])
        for name in "snapshot_0000.h5", "snapshot_0001.h5":
            self.assertTrue(datasets(self.out / name) == datasets(self.scratch / "model" / name))

    def test_a_grid_that_is_not_the_meshs_keeps_mass_and_momentum(self):
        gas = grid((13, 13, 13), field=True)
        row = self.load(self.hdf5(gas), "mesh.levels=1", "refinement.jeans_cells=32")
        self.assertGreater(row["cells"], 16**3)
        self.assert_totals(row, gas["density"] * DX**3, gas)

    def test_faults_are_named_with_their_place(self):
        for column, value, words in [("vy", np.nan, "vy is NaN"), ("density", -1, "density is -1"),
                                     ("pressure", 0, "pressure is 0")]:
            gas = grid((8, 8, 8))
            gas[column][1, 2, 3] = value
            self.assert_refused(self.hdf5(gas), "index [1, 2, 3]", words)
        self.assert_refused(self.table(gas), "line 85", words)
        gas = grid((8, 8, 8))
        self.assert_refused(self.hdf5(gas | {"vx": np.zeros((9, 8, 8))}), "vx", "(9, 8, 8)")
        self.assert_refused(self.table(gas, slice(-1)), "has 511", "lacks is at (3e+16, 3e+16, 3e+")
        self.assert_refused(self.table(gas | {axis: gas[axis] / PC for axis in "xyz"}),
                            "x has no unit")


class Kinds(FileTest):
    def test_each_way_to_write_a_grid_gives_the_same_cells(self):
        shape = 16, 8, 24
        gas = grid(shape, field=True)
        self.load(self.hdf5(gas), *NO_SINKS)
        with h5py.File(self.out / "snapshot_0000.h5") as file:
            model = {name: file[name][...] for name in ("dens", "velx", "pres", "magx")}
        assert_allclose(model["dens"][0], gas["density"][:8, :8, :8].T, 0)
        values = {name: gas[name] for name in gas if name not in "xyz"}
        edges = {axis: DX * np.arange(n + 1) for axis, n in zip("xyz", shape)}
        centres = {axis: edges[axis][1:] / PC for axis in "xyz"}
        in_code_units = {name: gas[name] / unit for name, unit in zip(
            gas, [DX] * 3 + [1e30 / DX**3] + [DX / 1e10] * 3 + [1e10 / DX] + [1] * 3)}
        order = np.random.default_rng(3).permutation(np.prod(shape))
        ways: list[tuple[Callable[[], str], list[str], float]] = [
            (lambda: self.hdf5(values | edges), [], 0),
            (lambda: self.hdf5(values), [f"problem.cell_size={DX}"], 0),
            (lambda: self.hdf5({name: array.T for name, array in (values | edges).items()}),
             ["problem.axis_order=zyx"], 0),
            (lambda: self.hdf5(values | centres, x="pc", density="g/cm**3", vx="cm/s",
                               pressure="dyn/cm**2"), [], 0),
            (lambda: self.hdf5({name: array.astype("f4") for name, array in gas.items()}),
             [], 2e-7),
            (lambda: self.hdf5(in_code_units),
             [f"problem.length_unit={DX}", "problem.mass_unit=1e30", "problem.time_unit=1e10"],
             1e-14),
            (lambda: self.table(gas, order), [], 0),
            (lambda: self.table(gas | {"mass": gas["density"] * DX**3}, digits="%.6g"), [], 1e-5),
        ]
        for number, (write, assignments, rtol) in enumerate(ways):
            with self.subTest(number):
                self.load(write(), *NO_SINKS, *assignments)
                with h5py.File(self.out / "snapshot_0000.h5") as file:
                    for name, wanted in model.items():
                        assert_allclose(file[name], wanted, rtol, err_msg=name)

    def test_any_mesh_keeps_mass_and_momentum(self):
        gas = grid((20, 20, 20))
        for cells in 8, 24, 56:
            row = self.load(self.hdf5(gas), f"mesh.base_cells={cells}")
            self.assert_totals(row, gas["density"] * DX**3, gas)
        flat = grid((8, 8, 12))
        flat["z"] *= 2 / 3
        self.assert_totals(self.load(self.hdf5(flat)), flat["density"] * DX**3 * 2 / 3, flat)

    def test_surroundings_fill_the_rest_of_the_box(self):
        gas = grid((16, 11, 5))
        row = self.load(self.hdf5(gas), "problem.ambient_density=1e-21")
        row["gas_mass"] -= 1e-21 * DX**3 * (16 * 16 * 8 - 16 * 11 * 5)
        self.assert_totals(row, gas["density"] * DX**3, gas)

    def test_a_divergence_is_reported(self):
        gas = grid((16, 16, 16), field=True)
        self.assertLess(self.load(self.hdf5(gas), *NO_SINKS)["divergence_error"], 1e-14)
        gas["bz"] *= 1 + gas["z"] / (16 * DX)
        self.load(self.hdf5(gas), *NO_SINKS)
        notes = {note["name"]: note["value"] for note in read_results(self.out)["notes"]}
        strength = np.sqrt(np.mean(gas["bx"]**2 + gas["bz"]**2))
        assert_allclose(notes["divergence error as mapped"], 2e-5 / 16 / strength, 0.1)

    def test_particles_go_onto_the_mesh_and_into_sph(self):
        gas = particles(2000)
        periodic = [f"mesh.boundary_{axis}=periodic" for axis in "xyz"]
        for assignments in ["mesh.levels=2"], [*periodic, "mesh.box_size=[6e16,6e16,6e16]"]:
            row = self.load(self.table(gas), "problem.ambient_density=1e-20", *assignments)
            box = parameters((self.out / "config.toml").read_text())["mesh.box_size"]
            row["gas_mass"] -= 1e-20 * np.prod(box)
            self.assert_totals(row, gas["mass"], gas, 1e-12)
        row = self.load(self.table(gas), "run.method=sph", "sinks.creation=false")
        self.assertEqual(row["cells"], 2000)
        self.assert_totals(row, gas["mass"], gas)

    def test_a_snapshot_keeps_its_cells_and_its_sinks(self):
        for method, size in ("amr", "refinement.jeans_cells=3"), ("sph", "sph.particles=1000"):
            with self.subTest(method):
                self.expect(PASSED, ["infall-cloud", *CORE, "--no-check", "--out", method,
                                     *settings(f"run.method={method}", size),
                                     *settings("run.end_time=0.8 tff")])
                last, sink = (read_csv(self.scratch / method / name)[-1]
                              for name in ("history.csv", "sinks.csv"))
                command = self.command(method, f"run.method={method}", "run.max_steps=1",
                                       "refinement.jeans_cells=0")
                self.expect(PASSED, [*command, "--no-check", "--overwrite", "--out", self.out])
                first = read_csv(self.out / "history.csv")[0]
                for name in "gas_mass", "sink_mass", "sinks", "lz", "kinetic_energy":
                    assert_allclose(first[name], last[name], 1e-6, err_msg=name)
                sinks = [row for row in read_csv(self.out / "sinks.csv") if row["time"] == 0]
                for name in "mass", "spin_z":
                    self.assertTrue(np.isclose([s[name] for s in sinks], sink[name], 1e-14).any())

    def test_sinks_come_from_a_table_and_move_with_the_gas(self):
        (self.scratch / "stars.csv").write_text(
            "time,mass [Msun],x,y,z,vx [km/s],vy,vz\n0,0.1,4e16,3e16,3e16,1,0,0\n")
        self.load(self.hdf5(grid((16, 16, 16))), "problem.sink_file=stars.csv")
        sink = read_csv(self.out / "sinks.csv")[0]
        assert_allclose([sink[name] for name in ("mass", "x", "y", "vx")],
                        [1.98841e32, 8e15, -2e15, 1e5], 1e-5)

    def test_ranks_agree_and_a_restart_needs_no_file(self):
        for file in self.hdf5(grid((20, 20, 20), True)), self.table(particles(500)):
            command = [*self.command(file, "mesh.levels=1", "refinement.jeans_cells=16"),
                       "--no-check", "--overwrite", "--out"]
            self.expect(PASSED, [*command, "model", *settings("run.max_steps=4")])
            self.expect(PASSED, [*command, self.out, *settings("run.max_steps=2")], ranks=3)
            (self.scratch / file).unlink()
            self.expect(PASSED, ["infall-cloud", "--restart", "--no-check", "--out", self.out,
                                 *settings("run.max_steps=4")], ranks=2)
            self.assert_same_run(self.out, self.scratch / "model")

    def test_a_saved_configuration_notices_another_file(self):
        gas = grid((8, 8, 8))
        self.load(self.hdf5(gas))
        shutil.move(self.out, self.scratch / "first")
        self.hdf5(gas | {"density": 2 * gas["density"]})
        outcome = self.expect(BAD_INPUT, ["infall-cloud", "first/config.toml", "--out", self.out])
        self.assert_one_error(outcome, "[file]", "changed")

    def test_more_faults(self):
        gas = grid((8, 8, 8))
        values = {name: gas[name] for name in gas if name not in "xyz"}
        shifted = gas | {"x": gas["x"].copy()}
        shifted["x"][4, 0, 0] += 0.3 * DX
        masses = gas["density"] * DX**3
        self.assert_refused("absent.h5", "no file or folder")
        self.assert_refused(".", "neither initial_gas.csv")
        self.assert_refused(self.hdf5(values), "problem.cell_size")
        self.assert_refused(self.hdf5({name: array[0] for name, array in gas.items()}), "(8, 8)")
        self.assert_refused(self.hdf5(gas | {"y": np.arange(5)}), '"y" has the shape (5)')
        self.assert_refused(self.hdf5(gas | {"bz": gas["x"]}), "no column bx")
        self.assert_refused(self.hdf5(gas | {"density": 1e22 * gas["density"]}),
                            "density has no unit")
        self.assert_refused(self.hdf5(gas, x="furlong"), "furlong")
        self.assert_refused(self.hdf5(shifted), "index [4, 0, 0]", "off the grid")
        self.assert_refused(self.table(gas, [*range(512), 7]), "line 514", "twice")
        self.assert_refused(self.table(gas, slice(64)), "three dimensions")
        self.assert_refused(self.table(gas | {"time": gas["x"]}), "line 66", "one time")
        self.assert_refused(self.table(gas | {"mass": masses}, slice(-1)), "has 511")
        self.assert_refused(self.table(gas | {"mass": masses / 2e33}), "mass has no unit")
        self.assert_refused(self.table(gas | {f"v{axis}": gas["vx"] / 1e5 for axis in "xyz"}),
                            "vx has no unit")
        self.assert_refused(self.table({name: array for name, array in particles(500).items()
                                        if name not in ("mass", "h")}), "column mass")
        self.assert_refused(self.table(gas), "cuts off",
                            assignments=["mesh.box_size=[2e16,2e16,2e16]"])


class FromYt(FileTest):
    """It needs the Python package."""

    def test_what_export_gas_writes_keeps_its_cells(self):
        import yt

        import infall

        grids = []
        for level, (low, high) in enumerate([(0, 1), (0.5, 1), (0.75, 1)]):
            gas = grid((16, 16, 16), field=True)
            fields = {"density": ((level + 1) * gas["density"], "g/cm**3")}
            fields |= {f"velocity_{axis}": (gas[f"v{axis}"], "cm/s") for axis in "xyz"}
            fields |= {f"magnetic_field_{axis}": (np.full((16, 16, 16), 1e-5), "gauss")
                       for axis in "xyz"}
            grids.append({"left_edge": [low] * 3, "right_edge": [high] * 3, "level": level,
                          "dimensions": [16] * 3} | fields)
        dataset = yt.load_amr_grids(grids, [16] * 3, length_unit=(0.02, "pc"))
        cells = dataset.all_data()
        masses = cells["gas", "mass"].to_value("g")
        speeds = {f"v{axis}": cells["gas", f"velocity_{axis}"].to_value("cm/s") for axis in "xyz"}
        for name in "gas.h5", "gas.csv":
            file = infall.export_gas(dataset, self.scratch / name)
            row = self.load(file, "refinement.jeans_cells=0", "sinks.creation=false",
                            "gravity.self_gravity=false")
            self.assert_totals(row, masses, speeds)
            self.assertEqual(row["cells"], len(masses))
            assert_allclose(row["max_density"], cells["gas", "density"].max().v, 1e-14)


class Large(FileTest):
    def test_a_rank_holds_little_more_than_its_own_cells(self):
        n = 256
        column = np.linspace(1, 2, n, dtype="f4")
        with h5py.File(self.scratch / "gas.h5", "w") as file:
            for name, scale in ("density", 1e-19), ("vx", 1e4), ("vy", 2e4), ("vz", -1e4):
                file[name] = np.broadcast_to(np.float32(scale) * column, (n, n, n))
        row = self.load("gas.h5", "problem.cell_size=1e14", "mesh.base_cells=32", "mesh.levels=0")
        assert_allclose(row["gas_mass"], 1.5e-19 * (n * 1e14)**3, 1e-6)
        performance = read_results(self.out)["performance"]
        self.assertLess(performance["peak_memory_bytes"], 8 * n**3)  # one array of the file

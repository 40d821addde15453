"""infall.export_gas on grids, octrees and particles."""

import tarfile
from pathlib import Path
from unittest import mock

import h5py
import numpy as np
import pandas as pd
import yt
from harness import ProgramTest, contents
from numpy.testing import assert_allclose

import infall

STORED = Path(__file__).resolve().parents[1] / "stored_runs"
VERSIONS = "config1-results1-snapshot1-checkpoint1.tar.xz"
REQUIRED = {"time", "x", "y", "z", "mass", "density", "vx", "vy", "vz"}
UNITS = {"length_unit": (2, "km"), "mass_unit": (1, "kg"), "time_unit": (4, "s"), "sim_time": 3}
yt.set_log_level("error")


def gas_fields(shape):
    return {"density": (np.full(shape, 5.0), "g/cm**3")} | {
        f"velocity_{axis}": (np.full(shape, 1.0 + i), "m/s") for i, axis in enumerate("xyz")}


def cube(**options):
    return yt.load_uniform_grid(gas_fields((4, 4, 4)), (4, 4, 4), **UNITS, **options)


class Export(ProgramTest):
    def export(self, dataset, **options):
        with h5py.File(infall.export_gas(dataset, self.scratch / "gas.h5", **options)) as file:
            self.assertEqual(file.attrs["infall_gas_version"], 1)
            self.assertEqual(file["density"].attrs["units"], b"g/cm**3")
            return pd.DataFrame({name: np.broadcast_to(file[name], file["x"].shape)
                                 for name in file})

    def own_snapshot(self, prefix):
        """Its export, which must agree with the totals that the solver itself wrote."""
        with tarfile.open(STORED / (prefix + VERSIONS)) as archive:
            archive.extractall(self.scratch)
        run = infall.load(self.scratch / "run")
        gas, totals = self.export(run.dataset()), run.history.iloc[-1]
        assert_allclose([len(gas), gas.time[0], gas.mass.sum(), gas.density.max()],
                        totals[["cells", "time", "gas_mass", "max_density"]], rtol=1e-12)
        return run, gas

    def test_a_magnetised_mesh(self):
        run, gas = self.own_snapshot("field-")
        self.assertEqual(set(gas), REQUIRED | {"pressure", "bx", "by", "bz"})
        assert_allclose(gas.eval("(bx**2 + by**2 + bz**2) * mass / density").sum() / (8 * np.pi),
                        run.history["magnetic_energy"].iloc[-1], rtol=1e-10)

    def test_particles_without_a_box_keep_their_origin(self):
        run, gas = self.own_snapshot("sph-")
        with h5py.File(run.snapshots[-1]) as file:
            unit, stored = file["Header"].attrs["UnitLength_in_cm"], file["PartType0"]
            assert_allclose(np.sort(gas.x), np.sort(stored["Coordinates"][:, 0]) * unit, rtol=1e-8)
            assert_allclose(np.sort(gas.smoothing_length),
                            np.sort(stored["SmoothingLength"]) * unit / 2, rtol=1e-8)

    def assert_refined_corner(self, gas, cells):
        """A box 2 km wide, of which one eighth is refined."""
        self.assertEqual(set(gas), REQUIRED)
        self.assertEqual(len(gas), cells * 7 // 8 + cells)
        assert_allclose(gas.mass.sum(), 5 * 2e5**3)
        assert_allclose(gas[["x", "y", "z"]].T @ gas.mass / gas.mass.sum(), 0, atol=1e-6)
        assert_allclose(gas[["time", "vx", "vy", "vz"]], [[12, 100, 200, 300]] * len(gas))

    def test_only_the_leaves_of_nested_grids_in_many_chunks(self):
        grids = [{"left_edge": [0] * 3, "right_edge": [1 / 2**level] * 3, "level": level,
                  "dimensions": [4] * 3, **gas_fields((4, 4, 4))} for level in (0, 1)]
        dataset = yt.load_amr_grids(grids, [4] * 3, **UNITS)
        dataset.index._grid_chunksize = 1
        self.assertEqual(sum(1 for _ in dataset.all_data().chunks([], "io")), 2)
        gas = self.export(dataset)
        self.assert_refined_corner(gas, cells=64)
        text = pd.read_csv(infall.export_gas(dataset, self.scratch / "gas.csv"), dtype=float,
                           float_precision="round_trip")
        self.assertTrue(text[gas.columns].equals(gas))

    def test_only_the_leaves_of_an_octree(self):
        is_refined = np.array([1, 1] + [0] * 15, dtype=np.uint8)  # depth first
        fields = {("gas", name): field for name, field in gas_fields((15, 1)).items()}
        dataset = yt.load_octree(is_refined, fields, num_zones=1, partial_coverage=0, **UNITS)
        dataset.max_level = 2  # which yt 4.1 fails to count in this loader
        self.assert_refined_corner(self.export(dataset), cells=8)

    def test_another_centre(self):
        dataset = cube()
        for centre in [1e5, 0, 0], dataset.arr([0.5, 0, 0], "code_length"):
            gas = self.export(dataset, centre=centre)
            assert_allclose(gas[["x", "y", "z"]].mean(), [0, 1e5, 1e5], atol=1e-6)
        with self.assertRaisesRegex(infall.InputError, "centre must be three"):
            self.export(dataset, centre=[0, 0])

    def test_nothing_is_lost_or_left_behind(self):
        dataset, notes, earlier = cube(), self.scratch / "notes.csv", self.scratch / "gas.csv"
        notes.write_text("x,y\n1,2\n")
        infall.export_gas(dataset, earlier)
        before = contents(self.scratch)
        with self.assertRaisesRegex(infall.InputError, "notes.csv exists"):
            infall.export_gas(dataset, notes)
        with mock.patch("numpy.savetxt", side_effect=OSError("full")), self.assertRaises(OSError):
            infall.export_gas(dataset, earlier)
        self.assertEqual(contents(self.scratch), before)

    def test_what_cannot_be_graded_is_refused(self):
        still = yt.load_uniform_grid({"density": gas_fields((2, 2, 2))["density"]}, (2, 2, 2))
        for message, dataset in {"needs a dataset": "snapshot.h5", "no gas field velocity_x": still,
                                 "is spherical": cube(geometry="spherical")}.items():
            with self.assertRaisesRegex(infall.InputError, message):
                self.export(dataset)

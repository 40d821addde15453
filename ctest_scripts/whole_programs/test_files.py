"""The files of a run, as other programs read them."""

import itertools
import math
import re
from pathlib import Path
from typing import Any

import numpy

from harness import PASSED, ProgramTest, numbered, read_csv, read_results, settings
from tiny_runs import MOVING_SINK


class ShortRun(ProgramTest):
    def test_files_hold_what_is_documented(self):
        """Also what the sanitizers see of a whole run: ranks, threads, regrids and a restart."""
        log = self.expect(PASSED, [*MOVING_SINK.command("run.max_steps=3"), "--out", self.out],
                          ranks=2).stdout
        self.assertNotIn("\033", log)
        self.expect(PASSED, [*MOVING_SINK.command(), "--restart", "--out", self.out], threads=2)

        for name, columns in [
            ("history.csv", "step,time,dt,cells,gas_mass,sink_mass,boundary_mass,px,py,pz,"
                            "lx,ly,lz,max_density"),
            ("sinks.csv", "time,id,mass,x,y,z,vx,vy,vz,spin_x,spin_y,spin_z,mdot"),
        ]:
            self.assertRegex((self.out / name).read_text(), f"^{columns}[,\n]")
        history = read_csv(self.out / "history.csv")
        self.assertEqual([row["step"] for row in history], list(range(MOVING_SINK.steps + 1)))
        masses = [row["gas_mass"] + row["sink_mass"] + row["boundary_mass"] for row in history]
        self.assertLess(max(masses) / min(masses) - 1, 1e-12)
        self.assertEqual([(row["time"], row["mass"]) for row in read_csv(self.out / "sinks.csv")],
                         [(row["time"], row["sink_mass"]) for row in history if row["sinks"]])

        results = read_results(self.out)
        self.assertGreater(results["counters"]["regrids"], 0)
        self.assertEqual(results["counters"]["sinks_created"], 1)
        self.assertEqual(results["performance"]["cell_updates"],
                         sum(row["cells"] for row in history[:-1]))
        for key in "wall_seconds", "cpu_seconds", "peak_memory_bytes":
            self.assertGreater(results["performance"][key], 0, key)
        self.assertLessEqual({"version", "commit", "compiler", "ranks", "threads"},
                             set(results["provenance"]))


class YtThermal(ProgramTest):
    def test_temperature_and_sound_speed(self):
        import yt
        yt.set_log_level("error")
        manual = (Path(__file__).parents[2] / "docs/file-formats.md").read_text()
        recipe: dict[str, Any] = {}
        exec(re.findall(r"(?s)```python\n(def add_sound_speed.*?)```", manual)[0], recipe)
        speed, knee = 1.66e4, 2e-17
        gases: dict[str, list[str]] = {
            "isothermal": [], "ideal": ["gas.gamma=1.4"],
            "polytropic": [f"gas.polytropic_densities=[{knee}]", "gas.polytropic_exponents=[1.4]"]}
        for (kind, keys), method in itertools.product(gases.items(), ["amr", "sph"]):
            with self.subTest(f"{kind} {method}"):
                out = self.scratch / f"{kind}-{method}"
                self.expect(PASSED, ["infall-sis-shu", "--no-check", "--out", out, *settings(
                    f"gas.equation_of_state={kind}", *keys, f"run.method={method}",
                    "mesh.base_cells=16", "mesh.levels=1", "run.max_steps=0",
                    *(["sph.particles=600"] if method == "sph" else []))])
                data = yt.load(str(numbered(out, "snapshot")[0]))
                if kind == "polytropic" or method == "sph":
                    recipe["add_sound_speed"](data)
                gas = data.all_data()
                density = gas["gas", "density"].to_value("g/cm**3")
                is_cloud = density > 5e-18
                is_stiff = (kind == "ideal") | (kind == "polytropic") & (density > knee)
                self.assertTrue((is_cloud & (density < knee)).any() and density.max() > knee)
                # P / ρ is the same all over the sphere, and 0.19013 km/s is 10 K for μ = 2.3.
                kelvin = gas["gas", "temperature"].to_value("K")
                sound = gas["gas", "sound_speed"].to_value("cm/s")
                # Particles of ideal gas get an entropy, so the noise of their density shows.
                numpy.testing.assert_allclose(
                    kelvin[is_cloud & (density < knee)], 10 * (speed / 1.9013e4) ** 2,
                    rtol=0.02 if (kind, method) == ("ideal", "sph") else 1e-4)
                numpy.testing.assert_allclose(
                    sound ** 2, numpy.where(is_stiff, 1.4, 1) * kelvin / 10 * 1.9013e4 ** 2,
                    rtol=1e-4)


class Yt(ProgramTest):
    def test_field_is_in_gauss(self):
        import yt
        yt.set_log_level("error")
        self.expect(PASSED, ["infall-magnetised", "--case", "alfven-damping", "--no-check",
                             "--set=problem.field_strength=40 uG", "--set=run.end_time=1e10",
                             "--set=run.snapshot_times=[]", "--set=mesh.base_cells=16",
                             "--out", self.out])
        gas = yt.load(str(numbered(self.out, "snapshot")[-1])).all_data()
        strength = gas["gas", "magnetic_field_strength"].to("G").mean()
        self.assertAlmostEqual(float(strength) / 40e-6, 1, places=6)
        energy = (gas["gas", "magnetic_energy_density"] * gas["gas", "volume"]).sum().to("erg")
        wanted = read_csv(self.out / "history.csv")[-1]["magnetic_energy"]
        self.assertAlmostEqual(float(energy) / wanted, 1, places=10)

    def test_snapshot_gives_back_gas_and_sinks(self):
        import yt  # takes seconds, and only this test needs it
        yt.set_log_level("error")
        self.expect(PASSED, [*MOVING_SINK.command(), "--out", self.out], ranks=2)
        totals = read_csv(self.out / "history.csv")[-1]
        sink = read_csv(self.out / "sinks.csv")[-1]
        data = yt.load(str(numbered(self.out, "snapshot")[-1]))
        everything = data.all_data()

        def assert_close(found, wanted, rel_tol=1e-12):
            self.assertTrue(math.isclose(found.in_cgs(), wanted, rel_tol=rel_tol), (found, wanted))

        assert_close(data.current_time, totals["time"])
        self.assertEqual(data.index.max_level, 2)
        self.assertEqual(everything["gas", "density"].size, totals["cells"])
        assert_close(everything["gas", "mass"].sum(), totals["gas_mass"])
        for axis in "xyz":
            momentum = (everything["gas", "mass"] * everything["gas", f"velocity_{axis}"]).sum()
            assert_close(momentum, totals[f"p{axis}"] - sink["mass"] * sink[f"v{axis}"])

        densest = everything["gas", "density"].argmax()
        assert_close(everything["gas", "sound_speed"][densest], 1.66e4, rel_tol=1e-3)
        assert_close(everything["gas", "temperature"][densest], 7.623, rel_tol=1e-3)

        projection = data.proj(("gas", "density"), "z")
        column = projection["gas", "density"]
        assert_close((column * 4 * projection["pdx"] * projection["pdy"]).sum(), totals["gas_mass"])
        position = data.arr([sink[axis] for axis in "xyz"], "cm")
        reach = 4 * data.index.get_smallest_dx()
        for axis, place in zip("xy", position):  # the sink is off centre, so axes cannot be swapped
            self.assertLess(abs(projection[f"p{axis}"][column.argmax()] - place), reach)

        # This reads the parent blocks.
        coarse = data.covering_grid(0, data.domain_left_edge, data.domain_dimensions)
        assert_close(coarse["gas", "mass"].sum(), totals["gas_mass"])

        around_sink = data.sphere(position, reach)
        self.assertEqual(list(around_sink["all", "particle_index"]), [sink["id"]])
        assert_close(around_sink["all", "particle_mass"][0], sink["mass"])
        for axis in "xyz":
            assert_close(around_sink["all", f"particle_position_{axis}"][0], sink[axis])
            assert_close(around_sink["all", f"particle_velocity_{axis}"][0], sink[f"v{axis}"])

    def test_a_snapshot_of_one_sink_and_no_gas(self):
        import yt
        yt.set_log_level("error")
        self.expect(PASSED, ["infall-sis-shu", "--no-check", "--out", self.out,
                             *settings("run.method=sph", "sph.particles=600")])
        totals = read_csv(self.out / "history.csv")[-1]
        self.assertEqual((totals["cells"], totals["sinks"]), (0, 1))
        masses = yt.load(str(numbered(self.out, "snapshot")[-1])).all_data()["all", "particle_mass"]
        self.assertAlmostEqual(float(masses.sum().to("g")) / totals["sink_mass"], 1, places=3)

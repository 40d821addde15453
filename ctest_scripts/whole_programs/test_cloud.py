"""infall-cloud's core and driven box, measured here from the files alone."""

import re

import h5py
import numpy as np
from harness import BAD_INPUT, PASSED, ProgramTest, numbered, read_csv, settings
from numpy.testing import assert_allclose

G, MASS, RADIUS, SOUND_SPEED = 6.6743e-8, 4e33, 9e16, 2.5e4
CLOUD = settings(f"problem.mass={MASS}", f"problem.radius={RADIUS}",
                 f"problem.sound_speed={SOUND_SPEED}")


class Core(ProgramTest):
    def exported(self, *assignments):
        self.expect(PASSED, ["infall-cloud", *CLOUD,
                             *settings("problem.contrast=1e4", *assignments),
                             "--export-initial", "export", "--export-cells", "64",
                             "--export-format", "hdf5", "--overwrite"])
        with h5py.File(self.scratch / "export/initial_gas.h5") as file:
            gas = {name: file[name][...] for name in file if isinstance(file[name], h5py.Dataset)}
        gas["mass"] = gas["density"] * (3 * RADIUS / 64)**3
        gas["r"] = np.sqrt(gas["x"]**2 + gas["y"]**2 + gas["z"]**2)
        return gas

    def test_each_profile_has_its_mass_and_its_shape(self):
        for profile, assignment, inner_share in [
            ("uniform", "problem.perturbation=0.5", 1 / 8),
            ("power-law", "problem.density_exponent=2", 1 / 2),
            ("plummer", f"problem.core_radius={RADIUS / 2}", (1 / 2)**1.5 / (4 / 5)**1.5),
            ("bonnor-ebert", "problem.xi_max=4", 1.8951 / 7.9055),  # the Lane-Emden masses
        ]:
            with self.subTest(profile):
                gas = self.exported(f"problem.profile={profile}", assignment)
                assert_allclose(gas["mass"].sum(), MASS, 3e-3)
                assert_allclose(gas["mass"][gas["r"] < RADIUS / 2].sum(), inner_share * MASS, 0.03)

    def test_the_quoted_numbers_are_those_of_the_gas(self):
        weight = 0.75 * G * MASS**2 / RADIUS  # (3 − p) / (5 − 2p), for p = 1.5
        cusp = "problem.profile=power-law"
        gas = self.exported(cusp, "problem.rotational_energy_ratio=0.07", "problem.mass_to_flux=3")
        rotation = (gas["mass"] * (gas["vx"]**2 + gas["vy"]**2)).sum() / 2
        assert_allclose(rotation, 0.07 * weight, 0.01)
        assert_allclose(MASS / (np.pi * RADIUS**2 * gas["bz"]), 3 * 0.1257 / np.sqrt(G), 1e-3)
        for assignment, dispersion in [("problem.mach=3", 3 * SOUND_SPEED), (
                "problem.virial_parameter=2", np.sqrt(2 * 3 * G * MASS / (5 * RADIUS)))]:
            gas = self.exported(cusp, assignment)
            velocity = np.array([gas[f"v{axis}"] for axis in "xyz"])
            assert_allclose(np.sqrt((gas["mass"] * velocity**2).sum() / MASS), dispersion, 0.01)
            self.assertLess(np.abs(velocity @ gas["mass"]).max(), 0.01 * MASS * dispersion)

    def test_turbulence_is_solenoidal_or_compressive(self):
        for weight, least, most in (1, 0, 0.01), (0.5, 0.25, 0.42), (0, 0.99, 1):
            gas = self.exported("problem.mach=3", f"problem.solenoidal_weight={weight}")
            inside = (gas["r"] < 0.85 * RADIUS).reshape(64, 64, 64)
            d = np.array([np.gradient(gas[f"v{axis}"].reshape(64, 64, 64).T) for axis in "xyz"])
            divergence = (np.trace(d)[inside]**2).sum()
            curl = ((d - d.swapaxes(0, 1))[:, :, inside]**2).sum() / 2
            share = divergence / (divergence + curl)
            self.assertTrue(least - 0.03 <= share <= most + 0.03, (weight, share))

    def test_the_summary_comes_before_the_run(self):
        command = ["infall-cloud", *CLOUD, "--no-check"]
        outcome = self.expect(PASSED, [*command, "--out", self.out, *settings(
            "problem.mach=2", "problem.virial_parameter=1", "problem.angular_velocity=2e-13",
            "problem.field_strength=50 uG", "run.max_steps=1")])
        self.assertEqual(outcome.idle_keys,
                         {"problem.virial_parameter": "problem.mach overrides it."})
        density = MASS / (4 * np.pi / 3 * RADIUS**3)
        for name, value in [
            ("Mach number", 2), ("Virial parameter", 5 * 5e4**2 * RADIUS / (3 * G * MASS)),
            ("Rotational energy ratio", 2e-13**2 * RADIUS**3 / (3 * G * MASS)),
            ("Mass-to-flux ratio", MASS / (np.pi * RADIUS**2 * 5e-5) * np.sqrt(G) / 0.1257),
            ("Free-fall time", np.sqrt(3 * np.pi / (32 * G * density)) / 3.15576e10),
            ("Finest cell", 3 * RADIUS / 128 / 1.496e13),
        ]:
            [printed] = re.findall(rf"{name} +([\d.]+)", outcome.stdout)
            assert_allclose(float(printed), value, 5e-3)
        self.assertRegex(outcome.stdout, r"Memory +about \d+ MB")


class DrivenBox(ProgramTest):
    command = ["infall-cloud", "--case", "driven-box", "--no-check",
               *settings("mesh.base_cells=16")]

    def test_gravity_begins_at_its_time_and_changes_nothing_before(self):
        self.check_late_gravity("step.per_level=false")

    def test_likewise_with_a_step_for_each_level(self):
        self.check_late_gravity("step.per_level=true")

    def check_late_gravity(self, stepping):
        given = settings("problem.mass=400 Msun", stepping,
                         "run.end_time=1.2e13", "run.snapshot_times=[4e12]")
        self.expect(PASSED, [*self.command, *given, "--out", "never"])
        self.expect(PASSED, [*self.command, *given, *settings("problem.gravity_time=4e12"),
                             "--out", self.out])
        never = read_csv(self.scratch / "never/history.csv")
        late = read_csv(self.out / "history.csv")
        first = next(row for row in late if row["potential_energy"] != 0)
        self.assertEqual(first["time"], 4e12)
        step = int(first["step"])
        self.assertEqual(late[:step], never[:step])
        self.assertGreater(late[-1]["sinks"], 0)
        self.assertEqual(never[-1]["sinks"], 0)

        # Restarts before, at and after that step.
        again = self.scratch / "again"
        self.expect(PASSED, ["infall-cloud", self.out / "config.toml", "--no-check", "--out", again,
                             *settings(f"run.max_steps={step - 3}")], ranks=2)
        for stop, ranks in (step, 1), (step + 1, 3), (0, 1):
            self.expect(PASSED, ["infall-cloud", "--restart", "--no-check", "--out", again,
                                 *settings(f"run.max_steps={stop}")], ranks=ranks)
        self.assert_same_run(again, self.out)

    def test_another_seed_gives_another_force(self):
        speeds = []
        for seed in 1, 2:
            self.expect(PASSED, [*self.command, "--overwrite", "--out", self.out,
                                 *settings(f"problem.seed={seed}", "run.max_steps=1")])
            with h5py.File(numbered(self.out, "snapshot")[-1]) as file:
                speeds.append(file["velx"][...].ravel())
        self.assertLess(abs(np.corrcoef(speeds)[0, 1]), 0.5)

    def test_what_cannot_be_driven_is_refused(self):
        for assignment, words in [
            ("run.method=sph", "neither driving"), ("mesh.boundary_y=outflow", "periodic"),
            ("mesh.box_size=[2e18,1e18,1e18]", "cube"), ("problem.mach=0", "above 0"),
            ("problem.wave_number=7", "mesh.base_cells = 16"),
        ]:
            outcome = self.expect(BAD_INPUT,
                                  [*self.command, *settings(assignment), "--out", self.out])
            self.assert_one_error(outcome, words)

"""A value that is set takes effect, or a warning says why not."""

import math
import os
import re
import shutil

from harness import (BAD_INPUT, CHECK_FAILED, PASSED, ProgramTest, parameters, read_csv,
                     read_results, settings)
from stored_runs import STORE
from tiny_runs import SMALLEST

# For each problem, changes from which other values are derived.
CHANGES = {
    "sis-shu": ["mesh.levels=4", "problem.radius=0.02 pc", "run.method=sph"],
    "bonnor-ebert": ["problem.threshold=400", "mesh.base_cells=64", "run.case=subcritical"],
    "boss-bodenheimer": ["problem.density=1e-17", "problem.field_strength=20 uG"],
    "cluster": ["problem.temperature=20", "problem.mass=50 Msun", "sinks.accretion_cells=4"],
    "cloud": ["problem.mach=2", "problem.mass_to_flux=3", "run.case=driven-box"],
    "orbits": ["problem.separation=3 AU", "sinks.integrator=leapfrog", "run.case=static-sphere"],
    "methods": ["problem.gamma=1.2", "problem.axis=z", "run.case=colliding-flows"],
    "accretion": ["problem.bondi_cells=1", "problem.gamma=1.4", "sinks.accretion_recipe=flux"],
    "magnetised": ["run.case=core"],
}


def edited(text, key, value):
    table, _, name = key.rpartition(".")
    before, mark, after = text.partition(f"\n[{table}]\n")
    return before + mark + re.sub(rf"(?m)^{name} = .*", f'{name} = "{value}"', after, count=1)


class SettingsTest(ProgramTest):
    program = "infall-cluster"

    def printed(self, *arguments):
        return self.expect(PASSED, [self.program, *arguments, "--print-config"])

    def values(self, *arguments):
        outcome = self.printed(*arguments)
        self.assertEqual(outcome.stderr, "")
        return parameters(outcome.stdout)

    def save(self, text):
        (self.scratch / "saved.toml").write_text(text)
        return "saved.toml"


class Following(SettingsTest):
    """For the problem in INFALL_PROBLEM."""

    def test_a_changed_file_gives_what_the_changed_command_gives(self):
        problem = os.environ["INFALL_PROBLEM"]
        self.program = f"infall-{problem}"
        text = self.printed().stdout
        for change in CHANGES[problem]:
            with self.subTest(change):
                wanted = self.values(*settings(change))
                self.assertGreater(len({key for key, value in parameters(text).items()
                                        if wanted.get(key) != value}
                                       | wanted.keys() - parameters(text).keys()), 1)
                self.assertEqual(self.values(self.save(text), *settings(change)), wanted)
                self.assertEqual(self.values(self.save(edited(text, *change.split("=")))), wanted)


class SavedFiles(SettingsTest):
    def test_a_derived_value_that_is_edited_wins_and_others_follow_it(self):
        usual = self.values()
        text = edited(self.printed().stdout, "sinks.accretion_radius", "3000 AU")
        for _ in range(2):  # also in the file that is saved from it
            text = self.printed(self.save(text), *settings("mesh.levels=3")).stdout
            now = parameters(text)
            self.assertEqual(now["sinks.accretion_radius"], 3000 * 1.495978707e13)
            self.assertEqual(now["sinks.softening_radius"], now["sinks.accretion_radius"])
            self.assertLess(now["sinks.density_threshold"], usual["sinks.density_threshold"])

    def test_a_time_given_in_free_fall_times_stays_so(self):
        given = settings("run.end_time=0.5 tff", "run.snapshot_times=[0.1 tff, 1e11]")
        heavier = settings("problem.mass=400 Msun")
        self.assertEqual(self.values(self.save(self.printed(*given).stdout), *heavier),
                         self.values(*given, *heavier))

    def test_a_restarted_run_still_knows_what_was_derived(self):
        self.program = "infall-sis-shu"
        run = [*SMALLEST, "--no-check", "--out", str(self.out)]
        self.expect(PASSED, [*run, *settings("run.max_steps=1")])
        self.expect(PASSED, [self.program, "--restart", "--no-check", "--out", self.out])
        finer = settings("mesh.levels=3")
        self.assertEqual(self.values(self.out / "config.toml", *finer),
                         self.values(*SMALLEST[1:], *finer))

    def test_the_file_overrides_another_preset_and_says_so(self):
        outcome = self.printed(self.save(self.printed().stdout), "--preset", "standard")
        self.assertEqual(parameters(outcome.stdout)["mesh.base_cells"], 32)
        self.assertRegex(outcome.stderr, "run.preset has no effect on mesh.base_cells, since saved")

    def test_a_file_of_version_0_1_keeps_its_values_and_names_the_stale_ones(self):
        shutil.unpack_archive(min(STORE.glob("config1-*")), self.scratch)
        text = (self.scratch / "configs/infall-cluster/cluster.toml").read_text()
        threshold = {"sinks.density_threshold"}
        for change, stale in [
            ("problem.seed=2", set()),
            ("problem.temperature=20", {"problem.sound_speed", *threshold}),
            ("mesh.levels=3", {"sinks.accretion_radius", "sinks.softening_radius", *threshold}),
            ("problem.mass=1e35", {"run.end_time", "run.snapshot_times", "run.min_step"}),
        ]:
            key, value = change.split("=")
            for arguments in ([text, *settings(change)], [edited(text, key, value)]):
                with self.subTest(change):
                    outcome = self.printed(self.save(arguments[0]), *arguments[1:])
                    self.assertLessEqual((parameters(text) | {key: float(value)}).items(),
                                         parameters(outcome.stdout).items())
                    self.assertEqual(set(re.findall(r"(?m)^  (\S+) = ", outcome.stderr)), stale)
        # The stale radius is less than a cell now.
        outcome = self.expect(BAD_INPUT, [self.program, self.save(text), "--set=mesh.levels=0"])
        self.assertRegex(outcome.stderr, r"stale .*\n  sinks.accretion_radius")


class Warnings(SettingsTest):
    def test_an_idle_key_is_named_with_what_overrides_it(self):
        for program, given, overrider in [
            ("bonnor-ebert", "sinks.accretion_cells=5", "problem.accretion_cells"),
            ("bonnor-ebert", "problem.accretion_cells=5 mesh.levels=3", "mesh.levels"),
            ("bonnor-ebert", "checks.density_tolerance=0.5", "collapses"),
            ("cluster", "problem.temperature=20 problem.sound_speed=2e4", "problem.sound_speed"),
            ("sis-shu", "sinks.accretion_cells=5 sinks.accretion_radius=2e15", "accretion_radius"),
            ("sis-shu", "sph.particles=5000", "run.method"),
            ("sis-shu", "step.courant=0.4 run.method=sph", "run.method"),
            ("sis-shu", "gas.gamma=1.4", "gas.equation_of_state"),
            ("sis-shu", "gravity.opening_angle=0.3", "gravity.solver"),
            ("sis-shu", "refinement.jeans_cells=16 mesh.levels=0", "mesh.levels"),
            ("sis-shu", "run.snapshot_times=[1e13]", "run.end_time"),
            ("orbits", "sinks.checks.jeans=false", "sinks.creation"),
            ("magnetised", "field.drag_coefficient=1e13", "field.ambipolar_diffusion"),
        ]:
            with self.subTest(given):
                self.program = f"infall-{program}"
                outcome = self.printed(*settings(*given.split()))
                self.assertEqual(list(outcome.idle_keys), [given.split("=")[0]])
                self.assertIn(overrider, *outcome.idle_keys.values())
                # In a saved file too, among all the idle keys that the user did not set.
                self.assertEqual(list(self.printed(self.save(outcome.stdout)).idle_keys),
                                 list(outcome.idle_keys))

    def test_what_needs_one_step_for_all_levels_says_so(self):
        for key, name in (("gravity.solver=tree", "the tree"),
                          ("field.ambipolar_diffusion=true", "ambipolar diffusion")):
            outcome = self.expect(PASSED, ["infall-magnetised", "--case", "core", *settings(key),
                                           "--print-config"])
            self.assertRegex(outcome.stderr, f"one time step despite step.per_level, as {name}")

    def test_many_ranks_warn_once(self):
        outcome = self.expect(PASSED, [*SMALLEST, *settings("sph.alpha=2"), "--print-config"],
                              ranks=2)
        self.assertEqual(outcome.stderr.count("sph.alpha"), 1)

    def test_units_of_temperature_and_angle(self):
        self.assertEqual(self.values(*settings("problem.temperature=15 K")),
                         self.values(*settings("problem.temperature=15")))
        self.program = "infall-orbits"
        angle = self.values(*settings("problem.launch_angle=0.5 rad"))["problem.launch_angle"]
        self.assertAlmostEqual(angle, math.degrees(0.5))

    def test_a_forgotten_unit_is_named(self):
        small = settings("mesh.base_cells=16", "mesh.levels=0", "problem.field_cells=16")
        outcome = self.expect(BAD_INPUT, [self.program, *small, *settings("problem.mass=50")])
        self.assertIn('"50 Msun"', *outcome.errors)
        for change, unit in [("problem.radius=0.2", "pc"), ("problem.sound_speed=0.2", "km/s"),
                             ("problem.field_strength=30", "uG"), ("run.end_time=0.5", "tff")]:
            self.assertIn(f' {unit}"?', self.printed(*settings(change)).stderr)
        self.values(*settings("problem.mass=1e35", "run.max_wall_time=60", "run.min_step=1"))

    def test_the_manual_allows_what_the_program_does(self):
        manual = self.expect(PASSED, [self.program, "--print-manual"]).stdout
        self.assertRegex(manual, r"mesh.block_cells.*\| 8 or 16 \|")
        self.assertRegex(manual, r"sph.particles.*four times sph.neighbours")


class CloudAndBox(ProgramTest):
    periodic = settings("mesh.base_cells=16", "mesh.levels=1", "mesh.box_size=[2e17,2e17,2e17]",
                        *(f"mesh.boundary_{axis}=periodic" for axis in "xyz"))

    def checks(self, name, *assignments):
        self.expect(CHECK_FAILED, ["infall-sis-shu", *self.periodic, *settings(*assignments),
                                   "--out", name], environment={"PATH": str(self.scratch)})
        return {check["name"].split(" [")[0]: check["measured"]
                for check in read_results(self.scratch / name)["checks"]}

    def test_a_periodic_box_has_no_special_place(self):
        fine = "mesh.levels=3", "refinement.sink_cells=4", "run.end_time=4.4e11"
        middle = self.checks("middle", *fine)
        corner = self.checks("corner", *fine, "problem.offset=[1e17,1e17,1e17]")
        for name in "accretion rate", "density profile, largest error":
            self.assertAlmostEqual(corner[name] / middle[name], 1, delta=0.02)
        first = [read_csv(self.scratch / name / "history.csv")[0] for name in ("middle", "corner")]
        self.assertAlmostEqual(first[1]["gas_mass"] / first[0]["gas_mass"], 1, delta=1e-12)

    def test_the_checks_follow_a_sink_across_a_face(self):
        moving = "problem.bulk_velocity=[1e5,0,0]", "problem.offset=[8e16,0,0]"
        self.assertLess(self.checks("moving", *moving)["sink off centre"], 0.2)
        self.assertLess(read_csv(self.scratch / "moving/sinks.csv")[-1]["x"], 0)
        outcome = self.start(["infall", "check", "sis-shu", "moving/config.toml",
                              "--sinks", "moving/sinks.csv"]).finish()
        self.assertRegex(outcome.stdout, "pass +sink off centre")

    def test_a_box_that_would_cut_the_cloud_is_refused(self):
        for command, cause in [
            (["infall-sis-shu", *self.periodic,
              *settings("problem.offset=[1e17,0,0]", "gravity.boundary=isolated")], "isolated"),
            (["infall-sis-shu", *self.periodic,
              *settings("problem.offset=[1e17,0,0]", "mesh.boundary_x=outflow")], "cuts off"),
            (["infall-cluster", *settings("mesh.box_size=[5e17,5e17,5e17]")], "at least 1e+18"),
        ]:
            self.assert_one_error(self.expect(BAD_INPUT, command), cause)

    def test_a_sink_forms_below_the_finest_level_if_it_may(self):
        command = ["infall-bonnor-ebert", "--no-check", *settings(
            "mesh.base_cells=16", "problem.threshold=10", "problem.overdensity=4", "mesh.levels=3",
            "refinement.jeans_cells=0", "run.max_steps=40")]
        self.assertIn("no sink can form", self.expect(PASSED, [*command, "--print-config"]).stderr)
        for name, ranks in ("one", 1), ("three", 3):
            self.expect(PASSED, [*command, *settings("sinks.checks.refinement=false"),
                                 "--out", name], ranks=ranks)
        self.assertEqual(read_results(self.scratch / "one")["counters"]["sinks_created"], 1)
        self.assert_same_run(self.scratch / "three", self.scratch / "one")

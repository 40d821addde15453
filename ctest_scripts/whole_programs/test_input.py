"""What the problem programs make of their command line and their folder."""

import os
import tomllib

from harness import (BAD_INPUT, CHECK_FAILED, PASSED, ProgramTest, contents, numbered, read_csv,
                     read_results, settings)
from tiny_runs import SMALLEST, TINY_RUNS


class Configuration(ProgramTest):
    """For the problem in INFALL_PROBLEM."""

    def setUp(self):
        super().setUp()
        self.problem = os.environ["INFALL_PROBLEM"]
        self.program = f"infall-{self.problem}"

    def printed(self, *arguments):
        return self.expect(PASSED, [self.program, *arguments, "--print-config"]).stdout

    def cases(self):
        listing = self.expect(PASSED, [self.program, "--list-cases"]).stdout
        cases = [line.split()[0] for line in listing.splitlines()]
        self.assertTrue(cases)
        return cases

    def test_printed_configuration_of_every_case_feeds_back(self):
        file = self.scratch / "printed.toml"
        for case in self.cases():
            with self.subTest(case):
                text = self.printed("--case", case, "--preset", "standard")
                run = tomllib.loads(text)["run"]
                self.assertEqual((run["case"], run["preset"]), (case, "standard"))
                file.write_text(text)
                self.assertEqual(self.printed(file), text)
        self.assertEqual(list(self.scratch.iterdir()), [file])

    def test_default_is_the_first_case_at_quick(self):
        self.assertEqual(self.printed(),
                         self.printed("--case", self.cases()[0], "--preset", "quick"))

    def test_stored_configuration_repeats_the_run(self):
        run = next(run for run in TINY_RUNS if run.problem == self.problem)
        self.expect(PASSED, [*run.command("run.max_steps=2"), "--out", self.out])
        again = self.scratch / "again"
        self.expect(PASSED, [self.program, self.out / "config.toml", "--no-check", "--out", again])
        self.assert_same_run(again, self.out)

    def test_help_and_version(self):
        text = self.expect(PASSED, [self.program, "--help"]).stdout
        for part in "--restart", "run.end_time", "sinks.checks.jeans":
            self.assertIn(part, text)
        self.assertRegex(self.expect(PASSED, [self.program, "--version"]).stdout,
                         rf"^{self.program} \d+\.\d+\.\d+ ")


class BadInput(ProgramTest):
    def assert_refused(self, arguments, *parts, ranks=1):
        outcome = self.expect(BAD_INPUT, ["infall-sis-shu", *arguments, "--out", self.out],
                              ranks=ranks)
        self.assert_one_error(outcome, *parts)
        self.assertEqual(contents(self.out), {})

    def test_bad_values_name_the_key_and_what_is_allowed(self):
        for assignment, advice in [
            ("problem.raduis=1e16", "Did you mean problem.radius?"),
            ("mesh.levels=many", "Allowed: a whole number"),
            ("mesh.levels=2.5", "Allowed: a whole number"),
            ("sinks.merging=3", "Allowed: true or false"),
            ("problem.offset=1e15", "Allowed: [x, y, z]"),
            ("sinks.integrator=euler", "leapfrog"),
            ("problem.radius=3 Msun", "Allowed: a length"),
            ("problem.radius=3 furlongs", "Allowed: a length"),
            ("problem.density=-1e-18", "above 0"),
            ("problem.density=nan", "above 0"),
            ("run.end_time=inf", "at least 0"),
            ("problem.density=1e-25", "allowed is 2"),
            ("mesh.base_cells=20", "allowed are multiples"),
            ("mesh.levels=18", "allowed on this base grid is 0 to 16"),
            ("mesh.base_cells=65536", "allowed here is at most"),
        ]:
            with self.subTest(assignment):
                self.assert_refused(settings(assignment), assignment.split("=")[0], advice)

    def test_refinement_too_large_for_memory(self):
        self.assert_refused(settings("mesh.levels=14", "refinement.jeans_cells=1e5"),
                            "mesh.levels", "memory")

    def test_bad_arguments(self):
        for arguments, parts in [
            (["--case", "colapse"], ["colapse", "collapse"]),
            (["--preset", "fast"], ["fast", "quick, standard, paper"]),
            (["--presett", "quick"], ["--presett"]),
            (["--set", "mesh.levels"], ["mesh.levels"]),
            (["--restart", "--overwrite"], ["--restart", "--overwrite"]),
            (["--restart"], ["no whole checkpoint"]),
            (["absent.toml"], ["absent.toml"]),
        ]:
            with self.subTest(arguments):
                self.assert_refused(arguments, *parts)

    def test_mistakes_in_a_file_name_it(self):
        file = self.scratch / "mine.toml"
        for text, part in [("[mesh]\nlevles = 2\n", "Did you mean mesh.levels?"),
                           ("[mesh]\nlevels = = 2\n", "2"),
                           ("[problem]\nradius = true\n", "problem.radius")]:
            with self.subTest(text):
                file.write_text(text)
                self.assert_refused([file.name], "mine.toml", part)

    def test_many_ranks_give_one_message(self):
        self.assert_refused(settings("problem.density=-1"), "problem.density", ranks=3)

    def test_file_overrides_preset_and_set_overrides_file(self):
        (self.scratch / "mine.toml").write_text(
            '[mesh]\nlevels = 1\nbase_cells = 8\n[problem]\nsound_speed = "0.2 km/s"\n')
        config = tomllib.loads(self.expect(
            PASSED, ["infall-sis-shu", *settings("mesh.levels=2"), "mine.toml", "--print-config"]
        ).stdout)
        self.assertEqual((config["mesh"]["base_cells"], config["mesh"]["levels"]), (8, 2))
        self.assertEqual(config["problem"]["sound_speed"], 2e4)


class OutputFolder(ProgramTest):
    def test_unwritable_folder_is_reported_before_any_computing(self):
        (self.scratch / "file").write_text("mine")
        folders = ["file", "file/below"]
        if os.geteuid() != 0:  # root writes anywhere
            (self.scratch / "locked").mkdir(mode=0o500)
            folders += ["locked", "locked/below"]
        for folder in folders:
            with self.subTest(folder):
                outcome = self.expect(BAD_INPUT, [*SMALLEST, "--out", folder])
                self.assert_one_error(outcome, f"--out {folder}")
                self.assertEqual(outcome.stdout, "")
        self.assertEqual(contents(self.scratch), {self.scratch / "file": b"mine"})

    def test_earlier_run_is_replaced_only_when_asked(self):
        command = [*SMALLEST, "--no-check", "--out", str(self.out)]
        self.expect(PASSED, command)
        (self.out / "notes.txt").write_text("mine")
        before = contents(self.out)
        self.assert_one_error(self.expect(BAD_INPUT, command), "--overwrite", "--restart")
        # This is found only while the mesh is built, the last moment before writing.
        too_large = settings("mesh.levels=14", "refinement.jeans_cells=1e5")
        self.expect(BAD_INPUT, [*command, "--overwrite", *too_large])
        self.assertEqual(contents(self.out), before)

        self.expect(PASSED, [*command, "--overwrite", *settings("run.max_steps=1")])
        self.assertEqual(len(read_csv(self.out / "history.csv")), 2)
        self.assertEqual(len(numbered(self.out, "snapshot")), 2)
        self.assertEqual((self.out / "notes.txt").read_text(), "mine")

    def test_default_folders_are_new_and_restart_takes_the_last(self):
        for _ in range(2):
            self.expect(PASSED, [*SMALLEST, "--no-check", *settings("run.max_steps=1")])
        self.expect(PASSED, ["infall-sis-shu", "--no-check", "--restart"])
        finished = {folder.name: read_results(folder)["finished"]
                    for folder in (self.scratch / "runs").iterdir()}
        self.assertEqual(finished,
                         {"sis-shu-collapse-quick": False, "sis-shu-collapse-quick-2": True})

    def test_missing_gnuplot_costs_only_the_pictures(self):
        outcome = self.expect(CHECK_FAILED, [*SMALLEST, "--out", self.out],
                              environment={"PATH": str(self.scratch)})
        self.assertIn("gnuplot is not installed", outcome.stderr)
        self.assertRegex(outcome.stdout, r"pass +relative drift of total mass")
        self.assertTrue(read_results(self.out)["checks"])
        self.assertEqual({path.suffix for path in (self.out / "figures").iterdir()},
                         {".csv", ".json"})

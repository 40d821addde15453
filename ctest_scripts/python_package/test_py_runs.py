"""infall.load and infall.check, against the files and against `infall check`."""

import contextlib
import json
import xml.etree.ElementTree as ElementTree

import numpy as np
import unyt
from finished_runs import RUNS, SHU, copy_run
from harness import PASSED, ProgramTest, contents, read_csv, read_results

import infall


class InScratch(ProgramTest):
    def setUp(self):
        super().setUp()
        self.enterContext(contextlib.chdir(self.scratch))
        (self.scratch / "runs").touch()  # so that a grade draws nothing unless it is given `out`
        self.shu = infall.load(RUNS / SHU)


class Loading(InScratch):
    def test_tables_hold_the_files_exactly(self):
        self.assertEqual(self.shu.history.to_dict("records"), read_csv(RUNS / SHU / "history.csv"))
        self.assertEqual(self.shu.sinks.to_dict("records"), read_csv(RUNS / SHU / "sinks.csv"))
        self.assertEqual(self.shu.sinks["id"].dtype, int)
        stored = read_results(RUNS / SHU)
        self.assertEqual(list(self.shu.checks["measured"].items()),
                         [(check["name"], check["measured"]) for check in stored["checks"]])
        self.assertEqual(self.shu.config["problem.sound_speed"], 1.66e4)
        self.assertEqual(self.shu.snapshots, sorted((RUNS / SHU).glob("snapshot_*.h5")))
        self.assertTrue(self.shu)
        self.assertIn("PASSED", str(self.shu))

    def test_a_run_that_is_still_writing(self):
        folder = copy_run(SHU, self.out)
        (folder / "results.json").unlink()
        (folder / "sinks.csv").write_bytes((folder / "sinks.csv").read_bytes()[:-6])
        before = contents(folder)
        run = infall.load(folder)
        self.assertTrue(run.sinks.equals(self.shu.sinks[:-1]))
        self.assertFalse(run)
        with self.assertRaisesRegex(infall.InputError, "has no results.json"):
            run.checks
        self.assertEqual(contents(folder), before)

    def test_what_cannot_be_read_is_named(self):
        with self.assertRaisesRegex(infall.InputError, "nowhere .*config.toml"):
            infall.load("nowhere")
        run = infall.load(copy_run(SHU, self.out, format_version=99))
        with self.assertRaisesRegex(infall.InputError, "results.json.*version"):
            run.passed
        (self.out / "history.csv").write_text("step,time\n1,soon\n")
        with self.assertRaisesRegex(infall.InputError, "history.csv.*soon"):
            run.history


class Grading(InScratch):
    def test_gives_what_the_command_gives(self):
        sinks = RUNS / SHU / "sinks.csv"
        printed = self.expect(PASSED, ["infall", "check", "sis-shu", "--sinks", sinks, "--preset",
                                       "standard", "--set", "problem.sound_speed=0.16601 km/s",
                                       "--set", "problem.offset=[1e13,2e13,3e13]", "--json"])
        grade = infall.check("sis-shu", sinks, preset="standard", parameters={
            "problem.sound_speed": 0.16601 * unyt.km / unyt.s,
            "problem": {"offset": 1e13 * np.arange(1, 4)}})
        for key in "checks", "notes", "preset", "passed":
            self.assertEqual(grade.results[key], json.loads(printed.stdout)[key])
        with self.assertRaisesRegex(infall.InputError, "no files"):
            grade.sinks

    def test_a_table_in_other_units_and_a_wrong_one(self):
        table = self.shu.sinks[["time", "mass"]] / [infall.constants.yr, 1e33]
        grade = infall.check("sis-shu", table, time_unit="yr", mass_unit=1e33, out=self.out)
        self.assertTrue(grade.passed)
        np.testing.assert_allclose(infall.load(self.out).sinks["mass"], self.shu.sinks["mass"])

        heavy = infall.check("sis-shu", table.set_index("time"), time_unit="yr", mass_unit=1.2e33)
        self.assertFalse(heavy)
        self.assertFalse(heavy.checks["passed"]["accretion rate [g/s]"])
        heavy.write_junit("heavy.xml")
        self.assertEqual(len(ElementTree.parse("heavy.xml").findall(".//failure")),
                         (~heavy.checks["passed"]).sum())

    def test_gas_completes_a_grade(self):
        sinks, config = RUNS / SHU / "sinks.csv", RUNS / SHU / "config.toml"
        self.assertFalse(infall.check("sis-shu", sinks, config=config, require_all=True))
        grade = infall.check("sis-shu", sinks, config=config, gas=self.shu.snapshots)
        name = "density profile, largest error"
        self.assertAlmostEqual(grade.checks["measured"][name], self.shu.checks["measured"][name])

    def test_a_run_is_checked_again_from_its_files(self):
        folder = copy_run(SHU, self.out)
        self.shu.sinks.eval("mass = 1.2 * mass").to_csv(folder / "sinks.csv", index=False)
        again = infall.check(folder)
        self.assertFalse(again.checks["passed"]["accretion rate [g/s]"])
        self.assertFalse(read_results(folder)["passed"])

    def test_bad_input_raises_the_commands_message(self):
        sinks = RUNS / SHU / "sinks.csv"
        for message, call in {
                "absent.csv": lambda: infall.check("sis-shu", "absent.csv"),
                'not for "shoe"': lambda: infall.check("shoe", sinks),
                "problem.radios": lambda: infall.check("sis-shu", sinks,
                                                       parameters={"problem.radios": 1}),
                "has no results.json": lambda: infall.check(self.scratch),
                "case can be given only": lambda: infall.check(RUNS / SHU, case="collapse"),
                "sinks is an empty list": lambda: infall.check("sis-shu", []),
                "sinks must name files": lambda: infall.check("sis-shu", np.ones((3, 2)))}.items():
            with self.assertRaisesRegex(infall.InputError, message):
                call()

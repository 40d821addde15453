"""The `infall` tool, and the controls that show that its checks can fail."""

import csv
import json
import math
import os
import re
import shutil
from pathlib import Path

import h5py

from harness import (BAD_INPUT, CHECK_FAILED, PASSED, ProgramTest, numbered, read_csv, read_results)

# Arguments, a key of the summary, and its value from a closed form or the literature.
REFERENCES: dict[str, tuple[list[str], str, float]] = {
    "shu": (["--A", "2"], "m0", 0.975),  # Shu (1977)
    "lane-emden": (["--xi", "7"], "xi_critical", 6.451),
    "kepler": (["--launch-angle", "30"], "eccentricity", 0.5),
    "softened-orbit": ([], "energy", -6.6743e-8 * 1.9884e33**2 / 1.49598e13),
    "bonnor-ebert": (["--xi-max", "7", "--overdensity", "1.1"], "cloud_mass", 1.1 * 17.30),
    "riemann": ([], "star_pressure", 0.30313),  # Sod's tube
    "mhd-riemann": ([], "star_density_left", 1.6343),  # Ryu & Jones (1995), tube 2a
    # Across the field and cold, the compression r obeys r (r + 1) = 2 A².
    "c-shock": (["--mach", "1e4", "--alfven-mach", "6", "--angle", "90"], "compression", 8),
    "alfven-damping": (["--alfven-speed", "1", "--collision-rate", "100", "--wavelength", "1"],
                       "damping_rate", 2 * math.pi**2 / 100),
    "free-fall": (["--density", "1e-18"], "free_fall_time",
                  math.sqrt(3 * math.pi / (32 * 6.6743e-8 * 1e-18))),
    "larson-penston": ([], "m0", 46.915),
    "evrard": (["--time", "0"], "potential", -2 / 3),
    "bondi": (["--gamma", "1.4"], "lambda", 0.625),
    "friction": (["--mach", "0.5"], "I", math.log(3) / 2 - 0.5),
    "pythagorean": ([], "closest_time", 15.83),
}


class References(ProgramTest):
    def test_table_above_is_complete(self):
        usage = self.expect(PASSED, ["infall", "reference", "--help"]).stdout
        listed = usage.lower().split("subcommands:")[1]  # Newer CLI11 has it in capitals.
        offered = re.findall(r"^  (\S+)", listed, re.MULTILINE)
        self.assertCountEqual(offered, REFERENCES)

    def test_summary_and_table(self):
        for name, (arguments, key, value) in REFERENCES.items():
            with self.subTest(name):
                command = ["infall", "reference", name, *arguments]
                summary = json.loads(self.expect(PASSED, [*command, "--json"]).stdout)
                self.assertAlmostEqual(summary[key] / value, 1, delta=1e-3)
                self.assertGreaterEqual(summary["error"], 0)
                table = self.scratch / "table.csv"
                table.write_text(self.expect(PASSED, [*command, "--table", "--points", "7"]).stdout)
                rows = read_csv(table)
                self.assertEqual(len(rows), 7)
                self.assertTrue(all(math.isfinite(x) for row in rows for x in row.values()))

    def summary(self, *arguments):
        return json.loads(self.expect(PASSED, ["infall", "reference", *arguments, "--json"]).stdout)

    def last_row(self, *arguments):
        table = self.scratch / "table.csv"
        table.write_text(self.expect(PASSED, ["infall", "reference", *arguments, "--table"]).stdout)
        return read_csv(table)[-1]

    def test_bondi_at_one_radius(self):
        found = self.summary("bondi", "--gamma", "1", "--x", "0.1")
        self.assertAlmostEqual(found["speed"], 3.6246017, 6)
        self.assertAlmostEqual(found["density"], 30.911597, 5)
        self.assertEqual(self.summary("bondi", "--gamma", "1.6666667")["lambda"], 0.25)

    def test_larson_penston(self):
        found = self.summary("larson-penston")
        for key, value in ("central_density", 1.6658), ("A", 8.8535), ("velocity", -3.2780):
            self.assertAlmostEqual(found[key], value, 4)

    def test_evrard_has_two_tables(self):
        found = self.summary("evrard", "--time", "0.6")
        self.assertIn("shock_radius", found)
        self.assertNotIn("shock_radius", self.summary("evrard", "--time", "0.3"))
        row = self.last_row("evrard", "--time", "0.6", "--rows", "energies")
        self.assertEqual(row, {"time": 0.6} | {
            key: found[key] for key in ("kinetic", "thermal", "potential")})
        self.assertEqual(self.last_row("evrard", "--time", "0.6", "--r-max", "2")["density"], 0)

    def test_friction_has_a_closed_form_except_near_the_speed_of_sound(self):
        found = self.summary("friction", "--mach", "2", "--path", "100")
        self.assertAlmostEqual(found["I"], math.log(100 * math.sqrt(0.75)), 9)
        self.assertAlmostEqual(found["closed_form"], found["I"], 9)
        for mach in "0.999", "1", "1.001":
            self.assertNotIn("closed_form", self.summary("friction", "--mach", mach))

    def test_plain_text(self):
        self.assertRegex(self.expect(PASSED, ["infall", "reference", "shu", "--A", "29.3"]).stdout,
                         r"m0 +138\.93")

    def test_bad_arguments(self):
        for arguments, part in [(["shu", "--A", "1"], "A"), (["shu", "--A", "nan"], "A"),
                                (["shu", "--A", "much"], "--A"), (["larson"], "--help"),
                                (["kepler", "--mass1", "1 AU"], "--mass1"),
                                (["bondi", "--gamma", "1.7"], "gamma"),
                                (["bondi", "--x", "0"], "--x"),
                                (["evrard", "--time", "4"], "--time"),
                                (["evrard", "--rows", "all"], "--rows"),
                                (["friction", "--mach", "-1"], "mach"),
                                (["larson-penston", "--x-min", "0"], "--x-min"),
                                (["pythagorean", "--time", "1e3"], "--time")]:
            with self.subTest(arguments):
                outcome = self.expect(BAD_INPUT, ["infall", "reference", *arguments])
                self.assertIn(part, outcome.stderr)
                self.assertEqual(outcome.stdout, "")


class OnCopyOfPassingRun(ProgramTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(Path(os.environ["INFALL_RUNS"], "sis-shu.collapse.quick"), self.out,
                        ignore=shutil.ignore_patterns("checkpoint_*", "figures"))


class CheckAgain(OnCopyOfPassingRun):
    def test_gives_the_same_results_and_redraws(self):
        before = read_results(self.out)
        outcome = self.expect(PASSED, ["infall", "check", self.out, "--json"])
        self.assertEqual(outcome.stderr, "")
        self.assertEqual(json.loads(outcome.stdout), before)
        self.assertTrue(before["passed"])
        for check in before["checks"]:
            self.assertLessEqual(
                {"name", "measured", "expected", "tolerance", "reason", "source", "passed"},
                set(check))
        pictures = list((self.out / "figures").glob("*.png"))
        self.assertGreaterEqual(len(pictures), 3)
        for picture in pictures:
            self.assertTrue(picture.read_bytes().startswith(b"\x89PNG"))
            self.assertIn("</svg>", picture.with_suffix(".svg").read_text())

    def test_summary_fails_if_any_run_does(self):
        self.assertIn("PASSED", self.expect(PASSED, ["infall", "summary", self.scratch]).stdout)
        unfinished = self.scratch / "unfinished"
        unfinished.mkdir()
        (unfinished / "results.json").write_text(
            json.dumps(read_results(self.out) | {"finished": False}))
        self.assertIn("FAILED",
                      self.expect(CHECK_FAILED, ["infall", "summary", self.scratch]).stdout)

    def test_snapshot_of_a_later_format_is_not_misread(self):
        with h5py.File(numbered(self.out, "snapshot")[0], "r+") as file:
            file["infall snapshot version"][0] = 2
        outcome = self.expect(CHECK_FAILED, ["infall", "check", self.out, "--json"],
                              environment={"PATH": str(self.scratch)})
        self.assertIn("its format is not version 1", outcome.stdout)

    def test_what_is_no_run_is_bad_input(self):
        (self.out / "results.json").write_text("{")
        for command in "check", "summary":
            for folder in self.out, self.scratch / "absent":
                with self.subTest(command, folder=folder.name):
                    self.assert_one_error(self.expect(BAD_INPUT, ["infall", command, folder]),
                                          str(folder))


class DoctoredFiles(OnCopyOfPassingRun):
    def doctor(self, name, change):
        """Replaces the rows of a history by what `change` makes of them."""
        rows = read_csv(self.out / name)
        with (self.out / name).open("w") as file:
            writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
            writer.writeheader()
            writer.writerows({key: f"{x:.17g}" for key, x in row.items()} for row in change(rows))

    def scale_snapshots(self, factor, *fields):
        for path in numbered(self.out, "snapshot"):
            with h5py.File(path, "r+") as file:
                for field in fields:
                    file[field][...] *= factor

    def assert_fail(self, *names, measured=True):
        """Exactly the checks that begin with these names fail."""
        without_gnuplot = {"PATH": str(self.scratch)}  # drawing is most of the time
        self.expect(CHECK_FAILED, ["infall", "check", self.out], environment=without_gnuplot)
        results = read_results(self.out)
        self.assertFalse(results["passed"])
        failed = [check for check in results["checks"] if not check["passed"]]
        self.assertEqual(len(failed), len(names), failed)
        for check, name in zip(failed, names):
            self.assertTrue(check["name"].startswith(name), (check, name))
            self.assertEqual(check["measured"] is not None, measured, check)

    def test_scaled_sink_history(self):
        self.doctor("sinks.csv", lambda rows: [row | {"mass": 1.04 * row["mass"]} for row in rows])
        self.assert_fail("accretion rate", "sink's mass")

    def test_truncated_sink_history(self):
        self.doctor("sinks.csv", lambda rows: rows[:len(rows) // 8])
        self.assert_fail("accretion rate", "sink's mass", "sink off centre", measured=False)

    def test_truncated_history(self):
        self.doctor("history.csv", lambda rows: rows[:-1])
        self.assert_fail("time reached")

    def test_nan_in_history(self):
        self.doctor("history.csv",
                    lambda rows: [*rows[:9], rows[9] | {"gas_mass": math.nan}, *rows[10:]])
        self.assert_fail("relative drift of total mass", measured=False)

    def test_nan_in_sink_history(self):
        self.doctor("sinks.csv", lambda rows: [*rows[:9], rows[9] | {"mass": math.nan}, *rows[10:]])
        self.assert_fail("sinks formed", "accretion rate", "sink's mass", "sink off centre",
                         measured=False)

    def test_mass_leak(self):
        def leak(rows):
            lost = 1e-11 * rows[0]["gas_mass"]
            return [*rows[:9], *(row | {"gas_mass": row["gas_mass"] - lost} for row in rows[9:])]
        self.doctor("history.csv", leak)
        self.assert_fail("relative drift of total mass")

    def test_second_sink(self):
        self.doctor("sinks.csv", lambda rows: [*rows, rows[-1] | {"id": 2, "mass": 1e25}])
        self.assert_fail("sinks formed")

    def test_displaced_sink(self):
        self.doctor("sinks.csv", lambda rows: [row | {"y": row["y"] + 3e15} for row in rows])
        self.assert_fail("sink off centre")

    def test_scaled_density(self):
        self.scale_snapshots(1.2, "dens", "pres")
        self.assert_fail("density profile", "mass flux profile")

    def test_scaled_velocity(self):
        self.scale_snapshots(1.2, "velx", "vely", "velz")
        self.assert_fail("velocity profile", "mass flux profile")

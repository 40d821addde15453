"""`infall report` and `infall figures`."""

import csv
import json
import os
import re
import shutil
from collections.abc import Callable
from urllib.parse import unquote

from finished_runs import MARKUP, RUNS, SHU, Page, copy_run
from harness import (BAD_INPUT, CHECK_FAILED, PASSED, UNFINISHED, ProgramTest, read_results,
                     settings)


class Report(ProgramTest):
    def report(self, status, *options):
        outcome = self.expect(status, ["infall", "report", self.scratch, *options])
        self.assertIn(str(self.scratch / "report.html"), outcome.stdout)
        return Page(self.scratch / "report.html")

    def test_holds_every_check_and_figure(self):
        copy_run(SHU, self.out)
        page = self.report(PASSED)
        self.assertTrue(page.text.strip().startswith("PASSED"))
        for check in read_results(self.out)["checks"]:
            for key in "name", "reason", "source":
                self.assertIn(check[key], page.text)
        self.assertIn(f"{read_results(self.out)['checks'][1]['measured']:.5g}", page.text)
        self.assertEqual(page.pictures,
                         [file.read_bytes() for file in sorted(self.out.glob("figures/*.png"))])
        self.assertEqual({link[0] for link in page.links}, {"#"})

    def test_the_command_can_be_typed_again(self):
        copy_run(SHU, self.out, command=(
            "infall-sis-shu --out 'it'\\''s here' --set 'problem.radius=0.1 pc' --overwrite"))
        copy_run(SHU, self.scratch / "b", command="infall-sis-shu --restart --out b")
        text = self.report(PASSED).text
        self.assertIn("To repeat itinfall-sis-shu --set 'problem.radius=0.1 pc'\n", text)
        self.assertIn(f"To repeat itinfall-sis-shu {self.scratch}/b/config.toml\n", text)

    def test_any_doubtful_run_fails_the_page_and_comes_first(self):
        checks = read_results(copy_run(SHU, self.out))["checks"]
        bad = self.scratch / "z"
        faults: dict[str, Callable[[], object]] = {
            checks[1]["name"]: lambda: copy_run(SHU, bad, checks=[checks[1] | {"passed": False}]),
            "No checks were made": lambda: copy_run(SHU, bad, checks=[]),
            "did not finish": lambda: copy_run(SHU, bad, finished=False),
            "killed": lambda: (copy_run(SHU, bad) / "results.json").unlink(),
            "Cannot read": lambda: (copy_run(SHU, bad) / "results.json").write_text("{"),
            "left no files": bad.mkdir,
        }
        for cause, spoil in faults.items():
            with self.subTest(cause):
                spoil()
                text = self.report(CHECK_FAILED, "--expect", "z").text
                self.assertTrue(text.strip().startswith("FAILED"))
                self.assertLess(text.index(cause), text.index(self.out.name))
                shutil.rmtree(bad)

    def test_the_least_margin_is_that_of_a_check_that_can_come_close(self):
        rate = read_results(RUNS / SHU)["checks"][1]
        rate |= {"measured": 1.01, "expected": 1, "tolerance": 0.03}
        count = rate | {"measured": 2, "expected": 2, "tolerance": 0, "comparison": "at_least"}
        copy_run(SHU, self.out, checks=[rate, count])
        self.assertIn("2 of 267%", self.report(PASSED).text)
        copy_run(SHU, self.scratch / "stopped", checks=[rate], finished=False)
        self.assertIn("1 of 1-", self.report(CHECK_FAILED).text)

    def test_hundreds_of_runs_make_a_small_page_with_the_failures_pictures(self):
        failed = copy_run(SHU, self.scratch / "z", finished=False)
        for number in range(300):
            folder = self.scratch / f"seed {number}"
            folder.mkdir()
            for name in "results.json", "config.toml", "figures":
                (folder / name).symlink_to(RUNS / SHU / name)
        page = self.report(CHECK_FAILED)
        self.assertLess((self.scratch / "report.html").stat().st_size, 5e6)
        self.assertEqual(page.pictures,
                         [file.read_bytes() for file in sorted(failed.glob("figures/*.png"))])
        files = [self.scratch / unquote(link) for link in page.links if link.endswith(".png")]
        self.assertEqual(sum(file.exists() for file in files), 300 * len(page.pictures))

    def test_text_stays_text(self):
        check = read_results(RUNS / SHU)["checks"][0]
        check |= dict.fromkeys(["name", "reason", "source", "obstacle"], MARKUP)
        run = copy_run(SHU, self.scratch / MARKUP.replace("/", ""), checks=[check],
                       **dict.fromkeys(["problem", "case", "preset", "command"], MARKUP))
        (run / "config.toml").write_text(f"# {MARKUP}")
        (run / "figures/m0.png").rename(run / "figures/' onload='x.png")
        (run / "figures/not a picture.png").write_text(MARKUP)
        page = self.report(PASSED)
        self.assertNotIn("script", page.tags)
        self.assertEqual({link[0] for link in page.links}, {"#"})
        self.assertGreaterEqual(page.text.count(MARKUP), 9)

    def test_bad_input_loses_nothing(self):
        for folder in self.scratch, self.scratch / "absent":
            self.assert_one_error(self.expect(BAD_INPUT, ["infall", "report", folder]), str(folder))
        copy_run(SHU, self.out)
        (self.scratch / "report.html").write_text("mine")
        self.assert_one_error(self.expect(BAD_INPUT, ["infall", "report", self.scratch]), "--out")
        self.assertEqual((self.scratch / "report.html").read_text(), "mine")


class PaperFigures(ProgramTest):
    def figures(self, status, *options):
        outcome = self.expect(status, ["infall", "figures", "--json", *options])
        started = re.findall(r"^Running .*", outcome.stderr, re.MULTILINE)
        return {f["number"]: f for f in json.loads(outcome.stdout)["figures"]}, started

    def test_all_come_from_finished_runs(self):
        (self.scratch / "runs").mkdir()
        for name in os.environ["INFALL_PAPER_RUNS"].split(","):
            (self.scratch / "runs" / name).symlink_to(RUNS / name)
        wanted = list(range(1, 18))
        figures, started = self.figures(PASSED)
        # Only the two short runs without subcycling, and three spheres of Figure 11, are new.
        self.assertEqual([re.findall("subcycling|density", line)[0] for line in started],
                         2 * ["subcycling"] + 3 * ["density"])
        self.assertEqual([n for n in figures if figures[n]["drawn"]], wanted)
        for number, figure in figures.items():
            self.assertRegex(figure["remark"],
                             'on purpose.* failed a check: "' if number in (3, 4) else "^$")
        folder = self.scratch / "runs/figures-quick"
        for number in wanted:
            for kind, mark in ("png", b"PNG"), ("svg", b"<svg"), ("pdf", b"%PDF"), ("csv", b"\n1,"):
                self.assertIn(mark, (folder / f"figure_{number:02}.{kind}").read_bytes()[:300])
        self.assertEqual(len(Page(folder / "index.html").pictures), len(wanted))
        self.assertEqual((folder / "figure_09.csv").read_text(),
                         (RUNS / SHU / "figures/accretion.csv").read_text())
        with (folder / "figure_11.csv").open() as file:
            sweep = [row for row in csv.DictReader(file) if row["series"] == "Infall"]
        self.assertEqual([round(float(row["x"]), 1) for row in sweep],
                         2 * [2, 2.2, 3, 4, 10, 29.1, 50])
        self.assertLess(max(abs(float(row["y"])) for row in sweep if row["panel"] == "2"), 1)
        self.assertNotRegex("".join(file.read_text() for file in folder.glob("*.json")),
                            r'"series \d')
        for number in range(13, 18):
            for method in "AMR", "SPH":
                self.assertIn(method, (folder / f"figure_{number}.svg").read_text(), number)

    def test_a_failed_run_is_named_with_its_check(self):
        check = read_results(RUNS / SHU)["checks"][1]
        copy_run(SHU, self.scratch / "runs/a", checks=[check | {"passed": False}])
        remark = self.figures(PASSED, "9", "--no-run")[0][9]["remark"]
        self.assertEqual(remark, f'The run a has not passed. It failed a check: "{check["name"]}".')
        self.assertIn(remark, Page(self.scratch / "runs/figures-quick/index.html").text)

    def test_a_sweep_makes_do_with_the_runs_that_there_are(self):
        copy_run(SHU, self.scratch / "runs/a")
        figure = self.figures(PASSED, "11", "--no-run", "--width=column")[0][11]
        self.assertIn("1 of its 7 runs", figure["remark"])
        description = json.loads((self.scratch / "runs/figures-quick/figure_11.json").read_text())
        self.assertAlmostEqual(description["size_cm"][0], 8.4, delta=0.02)

    def test_other_parameters_are_not_reused(self):
        config = copy_run(SHU, self.scratch / "runs/a") / "config.toml"
        self.assertTrue(self.figures(PASSED, "9", "--no-run")[0][9]["drawn"])
        config.write_text(re.sub(r"(?m)^levels = .*", "levels = 1", config.read_text()))
        figures, _ = self.figures(UNFINISHED, "9", "--no-run")
        self.assertIn("no finished run of infall-sis-shu", figures[9]["remark"])
        self.assertEqual(list(self.scratch.glob("runs/figures-quick/figure_*")), [])

    def test_a_stopped_run_goes_on(self):
        self.expect(PASSED, ["infall-orbits", "--case", "elliptical", "--out", "runs/a",
                             "--no-check", *settings("run.max_steps=3")])
        copy_run("orbits.elliptical.quick", self.scratch / "runs/b", finished=False)
        _, started = self.figures(PASSED, "3", "--launcher", "env A=1")
        self.assertRegex(started[0], "env A=1 .*infall-orbits .* runs/a --restart")
        self.assertTrue(read_results(self.scratch / "runs/a")["passed"])

    def test_bad_input(self):
        self.assert_one_error(self.expect(BAD_INPUT, ["infall", "figures", "18"]), "1 to 17")
        self.assertEqual(list(self.scratch.iterdir()), [])

"""A figure's data files, and `infall redraw`."""

import csv
import json
import os
import re
import shutil
import zlib

from finished_runs import RUNS, SHU
from harness import BAD_INPUT, PASSED, UNFINISHED, ProgramTest, contents, read_results


def frames_of(description):
    """Each panel, and each strip of residuals."""
    panels = description["panels"]
    return panels + [panel["residuals"] for panel in panels if panel["residuals"]]


def size_in_cm(pdf):
    text = pdf.read_bytes()
    for start in re.finditer(rb"(?s)/ObjStm.*?stream\n", text):  # as cairo 1.18 writes it
        text += zlib.decompressobj().decompress(text[start.end():])
    [box] = re.findall(rb"/MediaBox \[ *0 0 ([\d.]+) ([\d.]+)", text)
    return [float(points) * 2.54 / 72 for points in box]


class FigureData(ProgramTest):
    def test_every_curve_and_axis_is_named(self):
        runs = os.environ["INFALL_GATE_RUNS"].split(",")
        pictures = [file for run in runs for file in (RUNS / run).glob("figures/*.png")]
        self.assertGreaterEqual(len(pictures), len(runs))
        for picture in pictures:
            with self.subTest(picture):
                self.assert_named(json.loads(picture.with_suffix(".json").read_text()),
                                  picture.with_suffix(".csv").read_bytes())

    def assert_named(self, description, table):
        self.assertEqual(description["data_checksum"], f"{zlib.crc32(table):08x}")
        rows = table.split(b"\n")[1:-1]
        described = 0
        for frame in frames_of(description):
            image = frame.get("image")
            axes = [frame[key] for key in "xy" if key in frame]
            for axis in axes + ([image["colour_bar"]] if image else []):
                self.assertTrue(axis["quantity"], frame["panel"])
            described += len(frame.get("circles", []))
            for item in frame["curves"] + ([image] if image else []):
                self.assertNotRegex(item["name"], r"^series \d+$")
                own = rows[item["first_row"]:item["first_row"] + item["rows"]]
                for cells in csv.reader(row.decode() for row in own[:1] + own[-1:]):
                    self.assertEqual(cells[:2], [str(frame["panel"]), item["name"]])
                described += len(own)
        self.assertEqual(described, len(rows))

    def test_a_residual_is_the_error_that_is_checked(self):
        [rate] = [check for check in read_results(RUNS / SHU)["checks"]
                  if check["name"] == "accretion rate [g/s]"]
        with (RUNS / SHU / "figures/m0.csv").open() as file:
            [point] = [row for row in csv.DictReader(file) if row["panel"] == "2"]
        self.assertAlmostEqual(float(point["y"]), 100 * (rate["measured"] / rate["expected"] - 1))


class Redraw(ProgramTest):
    def setUp(self):
        super().setUp()
        self.figures = shutil.copytree(RUNS / SHU / "figures", self.scratch / "run/figures")

    def test_without_options_the_files_are_the_same(self):
        self.expect(PASSED, ["infall", "redraw", "run"])
        for file, data in contents(self.figures).items():
            self.assertEqual((self.scratch / "redrawn" / file.name).read_bytes(), data, file.name)

    def test_options_change_the_picture_but_not_its_data(self):
        outcome = self.expect(PASSED, [
            "infall", "redraw", "run/figures/accretion.png", "--out", self.out, "--width=column",
            "--height=4.5in", "--columns=1", "--no-titles", "--no-letters", "--no-residuals"])
        self.assertEqual(outcome.stderr, "")
        for found, wanted in zip(size_in_cm(self.out / "accretion.pdf"), [8.4, 11.43]):
            self.assertAlmostEqual(found, wanted, delta=0.05)
        for words in "Singular", "(a)", "Error [%]":
            self.assertIn(words, (self.figures / "accretion.svg").read_text())
            self.assertNotIn(words, (self.out / "accretion.svg").read_text())
        self.assertEqual(*((f / "accretion.csv").read_text() for f in (self.out, self.figures)))

    def test_too_little_room_is_reported(self):
        command = ["infall", "redraw", "run/figures/accretion"]
        self.assertIn("Its type is", self.expect(PASSED, [*command, "--width=7cm"]).stderr)
        self.assert_one_error(self.expect(UNFINISHED, [*command, "--width=2cm"]), "more room")

    def test_an_edited_description_is_drawn_and_kept(self):
        file = self.figures / "m0.json"
        file.write_text(file.read_text().replace('"label": "Infall"', '"label": "This work"'))
        before = contents(self.figures)
        self.expect(PASSED, ["infall", "redraw", file])
        self.assertIn("This work", (self.scratch / "redrawn/m0.svg").read_text())
        self.assert_one_error(
            self.expect(BAD_INPUT, ["infall", "redraw", file, "--out", self.figures]), "itself")
        self.assertEqual(contents(self.figures), before)

    def test_bad_input(self):
        file = self.figures / "m0.json"
        text = file.read_text()
        for old, new, words in [('"format_version": 1', '"format_version": 2', "version 2"),
                                ('"name": "Infall"', '"name": "mine"', 'no series "mine"'),
                                ('"log": true', '"log": "yes"', '"log"'),
                                ('"points"', '"stars"', "line, dashed, points"),
                                ("#D55E00", "pink", "#D55E00"), ("]\n}", "", "parse error")]:
            file.write_text(text.replace(old, new))
            self.assert_one_error(self.expect(BAD_INPUT, ["infall", "redraw", file]), "m0", words)
        file.unlink()
        for arguments, words in [([file.with_suffix(".png")], "infall check"),
                                 (["nothing"], "does not exist"), (["run", "--width=8"], "8.8cm")]:
            self.assert_one_error(self.expect(BAD_INPUT, ["infall", "redraw", *arguments]), words)
        self.assertFalse((self.scratch / "redrawn").exists())

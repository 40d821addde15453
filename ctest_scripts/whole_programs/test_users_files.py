"""Infall removes or replaces only what it can show that it wrote."""

import json
import re
import shutil
import struct
import zlib

import h5py

from finished_runs import RUNS, SHU
from harness import (BAD_INPUT, CHECK_FAILED, PASSED, UNFINISHED, ProgramTest, contents, numbered,
                     read_results, settings)
from stored_runs import STORE
from tiny_runs import SMALLEST

QUICK = [*SMALLEST, "--no-check", *settings("run.max_steps=2")]
HAND_WRITTEN = "# my cloud\n[mesh]\nlevels = 1\nbase_cells = 8\n"


def plant(folder, **files):
    """Writes the files, whose names have __ for / and a last _ for the dot."""
    planted = {}
    for name, text in files.items():
        path = folder / ".".join(name.replace("__", "/").rsplit("_", 1))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        planted[path] = text.encode()
    return planted


def as_in_version_0_1(figures):
    """Takes the checksums out of the pictures, and the descriptions away."""
    for file in figures.glob("*.json"):
        file.unlink()
    for file in figures.glob("*.svg"):
        file.write_text(re.sub(r"<!-- (Drawn by Infall|Its data has).*\n", "", file.read_text()))
    for file in figures.glob("*.png"):
        data = file.read_bytes()
        for _ in "of the picture", "of its data":
            [length] = struct.unpack(">I", data[33:37])
            assert data[37:41] == b"tEXt"
            assert struct.unpack(">I", data[41 + length:45 + length])[0] == zlib.crc32(
                data[37:41 + length])
            data = data[:33] + data[45 + length:]
        file.write_bytes(data)


class UsersFiles(ProgramTest):
    def assert_kept(self, files):
        self.assertLessEqual(files.items(), contents(self.scratch).items())

    def assert_refused(self, command, name):
        before = contents(self.scratch)
        self.assert_one_error(self.expect(BAD_INPUT, command), name)
        self.assertEqual(contents(self.scratch), before)

    def test_figures_of_the_user_outlive_a_run_a_check_and_a_grade(self):
        mine = plant(self.out, figures__fit_csv="a,b\n", figures__fit_png="mine",
                     figures__fit_svg="<svg/>", figures__m0_png="mine too")
        out = str(self.out)
        for command in [*SMALLEST, "--overwrite", "--out", out], ["infall", "check", out]:
            self.assertIn("m0.png", self.expect(CHECK_FAILED, command).stderr)
            self.assert_kept(mine)
            self.assertTrue((self.out / "figures/m0.svg").exists())
        grade = ["infall", "check", "sis-shu", "--sinks", f"{RUNS}/{SHU}/sinks.csv", "--out", "g"]
        self.expect(PASSED, grade)
        mine = plant(self.scratch / "g", figures__fit_csv="a,b\n", figures__fit_png="mine")
        self.assertEqual(self.expect(PASSED, [*grade, "--overwrite"]).stderr, "")
        self.assert_kept(mine)

    def test_own_figures_go_but_not_a_copy_or_an_edit(self):
        for version in "today", "0.1":
            with self.subTest(version):
                self.out = self.scratch / version
                self.expect(PASSED, [*QUICK, "--out", self.out])
                figures = shutil.copytree(RUNS / SHU / "figures", self.out / "figures")
                if version == "0.1":
                    as_in_version_0_1(figures)
                copies = [shutil.copy(file, file.with_stem("m0 for the paper"))
                          for file in list(figures.glob("m0.*"))]
                picture = (figures / "accretion.png").read_bytes()
                edit = b"tEXtSoftware\0an editor"
                (figures / "accretion.png").write_bytes(
                    picture[:-12] + struct.pack(">I", len(edit) - 4) + edit
                    + struct.pack(">I", zlib.crc32(edit)) + picture[-12:])
                self.expect(PASSED, [*QUICK, "--overwrite", "--out", self.out])
                self.assertEqual(sorted(file.name for file in figures.iterdir()), [
                    "accretion.png", *sorted(file.name for file in copies)])

    def test_a_figures_table_is_kept_once_it_is_edited(self):
        shutil.copytree(RUNS / SHU, self.out, ignore=shutil.ignore_patterns("checkpoint_*"))
        table = self.out / "figures" / "accretion.csv"
        edited = table.read_text() + '9,"mine",1,2,\n'
        table.write_text(edited)
        for _ in range(2):
            checked = self.expect(PASSED, ["infall", "check", self.out])
            self.assertIn("accretion.csv", checked.stderr)
            self.assertEqual(table.read_text(), edited)

    def test_the_papers_figures_are_redrawn_but_not_over_a_file_of_the_user(self):
        command = ["infall", "figures", "9", "--no-run", f"--runs={RUNS / SHU}",
                   f"--out={self.out}"]
        pdf = self.out / "figure_09.pdf"
        self.expect(PASSED, command)
        as_in_version_0_1(self.out)
        pdf.write_bytes(re.sub(rb"% (Drawn by Infall|Its data has).*\n", b"", pdf.read_bytes()))
        for _ in range(2):
            self.expect(PASSED, command)
        pdf.write_text("mine")
        self.assertIn(pdf.name, self.expect(UNFINISHED, command).stdout)
        self.assertEqual(pdf.read_text(), "mine")

    def test_files_with_the_names_of_a_run_are_not_taken_for_one(self):
        header = (RUNS / SHU / "sinks.csv").read_text().partition("\n")[0]
        for name, text in {"config_toml": HAND_WRITTEN, "history_csv": "year,event\n",
                           "sinks_csv": header + "\n", "results_json": '{"passed": true}',
                           "snapshot_0001_h5": "notes"}.items():
            with self.subTest(name):
                [file] = plant(self.scratch / name, **{name: text})
                self.assert_refused([*QUICK, "--out", name], file.name)
                self.assert_refused([*QUICK, "--overwrite", "--out", name], file.name)

    def test_another_codes_hdf5_files_beside_a_run(self):
        self.expect(PASSED, [*QUICK, "--out", self.out])
        with h5py.File(self.out / "checkpoint_0007.h5", "w") as file:
            file["theirs"] = [1]
        self.expect(PASSED, [*SMALLEST, "--no-check", "--restart", "--out", self.out])
        self.expect(PASSED, [*QUICK, "--overwrite", "--out", self.out])
        (self.out / "checkpoint_0007.h5").rename(self.out / "snapshot_0007.h5")
        for flag in "--overwrite", "--restart":
            self.assert_refused([*QUICK, flag, "--out", self.out], "snapshot_0007.h5")

    def test_an_edited_config_is_set_aside(self):
        config = self.out / "config.toml"
        self.expect(PASSED, [*QUICK, "--out", self.out])
        for flag, copy in ("--restart", "config.kept.toml"), ("--overwrite", "config.kept-2.toml"):
            self.assertEqual(self.expect(PASSED, [*QUICK, flag, "--out", self.out]).stderr, "")
            edited = config.read_text() + "# try three levels next\n"
            config.write_text(edited)
            self.assertIn(copy, self.expect(PASSED, [*QUICK, flag, "--out", self.out]).stderr)
            self.assertEqual((self.out / copy).read_text(), edited)
        config.write_text(HAND_WRITTEN)
        self.assert_refused([*QUICK, "--restart", "--out", self.out], "config.toml")

    def test_a_run_of_version_0_1_is_replaced_whole(self):
        shutil.unpack_archive(min(STORE.glob("config1-*")), self.scratch)
        run = self.scratch / "run"
        mine = plant(run, notes_txt="mine", companions__mine__config_toml=HAND_WRITTEN)
        self.assertEqual(self.expect(PASSED, [*QUICK, "--overwrite", "--out", run]).stderr, "")
        self.expect(PASSED, [*QUICK, "--out", self.out])
        self.assertEqual({file.name for file in contents(run).keys() - mine.keys()},
                         {file.name for file in contents(self.out)})
        self.assert_kept(mine)

    def test_a_grade_or_an_export_keeps_off_files_of_the_same_names(self):
        plant(self.out, graded_sinks_csv="time,id,mass\n1,1,1\n", initial_gas_csv="mine")
        self.assert_refused(["infall", "check", "sis-shu", "--sinks", RUNS / SHU / "sinks.csv",
                             "--overwrite", "--out", self.out], "graded_sinks.csv")
        self.assert_refused([*SMALLEST, "--overwrite", "--export-initial", self.out],
                            "initial_gas.csv")

    def test_a_baseline_is_updated_only_from_its_own_kind_of_run(self):
        self.expect(PASSED, ["infall", "compare", "shu.json", RUNS / SHU, "--update"])
        self.expect(PASSED, ["infall", "check", "sis-shu", "--sinks", RUNS / SHU / "sinks.csv",
                             "--out", "grade"], environment={"PATH": str(self.scratch)})
        other = shutil.copytree(RUNS / SHU, self.out, ignore=shutil.ignore_patterns("*.h5"))
        (other / "results.json").write_text(json.dumps(read_results(other) | {"preset": "paper"}))
        for run in RUNS / "orbits.elliptical.quick", other, "grade":
            self.assert_refused(["infall", "compare", "shu.json", run, "--update"],
                                "baseline of sis-shu collapse at quick")

    def test_what_a_kill_left_is_cleared_up(self):
        mine = plant(self.out, **{"notes.txt.7_partial": "mine", "snapshot_a.h5_part": "mine"})
        names = "results.json", "config.toml", "report.html", "figures__m0.png", "figures__gone.svg"
        plant(self.out, **{f"{name}.4242_partial": "half" for name in names})
        self.expect(CHECK_FAILED, [*SMALLEST, "--out", self.out])
        self.assertEqual(set(self.out.rglob("*.part*")), set(mine))
        self.assertTrue(numbered(self.out, "snapshot"))

    def test_an_export_that_is_killed_can_be_made_again_and_leaves_no_part(self):
        export = ["infall-sis-shu", "--export-initial", str(self.out), "--overwrite"]
        job = self.start([*export, *settings("mesh.base_cells=256")])
        job.wait_until((self.out / "initial_config.toml").exists)
        job.process.kill()
        job.finish()
        self.expect(PASSED, [*export, *settings("mesh.base_cells=8")])
        self.assertEqual(sorted(file.name for file in self.out.iterdir()),
                         ["initial_config.toml", "initial_gas.csv", "initial_sinks.csv"])

"""Files of every released format still open, and still mean the same."""

import shutil
import tomllib

import h5py
import numpy

from harness import (BIN, PASSED, ProgramTest, contents, numbered, parameters, read_csv,
                     read_results, settings)
from stored_runs import KINDS, STORE, archive_for, make_run


def program_of(run):
    return "infall-" + tomllib.loads((run / "config.toml").read_text())["run"]["problem"]


def state_in(snapshot):
    """The names of the datasets that describe the gas and the sinks."""
    if "PartType0" in snapshot:
        return [f"{group}/{name}" for group in ("PartType0", "PartType5")
                for name in snapshot[group]]
    return [*(name.decode().strip() for name in snapshot["unknown names"][:].flat),
            "tracer particles"]


class StoredRuns(ProgramTest):
    def unpacked(self):
        archives = sorted(STORE.glob("*.tar.xz"))
        self.assertTrue(archives)
        for archive in archives:
            shutil.unpack_archive(archive, self.scratch / archive.name)
            yield self.scratch / archive.name

    def restart(self, run, *assignments):
        self.expect(PASSED, [program_of(run), "--restart", "--no-check", "--out", run,
                             *settings(*assignments)])

    def checked(self, run):
        """The checks and the figures' data."""
        without_gnuplot = {"PATH": str(self.scratch)}
        outcome = self.start(["infall", "check", run], environment=without_gnuplot).finish()
        self.assertEqual(outcome.errors, [])
        self.assertNotIn("could not draw", outcome.stderr)
        return read_results(run)["checks"], contents(run / "figures")

    def test_present_formats_are_stored(self):
        for kind in KINDS:
            run = self.scratch / f"{kind.prefix}run"
            make_run(BIN, kind, run)
            self.assertTrue(archive_for(kind, run).exists(), "see stored_runs.py")

    def test_parameters_keep_their_names_and_values(self):
        for folder in self.unpacked():
            files = sorted(folder.glob("configs/*/*.toml"))
            self.assertTrue(files)
            for file in files:
                with self.subTest(file.relative_to(self.scratch)):
                    now = self.expect(PASSED, [file.parent.name, file, "--print-config"])
                    stored = parameters(file.read_text())
                    del stored["run.config_version"]
                    self.assertLessEqual(stored.items(), parameters(now.stdout).items())
                    self.assertEqual(now.stderr, "")
                    # Runs that were stored before there was a choice took one step for all levels.
                    self.assertEqual(parameters(now.stdout)["step.per_level"],
                                     stored.get("step.per_level", False))

    def test_results_snapshot_and_checkpoint_mean_what_they_did(self):
        for folder in self.unpacked():
            run = folder / "run"
            stored = read_results(run)
            checks, figures = self.checked(run)
            if program_of(run) == "infall-sis-shu":  # which draws even if no snapshot serves
                self.assertTrue(any(b"t = " in data for data in figures.values()), "no profile")
            for key in "counters", "performance", "provenance":
                self.assertLessEqual(stored[key].items(), read_results(run)[key].items())

            # A restart that takes no step writes the checkpoint's state as a snapshot of today.
            [path] = numbered(run, "snapshot")
            path.rename(folder / "stored.h5")
            self.restart(run, f"run.max_steps={stored['counters']['steps']}")
            with h5py.File(folder / "stored.h5") as old, h5py.File(path) as new:
                for name in state_in(old):
                    numpy.testing.assert_allclose(new[name], old[name], rtol=1e-12, err_msg=name)
            self.assertEqual(self.checked(run)[0], checks)

    def test_checkpoint_goes_on_like_a_run_of_today(self):
        for folder in self.unpacked():
            run, fresh = folder / "run", folder / "fresh"
            before = read_csv(run / "history.csv")
            self.expect(PASSED, [program_of(run), run / "config.toml", "--no-check",
                                 "--out", fresh, *settings("run.max_steps=0")])
            self.restart(run)
            after = read_csv(run / "history.csv")
            self.assertEqual(after[:len(before)], before)
            for path in run, fresh:
                self.assertFalse(parameters((path / "config.toml").read_text())["step.per_level"])
            masses = [row["gas_mass"] + row["sink_mass"] + row["boundary_mass"] for row in after]
            self.assertLess(max(masses) / min(masses) - 1, 1e-12)
            # The numerics may have changed a little, but a misread field would change far more.
            sink, model = (read_csv(path / "sinks.csv")[-1] for path in (run, fresh))
            for key in "id", "time", "mass":
                self.assertAlmostEqual(sink[key] / model[key], 1, delta=0.05, msg=key)
            # Against a length, since a sink at the origin is there to round-off only.
            config = tomllib.loads((run / "config.toml").read_text())
            for key in "x", "y", "z":
                self.assertAlmostEqual(sink[key], model[key], msg=key,
                                       delta=0.005 * config["sinks"]["accretion_radius"])

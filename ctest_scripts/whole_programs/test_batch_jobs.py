"""What a batch system does to a run, without one. systems/matrix.sh has the real thing."""

import fcntl
import shutil

from harness import BAD_INPUT, PASSED, ProgramTest, contents, numbered, settings
from tiny_runs import SMALLEST


class BatchJobs(ProgramTest):
    def command(self, *assignments):
        return [*SMALLEST, "--no-check", "--out", self.out,
                *settings("run.max_steps=2", *assignments)]

    def test_independent_copies_are_refused(self):
        for variables in ({"SLURM_STEP_NUM_TASKS": "4", "SLURM_PROCID": "0"},
                          {"SLURM_NTASKS": "4", "SLURM_STEP_ID": "0"}):
            outcome = self.expect(BAD_INPUT, self.command(), environment=variables)
            self.assert_one_error(outcome, "started 4 processes", "--mpi=pmix")
            self.assertFalse(self.out.exists())

    def test_a_batch_script_and_the_ranks_of_its_mpirun_are_not(self):
        self.expect(PASSED, self.command(), environment={"SLURM_NTASKS": "8", "SLURM_PROCID": "0"})
        self.expect(PASSED, [*self.command(), "--overwrite"], ranks=2,
                    environment={"SLURM_STEP_NUM_TASKS": "1"})

    def test_a_lock_on_the_file_alone_keeps_a_run_out(self):
        """That is all that another node sees over NFS."""
        self.out.mkdir()
        with (self.out / ".infall.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            self.assert_one_error(self.expect(BAD_INPUT, self.command()), "another run")
        self.expect(PASSED, self.command())
        self.assertFalse((self.out / ".infall.lock").exists())

    def test_a_job_that_was_killed_before_its_first_checkpoint_starts_again(self):
        self.expect(PASSED, self.command())
        model = shutil.copytree(self.out, self.scratch / "model")
        for file in (*numbered(self.out, "checkpoint"), *numbered(self.out, "snapshot")[1:],
                     self.out / "results.json"):
            file.unlink()
        self.assert_one_error(self.expect(BAD_INPUT, self.command()), "already holds a run")

        history = self.out / "history.csv"
        history.write_text("".join(history.read_text().splitlines(keepends=True)[:2]))
        before = contents(self.out)
        self.expect(BAD_INPUT, self.command("problem.sound_speed=2e4"))
        self.assertEqual(contents(self.out), before)
        self.expect(PASSED, self.command())
        self.assert_same_run(self.out, model)

    def test_the_names_for_yt_follow_the_snapshots(self):
        self.expect(PASSED, self.command("run.snapshot_times=[1e6]"))
        self.assertEqual(len(numbered(self.out, "snapshot")), 3)
        self.expect(PASSED, [*self.command(), "--overwrite"])
        self.assertEqual([link.resolve() for link in numbered(self.out, "snapshot")],
                         sorted(self.out.resolve().glob("infall_hdf5_chk_*")))

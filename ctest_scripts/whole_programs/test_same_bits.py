"""Results depend neither on threads and ranks nor on restarts."""

import os
from dataclasses import replace

from harness import PASSED, ProgramTest, read_csv, read_results, settings
from tiny_runs import TINY_RUNS


def stop_after(step):
    # As a number of steps, zero would mean no limit.
    return f"run.max_steps={step}" if step > 0 else "run.max_wall_time=1e-9"


class SameBits(ProgramTest):
    def test_every_row(self):
        runs = [run for run in TINY_RUNS if run.problem == os.environ["INFALL_PROBLEM"]]
        self.assertTrue(runs, "this problem needs a row in tiny_runs.py")
        for row, run in enumerate(runs):
            model = self.scratch / f"{row}-unbroken"
            self.expect(PASSED, [*run.command(), "--out", model])
            for ranks, threads in (1, 2), (2, 1), (3, 1):
                with self.subTest(run.case, ranks=ranks, threads=threads):
                    out = self.scratch / f"{row}-{ranks}x{threads}"
                    self.expect(PASSED, [*run.command(), "--out", out],
                                ranks=ranks, threads=threads)
                    provenance = read_results(out)["provenance"]
                    self.assertEqual((provenance["ranks"], provenance["threads"]), (ranks, threads))
                    self.assert_same_run(out, model)
            with self.subTest(run.case, restarted=True):
                self.check_restarts(run, model, self.scratch / f"{row}-restarted")

    def check_restarts(self, run, model, out):
        """Stops just before the mesh first changes, and the number of sinks, and on the way."""
        history = read_csv(model / "history.csv")
        last = len(history) - 1
        changes = {next((step for step in range(last)
                         if history[step + 1][column] != history[step][column]), last // 3)
                   for column in ("cells", "sinks")}
        # One is odd, since the order of the sweeps alternates.
        stops = sorted(changes | {((max(changes) + last) // 2 - 1) | 1})
        self.assertLess(stops[-1], last)

        self.expect(PASSED, [*run.command(stop_after(stops[0])), "--out", out])
        before = read_results(out)["counters"]
        for begin, end, ranks in zip(stops, [*stops[1:], run.steps], [3, 1, 2]):
            outcome = self.expect(
                PASSED, [run.program, "--restart", "--no-check", "--out", out,
                         *settings(stop_after(end))], ranks=ranks)
            self.assertRegex(outcome.stdout, rf"Restarting from .*: step {begin},")
        self.assert_same_run(out, model)
        after = read_results(out)["counters"]
        for event in run.events.split():
            self.assertGreater(after.get(event, 0), before.get(event, 0), event)


class EveryPath(ProgramTest):
    """For the sanitizers, under which SameBits would take an hour."""

    def test_each_run_restarts_and_has_its_events(self):
        for row, run in enumerate(TINY_RUNS):
            if "gravity.solver=tree" in run.assignments:  # each of its steps takes many seconds
                run = replace(run, steps=4, events="sinks_created")
            if "step.per_level=true" in run.assignments:  # and each of these has many substeps
                run = replace(run, steps=3, events="substeps",
                              assignments=f"{run.assignments} step.most_substeps=2")
            with self.subTest(run.problem, case=run.case):
                out = self.scratch / str(row)
                self.expect(PASSED, [*run.command(stop_after(2)), "--out", out], ranks=2)
                self.expect(PASSED, [run.program, "--restart", "--no-check", "--out", out,
                                     *settings(stop_after(run.steps))], threads=2)
                for event in run.events.split():
                    self.assertGreater(read_results(out)["counters"][event], 0, event)

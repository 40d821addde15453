"""run.method = "sph" in the programs: the same bits, and clear refusals."""

import re

from harness import BAD_INPUT, BIN, PASSED, ProgramTest, read_csv, read_results, settings
from tiny_runs import TinyRun

SPH = settings("run.method=sph")

# Sinks form, accrete and merge, on individual steps.
CORE = TinyRun("boss-bodenheimer", "confined",
               "run.method=sph sph.particles=1500 mesh.levels=1 sinks.density_threshold=1e-16",
               steps=100, events="sinks_created")
# Particles enter at both ends.
TUBE = TinyRun("methods", "isothermal-shock",
               "run.method=sph problem.mach=3 mesh.base_cells=32 run.companions=false",
               steps=8, events="substeps")


class Particles(ProgramTest):
    def test_threads_and_restarts_change_no_bit(self):
        for run in CORE, TUBE:
            with self.subTest(run.case):
                model, threaded, parts = (self.scratch / f"{run.case}-{n}" for n in range(3))
                self.expect(PASSED, [*run.command(), "--out", model])
                self.expect(PASSED, [*run.command(), "--out", threaded], threads=2)
                self.assertEqual(read_results(threaded)["provenance"]["threads"], 2)
                self.assert_same_run(threaded, model)
                self.check_restarts(run, model, parts)

    def check_restarts(self, run, model, out):
        """Stops just before the first sink forms, and again while it grows."""
        history = read_csv(model / "history.csv")
        first = next((step for step, row in enumerate(history) if row["sinks"] > 0), 3) - 1
        second = (first + len(history)) // 2
        self.expect(PASSED, [*run.command(f"run.max_steps={first}"), "--out", out])
        before = read_results(out)["counters"].get(run.events, 0)
        for begin, end, threads in (first, second, 2), (second, run.steps, 1):
            outcome = self.expect(PASSED, [run.program, "--restart", "--no-check", "--out", out,
                                           *settings(f"run.max_steps={end}")], threads=threads)
            self.assertRegex(outcome.stdout, rf"Restarting from .*: step {begin},")
        self.assert_same_run(out, model)
        self.assertGreater(read_results(out)["counters"][run.events], before)
        self.assertNotEqual(history[second]["gas_mass"], history[-1]["gas_mass"])

    def assert_refused(self, command, reason, **options):
        outcome = self.expect(BAD_INPUT, [*command, "--out", self.out], **options)
        self.assert_one_error(outcome, 'run.method = "sph"', reason)
        self.assertFalse(self.out.exists())

    def test_refuses_several_ranks(self):
        self.assert_refused(CORE.command(), "start it without mpirun", ranks=2)

    def test_refuses_a_magnetic_field(self):
        self.assert_refused(CORE.command("problem.field_strength=50 uG"), "no magnetic field")

    def test_refuses_a_recipe_of_the_mesh(self):
        for recipe in "bondi-hoyle", "flux", "ghost-cells", "hybrid":
            self.assert_refused(CORE.command(f"sinks.accretion_recipe={recipe}"), f'"{recipe}"')

    def test_every_case_starts_or_says_why_not(self):
        started = set()
        for program in sorted(path.name for path in BIN.glob("infall-*")):
            listing = self.expect(PASSED, [program, "--list-cases"]).stdout
            for case in re.findall(r"^([\w-]+)  ", listing, re.MULTILINE):
                with self.subTest(program=program, case=case):
                    outcome = self.start([program, "--case", case, *SPH, "--print-config"]).finish()
                    if outcome.status == PASSED:
                        started.add(case)
                    else:
                        self.assertEqual(outcome.status, BAD_INPUT)
                        self.assert_one_error(outcome, 'run.method = "sph"', '"amr"')
        self.assertEqual(started, {"sod", "isothermal-shock", "collapse", "low-threshold",
                                   "high-threshold", "subcritical", "binary", "confined",
                                   "cluster", "threshold-only", "expansion-wave", "evrard",
                                   "core", "file"})

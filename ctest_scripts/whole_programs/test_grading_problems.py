"""Every problem with sinks, graded from our own runs' files as if another code had written them."""

from finished_runs import CLUSTER, RUNS, SPH_CLUSTER
from gas_files import leaves, write_hdf5
from harness import BAD_INPUT, CHECK_FAILED, PASSED, numbered, read_csv
from test_grading import STATE, Grading, scaled

BINARY, BONDI = "boss-bodenheimer.binary.quick", "accretion.bondi.quick"
OTHERS = ("accretion.disc.quick", "bonnor-ebert.subcritical.quick", "magnetised.core.quick",
          "methods.moving-sink.quick", "methods.creation.quick", "methods.accretion.quick",
          "methods.colliding-flows.quick")
SPINS = "spin_x", "spin_y", "spin_z"
FREE_FALL = 1.0749e12  # of the rotating core


class OwnFiles(Grading):
    def files_of(self, run, rows=None, gas=True):
        """With other rows for the sinks, if they are given."""
        self.problem, case = run.split(".")[:2]
        sinks = (RUNS / run / "sinks.csv" if rows is None
                 else self.table(rows, ("time", "id", "mass", *STATE, *SPINS)))
        snapshots = ["--gas", *numbered(RUNS / run, "snapshot")] if gas else []
        return [sinks, "--case", case, *snapshots]


class OwnRuns(OwnFiles):
    def test_they_support_and_pass_every_check(self):
        for run in BINARY, CLUSTER, BONDI, *OTHERS:
            with self.subTest(run):
                self.grade(PASSED, *self.files_of(run), "--require-all")
        found = self.grade(PASSED, *self.files_of(SPH_CLUSTER), "--require-all",
                           RUNS / SPH_CLUSTER / "config.toml")
        self.assertIn("particles per Jeans mass", found)

    def test_a_wrong_binary(self):
        rows = read_csv(RUNS / BINARY / "sinks.csv")

        def sinks(changed):
            return self.files_of(BINARY, changed, gas=False)

        self.assertIn("not checked: change of angular momentum", self.grade(PASSED, *sinks(rows)))
        self.assert_fail(sinks(scaled(rows, mass=1.5)), "share of the core")
        self.assert_fail(sinks([row | {"mass": row["mass"] * (0.9 + 0.2 * (row["id"] == 1))}
                                for row in rows]), "mass difference")
        self.assert_fail(sinks([row | {"time": row["time"] - 0.1 * FREE_FALL} for row in rows]),
                         "time of formation")
        first, *_, last = numbered(RUNS / BINARY, "snapshot")
        gas = leaves(last)
        braked = write_hdf5(self.scratch / "gas.h5", gas | {v: 0.95 * gas[v] for v in ("vx", "vy")})
        self.assert_fail([*sinks(rows), "--gas", first, braked], "change of angular momentum")

    def test_sparse_rows_leave_the_times_unchecked(self):
        rows = read_csv(RUNS / BINARY / "sinks.csv")
        found = self.grade(PASSED, *self.files_of(BINARY, rows[-2:], gas=False))
        self.assertIn("not checked: time of formation [tff]", found)
        self.assertIn("share of the core in sinks", found)

    def test_a_wrong_cluster(self):
        rows = read_csv(RUNS / CLUSTER / "sinks.csv")
        self.grade(PASSED, *self.files_of(CLUSTER, rows, gas=False))
        crowd = [row | {"id": 100 * row["id"] + n, "mass": row["mass"] / 20}
                 for row in rows for n in range(20)]
        found = self.grade(CHECK_FAILED, *self.files_of(CLUSTER, crowd, gas=False))
        self.assertFalse(found["log10 of the sinks at 1.1 tff"]["passed"])
        found = self.grade(CHECK_FAILED, *self.files_of(CLUSTER, scaled(rows, mass=0.6)))
        self.assertFalse(found["relative drift of total mass"]["passed"])

    def test_wrong_gas_around_a_sink(self):
        gas = leaves(numbered(RUNS / BONDI, "snapshot")[-1])
        gas |= {key: 1.05 * gas[key] for key in ("mass", "density")}
        self.assert_fail([*self.files_of(BONDI, gas=False), "--gas",
                          write_hdf5(self.scratch / "gas.h5", gas)], "density profile")

    def test_what_cannot_be_graded(self):
        sinks, *_, gas = self.files_of(BONDI)
        for words, part in ((["orbits", "--gas", gas], "leave out --gas"),
                            (["methods", "--case", "sod"], "colliding-flows"),
                            (["magnetised"], "subcritical-core")):
            command = ["infall", "check", *words, "--sinks", sinks]
            self.assert_one_error(self.expect(BAD_INPUT, command), part)


class Figures(OwnFiles):
    def test_they_are_drawn_without_a_warning(self):
        for run in BINARY, CLUSTER, SPH_CLUSTER, BONDI, *OTHERS:
            for gas in True, False:
                with self.subTest(run=run, gas=gas):
                    files = self.files_of(run, gas=gas)
                    outcome = self.expect(PASSED, ["infall", "check", self.problem, "--out",
                                                   self.out, "--overwrite", "--sinks", *files])
                    self.assertEqual(outcome.stderr, "")
                    self.assertTrue(not gas or any((self.out / "figures").glob("*.png")))

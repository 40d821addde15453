"""`infall check PROBLEM --sinks` on exact histories in other codes' formats, and on spoilt ones."""

import itertools
import json
import math

from harness import (BAD_INPUT, CHECK_FAILED, PASSED, ProgramTest, contents, read_csv, read_results,
                     settings)

G, MSUN, AU, YEAR = 6.6743e-8, 1.98840987e33, 1.495978707e13, 3.15576e7
STATE = "x", "y", "z", "vx", "vy", "vz"
SHU_RATE = 137.25 * 1.66e4**3 / G


def sink(time, mass, number=1, **state):
    return {"time": time, "id": number, "mass": mass} | {key: state.get(key, 0) for key in STATE}


def scaled(rows, **factors):
    return [row | {key: factor * row[key] for key, factor in factors.items()} for row in rows]


def in_code_units(rows, length, mass, time):
    return scaled(rows, time=1 / time, mass=1 / mass, **{
        key: time / length if key.startswith("v") else 1 / length for key in STATE})


def lines(rows, keys, separator=" "):
    return "".join(separator.join(f"{row[key]:.10E}" for key in keys) + "\n" for row in rows)


class Grading(ProgramTest):
    problem = ""

    def setUp(self):
        super().setUp()
        (self.scratch / "runs").touch()  # so nothing is drawn without --out, which saves time

    def write(self, name, text):
        (self.scratch / name).write_text(text)
        return name

    def table(self, rows, keys=("time", "id", "mass", *STATE)):
        return self.write("table.csv", ",".join(keys) + "\n" + lines(rows, keys, ","))

    def flash(self, *sittings):
        labels = "part_tag time posx posy posz velx vely velz mass".split()
        header = " ".join(f"[{i:02}]{label}" for i, label in enumerate(labels)) + "\n"
        return self.write("sinks_evol.dat", "".join(
            header + lines(rows, ("id", "time", *STATE, "mass")) for rows in sittings))

    def phantom(self, rows):
        keys = "time", "mass", *STATE
        header = "# " + " ".join(f"[{i:02} {key:>10}]" for i, key in enumerate(keys, 1)) + "\n"
        rows = in_code_units(rows, AU, MSUN, math.sqrt(AU**3 / (G * MSUN)))
        return [self.write(f"runSink{n:04}N01.ev",
                           header + lines([row for row in rows if row["id"] == n], keys))
                for n in {row["id"] for row in rows}] + ["--length-unit=AU", "--mass-unit=Msun"]

    def ramses(self, rows, length=5e16, density=1e-18):
        """A folder for each time, of a box whose side is 4."""
        time = (G * density)**-0.5
        folders = []
        outputs = itertools.groupby(in_code_units(rows, length, density * length**3, time),
                                    lambda row: row["time"])
        for n, (now, sinks) in enumerate(outputs):
            folders.append(f"output_{n:05}")
            (self.scratch / folders[-1]).mkdir(exist_ok=True)
            self.write(f"{folders[-1]}/info_{n:05}.txt",
                       f"boxlen = 4\ntime = {now}\nunit_l = {length}\n"
                       f"unit_d = {density}\nunit_t = {time}\n")
            self.write(f"{folders[-1]}/sink_{n:05}.csv",
                       " # id,msink,x,y,z,vx,vy,vz\n # 1,m,l,l,l,l t**-1,l t**-1,l t**-1\n"
                       + lines([row | {key: row[key] + 2 for key in "xyz"} for row in sinks],
                               ("id", "mass", *STATE), ","))
        return folders

    def grade(self, status, *arguments):
        """The checks and notes, by name."""
        command = ["infall", "check", self.problem, "--json", "--sinks", *arguments]
        results = json.loads(self.expect(status, command).stdout)
        self.assertEqual(results["passed"], status == PASSED)
        return {entry["name"]: entry for entry in results["checks"] + results["notes"]}

    def assert_fail(self, arguments, *names, obstacle=""):
        """Exactly the checks that begin with these names fail: measured, or at this obstacle."""
        failed = [entry for entry in self.grade(CHECK_FAILED, *arguments).values()
                  if entry.get("passed") is False]
        self.assertEqual(len(failed), len(names), failed)
        for check, name in zip(failed, names):
            self.assertTrue(check["name"].startswith(name), (check, name))
            self.assertIn(obstacle, check["obstacle"])
            self.assertEqual(check["measured"] is None, bool(obstacle), check)

    def reference(self, *arguments):
        text = self.expect(PASSED, ["infall", "reference", *arguments, "--table"]).stdout
        return read_csv(self.scratch / self.write("reference.csv", text))

    def assert_drawn(self, figure, *legend):
        self.assertTrue((self.out / "figures" / f"{figure}.png").exists())
        for label in legend:
            self.assertIn(label, (self.out / "figures" / f"{figure}.csv").read_text())


class SisShu(Grading):
    problem = "sis-shu"
    rows = [sink(2e10 * i, SHU_RATE * 2e10 * i) for i in range(1, 31)]
    radius = settings("sinks.accretion_radius=100 AU")

    def test_every_format_gives_the_same_rate(self):
        rows = self.rows
        spreadsheet = "Our run\r\n\r\nTime [yr];MASS (Msun)\r\n" + lines(
            in_code_units(rows, 1, MSUN, YEAR), ("time", "mass"), ";").replace(".", ",")
        for name, files in {"FLASH": [self.flash(rows[:8] + scaled(rows[8:15], mass=2), rows[8:])],
                            "Phantom": self.phantom(rows), "RAMSES": self.ramses(rows[::3]),
                            "Table": [self.write("saved.csv", spreadsheet)]}.items():
            with self.subTest(name):
                found = self.grade(PASSED, *files, *self.radius)
                self.assertAlmostEqual(found["accretion rate [g/s]"]["measured"] / SHU_RATE, 1, 8)
                self.assertIn(name, found["rows read"]["text"])
                self.assertIn("not checked: density profile, largest error", found)
                prefix = "not checked: " if name == "Table" else ""
                self.assertIn(prefix + "sink off centre [accretion radii]", found)

    def test_an_exports_tolerances_count_only_if_the_user_set_them(self):
        for assignments, tolerance in ((), 0.03), (("checks.rate_tolerance=0.02",), 0.02):
            self.expect(PASSED, ["infall-sis-shu", "--export-initial=start", "--export-cells=2",
                                 "--overwrite", *settings(*assignments)])
            found = self.grade(PASSED, self.table(self.rows), "start/initial_config.toml")
            self.assertEqual(found["accretion rate [g/s]"]["tolerance"], tolerance)

    def test_sparse_rows_are_not_interpolated_from_the_start_up(self):
        """The window is 2.19e11 to 4.37e11 s. The rate is Shu's only from 1e11 s."""
        def table(*times):
            return self.table([sink(t, SHU_RATE * (t if t > 1e11 else 0.1 * t)) for t in times])

        found = self.grade(PASSED, table(2e10, 3e11, 4.3e11, 4.5e11))
        self.assertAlmostEqual(found["accretion rate [g/s]"]["measured"] / SHU_RATE, 1, 8)
        self.assert_fail([table(2e10, 4.3e11, 4.5e11)], "accretion rate", obstacle="too few rows")

    def test_a_key_of_the_solver_gets_a_remark(self):
        for key in "sph.particles", "field.cleaning", "step.courant":
            found = self.grade(PASSED, self.table(self.rows), *settings(f"{key}=1"))
            self.assertIn(key, found["remark"]["text"])

    def test_the_reference_follows_the_parameters(self):
        file = self.table(scaled(self.rows, time=5, mass=5 * 5.591 / 137.25))  # A = 4
        config = self.write("cloud.toml", "[problem]\ndensity = 5.2568e-19\n")
        self.grade(PASSED, file, config)
        self.grade(PASSED, file, *settings("problem.density=5.2568e-19"))
        self.grade(CHECK_FAILED, file)

    def test_controls(self):
        rows, mass = self.rows, "sink's mass"
        self.assert_fail([self.flash(scaled(rows, mass=1.04))], "accretion rate", mass)
        self.assert_fail([self.flash(scaled(rows, mass=0.98)), "--preset=standard"], "accretion",
                         mass)
        self.assert_fail([self.flash([row | {"mass": row["mass"] + 6e34} for row in rows])], mass)
        self.assert_fail([self.flash(rows[:20])], "accretion rate", mass, obstacle="does not cover")
        self.assert_fail([self.flash([rows[0], rows[-1]])], "accretion rate", mass,
                         obstacle="no row")
        self.assert_fail([self.flash([*rows, rows[-1] | {"id": 2}])], "sinks formed")
        self.assert_fail([self.flash([row | {"y": 110 * AU} for row in rows]), *self.radius],
                         "sink off centre")
        self.assert_fail([self.flash([rows[0], rows[1] | {"mass": math.nan}, *rows[2:]])],
                         "sinks formed", "accretion rate", mass, obstacle="line 3")

    def test_sharp_tolerances_are_an_option(self):
        file = self.flash(scaled(self.rows, mass=1.015))
        self.grade(PASSED, file)
        self.assert_fail([file, *settings("checks.sharp=true")], "accretion rate")

    def test_results_and_figures_are_saved_and_never_overwritten_unasked(self):
        command = ["infall", "check", "sis-shu", "--sinks", self.flash(self.rows),
                   "--out", self.out]
        self.assertIn("PASSED", self.expect(PASSED, command).stdout)
        self.assertTrue(read_results(self.out)["passed"])
        self.assert_drawn("accretion", "FLASH sinks_evol.dat", "Shu (1977)")
        self.assertEqual(len(read_csv(self.out / "graded_sinks.csv")), len(self.rows))
        before = contents(self.out)
        self.assert_one_error(self.expect(BAD_INPUT, command), "--overwrite")
        self.assert_one_error(self.expect(BAD_INPUT, ["infall", "check", self.out]), "--sinks")
        (self.out / "history.csv").touch()  # as a run has
        self.assert_one_error(self.expect(BAD_INPUT, [*command, "--overwrite"]), "not from grading")
        self.assertEqual(contents(self.out), before | {self.out / "history.csv": b""})

    def test_bad_input(self):
        good = self.flash(self.rows)
        for arguments, part in [(["absent.dat"], "absent.dat"),
                                ([self.write("a.csv", "time,mass\n1,2\n2,x\n3,4\n")], "line 3"),
                                (self.phantom(self.rows)[:1], "--length-unit"),
                                ([good, "--mass-unit", "3 AU"], "--mass-unit"),
                                ([good, *settings("problem.raduis=1")], "problem.radius")]:
            with self.subTest(arguments):
                outcome = self.expect(BAD_INPUT, ["infall", "check", "sis-shu", "--sinks",
                                                  *arguments])
                self.assert_one_error(outcome, part)
        self.assert_one_error(
            self.expect(BAD_INPUT, ["infall", "check", "comet", "--sinks", good]), "sis-shu")


class BonnorEbert(Grading):
    problem = "bonnor-ebert"

    def test_exact_history_and_controls(self):
        time = (4 * math.pi * G * 1e-18)**-0.5
        rows = [sink(row["tau"] * time, row["mass_within_sink"] * 1.66e4**3 * time / G)
                for row in self.reference("bonnor-ebert", "--points", "200") if row["tau"] > 6.9]
        found = self.grade(PASSED, self.flash(rows), "--out", self.out)
        self.assertLess(found["sink mass error / cloud mass"]["measured"], 1e-6)
        self.assertGreater(found["tau of collapse"]["expected"], 6.99)
        self.assert_drawn("accretion", "FLASH", "Spherical reference")
        self.grade(PASSED, *self.ramses(rows[2::6]))

        self.assert_fail([self.flash(scaled(rows, mass=1.08))], "sink mass error")
        late = [row | {"time": row["time"] + 0.3 * time} for row in rows]
        self.assert_fail([self.flash(late)], "tau of collapse")
        self.assert_fail([self.flash(rows[:20])], "sink mass error", obstacle="history ends")
        self.assert_fail([self.flash([*rows, sink(math.nan, 1e33)])], "sinks formed",
                         "tau of collapse", "sink mass error", obstacle="not finite")
        self.assert_fail([self.flash(rows), "--case=subcritical"], "sinks formed")


def pair(time, position, velocity, masses=(3 * MSUN, MSUN)):
    """The rows of two sinks with this relative state, whose centre moves along z."""
    rows = []
    for number, share in (1, -masses[1] / sum(masses)), (2, masses[0] / sum(masses)):
        state = dict(zip(("x", "y", "vx", "vy"), (share * x for x in (*position, *velocity))))
        rows.append(sink(time, masses[number - 1], number, **state, z=1e4 * time, vz=1e4))
    return rows


def kepler(e, orbits=3.0, constant=G, a=7 * AU):
    frequency = math.sqrt(constant * 4 * MSUN / a**3)
    b = a * math.sqrt(1 - e * e)
    rows = []
    for step in range(round(40 * orbits) + 1):
        anomaly = 1 + 2 * math.pi * step / 40
        cos, sin = math.cos(anomaly), math.sin(anomaly)
        pace = frequency / (1 - e * cos)
        rows += pair((anomaly - e * sin) / frequency, (a * (cos - e), b * sin),
                     (-a * sin * pace, b * cos * pace))
    return rows


def lagging(rows, lag):
    """As a code that kicks and then drifts writes them: short of a kick of lag(row's number)."""
    result = []
    for n, both in enumerate(zip(rows[::2], rows[1::2])):
        for own, other in both, both[::-1]:
            distance = math.hypot(other["x"] - own["x"], other["y"] - own["y"])
            pull = G * other["mass"] / distance**3
            result.append(own | {f"v{axis}": own[f"v{axis}"] - lag(n) * pull
                                 * (other[axis] - own[axis]) for axis in "xy"})
    return result


class Orbits(Grading):
    problem = "orbits"

    def test_the_initial_state_comes_from_the_file(self):
        found = self.grade(PASSED, *self.phantom(kepler(0.6)), "--out", self.out)
        self.assertAlmostEqual(found["eccentricity"]["value"], 0.6, 8)
        self.assertAlmostEqual(found["orbits"]["value"], 3, 7)
        self.assert_drawn("errors", "Phantom")
        self.assert_drawn("trajectories", "Kepler")
        self.assertIn("radius error", self.grade(PASSED, self.flash(kepler(0)[:-1])))

    def test_a_code_may_have_its_own_constant_of_gravity(self):
        for e in 0, 0.6:
            file = self.flash(kepler(e, constant=6.67408e-8))
            found = self.grade(PASSED, file)
            self.assertAlmostEqual(found["G of the run / ours - 1"]["value"], 6.67408e-8 / G - 1, 8)
            self.grade(CHECK_FAILED, file, *settings(f"problem.gravitational_constant={G}"))
            self.grade(CHECK_FAILED, self.flash(kepler(e, constant=1.002 * G)))
            self.grade(CHECK_FAILED, *self.phantom(kepler(e, constant=6.67408e-8)))

    def test_controls(self):
        rows = kepler(0.6)
        self.assert_fail([self.flash(scaled(rows, mass=1.01))],
                         "periapsis shift", "energy error", "mean period")
        self.assert_fail([self.flash([row | {"time": 1.00001 * row["time"], "z": 0, "vz": 0}
                                      for row in rows])], "mean period")
        self.assert_fail([self.flash(scaled(rows, z=1.001))], "centre of mass drift")
        self.assert_fail([self.flash(kepler(0.6, orbits=0.5))], "orbits in the history")
        self.assert_fail([self.flash(rows[:100] + rows[100::2])], "share of the run")
        self.assert_fail([self.flash(rows), *settings("run.end_time=100 yr")], "share of the run")
        unchecked = "the run's files"
        self.assert_fail([self.flash(rows[::2])], unchecked, obstacle="not 2")
        self.assert_fail([self.table(rows, ("time", "id", "mass"))], unchecked, obstacle="vx")
        self.assert_fail([self.flash([*rows[:9], rows[9] | {"vx": math.nan}, *rows[10:]])],
                         unchecked, obstacle="line 11")

    def test_velocities_that_lag_by_half_a_step(self):
        def outputs(rows):
            return self.ramses(rows, length=10 * AU, density=1e-9)

        for e, lag in [(0, lambda n: 3e3), (0.6, lambda n: 3e3),
                       (0.6, lambda n: n and 3e3 + 1e3 * math.sin(n))]:
            rows = lagging(kepler(e, orbits=1), lag)
            found = self.grade(PASSED, *outputs(rows))
            self.assertAlmostEqual(found["lag of the velocities [s]"]["value"] / 3e3, 1, delta=0.1)
            self.grade(CHECK_FAILED, *outputs(rows), *settings("problem.velocities_lag=false"))
            self.grade(CHECK_FAILED, self.flash(rows))

            # Taking the lag out excuses no error of ten times the tolerance.
            growing = [row | {key: row[key] * (1 + 1e-5 * n / len(rows)) for key in "xy"}
                       for n, row in enumerate(rows)]
            for wrong in growing, scaled(rows, time=1.00001), scaled(rows, mass=1.00001):
                self.grade(CHECK_FAILED, *outputs(wrong))
        self.grade(CHECK_FAILED, *outputs(lagging(kepler(0.6, orbits=1), lambda n: -3e3)))

    def test_oscillation(self):
        orbit = self.reference("softened-orbit", "--softening-radius", "0.25 AU", "--orbits", "2")
        rows = [row for at in orbit
                for row in pair(at["time"], (0, at["x"]), (0, at["vx"]), (MSUN, MSUN))]
        self.grade(PASSED, self.table(rows), "--case=oscillation")
        self.grade(PASSED, self.table(scaled(rows, mass=1.0003)), "--case=oscillation")
        self.assert_fail([self.table(rows), "--case=oscillation",
                          *settings("sinks.softening_radius=0.26 AU")], "energy", "mean period")
        self.assert_fail([self.table(rows[:2] + rows[-2:]), "--case=oscillation"], "mean period",
                         obstacle="too few rows")

        far = [row for row in rows if abs(row["y"]) > 0.13 * AU]  # where gravity is Newton's
        late = self.table(lagging(far, lambda n: n and 100))
        self.grade(CHECK_FAILED, late, "--case=oscillation")
        self.grade(PASSED, late, "--case=oscillation", *settings("problem.velocities_lag=true"))

    def test_static_sphere(self):
        speed = 5e16 * math.sqrt(4 * math.pi * G * 3.82e-18)
        rows = [sink(time, 1e23, n, x=r * math.cos(speed * time / r),
                     y=r * math.sin(speed * time / r), vx=-speed * math.sin(speed * time / r),
                     vy=speed * math.cos(speed * time / r))
                for time in range(0, 3 * 10**12, 5 * 10**10)
                for n, r in ((1, 1e16), (2, 2e16), (3, 3e16))]
        found = self.grade(PASSED, self.flash(rows), "--case=static-sphere")
        self.assertIn("not checked: cell size at the sinks [finest cells]", found)
        self.grade(PASSED, self.flash(rows[:3] + rows[-3:]), "--case=static-sphere")
        self.assert_fail([self.flash(scaled(rows, time=1.03)), "--case=static-sphere"],
                         *(f"sink {n}: mean period" for n in (1, 2, 3)))

    def triangle(self, points, constant=G, mass=0.2 * MSUN, length=30 * AU):
        """The exact three bodies up to time 70, off centre and numbered from the heaviest."""
        speed = math.sqrt(constant * mass / length)
        return [sink(at["time"] * length / speed, (n + 2) * mass, 4 - n,
                     x=(at[f"x{n}"] + 8) * length, y=at[f"y{n}"] * length,
                     vx=at[f"vx{n}"] * speed, vy=at[f"vy{n}"] * speed)
                for at in self.reference("pythagorean", f"--points={points}") for n in (1, 2, 3)]

    def test_pythagorean(self):
        case = "--case=pythagorean"
        rows = self.triangle(701, constant=6.67408e-8)
        found = self.grade(PASSED, self.flash(rows[3:]), case, "--out", self.out)
        self.assertEqual([name for name in found if name.startswith("not checked: ")
                          and name.endswith("units]")], [])
        self.assertLess(found["orbit error [length units]"]["measured"], 1e-6)
        self.assertEqual(found["mass of the ejected sink [mass units]"]["measured"], 3)
        self.assertAlmostEqual(found["G of the run / ours - 1"]["value"], 6.67408e-8 / G - 1, 8)
        self.assert_drawn("trajectories", "Reference")
        self.assert_drawn("errors", "FLASH")

        self.assert_fail([self.flash(scaled(rows, time=1.001)), case],
                         "orbit error", "time of the closest", "distance of the closest")
        self.assert_fail([self.flash(rows[:-3] + scaled(rows[-3:], vx=0, vy=0)), case],
                         "energy error", "mass of the ejected")
        self.assert_fail([self.flash(rows[:300]), case], "length of the history")
        self.assert_fail([self.flash([row | {"mass": MSUN} for row in rows]), case],
                         "the run's files", obstacle="3 : 4 : 5")

    def test_pythagorean_is_judged_as_far_as_its_rows_allow(self):
        def unchecked(status, rows, *arguments):
            found = self.grade(status, self.flash(rows), "--case=pythagorean", *arguments)
            return {name.split()[2] for name in found
                    if name.startswith("not checked: ") and name.endswith(("units]", "error"))}

        rows = self.triangle(71)
        self.assertEqual(unchecked(PASSED, rows), {"time", "distance"})
        self.assertEqual(unchecked(PASSED, rows[:63]), {"time", "distance", "mass"})
        self.assertEqual(unchecked(PASSED, rows[:33] + rows[-3:]), {"orbit", "time", "distance"})
        self.assertEqual(unchecked(CHECK_FAILED, scaled(rows[:33], time=1.01) + rows[-3:]),
                         {"time", "distance"})
        self.assertEqual(unchecked(PASSED, rows, *settings("problem.velocities_lag=true")),
                         {"time", "distance", "energy"})

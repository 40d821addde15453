"""Each class of infall.reference, in physical units, against the command line's numbers."""

import io
import json
import re
import subprocess
import unittest
from math import pi, sqrt

import numpy as np
import pandas as pd
import unyt
from harness import BIN
from numpy.testing import assert_allclose

import infall
from infall import reference
from infall.constants import AU, G, Msun, pc, yr

C, RHO, T = 2.3e4, 4e-19, 3e11  # a sound speed, a density and a time that are nobody's defaults


def command(*words):
    return subprocess.run([BIN / "infall", "reference", *map(str, words)], check=True, text=True,
                          stdout=subprocess.PIPE).stdout


def summary(*words):
    return json.loads(command(*words, "--json"))


def table(*words):
    return pd.read_csv(io.StringIO(command(*words, "--table", "--points", 12)),
                       float_precision="round_trip")


def assert_same(found, wanted, tolerance=1e-11):
    """Relative, but for values near zero, where scaling moves the argument by its last bit."""
    wanted = np.asarray(wanted, dtype=float)
    assert np.shape(found) == wanted.shape
    assert_allclose(found, wanted, rtol=tolerance, atol=1e-15 * np.abs(wanted).max())


class AgainstTheCommand(unittest.TestCase):
    def test_every_reference_has_a_class_and_a_test(self):
        listed = command("--help").lower().partition("subcommands:")[2]
        names = re.findall(r"^  (\w[\w-]*) ", listed, re.M)
        self.assertGreaterEqual(len(names), 15)
        for name in names:
            self.assertIn(name.title().replace("-", ""), reference.__all__)
            self.assertIn("test_" + name.replace("-", "_"), dir(self) + dir(TooSlowForTheGate))

    def assert_self_similar(self, gas, alpha, v, m):
        assert_same(gas.density * 4 * pi * G * T**2, alpha)
        assert_same(gas.velocity / C, v)
        assert_same(gas.pressure, gas.density * C**2)
        assert_same(gas.enclosed_mass * G / (C**3 * T), m)

    def test_shu(self):
        shu, rows, values = reference.Shu(4, C), table("shu", "--A", 4), summary("shu", "--A", 4)
        self.assert_self_similar(shu.at(rows.x * C * T, T), rows.alpha, rows.v, rows.m)
        assert_same([shu.accretion_rate * G / C**3, shu.edge_signal_arrival(pc) * C / pc],
                    [values["m0"], values["edge_signal_arrival"]])
        cloud = reference.Shu.of_cloud(radius=0.1 * pc, density=RHO, sound_speed=C)
        assert_same(cloud.at(0.1 * pc, 1e-3 * yr).density, RHO)

    def test_larson_penston(self):
        flow, rows = reference.LarsonPenston(C), table("larson-penston")
        for time, side in (-T, "before"), (T, "after"):
            self.assert_self_similar(flow.at(rows.x * C * T, time),
                                     *(rows[f"{name}_{side}"] for name in ("alpha", "v", "m")))
        for key, value in summary("larson-penston").items():
            assert_same(getattr(flow, key), value)
        assert_same(flow.at(1e3, [-T, T]).enclosed_mass[1], flow.accretion_rate * T, 1e-4)

    def test_lane_emden(self):
        sphere, rows = reference.LaneEmden(RHO, C), table("lane-emden")
        length = C / sqrt(4 * pi * G * RHO)
        gas = sphere.at(rows.xi * length)
        assert_same(gas.density / RHO, rows.density)
        assert_same(gas.enclosed_mass / (4 * pi * RHO * length**3), rows.mass)
        assert_same(sphere.critical_radius / length, summary("lane-emden")["xi_critical"])

    def test_bonnor_ebert(self):
        time = 1 / sqrt(4 * pi * G * RHO)
        mass = 4 * pi * RHO * (C * time)**3
        options = "bonnor-ebert", "--xi-max", 5, "--overdensity", 8, "--sink-radius", 0.5
        sphere = reference.BonnorEbert(RHO, C, 5, 8, sink_radius=0.5 * C * time)
        rows, values = table(*options), summary(*options)
        assert_same(sphere.central_mass(rows.tau * time) / mass, rows.central_mass)
        assert_same(sphere.mass_within_sink(rows.tau * time) / mass, rows.mass_within_sink)
        assert_same(sphere.time_of_density(100 * RHO).value / time, values["contrast_time"])
        for key, unit in {"formation_time": time, "end_time": time, "cloud_mass": mass,
                          "error": mass}.items():
            assert_same(getattr(sphere, key) / unit, values[key])

    def test_free_fall(self):
        fall, rows = reference.FreeFall(RHO), table("free-fall", "--density", RHO)
        assert_same(fall.free_fall_time, rows.time.iloc[-1])
        assert_same(fall.radius(rows.time, pc).value / pc, rows.radius)

    def test_evrard(self):
        time, energy = sqrt(pc**3 / (G * Msun)), G * Msun**2 / pc
        sphere, options = reference.Evrard(Msun, pc, 0.0625 * time), ("evrard", "--time", 0.0625)
        rows, energies = table(*options), table(*options, "--rows", "energies")
        gas = sphere.at(rows.radius * pc)
        assert_same(gas.density * pc**3 / Msun, rows.density, 1e-8)
        assert_same(gas.velocity * time / pc, rows.velocity, 1e-8)
        assert_same(gas.pressure * pc**3 / energy, rows.pressure, 1e-8)
        assert_same(gas.enclosed_mass / Msun, rows.enclosed_mass, 1e-8)
        for name, values in sphere.energies(energies.time * time)._asdict().items():
            assert_same(values / energy, energies[name], 1e-8)

    def test_bondi(self):
        flow, rows = reference.Bondi(Msun, RHO, C, gamma=1.4), table("bondi", "--gamma", 1.4)
        radius = rows.x * G * Msun / C**2
        gas = flow.at(radius)
        assert_same(gas.density / RHO, rows.density)
        assert_same(-gas.velocity / C, rows.speed)
        assert_same(-4 * pi * radius**2 * gas.density * gas.velocity, [flow.accretion_rate] * 12)
        assert_same(flow.sonic_radius * C**2 / (G * Msun),
                    summary("bondi", "--gamma", 1.4)["sonic_radius"])

    def test_friction(self):
        wake, options = reference.Friction(Msun, RHO, C, speed=2 * C), ("friction", "--mach", 2)
        rows = table(*options)
        assert_same(wake.overdensity(rows.ahead * C * T, 0.1 * C * T, T) * C**3 * T / (G * Msun),
                    rows.overdensity)
        assert_same(wake.drag(T, min_radius=2 * C * T / 100).value,
                    summary(*options)["I"] * 4 * pi * RHO * (G * Msun / (2 * C))**2)

    def test_kepler(self):
        orbit = reference.Kepler.launched("2 Msun", Msun, "5 AU", launch_angle=30)
        options = "kepler", "--mass1", "2 Msun", "--separation", "5 AU", "--launch-angle", 30
        rows, values = table(*options), summary(*options)
        assert_same(orbit.at(rows.time).position[:, :2], rows[["x", "y"]])
        assert_same(orbit.at(rows.time).velocity[:, :2], rows[["vx", "vy"]])
        for key in "semi_major_axis", "eccentricity", "period", "periapsis":
            assert_same(getattr(orbit, key), values[key])

    def test_softened_orbit(self):
        orbit = reference.SoftenedOrbit(Msun, Msun, "0.1 AU", position=[AU, 0, 0])
        rows, values = table("softened-orbit")[:-1].sample(frac=1), summary("softened-orbit")
        motion = orbit.at(rows.time)  # in any order
        assert_same(motion.position[:, 0], rows.x, 1e-10)
        assert_same(motion.velocity[:, 0], rows.vx, 1e-10)
        assert_same([orbit.radial_period().value, orbit.energy],
                    [values["period"], values["energy"]])

    def test_riemann(self):
        tube, rows = reference.Riemann((1, 0, 1), (0.125, 0, 0.1), gamma=1.4), table("riemann")
        assert_same(tube.at(rows.x_over_t * T, T), rows[["density", "velocity", "pressure"]].T)
        values = summary("riemann")
        assert_same([tube.star_right.density, tube.left_front],
                    [values["star_density_right"], values["left_front"]])

    def test_mhd_riemann(self):
        tube = reference.MhdRiemann((1.08, (1.2, 0.01, 0.5), 0.95, (2, 3.6, 2)),
                                    (1, (0, 0, 0), 1, (2, 4, 2)), gamma=5 / 3)
        rows = table("mhd-riemann")
        assert_same(np.column_stack(tube.at(rows.x_over_t * T, T)), rows.iloc[:, 1:])
        assert_same(tube.waves[3, 0], summary("mhd-riemann")["contact"])

    def test_c_shock(self):
        field, rate = 10 * C * sqrt(4 * pi * RHO), 3e-12  # for Mach numbers of 50 and 5
        shock, rows = reference.CShock(RHO, C, 50 * C, field, rate), table("c-shock")
        gas = shock.at(rows.x * 10 * C / rate)
        assert_same(gas.density / RHO, rows.density, 1e-7)
        assert_same(gas.velocity[:, :2] / (50 * C), rows[["vx", "vy"]], 1e-6)
        assert_same(gas.field[:, 1] / field, rows.by, 1e-7)
        assert_same(shock.thickness * rate / (10 * C), summary("c-shock")["thickness"], 1e-7)

    def test_alfven_damping(self):
        wave = reference.AlfvenDamping(RHO, 3e4 * sqrt(4 * pi * RHO), 3e-12, "0.1 pc")
        rows = table("alfven-damping")
        assert_same(wave.at(0, rows.time, amplitude=100).velocity / 100, rows.velocity)
        # The momentum equation, rho dv/dt = B dB/dx / 4 pi, fixes the field's phase and size.
        step = 1e-4 * np.array([-1, 1])
        pull = np.diff(wave.at(1e16 * (1 + step), T, 100).field) / 1e16 * wave.field / (4 * pi)
        assert_same(RHO * np.diff(wave.at(1e16, T * (1 + step), 100).velocity) / T, pull, 1e-6)


class TooSlowForTheGate(unittest.TestCase):
    def test_pythagorean(self):
        bodies, time = reference.Pythagorean(Msun, AU), sqrt(AU**3 / (G * Msun))
        rows, values = table("pythagorean"), summary("pythagorean")
        motion = bodies.at(rows.time * time)
        for k in range(3):
            assert_same(motion.position[:, k, :2] / AU, rows[[f"x{k + 1}", f"y{k + 1}"]], 1e-9)
            assert_same(motion.velocity[:, k, :2] * time / AU, rows[[f"vx{k + 1}", f"vy{k + 1}"]],
                        1e-9)
        for key, unit in {"closest_time": time, "closest_distance": AU, "escape_time": time,
                          "escape_speed": AU / time, "semi_major_axis": AU, "eccentricity": 1,
                          "period": time}.items():
            assert_same(getattr(bodies, key) / unit, values[key])
        assert_same(bodies.masses[bodies.escaping_body] / Msun, values["escape_mass"])


class Arguments(unittest.TestCase):
    shu = reference.Shu(29.3, "0.2 km/s")

    def test_arrays_keep_their_shape_and_are_broadcast(self):
        radius = np.geomspace(1, 1e4, 12).reshape(3, 4).T * AU
        density = self.shu.at(radius, [T, 2 * T, 3 * T]).density
        self.assertEqual(density.shape, (4, 3))
        self.assertEqual(density[1, 2], self.shu.at(radius[1, 2], 3 * T).density)
        self.assertIsInstance(self.shu.at(AU, T).density, float)
        self.assertEqual(self.shu.at([], T).density.shape, (0,))

    def test_units_are_converted(self):
        wanted = self.shu.at([1e5, 3e5], 60).density
        assert_same(self.shu.at(unyt.unyt_array([1, 3], "km"), 1 * unyt.minute).density, wanted)
        assert_same(self.shu.at(["1 km", 3 * unyt.km], "60 s").density, wanted)

    def test_bad_arguments_are_named(self):
        for message, call in {
                "A .*1.5": lambda: reference.Shu(1.5, C),
                "sound_speed cannot be '1 pc'.*length": lambda: reference.Shu(4, "1 pc"),
                "sound_speed must be one number": lambda: reference.Shu(4, [C, C]),
                "radius cannot be": lambda: self.shu.at(1 * unyt.g, T),
                "radius must be positive, but holds -2": lambda: self.shu.at([1, -2], T),
                "time must be finite": lambda: self.shu.at(1, np.nan),
                "time must be from 0 to 3 s": lambda: reference.Evrard(1, 1, 4, G=1),
                "position must have three": lambda: reference.Kepler(1, 1, [1, 0], [0, 1, 0]),
                r"left must be \(density": lambda: reference.Riemann((1, 1), (1, 0, 1), 1)}.items():
            with self.assertRaisesRegex(infall.InputError, message):
                call()

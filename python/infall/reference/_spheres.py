"""Spheres in equilibrium and in collapse."""

from math import inf, pi, sqrt
from typing import NamedTuple

import numpy as np

from .. import _core
from .._core import G
from .._units import Array, Quantity, array, number, require, scaled


class Profile(NamedTuple):
    """A sphere's gas. The velocity is negative inward, and the mass includes any point mass."""

    density: Array
    velocity: Array
    pressure: Array
    enclosed_mass: Array


class Estimate(NamedTuple):
    """Values with their absolute errors."""

    value: Array
    error: Array


class Energies(NamedTuple):
    kinetic: Array
    thermal: Array
    potential: Array


def _self_similar(values: Array, sound_speed: float, time: Array) -> Profile:
    alpha, v, m = values
    density = alpha / (4 * pi * G * time**2)
    return Profile(density, v * sound_speed, density * sound_speed**2,
                   m * sound_speed**3 * time / G)


class Shu:
    """The collapse of a singular isothermal sphere (Shu 1977).

    At time 0 the gas is at rest, with A = 4 pi G density radius^2 / sound_speed^2 from 2 to 1000.
    The `accretion_rate` is `m0` sound_speed^3 / G, and `error` is the absolute error of m0.
    """

    def __init__(self, A: float, sound_speed: Quantity):
        self.A = number("A", A)
        self.sound_speed = number("sound_speed", sound_speed, "velocity")
        self._solution = _core.shu(self.A)
        self.m0: float = self._solution["m0"]
        self.error: float = self._solution["error"]
        self.accretion_rate = self.m0 * self.sound_speed**3 / G

    @classmethod
    def of_cloud(cls, radius: Quantity, density: Quantity, sound_speed: Quantity) -> "Shu":
        """For the sphere that has this density at this radius."""
        crossing_time = (number("radius", radius, "length")
                         / number("sound_speed", sound_speed, "velocity"))
        return cls(4 * pi * G * number("density", density, "density") * crossing_time**2,
                   sound_speed)

    def at(self, radius: Quantity, time: Quantity) -> Profile:
        """The gas at any positive radius and time."""
        r = array("radius", radius, "length", positive=True)
        t = array("time", time, "time", positive=True)
        return _self_similar(self._solution["at"](r / (self.sound_speed * t)), self.sound_speed, t)

    def edge_signal_arrival(self, radius: Quantity) -> float:
        """When sound from an edge at this radius reaches the centre, which ends the solution."""
        arrival: float = self._solution["edge_signal_arrival"]
        return arrival * number("radius", radius, "length") / self.sound_speed


class LarsonPenston:
    """The runaway of an isothermal core, whose centre becomes singular at time 0, and its sequel.

    `m0`, `central_density`, `A`, `velocity` and `sonic_point` are the dimensionless numbers of
    `infall reference larson-penston`. `error` is relative. `accretion_rate` holds after time 0.
    """

    def __init__(self, sound_speed: Quantity):
        self.sound_speed = number("sound_speed", sound_speed, "velocity")
        self._solution = _core.larson_penston()
        self.m0: float = self._solution["m0"]
        self.central_density: float = self._solution["central_density"]
        self.A: float = self._solution["A"]
        self.velocity: float = self._solution["velocity"]
        self.sonic_point: float = self._solution["sonic_point"]
        self.error: float = self._solution["error"]
        self.accretion_rate = self.m0 * self.sound_speed**3 / G

    def at(self, radius: Quantity, time: Quantity) -> Profile:
        """The gas before the singularity, at a negative time, or after it."""
        r, t = np.broadcast_arrays(scaled("radius", radius, "length", 1),
                                   array("time", time, "time"))
        require("time", t, t != 0, "before or after 0")
        require("radius", r, (r > 0) | (t < 0), "positive after time 0")
        x = r / (self.sound_speed * np.abs(t))
        values = np.empty((3, *t.shape))
        values[:, t < 0] = self._solution["before"](x[t < 0])
        values[:, t > 0] = self._solution["after"](x[t > 0])
        return _self_similar(values, self.sound_speed, np.abs(t))


class _IsothermalSphere:
    def __init__(self, central_density: Quantity, sound_speed: Quantity):
        self.central_density = number("central_density", central_density, "density")
        self.sound_speed = number("sound_speed", sound_speed, "velocity")
        self.time_unit = 1 / sqrt(4 * pi * G * self.central_density)
        self.length_unit = self.sound_speed * self.time_unit
        self.mass_unit = self.sound_speed**3 * self.time_unit / G


class LaneEmden(_IsothermalSphere):
    """The isothermal sphere in equilibrium.

    It is unstable if cut off beyond `critical_radius`. xi is a radius over `length_unit`, and
    `error` is relative.
    """

    def __init__(self, central_density: Quantity, sound_speed: Quantity):
        super().__init__(central_density, sound_speed)
        self._solution = _core.lane_emden()
        self.critical_radius: float = self._solution["critical_radius"] * self.length_unit
        self.error: float = self._solution["error"]

    def at(self, radius: Quantity) -> Profile:
        density, mass = self._solution["at"](scaled("radius", radius, "length", self.length_unit))
        density = density * self.central_density
        return Profile(density, 0 * density, density * self.sound_speed**2, mass * self.mass_unit)


class BonnorEbert(_IsothermalSphere):
    """The collapse of an equilibrium sphere whose density and outer pressure have been raised.

    `central_density` is that before the factor `overdensity`, and the cloud's radius is `xi_max`
    times `length_unit`. The `sink_radius` is by default a tenth of that unit.

    If the sphere `collapses`, a point mass forms at `formation_time` and holds the whole
    `cloud_mass` at `end_time`. If not, `formation_time` is None, and the centre reaches
    `peak_density` by `end_time`. `error` is the absolute error of the masses.
    """

    def __init__(self, central_density: Quantity, sound_speed: Quantity, xi_max: float = 7,
                 overdensity: float = 1.1, sink_radius: Quantity | None = None):
        super().__init__(central_density, sound_speed)
        sink_xi = (0.1 if sink_radius is None
                   else number("sink_radius", sink_radius, "length") / self.length_unit)
        self._solution = _core.bonnor_ebert(number("xi_max", xi_max),
                                            number("overdensity", overdensity), sink_xi)
        formation = self._solution["formation_time"]
        self.collapses = formation is not None
        self.formation_time: float | None = formation and formation[0] * self.time_unit
        self.formation_time_error: float | None = formation and formation[1] * self.time_unit
        self.cloud_mass: float = self._solution["cloud_mass"] * self.mass_unit
        self.end_time: float = self._solution["end_time"] * self.time_unit
        self.peak_density: float = self._solution["peak_contrast"] * self.central_density
        self.error: float = self._solution["error"] * self.mass_unit

    def central_mass(self, time: Quantity) -> Array:
        """The point mass."""
        return self._masses(time, 0)

    def mass_within_sink(self, time: Quantity) -> Array:
        """The point mass and the gas within the sink's radius."""
        return self._masses(time, 1)

    def time_of_density(self, density: Quantity) -> Estimate:
        """When the centre first reaches this density; NaN if it never does."""
        contrast = array("density", density, "density", positive=True) / self.central_density
        return Estimate(*self._solution["time_of_contrast"](contrast) * self.time_unit)

    def _masses(self, time: Quantity, column: int) -> Array:
        limit = inf if self.collapses else self._solution["end_time"]
        tau = scaled("time", time, "time", self.time_unit, limit)
        masses: Array = self._solution["at"](tau)[column]
        return masses * self.mass_unit


class FreeFall:
    """The collapse from rest of a uniform sphere without pressure, within `free_fall_time`."""

    def __init__(self, density: Quantity):
        self._solution = _core.free_fall(number("density", density, "density"))
        self.free_fall_time: float = self._solution["time"]

    def radius(self, time: Quantity, initial_radius: Quantity) -> Estimate:
        """That of the shell which starts at `initial_radius`; zero from the free-fall time on."""
        ratio, error = self._solution["radius"](scaled("time", time, "time", self.free_fall_time))
        start = array("initial_radius", initial_radius, "length", positive=True)
        return Estimate(ratio * start, error * start)


class Evrard:
    """The adiabatic collapse of a cold sphere (Evrard 1988), followed up to `time`.

    That may be up to 3 `time_unit`, which is sqrt(radius^3 / (G mass)). `shock_radius` is NaN
    before there is a shock. `energy_error` and `mass_error` are absolute. For a code's own units,
    give its G.
    """

    def __init__(self, mass: Quantity, radius: Quantity, time: Quantity, G: Quantity = G):
        self.mass, self.radius = number("mass", mass, "mass"), number("radius", radius, "length")
        self._energy = number("G", G, "gravity") * self.mass**2 / self.radius
        self.time_unit = self.radius / sqrt(self._energy / self.mass)
        self.time = number("time", time, "time", positive=False)
        self._end = float(scaled("time", self.time, "time", self.time_unit, limit=3))
        self._solution = _core.evrard(self._end)
        self.shock_radius: float = self._solution["shock_radius"] * self.radius
        self.energy_error: float = self._solution["energy_error"] * self._energy
        self.mass_error: float = self._solution["mass_error"] * self.mass

    def at(self, radius: Quantity) -> Profile:
        """The gas at `time`."""
        density, velocity, pressure, mass = self._solution["at"](
            array("radius", radius, "length", positive=True) / self.radius)
        return Profile(density * self.mass / self.radius**3,
                       velocity * self.radius / self.time_unit,
                       pressure * self._energy / self.radius**3, mass * self.mass)

    def energies(self, time: Quantity) -> Energies:
        """At any times up to the sphere's `time`."""
        t = scaled("time", time, "time", self.time_unit, self._end)
        return Energies(*self._solution["energies"](t) * self._energy)

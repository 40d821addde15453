"""The orbits of two and of three bodies."""

from math import radians, sqrt
from typing import NamedTuple

import numpy as np

from .. import _core
from .._core import G
from .._errors import InputError
from .._units import Array, Quantity, array, number, scaled, vector
from ._spheres import Estimate


class Motion(NamedTuple):
    """The shapes are that of the times, then 3 for x, y and z. `error` bounds a position's."""

    position: Array
    velocity: Array
    error: Array


def _of_pair(values: Array, error: Array) -> Motion:
    states = np.moveaxis(values, 0, -1)
    return Motion(states[..., :3], states[..., 3:], error)


class Kepler:
    """Two point masses on a bound orbit. Vectors are the second body's minus the first's.

    The elements are `semi_major_axis`, `eccentricity`, `period`, `periapsis` and the unit vector
    `periapsis_direction`.
    """

    def __init__(self, mass1: Quantity, mass2: Quantity, position: Quantity, velocity: Quantity):
        self._solution = _core.kepler(
            number("mass1", mass1, "mass"), number("mass2", mass2, "mass"),
            vector("position", position, "length"), vector("velocity", velocity, "velocity"))
        self.semi_major_axis: float = self._solution["semi_major_axis"]
        self.eccentricity: float = self._solution["eccentricity"]
        self.period: float = self._solution["period"]
        self.periapsis: float = self._solution["periapsis"]
        self.periapsis_direction: Array = np.array(self._solution["periapsis_direction"])

    @classmethod
    def launched(cls, mass1: Quantity, mass2: Quantity, separation: Quantity,
                 launch_angle: Quantity = 0) -> "Kepler":
        """Starts on the x axis at the circular speed, `launch_angle` degrees outward from +y."""
        state = _core.launch(
            number("mass1", mass1, "mass"), number("mass2", mass2, "mass"),
            number("separation", separation, "length"),
            radians(number("launch_angle", launch_angle, "angle", positive=False)))
        return cls(mass1, mass2, state[:3], state[3:])

    def at(self, time: Quantity) -> Motion:
        """At any times, past or future."""
        t = array("time", time, "time")
        return _of_pair(self._solution["at"](t),
                        self._solution["error"](t)[0] * self.semi_major_axis)


class SoftenedOrbit:
    """Two bodies whose gravity is softened by the paper's spline within `softening_radius`.

    Vectors are the second body's minus the first's. `energy` is the pair's, about its centre of
    mass.
    """

    def __init__(self, mass1: Quantity, mass2: Quantity, softening_radius: Quantity,
                 position: Quantity, velocity: Quantity = (0, 0, 0)):
        self._velocity = vector("velocity", velocity, "velocity")
        self._solution = _core.softened_orbit(
            number("mass1", mass1, "mass"), number("mass2", mass2, "mass"),
            number("softening_radius", softening_radius, "length"),
            vector("position", position, "length"), self._velocity)
        self.energy: float = self._solution["energy"]

    def radial_period(self) -> Estimate:
        """The time of two passages, for bodies that are released from rest."""
        if any(self._velocity):
            raise InputError("only bodies that are released from rest have a radial_period")
        return Estimate(*self._solution["radial_period"]())

    def at(self, time: Quantity) -> Motion:
        """At any times from 0 on. Each call integrates from the start, so give them all at once."""
        t = scaled("time", time, "time", 1)
        rising, places = np.unique(t.ravel(), return_inverse=True)
        values, error = self._solution["evolve"](rising)
        return _of_pair(values[:, places].reshape(6, *t.shape), np.full(t.shape, error))


class Pythagorean:
    """Burrau's bodies of 3, 4 and 5 times `mass`, released from a triangle of as many `length`.

    They are followed to `end_time`, which may be up to 200 `time_unit` and is at least 70. For a
    code's own units, give its G. Bodies are counted from 0, in the order of `masses`.

    At `closest_time` the `closest_pair` pass at `closest_distance`. At `escape_time` the
    `escaping_body` leaves with the final `escape_speed`, and the others stay in a binary with a
    `semi_major_axis`, `eccentricity` and `period`.
    """

    def __init__(self, mass: Quantity, length: Quantity, end_time: Quantity = 0, G: Quantity = G):
        m, self._length = number("mass", mass, "mass"), number("length", length, "length")
        self._speed = sqrt(number("G", G, "gravity") * m / self._length)
        self.time_unit = self._length / self._speed
        end = number("end_time", end_time, "time", positive=False)
        self._solution = _core.pythagorean(
            float(scaled("end_time", end, "time", self.time_unit, limit=200)))
        self.masses: Array = np.array(self._solution["masses"]) * m
        self.end_time: float = self._solution["end_time"] * self.time_unit
        time, distance, (first, second) = self._solution["closest"]
        self.closest_time: float = time * self.time_unit
        self.closest_distance: float = distance * self._length
        self.closest_pair: tuple[int, int] = (first, second)
        body, time, speed = self._solution["escape"]
        self.escaping_body: int = body
        self.escape_time: float = time * self.time_unit
        self.escape_speed: float = speed * self._speed
        axis, eccentricity, period = self._solution["binary"]
        self.semi_major_axis: float = axis * self._length
        self.eccentricity: float = eccentricity
        self.period: float = period * self.time_unit

    def at(self, time: Quantity) -> Motion:
        """The shapes are that of the times, then 3 bodies, then x, y and z."""
        t = scaled("time", time, "time", self.time_unit, self._solution["end_time"])
        states = np.moveaxis(self._solution["at"](t), 0, -1).reshape(*t.shape, 6, 3)
        return Motion(states[..., :3, :] * self._length, states[..., 3:, :] * self._speed,
                      self._solution["error"](t)[0] * self._length)

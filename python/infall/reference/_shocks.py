"""Shocks and waves along x, with and without a magnetic field, which is in gauss."""

from collections.abc import Sequence
from math import pi, sqrt
from typing import NamedTuple

import numpy as np

from .. import _core
from .._errors import InputError
from .._units import Array, Quantity, array, number, scaled, vector


class Gas(NamedTuple):
    density: Array
    velocity: Array
    pressure: Array


class MagnetisedGas(NamedTuple):
    """The velocity and the field have x, y and z on their last axis. The pressure is the gas's."""

    density: Array
    velocity: Array
    pressure: Array
    field: Array


class Wave(NamedTuple):
    """The transverse velocity and field."""

    velocity: Array
    field: Array


def _state(side: str, state: Sequence[Quantity], magnetised: bool) -> list[float]:
    names = MagnetisedGas._fields if magnetised else Gas._fields
    if not hasattr(state, "__len__") or len(state) != len(names):
        raise InputError(f"{side} must be ({', '.join(names)})")
    density = number(f"{side} density", state[0], "density")
    pressure = number(f"{side} pressure", state[2], "pressure")
    if not magnetised:
        return [density, number(f"{side} velocity", state[1], "velocity", positive=False), pressure]
    return [density, *vector(f"{side} velocity", state[1], "velocity"),
            pressure, *vector(f"{side} field", state[3], "magnetic_field")]


def _x_over_t(x: Quantity, time: Quantity) -> Array:
    return array("x", x, "length") / array("time", time, "time", positive=True)


class Riemann:
    """The shock tube between `left` and `right` of x = 0, each (density, velocity, pressure).

    gamma = 1 is isothermal. `star_left` and `star_right` are the gas beside the contact, and
    `left_front` and `right_front` the speeds of the outermost waves. `error` is relative.
    """

    def __init__(self, left: Sequence[Quantity], right: Sequence[Quantity], gamma: float):
        self._solution = _core.riemann(_state("left", left, False), _state("right", right, False),
                                       number("gamma", gamma))
        self.star_left = Gas(*self._solution["star_left"])
        self.star_right = Gas(*self._solution["star_right"])
        self.left_front: float = self._solution["left_front"]
        self.right_front: float = self._solution["right_front"]
        self.error: float = self._solution["error"]

    def at(self, x: Quantity, time: Quantity) -> Gas:
        return Gas(*self._solution["at"](_x_over_t(x, time)))


class MhdRiemann:
    """The same in ideal MHD. Each side is (density, (vx, vy, vz), pressure, (bx, by, bz)).

    `waves` has the speeds of both edges of the seven waves, from left to right: fast, rotation,
    slow, contact, slow, rotation, fast. `error` is relative.
    """

    def __init__(self, left: Sequence[Quantity], right: Sequence[Quantity], gamma: float):
        self._solution = _core.mhd_riemann(_state("left", left, True), _state("right", right, True),
                                           number("gamma", gamma))
        self.waves: Array = np.array(self._solution["waves"])
        self.error: float = self._solution["error"]

    def at(self, x: Quantity, time: Quantity) -> MagnetisedGas:
        values = self._solution["at"](_x_over_t(x, time))
        return MagnetisedGas(values[0], np.moveaxis(values[1:4], 0, -1),
                             values[4], np.moveaxis(values[5:], 0, -1))


class CShock:
    """The steady isothermal C-type shock, at rest around x = 0, with gas flowing towards +x.

    The arguments describe the gas ahead. Its `field` lies in the x-y plane at `angle` degrees from
    the flow. `collision_rate` is the drag coefficient times the ions' density, which goes as the
    gas's to the power `ion_exponent`.

    The density rises by the factor `compression`, and the field makes the middle 80% of its rise
    within `thickness`. `length_unit` is the Alfven speed over the collision rate. `error` is
    relative.
    """

    def __init__(self, density: Quantity, sound_speed: Quantity, speed: Quantity, field: Quantity,
                 collision_rate: Quantity, angle: Quantity = 45, ion_exponent: float = 0):
        self.density = number("density", density, "density")
        self.sound_speed = number("sound_speed", sound_speed, "velocity")
        self.speed = number("speed", speed, "velocity")
        self.field = number("field", field, "magnetic_field")
        alfven_speed = self.field / sqrt(4 * pi * self.density)
        self.length_unit = alfven_speed / number("collision_rate", collision_rate, "frequency")
        self._solution = _core.c_shock(
            self.speed / self.sound_speed, self.speed / alfven_speed,
            number("angle", angle, "angle"), number("ion_exponent", ion_exponent, positive=False))
        self.compression: float = self._solution["compression"]
        self.thickness: float = self._solution["thickness"] * self.length_unit
        self.error: float = self._solution["error"]

    def at(self, x: Quantity) -> MagnetisedGas:
        values = self._solution["at"](array("x", x, "length") / self.length_unit)
        density = values[0] * self.density
        return MagnetisedGas(density, np.moveaxis(values[1:4], 0, -1) * self.speed,
                             density * self.sound_speed**2,
                             np.moveaxis(values[4:], 0, -1) * self.field)


class AlfvenDamping:
    """A linear Alfven wave that travels along a `field` towards +x, under ambipolar diffusion.

    `collision_rate` is the drag coefficient times the ions' density. `frequency` is in rad/s, and
    is zero unless the wave `travels`. `damping_rate` is the amplitude's. `error` is relative.
    """

    def __init__(self, density: Quantity, field: Quantity, collision_rate: Quantity,
                 wavelength: Quantity):
        self.field = number("field", field, "magnetic_field")
        self.alfven_speed = self.field / sqrt(4 * pi * number("density", density, "density"))
        self.wave_number = 2 * pi / number("wavelength", wavelength, "length")
        self._solution = _core.alfven_damping(
            self.alfven_speed, number("collision_rate", collision_rate, "frequency"),
            self.wave_number)
        self.frequency: float = self._solution["frequency"].real
        self.damping_rate: float = -self._solution["frequency"].imag
        self.travels = self.frequency > 0
        self.error: float = self._solution["error"]

    def at(self, x: Quantity, time: Quantity, amplitude: Quantity) -> Wave:
        """For the wave whose velocity starts as amplitude cos(wave_number x)."""
        phase = (self.wave_number * array("x", x, "length")
                 - self._solution["frequency"] * scaled("time", time, "time", 1))
        velocity = number("amplitude", amplitude, "velocity", positive=False) * np.exp(1j * phase)
        field = velocity * self._solution["field_over_velocity"] * self.field / self.alfven_speed
        return Wave(velocity.real, field.real)

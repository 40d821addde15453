"""A point mass in uniform gas. The density and the sound speed are those far from it."""

from math import pi
from typing import NamedTuple

from .. import _core
from .._core import G
from .._units import Array, Quantity, array, number
from ._spheres import Estimate


class Flow(NamedTuple):
    """The radial velocity is negative inward."""

    density: Array
    velocity: Array


class _MassInGas:
    def __init__(self, mass: Quantity, density: Quantity, sound_speed: Quantity):
        self.mass = number("mass", mass, "mass")
        self.density = number("density", density, "density")
        self.sound_speed = number("sound_speed", sound_speed, "velocity")
        self.bondi_radius = G * self.mass / self.sound_speed**2


class Bondi(_MassInGas):
    """Steady spherical accretion (Bondi 1952), for gamma from 1, which is isothermal, to 5/3.

    `bondi_radius` is G mass / sound_speed^2. The `accretion_rate` is `lambda_` times
    4 pi bondi_radius^2 density sound_speed. `error` is relative.
    """

    def __init__(self, mass: Quantity, density: Quantity, sound_speed: Quantity, gamma: float = 1):
        super().__init__(mass, density, sound_speed)
        self._solution = _core.bondi(number("gamma", gamma))
        self.lambda_: float = self._solution["lambda"]
        self.sonic_radius: float = self._solution["sonic_radius"] * self.bondi_radius
        self.error: float = self._solution["error"]
        self.accretion_rate = (4 * pi * self.lambda_ * self.bondi_radius**2
                               * self.density * self.sound_speed)

    def at(self, radius: Quantity) -> Flow:
        density, speed = self._solution["at"](
            array("radius", radius, "length", positive=True) / self.bondi_radius)
        return Flow(density * self.density, -speed * self.sound_speed)


class Friction(_MassInGas):
    """The wake and the drag of a mass that moves at `speed` from time 0 on (Ostriker 1999)."""

    def __init__(self, mass: Quantity, density: Quantity, sound_speed: Quantity, speed: Quantity):
        super().__init__(mass, density, sound_speed)
        self.speed = number("speed", speed, "velocity")
        self._solution = _core.friction(self.speed / self.sound_speed)

    def drag(self, time: Quantity, min_radius: Quantity) -> Estimate:
        """The force in dyn against the motion, from the gas beyond `min_radius` of the mass."""
        path = (self.speed * array("time", time, "time", positive=True)
                / array("min_radius", min_radius, "length", positive=True))
        force = 4 * pi * self.density * (G * self.mass / self.speed)**2
        return Estimate(*self._solution["drag"](path) * force)

    def overdensity(self, ahead: Quantity, aside: Quantity, time: Quantity) -> Array:
        """The wake's relative excess of density, `ahead` of the mass and `aside` from its line."""
        reach = self.sound_speed * array("time", time, "time", positive=True)
        wake: Array = self._solution["wake"](array("ahead", ahead, "length") / reach,
                                             abs(array("aside", aside, "length")) / reach)
        return wake * self.bondi_radius / reach

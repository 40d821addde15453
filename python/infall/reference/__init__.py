"""Every solution of `infall reference`, with physical parameters and on arrays, in cgs.

The C++ library solves each in its own units, and these classes only scale the results. An argument
is a number in cgs, text such as "0.2 km/s", or a quantity of unyt or astropy. Places and times may
be arrays, which are broadcast against each other. A vector's components are on the last axis.
"""

from ._accretion import Bondi, Flow, Friction
from ._orbits import Kepler, Motion, Pythagorean, SoftenedOrbit
from ._shocks import (AlfvenDamping, CShock, Gas, MagnetisedGas, MhdRiemann, Riemann, Wave)
from ._spheres import (BonnorEbert, Energies, Estimate, Evrard, FreeFall, LaneEmden, LarsonPenston,
                       Profile, Shu)

__all__ = ["AlfvenDamping", "Bondi", "BonnorEbert", "CShock", "Evrard", "FreeFall", "Friction",
           "Kepler", "LaneEmden", "LarsonPenston", "MhdRiemann", "Pythagorean", "Riemann", "Shu",
           "SoftenedOrbit",
           "Energies", "Estimate", "Flow", "Gas", "MagnetisedGas", "Motion", "Profile", "Wave"]

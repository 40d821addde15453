"""The constants that Infall itself uses, in cgs."""

from ._core import Dimension, G, parse

__all__ = ["AU", "G", "Msun", "pc", "yr"]

AU = parse("1 AU", Dimension.length)
pc = parse("1 pc", Dimension.length)
Msun = parse("1 Msun", Dimension.mass)
yr = parse("1 yr", Dimension.time)

"""Demagnetizing factors for common shapes and any susceptibility, with error bars."""

from demagcore.api import factors, look_up, magnetometric_factor, solve
from demagcore.bodies import Cylinder, Ellipsoid, Prism, Tube
from demagcore.errors import DatabaseError, DemagError, OutOfRangeError
from demagcore.formulas.estimates import estimate_bar, estimate_polygonal_bar
from demagcore.permeability import apparent_permeability, material_permeability, rod_length
from demagcore.result import Factors
from demagcore.version import __version__

__all__ = [
    "Cylinder",
    "DatabaseError",
    "DemagError",
    "Ellipsoid",
    "Factors",
    "OutOfRangeError",
    "Prism",
    "Tube",
    "__version__",
    "apparent_permeability",
    "estimate_bar",
    "estimate_polygonal_bar",
    "factors",
    "look_up",
    "magnetometric_factor",
    "material_permeability",
    "rod_length",
    "solve",
]

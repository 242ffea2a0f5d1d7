"""Demagnetizing factors for common shapes and any susceptibility, with error bars."""

from demagcore.bodies import Cylinder, Ellipsoid, Prism, Tube
from demagcore.errors import DatabaseError, DemagError, OutOfRangeError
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
]

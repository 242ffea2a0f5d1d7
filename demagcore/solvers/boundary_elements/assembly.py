"""The Galerkin form of eq. 1 of Chen, Pardo and Sanchez (2005): (1/chi + D) sigma = n . H_a.

The pole density sigma lives on the three faces of one octant; the field is along z. Because
1/r = (2/sqrt(pi)) Integral exp(-t^2 r^2) dt separates in x, y and z, every block of D is a sum over
t of Kronecker products of one-dimensional integrals: one matrix product, free of cancellation.
"""

import math
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np

from demagcore.solvers.boundary_elements.integrals import LineIntegrals, integrate
from demagcore.solvers.boundary_elements.line import Array, Line

_STEP = 0.19  # of the trapezoid rule in ln t
_ALONG_FACE = ((1, 2), (0, 2), (0, 1))  # the axes that span the face normal to x, y and z


@dataclass(frozen=True)
class System:
    """D, the right-hand side, and rows (volume, midplane) that average M and -H_d of a sigma."""

    matrix: Array
    applied: Array
    moment: Array
    field: Array


def assemble(x: Line, y: Line, z: Line) -> System:
    lines = (x, y, z)
    t, weights = _coulomb_rule(lines)
    integrals = [integrate(line, t) for line in lines]
    bounds = np.cumsum([0, *(lines[i].size * lines[j].size for i, j in _ALONG_FACE)])
    faces = [slice(start, stop) for start, stop in pairwise(bounds)]

    matrix = np.empty((bounds[-1], bounds[-1]))
    for tested, source in product(range(3), repeat=2):
        if tested == source:
            block = _opposite_faces(lines[tested], integrals, tested, t, -weights)
        else:
            block = _adjacent_faces(integrals, tested, source, -weights)
        target = matrix[faces[tested], faces[source]]
        target.reshape(block.shape, copy=False)[...] = block
    matrix[np.diag_indices_from(matrix)] += 0.5

    applied = np.zeros(bounds[-1])
    applied[faces[2]] = np.kron(integrals[0].mass, integrals[1].mass)
    a, b, c = (line.half_length for line in lines)
    extent = np.array([[a * b * c], [a * b]])
    field = _field_rows(integrals, c, t, weights)
    return System(matrix, applied, _moment_rows(integrals, c) / extent, field / extent)


def _coulomb_rule(lines: tuple[Line, ...]) -> tuple[Array, Array]:
    """Nodes and weights with 1/(4 pi r) = sum of weights * exp(-t^2 r^2)."""
    lowest = 1e-4 / max(line.half_length for line in lines)
    highest = 1e4 / min(line.widths.min() for line in lines)
    t = np.exp(np.arange(math.log(lowest), math.log(highest), _STEP))
    weights = _STEP * t / (2 * math.pi**1.5)
    # Beyond the last node the terms fall as 1/t: it stands for their geometric series.
    weights[-1] /= -math.expm1(-_STEP)
    return t, weights


def _opposite_faces(
    normal: Line, integrals: list[LineIntegrals], face: int, t: Array, weights: Array
) -> Array:
    """The normal field on a face from its mirror image; a plane sends none to itself."""
    distance = 2 * normal.half_length
    slope = normal.parity * 2 * t**2 * distance * np.exp(-((t * distance) ** 2))
    one, other = (integrals[axis].gram for axis in _ALONG_FACE[face])
    return _sum_over_t(weights * slope, one, other).transpose(0, 2, 1, 3)


def _adjacent_faces(
    integrals: list[LineIntegrals], tested: int, source: int, weights: Array
) -> Array:
    """The normal field on one face from another, which shares one axis with it."""
    shared = 3 - tested - source
    across = integrals[source].at_face[:, :, None] * integrals[tested].slope_at_face[:, None, :]
    block = _sum_over_t(weights, across, integrals[shared].gram)
    rows = (0, 2) if source < shared else (2, 0)
    columns = (1, 3) if tested < shared else (3, 1)
    return block.transpose(*rows, *columns)


def _moment_rows(integrals: list[LineIntegrals], c: float) -> Array:
    """M integrated over the octant (the poles' moment) and over its midplane (their sum)."""
    x, y, z = integrals
    return np.array(
        [
            np.concatenate(
                [np.kron(y.mass, side), np.kron(x.mass, side), end * np.kron(x.mass, y.mass)]
            )
            for side, end in ((z.first_moment, c), (z.mass, 1))
        ]
    )


def _field_rows(integrals: list[LineIntegrals], c: float, t: Array, weights: Array) -> Array:
    """-H_d integrated over the octant (the potential on its end) and over its midplane."""
    x, y, z = integrals
    # Per face: its poles' Gaussian integrated over the cross-section, by (t, function[, function]).
    over_x, over_y = x.gram @ x.mass, y.gram @ y.mass
    x_face = (x.at_face @ x.mass)[:, None] * over_y
    y_face = (y.at_face @ y.mass)[:, None] * over_x
    end_on_end = -np.expm1(-((2 * c * t) ** 2))
    end_on_midplane = 4 * t**2 * c * np.exp(-((c * t) ** 2))
    return np.array(
        [
            np.concatenate(
                [
                    _sum_over_t(weights, x_face, side).ravel(),
                    _sum_over_t(weights, y_face, side).ravel(),
                    _sum_over_t(weights * end, over_x, over_y).ravel(),
                ]
            )
            for side, end in ((z.at_face, end_on_end), (z.slope_at_midplane, end_on_midplane))
        ]
    )


def _sum_over_t(weights: Array, one: Array, other: Array) -> Array:
    return np.tensordot((one.T * weights).T, other, axes=(0, 0))

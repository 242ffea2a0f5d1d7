"""Integrals of a line's basis against the Gaussians g(u) = exp(-t^2 u^2), for all t at once.

Each reduces to polynomials times g over intervals of the distance u. Gauss panels that halve
toward u = 0 resolve g at every t, and all of it is done in coordinates local to the elements.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations_with_replacement

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray

from demagcore.solvers.boundary_elements.line import Array, Line

Indices = NDArray[np.intp]

_POINTS_FOR_GAUSSIAN = 10  # per panel, on top of those that the polynomials need
_PAIRS_PER_PASS = 256  # keeps the work arrays small on meshes of many elements


@dataclass(frozen=True)
class LineIntegrals:
    """Arrays indexed by (t, function[, function]), each with the mirror image included."""

    gram: Array
    """Both functions against g of their distance."""
    at_face: Array
    """Against g of the distance to the face."""
    slope_at_face: Array
    """Minus the outward derivative of `at_face`."""
    slope_at_midplane: Array
    """The derivative of the same potential at the midplane."""
    mass: Array
    """The integral of each function alone; no index t."""
    first_moment: Array
    """Its integral against the distance from the midplane; no index t."""


def integrate(line: Line, t: Array) -> LineIntegrals:
    """All that the assembly needs to know of one line."""
    from_midplane = line.half_length - line.nodes[1:]
    near, near_slope = _against_point(line, t, line.nodes[:-1], inward=True)
    far, far_slope = _against_point(line, t, line.half_length + from_midplane, inward=False)
    _, middle_slope = _against_point(line, t, from_midplane, inward=False)
    mass, first_moment = np.zeros((2, line.size))
    for elements in line.kinds:
        y, weights = _gauss(line.degrees[elements[0]] + 1)
        widths = line.widths[elements, None]
        weighted = weights[:, None] * line.polynomials(elements[0], y)
        distance = from_midplane[elements, None] + widths * (1 - y)
        mass[line.functions(elements)] = np.sqrt(widths) * weighted.sum(axis=0)
        first_moment[line.functions(elements)] = np.sqrt(widths) * (distance @ weighted)
    return LineIntegrals(
        gram=_gram(line, t),
        at_face=near + line.parity * far,
        slope_at_face=near_slope + line.parity * far_slope,
        slope_at_midplane=(1 - line.parity) * middle_slope,
        mass=mass,
        first_moment=first_moment,
    )


def _against_point(line: Line, t: Array, gaps: Array, inward: bool) -> tuple[Array, Array]:
    """Against g and -g' of the distance to a point, which lies `gaps` from each element.

    The distance grows toward the midplane if `inward`.
    """
    values, slopes = np.zeros((2, len(t), line.size))
    for elements in line.kinds:
        gap, width = gaps[elements], line.widths[elements]
        owner, s, weights = _panels(gap, width, t[-1], line.degrees[elements[0]])
        u, y = gap[owner, None] + s, s / width[owner, None]
        weighted = line.polynomials(elements[0], y if inward else 1 - y)
        weighted *= (weights / np.sqrt(width[owner, None]))[..., None]
        gaussians = _gaussians(u, t)
        for result, factor in ((values, 1), (slopes, u[..., None])):
            sums = _sum_by_owner((factor * weighted).mT @ gaussians, owner)
            result[:, line.functions(elements)] = sums.transpose(2, 0, 1)
    return values, 2 * t[:, None] ** 2 * slopes


def _gram(line: Line, t: Array) -> Array:
    """Each pair of elements is integrated once; adding the transpose completes the matrix."""
    half = np.zeros((line.size, line.size, len(t)))
    from_midplane = line.half_length - line.nodes[1:]
    for first, second in _pairs(line):
        same = first == second
        outer, inner = np.minimum(first, second), np.maximum(first, second)
        gaps = line.nodes[inner] - line.nodes[outer + 1]
        direct = _between(line, t, first, second, gaps, first <= second, second < first)
        gaps = from_midplane[first] + from_midplane[second]
        always = np.ones_like(same)
        mirrored = _between(line, t, first, second, gaps, always, always)
        mirrored[same] /= 2
        rows, columns = line.functions(first), line.functions(second)
        half[rows[:, :, None], columns[:, None, :]] = direct + line.parity * mirrored
    return (half + half.transpose(1, 0, 2)).transpose(2, 0, 1)


def _pairs(line: Line) -> Iterator[tuple[Indices, Indices]]:
    """Every unordered pair of elements, in batches of one pair of kinds."""
    for one, other in combinations_with_replacement(line.kinds, 2):
        first, second = (grid.ravel() for grid in np.meshgrid(one, other))
        if one is other:
            first, second = first[first <= second], second[first <= second]
        for start in range(0, len(first), _PAIRS_PER_PASS):
            yield first[start : start + _PAIRS_PER_PASS], second[start : start + _PAIRS_PER_PASS]


def _between(
    line: Line,
    t: Array,
    first: Indices,
    second: Indices,
    gaps: Array,
    first_faces_inward: NDArray[np.bool_],
    second_faces_inward: NDArray[np.bool_],
) -> Array:
    """(pair, function, function, t): g against the cross-correlation of two elements' functions.

    As the distance grows from the gap, the elements' overlap grows, holds and shrinks: three
    polynomial pieces. An element with itself has minus its width as gap, and only the last piece.
    """
    w1, w2 = line.widths[first], line.widths[second]
    short, long = np.minimum(w1, w2), np.maximum(w1, w2)
    starts = np.stack([gaps, gaps + short, gaps + long], axis=1).ravel()
    lengths = np.stack([short, long - short, short], axis=1).ravel()
    pieces = np.flatnonzero((starts >= 0) & (lengths > 0))
    degree = line.degrees[first[0]] + line.degrees[second[0]]
    owner, s, weights = _panels(starts[pieces], lengths[pieces], t[-1], degree + 1)
    pair, stage = np.divmod(pieces[owner, None], 3)

    overlap = np.where(stage == 0, s, np.where(stage == 1, short[pair], short[pair] - s))
    fractions, inner_weights = _gauss(degree // 2 + 1)
    values = []
    for element, own, other, faces_inward, fraction in (
        (first[0], w1[pair], w2[pair], first_faces_inward[pair], fractions),
        (second[0], w2[pair], w1[pair], second_faces_inward[pair], 1 - fractions),
    ):
        begin = np.where(stage == 2, long[pair] - other + s, s * ((stage == 1) & (own > other)))
        depth = (begin[..., None] + overlap[..., None] * fraction) / own[..., None]
        values.append(
            line.polynomials(element, np.where(faces_inward[..., None], 1 - depth, depth))
        )
    scale = weights * overlap / np.sqrt(w1 * w2)[pair]
    correlation = (values[0] * (scale[..., None] * inner_weights)[..., None]).mT @ values[1]

    gaussians = _gaussians(starts[pieces[owner], None] + s, t)
    sums = _sum_by_owner(correlation.reshape(*s.shape, -1).mT @ gaussians, pair[:, 0])
    return sums.reshape(len(first), *correlation.shape[2:], len(t))


def _panels(
    starts: Array, lengths: Array, t_max: float, degree: int
) -> tuple[Indices, Array, Array]:
    """Gauss panels over u = start + s for s in (0, length), none spanning more than a factor 2.

    Returns each panel's interval, and (panel, point) arrays of s and of the weights.
    """
    scale = starts + 1 / t_max
    span = np.log1p(lengths / scale)
    counts = np.ceil(span / np.log(2)).astype(np.intp)
    owner = np.repeat(np.arange(len(starts)), counts)
    index = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    low, high = (scale[owner] * np.expm1((span / counts)[owner] * k) for k in (index, index + 1))
    points, weights = _gauss(_POINTS_FOR_GAUSSIAN + (degree + 1) // 2)
    return owner, low[:, None] + np.outer(high - low, points), np.outer(high - low, weights)


def _gaussians(u: Array, t: Array) -> Array:
    exponent = np.multiply.outer(u * u, -t * t)
    # Cut off before underflow, which is slow; what remains is 1e-130.
    return np.exp(np.maximum(exponent, -300, out=exponent), out=exponent)


def _sum_by_owner(terms: Array, owner: Indices) -> Array:
    bounds = np.flatnonzero(np.diff(owner, prepend=-1))
    indicator = np.equal.outer(owner[bounds], owner).astype(float)
    return (indicator @ terms.reshape(len(owner), -1)).reshape(len(bounds), *terms.shape[1:])


@cache
def _gauss(count: int) -> tuple[Array, Array]:
    """The Gauss-Legendre rule on (0, 1)."""
    points, weights = leggauss(count)
    return (points + 1) / 2, weights / 2

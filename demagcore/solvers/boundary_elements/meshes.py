"""The two schemes: nodes and degrees along the half-edges a >= b and c, the field along c."""

import math
from dataclasses import dataclass

import numpy as np

from demagcore.errors import DemagError
from demagcore.solvers.boundary_elements.line import EVEN, ODD, Array, Line


@dataclass(frozen=True)
class _Degrees:
    """Polynomial degrees of one level. Levels 1 to 3 each exceed the last in every direction."""

    layers: tuple[int, ...]
    """Below the smallest side, from the edge inward."""
    across: tuple[int, ...]
    """Above it, across the field. The last is the middle element's; the first repeats as needed."""
    along: tuple[int, ...]
    """The same along the field. They rise: N_f of a long bar is a derivative at its middle."""


_LEVELS = (
    _Degrees(layers=(0, 1, 1, 2), across=(1, 4), along=(2, 3, 4, 9)),
    _Degrees(layers=(0, 1, 1, 2, 2), across=(2, 4), along=(2, 3, 4, 6, 13)),
    _Degrees(layers=(0, 1, 1, 2, 2, 3), across=(3, 6), along=(3, 4, 5, 7, 15)),
    _Degrees(layers=(0, 1, 1, 2, 2, 3, 3, 4), across=(4, 8), along=(4, 5, 6, 9, 19)),
)
_SHRINK_LAYERS, _SHRINK_ACROSS, _SHRINK_ALONG = 0.22, 0.25, 0.45


def high_order(a: float, b: float, c: float, level: int) -> tuple[Line, Line, Line]:
    """Elements that shrink geometrically toward each edge while their degree falls to 0."""
    if level not in range(len(_LEVELS)):
        raise DemagError(f"high_order has levels 0 to {len(_LEVELS) - 1}, not {level}")
    degrees = _LEVELS[level]
    layers = min(b, c) * _SHRINK_LAYERS ** np.arange(len(degrees.layers), 0, -1)

    def line(half: float, shrink: float, inner: tuple[int, ...], parity: int) -> Line:
        span = half * shrink / layers[-1]
        count = math.ceil(math.log(span) / -math.log(shrink) - 0.3)
        bulk = layers[-1] * span ** np.linspace(0, 1, count + 1)[1:]
        inner = (inner[:1] * count + inner)[-count - 1 :]
        return Line(np.concatenate([[0], layers, bulk, [half]]), degrees.layers + inner, parity)

    x, y = (line(half, _SHRINK_ACROSS, degrees.across, EVEN) for half in (a, b))
    return x, y, line(c, _SHRINK_ALONG, degrees.along, ODD)


def chen2005(a: float, b: float, c: float, n_p: int) -> tuple[Line, Line, Line]:
    """About n_p elements of degree 0, after Chen, Pardo and Sanchez (2005), section II-B.

    The paper does not print its delta and q; these follow one smooth rule of our own.
    """
    if n_p < 12:
        raise DemagError(f"chen2005 needs n_p of 12 or more, not {n_p}")
    slenderness = c / math.sqrt(a * b)
    n_x = max(2, round(math.sqrt(n_p / (1 + 2 * slenderness))), round(math.sqrt(n_p / 3) / 5))
    n_z = max(2, round((n_p - n_x**2) / (2 * n_x)))
    x, y = (_equal_steps(half, 15 / n_x**3, 0, n_x) for half in (a, b))
    z = _equal_steps(c, 3e-4, 5 * slenderness ** (1 / 3), n_z + 0.5)
    # The odd line's middle element holds no function of degree 0: the paper's sigma = 0 layer.
    return Line(x, (0,) * n_x, EVEN), Line(y, (0,) * n_x, EVEN), Line(z, (0,) * (n_z + 1), ODD)


def _equal_steps(half: float, delta: float, q: float, steps: float) -> Array:
    """Nodes at equal steps of the artificial pole density of eqs. 3-5; `delta` is relative."""

    def density(depth: Array) -> Array:
        gap = (depth + delta) / (1 + delta)
        return gap ** (-1 / 3) - (2 - gap) ** (-1 / 3) + q * (1 - gap)

    wanted = density(np.zeros(1)) * (1 - np.arange(1, math.ceil(steps)) / steps)
    low, high = np.zeros_like(wanted), np.ones_like(wanted)
    for _ in range(60):
        middle = (low + high) / 2
        too_shallow = density(middle) > wanted
        low, high = np.where(too_shallow, middle, low), np.where(too_shallow, high, middle)
    return half * np.concatenate([[0], low, [1]])


MESHES = {"high_order": high_order, "chen2005": chen2005}

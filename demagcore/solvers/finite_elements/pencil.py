"""Every mode of a surface, from the energies of a potential inside and outside it."""

import numpy as np
from scipy.linalg import cho_solve, solve_triangular, svd

from demagcore.solvers.finite_elements.line import Array

_STEP = np.finfo(float).epsneg  # between the floats just below 1
_NEAR_ONE = 1e-5


def surface_modes(
    inside: Array, outside: Array, flux: Array, midplane: Array
) -> tuple[Array, Array]:
    """Each mode's demagnetizing factor, and its moments over the volume and the midplane.

    `inside` and `midplane` are the body's `Rectangle.condense`, `outside` is the lower Cholesky
    factor of the stiffness beyond its surface, and `flux` is the applied field's through it.
    """
    # The ratio of a mode's energies outside and inside is (1 - lambda)/lambda. As a squared
    # singular value it keeps its digits at both ends, where chi = -1 and infinity need them.
    _, singular, vectors = svd(outside.T @ inside)
    ratio = singular**2

    # The applied field barely drives a mode trapped in a narrow bore, yet at chi = -1 that mode is
    # of order one. So its amplitude is read off the solution there.
    diamagnet = solve_triangular(inside, cho_solve((outside, True), flux), lower=True)
    amplitude = np.where(ratio < 1, ratio * (vectors @ diamagnet), vectors @ (inside.T @ flux))
    moment = amplitude * np.stack([amplitude, vectors @ midplane])
    return _representable(ratio, moment / moment.sum(axis=1, keepdims=True))


def _representable(ratio: Array, moment: Array) -> tuple[Array, Array]:
    """Modes as floats. Each that is so near 1 that rounding would spoil 1 - lambda becomes two.

    The two neighbouring floats share its moment so that both the moment and
    moment/(1 - lambda), its term at chi = -1, stay exact.
    """
    near = ratio < _NEAR_ONE
    modes = np.minimum(1 / (1 + ratio), 1 - _STEP)
    gap, rounded = ratio[near] / (1 + ratio[near]), 1 - modes[near]
    moved = moment[:, near] * (gap - rounded) * (rounded + _STEP) / (gap * _STEP)
    kept = moment.copy()
    kept[:, near] -= moved
    return np.r_[modes, modes[near] - _STEP], np.hstack([kept, moved])

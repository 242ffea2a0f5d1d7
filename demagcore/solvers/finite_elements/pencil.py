"""Every mode of a surface, from the energies of a potential inside and outside it."""

import numpy as np
from scipy.linalg import cho_solve, solve_triangular, svd

from demagcore.solvers.finite_elements.line import Array

_LARGEST_MODE = np.nextafter(1.0, 0.0)


def surface_modes(
    inside: Array, outside: Array, flux: Array, midplane: Array
) -> tuple[Array, Array]:
    """Each mode's demagnetizing factor, and its moments over the volume and the midplane.

    `inside` is the lower Cholesky factor of the inverse stiffness within the surface, and `outside`
    that of the stiffness beyond it. `flux` is the applied field's through the surface, and
    `midplane` takes any such flux to the field summed over the midplane.
    """
    # The ratio of a mode's energies outside and inside is (1 - lambda)/lambda. As a squared
    # singular value it keeps its digits at both ends, where chi = -1 and infinity need them.
    _, singular, vectors = svd(outside.T @ inside)
    ratio = singular**2
    modes = np.minimum(1 / (1 + ratio), _LARGEST_MODE)

    # The applied field barely drives a mode trapped in a narrow bore, yet at chi = -1 that mode is
    # of order one. So read its amplitude off the solution there, and scale it by the rounded
    # 1 - lambda that a sum over modes will divide by.
    diamagnet = solve_triangular(inside, cho_solve((outside, True), flux), lower=True)
    trapped = (vectors @ diamagnet) * (1 - modes) / modes
    amplitude = np.where(ratio < 1, trapped, vectors @ (inside.T @ flux))

    over_midplane = vectors @ solve_triangular(inside, midplane, lower=True)
    moment = amplitude * np.stack([amplitude, over_midplane])
    return modes, moment / moment.sum(axis=1, keepdims=True)

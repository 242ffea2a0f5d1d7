"""A factor and its error from solves at two resolutions."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from demagcore.solvers.response import Response

# Quadrature and the sweep over chi are converged to this; refining a mesh does not reveal them.
_RELATIVE_FLOOR = 1e-7


def extrapolate(
    coarse: Response, fine: Response, chi: NDArray[Any]
) -> tuple[NDArray[Any], NDArray[Any]]:
    """N^c of the finer solve and its absolute error, each indexed first by (N_m, N_f).

    The error is the distance to the straight line through both solves at 1/n_p = 0
    (Chen, Pardo and Sanchez 2005, section II-E).
    """
    if fine.n_p <= coarse.n_p:
        raise ValueError(f"the fine solve has {fine.n_p} unknowns and the coarse {coarse.n_p}")
    values = fine.n_corrected(chi)
    step = np.abs(values - coarse.n_corrected(chi))
    return values, step * coarse.n_p / (fine.n_p - coarse.n_p) + _RELATIVE_FLOOR * np.abs(values)

"""N_m at complex chi from its values at real chi."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from demagcore.database.dictionary.model import STORED_INFINITY
from demagcore.database.lookup.spline import Array

_POLES_PER_DECADE = 40


class Continuation:
    """N_m(mu) = N_m(infinity) + sum of w p/(mu + p), with every w and p positive.

    N_m has this form because the body's modes resonate at negative mu only. Keeping the weights
    positive is what makes the fit stable away from the real axis. N_f has no such form.
    """

    def __init__(self, mu: Array, n_m: Array) -> None:
        count = round(_POLES_PER_DECADE * np.log10(mu[-2] / mu[1])) + 1
        poles = np.geomspace(mu[1], mu[-2], count)
        every_other = np.r_[0 : len(mu) - 1 : 2, -1]
        self._fit = _fit(mu, n_m, poles)
        self._gauge = _fit(mu[every_other], n_m[every_other], poles)

    def __call__(self, chi: NDArray[Any]) -> tuple[NDArray[Any], Array]:
        """N_m, and as its error the distance from a fit to half of the nodes."""
        mu = np.where(np.abs(chi) < STORED_INFINITY, 1 + chi, STORED_INFINITY)
        n_m = _evaluate(self._fit, mu)
        return n_m, np.abs(n_m - _evaluate(self._gauge, mu))


def _fit(mu: Array, n_m: Array, poles: Array) -> tuple[float, Array, Array]:
    from scipy.optimize import nnls  # slow to import, and only complex chi needs it

    scale = n_m * (1 - n_m)
    terms = poles / np.add.outer(mu, poles) / scale[:, None]
    norms = np.linalg.norm(terms, axis=0)
    weights = nnls(terms / norms, (n_m - n_m[-1]) / scale, maxiter=100 * len(poles))[0] / norms
    return n_m[-1], poles[weights > 0], weights[weights > 0]


def _evaluate(fit: tuple[float, Array, Array], mu: NDArray[Any]) -> NDArray[Any]:
    limit, poles, weights = fit
    total = np.full_like(mu, limit)
    for pole, weight in zip(poles, weights, strict=True):
        total += weight * pole / (mu + pole)
    return total

"""The few modes that stand for all of them, as one starting vector sees a symmetric operator."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import eigh_tridiagonal

from demagcore.solvers.finite_elements.line import Array

_MOST_STEPS = 1500
_RESIDUAL = 1e-8
# Potentials that vanish on the surface have lambda = 1. Only rounding excites them.
_SPURIOUS = 1e-9


def ritz_modes(
    operator: Callable[[Array], Array], start: Array, probe: Array
) -> tuple[Array, Array]:
    """Ritz values in (0, 1), and each one's share of `start` @ `start` and of `probe` @ `start`.

    The steps end when the systems of chi = infinity and chi = -1, the hardest, are both solved.
    """
    basis = np.empty((_MOST_STEPS + 1, len(start)))  # its untouched rows take no memory
    basis[0] = start / np.linalg.norm(start)
    diagonal, beside = np.zeros(_MOST_STEPS), np.zeros(_MOST_STEPS)
    shifts, pivots, residuals = np.array([0.0, 1.0]), np.ones(2), np.ones(2)
    for step in range(_MOST_STEPS):
        known = basis[: step + 1]
        vector = operator(basis[step])
        diagonal[step] = vector @ basis[step]
        vector -= (known[-2:] @ vector) @ known[-2:]
        vector -= (known @ vector) @ known
        beside[step] = np.linalg.norm(vector)
        basis[step + 1] = vector / beside[step]
        pivots = diagonal[step] - shifts - (beside[step - 1] ** 2 / pivots if step else 0)
        residuals *= beside[step] / np.abs(pivots)
        residuals[residuals < _RESIDUAL] = 0  # once solved, rounding must not undo it
        if not residuals.any():
            break
    else:
        raise np.linalg.LinAlgError(f"Lanczos did not converge in {_MOST_STEPS} steps")

    values, vectors = eigh_tridiagonal(diagonal[: step + 1], beside[:step])
    shares = vectors[0] * np.stack([vectors[0], (known @ probe) @ vectors])
    genuine = values < 1 - _SPURIOUS
    return values[genuine], shares[:, genuine] / shares.sum(axis=1, keepdims=True)

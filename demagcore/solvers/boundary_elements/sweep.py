"""Every chi from one factorisation: Arnoldi's method on the inverse of 1 + chi0 D."""

import numpy as np
from scipy.linalg import eig, lu_factor, lu_solve

from demagcore.solvers.boundary_elements.assembly import System
from demagcore.solvers.response import Response

_TOLERANCE = 1e-11
_MOST_STEPS = 1000


def sweep(system: System, central_mu: float) -> Response:
    """Reduce `system`, whose matrix is overwritten, to the modes that the applied field excites.

    It converges fastest if `central_mu` is the geometric middle of the body's resonances.
    """
    # At chi0 = 0 the factorised matrix would be the identity, which knows nothing of D.
    chi0 = central_mu - 1 if central_mu < 0.5 else max(central_mu - 1, 1)
    shifted = system.matrix
    shifted *= chi0
    shifted[np.diag_indices_from(shifted)] += 1
    factors = lu_factor(shifted.T, overwrite_a=True, check_finite=False)

    norm = np.linalg.norm(system.applied)
    basis = np.empty((_MOST_STEPS + 1, len(shifted)))
    basis[0] = system.applied / norm
    hessenberg = np.zeros((_MOST_STEPS + 1, _MOST_STEPS))
    # The hardest cases are chi = infinity and -1. The residual of each is the reciprocal of the
    # latest Arnoldi polynomial at its shift.
    shifts = np.array([1, 1 / (1 + chi0)])
    polynomials = np.ones((_MOST_STEPS + 1, 2))
    for steps in range(1, _MOST_STEPS + 1):
        vector = lu_solve(factors, basis[steps - 1], trans=1, check_finite=False)
        for _ in range(2):  # the second pass restores orthogonality
            overlaps = basis[:steps] @ vector
            vector -= overlaps @ basis[:steps]
            hessenberg[:steps, steps - 1] += overlaps
        length = hessenberg[steps, steps - 1] = np.linalg.norm(vector)
        latest = (
            shifts * polynomials[steps - 1] - hessenberg[:steps, steps - 1] @ polynomials[:steps]
        )
        unfinished = length > _TOLERANCE * np.abs(latest)
        if not unfinished.any():
            break
        basis[steps], polynomials[steps] = vector / length, latest / length
        # A finished shift is dropped: its polynomial would grow until it overflows.
        shifts, polynomials = shifts[unfinished], polynomials[:, unfinished]
    else:
        raise ArithmeticError(f"the sweep over chi did not converge in {_MOST_STEPS} steps")

    ritz_values, ritz_vectors = eig(hessenberg[:steps, :steps])
    amplitudes = np.linalg.solve(ritz_vectors, norm * np.eye(steps)[0])
    moment, field = (
        rows @ basis[:steps].T @ ritz_vectors * amplitudes for rows in (system.moment, system.field)
    )
    return Response(len(shifted), (1 / ritz_values - 1) / chi0, moment, field)

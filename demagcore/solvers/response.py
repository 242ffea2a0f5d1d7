"""One solve's answer for every chi at once: a short sum over the body's magnetostatic modes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

_CHUNK = 4096  # values of chi per pass, which bounds the memory of long sweeps


@dataclass(frozen=True)
class Response:
    """The averages of M and H_d in a unit applied field, as functions of chi.

    With g = chi / (1 + chi * modes), M = moment @ g and H_d = -field @ g. Row 0 of `moment` and
    `field` averages over the volume and row 1 over the midplane; results keep that first index.
    Equation numbers are those of Chen, Pardo and Sanchez (2005).
    """

    n_p: int
    """The number of unknowns."""
    modes: NDArray[Any]
    """Each mode's own demagnetizing factor, between 0 and 1."""
    moment: NDArray[Any]
    field: NDArray[Any]

    def n_corrected(self, chi: NDArray[Any]) -> NDArray[Any]:
        """N^c of eq. 11, as its algebraic equal -H_d/M, which cancels nothing at any chi."""
        moment, field, _, _ = self._averages(chi)
        return field / moment

    def n_surface(self, chi: NDArray[Any]) -> NDArray[Any]:
        """N^s = H_a/M - 1/chi (eq. 7). It loses digits near chi = 0, where it is NaN."""
        moment, _, top, bottom = self._averages(chi)
        return _ratio(1 - bottom * moment, top * moment)

    def n_volume(self, chi: NDArray[Any]) -> NDArray[Any]:
        """N^v = -H_d/(chi (H_d + H_a)) (eq. 8). It loses digits at large chi; NaN at infinity."""
        _, field, top, bottom = self._averages(chi)
        return np.where(bottom == 0, np.nan, _ratio(bottom * field, 1 - top * field))

    def _averages(self, chi: NDArray[Any]) -> tuple[NDArray[Any], ...]:
        """(M/top, -H_d/top, top, bottom), with chi = top/bottom so that infinity is no case."""
        chi = np.asarray(chi)
        large = np.abs(chi) > 1
        finite = np.isfinite(chi)
        top = np.where(large, 1, chi)
        bottom = finite / np.where(large & finite, chi, 1)
        weights = np.vstack([self.moment, self.field])
        sums = np.empty((4, chi.size), np.result_type(chi, weights, self.modes))
        for start in range(0, chi.size, _CHUNK):
            part = slice(start, start + _CHUNK)
            sums[:, part] = weights @ (
                1 / (bottom.flat[part] + np.outer(self.modes, top.flat[part]))
            )
        sums = (sums if np.iscomplexobj(chi) else sums.real).reshape(4, *chi.shape)
        return sums[:2], sums[2:], top, bottom


def _ratio(numerator: NDArray[Any], denominator: NDArray[Any]) -> NDArray[Any]:
    undefined = np.full_like(numerator, np.nan)
    return np.divide(numerator, denominator, out=undefined, where=denominator != 0)

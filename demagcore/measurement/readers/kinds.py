"""Tell a field sweep from data at a fixed field."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_STEPS = 400
_FIELD_NOISE = 40.0  # A/m, half an oersted: how far a magnet's "zero" wanders


def is_sweep(field: NDArray[Any], temperature: NDArray[Any] | None) -> bool:
    """Whether the field (A/m) moves from row to row, more than the temperature does.

    Several M(T) runs at different fields are no sweep; several loops at different temperatures are.
    """
    if np.ptp(field) <= 0.05 * np.abs(field).max():
        return False
    if temperature is None or not np.isfinite(temperature).any():
        return True
    stride = max(1, field.size // _STEPS)
    field, temperature = field[::stride], temperature[::stride]
    warming = np.abs(np.diff(temperature)) > 0.02 + 5e-4 * np.abs(temperature[1:])
    drifts = np.nanmax(temperature, initial=-np.inf) > 1.02 * np.nanmin(temperature, initial=np.inf)
    noise = 1e-3 * np.abs(field[1:]) + max(1e-5 * np.abs(field).max(), _FIELD_NOISE * drifts)
    moving = np.mean(np.abs(np.diff(field)) > noise)
    return bool(moving > 0.5 or moving > max(0.1, np.mean(warming)))

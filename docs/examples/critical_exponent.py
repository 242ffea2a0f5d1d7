"""Fit T_C and the critical exponent to synthetic data, and show the bias of a constant N.

This is the application in section IV-D of Chen, Pardo and Sanchez (2005), with their sample 1.
"""

import math

import numpy as np
from scipy.optimize import curve_fit

import demagcore as dc

BODY = dc.Prism(1.224745, 0.816497, 7.5)
AMPLITUDE, T_C, GAMMA = 0.05, 627.4, 1.386  # the exponent of the Heisenberg model
NOISE = 2e-4


def power_law(temperature, amplitude, t_c, gamma):
    """Their eq. 13."""
    return amplitude * (temperature / t_c - 1) ** -gamma


def fit(temperature, chi):
    """(T_C, gamma), by least squares in ln(chi)."""
    (_, t_c, gamma), _ = curve_fit(
        lambda *arguments: np.log(power_law(*arguments)),
        temperature,
        np.log(chi),
        p0=(0.1, 626, 1.2),
        bounds=((0, 600, 0.5), (np.inf, temperature.min() - 1e-3, 3)),
    )
    return t_c, gamma


def fits():
    """(T_C, gamma) for each way of correcting the same measurement."""
    temperature = T_C * (1 + np.geomspace(2e-3, 1e-1, 60))
    chi = power_law(temperature, AMPLITUDE, T_C, GAMMA)
    chi_ex = 1 / (1 / chi + dc.solve(BODY, chi).n_m)
    chi_ex *= 1 + NOISE * np.random.default_rng(0).standard_normal(chi.size)

    # The custom is one N, read off the plateau that chi_ex reaches below T_C.
    plateau = dc.factors(BODY, math.inf).n_m
    return {
        "no correction": fit(temperature, chi_ex),
        "constant N": fit(temperature, 1 / (1 / chi_ex - plateau)),
        "N_m(chi)": fit(temperature, dc.correct_susceptibility(BODY, chi_ex).chi),
    }


if __name__ == "__main__":
    for name, (t_c, gamma) in {"truth": (T_C, GAMMA), **fits()}.items():
        print(f"{name:14} T_C = {t_c:.2f} K, gamma = {gamma:.3f}")

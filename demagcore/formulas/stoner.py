"""E. C. Stoner, The demagnetizing factors for ellipsoids, Phil. Mag. 36 (1945) 803.

His D is the SI factor. A spheroid has m = polar over equatorial axis, and the field is along the
polar axis unless a function says otherwise. His integral 2.6 is `closed_forms.closed_form`.
"""

import math

from demagcore.formulas.osborn import Triple, legendre_integrals
from demagcore.formulas.ranges import UNBOUNDED, require


def general(a: float, b: float, c: float) -> Triple:
    """Eqs. 3.4 and 3.5, exact: (Da, Db, Dc). Range: 1.0001 <= a/b <= 1000, 1.0001 <= b/c <= 1000.

    Db is what the other two leave of 1, so it loses its digits in a flatter ellipsoid.
    """
    _, f, e = legendre_integrals("Stoner's eq. 3.4", a, b, c)
    require("Stoner's eq. 3.4", "b/c", b / c, 1, 1000)
    beta, gamma = b / a, c / a
    scale = beta * gamma / math.sqrt(1 - gamma**2)
    d_a = scale * (f - e) / (1 - beta**2)
    d_c = (beta**2 - scale * e) / (beta**2 - gamma**2)
    return d_a, 1 - d_a - d_c, d_c


def spheroid(m: float) -> float:
    """Eqs. 4.2, 4.5 and 4.10, exact. Range: any m from 0 to infinity."""
    require("Stoner's eq. 4.2", "polar/equatorial axis", m, 0, math.inf)
    if m == math.inf:
        return 0.0
    if abs(m - 1) < 5e-4:  # here the series keeps more digits than the exact form
        return near_sphere(m)
    root = math.sqrt(abs(m - 1)) * math.sqrt(m + 1)
    angle = math.acosh(m) if m > 1 else math.acos(m)
    return (m / root * angle - 1) / (m - 1) / (m + 1)


def spheroid_across(m: float) -> float:
    """Eq. 4.3, exact: the factor along an equatorial axis. Range: m >= 1e-6, to keep its digits."""
    require("Stoner's eq. 4.3", "polar/equatorial axis", m, 1e-6, math.inf)
    return (1 - spheroid(m)) / 2


def prolate_by_eccentricity(e: float) -> float:
    """Eq. 4.4, exact, with e^2 = 1 - 1/m^2. Range: 0.01 <= e < 1."""
    require("Stoner's eq. 4.4", "the eccentricity", e, 0.01, 1 - 1e-12)
    return (1 - e) * (1 + e) * (math.atanh(e) / e - 1) / e**2


def oblate_by_eccentricity(e: float) -> float:
    """Eq. 4.6, exact, with e^2 = 1 - m^2. Range: 0.01 <= e <= 1."""
    require("Stoner's eq. 4.6", "the eccentricity", e, 0.01, 1)
    e = min(e, 1)
    return (1 - math.sqrt((1 - e) * (1 + e)) * math.asin(e) / e) / e**2


def long_series(m: float) -> float:
    """Eq. 4.11a (4.11b is the same, regrouped). Range: m >= 5, where it is 4e-7 off."""
    require("Stoner's eq. 4.11", "polar/equatorial axis", m, 5, UNBOUNDED)
    u2 = 1 / m**2
    with_log = _polynomial(u2, 1, 3 / 2, 15 / 8, 35 / 16)
    return u2 * (with_log * math.log(2 * m) - _polynomial(u2, 1, 5 / 4, 47 / 32, 319 / 192))


def flat_series(m: float) -> float:
    """Eq. 4.12. Range: m <= 0.2, where it is 3e-7 off."""
    require("Stoner's eq. 4.12", "polar/equatorial axis", m, 0, 0.2)
    even = _polynomial(m**2, 1, 2, 8 / 3, 16 / 5, 128 / 35)
    return even - math.pi * m / 2 * _polynomial(m**2, 1, 3 / 2, 15 / 8, 35 / 16, 315 / 128)


def near_sphere(m: float) -> float:
    """Eqs. 4.13 (prolate) and 4.14 (oblate). Range: e^2 <= 0.1, where they are 4e-6 off."""
    require("Stoner's eq. 4.13", "polar/equatorial axis", m, 0.9**0.5, 0.9**-0.5)
    if m > 1:
        e2 = 1 - 1 / m**2
        return 1 / 3 - 2 * e2 / 15 * _polynomial(e2, 1, 3 / 7, 5 / 21)
    e2 = 1 - m**2
    return 1 / 3 + 2 * e2 / 15 * _polynomial(e2, 1, 4 / 7, 8 / 21)


def field_from_induction(induction: float, d: float, applied: float = 0.0) -> float:
    """Eqs. 1.6 and 1.7: H inside, from B / mu0 and the applied H, all in one unit. Range: D < 1."""
    require("Stoner's eq. 1.7", "D", d, 0, 1 - 1e-12)
    return applied - d * (induction - applied) / (1 - d)


def _polynomial(x: float, *coefficients: float) -> float:
    return sum(coefficient * x**power for power, coefficient in enumerate(coefficients))

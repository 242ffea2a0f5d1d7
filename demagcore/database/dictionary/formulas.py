"""Values of formulas: exact ones for ellipsoids, and the classic fits for cylinders."""

from demagcore.database.dictionary.model import ID, METHOD, Column, Table
from demagcore.database.dictionary.solved import (
    A_OVER_B,
    AXIS,
    C_OVER_SQRT_AB,
    CHI,
    CHI_LABEL,
    LENGTH_OVER_DIAMETER,
)

ELLIPSOIDS = Table(
    "ellipsoids",
    "Ellipsoids with axes a, b and c in a field along c, by the exact integral of Osborn (1945) "
    "and Stoner (1945). The factor is the same at every chi.",
    (
        ID,
        A_OVER_B,
        C_OVER_SQRT_AB,
        Column("n", float, "Demagnetizing factor, SI: both N_m and N_f."),
        Column("n_error", float, "Absolute error of n, from rounding."),
        METHOD,
    ),
    facets=("a_over_b", "c_over_sqrt_ab"),
)
CYLINDER_FORMULAS = Table(
    "cylinder_formulas",
    "The fits of Warmuth (1939) and Sandomirsky for solid cylinders, each within its range and at "
    "the chi it is made for. They are approximations; the solved values are in `cylinders`.",
    (
        ID,
        Column("formula", str, "The formula's name, as `demag factors --compare` prints it."),
        Column("source", str, "Paper and equation."),
        AXIS,
        LENGTH_OVER_DIAMETER,
        CHI,
        CHI_LABEL,
        Column("n_f", float, "Fluxmetric demagnetizing factor by the formula, SI."),
        Column("reconstructed", int, "1 if the formula was rebuilt from a damaged copy, else 0."),
        METHOD,
    ),
    facets=("formula", "axis", "chi_label"),
)

TABLES = (ELLIPSOIDS, CYLINDER_FORMULAS)

"""Our run of the method of Chen, Pardo and Sanchez (2005)."""

from demagcore.database.dictionary.model import ID, METHOD, Column, Table
from demagcore.database.dictionary.solved import A_OVER_B, C_OVER_SQRT_AB, CHI, CHI_LABEL, SOLVE_ID

CHEN2005_REPRODUCTION = Table(
    "chen2005_reproduction",
    "The calculation of Chen, Pardo and Sanchez (2005), repeated at two numbers of elements and "
    "set beside converged values. It tests their method: take factors from `prisms` instead.",
    (
        ID,
        Column("factor", str, "n_m (volume average) or n_f (midplane average)."),
        A_OVER_B,
        C_OVER_SQRT_AB,
        CHI,
        CHI_LABEL,
        Column("coarse_n_p", int, "Number of elements in the coarse solve."),
        Column("coarse_n_s", float, "N^s of the coarse solve."),
        Column("coarse_n_v", float, "N^v of the coarse solve."),
        Column("coarse_n_c", float, "N^c of the coarse solve."),
        Column("fine_n_p", int, "Number of elements in the fine solve."),
        Column("fine_n_s", float, "N^s of the fine solve, from the surface poles (their eq. 7)."),
        Column("fine_n_v", float, "N^v of the fine solve, from the mean field (their eq. 8)."),
        Column("fine_n_c", float, "N^c of the fine solve (their eq. 11): the method's result."),
        Column("n_c_error", float, "Absolute error of fine_n_c, by extrapolation in 1/n_p."),
        Column("converged", float, "The factor looked up in `prisms`; empty beyond its grid."),
        Column("deviation", float, "fine_n_c / converged - 1."),
        METHOD,
        SOLVE_ID,
    ),
    facets=("factor", "a_over_b", "c_over_sqrt_ab", "chi_label"),
)

TABLES = (CHEN2005_REPRODUCTION,)

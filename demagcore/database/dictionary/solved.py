"""The solved grids, on which the look-up interpolates: one row per shape, field axis and chi."""

from demagcore.database.dictionary.model import ID, METHOD, Column, Table

CHI = Column("chi", float, "SI volume susceptibility. 1e300 stands for infinity.")
CHI_LABEL = Column("chi_label", str, "chi as short text, distinct at every node; inf for infinity.")
A_OVER_B = Column("a_over_b", float, "Longer over shorter edge across the field.")
C_OVER_SQRT_AB = Column(
    "c_over_sqrt_ab", float, "Edge along the field over the geometric mean of the other two."
)
AXIS = Column("axis", str, "Field direction: z along the body's axis, x across it.")
LENGTH_OVER_DIAMETER = Column("length_over_diameter", float, "Length over outer diameter.")
INNER_OVER_OUTER = Column("inner_over_outer", float, "Inner over outer diameter.")
FACTORS = (
    Column("n_m", float, "Magnetometric (volume-averaged) demagnetizing factor, SI."),
    Column("n_m_error", float, "Absolute error of n_m."),
    Column("n_f", float, "Fluxmetric (midplane-averaged) demagnetizing factor, SI."),
    Column("n_f_error", float, "Absolute error of n_f."),
)
SOLVE_ID = Column("solve_id", int, "The pair of solves behind the row, in the table `solves`.")
_VALUES = (CHI, CHI_LABEL, *FACTORS, METHOD, SOLVE_ID)

PRISMS = Table(
    "prisms",
    "Rectangular prisms a x b x c in a field along c, by high-order boundary elements.",
    (ID, A_OVER_B, C_OVER_SQRT_AB, *_VALUES),
    facets=("a_over_b", "c_over_sqrt_ab", "chi_label"),
)
CYLINDERS = Table(
    "cylinders",
    "Solid cylinders along and across the axis, by finite elements.",
    (ID, AXIS, LENGTH_OVER_DIAMETER, *_VALUES),
    facets=("axis", "length_over_diameter", "chi_label"),
)
TUBES = Table(
    "tubes",
    "Tubes along and across the axis, by finite elements. At chi = -1 a tube is a perfect "
    "diamagnet with no net current round the bore, not a superconducting ring.",
    (ID, AXIS, INNER_OVER_OUTER, LENGTH_OVER_DIAMETER, *_VALUES),
    facets=("axis", "inner_over_outer", "length_over_diameter", "chi_label"),
)

TABLES = (PRISMS, CYLINDERS, TUBES)

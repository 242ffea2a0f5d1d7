"""Other people's tables and measurements, each value credited and set beside ours."""

from demagcore.database.dictionary.model import ID, METHOD, Column, Table
from demagcore.database.dictionary.solved import (
    A_OVER_B,
    C_OVER_SQRT_AB,
    CHI,
    CHI_LABEL,
    INNER_OVER_OUTER,
    LENGTH_OVER_DIAMETER,
)

_SCANNED = " Model-transcribed from a damaged scan."

PAPER_TABLE = Column("paper_table", str, "The table's number in the paper.")
N_PUBLISHED = Column("n_published", float, "The paper's demagnetizing factor, SI.")
OURS = (
    Column("n_ours", float, "Our value of that factor, SI. Empty beyond this database's grid."),
    Column("n_ours_error", float, "Absolute error of n_ours."),
)
DEVIATION = Column("deviation_percent", float, "100 (n_published - n_ours) / n_ours.")
DIFFERENCE = Column("difference", float, "n_published - n_ours.")
CREDIT = Column("credit", str, "Whose published value this is.")
TRANSCRIPTION = (
    Column(
        "status",
        str,
        "suspect if our copy's entry disagrees with the paper's own formula, row or trend, which "
        "may be the scan's fault; ok if no fault was found.",
    ),
    Column("note", str, "What was restored, inferred or found amiss in transcribing the row."),
    CREDIT,
    METHOD,
)

OSBORN = Table(
    "published_osborn",
    "Osborn's (1945) Tables I and II for ellipsoids with axes a >= b >= c, beside the exact value."
    + _SCANNED,
    (
        ID,
        PAPER_TABLE,
        Column("b_over_a", float, "Middle over longest axis."),
        Column("c_over_a", float, "Shortest over longest axis."),
        Column("along", str, "The axis that the field is along: a, b or c (his L, M and N)."),
        N_PUBLISHED,
        *OURS,
        DIFFERENCE,
        *TRANSCRIPTION,
    ),
    facets=("paper_table", "along", "status"),
)
STONER = Table(
    "published_stoner",
    "Stoner's (1945) Tables I and II for spheroids along the polar axis, beside the exact value."
    + _SCANNED,
    (
        ID,
        PAPER_TABLE,
        Column("argument_name", str, "polar/equatorial (his m) or equatorial/polar (his mu)."),
        Column("argument", float, "That ratio of the axes; 0 is the limit."),
        N_PUBLISHED,
        *OURS,
        DIFFERENCE,
        *TRANSCRIPTION,
    ),
    facets=("paper_table", "status"),
)
WARMUTH = Table(
    "published_warmuth",
    "Warmuth's (1939) Tables 1 to 9 of the fluxmetric factor along the axis, beside our N_f."
    + _SCANNED,
    (
        ID,
        PAPER_TABLE,
        Column("shape", str, "cylinder, or ellipsoid for a spheroid, whose N holds at any chi."),
        LENGTH_OVER_DIAMETER,
        CHI,
        CHI_LABEL,
        Column("kappa_label", str, "His cgs susceptibility, chi / (4 pi), as text."),
        Column("how_obtained", str, "The equation or figure that he took the value from."),
        Column("n_published_cgs", float, "The factor as printed: cgs, 4 pi times SI."),
        N_PUBLISHED,
        *OURS,
        DEVIATION,
        *TRANSCRIPTION,
    ),
    facets=("paper_table", "shape", "kappa_label", "status"),
)
WARMUTH_PERMEABILITIES = Table(
    "published_warmuth_permeabilities",
    "Warmuth's (1939) Table 13: Nishina's relative permeabilities, corrected anew with a better "
    "factor, beside our arithmetic and our solved factor." + _SCANNED,
    (
        ID,
        Column("material", str, "The alloy."),
        Column("permeability_kind", str, "initial or maximum."),
        LENGTH_OVER_DIAMETER,
        Column("n_nishina", float, "The factor that Nishina used, SI."),
        N_PUBLISHED,
        Column("mu_nishina", float, "The material's permeability according to Nishina."),
        Column("mu_apparent", float, "The apparent permeability, as Warmuth prints it."),
        Column("mu_apparent_recomputed", float, "His eq. 29 of mu_nishina and n_nishina."),
        Column("mu_corrected", float, "The material's permeability, as Warmuth prints it."),
        Column("mu_corrected_recomputed", float, "His eq. 28 of mu_apparent and n_published."),
        Column("mu_ours", float, "The permeability that gives mu_apparent with our N_f(chi)."),
        Column("mu_ours_error", float, "Absolute error of mu_ours from that of our N_f alone."),
        *OURS,
        *TRANSCRIPTION,
    ),
    facets=("material", "permeability_kind"),
)

_MEASURED = (
    Column("n_measured", float, "The measured fluxmetric factor, SI."),
    Column("n_formula", float, "The formula's value, SI."),
    Column("formula_deviation_percent", float, "100 (n_formula - n_measured) / n_measured."),
    *OURS,
    Column("ours_deviation_percent", float, "100 (n_ours - n_measured) / n_measured."),
    Column("experimenter", str, "Who measured it, where our copy lets one tell."),
    Column("reference", str, "The measurement's source, by the quoting paper's own numbering."),
    *TRANSCRIPTION,
)
_BESIDE = (
    " and our solved N_f at chi = infinity, though the samples' chi was finite. Nothing is tuned "
    "to them." + _SCANNED
)

MEASURED_CYLINDERS = Table(
    "measured_cylinders",
    "Measured cylinders that Sandomirsky and Warmuth quote, beside Sandomirsky's eq. 4" + _BESIDE,
    (ID, PAPER_TABLE, LENGTH_OVER_DIAMETER, *_MEASURED),
    facets=("experimenter", "status"),
)
MEASURED_PLATES = Table(
    "measured_plates",
    "Measured bars and plates that Sandomirsky quotes, beside his eqs. 4 and 7" + _BESIDE,
    (
        ID,
        PAPER_TABLE,
        Column("length_mm", float, "Length along the field, mm."),
        Column("width_mm", float, "Longer edge across the field, mm."),
        Column("thickness_mm", float, "Shorter edge across the field, mm."),
        Column("area_mm2", float, "Cross-section area of the metal, mm^2."),
        Column(
            "composite",
            int,
            "1 if metal fills only part of the cross-section. n_ours is then the solid prism's "
            "N_f times the metal's share, as for a fine bundle that carries the same flux.",
        ),
        *_MEASURED,
    ),
    facets=("experimenter", "status"),
)
MEASURED_TUBES = Table(
    "measured_tubes",
    "Tubes along the axis that Sandomirsky quotes as measured, beside his eq. 9" + _BESIDE,
    (
        ID,
        PAPER_TABLE,
        LENGTH_OVER_DIAMETER,
        INNER_OVER_OUTER,
        Column("data_kind", str, "Whether the value is surely an experiment's."),
        *_MEASURED,
    ),
    facets=("paper_table", "data_kind", "status"),
)

CHEN2005_AUDIT = Table(
    "chen2005_audit",
    "Each legible cell of Tables I and II of Chen, Pardo and Sanchez (2005) beside our value."
    + _SCANNED
    + " A misread digit or a lost star can explain any one disagreement, so none is laid to the "
    "authors. Where the scan merged rows only cells that fit were kept, which flatters agreement.",
    (
        ID,
        PAPER_TABLE,
        Column("factor", str, "n_m (Table I) or n_f (Table II)."),
        A_OVER_B,
        C_OVER_SQRT_AB,
        CHI,
        CHI_LABEL,
        N_PUBLISHED,
        Column("stated_relative_error", float, "The paper's error class, from digits and stars."),
        Column("rounding", float, "Half a unit of the last printed digit of n_published."),
        *OURS,
        DEVIATION,
        Column(
            "within_stated_error",
            int,
            "1 if n_ours lies within the stated error plus the rounding, else 0.",
        ),
        Column(
            "verdict",
            str,
            "within; undecided (outside by less than our own error); outside (by up to 5%, "
            "through the scan or the paper); garbled (over 5% off: taken for a fault of the scan).",
        ),
        CREDIT,
        METHOD,
    ),
    facets=("factor", "chi_label", "verdict"),
)

TABLES = (
    OSBORN,
    STONER,
    WARMUTH,
    WARMUTH_PERMEABILITIES,
    MEASURED_CYLINDERS,
    MEASURED_PLATES,
    MEASURED_TUBES,
    CHEN2005_AUDIT,
)

"""The tables that say how the others were made."""

from demagcore.database.dictionary.model import ID, METHOD, Column, Table

LICENCE = "CC BY 4.0; published values keep their credit"

METHOD_DESCRIPTIONS = {
    "bem": "High-order Galerkin boundary elements at two resolutions. The value is N^c of the "
    "finer solve, and the error its distance from the straight line in 1/n_p through both.",
    "fem": "Tensor-product hp finite elements at two resolutions. The value is N^c of the finer "
    "solve, and the error its distance from the straight line in 1/n_p through both.",
    "chen2005": "Boundary elements of degree 0 on the mesh of Chen, Pardo and Sanchez (2005), at "
    "two resolutions. It repeats their method; the table `prisms` is far more accurate.",
    "closed_form": "An exact expression, evaluated in a form that keeps its digits.",
    "formula": "An approximate formula from the literature, evaluated by the pipeline.",
    "published": "A value printed in the paper that the row credits, model-transcribed from a "
    "scan. The columns that stand beside it for comparison are ours.",
}

SOLVES = Table(
    "solves",
    "The coarse and the fine solve at each grid point. One pair serves every chi of its shape.",
    (
        ID,
        Column("shape", str, "prism, cylinder or tube."),
        Column("body", str, "The shape and its sizes, as `demag factors` takes them."),
        Column("axis", str, "Field direction."),
        Column("scheme", str, "Discretisation: high_order, chen2005 or finite_elements."),
        Column("coarse_resolution", int, "Level of the coarse mesh; for chen2005, the wanted n_p."),
        Column("fine_resolution", int, "Level of the fine mesh; for chen2005, the wanted n_p."),
        Column("coarse_n_p", int, "Number of unknowns in the coarse solve."),
        Column("fine_n_p", int, "Number of unknowns in the fine solve."),
        Column("solver_digest", str, "Digest of the source code of the solver."),
        METHOD,
    ),
    facets=("shape", "scheme", "axis"),
)
METHODS = Table(
    "methods",
    "What each value of the other tables' column `method` means.",
    (
        ID,
        Column("method", str, "The value as it stands in the other tables."),
        Column("description", str, "How such rows were obtained."),
    ),
)
METADATA = Table(
    "metadata",
    "The versions, settings, licence and checksum of this copy of the dataset.",
    (
        ID,
        Column(
            "key",
            str,
            "schema_version, dataset_version, dataset_year, preset, settings, package_versions, "
            "solve_package_versions, licence or checksum.",
        ),
        Column("value", str, "Plain text; JSON for the settings and the package versions."),
    ),
)

TABLES = (SOLVES, METHODS, METADATA)

import json
from pathlib import Path

from demagcore.database.load import load
from demagcore.pipeline.jobs import logged

params = snakemake.params
with logged(snakemake.log[0]):
    load(
        params.preset,
        json.loads(params.settings),
        params.dataset_version,
        params.dataset_year,
        Path(params.solves),
        Path(snakemake.output.candidate),
    )

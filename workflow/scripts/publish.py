from pathlib import Path

from demagcore.pipeline.jobs import logged
from demagcore.pipeline.publish import publish

with logged(snakemake.log[0]):
    report = snakemake.input.get("report")
    publish(
        snakemake.params.layout,
        Path(snakemake.input.database),
        Path(report) if report else None,
        Path(snakemake.output.receipt),
    )

from pathlib import Path

from demagcore.pipeline.jobs import logged
from demagcore.pipeline.publish import publish

with logged(snakemake.log[0]):
    publish(snakemake.params.layout, Path(snakemake.output.receipt))

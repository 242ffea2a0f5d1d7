from pathlib import Path

from demagcore.pipeline.jobs import logged

with logged(snakemake.log[0]):
    snakemake.params.batch.run(Path(snakemake.output.receipt))

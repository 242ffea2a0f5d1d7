"""Direct solvers. They know nothing of files, SQLite or Snakemake."""

"""What the Snakemake workflow runs: its config, the plan of solves, and their files."""

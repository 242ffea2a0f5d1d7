"""Running the workflow from any directory, cloned or installed."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from demagcore.paths import ROOT
from demagcore.pipeline.config import load_config, read_yaml

SLURM_PROFILE = ROOT / "workflow" / "profiles" / "slurm"


def build(
    preset: str | None = None,
    directory: Path = Path(),
    config_file: Path | None = None,
    slurm: bool = False,
    options: Sequence[str] = (),
) -> NoReturn:
    """Become Snakemake, so that a signal reaches the build. It writes only inside `directory`."""
    changes = read_yaml(config_file) if config_file else {}
    chosen = {} if preset is None else {"preset": preset}
    config = load_config(changes | chosen)  # a bad config is refused before anything is written

    directory = directory.resolve()
    directory.mkdir(parents=True, exist_ok=True)
    # Options that take a list come first: a target in `options` would join the list.
    command = [sys.executable, "-m", "snakemake"]
    if config_file:
        command += ["--configfile", str(config_file.resolve())]
    command += ["--config", f"preset={config['preset']}"]
    command += ["--profile", str(SLURM_PROFILE)] if slurm else ["--cores", "all"]
    command += ["--snakefile", str(ROOT / "Snakefile"), "--directory", str(directory), *options]

    cache = directory / ".snakemake" / "cache"  # Snakemake and matplotlib would write to ~
    private = {"XDG_CACHE_HOME": str(cache), "MPLCONFIGDIR": str(cache / "matplotlib")}
    os.execve(sys.executable, command, os.environ | private)

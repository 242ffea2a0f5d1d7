"""Running the workflow from any directory, cloned or installed."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from demagcore.paths import ROOT
from demagcore.pipeline.config import load_config, read_yaml

SLURM_PROFILE = ROOT / "workflow" / "profiles" / "slurm"

# With one of these the user decides; `--cores all` would hold a cluster to the login node's cores.
_SCHEDULING = ("--profile", "--executor", "-e", "--jobs", "-j")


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
    load_config(changes | chosen)  # a bad config is refused before anything is written

    directory = directory.resolve()
    directory.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-m", "snakemake"]
    command += snakemake_arguments(preset, directory, config_file, slurm, options)
    cache = directory / ".snakemake" / "cache"  # Snakemake and matplotlib would write to ~
    private = {"XDG_CACHE_HOME": str(cache), "MPLCONFIGDIR": str(cache / "matplotlib")}
    os.execve(sys.executable, command, os.environ | private)


def snakemake_arguments(
    preset: str | None,
    directory: Path,
    config_file: Path | None,
    slurm: bool,
    options: Sequence[str],
) -> list[str]:
    """Ours, then the user's `options`. Snakemake keeps only the last of a repeated option."""
    # Options that take a list come first, or a target in `options` would join the list.
    ours = ["--configfile", str(config_file.resolve())] if config_file else []
    setting = [f"preset={preset}"] if preset else []
    if setting:
        ours += ["--config", *setting]
    if slurm:
        ours += ["--profile", str(SLURM_PROFILE)]
    elif not any(word.startswith(_SCHEDULING) for word in options):
        ours += ["--cores", "all"]
    ours += ["--snakefile", str(ROOT / "Snakefile"), "--directory", str(directory)]
    for word in options:
        ours += [word, *setting] if word in ("--config", "-C") else [word]
    return ours

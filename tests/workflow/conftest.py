import os
import signal
import subprocess
from types import SimpleNamespace

import pytest
from workflow.builds import DATABASE, plain_snakemake, run, solve_files, wait_until


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """A tiny build that was killed outright among its solves, and then run again."""
    directory = tmp_path_factory.mktemp("built")
    command = plain_snakemake(directory)
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, start_new_session=True, **quiet) as first:
        try:
            wait_until(lambda: len(solve_files(directory)) >= 5 or first.poll(), "some solves")
        finally:
            if first.poll() is None:
                os.killpg(first.pid, signal.SIGKILL)
    survivors = solve_files(directory)
    leftovers = {path.parent.name for path in directory.glob(".snakemake/*/*")}
    output = run(command)
    return SimpleNamespace(
        directory=directory,
        database=directory / DATABASE,
        survivors=survivors,
        leftovers=leftovers,
        output=output,
    )

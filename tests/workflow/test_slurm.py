import sqlite3
import subprocess
from contextlib import closing

import numpy as np
import pytest
from workflow.builds import DATABASE, demag_build, solve_files, wait_until
from workflow.slurm_cluster import one_node_cluster, what_is_missing

# The test cluster keeps no accounts, and need not be spared frequent questions.
OPTIONS = [
    *("--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1"),
]


def factors(database, table):
    with closing(sqlite3.connect(database)) as connection:
        return np.array(connection.execute(f"select chi, n_m, n_f from {table}").fetchall())


def test_a_cluster_build_survives_a_killed_job_and_agrees_with_a_local_one(request, tmp_path):
    if missing := what_is_missing():
        pytest.skip(f"no SLURM test: {missing}")
    directory, log = tmp_path / "out", tmp_path / "build.log"
    (tmp_path / "slurm").mkdir()

    def solving_job():
        """The id of a running job that has finished some of its solves."""
        for line in cluster.run("squeue", "-ht", "running", "-o", "%i %k").splitlines():
            job, comment = line.split()
            solving = directory / f"build/quick/logs/solve-{comment.split('_wildcards_')[-1]}.log"
            if "prisms" in comment and solving.exists() and solving.read_text().count("\n") > 2:
                return job
        assert build.poll() is None, log.read_text()

    with log.open("w") as output, one_node_cluster(tmp_path / "slurm") as cluster:
        command = [*cluster.enter, *demag_build(directory, "--slurm", "--", *OPTIONS)]
        build = subprocess.Popen(command, stdout=output, stderr=output)
        request.addfinalizer(build.wait)
        job = wait_until(solving_job, "a job to kill")
        cluster.run("scancel", "--signal=KILL", "--full", job)
        survivors = solve_files(directory)
        assert build.wait(timeout=900) == 0, log.read_text()

    assert "Trying to restart job" in log.read_text()
    assert survivors.items() < solve_files(directory).items()
    local = request.getfixturevalue("built").database
    for table in ("prisms", "cylinders", "tubes"):
        np.testing.assert_allclose(
            factors(directory / DATABASE, table), factors(local, table), rtol=1e-9, atol=1e-13
        )

import fcntl
from pathlib import Path

import pytest

from demagcore.pipeline.launch import snakemake_arguments
from demagcore.pipeline.layout import Layout
from demagcore.pipeline.recovery import recover


def arguments(*options):
    return " ".join(snakemake_arguments("release", Path("out"), None, False, options))


def test_the_preset_survives_the_users_own_settings():
    assert arguments("--config", "job_seconds=9").endswith("--config preset=release job_seconds=9")


def test_all_cores_are_used_unless_the_user_schedules_the_jobs():
    assert "--cores all" in arguments("--dry-run")
    assert "--cores" not in arguments("--profile", "site")
    assert "--cores" not in arguments("-j2")


@pytest.mark.parametrize("is_running", [True, False])
def test_only_a_dead_builds_leftovers_are_cleared(tmp_path, monkeypatch, is_running):
    monkeypatch.chdir(tmp_path)
    leftovers = [Path(".snakemake/locks/0.output.lock"), Path("build/quick/solves/.1.partial")]
    for file in leftovers:
        file.parent.mkdir(parents=True)
        file.touch()
    with Path(".snakemake/running").open("w") as other_build:
        if is_running:
            fcntl.flock(other_build, fcntl.LOCK_SH)
        recover(Layout("quick"))
    assert [file.exists() for file in leftovers] == [is_running] * 2

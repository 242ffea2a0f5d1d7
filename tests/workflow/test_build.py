import os
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
import yaml
from workflow.builds import DATABASE, TINY, demag_build, plain_snakemake, run, solve_files

from demagcore.pipeline.layout import Layout


@pytest.fixture
def copy(built, tmp_path):
    return shutil.copytree(built.directory, tmp_path / "copy")


def test_a_killed_build_resumes_without_redoing_solves(built):
    assert {"locks", "incomplete"} <= built.leftovers
    assert built.survivors
    assert built.survivors.items() < solve_files(built.directory).items()
    assert not list(built.directory.rglob("*.partial"))


def test_it_ends_by_saying_where_the_database_is(built):
    assert built.output.endswith(f"serve --database {built.database}\n")
    assert {path.name for path in built.directory.iterdir()} == {".snakemake", "build"}


def test_a_second_run_does_nothing_and_writes_nowhere_else(built, tmp_path):
    outside = {key: value for key, value in os.environ.items() if not key.startswith("XDG_")}
    output = run(demag_build(built.directory), cwd=tmp_path, env=outside | {"HOME": str(tmp_path)})
    assert "Nothing to be done" in output
    assert str(built.database) in output
    assert not list(tmp_path.iterdir())


def test_new_nodes_and_lost_files_are_all_that_is_solved_again(copy, tmp_path):
    before = solve_files(copy)
    lost = min(file for file in before if file.name.startswith("tube"))
    lost.unlink()
    config = yaml.safe_load(TINY.read_text())
    config["presets"]["quick"]["cylinders"]["length_over_diameter"].append(8)
    config["presets"]["quick"]["mu_per_decade"] = 4
    (tmp_path / "finer.yaml").write_text(yaml.safe_dump(config))

    targets = ["solve_prisms", "solve_cylinders", "solve_tubes", "solve_chen2005"]
    run(demag_build(copy, "--", *targets, config=tmp_path / "finer.yaml"))
    solved = {file.name for file, _ in solve_files(copy).items() - before.items()}
    assert solved == {lost.name, *(f"cylinder_1_8_{axis}_{n}.h5" for axis in "zx" for n in (1, 2))}


def test_an_altered_database_is_put_back(copy):
    content = (copy / DATABASE).read_bytes()
    (copy / DATABASE).write_bytes(content[::-1])
    run(plain_snakemake(copy))
    assert (copy / DATABASE).read_bytes() == content


def test_a_failed_validation_leaves_the_database_in_place(copy):
    content = (copy / DATABASE).read_bytes()
    with closing(sqlite3.connect(copy / Layout("quick").candidate)) as candidate, candidate:
        candidate.execute("delete from prisms where id = 7")
    output = run(plain_snakemake(copy), status=1)
    assert "Error in rule validate" in output
    assert "The database is" not in output
    assert (copy / DATABASE).read_bytes() == content


def test_a_stage_whose_output_was_lost_runs_again(copy):
    (copy / Layout("quick").candidate).unlink()  # as after a kill during a second load
    assert "rule load:" in run([*plain_snakemake(copy), "--dry-run"])


def test_a_changed_setting_loads_again_and_solves_nothing(copy):
    plan = run([*plain_snakemake(copy), "--config", "dataset_version=9.0.0", "--dry-run"])
    assert "rule load:" in plan
    assert "rule publish:" in plan
    assert "rule solve:" not in plan


def test_plain_snakemake_refuses_a_bad_config_in_one_line(tmp_path):
    output = run([*plain_snakemake(tmp_path), "--config", "preset=slow"], status=1)
    assert output.splitlines()[-1].startswith("demag: error: unknown preset 'slow'")
    assert "Traceback" not in output


def test_only_the_release_writes_outside_the_build_folder():
    release, other = Layout("release"), Layout("mine")
    assert release.database == Path("db/demag.sqlite")
    assert (release.report, release.solves) == (Path("results"), Path("results/solves"))
    assert all(path.parts[0] == "build" for path in (other.database, other.report, other.solves))

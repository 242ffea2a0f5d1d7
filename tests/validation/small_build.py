"""One small real build, and altered copies of its databases."""

import functools
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path
from types import SimpleNamespace

import pytest
from workflow.builds import demag_build, run

from demagcore.pipeline.config import load_config, preset_of, read_yaml
from demagcore.pipeline.layout import Layout

SMALL = Path(__file__).with_name("small.yaml")


@pytest.fixture
def small(tmp_path_factory):
    return _build(tmp_path_factory.getbasetemp() / "small")


@functools.cache  # a session fixture would build once for each folder that imports it
def _build(directory):
    run(demag_build(directory, "--", "archive", "--cores", 2, config=SMALL))
    layout, config = Layout("quick"), load_config(read_yaml(SMALL))
    return SimpleNamespace(
        directory=directory,
        preset=preset_of(config),
        archive=directory / layout.archive(config["dataset_version"]),
        **{
            n: directory / getattr(layout, n) for n in ("candidate", "database", "report", "solves")
        },
    )


def altered(database, copy, script):
    shutil.copyfile(database, copy)
    with closing(sqlite3.connect(copy)) as connection:
        connection.executescript(script)
    return copy

"""The wall time and peak memory of each run, kept beside its logs."""

import json
import resource
import time
from datetime import UTC, datetime
from pathlib import Path

from demagcore.pipeline.solves import peak_memory_mb


def record_run(journal: Path, started: float, targets: list[str], succeeded: bool) -> None:
    """Append one line of JSON. On a cluster the memory is that of the local jobs only."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = {
        "started": datetime.fromtimestamp(started, UTC).isoformat(timespec="seconds"),
        "targets": targets or ["all"],
        "succeeded": succeeded,
        "wall_seconds": round(time.time() - started),
        "cpu_seconds": round(children.ru_utime + children.ru_stime),
        "largest_job_mb": round(peak_memory_mb(resource.RUSAGE_CHILDREN)),
    }
    journal.parent.mkdir(parents=True, exist_ok=True)
    with journal.open("a") as stream:
        print(json.dumps(run), file=stream)

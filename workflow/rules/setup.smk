# The checked settings and the layout that every stage uses.

import sys
import time

from demagcore.errors import DemagError
from demagcore.pipeline.config import load_config, preset_of
from demagcore.pipeline.layout import Layout
from demagcore.pipeline.recovery import recover
from demagcore.pipeline.runs import record_run

STARTED = time.time()

try:
    # No `configfile:`, whose errors are tracebacks. `config` holds --config and --configfile.
    CONFIG = load_config(config)
except DemagError as error:
    sys.exit(f"demag: error: {error}")

PRESET = preset_of(CONFIG)
LAYOUT = Layout(CONFIG["preset"])

if workflow.is_main_process:
    recover(LAYOUT)


onsuccess:
    record_run(
        LAYOUT.build / "runs.jsonl", STARTED, sorted(workflow.dag_settings.targets), True
    )


onerror:
    record_run(
        LAYOUT.build / "runs.jsonl", STARTED, sorted(workflow.dag_settings.targets), False
    )

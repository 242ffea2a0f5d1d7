# The database in place, packed for a data repository. A clone's release is packed without a build.

from demagcore.paths import ROOT

BUILDS_FIRST = not LAYOUT.database.exists() or "all" in workflow.dag_settings.targets


rule archive:
    input:
        rules.publish.output if BUILDS_FIRST else LAYOUT.database,
    output:
        archive=LAYOUT.archive(CONFIG["dataset_version"]),
    log:
        LAYOUT.logs / "archive.log",
    localrule: True
    threads: 1
    params:
        layout=LAYOUT,
        dataset_version=CONFIG["dataset_version"],
        digest=files_digest(PACKAGE / "database", ROOT / "LICENSE-DATA.md"),
    script:
        "../scripts/archive.py"

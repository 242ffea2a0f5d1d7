# The database in place, packed for a data repository. A clone's release is packed without a build.

from demagcore.paths import ROOT


def database_to_pack(wildcards, in_place=LAYOUT.database.exists()):
    builds_first = not in_place or "all" in workflow.dag_settings.targets
    return rules.publish.output if builds_first else LAYOUT.database


rule archive:
    input:
        database_to_pack,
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

# Only a database that has passed validation is moved into place.

import atexit

from demagcore.pipeline.publish import farewell


rule publish:
    input:
        database=LAYOUT.validated,
        report=LAYOUT.staged_report,
    output:
        receipt=LAYOUT.receipts / "publish.json",
    log:
        LAYOUT.logs / "publish.log",
    localrule: True
    threads: 1
    params:
        layout=LAYOUT,
    script:
        "../scripts/publish.py"


# At exit, because `onsuccess` is not called when there is nothing to be done.
@atexit.register
def say_where_the_database_is(text=farewell(LAYOUT)):
    ran = workflow.is_main_process and workflow.scheduler and not workflow.dryrun
    if ran and not any(workflow.dag.needrun_jobs()):
        if any(job.rule.name == "publish" for job in workflow.dag.jobs):
            print(text)

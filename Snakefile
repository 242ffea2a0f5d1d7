# Solves -> HDF5 -> database -> validation -> db/ or build/. See docs/building.md.


include: "workflow/rules/setup.smk"
include: "workflow/rules/solve.smk"


rule all:
    default_target: True
    input:
        SOLVES.values(),

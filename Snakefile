# Run `snakemake --cores N` for everything, or name a table, a study, `audit` or `report`.
from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.basedir}/workflow/config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/stages.smk"
include: "workflow/rules/targets.smk"


rule all:
    default_target: True
    input:
        EVERYTHING,


onstart:
    RUN.start()


onsuccess:
    RUN.finish()


onerror:
    RUN.fail()

# Run `snakemake --cores N` for everything, or name a table, a study, `audit` or `report`.
from snakemake.utils import min_version

min_version("9.27")


configfile: f"{workflow.basedir}/workflow/config.yaml"


include: "workflow/rules/common.smk"
include: "workflow/rules/data.smk"
include: "workflow/rules/sargent.smk"
include: "workflow/rules/hansen_singleton.smk"
include: "workflow/rules/fair.smk"
include: "workflow/rules/chiba.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/targets.smk"
include: "workflow/rules/terminal.smk"


rule all:
    default_target: True
    input:
        [files_of(name) for name in [*TABLES, *FIGURES]],
        rules.report.input,

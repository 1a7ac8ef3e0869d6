# Run `snakemake --cores N` for everything, or name a table, a study, `audit` or `report`.
import re
import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

HERE = Path(workflow.snakefile).resolve().parent
if (HERE / "src").is_dir():  # A checkout runs its own source, installed or not.
    sys.path.insert(0, str(HERE / "src"))

from econrep.pipeline.outputs import AUDIT_FILES
from econrep.pipeline.run import DOWNLOADED, PDF_TRIED, Run
from econrep.pipeline.task import cause_file


configfile: HERE / "workflow/config.yaml"


# The tasks that the datasets and the studies' about.yaml files declare, each with its files
RUN = Run(config, logger, is_main=workflow.snakefile == workflow.main_snakefile)
REPORT = [*AUDIT_FILES, "report/replication.html", "report/replication.tex"]
if RUN.plan.has_latex:
    REPORT.append(PDF_TRIED)


rule all:
    """Every study, the audit and the report"""
    input:
        RUN.files_of(*RUN.plan.studies),
        REPORT,


include: "workflow/rules/download.smk"
include: "workflow/rules/clean.smk"
include: "workflow/rules/estimate.smk"
include: "workflow/rules/audit.smk"
include: "workflow/rules/report.smk"


if rules.download.log[0] != "results/logs/download.log":
    sys.exit("Error: the module econrep takes no prefix; it writes to results/ and report/")

# A docstring in the source must be a literal, which a rule in a loop cannot have. Snakemake does
# not document this attribute, so only the list of rules uses it, and no run does.
if RUN.lists_rules:
    for name, description in RUN.descriptions.items():
        getattr(rules, name).rule.docstring = description


onstart:
    RUN.start()


onsuccess:
    RUN.finish()


onerror:
    RUN.fail()

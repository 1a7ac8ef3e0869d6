# What can be named on the command line.


rule audit:
    input:
        AUDIT_FILES,


rule report:
    input:
        rules.audit.input,
        "report/replication.html",
        "report/replication.tex",
        rules.report_pdf.output if RUN.plan.has_latex else [],


EVERYTHING = [*rules.report.input, *map(RUN.files_of, RUN.plan.studies)]


rule verify:
    input:
        rules.audit.input,
    log:
        "results/logs/verify.log",
    localrule: True
    run:
        RUN.verify(log[0])


rule archive:
    input:
        EVERYTHING,
    log:
        "results/logs/archive.log",
    localrule: True
    run:
        RUN.archive(log[0])


# Each table, figure and study
for target in RUN.plan.targets:

    rule:
        name:
            target
        input:
            RUN.files_of(target),


# Any other name is a mistake.
rule unknown:
    input:
        RUN.refuse,
    output:
        "{name,[^/]+}",

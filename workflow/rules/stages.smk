# One rule for each stage. Its jobs, with their functions and arguments, come from the studies'
# about.yaml files: `RUN.names` gives them, and `RUN.needs` their inputs.


rule download:
    input:
        RUN.always("results/cache/downloaded"),
    output:
        touch("results/cache/downloaded"),
    log:
        "results/logs/download.log",
    localrule: True
    run:
        RUN.download(log[0])


rule clean:
    input:
        RUN.needs("clean"),
    output:
        cached("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name=RUN.names("clean"),
    threads: 1
    resources:
        mem_mb=1000,
        runtime=3,  # minutes
    run:
        RUN.execute(output[0], log[0])


use rule clean as simulate with:
    input:
        RUN.needs("simulate"),
    wildcard_constraints:
        name=RUN.names("simulate"),
    resources:
        mem_mb=1000,
        runtime=10,


use rule clean as estimate with:
    input:
        RUN.needs("estimate"),
    wildcard_constraints:
        name=RUN.names("estimate"),


use rule clean as plot with:
    input:
        RUN.needs("plot"),
    output:
        figure_files("{name}"),
    wildcard_constraints:
        name=RUN.names("plot"),


use rule clean as tabulate with:
    input:
        RUN.needs("tabulate"),
    output:
        table_files("{name}"),
    log:
        "results/logs/tables/{name}.log",
    wildcard_constraints:
        name=RUN.names("tabulate"),


use rule clean as compare with:
    input:
        RUN.needs("compare"),
    output:
        cached("audit"),
    log:
        "results/logs/compare.log",


use rule clean as summarise with:
    input:
        RUN.needs("summarise"),
    output:
        AUDIT_FILES,
    log:
        "results/logs/summarise.log",


use rule plot as draw with:
    input:
        RUN.needs("draw"),
    wildcard_constraints:
        name=RUN.names("draw"),


use rule clean as write with:
    input:
        RUN.needs("write"),
    output:
        "report/replication.{name}",
    log:
        "results/logs/report.{name}.log",
    wildcard_constraints:
        name=RUN.names("write"),


use rule clean as typeset with:
    input:
        RUN.needs("typeset"),
    output:
        "report/replication.pdf",
    log:
        "results/logs/typeset.log",
    localrule: True


# The same job for a run that can do without the PDF, should LaTeX be broken.
rule try_typeset:
    input:
        RUN.needs("typeset", "results/cache/typeset"),
    output:
        touch("results/cache/typeset"),
    log:
        "results/logs/typeset.log",
    localrule: True
    run:
        RUN.attempt("report/replication.pdf", log[0])

# One rule for each stage. Its jobs, with their functions and arguments, come from the studies'
# about.yaml files: `RUN.names` gives them, and `RUN.needs` their inputs. What nothing waits for
# has a low priority, and so fills the cores while the audit and the report are made.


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
    priority: 3
    group:
        "rest"
    threads: 1
    resources:
        mem_mb=1000,
        runtime=2,  # minutes
    run:
        RUN.execute(output[0], log[0])


use rule clean as simulate with:
    input:
        RUN.needs("simulate"),
    wildcard_constraints:
        name=RUN.names("simulate"),
    priority: 2
    group:
        "simulations"
    resources:
        mem_mb=1000,
        runtime=5,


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
    priority: 1


use rule clean as tabulate with:
    input:
        RUN.needs("tabulate"),
    output:
        table_files("{name}"),
    log:
        "results/logs/tables/{name}.log",
    wildcard_constraints:
        name=RUN.names("tabulate"),
    priority: 0


use rule clean as audit_numbers with:
    input:
        RUN.needs("audit_numbers"),
    output:
        cached("audit"),
    log:
        "results/logs/audit_numbers.log",


use rule clean as audit_files with:
    input:
        RUN.needs("audit_files"),
    output:
        AUDIT_FILES,
    log:
        "results/logs/audit_files.log",


use rule plot as audit_figures with:
    input:
        RUN.needs("audit_figures"),
    wildcard_constraints:
        name=RUN.names("audit_figures"),


use rule clean as report_text with:
    input:
        RUN.needs("report_text"),
    output:
        "report/replication.{name}",
    log:
        "results/logs/report.{name}.log",
    wildcard_constraints:
        name=RUN.names("report_text"),


use rule clean as pdf_file with:
    input:
        RUN.needs("pdf_file"),
    output:
        "report/replication.pdf",
    log:
        "results/logs/pdf_file.log",
    localrule: True


# The same job for a run that can do without the PDF, should LaTeX be broken.
rule report_pdf:
    input:
        RUN.needs("pdf_file", "results/cache/pdf_tried"),
    output:
        touch("results/cache/pdf_tried"),
    log:
        "results/logs/pdf_file.log",
    priority: 3
    localrule: True
    run:
        RUN.attempt("report/replication.pdf", log[0])

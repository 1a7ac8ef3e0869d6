TEMPLATES = ROOT / "report/templates"
REPORT_FIGURES = [*FIGURES, "agreement"]


rule table_files:
    input:
        code("report.single_table"),
        [TEMPLATES / name for name in ("macros.html.j2", "macros.tex.j2", "style.css")],
        table=cache("{name}"),
        html=TEMPLATES / "table.html.j2",
        tex=TEMPLATES / "table.tex.j2",
    output:
        multiext("results/tables/{name}", ".csv", ".tex", ".html"),
        "results/cache/tables/{name}.txt",
    log:
        "results/logs/tables/{name}.log",
    wildcard_constraints:
        name="|".join(TABLES),
    threads: 1
    resources:
        **SMALL,
    params:
        **call(
            "report.single_table:table_files",
            name=lambda wildcards: wildcards.name,
            title=lambda wildcards: TABLES[wildcards.name],
        ),
    shell:
        JOB


rule agreement_figure:
    input:
        code("report.agreement"),
        audit=cache("audit"),
        tables=[cache(name) for name in TABLES],
        about=ABOUT,
    output:
        figure("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="agreement",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("report.agreement:{name}"),
    shell:
        JOB


rule html_report:
    input:
        code("report.document"),
        [TEMPLATES / name for name in ("macros.html.j2", "style.css", "controls.js")],
        audit=cache("audit"),
        tables=[cache(name) for name in TABLES],
        about=ABOUT,
        figures=[figure(name)[1] for name in REPORT_FIGURES],
        template=TEMPLATES / "document.html.j2",
    output:
        "report/replication.html",
    log:
        "results/logs/html_report.log",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("report.document:html_report"),
    shell:
        JOB


rule latex_report:
    input:
        code("report.document"),
        TEMPLATES / "macros.tex.j2",
        audit=cache("audit"),
        tables=[cache(name) for name in TABLES],
        about=ABOUT,
        figures=[figure(name)[0] for name in REPORT_FIGURES],
        template=TEMPLATES / "document.tex.j2",
    output:
        "report/replication.tex",
    log:
        "results/logs/latex_report.log",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("report.document:latex_report", folder="report"),
    shell:
        JOB


rule pdf_report:
    input:
        code("report.pdf"),
        [figure(name)[0] for name in REPORT_FIGURES],
        tex="report/replication.tex",
    output:
        "report/replication.pdf",
    log:
        "results/logs/pdf_report.log",
    localrule: True
    threads: 1
    resources:
        **SMALL,
    params:
        **call("report.pdf:compile_pdf"),
    shell:
        JOB

rule compare:
    input:
        code("audit.run"),
        source_files(*(f"{part.package}.{name}" for part in PARTS for name in ("checks", "claims"))),
        tables=[cache(name) for name in TABLES],
        published=PUBLISHED,
        about=ABOUT,
    output:
        cache("audit"),
    log:
        "results/logs/compare.log",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("audit.run:audit"),
    shell:
        JOB


rule audit_files:
    input:
        code("report.summaries"),
        audit=cache("audit"),
        tables=[cache(name) for name in TABLES],
        about=ABOUT,
    output:
        "results/audit.csv",
        "results/claims.csv",
        "results/checks.csv",
        "results/cache/audit.txt",
        "results/cache/summary.txt",
    log:
        "results/logs/audit_files.log",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("report.summaries:audit_files"),
    shell:
        JOB


rule verify:
    input:
        audit="results/audit.csv",
        references=sorted((ROOT / "results/reference").glob("audit_*.csv")),
    log:
        "results/logs/verify.log",
    localrule: True
    params:
        **call("audit.verify:verify"),
    shell:
        JOB

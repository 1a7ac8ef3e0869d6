rule yield_curve_inputs:
    input:
        code("studies.chiba.yield_curve.series"),
        yields=cache("yields"),
        macro=cache("yield_macro"),
    output:
        cache("yield_curve_inputs"),
    log:
        "results/logs/yield_curve_inputs.log",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.yield_curve.series:prepare"),
    shell:
        JOB


rule yield_curve_yields:
    input:
        code("studies.chiba.yield_curve.tables"),
        inputs=cache("yield_curve_inputs"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_4_1",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.yield_curve.tables:{name}"),
    shell:
        JOB


rule yield_curve_figures:
    input:
        code("studies.chiba.yield_curve.figures"),
        inputs=cache("yield_curve_inputs"),
    output:
        figure("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_fig_4_.",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.yield_curve.figures:{name}"),
    shell:
        JOB


rule yield_curve_fits:
    input:
        code("studies.chiba.yield_curve.fits"),
        inputs=cache("yield_curve_inputs"),
    output:
        cache("yield_curve/{reading}"),
    log:
        "results/logs/yield_curve/{reading}.log",
    threads: 1
    resources:
        **SMALL,
    params:
        **call(
            "studies.chiba.yield_curve.fits:estimate", reading=lambda wildcards: wildcards.reading
        ),
    shell:
        JOB


rule yield_curve_tables:
    input:
        code("studies.chiba.yield_curve.tables"),
        inputs=cache("yield_curve_inputs"),
        fits=[cache(f"yield_curve/{reading}") for reading in ("author", "text", "modern")],
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_4_[2-7]",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.yield_curve.tables:{name}"),
    shell:
        JOB

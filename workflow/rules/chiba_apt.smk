rule apt_inputs:
    input:
        code("studies.chiba.apt.factors"),
        portfolios=cache("portfolios"),
        macro=cache("apt_macro"),
    output:
        cache("apt_inputs"),
    log:
        "results/logs/apt_inputs.log",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.apt.factors:prepare"),
    shell:
        JOB


rule apt_descriptives:
    input:
        code("studies.chiba.apt.descriptives"),
        inputs=cache("apt_inputs"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_3_[2-4]",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.apt.descriptives:{name}"),
    shell:
        JOB


rule apt_figures:
    input:
        code("studies.chiba.apt.figures"),
        inputs=cache("apt_inputs"),
    output:
        figure("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_fig_3_.",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.apt.figures:{name}"),
    shell:
        JOB


rule apt_fits:
    input:
        code("studies.chiba.apt.fits"),
        inputs=cache("apt_inputs"),
    output:
        cache("apt_fits"),
    log:
        "results/logs/apt_fits.log",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.apt.fits:fit_periods"),
    shell:
        JOB


rule apt_tables:
    input:
        code("studies.chiba.apt.tables"),
        inputs=cache("apt_inputs"),
        fits=cache("apt_fits"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_3_[5-9]",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.apt.tables:{name}"),
    shell:
        JOB


rule apt_from_print:
    input:
        code("studies.chiba.apt.from_print"),
        inputs=cache("apt_inputs"),
        fits=cache("apt_fits"),
        published=published("chiba_3_5", "chiba_3_6", "chiba_3_7", "chiba_3_8"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_3_likelihood",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.apt.from_print:{name}"),
    shell:
        JOB

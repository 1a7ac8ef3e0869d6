rule sargent_tables:
    input:
        code("studies.sargent.tables"),
        data=cache("term_rates"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="sargent_(1|2|lr)",
    threads: 1
    resources:
        **SMALL,
    params:
        **call(
            "studies.sargent.tables:{name}",
            start=config["sargent_start"],
            end=config["sargent_end"],
            lags=config["sargent_lags"],
        ),
    shell:
        JOB


rule sargent_perturbed:
    input:
        code("studies.sargent.sensitivity"),
        data=cache("term_rates"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="sargent_noise",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.sargent.sensitivity:{name}", seed=config["seed"]),
    shell:
        JOB


rule sargent_extended:
    input:
        code("studies.sargent.sensitivity"),
        data=cache("term_rates"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="sargent_modern",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.sargent.sensitivity:{name}"),
    shell:
        JOB


rule sargent_from_print:
    input:
        code("studies.sargent.from_print"),
        data=cache("term_rates"),
        published=published("sargent_1", "sargent_2", "sargent_lr"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="sargent_moments",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.sargent.from_print:{name}"),
    shell:
        JOB

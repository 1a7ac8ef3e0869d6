HS_SAMPLE = {"start": config["hs_start"], "end": config["hs_end"]}
HS_GMM = {**HS_SAMPLE, "lags": config["hs_lags"], "method": config["hs_gmm"]}


rule hs_one_return:
    input:
        code("studies.hansen_singleton.tables"),
        data=cache("consumption_returns"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="hs_(1|errata)",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.hansen_singleton.tables:{name}", **HS_GMM),
    shell:
        JOB


rule hs_lognormal:
    input:
        code("studies.hansen_singleton.tables"),
        data=cache("consumption_returns"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="hs_2",
    threads: 1
    resources:
        **SMALL,
    params:
        **call(
            "studies.hansen_singleton.tables:{name}", **HS_SAMPLE, var_lags=config["hs_var_lags"]
        ),
    shell:
        JOB


rule hs_several_returns:
    input:
        code("studies.hansen_singleton.tables"),
        data=cache("consumption_returns"),
        industries=cache("industry_returns"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="hs_3",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.hansen_singleton.tables:{name}", **HS_GMM),
    shell:
        JOB


rule hs_perturbed:
    input:
        code("studies.hansen_singleton.sensitivity"),
        data=cache("consumption_returns"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="hs_noise",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.hansen_singleton.sensitivity:{name}", seed=config["seed"]),
    shell:
        JOB


rule hs_extended:
    input:
        code("studies.hansen_singleton.sensitivity"),
        data=cache("consumption_returns"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="hs_longer",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.hansen_singleton.sensitivity:{name}"),
    shell:
        JOB


rule hs_confidence_sets:
    input:
        code("studies.hansen_singleton.weak_instruments"),
        data=cache("consumption_returns"),
    output:
        cache("hs_confidence_sets"),
    log:
        "results/logs/hs_confidence_sets.log",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.hansen_singleton.weak_instruments:confidence_sets"),
    shell:
        JOB


rule hs_intervals:
    input:
        code("studies.hansen_singleton.weak_instruments"),
        sets=cache("hs_confidence_sets"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="hs_weak",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.hansen_singleton.weak_instruments:{name}"),
    shell:
        JOB


rule hs_figures:
    input:
        code("studies.hansen_singleton.figures"),
        sets=cache("hs_confidence_sets"),
    output:
        figure("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="hs_fig_weak",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.hansen_singleton.figures:{name}"),
    shell:
        JOB

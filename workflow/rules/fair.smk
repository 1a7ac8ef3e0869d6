from econrep.catalogue import PACKAGE
from econrep.data.sources import find_equations

USER_EQUATIONS = or_exit(find_equations, EXTERNAL)
if USER_EQUATIONS:
    TABLES["fair_user"] = "Your equations"
    EXTERNAL_FILES.update({f"user_{key}": path for key, path in USER_EQUATIONS.items()})


rule fair_critical_values:
    input:
        code("studies.fair.critical_values"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="fair_(4_1|lambda)",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.fair.critical_values:{name}", seed=config["seed"]),
    shell:
        JOB


rule fair_estimates:
    input:
        code("studies.fair.tables"),
        equations=PACKAGE / "studies/fair/us_equations.yaml",
        data=cache("us_quarterly"),
        ages=cache("age_shares"),
    output:
        cache("fair_estimates"),
    log:
        "results/logs/fair_estimates.log",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.fair.tables:estimate_us"),
    shell:
        JOB


rule fair_own_equations:
    input:
        code("studies.fair.tables"),
        estimated=cache("fair_estimates"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="fair_us",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.fair.tables:{name}", seed=config["seed"]),
    shell:
        JOB


rule fair_weighting:
    input:
        code("studies.fair.tables"),
        estimated=cache("fair_estimates"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="fair_weights",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.fair.tables:{name}"),
    shell:
        JOB


rule fair_figures:
    input:
        code("studies.fair.figures"),
        estimated=cache("fair_estimates"),
    output:
        figure("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="fair_fig_.*",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.fair.figures:{name}"),
    shell:
        JOB


rule fair_published_equations:
    input:
        code("studies.fair.tables"),
        equations=PACKAGE / "studies/fair/us_model_2018.yaml",
        data=cache("fair_model"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="fair_2018",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.fair.tables:{name}", seed=config["seed"]),
    shell:
        JOB


rule fair_user_equations:
    input:
        code("studies.fair.tables"),
        **USER_EQUATIONS,
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="fair_user",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.fair.tables:{name}", seed=config["seed"]),
        hashes=hashes(USER_EQUATIONS),
    shell:
        JOB

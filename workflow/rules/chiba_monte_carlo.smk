from econrep.studies.chiba.monte_carlo.designs import EXPERIMENTS

# Replications in one job: about half a minute's work, which is all that an interruption can lose.
JOB_SIZE = 5000


def simulations(*tables):
    total = config["replications"]
    return [
        cache(f"monte_carlo/{design.name},{first}-{min(first + JOB_SIZE, total)}")
        for table in tables
        for design in EXPERIMENTS[table].designs
        for first in range(0, total, JOB_SIZE)
    ]


rule monte_carlo:
    input:
        code("studies.chiba.monte_carlo.simulation"),
    output:
        cache("monte_carlo/{design},{first}-{stop}"),
    log:
        "results/logs/monte_carlo/{design},{first}-{stop}.log",
    threads: 1
    resources:
        **SMALL,
    params:
        **call(
            "studies.chiba.monte_carlo.simulation:run",
            design=lambda wildcards: wildcards.design,
            first=lambda wildcards: int(wildcards.first),
            stop=lambda wildcards: int(wildcards.stop),
            seed=config["seed"],
        ),
    shell:
        JOB


rule monte_carlo_tables:
    input:
        code("studies.chiba.monte_carlo.tables"),
        jobs=lambda wildcards: simulations(wildcards.name),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_2_[2-7]",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.monte_carlo.tables:{name}", seed=config["seed"]),
    shell:
        JOB


rule monte_carlo_identification:
    input:
        code("studies.chiba.monte_carlo.tables"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_2_identification",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.monte_carlo.tables:{name}", seed=config["seed"]),
    shell:
        JOB


rule monte_carlo_nulls:
    input:
        code("studies.chiba.monte_carlo.tables"),
        jobs=simulations("chiba_2_3", "chiba_2_6"),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_2_nulls",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.monte_carlo.tables:{name}", seed=config["seed"]),
    shell:
        JOB


rule monte_carlo_size_figure:
    input:
        code("studies.chiba.monte_carlo.from_print"),
        tables=[cache(f"chiba_2_{number}") for number in (2, 3, 4)],
        published=published("chiba_2_2", "chiba_2_3", "chiba_2_4"),
    output:
        figure("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_fig_2_size",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.monte_carlo.from_print:{name}"),
    shell:
        JOB


rule monte_carlo_power_figure:
    input:
        code("studies.chiba.monte_carlo.from_print"),
        tables=[cache(f"chiba_2_{number}") for number in (5, 6, 7)],
        published=published("chiba_2_5", "chiba_2_6", "chiba_2_7"),
    output:
        figure("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="chiba_fig_2_power",
    threads: 1
    resources:
        **SMALL,
    params:
        **call("studies.chiba.monte_carlo.from_print:{name}"),
    shell:
        JOB

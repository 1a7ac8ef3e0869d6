# One rule for each simulation, with a job for each of its designs. These go last. Snakemake looks at
# the inputs of all waiting jobs many times a second, and these have none.

for folder, designs in RUN.simulations().items():
    task = next(iter(designs.values()))

    rule:
        name:
            task.rule
        input:
            lambda wildcards, designs=designs: designs[wildcards.design].inputs,
        output:
            f"results/cache/{folder}/{{design}}.pkl",
        log:
            f"results/logs/{folder}/{{design}}.log",
        wildcard_constraints:
            design="|".join(map(re.escape, designs)),
        priority: 1
        group:
            RUN.group(task)
        resources:
            mem_mb=1000,
            runtime=RUN.minutes(task),
        params:
            settings=task.settings,
        run:
            RUN.execute(log[0])


# One rule for each table, each figure, and each step that several of them share. Figures give
# way to tables and the audit, which more jobs wait for.

for task in RUN.tasks("estimate", "plot"):

    rule:
        name:
            task.rule
        input:
            data=task.data,
            results=task.results,
            triggers=task.triggers,
        output:
            task.marked_outputs,
        log:
            task.log,
        priority: 2 if task.stage == "plot" else 3
        group:
            RUN.group(task)
        resources:
            mem_mb=1000,
            runtime=RUN.minutes(task),
        params:
            settings=task.settings,
        run:
            RUN.execute(log[0])


for study in RUN.studies:

    rule:
        name:
            study
        input:
            [] if RUN.omitted(study) else RUN.files_of(study),
        output:
            RUN.omitted(study),

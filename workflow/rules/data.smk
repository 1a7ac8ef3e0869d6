from econrep.data.sources import DATASETS, find

EXTERNAL = Path(config["external"]).expanduser()
if {"{", "}"} & set(str(EXTERNAL)):  # It would take them for wildcards, and miss the files.
    sys.exit(f"Error: config: external is {str(EXTERNAL)!r}, but Snakemake cannot take braces")
EXTERNAL_FILES = {
    key: path
    for dataset in DATASETS.values()
    for key in dataset.external
    if (path := or_exit(find, EXTERNAL, key))
}


def external_files(name):
    # A misspelt folder must not pass for an empty one.
    if not EXTERNAL.is_dir() and (EXTERNAL.exists() or EXTERNAL != Path("data/external")):
        sys.exit(f"Error: config: external is {str(EXTERNAL)!r}, which is not a folder")
    return {key: EXTERNAL_FILES[key] for key in DATASETS[name].external if key in EXTERNAL_FILES}


def dataset_files(wildcards):
    bundled = {key: ROOT / f"data/bundled/{key}.csv" for key in DATASETS[wildcards.name].bundled}
    return {key: str(path) for key, path in {**bundled, **external_files(wildcards.name)}.items()}


def hashes(files):
    """A file that is moved into place may be older than the results, so its date is not enough."""
    return [fingerprint(path) for path in files.values()]


def cleaner(wildcards):
    return f"data.clean.{DATASETS[wildcards.name].module}"


rule clean_data:
    input:
        lambda wildcards: code(cleaner(wildcards)),
        unpack(dataset_files),
    output:
        cache("{name}"),
    log:
        "results/logs/{name}.log",
    wildcard_constraints:
        name="|".join(DATASETS),
    threads: 1
    resources:
        **SMALL,
    params:
        **call(lambda wildcards: f"econrep.{cleaner(wildcards)}:{wildcards.name}"),
        hashes=lambda wildcards: hashes(external_files(wildcards.name)),
    shell:
        JOB


rule download:
    log:
        "results/logs/download.log",
    localrule: True
    params:
        **call("data.download:download", external=str(EXTERNAL)),
    shell:
        JOB

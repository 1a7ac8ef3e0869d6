# One target for each table, each figure and each study, and for the audit and the report.
HAS_LATEX = bool(shutil.which("latexmk") and shutil.which("pdflatex"))
STUDIES = {}
for part in PARTS:
    STUDIES.setdefault(part.study, []).extend([*part.tables, *part.figures])
if USER_EQUATIONS:
    STUDIES["fair"].append("fair_user")


def files_of(name):
    if name not in TABLES:
        return figure(name)
    shown = [f"results/tables/{name}.{suffix}" for suffix in ("csv", "tex", "html")]
    return [*shown, f"results/cache/tables/{name}.txt"]


for target, names in {**{name: [name] for name in [*TABLES, *REPORT_FIGURES]}, **STUDIES}.items():

    rule:
        name:
            target
        input:
            [files_of(name) for name in names],


if not USER_EQUATIONS:

    rule fair_user:
        input:
            lambda wildcards: sys.exit(f"Error: {EXTERNAL}: there is no equations.yaml in it"),


rule audit:
    input:
        rules.audit_files.output,


rule report:
    input:
        rules.audit_files.output,
        "report/replication.html",
        "report/replication.tex",
        ["report/replication.pdf"] if HAS_LATEX else [],

from econrep.pipeline.progress import Progress
from econrep.pipeline.record import write_record


def closing_message(target):
    if target in ("all", "report"):
        pdf = "and replication.pdf"
        if not HAS_LATEX:
            pdf = "and replication.tex; for the PDF, install LaTeX with latexmk and run again"
        return f"{Path('results/cache/summary.txt').read_text()}\nReport: report/replication.html {pdf}"
    if target == "audit":
        return f"{Path('results/cache/audit.txt').read_text()}\nEvery number: results/audit.csv"
    if target in TABLES:
        *files, text = files_of(target)
        return f"{Path(text).read_text(encoding='utf-8')}\n{', '.join(files)}"
    return "\n".join(
        files_of(name)[0] for name in STUDIES.get(target, {target} & {*REPORT_FIGURES})
    )


def show_results():
    sys.stdout.reconfigure(errors="replace")
    for target in sorted(workflow.dag_settings.targets or ["all"]):
        try:
            message = closing_message(target)
        except FileNotFoundError:  # As after --until or --omit-from.
            continue
        if message:
            print(message, flush=True)


PROGRESS = Progress(show_results)
output_settings = workflow.output_settings
if workflow.is_main_process and not (
    output_settings.dryrun or output_settings.verbose or output_settings.printshellcmds
):
    for handler in logger.handlers:
        if handler.name == "DefaultStreamHandler":
            handler.filters.insert(0, PROGRESS)


onstart:
    bundled = (ROOT / "data/bundled").glob("*.csv")
    or_exit(write_record, Path("results/run.json"), config, bundled, EXTERNAL_FILES.values())


onsuccess:
    PROGRESS.close()
    show_results()


onerror:
    PROGRESS.close()

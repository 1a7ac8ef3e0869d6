import sys
from pathlib import Path

SOURCE = Path(workflow.basedir, "src")
if SOURCE.is_dir():  # A checkout runs its own source, installed or not.
    sys.path.insert(0, str(SOURCE))

from econrep.pipeline.plan import AUDIT_FILES, cached, figure_files, table_files
from econrep.pipeline.run import Run

RUN = Run(workflow, config, logger)

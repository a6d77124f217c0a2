"""Configures nbconvert to save each cell's outputs, which it would lose when a cell fails."""

import json
import os
from pathlib import Path

from nbformat import NotebookNode


def record(cell: NotebookNode, cell_index: int, execute_reply: object = None) -> None:
    path = Path(os.environ["SGKSNB_RECORDS"], f"{cell_index + 1}.json")
    path.write_text(json.dumps(cell.outputs), encoding="utf-8")


executor = get_config().ExecutePreprocessor  # noqa: F821 (Jupyter provides get_config)
executor.on_cell_execute = record
executor.on_cell_executed = record
executor.shutdown_kernel = "immediate"

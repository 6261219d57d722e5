"""Run a lesson in a new kernel, with live explorers."""

from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

HERE = Path(__file__).resolve().parent
LESSONS = sorted((HERE.parent / "notebooks").glob("[0-9][0-9]_*.ipynb"))


def execute(path: Path, then: str = "") -> str:
    """Run the lesson and ``then`` one more cell, in this folder; return what that cell prints."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell(then))
    client = NotebookClient(
        notebook, kernel_name="python3", timeout=300, extra_arguments=["--log-level=ERROR"]
    )
    # Otherwise nbclient echoes each picture of `interact` to the busy kernel, which can hang it.
    client.widget_registry = {}
    # With no folder to search, "python3" is this interpreter, whatever kernels the user has.
    client.create_kernel_manager().kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
    client.execute(cwd=str(HERE))
    return "".join(o.text for o in notebook.cells[-1].outputs if o.get("name") == "stdout")

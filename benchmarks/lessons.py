"""The lessons, one after another, each in a new kernel and with live explorers."""

import time
from pathlib import Path

import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"


def seconds_to_run(path: Path) -> float:
    notebook = nbformat.read(path, as_version=4)
    client = NotebookClient(notebook, kernel_name="python3", extra_arguments=["--log-level=ERROR"])
    # With no folder to search, "python3" is this interpreter, whatever kernels the user has.
    client.create_kernel_manager().kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
    start = time.perf_counter()
    client.execute(cwd=str(NOTEBOOKS))
    return time.perf_counter() - start


def measure() -> list[tuple[str, str, str]]:
    times = {
        path.stem: seconds_to_run(path) for path in sorted(NOTEBOOKS.glob("[0-9][0-9]_*.ipynb"))
    }
    slowest = max(times, key=times.__getitem__)
    return [
        (
            f"All {len(times)} lessons, kernel starts included",
            f"{sum(times.values()):.0f} s",
            "under 120 s",
        ),
        (f"The slowest lesson, `{slowest}`", f"{times[slowest]:.0f} s", "under 30 s"),
    ]

"""Measure the library and the course, and print the results as a Markdown table.

Each module beside this one is a section, whose ``measure()`` returns rows of what was measured,
the result, and the target.
"""

import argparse
import importlib
import os
import platform
import re
import sys
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path

SECTIONS = sorted({path.stem for path in Path(__file__).parent.glob("[!_]*.py")} - {"run"})
PACKAGES = ("hinf-lab", "numpy", "scipy", "control", "matplotlib", "ipywidgets")


def hardware() -> str:
    """The processor, the cores that this process may use, and the operating system."""
    processor = platform.processor() or platform.machine()
    with suppress(OSError):
        if named := re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text()):
            processor = named[1]
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return f"{processor}, {cores} cores, {platform.system()} on {platform.machine()}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    known = ", ".join(SECTIONS)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"{known} (default: all)")
    sections = parser.parse_args().sections or SECTIONS
    for name in sections:
        if name not in SECTIONS:
            parser.error(f"there is no section {name!r}; choose from {known}")

    # A redirected stream on Windows would otherwise refuse the Greek letters.
    sys.stdout.reconfigure(encoding="utf-8", line_buffering=True)  # type: ignore[union-attr]
    versions = ", ".join(f"{package} {version(package)}" for package in PACKAGES)
    print(f"Hardware: {hardware()}.\n\nPython {platform.python_version()}, {versions}.\n")
    print("| Section | What | Measured | Target |\n|---|---|---|---|")
    for name in sections:
        for row in importlib.import_module(name).measure():
            print("| " + " | ".join(cell.replace("|", r"\|") for cell in (name, *row)) + " |")


if __name__ == "__main__":
    main()

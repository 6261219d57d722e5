"""Find a Chromium and print a page with it."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from hinf_lab.publish import PublishError

SETTING = "HINF_LAB_CHROMIUM"
# Without these, Chromium calls its maker's servers each time it starts.
OFFLINE_FLAGS = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
)
_COMMANDS = (
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
    "chrome",
    "microsoft-edge",
    "msedge",
)
_PRINT_SECONDS = 300


def find_chromium() -> str:
    """Return the browser that the setting names, or else the first one on PATH."""
    if chosen := os.environ.get(SETTING):
        if found := shutil.which(os.path.expanduser(chosen)):
            return found
        raise PublishError(f"{SETTING} is {chosen!r}, which is not a program that can be run.")
    for command in _COMMANDS:
        if found := shutil.which(command):
            return found
    raise PublishError(
        f"No Chromium, Chrome or Edge was found on PATH. Install one, or set {SETTING} to the "
        "full path of its program."
    )


def print_to_pdf(chromium: str, url: str, pdf: Path) -> None:
    """Print the page at ``url`` to ``pdf``, which must not exist yet."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [
            chromium,
            "--headless",
            *OFFLINE_FLAGS,
            f"--user-data-dir={profile}",
            "--no-pdf-header-footer",
            "--generate-pdf-document-outline",
            # The page's clock runs this far before printing, so the mathematics is typeset.
            "--virtual-time-budget=30000",
            f"--print-to-pdf={pdf}",
        ]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--no-sandbox")  # Chromium refuses to run as root with it.
        try:
            result = subprocess.run(
                [*command, url],
                capture_output=True,
                text=True,
                errors="replace",
                timeout=_PRINT_SECONDS,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            raise PublishError(f"{chromium} did not print {pdf.name}: {error}") from error
    if result.returncode or not pdf.is_file():
        raise PublishError(
            f"{chromium} did not print {pdf.name} (exit status {result.returncode}). "
            f"Set {SETTING} to try another browser.\n{result.stderr[-1000:]}".rstrip()
        )

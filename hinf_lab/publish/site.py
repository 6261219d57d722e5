"""Build the course as a static reading site, with Sphinx and MyST-NB."""

import copy
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

import nbformat

import hinf_lab
from hinf_lab.publish import PublishError, _extra
from hinf_lab.publish._folder import OutputFolder
from hinf_lab.publish._lesson import Lesson, read_lessons, run_lessons

__all__ = ["build_site"]


def build_site(
    lessons: Sequence[Path], out: Path, *, progress: Callable[[str], None] = print
) -> Path:
    """Run the notebooks ``lessons``, write the site into ``out``, and return its first page.

    The folder works offline. It replaces a site built there earlier, and keeps every file that a
    build did not make.

    :raises PublishError: if a package is missing, a cell fails, or one of the user's files is in
        the way. ``out`` is then left as it was.
    """
    _extra.require("the site", _extra.FOR_SITE)
    stored = read_lessons(lessons)
    OutputFolder(out, "site").check(["index.html", *(f"{lesson.name}.html" for lesson in stored)])
    return _write_site(run_lessons(stored, progress), out, progress)


def _write_site(lessons: Sequence[Lesson], out: Path, progress: Callable[[str], None]) -> Path:
    """Write the site from the outputs that ``lessons`` hold."""
    # These need the extra, which the caller has checked for by now.
    from hinf_lab.publish._markdown import lead_paragraph, split_heading
    from hinf_lab.publish._pages import lesson_number, unnumbered, write_page

    progress("Writing the pages")
    with tempfile.TemporaryDirectory() as scratch:
        source, staged = Path(scratch, "source"), Path(scratch, "site")
        _extra.copy_assets(source / "_static", "site.css")
        names = {lesson.name for lesson in lessons}
        entries = []
        for lesson in lessons:
            notebook = _for_sphinx(lesson, names, staged)
            title, opening = split_heading(notebook.cells[0].source)
            if number := lesson_number(lesson.name):
                notebook.cells[0].source = f"# {number} · {unnumbered(title)}\n{opening}"
            nbformat.write(notebook, source / f"{lesson.name}.ipynb")
            entries.append({"name": lesson.name, "title": title, "lead": lead_paragraph(opening)})
        write_page(source / "index.md", "index.md", lessons=entries)
        public = {name: getattr(hinf_lab, name) for name in hinf_lab.__all__}
        write_page(
            source / "api.rst",
            "api.rst",
            classes=[name for name in public if isinstance(public[name], type)],
            functions=[name for name in public if not isinstance(public[name], type)],
        )
        (source / "conf.py").write_text("from hinf_lab.publish._sphinx import *\n")
        for warning in _run_sphinx(source, staged, Path(scratch, "cache")):
            progress(warning)
        OutputFolder(out, "site").install(staged, superseded=lambda name: True)
    return Path(out) / "index.html"


def _for_sphinx(lesson: Lesson, published: set[str], root: Path) -> nbformat.NotebookNode:
    """Return the notebook with its outputs as the same HTML that the decks show."""
    from hinf_lab.publish._cells import Cells

    cells = Cells(lesson, root, published.__contains__)
    notebook = copy.deepcopy(lesson.notebook)
    notebook.metadata = {"language_info": {"name": "python", "pygments_lexer": "ipython3"}}
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            cell.source = cells.markdown(cell)
        elif cell.cell_type == "code":
            if "answer" in cell.metadata.get("tags", []):
                cell.outputs = []  # They only ask for an answer, which a page cannot take.
            shown = filter(None, map(cells.output_html, cell.outputs))
            cell.outputs = [
                nbformat.v4.new_output("display_data", {"text/html": html}) for html in shown
            ]
    return notebook


def _run_sphinx(source: Path, staged: Path, cache: Path) -> list[str]:
    """Run Sphinx and return its warnings. It gets its own process, for it patches docutils."""
    result = subprocess.run(
        [sys.executable, "-m", "sphinx", "--quiet", "--no-color", "-d", cache, source, staged],
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        env={**os.environ, "PYTHONUTF8": "1"},
    )
    messages = result.stderr.replace(f"{source}{os.sep}", "").strip()
    if result.returncode:
        raise PublishError(f"Sphinx could not build the site:\n{messages}")
    return messages.splitlines()

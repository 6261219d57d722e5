"""Build one reveal.js deck a lesson, an index and, on request, PDF handouts."""

import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from hinf_lab.publish import _extra
from hinf_lab.publish._chromium import find_chromium, print_to_pdf
from hinf_lab.publish._folder import OutputFolder, digest
from hinf_lab.publish._lesson import Lesson, read_lessons, run_lessons

__all__ = ["build_slides"]


def build_slides(
    lessons: Sequence[Path],
    out: Path,
    *,
    pdf: bool = False,
    progress: Callable[[str], None] = print,
) -> Path:
    """Run the notebooks ``lessons``, write their decks into ``out``, and return the index page.

    The folder works offline. Decks built into it earlier stay, and so does every file that a
    build did not make. With ``pdf``, each deck is also printed, one page a slide.

    :raises PublishError: if a package or Chromium is missing, a cell fails, or one of the user's
        files is in the way. ``out`` is then left as it was.
    """
    _extra.require("slides", _extra.FOR_SLIDES)
    chromium = find_chromium() if pdf else None
    stored = read_lessons(lessons)
    suffixes = (".html", ".pdf") if pdf else (".html",)
    pages = [lesson.name + suffix for lesson in stored for suffix in suffixes]
    OutputFolder(out, "slides").check(["index.html", *pages])
    return _write_slides(run_lessons(stored, progress), out, chromium, progress)


def _write_slides(
    lessons: Sequence[Lesson], out: Path, chromium: str | None, progress: Callable[[str], None]
) -> Path:
    """Write decks from the outputs that ``lessons`` hold; print them if given a browser."""
    # These need the extra, which the caller has checked for by now.
    from hinf_lab.publish._cells import figure_folder
    from hinf_lab.publish._deck import cut_into_slides
    from hinf_lab.publish._pages import write_page

    folder = OutputFolder(out, "slides")
    with tempfile.TemporaryDirectory() as scratch:
        staged = Path(scratch)
        _extra.copy_assets(staged / "assets", "deck.css", "deck.js", reveal=True)
        for lesson in lessons:
            slides = cut_into_slides(lesson, staged)
            page = staged / f"{lesson.name}.html"
            write_page(page, "deck.html", name=lesson.name, slides=slides)
            progress(f"{page.name}: {len(slides)} slides")
            # An earlier handout stays in the index for as long as it matches its deck.
            printed = folder.decks.get(lesson.name, {}).get("printed")
            if chromium:
                progress(f"Printing {lesson.name}.pdf")
                print_to_pdf(chromium, f"{page.as_uri()}?print-pdf", page.with_suffix(".pdf"))
                printed = digest(page)
            folder.decks[lesson.name] = {
                "title": slides[0].title,
                "slides": len(slides),
                "printed": printed if printed == digest(page) else None,
            }

        def exists(name: str) -> bool:
            return (staged / name).is_file() or (folder.path / name).is_file()

        decks = [
            {**deck, "name": name, "has_pdf": deck["printed"] and exists(f"{name}.pdf")}
            for name, deck in sorted(folder.decks.items())
            if exists(f"{name}.html")
        ]
        write_page(staged / "index.html", "decks.html", decks=decks)
        rebuilt = ("assets/", *(figure_folder(lesson.name) for lesson in lessons))
        folder.install(staged, superseded=lambda name: name.startswith(rebuilt))
    return folder.path / "index.html"

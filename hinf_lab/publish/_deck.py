"""Cut a lesson into slides, as its slideshow metadata says."""

from dataclasses import dataclass, field
from pathlib import Path

from bs4 import BeautifulSoup, Comment, Tag
from nbformat import NotebookNode

from hinf_lab.publish._cells import Cells
from hinf_lab.publish._lesson import Lesson
from hinf_lab.publish._markdown import (
    anchor,
    block_html,
    code_html,
    inline_html,
    quote_kind,
    split_heading,
)


@dataclass
class Slide:
    """The HTML of one slide. ``clicks`` counts the fragments so far."""

    title: str
    body: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    anchors: list[str] = field(default_factory=list)
    clicks: int = 0

    def show(self, html: str) -> None:
        """Add to the body. Answers wait for a click; hints and solutions go to the notes."""
        soup = _parse(html)
        for block in list(soup.children):
            if isinstance(block, Comment) or not str(block).strip():
                continue
            holder = soup.new_tag("div")
            holder.append(block)
            before = self.clicks
            for details in holder.find_all("details"):
                label = _unfold(details)
                if label.lower().startswith(("hint", "solution")):
                    self.notes.append(str(details.extract()))
                else:
                    self.clicks += 1
                    _reveal_at(details, self.clicks)
            if not holder.contents:
                continue
            # Blocks stay siblings, in no wrapper, so that a figure can take the room left over.
            element = block if isinstance(block, Tag) else holder
            if before and not element.has_attr("data-fragment-index"):
                _reveal_at(element, before)
            self.body.append(str(element))

    def note(self, html: str) -> None:
        soup = _parse(html)
        for details in soup.find_all("details"):
            _unfold(details)
        self.notes.append(str(soup))


def cut_into_slides(lesson: Lesson, root: Path) -> list[Slide]:
    """Return the lesson's slides, and save their pictures under ``root``."""
    # Decks can be built one at a time, so a link to any neighbouring lesson is kept.
    cells = Cells(lesson, root, lambda name: (lesson.path.parent / f"{name}.ipynb").is_file())
    slides: list[Slide] = []
    for cell in lesson.notebook.cells:
        source = cells.markdown(cell) if cell.cell_type == "markdown" else ""
        heading, rest = split_heading(source)
        slideshow = cell.metadata.get("slideshow", {})
        kind = slideshow.get("slide_type") or ("slide" if heading else "-")
        if kind in ("slide", "subslide") or not slides:
            slides.append(Slide(inline_html(slideshow.get("title") or heading)))
            source, kind = rest, "-"
        slide = slides[-1]
        if heading:
            slide.anchors.append(anchor(heading))
        if kind == "skip":
            continue
        if kind == "fragment":
            slide.clicks += 1
        in_notes = kind == "notes"
        html = _code_cell(cell, cells, in_notes) if cell.cell_type == "code" else block_html(source)
        (slide.note if in_notes else slide.show)(html)
        if answer := slideshow.get("answer"):
            slide.show(f"<details><summary>Answer</summary>{block_html(answer)}</details>")
    return slides


def _code_cell(cell: NotebookNode, cells: Cells, in_notes: bool) -> str:
    show_source = in_notes or "show-code" in cell.metadata.get("tags", [])
    parts = [code_html(cell.source)] if show_source else []
    for output in cell.outputs:
        is_picture = any(mime.startswith("image/") for mime in output.get("data", {}))
        if not (in_notes and is_picture):
            parts.append(cells.output_html(output))
    return "".join(parts)


def _parse(html: str) -> BeautifulSoup:
    soup = BeautifulSoup(html, "html.parser")
    for quote in soup.find_all("blockquote"):
        quote["class"] = quote_kind(quote.get_text())
    for paragraph in soup.find_all("p", recursive=False):
        if paragraph.img and not paragraph.get_text().strip():
            paragraph.unwrap()
    for image in soup.find_all("img", recursive=False):
        image.wrap(soup.new_tag("figure", attrs={"class": "picture"}))
    return soup


def _unfold(details: Tag) -> str:
    """Turn a folded block into a box that opens with its summary, and return the summary."""
    details.name, details.attrs = "div", {"class": "unfolded"}
    summary = details.find("summary")
    if summary is None:
        return ""
    label = summary.extract().get_text().strip()
    summary.name, summary.attrs = "strong", {}
    summary.append(" " if label.endswith((".", "?", ":")) else ". ")
    first = details.find(recursive=False)
    (first if first is not None and first.name == "p" else details).insert(0, summary)
    return label


def _reveal_at(element: Tag, click: int) -> None:
    element["class"] = " ".join([*element.get_attribute_list("class"), "fragment"])
    element["data-fragment-index"] = str(click)

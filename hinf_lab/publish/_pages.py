"""Fill in the page templates."""

import re
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

COURSE = "Rate and cost in H∞ control"


def lesson_number(name: str) -> str:
    """Return the digits that a notebook's name starts with."""
    return re.split(r"\D", name)[0]


def unnumbered(title: str) -> str:
    """Drop a leading lesson number, for the pages show the file's number in their own way."""
    return re.sub(r"^(Lesson )?\d+ ?[.:·—–] +", "", title)


_TEMPLATES = Environment(
    loader=PackageLoader("hinf_lab.publish"),
    autoescape=select_autoescape(),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters["text"] = lambda html: BeautifulSoup(f"<p>{html}</p>", "html.parser").get_text()
_TEMPLATES.filters["number"] = lesson_number
_TEMPLATES.filters["unnumbered"] = unnumbered


def write_page(target: Path, template: str, **values: Any) -> None:
    page = _TEMPLATES.get_template(template).render(course=COURSE, **values)
    target.write_text(page, encoding="utf-8")

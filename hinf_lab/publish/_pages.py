"""Fill in the page templates."""

import re
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

COURSE = "Rate and cost in H∞ control"

_TEMPLATES = Environment(
    loader=PackageLoader("hinf_lab.publish"),
    autoescape=select_autoescape(),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters["text"] = lambda html: BeautifulSoup(f"<p>{html}</p>", "html.parser").get_text()
_TEMPLATES.filters["number"] = lambda name: re.split(r"\D", name)[0]
# Where a page shows the lesson's number by itself, the title need not repeat it.
_TEMPLATES.filters["unnumbered"] = lambda title: re.sub(r"^(Lesson )?\d+ ?[.:·—–] +", "", title)


def write_page(target: Path, template: str, **values: Any) -> None:
    page = _TEMPLATES.get_template(template).render(course=COURSE, **values)
    target.write_text(page, encoding="utf-8")

"""The Sphinx configuration of the reading site."""

from typing import Any

from docutils import nodes  # type: ignore[import-untyped]
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

from hinf_lab.publish._markdown import anchor, quote_kind
from hinf_lab.publish._pages import COURSE

project = "hinf-lab"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]

nb_execution_mode = "off"
myst_enable_extensions = ["dollarmath", "strikethrough"]
myst_dmath_allow_labels = False
myst_dmath_double_inline = True
myst_all_links_external = True  # Links between lessons already name their HTML pages.
# Jupyter lets a lesson skip a level of heading, and strikethrough is fine in HTML.
suppress_warnings = ["myst.header", "myst.strikethrough"]

autodoc_member_order = "bysource"
autodoc_typehints = "none"  # Spelled out, NumPy's ArrayLike alone takes three lines.
autodoc_preserve_defaults = True
maximum_signature_line_length = 88
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_title = COURSE
html_theme_options = {
    "article_header_end": [],
    "footer_content_items": [],
    "navbar_persistent": [],
    "search_bar_text": "Search the course",
    "toc_title": "On this page",
}
html_context = {"default_mode": "light"}  # The figures are drawn on white.
html_static_path = ["_static"]
html_css_files = ["course.css", "site.css"]
html_js_files = ["maths.js", ("mathjax.js", {"defer": "defer"}), "frames.js"]
html_math_renderer = "hinf-lab"
html_domain_indices = False
html_use_index = False
html_copy_source = False
html_show_sourcelink = False
html_show_search_summary = False  # Summaries are fetched, which file:// forbids.


def _write_formula(translator: HTML5Translator, node: nodes.Element) -> None:
    """Leave the TeX to maths.js. Sphinx would wrap it in ``split``, which forbids ``\\tag``."""
    tag = "div" if isinstance(node, nodes.math_block) else "span"
    opening = translator.starttag(node, tag, "", CLASS="math")
    translator.body.append(f"{opening}{translator.encode(node.astext())}</{tag}>")
    raise nodes.SkipNode


def _decorate(app: Sphinx, document: nodes.document, name: str) -> None:
    """Give block quotes their boxes, and sections the ids that links from lessons use."""
    for quote in document.findall(nodes.block_quote):
        quote["classes"].append(quote_kind(quote.astext()))
    taken = set(document.ids)
    for section in document.findall(nodes.section):
        if (alias := anchor(section[0].astext())) and alias not in taken:
            section["ids"].append(alias)
            taken.add(alias)


def _keep_title_markup(
    app: Sphinx, name: str, template: str, context: dict[str, Any], document: object
) -> None:
    """The theme writes a printed page's title as bare text, unescaped and with raw TeX."""
    if "pagetitle" in context:
        context["pagetitle"] = context["title"]


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("hinf-lab", (_write_formula, None), (_write_formula, None))
    app.connect("doctree-resolved", _decorate)
    app.connect("html-page-context", _keep_title_markup, priority=900)

"""Turn a Markdown cell, written for Jupyter, into Markdown and HTML that stand alone."""

import re
from collections.abc import Callable
from html import escape
from itertools import pairwise
from urllib.parse import quote, unquote, urlsplit

from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight  # type: ignore[import-untyped]
from pygments.formatters import HtmlFormatter  # type: ignore[import-untyped]
from pygments.lexers import TextLexer, get_lexer_by_name  # type: ignore[import-untyped]
from pygments.util import ClassNotFound  # type: ignore[import-untyped]

_CODE = r"^[ >]*(?P<fence>```+|~~~+).*?^[ >]*(?P=fence)|(?P<ticks>`+)[^`]+?(?P=ticks)"
_MATHS = r"(?<!\\)(?:\$\$.+?\$\$|\$(?:[^$\\]|\\.)+?\$)"
_LINK = r"(?P<bang>!?)\[(?P<text>(?:[^\[\]]|\[[^\[\]]*\])*)\]\((?P<target>[^()\s]+)\)"
_FOLD = r"^(?P<margin>[ >]*)(?P<before>[^\n`]*</summary>|(?=</details>))[ ]*"
_HEADING = re.compile(r"\s*#{1,6} +(.+?)(?: +#+)? *(?:\n|$)")


def code_html(source: str, language: str = "python") -> str:
    try:
        lexer = get_lexer_by_name(language)
    except ClassNotFound:
        lexer = TextLexer()
    coloured = highlight(source, lexer, HtmlFormatter(nowrap=True)).rstrip("\n")
    return f'<pre class="code"><code>{coloured}</code></pre>'


_OPTIONS = {"typographer": True, "highlight": lambda code, language, _: code_html(code, language)}
_PARSER = (
    MarkdownIt("commonmark", _OPTIONS)
    .enable(["smartquotes", "strikethrough", "table"])
    .use(dollarmath_plugin, allow_labels=False, double_inline=True)
)


def block_html(source: str) -> str:
    """Render Markdown. Each formula's TeX is left in an element of class ``math``."""
    return str(_PARSER.render(source))


def inline_html(source: str) -> str:
    return str(_PARSER.renderInline(source))


def split_heading(source: str) -> tuple[str, str]:
    """Return the heading on the first line, empty if there is none, and the rest."""
    match = _HEADING.match(source)
    return (match[1], source[match.end() :]) if match else ("", source)


def lead_paragraph(source: str) -> str:
    """Return the Markdown of the first paragraph, on one line."""
    tokens = _PARSER.parse(source)
    for opening, content in pairwise(tokens):
        if opening.type == "paragraph_open":
            return " ".join(content.content.split())
    return ""


def anchor(heading: str) -> str:
    """Return the id of a section, from its heading or from Jupyter's link to it."""
    return "-".join(re.findall(r"[^\W_]+", heading.lower()))


def quote_kind(text: str) -> str:
    """Return the class of the box for a block quote, going by its first words."""
    if re.match(r"\W*(class |a )?(question|predict|puzzle|exercise|discuss|your turn)", text, re.I):
        return "question"
    return "definition" if re.match(r"\W*(definition|assumption)", text, re.I) else "theorem"


def portable(
    source: str, has_page: Callable[[str], bool], picture: Callable[[str], str | None]
) -> str:
    """Rewrite what only Jupyter understands.

    ``has_page`` says whether a notebook, given by name, is published. ``picture`` gives the
    published address of a local or attached picture.
    """

    def link(match: re.Match[str]) -> str:
        target = urlsplit(match["target"])
        if match["bang"]:
            address = picture(unquote(match["target"])) or match["target"]
            return f'<img src="{escape(address)}" alt="{escape(match["text"])}">'
        if target.scheme or target.netloc:
            return match[0]
        section = f"#{quote(anchor(unquote(target.fragment)))}" if target.fragment else ""
        if not target.path:
            return f"[{match['text']}]({section})"
        name = unquote(target.path).removeprefix("./")
        if name.endswith(".ipynb") and has_page(name := name.removesuffix(".ipynb")):
            return f"[{match['text']}]({quote(name)}.html{section})"
        return match["text"]  # The target is not published, and a dead link helps nobody.

    def fold(match: re.Match[str]) -> str:
        # Markdown inside HTML is read as Markdown only when blank lines set it apart.
        margin = match["margin"]
        return f"{margin}{match['before']}\n{margin}\n{margin}"

    source = re.sub(r"(?m)^[ >]*\|.*$", _protect_bars, source)
    return _outside_code(_FOLD, fold, _outside_code(_LINK, link, source))


def _outside_code(pattern: str, change: Callable[[re.Match[str]], str], source: str) -> str:
    return re.sub(
        f"(?ms)(?P<literal>{_CODE}|{_MATHS})|{pattern}",
        lambda match: match["literal"] or change(match),
        source,
    )


def _protect_bars(row: re.Match[str]) -> str:
    """Jupyter sets formulas aside before it cuts a table's row at the bars; CommonMark doesn't."""
    return re.sub(
        f"`[^`]*`|({_MATHS})",
        lambda m: m[1].replace(r"\|", r"\Vert{}").replace("|", r"\vert{}") if m[1] else m[0],
        row[0],
    )


def mark_maths(text: str) -> str:
    """Escape plain text, and put its formulas in elements of class ``math``."""
    pieces = re.split(rf"(?s)({_MATHS}|\\\(.+?\\\)|\\\[.+?\\\])", text)
    for index, piece in enumerate(pieces):
        if index % 2 == 0:
            pieces[index] = escape(piece)
        else:
            tag = "div" if piece.startswith(("$$", r"\[")) else "span"
            tex = piece.strip("$") if piece.startswith("$") else piece[2:-2]
            pieces[index] = f'<{tag} class="math">{escape(tex)}</{tag}>'
    return "".join(pieces)

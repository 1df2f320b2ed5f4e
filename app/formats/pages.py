"""Self-contained HTML pages. A page can run no script and fetch nothing."""

import html
from collections.abc import Iterable
from typing import Any

POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
"""The page's Content-Security-Policy, which allows only its own styles and embedded pictures."""
STYLE = """body { font: 15px system-ui, sans-serif; max-width: 70em; margin: 2em auto }
body { padding: 0 1em } h1 { overflow-wrap: anywhere }
.table { overflow-x: auto; margin: 1em 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .3em .7em; border-bottom: 1px solid #ccc; text-align: left }
img { max-width: 100% }"""


def page(title: str, parts: Iterable[str], style: str = "") -> str:
    """Return a whole page.

    Args:
        title: Plain text, which also becomes the first heading.
        parts: The pieces of the body, as HTML. Empty ones are left out.
        style: CSS to add to `STYLE`.
    """
    head = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"{element('title', title)}<style>{STYLE}\n{style}</style>{element('h1', title)}",
    ]
    return "\n".join([*head, *filter(None, parts), ""])


def element(tag: str, text: Any) -> str:
    """Return an element with any value as its escaped text. None leaves it empty."""
    return f"<{tag}>{html.escape('' if text is None else str(text))}</{tag}>"


def table(headings: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    """Return a table, which scrolls sideways on a narrow screen. All cells are escaped."""

    def line(tag: str, cells: Iterable[Any]) -> str:
        return "<tr>" + "".join(element(tag, cell) for cell in cells) + "</tr>"

    lines = [line("th", headings), *(line("td", row) for row in rows)]
    return "\n".join(['<div class="table"><table>', *lines, "</table></div>"])

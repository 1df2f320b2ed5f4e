"""Self-contained HTML pages. A page can fetch nothing, and can run no script but its own."""

import base64
import hashlib
import html
from collections.abc import Iterable
from typing import Any

POLICY = (
    "default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
    "base-uri 'none'; form-action 'none'"
)
"""The page's Content-Security-Policy, which allows only its own styles and embedded pictures."""
STYLE = """:root { color-scheme: light dark }
body { font: 15px system-ui, sans-serif; max-width: 70em; margin: 2em auto }
body { padding: 0 1em } h1 { overflow-wrap: anywhere }
.table { overflow-x: auto; margin: 1em 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .3em .7em; border-bottom: 1px solid #8885; text-align: left }
img { max-width: 100% }"""


class Html(str):
    """Text that is markup already, which `element` and `table` therefore do not escape."""


def page(title: str, parts: Iterable[str], style: str = "", script: str = "") -> str:
    """Return a whole page.

    Args:
        title: Plain text, which also becomes the first heading.
        parts: The pieces of the body, as HTML. Empty ones are left out.
        style: CSS to add to `STYLE`.
        script: JavaScript to run once the body is there. The policy allows it by its hash.
    """
    policy = POLICY
    if script:
        digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
        policy += f"; script-src 'sha256-{digest}'"
    head = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"{element('title', title)}<style>{STYLE}\n{style}</style>{element('h1', title)}",
    ]
    foot = f"<script>{script}</script>" if script else ""
    return "\n".join([*head, *filter(None, [*parts, foot]), ""])


def element(tag: str, text: Any, **attributes: Any) -> Html:
    """Return an element with any value as its escaped text. None leaves it empty.

    The attributes are escaped too. `class_` stands for `class`, and `aria_label` for `aria-label`.
    """
    inside = text if isinstance(text, Html) else html.escape("" if text is None else str(text))
    pairs = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{html.escape(str(value))}"'
        for name, value in attributes.items()
    )
    return Html(f"<{tag}{pairs}>{inside}</{tag}>")


def table(headings: Iterable[str], rows: Iterable[Iterable[Any]]) -> str:
    """Return a table, which scrolls sideways on a narrow screen. Cells are as for `element`."""

    def line(tag: str, cells: Iterable[Any]) -> str:
        return "<tr>" + "".join(element(tag, cell) for cell in cells) + "</tr>"

    lines = [line("th", headings), *(line("td", row) for row in rows)]
    return "\n".join(['<div class="table"><table>', *lines, "</table></div>"])

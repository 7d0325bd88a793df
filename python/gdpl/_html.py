"""A result as a notebook shows it."""

from collections.abc import Mapping, Sequence
from html import escape

MOST_ROWS = 20

Table = tuple[Sequence[str], Sequence[Sequence[object]]]


def preformatted(text: str) -> str:
    return f"<pre>{escape(text)}</pre>"


def page(status: str, facts: Mapping[str, object], svg: str | None, tables: Sequence[Table]) -> str:
    """Lay out the status, the plots and the tables, with all the scalars in one."""
    line = "".join(f", {name} {_text(value)}" for name, value in facts.items() if value is not None)
    scalars = [(headings[0], rows[0][0]) for headings, rows in tables if len(headings) == 1 and rows]
    indexed = [(headings, rows) for headings, rows in tables if len(headings) > 1]
    shown = "".join(_table(*table) for table in [(["name", "value"], scalars), *indexed] if table[1])
    # A notebook would set the text between two dollar signs in labels as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(status)}</b>{line}</p>'
        + (f'<div style="overflow-x:auto">{svg}</div>' if svg else "")
        + f'<div style="display:flex;flex-wrap:wrap;gap:0 2em;align-items:flex-start">{shown}</div></div>'
    )


def _table(headings: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    head = "".join(f"<th>{escape(heading)}</th>" for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{_text(cell)}</td>" for cell in row) + "</tr>" for row in rows[:MOST_ROWS])
    if len(rows) > MOST_ROWS:
        body += f'<tr><td colspan="{len(headings)}">and {len(rows) - MOST_ROWS} more</td></tr>'
    return f"<div><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>"


def _text(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, float) else escape(str(value))

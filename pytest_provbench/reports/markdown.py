"""The report as GitHub's Markdown, short enough for a comment on a pull request."""

import html
import re
from collections.abc import Iterator, Sequence

from pytest_provbench.reports.compose import compose
from pytest_provbench.reports.figures import as_table
from pytest_provbench.results.blocks import Block, Cell, Chart, Table
from pytest_provbench.results.record import RunRecord

_SIGNS = {"good": "✅", "bad": "❌", "known": "⚠️"}
_MOST_CHARACTERS = 60_000  # GitHub takes 65,536 in a comment.
_MOST_ROWS = 50
_MOST_DIFFS = 5
_LONGEST_DIFF = 3_000


def render(records: Sequence[RunRecord]) -> str:
    report = compose(records)
    verdict = report.verdict
    opening = [
        f"## {_SIGNS[verdict.tone]} provbench: {escape(verdict.text)}",
        *map(escape, verdict.detail.split("\n")[:_MOST_ROWS]),
        escape(report.about),
        *map(_block, report.opening),
        *_diffs(report.opening),
    ]
    folded = {
        place: _fold(section.title, "\n\n".join(map(_block, section.blocks)), section.urgent)
        for place, section in enumerate(report.sections)
    }
    left_out = []
    while folded and sum(map(len, [*opening, *folded.values()])) > _MOST_CHARACTERS:
        # The disclosure comes last, and is the last to go.
        longest = max(list(folded)[:-1] or folded, key=lambda place: len(folded[place]))
        left_out.append(escape(report.sections[longest].title))
        del folded[longest]
    closing = [f"Only in the HTML report, for length: {'; '.join(left_out)}."] if left_out else []
    return "\n\n".join([*opening, *folded.values(), *closing]) + "\n"


def escape(text: str) -> str:
    """Plain text on one line, which makes no tag, link, mention or table cell."""
    line = re.sub(r"[\\`*_\[\]|~$#!]", r"\\\g<0>", html.escape(" ".join(text.split()), quote=False))
    return line.replace("@", "@&#8203;")


def _fold(title: str, body: str, opened: bool = False) -> str:
    summary = html.escape(" ".join(title.split()), quote=False)
    tag = "<details open>" if opened else "<details>"
    return f"{tag}<summary>{summary}</summary>\n\n{body}\n\n</details>"


def _block(block: Block) -> str:
    if isinstance(block, str):
        return escape(block)
    table = as_table(block) if isinstance(block, Chart) else block
    title = f"**{escape(table.title)}**\n\n" if table.title else ""
    rows = table.rows
    is_matrix = any(isinstance(cell, Cell) for row in rows for cell in row)
    if table.folded and is_matrix:
        rows = [row for row in rows if any(_tone(c) in ("bad", "known") for c in row)]
    if not rows:
        return title.strip()
    columns = table.columns or [""] * len(rows[0])
    lines = [_row(columns), "|" + "---|" * len(columns), *map(_row, rows[:_MOST_ROWS])]
    more = f"\n\n… and {len(rows) - _MOST_ROWS:,} more rows." if len(rows) > _MOST_ROWS else ""
    return title + "\n".join(lines) + more


def _tone(cell: str | Cell) -> str:
    return cell.tone if isinstance(cell, Cell) else "plain"


def _row(cells: Sequence[str | Cell]) -> str:
    texts = [escape(cell if isinstance(cell, str) else cell.text) for cell in cells]
    shown = [f"❌ {t}" if _tone(c) == "bad" else t for c, t in zip(cells, texts, strict=True)]
    return f"| {' | '.join(shown)} |"


def _diffs(blocks: Sequence[Block]) -> Iterator[str]:
    rows = [row for block in blocks if isinstance(block, Table) for row in block.rows]
    opened = [(row[0], c.detail) for row in rows for c in row if isinstance(c, Cell) and c.detail]
    for name, detail in opened[:_MOST_DIFFS]:
        if len(detail) > _LONGEST_DIFF:  # The rows that differ come last.
            detail = f"{detail[: _LONGEST_DIFF // 3]}\n…\n{detail[-_LONGEST_DIFF * 2 // 3 :]}"
        lines = html.escape(detail, quote=False).replace("\n", "<br>")
        yield _fold(str(name), f"<pre>{lines}</pre>")

"""A finding in words: as Markdown for a store's tracker, and as text for the terminal."""

import re
from collections.abc import Iterable
from textwrap import indent

from pytest_provbench import Answer, Expected
from pytest_provbench.answers.display import headline, shorten
from pytest_provbench.answers.terms import Term, is_blank
from pytest_provbench.benchmarks.explore.example import FailedRequest, NoAnswer, Steps
from pytest_provbench.benchmarks.explore.sparql.terms import term_text, trig
from pytest_provbench.benchmarks.explore.specification import link_to
from pytest_provbench.sparql.query_text import prefixes_in
from pytest_provbench.support.text import shortened

_LONGEST_ERROR = 600
_LONGEST_LINE = 140
_MOST_ROWS = 40
_MOST_QUADS = 60


def title(fault: FailedRequest, feature: str) -> str:
    detail = headline(fault.verdict) if fault.verdict else "valid input was not answered"
    if fault.kind == "slow":
        detail = "a right answer took far too long"
    if fault.detail == "wrong-datatype":
        detail = "a number has the right value, but the wrong datatype"
    return f"{fault.kind.capitalize()} ({feature}): {detail}"


def one_line(steps: Steps, fault: FailedRequest) -> str:
    """The request that failed, with the value that it gave if it has but one."""
    text = next(filter(None, steps.updates), fault.query.text)
    text = " ".join(re.sub(r"(?im)^(PREFIX|BASE) \S* ?<\S*>$", "", text).split())
    call = re.fullmatch(r"SELECT \?r WHERE \{ BIND\((.*) AS \?r\) \}", text)
    if call and fault.expected and isinstance(fault.actual, Answer):
        answers = (fault.actual, fault.expected.answer)
        given, wanted = (_table(answer, fault).rpartition("\n")[2] for answer in answers)
        text = f"{call[1]} gives {given}, not {wanted}"
    return shortened(text, _LONGEST_LINE)


def markdown(
    heading: str, steps: Steps, fault: FailedRequest, sections: Iterable[str], store: str
) -> str:
    """`store` is its name and version."""
    lines = [f"# {heading}", "", f"Version: {store}", ""]
    for part, syntax, text in _parts(steps, fault):
        fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
        lines += [f"## {part}", "", *([f"{fence}{syntax}", text, fence, ""] if text else [])]
    if links := [f"- {link_to(section)}" for section in sections]:
        lines += ["## Specification", "", *links, ""]
    origin = "Found by the explore suite of pytest-provbench."
    if fault.expected:
        origin += " The expected answer was computed from the data, and comes from no store."
    lines.append(origin)
    return "\n".join(lines) + "\n"


def plain_text(heading: str, steps: Steps, fault: FailedRequest) -> str:
    parts = (f"{part}\n{indent(text, '    ')}" for part, _, text in _parts(steps, fault))
    return "\n".join([heading, "", *parts])


def _parts(steps: Steps, fault: FailedRequest) -> list[tuple[str, str, str]]:
    """Titles, each with a syntax and a text."""
    parts = [(f"Data: {name}", "text", text) for name, text in steps.files.items()]
    if steps.quads and len(steps.quads) > _MOST_QUADS:
        parts.append((f"Data: the {len(steps.quads):,} quads of data.trig", "", ""))
    elif steps.quads:
        parts.append(("Data", "trig", trig(steps.quads)))
    elif not steps.files:
        parts.append(
            ("Data: " + ("what the store held" if steps.quads is None else "none"), "", "")
        )
    parts += [("Update", "sparql", text) if text else ("Restart", "", "") for text in steps.updates]
    query = fault.query
    bound = [
        f"{name} = {term}" for name, term in query.parameters.items() if term not in query.text
    ]
    asked = f"Query: {steps.own_oracle}" if steps.own_oracle else "Query"
    parts.append((asked, steps.language, "\n".join([query.text.strip(), *bound])))
    parts += [("Related query", "sparql", text) for text in steps.related if text != query.text]
    if fault.expected:
        remark = "" if fault.is_exact else "\nSPARQL allows others too, but not the actual one."
        expected = _table(fault.expected.answer, fault) + _order_and_window(fault.expected) + remark
        parts.append(("Expected", "text", expected))
    if isinstance(fault.actual, NoAnswer):
        actual = str(fault.actual)[:_LONGEST_ERROR]
    else:
        actual = _table(fault.actual, fault)
    parts.append(("Actual", "text", actual))
    return [(part, syntax, text.strip()) for part, syntax, text in parts]


def _order_and_window(expected: Expected) -> str:
    notes = []
    if expected.ranks and len(expected.ranks) > 1:
        ranks = " ".join(str(rank + 1) for rank in expected.ranks)
        notes.append(f"In this order. The rows have the ranks {ranks}; ties may swap.")
    if len(expected.window) < len(expected.answer.rows):
        notes.append(f"These are all rows. OFFSET and LIMIT keep {len(expected.window)} of them.")
    return "".join(f"\n{note}" for note in notes)


def _table(answer: Answer, fault: FailedRequest) -> str:
    if answer.form == "boolean":
        return "true" if answer.is_true else "false"
    if not answer.rows:
        return "(no rows)"
    prefixes = prefixes_in(fault.query.text)
    wanted = fault.expected.answer.variables if fault.expected else ()
    columns = list(dict.fromkeys(wanted + answer.variables))
    lines = [[f"?{name}" for name in columns]]
    blanks: dict[str, str] = {}  # A store's own labels differ from run to run.

    def shown(term: Term | None) -> str:
        if term and is_blank(term):
            return blanks.setdefault(term, f"_:b{len(blanks) + 1}")
        return shorten(term and term_text(term), prefixes)

    for row in answer.rows[:_MOST_ROWS]:
        cells = dict(zip(answer.variables, row, strict=False))
        lines.append([shown(cells.get(name)) for name in columns])
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    texts = ["  ".join(map(str.ljust, line, widths)).rstrip() for line in lines]
    more = len(answer.rows) - _MOST_ROWS
    return "\n".join([*texts, f"… and {more:,} more rows"] if more > 0 else texts)

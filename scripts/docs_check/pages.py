"""What a page holds: its links, and the commands, outputs and snippets of its code blocks."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MANUAL = ["README.md", *sorted(str(page.relative_to(ROOT)) for page in ROOT.glob("docs/**/*.md"))]
PAGES = [*MANUAL, "CONTRIBUTING.md"]

_BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
# A command goes on after a backslash, and within single quotes.
_COMMAND = re.compile(r"(?P<command>(?:\\\n|'[^']*'|[^\n#])*)(?:#.*)?")


@dataclass(frozen=True)
class Step:
    """One command of a shell block, or a whole block of another language."""

    text: str
    language: str = "sh"
    output: str | None = None
    """What the page shows of the command's output."""

    @property
    def is_command(self) -> bool:
        return self.language == "sh"


def read(page: str) -> str:
    return (ROOT / page).read_text("utf-8")


def is_generated(page: str) -> bool:
    return read(page).startswith("<!-- Generated ")


def written_words() -> int:
    """As `wc -w` counts them, in the pages of the manual that are not generated."""
    return sum(len(read(page).split()) for page in MANUAL if not is_generated(page))


def steps(page: str) -> list[Step]:
    """There are none in generated pages and CONTRIBUTING.md, whose blocks show usage."""
    return steps_in(read(page)) if page in MANUAL and not is_generated(page) else []


def steps_in(text: str) -> list[Step]:
    found: list[Step] = []
    for language, block in _BLOCK.findall(text):
        if language == "output" and found and found[-1].is_command and found[-1].output is None:
            found[-1] = replace(found[-1], output=block)
        elif language in ("sh", ""):
            lines = (re.sub(r" *\\\n *", " ", m["command"]) for m in _COMMAND.finditer(block))
            found += [Step(line.strip()) for line in lines if line.strip()]
        else:
            found.append(Step(textwrap.dedent(block), language))
    return found


def broken_links(page: str) -> Iterator[str]:
    path = ROOT / page
    links = re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", _BLOCK.sub("", read(page)))
    for target, anchor in links:
        file = path.parent / target if target else path
        if not file.exists() or (anchor and anchor not in _anchors(file)):
            yield f"the link to {target}#{anchor} is broken"


def _anchors(page: Path) -> list[str]:
    headings = re.findall(r"^#+ (.*)", _BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]

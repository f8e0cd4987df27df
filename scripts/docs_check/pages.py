"""What a page holds: its links, and the commands and snippets of its code blocks."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PAGES = ["README.md", *sorted(str(page.relative_to(ROOT)) for page in ROOT.glob("docs/**/*.md"))]

_BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
# A command goes on after a backslash, and within single quotes.
_COMMAND = re.compile(r"(?P<command>(?:\\\n|'[^']*'|[^\n#])*)(?:#.*)?")


@dataclass(frozen=True)
class Step:
    """One command of a shell block, or a whole block of another language."""

    text: str
    language: str = "sh"

    @property
    def is_command(self) -> bool:
        return self.language == "sh"


def steps(page: str) -> Iterator[Step]:
    for language, block in _BLOCK.findall((ROOT / page).read_text("utf-8")):
        if language not in ("sh", ""):
            yield Step(textwrap.dedent(block), language)
            continue
        for match in _COMMAND.finditer(block):
            if command := re.sub(r" *\\\n *", " ", match["command"]).strip():
                yield Step(command)


def broken_links(page: str) -> Iterator[str]:
    path = ROOT / page
    links = re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", path.read_text("utf-8"))
    for target, anchor in links:
        file = path.parent / target if target else path
        if not file.exists() or (anchor and anchor not in _anchors(file)):
            yield f"the link to {target}#{anchor} is broken"


def _anchors(page: Path) -> list[str]:
    headings = re.findall(r"^#+ (.*)", _BLOCK.sub("", page.read_text("utf-8")), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]

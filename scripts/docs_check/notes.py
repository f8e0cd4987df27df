"""Reads notes/PAGE.toml, which says what a reader brings to a page and what the page promises.

A note that no longer fits its page fails the check.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from docs_check.pages import PAGES, Step, steps


@dataclass(frozen=True)
class Note:
    at: str = ""
    """Text that just one step of the page holds. A line break stands for its end."""
    before: str = ""
    """Shell commands that provide what the reader would have."""
    save_as: str = ""
    """The file for a snippet."""
    status: int = 0
    """The exit status that the page promises."""
    beside: int = 0
    """So many copies of the command run at the same time as the command before it."""
    after: str = ""
    """Shell commands that check the result. The step's output is in the file $OUTPUT."""
    left_out: str = ""
    """Why the step cannot run here."""

    def fits(self, step: Step) -> bool:
        return self.at in f"{step.text}\n"


_HERE = Path(__file__).parent
PLACEHOLDERS: dict[str, str] = tomllib.loads((_HERE / "placeholders.toml").read_text("utf-8"))
_PAGE_NAMED = {page.removeprefix("docs/").removesuffix(".md"): page for page in PAGES}
_NOTES = {
    _PAGE_NAMED.get(str(file.relative_to(_HERE / "notes").with_suffix("")), file.name): [
        Note(**note) for note in tomllib.loads(file.read_text("utf-8"))["note"]
    ]
    for file in sorted(_HERE.glob("notes/**/*.toml"))
}


def noted_steps(page: str) -> Iterator[tuple[Step, Note]]:
    for step in steps(page):
        yield step, next((note for note in _NOTES.get(page, []) if note.fits(step)), Note())


def mismatches() -> Iterator[str]:
    """Notes and placeholders that are stale, and snippets that nothing would check."""
    steps_of = {page: list(steps(page)) for page in PAGES}
    for placeholder in PLACEHOLDERS:
        if not any(placeholder in step.text for page in PAGES for step in steps_of[page]):
            yield f"no page has the placeholder {placeholder!r}"
    for page, notes in _NOTES.items():
        for note in notes:
            if (count := sum(map(note.fits, steps_of.get(page, [])))) != 1:
                yield f"{page}: the note at {note.at!r} fits {count} steps, and should fit one"
    for page in PAGES:
        for step, note in noted_steps(page):
            if sum(other.fits(step) for other in _NOTES.get(page, [])) > 1:
                yield f"{page}: several notes fit {step.text!r}"
            if not (step.is_command or note.save_as or note.left_out):
                yield f"{page}: a note must give save_as or left_out for\n{step.text}"

"""Reads notes/PAGE.toml, which says what a reader brings to a page and what the page promises.

A note that no longer fits its page fails the check.
"""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, replace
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
    rates_vary: bool = False
    """Numbers with a point or a comma may differ in the output too, as in a table of rates."""
    full_size: bool = False
    """Runs the command as written, not made smaller. Above the notes, it holds for the page."""

    def fits(self, step: Step) -> bool:
        return self.at in f"{step.text}\n"


_NOTES = Path(__file__).with_name("notes")
PLACEHOLDERS: dict[str, str] = tomllib.loads(
    _NOTES.with_name("placeholders.toml").read_text("utf-8")
)


def _file_of(page: str) -> Path:
    return _NOTES / Path(page.removeprefix("docs/")).with_suffix(".toml")


def _notes(page: str) -> tuple[list[Note], Note]:
    """The page's notes, and the one for every other step."""
    file = _file_of(page)
    content = tomllib.loads(file.read_text("utf-8")) if file.exists() else {}
    plain = Note(full_size=content.get("full_size", False))
    return [replace(plain, **note) for note in content.get("note", [])], plain


def noted_steps(page: str) -> Iterator[tuple[Step, Note]]:
    notes, plain = _notes(page)
    for step in steps(page):
        yield step, next((note for note in notes if note.fits(step)), plain)


def mismatches(page: str) -> Iterator[str]:
    """Notes that are stale, and snippets and outputs that nothing would check."""
    notes, _ = _notes(page)
    for note in notes:
        if (count := sum(map(note.fits, steps(page)))) != 1:
            yield f"the note at {note.at!r} fits {count} steps, and should fit one"
    for step, note in noted_steps(page):
        if sum(other.fits(step) for other in notes) > 1:
            yield f"several notes fit {step.text!r}"
        if step.language == "output":
            yield f"this output follows no command\n{step.text}"
        elif step.output is not None and (note.left_out or note.beside):
            yield f"nothing checks the output of {step.text!r}, as it is left out or runs beside"
        elif not (step.is_command or note.save_as or note.left_out):
            yield f"a note must give save_as or left_out for\n{step.text}"


def unused() -> Iterator[str]:
    """Placeholders and files of notes that no page needs."""
    texts = [step.text for page in PAGES for step in steps(page)]
    for placeholder in PLACEHOLDERS:
        if not any(placeholder in text for text in texts):
            yield f"no page has the placeholder {placeholder!r}"
    for file in sorted(set(_NOTES.glob("**/*.toml")) - set(map(_file_of, PAGES))):
        yield f"the notes {file.relative_to(_NOTES)} have no page"

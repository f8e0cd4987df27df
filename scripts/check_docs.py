"""Checks the docs' links, and follows their code blocks: on every page, or on those named.

    python scripts/check_docs.py docs/suites/utpb.md

Each command runs, made smaller, and must end as its page promises. One that names a folder of the
clone runs there. A block fenced as `output` must match what the command before it printed.
docs_check/notes/ holds the stand-ins, further checks, and what is left out or runs at full size.
"""

import sys
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from docs_check.notes import mismatches, noted_steps, unused
from docs_check.pages import PAGES, broken_links, written_words
from docs_check.reader import Fault, Reader

MOST_WORDS = 25_000


def follow(page: str, counts: Counter[str]) -> list[str]:
    """Stops at the first fault, because later steps build on earlier ones."""
    steps = list(noted_steps(page))
    with TemporaryDirectory() as scratch, ExitStack() as cleanup:
        reader = Reader(Path(scratch), cleanup)
        for index, (step, note) in enumerate(steps):
            title, start = f"{page}: {step.text.splitlines()[0]}", time.monotonic()
            if note.left_out:
                print(f"left out  {title}  # {note.left_out}", flush=True)
                counts["left out"] += 1
                continue
            if not note.beside:
                following = steps[index + 1 : index + 2]
                meanwhile = [other for other, its in following for _ in range(its.beside)]
                try:
                    reader.follow(step, note, meanwhile)
                except Fault as fault:
                    return [f"{title}\n{fault}"]
            print(f"{time.monotonic() - start:6.1f} s  {title}", flush=True)
            counts["commands" if step.is_command else "snippets"] += 1
    return []


def faults_of_the_whole() -> list[str]:
    length = f"the written pages have {written_words():,} words, and may have {MOST_WORDS:,}"
    print(length, flush=True)
    return [*unused(), *([length] if written_words() > MOST_WORDS else [])]


def main(pages: list[str]) -> str | None:
    if unknown := set(pages) - set(PAGES):
        return f"no such page: {', '.join(unknown)}. Known: {', '.join(PAGES)}."
    faults = [] if pages else faults_of_the_whole()
    for page in pages or PAGES:
        faults += [f"{page}: {fault}" for fault in (*broken_links(page), *mismatches(page))]
    if not faults:
        counts = Counter[str]()
        faults = [fault for page in pages or PAGES for fault in follow(page, counts)]
        print(", ".join(f"{count} {kind}" for kind, count in counts.items()), flush=True)
    return "\n\n".join(faults) or None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

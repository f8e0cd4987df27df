"""Writes docs/measurements/NAME.md for each script bench/NAME.py: all, or those named.

The script's docstring gives the page its title and its method, and what it prints is the figures.
"""

import ast
import subprocess
import sys
from argparse import ArgumentParser
from pathlib import Path

from pytest_provbench.support.files import write_text

SCRIPTS = Path(__file__).with_name("bench")
PAGES = SCRIPTS.parents[1] / "docs" / "measurements"


def page(name: str, figures: str) -> str:
    docstring = ast.get_docstring(ast.parse((SCRIPTS / f"{name}.py").read_text("utf-8")))
    title, _, method = (docstring or name).partition("\n")
    parts = (
        f"<!-- Generated from scripts/bench/{name}.py by `make bench ONLY={name}`. -->",
        f"# {title.removesuffix('.')}",
        method.strip(),
        f"<!-- figures: {name} -->\n{figures.strip()}",
        "<!-- /figures -->\n",
    )
    return "\n\n".join(filter(None, parts))


def published(name: str) -> str:
    text = (PAGES / f"{name}.md").read_text("utf-8")
    return text.partition(f"<!-- figures: {name} -->\n")[2].partition("<!-- /figures -->")[0]


def measured(name: str) -> str:
    print(f"== {name}", flush=True)
    command = [sys.executable, SCRIPTS / f"{name}.py"]
    figures = subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE).stdout
    print(figures, flush=True)
    return figures


def main() -> str | None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="a new page must be named")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--methods", action="store_true", help="keep the figures, and run nothing")
    mode.add_argument("--check", action="store_true", help="fail if a page's method is out of date")
    arguments = parser.parse_args()
    known = sorted(file.stem for file in PAGES.glob("*.md") if file.stem != "index")
    if unknown := [name for name in arguments.names if not (SCRIPTS / f"{name}.py").exists()]:
        return f"no such figures: {', '.join(unknown)}. Known: {', '.join(known)}."
    for name in arguments.names or known:
        file = PAGES / f"{name}.md"
        is_kept = arguments.methods or arguments.check
        text = page(name, published(name) if is_kept else measured(name))
        if not arguments.check:
            write_text(file, text)
        elif text != file.read_text("utf-8"):
            return f"{file.name} is out of date. Run this script with `--methods {name}`."
    return None


if __name__ == "__main__":
    sys.exit(main())

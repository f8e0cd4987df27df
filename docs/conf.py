"""Builds the manual into a site with Sphinx: `make site`.

The pages are plain Markdown that reads well as files, so what only the site needs is added here.
"""

import re
from importlib.metadata import version as installed_version
from pathlib import Path

from pygments.lexers import TextLexer, TurtleLexer

project = html_title = "pytest-provbench"
release = installed_version(project)
extensions = ["myst_parser"]
myst_heading_anchors = 4
smartquotes = False  # They would turn the -- of an option into a dash.
html_theme = "furo"
html_show_copyright = html_copy_source = False
suppress_warnings = ["misc.highlighting_failure"]  # A snippet may be a fragment.

_SECTIONS = {
    "Start": "tutorial",
    "How to": "how-to/*",
    "Suites": "suites/*",
    "Explanation": "explanation/*",
    "Reference": "reference/*",
    "Measurements": "measurements/*",
}
_LEXERS = {"output": TextLexer, "csv": TextLexer, "nquads": TurtleLexer, "trig": TurtleLexer}
_LINK = re.compile(r"\[([^\[\]]+)\]\((\.\./[^)#\s]+)[^)\s]*\)")


def _add_navigation(app, page, source):
    if page == "index":
        for caption, pages in _SECTIONS.items():
            source[0] += (
                f"\n```{{toctree}}\n:caption: {caption}\n:glob:\n:hidden:\n\n{pages}\n```\n"
            )


def _adapt_links_out_of_the_manual(app, page, source):
    """A file of the project becomes a download. A folder or a page cannot, and loses its link."""

    def adapted(link):
        target = (Path(app.srcdir, page).parent / link[2]).resolve()
        is_outside = not target.is_relative_to(app.srcdir)
        if target.is_dir() or (is_outside and target.suffix == ".md"):
            return link[1]
        return f"[{link[1]}]({link[2]})" if is_outside else link[0]

    source[0] = _LINK.sub(adapted, source[0])


def setup(app):
    app.connect("source-read", _add_navigation)
    app.connect("source-read", _adapt_links_out_of_the_manual)
    for language, lexer in _LEXERS.items():
        app.add_lexer(language, lexer)

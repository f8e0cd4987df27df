"""Turns help texts and docstrings into Markdown."""

import re
import textwrap
from collections.abc import Iterable, Iterator

# Outside code, Markdown would read these as HTML or emphasis.
_CODE_OR_MARKUP = re.compile(r"(`[^`]*`)|[<*]")
_SECTION = re.compile(r"^(Args|Attributes|Returns|Yields|Raises|Examples?):\n((?: .*\n|\n)+)", re.M)
_ENTRY = re.compile(r"^\**(\w+): ((?:.*\n)(?: .*\n)*)", re.MULTILINE)


def paragraphs(*parts: str) -> str:
    return "\n\n".join(part.strip("\n") for part in parts if part)


def escaped(text: str) -> str:
    return _CODE_OR_MARKUP.sub(lambda found: found[1] or f"\\{found[0]}", text)


def sentence(text: str) -> str:
    return _closed(text[:1].upper() + text[1:])


def _closed(text: str) -> str:
    """Help for a terminal often has no full stop."""
    return escaped(f"{' '.join(text.split()).removesuffix('.')}.")


def bullets(entries: Iterable[tuple[str, str]]) -> str:
    return "\n".join(f"- `{name}`: {_closed(text or '')}" for name, text in entries)


def entries(docstring: str) -> list[tuple[str, str]]:
    """The names and texts under `Args:` and `Attributes:`."""
    sections = _SECTION.findall(f"{docstring}\n")
    listed = [body for title, body in sections if title in ("Args", "Attributes")]
    return [entry for body in listed for entry in _ENTRY.findall(textwrap.dedent(body))]


def from_docstring(docstring: str) -> str:
    """For Google's style, with examples as doctest reads them."""
    return paragraphs(*_blocks(_SECTION.sub(_section, f"{docstring}\n")))


def _section(found: re.Match[str]) -> str:
    title, body = found[1], textwrap.dedent(found[2])
    if title in ("Args", "Attributes"):
        items = (f"- `{name}`: {' '.join(text.split())}\n" for name, text in _ENTRY.findall(body))
        return f"{''.join(items)}\n"
    return body if title.startswith("Example") else f"{title}: {body}"


def _blocks(text: str) -> Iterator[str]:
    for block in re.split(r"\n\n+", text.strip()):
        prose, *example = re.split(r"^(?= *>>>)", block, maxsplit=1, flags=re.MULTILINE)
        yield prose if prose.startswith(("    ", "```")) else escaped(prose)
        yield from (f"```pycon\n{textwrap.dedent(code)}\n```" for code in example)

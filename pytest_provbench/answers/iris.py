"""Checks IRIs, and resolves relative ones as RFC 3986 does.

`urljoin` will not do: it knows only the common schemes, and drops a final `#` or `?`.
"""

import re

NOT_IN_IRI = re.compile(r'[\x00-\x20<>"{}|^`\\]')
_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*+:")
_PARTS = re.compile(rf"({_SCHEME.pattern})?(//[^/?#]*)?([^?#]*)(\?[^#]*)?(#.*)?", re.DOTALL)


def is_absolute(reference: str) -> bool:
    return _SCHEME.match(reference) is not None


def resolve(reference: str, base: str | None) -> str:
    """The IRI that a reference means. Without a base, it stays as it is.

    >>> resolve("../c#d", "http://example.org/a/b/")
    'http://example.org/a/c#d'
    """
    if not base or is_absolute(reference):
        return reference
    scheme, base_authority, base_path, base_query, _ = _parts(base)
    _, authority, path, query, fragment = _parts(reference)
    if not authority and not path:
        return scheme + base_authority + base_path + (query or base_query) + fragment
    if not authority and not path.startswith("/"):
        folder = base_path[: base_path.rfind("/") + 1]
        path = (folder or ("/" if base_authority else "")) + path
    return scheme + (authority or base_authority) + _without_dots(path) + query + fragment


def _parts(reference: str) -> tuple[str, ...]:
    match = _PARTS.match(reference)
    assert match, "every part is optional"
    return match.groups("")


def _without_dots(path: str) -> str:
    root = "/" if path.startswith("/") else ""
    segments = path.removeprefix("/").split("/")
    kept: list[str] = []
    for segment in segments:
        if segment == "..":
            del kept[-1:]
        elif segment != ".":
            kept.append(segment)
    if segments[-1] in (".", ".."):
        kept.append("")
    return root + "/".join(kept)

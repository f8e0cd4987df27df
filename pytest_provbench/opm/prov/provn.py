"""PROV-N, also with undeclared or redeclared prefixes, and without the markers of unknowns.

Repairs add no line, so that the parser's messages point to the user's file.
"""

import re
from collections.abc import Iterator

from pytest_provbench.answers.terms import Quad
from pytest_provbench.opm.prov.records import (
    RECORDS_IN_A_PIECE,
    DocumentPart,
    block_name,
    parse_pieces,
)
from pytest_provbench.opm.remarks import Remarks
from pytest_provbench.opm.traces.names import BASE, encoded, undeclared_namespace
from pytest_provbench.opm.traces.rdf_syntax import refuse_deep_brackets
from pytest_provbench.opm.triples import BLANK
from pytest_provbench.support.text import Edit, edited

# Names are matched too, as one may hold what would otherwise open a comment.
_TEXT = re.compile(
    r'("""(?:[^"\\]|\\.|"(?!""))*+(?:""")?|"(?:[^"\\\n]|\\.)*+"?|(?<=<)[^<>\s]*+(?=>)'
    r"|//[^\n]*|/\*.*?(?:\*/|\Z))|:(?:[\w/.*-]|\\.)++",
    re.DOTALL,
)
_START = re.compile(
    r"(?:\s|//.*+|/\*(?s:.*?)\*/|(?:prefix\s++[^\s<>:]++|default)\s*+<[^<>\n]*+>)*+"
    r"(?:document(?![\w:.-])|(?:entity|activity|agent|used|was[A-Z]\w++)\s*+\()"
)
_DECLARATION = (
    r"@?(?:prefix\s++(?P<prefix>[^\s<>()]*+)|default)\s*+<(?P<iri>[^<>\n]*+)>(?:[ \t]*+[.;,])?"
)
_STRUCTURE = re.compile(
    rf"(?<![\w:.-])(?:{_DECLARATION}|bundle\s++(?P<bundle>[^\s,;=()\[\]]++)|(?P<end>endBundle)\b)"
    r"|^[ \t]*+(?P<faulty>@?(?:prefix|default)[ \t][^\n=<(]*+(?:<[^\n>]*+)?)$(?!\s*+<)",
    re.MULTILINE,
)
_VALID_PREFIX = re.compile(r"[^\W\d_](?:[\w.-]*[\w-])?")
_COLON = r"(?<!\\):"
_BARE_VALUE = re.compile(r"=\s*+(true|false|-?\d++\.\d++(?:[eE][+-]?\d++)?)\s*+(?=[,\]])")
_ARGUMENTS = {
    "activity": 3, "used": 3, "wasGeneratedBy": 3, "wasAssociatedWith": 3, "wasInvalidatedBy": 3,
    "wasStartedBy": 4, "wasEndedBy": 4, "wasDerivedFrom": 5,
}  # fmt: skip
_STATEMENT = re.compile(rf"(?<![\w:.-])({'|'.join(_ARGUMENTS)})\s*+\(((?:\\.|[^()\[\\])*+)([)\[])")
_BLANK_PREFIX = "provbench-blank"
_DECLARED = r"(?: (?:prefix \S++|default) <[^<>\n]*+> )*+"
_BOUNDARY = re.compile(
    rf"\A\s*+(?P<document>document(?: (?= ))?{_DECLARED})"
    rf"|(?<![\w:.-])bundle\s++(?P<bundle>\S*{block_name('', 0)[:-1]}\d++{_DECLARED})"
    r"|(?<![\w:.-])(?P<end>endBundle)(?![\w:.-]|\s*+[,;=)\]])"
    r"|(?<!\\)\)(?=\s*+[A-Za-z]++\s*+\()"
)
"""The openings as `_prefixes` writes them, a bundle's end, and a statement that another follows."""


def is_prov_n(text: str) -> bool:
    return bool(_START.match(text))


def parse_prov_n(text: str, source: str, remarks: Remarks) -> list[Quad]:
    pieces = _pieces(_repaired(text, source, remarks))
    return parse_pieces(pieces, "provn", source, remarks, profile="lenient")


def _code(text: str) -> str:
    """The text with spaces in place of its strings, IRIs and comments."""
    return _TEXT.sub(lambda match: _spaces(match[0]) if match[1] else match[0], text)


def _repaired(text: str, source: str, remarks: Remarks) -> str:
    code = _code(text)
    refuse_deep_brackets(code, source)
    edits = [*_prefixes(text, code, remarks), *_bare_values(code), *_markers(code)]
    text = edited(text, sorted(edits))
    return text if re.match(r"\s*document", code) else f"document {text}\nendDocument"


def _pieces(text: str) -> Iterator[DocumentPart]:
    """Cuts a repaired text between statements. Each piece repeats the declarations in force."""
    document = bundle = opening = ""
    start = lines = records = 0
    for match in _BOUNDARY.finditer(_code(text)):
        if match["document"]:
            document = text[slice(*match.span("document"))]
        elif match["bundle"]:
            bundle = f"bundle {text[slice(*match.span('bundle'))]}"
        elif match["end"]:
            bundle = ""
        elif (records := records + 1) >= RECORDS_IN_A_PIECE and match.end() - start > len(opening):
            part = text[start : match.end()]
            yield DocumentPart(
                f"{opening}{part} {'endBundle' if bundle else ''} endDocument", lines
            )
            opening = f"{document} {bundle} "
            start, lines, records = match.end(), lines + part.count("\n"), 0
    yield DocumentPart(opening + text[start:], lines)


def _spaces(text: str) -> str:
    return "\n".join(" " * len(line) for line in text.split("\n"))


def _prefixes(text: str, code: str, remarks: Remarks) -> Iterator[Edit]:
    """Declares every prefix once, at the top of the document and of each bundle that has it."""
    top = start.end() if (start := re.match(r"\s*document", code)) else 0
    # By the place where they belong. Those of prov and xsd are seldom spelt just right.
    scopes: dict[int, dict[str, str]] = {top: {"prov": "", "xsd": ""}}
    renamed, place, blanked = {"_": _BLANK_PREFIX}, top, []
    line, counted = 1, 0
    for match in _STRUCTURE.finditer(code):
        line, counted = line + text.count("\n", counted, match.start()), match.start()
        if match["bundle"]:
            scopes[place := match.end()] = {}
        elif match["end"]:
            place = top
        else:
            blanked.append((*match.span(), _spaces(match[0])))
        if match["faulty"]:
            remarks.add("a declaration that cannot be parsed was left out", f"line {line}")
        if match["iri"] is None:
            continue
        prefix = (match["prefix"] or "").removesuffix(":")
        if prefix and not _VALID_PREFIX.fullmatch(prefix):
            remarks.add("a prefix that PROV-N forbids was accepted", f"{prefix} on line {line}")
            prefix = renamed.setdefault(prefix, f"provbench-prefix{len(renamed)}")
        namespace = encoded(text[slice(*match.span("iri"))].strip())
        if not namespace or namespace.startswith("@"):
            namespace = BASE + namespace
        if (
            prefix not in ("prov", "xsd")
            and scopes[place].setdefault(prefix, namespace) != namespace
        ):
            remarks.add("a prefix that is declared twice kept its first namespace", f"line {line}")
    for scope in scopes.values():
        scopes[top] |= {p: n for p, n in scope.items() if p and p not in scopes[top]}
    scopes[top].setdefault("", BASE)
    scopes[top].setdefault(_BLANK_PREFIX, BLANK)
    yield from blanked
    yield from _names(edited(code, blanked), scopes[top], renamed, remarks)
    for number, (place, namespaces) in enumerate(scopes.items()):
        declared = (
            f" {f'prefix {p}' if p else 'default'} <{n}> " for p, n in namespaces.items() if n
        )
        yield place, place, (block_name("", number) if number else "") + "".join(declared)


def _names(
    code: str, namespaces: dict[str, str], renamed: dict[str, str], remarks: Remarks
) -> Iterator[Edit]:
    """Replaces the `renamed` prefixes, escapes colons, and adds undeclared prefixes."""
    prefixes = "|".join(map(re.escape, renamed))
    name = rf"(?<![\w.:/\\%-])({prefixes}|[^\W\d_][\w.-]*+):((?:\\.|[^\s,;=()\[\]'\\])*+)"
    for match in re.finditer(name, code):
        if match[1] in renamed:
            yield *match.span(1), renamed[match[1]]
        elif match[1] not in namespaces:
            namespaces[match[1]] = undeclared_namespace(match[1], remarks)
        if ":" in match[2] and re.search(_COLON, match[2]):
            yield *match.span(2), re.sub(_COLON, r"\\:", match[2])


def _bare_values(code: str) -> Iterator[Edit]:
    """PROV-N has a short form only for integers."""
    for match in _BARE_VALUE.finditer(code):
        datatype = "boolean" if match[1].isalpha() else "double"
        yield *match.span(1), f'"{match[1]}" %% xsd:{datatype}'


def _markers(code: str) -> Iterator[Edit]:
    """`used(a, e)` becomes `used(a, e, -)`."""
    for match in _STATEMENT.finditer(code):
        given = re.sub(r"\\.", "", match[2]).count(",") + (match[3] == ")")
        marker = ",-" if match[3] == ")" else "-,"
        if given < _ARGUMENTS[match[1]]:
            yield match.start(3), match.start(3), marker * (_ARGUMENTS[match[1]] - given)

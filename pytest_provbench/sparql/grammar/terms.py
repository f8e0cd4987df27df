"""Reads the prologue, IRIs, literals and variables."""

import re
import sys

from pytest_provbench.answers.iris import NOT_IN_IRI, resolve
from pytest_provbench.answers.terms import RDF_TYPE, XSD, Term, literal
from pytest_provbench.sparql.grammar.cursor import Cursor
from pytest_provbench.sparql.syntax_errors import MAX_IRI_CHARACTERS, SparqlLimitError

IRIS = frozenset({"iri", "prefixed name"})
LITERALS = frozenset({"string", "number", "TRUE", "FALSE"})

_ESCAPE = re.compile(r"\\(?:u([0-9A-Fa-f]{4})|U([0-9A-Fa-f]{8})|(.))", re.DOTALL)
_ESCAPED = dict(zip("tbnrf\"'\\", "\t\b\n\r\f\"'\\", strict=True))
_LOCAL_ESCAPE = re.compile(r"%[0-9A-Fa-f]{2}|\\[_~.!$&'()*+,;=/?#@%-]|(%|\\.)")
_LONG_QUOTES = ('"""', "'''")


class TermReader(Cursor):
    def __init__(self, text: str, base: str | None) -> None:
        super().__init__(text)
        self.base = base
        self.prefixes: dict[str, str] = {}
        self._iri_characters = 0

    def prologue(self) -> None:
        while True:
            if self.accept("BASE"):
                self.base = self._iri_in_brackets()
            elif self.accept("PREFIX"):
                prefix, _, local = self.tokens[self.place].partition(":")
                if self.kind != "prefixed name" or local:
                    raise self.expected("a prefix that ends with its colon, such as ex:")
                self.take()
                self.prefixes[prefix] = self._iri_in_brackets()
            elif self.accept("VERSION"):
                if self.kind != "string" or self.tokens[self.place].startswith(_LONG_QUOTES):
                    raise self.expected('a version in plain quotes, such as "1.2"')
                self.string()
            else:
                return

    def variable(self) -> str:
        return "?" + self.expect("variable", "a variable")[1:]

    def iri(self, wanted: str = "an IRI") -> Term:
        if self.kind == "iri":
            return f"<{self._iri_in_brackets()}>"
        prefix, _, local = self.expect("prefixed name", wanted).partition(":")
        if prefix not in self.prefixes:
            problem = f"the prefix {prefix}: is not declared. Add PREFIX {prefix}: <...> above."
            raise self.error(problem, self.place - 1)
        if bad := "".join(_LOCAL_ESCAPE.findall(local)):
            problem = f"a prefixed name cannot hold this {bad[0]}. Write the IRI in angle brackets."
            raise self.error(problem, self.place - 1)
        return "<" + self._counted(self.prefixes[prefix] + local.replace("\\", "")) + ">"

    def variable_or_iri(self, wanted: str = "a variable or an IRI") -> str:
        return self.variable() if self.kind == "variable" else self.iri(wanted)

    def predicate_iri(self) -> Term:
        return RDF_TYPE if self.accept("a") else self.iri("a predicate")

    def constant(self, wanted: str) -> Term:
        """An IRI or a literal."""
        if self.kind == "string":
            return self._quoted_literal()
        if self.kind == "number":
            return number(self.take())
        if self.kind in ("TRUE", "FALSE"):
            return literal(self.take().lower(), XSD + "boolean")
        return self.iri(wanted)

    def string(self) -> str:
        token = self.expect("string", "a string")
        quote = token[:3] if token.startswith(_LONG_QUOTES) else token[0]
        rest = token[len(quote) :]
        if not _ESCAPE.sub("_", rest).endswith(quote) or (len(quote) == 1 and "\r" in rest):
            where = " on its line" if len(quote) == 1 else ""
            raise self.error(f"this string is not closed{where}.", self.place - 1)
        return _ESCAPE.sub(self._unescaped, rest[: -len(quote)])

    def _quoted_literal(self) -> Term:
        text = self.string()
        if self.accept("^^"):
            return literal(text, self.iri("the IRI of a datatype")[1:-1])
        if self.kind != "language":
            return literal(text)
        if self.tokens[self.place].partition("--")[2] not in ("", "ltr", "rtl"):
            raise self.error("a base direction is --ltr or --rtl.")
        return literal(text) + self.take().lower()

    def _iri_in_brackets(self) -> str:
        text = self.expect("iri", "an IRI in angle brackets")[1:-1]
        if "\\" in text:
            text = _ESCAPE.sub(lambda match: match[0] if match[3] else self._unescaped(match), text)
            if bad := NOT_IN_IRI.search(text):
                problem = f"an IRI cannot hold {bad[0]!r}. Percent-encode it."
                raise self.error(problem, self.place - 1)
        return self._counted(resolve(text, self.base))

    def _counted(self, iri: str) -> str:
        self._iri_characters += len(iri)
        if self._iri_characters > MAX_IRI_CHARACTERS:
            problem = f"its IRIs come to more than {MAX_IRI_CHARACTERS:,} characters. Split it up."
            raise SparqlLimitError.at(self.text, self.offset(self.place - 1), problem)
        return iri

    def _unescaped(self, escape: re.Match[str]) -> str:
        """For an escape in the token that was just taken."""
        if escape[3] in _ESCAPED:
            return _ESCAPED[escape[3]]
        if escape[3]:
            problem = f"\\{escape[3].strip()} is not an escape here. Write a backslash as \\\\."
            raise self.error(problem, self.place - 1)
        code = int(escape[1] or escape[2], 16)
        if code > sys.maxunicode or 0xD800 <= code <= 0xDFFF:
            problem = f"{escape[0]} is not a character. Write one above FFFF as in \\U0001F600."
            raise self.error(problem, self.place - 1)
        return chr(code)


def number(token: str) -> Term:
    datatype = "double" if "e" in token.lower() else "decimal" if "." in token else "integer"
    return f'"{token}"^^<{XSD}{datatype}>'

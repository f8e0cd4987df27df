"""Which graphs a query or an update can read or write, found from its tokens.

A full parse would take longer than most updates, and would refuse a vendor's own syntax. Where
the tokens leave doubt, the answer errs towards more graphs.
"""

from dataclasses import dataclass, field
from functools import lru_cache

from pytest_provbench.answers.iris import is_absolute
from pytest_provbench.sparql import lexer

_TERMS = {"iri", "prefixed name", "blank node", "variable", "string", "number"}
_STRUCTURE = set("{}()[;")
_FORMS = {"SELECT", "ASK", "CONSTRUCT", "DESCRIBE"}
_MANAGEMENT = {"LOAD", "CLEAR", "DROP", "CREATE", "ADD", "MOVE", "COPY"}
_NO_PATTERN_AFTER = {"GRAPH", "FILTER", "VALUES", "SERVICE", "SILENT"}


@dataclass
class Graphs:
    named: set[str] = field(default_factory=set)
    default: bool = False
    any_named: bool = False
    """Through a variable, a keyword such as ALL, or a name that we cannot resolve."""


@dataclass
class GraphUse:
    """The graphs that a query or an update may read and write, with its form and limit."""

    form: str = ""
    """SELECT, ASK, CONSTRUCT or DESCRIBE. Empty for an update."""
    reads: Graphs = field(default_factory=Graphs)
    writes: Graphs = field(default_factory=Graphs)
    own_dataset: bool = False
    """It has FROM, USING or WITH."""
    limit: int | None = None


@dataclass
class _Braces:
    """What is between one pair of braces."""

    graphs: Graphs
    """Where a GRAPH inside it is noted."""
    in_graph: bool = False
    holds_patterns: bool = True
    parentheses: int = 0


def graph_use_of(text: str) -> GraphUse:
    if "\\u" in text or "\\U" in text:
        # Some engines resolve these escapes before they parse, as the grammar says; others after.
        resolved = lexer.decode_code_points(text)
        return _Scanner(_Scanner(GraphUse()).scan(resolved)).scan(text)
    return _Scanner(GraphUse()).scan(text)


@lru_cache(maxsize=1024)
def _word(token: str) -> str:
    """A keyword in capitals, a term or a bracket as it is, and nothing for any other symbol."""
    if token in _STRUCTURE or lexer.kind_of(token) in _TERMS:
        return token
    return token.upper() if token.isidentifier() else ""


class _Scanner:
    def __init__(self, graph_use: GraphUse) -> None:
        self.graph_use = graph_use
        self.prefixes: dict[str, str] = {}
        self.blocks: list[_Braces] = []
        self.words: list[str] = []
        """The tokens outside all braces, since the last semicolon there."""

    def scan(self, text: str) -> GraphUse:
        before = last = ""
        in_values = False
        for word in filter(None, map(_word, lexer.split(text))):
            if word == "{":
                self._open(before, last, in_values)
                in_values = False
            elif word == "}":
                del self.blocks[-1:]
            elif self.blocks:
                self._inside(self.blocks[-1], word, last)
            else:
                self._outside(word, before, last)
            in_values |= word == "VALUES"
            before, last = last, word
        self._end_operation()
        return self.graph_use

    def _open(self, before: str, last: str, in_values: bool) -> None:
        if self.blocks:
            outer = self.blocks[-1]
            block = _Braces(outer.graphs, outer.in_graph or before == "GRAPH")
        elif last in ("INSERT", "DELETE", "DATA"):
            # WITH gives a template its graph.
            block = _Braces(self.graph_use.writes, in_graph="WITH" in self.words)
        elif (before, last) == ("DELETE", "WHERE"):
            block = _Braces(self.graph_use.writes)
        else:
            block = _Braces(Graphs() if last == "CONSTRUCT" else self.graph_use.reads)
        block.holds_patterns = not in_values
        self.blocks.append(block)

    def _inside(self, block: _Braces, word: str, last: str) -> None:
        if last == "GRAPH":
            self._note(block.graphs, word)
            if self.words[-2:] == ["DELETE", "WHERE"]:  # It matches in the graphs that it names.
                self._note(Graphs(self.graph_use.reads.named), word)
        elif word in "()":
            # A parenthesis that opens a statement, or follows its predicate, is a list.
            block.graphs.default |= word == "(" and last == "{" and self._is_bare(block)
            block.parentheses += 1 if word == "(" else -1
        elif word == "SELECT":
            block.holds_patterns = False
        elif self._is_bare(block) and last not in _NO_PATTERN_AFTER:
            block.graphs.default |= word[0] in "?$<[" or ":" in word or word == "A"

    @staticmethod
    def _is_bare(block: _Braces) -> bool:
        return block.holds_patterns and not block.in_graph and block.parentheses <= 0

    def _outside(self, word: str, before: str, last: str) -> None:
        graph_use = self.graph_use
        if before == "PREFIX":
            self.prefixes[last] = word[1:-1]
        elif last == "WITH":
            self._note(graph_use.writes, word)
        elif last == "LIMIT" and word.isdecimal() and len(word) < 20:
            graph_use.limit = int(word)
        elif word in _FORMS and not graph_use.form:
            graph_use.form = word
            graph_use.reads.default |= word == "DESCRIBE"
        graph_use.own_dataset |= word in ("FROM", "USING", "WITH")
        if word == ";":
            self._end_operation()
        else:
            self.words.append(word)

    def _end_operation(self) -> None:
        words, self.words = [w for w in self.words if w not in ("SILENT", "GRAPH")], []
        start = next((n for n, word in enumerate(words) if word in _MANAGEMENT), None)
        if start is None:
            return
        verb, *names = (word for word in words[start:] if word not in ("TO", "INTO"))
        if verb == "LOAD":
            names = names[1:] or ["DEFAULT"]
        elif verb in ("ADD", "COPY") and names:
            self._note(self.graph_use.reads, names.pop(0))
        for name in names:
            self._note(self.graph_use.writes, name)

    def _note(self, graphs: Graphs, word: str) -> None:
        prefix, colon, local = word.partition(":")
        if word.startswith("<"):
            name = word[1:-1]
        else:
            base = self.prefixes.get(prefix + colon)
            name = base + local.replace("\\", "") if base else ""
        graphs.default |= word in ("DEFAULT", "ALL")
        if is_absolute(name):
            graphs.named.add(name)
        elif word != "DEFAULT":
            graphs.any_named = True

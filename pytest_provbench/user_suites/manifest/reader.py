"""Reads a W3C test manifest, with those that it includes."""

import os
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

from pytest_provbench.answers.terms import RDF_TYPE, RDFS, Namespace, Term, iri, is_iri, text_of
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import format_suffix
from pytest_provbench.user_suites.manifest.entries import OVER_HTTP, Entry, Graph, Kind, stable_iri
from pytest_provbench.user_suites.manifest.exchanges import read_exchanges, unfetchable_names
from pytest_provbench.user_suites.manifest.statements import MF, SD, Statements, local_name

_QT = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-query#")
_UT = Namespace("http://www.w3.org/2009/sparql/tests/test-update#")
_DAWG = Namespace("http://www.w3.org/2001/sw/DataAccess/tests/test-dawg#")
_KINDS: dict[str, Kind] = {
    "QueryEvaluationTest": "query",
    "CSVResultFormatTest": "format",
    "ProtocolTest": "protocol",
    "GraphStoreProtocolTest": "graph-store",
    "ServiceDescriptionTest": "description",
    "UpdateEvaluationTest": "update",
    "PositiveSyntaxTest": "valid",
    "PositiveUpdateSyntaxTest": "valid",
    "NegativeSyntaxTest": "invalid",
    "NegativeUpdateSyntaxTest": "invalid",
}
_DESCRIPTION_TESTS = ("returns-rdf", "has-endpoint-triple", "conforms-to-schema")
# Only their names tell the tests of JSON and TSV from other tests with such a result.
_FORMAT_IN_TITLE = re.compile(r"\b(JSON|TSV) Result Format$")
_MEDIA_TYPES = {
    "JSON": "application/sparql-results+json",
    "TSV": "text/tab-separated-values",
}
_REMOTE = "it names a file on the network, which is never fetched"


class _Remote(Exception):
    pass


def read_manifest(file: Path) -> list[Entry]:
    """The entries in their order, each once, and each with a name of its own."""
    root, waiting, seen = file.parent, [file], set()
    entries: list[Entry] = []
    while waiting:
        if (path := waiting.pop()).resolve() not in seen:
            seen.add(path.resolve())
            manifest = _Manifest(path, root)
            entries += map(manifest.entry, manifest.listed("entries"))
            for included in reversed(manifest.listed("include")):
                try:
                    waiting.append(_path(included))
                except _Remote:
                    entries.append(replace(manifest.stub(included), unrunnable=_REMOTE))
    if not entries:
        raise InputError(f"{file} lists no tests. Name a manifest with mf:entries or mf:include.")
    uses: Counter[str] = Counter()
    for place, entry in enumerate(entries):
        uses[entry.name] += 1
        if uses[entry.name] > 1:
            entries[place] = replace(entry, name=f"{entry.name}~{uses[entry.name]}")
    return entries


def _path(term: Term) -> Path:
    if not term.startswith("<file:///"):
        raise _Remote
    location = text_of(term).removeprefix("file://").partition("#")[0]
    return Path(os.path.normpath(unquote(location, errors="surrogateescape")))


class _Manifest(Statements):
    def __init__(self, file: Path, root: Path) -> None:
        super().__init__(file)
        self.root = root

    def listed(self, name: str) -> list[Term]:
        heads = [h for (_, p), found in self.objects.items() if p == MF[name] for h in found]
        return [member for head in heads for member in self.members(head)]

    def stub(self, node: Term) -> Entry:
        title = self.text(node, MF["name"])
        address = text_of(node) if is_iri(node) else f"{self.file.as_uri()}#{_slug(title)}"
        if address.startswith("file:///"):
            _, mark, fragment = address.partition("#")
            address = stable_iri(_path(f"<{address}>"), self.root) + mark + fragment
        end = re.split("[#/]", address.rstrip("#/"))[-1]
        name = _slug(f"{self.file.parent.name}-{end}")
        return Entry(name, address, title or end, "other", self.root, self.file.parent.name)

    def entry(self, node: Term) -> Entry:
        stub = self.stub(node)
        types = [local_name(kind) for kind in self.objects[node, RDF_TYPE]]
        kinds = [_KINDS[name] for kind in types if (name := kind.removesuffix("11")) in _KINDS]
        if not types and not self.objects[node, MF["action"]]:
            raise InputError(f"{self.file}: the entry {stub.title} is not described. Remove it.")
        # The oldest manifests give evaluation tests no type.
        if not kinds and (types or not self.objects[node, MF["result"]]):
            return replace(stub, unrunnable=f"{' '.join(types) or 'this'} is no test of a store")
        stub = replace(stub, kind=kinds[0] if kinds else "query")
        if {"Rejected", "Withdrawn", "Deprecated"} & self.names(node, _DAWG["approval"]):
            return replace(stub, unrunnable="the working group withdrew or rejected it")
        if stub.kind == "description" and stub.local_name in _DESCRIPTION_TESTS:
            return stub
        if stub.kind in OVER_HTTP and not self.objects[node, MF["action"]]:
            return replace(stub, unrunnable="the manifest describes its requests only in words")
        try:
            return self._completed(stub, node, any("Update" in kind for kind in types))
        except _Remote:
            return replace(stub, unrunnable=_REMOTE)
        except InputError as error:
            raise InputError(f"{self.file}, the entry {stub.title}: {error}") from None

    def _completed(self, stub: Entry, node: Term, is_update: bool) -> Entry:
        action = self.one(node, MF["action"])
        if stub.kind in ("valid", "invalid"):
            named = self.objects[action, _QT["query"]] + self.objects[action, _UT["request"]]
            request = _path(named[0] if named else action)
            is_update = is_update or format_suffix(request) == ".ru"
            return replace(stub, request=request, is_update=is_update)
        if stub.kind in OVER_HTTP:
            return self._with_exchanges(stub, node, action)
        if regimes := self.names(action, SD["entailmentRegime"]):
            profiles = self.names(action, SD["EntailmentProfile"])
            stub = replace(stub, kind="entailment", regimes=regimes, profiles=profiles)
        elif stub.kind == "format":
            stub = replace(stub, media_type="text/csv")
        elif named_format := _FORMAT_IN_TITLE.search(stub.title):
            stub = replace(stub, kind="format", media_type=_MEDIA_TYPES[named_format[1]])
        result = self.one(node, MF["result"])
        stub = replace(stub, data=list(self._graphs(action)), is_update=is_update)
        if is_update:
            request = _path(self.one(action, _UT["request"]))
            return replace(stub, request=request, data_after=list(self._graphs(result)))
        return replace(stub, request=_path(self.one(action, _QT["query"])), result=_path(result))

    def _with_exchanges(self, stub: Entry, node: Term, action: Term) -> Entry:
        exchanges = read_exchanges(self, action)
        renamed = unfetchable_names(exchanges)
        for old, new in renamed.items():
            exchanges = [exchange.replacing(old, new) for exchange in exchanges]
        data, features = list(self._graphs(node)), self.names(node, MF["requires"])
        return replace(stub, data=data, exchanges=exchanges, renamed=renamed, features=features)

    def _graphs(self, node: Term) -> Iterator[Graph]:
        for names in (_QT, _UT):
            yield from ((None, _path(file)) for file in self.objects[node, names["data"]])
            for graph in self.objects[node, names["graphData"]]:
                file = _path(graph if is_iri(graph) else self.one(graph, names["graph"]))
                labels = self.objects[graph, f"<{RDFS}label>"]
                yield iri(text_of(labels[0]) if labels else stable_iri(file, self.root)), file


def _slug(text: str) -> str:
    return re.sub(r"[^A-Za-z0-9_.+-]+", "-", text).strip("-")

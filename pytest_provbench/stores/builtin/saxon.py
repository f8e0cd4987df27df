"""Saxon-HE, embedded: XQuery over documents that are parsed once and kept in memory."""

from collections.abc import Sequence
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.query import Query
from pytest_provbench.stores.contract import Rejected, Store, StoreError
from pytest_provbench.stores.known_failures import shipped_known_failures
from pytest_provbench.stores.xquery import external_variables, read_table
from pytest_provbench.support.errors import install_command
from pytest_provbench.support.files import read_text


class Saxon(Store):
    """Saxon-HE, embedded and in memory: XQuery over OPMX.

    It needs the extra `saxon`, and is tested with `saxonche` 13.1.1. It finds a graph by looking at
    each document's id, so that time grows with the number of runs. A round's time includes
    compiling the query and writing the result as JSON. Cold tests are skipped, because nothing
    survives a restart.
    """

    language = "xquery"
    disposable = True
    disclosures = ("Saxon compiles a query anew in each round, and the time includes that",)

    def __init__(self) -> None:
        self.known_failures = shipped_known_failures("saxon")

    def missing(self) -> str | None:
        return None if find_spec("saxonche") else f"Run {install_command('saxon')}."

    def version(self) -> str:
        return "not installed" if self.missing() else version("saxonche")

    def how_to_get(self, capability: str) -> str:
        if capability == "restart":
            return "Saxon keeps its documents in memory. Try --provbench-store=basex."
        return "Saxon has no setting for it."

    def open(self) -> None:
        import saxonche

        self._saxonche = saxonche
        self._processor = saxonche.PySaxonProcessor(license=False)
        self._processor.set_configuration_property(
            "http://saxon.sf.net/feature/allowedProtocols", "file"
        )
        self.clear()

    def clear(self) -> None:
        self._documents = self._saxonche.PyXdmValue(self._processor)
        self._prepared: tuple[Query, Any] | None = None

    def load(self, files: Sequence[Path]) -> None:
        self._prepared = None
        for file in files:
            try:
                document = self._processor.parse_xml(xml_text=read_text(file), encoding="UTF-8")
            except self._saxonche.PySaxonApiError as error:
                raise StoreError(f"{file}: {str(error).strip()}") from None
            self._documents.add_xdm_item(document)

    def prepare(self, query: Query) -> None:
        runner = self._processor.new_xquery_processor()
        runner.set_property("!method", "json")
        runner.set_parameter("documents", self._documents)
        for name, value in external_variables(query).items():
            if isinstance(value, int):
                runner.set_parameter(name, self._processor.make_integer_value(value))
            else:
                runner.set_parameter(name, self._processor.make_string_value(value, "UTF-8"))
        self._prepared = query, runner

    def query(self, query: Query) -> Any:
        if not self._prepared or self._prepared[0] != query:
            self.prepare(query)
        assert self._prepared
        try:
            return self._prepared[1].run_query_to_string(query_text=query.text, encoding="UTF-8")
        except self._saxonche.PySaxonApiError as error:
            message = str(error).strip()
            raise (Rejected if "XPST" in message else StoreError)(message) from None

    def decode(self, result: Any) -> Answer:
        return read_table(result or "")


STORE = Saxon

"""The store `sparql`, a server that somebody else runs: its keys, and what it can do."""

from collections.abc import Sequence
from pathlib import Path

from pytest_provbench.answers.query import Query
from pytest_provbench.stores.builtin.sparql import cleaning, probes, replies
from pytest_provbench.stores.builtin.sparql.access import (
    checked_url,
    choice,
    make_client,
    yes_or_no,
)
from pytest_provbench.stores.builtin.sparql.before_query import BeforeQuery
from pytest_provbench.stores.builtin.sparql.commands import UserCommand
from pytest_provbench.stores.builtin.sparql.declared import DeclaredReasoning, contradictions_in
from pytest_provbench.stores.builtin.sparql.ownership import SpecialGraphs
from pytest_provbench.stores.builtin.sparql.protocol import (
    ANY_RESULTS,
    RESULT_FORMATS,
)
from pytest_provbench.stores.builtin.sparql.recovery import SECONDS_TO_RESTART, Recovery
from pytest_provbench.stores.builtin.sparql.replies import ConnectionLost, HttpError
from pytest_provbench.stores.builtin.sparql.request import with_advice
from pytest_provbench.stores.builtin.sparql.shared_updates import UpdatedSharedStore
from pytest_provbench.stores.builtin.sparql.write_lock import WriteLock
from pytest_provbench.stores.builtin.sparql.writer import Writer
from pytest_provbench.stores.contract import Rejected, StoreError, StoreTimeout
from pytest_provbench.stores.leftovers import Cleaned
from pytest_provbench.support.errors import InputError
from pytest_provbench.support.files import folder_size
from pytest_provbench.support.progress import announce, progress
from pytest_provbench.support.units import parse_count

_HOW_TO_GET = {
    "restart": "Add restart=COMMAND.",
    "update": "Add update=URL, and credentials that may write.",
    "rdfs": "Add reasoning=rdfs if it does.",
    "owl2rl": "Add reasoning=owl2rl if it does.",
    "refuses-inconsistency": "Add inconsistency=refuses if it does.",
    "reports-inconsistency": "Add inconsistency-query=FILE if a query lists them.",
    "preloaded": "Add preloaded=yes.",
}


class Endpoint(UpdatedSharedStore):
    """Any running SPARQL 1.1 endpoint. A bare URL is short for `sparql,query=URL`.

    The server must take named graphs. A command in a key is split like a shell's words, but no
    shell runs it. With `params`, `proxy` or a client certificate, a workload on Locust workers is
    skipped.

    The default client keeps its connections alive. It encodes a request before the clock starts,
    and parses the reply after the last byte has stopped the clock. It follows no redirect, and
    never sends a request twice. It asks for no compression, but reads gzip and deflate.

    A reply may be 16 MB larger than the expected answer could need. Where no answer is expected,
    the limit is 2 GB for a query, 512 MB for the plugin's lists of graphs and triples, and 16 MB
    for a count or the reply to a write. The plugin's own requests, such as a batch of a load, get
    ten times the time-out, plus 10 s, plus 1 s for each 5,000 quads in the store.

    - `query`: the URL of the query service.
    - `update`: the URL of the update service, or `no`. Default: the first that works of the query
      URL, its sibling `update`, `URL/statements` and `URL/update`.
    - `graph-store`: a URL for loading through the Graph Store Protocol, with a request for each
      graph in a batch. It also enables the W3C's tests of that protocol. Default: load by updates.
    - `batch`: the quads in a batch. Quads that blank nodes connect always share one. Default: 1000.
    - `load`: a command that loads one N-Quads file, which replaces `{file}` or comes last. It must
      add to the store, and return once the data can be queried.
    - `clear`: a command that removes the loaded data, for a store that cannot drop graphs over
      HTTP. It must spare your other data itself.
    - `preloaded`: `yes` if the store holds the dataset already. Its quads are counted and its
      answers checked. Nothing is written, and tests that write skip.
    - `manifests`: with `preloaded=yes`, a folder with the `.manifest` files that
      `provbench generate` wrote beside the data. The run then need not generate the dataset to
      count it.
    - `restart`: a command that restarts the server on the same data, and returns once the old
      process is gone. It enables cold tests, and runs after a time-out. The command and the
      server's return have 300 s each. Without it, the next request waits for the one that timed
      out, for five times the time-out but between 30 and 300 s.
    - `before-query`: a command or a URL to call before each query, outside the clock. A URL gets a
      GET without a body, unless `POST`, `PUT` or `DELETE` precedes it. The store's credentials and
      headers go only to the scheme, host and port of `query`. If the step fails, so does the test.
      Locust workers do not run it, and in a workload without them it lowers the rates.
    - `data-folder`: the folder whose size after a load is reported as the store's size.
    - `user`, `password-env`: a name, and the environment variable that holds its password.
    - `auth`: `digest` needs `client=sparqlwrapper`, and adds a round trip to each query. Default:
      Basic authentication.
    - `token-env`: the environment variable that holds a bearer token.
    - `headers`: extra headers, as `NAME:VALUE;NAME:VALUE`. `$VARIABLE` in a value is read from the
      environment and kept secret.
    - `params`: extra parameters for each query and update, as `NAME=VALUE&NAME=$VARIABLE`. They are
      sent as form fields, or in the URL of an update that is not a form.
    - `ca-file`: a PEM file of certificates to trust for HTTPS.
    - `cert-file`, `key-file`: a client certificate and its key, in PEM and without a passphrase.
      One file may hold both.
    - `proxy`: `http://[USER:PASSWORD@]HOST:PORT`. HTTPS goes through it in a tunnel. Default: none.
    - `results`: the only format to ask for, of `json`, `xml` and `tsv`. TSV cannot write true or
      false, so an ASK then takes any format. Default: all three, in that order.
    - `client`: `sparqlwrapper` shows what a typical Python application sees, since each time
      includes building the request and a new connection. It follows urllib's rules for proxies,
      redirects and certificates (`SSL_CERT_FILE`), and after a time-out can tell only whether the
      server answers again. Default: `urllib3`.
    - `union`: `yes` or `no`, for whether the default graph is the union of all graphs. Default:
      probed.
    - `reasoning`: `none`, `rdfs`, `owl2rl` or `rdfs+owl2rl`. RDFS-Plus counts as `rdfs`. Default:
      probed, but `none` on a preloaded store.
    - `inconsistency`: `refuses` if the store refuses an update that contradicts its data, with HTTP
      400, 409 or 422, or with a 500 that speaks of consistency or a contradiction.
    - `inconsistency-query`: for a store that accepts contradictions, a file with a SELECT that
      lists them, or with an ASK.
    - `version`: the version for the run record. Default: the `Server` header.
    """

    path_keys = (
        "ca-file", "cert-file", "key-file", "data-folder", "inconsistency-query", "manifests",
    )  # fmt: skip

    def __init__(
        self,
        query: str,
        update: str = "",
        graph_store: str = "",
        *,
        user: str = "",
        password_env: str = "",
        token_env: str = "",
        auth: str = "",
        headers: str = "",
        ca_file: str = "",
        cert_file: str = "",
        key_file: str = "",
        proxy: str = "",
        params: str = "",
        client: str = "",
        results: str = "",
        batch: str = "1000",
        load: str = "",
        clear: str = "",
        restart: str = "",
        before_query: str = "",
        data_folder: str = "",
        preloaded: str = "",
        manifests: str = "",
        union: str = "",
        reasoning: str = "",
        inconsistency: str = "",
        inconsistency_query: str = "",
        version: str = "",
    ) -> None:
        if not (query_url := checked_url("query", query)):
            raise InputError("query= is empty. Give the URL of the endpoint.")
        super().__init__(
            make_client(
                query,
                kind=client,
                auth=auth,
                user=user,
                password_env=password_env,
                token_env=token_env,
                headers=headers,
                ca_file=ca_file,
                cert_file=cert_file,
                key_file=key_file,
                proxy=proxy,
                params=params,
            ),
            query_url,
            preloaded=bool(yes_or_no("preloaded", preloaded)),
        )
        self.accept = RESULT_FORMATS.get(choice("results", results, *RESULT_FORMATS), ANY_RESULTS)
        self._seek_updates = not update and not self._preloaded
        if update.lower() != "no" and not self._preloaded:
            self.update_url = checked_url("update", update)
        if graph_store and auth.lower() == "digest":
            raise InputError("auth=digest serves only queries and updates. Remove graph-store=.")
        self._writer = Writer(
            self,
            checked_url("graph-store", graph_store),
            _batch_size(batch),
            UserCommand("load", load) if load else None,
            UserCommand("clear", clear) if clear else None,
            self._journal,
        )
        self._restart = UserCommand("restart", restart) if restart else None
        self._before = (
            BeforeQuery(before_query, self.query_url, self.client, ca_file)
            if before_query
            else None
        )
        self._data_folder = Path(data_folder).expanduser().absolute() if data_folder else None
        if self._data_folder and not self._data_folder.is_dir():
            raise InputError(f"data-folder={data_folder}: not a folder. Check the path.")
        if manifests and not self._preloaded:
            raise InputError("manifests= is for a store that is loaded already. Add preloaded=yes.")
        self.manifests = Path(manifests).expanduser().absolute() if manifests else None
        self._union = yes_or_no("union", union)
        self._declared = DeclaredReasoning.read(reasoning, inconsistency, inconsistency_query)
        self._version, self._client_name = version, client.lower()
        self._write_lock, self._probed = WriteLock(self.query_url), False
        self._recovery = Recovery(self, self._ping)

    def version(self) -> str:
        return self._version or f"at {replies.shown(self.query_url)}"

    def how_to_get(self, capability: str) -> str:
        if self._preloaded and capability == "update":
            return "Remove preloaded=yes."
        return _HOW_TO_GET.get(capability, "")

    def open(self) -> None:
        reply = self._ping(self.timeout)
        self._version = self._version or " ".join(reply.headers.get("Server", "").split())
        if not self._preloaded:
            self._write_lock.take()
            self._journal.open()
        with progress(f"looking at what {replies.shown(self.query_url)} holds"):
            if self._ownership.ours or self._ownership.wrote_default:  # Clearing them failed.
                self.clear()
            present = self._present_graphs()
            if not self._probed:
                self._probe(looks_empty=not present)
            self._note_existing_data(present)
        if not self._probed:
            slowed = self._why_slowed()
            self.disclosures, self._probed = [*self.disclosures, *self._disclose(), *slowed], True
            for line in slowed:
                announce(f"{replies.shown(self.query_url)}: {line}")

    def close(self) -> None:
        self.client.close()
        if self._before:
            self._before.close()
        self._journal.close()
        self._write_lock.release()

    def remove_leftovers(self) -> Cleaned:
        if self._preloaded:
            raise InputError("nothing is ever removed under preloaded=yes. Leave that key out.")
        try:
            self._journal.open()
            self._ping(self.timeout)
            if self._seek_updates and self._journal.graphs():
                self.update_url, denial = probes.find_update_url(self, self._journal)
                if denial and not (self._writer.graph_store or self._writer.clear_command):
                    raise denial
            return cleaning.remove_leftovers(self._writer, self._present_graphs())
        finally:
            self.close()

    def before_query(self) -> None:
        if self._before:
            self._before.run(self.housekeeping_timeout)

    def recover(self) -> bool:
        return self._recovery.wait()

    def restart(self) -> None:
        assert self._restart
        self.client.close()
        self._restart.run(SECONDS_TO_RESTART)
        self._recovery.wait_for_restart()

    def explain(self, error: ConnectionLost | StoreTimeout) -> None:
        if isinstance(error, StoreTimeout) and not self._restart:
            self._recovery.note_time_out()
            advice = (
                "The request may still be running on the server, so the next one waits for it: "
                "restart=COMMAND would end it."
            )
            raise StoreTimeout(with_advice(error, advice)) from None

    def update(self, text: str) -> None:
        try:
            super().update(text)
        except HttpError as error:
            if self._declared.is_refusal(error):
                raise Rejected(str(error)) from None
            raise

    def graph_store_url(self) -> str:
        return self._writer.graph_store

    def size(self) -> int | None:
        return folder_size(self._data_folder) if self._data_folder else None

    def inconsistencies(self) -> Sequence[str]:
        query = Query(self._declared.inconsistency_query, union=True)
        return contradictions_in(self.decode(self.query(query)))

    def _probe(self, *, looks_empty: bool) -> None:
        """Find out what the server can do, and set `capabilities`."""
        writer, denial = self._writer, None
        if self._seek_updates:
            self.update_url, denial = probes.find_update_url(self, self._journal)
        if not self._preloaded and writer.speaks_http:
            found = probes.try_sample(self, writer)
        elif self._preloaded or (writer.load_command and writer.clear_command):
            found = probes.look_without_writing(self)
        elif denial:
            advice = "Loading needs the right to write. Add preloaded=yes if it holds the dataset."
            raise StoreError(with_advice(denial, advice))
        else:
            raise StoreError(
                f"{replies.shown(self.query_url)} answers queries, but took no update. Add "
                "update=URL or graph-store=URL, with credentials that may write; or both load= "
                "and clear=; or preloaded=yes if it holds the dataset already."
            )
        if self._union is None:
            self._union = found.union
        self._union_on_request = found.union_on_request and not self._union
        self._takes_datasets = found.takes_datasets
        self._special = SpecialGraphs(union_name=found.union_name)
        if looks_empty and self.update_url and (self._union or found.union_name):
            self._special = probes.try_default_graph(self, found.union_name)
        capabilities = {"concurrent", "union-default-graph"}
        if self._restart:
            capabilities.add("restart")
        if self.update_url:
            capabilities.add("update")
        if self._preloaded:
            capabilities.add("preloaded")
        self.capabilities = capabilities | self._declared.capabilities(set(found.reasoning))
        if self._declared.regimes is None:
            self.disclosures = [f"{p} was inferred from a sample" for p in found.reasoning]
        if found.damages_text:
            line = "it changes text that is not ASCII. Have the server read requests as UTF-8"
            self.disclosures = [*self.disclosures, line]
            announce(f"{replies.shown(self.query_url)}: {line}")

    def _why_slowed(self) -> list[str]:
        cost = "lists our graphs in its request, so its time is not the store's own"
        if not self._takes_datasets:
            return ["it does not follow default-graph-uri: a test that must list its graphs skips"]
        if not (self._union or self._union_on_request or self._special.union_name):
            lines = [f"its default graph is no union: a query that needs one {cost}"]
        else:
            lines = []
        if self._preloaded:
            lines.append(f"if it holds more than the dataset, a query that could see that {cost}")
        elif self._ownership.shared:
            verb = "match" if self._foreign else "see"
            lines.append(
                f"the store was not empty: a query that could {verb} the other data {cost}. "
                "Use an empty store for times"
            )
        return lines

    def _disclose(self) -> list[str]:
        lines = [] if self._preloaded else [self._writer.describe()]
        if self._before:
            lines.append("before-query= ran before each query, outside the clock")
        if self._client_name == "sparqlwrapper":
            lines.append("times include SPARQLWrapper, and a new connection for each query")
        return lines


def _batch_size(text: str) -> int:
    try:
        return parse_count(text)
    except InputError as error:
        raise InputError(f"batch=: {error}") from None

# RDF4J, Corese and Comunica, behind the protocol of the store `command`.
builtin=$ROOT/pytest_provbench/stores/builtin
provbench install comunica &
comunica_installed=$!
provbench install rdf4j corese
jars=$(echo "$PROVBENCH_CACHE"/stores/rdf4j-*/lib)

javac -Xlint:all,-path -Xdoclint:all,-missing -Werror -d classes -cp "$jars/*" \
  "$builtin/command/JsonLines.java" "$builtin/rdf4j/Adapter.java"
javac -Xlint:all,-path -Xdoclint:all,-missing -Werror -d corese-classes \
  -cp "$(echo "$PROVBENCH_CACHE"/stores/corese-*/lib)/*" \
  "$builtin/command/JsonLines.java" "$builtin/corese/Adapter.java"

# Fetched as a store is, under the lock that keeps two runs of Maven apart.
checkstyle=$(python - <<'END'
from pytest_provbench.stores.installation import MavenRelease

release = MavenRelease("checkstyle", ["com.puppycrawl.tools:checkstyle:{version}"], "10.26.1")
release.install()
print(release.class_path)
END
)
java -cp "$checkstyle" -Dorg.checkstyle.google.severity=error com.puppycrawl.tools.checkstyle.Main \
  -c /google_checks.xml "$builtin"/*/*.java

# Each run of `command` holds an adapter to the protocol's schema.
checked="command,run=python '$ROOT/scripts/check_protocol.py'"
utpb=(pytest -q --provbench-suite=utpb --provbench-scale=5k --provbench-rounds=1 --provbench-vocabulary=opmv)
pytest -q --provbench-suite=adapter --provbench-store="$checked java -cp 'classes:$jars/*' Adapter memory none"
"${utpb[@]}" --provbench-store=rdf4j -k "q05"
"${utpb[@]}" --provbench-store=corese --provbench-suite=adapter -k "adapter or q05"

mkdir -p lint
echo '{"private": true}' > lint/package.json
(cd lint && npm install --ignore-scripts --no-audit --no-fund \
  typescript@5.9.3 eslint@9 @eslint/js@9 @types/node@20 @types/n3@1)
wait "$comunica_installed"
modules=$(echo "$PROVBENCH_CACHE"/stores/comunica-*/node_modules)
ln -s "$modules" node_modules
cp "$builtin/comunica/adapter.cjs" lint
cat > lint/eslint.config.cjs <<'END'
const globals = { Buffer: "readonly", performance: "readonly", process: "readonly" };
module.exports = [require("@eslint/js").configs.recommended, { languageOptions: { globals } }];
END
(cd lint && npx --no -- eslint adapter.cjs)
(cd lint && npx --no -- tsc --noEmit --allowJs --checkJs --strict --skipLibCheck \
  --module node16 --target es2022 --types node --resolveJsonModule adapter.cjs)

pytest -q --provbench-suite=adapter --provbench-store="$checked node lint/adapter.cjs"
"${utpb[@]}" --provbench-store=comunica -k "q05"

# No engine fetches an IRI. The IRI is that of our own socket.
python - <<'END'
import socket

from pytest_provbench import Query, StoreError
from pytest_provbench.stores.registry import find_store
from pytest_provbench.stores.store_under_test import StoreUnderTest

with socket.create_server(("127.0.0.1", 0)) as server:
    server.setblocking(False)
    iri = f"<http://127.0.0.1:{server.getsockname()[1]}/>"
    for name in ("rdf4j", "corese", "comunica"):
        store = StoreUnderTest(find_store(name)(), timeout=20)
        for send, request in [
            (store.update, f"LOAD {iri}"),
            (store.update, f"INSERT {{ ?s ?p 1 }} WHERE {{ SERVICE {iri} {{ ?s ?p ?o }} }}"),
            (store.query, Query(f"SELECT * {{ SERVICE {iri} {{ ?s ?p ?o }} }}")),
            (store.query, Query(f"SELECT * FROM {iri} {{ ?s ?p ?o }}")),
        ]:
            try:
                send(request)
            except StoreError as error:
                print(name, error)
        store.close()
        try:
            server.accept()
        except BlockingIOError:
            continue
        raise SystemExit(f"{name} connected to an IRI")
END

"""Credentials reach the server, and nothing else."""

import hashlib
import ssl
import subprocess
from base64 import b64encode
from pathlib import Path
from urllib.request import parse_http_list, parse_keqv_list

import pytest

from pytest_provbench import Query, StoreError

PASSWORD = "pl4nted-s3cret"
BASIC = b64encode(f"me:{PASSWORD}".encode()).decode()
CHAIN = Path(__file__).parents[2] / "plugin" / "data" / "chain"


@pytest.fixture(autouse=True)
def planted(monkeypatch):
    monkeypatch.setenv("PLANTED", PASSWORD)


def demand(proxy, name, value):
    proxy.interfere = lambda request: request.headers[name] != value and request.reply(401)


@pytest.mark.parametrize("client", ["urllib3", "sparqlwrapper"])
@pytest.mark.parametrize(
    ("keys", "name", "value"),
    [
        ({"user": "me", "password_env": "PLANTED"}, "Authorization", f"Basic {BASIC}"),
        ({"token_env": "PLANTED"}, "Authorization", f"Bearer {PASSWORD}"),
        ({"headers": "X-Team: a;b; X-Key:k-$PLANTED"}, "X-Key", f"k-{PASSWORD}"),
        ({"headers": "user-agent: mine"}, "User-Agent", "mine"),
    ],
    ids=["basic", "bearer", "header", "replaced-header"],
)
def test_credentials_are_sent(proxy, connect, keys, name, value, client):
    demand(proxy, name, value)
    with pytest.raises(StoreError, match="HTTP 401"):
        connect(proxy.url, client=client)
    assert connect(proxy.url, client=client, **keys).can("update")


def test_digest(proxy, connect, monkeypatch):
    def md5(*parts):
        return hashlib.md5(":".join(parts).encode()).hexdigest()

    def challenge(request):
        given = request.headers.get("Authorization", "").partition("Digest ")[2]
        right = md5(md5("me", "data", PASSWORD), "once", md5("POST", request.path))
        header = {"WWW-Authenticate": 'Digest realm="data", nonce="once"'}
        answered = parse_keqv_list(parse_http_list(given)).get("response") == right
        return not answered and request.reply(401, headers=header)

    monkeypatch.setattr("urllib.request._opener", None)  # SPARQLWrapper installs its own.
    proxy.interfere = challenge
    keys = {"user": "me", "password_env": "PLANTED"}
    with pytest.raises(StoreError, match="auth=digest,client=sparqlwrapper"):
        connect(proxy.url, **keys)
    assert connect(proxy.url, auth="digest", client="sparqlwrapper", **keys).can("update")


def test_a_ca_file(proxy, connect, require, tmp_path):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([require("openssl"), *request.split(), *names], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    accept = proxy.get_request
    proxy.get_request = lambda: (context.wrap_socket(accept()[0], server_side=True), None)
    url = proxy.url.replace("http:", "https:")
    with pytest.raises(StoreError, match=r"not trusted.*ca-file=FILE"):
        connect(url)
    assert connect(url, ca_file=str(certificate)).query(Query("ASK {}"))[0].is_true


@pytest.mark.parametrize("spec", ["{url},user=me,password-env=PLANTED", "{with_password}"])
def test_a_planted_password_is_in_no_output(proxy, oxigraph, run_pytest, pytester, spec):
    def echo(request):
        if request.headers["Authorization"] != f"Basic {BASIC}":
            return request.reply(401)
        careless = f"{PASSWORD} failed:\n{request.headers}".encode()
        return b"DESC" in request.body and request.reply(500, careless)

    proxy.interfere = echo
    spec = spec.format(url=proxy.url, with_password=proxy.url.replace("//", f"//me:{PASSWORD}@"))
    outputs = [f"--provbench-{kind}=out/run.{kind}" for kind in ("json", "html", "markdown")]
    outputs += ["--junitxml=out/junit.xml", "--benchmark-json=benchmark.json", "--showlocals"]
    options = [f"--provbench-suite={CHAIN}", f"--provbench-store={spec}", "--provbench-rounds=1"]
    ran = run_pytest(*options, *outputs)
    assert ran.outcomes == {"passed": 3, "failed": 1, "skipped": 2}
    files = [file for file in pytester.path.rglob("*") if file.is_file()]
    assert len(files) >= 5 and "*** failed" in ran.text
    for text in (ran.text, *(file.read_text(errors="replace") for file in files)):
        assert PASSWORD not in text and BASIC not in text
    assert not oxigraph.dump()

"""SPARQL results in XML. pyoxigraph's reader trims literals and refuses relative IRIs."""

from io import BytesIO

from lxml import etree

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.iris import resolve
from pytest_provbench.answers.terms import Row, Term, blank, iri, literal, triple_term
from pytest_provbench.support.errors import InputError

NAMESPACE = "http://www.w3.org/2005/sparql-results#"
_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_DIRECTION = "{http://www.w3.org/2005/11/its}dir"
_PARTS = ("sparql", "variable", "boolean", "results", "result")


def parse_xml_results(data: bytes, base: str | None = None) -> Answer:
    """Raises ValueError."""
    if b"<!ENTITY" in data[: max(data.find(b"sparql-results#"), 0)]:
        raise ValueError("it declares XML entities. Write them out")
    try:
        return _parse(data, base)
    except (etree.XMLSyntaxError, InputError) as error:
        raise ValueError(str(error).removesuffix(".")) from None


def _parse(data: bytes, base: str | None) -> Answer:
    variables: list[str] = []
    rows: list[Row] = []
    seen: dict[str, str] = {}
    tags = [f"{{*}}{name}" for name in _PARTS]
    for _, element in etree.iterparse(BytesIO(data), tag=tags, resolve_entities=False):
        name = _name(element)
        if name == "variable":
            variables.append(element.get("name", ""))
        elif name == "result":
            cells = {b.get("name"): _term(b, base) for b in element.iterchildren("{*}binding")}
            if unknown := cells.keys() - set(variables):
                raise ValueError(f"line {element.sourceline}: ?{unknown.pop()} is not in <head>")
            rows.append(tuple(map(cells.get, variables)))
            element.clear()
        else:
            seen[name] = (element.text or "").strip().lower()
    if "sparql" in seen and seen.get("boolean") in ("true", "false", "1", "0"):
        return Answer.boolean(seen["boolean"] in ("true", "1"))
    if "sparql" in seen and "results" in seen:
        return Answer(tuple(variables), rows)
    raise ValueError("no <sparql> element with <results> or a true or false <boolean>")


def _name(element: etree._Element) -> str:
    return element.tag.rpartition("}")[2]


def _term(holder: etree._Element, base: str | None) -> Term | None:
    found = list(holder.iterchildren("{*}*"))
    kind = _name(found[0]) if len(found) == 1 else ""
    if kind == "unbound":  # As drafts of the format wrote it.
        return None
    if kind == "triple":
        return _triple(found[0], base)
    if kind not in ("uri", "bnode", "literal") or len(found[0]):
        raise ValueError(f"line {holder.sourceline}: expected one <uri>, <bnode> or <literal>")
    element, text = found[0], found[0].text or ""
    if kind == "uri":
        return iri(resolve(text.strip(), base))
    if kind == "bnode":
        return blank(text.strip())
    return literal(text, element.get("datatype"), element.get(_LANGUAGE), element.get(_DIRECTION))


def _triple(element: etree._Element, base: str | None) -> Term:
    parts = [(_name(part), _term(part, base)) for part in element.iterchildren("{*}*")]
    s, p, o = map(dict(parts).get, ("subject", "predicate", "object"))
    if len(parts) != 3 or not (s and p and o):
        raise ValueError(f"line {element.sourceline}: expected <subject>, <predicate> and <object>")
    return triple_term(s, p, o)

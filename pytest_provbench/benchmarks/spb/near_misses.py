"""The dataset of near misses, and the parameters with which each query meets them.

The near misses are about 9,000 quads, the same at every scale and seed.

- Times lie on each bound, a quarter of a second from it, and in other zones. Places lie on and
  beside the edges of a square.
- Scores, counts and times sort differently as texts than as values.
- Each `LIMIT` is reached. Where there is no order, there are only a few more rows, so that lost
  rows cannot be made up for.
- One work is in two branches of a `UNION`, and another in only one.
- Terms include language tags, blank nodes, empty and long texts, and IRIs with escapes.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from pytest_provbench import Dataset, Question, Workload, Written, literal
from pytest_provbench.answers.rdf import write_nquads
from pytest_provbench.answers.terms import Term
from pytest_provbench.benchmarks.spb import vocabulary as v
from pytest_provbench.benchmarks.spb.near_miss_works import ODD_WORK, own, quads, time
from pytest_provbench.benchmarks.spb.questions import QUERIES
from pytest_provbench.questions.question import words_of
from pytest_provbench.questions.reference_case import reference_case
from pytest_provbench.sparql.reference import Reference
from pytest_provbench.support.files import read_text, shipped

CONSTRUCTS = {
    file.stem: file for file in sorted(shipped("suites", "spb", "constructs").glob("*.rq"))
}
"""Short queries for what the others use in ways that no data could show a fault in."""
FILES = {name: query.file for name, query in QUERIES.items()} | CONSTRUCTS

_OPEN_HOUR = {"after": time("10:00:00Z"), "before": time("11:00:00Z")}
_HOUR = {"from": time("10:00:00Z"), "until": time("11:00:00Z")}
_FACETS = [
    {"category": own("hourly"), "type": kind, "topicClass": own("Chosen"), **_HOUR}
    for kind in (v.CREATIVE_WORK, v.NEWS_ITEM)
]
_LATEST = [{"link": link, "topic": own("described")} for link in (v.ABOUT, v.MENTIONS)]
_GIVEN = [{"given": own("given")}, {"given": own("lonely")}]


def _square(*edges: float) -> dict[str, Term]:
    return dict(zip(("south", "north", "west", "east"), map(literal, edges), strict=True))


def _categories(first: str, second: str) -> dict[str, Term]:
    return {"category1": own(first), "category2": own(second)}


_PARAMETERS: Mapping[str, Sequence[Mapping[str, Term]]] = {
    "q01": _LATEST,
    "q02": [{"wanted": ODD_WORK}],
    "q03": [_OPEN_HOUR],
    "q04": [_OPEN_HOUR],
    "q05": [
        {"topicClass": own("Chosen"), **_categories("hourly", "listed")},
        {"topicClass": own("Many"), **_categories("none", "many")},
    ],
    "q06": [{"wantedLive": literal(True), "wantedAudience": v.NATIONAL}],
    "q08": [{"type": v.NEWS_ITEM, "audience": v.NATIONAL, **_OPEN_HOUR}],
    "q11": _GIVEN,
    "q12": _GIVEN,
    "q13": [_categories("listed", "listedToo")],
    "q14": [
        {
            "audience": own("readers"),
            "documentType": v.MOBILE,
            "format1": v.VIDEO,
            "format2": v.AUDIO,
        }
    ],
    "q15": [{"wantedAudience": v.NATIONAL}],
    "q16": [{"wantedAudience": v.NATIONAL}],
    "q22": [{"type": own("Linked")}],
    "q23": [{"mutual": literal(True)}, {"mutual": literal(False)}],
    "q24": [_square(9.5, 10.5, -0.25, 0.25), _square(59.0, 61.0, -2.0, -1.0)],
    "q25": [{"type": v.NEWS_ITEM, **_HOUR}, {"type": own("Revised"), **_HOUR}],
    "q26": [{"word": literal(word)} for word in ("HARBOUR", "HARBOU?R$", "ÉTÉ", "TIDE")],
    "facet-counts": _FACETS,
    "facet-page": _FACETS,
    "hour-topics": [_OPEN_HOUR],
    "table7-q3": [{"topic": own("shown"), "before": time("11:00:00Z")}],
    "table7-q4": [{"type": v.NEWS_ITEM, "format": v.TEXTUAL}],
    "table7-q7": _LATEST,
}


class NearMisses(Dataset):
    """It depends on no scale and no seed. Its answers come from the reference evaluator."""

    name = "near-misses"

    def identity(self) -> Mapping[str, object]:
        return {}

    def write(self, folder: Path) -> Written:
        statements = quads()
        write_nquads(file := folder / "near-misses.nq", statements)
        return Written([file], len(statements), len(statements))

    def question(self, name: str, reference: Reference) -> Question:
        file = FILES[name]
        text = read_text(file)
        cases = [
            reference_case(f"set{n}", reference, text, terms, union=True)
            for n, terms in enumerate(_PARAMETERS.get(name, [{}]), 1)
        ]
        return Question(name, words_of(file), file, cases, True, prefixes=v.PREFIXES)


def near_misses(workload: Workload) -> list[NearMisses]:
    """None under an official configuration, which names the phases of its run."""
    return [] if workload.spb_config else [NearMisses()]

"""Loads that must be proved, and stores that must not get away with theirs."""

from dataclasses import replace
from itertools import count

import pyoxigraph
import pytest

from pytest_provbench import Answer, Dataset, Store, StoreError, Written
from pytest_provbench.answers.pyoxigraph_results import from_solutions
from pytest_provbench.answers.terms import XSD
from pytest_provbench.running.cache import DatasetCache
from pytest_provbench.running.failures import WrongAnswer
from pytest_provbench.running.load_sample import sample_quads
from pytest_provbench.running.loading import DatasetLoader
from pytest_provbench.stores.spec import StoreSpec
from pytest_provbench.stores.store_under_test import StoreUnderTest

SHAPES = {
    "named": '<u:s{0}> <u:p> "Text {0}"@en <u:g{0}> .',
    "default": "<u:s{0}> <u:p> <u:Text{0}> .",
    "blank": '_:s{0} <u:p> "Text {0}" _:g .',
    "one subject": '<u:s> <u:p> "Text {0}" <u:g> .',
}


class Lines(Dataset):
    name = "lines"

    def __init__(self, shape, numbers=range(1200)):
        self.lines = [shape.format(number) + "\n" for number in numbers]

    def identity(self):
        return {"lines": self.lines}

    def write(self, folder):
        (file := folder / "lines.nq").write_text("".join(self.lines))
        return Written([file], len(self.lines), len(self.lines))


class Counting(Store):
    """Its count is that of the lines it was given, whatever it keeps of them."""

    isolated = False

    def __init__(self, keep=list, reply=None):
        self.keep, self.reply, self.asked = keep, reply, 0

    def open(self):
        self.engine, self.lines = pyoxigraph.Store(), 0

    def load(self, files):
        lines = files[0].read_text().splitlines(keepends=True)
        self.lines += len(lines)
        self.engine.load("".join(self.keep(lines)), pyoxigraph.RdfFormat.N_QUADS)

    def count(self):
        return self.lines

    def query(self, query):
        self.asked += 1
        solutions = self.engine.query(query.text)
        answer = from_solutions(solutions.variables, list(solutions))
        return self.reply(query, answer) if self.reply else answer


def changing(old, new):
    return lambda lines: [line.replace(old, new) for line in lines]


def without_union(query, answer):
    if "UNION" in query.text:
        raise StoreError("not implemented")
    return answer


def empty_union(query, answer):
    return replace(answer, rows=[]) if "UNION" in query.text else answer


def lower_case(query, answer):
    return replace(answer, rows=[tuple(c and c.lower() for c in row) for row in answer.rows])


@pytest.fixture
def subject(tmp_path):
    made = []

    def make(store, spec="mine"):
        cache = DatasetCache(tmp_path / "cache", 10**9)
        made.append(DatasetLoader(StoreUnderTest(store, 10, StoreSpec.parse(spec)), cache))
        return made[-1]

    yield make
    for each in made:
        each.store.close()


FAULTS = {
    "keeps nothing": {"keep": lambda lines: []},
    "loses the last": {"keep": lambda lines: lines[:-1]},
    "loses a stretch": {"keep": lambda lines: lines[:300] + lines[700:]},
    "says yes": {"keep": lambda lines: [], "reply": lambda query, answer: Answer.boolean(True)},
    "alters what it keeps": {"keep": changing("Text", "text")},
    "alters what it gives": {"reply": lower_case},
}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("fault", FAULTS)
def test_a_right_count_does_not_hide_a_bad_load(subject, shape, fault):
    with pytest.raises(WrongAnswer, match="lost or changed"):
        subject(Counting(**FAULTS[fault])).load(Lines(SHAPES[shape], range(1000)))


@pytest.mark.parametrize(
    "term",
    ['"7{0}"^^<XSD#integer>', '"7.{0}"^^<XSD#decimal>', '"2017-01-01T00:00:00Z"^^<XSD#dateTime>'],
)
def test_a_changed_value_is_no_respelling(subject, term):
    data = Lines(f"<u:s{{0}}> <u:p> {term.replace('XSD#', XSD)} .", range(5))
    with pytest.raises(WrongAnswer):
        subject(Counting(changing("7", "8"))).load(data)


def test_a_statement_in_another_graph_is_missing(subject):
    with pytest.raises(WrongAnswer):
        subject(Counting(changing("<u:g", "<u:h"))).load(Lines(SHAPES["named"]))


@pytest.mark.parametrize("reply", [None, without_union, empty_union])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_right_load_is_proved(subject, shape, reply):
    store = Counting(lambda lines: [*lines, "<u:s0> <u:entailed> <u:o> ."], reply)
    assert subject(store).load(Lines(SHAPES[shape])).proved
    if not reply and shape != "one subject":
        assert store.asked <= (12 if shape == "blank" else 4)


@pytest.mark.parametrize("node", ["<u:s>", "_:s"])
@pytest.mark.parametrize(
    ("given", "kept", "tolerance"),
    [
        (f'"0{{0}}"^^<{XSD}int>', ("", ""), "exact"),
        (f'"{{0:04}}ab"^^<{XSD}hexBinary>', ("ab", "AB"), "exact"),
        (f'"{{0}}.111111111111111167"^^<{XSD}decimal>', ('67"', '"'), "exact"),
        (f'"2020-01-01T00:00:00.{{0:06}}67Z"^^<{XSD}dateTime>', ("67Z", "Z"), "exact"),
        (f'"{{0}}.1111167"^^<{XSD}double>', ('67"', '"'), "digits:4"),
    ],
)
def test_a_store_may_respell_a_literal(subject, node, given, kept, tolerance):
    data = Lines(f"{node} <u:p> {given} .", range(1000))
    assert subject(Counting(changing(*kept)), f"mine,tolerance={tolerance}").load(data).proved


def test_nothing_to_read_back_is_no_proof(subject):
    assert not subject(Counting(), "mine,language=sql").load(Lines(SHAPES["named"])).proved
    assert not subject(Counting()).load(Lines("# {0}")).proved


def test_every_addition_is_read_back(subject, tmp_path_factory):
    def add(lost):
        loads = count()
        mine = subject(Counting(lambda lines: [] if next(loads) == lost else lines))
        loaded = mine.load(Lines(SHAPES["named"], range(5)))
        parts = [Lines(SHAPES["named"], [n]).write(tmp_path_factory.mktemp("n")) for n in (5, 6, 7)]
        for part in parts:
            mine.store.load(part.files)
        return mine.verify_additions(loaded, parts)

    assert add(lost=None)
    with pytest.raises(WrongAnswer, match="<u:s6>"):
        add(lost=2)


def test_the_sample_is_seeded_and_spans_the_files(tmp_path):
    files = [tmp_path / name for name in "abc"]
    for file, lines in zip(files, (500, 0, 500), strict=True):
        file.write_text("".join(f"<u:{file.name}{n}> <u:p> <u:o> .\r\n\n" for n in range(lines)))
    sample = sample_quads(files, 20, "seed")
    assert sample == sample_quads(files, 20, "seed") != sample_quads(files, 20, "other")
    assert [quad[0] for quad in sample[:2]] == ["<u:a0>", "<u:c499>"]
    assert 9 <= sum(quad[0].startswith("<u:a") for quad in sample) <= 12

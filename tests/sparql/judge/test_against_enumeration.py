"""On small solutions, the judge accepts exactly the answers that trying every choice gives."""

import os
from itertools import combinations, permutations, product
from random import Random

import pytest

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.terms import literal
from pytest_provbench.answers.values import EXACT
from pytest_provbench.sparql.functions import order, sort_key
from pytest_provbench.sparql.judge.cells import examples
from pytest_provbench.sparql.judge.graphs import judge_graph
from pytest_provbench.sparql.judge.pool import Pool
from pytest_provbench.sparql.judge.rows import judge_rows
from pytest_provbench.sparql.open_values import one_of, options_of
from pytest_provbench.sparql.solutions import Solutions, Undecided
from pytest_provbench.sparql.templates import triples_of
from pytest_provbench.sparql.tree import Group, Order, Select, TriplePattern

ROUNDS = int(os.environ.get("JUDGE_ROUNDS", 150))
A, B, ONE, TWO, THREE = '"a"', '"b"', literal(1), literal(2), literal(3)
TERMS = [[ONE, TWO, THREE], [ONE, TWO, A, B], [None, "<u>", ONE], ["_:x", "_:y", "<u>"]]
TEMPLATES = [
    [TriplePattern("<s>", "<p>", "?a")],
    [TriplePattern("?a", "<p>", "?b"), TriplePattern("<s>", "<q>", "?b")],
    [TriplePattern("_:n", "<p>", "?a"), TriplePattern("_:n", "<q>", "?b")],
]


def random_case(random, is_graph):
    """Each row is two columns and a hidden one. Only the second can be open."""
    terms = [random.choice(TERMS) for _ in range(3)]
    rows = [[random.choice(some) for some in terms] for _ in range(random.randint(1, 4))]
    if "_:x" not in terms[1] and random.random() < 0.4:
        for row in rows:
            row[1] = one_of([row[1], random.choice(terms[1])], "SAMPLE")
    columns = random.sample([0, 2], random.choice([0, 1, 1, 2]))
    keys = tuple(Order("?" + "abc"[column], random.random() < 0.3) for column in columns)
    for column, key in reversed(list(zip(columns, keys, strict=True))):
        rows.sort(key=lambda row: sort_key(row[column]), reverse=key.descending)
    kind = None if is_graph else random.choice([None, None, "distinct", "reduced"])
    select = Select(
        Group(()),
        order_by=keys,
        offset=random.choice([0, 0, 1, 2]),
        limit=random.choice([None, None, 1, 2, 3]),
        **({kind: True} if kind else {}),
    )
    doubtful = {n for n in range(len(rows)) if random.random() < 0.2}
    sort_keys = [tuple(row[column] for column in columns) for row in rows]
    return Solutions(("a", "b"), [tuple(row[:2]) for row in rows], sort_keys, doubtful), select


def breaks_order(first, second, select):
    for a, b, key in zip(first, second, select.order_by, strict=True):
        if a != b:
            return order(a, b) == {-1 if key.descending else 1}
    return False


def every_answer(solutions, select):
    places, keys = range(len(solutions.rows)), solutions.sort_keys
    for size in range(len(places) + 1):
        for way in permutations(places, size):
            if not set(places) - set(way) <= solutions.doubtful or any(
                breaks_order(keys[a], keys[b], select) for a, b in combinations(way, 2)
            ):
                continue
            for rows in product(*(product(*map(options_of, solutions.rows[n])) for n in way)):
                repeats = [row in rows[:n] for n, row in enumerate(rows)]
                copies = [(0,) if select.distinct else (0, 1) if select.reduced else (1,)] * size
                for stays in product(
                    *(c if r else (1,) for c, r in zip(copies, repeats, strict=True))
                ):
                    kept = [row for row, stay in zip(rows, stays, strict=True) if stay]
                    yield tuple(kept[select.offset :][: select.limit])


def renamed(rows):
    """Blank nodes are numbered as they appear."""
    names = {}
    return tuple(
        tuple(names.setdefault(t, f"_:{len(names)}") if t and t[0] == "_" else t for t in row)
        for row in rows
    )


def guesses(random, solutions, valid):
    """Valid answers, and others that are near them."""
    rows = [r for row in solutions.rows for r in product(*map(options_of, row))]
    for answer in random.sample(valid, min(len(valid), 4)):
        place = random.randint(0, len(answer))
        yield answer
        yield tuple(random.sample(answer, len(answer)))
        yield answer[:place] + answer[place + 1 :]
        yield (*answer[:place], random.choice(rows), *answer[place:])
        yield (*answer[:place], random.choice(rows), *answer[place + 1 :])
    yield tuple(map(examples, solutions.rows))


def graph_key(triples):
    """The same for two small graphs that differ only in the names of blank nodes."""
    nodes = sorted({term for triple in triples for term in triple if term[0] == "_"})
    return min(
        tuple(sorted({tuple(names.get(term, term) for term in triple) for triple in triples}))
        for way in permutations(range(len(nodes)))
        for names in [{node: f"_:{n}" for node, n in zip(nodes, way, strict=True)}]
    )


@pytest.mark.parametrize("is_graph", [False, True], ids=["select", "construct"])
def test_the_judge_accepts_the_valid_answers_and_no_other(is_graph):
    outcomes = []
    for seed in range(ROUNDS):
        random = Random(seed)
        solutions, select = random_case(random, is_graph)
        pool, template = Pool.of(solutions, select), random.choice(TEMPLATES)
        valid = sorted(set(every_answer(solutions, select)), key=repr)

        def key(rows, template=template):
            return graph_key(list(triples_of(template, "ab", rows))) if is_graph else renamed(rows)

        keys = set(map(key, valid))
        for guess in map(key, set(guesses(random, solutions, valid))):
            try:
                if is_graph:
                    verdict, _ = judge_graph(pool, template, Answer.graph(guess), EXACT)
                else:
                    verdict, _ = judge_rows(pool, Answer(("a", "b"), guess), EXACT)
            except Undecided:
                outcomes.append(None)
                continue
            assert verdict.right == (guess in keys), (seed, select, solutions, guess, verdict)
            outcomes.append(verdict.right)
    assert min(outcomes.count(True), outcomes.count(False)) > len(outcomes) / 5
    assert outcomes.count(None) < len(outcomes) / 50

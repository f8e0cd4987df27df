"""The CONSTRUCT queries: 1 and its short form, 2 and 26."""

import heapq
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, islice
from random import Random

from pytest_provbench import Answer, Case, Expected, Tolerance, Verdict, literal
from pytest_provbench.answers.compare import compare
from pytest_provbench.answers.terms import RDF_TYPE, Term, Triple
from pytest_provbench.benchmarks.spb import vocabulary as v
from pytest_provbench.benchmarks.spb.catalogue import Catalogue
from pytest_provbench.benchmarks.spb.entailment import Materialized
from pytest_provbench.benchmarks.spb.oracles.cases import Steps, case, works_named
from pytest_provbench.benchmarks.spb.statements import as_triples, statements
from pytest_provbench.benchmarks.spb.works import CreativeWork, WorkGenerator

_BASICS = (RDF_TYPE, v.TITLE, v.ABOUT, v.CONTENT_OF)
_IN_Q02 = (*_BASICS, v.CREATED, v.MODIFIED, v.DOCUMENT_TYPE)
_IN_SHORT_Q01 = (*_IN_Q02, v.SHORT_TITLE, v.DESCRIPTION, v.FORMAT, v.MENTIONS, v.THUMBNAIL)
_IN_Q01 = (*_IN_SHORT_Q01, v.ALT_TEXT, v.THUMBNAIL_TYPE)
_IN_Q26 = (*_BASICS, v.DESCRIPTION)
_WORKS_IN_Q26 = 50


def _describe(
    generator: WorkGenerator, work: CreativeWork, predicates: Iterable[Term]
) -> list[Triple]:
    triples = as_triples(statements(generator, work, Materialized.ALL))
    return [triple for triple in triples if triple[1] in predicates and triple[2] != v.PORTRAIT]


def q01(catalogue: Catalogue, random: Random) -> Steps:
    """The ten latest works about a topic, or that mention it.

    The work's IRI breaks ties, which the official query leaves open. Documents are found by the
    inverse link, where the official data links them either way.
    """
    return _latest_works(catalogue, random, nested=True)


def table7_q7(catalogue: Catalogue, random: Random) -> Steps:
    """The same, without what nested optionals find: labels, and the details of thumbnails."""
    return _latest_works(catalogue, random, nested=False)


def _latest_works(catalogue: Catalogue, random: Random, *, nested: bool) -> Steps:
    generator, columns = catalogue.generator, catalogue.columns
    work = catalogue.pick(random)
    is_about = random.random() < generator.definitions.about_or_mentions[0]
    # A work's first `about` is drawn by popularity, and so this topic is too.
    topic = work.abouts[0] if is_about else work.mentions[-1]

    def labels(work: CreativeWork) -> Iterator[Triple]:
        for tag in (catalogue.topics[tag] for tag in work.abouts + work.mentions):
            for naming in (v.LABEL, v.SHORT_LABEL, v.PREFERRED_LABEL):
                names = catalogue.knowledge.values.get((tag, naming), ())
                yield from ((tag, naming, name) for name in names)

    def oracle() -> Expected:
        tagged = (columns.abouts if is_about else columns.mentions).works_with(topic)
        latest = heapq.nsmallest(10, tagged, lambda n: (-columns.modified[n], v.work_iri(n)))
        works = list(catalogue.works(latest))
        if not nested:
            return Expected.graph(chain(*(_describe(generator, w, _IN_SHORT_Q01) for w in works)))
        return Expected.graph(
            chain(*(_describe(generator, w, _IN_Q01) for w in works), *map(labels, works))
        )

    yield case(oracle, link=v.ABOUT if is_about else v.MENTIONS, topic=catalogue.topics[topic])


def q02(catalogue: Catalogue, random: Random) -> Steps:
    """One work.

    This follows the official driver and section 4.6. In section 3.5, the report finds works by
    their topics' properties.
    """
    work = catalogue.pick(random)
    yield one_work(catalogue.generator, work.number, work)


def one_work(generator: WorkGenerator, number: int, work: CreativeWork | None) -> Case:
    """The case of query 2 for a number, under which there is this work, or none."""
    triples = _describe(generator, work, _IN_Q02) if work else []
    found = case(lambda: Expected.graph(triples), wanted=v.work_iri(number))
    return replace(found, name=f"work{number}", empty_by_design=not work)


def q26(catalogue: Catalogue, random: Random) -> Steps:
    """Any fifty works with a word in their title or description.

    The official query stops at 1,000 solutions, which may cut a work in two.
    """
    word = random.choice(catalogue.pick(random).description.split())

    def matches(work: CreativeWork) -> bool:
        return word in work.title.lower() or word in work.description

    def describe(works: Iterable[CreativeWork]) -> Expected:
        some = islice(works, _WORKS_IN_Q26)
        return Expected.graph(t for w in some for t in _describe(catalogue.generator, w, _IN_Q26))

    def oracle() -> Expected:
        return describe(filter(matches, catalogue.works(catalogue.numbers)))

    def judge(expected: Expected, actual: Answer, tolerance: Tolerance) -> Verdict:
        """The store chooses the works. Where it chose too few, ours stand for the missing."""
        subjects = (row[0] for row in chain(actual.rows, expected.answer.rows) if row)
        chosen = describe(filter(matches, works_named(catalogue, subjects)))
        return compare(chosen, actual, tolerance)

    # In capitals, so that nothing matches unless the store ignores case.
    yield replace(case(oracle, word=literal(word.upper())), compare=judge)

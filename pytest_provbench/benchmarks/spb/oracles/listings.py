"""The queries that list: 13 to 23."""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from random import Random

from pytest_provbench import Expected, literal
from pytest_provbench.answers.terms import RDF_TYPE, Row, Term, text_of
from pytest_provbench.benchmarks.spb import vocabulary as v
from pytest_provbench.benchmarks.spb.catalogue import Catalogue
from pytest_provbench.benchmarks.spb.oracles.cases import (
    Steps,
    any_of,
    case,
    in_order,
    two_categories,
)
from pytest_provbench.benchmarks.spb.statements import alt_text, thumbnail_types
from pytest_provbench.benchmarks.spb.works import KEYWORD, CreativeWork, WorkStructure

_FORMATS = (v.TEXTUAL, v.INTERACTIVE, v.VIDEO, v.AUDIO)


def _pairs(catalogue: Catalogue, work: CreativeWork) -> Iterator[tuple[Term, Term]]:
    topics = catalogue.topics
    return ((topics[a], topics[m]) for a, m in product(work.abouts, work.mentions))


def _modified(work: CreativeWork) -> int:
    return work.modified


def _audience_if(work: CreativeWork, wanted: Term) -> Term | None:
    return wanted if work.shape.kind.audience == wanted else None


def q13(catalogue: Catalogue, random: Random) -> Steps:
    """The oldest works of two categories, with their topics."""
    columns = catalogue.columns
    categories = two_categories(catalogue, random, catalogue.pick(random).category)

    def rows(work: CreativeWork) -> Iterator[Row]:
        for pair in _pairs(catalogue, work):
            yield (
                v.work_iri(work.number),
                *pair,
                work.category,
                catalogue.generator.time(work.modified),
            )

    def oracle() -> Expected:
        numbers = (n for n in columns.oldest_first if columns.categories[n] in categories.values())
        variables = "work about mention category modified"
        return in_order(variables, catalogue.works(numbers), _modified, rows, 100)

    yield case(oracle, **categories)


def q14(catalogue: Catalogue, random: Random) -> Steps:
    """The newest works for an audience, a type of document and two formats."""
    columns, example = catalogue.columns, catalogue.pick(random).shape
    audience, document_type = example.kind.audience, random.choice(example.documents)
    first = random.choice(example.formats)
    second = random.choice([other for other in _FORMATS if other != first])

    def suits(shape: WorkStructure) -> bool:
        has_format = first in shape.formats or second in shape.formats
        return shape.kind.audience == audience and document_type in shape.documents and has_format

    def rows(work: CreativeWork) -> Iterator[Row]:
        it, modified = v.work_iri(work.number), catalogue.generator.time(work.modified)
        for pair, one in product(_pairs(catalogue, work), work.shape.formats):
            if one in (first, second):
                yield it, *pair, work.category, modified, v.thumbnail_iri(work.number), one

    def oracle() -> Expected:
        numbers = (n for n in reversed(columns.oldest_first) if suits(columns.shapes[n]))
        variables = "work about mention category modified thumbnail format"
        return in_order(variables, catalogue.works(numbers), _modified, rows, 200)

    yield case(oracle, audience=audience, documentType=document_type, format1=first, format2=second)


def q15(catalogue: Catalogue, random: Random) -> Steps:
    """Works on policy whose about and mention share a class.

    Queries 15 to 18 follow the official driver, and not the report, in searching titles for a word
    and returning no date, thumbnail or format. They also return the optional audience, so that it
    is checked. This one has no order, since the official query sorts on an unbound variable, and
    only classes of the BBC ontologies count.
    """
    audience = catalogue.pick(random).shape.kind.audience
    topics, types = catalogue.topics, catalogue.knowledge.types

    def rows(work: CreativeWork) -> Iterator[Row]:
        if KEYWORD not in work.title:
            return
        rest = work.category, f'"{work.title}"', _audience_if(work, audience)
        for a, m in product(work.abouts, work.mentions):
            for shared in filter(types[m].__contains__, types[a]):
                yield v.work_iri(work.number), topics[a], topics[m], shared, *rest

    variables = "work about mention class category title audience"
    numbers = catalogue.columns.with_keyword
    yield any_of(catalogue, variables, lambda: numbers, rows, 500, wantedAudience=audience)


def _policy_tags(catalogue: Catalogue, audience: Term) -> Callable[[], Expected]:
    def rows() -> Iterator[Row]:
        for work in catalogue.works(catalogue.columns.with_keyword):
            rest = work.category, f'"{work.title}"', _audience_if(work, audience)
            for tag in dict.fromkeys(work.abouts + work.mentions):
                yield v.work_iri(work.number), catalogue.topics[tag], *rest

    variables = "work tag category title audience"
    return lambda: Expected.rows(variables, rows(), order_by=lambda r: text_of(r[1]), limit=500)


def q16(catalogue: Catalogue, random: Random) -> Steps:
    """The tags of works on policy."""
    audience = catalogue.pick(random).shape.kind.audience
    yield case(_policy_tags(catalogue, audience), wantedAudience=audience)


def q17(catalogue: Catalogue, random: Random) -> Steps:
    """The same for a fixed audience. Every work has the about and the mention that 17 asks for."""
    yield case(_policy_tags(catalogue, v.NATIONAL))


def q19(catalogue: Catalogue, random: Random) -> Steps:
    """Thumbnails with their alternative texts.

    The official data never matches the optionals or the path of queries 19 to 22. Ours does.
    """

    def rows(work: CreativeWork) -> Iterator[Row]:
        text = alt_text(work) if work.shape.has_alt_text else None
        yield v.work_iri(work.number), v.thumbnail_iri(work.number), text

    yield any_of(catalogue, "work thumbnail text", lambda: catalogue.numbers, rows, 100)


def q20(catalogue: Catalogue, random: Random) -> Steps:
    """Thumbnails with their types, under every name."""

    def rows(work: CreativeWork) -> Iterator[Row]:
        for one in thumbnail_types(work.shape) or [None]:
            yield v.work_iri(work.number), v.thumbnail_iri(work.number), one

    yield any_of(catalogue, "work thumbnail type", lambda: catalogue.numbers, rows, 100)


def q21(catalogue: Catalogue, random: Random) -> Steps:
    """The disciplines three steps below another."""

    def oracle() -> Expected:
        values = catalogue.knowledge.values
        found = {s for (s, p), types in values.items() if p == RDF_TYPE and v.DISCIPLINE in types}
        for _ in range(3):
            found = {below for s in found for below in values.get((s, v.SUB_DISCIPLINE), ())}
        rows = ((discipline,) for discipline in found)
        return Expected.rows("discipline", rows, order_by=lambda row: text_of(row[0]), limit=100)

    yield case(oracle)


def q22(catalogue: Catalogue, random: Random) -> Steps:
    """Works of a type with their documents, and the platforms that are mobile.

    Any 100 rows are right. The official query has one row for each type of work.
    """
    kind = catalogue.pick(random).shape.kind

    def rows(work: CreativeWork) -> Iterator[Row]:
        for position, document_type in enumerate(work.shape.documents):
            is_mobile = work.shape.has_platform and position == 0 and document_type == v.MOBILE
            document = v.document_iri(work.number, position)
            if work.shape.kind == kind:
                yield v.work_iri(work.number), document, v.MOBILE if is_mobile else None

    variables = "work document platform"
    yield any_of(catalogue, variables, lambda: catalogue.numbers, rows, 100, type=kind.iri)


def q23(catalogue: Catalogue, random: Random) -> Steps:
    """Documents that are part of each other: none. Then those that are not, as a control.

    The first step is empty by design, and the second keeps an empty answer from passing. The
    official query looks for cycles of three, which asymmetry allows.
    """

    def oracle() -> Expected:
        numbers = (n for n in catalogue.numbers if catalogue.columns.shapes[n].has_part)
        pairs = ((v.document_iri(n, 0), v.document_iri(n, 1)) for n in numbers)
        rows = heapq.nsmallest(100, pairs)
        return Expected.rows("whole part", rows, order_by=lambda row: row[0], limit=100)

    mutual = case(lambda: Expected.rows("whole part", []), mutual=literal(True))
    yield replace(mutual, empty_by_design=True)
    yield case(oracle, mutual=literal(False))

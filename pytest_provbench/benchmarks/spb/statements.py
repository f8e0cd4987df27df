"""A work as RDF. A statement is a line of N-Triples without its full stop."""

from collections.abc import Iterable
from statistics import fmean

from pytest_provbench.answers.terms import RDF_TYPE, Term, Triple
from pytest_provbench.benchmarks.spb import vocabulary as v
from pytest_provbench.benchmarks.spb.entailment import Materialized
from pytest_provbench.benchmarks.spb.works import CreativeWork, WorkGenerator, WorkStructure

_IN_EVERY_WORK = 10


def alt_text(work: CreativeWork) -> Term:
    return f'"The picture for {v.SITE}/context/{work.number}#id"'


def thumbnail_types(shape: WorkStructure) -> tuple[Term, ...]:
    """The stated type, and those that are the same as it."""
    if shape.thumbnail_type == v.CLOSE_UP:
        return v.CLOSE_UP, v.PORTRAIT
    return (shape.thumbnail_type,) if shape.thumbnail_type else ()


def statements(
    generator: WorkGenerator, work: CreativeWork, materialized: Materialized
) -> list[str]:
    """All that the work's graph holds."""
    (number, shape, title, short_title, description, category,
     abouts, mentions, modified, created) = work  # fmt: skip
    kind, formats, documents, has_platform, has_part, has_alt_text, thumbnail_type = shape
    it, thumbnail, topics = v.work_iri(number), v.thumbnail_iri(number), generator.topics
    lines = [
        f"{it} {RDF_TYPE} {kind.iri}",
        f'{it} {v.TITLE} "{title}"',
        f'{it} {v.SHORT_TITLE} "{short_title}"',
        f'{it} {v.DESCRIPTION} "{description}"',
        f"{it} {v.CATEGORY} {category}",
        f"{it} {v.AUDIENCE} {kind.audience}",
        f"{it} {v.LIVE_COVERAGE} {kind.live}",
        f"{it} {v.CREATED} {generator.time(created)}",
        f"{it} {v.MODIFIED} {generator.time(modified)}",
        f"{it} {v.THUMBNAIL} {thumbnail}",
    ]
    # Plain loops, because this function takes half of the time of generating.
    for topic in abouts:
        lines.append(f"{it} {v.ABOUT} {topics[topic]}")
    for topic in mentions:
        lines.append(f"{it} {v.MENTIONS} {topics[topic]}")
    for one in formats:
        lines.append(f"{it} {v.FORMAT} {one}")
    for position, document_type in enumerate(documents):
        document = v.document_iri(number, position)
        lines.append(f"{it} {v.CONTENT_OF} {document}")
        lines.append(f"{document} {v.DOCUMENT_TYPE} {document_type}")
        if has_platform and position == 0:
            lines.append(f"{document} {v.PLATFORM} {document_type}")
        elif has_part and position == 1:
            lines.append(f"{document} {v.PART_OF} {v.document_iri(number, 0)}")
    if has_alt_text:
        lines.append(f"{thumbnail} {v.ALT_TEXT} {alt_text(work)}")
    if thumbnail_type:
        lines.append(f"{thumbnail} {v.THUMBNAIL_TYPE} {thumbnail_type}")
    if materialized is not Materialized.NONE:
        lines += _entailed(generator, work, materialized)
    return lines


def _entailed(
    generator: WorkGenerator, work: CreativeWork, materialized: Materialized
) -> list[str]:
    """The entailments that a query can see. They are in the work's graph, and go with it."""
    number, shape = work.number, work.shape
    it, types = v.work_iri(number), thumbnail_types(shape)
    lines = [f"{v.document_iri(number, n)} {v.CONTENT} {it}" for n in range(len(shape.documents))]
    lines += [f"{it} {v.CHAINED_TYPE} {one}" for one in types]
    lines += [f"{v.thumbnail_iri(number)} {v.THUMBNAIL_TYPE} {same}" for same in types[1:]]
    if shape.has_alt_text:
        lines.append(f"{it} {v.CHAINED_ALT_TEXT} {alt_text(work)}")
    if materialized is Materialized.ALL:
        lines.append(f"{it} {RDF_TYPE} {v.CREATIVE_WORK}")
        tags = dict.fromkeys(work.abouts + work.mentions)
        lines += [f"{it} {v.TAG} {generator.topics[topic]}" for topic in tags]
    return lines


def as_triples(lines: Iterable[str]) -> list[Triple]:
    return [(s, p, o) for s, p, o in (line.split(" ", 2) for line in lines)]


def mean_statements(generator: WorkGenerator) -> float:
    """How many statements a work has on average, without entailments."""

    def size(shape: WorkStructure) -> int:
        optional = (shape.has_platform, shape.has_part, shape.has_alt_text, shape.thumbnail_type)
        return len(shape.formats) + 2 * len(shape.documents) + sum(map(bool, optional))

    definitions = generator.definitions
    tags = [*enumerate(definitions.abouts, 1), *enumerate(definitions.mentions, 1)]
    sizes = [fmean(map(size, shapes)) for shapes in generator.shapes]
    return _IN_EVERY_WORK + sum(n * share for n, share in tags) + fmean(sizes, definitions.kinds)

"""Works that a nearly right engine gets wrong, and enough of them to reach every LIMIT.

Each has only the statements that its queries need, with its entailments among them. Where a LIMIT
has no order, there are only a few rows too many, so that lost rows cannot be made up for.
"""

from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain

from pytest_provbench import literal
from pytest_provbench.answers.terms import RDF_TYPE, XSD, Quad, Term, Triple
from pytest_provbench.benchmarks.spb import vocabulary as v

Triples = Iterator[Triple]
ODD_WORK = f"<{v.SITE}/near/caf%C3%A9-é/{'long/' * 60}#id>"
_GRAPHS = 7
# The hour from 10:00Z to 11:00Z: on, just inside and just outside each bound, and in other zones.
_AROUND_THE_HOUR = """
    10:30:00Z 10:00:00Z 10:00:00.25Z 09:59:59.75Z 11:00:00Z 10:59:59.75Z 11:00:00.25Z 12:00:00+02:00
    06:00:00-05:00 12:09:00+02:00 05:10:00-05:00 16:02:00+05:30 10:31:00+02:00 10:32:00-05:00
    10:09:30Z 10:45:00.5Z 10:45:00.125Z 11:50:00+01:00 10:20:00Z 09:55:00-01:00 10:40:00Z
""".split()  # noqa: SIM905


def own(name: str) -> Term:
    return f"<{v.SITE}/near/{name}>"


def time(clock: str) -> Term:
    return literal(f"2012-03-01T{clock}", XSD + "dateTime")


def _minute(number: int) -> Term:
    """Before the hour. The zones make the order of the texts another than that of the times."""
    zone = number * 5 % 7
    return time(f"{zone + number // 60:02}:{number % 60:02}:00+{zone:02}:00")


def _several(name: str, count: int) -> list[Term]:
    return [own(f"{name}{n}") for n in range(count)]


def _class(name: str) -> Term:
    return f"<{v.ONTOLOGIES}near/{name}>"


def _say(subject: Term, *statements: tuple[Term, Term | Iterable[Term]]) -> Triples:
    for predicate, values in statements:
        for value in [values] if isinstance(values, str) else values:
            yield subject, predicate, value
            if predicate in (v.ABOUT, v.MENTIONS):
                yield subject, v.TAG, value
            elif predicate == v.CONTENT_OF:
                yield value, v.CONTENT, subject


def _if(condition: object, *values: Term) -> tuple[Term, ...]:
    return values if condition else ()


def _work(work: Term, kind: Term, *statements: tuple[Term, Term | Iterable[Term]]) -> Triples:
    return _say(work, (RDF_TYPE, (kind, v.CREATIVE_WORK)), *statements)


def _schema() -> Triples:
    for kind in (v.CREATIVE_WORK, v.NEWS_ITEM, v.BLOG_POST, *_several("Kind", 11)):
        yield kind, v.SUBCLASS_OF, v.CREATIVE_WORK
    yield from ((link, v.SUBPROPERTY_OF, v.TAG) for link in (v.ABOUT, v.MENTIONS))
    yield v.CLOSE_UP, v.SAME_AS, v.PORTRAIT


def _hour() -> Triples:
    """For the queries with a range of time, and Q5 and Q6. No count follows the order of names."""
    topics, kinds = _several("topic", 12), _several("Kind", 11)
    for n, topic in enumerate(topics):
        yield from _say(topic, (RDF_TYPE, [_class(f"C{n}"), own("Chosen" if n % 4 else "Other")]))
    yield topics[1], RDF_TYPE, f"<http://example.org/?copy={v.ONTOLOGIES}C>"
    yield topics[1], RDF_TYPE, f"<{v.ONTOLOGIES.upper()}C>"
    for n, clock in enumerate(_AROUND_THE_HOUR):
        work, kind = own(f"hourly{n}"), v.BLOG_POST if n == 18 else v.NEWS_ITEM
        abouts = [topics[t * 5 % 12] for t in range(12) if t <= (n * 5 + 4) % 12]
        yield from _work(
            work, kind,
            (RDF_TYPE, kinds[n % 4 :: 1 + n % 3]),
            (v.TITLE, literal(f"Report {n}")),
            (v.CATEGORY, own("hourly")),
            (v.MODIFIED, time(clock)), (v.CREATED, time(clock)),
            (v.ABOUT, abouts),
            (v.AUDIENCE, v.INTERNATIONAL if n == 20 else v.NATIONAL),
            (v.LIVE_COVERAGE, literal("true" if n == 4 else n != 5)),
            (v.FORMAT, v.AUDIO if n == 19 else v.TEXTUAL),
        )  # fmt: skip
    for n in range(10):  # With the first, there are 1,001 rows for Q25.
        count = 101 if n == 0 else 100
        moments = (time(f"10:{half // 2:02}:{half % 2 + 1}0Z") for half in range(count))
        yield from _say(own(f"revised{n}"), (RDF_TYPE, own("Revised")))
        yield from ((own(f"revised{n}"), v.MODIFIED, moment) for moment in moments)
    yield own("many"), v.CATEGORY, own("many")
    for topic in _several("m", 1001):
        yield from ((own("many"), v.ABOUT, topic), (topic, RDF_TYPE, own("Many")))


def _described() -> Triples:
    """For Q1 and Q2: the tenth and eleventh works tie, and details are missing in every way."""
    topic = own("described")
    labels = [literal("Colour", language=tag) for tag in ("en", "en-GB")]
    yield from _say(topic, (v.LABEL, labels), (v.PREFERRED_LABEL, literal("Colour")))
    for n in range(13):
        work, picture = own(f"described{n}") if n else ODD_WORK, f"_:picture{n}"
        moment = _minute(40 if n in (9, 10) else 20 + n if n > 10 else 59 - n)
        yield from _work(
            work, v.BLOG_POST,
            (v.TITLE, literal(f"Título {n}", language="es")),
            (v.MODIFIED, moment),
            (v.ABOUT, _if(n != 2, topic)), (v.MENTIONS, _if(n < 4, topic)),
            (v.SHORT_TITLE, _if(n % 2, literal(""))),
            (v.DESCRIPTION, _if(n == 1, literal("A long text. " * 400))),
            (v.CREATED, _if(n < 2, time("00:00:00.125-03:30"))),
            (v.FORMAT, (v.TEXTUAL, v.INTERACTIVE)[: n % 3]),
            (v.THUMBNAIL, _if(n < 3, picture)),
            (v.CONTENT_OF, _if(n < 2, f"_:page{n}-0", f"_:page{n}-1")),
        )  # fmt: skip
    yield from _say("_:picture0", (v.ALT_TEXT, literal("A map")), (v.THUMBNAIL_TYPE, v.CLOSE_UP))
    yield from _say("_:picture1", (v.THUMBNAIL_TYPE, (v.STANDARD, v.PORTRAIT)))
    for page, kind in (("0-0", v.MOBILE), ("0-1", v.HIGH_WEB), ("1-0", v.MOBILE)):
        yield f"_:page{page}", v.DOCUMENT_TYPE, kind


def _similar() -> Triples:
    """For Q11 and Q12: scores from 0 to 10, and a work that only one branch of the union finds."""
    abouts, mentions = _several("a", 5), _several("b", 3)
    yield from _say(own("given"), (v.ABOUT, abouts), (v.MENTIONS, mentions))
    yield own("given"), v.MODIFIED, _minute(0)
    shared = ("500", "410", "300", "201", "200", "200", "113", "101", "100", "020", "011", "003")
    for n, (about, crossed, mention) in enumerate(map(int, counts) for counts in shared):
        yield from _say(
            own(f"similar{n}"),
            (v.MODIFIED, _minute(10 + n)),
            (v.ABOUT, abouts[:about]),
            (v.MENTIONS, [*abouts[5 - crossed :], *mentions[:mention]]),
        )
    yield from _say(own("lonely"), (v.ABOUT, own("c")), (v.MENTIONS, own("d")))
    for n, (link, topic) in enumerate((k, t) for k in (v.ABOUT, v.MENTIONS) for t in "cd"):
        yield from _say(own(f"distant{n}"), (v.MODIFIED, _minute(n)), (link, own(topic)))


def _places() -> Triples:
    """For Q24, whose edges have places on them and next to them. Also for Q7, Q9 and Q10."""
    near = [("9.5", "0"), ("10.5", "0"), ("10", "-0.25"), ("10", "0.25"), ("9.75", "-0.1")]
    near += [("9.499999999", "0"), ("10.500000001", "0"), ("10", "-0.3"), ("10", "unknown")]
    far = [(f"60.{n:02}", "-1.5") for n in range(28)]
    places = _several("place", len(near) + len(far))
    for place, (north, east) in zip(places, near + far, strict=True):
        yield from _say(place, (v.LATITUDE, literal(north)), (v.LONGITUDE, literal(east)))
        yield place, v.LIES_IN, v.UNITED_KINGDOM
    yield from _work(own("local"), v.BLOG_POST, (v.MENTIONS, places[:9]))
    yield from _say(own("notAWork"), (v.MENTIONS, places[0]))
    for n in range(36):
        work, mentioned = own(f"travel{n}"), places[9:][: 23 if n == 35 else 28]
        yield from _work(
            work, v.BLOG_POST, (v.MENTIONS, mentioned), (v.CREATED, _minute(n * 11 % 37))
        )
    for n in range(12):
        pages = _several(f"page{n}-", 2 if n == 11 else 3)
        topics = [own(f"mentioned{t * 5 % 12}") for t in range(n + 1)]
        yield from _say(own(f"paged{n}"), (v.CONTENT_OF, pages), (v.MENTIONS, topics))


def _listed() -> Triples:
    """For Q13 and Q14. Two documents of one type give each row twice before DISTINCT."""
    for n in range(21):
        work, pages = own(f"listed{n}"), _several(f"mobile{n}-", 2)
        abouts = _if(n != 18, *_several("x", 3))
        mentions = _if(n not in (17, 18), *_several("y", 3))
        yield from _work(
            work, v.BLOG_POST,
            (v.CATEGORY, own(("listed", "listedToo", "listed", "listedToo", "unlisted")[n % 5])),
            (v.MODIFIED, _minute(n + 50)),
            (v.ABOUT, abouts), (v.MENTIONS, mentions),
            (v.AUDIENCE, own("readers")),
            (v.FORMAT, ((v.VIDEO, v.AUDIO), (v.AUDIO, v.TEXTUAL), (v.VIDEO,))[n % 3]),
            (v.THUMBNAIL, own(f"picture{n}")),
            (v.CONTENT_OF, pages),
        )  # fmt: skip
        yield from ((page, v.DOCUMENT_TYPE, v.HIGH_WEB if n == 19 else v.MOBILE) for page in pages)


def _policy() -> Triples:
    """For Q15 to Q18, and the words of Q26."""
    for topic in map(own, ("p", "q", "z1", "z2")):
        yield from _say(topic, (RDF_TYPE, (_class("P"), _class("Q"), own("Other"))))
    titles = [["policy first"], ["A policymaker"], ["Policy"], ["On policy"], ["polic y"]]
    for n, texts in enumerate(titles):
        yield from _work(
            own(f"policy{n}"), v.BLOG_POST,
            (v.TITLE, [*map(literal, texts), *_if(n == 3, literal("On policy", language="en"))]),
            (v.CATEGORY, own("policy")),
            (v.ABOUT, own("p")), (v.MENTIONS, _if(n != 1, own("q"), own("Q"), own("p-longer"))),
            (v.TAG, own("onlyTagged")),
            (v.AUDIENCE, ((v.NATIONAL,), (v.INTERNATIONAL,), (), (v.NATIONAL, own("r")), ())[n]),
        )  # fmt: skip
    for work in _several("paper", 62):
        yield from _say(
            work, (RDF_TYPE, v.CREATIVE_WORK),
            (v.TITLE, (literal("A policy"), literal("No policy"))),
            (v.CATEGORY, (own("policy"), own("papers"))),
            (v.ABOUT, own("z1")), (v.MENTIONS, own("z2")),
        )  # fmt: skip
    words = [("Harbours", "-"), ("-", "The harbour."), ("-", "Harbor"), ("-", "At\nthe hArbour")]
    words.append(("Un été", "-"))
    for n, (title, description) in enumerate([*words, *[("Tides", "-")] * 51]):
        terms = (v.TITLE, literal(title)), (v.DESCRIPTION, literal(description))
        yield from _work(own(f"text{n}"), v.BLOG_POST, *terms, (v.ABOUT, _several("w", n % 3)))
    tagged = literal("The harbour", language="en")
    yield from _work(own("tagged"), v.BLOG_POST, (v.TITLE, tagged), (v.DESCRIPTION, tagged))


def _pictures() -> Triples:
    """For Q19, Q20 and Table 7's Q3, in which a work that is in two branches comes twice."""
    moments = ("11:00:00Z", "10:59:59.75Z", "12:30:00+02:00", "10:40:00Z", "10:10:00Z", "10:05:00Z")
    for n, clock in enumerate(moments):
        kind = v.NEWS_ITEM if n in (0, 1, 4) else v.BLOG_POST
        formats = (v.VIDEO, v.VIDEO, v.INTERACTIVE, v.VIDEO, v.TEXTUAL, v.VIDEO)[n]
        yield from _work(
            own(f"shown{n}"), kind,
            (v.ABOUT, own("shown")), (v.MODIFIED, time(clock)), (v.FORMAT, formats),
            (v.THUMBNAIL, own(f"still{n}")),
        )  # fmt: skip
    yield own("still1"), v.ALT_TEXT, literal("A still")
    for n in range(71):
        work, picture, text = own(f"pictured{n}"), own(f"thumbnail{n}"), literal(f"Picture {n}")
        yield from _say(work, (RDF_TYPE, v.CREATIVE_WORK), (v.THUMBNAIL, picture))
        if n % 3:
            chained = text if n % 3 == 1 else literal(f"picture {n}")
            yield from ((picture, v.ALT_TEXT, text), (work, v.CHAINED_ALT_TEXT, chained))
            direct, entailed = (v.PORTRAIT, v.CLOSE_UP) if n % 2 else (v.STANDARD, v.STANDARD)
            yield picture, v.THUMBNAIL_TYPE, direct
            yield work, v.CHAINED_TYPE, entailed if n % 5 else own("Wide")


def _documents() -> Triples:
    """For Q21 to Q23."""
    top, left, right, middle, loose = _several("discipline", 5)
    yield from _say(top, (RDF_TYPE, v.DISCIPLINE), (v.SUB_DISCIPLINE, (left, right)))
    yield from ((above, v.SUB_DISCIPLINE, middle) for above in (left, right))
    below = [own(name) for name in ("Z", "a", "a-b", "é")] + _several("below", 100)
    yield from _say(middle, (v.SUB_DISCIPLINE, below))
    yield from ((below[0], v.SUB_DISCIPLINE, own("A")), (loose, v.SUB_DISCIPLINE, top))
    work, pages = own("linked"), _several("page", 101)
    yield from _say(work, (RDF_TYPE, own("Linked")), (v.CONTENT_OF, pages))
    yield from ((work, v.CONTENT_OF, own(f"foreign{n}")) for n in range(3))
    yield from ((own(f"foreign{n}"), v.CONTENT, own("local")) for n in range(2))
    for n, page in enumerate(pages):
        platforms = ((), (v.MOBILE,), (v.HIGH_WEB,), (v.MOBILE, v.HIGH_WEB))[n % 4]
        yield from _say(page, (v.PLATFORM, platforms), (v.PART_OF, own(f"whole{n * 37 % 101}")))
    for part, whole in ("ab", "ba", "cc", "bc", "da"):
        yield own(f"part-{part}"), v.PART_OF, own(f"part-{whole}")


def _items() -> Triples:
    """For the queries in `constructs`."""
    items: list[tuple[str | None, str | None, int | Decimal | str | None]] = [
        *(("whole", "Banana", 7), ("whole", "apple", 7), ("whole", "apple", 3_000_000_001)),
        *(("whole", "Apple", "7"), ("whole", "cherry", None), (None, None, 0), (None, "éclair", 0)),
        *(("fractions", "B", Decimal(text)) for text in ("2.5", "-2.5", "-2.7", "0.0")),
        *(("fractions", name, None) for name in ("apple", "Bananas")),
    ]
    for n, (shelf, name, amount) in enumerate(items):
        yield (item := own(f"item{n}")), RDF_TYPE, own("Item")
        if shelf:
            yield item, own("shelf"), own(shelf)
        given = (("name", name), ("amount", amount))
        yield from ((item, own(key), literal(value)) for key, value in given if value is not None)
    yield own("whole"), RDF_TYPE, own("Shelf")
    notes = (own("apple"), "_:note", literal("12"), literal(12), literal("apple", language="en"))
    yield from ((own(f"item{n}"), own("note"), note) for n, note in enumerate(notes))


def quads() -> list[Quad]:
    """Joins cross the graphs. No triple is in two, and all blank nodes are in one."""
    parts = (
        _schema, _hour, _described, _similar, _places, _listed, _policy, _pictures, _documents,
        _items,
    )  # fmt: skip
    triples = dict.fromkeys(chain.from_iterable(part() for part in parts))
    return [
        (s, p, o, v.graph_iri(f"near-{0 if '_' in (s[0], o[0]) else n % _GRAPHS}"))
        for n, (s, p, o) in enumerate(triples)
    ]

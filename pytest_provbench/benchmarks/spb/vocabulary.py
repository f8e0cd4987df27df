"""The IRIs of the benchmark."""

from pytest_provbench.answers.terms import OWL, RDFS, Term

SITE = "http://www.bbc.co.uk"
ONTOLOGIES = f"{SITE}/ontologies/"
PREFIXES = {
    "bbc": f"{ONTOLOGIES}bbc/",
    "bbcevent": f"{ONTOLOGIES}event/",
    "category": f"{SITE}/category/",
    "core": f"{ONTOLOGIES}coreconcepts/",
    "cwork": f"{ONTOLOGIES}creativework/",
    "dcterms": "http://purl.org/dc/terms/",
    "domain": f"{ONTOLOGIES}domain/",
    "geo": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "gn": "http://www.geonames.org/ontology#",
    "ldbc": "http://www.ldbc.eu/ontologies/sempub#",
    "news": f"{ONTOLOGIES}news/",
    "owl": OWL,
    "rdfs": RDFS,
    "sport": f"{ONTOLOGIES}sport/",
}


def term(name: str) -> Term:
    """The term for a prefixed name, such as `cwork:title`."""
    prefix, _, local = name.partition(":")
    return f"<{PREFIXES[prefix]}{local}>"


CREATIVE_WORK = term("cwork:CreativeWork")
BLOG_POST, NEWS_ITEM, PROGRAMME = map(term, ("cwork:BlogPost", "cwork:NewsItem", "cwork:Programme"))
NATIONAL, INTERNATIONAL = term("cwork:NationalAudience"), term("cwork:InternationalAudience")
TEXTUAL, INTERACTIVE = term("cwork:TextualFormat"), term("cwork:InteractiveFormat")
VIDEO, AUDIO = term("cwork:VideoFormat"), term("cwork:AudioFormat")
STANDARD, CLOSE_UP = term("cwork:StandardThumbnail"), term("cwork:CloseUpThumbnail")
PORTRAIT = "<urn:provbench:spb:PortraitThumbnail>"
"""The same as CLOSE_UP, by owl:sameAs."""
HIGH_WEB, MOBILE = term("bbc:HighWeb"), term("bbc:Mobile")

TITLE, SHORT_TITLE = term("cwork:title"), term("cwork:shortTitle")
DESCRIPTION, CATEGORY = term("cwork:description"), term("cwork:category")
ABOUT, MENTIONS, TAG = term("cwork:about"), term("cwork:mentions"), term("cwork:tag")
MODIFIED, CREATED = term("cwork:dateModified"), term("cwork:dateCreated")
AUDIENCE, LIVE_COVERAGE = term("cwork:audience"), term("cwork:liveCoverage")
FORMAT = term("cwork:primaryFormat")
THUMBNAIL, THUMBNAIL_TYPE = term("cwork:thumbnail"), term("cwork:thumbnailType")
ALT_TEXT = term("cwork:altText")
CONTENT_OF, CONTENT = term("bbc:primaryContentOf"), term("bbc:primaryContent")
DOCUMENT_TYPE, PLATFORM = term("bbc:webDocumentType"), term("bbc:platform")
PART_OF = term("ldbc:partOf")
CHAINED_ALT_TEXT, CHAINED_TYPE = term("ldbc:cworkThumbnailAltText"), term("ldbc:thumbnailType")

THING = term("core:Thing")
TEAM, PERSON = term("sport:CompetitiveSportingOrganisation"), term("news:Person")
RECURRING_COMPETITION, COMPETITION = term("sport:RecurringCompetition"), term("sport:Competition")
DISCIPLINE, SUB_DISCIPLINE = term("sport:SportsDiscipline"), term("sport:subDiscipline")
LABEL, SHORT_LABEL = term("rdfs:label"), term("bbc:shortLabel")
PREFERRED_LABEL, CANONICAL_NAME = term("bbc:preferredLabel"), term("domain:canonicalName")
LATITUDE, LONGITUDE = term("geo:lat"), term("geo:long")
LIES_IN, UNITED_KINGDOM = term("dcterms:isPartOf"), "<http://sws.geonames.org/2635167/>"

SUBCLASS_OF, SUBPROPERTY_OF = term("rdfs:subClassOf"), term("rdfs:subPropertyOf")
DOMAIN, RANGE = term("rdfs:domain"), term("rdfs:range")
INVERSE_OF, SAME_AS = term("owl:inverseOf"), term("owl:sameAs")


def work_iri(number: int) -> Term:
    return f"<{SITE}/things/{number}#id>"


def graph_iri(name: int | str) -> Term:
    """The graph of the work with this number, or of a named part of the reference data."""
    return f"<{SITE}/context/{name}#id>"


def thumbnail_iri(number: int) -> Term:
    return f"<{SITE}/thumbnail/{number}>"


def document_iri(number: int, position: int) -> Term:
    return f"<{SITE}/document/{number}{position}#id>"


def work_number(text: Term | None) -> int | None:
    """The number in a work's IRI, or None for any other term."""
    digits = (text or "").removeprefix(f"<{SITE}/things/").removesuffix("#id>")
    is_number = digits.isascii() and digits.isdigit() and len(digits) < 20
    return int(digits) if is_number and work_iri(int(digits)) == text else None

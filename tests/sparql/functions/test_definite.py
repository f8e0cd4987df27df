"""Results that the specifications fix. The tables are model-labelled."""

import pytest

from pytest_provbench.answers.values import value_key
from pytest_provbench.sparql.functions import Context, apply, is_volatile
from pytest_provbench.sparql.solutions import OpenValue, Undecided
from tests.sparql.functions.expressions import STRICT, table, value

NUMBERS = """
    "1"^^xsd:byte + "127"^^xsd:byte -> 128
    "128"^^xsd:byte + 1 -> error
    isNumeric("-1"^^xsd:unsignedInt) -> false
    isNumeric(" 1"^^xsd:integer) -> false
    isNumeric("1e0"^^xsd:decimal) -> false
    isNumeric("inf"^^xsd:double) -> false
    -"3"^^xsd:positiveInteger -> -3
    0.1 + 0.2 -> 0.3
    0.1e0 + 0.2e0 -> 0.30000000000000004e0
    "1.1"^^xsd:float + "2.2"^^xsd:float -> "3.3000002"^^xsd:float
    "16777216"^^xsd:float + 1 -> "16777216"^^xsd:float
    "3e38"^^xsd:float * 10 -> "INF"^^xsd:float
    "1.00000005960464477539062501"^^xsd:float > 1 -> true
    "0.1"^^xsd:float = 0.1 -> true
    "0.1"^^xsd:float = 0.1e0 -> false
    9007199254740993 = 9007199254740992e0 -> true
    1 / 4 -> 0.25
    4 / 2 -> 2.0
    0 / 1.5 -> 0.0
    1 / 0 -> error
    1.0 / 0.0 -> error
    1 / -0e0 -> "-INF"^^xsd:double
    0e0 / 0 -> "NaN"^^xsd:double
    0e0 / 0 = 0e0 / 0 -> false
    0e0 / 0 != 0e0 / 0 -> true
    0e0 / 0 <= 1 -> false
    ROUND(2.5) -> 3.0
    ROUND(-2.5) -> -2.0
    ROUND(0.49999999999999994e0) -> 0e0
    1 / ROUND(-0.3e0) -> "-INF"^^xsd:double
    CEIL(-10.5) -> -10.0
    FLOOR("INF"^^xsd:float) -> "INF"^^xsd:float
    ABS("-1"^^xsd:int) -> 1
    ABS("1") -> error
    :a + 1 -> error
"""
LOGIC = """
    error || true -> true
    error || false -> error
    error && false -> false
    error && true -> error
    !:a -> error
    !"NaN"^^xsd:double -> true
    !"" -> true
    IF(error, 1, 2) -> error
    IF(0, error, 2) -> 2
    COALESCE(error, 1 / 0, 3) -> 3
    COALESCE() -> error
    2 IN (1 / 0, 2.0) -> true
    2 IN (3, 1 / 0) -> error
    2 NOT IN () -> true
    error = 1 -> error
    error < :a -> error
    :a = "a" -> false
    "a"^^:t = "a"^^:t -> true
    false < "1"^^xsd:boolean -> true
    "\\uFFFD" < "\\U0001F600" -> true
    sameTerm(1, 01) -> false
    <<( :a :b 1 )>> = <<( :a :b 1.0 )>> -> true
    TRIPLE(:a, :b, 0e0 / 0) = TRIPLE(:a, :b, xsd:float("NaN")) -> true
    <<( :a :b 1 )>> != <<( :a :c 1 )>> -> true
"""
STRINGS = r"""
    STRLEN("a\U0001F600") -> 2
    SUBSTR("a\U0001F600b"@en, 2, 1) -> "\U0001F600"@en
    SUBSTR("12345", 0, 3) -> "12"
    SUBSTR("12345", -3, 5) -> "1"
    SUBSTR("12345", 5, -3) -> ""
    UCASE("straße"@de--ltr) -> "STRASSE"@de--ltr
    CONTAINS("abc"@en, "b") -> true
    CONTAINS("abc", "b"@en) -> error
    STRSTARTS("abc"@en--ltr, "a"@en) -> error
    STRBEFORE("abc"@en, "") -> ""@en
    STRBEFORE("abc"@en, "z") -> ""
    STRAFTER("abc"@en, ""@en) -> "abc"@en
    CONCAT() -> ""
    CONCAT("a"@en, "b"@en) -> "ab"@en
    CONCAT("a"@en--ltr, "b"@en) -> "ab"
    CONCAT("a", 1) -> error
    ENCODE_FOR_URI("~é /"@fr) -> "~%C3%A9%20%2F"
    langMatches("en-GB", "EN") -> true
    langMatches("eng", "en") -> false
    langMatches("", "*") -> false
    MD5("abc") -> "900150983cd24fb0d6963f7d28e17f72"
    SHA1("abc"@en) -> error
    REGEX("a\n", "a$") -> false
    REGEX("a\nb", "a$", "m") -> true
    REGEX("a\rb", "a.b") -> false
    REGEX("a\nb", "a.b", "s") -> true
    REGEX("a#b", "a # b", "x") -> true
    REGEX("a b", "a[ ]b", "x") -> true
    REGEX("abc", "A.C", "iq") -> false
    REGEX("a.c", "A.C", "iq") -> true
    REGEX("_", "\\w") -> false
    REGEX("+é", "^\\w+$") -> true
    REGEX("\u00A0", "\\s") -> false
    REGEX("a", "[^\\W]") -> true
    REGEX("-", "[^\\W1]") -> false
    REGEX("1", "[^\\W1]") -> false
    REGEX("1", "[\\W\\D]") -> false
    REGEX("a", "[\\W\\D]") -> true
    REGEX("e", "[a-z-[aeiou]]") -> false
    REGEX("É", "\\p{Lu}") -> true
    REGEX("a", "\\p{IsNope}") -> error
    REGEX("abab", "^(?:x|(ab))\\1$") -> true
    REGEX("a", "(") -> error
    REGEX("a", "a", "z") -> error
    REGEX(:a, "a") -> error
    REPLACE("o-o-o-O", "o", "x", "i") -> "x-x-x-x"
    REPLACE("abcd"@en, "(ab)|(a)", "[$1|$2|$3|$0]") -> "[ab|||ab]cd"@en
    REPLACE("a", "(a)", "$10\\$\\\\") -> "a0$\\"
    REPLACE("a", "a", "$") -> error
    REPLACE("a", "a", "\\n") -> error
    REPLACE("a.", ".", "$", "q") -> "a$"
    REPLACE("a", "b*", "x") -> error
    REPLACE("AAAA", "A+?", "b") -> "bbbb"
"""
TERMS = """
    STR(01.50) -> "01.50"
    STR(<<( :a :b :c )>>) -> error
    STR(1 + 1) -> "2"
    IRI("../c#d") -> <http://ex.test/c#d>
    IRI("a b") -> error
    IRI("a"@en) -> error
    DATATYPE("a"@en--rtl) -> rdf:dirLangString
    DATATYPE(:a) -> error
    LANG("a"@en--rtl) -> "en"
    LANGDIR("a"@en) -> ""
    hasLANG(:a) -> false
    STRDT("a", xsd:string) -> "a"
    STRDT("a"@en, :t) -> error
    STRLANG("a", "") -> error
    STRLANGDIR("a", "en", "LTR") -> error
    TRIPLE("a", :b, :c) -> error
    OBJECT(TRIPLE(:a, :b, "c d")) -> "c d"
    isIRI(<<( :a :b :c )>>) -> false
    isBlank(BNODE()) -> true
    BNODE(1) -> error
"""
DATES_AND_CASTS = """
    YEAR("-0044-03-15T12:00:00"^^xsd:dateTime) -> -44
    YEAR("99999-12-31T24:00:00Z"^^xsd:dateTime) -> 100000
    DAY("2010-12-21T23:38:02-08:00"^^xsd:dateTime) -> 21
    DAY("1900-02-29T00:00:00"^^xsd:dateTime) -> error
    HOURS("2000-01-01T24:00:01"^^xsd:dateTime) -> error
    SECONDS("2000-01-01T00:00:13.815"^^xsd:dateTime) -> 13.815
    TIMEZONE("2000-01-01T00:00:00-00:30"^^xsd:dateTime) -> "-PT30M"^^xsd:dayTimeDuration
    TIMEZONE("2000-01-01T00:00:00"^^xsd:dateTime) -> error
    TZ("2000-01-01T00:00:00-05:30"^^xsd:dateTime) -> "-05:30"
    xsd:dateTime("2000-01-01T00:00:00Z") = xsd:dateTime("1999-12-31T19:00:00-05:00") -> true
    xsd:dateTime("2000-01-01T00:00:00Z") < xsd:dateTime("2000-01-01T14:00:01") -> true
    xsd:dateTime("9999-01-01T00:00:00Z") < xsd:dateTime("10000-01-01T00:00:00Z") -> true
    xsd:dateTime("2000-01-01") -> error
    xsd:dateTime(1) -> error
    xsd:integer(" +07 ") -> 7
    xsd:integer("1.0") -> error
    xsd:integer(-2.9e0) -> -2
    xsd:integer("INF"^^xsd:double) -> error
    xsd:integer(1, 2) -> error
    xsd:decimal("1e0") -> error
    xsd:decimal(true) -> 1.0
    xsd:double("0.1"^^xsd:float) -> 0.10000000149011612e0
    xsd:float(1e39) -> "INF"^^xsd:float
    xsd:boolean("TRUE") -> error
    xsd:boolean(0e0 / 0) -> false
    xsd:string(1.0) -> "1"
    xsd:string(-0e0) -> "-0"
    xsd:string(1e6) -> "1.0E6"
    xsd:string(0.000001e0) -> "0.000001"
    xsd:string("0"^^xsd:boolean) -> "false"
    xsd:string(:a) -> "http://ex.test/a"
"""


@pytest.mark.parametrize(
    ("expression", "expected"), table(NUMBERS + LOGIC + STRINGS + TERMS + DATES_AND_CASTS)
)
def test_the_one_right_result(expression, expected):
    found, right = value(expression), value(expected)
    assert not isinstance(found, OpenValue)
    assert (found and value_key(found, STRICT)) == (right and value_key(right, STRICT))


def test_a_label_gives_one_blank_node_for_each_row():
    context = Context()
    first, again, other = (apply("BNODE", ['"a"'], context, row) for row in (0, 0, 1))
    assert first == again != other
    assert first != apply("BNODE", ['"a"'], Context(), 0)
    assert is_volatile("BNODE")
    assert not is_volatile("NOW")


@pytest.mark.parametrize("expression", [":distance(1)", f"{'9' * 3000} * {'9' * 3000}"], ids=len)
def test_what_cannot_be_computed_is_undecided(expression):
    with pytest.raises(Undecided):
        value(expression)


def test_substr_takes_a_huge_integer_beside_an_infinity():
    assert value(f'SUBSTR("abc", -{"9" * 400}, 1e0 / 0)').example == '"abc"'

"""Finds the cells that may be a store's terms as a spreadsheet rounded or reformatted them.

Such a cell proves nothing either way. It never lets an answer pass: it only names the file, and
not the store, as the cause of a failure.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import ROUND_DOWN, ROUND_HALF_UP, Context, Decimal

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.csv_results import columns_of
from pytest_provbench.answers.spreadsheet import moments_in, numbers_in
from pytest_provbench.answers.terms import (
    XSD,
    Term,
    is_blank,
    is_iri,
    is_literal,
    literal,
    split_literal,
    text_of,
)
from pytest_provbench.answers.values import number_of, value_key

_FEWEST_ROUNDED_DIGITS = 9
_DAY_ZERO = date(1899, 12, 30)
_CODE_PAGES = ("utf-8", "cp1252", "cp1250", "cp1251", "cp850", "mac_roman")
_STRAIGHT = str.maketrans("‘’“”–—", "''\"\"--")
_ERROR = re.compile(r"#(?:[A-Z/0]+[!?]|N/A|#+)")
_TOTAL = re.compile(r"(?:grand )?(?:totals?|sum|average):?", re.IGNORECASE)
_UNIT = re.compile(r"-*|\[.*\]|\(\D*\)")
_EMPTY = ("", "na", "n/a", "#n/a", "null", "none", "nan", "-", "\\n")
_TRUTHS = dict.fromkeys(("true", "yes", "y", "wahr", "vrai", "verdadero"), "boolean 1")
_TRUTHS |= dict.fromkeys(("false", "no", "n", "falsch", "faux", "falso"), "boolean 0")


def with_lossy_cells_equated(
    stored: Answer, actual: Answer, text_only: bool
) -> tuple[Answer, Answer, list[str]]:
    """Both answers with each such cell and its terms made equal, and a sentence on each cell."""
    given, sentences = columns_of(actual), []
    classes: dict[str, dict[Term | None, Term | None]] = {}
    for name, cells in columns_of(stored).items():
        groups: dict[Term | None, Term | None] = {}
        if text_only and any(given.get(name, ())) and (loss := _loss_of(cells, given[name])):
            sentences.append(f"?{name} {loss}")
            classes[name] = dict.fromkeys((*cells, *given[name]), literal("lost"))
            continue
        for cell, term in _pairs(cells, given.get(name, ()), text_only):
            groups[_root(groups, cell)] = _root(groups, term)
            shown = repr(text_of(term)[:60]) if term else "no value"
            sentences.append(f"?{name} has {text_of(cell)[:60]!r} where the store gave {shown}")
        classes[name] = {term: _root(groups, term) for term in list(groups)}

    def merged(answer: Answer) -> Answer:
        columns = [classes.get(name, {}) for name in answer.variables]
        rows = [tuple(c.get(t, t) for c, t in zip(columns, r, strict=True)) for r in answer.rows]
        return replace(answer, rows=rows)

    stored, actual = merged(stored), merged(actual)
    if absent := [name for name in given if name not in stored.variables and any(given[name])]:
        sentences.append(f"it has no column ?{absent[0]}")
        classes = {name: dict.fromkeys(given[name]) for name in absent}
        actual = merged(actual)
    return stored, actual, sentences


def without_totals(stored: Answer) -> Answer:
    """Drop a first row of units, and a last row that begins with a word such as Total."""
    rows = list(stored.rows)
    if rows and _TOTAL.fullmatch(next((t for c in rows[-1] if c and (t := text_of(c))), "")):
        del rows[-1]
    if rows and all(_UNIT.fullmatch(text_of(cell)) for cell in rows[0] if cell):
        del rows[0]
    return replace(stored, rows=rows)


def _loss_of(cells: Sequence[Term | None], given: Sequence[Term | None]) -> str | None:
    """Why a whole column tells nothing."""
    texts = {text_of(cell) for cell in cells if cell} - {""}
    if not texts:
        return "is empty in every row" if any(text_of(term) for term in given if term) else None
    errors = set(filter(_ERROR.fullmatch, texts)) - {text_of(term) for term in given if term}
    return f"has the error {min(errors)}" if errors else None


def _root(groups: dict[Term | None, Term | None], term: Term | None) -> Term | None:
    """The term that stands for its class, in a union-find forest."""
    while (parent := groups.get(term, term)) != term:
        groups[term] = groups.get(parent, parent)
        term = parent
    return term


def _pairs(
    cells: Sequence[Term | None], given: Sequence[Term | None], text_only: bool
) -> Iterator[tuple[Term, Term | None]]:
    by_key: dict[str, list[Term | None]] = {}
    for term in dict.fromkeys(given):
        for key in dict.fromkeys(_keys_of_term(term)):
            by_key.setdefault(key, []).append(term)
    texts = {text_of(term) for term in given if term}
    for cell in dict.fromkeys(filter(None, cells)):
        text = text_of(cell)
        # Among real terms, only a number that a spreadsheet put in quotes is in doubt.
        if text and text not in texts and (text_only or ("," in text and cell == literal(text))):
            for key in _keys_of_cell(text):
                terms = by_key.get(key, [])
                yield from ((cell, term) for term in terms if not _is_exactly(text, term))
                del terms[1:]  # They are one class now, so one of them stands for all.


def _is_exactly(text: str, term: Term | None) -> bool:
    """Whether the cell is the term's value in XSD's own spelling."""
    if not term or not is_literal(term):
        return False
    datatype = XSD + "double" if number_of(term) is not None else split_literal(term).datatype
    return value_key(literal(text, datatype)) == value_key(term)


def _keys_of_term(term: Term | None) -> Iterator[str]:
    """A key for each form in which a spreadsheet may save a term."""
    if term is None:
        yield "empty"
        return
    if is_blank(term):
        return
    text = text_of(term)
    yield f"text {' '.join(text.split())}"
    if not text.isascii():
        for page in _CODE_PAGES:
            yield f"text {text.encode(page, 'replace').decode('cp1252', 'replace')}"
    if not is_literal(term):
        if is_iri(term):
            yield f"text {term}"
            yield f"local {re.split('[#/]', text)[-1]}"
        return
    if language := split_literal(term).language:
        yield f"tagged {text}@{language}".lower()
    if value_key(term).startswith("boolean "):
        yield value_key(term)
    elif text.lower() in ("true", "false"):
        yield _TRUTHS[text.lower()]
    if plain := numbers_in(text).get("decimal point"):
        number = Decimal(plain)
        yield f"number {_digits(number)}"
        for digits in range(1, 16):
            for rounding in (ROUND_HALF_UP, ROUND_DOWN):
                yield f"rounded {digits} {number.normalize(Context(digits, rounding))}"
    if moment := re.match(r"(\d{4}-\d\d-\d\d)(T\d\d:\d\d)?(:\d\d)?", text):
        day, minute, second = moment[1], moment[2] or "T00:00", moment[3] or ":00"
        yield from (f"moment {day}{time}" for time in ("", f"{minute}:00", minute + second))
        with suppress(ValueError):
            yield f"day {(date.fromisoformat(day) - _DAY_ZERO).days}"


def _keys_of_cell(cell: str) -> Iterator[str]:
    """The keys of the terms that a cell may have been before a spreadsheet saved it."""
    text = " ".join(unicodedata.normalize("NFKC", cell).translate(_STRAIGHT).split())
    yield from (
        f"text {t}"
        for t in (" ".join(cell.split()), text, re.sub(r"""^'|^="(.*)"$""", r"\1", text))
    )
    yield f"tagged {text}".lower()
    yield _TRUTHS.get(text.lower(), "")
    if text.lower() in _EMPTY:
        yield "empty"
    if prefixed := re.fullmatch(r"[\w-]*:([\w.-]+)", text):
        yield f"local {prefixed[1]}"
    bare = re.sub(r"^\((.*)\)$|^(.*)-$", r"-\1\2", re.sub(r"[$€£¥%]", "", text))
    for reading in numbers_in(bare).values():
        number = Decimal(reading)
        yield from (f"number {_digits(number.scaleb(n))}" for n in {0, -2 * ("%" in text)})
        digits = len(number.normalize(Context(100)).as_tuple().digits)
        if digits >= _FEWEST_ROUNDED_DIGITS or "E+" in text:
            yield f"rounded {digits} {_digits(number)}"
        if 0 < number < 10**5:
            yield f"day {int(number)}"
    if not re.match(r"\d{4}-\d\d-\d\dT", text):  # No spreadsheet writes that.
        for century in ("19", "20"):
            yield from (f"moment {m[:19]}" for m in moments_in(text, century).values())


def _digits(number: Decimal) -> Decimal:
    return number.normalize(Context(100))

"""A seeded sample of the lines of N-Quads that go by once."""

import random
from collections import Counter

from pytest_provbench.support.files import MEGABYTE

_FEWEST_STRETCHES = 60
_RARE_LITERALS = 30
_SEARCHED_FOR_LITERALS = 4 * MEGABYTE


class LineSampler:
    """The first line, the last, one from each of some equal stretches, and some rare literals.

    Data of another seed may differ in one statement of a hundred, and those have rare literals.
    """

    def __init__(self, seed: str) -> None:
        self._chance = random.Random(seed)
        self._stretch = 64
        """In bytes. The whole size is unknown, so this doubles as the lines go by."""
        self._start = self._next = 0
        """Where the coming piece starts, and the byte whose line is taken next."""
        self._lines: list[bytes] = []
        self._with_literals: list[bytes] = []
        self._first = self._latest = b""

    def add(self, piece: bytes) -> None:
        """`piece` is one or more whole lines."""
        self._first, self._latest = self._first or _line_at(piece, 0), piece
        if self._start < _SEARCHED_FOR_LITERALS:
            self._with_literals += [line for line in piece.split(b"\n") if b'"' in line]
        while self._next < self._start + len(piece):
            self._lines.append(_line_at(piece, self._next - self._start))
            if len(self._lines) == 2 * _FEWEST_STRETCHES:
                pairs = zip(self._lines[::2], self._lines[1::2], strict=True)
                self._lines = [self._chance.choice(pair) for pair in pairs]
                self._stretch *= 2
            self._next = int((len(self._lines) + self._chance.random()) * self._stretch)
        self._start += len(piece)

    def sample(self) -> list[str]:
        uses = Counter(map(_literal_in, self._with_literals))
        self._chance.shuffle(self._with_literals)
        rare = sorted(self._with_literals, key=lambda line: uses[_literal_in(line)])
        last = _line_at(self._latest, len(self._latest) - 1)
        lines = [self._first, last, *self._lines, *rare[:_RARE_LITERALS]]
        return [line.decode() for line in dict.fromkeys(lines) if line]


def _line_at(piece: bytes, offset: int) -> bytes:
    return piece[piece.rfind(b"\n", 0, offset) + 1 : piece.find(b"\n", offset)]


def _literal_in(line: bytes) -> bytes:
    return line[line.index(b'"') : line.rindex(b'"')]

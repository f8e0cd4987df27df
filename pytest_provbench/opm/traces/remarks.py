"""What a reader repaired or left out, told once for each kind."""

from pytest_provbench.support.text import shortened

_LONGEST_EXAMPLE = 160


class Remarks:
    def __init__(self) -> None:
        self._examples: dict[str, dict[str, None]] = {}

    def add(self, sentence: str, example: str = "") -> None:
        self._examples.setdefault(sentence, {})[example] = None

    def sentences(self) -> tuple[str, ...]:
        return tuple(text + _which(list(examples)) for text, examples in self._examples.items())


def _which(examples: list[str]) -> str:
    first = shortened(examples[0], _LONGEST_EXAMPLE)
    more = f", and {len(examples) - 1:,} more" if len(examples) > 1 else ""
    return f" ({first}{more})" if first else ""

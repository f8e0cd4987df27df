"""The values behind the ids of one evaluation: the data's terms, computed ones and open ones."""

from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from pytest_provbench.answers.terms import Term, literal, text_of
from pytest_provbench.sparql.engine.arrays import Ints, Mask, ids_array, number_keys
from pytest_provbench.sparql.engine.budget import CALL, WorkBudget
from pytest_provbench.sparql.engine.magnitudes import Floats, Magnitudes
from pytest_provbench.sparql.engine.nquads import canonical
from pytest_provbench.sparql.engine.quad_index import QuadIndex
from pytest_provbench.sparql.solutions import OpenValue, Value


class Cells:
    """Computed terms get ids past those of the data, which they leave as it is.

    Some open values are independent in each cell, such as the precision of a quotient. Others are
    a choice that the store makes once, as with SAMPLE. The uses of a choice are counted, because
    two uses must agree with each other, and a table cannot express that.
    """

    def __init__(self, data: QuadIndex, budget: WorkBudget, definite: bool) -> None:
        self._data = data
        self._budget = budget
        self._definite = definite
        self._terms = data.ids.terms
        self._first_computed = len(self._terms)
        self._computed: list[Term] = []
        self._open: list[OpenValue] = []
        self._ids: dict[Value, int] = {}
        self._choices: set[int] = set()
        self._uses: Counter[int] = Counter()
        self._magnitudes = Magnitudes()
        self.true = self.id_of(literal(True))
        self.false = self.id_of(literal(False))

    @property
    def has_open_values(self) -> bool:
        return bool(self._open)

    def id_of(self, value: Value) -> int:
        found = self._data.ids.get(value)  # type: ignore[arg-type]
        if found is None:
            found = self._ids.get(value)
        if found is not None:
            return found
        if isinstance(value, str):
            found = self._add_term(value)
        elif value is None or self._definite:
            return self.id_of(value and value.example)
        else:
            found = self._add_open(value)
        self._ids[value] = found
        return found

    def id_of_choice(self, value: Value) -> int:
        if self._definite or not isinstance(value, OpenValue):
            return self.id_of(value)
        number = self._add_open(value)
        self._choices.add(number)
        return number

    def _add_term(self, term: Term) -> int:
        if (spelling := canonical(term)) != term:
            return self.id_of(spelling)
        self._budget.spend_on_term(len(term))
        self._computed.append(term)
        return self._first_computed + len(self._computed) - 1

    def _add_open(self, value: OpenValue) -> int:
        self._budget.spend_on_term(400)
        self._open.append(value)
        return -len(self._open)

    def ids_of(self, values: Iterable[Value]) -> Ints:
        return np.fromiter(map(self.id_of, values), dtype=np.int32)

    def value(self, number: int) -> Value:
        if number < 0:
            return self._open[-number - 1]
        if number < self._first_computed:
            return self._terms[number]
        return self._computed[number - self._first_computed]

    def values(self, ids: Ints) -> list[Value]:
        if len(ids) > 8 and ids.min() >= 0 and ids.max() < self._first_computed:
            return list(map(self._terms.__getitem__, ids.tolist()))
        return list(map(self.value, ids.tolist()))

    def example(self, number: int) -> Term | None:
        value = self.value(number)
        return value.example if isinstance(value, OpenValue) else value

    def examples(self, ids: Ints) -> Ints:
        """The same ids, with those of open values replaced by those of their examples."""
        is_open = ids < 0
        closed = ids.copy()
        closed[is_open] = self.ids_of(map(self.example, ids[is_open].tolist()))
        return closed

    def are_choices(self, ids: Ints) -> Mask:
        if not self._choices:
            return np.zeros(len(ids), dtype=bool)
        return np.isin(ids, ids_array(list(self._choices)))

    def count_uses(self, ids: Ints) -> None:
        if self._choices:
            self._uses.update(filter(self._choices.__contains__, ids[ids < 0].tolist()))

    def choice_used_twice(self) -> OpenValue | None:
        return next((self._open[-n - 1] for n, uses in self._uses.items() if uses > 1), None)

    def text_ranks(self, ids: Ints) -> Ints:
        """Numbers that are in the order of the texts of these IRIs or strings."""
        first, numbers = number_keys(ids)
        self._budget.spend(len(first) * CALL // 2)
        terms: list[Any] = self.values(ids[first])
        texts = list(map(text_of, terms))
        return np.argsort(sorted(range(len(texts)), key=texts.__getitem__))[numbers]

    def measure(self, ids: Ints) -> tuple[Ints, Floats]:
        """The kind and the magnitude of each value. Those of open values are of their examples."""
        if self._open and (ids < 0).any():
            ids = self.examples(ids)
        stored = self._data.magnitudes
        if not len(ids) or ids.max() < self._first_computed:
            return stored.of(ids, self._terms)
        is_computed = ids >= self._first_computed
        kinds, sizes = stored.of(np.where(is_computed, 0, ids), self._terms)
        places = ids[is_computed] - self._first_computed
        kinds[is_computed], sizes[is_computed] = self._magnitudes.of(places, self._computed)
        return kinds, sizes

"""How a benchmark describes its mixed workload to the driver."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from pathlib import Path
from typing import Any, Self

from pytest_provbench.answers.answer import Answer
from pytest_provbench.answers.compare import Verdict
from pytest_provbench.answers.query import Query
from pytest_provbench.answers.values import Tolerance
from pytest_provbench.mixed.options import RunOptions
from pytest_provbench.mixed.totals import Totals
from pytest_provbench.questions.question import Case
from pytest_provbench.sparql.reference import Reference
from pytest_provbench.stores.contract import Unsupported
from pytest_provbench.stores.open_store import OpenStore


@dataclass
class Request:
    """One query or update that an agent sends. It may be sent any number of times.

    Args:
        name: Requests of one name share their counts and percentiles.
        operation: A `Query`, or the text of an update.
        case: Its oracle gives the right answer to the query. Without one, nothing is compared.
            A server's answer may be compared after the period, unless there is a `before` or an
            `after`.
        before: Called just before the request is sent.
        after: Called if it succeeded, with the answer, which is None for an update. It may raise
            `WrongAnswer`, which ends the run.
    """

    name: str
    operation: Query | str
    case: Case | None = None
    _: KW_ONLY
    before: Callable[[], None] | None = None
    after: Callable[[Any], None] | None = None
    _right_answer: Answer | None = field(default=None, init=False, repr=False, compare=False)

    @property
    def text(self) -> str:
        """The text of the query or update."""
        return self.operation if isinstance(self.operation, str) else self.operation.text

    def fault_in(self, answer: Answer, tolerance: Tolerance) -> Verdict | None:
        """The verdict on `answer` if the case finds it wrong within `tolerance`, or else None."""
        if self.case and answer != self._right_answer:
            verdict = self.case.compare(self.case.oracle(), answer, tolerance)
            if not verdict.right:
                return verdict
            self._right_answer = answer
        return None


@dataclass(frozen=True)
class AgentGroup:
    """Agents of one kind. Each sends one request at a time.

    Args:
        name: The logs call the agents `NAME-1`, `NAME-2` and so on.
        count: How many there are. Of N Locust workers, each has every Nth.
        requests: Given an agent's number, from 0, and whether the period is the timed one, returns
            what that agent sends. The agent stops when these end or the time is up. One that has
            waited a moment and has nothing to send yet yields None. If the requests end first,
            rates count the time that the slowest agent took.
        rate: Requests a second of the whole group, in an open loop. With 0, each agent sends as
            soon as it has its last answer.
        unit: What the progress line calls the requests.
        updates: Whether they send updates. If so, they sit out the warm-up.
        measured: False for agents that only check the store. They run in the timed period for as
            long as the others do, and are in no rate, percentile or log.
        judged: Whether the workload's `reference` judges every answer that they get, once the
            period is over. Their requests then need no case, and checking takes none of their time.
            The answers are kept in memory until then. A query must show each update that ended
            before it began, and may show any that overlapped it or failed. So all groups that send
            updates must be `judged`, and the updates of different agents must give the same data
            in any order. They cannot be spread over remote workers, whose clocks differ. If more
            than ten overlapping updates bear on a query whose answer shows some of them, it cannot
            be judged, and the test fails.
    """

    name: str
    count: int
    requests: Callable[[int, bool], Iterable[Request | None]]
    _: KW_ONLY
    rate: float = 0.0
    unit: str = "requests"
    updates: bool = False
    measured: bool = True
    judged: bool = False


class MixedWorkload(ABC):
    """What `Bench.measure_workload` runs. A subclass needs only `groups`.

    Args:
        options: How long it runs, and in which processes.

    Attributes:
        title: Starts its progress lines.
        compared_facts: The gate compares the rates of two runs only if these of their `facts` are
            equal, as the groups and the number of workers must be.
        log_files: Where to append a line for each request, the same with its text and answer, and
            the `summary` of each second.
        verbose: Whether the terminal shows that summary too.
        reference: `Bench.reference`, for groups that are `judged`. Locust workers do not need it.
    """

    title = "Mixed"
    compared_facts: Sequence[str] = ()
    log_files: tuple[Path, Path, Path] | None = None
    verbose = False
    reference: Reference | None = None

    def __init__(self, options: RunOptions) -> None:
        self.options = options

    @abstractmethod
    def groups(self) -> Sequence[AgentGroup]:
        """The agents. This may be called more than once."""

    @property
    def updates(self) -> bool:
        """Whether any agent will send updates."""
        return bool(self.options.seconds) and any(g.updates and g.count for g in self.groups())

    def findings(self) -> Any:
        """JSON values that this process's agents have gathered, for `Totals.findings`."""
        return None

    def final_queries(self) -> Mapping[str, Query]:
        """Queries, by name, that `reference` judges once the agents have stopped."""
        return {}

    def verify(self, store: OpenStore, totals: Totals) -> int | None:
        """Check the `store` once the agents have stopped, and raise `WrongAnswer` if it is wrong.

        Returns by how many quads the updates in `totals` must have changed the named graphs, for
        the driver to count, or None if that is not known.
        """
        return None

    def rates(self, totals: Totals) -> Mapping[str, float]:
        """The figures that the gate compares, from the `totals`. Each is a number a second.

        By default each group has a `NAME_rate`. This may raise an error for a rate that is too low.
        """
        measured = (group.name for group in self.groups() if group.measured)
        return {f"{name}_rate": totals.rate(totals.names(name)) for name in measured}

    def facts(self, totals: Totals | None) -> Mapping[str, Any]:
        """JSON values for `Result.facts`. The `totals` are None after an early failure."""
        return {}

    def summary(self, totals: Totals) -> str:
        """The `totals` so far, as text for the third log."""
        counts = (f"{count} {name}" for name, count in sorted(totals.in_time.items()))
        return f"{totals.seconds:g} s: {', '.join(counts)}"

    def known_queries(self) -> Sequence[Query]:
        """Any queries that are known beforehand.

        If Locust workers could not send one to this server, the run is refused before it starts.
        """
        return ()

    def to_worker(self) -> Any:
        """JSON values from which `from_worker_data` makes this workload in a Locust worker.

        The class must be in a module that workers can import.
        """
        raise Unsupported(
            f"{type(self).__name__} has no to_worker(), so it cannot run on Locust workers. "
            f"Remove {self.options.suite}.workers."
        )

    @classmethod
    def from_worker_data(cls, options: RunOptions, data: Any) -> Self:
        """The workload with these `options`, made from the `data` that `to_worker` returned."""
        raise Unsupported(f"{cls.__name__} has to_worker(), and also needs from_worker_data().")

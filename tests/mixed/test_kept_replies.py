"""Replies that are parsed after the timed period are checked like any other."""

from itertools import chain

import pytest

from pytest_provbench import (
    AgentGroup,
    Answer,
    Case,
    Expected,
    MixedWorkload,
    Query,
    Request,
    RunOptions,
    Store,
    Totals,
    literal,
)
from pytest_provbench.answers.values import EXACT
from pytest_provbench.mixed import agents, kept_replies
from pytest_provbench.mixed.local_agents import LocalAgents
from pytest_provbench.stores.connection import DecodesLater
from pytest_provbench.stores.store_under_test import StoreUnderTest


class Scripted(Store, DecodesLater):
    isolated = False

    def __init__(self, bodies):
        self.bodies, self.events = iter(bodies), []

    def load(self, files):
        pass

    def query(self, query):
        self.events.append("q")
        return next(self.bodies).encode()

    def content_of(self, result):
        return result, ""

    def decode(self, result):
        self.events.append("d")
        return Answer(("n",), [(literal(int(result)),)])


class OneAgent(MixedWorkload):
    def __init__(self, requests, judged, **options):
        super().__init__(RunOptions(suite="one", **options))
        self.group = AgentGroup("agent", 1, lambda *_: requests, judged=judged)

    def groups(self):
        return [self.group]


def asking(number, **hooks):
    case = Case("only", lambda: Expected.rows("n", [(literal(number()),)]))
    return Request("number", Query("SELECT ?n {}"), case, **hooks)


@pytest.fixture
def run(monkeypatch):
    monkeypatch.setattr(agents, "_SECONDS_BETWEEN_EARLY_CHECKS", 600)

    def run(requests, bodies, judged=False, timed=True, logged=False, **options):
        store, totals = StoreUnderTest(Scripted(bodies), 60), Totals()
        workload, period = OneAgent(requests, judged, **options), agents.Period(600, timed, logged)
        for news in LocalAgents(store, EXACT, workload).run(period):
            totals.add(news)
        store.close()
        return totals, "".join(store.adapter.events)

    return run


def test_all_but_the_first_are_decoded_afterwards_with_the_oracles_of_their_time(run):
    def requests():
        for number in range(4):
            yield asking(lambda: number)  # noqa: B023

    totals, events = run(requests(), "0123")
    assert (events, totals.compared, totals.stop_reason) == ("qdqqqddd", 4, None)


def test_equal_replies_are_decoded_once_and_each_is_counted_and_judged(run):
    totals, events = run([asking(lambda: 1)] * 4, "1111", judged=True)
    assert (events, totals.compared) == ("qdqqqd", 4)
    assert len({exchange.start for exchange in totals.exchanges}) == 4


@pytest.mark.parametrize("room", [0, 4_000, 10**6])
@pytest.mark.parametrize(("last", "message"), [("2", "wrong under load"), ("x", "decode() failed")])
def test_one_bad_reply_fails_the_run(run, monkeypatch, room, last, message):
    monkeypatch.setattr(kept_replies, "MOST_BYTES", room)
    totals, _ = run([asking(lambda: 1)] * 4, f"111{last}")
    assert message in totals.stop_reason.message


def test_the_same_bytes_for_another_request_get_their_own_verdict(run):
    totals, _ = run([asking(lambda: 1), asking(lambda: 1), asking(lambda: 2)], "111")
    assert totals.stop_reason.sound is False


def test_beyond_the_limit_replies_are_decoded_at_once(run, monkeypatch):
    monkeypatch.setattr(kept_replies, "MOST_BYTES", 4_000)
    totals, events = run([asking(lambda: 1) for _ in range(4)], "1111")
    assert (events, totals.compared) == ("qdqqdqdd", 4)


@pytest.mark.parametrize("reason", [{"timed": False}, {"logged": True}, {"max_failures": 1}])
def test_a_period_that_needs_its_answers_at_once_keeps_none(run, reason):
    assert run([asking(lambda: 1)] * 3, "111", **reason)[1] == "qdqdqd"


def test_a_request_with_a_hook_gets_its_answer_at_once(run):
    seen = []
    requests = chain([asking(lambda: 1)], [asking(lambda: 1, after=seen.append)] * 2)
    assert run(requests, "111")[1] == "qdqdqd" and len(seen) == 2

"""How requests share the server's own process."""

import gc
import weakref
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from time import sleep

import pytest
from flask import Flask
from werkzeug.test import Client

import engine
from app.workers import memory, pacing, turns
from app.workers.turns import Ticket, Turns
from engine import budget
from support import INTRO


@pytest.fixture(autouse=True)
def no_holder_is_passed_over(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_SILENCE", 60)


def until_waiting(queue, count):
    for _ in range(6000):
        if len(queue._waiting) == count:
            return
        sleep(0.005)
    raise AssertionError(f"{len(queue._waiting)} are waiting, not {count}.")


def test_turns_go_to_whoever_is_due_first():
    queue, holder, order = Turns(), Ticket(3), []
    queue.take(holder)

    def work(ticket):
        queue.take(ticket)
        order.append(ticket.due)
        queue.release(ticket)

    with ThreadPoolExecutor(3) as pool:
        for count, (due, is_kept) in enumerate([(5, True), (4, True), (2, False)], 1):
            pool.submit(work, Ticket(due))
            until_waiting(queue, count)
            assert queue.keep(holder) == is_kept
        work(holder)
    assert order == [2, 3, 4, 5]


def test_a_silent_holder_is_passed_over_and_cannot_release_its_successor(monkeypatch):
    queue, silent, second = Turns(), Ticket(1), Ticket(2)
    queue.take(silent)
    assert not queue.take(second, patience=0)
    with monkeypatch.context() as patch:
        patch.setattr(turns, "_LONGEST_SILENCE", 0.01)
        assert queue.take(second)
    queue.release(silent)
    assert not queue.keep(silent)
    assert not queue.take(Ticket(0), patience=0)


@pytest.fixture
def paced(monkeypatch):
    """An app whose page `/long` computes until it is told to stop."""
    monkeypatch.setattr(pacing, "_TOO_SLOW", 60)
    monkeypatch.setattr(pacing, "_TOO_SLOW_IN_COMPANY", 60)
    app = Flask(__name__)
    app.queue, app.began, app.stop = pacing.Pacing(app)._turns, Event(), Event()

    @app.get("/long")
    def long():
        app.began.set()
        while not app.stop.is_set():
            budget.pace()
        return "long"

    app.add_url_rule("/page", "page", lambda: "page")
    app.add_url_rule("/extra", "extra", pacing.deferrable(lambda: "extra"), methods=["POST"])
    app.add_url_rule("/broken", "broken", lambda: 1 / 0)
    with ThreadPoolExecutor(1) as app.pool:
        yield app
        app.stop.set()


def test_a_heavy_page_lets_a_later_one_past_and_then_goes_on(paced):
    long = paced.pool.submit(paced.test_client().get, "/long")
    paced.began.wait()
    assert paced.test_client().get("/page").text == "page"
    assert not long.done()
    paced.stop.set()
    assert long.result().text == "long"


def test_a_heavy_page_in_company_is_given_up_for_a_worker(paced, monkeypatch):
    monkeypatch.setattr(pacing, "_TOO_SLOW_IN_COMPANY", 0)
    paced.register_error_handler(pacing.TooSlow, lambda _: "handed over")
    long = paced.pool.submit(paced.test_client().get, "/long")
    paced.began.wait()
    paced.test_client().get("/page")
    assert long.result().text == "handed over"


def test_checking_a_grammar_lets_a_page_past_and_is_never_handed_over(paced, monkeypatch):
    monkeypatch.setattr(pacing, "_TOO_SLOW", 0)
    monkeypatch.setattr(pacing, "_TOO_SLOW_IN_COMPANY", 0)

    @paced.get("/checking")
    def checking():
        paced.began.set()
        while not paced.stop.is_set():
            assert not engine.load_grammar(INTRO).diagnostics
        return "checked"

    with ThreadPoolExecutor(2) as pool:
        check = pool.submit(paced.test_client().get, "/checking")
        paced.began.wait()
        try:
            assert pool.submit(paced.test_client().get, "/page").result(30).text == "page"
        finally:
            paced.stop.set()
    assert check.result().text == "checked"


def test_extras_are_put_off_while_a_page_is_drawn_and_served_afterwards(paced, monkeypatch):
    monkeypatch.setattr(pacing, "_EXTRAS_WAIT_TO_START", 0)
    page, client = Ticket(0), paced.test_client()
    paced.queue.take(page)
    attempts = range(pacing.MOST_EXTRAS + 1)
    assert {client.post("/extra").status_code for _ in attempts} == {202}
    paced.queue.release(page)
    assert {client.post("/extra").text for _ in attempts} == {"extra"}


def test_a_page_that_fails_gives_up_its_turn(paced):
    assert paced.test_client().get("/broken").status_code == 500
    assert paced.queue.take(Ticket(0), patience=0)


@pytest.mark.parametrize(("is_counted", "status"), [(True, "limit"), (False, "complete")])
def test_time_spent_waiting_for_others_costs_a_parse_nothing(monkeypatch, is_counted, status):
    grammar, clock = engine.load_grammar(INTRO), [0.0]
    monkeypatch.setattr(budget, "perf_counter", lambda: clock[0])

    def pass_a_minute():
        clock[0] += 60

    def parse():
        budget.PACE.set(pass_a_minute if is_counted else budget.not_counting_time()(pass_a_minute))
        return engine.parse(grammar, "john likes mary").status

    with ThreadPoolExecutor(1) as own_thread:
        assert own_thread.submit(parse).result() == status


class Cycle:
    def __init__(self):
        self.itself = self


@pytest.fixture
def collecting(monkeypatch):
    """Wraps an app so that it collects after every answer, and thaws every third time."""
    monkeypatch.setattr(memory, "_NEW_OBJECTS_IN_A_LULL", -1)
    monkeypatch.setattr(memory, "_FREEZES_BETWEEN_THAWS", 3)
    thresholds = gc.get_threshold()
    yield memory.CollectingBetweenRequests
    gc.unfreeze()
    gc.set_threshold(*thresholds)


def test_a_cycle_that_outlived_its_request_is_collected_in_the_end(collecting):
    cache = [Cycle()]
    cycle, client = weakref.ref(cache[0]), Client(collecting(Flask(__name__)))
    cache.clear()
    client.get("/", buffered=True)
    assert cycle() is not None
    client.get("/", buffered=True)
    assert cycle() is None


def test_nothing_is_frozen_while_a_page_is_at_work(paced, collecting):
    app = collecting(paced)
    long = paced.pool.submit(Client(app).get, "/long", buffered=True)
    paced.began.wait()
    in_use = Cycle()
    Client(app).get("/page", buffered=True)
    cycle, in_use = weakref.ref(in_use), None
    gc.collect()
    assert cycle() is None
    assert not long.done()


def test_a_page_knows_whether_it_has_waited_long(paced, monkeypatch):
    paced.add_url_rule("/late", "late", lambda: str(pacing.is_late()))
    monkeypatch.setattr(pacing, "_LONG_WAIT", 60)
    assert paced.test_client().get("/late").text == "False"
    monkeypatch.setattr(pacing, "_LONG_WAIT", 0.01)
    paced.queue.take(holder := Ticket(0))
    late = paced.pool.submit(paced.test_client().get, "/late")
    until_waiting(paced.queue, 1)
    sleep(0.02)
    paced.queue.release(holder)
    assert late.result().text == "True"

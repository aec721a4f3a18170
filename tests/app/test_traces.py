import re

import pytest
from sqlalchemy import select

from app.store.models import TraceRow
from support import CONTEXT, DIALOGUE


def share(client, **query):
    return re.search(r"/t/\w+", client.post("/t", data=query).text)[0]


def shown(client, address, **query):
    page = client.get(address, query_string=query).text
    return re.findall(r"<title>0.*?</title>|action-name.*", page), re.search(r'"step":\d+', page)[0]


def rewrite_record(client, **changes):
    """As an earlier engine might have recorded it."""
    with client.application.extensions["library"].store.database.session(writing=True) as session:
        row = session.scalar(select(TraceRow))
        row.record = row.record | changes


@pytest.mark.parametrize(
    ("files", "text"),
    [(CONTEXT, "tom likes himself\nsam does"), (DIALOGUE, "a: john likes uh leaves\nb: mary")],
)
def test_a_link_opens_at_whatever_was_shown(client, files, text):
    client.post("/api/v1/grammars", json={"name": "g", "files": files})
    places = [{"tree": n} for n in range(0, 90, 11)] + [
        {"step": n, "by": "operation"} for n in (0, 9, 20)
    ]
    for place in places:
        query = {"grammar": "g", "text": text, **place}
        link = share(client, **query)
        assert shown(client, link)[1] == shown(client, "/", **query)[1]
        assert shown(client, link)[0] == shown(client, "/", **query)[0]


def test_a_link_says_when_the_engine_has_changed_its_mind(client):
    link = share(client, text="john likes mary", step=5)
    assert "drift" not in client.get(link).text
    rewrite_record(client, path=["", "a-rule-that-is-gone"])
    assert "same result by other steps" in client.get(link).text
    rewrite_record(client, readings=["like(mary,john)"])
    assert re.search(r"(?s)another result.*like\(mary,john\)", client.get(link).text)


def test_a_link_ignores_another_grammar_or_text_in_its_address(client):
    link = share(client, text="sue sleeps")
    assert "sleep(sue)" in client.get(f"{link}?text=john+snores&grammar=nope&fbclid=1").text
    assert client.get(link[:-1]).status_code == 404

import io
import re
from html import unescape

import pytest

from support import (
    CONTEXT,
    DIALOGUE,
    ENDLESS_RULE,
    INTRO,
    LEXICON,
    RULES,
    TEMPLATES,
    extended,
    zipped,
)


def upload(client, files, name="", **options):
    data = [(io.BytesIO(t if isinstance(t, bytes) else t.encode()), n) for n, t in files.items()]
    return client.post("/grammars", data={"files": data, "name": name}, **options)


def test_health(client):
    assert client.get("/healthz").status_code == 200


@pytest.mark.parametrize(
    ("files", "name"),
    [
        ({f"mine/{name}": text for name, text in INTRO.items()}, "mine"),
        (INTRO, "my-grammar"),
        ({"packed.zip": zipped(INTRO)}, "packed"),
    ],
)
def test_import_a_folder_loose_files_or_a_zip(client, files, name):
    page = upload(client, files, follow_redirects=True).text
    assert f"Imported as {name}, version 1" in page
    assert "like(john, mary)" in page


def test_an_old_version_still_parses(client):
    upload(client, INTRO, "g")
    upload(client, INTRO | {LEXICON: ""}, "g")
    assert "Unknown word" in client.get("/?grammar=g").text
    assert "✓ Complete" in client.get("/?grammar=g&version=1").text


def test_htmx_gets_a_fragment_but_history_a_whole_page(client):
    fragment = client.get("/", headers={"HX-Request": "true"})
    restore = client.get("/", headers={"HX-Request": "true", "HX-History-Restore-Request": "true"})
    assert "<html" not in fragment.text
    assert "<html" in restore.text
    assert "HX-Request" in fragment.vary


def test_other_sites_are_refused(client):
    assert client.get("/", headers={"Host": "rebound.example"}).status_code == 403
    assert upload(client, INTRO, headers={"Origin": "http://other.example"}).status_code == 403
    assert upload(client, INTRO, headers={"Origin": "http://localhost"}).status_code == 303


@pytest.mark.parametrize(
    ("query", "status", "message"),
    [
        ("grammar=nope", 404, "no grammar called"),
        ("version=7", 404, "has no version 7"),
        ("text=", 200, "nothing to parse"),
        ("text=...", 200, "the sentence is empty"),
        ("text=" + "x" * 300, 200, "200 characters at most"),
        ("text=zzz", 200, "not in the lexicon"),
        ("step=-4&path=999&tree=x&by=y&open=1.%C2%B2.99999&part=9&parser=z", 200, "Complete"),
    ],
)
def test_odd_addresses(client, query, status, message):
    response = client.get(f"/?{query}")
    assert (response.status_code, message in response.text) == (status, True)


def test_a_broken_grammar_is_imported_and_says_what_is_wrong(client):
    page = upload(
        client, INTRO | {RULES: "r\nIF ?ty(e\nTHEN abort"}, "g", follow_redirects=True
    ).text
    assert f"{RULES}:2:9" in page
    assert "Error, column 9" in client.get("/grammars/g").text


@pytest.mark.parametrize("rule", [ENDLESS_RULE, "*sprout\nIF ?ty(t)\nTHEN freshput(S,entity)"])
def test_a_looping_grammar_has_a_page(client, rule):
    page = upload(client, extended(INTRO, {RULES: rule}), follow_redirects=True).text
    assert "the rule sprout" in page
    assert 'data-address="0"' in page


@pytest.mark.parametrize(
    ("files", "text"),
    [
        (CONTEXT, "tom likes himself\nsam does"),
        (CONTEXT, "tom likes\nlikes\nann sleeps"),
        (DIALOGUE, "a: uhm john leaves mary sorry bill .\nb: okay\na: i uhu like uh"),
        (DIALOGUE, "a: john leaves today bill"),
    ],
)
def test_every_link_of_a_page_leads_to_a_page(client, files, text):
    upload(client, files, "g")
    page = client.get("/", query_string={"grammar": "g", "text": text}).text
    page += client.post("/next-words", data={"grammar": "g", "text": text, "step": 0}).text
    links = {unescape(link) for link in re.findall(r'href="(\?[^"]*)"', page)}
    assert len(links) > 15
    assert {client.get("/" + link).status_code for link in links} == {200}


def test_naming_speakers_picks_the_dialogue_parser_for_a_ttr_grammar(client):
    templates = INTRO[TEMPLATES].replace("put(fo(WHO))", "ttrput([x==WHO:e])")
    upload(client, INTRO | {TEMPLATES: templates}, "g")
    assert "as speakers are named" in client.get("/?grammar=g&text=A:+john").text
    assert "as speakers are named" not in client.get("/?grammar=g&text=john").text


def test_a_long_dialogue_is_drawn_a_part_at_a_time(client):
    upload(client, DIALOGUE, "g")
    text = "a: john likes mary .\nb: okay\n" * 50
    page = client.get("/", query_string={"grammar": "g", "text": text}).text
    assert re.search(r"Part (\d+) of \1", page)
    assert page.count('class="vertex') < 150


@pytest.mark.parametrize(
    "query",
    [
        {"grammar": "english", "source": "he slept", "context": "john arrived", "search": "all"},
        {"grammar": "english-ttr", "source": "B: myself", "context": "A: did you burn"},
        {"text": "like(john,mary)", "begun": "mary john", "step": 99, "tree": 2, "node": "0"},
        {"text": "0 ty(t)\n 00 ty(e), fo(<script>)", "node": "07", "labels": "fo("},
        {"source": "likes likes", "reading": 4},
        {"text": ""},
    ],
)
def test_every_link_of_a_generation_leads_to_a_page(client, query):
    page = client.get("/generate", query_string=query)
    links = sorted({unescape(link) for link in re.findall(r'href="(\?[^"]*)"', page.text)})
    assert {page.status_code, *[client.get(f"/generate{x}").status_code for x in links[::3]]} == {
        200
    }
    assert "<script>" not in page.text


@pytest.mark.parametrize(("file", "name"), [("lexicon.csv", "my-grammar"), ("g/Lexicon.TSV", "g")])
def test_a_spreadsheet_by_itself_imports_as_a_lexicon(client, file, name):
    client.post("/grammars", data={"files": (io.BytesIO(b"ann\tname\tann\n"), file)})
    files = client.get(f"/api/v1/grammars/{name}").json["files"]
    assert files == {"lexicon.txt": "ann\tname\tann\n"}


def test_the_list_says_what_each_bundled_grammar_is_for_and_where_to_start(client):
    upload(client, INTRO, "mine")
    rows = re.findall(r"<tr>.*?</tr>", client.get("/grammars").text, re.DOTALL)
    mine, first, *rest = (" ".join(re.sub("<.*?>", " ", row).split()) for row in rows)
    assert mine.startswith("mine Version 1")
    assert first.startswith("english-intro Start here A first grammar")
    assert rest[-1].startswith("ovis-dutch Dutch for train journeys")


def test_generation_without_an_example_opens_with_advice_and_no_error(client):
    upload(client, {name: INTRO[name] for name in (RULES, TEMPLATES, LEXICON)}, "bare")
    page = client.get("/generate?grammar=bare").text
    assert re.search(r'id="error"[^>]*></p>', page)
    assert "Type a sentence" in page


@pytest.mark.parametrize(
    ("text", "goal"), [("sue sleeps", "sue sleeps"), ("sleeps", "john likes mary")]
)
def test_the_masthead_takes_a_complete_parse_on_to_generation(client, text, goal):
    link = re.search(r'href="(/generate[^"]*)"', client.get("/", query_string={"text": text}).text)
    assert f'name="source" value="{goal}"' in client.get(unescape(link[1])).text


def test_the_verdict_is_marked_as_still_to_come_until_the_last_step(client):
    assert 'class="status complete awaited"' in client.get("/?step=2").text
    assert 'class="status complete"' in client.get("/").text


def test_a_step_that_was_shown_before_tells_of_a_version_saved_since(client):
    client.post("/api/v1/grammars", json={"name": "g", "files": INTRO})

    def step():
        return client.get("/?grammar=g&version=1&step=2", headers={"HX-Request": "true"}).text

    assert "the newest is" not in step()
    for base in (1, 2):
        change = {"base": base, "files": {LEXICON: f"{INTRO[LEXICON]}\n// {base}"}}
        client.post("/api/v1/grammars/g/versions", json=change)
        assert f"the newest is {base + 1}" in step()


def test_next_words_that_time_cut_short_are_sought_again(client, monkeypatch):
    asked = {"text": "john"}
    with monkeypatch.context() as patch:
        patch.setattr("app.stepping.explorer._SECONDS_TO_PREDICT", 0)
        assert "not time to try every word" in client.post("/next-words", data=asked).text
    assert "text=john+sleeps" in client.post("/next-words", data=asked).text


@pytest.mark.parametrize("start", ["john sleeps\n\n" + "mary " * 150, "x" * 700])
def test_long_inputs_that_share_a_parse_do_not_share_their_links(client, start):
    for own, other in (("alice", "robert"), ("robert", "alice")):
        asked = {"text": start + own}
        page = client.get("/", query_string=asked, headers={"HX-Request": "true"}).text
        assert own in re.search(r'href="(/edit\?.*?)"', page)[1]
        assert other not in page


def test_a_test_is_added_though_someone_saved_while_it_was_parsed(client, monkeypatch):
    client.post("/api/v1/grammars", json={"name": "g", "files": INTRO})
    grammars = client.application.extensions["library"].store.grammars

    def save_meanwhile(_bench):
        grammars.add_version(grammars.find("g"), extended(INTRO, {LEXICON: "zed name zed"}), "")

    monkeypatch.setattr("app.views.bench.Bench.require_input", save_meanwhile)
    client.post("/suite/add", data={"grammar": "g", "text": "sue likes sue"})
    files = client.get("/api/v1/grammars/g").json["files"]
    assert "zed name" in files[LEXICON]
    assert "sue likes sue" in files["test-set.txt"]

import pytest
from playwright.sync_api import expect

from support import DIALOGUE


@pytest.fixture(autouse=True)
def grammar(bench):
    bench.import_folder("dialogue", DIALOGUE)


def test_a_split_utterance(bench):
    bench.parse("Ann: You burned\nBob: myself.\nAnn: Okay")
    assert bench.text("#parser-note") == "Dialogue parser, as this grammar needs it"
    assert bench.page.locator(".speaker").all_text_contents() == ["Ann", "Bob", "Ann"]
    assert bench.page.locator(".turn:has(.grounded) .speaker").all_text_contents() == ["Ann", "Bob"]
    assert "=burn" in bench.text("#grounded svg")
    assert "=bob" in bench.text("#meaning svg")
    expect(bench.page.locator("#tree [data-address='00'] .bracket")).to_be_visible()

    bench.click("#word-2")
    new = " ".join(bench.page.locator("#meaning .added").all_text_contents())
    assert ("=burn" in new, "=obj" in new, "=bob" in new) == (True, True, False)
    assert "Nothing has been accepted" in bench.text("#grounded")


def test_a_self_repair(bench):
    bench.parse("john likes mary, sorry, bill")
    assert (bench.text(".turn del"), bench.text(".edit-term")) == ("mary", "sorry")
    assert bench.text("#state-graph .edge.repair") == "sorry bill"
    assert "bill" in bench.tree()["010"]
    assert "mary" not in bench.text("#meaning svg")
    bench.click("#state-3")
    assert "mary" in bench.tree()["010"]


def test_the_parser_can_be_chosen_by_hand(bench):
    bench.parse("i arrive")
    bench.page.locator("[name=parser]").select_option("sentences")
    expect(bench.page.locator("#reason")).to_contain_text("written for the dialogue parser")


def test_a_pasted_transcript_of_many_dialogues(bench):
    bench.parse("A:\tJohn arrives. -- inform\n\nB: Mary arrives?\n\n" * 20)
    assert "of 40" in bench.text("#parts")
    bench.page.locator("#part").fill("31")
    bench.press("Enter")
    bench.click("#next-part")
    expect(bench.page.locator("#part")).to_have_value("32")
    bench.click("#word-1")
    bench.page.reload()
    assert bench.text(".word[aria-current]") == "Mary"

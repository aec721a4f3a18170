from random import Random

import pytest

from engine import InputError, interpret, load_grammar, parse
from engine.notation.files import FRAMES, NGRAM_TEXT, read_path
from support import INTRO, ROOT

FILES = read_path(ROOT / "grammars" / "travel")
TRAVEL = load_grammar(FILES)
START = interpret(TRAVEL)


def hearing(text, state=START):
    for word in text.split():
        state = state.add(word)
    return state


def told(state):
    return [str(event) for event in state.events]


@pytest.mark.parametrize(
    ("said", "units"),
    [
        ("hello from rome tomorrow", "assert origin rome; assert day tomorrow"),
        ("yes leaving at ten thanks", "assert answer yes; confirm depart_hour ten"),
        ("no i leave milan", "assert answer no; correction origin milan"),
        ("not from rome but dublin thanks", "denial origin rome; correction origin dublin"),
        ("yes today not monday", "assert answer yes; correction day today; denial day monday"),
        ("from rome not to rome", "assert origin rome; denial destination rome"),
        ("i don't want to go to rome today", "denial destination rome; assert day today"),
        ("i go at one and arrive at two", "assert depart_hour one; assert arrive_hour two"),
        ("at one i want to arrive", "assert arrive_hour one"),
        ("in rome sorry milan", "assert destination milan"),
        # These have no parse as a whole.
        ("no i need i need to leave today", "assert answer no; correction day today"),
        ("i must arrive by about at six", "assert depart_hour six"),
        ("i want to arrive zzz at six", "assert arrive_hour six"),
        ("to rome no wait to milan", "correction destination milan"),
        ("yes zzz lisbon", "assert answer yes; confirm destination lisbon"),
    ],
)
def test_units_come_from_the_meaning(said, units):
    assert "; ".join(map(" ".join, hearing(said).units)) == units


def test_a_continuation_extends_one_trip():
    paris = hearing("i want to go to paris")
    assert told(paris) == ["hypothesised Trip(destination: City[paris])"]
    both = "Trip(destination: City[paris], origin: City[london])"
    assert told(hearing("from london", paris)) == [
        "revoked Trip(destination: City[paris])",
        f"hypothesised {both}",
    ]
    assert told(paris.commit()) == ["committed Trip(destination: City[paris])"]
    for before in (paris.commit(), paris.new_utterance()):
        london = hearing("from london", before)
        assert told(london) == [f"hypothesised {both}"]
        assert told(london.commit()) == [f"committed {both}"]
        assert told(london.revoke()) == [f"revoked {both}"]


def test_updates_confirm_deny_and_correct_the_information_state():
    def destination(*turns):
        state = START
        for turn in turns:
            state = hearing(turn, state).new_utterance()
        (slot,) = state.frames[0].slots
        return slot.value, slot.confirmed, slot.denied

    assert destination("to rome", "yes to rome", "to rome") == ("rome", True, ())
    assert destination("to rome", "not to rome") == (None, False, ("rome",))
    assert destination("to rome", "not to milan") == ("rome", False, ("milan",))
    assert destination("to rome", "yes to rome", "no to milan") == ("milan", False, ())


def test_revoking_gives_the_state_that_never_had_the_word_and_events_keep_a_listener_in_step():
    random, state, open_frames = Random(0), START, set()
    vocabulary = ["to", "from", "rome", "milan", "not", "no", "today", "sorry", "uh", "zzz"]
    for _ in range(150):
        revocable = range(state.committed_words, len(state.words))
        if len(state.words) > 7:
            state, open_frames = START, set()
        elif revocable and random.random() < 0.3:
            state = state.revoke(random.choice(revocable))
        elif random.random() < 0.15:
            state = state.commit(random.randint(0, len(state.words)))
        else:
            state = state.add(random.choice(vocabulary))
        for kind, frame in state.events:
            assert (frame in open_frames) == (kind != "hypothesised")
            open_frames ^= {frame}
        assert open_frames == set(state.frames) - set(state.committed_frames)
        direct = hearing(" ".join(state.words)).commit(state.committed_words)
        assert (state, state.frames, state.units) == (direct, direct.frames, direct.units)


def test_a_committed_word_stays():
    with pytest.raises(InputError, match="“rome” is committed"):
        hearing("to rome").commit().revoke()
    with pytest.raises(InputError, match="no such word"):
        START.revoke()


def test_frames_can_be_added_to_another_grammar():
    frames = "frame Liking\nslot liked Person [e==like:es|x==U:e|p==obj(e,x):t]"
    grammar = load_grammar(read_path(ROOT / "grammars" / "english-ttr") | {FRAMES: frames})
    (frame,) = hearing("john likes mary", interpret(grammar)).frames
    assert str(frame) == "Liking(liked: Person[mary])"


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("frme A", "1:1: error: A line cannot start with “frme”. Did you mean “frame”?"),
        ("slot a [x==U:e]", "1:1: error: This slot is in no frame."),
        ("frame A\n  slot a [x:e]", "2:10: error: This pattern does not say which value"),
        ("frame A\nslot a [x==U:e|p==to(e,x):t]", "2:8: error: The pattern mentions e,"),
        ("deny [x==U:e", "1:13: error: Expected"),
        ("deny [x==U:e] before", "1:15: error: Expected the end of the line"),
        ("alone", "1:6: error: Expected"),
        ("frame A", "1:1: warning: The frame A has no slot."),
        ("deny [x==U:e]\nconfirm [x==U:e]", "2:1: warning: Line 1 has the same pattern"),
    ],
)
def test_faults_in_the_frames_are_located(text, fault):
    (found,) = load_grammar(FILES | {FRAMES: text}).diagnostics
    assert str(found).startswith(f"{FRAMES}:{fault}")


def test_a_faulty_line_leaves_the_rest_and_the_ngram_text_is_checked_too():
    grammar = load_grammar(FILES | {FRAMES: "oops\n" + FILES[FRAMES], NGRAM_TEXT: "2: a }"})
    assert [str(fault.place) for fault in grammar.diagnostics] == [
        f"{FRAMES}:1:1",
        f"{NGRAM_TEXT}:1:6",
    ]
    assert hearing("to rome", interpret(grammar)).units == [("assert", "destination", "rome")]


def test_a_goal_before_the_words_asks_for_another_type():
    grammar = load_grammar(INTRO)
    assert parse(grammar, ["john sleeps", "?Ty(e→t) likes mary"]).status == "complete"
    assert parse(grammar, "?ty(e) likes mary").status == "failed"
    with pytest.raises(InputError, match="goal cannot be read"):
        parse(grammar, "?ty(e> john")
    with pytest.raises(InputError, match="Only the sentence parser"):
        parse(grammar, "?ty(e) john", dialogue=True)

"""Write the demo corpora: random sentences, each with the one reading that english-ttr gives it.

.venv/bin/python corpora/make_demo.py
"""

import random
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import engine

FOLDER = Path(__file__).resolve().parent
SIZES = {"demo": 200, "demo-test": 40}
PHRASES = {
    "S": [
        *("NP VP", "NP VP", "NP VP", "NP PAST ADJUNCT", "NP will BASE", "NP did not BASE"),
        *("did NP BASE", "will NP BASE", "NP is STATE", "who did NAME TAKES", "who TOOK NP"),
    ],
    "VP": ["PAST", "TOOK NP", "TOOK NP"],
    "BASE": ["GOES", "TAKES NP"],
    "NP": ["NAME", "NAME", "NAME", "DET NOUN", "DET NOUN", "DET COLOUR NOUN"],
    "ADJUNCT": ["today", "yesterday", "in TOWN", "with NAME"],
    "NAME": ["john", "mary", "bill", "sue", "ann", "tom"],
    "TOWN": ["london", "paris"],
    "DET": ["a", "the", "the", "every"],
    "NOUN": ["dog", "cat", "girl", "boy", "doctor", "teacher"],
    "COLOUR": ["big", "small", "old"],
    "STATE": ["happy", "tired", "hungry"],
    "GOES": ["arrive", "sleep", "laugh", "work"],
    "PAST": ["arrived", "slept", "laughed", "worked"],
    "TAKES": ["see", "help", "like", "meet"],
    "TOOK": ["saw", "helped", "liked", "met"],
}


def words(symbol: str, chance: random.Random) -> list[str]:
    if symbol not in PHRASES:
        return [symbol]
    return [word for part in chance.choice(PHRASES[symbol]).split() for word in words(part, chance)]


def pairs() -> Iterator[str]:
    """No sentence comes twice, so the test corpus is all unseen."""
    grammar = engine.load_grammar(FOLDER.parent / "grammars" / "english-ttr")
    chance, seen = random.Random(0), set()
    while True:
        chosen = words("S", chance)
        sentence = " ".join(chosen)
        if len(chosen) <= 6 and sentence not in seen:
            seen.add(sentence)
            readings = engine.parse(grammar, sentence).readings
            if len(readings) == 1:
                yield f"Sent : {sentence}\nSem : {engine.as_ascii(readings[0])}\n"


if __name__ == "__main__":
    supply = pairs()
    for name, size in SIZES.items():
        heading = (
            "// Random sentences, with the meanings that the grammar english-ttr gives them.\n"
        )
        (FOLDER / f"{name}.txt").write_text("\n".join([heading, *islice(supply, size)]), "utf-8")

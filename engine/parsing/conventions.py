"""The words and names that mean something to the parser itself. The defaults are DyLan's."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType

_SPELLED_OUT = {
    **{"cannot": "can not", "n't": "not", "wo": "will", "ca": "can", "sha": "shall"},
    **{"'m": "am", "'re": "are", "'s": "is", "'ve": "have", "'ll": "will", "'d": "would"},
    **{"gonna": "gon na", "wanna": "wan na", "gotta": "got ta", "gimme": "gim me"},
}


@dataclass(frozen=True, kw_only=True)
class Conventions:
    """All the English in the engine. Pass your own for another language."""

    hesitations: tuple[str, ...] = ("uhh", "errm", "err", "er", "uh", "erm", "uhm", "um", "oh")
    """After one of these, a word that does not fit may repair an earlier one."""
    corrections: tuple[str, ...] = ("sorry", "oops", "wait")
    """After one of these, the next word must repair an earlier one."""
    restarts: tuple[str, ...] = ("yeah",)
    """After a hesitation and one of these, the speaker starts again from an earlier word."""
    restart_stems: tuple[str, ...] = ("good",)
    """Words that begin alike count as the same word in a restart."""
    acknowledgements: tuple[str, ...] = ("uhu",)
    spelled_out: Mapping[str, str] = field(default_factory=lambda: MappingProxyType(_SPELLED_OUT))
    """What to try for a word or a clitic that the lexicon does not list."""
    default_speaker: str = "Dylan"
    default_addressee: str = "you"
    """For dialogues that do not have exactly two participants."""
    default_pair: tuple[str, str] = ("usr", "sys")
    """If only one of these speaks, the other is listening."""


RELEASE_TURN = "<rt>"
PAUSE = "<wait>"

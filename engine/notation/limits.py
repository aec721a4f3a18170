"""How much a grammar's text may ask of the loader. docs/limits.md lists these."""

from dataclasses import dataclass

MAX_LINE_LENGTH = 20_000
MAX_NAME_LENGTH = 200
MAX_DEFINITIONS = 5_000
MAX_PARAMETERS = 100
MAX_ACTION_LINES = 2_000
MAX_FAULTS = 500
MAX_SUITE_ITEMS = 20_000

# Characters, once parameters are filled in and macros written out.
MAX_ACTION_TEXT = 100_000
MAX_WORD_TEXT = 300_000
MAX_RULES_TEXT = 1_000_000
MAX_CHECKED_TEXT = 2_000_000

LINE_TOO_LONG = f"This is over {MAX_LINE_LENGTH:,} characters long."


@dataclass(slots=True)
class Allowance:
    """Macros multiply text, so the size of the files does not bound the work of reading them."""

    left: int

    def spend(self, characters: int) -> None:
        self.left -= characters

    @property
    def is_spent(self) -> bool:
        return self.left < 0

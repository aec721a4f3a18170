"""A Dynamic Syntax engine that runs DyLan's grammars.

The names below are the public API, as far as docs/library.md describes them. The modules of this
package are not part of it.
"""

from engine.actions.grammar import Grammar
from engine.budget import Budget
from engine.errors import Diagnostic, DSError, InputError
from engine.generation.results import GenerationResult, generate
from engine.notation.loader import load_grammar
from engine.notation.printing import as_ascii, as_unicode
from engine.parsing.conventions import Conventions
from engine.parsing.state import State
from engine.results import ParseResult, parse, start

__all__ = [
    "Budget",
    "Conventions",
    "DSError",
    "Diagnostic",
    "GenerationResult",
    "Grammar",
    "InputError",
    "ParseResult",
    "State",
    "as_ascii",
    "as_unicode",
    "generate",
    "load_grammar",
    "parse",
    "start",
]

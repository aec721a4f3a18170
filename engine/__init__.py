"""A Dynamic Syntax engine that runs DyLan's grammars.

The names below are the public API, as far as docs/library.md describes them. The modules of this
package are not part of it.
"""

from typing import TYPE_CHECKING

from engine.actions.grammar import Grammar
from engine.budget import Budget
from engine.errors import Diagnostic, DSError, InputError
from engine.notation.loader import load_grammar
from engine.notation.printing import as_ascii, as_unicode
from engine.parsing.conventions import Conventions
from engine.parsing.state import State
from engine.results import ParseResult, parse, start

if TYPE_CHECKING:
    from engine.generation.results import GenerationResult, generate
    from engine.speech.interpreter import Interpreter, interpret
else:

    def __getattr__(name: str) -> object:
        """These are imported when first used, so that a parse starts without them."""
        if name in ("Interpreter", "interpret"):
            from engine.speech import interpreter

            return getattr(interpreter, name)
        if name not in ("GenerationResult", "generate"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from engine.generation import results

        return getattr(results, name)


__all__ = [
    "Budget",
    "Conventions",
    "DSError",
    "Diagnostic",
    "GenerationResult",
    "Grammar",
    "InputError",
    "Interpreter",
    "ParseResult",
    "State",
    "as_ascii",
    "as_unicode",
    "generate",
    "interpret",
    "load_grammar",
    "parse",
    "start",
]

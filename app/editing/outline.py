"""What the editor underlines, completes and jumps to."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from engine import Diagnostic
from engine.errors import NotationError
from engine.formalisms.interface import OtherGrammar
from engine.formalisms.loading import AnyGrammar
from engine.notation import files
from engine.notation.action_files import action_file
from engine.notation.read_effects import SIGNATURES
from engine.notation.read_labels import LABEL_NAMES, RELATION_ARITIES

_KINDS = {files.RULES: "rule", files.TEMPLATES: "template", files.MACROS: "macro"}

LANGUAGE = {
    "effects": {name: bool(readers) for name, readers in SIGNATURES.items()},
    "labels": {name: RELATION_ARITIES.get(name) != 0 for name in LABEL_NAMES},
}
"""Each name, and whether it takes brackets."""


def fault_as_json(fault: Diagnostic) -> dict[str, object]:
    return {
        "file": fault.place.file,
        "line": fault.place.line,
        "column": fault.place.column,
        "severity": fault.severity,
        "message": f"{fault.message} {fault.hint}".rstrip(),
    }


def _definitions(texts: Mapping[str, str]) -> Iterator[dict[str, Any]]:
    for file, kind in _KINDS.items():
        for definition in action_file(file, texts.get(file, "")).definitions:
            with suppress(NotationError):
                is_rule = kind == "rule"
                name, parameters = (
                    (definition.rule_name(), ()) if is_rule else definition.signature()
                )
                yield {
                    "kind": kind,
                    "name": name.lstrip("*+"),
                    "parameters": parameters,
                    "file": file,
                    "line": definition.header.place.line,
                }


def _definitions_in(grammar: OtherGrammar) -> Iterator[dict[str, Any]]:
    """Of a template with several clauses, the first."""
    first = {(kind, name): place for kind, name, place in reversed(grammar.definitions)}
    for (kind, name), at in sorted(first.items(), key=lambda pair: pair[1]):
        yield {"kind": kind, "name": name, "parameters": (), "file": at.file, "line": at.line}


def analysis(texts: Mapping[str, str], grammar: AnyGrammar) -> dict[str, Any]:
    found = _definitions_in(grammar) if isinstance(grammar, OtherGrammar) else _definitions(texts)
    return {
        "faults": [*map(fault_as_json, grammar.diagnostics)],
        "definitions": list(found),
    }

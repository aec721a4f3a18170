"""Reading effects."""

import re
from collections.abc import Callable

from engine.actions.blocks import Command
from engine.actions.effects import VARIABLE_KINDS
from engine.formulae.terms import FormulaMeta, Name
from engine.notation.read_formulae import read_term, read_whole_formula
from engine.notation.read_labels import read_actions_meta, read_label
from engine.notation.read_types import RULE_META, read_modality
from engine.notation.scanner import WORD, Scanner
from engine.trees.modalities import CONTEXT, DOWN, Modality, ModalityMeta
from engine.values import Value

_FRESH_VARIABLE = re.compile(r"[S-Z]\d*(?!\w)")
_VARIABLE_KIND = re.compile(f"(?:{'|'.join(VARIABLE_KINDS)})(?!\\w)")


def _read_path(scanner: Scanner) -> Value:
    start = scanner.at
    modality = read_modality(scanner)
    if modality == CONTEXT:
        raise scanner.error(r"/\C can be tested, but an effect cannot follow it.", at=start)
    return modality


def _read_step_down(scanner: Scanner) -> Value:
    start = scanner.at
    modality = read_modality(scanner)
    if isinstance(modality, Modality) and len(modality.steps) == 1 and DOWN in modality.steps[0]:
        return modality
    raise scanner.error("make takes a single step down.", r"For example, make(\/0).", start)


def _read_fresh_variable(scanner: Scanner) -> Value:
    return FormulaMeta(scanner.require(_FRESH_VARIABLE, "a metavariable such as S"))


def _read_variable_kind(scanner: Scanner) -> Value:
    return Name(scanner.require(_VARIABLE_KIND, "entity, event or prop"))


def _read_way_back(scanner: Scanner) -> Value:
    return ModalityMeta(scanner.require(RULE_META, "a metavariable such as Z"))


SIGNATURES: dict[str, tuple[Callable[[Scanner], Value], ...]] = {
    "make": (_read_step_down,),
    "go": (_read_path,),
    "put": (read_label,),
    "delete": (read_label,),
    "gofirst": (read_label,),
    "golocalevent": (_read_way_back,),
    "merge": (_read_path,),
    "merge_across": (_read_path,),
    "copy_content": (_read_path,),
    "ttrput": (read_whole_formula,),
    "conjoin": (read_whole_formula,),
    "replace_term": (read_term, read_term),
    "freshput": (_read_fresh_variable, _read_variable_kind),
    "do": (read_actions_meta,),
    "saturate_scope_dep": (read_term, read_term),
    "abort": (),
    "do_nothing": (),
    "beta-reduce": (),
    "unreduce": (),
    "addaxiom": (),
    "ground": (),
    "unassert": (),
    "infer-sa": (),
    "open_floor": (),
}


def read_effect(scanner: Scanner) -> Command | None:
    """None if the line does not start with the name of an effect."""
    word = scanner.peek(WORD)
    name = word[0].lower() if word else ""
    if name not in SIGNATURES:
        return None
    scanner.take(WORD)
    arguments: list[Value] = []
    for read in SIGNATURES[name]:
        scanner.expect("," if arguments else "(")
        arguments.append(read(scanner))
    if arguments or scanner.accept("("):
        scanner.expect(")")
    return Command(name, tuple(arguments))

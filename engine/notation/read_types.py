"""Reading semantic types and modalities."""

import re

from engine.formulae.types import BasicType, FunctionType, Type, TypeMeta
from engine.notation.scanner import MAX_NESTING, Scanner
from engine.trees.labels import EXISTENTIAL_VARIABLES
from engine.trees.modalities import CONTEXT, DOWN, UP, AnyModality, Modality, ModalityMeta

RULE_META = re.compile(r"[V-Z]\d*(?!\w)")
_TYPE_NAME = re.compile(r"\w+")
_STEP = re.compile(
    r"(?P<way>/\\|\\/)(?P<kind>[01L*UC]?)"
    r"|(?P<arrow>[↑↓])(?:[_ ]?(?P<index>[01*Uᵤ])|(?P<letter>[LC]))?"
    r"|L(?P<inverse>⁻¹|\^?-1)?(?![A-KM-Za-z])"
)
_CLOSERS = {"<": ">", "[": "]"}
_MODALITY_HINT = r"A step is /\ (up) or \/ (down), followed by 0, 1, L, * or U."


def is_meta(name: str, scanner: Scanner) -> bool:
    """Whether a name is a metavariable, whatever its kind."""
    return bool(RULE_META.fullmatch(name)) or (
        scanner.under_exists and name in EXISTENTIAL_VARIABLES
    )


def read_type(scanner: Scanner) -> Type:
    with scanner.nested():
        argument: Type
        if scanner.accept("("):
            argument = read_type(scanner)
            scanner.expect(")")
        else:
            name = scanner.require(_TYPE_NAME, "a type", "Types look like e, t or e>(e>t).")
            argument = TypeMeta(name) if is_meta(name, scanner) else BasicType(name)
        return (
            FunctionType(argument, read_type(scanner))
            if scanner.accept(">", "→", "->")
            else argument
        )


def read_modality(scanner: Scanner) -> AnyModality:
    """Steps or a metavariable: in angle brackets, in square brackets, or bare."""
    opener = next((bracket for bracket in _CLOSERS if scanner.accept(bracket)), None)
    meta = scanner.take(RULE_META)
    modality = ModalityMeta(meta[0]) if meta else _read_steps(scanner)
    if opener:
        scanner.expect(_CLOSERS[opener], hint=_MODALITY_HINT)
    return modality


def _step(written: re.Match[str]) -> str:
    if written["way"]:
        return (UP if written["way"] == "/\\" else DOWN) + written["kind"]
    if written["arrow"]:
        return written["arrow"] + (written["index"] or written["letter"] or "").replace("ᵤ", "U")
    return (UP if written["inverse"] else DOWN) + "L"


def _read_steps(scanner: Scanner) -> Modality:
    start = scanner.at
    steps = []
    while step := scanner.take(_STEP):
        steps.append(_step(step))
        if steps[-1] == DOWN:
            raise scanner.error(
                "This step down does not say where to.", _MODALITY_HINT, step.start()
            )
        if len(steps) > MAX_NESTING:
            raise scanner.error(f"This path has more than {MAX_NESTING} steps.", at=start)
    if not steps:
        raise scanner.expected("a modality", _MODALITY_HINT)
    modality = Modality(tuple(steps))
    if modality != CONTEXT and any(step.endswith("C") for step in steps):
        raise scanner.error(r"The context step is /\C, and it stands alone.", at=start)
    return modality

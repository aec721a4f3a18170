"""What a step does, in a plain sentence. It is read off the trees, so it fits any grammar."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from app.stepping.derivation import Derivation, Frame, Grain
from app.wording import listed
from engine import as_unicode
from engine.actions.interpreter import Performed
from engine.formulae.terms import Formula
from engine.formulae.types import PROPOSITION
from engine.trees.addresses import ROOT, Address
from engine.trees.labels import Fo, Label, Requirement, Ty
from engine.trees.nodes import Node
from engine.trees.tree import Tree

_KINDS = {
    "0": "argument",
    "1": "functor",
    "*": "unfixed node",
    "U": "locally unfixed node",
    "L": "LINKed tree",
}
_TYPES = {
    "e": "a term",
    "t": "a proposition",
    "e→t": "a predicate",
    "cn": "a noun",
    "es": "an event",
}
_LONGEST_FORMULA = 64
_MOST_NAMED = 3


@dataclass(frozen=True, slots=True)
class Caption:
    heading: str
    sentence: str


def caption(derivation: Derivation, number: int, grain: Grain) -> Caption:
    frame = derivation.frames[number]
    if grain == "word" and (said := _word_caption(derivation, frame.stage)):
        return said
    action = frame.made.action
    if action is None or frame.made.previous is None:
        return Caption("The axiom", f"We start with one goal: to build {_aim(frame.made.tree)}.")
    heading = f"“{action.word}”" if action.word else action.name
    done = [event.operation for event in frame.events if isinstance(event, Performed)]
    before, subject = frame.made.previous.tree, "The word" if action.word else "The rule"
    if grain == "operation" and done:
        before, subject = derivation.frames[number - 1].tree, "This step"
        done = done[-1:]
    effects = [operation.command.name for operation in done]
    deeds = listed(list(_deeds(before, frame.tree, effects))) or "leaves the tree as it is"
    return Caption(heading, f"{subject} {deeds}.")


def _word_caption(derivation: Derivation, stage: int) -> Caption | None:
    ends = [(n, derivation.frames[n]) for n in derivation.stops["action"]]
    own = [(number, frame) for number, frame in ends if frame.stage == stage and frame.made.action]
    word = next((number for number, frame in own if _word(frame)), None)
    if word is None:
        return None
    said = caption(derivation, word, "action")
    rules = [f.made.action.name for _, f in own if f.made.action and not _word(f)]
    also = f" Rules: {', '.join(dict.fromkeys(rules))}." if rules else ""
    return Caption(said.heading, said.sentence + also)


def _word(frame: Frame) -> str | None:
    return frame.made.action.word if frame.made.action else None


def _deeds(before: Tree, after: Tree, effects: Sequence[str]) -> Iterator[str]:
    if "addaxiom" in effects:
        yield "closes this tree and starts a new one"
        return
    if gone := sorted(set(before.nodes) - set(after.nodes)):
        meaning = _short(before.nodes[gone[0]].formula)
        yield f"merges the unfixed node{meaning and f', {meaning},'} into its place in the tree"
        return
    new = [address for address in after.nodes if address not in before.nodes]
    major = [*_meanings(before, after, effects), *_growth(new, after)]
    yield from major or _notes(before, after)
    if after.pointer != before.pointer and after.pointer not in new:
        yield f"moves the pointer {_way(before.pointer, after.pointer)}"


def _short(formula: Formula | None) -> str:
    text = as_unicode(formula) if formula else ""
    return text if len(text) <= _LONGEST_FORMULA and "[" not in text else ""


def _meanings(before: Tree, after: Tree, effects: Sequence[str]) -> Iterator[str]:
    changed = [a for a, old in before.nodes.items() if after.nodes[a].formula != old.formula]
    for address in changed[:1]:
        old, new = before.nodes[address].formula, after.nodes[address].formula
        giving = f", giving {_short(new)}" if _short(new) else ""
        if new is None:
            yield "opens up the nodes above, to compute their meanings again"
        elif "beta-reduce" in effects:
            yield f"applies the functor to its argument{giving}"
        elif "do" in effects:
            yield f"runs the actions of an earlier utterance again{giving}"
        elif old is None:
            yield f"gives the node {'the meaning ' + _short(new) if giving else 'its meaning'}"
        else:
            yield f"{'adds to' if 'conjoin' in effects else 'revises'} the node's meaning{giving}"


def _growth(new: Sequence[Address], tree: Tree) -> Iterator[str]:
    telling = [a for a in new if tree.nodes[a].formula or not any(b[:-1] == a for b in new)]
    telling.sort(key=lambda address: address.count("L"))
    named = [_described(address, tree.nodes[address]) for address in telling[:_MOST_NAMED]]
    if len(telling) > _MOST_NAMED:
        named = [f"{len(new)} nodes, among them {named[0]}"]
    if named:
        yield f"builds {listed(named)}"


def _described(address: Address, node: Node) -> str:
    kind = _KINDS[address[-1]]
    name = f"{'an' if kind[0] in 'au' else 'a'} {kind}"
    if node.formula:
        return f"{name} with {_short(node.formula) or 'its meaning'}"
    if node.required_type:
        wanted = as_unicode(node.required_type)
        return f"{name} that needs {_TYPES.get(wanted, f'Ty({wanted})')}"
    return name


def _notes(before: Tree, after: Tree) -> Iterator[str]:
    pairs = [(old, after.nodes[address]) for address, old in before.nodes.items()]
    added = [label for old, new in pairs for label in new.labels if label not in old.held]
    removed = [label for old, new in pairs for label in old.labels if label not in new.held]
    goals: list[Label] = [label for label in added if isinstance(label, Requirement)]
    facts = [label for label in added if not isinstance(label, Requirement | Fo)]
    if removed:
        is_met = all(isinstance(label, Requirement) for label in removed)
        yield f"{'crosses off the requirement' if is_met else 'removes'} {_few(removed)}"
    if facts:
        yield f"notes {_few(sorted(facts, key=lambda label: not isinstance(label, Ty)))}"
    if goals:
        yield f"sets the goal{'s' * (len(goals) > 1)} {_few(goals)}"


def _few(labels: Sequence[Label]) -> str:
    texts = [as_unicode(label)[:_LONGEST_FORMULA] for label in labels[:_MOST_NAMED]]
    return listed([*texts, *["more"] * (len(labels) > _MOST_NAMED)])


def _way(start: Address, end: Address) -> str:
    if end == start[:-1]:
        return "back across the LINK" if start.endswith("L") else "up to the mother"
    if end == ROOT:
        return "to the root"
    if start.startswith(end):
        return "up the tree"
    return f"{'down ' * (end[:-1] == start)}to the {_KINDS[end[-1]]}"


def _aim(axiom: Tree) -> str:
    goal = axiom.pointed.required_type or PROPOSITION
    return "a proposition" if goal == PROPOSITION else f"a phrase of type {as_unicode(goal)}"

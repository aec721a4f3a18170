"""Scope statements among quantified terms."""

from engine.formulae.terms import Formula, Name
from engine.formulae.types import ENTITY, EVENT, PROPOSITION
from engine.trees.addresses import Address
from engine.trees.labels import Relation, Requirement, Ty
from engine.trees.nodes import Node
from engine.trees.tree import Tree

SCOPE = "Scope"
_INDEFINITE = Relation("Indef", (Name("+"),))
_DEFINITE = Relation("Indef", (Name("-"),))


def domain(tree: Tree, clause: Address, *, with_indefinites: bool) -> list[Formula]:
    """The variables of a clause's arguments, on which a new term's scope may depend."""
    if Requirement(Ty(PROPOSITION)) not in tree.nodes[clause].held:
        return []
    marks = (_DEFINITE, _INDEFINITE) if with_indefinites else (_DEFINITE,)
    variables = []
    spine = clause
    while spine in tree.nodes:
        term, variable = tree.nodes.get(spine + "0"), tree.nodes.get(spine + "000")
        if term and variable and variable.formula:
            is_event = EVENT in (term.type, term.required_type)
            if is_event or (term.type == ENTITY and not term.held.isdisjoint(marks)):
                variables.append(variable.formula)
        spine += "1"
    return variables


def missing_statements(node: Node, wide: Formula, narrow: Formula) -> list[Relation]:
    """What it takes for `narrow` to outscope everything else that `wide` outscopes."""
    wanted = [
        Relation(SCOPE, (narrow, label.arguments[1]))
        for label in node.labels
        if isinstance(label, Relation)
        and label.name == SCOPE
        and label.arguments[0] == wide
        and label.arguments[1] != narrow
    ]
    return [statement for statement in wanted if statement not in node.held]

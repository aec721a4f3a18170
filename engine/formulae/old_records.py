"""Application and conjunction in the record notations of 2009 and 2010."""

from engine.formulae.substitution import avoiding, numbered, substitute
from engine.formulae.terms import EpsilonTerm, Field, Formula, Infix, Lambda, Name, OldRecord

_EVENT = Name("event")


def apply_to_old_record(function: Lambda, argument: OldRecord) -> Formula:
    """The variable becomes the argument's head label, and the argument's fields go first."""
    inner_variables = []
    body = function.body
    # A label can be spelled like a variable, as in `X^[X:man]`, and must not be captured.
    incoming = argument.names | {field.label for field in argument.fields}
    while isinstance(body, Lambda):
        body = avoiding(body, incoming)
        inner_variables.append(body.variable)
        body = body.body
    if not isinstance(body, OldRecord):
        return substitute(function.body, {function.variable: argument})

    events = [field for field in argument.fields if field.content == _EVENT]
    labels, added = _joining(argument, body, [field for field in events if field in body.fields])
    variable = Name(function.variable)
    head = {function.variable: Name(labels[argument.head])}
    own = []
    for field in body.fields:
        content = field.content
        if content == EpsilonTerm("eps", variable):
            content = Infix("=", (Name(field.label), Name(labels[0])))
        own.append(Field(field.label, content and substitute(content, head)))

    result: Formula = OldRecord((*added, *own), len(added) + body.head)
    for name in reversed(inner_variables):
        result = Lambda(name, result)
    return result


def conjoin_old_records(own: OldRecord, other: OldRecord) -> OldRecord:
    """Append the other's fields. Equal fields are shared, and other clashes renamed."""
    _, added = _joining(other, own, [field for field in other.fields if field in own.fields])
    return OldRecord((*own.fields, *added), own.head)


def _joining(
    guest: OldRecord, host: OldRecord, shared: list[Field]
) -> tuple[list[str], list[Field]]:
    """The labels that the guest's fields have beside the host's, and the fields to add."""
    clashing = {field.label for field in host.fields}
    taken = clashing | {field.label for field in guest.fields}
    renamed: dict[str, Name] = {}
    for field in guest.fields:
        depends_on_renamed = not field.names.isdisjoint(renamed)
        if field.label in clashing and (field not in shared or depends_on_renamed):
            renamed[field.label] = Name(numbered(field.label, taken))
            taken.add(renamed[field.label].text)
    labels = [renamed[f.label].text if f.label in renamed else f.label for f in guest.fields]
    added = [
        Field(label, field.content and substitute(field.content, renamed))
        for label, field in zip(labels, guest.fields, strict=True)
        if label not in clashing
    ]
    return labels, added

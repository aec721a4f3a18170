"""Small pieces of English that the pages and the command line share."""

STATUS_WORDS = {
    "complete": "Complete",
    "partial": "Incomplete",
    "failed": "No parse",
    "unknown-word": "Unknown word",
    "limit": "Limit reached",
}
CHANGE_WORDS = {
    "lost": "Lost",
    "gained": "Gained",
    "meaning": "Changed in meaning",
    "ambiguity": "Changed in ambiguity",
    "status": "Rejected for another reason",
}


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def listed(things: list[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(things[:-1]), *things[-1:]]))

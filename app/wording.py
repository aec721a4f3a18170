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
LEARNING_STAGES = {"hypothesising": "Hypothesising", "estimating": "Estimating"}


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def percent(share: float) -> str:
    return "<0.1%" if share < 0.001 else f"{share:.1%}"


def listed(things: list[str]) -> str:
    """`a, b and c`."""
    return " and ".join(filter(None, [", ".join(things[:-1]), *things[-1:]]))

"""Node addresses.

The root is `0`. A daughter appends `0` (argument), `1` (functor), `L` (LINK), `*` (unfixed) or
`U` (locally unfixed). Plain string order puts mothers first and is the order of every search.
"""

from functools import lru_cache

Address = str

ROOT: Address = "0"
UNFIXED = "*U"


def is_fixed(address: Address) -> bool:
    return address[-1] not in UNFIXED


@lru_cache(maxsize=4096)
def covers(general: Address, specific: Address) -> bool:
    """Whether a node at `general` could turn out to be the node at `specific`."""
    ends = {0}
    for step in general:
        ends = {end for start in ends for end in _ends_of_step(step, specific, start)}
    return len(specific) in ends


def _ends_of_step(step: str, address: Address, start: int) -> list[int]:
    """Where the part of `address` that one step stands for can end."""
    rest = address[start:]
    ends = [start + 1] if rest.startswith(step) else []
    if step == "*":
        ends += range(start, len(address) - len(rest.lstrip("01")) + 1)
    elif step == "U" and rest.lstrip("1").startswith("0"):
        ends.append(len(address) - len(rest.lstrip("1")) + 1)
    return ends


def ancestors(address: Address) -> list[Address]:
    """From the mother up to the root, across links."""
    return [address[:length] for length in range(len(address) - 1, 0, -1)]

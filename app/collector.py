"""The setting of Python's garbage collector, for the processes that are ours."""

import gc

_THRESHOLDS = (30_000, 2, 2)
_FULL_COLLECTION_THRESHOLD = 6


def collect_less_often() -> None:
    """A parse makes many objects and few cycles, so the default wastes a quarter of its time."""
    gc.set_threshold(*_THRESHOLDS)


def collect_for_serving() -> None:
    """A full collection stops every request, so it is made rare, and spared what never dies."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(*_THRESHOLDS[:2], _FULL_COLLECTION_THRESHOLD)

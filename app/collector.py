"""The setting of Python's garbage collector, for the processes that are ours."""

import gc

_THRESHOLDS = (30_000, 2, 2)


def collect_less_often() -> None:
    """A parse makes many objects and few cycles, so the default wastes a quarter of its time."""
    gc.set_threshold(*_THRESHOLDS)

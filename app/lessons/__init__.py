"""Guided lessons. Each is a TOML file of stops: a text, and a place in a live parse."""

import tomllib
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class Stop:
    lesson: "Lesson" = field(repr=False, compare=False)
    number: int
    says: str
    """In Markdown."""
    grammar: str
    text: str
    at: str | None = None
    """The word or rule to stop after. By default, the end."""
    edits: str | None = None
    """The file that the learner is to change. Such a stop is in the editor."""
    goal: str | None = None
    """The status that the parse has once the learner has done as the stop says."""

    @property
    def key(self) -> str:
        return f"{self.lesson.name}.{self.number}"

    def beside(self, offset: int) -> "Stop | None":
        return find_stop(f"{self.lesson.name}.{self.number + offset}")


@dataclass(frozen=True)
class Lesson:
    name: str
    title: str
    summary: str
    stops: list[Stop]

    @property
    def following(self) -> "Lesson | None":
        return dict(zip(lessons(), list(lessons().values())[1:], strict=False)).get(self.name)


@cache
def lessons() -> dict[str, Lesson]:
    found = {}
    for path in sorted(Path(__file__).parent.glob("*.toml")):
        data = tomllib.loads(path.read_text("utf-8"))
        lesson = Lesson(path.stem.partition("-")[2], data["title"], data["summary"], [])
        # A stop keeps the grammar and the input of the one before, unless it names its own.
        carried: dict[str, str] = {}
        for number, stop in enumerate(data["stops"], start=1):
            carried |= {key: stop[key] for key in ("grammar", "text") if key in stop}
            lesson.stops.append(Stop(lesson=lesson, number=number, **carried | stop))
        found[lesson.name] = lesson
    return found


def find_stop(key: str | None) -> Stop | None:
    lesson = lessons().get((key or "").partition(".")[0])
    return next((stop for stop in lesson.stops if stop.key == key), None) if lesson else None

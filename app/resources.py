"""The files that come with the app, in a checkout or in an installed wheel."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "templates").is_dir() else _PACKAGE.parent

TEMPLATES = _ROOT / "templates"
STATIC = _ROOT / "static"
MANUAL = _ROOT / "docs"
FIRST_GRAMMAR = "english-intro"


def bundled_grammars() -> dict[str, Path]:
    return {path.name: path for path in sorted((_ROOT / "grammars").iterdir()) if path.is_dir()}


def bundled_corpora() -> dict[str, Path]:
    return {path.stem: path for path in sorted((_ROOT / "corpora").glob("*.txt"))}

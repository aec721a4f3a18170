"""LaTeX for the `forest` package. Each tree can be pasted into a paper by itself."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

from app.drawing.typesetting import has_record, label_rank, pieces_of
from app.exports.data import printable
from app.exports.figures import Figure
from engine.formulae import terms
from engine.formulae.records import in_reading_order
from engine.notation.printing import UNICODE
from engine.trees.addresses import ROOT, Address
from engine.trees.labels import Fo
from engine.trees.tree import Tree

_LINE_CELLS = 44
_SYMBOLS = {
    **{"λ": r"\lambda ", "ε": r"\epsilon ", "τ": r"\tau ", "ι": r"\iota ", "∃": r"\exists "},
    **{"→": r"{\to}", "∧": r"\wedge ", "∨": r"\vee ", "¬": r"\neg ", "⊥": r"\bot "},
    **{"⟨": r"\langle ", "⟩": r"\rangle ", "↓": r"{\downarrow}", "↑": r"{\uparrow}"},
    **{"₀": "{}_0", "₁": "{}_1", "ᵤ": "{}_u", "⁻¹": "{}^{-1}", "*": "{}_*", "◇": r"\diamondsuit "},
    **{"⊆": r"\subseteq ", "○": r"\circ ", "⊑": r"\sqsubseteq ", "|": r"\mid ", " ": ""},
    **{"?": "{?}", "+": "{+}", "++": r"\oplus ", **{mark: mark for mark in "()[],.:=<>!"}},
}
_TOKEN = re.compile(r"⁻¹|\+\+|(?:[^\W₀₁ᵤ¹λετι]|['-])(?:[^\W₀₁ᵤ¹]|['-])*|.")
_NUMBERED = re.compile(r"([A-Za-z])(\d*)", re.ASCII)
_ESCAPES = str.maketrans(
    {
        **{special: f"\\{special}" for special in "&%$#_{}"},
        **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
        **{"“": "``", "”": "''", "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"},
    }
)
_EDGES = {
    "*": ", edge=dashed",
    "U": ", edge={dotted, thick}",
    "L": (
        r", edge path={\noexpand\path[draw, ->, rounded corners=1.2em] (!u.parent anchor) -|"
        r" node[below right, font=\noexpand\itshape] {L} (.child anchor);}"
    ),
}
_LAST_LATIN_ONE = 0xFF


def _text(text: str) -> str:
    return printable(text).translate(_ESCAPES)


def _token(token: str) -> str:
    if token in _SYMBOLS:
        return _SYMBOLS[token]
    if variable := _NUMBERED.fullmatch(token):
        return f" {variable[1]}" + (variable[2] and f"_{{{variable[2]}}}")
    return rf"\textit{{{_text(token)}}}"


def _math(notation: str) -> str:
    """From the Unicode notation. Whatever is not one of its symbols is a name, and stays text."""
    return "".join(map(_token, _TOKEN.findall(notation))).strip()


def _lines(notation: str) -> list[str]:
    wrapped = textwrap.wrap(notation, _LINE_CELLS, break_on_hyphens=False, break_long_words=False)
    return [*map(_math, wrapped)]


def _formula(formula: terms.Formula) -> str:
    return "".join(_math(p) if isinstance(p, str) else _record(p) for p in pieces_of(formula))


def _record(record: terms.Record | terms.OldRecord) -> str:
    if isinstance(record, terms.OldRecord):
        rows = [(_math(left), _math(right)) for left, right in UNICODE.old_record_rows(record)]
    else:
        rows = [*map(_field, in_reading_order(record))]
    # The braces keep `\\` from taking a row that starts with [ or * as its own argument.
    body = r" \\ ".join(f"{{{left}}} & {right}" for left, right in rows)
    return (
        rf"\left[\begin{{array}}{{@{{}}l@{{\;:\;}}l@{{}}}} {body} \end{{array}}\right]"
        if rows
        else r"[\,]"
    )


def _field(field: terms.Field) -> tuple[str, str]:
    if field.content and field.type is None:
        return _math(field.label), _formula(field.content)
    left, right = UNICODE.field_parts(field)
    return _math(left), _math(right)


def _content(tree: Tree, address: Address) -> str:
    node = tree.nodes[address]
    labels = [UNICODE(x) for x in sorted(node.labels, key=label_rank) if not isinstance(x, Fo)]
    lines = _lines(", ".join([*labels, *"◇" * (address == tree.pointer)]))
    if node.formula and not has_record(node.formula):
        lines += _lines(UNICODE(Fo(node.formula)))
    elif node.formula:
        lines.append(_formula(node.formula))
    rows = r" \\ ".join(f"{{{line}}}" for line in lines)
    return rf"$\begin{{array}}{{c}} {rows} \end{{array}}$"


def _node(tree: Tree, address: Address) -> Iterator[str]:
    indent = "  " * len(address)
    yield f"{indent}[{{{_content(tree, address)}}}{_EDGES.get(address[-1], '')}"
    has_fixed = tree.has_daughter(address) or address + "L" in tree.nodes
    for step in "*U01L":
        if address + step in tree.nodes:
            yield from _node(tree, address + step)
        elif step in "01" and has_fixed:
            # An only daughter still hangs to her own side.
            yield f"{indent}  [{{\\hspace{{3em}}}}, phantom]"
    yield f"{indent}]"


def _forest(figure: Figure) -> str:
    style = "for tree={parent anchor=south, child anchor=north, anchor=north, l sep=2em},"
    title = (
        rf"  \node[above=1ex] at (current bounding box.north) {{\textbf{{{_text(figure.title)}}}}};"
    )
    lines = [rf"\begin{{forest}} {style}", *_node(figure.tree, ROOT), *[title] * bool(figure.title)]
    return "\n".join([*lines, r"\end{forest}"])


def _other_scripts(body: str) -> list[str]:
    """pdfLaTeX would stop at a letter that it has no font for. It shows its number instead."""
    foreign = sorted(
        c for c in set(body) if ord(c) > _LAST_LATIN_ONE or unicodedata.category(c)[0] in "SZ"
    )
    fallbacks = [
        rf"  \ifcsname u8:\detokenize{{{c}}}\endcsname\else"
        rf"\DeclareUnicodeCharacter{{{ord(c):04X}}}{{[U+{ord(c):04X}]}}\fi"
        for c in foreign
        if not c.isascii()
    ]
    advice = "% For other scripts than Latin, use lualatex with fontspec and a font that has them."
    return [advice, r"\ifdefined\pdftexversion", *fallbacks, r"\fi"] if fallbacks else []


def as_latex(figures: Sequence[Figure]) -> str:
    body = "\n\n".join(map(_forest, figures))
    lines = [
        r"\documentclass[multi=forest, border=6pt]{standalone}",
        r"\usepackage{amsmath, forest}",
        *_other_scripts(body),
        r"\begin{document}",
        body,
        r"\end{document}",
    ]
    return "\n".join(lines) + "\n"

"""A graph of empty boxes, in DOT. It holds only our own names and numbers, and no user's text."""

POINTS_PER_INCH = 72

Size = tuple[float, float]


class Skeleton:
    """Written directly, as the `graphviz` package takes longer to quote it than to lay it out."""

    def __init__(self, **attributes: object) -> None:
        self._statements = [
            f"graph[{_listed(attributes)}]",
            'node[shape=box fixedsize=true label=""]',
            "edge[arrowhead=none]",
        ]
        self.curves: dict[tuple[str, str], list[str]] = {}
        """The names of the edges between two nodes, in the order in which they were added."""

    def __len__(self) -> int:
        return len(self._statements)

    def node(self, name: str, size: Size, **attributes: object) -> None:
        width, height = size[0] / POINTS_PER_INCH, size[1] / POINTS_PER_INCH
        sides = f"width={width:.3f} height={height:.3f}"
        self._statements.append(f"{name}[{sides} {_listed(attributes)}]")

    def edge(
        self, tail: str, head: str, name: str = "", room: Size | None = None, **attributes: object
    ) -> None:
        """Only an edge with a name gets a curve. `room` is kept free for its label."""
        label = f" label={_empty_label(*room)}" if room else ""
        self._statements.append(f"{tail}->{head}[{_listed(attributes)}{label}]")
        self.curves.setdefault((tail, head), []).append(name)

    def align(self, *names: str) -> None:
        """Put these nodes in one rank."""
        self._statements.append(f"{{rank=same {' '.join(names)}}}")

    @property
    def source(self) -> str:
        return f"digraph{{{';'.join(self._statements)}}}"


def _listed(attributes: dict[str, object]) -> str:
    return " ".join([f'{name}="{value}"' for name, value in attributes.items()])


def _empty_label(width: float, height: float) -> str:
    size = f'fixedsize="true" width="{width + 4:.0f}" height="{height:.0f}"'
    return f'<<table border="0" cellpadding="0" cellspacing="0" {size}><tr><td></td></tr></table>>'

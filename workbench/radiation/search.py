"""Finding the tops of lobes between samples."""

from collections.abc import Callable

import numpy as np

from workbench.design.vectors import Bools, Floats

Score = Callable[[Floats, Floats], Floats]
Clamp = Callable[[Floats, Floats], tuple[Floats, Floats]]

# The centre comes first, so that it wins a tie.
_OFFSETS = np.array([0.0, -0.5, 0.5, -1.0, 1.0])


def local_maxima(values: Floats) -> Bools:
    """The cells of a grid that none of their eight neighbours is above."""
    highest = values.copy()
    for view in (highest, highest.T):
        before = view.copy()
        np.maximum(view[1:], before[:-1], out=view[1:])
        np.maximum(view[:-1], before[1:], out=view[:-1])
    return values >= highest


def climb(
    score: Score, clamp: Clamp, start: tuple[Floats, Floats], reach: tuple[Floats, Floats], rounds: int
) -> tuple[Floats, Floats, Floats]:
    """Climb from many starts at once, and return each one's two coordinates and score.

    Each round looks ``reach`` around, and then looks four times as closely. It needs no derivative, so it works on
    the rim of a region, where ``clamp`` holds it, and across the kinks of a sampled element pattern.
    """
    a, b = start
    along_a, along_b = (
        np.ravel(offsets) for offsets in np.meshgrid(*(_OFFSETS if r.any() else _OFFSETS[:1] for r in reach))
    )
    on_edge = np.maximum(np.abs(along_a), np.abs(along_b)) == 1
    rows, scale, best = np.arange(len(a)), np.ones(len(a)), np.zeros(len(a))
    for _ in range(3 * rounds):
        near = clamp(a[:, None] + np.outer(reach[0] * scale, along_a), b[:, None] + np.outer(reach[1] * scale, along_b))
        scores = score(*near)
        pick = scores.argmax(axis=1)
        best = scores[rows, pick]
        # A climb that ends on the edge of its view is following a ridge, and keeps its stride.
        striding = on_edge[pick] & (best - scores[:, 0] > 1e-7 * np.abs(best))
        a, b, scale = near[0][rows, pick], near[1][rows, pick], np.where(striding, scale, scale / 4)
        if scale.max(initial=0) <= 4.0**-rounds:
            break
    return a, b, best

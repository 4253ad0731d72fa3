"""Mirror symmetry about the axes, kept while drawing."""

from dataclasses import dataclass

import numpy as np

from workbench.design.editing.points import near_any
from workbench.design.vectors import Complexes, Floats, Ints


@dataclass(frozen=True)
class Symmetry:
    """``left_right`` mirrors in the line y = 0, and ``up_down`` in z = 0. Within ``reach``, two points are one."""

    left_right: bool = False
    up_down: bool = False

    def images(self, points: Complexes) -> list[Complexes]:
        """The points themselves, then each reflection of them."""
        images = [points, -points.conj()] if self.left_right else [points]
        return images + [image.conj() for image in images if self.up_down]

    def completed(self, points: Complexes, reach: float) -> Complexes:
        """The points, and those of their reflections that aren't among them."""
        for image in self.images(points)[1:]:
            points = np.concatenate([points, image[~near_any(image, points, reach)]])
        return points

    def with_partners(self, points: Complexes, places: Ints, reach: float) -> Ints:
        """``places``, and those of the points that mirror them."""
        reflections = self.images(points[places])[1:]
        if not reflections:
            return places
        return np.union1d(places, np.flatnonzero(near_any(points, np.concatenate(reflections), reach)))

    def shifted(self, points: Complexes, shift: complex, lead: complex, reach: float) -> Complexes:
        """Points on ``lead``'s side move by ``shift``, and the others as its image. Those on an axis keep to it."""

        def sense(values: Floats, leading: float, mirrored: bool) -> Floats | float:
            return (
                np.sign(values) * (np.abs(values) > reach / 2) * (-1 if leading < -reach / 2 else 1)
                if mirrored
                else 1.0
            )

        along_y = shift.real * sense(points.real, lead.real, self.left_right)
        return points + along_y + 1j * shift.imag * sense(points.imag, lead.imag, self.up_down)

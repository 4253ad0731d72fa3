"""Which part of the array's plane is in view. It is seen from the front: +y is to the right and +z is up."""

from dataclasses import dataclass, field, replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from workbench.design.editing.points import bounds, in_box, middle
from workbench.design.vectors import Bools, Complexes

# From a ten-thousandth of a wavelength for each pixel, to the largest array in a few hundred.
_PIXELS_PER_WAVELENGTH = (0.02, 1e4)
_LEAST_SPACINGS_IN_VIEW = 8
# A blank canvas is for drawing on, so a large one shows more sites rather than larger ones.
_BLANK_SPACING_PX = 26


@dataclass(frozen=True)
class Viewport:
    """``centre`` is the point in the middle of ``area``, and ``scale`` the pixels for each of the array's units."""

    area: QRectF = field(default_factory=lambda: QRectF(0, 0, 100, 100))
    centre: complex = 0j
    scale: float = 1.0

    @property
    def corners(self) -> tuple[complex, complex]:
        return self.point(self.area.bottomLeft()), self.point(self.area.topRight())

    def pixels(self, points: Complexes) -> Complexes:
        """Each as x + jy in the widget."""
        middle_px = complex(self.area.center().x(), self.area.center().y())
        return np.asarray(middle_px + np.conj(points - self.centre) * self.scale)

    def pixel(self, point: complex) -> QPointF:
        offset = (point - self.centre) * self.scale
        return self.area.center() + QPointF(offset.real, -offset.imag)

    def point(self, pixel: QPointF) -> complex:
        offset = pixel - self.area.center()
        return self.centre + complex(offset.x(), -offset.y()) / self.scale

    def sees(self, points: Complexes, margin_px: float = 0.0) -> Bools:
        return in_box(points, *self.corners, margin_px / self.scale)

    def fitted(self, points: Complexes, spacing: float) -> "Viewport":
        """With all the points in view, and room about them to draw in."""
        low, high = bounds(points) if len(points) else (0j, 0j)
        least = _LEAST_SPACINGS_IN_VIEW * spacing
        width, height = (max(least, 1.04 * span + 1.6 * spacing) for span in ((high - low).real, (high - low).imag))
        scale = min(self.area.width() / width, self.area.height() / height)
        if not len(points):
            return replace(self, centre=0j, scale=min(scale, _BLANK_SPACING_PX / spacing))
        return replace(self, centre=middle(points), scale=scale)

    def zoomed(self, factor: float, about: complex, wavelength: float) -> "Viewport":
        scale = float(np.clip(self.scale * factor * wavelength, *_PIXELS_PER_WAVELENGTH)) / wavelength
        return replace(self, scale=scale, centre=about + (self.centre - about) * self.scale / scale)

    def panned(self, shift: complex) -> "Viewport":
        return replace(self, centre=self.centre + shift)

    def resized(self, area: QRectF) -> "Viewport":
        """In another area, showing about as much."""
        growth = min(area.width(), area.height()) / min(self.area.width(), self.area.height())
        return Viewport(area, self.centre, self.scale * growth)

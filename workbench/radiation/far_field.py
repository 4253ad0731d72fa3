"""The far field of a design, for scripts."""

import numpy as np
from numpy.typing import ArrayLike

from workbench.design.design import Design
from workbench.design.errors import BeambenchError
from workbench.design.vectors import Complexes
from workbench.radiation.directions import to_uv
from workbench.radiation.element_patterns import element_field
from workbench.radiation.fourier import array_factor


def far_field(design: Design, weights: ArrayLike, az_deg: ArrayLike, el_deg: ArrayLike) -> Complexes:
    """F = Σ wₙ · g(az, el) · exp(+j2π(yₙu + zₙv)), with the phase taken at the design's origin.

    ``weights`` are complex and as radiated, one for each element in the design's order; a disabled element radiates
    nothing, whatever its weight. The angles are in degrees and broadcast, and F has their shape.
    """
    radiated = np.asarray(weights, dtype=complex)
    az, el = np.asarray(az_deg, dtype=float), np.asarray(el_deg, dtype=float)
    if radiated.shape != (len(design.elements),):
        raise BeambenchError(f"weights of shape {radiated.shape} were given for {len(design.elements)} elements.")
    for name, values in (("weights", radiated), ("az_deg", az), ("el_deg", el)):
        if not np.isfinite(values).all():
            raise BeambenchError(f"{name} holds a value that is not a finite number.")
    if (np.abs(el) > 90 + 1e-9).any():
        raise BeambenchError("el_deg holds an angle outside −90° to 90°.")
    field = array_factor(*design.positions_wavelengths, radiated * design.elements.enabled, *to_uv(az, el))
    field *= element_field(design.array.element)(az, el)
    return field

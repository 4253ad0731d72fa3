"""The far field of a design, for scripts."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from workbench.design.design import Design
from workbench.design.errors import BeambenchError
from workbench.design.vectors import Complexes, Floats
from workbench.radiation.directions import to_uv
from workbench.radiation.element_patterns import element_field
from workbench.radiation.fourier import array_factor

_MOST_THREADS = 8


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
    field = _in_shares(*design.positions_wavelengths, radiated * design.elements.enabled, *to_uv(az, el))
    field *= element_field(design.array.element)(az, el)
    return field


def _in_shares(y: Floats, z: Floats, weights: Complexes, u: Floats, v: Floats) -> Complexes:
    """The array factor, with many directions shared among the cores.

    FINUFFT's own threads would do as well, but a script that forks after using them hangs.
    """
    # Each share makes its own grid, of about this many cells, and must have as many directions to be worth it.
    cells = 64 * (np.ptp(y) + 4) * (np.ptp(z) + 4) if len(y) else np.inf
    count = min(int(u.size / max(cells, 16_000)), os.cpu_count() or 1, _MOST_THREADS)
    if count < 2:
        return array_factor(y, z, weights, u, v)
    with ThreadPoolExecutor(count) as threads:
        shares = (np.array_split(np.ravel(cosines), count) for cosines in (u, v))
        return np.concatenate(list(threads.map(partial(array_factor, y, z, weights), *shares))).reshape(u.shape)

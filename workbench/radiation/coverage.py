"""What a set of beams covers together."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from workbench.design.vectors import Complexes, Floats, Ints
from workbench.radiation.aperture import COARSE_FREQUENCY_STEP, Aperture
from workbench.radiation.models.base import SINGLE, Matrix, Operator
from workbench.radiation.polarization import power_of
from workbench.radiation.regions import Region, Samples

_EQUAL = 1 - 2e-5
_VALUES_AT_ONCE = 2_000_000
# For so many beams it pays to work out each element's field, unless the directions share their elevations.
_BEAMS_FOR_A_MATRIX = 6


def best_beam_gain(
    aperture: Aperture,
    beams: Sequence[Complexes] | Complexes,
    az_deg: ArrayLike,
    el_deg: ArrayLike,
    keep_alive: Callable[[], object] = lambda: None,
) -> tuple[Floats, Ints]:
    """The highest gain of any beam, as a ratio, and which beam has it. The angles broadcast.

    With a band, each beam's gain is its lowest across it. ``keep_alive`` is called often, and may raise to cancel.
    """
    az, el = np.broadcast_arrays(np.asarray(az_deg, dtype=float), np.asarray(el_deg, dtype=float))
    band, stacked = aperture.across_band[::COARSE_FREQUENCY_STEP], np.asarray(beams)
    operators = [_operator(tuned, az.ravel(), el.ravel(), len(stacked)) for tuned in band]
    best, winner = np.zeros(az.size), np.zeros(az.size, np.int64)
    size = max(_VALUES_AT_ONCE // (8 * max(az.size, 1)), 1)
    for start in range(0, len(beams), size):
        keep_alive()
        power = np.full((len(beams[start : start + size]), az.size), np.inf)
        for tuned, operator in zip(band, operators, strict=True):
            weights = stacked[start : start + size]
            if aperture.band_ghz:
                weights = np.array([aperture.carried(each, tuned) for each in weights])
            field = operator.forward(aperture.normalised(weights).astype(SINGLE))
            np.minimum(power, power_of(field.swapaxes(0, 1)), out=power)
        top, first = first_best(power)
        winner = np.where(top * _EQUAL > best, start + first, winner)
        np.maximum(best, top, out=best)
    return best.reshape(az.shape), winner.reshape(az.shape)


def first_best(gains: Floats) -> tuple[Floats, Ints]:
    """The highest of each column, and the first row that has it, so that rounding never picks between equal beams."""
    top = gains.max(axis=0)
    return top, (gains >= top * _EQUAL).argmax(axis=0)


def lowest_best_gains(
    aperture: Aperture,
    beams: Sequence[Complexes] | Complexes,
    region: Region,
    keep_alive: Callable[[], object] = lambda: None,
) -> tuple[Samples, Floats]:
    """The dips of the best-beam gain over a region, refined by search, and the gain in each as a ratio."""
    return region.extremes_of(
        lambda az, el: best_beam_gain(aperture, beams, az, el, keep_alive)[0], aperture, lowest=True
    )


def _operator(aperture: Aperture, az: Floats, el: Floats, beam_count: int) -> Operator:
    model, everyone = aperture.model, np.arange(len(aperture.feed))
    scattered = np.count_nonzero(np.diff(el)) > len(el) / 12
    if scattered and beam_count >= _BEAMS_FOR_A_MATRIX and len(az) * len(everyone) <= _VALUES_AT_ONCE:
        return Matrix(model.columns(az, el, aperture.polarization, everyone, SINGLE))
    operator = model.operator(az, el, aperture.polarization, np.ones(len(az)), SINGLE)
    return operator or Matrix(model.columns(az, el, aperture.polarization, everyone, SINGLE))

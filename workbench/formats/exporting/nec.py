"""A whole NEC-2 deck: a dipole along z for each element, driven by its weight in volts.

NEC's frame and sign are ours, with θ = 90° − el and φ = az.
"""

from collections.abc import Iterator

import numpy as np

from workbench.design.design import Design
from workbench.design.element_types import Dipole
from workbench.design.errors import BeambenchError
from workbench.design.export_options import ExportOptions
from workbench.formats.exporting.format import Export, Format
from workbench.formats.exporting.phases import Phases, positions_m
from workbench.formats.exporting.safe_text import plain_words

# Odd, so that one segment lies at the centre.
_SEGMENTS = 11
_RESONANT_WAVELENGTHS = 0.47
_SHORTEST_WAVELENGTHS = 0.05
_RADIUS_WAVELENGTHS = 0.001
# Thin-wire theory fails for wires closer than a few radii.
_CLEARANCE_WAVELENGTHS = 0.005
_IDLE_LOAD_OHMS = 73
# NEC reads a source of nearly no volts as one volt.
_LEAST_VOLTS = 1e-12
_MANY_SEGMENTS = 10_000


def _length_wavelengths(design: Design) -> float:
    """Resonant, unless a dipole would then reach the one above it."""
    from scipy.spatial import KDTree

    y, z = design.positions_wavelengths
    if len(y) == 1:
        return _RESONANT_WAVELENGTHS
    # Stretched so that a wire to the side counts as far away once it is clear.
    reach = _RESONANT_WAVELENGTHS / 0.95
    points = np.column_stack([y * (reach / _CLEARANCE_WAVELENGTHS), z])
    gaps, neighbours = map(np.asarray, KDTree(points).query(points, 2, p=np.inf))
    nearest = int(gaps[:, 1].argmin())
    length = min(_RESONANT_WAVELENGTHS, 0.95 * float(gaps[nearest, 1]))
    if length < _SHORTEST_WAVELENGTHS:
        first, second = (design.elements.ids[place] for place in sorted(neighbours[nearest]))
        raise BeambenchError(f'the elements "{first}" and "{second}" are too close for each to have a dipole.')
    return length


def _text(export: Export) -> Iterator[str]:
    design, beam = export.design, export.beam
    length, wavelength_m = _length_wavelengths(design), design.wavelength_mm / 1000
    half_m, radius_m, centre = length * wavelength_m / 2, _RADIUS_WAVELENGTHS * wavelength_m, _SEGMENTS // 2 + 1
    amplitude = np.abs(beam.weights) / np.abs(beam.weights).max()
    volts = amplitude * np.exp(1j * np.radians(Phases.of(design, export.options).radiated_deg(beam)))
    yield f"CM Beambench beam {plain_words(beam.name)}\n"
    yield f"CM Dipoles along z, {length:.3g} wavelengths long, in the y-z plane. Lengths in metres.\n"
    yield "CM Tags count the elements from 1. phi is azimuth; theta is 90 - elevation.\n"
    yield "CM Voltages are the weights as radiated. Coupling makes the currents differ.\n"
    yield "CM With no reflector, each lobe has a twin at phi = 180 - azimuth.\nCE\n"
    for tag, (_, y, z) in enumerate((positions_m(design) + 0.0).tolist(), 1):
        yield f"GW {tag} {_SEGMENTS} 0 {y:.7g} {z - half_m:.7g} 0 {y:.7g} {z + half_m:.7g} {radius_m:.3g}\n"
    yield "GE 0\n"
    # Left shorted, an idle dipole would resonate and scatter far more than a terminated element does.
    for place in np.flatnonzero(amplitude < _LEAST_VOLTS).tolist():
        yield f"LD 4 {place + 1} {centre} {centre} {_IDLE_LOAD_OHMS} 0\n"
    yield f"FR 0 1 0 0 {design.frequency_ghz * 1000:.12g} 0\n"
    for place in np.flatnonzero(amplitude >= _LEAST_VOLTS).tolist():
        yield f"EX 0 {place + 1} {centre} 0 {volts[place].real:.9g} {volts[place].imag:.9g}\n"
    reach_deg = 180 if beam.goal is not None and abs(beam.goal.aim_deg[0]) > 90 else 90
    yield f"RP 0 181 {2 * reach_deg + 1} 1000 0 {-reach_deg} 1 1\nEN\n"


def _check(design: Design, options: ExportOptions, beam_count: int) -> Iterator[str]:
    if (length := _length_wavelengths(design)) < _RESONANT_WAVELENGTHS:
        yield f"The dipoles are cut to {length:.3g} wavelengths, so that those in a column don't touch."
    if not isinstance(design.array.element, Dipole):
        yield "The deck's elements are dipoles, and the design's are not, so its pattern will differ off the beam."
    if (segments := _SEGMENTS * len(design.elements)) > _MANY_SEGMENTS:
        yield f"The deck has {segments:,} segments. NEC will need about {16 * segments**2 / 1e9:,.0f} GB to run it."


NEC = Format(
    "nec",
    "NEC-2 deck",
    "A dipole for each element, with its source, ready to run.",
    (".nec",),
    _text,
    check=_check,
    options=("reference",),
    one_beam=True,
)

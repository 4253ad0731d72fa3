"""Every metric of a beam: its key in the result file, its label, its unit and what it means."""

from collections.abc import Mapping
from dataclasses import dataclass

# A number, a list of angles, a list of [az, el], or None where the metric doesn't exist.
MetricValue = float | list[float] | list[list[float]] | None


@dataclass(frozen=True)
class Metric:
    label: str
    unit: str
    meaning: str


def number(metrics: Mapping[str, MetricValue], key: str) -> float:
    """A metric that is known to exist, such as the gain."""
    value = metrics[key]
    if not isinstance(value, float):
        raise KeyError(key)
    return value


def _on_both_axes(key: str, label: str, unit: str, meaning: str) -> dict[str, Metric]:
    return {
        key.format(axis): Metric(f"{label}, {axis}", unit, meaning.format(name))
        for axis, name in (("az", "azimuth"), ("el", "elevation"))
    }


METRICS: dict[str, Metric] = {
    "gain_db": Metric("Gain", "dB", "At the aim; the mean within a broadened beam's width; the lowest in a sector."),
    "directivity_dbi": Metric("Directivity", "dBi", "At the peak, against the power radiated over the whole sphere."),
    "peak_gain_db": Metric("Peak gain", "dB", "The highest gain in front of the array."),
    "peak_az": Metric("Peak, az", "°", "Where the gain is highest; for a line, on the cut through the aim."),
    "peak_el": Metric("Peak, el", "°", "Where the gain is highest; for a line, on the cut through the aim."),
    "loss_db": Metric("Loss", "dB", "Under the gain of the same goal with no constraints and continuous phases."),
    "quantisation_loss_db": Metric("Loss from quantising", "dB", "What the phase steps alone cost this goal."),
    "scan_loss_db": Metric("Loss from scanning", "dB", "The most gain possible at the aim, under that at boresight."),
    "ripple_db": Metric("Ripple", "dB", "From the lowest gain to the highest, within a width or a sector."),
    **_on_both_axes("hpbw_{}", "Half-power width", "°", "Between the main beam's outer half-power points, in {}."),
    **_on_both_axes("null_to_null_{}", "Null-to-null width", "°", "Between the main beam's first minima, in {}."),
    **_on_both_axes("rayleigh_{}", "Rayleigh limit", "°", "Half the null-to-null width: the resolution in {}."),
    **_on_both_axes("width_{}", "Efficiency width", "°", "Holds the efficiency's share of the {} cut through the aim."),
    **_on_both_axes("barycentre_{}", "Barycentre", "°", "Splits the power on the {} cut through the aim in half."),
    **_on_both_axes("drift_{}", "Drift", "°", "How far the barycentre lies from the aim, in {}."),
    "sidelobe_db": Metric("Highest sidelobe", "dB", "The highest lobe outside the main beam, against the peak."),
    "sidelobe_az": Metric("Highest sidelobe, az", "°", "Where the highest sidelobe is."),
    "sidelobe_el": Metric("Highest sidelobe, el", "°", "Where the highest sidelobe is."),
    "first_sidelobe_db": Metric("First sidelobe", "dB", "The highest lobe next to the main beam on its two cuts."),
    "first_sidelobe_az": Metric("First sidelobe, az", "°", "Where the first sidelobe is."),
    "first_sidelobe_el": Metric("First sidelobe, el", "°", "Where the first sidelobe is."),
    "sidelobe_fall_db_per_octave": Metric(
        "Sidelobes' fall", "dB/octave", "How much the sidelobes drop each time their distance from the peak doubles."
    ),
    **_on_both_axes("nulls_{}", "Nulls", "°", "The minima outside the main beam on the {} cut through the peak."),
    "grating_lobes": Metric("Grating lobes", "°", "[az, el] of each visible repeat of the main beam."),
    **_on_both_axes("scan_limit_{}", "Scan limit", "°", "How far the beam steers in {} before a grating lobe shows."),
}

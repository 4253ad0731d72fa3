"""Where to cut a solved beam's pattern."""

from workbench.synthesis.result import BeamResult


def scalar(beam: BeamResult, key: str) -> float | None:
    """A metric that is one number, or None if the beam has none."""
    value = beam.metrics.get(key)
    return float(value) if isinstance(value, int | float) else None


def peak_deg(beam: BeamResult) -> tuple[float, float]:
    """(az, el) of the peak. On an axis that has none, the aim stands in for it, or else boresight."""
    aim_az, aim_el = (0.0, 0.0) if beam.goal is None else beam.goal.aim_deg
    az, el = scalar(beam, "peak_az"), scalar(beam, "peak_el")
    return aim_az if az is None else az, aim_el if el is None else el

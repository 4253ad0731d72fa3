"""What an engine hands over to be measured."""

from dataclasses import dataclass

from workbench.design.vectors import Floats


@dataclass(frozen=True, eq=False)
class Solution:
    """Phases in radians, one for each shifter.

    ``phases_rad`` are rounded to the hardware's steps when they are measured, so an engine that searches the steps
    returns phases that lie on them. ``reference_rad`` solves the same goal with no constraints and continuous phases.
    ``stepped_rad`` solves it with no constraints on the hardware's steps; by default it is the reference, rounded.
    """

    phases_rad: Floats
    reference_rad: Floats
    stepped_rad: Floats | None = None
    warnings: tuple[str, ...] = ()

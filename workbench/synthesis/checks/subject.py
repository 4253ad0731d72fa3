"""The solved beam that a check is run on."""

from dataclasses import dataclass

from workbench.design.beams import Beam
from workbench.design.design import Design
from workbench.design.goals import Pencil
from workbench.design.vectors import Complexes
from workbench.radiation.aperture import Aperture
from workbench.radiation.directions import AXES, Axis, decibels
from workbench.radiation.metric_table import number
from workbench.radiation.peaks import line_axis
from workbench.radiation.regions import beam_gain
from workbench.synthesis.grading import requirements
from workbench.synthesis.result import BeamResult, Requirement, aim_of, level_rows, loss_budget_db


@dataclass(frozen=True)
class Checked:
    """``beam`` is what was asked, and ``result`` what it came to."""

    aperture: Aperture
    frequency_ghz: float
    beam: Beam
    result: BeamResult

    @classmethod
    def of(cls, design: Design, aperture: Aperture, result: BeamResult, beam: Beam | None) -> "Checked":
        """A codebook's member has no ``beam`` of its own. It stands as its goal, or else as a pencil at its peak."""
        if beam is None:
            az, el = aim_of(result)
            goal = result.goal or Pencil(az=az, el=el)
            beam = Beam(name=result.name, goal=goal, constraints=result.constraints)
        return cls(aperture, design.frequency_ghz, beam, result)

    @property
    def gain_db(self) -> float:
        return number(self.result.metrics, "gain_db")

    @property
    def axes(self) -> tuple[Axis, ...]:
        """The angles in which the beam can point: a line has only one."""
        return (line_axis(line),) if (line := self.aperture.line_direction) else AXES

    @property
    def has_limits(self) -> bool:
        """Whether anything is asked that the beam could miss."""
        return any(row.asked is not None for row in self.result.requirements)

    def graded(self, aperture: Aperture, weights: Complexes) -> tuple[float, tuple[Requirement, ...]]:
        """The beam's gain in dB and its requirements, had it these weights on this aperture.

        The loss is still counted from the design's own reference, against the budget that the design was given.
        """
        budget_db = loss_budget_db(self.result.requirements)
        reference_db = self.gain_db + number(self.result.metrics, "loss_db")
        rows = requirements(aperture, weights, self.beam, reference_db, budget_db)
        if budget_db is not None:
            return reference_db - rows[-1].got, rows
        return decibels(beam_gain(aperture, weights, self.beam.goal)), rows

    def levels_db(self, rows: tuple[Requirement, ...]) -> list[float]:
        """Each constraint's level, from among the rows of this beam's requirements."""
        return [row.got for row in level_rows(rows)]

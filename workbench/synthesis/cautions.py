"""Warnings about a beam that may meet every requirement and still not be what was meant."""

from collections.abc import Iterator, Sequence

import numpy as np

from workbench.design.constraints import Ceiling, Constraint
from workbench.design.goals import Goal, Sector
from workbench.radiation.directions import FLOOR_DB
from workbench.radiation.metric_table import number
from workbench.radiation.metrics import Measures
from workbench.radiation.regions import Region

# A sector asks for no level, so it is always met. Ripple past this is worth a word all the same.
_HOLE_DB = 20.0


def warnings_about(found: Measures, goal: Goal | None, constraints: Sequence[Constraint]) -> Iterator[str]:
    yield from _slips(goal, constraints)
    ripple_db = found.values["ripple_db"]
    if number(found.values, "gain_db") <= FLOOR_DB / 2:
        yield "The beam has no gain where it is aimed: the element radiates nothing there."
    elif isinstance(goal, Sector) and isinstance(ripple_db, float) and ripple_db > _HOLE_DB:
        yield (
            f"The sector has a hole {ripple_db:.0f} dB deep. It is too wide for so few phase shifters, or for their "
            "spacing or steps, or a constraint lies in it."
        )
    lobes = found.values["grating_lobes"]
    if isinstance(lobes, list) and lobes:
        places = "; ".join(f"az {az:.1f}°, el {el:.1f}°" for az, el in np.array(lobes[:3]))
        more = f", and at {len(lobes) - 3} more places" if len(lobes) > 3 else ""
        yield f"A grating lobe repeats the beam at {places}{more}. Closer spacing or less scan avoids it."
    if found.values["sidelobe_db"] is not None:
        yield from _lobe_inside_a_mask(found, [each for each in constraints if isinstance(each, Ceiling)])


def _slips(goal: Goal | None, constraints: Sequence[Constraint]) -> Iterator[str]:
    """What the file allows, but is more often a slip of the hand."""
    if isinstance(goal, Sector) and 0 < (backward_deg := goal.az[0] - goal.az[1]) < 180:
        yield (
            f"The sector runs from {goal.az[0]:g}° round through ±180° to {goal.az[1]:g}°, and is "
            f"{360 - backward_deg:g}° wide. For the {backward_deg:g}° between its ends, swap them."
        )
    for place, constraint in enumerate(constraints, 1):
        if not isinstance(constraint, Ceiling) and (level_db := constraint.level_db or 0) > 0:
            yield f"Constraint {place} allows {level_db:g} dB above the beam's gain. A null's level is under 0 dB."


def _lobe_inside_a_mask(found: Measures, ceilings: list[Ceiling]) -> Iterator[str]:
    """Ceilings from both ends of an axis are meant for all sidelobes, but a beam's shoulders can stand between them."""
    levels_db = [ceiling.level_db for ceiling in ceilings if ceiling.level_db is not None]
    ends = [{end for ceiling in ceilings for end in getattr(ceiling, axis)} for axis in ("az", "el")]
    if not levels_db or not any({-90, 90} <= on_axis for on_axis in ends):
        return
    sidelobe_db, az, el = (number(found.values, f"sidelobe_{key}") for key in ("db", "az", "el"))
    covered = any(Region.of(ceiling).holds(np.array(az), np.array(el)) for ceiling in ceilings)
    if not covered and sidelobe_db > max(levels_db):
        yield (
            f"A sidelobe only {-sidelobe_db:.1f} dB under the peak stands at az {az:z.1f}°, el {el:z.1f}°, between the "
            "beam and its ceilings. Moving their edges in holds it too, at more loss."
        )

"""One beam: a goal, its constraints, and the method that solves it."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from workbench.design.constraints import Constraint
from workbench.design.errors import BeambenchError
from workbench.design.goals import Goal
from workbench.design.model import Model, Number, about


def _not_blank(name: str) -> str:
    if not name.strip():
        raise BeambenchError("a name can't be blank.")
    return name


Name = Annotated[str, AfterValidator(_not_blank), about("Name", "Unique in the design. Exports carry it.")]
MaxLossDb = Annotated[
    Annotated[Number, Field(ge=0, le=100)] | None,
    about(
        "Loss budget",
        "The most gain that constraints and phase steps may cost. By default, 1 dB more than the steps alone cost.",
        "dB",
        blank="quantising + 1 dB",
    ),
]


class Beam(Model, title="Beam"):
    """One set of phases."""

    name: Name
    method: Annotated[
        Literal["optimized", "published"],
        about("Method", "Optimized meets what is asked at the least loss. Published follows the papers faithfully."),
    ] = "optimized"
    goal: Goal
    constraints: tuple[Constraint, ...] = ()
    max_loss_db: MaxLossDb = None

"""The phase shifters' steps."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from workbench.design.errors import BeambenchError
from workbench.design.limits import MAX_PHASE_BITS
from workbench.design.model import Model, Whole, about


class Hardware(Model, title="Hardware"):
    """The phases that can be commanded. With neither bits nor states, any phase can."""

    phase_bits: Annotated[
        Annotated[Whole, Field(ge=1, le=MAX_PHASE_BITS)] | None,
        about("Phase bits", "The shifter has 2^bits even steps.", blank="continuous"),
    ] = None
    phase_states: Annotated[
        Annotated[Whole, Field(ge=2, le=2**MAX_PHASE_BITS)] | None,
        about("Phase states", "Any other count of even steps: 72 for 5°.", blank="from bits"),
    ] = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.phase_bits is not None and self.phase_states is not None:
            raise BeambenchError("give phase_bits or phase_states, not both.", ("phase_states",))
        return self

    @property
    def steps(self) -> int | None:
        """How many phases there are in a turn, or None if they are continuous."""
        return self.phase_states if self.phase_bits is None else 1 << self.phase_bits

"""The pattern that every element shares."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from workbench.design.angles import AzDeg, ElDeg
from workbench.design.errors import BeambenchError
from workbench.design.model import Model, Number, about, by_type


class Isotropic(Model, title="Isotropic"):
    """The same gain in every direction."""

    type: Literal["isotropic"] = "isotropic"


class Cosine(Model, title="Cosine"):
    """A patch-like element: field √(4q+2) · (cos az · cos el)^q in front, and nothing behind."""

    type: Literal["cosine"] = "cosine"
    exponent: Annotated[Number, Field(ge=0, le=100), about("Exponent q", "Applies to the field, not the power.")] = 1.0


class ThreeGpp(Model, title="3GPP"):
    """The element of TR 38.901: 8 dBi, 65° wide, with a floor 30 dB down."""

    type: Literal["3gpp"] = "3gpp"


class Dipole(Model, title="Dipole"):
    """A half-wave dipole along z."""

    type: Literal["dipole"] = "dipole"


class Table(Model, title="Table"):
    """Gain sampled on a grid of azimuths and elevations, which may be uneven. Nothing is radiated outside it."""

    type: Literal["table"] = "table"
    name: Annotated[str, about("Name", "Where the pattern came from.")] = ""
    az: Annotated[tuple[AzDeg, ...], about("Azimuths", "Ascending.", "°")]
    el: Annotated[tuple[ElDeg, ...], about("Elevations", "Ascending.", "°")]
    gain_db: Annotated[
        tuple[tuple[Annotated[Number, Field(ge=-400, le=100)], ...], ...],
        about("Gain", "A row for each elevation, with a value for each azimuth.", "dB"),
    ]

    @model_validator(mode="after")
    def _is_a_grid(self) -> Self:
        for key, angles in (("az", self.az), ("el", self.el)):
            if len(angles) < 2 or any(low >= high for low, high in pairwise(angles)):
                raise BeambenchError("two or more angles are needed, in ascending order.", (key,))
        if len(self.gain_db) != len(self.el) or any(len(row) != len(self.az) for row in self.gain_db):
            raise BeambenchError(f"{len(self.el)} rows of {len(self.az)} values are needed.", ("gain_db",))
        return self


ElementType = Annotated[Isotropic | Cosine | ThreeGpp | Dipole | Table, Field(discriminator="type")]
ELEMENT_TYPES = by_type(ElementType)

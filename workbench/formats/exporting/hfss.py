"""The file that HFSS's Edit Sources dialog loads."""

import re
from collections.abc import Iterator

from workbench.design.design import Design
from workbench.design.elements import first_repeat
from workbench.design.errors import BeambenchError, unknown
from workbench.design.export_options import ExportOptions
from workbench.formats.exporting.columns import grid_places
from workbench.formats.exporting.format import Export, Format
from workbench.formats.exporting.phases import Phases
from workbench.formats.exporting.safe_text import csv_cell

_FIELD = re.compile(r"\{([^{}]*)\}")
_PLACE = ("export", "hfss_source")


def _source_names(design: Design, options: ExportOptions) -> list[str]:
    elements, base = design.elements, 1 if options.index_base is None else options.index_base
    row, column = grid_places(design)
    fields = {
        "id": elements.ids,
        "n": range(base, base + len(elements)),
        "channel": [channel or name for channel, name in zip(elements.channels, elements.ids, strict=True)],
        "row": (row + base).tolist(),
        "column": (column + base).tolist(),
    }
    # A modal source is a port and a mode.
    needs_mode = options.hfss_solution == "modal" and not re.search(r":[0-9]+$", options.hfss_source)
    pieces = _FIELD.split(options.hfss_source + ":1" * needs_mode)
    if stray := [key for key in pieces[1::2] if key not in fields]:
        raise BeambenchError(unknown("field", stray[0], fields), _PLACE)
    columns = [fields[piece] if odd % 2 else [piece] * len(elements) for odd, piece in enumerate(pieces)]
    names = ["".join(map(str, parts)) for parts in zip(*columns, strict=True)]
    if (repeat := first_repeat(names)) is not None:
        raise BeambenchError(f'two elements would both be the source "{names[repeat]}". Use {{id}} or {{n}}.', _PLACE)
    return names


def _text(export: Export) -> Iterator[str]:
    design, options = export.design, export.options
    amplitude = design.elements.amplitude * design.elements.enabled
    magnitude, unit = (amplitude**2, "W") if options.hfss_solution == "modal" else (amplitude, "V")
    phase_deg = Phases.of(design, options).radiated_deg(export.beam)
    yield "Source,Magnitude,Phase\n"
    for name, size, phase in zip(_source_names(design, options), magnitude.tolist(), phase_deg.tolist(), strict=True):
        yield f"{csv_cell(name)},{size:.12g}{unit},{round(phase, 10):.13g}deg\n"


def _check(design: Design, options: ExportOptions, beam_count: int) -> list[str]:
    _source_names(design, options)
    return []


HFSS = Format(
    "hfss",
    "HFSS sources",
    "For Edit Sources: what each element radiates.",
    (".csv",),
    _text,
    check=_check,
    options=("index_base", "sign", "wrap", "reference", "hfss_source", "hfss_solution"),
    one_beam=True,
)

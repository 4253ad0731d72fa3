"""What the command line prints of a result."""

from collections.abc import Sequence

from workbench.synthesis.result import BeamResult, CodebookResult, Result

_COLUMNS = {
    "gain_db": "gain dB",
    "directivity_dbi": "dir. dBi",
    "peak_az": "peak az",
    "peak_el": "peak el",
    "hpbw_az": "HPBW az",
    "sidelobe_db": "lobe dB",
    "loss_db": "loss dB",
}
# A codebook's misses past these are counted, not listed.
_MOST_LISTED = 8


def print_summary(result: Result) -> None:
    design = result.design
    steps = f"{design.hardware.steps} phase steps" if design.hardware.steps else "continuous phases"
    count, enabled = len(design.elements), int(design.elements.enabled.sum())
    lines = [
        f"{count:,} elements{f' ({enabled:,} enabled)' * (enabled < count)} at {design.frequency_ghz:g} GHz, {steps}"
    ]
    if result.beams:
        lines += ["", *_table(result.beams)]
    for beam in result.beams:
        lines += _details(beam)
    for codebook in result.codebooks:
        lines += _codebook(codebook)
    total, missed = 0, 0
    for _, beam in result.all_beams():
        total, missed = total + 1, missed + (not beam.met)
    verdict = f"{missed:,} of {total:,} beams missed a requirement." if missed else "Every requirement is met."
    print("\n".join(map(_printable, [*lines, "", verdict if total else "The design has no beams."])))


def _table(beams: Sequence[BeamResult]) -> list[str]:
    width = max(len("beam"), *(len(beam.name) for beam in beams))
    lines = [f"{'beam':<{width}}" + "".join(f"{title:>10}" for title in _COLUMNS.values())]
    for beam in beams:
        figures = "".join(f"{_figure(beam.metrics[key]):>10}" for key in _COLUMNS)
        lines.append(f"{beam.name:<{width}}{figures}  {'met' if beam.met else 'MISSED'}")
    return lines


def _details(beam: BeamResult) -> list[str]:
    # A beam whose only row is a budget that it keeps has nothing to add to the table.
    rows = [] if beam.met and [row.name for row in beam.requirements] == ["loss"] else beam.requirements
    width = max((len(row.name) for row in rows), default=0)
    lines = []
    for row in rows:
        figures = f"asked {_figure(row.asked):>7}  got {_figure(row.got):>7} {row.unit:<2}"
        lines.append(f"  {row.name:<{width}}  {figures}  {'met' if row.met else row.advice}")
    lines += [f"  warning: {warning}" for warning in beam.warnings]
    return ["", beam.name, *lines] if lines else []


def _codebook(codebook: CodebookResult) -> list[str]:
    missed = [beam for beam in codebook.beams if not beam.met]
    lines = ["", f"codebook {codebook.name}: {len(codebook.beams):,} beams, {len(missed):,} missed"]
    if found := codebook.metrics:
        lines.append(
            f"  best-beam gain: median {found['median_gain_db']:.2f} dB, lowest {found['lowest_gain_db']:.2f} dB "
            f"at az {found['lowest_az']:.1f}°, el {found['lowest_el']:.1f}°"
        )
    for beam in missed[:_MOST_LISTED]:
        lines += [f"  {beam.name}, {row.name}: {row.advice}" for row in beam.requirements if not row.met]
    if len(missed) > _MOST_LISTED:
        lines.append(f"  and {len(missed) - _MOST_LISTED:,} more: the result file lists them all")
    if warned := [beam for beam in codebook.beams if beam.warnings]:
        lines.append(f"  {len(warned):,} beams have warnings, such as {warned[0].name}: {warned[0].warnings[0]}")
    return lines


def _figure(value: object) -> str:
    return f"{round(value, 2) + 0.0:.2f}" if isinstance(value, float) else "-"


def _printable(line: str) -> str:
    """A name from a file mustn't steer the terminal."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in line)

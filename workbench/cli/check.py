"""Check one beam of a design against the real world. Each check has its own --help."""

import argparse
import math
from pathlib import Path
from typing import Any

from workbench.cli.solving import add_solving_arguments, runner_for
from workbench.design.design import Design
from workbench.design.errors import BeambenchError
from workbench.design.files import atomic_write
from workbench.design.model import Model
from workbench.design.storage import json_text, load_design, locate_design
from workbench.formats.exporting.choosing import design_for, result_for
from workbench.radiation.aperture import Aperture
from workbench.synthesis.checks.report import Report
from workbench.synthesis.checks.subject import Checked
from workbench.synthesis.checks.table import CHECKS
from workbench.synthesis.running import Runner
from workbench.synthesis.solve import solve_design


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("design", metavar="DESIGN", help="a design file, or the name of a bundled example")
    kinds = parser.add_subparsers(dest="check", required=True, metavar="|".join(CHECKS))
    for name, check in CHECKS.items():
        meaning = check.settings.__doc__
        command = kinds.add_parser(name, help=meaning, description=meaning, prog=f"{parser.prog} DESIGN {name}")
        command.add_argument("--beam", metavar="NAME", help="such as user or sweep/3; by default, the first beam")
        command.add_argument("--out", metavar="FILE", type=Path, help=".csv for the table, or .json for everything")
        for key, declared in check.settings.model_json_schema()["properties"].items():
            _add_flag(command, key, declared)
        add_solving_arguments(command)


def run(options: argparse.Namespace) -> int:
    check, design = CHECKS[options.check], load_design(options.design)
    given = {key: value for key in check.settings.model_fields if (value := getattr(options, key)) is not None}
    if options.out:
        _require_fit_to_write(options.out, locate_design(options.design))
    try:
        settings = check.settings.parse(given)
        with runner_for(options) as runner:
            checked = _solved(design, options.beam, runner)
            report = check.run(checked, settings, runner)
    except BeambenchError as error:
        if error.place and error.place[0] in check.settings.model_fields:
            raise BeambenchError(error.cause, source=_flag(str(error.place[0]))) from None
        raise (error.within(options.design) if error.place else error) from None
    if options.out:
        _write(options.out, options.check, checked, settings, report)
    lines = [f"{check.settings.label()} check of {checked.beam.name!r}", "", *_table(report), "", *report.notes]
    print("\n".join([*lines, *([f"Wrote {options.out}."] if options.out else [])]))
    return 0 if report.met else 1


def _flag(key: str) -> str:
    return "--" + key.replace("_", "-")


def _add_flag(parser: argparse.ArgumentParser, key: str, declared: dict[str, Any]) -> None:
    """A flag from a setting's JSON Schema."""
    shape = declared.get("anyOf", [declared])[0]
    parts = shape.get("prefixItems", ())
    kind = {"integer": int, "number": float, "string": str}[(parts[0] if parts else shape)["type"]]
    default = declared.get("default")
    values = default if isinstance(default, list) else [default]
    usual = declared.get("blank") or " ".join(f"{value:g}" if kind is float else str(value) for value in values)
    # Help is a format string to argparse.
    meaning = f"{declared['description']} Default: {usual}.".replace("%", "%%")
    if parts:
        names = tuple(part.upper() for part in declared["parts"])
        parser.add_argument(_flag(key), type=kind, nargs=len(parts), metavar=names, help=meaning)
    else:
        choices = shape.get("enum")
        name = None if choices else "N" if kind is int else "X"
        parser.add_argument(_flag(key), type=kind, choices=choices, metavar=name, help=meaning)


def _solved(design: Design, name: str | None, runner: Runner) -> Checked:
    if not design.beams and not design.codebooks:
        raise BeambenchError("there is no beam to check.", ("beams",))
    if name is None:
        name = design.beams[0].name if design.beams else design.codebooks[0].name
    narrowed = design_for(design, name)
    try:
        _, result = next(result_for(solve_design(narrowed, runner), name).all_beams())
    except BeambenchError as error:
        if error.place[:1] not in (("beams",), ("codebooks",)) or len(error.place) < 2:
            raise
        # The place must be the one in the user's file, not in the design of one beam.
        kind = str(error.place[0])
        index = getattr(design, kind).index(getattr(narrowed, kind)[0])
        raise BeambenchError(error.cause, (kind, index, *error.place[2:])) from None
    return Checked.of(design, Aperture.of(design), result, next(iter(narrowed.beams), None))


def _require_fit_to_write(path: Path, design_path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".json"):
        raise BeambenchError("a check is written as .csv or .json.", source=str(path))
    if path.exists() and path.samefile(design_path):
        raise BeambenchError("this is the design itself. Choose another name.", source=str(path))
    if not path.absolute().parent.is_dir():
        raise BeambenchError("it can't be written: its folder doesn't exist.", source=str(path))


def _write(path: Path, kind: str, checked: Checked, settings: Model, report: Report) -> None:
    if path.suffix.lower() == ".csv":
        text = report.table_text()
        # Excel reads a file with no mark in the system's own encoding.
        content = text.encode("ascii" if text.isascii() else "utf-8-sig")
    else:
        head = {"format": 1, "check": kind, "beam": checked.beam.name, "settings": settings.model_dump(mode="json")}
        table = {column.key: list(column.cells) for column in report.columns}
        body = {"met": report.met, "notes": list(report.notes), "table": table, **report.figures}
        content = (json_text(_without_nan(head | body)) + "\n").encode()
    with atomic_write(path) as file:
        file.write(content)


def _without_nan(value: object) -> object:
    if isinstance(value, dict):
        return {key: _without_nan(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_nan(item) for item in value]
    return None if isinstance(value, float) and math.isnan(value) else value


def _table(report: Report) -> list[str]:
    blocks = []
    for column in report.columns:
        texts = [column.heading, *map(column.shown, range(report.row_count))]
        width, is_text = max(map(len, texts)), isinstance(column.cells[0], str)
        blocks.append([text.ljust(width) if is_text else text.rjust(width) for text in texts])
    legend = [f"{c.heading.removesuffix(' dB')}: {c.meaning}" for c in report.columns if c.key.startswith("level_")]
    return ["  ".join(row) for row in zip(*blocks, strict=True)] + legend

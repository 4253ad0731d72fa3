"""Check one beam of a design against the real world. Each check has its own --help."""

import argparse
from pathlib import Path
from typing import Any

from workbench.cli.solving import add_solving_arguments, runner_for, solved_beam
from workbench.design.errors import BeambenchError
from workbench.design.files import atomic_write
from workbench.design.model import Model
from workbench.design.storage import json_text, load_design, locate_design
from workbench.formats.columns import spreadsheet_bytes
from workbench.formats.exporting.result_file import json_ready
from workbench.formats.exporting.staging import check_target
from workbench.radiation.aperture import Aperture
from workbench.synthesis.checks.report import Report
from workbench.synthesis.checks.subject import Checked
from workbench.synthesis.checks.table import CHECKS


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
        if options.out.suffix.lower() not in (".csv", ".json"):
            raise BeambenchError("a check is written as .csv or .json.", source=str(options.out))
        check_target(options.out, [locate_design(options.design)])
    try:
        settings = check.settings.parse(given)
        with runner_for(options) as runner:
            result = solved_beam(design, options.beam, runner)
            asked = next((beam for beam in design.beams if beam.name == result.name), None)
            checked = Checked.of(design, Aperture.of(design), result, asked)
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


def _write(path: Path, kind: str, checked: Checked, settings: Model, report: Report) -> None:
    if path.suffix.lower() == ".csv":
        content = spreadsheet_bytes(report.table_text())
    else:
        head = {"format": 1, "check": kind, "beam": checked.beam.name, "settings": settings.model_dump(mode="json")}
        table = {column.key: list(column.cells) for column in report.columns}
        body = {"met": report.met, "notes": list(report.notes), "table": table, **report.figures}
        content = (json_text(json_ready(head | body)) + "\n").encode()
    with atomic_write(path) as file:
        file.write(content)


def _table(report: Report) -> list[str]:
    blocks = []
    for column in report.columns:
        texts = [column.heading, *map(column.shown, range(report.row_count))]
        width, is_text = max(map(len, texts)), isinstance(column.cells[0], str)
        blocks.append([text.ljust(width) if is_text else text.rjust(width) for text in texts])
    legend = [f"{c.heading.removesuffix(' dB')}: {c.meaning}" for c in report.columns if c.key.startswith("level_")]
    return ["  ".join(row) for row in zip(*blocks, strict=True)] + legend

"""Narrowing a design, or its result, to the beams that are to be exported."""

from collections.abc import Iterator
from dataclasses import replace

from workbench.design.design import Design
from workbench.design.errors import BeambenchError, unknown
from workbench.synthesis.result import CodebookResult, Result


def design_for(design: Design, name: str) -> Design:
    """Only what must be solved to have the beam, or the codebook, of that name."""
    if beams := tuple(beam for beam in design.beams if beam.name == name):
        return design.changed(beams=beams, codebooks=())
    book_name, _, number = name.rpartition("/")
    books = [book for book in design.codebooks if book.name == name]
    books = books or [book for book in design.codebooks if book.name == book_name and number.isdecimal()]
    if not books:
        known = [beam.name for beam in design.beams]
        known += [each for book in design.codebooks for each in (book.name, f"{book.name}/0")]
        raise BeambenchError(unknown("beam", name, known))
    return design.changed(beams=(), codebooks=tuple(books))


def placed_in(error: BeambenchError, part: Design, whole: Design) -> BeambenchError:
    """An error from solving ``design_for``'s design, with the place that it has in the whole one."""
    if len(error.place) < 2 or error.place[0] not in ("beams", "codebooks"):
        return error
    kind, index, *rest = error.place
    name = getattr(part, str(kind))[index].name
    place = next(place for place, item in enumerate(getattr(whole, str(kind))) if item.name == name)
    return BeambenchError(error.cause, (kind, place, *rest), error.source)


def result_for(result: Result, name: str) -> Result:
    """Only the beam, or the codebook, of that name."""
    if beams := tuple(beam for beam in result.beams if beam.name == name):
        return replace(result, beams=beams, codebooks=())
    if books := tuple(book for book in result.codebooks if book.name == name):
        return replace(result, beams=(), codebooks=books)
    for single in one_by_one(result):
        if single.codebooks and single.codebooks[0].beams[0].name == name:
            return single
    for book in result.codebooks:
        if book.name == name.rpartition("/")[0]:
            ends = f'"{book.beams[0].name}" to "{book.beams[-1].name}"'
            raise BeambenchError(f'unknown beam "{name}". That codebook\'s beams are {ends}.')
    raise BeambenchError(unknown("beam", name, (beam.name for _, beam in result.all_beams())))


def one_by_one(result: Result) -> Iterator[Result]:
    """A result for each beam, in order."""
    for beam in result.beams:
        yield Result(result.design, (beam,), ())
    for book in result.codebooks:
        for beam in book.beams:
            yield Result(result.design, (), (CodebookResult(book.name, (beam,)),))

"""A plot as a picture: an image for the clipboard, or a PNG, SVG or PDF file."""

import re
from html import escape
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QRect, QRectF, QSizeF
from PySide6.QtGui import QFontInfo, QGuiApplication, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsView

from workbench.design.files import atomic_write

PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
# Sharp in a report or on a slide, whatever the screen.
_IMAGE_SCALE = 2


def image_of(view: QGraphicsView) -> QImage:
    image = QImage(view.viewport().size() * _IMAGE_SCALE, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(_IMAGE_SCALE)
    _render(view, image)
    return image


def save_picture(view: QGraphicsView, path: Path) -> None:
    """The format is the one that the name ends in."""
    size, dpi, buffer = view.viewport().size(), view.logicalDpiX(), QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    match path.suffix.lower():
        case ".svg":
            # The default, SVG Tiny, has no clipping.
            svg = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
            svg.setOutputDevice(buffer)
            svg.setSize(size)
            svg.setViewBox(QRect(0, 0, size.width(), size.height()))
            svg.setResolution(dpi)
            svg.setTitle("Plot")
            svg.setDescription("Drawn by Beambench")
            _render(view, svg)
            buffer.close()
            buffer.setData(_with_known_font(bytes(buffer.data().data())))
        case ".pdf":
            pdf = QPdfWriter(buffer)
            pdf.setResolution(dpi)
            pdf.setCreator("Beambench")
            exact = QPageSize.SizeMatchPolicy.ExactMatch
            pdf.setPageSize(QPageSize(QSizeF(size) / dpi, QPageSize.Unit.Inch, "", exact))
            pdf.setPageMargins(QMarginsF())
            _render(view, pdf)
        case _:
            image_of(view).save(buffer, "PNG")  # type: ignore[call-overload]  # The stubs ask for bytes, which fail.
    with atomic_write(path) as file:
        file.write(buffer.data().data())


def _with_known_font(svg: bytes) -> bytes:
    """Qt names its font "Sans Serif", which no other program knows. Users' text has its quotes escaped, and stays."""
    family = escape(QFontInfo(QGuiApplication.font()).family()).encode()
    return re.sub(rb'font-family="[^"]*"', lambda _: b"font-family=\"'%s', sans-serif\"" % family, svg)


def _render(view: QGraphicsView, device: QPaintDevice) -> None:
    whole = view.viewport().rect()
    with QPainter(device) as painter:
        painter.fillRect(whole, view.backgroundBrush())
        view.render(painter, QRectF(whole), whole)

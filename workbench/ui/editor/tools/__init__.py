"""The canvas's tools. A new one is one class, and one entry here."""

from workbench.ui.editor.tools.brushes import Erase, Paint, Place
from workbench.ui.editor.tools.figures import Arc, Ellipse, Line, Polygon, Rectangle
from workbench.ui.editor.tools.selecting import Lasso, Select, Stretch, Turn
from workbench.ui.editor.tools.tool import Tool
from workbench.ui.editor.tools.viewing import Measure, Pan

# In the palette's order, three to a row.
TOOLS: dict[str, type[Tool]] = {
    "select": Select,
    "lasso": Lasso,
    "pan": Pan,
    "place": Place,
    "paint": Paint,
    "erase": Erase,
    "rectangle": Rectangle,
    "ellipse": Ellipse,
    "polygon": Polygon,
    "line": Line,
    "arc": Arc,
    "measure": Measure,
    "rotate": Turn,
    "scale": Stretch,
}

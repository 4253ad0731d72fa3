"""The choices that export formats leave open. They are saved with the design."""

from workbench.design.model import Model


class ExportOptions(Model, title="Export options"):
    """How phase tables are written."""

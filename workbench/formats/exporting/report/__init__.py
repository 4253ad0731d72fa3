"""One self-contained HTML page: the array, requirements, plots, metrics and conventions."""

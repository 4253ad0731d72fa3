"""Other tools' files: a module a format, and tables that list them."""

"""The dialogs that show what a file would bring in, before anything changes."""

"""Results in the forms that hardware, simulators and people read: a module for each format."""

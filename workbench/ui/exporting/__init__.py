"""The Export dialog, the import of phase tables, and the hardware presets."""

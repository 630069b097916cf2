"""A scene in braille, at its true aspect ratio."""

"""Public benchmark formats, turned into plain model facts."""

from .conversion import FORMAT_NAMES, convert

__all__ = ["FORMAT_NAMES", "convert"]

"""A schedule as one HTML page that needs nothing else."""

from .document import notebook_frame, page

__all__ = ["notebook_frame", "page"]

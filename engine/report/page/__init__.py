"""A schedule as one HTML page that needs nothing else."""

from .document import asset, notebook_frame, page

__all__ = ["asset", "notebook_frame", "page"]

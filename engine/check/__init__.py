"""The checker: judges a schedule by the rules of the language, sharing only the parsed model with the solver."""

from .findings import Violation
from .verdict import Audit, audit

__all__ = ["Audit", "Violation", "audit"]

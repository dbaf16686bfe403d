"""Where the Prolog sources and the example models are: inside the installed package, or beside it in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
_ROOT = _PACKAGE if (_PACKAGE / "prolog").is_dir() else _PACKAGE.parent

PROLOG_FOLDER = _ROOT / "prolog"
MODELS_FOLDER = _ROOT / "models"

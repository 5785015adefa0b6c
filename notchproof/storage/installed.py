"""Where our own files are: in a checkout, or in an install."""

from pathlib import Path

PACKAGE = Path(__file__).parent.parent
# It holds the Snakefile, its profiles and the papers' config.
TOP = PACKAGE / "checkout" if (PACKAGE / "checkout").is_dir() else PACKAGE.parent


def folder_of(name: str) -> Path:
    return PACKAGE / name if (PACKAGE / name).exists() else TOP / name

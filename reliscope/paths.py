"""Where the app's own files are: inside the package when installed, beside it in a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
SITE = PACKAGE / "site" if (PACKAGE / "site" / "app.py").exists() else PACKAGE.parent
APP = SITE / "app.py"
SAMPLE_DATA = SITE / "sample_data"
ICON = PACKAGE / "icon.svg"

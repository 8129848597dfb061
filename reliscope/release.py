"""Which release of Reliscope this is."""

from importlib import metadata


def installed_version() -> str:
    try:
        return metadata.version("reliscope")
    except metadata.PackageNotFoundError:
        return "(not installed)"

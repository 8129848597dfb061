"""The addresses of reviews. Links that were sent must open in every later release."""

import ipaddress
import re
from datetime import UTC, datetime
from urllib.parse import urlsplit

from engine.errors import InputError, LimitError
from engine.project import Project
from reliscope.projects.files import packed, unpacked
from reliscope.projects.identity import fingerprint_of
from reliscope.reviews import limits
from reliscope.reviews.model import LinkError, Snapshot

PARAMETER = "review"
VERSION_PARAMETER = "version"
"""Asks for an earlier version than the newest."""
INLINE = "inline"
"""In the place of a token: the project follows the "#", where no server or proxy limits or logs it."""

_VERSION = 1
_ANY_VERSION = re.compile(r"v([0-9]{1,6})\.")
_FRAGMENT = re.compile(r"v1\.([0-9]{1,10})\.([\w-]+)\.end", re.ASCII)


def stored_link(base: str, token: str) -> str:
    return f"{base}/?{PARAMETER}={token}"


def inline_link(base: str, project: Project, created: datetime) -> str:
    """Raises LimitError for a project that is too large to travel in a link."""
    fragment = f"v{_VERSION}.{int(created.timestamp())}.{packed(project)}.end"
    if len(fragment) > limits.MAX_INLINE_CHARACTERS:
        raise LimitError(
            f"The link would have {len(fragment):,} characters, and the limit is {limits.MAX_INLINE_CHARACTERS:,}. "
            "Send the project file instead: a reviewer opens it by dropping it on the Overview."
        )
    return f"{stored_link(base, INLINE)}#{fragment}"


def inline_snapshot(fragment: str) -> Snapshot:
    """From what follows the "#" of a self-contained link."""
    if len(fragment) > limits.MAX_INLINE_CHARACTERS:
        limit = f"{limits.MAX_INLINE_CHARACTERS:,} characters"
        raise LinkError(f"This link is over the limit of {limit}. Ask the sender for the project file.")
    if (version := _ANY_VERSION.match(fragment)) and int(version[1]) > _VERSION:
        raise LinkError("A newer Reliscope made this link. Ask whoever runs this server to update it.")
    if not (parts := _FRAGMENT.match(fragment)):
        raise LinkError(
            "This link is cut short or damaged, which mail and chat programs can do to a long link. "
            "Copy all of it, up to its closing “.end”, or ask the sender for the project file."
        )
    project = shared_project(parts[2])
    return Snapshot(project, fingerprint_of(project), datetime.fromtimestamp(int(parts[1]), UTC))


def shared_project(text: str) -> Project:
    try:
        return unpacked(text, "The project in this link")
    except InputError as error:
        raise LinkError(str(error)) from None


def is_local(base: str) -> bool:
    """Whether a link with this start would lead everyone else to their own machine."""
    host = urlsplit(base).hostname or "localhost"
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] == "localhost"
    return address.is_loopback or address.is_unspecified

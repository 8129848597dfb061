"""What a host sets in the environment. docs/hosting.md describes each setting."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from platformdirs import user_data_path

from engine.errors import InputError
from reliscope.reviews.model import StoreError

if TYPE_CHECKING:
    from reliscope.reviews.store import Store

_WEB_ADDRESS = re.compile(r"https?://[^\s?#/][^\s?#]*", re.IGNORECASE)
# An apostrophe may be part of an address, as in o'neil@.
_ENTRY = re.compile(r"[^\s,;\"'\[\]](?:[^\s,;\"\[\]]*[^\s,;\"'\[\]])?")


def has_store() -> bool:
    return _setting("DATABASE_URL").lower() != "off"


def store() -> "Store":
    if not has_store():
        raise StoreError("This server keeps no review links. Only self-contained links work here.")
    default = user_data_path("reliscope", appauthor=False) / "reviews.sqlite3"
    return _store_at(_setting("DATABASE_URL") or f"sqlite:///{default}")


def public_url() -> str:
    """Where reviewers reach the app, with no closing slash. Empty if the host has not said."""
    url = _setting("PUBLIC_URL").rstrip("/")
    try:
        is_sound = not url or bool(_WEB_ADDRESS.fullmatch(url) and urlsplit(url).hostname)
    except ValueError:
        is_sound = False
    if not is_sound:
        raise InputError(
            "RELISCOPE_PUBLIC_URL is not a web address. "
            "Whoever runs this server should set it to one like https://example.org/reliscope."
        )
    return url


def allowed_users(secrets: Mapping[str, Any]) -> list[str] | None:
    """Addresses, domains, or "*" for everyone whom the provider signs in. None only if no list is set, in any form."""
    given = list(_lists_in(secrets)) or list(filter(None, [_setting("ALLOWED_USERS")]))
    texts = [
        text for each in given for text in (each if isinstance(each, list | tuple) else [each]) if isinstance(text, str)
    ]
    return _ENTRY.findall(" ".join(texts).lower()) if given else None


def _lists_in(secrets: Mapping[str, Any]) -> Iterator[object]:
    """Only a text at the top reaches the environment. An array does not, and nor does a line below a section."""
    for name, value in secrets.items():
        if name.upper() == "RELISCOPE_ALLOWED_USERS":
            yield value
        elif isinstance(value, Mapping):
            yield from _lists_in(value)


def is_allowed(claims: Mapping[str, Any], allowed: Sequence[str]) -> bool:
    """`claims` are what the OpenID Connect provider says of the user."""
    if "*" in allowed:
        return True
    email = str(claims.get("email") or "")
    # Some providers send no email_verified, and some send it as text. Beyond ASCII, letters can share a lower case.
    if str(claims.get("email_verified", True)).lower() != "true" or email.count("@") != 1 or not email.isascii():
        return False
    domain = email.lower().partition("@")[2]
    return not {email.lower(), domain, f"@{domain}"}.isdisjoint(allowed)


def _setting(name: str) -> str:
    return os.environ.get(f"RELISCOPE_{name}", "").strip()


@cache
def _store_at(url: str) -> "Store":
    from reliscope.reviews.store import Store  # SQLAlchemy is slow to import, and most visits share nothing.

    return Store(url)

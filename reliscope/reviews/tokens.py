"""The two secrets: a link's token lets one read and comment, and a manager's key lets one publish and revoke."""

import hashlib
import re
import secrets
import string

# Letters and digits only, since mail and chat programs leave a final "-" or "_" out of a link.
_ALPHABET = string.ascii_letters + string.digits
_TOKEN = re.compile(r"[A-Za-z0-9]{22}")
_KEY = re.compile(r"\breliscope-key-[A-Za-z0-9]{32}\b")


def new_token() -> str:
    return _random_text(22)


def is_token(text: str) -> bool:
    return bool(_TOKEN.fullmatch(text))


def new_key() -> str:
    return f"reliscope-key-{_random_text(32)}"


def keys_in(text: str) -> list[str]:
    """Finds keys in whatever was pasted, so that the whole of a saved key file will do."""
    return list(dict.fromkeys(_KEY.findall(text)))


def hashed(key: str) -> str:
    """A key has 190 random bits, so neither a salt nor a slow hash would add anything."""
    return hashlib.sha256(key.encode()).hexdigest()


def _random_text(length: int) -> str:
    return "".join(secrets.choice(_ALPHABET) for _ in range(length))

"""Output for a console or a file in a legacy code page, which lacks the signs in our figures."""

import codecs
import sys
import unicodedata

from engine.tables.cells.spelling import SUPERSCRIPT

_PLAIN = {
    **{"−": "-", "–": "-", "—": "-", "×": "x", "·": "*", "→": "->", "≤": "<=", "≥": ">=", "≈": "~", "∞": "inf"},
    **{"“": '"', "”": '"', "’": "'", "…": "...", "½": "1/2", "✓": "yes", "\u2060": ""},
    **{"λ": "lambda", "μ": "mu", "β": "beta", "δ": "delta", "φ": "phi", "χ": "chi"},
}
_HANDLER = "reliscope-plain"


def spell_out_missing_signs() -> None:
    """7×10⁻⁴ becomes 7×10^-4 where it must. A letter of a name that the code page lacks is written as its number."""
    codecs.register_error(_HANDLER, _plain)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_HANDLER)


def _plain(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text, start = error.object, error.start
    if power := SUPERSCRIPT.match(text, start):
        # The code page may have had the first digits, as in 10¹⁴. They are written by now, so no caret can precede them.
        caret = "" if start and SUPERSCRIPT.match(text, start - 1) else "^"
        return caret + unicodedata.normalize("NFKC", power[0]).replace("−", "-"), power.end()
    return _PLAIN.get(text[start], text[start].encode("ascii", "backslashreplace").decode()), start + 1

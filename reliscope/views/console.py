"""Output for a console or a file in a legacy code page, which lacks the signs in our figures."""

import io
import sys
import unicodedata

from engine.tables.cells.spelling import SUPERSCRIPT

_PLAIN = {
    **{"−": "-", "–": "-", "—": "-", "×": "x", "·": "*", "→": "->", "≤": "<=", "≥": ">=", "≈": "~", "∞": "inf"},
    **{"“": '"', "”": '"', "’": "'", "…": "...", "½": "1/2", "✓": "yes", "\u2060": ""},
    **{"λ": "lambda", "μ": "mu", "β": "beta", "δ": "delta", "φ": "phi", "χ": "chi"},
}


class _LegacyStream(io.TextIOWrapper):
    def write(self, text: str) -> int:
        # Whole powers, since a code page may have ¹ but not ⁴.
        spelled = SUPERSCRIPT.sub(lambda power: f"^{unicodedata.normalize('NFKC', power[0])}", text)
        lacking = {ord(sign): plain for sign, plain in _PLAIN.items() if not sign.encode(self.encoding, "ignore")}
        super().write(spelled.translate(lacking))
        return len(text)


def spell_out_missing_signs() -> None:
    """7×10⁻⁴ becomes 7×10^-4 where it must. A letter of a name that the code page lacks is written as its number."""
    for name in ("stdout", "stderr"):
        if isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
            if not "⁻".encode(stream.encoding, "ignore"):
                options = (stream.encoding, stream.errors, None, stream.line_buffering)
                setattr(sys, name, _LegacyStream(stream.detach(), *options))

"""Cells that hold no quantity: yes or no, a declared choice, or a date."""

import re
from functools import lru_cache

from engine.tables.cells.spelling import plain_spelling, spelling_key
from engine.tables.spec import Column

DATE = re.compile(r"\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\w{1,3}[-/.]\d{4}|\d\d?[-/]\w{1,3}[-/]\d\d\b")
"""How the usual spellings begin."""
_YES = "yes y true t 1 1.0 1,0 x ✓ ✔ ✔️ ☑ ☒ ✅ on done ja j wahr oui vrai si sí da да"
_NO = "no n false f 0 0.0 0,0 - ☐ off none n/a na nein falsch non faux nu нет"
_YES_NO = {word: meaning for words, meaning in ((_YES, True), (_NO, False)) for word in words.split()}


def read_yes_no(text: str, column: Column) -> bool | None:
    """None for a word that is neither. A yes/no column's `choices` add its own words for yes and for no."""
    if not text:
        return False
    if "?" in text and column.choices and "?" in column.choices[1]:
        return False
    own = read_choice(text, column)
    return own == column.options[0] if own else _YES_NO.get(plain_spelling(text).rstrip("."))


def read_switch(text: str) -> bool | None:
    """None for a word that may only mean "does not apply", such as a dash."""
    word = plain_spelling(text)
    return None if word in ("-", "x", "none", "n/a", "na") else _YES_NO.get(word)


def is_tick(text: str) -> bool:
    return plain_spelling(text).rstrip(".") in _YES_NO


def read_choice(text: str, column: Column) -> str | None:
    return _meanings(column).get(spelling_key(text)) if text else ""


@lru_cache(maxsize=256)
def _meanings(column: Column) -> dict[str, str]:
    meanings = {spelling_key(each): spellings[0] for spellings in reversed(column.choices) for each in spellings}
    # A sign such as "?" has no letters, and would stand for every other sign.
    return {key: meaning for key, meaning in meanings.items() if key}

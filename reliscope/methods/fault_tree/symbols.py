"""A gate or an event in SVG: a box with its name, above its standard symbol."""

import html
from dataclasses import dataclass

from reliscope.views import charts

WIDTH, HEIGHT = 112, 112
_BOX_HEIGHT, BLOCK_HEIGHT = 62, 78
_INK, _GATE_FILL = "#1c2430", "#dce8f7"
PATH_COLOUR = charts.RED
_LEAST, _MOST = (255, 255, 255), (245, 166, 60)

# Each is drawn from (0, 0) at the top to (0, 44) at the bottom.
_AND = '<path d="M-21 44V21a21 21 0 0 1 42 0V44Z"/>'
_OR = '<path d="M-22 44Q-22 14 0 0Q22 14 22 44Q0 31-22 44Z"/>'
_BUBBLE = '<circle cy="1" r="4.5"/>'
_SHAPES = {
    "and": _AND,
    "or": _OR,
    "atleast": _OR,
    "xor": f'{_OR}<path d="M-22 49Q0 36 22 49" fill="none"/>',
    "nand": _AND + _BUBBLE,
    "nor": _OR + _BUBBLE,
    "not": f'<path d="M-24 44L0 5L24 44Z"/>{_BUBBLE}',
    "pand": f'{_AND}<path d="M-21 38H21"/>',
    "por": f'{_OR}<path d="M-21 37Q0 25 21 37" fill="none"/>',
    "spare": '<path d="M-26 2H26V44H-26ZM-26 34H26M-9 34V44M9 34V44"/>',
    "fdep": '<path d="M-17 2H27V44H-17L-29 23Z"/>',
    "seq": '<path d="M-24 2H24V44H-24ZM-13 33H13M7 28L13 33L7 38"/>',
    "event": '<circle cy="22" r="22"/>',
    "house": '<path d="M-20 44V16L0 0L20 16V44Z"/>',
    "transfer": '<path d="M-26 44L0 0L26 44Z"/>',
}
_TEXT_BASELINES = {"event": 26, "not": 40, "transfer": 39, "house": 33, "and": 32, "nand": 32}
_TEXT_BASELINES |= {"pand": 30, "por": 26, "spare": 23, "fdep": 27, "seq": 21}


@dataclass(frozen=True)
class Card:
    name: str
    value: str
    symbol: str
    mark: str
    """The few letters inside the symbol."""
    shade: float = 0.0
    """From 0 to 1."""
    is_on_path: bool = False
    is_open: bool = False


def drawing(card: Card) -> str:
    """The card's shapes, in a frame of WIDTH by HEIGHT. They carry their own background, so suit any theme."""
    fill, middle, texts = _fill(card), WIDTH / 2, _box_texts(card, _BOX_HEIGHT)
    stroke = (
        f'stroke="{PATH_COLOUR}" stroke-width="3.5"'
        if card.is_on_path
        else f'stroke="{charts.GREY}" stroke-width="1.4"'
    )
    texts.append(_text(card.mark, _BOX_HEIGHT + 4 + _TEXT_BASELINES.get(card.symbol, 29), 11, bold=True))
    stem_end = HEIGHT if card.is_open else _BOX_HEIGHT + 6
    symbol_fill = fill if card.symbol in ("event", "house") else _GATE_FILL
    symbol = _SHAPES[card.symbol]
    return (
        f'<g {stroke} stroke-linejoin="round"><path d="M{middle} {_BOX_HEIGHT}V{stem_end}"/>'
        f'<rect x="2" y="2" width="{WIDTH - 4}" height="{_BOX_HEIGHT - 2}" rx="4" fill="{fill}"/>'
        f'<g transform="translate({middle} {_BOX_HEIGHT + 4})" fill="{symbol_fill}">{symbol}</g></g>'
        f"{_written(texts, _INK)}"
    )


def block(card: Card) -> str:
    """A block of a block diagram, in a frame of WIDTH by BLOCK_HEIGHT. Its mark is a line at the foot."""
    texts = _box_texts(card, BLOCK_HEIGHT - (14 if card.mark else 0))
    frame = f'<rect x="2" y="2" width="{WIDTH - 4}" height="{BLOCK_HEIGHT - 4}" rx="4" fill="{_fill(card)}"'
    texts.append(_text(card.mark, BLOCK_HEIGHT - 9, 11))
    return f'{frame} stroke="{charts.GREY}" stroke-width="1.4"/>{_written(texts, _INK)}'


def terminal(label: str) -> str:
    """The start or the end of a block diagram, in a block's frame."""
    dot = f'<circle cx="{WIDTH / 2}" cy="{BLOCK_HEIGHT / 2}" r="6" fill="{charts.GREY}"/>'
    return dot + _written([_text(label, BLOCK_HEIGHT / 2 + 24, 13, bold=True)], charts.GREY)


def _fill(card: Card) -> str:
    return "#{:02x}{:02x}{:02x}".format(*(round(a + (b - a) * card.shade) for a, b in zip(_LEAST, _MOST, strict=True)))


def _box_texts(card: Card, height: float) -> list[str]:
    lines = charts.wrapped(card.name, 14, 3 if len(card.name) > 20 or not card.value else 2).split("\n")
    size = 13 if len(lines) < 3 else 12
    first = height / 2 + 5 - (len(lines) - (not card.value)) * (size + 1) / 2
    texts = [_text(line, first + (size + 1) * index, size, bold=True) for index, line in enumerate(lines)]
    return [*texts, _text(card.value, first + (size + 1) * len(lines) + 0.5, 12)]


def _written(texts: list[str], colour: str) -> str:
    return f'<g font-family="Arial, Helvetica, sans-serif" text-anchor="middle" fill="{colour}">{"".join(texts)}</g>'


def document(body: str, width: float, height: float) -> str:
    size = f'width="{width:g}" height="{height:g}" viewBox="0 0 {width:g} {height:g}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {size}>{body}</svg>'


def escaped(text: str) -> str:
    return html.escape("".join(character if character.isprintable() else " " for character in text))


def _text(text: str, y: float, size: int, bold: bool = False) -> str:
    # A line of wide letters is squeezed into the box.
    width = size * sum(1.0 if ord(c) > 0x2E00 or c in "MWmw" else 0.72 if c.isupper() else 0.52 for c in text)
    width *= 1.13 if bold else 1
    squeeze = f' textLength="{WIDTH - 12}" lengthAdjust="spacingAndGlyphs"' if width > WIDTH - 6 else ""
    weight = ' font-weight="bold"' if bold else ""
    return f'<text x="{WIDTH / 2:g}" y="{y:g}" font-size="{size}"{weight}{squeeze}>{escaped(text)}</text>'

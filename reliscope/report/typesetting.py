"""Reliscope's own Markdown and LaTeX as HTML and MathML. A user's text never comes here."""

import re
from collections.abc import Sequence

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from markupsafe import Markup

_FORMULA = re.compile(r"\$([^$]+)\$")


def mathml(latex: str, display: str = "inline") -> Markup:
    # latex2mathml would print an aligned block's & and [3pt], and the backslash of an underscore in \text.
    latex = latex.replace(r"\begin{aligned}", r"\begin{array}{rl}").replace(r"\end{aligned}", r"\end{array}")
    latex = re.sub(r"(?<=\\\\)\[\d+pt\]", "", latex)
    # As a superscript a prime shrinks to a speck, and a derivative would read as the value itself.
    latex = latex.replace("'", r"\text{′}")
    return Markup(convert(latex, display=display).replace(r"\_", "_"))


def explanation(markdown: str) -> Markup:
    parser = MarkdownIt("commonmark", {"html": False}).enable("table").disable("image")
    parser.inline.ruler.before("escape", "formula", _read_formula)
    parser.add_render_rule("formula", _write_formula)
    return Markup(parser.render(markdown))


def _read_formula(state: StateInline, silent: bool) -> bool:
    found = _FORMULA.match(state.src, state.pos)
    if found:
        if not silent:
            state.push("formula", "math", 0).content = found[1]
        state.pos = found.end()
    return bool(found)


def _write_formula(renderer: object, tokens: Sequence[Token], index: int, *settings: object) -> str:
    return str(mathml(tokens[index].content))

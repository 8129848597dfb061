"""A cell that lists several rows of the tree by name."""

from collections.abc import Container


def split_inputs(text: str, names: Container[str]) -> tuple[str, ...]:
    """A comma separates too, unless it is part of a name."""
    if "," not in text:
        return tuple(filter(None, map(str.strip, text.split(";"))))
    inputs: list[str] = []
    for part in text.split(";"):
        if part.strip() in names:
            inputs.append(part.strip())
            continue
        pieces, start = part.split(","), 0
        while start < len(pieces):
            ends = range(min(start + 8, len(pieces)), start, -1)
            end = next((end for end in ends if ",".join(pieces[start:end]).strip() in names), start + 1)
            inputs.append(",".join(pieces[start:end]).strip())
            start = end
    return tuple(filter(None, inputs))

"""From either table, and what the user has said about it, to the tree that is analysed or written out."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import NamedTuple

from engine.errors import InputError, Problem, listed_names
from engine.fault_tree.blocks import Blocks, read_blocks
from engine.fault_tree.causes import as_one_failure, shared_links
from engine.fault_tree.monitor import Monitor
from engine.fault_tree.tables import BLOCKS, TREE
from engine.fault_tree.tree import SETTING_QUESTION, Tree, read_tree
from engine.tables.table import Table, as_tables, optional_table, required_table

EVERY_LINK = "all"


class Model(NamedTuple):
    table: Table
    blocks: Blocks | None
    tree: Tree
    joined: Mapping[str, list[str]]
    """By link, the events that are one failure."""
    copies: Mapping[str, list[str]]
    """By link, the events that are not."""


def read_model(
    tables: Iterable[Table],
    ends: str | None = None,
    one_failure: Collection[str] = (),
    separate_copies: Collection[str] = (),
    monitor: Monitor | None = None,
) -> Model:
    table, monitor = main_table(as_tables(tables)), monitor or Monitor()
    blocks, tree = read_blocks(table, ends, monitor) if table.spec == BLOCKS else (None, read_tree(table, monitor))
    links = shared_links(table)
    if both := [link for link in links if link in one_failure and link in separate_copies]:
        message = f"{listed_names(both)} cannot be both one failure and separate copies. Take it out of one list."
        raise InputError(Problem(message, kind=SETTING_QUESTION))
    joined = {
        link: events
        for link, events in links.items()
        if link in one_failure or (EVERY_LINK in one_failure and link not in separate_copies)
    }
    copies = {link: events for link, events in links.items() if link not in joined}
    return Model(table, blocks, as_one_failure(tree, table, joined) if joined else tree, joined, copies)


def main_table(tables: Sequence[Table]) -> Table:
    """The tree or the block diagram."""
    blocks = optional_table(tables, BLOCKS)
    if blocks and (tree := optional_table(tables, TREE)):
        raise InputError(f"{tree.source} is a fault tree, and {blocks.source} a block diagram. Keep one of them.")
    return blocks or required_table(tables, TREE)

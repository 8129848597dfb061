"""What a reader of a fault tree's figures must know, in words."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from engine.errors import Option, Problem, listed_names, quoted
from engine.evidence.columns import evidence_notes
from engine.fault_tree.dynamic.module import Module
from engine.fault_tree.laws import Law
from engine.fault_tree.tree import BEFORE_RELIABILITY, SETTING_QUESTION, Element, Tree, subtrees, uses_parents
from engine.tables.cells.votes import read_vote
from engine.tables.table import Table
from engine.tables.vocabulary import period_of_chance, period_text

COMMON_CAUSE = "Strikes members of its CCF group at once"
TRUNCATED = (
    "The decision diagram passed its limit, so the probability is known only within proven bounds. The cut sets are "
    "the leading ones that were found, and there are no counts, importances, allocation or curves."
)
INTERPRETED = "numba is not installed, so a large tree is solved many times more slowly. The figures are the same."
_LINKS_NAMED = 3


def why_no_lifetime(laws: Mapping[str, Law | None], has_negation: bool, unordered: Sequence[str]) -> str:
    if unordered:
        return f"{quoted(unordered[0])} depends on the order of failures in one instant"
    if has_negation:
        return "with negation a failure can end the top event again"
    for name, law in laws.items():
        if law is None or law.probability is not None:
            return f"{quoted(name)} has no failure rate or Weibull lifetime"
        if law.curve and not law.curve.lives:
            return f"{quoted(name)} follows a formula"
        if law.is_restored:
            return f"{quoted(name)} is repaired or tested, so the system can recover"
        if law.share != 1:
            return f"the beta of {quoted(name)} is a share of its probability, not of its rate"
    return "" if laws else "no event has a bearing on the top event"


def on_the_tree(tree: Tree, top: str, used: Container[str], missing: Sequence[str]) -> Iterable[str]:
    if unused := [name for name in tree if name not in used]:
        yield f"Left out as unused, since no gate under {quoted(top)} lists them: {listed_names(unused)}."
    if missing:
        yield f"There is no probability yet for {listed_names(missing)}, so the top event has none either."
    if wide := [name for name, each in tree.items() if each.type == "xor" and len(each.inputs) > 2 and name in used]:
        yield f"An xor gate with more than two inputs occurs when an odd number of them do: {listed_names(wide)}."


def on_the_table(tree: Tree, table: Table) -> Iterable[str]:
    if "parent" in table.positions and not uses_parents(table) and (table.frame["parent"] != "").any():
        yield f"{table.source}: the Parent column was not used, because the gates list their inputs."
    if "failures" in table.positions:
        yield from (f"{table.source}: {note}" for note in evidence_notes(table))
    if capped := [
        name
        for name, each in tree.items()
        if each.deviate and each.law and each.law.probability and each.deviate.chance_above(1 / each.law.size) > 0.01
    ]:
        names = listed_names(capped)
        yield f"Over 1% of the sampled probabilities pass 1, and count as 1. Check the error factor of {names}."


def on_the_modules(modules: Mapping[str, Module]) -> Iterable[str]:
    if modules:
        yield (
            "Where the order of failures matters, a whole module counts as one event in the cut sets, importances and "
            f"allocation: {listed_names(modules)}."
        )
    if unordered := [name for name, module in modules.items() if module.depends_on_order]:
        yield (
            f"Under {listed_names(unordered)}, failures in one instant could be taken in several orders. "
            "Every figure but the lower bound is for the worst order."
        )


def on_open_links(links: Mapping[str, Sequence[str]]) -> Iterable[str]:
    for link in list(links)[:_LINKS_NAMED]:
        yield (
            f"Are {listed_names(links[link], 3)} one failure of {quoted(link)}, or separate copies of it? Until you "
            "say, they count as separate copies, which fail independently."
        )
    if len(links) > _LINKS_NAMED:
        yield f"The same holds for the events of {listed_names(list(links)[_LINKS_NAMED:], 3)}."


def on_settled_links(joined: Mapping[str, Sequence[str]], copies: Mapping[str, Sequence[str]]) -> Iterable[str]:
    for links, meaning in ((joined, "one and the same failure"), (copies, "separate copies, which fail independently")):
        if links:
            yield f"The events that link to {listed_names(links, joiner='or to')} count as {meaning}."


def histogram_question(event: Element, table: Table) -> Problem:
    message = (
        f"{quoted(event.name)} rests on a <histogram>, which tools read in two ways. In the Open-PSA standard a bin's "
        "width is its chance, and its second number the value. In SCRAM a bin is a range of values, and its second "
        "number the weight. Choose the reading that the model was written for."
    )
    options = tuple(
        Option(label, setting=("histogram", reading))
        for label, reading in (("As the standard does", "standard"), ("As SCRAM does", "scram"))
    )
    flag = "--histogram standard or --histogram scram"
    return Problem(message, table.source, event.row, kind=SETTING_QUESTION, flag=flag, options=options)


def _on_the_spares(tree: Tree, used: Container[str]) -> Iterable[str]:
    spares = [name for gate in tree.values() if gate.type == "spare" and gate.name in used for name in gate.inputs[1:]]
    waiting = dict.fromkeys(subtrees(tree, spares))
    if hot := [name for name in waiting if tree[name].type == "event" and tree[name].dormancy is None]:
        yield (
            f"A spare without a dormancy fails as often while it waits as in use: {listed_names(hot, 4)}. "
            "Enter 0 for a cold spare, or a share such as 0.1 for a warm one."
        )
    in_use = {each.inputs[0] for each in tree.values() if each.type == "spare"}
    if idle := [
        name
        for name, each in tree.items()
        if each.dormancy not in (None, 1) and not spares and name in used and name not in in_use
    ]:
        yield f"A dormancy counts only under a spare gate, so these fail at their full rate: {listed_names(idle, 4)}."


def on_the_reading(tree: Tree, table: Table, used: Container[str]) -> Iterable[str]:
    """What could have been meant otherwise, and so stands beside the answer."""
    if "reliability" in table.positions:
        stated = table.frame[table.frame["reliability"].notna()]
        has_other = (stated[list(BEFORE_RELIABILITY)].notna() & (stated[list(BEFORE_RELIABILITY)] != "")).any(axis=1)
        if names := stated["name"][has_other].tolist():
            yield (
                f"{quoted(table.heading('reliability'))} was not used where a block also has a probability, a rate or "
                f"a lifetime: {listed_names(names)}."
            )
    if period := period_of_chance(heading := table.heading("probability")):
        span, is_timed = period_text(period), table.frame[["failure_rate", "scale"]].notna().any(axis=None)
        yield (
            f"{quoted(heading)} is taken as a probability for {span}, not as a rate. "
            + (
                f"It does not follow the mission time, so that must be {span} too."
                if is_timed
                else f"The answer is for {span} too."
            )
        )
    if "type" not in table.positions:
        return
    yield from _on_the_spares(tree, used)
    written = table.raw.cells[table.positions["type"]]
    votes = [(each, read_vote(written[each.row])) for each in tree.values() if each.type == "atleast"]
    # 2 of 3 is the same gate whether it counts failures or units that work. 1 of 2 is not.
    if lopsided := [each for each, vote in votes if vote and vote[0] == each.k and 2 * each.k != len(each.inputs) + 1]:
        first, count = lopsided[0], len(lopsided[0].inputs)
        others = f" Check {listed_names([each.name for each in lopsided[1:]], 3)} too." if lopsided[1:] else ""
        yield (
            f"A vote counts failures: {quoted(first.name)} occurs when at least {first.k} of its {count} inputs "
            f"fail. If you meant that {first.k} must work, set its k to {count - first.k + 1}.{others}"
        )
    uses = Counter(name for each in tree.values() for name in each.inputs) if uses_parents(table) else {}
    if shared := [name for name, count in uses.items() if count > 1]:
        yield (
            f"What stands under several gates counts as one and the same failure: {listed_names(shared, 4)}. "
            "Separate copies need names of their own."
        )
    # In an outline, one lost indent is enough to take an event out of the tree.
    if uses and (loose := [name for name, each in tree.items() if not each.is_gate and name not in uses]):
        yield f"What stands under no gate does not count: {listed_names(loose, 4)}. Give it a parent, or delete it."


def on_the_figures(
    laws: Mapping[str, Law | None], has_negation: bool, probability: float, fussell_vesely: ArrayLike
) -> Iterable[str]:
    fixed = [name for name, law in laws.items() if law and law.probability is not None]
    if has_negation:
        yield (
            "The tree has negation. Its probability is exact, but its cut sets leave out what must not occur, "
            "so a Fussell–Vesely value can pass 1, and there is no failure intensity."
        )
    elif 0 < len(fixed) < len(laws):
        names = listed_names(fixed)
        yield f"A fixed probability has no rate, so these add nothing of their own to the intensity: {names}."
    if tested := [name for name, law in laws.items() if law and law.test_interval]:
        names = listed_names(tested)
        yield f"The probability is that at the mission's end, not an average between the tests of {names}."
    if probability > 0 and laws and np.isnan(fussell_vesely).all():
        yield "The exact Fussell–Vesely importance is too costly for this tree. Criticality answers the same question."

"""An and or an or of two diagrams that leaves out unlikely paths, and errs only to one side. Compiled like `kernel`.

The pairs of nodes are visited from the top down, level by level, so that the whole chance of reaching a pair is known
before it is either split or given up.
"""

from engine.solvers.bdd.kernel import AND, HIGH, LOW, NONE, VARIABLE, XOR, Array, _node, _slot, _terminal_case

# A pair. Its children are pairs, or nodes written as −1 − node.
_F, _G, _NEXT, _LOW_CHILD, _HIGH_CHILD, _RESULT, _PLACE = range(7)
PAIR_SIZE = 7
OUT_OF_ROOM = -1


def combine(
    operation: int,
    f: int,
    g: int,
    is_upper: int,
    cutoff: Array,
    chances: Array,
    nodes: Array,
    table: Array,
    values: Array,
    state: Array,
    pairs: Array,
    pair_table: Array,
    reach: Array,
    heads: Array,
) -> int:
    """The node of the result. `state` is (nodes in use, pairs visited), and `values` each node's probability.

    A pair is given up when that changes the result's probability by less than `cutoff[0]`. An xor never is.
    `pair_table` is zero and `heads`, the list of each level's pairs, is NONE, before and after.
    """
    known = _terminal_case(nodes, operation, min(f, g), max(f, g))
    if known != NONE:
        return known
    first = min(nodes[f, VARIABLE], nodes[g, VARIABLE])
    pairs[1, _F], pairs[1, _G], pairs[1, _NEXT], pairs[1, _PLACE] = min(f, g), max(f, g), NONE, 0
    heads[first], reach[1], used, last, variable = 1, 1.0, 2, first, first
    has_room = True
    while variable <= last and has_room:
        pair = heads[variable]
        while pair != NONE and has_room:
            f, g = pairs[pair, _F], pairs[pair, _G]
            rarer, likelier = (f, g) if values[f] < values[g] else (g, f)
            if operation == AND:
                stand_in, error = rarer if is_upper else 0, values[rarer]
            else:
                stand_in, error = (1, 1 - values[likelier]) if is_upper else (likelier, values[rarer])
            pairs[pair, _RESULT] = stand_in if operation != XOR and reach[pair] * error < cutoff[0] else NONE
            for branch in range(2 if pairs[pair, _RESULT] == NONE else 0):
                a = nodes[f, LOW + branch] if nodes[f, VARIABLE] == variable else f
                b = nodes[g, LOW + branch] if nodes[g, VARIABLE] == variable else g
                a, b = min(a, b), max(a, b)
                known = _terminal_case(nodes, operation, a, b)
                if known != NONE:
                    pairs[pair, _LOW_CHILD + branch] = -1 - known
                    continue
                slot = _slot(0, a, b, len(pair_table))
                while pair_table[slot] and (pairs[pair_table[slot], _F] != a or pairs[pair_table[slot], _G] != b):
                    slot = (slot + 1) & (len(pair_table) - 1)
                if not pair_table[slot]:
                    level = min(nodes[a, VARIABLE], nodes[b, VARIABLE])
                    pairs[used, _F], pairs[used, _G], pairs[used, _NEXT], pairs[used, _PLACE] = a, b, heads[level], slot
                    pair_table[slot], heads[level], reach[used] = used, used, 0.0
                    used, last = used + 1, max(last, level)
                pairs[pair, _LOW_CHILD + branch] = pair_table[slot]
                reach[pair_table[slot]] += reach[pair] * (chances[variable] if branch else 1 - chances[variable])
            pair = pairs[pair, _NEXT]
            has_room = used + 2 < len(pairs) and state[0] + used < len(nodes)
        variable += 1
    for variable in range(last, first - 1, -1):
        pair, heads[variable] = heads[variable], NONE
        while pair != NONE:
            pair_table[pairs[pair, _PLACE]] = 0
            if has_room and pairs[pair, _RESULT] == NONE:
                low, high = pairs[pair, _LOW_CHILD], pairs[pair, _HIGH_CHILD]
                low = -1 - low if low < 0 else pairs[low, _RESULT]
                high = -1 - high if high < 0 else pairs[high, _RESULT]
                pairs[pair, _RESULT] = (
                    low if low == high else made(variable, low, high, chances, nodes, table, values, state)
                )
            pair = pairs[pair, _NEXT]
    state[1] += used
    return pairs[1, _RESULT] if has_room else OUT_OF_ROOM


def made(
    variable: int, low: int, high: int, chances: Array, nodes: Array, table: Array, values: Array, state: Array
) -> int:
    node = _node(nodes, table, state[0], variable, low, high)
    if node == state[0]:
        values[node] = chances[variable] * values[high] + (1 - chances[variable]) * values[low]
        state[0] += 1
    return node


def sweep(nodes: Array, values: Array, places: Array) -> int:
    """Keeps the nodes under those that `places` marks, moves them to the front and leaves their new places there."""
    for node in range(len(places) - 1, 1, -1):
        if places[node]:
            places[nodes[node, LOW]] = places[nodes[node, HIGH]] = 1
    places[0], places[1], count = 0, 1, 2
    for node in range(2, len(places)):
        if places[node]:
            nodes[count, VARIABLE], values[count] = nodes[node, VARIABLE], values[node]
            nodes[count, LOW], nodes[count, HIGH] = places[nodes[node, LOW]], places[nodes[node, HIGH]]
            places[node], count = count, count + 1
    return count

"""The inner loops of the decision diagrams.

They are plain Python over arrays, in the subset that numba compiles: `backend` interprets them for a small tree and
compiles them for a large one. None recurses or allocates.

A diagram is an array of nodes (variable, low, high) in which children come before parents. Nodes 0 and 1 are the
terminals. In a BDD they are false and true; in a ZDD, a family of sets, they are no set and the empty set.
"""

from typing import Any

Array = Any

VARIABLE, LOW, HIGH = 0, 1, 2
TERMINAL = 1 << 30
"""The variable of a terminal, which sorts below all others."""
NONE = -1

# On BDDs.
AND, OR, XOR = 0, 1, 2
# On ZDDs: the sets of f that are not in g, and those that contain no set of g.
DIFFERENCE, WITHOUT = 3, 4
# The BDD of "some set of f that holds variable g occurs", g itself aside. With g = NONE, any set of f.
COVER = 5
BDD_NODE, ZDD_NODE = 6, 7

# A call in progress, on the explicit stack.
_OPERATION, _F, _G, _PHASE, _TOP, _F_HIGH, _G_HIGH, _LOW_RESULT = range(8)
FRAME_SIZE = 8
_AWAITS_LOW, _AWAITS_HIGH, _AWAITS_LAST = range(3)

# What `evaluate` holds for an event or a node. The complement is carried along so that neither loses digits near 1.
OCCURS, COMPLEMENT, SLOPE = 0, 1, 2


def _slot(a: int, b: int, c: int, size: int) -> int:
    mixed = a * 12582917 + b * 2654435761 + c * 805306457
    return (mixed ^ (mixed >> 23)) & (size - 1)


def _has_fields(nodes: Array, node: int, variable: int, low: int, high: int) -> bool:
    return nodes[node, LOW] == low and nodes[node, HIGH] == high and nodes[node, VARIABLE] == variable


def _node(nodes: Array, table: Array, count: int, variable: int, low: int, high: int) -> int:
    """The one node with these fields. It is `count` if it is new."""
    slot = _slot(variable, low, high, len(table))
    while table[slot]:
        if _has_fields(nodes, table[slot], variable, low, high):
            return table[slot]
        slot = (slot + 1) & (len(table) - 1)
    nodes[count, VARIABLE], nodes[count, LOW], nodes[count, HIGH] = variable, low, high
    table[slot] = count
    return count


def _canonical(nodes: Array, operation: int, f: int, g: int) -> tuple[int, int]:
    if operation <= XOR:
        return min(f, g), max(f, g)
    if operation == COVER:
        return (nodes[f, HIGH], NONE) if nodes[f, VARIABLE] == g else (f, g)
    if f == 1:
        # g is minimal, so it holds the empty set only if that is all. Walking down g would make wide gates slow.
        return f, g if g == 1 else 0
    while f and nodes[g, VARIABLE] < nodes[f, VARIABLE]:
        g = nodes[g, LOW]
    return f, g


def _terminal_case(nodes: Array, operation: int, f: int, g: int) -> int:
    """The result if it takes no descent, else NONE."""
    if operation == AND:
        return f if f == 0 or f == g else g if f == 1 else NONE
    if operation == OR:
        return f if f == 1 or f == g else g if f == 0 else NONE
    if operation == XOR:
        return 0 if f == g else g if f == 0 else NONE
    if operation == COVER:
        return 0 if g != NONE and nodes[f, VARIABLE] > g else f if f < 2 else NONE
    if f == 0 or f == g or (operation == WITHOUT and g == 1):
        return 0
    return f if g == 0 else NONE


def _split(nodes: Array, operation: int, f: int, g: int) -> tuple[int, int, int, int, int]:
    """Shannon's expansion: the top variable, the operands where it is false, and those where it is true."""
    if operation == COVER or nodes[f, VARIABLE] < nodes[g, VARIABLE]:
        g_high = 0 if operation in (DIFFERENCE, WITHOUT) else g
        return nodes[f, VARIABLE], nodes[f, LOW], g, nodes[f, HIGH], g_high
    if nodes[g, VARIABLE] < nodes[f, VARIABLE]:
        return nodes[g, VARIABLE], f, nodes[g, LOW], f, nodes[g, HIGH]
    return nodes[f, VARIABLE], nodes[f, LOW], nodes[g, LOW], nodes[f, HIGH], nodes[g, HIGH]


def run(
    program: Array, registers: Array, nodes: Array, table: Array, cache: Array, stack: Array, state: Array, steps: int
) -> int:
    """Works through `program` until it ends, `steps` are used up or `nodes` is full. Returns the steps left.

    A line (operation, register, register, variable) puts its result in a register of its own, at the end of
    `registers`. `state` is (nodes in use, line, stack depth, pending result), so a later call carries on.
    """
    count, line, depth, result = state[0], state[1], state[2], state[3]
    first_result = len(registers) - len(program)
    while steps > 0 and count < len(nodes) and line < len(program):
        frame = depth - 1
        if depth == 0 and result != NONE:
            registers[first_result + line] = result
            line, result = line + 1, NONE
            continue
        if depth == 0:
            steps -= 1
            operation, f, g = program[line, 0], registers[program[line, 1]], registers[program[line, 2]]
            if operation >= BDD_NODE:
                is_redundant = g == (f if operation == BDD_NODE else 0)
                result = f if is_redundant else _node(nodes, table, count, program[line, 3], f, g)
                count = max(count, result + 1)
                continue
            if operation == COVER:
                g = program[line, 3]
        else:
            operation, phase, low = stack[frame, _OPERATION], stack[frame, _PHASE], stack[frame, _LOW_RESULT]
            stack[frame, _PHASE] = phase + 1
            if phase == _AWAITS_LOW:
                stack[frame, _LOW_RESULT] = result
                f, g = stack[frame, _F_HIGH], stack[frame, _G_HIGH]
            elif phase == _AWAITS_HIGH and operation == COVER:
                # The sets without the variable also occur when it is true.
                operation, f, g = OR, result, low
            elif phase == _AWAITS_HIGH and operation == WITHOUT:
                # A set with the variable can also contain one of g without it.
                f, g = result, stack[frame, _G]
                if nodes[g, VARIABLE] == stack[frame, _TOP]:
                    g = nodes[g, LOW]
            else:
                f, g, top = stack[frame, _F], stack[frame, _G], stack[frame, _TOP]
                if result == (0 if operation in (DIFFERENCE, WITHOUT) else low):
                    result = low
                elif _has_fields(nodes, f, top, low, result):
                    result = f  # Common, and spares a look in the large table.
                else:
                    result = _node(nodes, table, count, top, low, result)
                    count = max(count, result + 1)
                slot = _slot(operation, f, g, len(cache))
                cache[slot, 0], cache[slot, 1], cache[slot, 2], cache[slot, 3] = f, g, operation, result
                depth -= 1
                continue
        # Descend along the low branches to the first result that is known.
        while True:
            f, g = _canonical(nodes, operation, f, g)
            result = _terminal_case(nodes, operation, f, g)
            if result != NONE:
                break
            slot = _slot(operation, f, g, len(cache))
            if cache[slot, 0] == f and cache[slot, 1] == g and cache[slot, 2] == operation:
                result = cache[slot, 3]
                break
            stack[depth, _OPERATION], stack[depth, _F], stack[depth, _G] = operation, f, g
            stack[depth, _TOP], f, g, stack[depth, _F_HIGH], stack[depth, _G_HIGH] = _split(nodes, operation, f, g)
            stack[depth, _PHASE] = _AWAITS_LOW
            depth, steps = depth + 1, steps - 1
    state[0], state[1], state[2], state[3] = count, line, depth, result
    return steps


def index_nodes(nodes: Array, count: int, table: Array) -> None:
    """Fills an empty hash table."""
    for node in range(2, count):
        slot = _slot(nodes[node, VARIABLE], nodes[node, LOW], nodes[node, HIGH], len(table))
        while table[slot]:
            slot = (slot + 1) & (len(table) - 1)
        table[slot] = node


def mark_descendants(nodes: Array, is_marked: Array, starts: Array) -> int:
    """Returns how many nodes are marked. `starts` gets where each variable's would begin, with the last first."""
    for node in range(len(is_marked) - 1, 1, -1):
        if is_marked[node]:
            is_marked[nodes[node, LOW]] = is_marked[nodes[node, HIGH]] = 1
            starts[nodes[node, VARIABLE]] += 1
    count = 2
    for variable in range(len(starts) - 1, -1, -1):
        starts[variable], count = count, count + starts[variable]
    return count


def copy_marked(nodes: Array, places: Array, starts: Array, kept: Array) -> None:
    """Each mark in `places` becomes that node's place in `kept`."""
    places[0], places[1] = 0, 1
    for node in range(2, len(places)):
        if places[node]:
            variable = nodes[node, VARIABLE]
            place = places[node] = starts[variable]
            starts[variable] += 1
            kept[place, VARIABLE] = variable
            kept[place, LOW], kept[place, HIGH] = places[nodes[node, LOW]], places[nodes[node, HIGH]]


def _cofactor_difference(values: Array, low: int, high: int) -> float:
    """P(high) − P(low), from whichever side is nearer 0."""
    if values[low, OCCURS] < 0.5:
        return values[high, OCCURS] - values[low, OCCURS]
    return values[low, COMPLEMENT] - values[high, COMPLEMENT]


def evaluate(nodes: Array, event_of: Array, root_of: Array, samples: Array, values: Array, tops: Array) -> None:
    """P = q·P(high) + (1 − q)·P(low), its complement and its slope, for each sample of the events.

    `tops` gets those of the top event, and `values` is left with those of every node for the last sample.
    """
    values[0, COMPLEMENT] = values[1, OCCURS] = 1.0
    for sample in range(len(samples)):
        for node in range(2, len(nodes)):
            low, high = nodes[node, LOW], nodes[node, HIGH]
            event, module = event_of[nodes[node, VARIABLE]], root_of[nodes[node, VARIABLE]]
            if event == NONE:
                q, rest, slope = values[module, OCCURS], values[module, COMPLEMENT], values[module, SLOPE]
            else:
                q, rest = samples[sample, event, OCCURS], samples[sample, event, COMPLEMENT]
                slope = samples[sample, event, SLOPE]
            values[node, OCCURS] = q * values[high, OCCURS] + rest * values[low, OCCURS]
            values[node, COMPLEMENT] = q * values[high, COMPLEMENT] + rest * values[low, COMPLEMENT]
            values[node, SLOPE] = (
                q * values[high, SLOPE] + rest * values[low, SLOPE] + slope * _cofactor_difference(values, low, high)
            )
        for field in range(3):
            tops[sample, field] = values[root_of[0], field]


def _exact_sum(a: float, b: float) -> tuple[float, float]:
    """a + b, and what rounding took from it (Knuth)."""
    total = a + b
    b_part = total - a
    return total, (a - (total - b_part)) + (b - b_part)


def _exact_product(a: float, b: float) -> tuple[float, float]:
    """a·b, and what rounding took from it (Dekker). 2^27 + 1 cuts a float into halves that multiply exactly."""
    a_top, b_top = 134217729.0 * a - (134217729.0 * a - a), 134217729.0 * b - (134217729.0 * b - b)
    a_rest, b_rest = a - a_top, b - b_top
    return a * b, ((a_top * b_top - a * b) + a_top * b_rest + a_rest * b_top) + a_rest * b_rest


def cofactor_differences(
    nodes: Array, root_of: Array, chances: Array, values: Array, errors: Array, rises: Array
) -> None:
    """P(high) − P(low) for each node. The two can agree in every digit, so each one's rounding error is carried."""
    for node in range(2, len(nodes)):
        variable, low, high = nodes[node, VARIABLE], nodes[node, LOW], nodes[node, HIGH]
        q = chances[variable, OCCURS]
        if root_of[variable] != NONE:
            q_error = errors[root_of[variable]]
        else:
            q_error = (1 - q) - chances[variable, COMPLEMENT] if q > 0.5 else 0.0
        rise, rise_error = _exact_sum(values[high, OCCURS], -values[low, OCCURS])
        rise_error += errors[high] - errors[low]
        rises[node] = rise + rise_error if values[low, COMPLEMENT] > 1e-16 else _cofactor_difference(values, low, high)
        # P = P(low) + q·rise
        step, step_error = _exact_product(q, rise)
        total, total_error = _exact_sum(values[low, OCCURS], step)
        carried = errors[low] + q * rise_error + q_error * rise
        errors[node] = (total - values[node, OCCURS]) + total_error + step_error + carried


def _add_to_range(sums: Array, start: int, end: int, amount: float) -> None:
    """Adds to a range in a segment tree. A running sum would subtract, and so turn an exact 0 into noise."""
    start, end = start + len(sums) // 2, end + len(sums) // 2
    while start < end and amount:
        if start & 1:
            sums[start] += amount
        if end & 1:
            sums[end - 1] += amount
        start, end = (start + 1) >> 1, end >> 1


def condition(
    nodes: Array,
    root_of: Array,
    spans: Array,
    chances: Array,
    values: Array,
    rises: Array,
    side: int,
    reach: Array,
    skipped: Array,
    given: Array,
) -> None:
    """For each variable: its module's probability with it false, with it true, and the difference, into `given`.

    `side` is OCCURS or COMPLEMENT. `spans` holds the range of variables of each variable's module, and `chances` each
    variable's probability and complement. `reach` and `skipped` are zeroed work space.
    """
    for variable in range(len(root_of)):
        root = root_of[variable]
        if root > 1:
            top = nodes[root, VARIABLE]
            reach[root] = 1.0
            _add_to_range(skipped, spans[top, 0], top, values[root, side])
    for node in range(len(nodes) - 1, 1, -1):
        variable = nodes[node, VARIABLE]
        given[variable, 2] += reach[node] * rises[node]
        for branch in range(2):
            child = nodes[node, LOW + branch]
            flow = reach[node] * chances[variable, OCCURS if branch else COMPLEMENT]
            reach[child] += flow
            given[variable, branch] += reach[node] * values[child, side]
            # A path that skips a variable counts whatever its value.
            end = min(nodes[child, VARIABLE], spans[variable, 1])
            _add_to_range(skipped, variable + 1, end, flow * values[child, side])
    for variable in range(len(root_of)):
        place = variable + len(root_of)
        while place:
            given[variable, 0] += skipped[place]
            given[variable, 1] += skipped[place]
            place >>= 1


def best_sums(nodes: Array, root_of: Array, weights: Array, best: Array) -> None:
    """For each ZDD node, the largest sum of weights over its sets. `best` holds it for the terminals."""
    for node in range(2, len(nodes)):
        variable = nodes[node, VARIABLE]
        own = weights[variable] if root_of[variable] == NONE else best[root_of[variable]]
        best[node] = max(best[nodes[node, LOW]], own + best[nodes[node, HIGH]])


def best_sums_through(nodes: Array, root_of: Array, weights: Array, best: Array, above: Array, through: Array) -> None:
    """For each variable, the largest sum over the sets that hold it. `above` is 0 at the root, else −∞."""
    for node in range(len(nodes) - 1, 1, -1):
        variable, low, high = nodes[node, VARIABLE], nodes[node, LOW], nodes[node, HIGH]
        module = root_of[variable]
        own = weights[variable] if module == NONE else best[module]
        above[low] = max(above[low], above[node])
        above[high] = max(above[high], above[node] + own)
        through[variable] = max(through[variable], above[node] + own + best[high])
        if module != NONE:
            above[module] = max(above[module], above[node] + best[high])


def count_by_order(
    nodes: Array, root_of: Array, least: Array, starts: Array, counts: Array, first: int, end: int
) -> None:
    """Counts each ZDD node's sets by size: from `starts[node]` on, `counts` has those of size `least[node]` and up."""
    counts[starts[1]] = 1
    for node in range(first, end):
        low, high, module = nodes[node, LOW], nodes[node, HIGH], root_of[nodes[node, VARIABLE]]
        origin = starts[node] - least[node]
        for i in range(starts[low + 1] - starts[low]):
            counts[origin + least[low] + i] += counts[starts[low] + i]
        for i in range(starts[high + 1] - starts[high]):
            if module == NONE:
                counts[origin + least[high] + i + 1] += counts[starts[high] + i]
                continue
            for j in range(starts[module + 1] - starts[module]):
                size = least[high] + i + least[module] + j
                counts[origin + size] += counts[starts[high] + i] * counts[starts[module] + j]

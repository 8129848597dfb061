"""What the report shows of the Fault tree page."""

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

from engine.fault_tree import FaultTreeResult
from reliscope.methods.fault_tree import block_picture, figures, picture, tables
from reliscope.methods.fault_tree.answer import single_points_text
from reliscope.methods.fault_tree.layout import lay_out
from reliscope.report.exhibits import Context, Exhibit, Heading

MOST_SHEETS = 12


def exhibits(result: FaultTreeResult, context: Context) -> Iterator[Exhibit]:
    if result.blocks and (diagram := block_picture.graph(result, result.blocks)):
        yield diagram
    else:
        yield from _sheets(result)
    if result.rules:
        yield picture.rules_graph(result)
    if result.modules:
        yield tables.modules(result)
    yield Heading("Cut sets")
    yield f"Each row is one way to the top event. {single_points_text(result, most=10)}"
    yield tables.cut_sets(result)
    if measure := next((name for name in tables.MEASURES if result.events[name].notna().any()), None):
        yield Heading("What matters most")
        yield figures.importance(result, measure)
        yield tables.importance(result)
        if result.modules:
            yield tables.inner_events(result)
    if result.allocation and result.cut_sets_by_order:
        yield Heading("How good each event must be")
        yield tables.allocation_text(result, result.allocation)
        yield tables.allocation(result, result.allocation)
        yield figures.allocation(result, result.allocation)
    if result.timeline:
        yield Heading("Over time")
        yield figures.over_time(result, result.timeline, figures.PROBABILITY)
        yield tables.over_time(result)
        if result.why_no_lifetime:
            yield f"There is no MTTF, failure rate or longest mission: {result.why_no_lifetime}."


def _sheets(result: FaultTreeResult) -> Iterator[Exhibit]:
    """The tree in pictures that fit a page: the top first, then what is below each triangle."""
    waiting, drawn, sheets = deque([(result.top, 0)]), dict[str, set[str]](), 0
    while waiting:
        focus, page = waiting.popleft()
        if sheets and drawn.get(focus, set()) >= set(result.tree[focus].inputs):
            continue
        if sheets == MOST_SHEETS:
            yield f"The drawing stops after {MOST_SHEETS} pictures. The tree's page opens every gate."
            return
        boxes = lay_out(result, focus, page=page)
        sheet = picture.graph(result, boxes)
        yield replace(sheet, title=f"{sheet.title}, continued") if page else sheet
        sheets += 1
        for box in boxes:
            drawn.setdefault(box.name, set()).update(each.name for each in box.inputs if not each.left_out)
            if box.left_out:
                waiting.appendleft((box.name, page + 1 if box.name == focus else 0))
            elif not box.inputs and result.tree[box.name].is_gate:
                waiting.append((box.name, 0))

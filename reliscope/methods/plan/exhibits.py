"""What the report shows of the Improvement plan page."""

from collections.abc import Iterator

from reliscope.methods.plan import figures, tables
from reliscope.methods.plan.planning import Planning
from reliscope.report.exhibits import Context, Exhibit


def exhibits(planning: Planning, context: Context) -> Iterator[Exhibit]:
    tools, cuts = planning.tools if planning.is_about_tools_alone else None, planning.cuts
    if planning.has_choice:
        yield tables.steps(planning)
        yield tables.targets(planning)
    elif cuts and cuts.needed_cuts:
        yield figures.needed_cuts(cuts)
        yield tables.needed_cuts(cuts)
    if tools and tools.plan and tools.curve:
        yield figures.spending(tools, tools.plan, tools.curve)
        context.left_out.add(tables.spending(tools.curve).title)
    if planning.has_useful_action:
        yield figures.value_for_money(planning)

"""What the report shows of the Failure history page."""

from collections.abc import Iterator

from engine.growth import GrowthResult
from reliscope.methods.growth import figures, tables
from reliscope.report.exhibits import Context, Exhibit


def exhibits(result: GrowthResult, context: Context) -> Iterator[Exhibit]:
    yield figures.forecast(result)
    yield figures.per_period(result)
    if result.tools:
        yield figures.tool_ranking(result, "failures")
        if result.downtime:
            yield figures.tool_ranking(result, "downtime")
        yield tables.tools(result)
    if result.trend.verdict != "too few":
        yield figures.trend_test(result)
        yield tables.models(result)
    yield tables.earlier_forecasts(result)
    if result.target_rate:
        test = (context.values["confidence"], int(context.values["allowed_failures"]))
        yield tables.test_in_words(result, *test)
        yield tables.tests(result, *test)

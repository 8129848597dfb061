"""What a verdict rests on, in a few sentences, for those who read no further than the summary."""

import re

from reliscope.projects.inputs import inputs_of
from reliscope.report.standing import Finding, Standing

# Each method's explanation has such a paragraph, whose first sentence holds for every project.
_STANDING_ASSUMPTION = re.compile(r"\*\*Assumptions[^*]*\*\*\s*(.+?\.)(?:\s|$)", re.DOTALL)


def settings_of(finding: Finding, standing: Standing) -> list[tuple[str, str]]:
    """Each setting's label, and its text as the page shows it."""
    method, inputs = finding.method, inputs_of(standing.project, finding.method)
    texts = method.setting_texts(inputs.settings)
    worded = (setting.for_tables(inputs.tables) for setting in method.settings)
    return [(each.column.label, each.labels.get(texts[each.name], texts[each.name])) for each in worded]


def assumptions_of(finding: Finding, standing: Standing) -> list[str]:
    """The weightiest first: cautions, then the settings, how her tables were read, and the method's own."""
    method, outcome = finding.method, finding.outcome
    if finding.answer is None:
        return []
    texts = method.setting_texts(inputs_of(standing.project, method).settings)
    chosen = [
        f"{label}{'' if label.endswith('?') else ':'} {text}"
        for setting, (label, text) in zip(method.settings, settings_of(finding, standing), strict=True)
        if texts[setting.name]
        and not setting.after_analysis
        and not setting.verdict_only
        and setting is not method.target
        if texts[setting.name] != setting.default or (setting.column.required and setting.shown(texts))
    ]
    readings = [remark for each in (outcome.result, *outcome.tables) for remark in getattr(each, "remarks", ())]
    linked = [each.remark for table in outcome.tables for each in table.linked.values()]
    own = _STANDING_ASSUMPTION.search(method.explanation)
    sentences = (*finding.answer.warnings, f"{'; '.join(chosen)}." if chosen else "", *readings, *linked)
    return list(dict.fromkeys(filter(None, (*sentences, own and " ".join(own[1].split())))))

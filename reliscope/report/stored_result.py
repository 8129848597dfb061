"""A result in the form that is kept: versioned JSON, which docs/formats.md describes."""

from collections.abc import Iterable
from typing import Any

import msgspec

from engine.errors import InputError
from reliscope.projects.identity import fingerprint_of
from reliscope.release import VERSION as RELEASE
from reliscope.report.standing import Finding, Standing
from reliscope.views.text import as_json_values

FORMAT = "reliscope-result"
VERSION = 1


class StoredFinding(msgspec.Struct, frozen=True, kw_only=True):
    title: str
    status: str
    """One of the values of `Status`."""
    verdict: str
    condition: str = ""
    """What has yet to be done for the verdict to hold."""
    headline: str = ""
    numbers: dict[str, int | float | str | None] = {}
    figures: dict[str, str] = {}
    """By label, as the page showed them."""
    uncertainty: dict[str, Any] | None = None
    warnings: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()


class _Header(msgspec.Struct):
    format: str
    version: int


class StoredResult(msgspec.Struct, frozen=True, kw_only=True):
    """What a release answered for an input. It needs neither the input nor that release to be read."""

    format: str = FORMAT
    version: int = VERSION
    release: str
    fingerprint: str
    conclusion: str
    methods: dict[str, StoredFinding]

    def to_dict(self) -> dict[str, Any]:
        return msgspec.json.decode(self.to_json())

    def to_json(self) -> bytes:
        return msgspec.json.format(msgspec.json.encode(self), indent=2) + b"\n"

    @classmethod
    def from_json(cls, data: bytes | str) -> "StoredResult":
        """Raises InputError for a damaged one, or one that a newer release wrote."""
        try:
            header = msgspec.json.decode(data, type=_Header)
            if header.format == FORMAT and header.version > VERSION:
                message = f"The stored result has format {header.version}, and this Reliscope reads up to {VERSION}."
                raise InputError(f"{message} Update Reliscope.")
            if header.format == FORMAT and header.version >= 1:
                return msgspec.json.decode(data, type=cls)
        except (msgspec.DecodeError, ValueError, RecursionError):
            pass
        raise InputError("This is not a stored result of Reliscope, or it is damaged. Store the result again.")

    def __repr__(self) -> str:
        return f"<Stored result of {self.fingerprint}, by Reliscope {self.release}: {self.conclusion}>"


def stored_standing(standing: Standing) -> StoredResult:
    return stored_findings(standing.findings, fingerprint_of(standing.project), standing.lines[-1])


def stored_findings(findings: Iterable[Finding], fingerprint: str, conclusion: str = "") -> StoredResult:
    methods = {finding.method.key: _stored(finding) for finding in findings}
    conclusion = conclusion or " ".join(f"{each.verdict}." for each in methods.values())
    return StoredResult(release=RELEASE, fingerprint=fingerprint, conclusion=conclusion, methods=methods)


def _stored(finding: Finding) -> StoredFinding:
    answer, outcome = finding.answer, finding.outcome
    stored = StoredFinding(title=finding.method.title, status=finding.status.value, verdict=finding.verdict)
    if answer is None:
        return msgspec.structs.replace(stored, warnings=tuple(finding.marks), problems=tuple(finding.problems))
    return msgspec.structs.replace(
        stored,
        condition=answer.verdict.condition if answer.verdict else "",
        headline=answer.headline,
        numbers=as_json_values(dict(finding.method.key_numbers(outcome.result))),
        figures={figure.label: figure.value for figure in (*answer.figures, *answer.confidence)},
        uncertainty=as_json_values(outcome.uncertainty_json),
        warnings=(*finding.marks, *answer.warnings),
    )

"""Safe parsing of an Open-PSA file, and its names with their scopes."""

import codecs
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import Element as Xml
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import iterparse

from engine.errors import InputError, LimitError, Problem, did_you_mean, quoted
from engine.fault_tree import limits

MAX_ELEMENTS = 20 * limits.MAX_TREE_ROWS
MAX_DEPTH = 100
ORIGINAL_NAME = "reliscope-name"
"""The attribute that keeps a name which Open-PSA does not allow, such as one with a space."""

_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter", "define-CCF-group")


@dataclass(frozen=True, eq=False)
class Definition:
    xml: Xml
    scope: tuple[str, ...]
    """The fault tree and the components around it."""
    is_private: bool
    group: "Definition | None" = None
    """For a member of a common-cause group."""

    @property
    def name(self) -> str:
        return self.xml.get("name", "")

    @property
    def path(self) -> str:
        return ".".join((*self.scope, self.name))

    @property
    def identifier(self) -> str:
        return self.path if self.is_private else self.name

    @property
    def kind(self) -> str:
        return self.xml.tag.removeprefix("define-")

    @property
    def original_name(self) -> str | None:
        kept = (each.get("value") for each in self.xml.iter("attribute") if each.get("name") == ORIGINAL_NAME)
        return next(kept, None)


def looks_like_xml(data: bytes) -> bool:
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    start = data[:2000].decode("utf-16" if is_wide else "utf-8-sig", "ignore")
    return bool(re.match(r"\s*<(\?xml|!--|!DOCTYPE|opsa-mef|open-psa)", start))


def content(xml: Xml) -> list[Xml]:
    return [child for child in xml if child.tag not in ("label", "attributes")]


class Document:
    def __init__(self, source: str, data: bytes) -> None:
        self.source = source
        self.definitions = list(self._definitions_in(self._parse(data), (), False))
        self._known: dict[tuple[str, str], Definition] = {}
        for definition in self.definitions:
            if not definition.name.strip():
                raise self.error(f"a <{definition.xml.tag}> has no name. Give it one.")
            for key in (definition.identifier, definition.path):
                if self._known.setdefault((definition.kind, key), definition) is not definition:
                    raise self.error(f"{quoted(key)} is defined twice. Rename or delete one definition.")

    def error(self, message: str, within: Definition | None = None) -> InputError:
        place = f"in the {within.kind.replace('-', ' ')} {quoted(within.identifier)}, " if within else ""
        return InputError(Problem(place + message, self.source))

    def unsupported(self, xml: Xml, within: Definition | None = None) -> InputError:
        return self.error(f"{quoted(f'<{xml.tag}>')} is not supported. Remove it, or write it another way.", within)

    def only_child(self, xml: Xml, within: Definition) -> Xml:
        children = content(xml)
        if len(children) != 1:
            raise self.error(f"<{xml.tag}> holds {len(children)} elements. It takes exactly one.", within)
        return children[0]

    def find(self, name: str, kinds: tuple[str, ...], within: Definition) -> Definition:
        """A name means first what its own container defines, and then what is public or has that full path."""
        for key in (".".join((*within.scope, name)), name):
            found = [self._known[kind, key] for kind in kinds if (kind, key) in self._known]
            if len(found) > 1:
                raise self.error(f"{quoted(key)} is defined twice. Rename or delete one definition.")
            if found:
                return found[0]
        noun = kinds[0].replace("-", " ") if len(kinds) == 1 else "event"
        hint = did_you_mean(name, (key for kind, key in self._known if kind in kinds))
        raise self.error(f"the {noun} {quoted(name)} is not defined.{hint} Define it in this file.", within)

    def _parse(self, data: bytes) -> Xml:
        depth = 0
        try:
            parser = iterparse(io.BytesIO(data.lstrip()), ("start", "end"))
            for seen, (event, _) in enumerate(parser):
                depth += 1 if event == "start" else -1
                if depth > MAX_DEPTH or seen > 2 * MAX_ELEMENTS:
                    limit = f"{MAX_ELEMENTS:,} elements, nested {MAX_DEPTH} deep"
                    raise LimitError(Problem(f"the XML is past the limit of {limit}. Split the model.", self.source))
        except DefusedXmlException:
            raise self.error("the XML declares entities, which are not read. Remove its DOCTYPE.") from None
        except (ParseError, ValueError, LookupError) as error:
            raise self.error(f"the XML is malformed ({error}). Correct it there, or export it again.") from None
        if parser.root.tag != "opsa-mef":
            raise self.error(
                f"the XML begins with {quoted(parser.root.tag)}. An Open-PSA model begins with <opsa-mef>."
            )
        return parser.root

    def _definitions_in(self, container: Xml, scope: tuple[str, ...], is_private: bool) -> Iterator[Definition]:
        for xml in content(container):
            private = xml.get("role", "private" if is_private else "public") == "private"
            if xml.tag in _CONTAINERS:
                inner = scope if xml.tag == "model-data" else (*scope, xml.get("name", ""))
                yield from self._definitions_in(xml, inner, private)
            elif xml.tag in _DEFINITIONS:
                yield (definition := Definition(xml, scope, private))
                if xml.tag == "define-CCF-group":
                    if xml.find("members/*") is None:
                        raise self.error("there are no <members>. List them, or remove the group.", definition)
                    for member in xml.iterfind("members/*"):
                        if member.tag != "basic-event":
                            raise self.unsupported(member, definition)
                        yield Definition(member, scope, private, definition)
            else:
                raise self.unsupported(xml)

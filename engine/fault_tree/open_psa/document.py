"""Safe parsing of the files of an Open-PSA model, and its names with their scopes."""

import codecs
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from xml.etree.ElementTree import Element as Xml
from xml.etree.ElementTree import ParseError, TreeBuilder, XMLParser

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser

from engine.errors import InputError, LimitError, Problem, did_you_mean, listed, quoted
from engine.fault_tree import limits
from engine.limits import MAX_EXPANDED_CHARACTERS

MAX_ELEMENTS = 20 * limits.MAX_TREE_ROWS
MAX_DEPTH = 100
ORIGINAL_NAME = "reliscope-name"
"""The attribute that keeps a name which Open-PSA does not allow, such as one with a space."""

# Python's XML parser cannot decode these itself.
_EAST_ASIAN = re.compile(rb"""(?i)<\?xml[^>]{1,99}encoding=["']((?:gb|big5|euc|shift|cp9)[\w-]{1,9})["']""")
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")
_DEFINITIONS = ("define-gate", "define-basic-event", "define-house-event", "define-parameter", "define-CCF-group")
_CURES = {
    **dict.fromkeys(
        ("define-event-tree", "define-initiating-event", "define-rule"), "Event trees are not read: remove it"
    ),
    "define-alignment": "Alignments are not read: remove it, and analyse each phase with its own mission time",
    "define-substitution": "Substitutions are not read: remove it, or write it as gates",
    "include": "XInclude is never followed: remove it, and give all the model's files together",
    **dict.fromkeys(
        ("define-extern-library", "define-extern-function", "extern-function"), "No library is ever loaded"
    ),
}


@dataclass(eq=False, slots=True)
class Definition:
    xml: Xml
    source: str
    scope: tuple[str, ...]
    """The fault tree and the components around it."""
    is_private: bool
    group: "Definition | None" = None
    """For a member of a common-cause group."""

    name: str = field(init=False)
    path: str = field(init=False)
    kind: str = field(init=False)

    def __post_init__(self) -> None:
        self.name = self.xml.get("name", "").strip()
        self.path = ".".join((*self.scope, self.name))
        self.kind = self.xml.tag.removeprefix("define-")

    @property
    def identifier(self) -> str:
        return self.path if self.is_private else self.name

    @property
    def original_name(self) -> str | None:
        if self.xml.find("attributes") is None:
            return None
        kept = (each.get("value") for each in self.xml.iter("attribute") if each.get("name") == ORIGINAL_NAME)
        return next(kept, None)


def looks_like_xml(data: bytes) -> bool:
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    start = data[:2000].decode("utf-16" if is_wide else "utf-8-sig", "ignore")
    return bool(re.match(r"\s*<(\?xml|!--|!DOCTYPE|opsa-mef|open-psa)", start))


def content(xml: Xml) -> list[Xml]:
    return [child for child in xml if child.tag not in ("label", "attributes")]


class _Builder(TreeBuilder):
    """Stops the parser at the first element past a limit."""

    def __init__(self, document: "Document") -> None:
        super().__init__()
        self._document = document
        self._depth = 0

    def start(self, tag: str, attributes: dict[str, str], /) -> Xml:
        self._depth += 1
        self._document.count_elements(1, self._depth)
        # A namespace, or a default in the DOCTYPE, is written once and comes back in every element.
        self._document.count_text(len(tag) + sum(map(len, (*attributes, *attributes.values()))))
        return super().start(tag, attributes)

    def end(self, tag: str, /) -> Xml:
        self._depth -= 1
        return super().end(tag)


class Document:
    """One model. Nothing that it names is ever opened: all its files must be given."""

    def __init__(self, files: Sequence[tuple[str, bytes]]) -> None:
        self._characters = self._elements = 0
        self.definitions: list[Definition] = []
        for self.source, data in files:
            self.definitions += self._definitions_in(self._parse(data), (), False)
        self.source = listed([name for name, _ in files], 3)
        self._known: dict[tuple[str, str], Definition] = {}
        for definition in self.definitions:
            if not definition.name:
                raise self.error(f"a <{definition.xml.tag}> has no name. Give it one.")
            self.count_text(len(definition.path))
            for key in (definition.identifier, definition.path):
                if self._known.setdefault((definition.kind, key), definition) is not definition:
                    raise self.error(f"{quoted(key)} is defined twice. Rename or delete one definition.")
        self._has_private = any(definition.is_private for definition in self.definitions)

    def error(self, message: str, within: Definition | None = None) -> InputError:
        place = f"in the {within.kind.replace('-', ' ')} {quoted(within.identifier)}, " if within else ""
        return InputError(Problem(place + message, within.source if within else self.source))

    def too_large(self, limit: str) -> LimitError:
        return LimitError(Problem(f"the XML is past the limit of {limit}. Split the model.", self.source))

    def count_elements(self, count: int, depth: int) -> None:
        self._elements += count
        if depth > MAX_DEPTH or self._elements > MAX_ELEMENTS:
            raise self.too_large(f"{MAX_ELEMENTS:,} elements, nested {MAX_DEPTH} deep")

    def count_text(self, characters: int) -> None:
        """A long name that is used many times would otherwise fill the memory."""
        self._characters += characters
        if self._characters > MAX_EXPANDED_CHARACTERS:
            raise self.too_large(f"{MAX_EXPANDED_CHARACTERS:,} characters, with its names written out")

    def unsupported(self, xml: Xml, within: Definition | None = None) -> InputError:
        tag = xml.tag.rpartition("}")[2]
        cure = _CURES.get(tag, "Remove it, or write it another way")
        return self.error(f"{quoted(f'<{tag}>')} is not supported. {cure}.", within)

    def only_child(self, xml: Xml, within: Definition) -> Xml:
        children = content(xml)
        if len(children) != 1:
            raise self.error(f"<{xml.tag}> holds {len(children)} elements. It takes exactly one.", within)
        return children[0]

    def look_up(self, name: str, kinds: tuple[str, ...], within: Definition) -> Definition | None:
        """A name means first what its own container defines, and then what is public or has that full path."""
        if not self._has_private and len(kinds) == 1 and (public := self._known.get((kinds[0], name))):
            return public
        local = ".".join((*within.scope, name))
        self.count_text(len(local))
        for key in (local, name):
            found = [self._known[kind, key] for kind in kinds if (kind, key) in self._known]
            if len(found) > 1:
                raise self.error(f"{quoted(key)} is defined twice. Rename or delete one definition.")
            if found:
                return found[0]
        return None

    def hint(self, name: str, kinds: tuple[str, ...]) -> str:
        return did_you_mean(name, (key for kind, key in self._known if kind in kinds))

    def undefined(self, name: str, kind: str, within: Definition) -> InputError:
        what = f"the {kind.replace('-', ' ')} {quoted(name)} is not defined.{self.hint(name, (kind,))}"
        return self.error(f"{what} Define it, or give all the model's files together.", within)

    def _parse(self, data: bytes) -> Xml:
        declared = _EAST_ASIAN.match(data := data.lstrip())
        # Without a DOCTYPE or a namespace nothing can expand, and the plain parser is five times as quick.
        is_plain = not declared and data.count(b"<") <= MAX_ELEMENTS - self._elements
        is_plain = is_plain and not any(word in data for word in (b"<!DOCTYPE", b"xmlns", b"\0"))
        parser = XMLParser() if is_plain else DefusedXMLParser(target=_Builder(self))
        try:
            parser.feed(data.decode(declared[1].decode()) if declared else data)
            root = parser.close()
        except DefusedXmlException:
            raise self.error("the XML declares entities, which are not read. Remove its DOCTYPE.") from None
        except (ParseError, ValueError, LookupError) as error:
            raise self.error(f"the XML is malformed ({error}). Correct it there, or export it again.") from None
        level, depth = [root] if is_plain else [], 0
        while level:
            self.count_elements(len(level), depth := depth + 1)
            level = list(chain.from_iterable(level))
        if root.tag != "opsa-mef":
            raise self.error(f"the XML begins with {quoted(root.tag)}. An Open-PSA model begins with <opsa-mef>.")
        return root

    def _definitions_in(self, container: Xml, scope: tuple[str, ...], is_private: bool) -> Iterator[Definition]:
        for xml in content(container):
            private = xml.get("role", "private" if is_private else "public").strip() == "private"
            if xml.tag in _CONTAINERS:
                inner = scope if xml.tag == "model-data" else (*scope, xml.get("name", "").strip())
                yield from self._definitions_in(xml, inner, private)
            elif xml.tag in _DEFINITIONS:
                yield (definition := Definition(xml, self.source, scope, private))
                if xml.tag == "define-CCF-group":
                    if xml.find("members/*") is None:
                        raise self.error("there are no <members>. List them, or remove the group.", definition)
                    for member in xml.iterfind("members/*"):
                        if member.tag != "basic-event":
                            raise self.unsupported(member, definition)
                        yield Definition(member, self.source, scope, private, definition)
            else:
                raise self.unsupported(xml)

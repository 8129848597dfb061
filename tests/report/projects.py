"""Projects to report on, and a report read back as text."""

from dataclasses import replace
from html.parser import HTMLParser

from engine.project import Entry, Inputs, Project
from reliscope import registry
from reliscope.projects.inputs import example_inputs
from reliscope.projects.solving import Solver
from reliscope.report.document import html_report
from reliscope.report.standing import standing_of

# No comma, semicolon or >, which separate the names in a cell.
MARKUP = "=1+1 <img src=x onerror=alert(1) **b** $x$ \"q\" 'r' &amp </script {{7*7}}"
TAGS = '=HYPERLINK("x") </script><script>alert(1)</script><a href="//x.invalid">[a](b)</a> **b** $x$ \'r\' &lt'
ONE_TOOL = "Activity,Tool,Failure rate\nPay,Till,0.01\n"
"""Over one hour its reliability is exp(−0.01) = 0.9900498."""


def own(key, *texts, **settings):
    files = [(f"file{number}.csv", text.encode()) for number, text in enumerate(texts)]
    return Inputs(
        tuple(Entry(raw.renumbered()) for raw in registry.find_in_files(files, [registry.load(key)])), settings
    )


def project(**inputs):
    """Every other method keeps its example."""
    return Project(inputs, "Shop")


def renamed(key, example, *names):
    """An example as the user's own data, with markup added to these names."""
    method = registry.load(key)
    inputs = example_inputs(method, method.examples[example])
    tables = [raw.cells.replace({name: f"{name} {TAGS}" for name in names}) for raw in inputs.tables]
    entries = (Entry(replace(raw, cells=cells)) for raw, cells in zip(inputs.tables, tables, strict=True))
    return replace(inputs, entries=tuple(entries))


def full_of_markup():
    name = '"' + MARKUP.replace('"', '""') + '"'
    tags = '"' + TAGS.replace('"', '""') + '"'
    inputs = {
        "growth": own("growth", f"Date,Tool\n2026-03-02,{tags}\n2026-03-09,B\n", target_rate="1 a week"),
        "itad": renamed("itad", 0, "Critical design", "GPS fix"),
        "profile": own("profile", f"Activity,Tool,Failure rate,{tags}\n{name},{tags},0.01,{tags}\n", target="0.9"),
        "fault_tree": own(
            "fault_tree", f"Name,Type,Inputs,Probability\n{tags},or,A; B,\nA,event,,0.1\nB,event,,0.2\n", allocate="0.3"
        ),
        "redundancy": own(
            "redundancy", f"Subsystem,Cost,Failure rate\n{tags},1,0.001\nB,2,0.002\n", hours="100", target="0.99"
        ),
        "markov": own("markov", f"State,Up\n{tags},yes\nB,no\n", f"From,To,Rate\n{tags},B,0.001\nB,{tags},1\n"),
        "plan": own("plan", f"Tool,Action,Effect,Cost,Description\n{tags},cut,50%,10,{tags}\n", budget="10"),
    }
    return Project(inputs, TAGS, TAGS, {TAGS: inputs})


class Report(HTMLParser):
    """`sections` holds the visible text of each section, by its id."""

    def __init__(self, of, comments=()):
        super().__init__()
        self.sections, self.elements, self._section = {}, [], None
        self.feed((of if isinstance(of, bytes) else html_report(standing_of(Solver(of)), comments)).decode())
        self.sections = {key: " ".join("".join(texts).split()) for key, texts in self.sections.items()}

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        if tag == "section":
            self._section = self.sections.setdefault(dict(attributes)["id"], [])

    def handle_endtag(self, tag):
        if tag == "section":
            self._section = None
        elif tag in ("td", "th", "dt", "dd"):
            self.handle_data(" ")

    def handle_data(self, data):
        if self._section is not None:
            self._section.append(data)

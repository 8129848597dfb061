"""A manager and a reviewer on the pages, without a browser."""

from streamlit.testing.v1 import AppTest

from reliscope import paths
from reliscope.reviews import tokens
from reliscope.ui.review import memory
from tests.helpers import Page, unescaped

KEY = tokens.new_key()


class _Reader(Page):
    @property
    def boxes(self):
        """The labels of what can be unfolded. AppTest takes one with an icon for a status."""
        return "\n".join(unescaped(box.label) for box in (*self.app.expander, *self.app.status))

    @property
    def texts(self):
        return [each.value for each in self.app.text]

    def unfolding(self, key):
        """AppTest cannot open a box, so this holds it open."""
        self.held_open = key
        return self.run()

    def run(self):
        if key := getattr(self, "held_open", None):
            self.app.session_state[key] = True
        return super().run()


class Manager(_Reader):
    def __init__(self, project):
        super().__init__(project=project)
        self.app.session_state[memory.KEY].keys = [KEY]


class Review(_Reader):
    def __init__(self, token, version=None, remembered=None, **secrets):
        self.app = AppTest.from_file(str(paths.APP), default_timeout=60)
        self.app.query_params.update({"review": token, **({"version": version} if version else {})})
        self.app.secrets.update(secrets)
        if remembered:
            # What an earlier visit left in the browser.
            self.app.session_state[memory.KEY] = memory.Memory(_earlier=remembered.app.session_state[memory.KEY]._notes)
        self.run()

    def comment(self, name, text, verdict=""):
        self.widget("text_input", "Your name").set_value(name)
        self.app.text_area[0].set_value(text)
        approve = "Approve" if getattr(self, "key", "overview") in ("overview", "share") else "Approve this page"
        return self.click({"": "Comment only", "approved": approve, "changes requested": "Ask for changes"}[verdict])

"""A visitor without a browser: it speaks Streamlit's own protocol to a server on loopback."""

import contextlib
import json
import time
from collections.abc import AsyncIterator
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect

_RERUN_FOLLOWS = ForwardMsg.FINISHED_EARLY_FOR_RERUN


class Visitor:
    def __init__(self, socket: ClientConnection) -> None:
        self._socket = socket
        self._page = ""
        self._page_hashes: dict[str, str] = {}
        self._elements: list[Any] = []

    async def open(self, page: str) -> float:
        self._page = page
        return await self.send()

    async def restore(self, draft: str) -> float:
        """Answers the page's question for a project, as the browser does. `draft` is packed, or empty."""
        component = next(each for each in self.of_kind("bidi_component") if '"asks": true' in each.json)
        stored = {"record": {"id": "one", "revision": "1", "chunks": ["all"]}, "texts": {"all": draft}} if draft else {}
        part = {"session": json.loads(component.json)["session"], "number": 1, "share": 1}
        text = json.dumps({"kind": "open", **stored})
        return await self.send(id=component.id, json_value=json.dumps({"part": {**part, "text": text}}))

    async def type(self, label: str, text: str) -> float:
        box = next(each for each in self.of_kind("text_input") if each.label == label)
        return await self.send(id=box.id, string_value=text)

    async def edit_cell(self, row: int, heading: str, text: str) -> float:
        grid = next(each for each in self.of_kind("dataframe") if "editor-" in each.id)
        column = next(name for name, config in json.loads(grid.columns).items() if config.get("label") == heading)
        edits = {"edited_rows": {str(row): {column: text}}, "added_rows": [], "deleted_rows": []}
        return await self.send(id=grid.id, string_value=json.dumps(edits))

    @property
    def figures(self) -> dict[str, str]:
        return {each.label.replace("\\", ""): each.body.replace("\\", "") for each in self.of_kind("metric")}

    @property
    def has_failed(self) -> bool:
        errors = (each for each in self.of_kind("alert") if each.format == each.ERROR)
        return any(self.of_kind("exception")) or any(True for _ in errors)

    def of_kind(self, kind: str) -> list[Any]:
        return [getattr(element, kind) for element in self._elements if element.WhichOneof("type") == kind]

    async def send(self, **widget: Any) -> float:
        """Seconds until the whole page has arrived."""
        message = BackMsg()
        message.rerun_script.page_name = self._page
        message.rerun_script.page_script_hash = self._page_hashes.get(self._page, "")
        if widget:
            message.rerun_script.widget_states.widgets.add(**widget)
        start = time.perf_counter()
        await self._socket.send(message.SerializeToString())
        while True:
            reply = ForwardMsg.FromString(await self._socket.recv(decode=False))
            kind = reply.WhichOneof("type")
            if kind == "new_session":
                self._elements = []
            elif kind == "navigation":
                self._page_hashes = {page.url_pathname: page.page_script_hash for page in reply.navigation.app_pages}
            elif kind == "delta" and reply.delta.HasField("new_element"):
                self._elements.append(reply.delta.new_element)
            elif kind == "script_finished" and reply.script_finished != _RERUN_FOLLOWS:
                return time.perf_counter() - start


@contextlib.asynccontextmanager
async def visit(port: int) -> AsyncIterator[Visitor]:
    async with connect(f"ws://127.0.0.1:{port}/_stcore/stream", max_size=None, proxy=None, ping_interval=None) as line:
        yield Visitor(line)

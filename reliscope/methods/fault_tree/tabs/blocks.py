"""The picture of a block diagram."""

import streamlit as st

from engine.fault_tree import FaultTreeResult
from reliscope.methods.fault_tree import block_picture
from reliscope.ui.elements import show
from reliscope.ui.frame.method_page import Solved


def blocks_view(solved: Solved[FaultTreeResult]) -> None:
    result, blocks = solved.result, solved.result.blocks
    if blocks is None or (graph := block_picture.graph(result, blocks)) is None:
        st.info(block_picture.TOO_LARGE)
        return
    show.graph(graph)
    show.download("Picture as SVG", lambda: block_picture.svg(result, blocks), "block diagram.svg")

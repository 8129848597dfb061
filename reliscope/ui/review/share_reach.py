"""Who can open a link that is made here, and the ways to reach more people."""

import streamlit as st

from engine.errors import InputError
from reliscope import paths
from reliscope.projects.files import as_json
from reliscope.reviews import hosting, links, network
from reliscope.ui.elements import show
from reliscope.ui.state import session

REPORT_TAB = "Report"


def checked_base() -> str | None:
    """How every link starts, after saying so if that leads nowhere from another machine."""
    try:
        # Community Cloud serves the app in a frame at /~/+/.
        base = hosting.public_url() or (st.context.url or "").removesuffix("/share").rstrip("/").removesuffix("/~/+")
    except InputError as error:
        show.error("No link can be made.", error)
        return None
    with st.container():
        if not links.is_local(base):
            return base
        office = network.office_url(base)
        if office and not hosting.public_url() and network.is_every_address(st.get_option("server.address")):
            st.info(
                f"**Links made here open on your office network,** at `{office}`, while Reliscope runs on this "
                "computer. If a colleague cannot open one, let Python through the firewall.",
                icon=":material/lan:",
            )
            return office
        label = ":orange-badge[Links made here work only on this computer] &nbsp; **Three ways to reach others**"
        with st.expander(label):
            _ways_out(base, office)
    return base


def _ways_out(base: str, office: str) -> None:
    project = session.current().project
    file, nearby, host = st.columns(3, gap="medium")
    with file, st.container(gap="xsmall"):
        st.markdown("**1. Send a file** :gray[· now]")
        st.markdown("The report opens in any browser, with nothing to install. Comments come back by mail.")
        st.button("Go to the report", on_click=st.session_state.update, args=({"views-share": REPORT_TAB},))
        st.markdown("Someone who has Reliscope can open the project itself.")
        show.download("Project file", lambda: as_json(project), f"{project.name or 'project'}.json")
    with nearby, st.container(gap="xsmall"):
        st.markdown("**2. Use the office network** :gray[· two minutes]")
        st.markdown("Stop Reliscope, start it like this, and keep working in this tab:")
        st.code(network.office_command(base), language=None, wrap_lines=True)
        if office:
            st.markdown(f"Your links then start with `{office}` and work while this computer runs it.")
        else:
            st.markdown("This computer is on no network at present, so it has no address for others yet.")
        st.caption("Anyone on that network can then use Reliscope here, unencrypted. Reviews still need their link.")
    with host, st.container(gap="xsmall"):
        st.markdown("**3. Put it on a host** :gray[· an hour]")
        st.markdown(
            "Links then work from anywhere, also while this computer is off. "
            "Use Streamlit Community Cloud, or give the guide to whoever runs your servers."
        )
        if st.button("Hosting guide", icon=":material/menu_book:"):
            _hosting_guide()


@st.dialog("Hosting guide", width="large")
def _hosting_guide() -> None:
    st.markdown((paths.SITE / "docs" / "hosting.md").read_text(encoding="utf-8").partition("\n")[2])

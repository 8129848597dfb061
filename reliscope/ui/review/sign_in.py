"""The sign-in that a host can require. A half-made set-up admits nobody."""

from importlib.util import find_spec

import streamlit as st
from streamlit.errors import StreamlitSecretNotFoundError

from reliscope.reviews import hosting
from reliscope.ui.elements import show
from reliscope.ui.elements.browser_script import run_script

_PROVIDER_SETTINGS = ("redirect_uri", "cookie_secret", "client_id", "client_secret", "server_metadata_url")


def is_admitted() -> bool:
    if not _is_required():
        return True
    return (
        not _fault() and bool(st.user.get("is_logged_in")) and hosting.is_allowed(st.user.to_dict(), _allowed() or ())
    )


def gate() -> None:
    """Stands in for every page until the visitor is admitted."""
    st.title("Reliscope", anchor=False)
    if fault := _fault():
        st.error(show.escaped(f"Sign-in is not fully set up, so nobody is let in. Whoever runs this server {fault}."))
    elif st.user.get("is_logged_in"):
        who = st.user.get("email") or "This account"
        advice = "Sign in with another, confirmed address, or ask whoever runs it to add yours."
        st.error(show.escaped(f"{who} is not allowed on this server. {advice}"), icon=":material/lock:")
        st.button("Sign out", on_click=st.logout)
    else:
        st.markdown("This server is private. Sign in to go on.")
        st.button("Sign in", on_click=st.login, type="primary", icon=":material/login:")
    run_script("sign_in", "sign-in", {"admitted": False})


def account() -> None:
    """For an admitted visitor."""
    if st.user.get("is_logged_in"):
        with st.sidebar, st.container(gap=None):
            st.caption(show.escaped(f"Signed in as {name()}"))
            st.button("Sign out", on_click=st.logout, type="tertiary", icon=":material/logout:")
            run_script("sign_in", "sign-in", {"admitted": True})


def name() -> str:
    """Who the provider says that the visitor is. Empty without sign-in."""
    return str(st.user.get("email") or st.user.get("name") or "") if st.user.get("is_logged_in") else ""


def _allowed() -> list[str] | None:
    return hosting.allowed_users(st.secrets)


def _is_required() -> bool:
    try:
        return "auth" in st.secrets or _allowed() is not None
    except StreamlitSecretNotFoundError as error:
        # A secrets file that cannot be read may be the one that asks for sign-in.
        return error.error_id != "no-secrets-found" or hosting.allowed_users({}) is not None


def _fault() -> str:
    try:
        provider = st.secrets.get("auth", {})
    except StreamlitSecretNotFoundError:
        return "should provide a valid secrets.toml with an [auth] section"
    if missing := [setting for setting in _PROVIDER_SETTINGS if setting not in provider]:
        return f"should set {', '.join(missing)} in the [auth] section of secrets.toml"
    if not _allowed():
        return "should list addresses or domains in RELISCOPE_ALLOWED_USERS"
    return "" if find_spec("authlib") else "should install streamlit[auth]"

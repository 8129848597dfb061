"""This computer's address on the office network. It is read from the network cards, and nothing is contacted."""

import ipaddress
import re
import socket
from urllib.parse import urlsplit

import psutil

from reliscope import paths

_DEFAULT_PORT = 8501
# Containers, virtual machines and tunnels have addresses that colleagues seldom reach.
_VIRTUAL = re.compile(
    r"docker|br-|bridge|veth|virbr|vmnet|vmware|vbox|virtualbox|u?tun|tap|wg|tailscale", re.IGNORECASE
)


def office_url(local: str) -> str:
    """The address `local` as colleagues would reach it. Empty without a network."""
    is_up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    cards = sorted(psutil.net_if_addrs().items(), key=lambda card: bool(_VIRTUAL.match(card[0])))
    found = (each.address for name, card in cards if name in is_up for each in card if each.family == socket.AF_INET)
    usable = (each for each in map(ipaddress.ip_address, found) if not (each.is_loopback or each.is_link_local))
    address = next(usable, None)
    return f"http://{address}:{_port(local)}{urlsplit(local).path}" if address else ""


def office_command(local: str) -> str:
    """On the same port, since a browser keeps its projects for one address and port."""
    program = "python run.py" if (paths.SITE / "run.py").exists() else "reliscope"
    return f"{program} --address 0.0.0.0 --port {_port(local)}"


def is_every_address(listens_on: str | None) -> bool:
    """Streamlit listens on all of them unless it is told otherwise."""
    return listens_on in (None, "", "0.0.0.0", "::")


def _port(url: str) -> int:
    try:
        return urlsplit(url).port or _DEFAULT_PORT
    except ValueError:
        return _DEFAULT_PORT

"""Where a cluster is, and the token that opens it. Imports no Ray."""

import os
import re
import secrets
import socket
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import platformdirs
import psutil

from fsrun.errors import InputError, RunError
from fsrun.system.text_files import read_text

DEFAULT_PORT = 6379
_CONNECT_SECONDS = 4


class Token(NamedTuple):
    secret: str
    origin: str

    def __repr__(self) -> str:
        return f"Token(from {self.origin})"


@dataclass(frozen=True)
class Cluster:
    host: str  # the head's IP address
    port: int
    token: Token | None = field(repr=False)

    @property
    def address(self) -> str:
        return f"{self.host}:{self.port}"

    def trouble(self) -> OSError | None:
        """What keeps this machine from connecting to the head."""
        try:
            socket.create_connection((self.host, self.port), _CONNECT_SECONDS).close()
        except OSError as error:
            return error
        return None

    def check_reachable(self) -> None:
        if error := self.trouble():
            raise RunError(
                f"no cluster answers at {self.address} ({error.strerror or 'timed out'}); "
                "`fsrun cluster start` runs one"
            )

    def own_ip(self) -> str:
        """This machine's address as the head sees it. Left to itself, Ray looks towards 8.8.8.8."""
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.connect((self.host, self.port))  # finds the route, and sends nothing
            return str(probe.getsockname()[0])


def chosen_cluster(address: str | None, token_file: Path | None) -> Cluster | None:
    if token_file and address is None:
        raise InputError("a token file is for a cluster; give its --address too")
    return None if address is None else cluster_at(address, token_file)


def cluster_at(address: str, token_file: Path | None) -> Cluster:
    parts = re.fullmatch(r"([\w.-]+)(?::([0-9]{1,5}))?", address.strip())
    if not parts or parts[1] == "auto":
        raise InputError(f"bad address {address!r}; write the head's as HOST:PORT")
    port = check_port(int(parts[2] or DEFAULT_PORT))
    return Cluster(resolve_host(parts[1]), port, find_token(token_file))


def check_port(port: int) -> int:
    if not 0 < port < 2**16:
        raise InputError(f"a port must be from 1 to 65535, not {port}")
    return port


def resolve_host(host: str) -> str:
    try:
        return socket.gethostbyname(host)
    except (OSError, UnicodeError) as error:
        raise InputError(f"cannot find an IPv4 address for {host!r}") from error


def head_ip(host: str | None) -> str:
    """Only 127.0.0.1 or localhost asks for a cluster on this machine alone."""
    ip = resolve_host(host) if host else main_ip()
    is_only_local = ip.startswith("127.") and host not in (None, "127.0.0.1", "localhost")
    if is_only_local or ip == "0.0.0.0":
        which = ip if host == ip else f"{host} stands for {ip}, which"
        raise InputError(
            f"{which} is no address by which other nodes can reach this machine; leave --host "
            "out to take its main one, or give 127.0.0.1 for a cluster on this machine alone"
        )
    return ip


def main_ip() -> str:
    """The address of the interface with the default route, or of the only one."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = {
        name: entry.address
        for name, entries in psutil.net_if_addrs().items()
        for entry in reversed(entries)
        if name in up and entry.family == socket.AF_INET and not entry.address.startswith("127.")
    }
    with suppress(OSError):
        routes = Path("/proc/net/route").read_text().splitlines()
        for name, destination, *_ in map(str.split, routes):
            if destination == "00000000" and name in found:
                return found[name]
    if len(found) > 1:
        raise InputError(f"give --host: one of {', '.join(found.values())}")
    return next(iter(found.values()), "127.0.0.1")


def usual_token_file() -> Path:
    return Path(platformdirs.user_config_dir("fsrun")) / "token"


def find_token(file: Path | None) -> Token | None:
    """From the file, Ray's variables, fsrun's own file or Ray's, in that order."""
    if not file and (secret := os.environ.get("RAY_AUTH_TOKEN", "").strip()):
        return Token(secret, "RAY_AUTH_TOKEN")
    if not file and (named := os.environ.get("RAY_AUTH_TOKEN_PATH")):
        file = Path(named)
    usual = filter(Path.exists, (usual_token_file(), Path.home() / ".ray/auth_token"))
    if not (file := file or next(usual, None)):
        return None
    secret = read_text(file).strip()
    if not re.fullmatch(r"[!-~]+", secret):
        raise InputError(f"{file}: a token is one word of ASCII letters, digits and signs")
    return Token(secret, str(file))


def find_or_make_token(file: Path | None) -> Token:
    if (not file or file.exists()) and (token := find_token(file)):
        return token
    file, secret = file or usual_token_file(), secrets.token_hex(32)
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with os.fdopen(os.open(file, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w") as stream:
            stream.write(f"{secret}\n")
    except OSError as error:
        raise InputError(f"cannot write a token to {file}: {error.strerror}") from error
    return Token(secret, str(file))

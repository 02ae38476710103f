"""The flags of `fsrun cluster`'s subcommands."""

from fsrun.cli.flags import options


def start(
    *,
    host: str | None = None,
    port: int = 6379,
    cpus: options.Cpus = None,
    token_file: options.TokenFile = None,
) -> int:
    """Run the head of a new cluster. It makes a token if there is none.

    Args:
        host: This machine's address for the other nodes. By default, its main one.
        port: By default, 6379.
    """
    from fsrun.cli.commands.cluster import run_head

    return run_head(host, port, cpus, token_file)


def join(
    address: str,
    /,
    *,
    cpus: options.Cpus = None,
    token_file: options.TokenFile = None,
    wait: str = "5m",
) -> int:
    """Add this machine to a cluster. After losing touch, it joins again.

    Args:
        address: HOST:PORT of the head.
        wait: How long to wait for a head that does not answer. By default, `5m`.
    """
    from fsrun.cli.commands.cluster import run_member

    return run_member(address, cpus, token_file, wait)

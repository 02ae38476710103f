"""The flags of `fsrun variants`."""

from fsrun.cli.flags import options
from fsrun.cli.status import DONE


def variants(names: str | None = None, /, *, config: options.Solvers = None) -> int:
    """List variants.

    Args:
        names: As for `sweep --variants`.
    """
    from fsrun.cli.commands.listings import list_variants

    list_variants(names, config)
    return DONE

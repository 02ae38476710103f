"""Better words for the slips on a command line that the parser explains badly."""

from cyclopts import CycloptsError, UnknownOptionError, UnusedCliTokensError

_LISTS = {"--instances", "--test-instances", "--variants", "--seeds", "--test-seeds"}
_LISTS |= {"--machines", "--jobs", "--ignore"}
_WORDS_SHOWN = 3  # a shell's glob may give hundreds


def in_words(error: CycloptsError, arguments: list[str]) -> str:
    if isinstance(error, UnknownOptionError) and _is_target_for_tune(error):
        return "tune takes no --target, as it compares the values that settings reach in a budget"
    if isinstance(error, UnusedCliTokensError):
        return _on_spaces(arguments, error.unused_tokens or []) or str(error)
    return str(error)


def _is_target_for_tune(error: UnknownOptionError) -> bool:
    flag = (error.token.keyword or error.token.value).partition("=")[0]
    return flag == "--target" and list(error.command_chain or ()) == ["tune"]


def _on_spaces(arguments: list[str], unused: list[str]) -> str | None:
    """If the unused words were meant as more values of a flag."""
    for flag, values in _flags_with_values(arguments):
        if len(values) < 2 or values[1] not in unused:
            continue
        if flag == "--vary" and "=" in values[1]:
            return (
                f"give each parameter its own --vary, as in --vary {values[0]} --vary {values[1]}"
            )
        if flag in _LISTS or flag == "--vary":
            shown = [value.strip(",") for value in values[:_WORDS_SHOWN]]
            joined = ",".join(shown) + ",…" * (len(values) > _WORDS_SHOWN)
            return f"{flag} takes one list, with commas and no spaces, as in {flag} {joined}"
    return None


def _flags_with_values(arguments: list[str]) -> list[tuple[str, list[str]]]:
    groups: list[tuple[str, list[str]]] = []
    for argument in arguments:
        if argument.startswith("--"):
            flag, _, value = argument.partition("=")
            groups.append((flag, [value] if value else []))
        elif groups:
            groups[-1][1].append(argument)
    return groups

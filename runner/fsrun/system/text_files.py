"""Files as bytes and as text, in any usual encoding and within a limit."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import BinaryIO

from fsrun.errors import InputError
from fsrun.notices import warn

MAX_BYTES = 256 * 2**20
# UTF-32's marks begin like UTF-16's, so they come first.
_MARKED_ENCODINGS = {
    "utf-32": (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE),
    "utf-16": (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE),
    "utf-8": (codecs.BOM_UTF8,),
}
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp932", "gb18030", "cp949"]  # the likeliest first
_SAMPLE_BYTES = 4096


def read_text(path: Path) -> str:
    return decode(unpacked(read_bytes(path), str(path)), str(path))


def read_bytes(path: Path) -> bytes:
    try:
        check_bytes(path.stat().st_size, str(path))
        with path.open("rb") as file:
            return read_stream(file, str(path))
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error


def read_stream(stream: BinaryIO, origin: str) -> bytes:
    data = stream.read(MAX_BYTES + 1)
    check_bytes(len(data), origin)
    return data


def check_bytes(size: int, origin: str, verb: str = "is") -> None:
    if size > MAX_BYTES:
        raise InputError(f"{origin}: {verb} more than the limit of {MAX_BYTES >> 20} MB")


def unpacked(data: bytes, origin: str) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        with gzip.open(io.BytesIO(data)) as file:
            check_bytes(file.seek(MAX_BYTES + 1), origin, "unpacks to")  # a seek keeps nothing
        return gzip.decompress(data)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{origin}: a damaged gzip file ({error})") from error


def decode(data: bytes, origin: str, is_known: Callable[[str], bool] = lambda _: False) -> str:
    """`is_known` tells words that the file is likely to have, which show its code page."""
    if encoding := _wide_or_marked_encoding(data):
        text = data.decode(encoding, errors="replace")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = _decode_code_page(data, origin, is_known)
    text = text.rstrip("\0\x1a")  # padding, and DOS's end-of-file mark
    if "\0" in text:
        raise InputError(f"{origin}: not a text file")
    return text.replace("\N{BYTE ORDER MARK}", "")  # files that were joined have several


def _wide_or_marked_encoding(data: bytes) -> str | None:
    for encoding, marks in _MARKED_ENCODINGS.items():
        if data.startswith(marks):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    for encoding, high_bytes in (("utf-16-le", sample[1::2]), ("utf-16-be", sample[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes) and b"\0\0\0" not in sample:
            return encoding
    return None


def _decode_code_page(data: bytes, origin: str, is_known: Callable[[str], bool]) -> str:
    if b"\0" in data.rstrip(b"\0"):
        raise InputError(f"{origin}: not a text file")
    mostly = data.decode(errors="replace")
    beyond_ascii = len(mostly) - len(mostly.encode("ascii", "ignore"))
    if beyond_ascii > 2 * mostly.count("\ufffd"):  # so it is UTF-8 with a few faults
        warn(f"{origin}: has bytes that are not UTF-8, and are shown as \ufffd")
        return mostly
    words = b" ".join(dict.fromkeys(word for word in data[: 2**20].split() if not word.isascii()))
    encoding = _page_with_known_words(words, is_known) or _likeliest_page(words)
    warn(f"{origin}: not UTF-8, so read as {encoding}; if names look wrong, save it as UTF-8")
    return data.decode(encoding, errors="replace")


def _page_with_known_words(words: bytes, is_known: Callable[[str], bool]) -> str | None:
    def count(page: str) -> int:
        found = re.findall(r"[^\s,;:|\"/\\()\[\]]+", words[:_SAMPLE_BYTES].decode(page, "replace"))
        return sum(not word.isascii() and is_known(word) for word in found)

    first, second, *_ = sorted(_CODE_PAGES, key=count, reverse=True)
    return first if count(first) > count(second) else None


def _likeliest_page(words: bytes) -> str:
    from charset_normalizer import from_bytes

    guesses = list(from_bytes(words, cp_isolation=_CODE_PAGES))
    best = [
        page for g in guesses if g.chaos == guesses[0].chaos for page in g.could_be_from_charset
    ]
    return min(  # of equals, the one that makes letters, and not signs such as ³
        [page for page in _CODE_PAGES if page in best] or _CODE_PAGES[:1],
        key=lambda page: sum(not char.isalpha() for char in words.decode(page, "replace")),
    )

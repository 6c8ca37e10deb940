"""Users' files as bytes and as text. Any fault in reading or writing one is an input error."""

import codecs
import os
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tieline.checks import mistake
from tieline_proto.errors import InvalidInputError

MAX_FILE_BYTES = 64 << 20  # a workbook's once it is unpacked

FilePath = str | os.PathLike[str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def as_path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike) or not path or "\0" in str(path):
        raise mistake("path", "the name of a file", path)
    return Path(os.path.expanduser(path))  # noqa: PTH111  # which doesn't fail without a home


def read_bytes(path: FilePath) -> bytes:
    try:
        with as_path(path).open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InvalidInputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > MAX_FILE_BYTES:
        raise InvalidInputError(f"{path} is larger than {MAX_FILE_BYTES >> 20} MiB; split it")
    return data


def first_character(data: bytes) -> bytes:
    """If it is one of ASCII: in any encoding, with or without its mark."""
    return data[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1]


def read_text(path: FilePath) -> str:
    """A file in UTF-8, UTF-16 or UTF-32, or else in Windows' Western code page."""
    return decode(path, read_bytes(path))


def decode(path: FilePath, data: bytes, encoding: str | None = None, is_lossy: bool = False) -> str:
    """If lossy, what is not in the encoding is replaced rather than refused."""
    marked = [name for mark, name in _MARKS.items() if data.startswith(mark)]
    for unmarked, high_bytes in (("utf-16-le", data[1:80:2]), ("utf-16-be", data[:80:2])):
        marked += [unmarked] * (len(data) > 8 and high_bytes.count(0) > 0.8 * len(high_bytes))
    has_utf8 = not data.decode(errors="ignore").isascii()  # then a stray byte is damage
    is_western = not (has_utf8 or re.search(rb"[\x80-\xff]{4}", data))  # its accents stand apart
    encoding = encoding or (*marked, "cp1252" if is_western else "utf-8")[0]
    try:
        text = data.decode(encoding, "replace" if is_lossy else "strict")
    except UnicodeError:
        text = "\0"
    except LookupError:
        raise InvalidInputError(f"encoding: unknown encoding {encoding!r}") from None
    if "\0" in text:
        raise InvalidInputError(f"{path} is not a text file that tieline knows; save it as UTF-8")
    return unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a"))


def saved(text: str, path: FilePath | None) -> str:
    """The text, after writing it if there is a path."""
    if path is not None:
        with writing(path) as target:
            target.write_text(text, encoding="utf-8")
    return text


@contextmanager
def writing(path: FilePath) -> Iterator[Path]:
    """The path to write to, with its folder made."""
    target = as_path(path)
    try:
        if not target.parent.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
        yield target
    except OSError as error:
        raise InvalidInputError(f"cannot write {path}: {error.strerror}") from None

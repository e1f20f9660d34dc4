"""The one place where a user's file is found, opened and decoded."""

import codecs
import os
import unicodedata
from collections.abc import Mapping
from contextvars import ContextVar
from pathlib import Path
from types import MappingProxyType

from solskin import limits
from solskin.bundled import is_sample
from solskin.errors import InputError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# On a cluster's worker: the copy of each file that a model names, by the model's folder and the name as written
SHIPPED_FILES: ContextVar[Mapping[tuple[Path, str], Path]] = ContextVar("shipped", default=MappingProxyType({}))


def locate_file(name: str, folder: Path) -> Path:
    """Give the absolute path of `name` from `folder`. It may have backslashes or another system's form of accents."""
    spellings = [name, name.strip().replace("\\", "/")]
    spellings += [unicodedata.normalize(form, spellings[1]) for form in ("NFC", "NFD")]
    paths = [Path(os.path.abspath(folder / os.path.expanduser(spelling))) for spelling in spellings]
    return next((path for path in paths if os.path.exists(path)), paths[1])


def file_path_or_sample_name(name: str, folder: Path) -> str:
    """Give a sample's name as it is, or else the absolute path of a file named from `folder`."""
    return name if is_sample(name) else str(locate_file(name, folder))


def read_bytes(path: Path, limit: int = limits.FILE_BYTES) -> bytes:
    """Read a file, or raise InputError if it is missing, unreadable, empty or larger than `limit` bytes."""
    try:
        if (size := path.stat().st_size) > limit:
            raise InputError(f"{path}: the file has {size / 1e6:,.0f} MB, and the limit is {limit / 1e6:,.0f} MB.")
        with path.open("rb") as stream:
            content = stream.read(size or limit)  # a pipe has no size
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path}: cannot be read ({getattr(error, 'strerror', error)}).") from None
    if not content.strip():
        raise InputError(f"{path}: the file is empty.")
    return content


def decode(content: bytes, path: Path) -> tuple[str, bool]:
    """Give a file's text with plain line ends, and whether Windows-1252 had to be assumed."""
    encoding = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), "utf-8")
    head = content[:400]
    if encoding == "utf-8" and head.count(0) > len(head) // 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    assumed = False
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        if not encoding.startswith("utf-8"):
            raise InputError(f"{path}: the file is cut short or is not text. Save it as UTF-8.") from None
        text, assumed = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace"), True
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{path}: this is not a text file. Save it as UTF-8 text.")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text, assumed


def read_text(path: Path, limit: int = limits.FILE_BYTES) -> tuple[str, list[str]]:
    """Read a text file, and give it with a warning if its encoding was assumed, so that names may be misread."""
    text, assumed = decode(read_bytes(path, limit), path)
    note = f"{path.name} is not UTF-8, so it was read as Windows-1252. If names look wrong, save it as UTF-8."
    return text, [note] if assumed else []


def normalise_name(name: str) -> str:
    """Give a name in the form that is compared, without regard to letter case, spacing or the form of accents."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name).replace("\u200b", "")
    return " ".join(name.casefold().split())

"""Reading text as any editor saved it, and writing files whole or not at all."""

from __future__ import annotations

import codecs
import os
import threading
from pathlib import Path

from zrpsym import limits
from zrpsym.errors import ZrpsymError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_PLAIN_SPACES = {0xA0: " ", 0x202F: " ", 0x2007: " ", 0xFEFF: None, 0x200B: None, 0x1A: None}

_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or byte for byte in range(128, 256)}


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Latin-1, with plain line ends and plain spaces."""
    try:
        with open(path, "rb") as file:
            data = file.read(limits.FILE_SIZE.most + 1)
    except (OSError, ValueError) as error:
        raise ZrpsymError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    limits.FILE_SIZE.check(len(data))
    return decoded(data, str(path))


def decoded(data: bytes, origin: str) -> str:
    try:
        text = data.decode(_encoding(data))
    except UnicodeDecodeError:  # a byte that is no UTF-8 is Latin-1, and the rest stays as it is
        text = data.decode("utf-8", "surrogateescape").translate(_STRAY_BYTES)
    if "\0" in text:
        raise ZrpsymError(f"cannot read {origin}: it is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n").translate(_PLAIN_SPACES)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:200:2].count(0), data[1:200:2].count(0)  # unmarked UTF-16 pads ASCII with zero bytes
    if max(even, odd) > len(data[:200]) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def write_file(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the earlier one as it was."""
    data = content.encode() if isinstance(content, str) else content
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device is written to, never replaced
            target.write_bytes(data)
            return
        target = target.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".{target.name}.{os.getpid()}.{threading.get_ident()}.part")
        try:
            draft.write_bytes(data)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise ZrpsymError(f"cannot write {path}: {error.strerror}") from None

"""Turn the bytes of a file, however it was saved, into UTF-8 with plain line ends."""

import codecs
import unicodedata

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_PLAIN = {0xFEFF: None, 0x200B: None, 0xA0: " ", 0x202F: " ", 0x2212: "-", 0x85: "\n", 0x2028: "\n"}


def plain_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, bool]:
    """The text, and whether its code page had to be guessed. Raises ValueError if it is not text."""
    guessed = False
    if encoding or not data.isascii() or b"\0" in data:
        encoding = encoding or _evident_encoding(data)
        try:
            text = data.decode(encoding or "utf-8")
        except LookupError:
            raise ValueError(f"there is no encoding called {encoding!r}") from None
        except UnicodeError:
            if encoding:
                raise ValueError(f"it is not valid {encoding}; it may be cut off") from None
            text, guessed = _as_windows_text(data), True
        if "\0" in text:
            raise ValueError("it is not text")
        data = unicodedata.normalize("NFC", text.translate(_PLAIN)).encode()
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(b"\x1a"), guessed


def _evident_encoding(data: bytes) -> str | None:
    if marked := next((name for mark, name in _MARKS.items() if data.startswith(mark)), None):
        return marked
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = data[0:400:2], data[1:400:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if 2 * high.count(0) > len(high) and not low.count(0):
            return name
    return None


def _as_windows_text(data: bytes) -> str:
    """Line by line, since files that were joined may mix it with UTF-8. Distinct names stay distinct."""
    unused = {0xDC00 + byte: 0xF000 + byte for byte in range(0x80, 0xA0)}
    lines = []
    for line in data.splitlines(keepends=True):
        try:
            lines.append(line.decode())
        except UnicodeError:
            lines.append(line.decode("cp1252", "surrogateescape").translate(unused))
    return "".join(lines)

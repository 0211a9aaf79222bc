"""Turn the bytes of a file, however it was saved, into UTF-8 with plain line ends."""

import codecs
import unicodedata

# The little-endian mark of UTF-32 starts with that of UTF-16, so it must come first.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_PLAIN = {
    ord("\N{ZERO WIDTH NO-BREAK SPACE}"): None,  # a byte order mark, once it is decoded
    ord("\N{ZERO WIDTH SPACE}"): None,
    ord("\N{NO-BREAK SPACE}"): " ",
    ord("\N{NARROW NO-BREAK SPACE}"): " ",
    ord("\N{MINUS SIGN}"): "-",
    ord("\N{NEXT LINE}"): "\n",
    ord("\N{LINE SEPARATOR}"): "\n",
}
_DOS_END_OF_FILE = b"\x1a"
_SAMPLE_BYTES = 400

# A byte that Windows-1252 leaves undefined is decoded to a surrogate, which UTF-8 cannot hold.
_SURROGATES_START = 0xDC00
_PRIVATE_USE_START = 0xF000
_SURROGATES_TO_PRIVATE_USE = {_SURROGATES_START + byte: _PRIVATE_USE_START + byte for byte in range(0x80, 0xA0)}


def plain_utf8(data: bytes, encoding: str | None = None) -> tuple[bytes, bool]:
    """The text, and whether its code page had to be guessed. Raises ValueError if it is not text."""
    guessed = False
    needs_decoding = encoding or not data.isascii() or b"\0" in data
    if needs_decoding:
        text, guessed = _decode(data, encoding or evident_encoding(data))
        if "\0" in text:
            raise ValueError("it is not text")
        data = unicodedata.normalize("NFC", text.translate(_PLAIN)).encode()

    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return data.removesuffix(_DOS_END_OF_FILE), guessed


def _decode(data: bytes, encoding: str | None) -> tuple[str, bool]:
    """The text, and whether it is a guess. With no encoding, it tries UTF-8 and then guesses Windows-1252."""
    try:
        return data.decode(encoding or "utf-8"), False
    except LookupError:
        raise ValueError(f"there is no encoding called {encoding!r}") from None
    except UnicodeError:
        if encoding:
            raise ValueError(f"it is not valid {encoding}; it may be cut off") from None
        return windows_text(data), True


def evident_encoding(data: bytes) -> str | None:
    for mark, name in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return name

    even, odd = data[0:_SAMPLE_BYTES:2], data[1:_SAMPLE_BYTES:2]
    if _looks_like_utf16(high_bytes=odd, low_bytes=even):
        return "utf-16-le"
    if _looks_like_utf16(high_bytes=even, low_bytes=odd):
        return "utf-16-be"
    return None


def _looks_like_utf16(high_bytes: bytes, low_bytes: bytes) -> bool:
    """Without a mark, UTF-16 shows as a zero in every other byte."""
    mostly_zeros = 2 * high_bytes.count(0) > len(high_bytes)
    return mostly_zeros and 0 not in low_bytes


def windows_text(data: bytes) -> str:
    """Decode line by line, since files that were joined may mix Windows-1252 with UTF-8.

    Each undefined byte gets a character of its own, so that distinct names stay distinct.
    """
    lines = []
    for line in data.splitlines(keepends=True):
        try:
            lines.append(line.decode())
        except UnicodeError:
            lines.append(line.decode("cp1252", "surrogateescape").translate(_SURROGATES_TO_PRIVATE_USE))
    return "".join(lines)

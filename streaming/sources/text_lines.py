"""The lines of a text file, however it was saved, without holding the file in memory."""

import codecs
import io
import lzma
import zlib
from collections.abc import Generator
from pathlib import Path
from typing import IO

from ...coding.text import evident_encoding, windows_text
from ...graphs.reading.unpacking import OPENERS, ZIP_MARK

LONGEST_LINE = 1 << 16
_SAMPLE_BYTES = 400
_MARKS_TO_DROP = "\N{ZERO WIDTH NO-BREAK SPACE}\x1a"  # a byte order mark, and the end of a DOS file


class TextLines:
    def __init__(self, path: Path, encoding: str | None) -> None:
        self._path, self._encoding = path, encoding
        self.was_guessed = False
        """Whether some line was not UTF-8, and was taken for Windows-1252."""

    def lines(self) -> Generator[str, None, None]:
        """Each ends with a plain line feed. Raises ValueError if the file is not text."""
        try:
            with self._opened() as file:
                encoding = self._encoding or evident_encoding(file.read(_SAMPLE_BYTES))
                file.seek(0)
                errors = "strict" if encoding else "surrogateescape"
                text = io.TextIOWrapper(file, codecs.lookup(encoding or "utf-8").name, errors)
                number = 0
                while line := text.readline(LONGEST_LINE + 1):
                    number += 1
                    yield self._checked(line, number)
        except (EOFError, zlib.error, lzma.LZMAError):
            raise ValueError("the compressed data is cut off or damaged. Download it again") from None
        except LookupError:
            raise ValueError(f"there is no encoding called {self._encoding!r}") from None
        except UnicodeError as error:
            raise ValueError(f"it is not valid {getattr(error, 'encoding', 'text')}; it may be cut off") from None

    def _opened(self) -> IO[bytes]:
        with self._path.open("rb") as file:
            start = file.read(_SAMPLE_BYTES)
        if start.startswith(ZIP_MARK):
            raise ValueError("this is a zip or a spreadsheet. Unpack it, or save the sheet as CSV")
        opener = next((opener for mark, opener in OPENERS.items() if start.startswith(mark)), open)
        return opener(self._path, "rb")  # pyright: ignore[reportReturnType]

    def _checked(self, line: str, number: int) -> str:
        if "\0" in line:
            raise ValueError("it is not text")
        if len(line) > LONGEST_LINE:
            raise ValueError(f"line {number:,} is over the limit of {LONGEST_LINE:,} characters")
        if not line.isascii():
            try:
                line.encode()
            except UnicodeError:
                line, self.was_guessed = windows_text(line.encode(errors="surrogateescape")), True
        return line.strip(_MARKS_TO_DROP)

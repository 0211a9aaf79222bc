"""Find the code blocks of a Markdown page, and the commands in them."""

import re
from dataclasses import dataclass

from markdown_it import MarkdownIt


@dataclass(frozen=True)
class Block:
    language: str
    text: str
    first_line: int
    """The line of the page on which `text` starts, counted from 0."""
    file_name: str | None
    """Where the reader is to save it: the name that stands alone, in backticks, in the paragraph before."""


@dataclass(frozen=True)
class Command:
    """A line of a `console` block that starts with `$`, and the output that is shown under it."""

    text: str
    output: list[str]
    line: int

    @property
    def exit_code(self) -> int:
        stated = re.search(r"# exits with (\d+)$", self.text)
        return int(stated[1]) if stated else 0


def blocks_of(page: str) -> list[Block]:
    blocks = []
    paragraph_before = ""
    for token in MarkdownIt().parse(page):
        if token.type == "inline":
            paragraph_before = token.content
        elif token.type in ("fence", "code_block"):
            name = re.fullmatch(r"`([\w./-]+\.\w+)`", paragraph_before)
            blocks.append(Block(token.info, token.content, token.map[0] + 1, name and name[1]))
            paragraph_before = ""
    return blocks


def commands_of(block: Block) -> list[Command]:
    commands = []
    for number, line in enumerate(block.text.splitlines(), block.first_line):
        if line.startswith("$ "):
            commands.append(Command(line.removeprefix("$ "), [], number))
        else:
            commands[-1].output.append(line)
    return commands

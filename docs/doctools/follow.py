"""Follow a page of the manual from top to bottom, in an empty folder, and check what it shows.

`make outputs PAGES=...` writes today's output under each command that shows one.
CONTRIBUTING.md says what is done with each kind of block.
"""

import contextlib
import doctest
import io
import re
import sys
import tempfile
from pathlib import Path

from commbits.experiments.configs import catalogue

from .blocks import Block, Command, blocks_of, commands_of
from .terminal import Terminal

NOT_CODE = {"text", "math", "latex"}
CONFIGS = {"toml", "yaml"}
# These install things, so a test of their own runs them in a copy of the repository.
SET_UP = "sh"
TAKES_TRIALS = ("run", "eliminate", "compress", "uniformity")


class Reader:
    """Does what a page says, in the current folder."""

    def __init__(self) -> None:
        self.terminal = Terminal()
        self.names = {"__name__": "__main__"}
        self.outdated: list[tuple[Command, list[str]]] = []
        """Each command whose shown output is wrong, with the right one."""

    def follow(self, page: str) -> None:
        blocks = blocks_of(page)
        try:
            for number, block in enumerate(blocks):
                if block.file_name:
                    _save(block, others=blocks[:number] + blocks[number + 1 :])
                else:
                    self._run(block)
            self.terminal.wait_for_jobs()
        finally:
            self.terminal.end_jobs()

    def _run(self, block: Block) -> None:
        if block.language == "console":
            for command in commands_of(block):
                self._type(command)
        elif block.language == "python":
            exec(block.text, self.names)
        elif block.language == "pycon":
            self._doctest(block)
        elif block.language in CONFIGS:
            Path(f"shown.{block.language}").write_text(block.text, "utf-8")
            self.terminal.type(f"commbits run shown.{block.language} --trials 3")
        elif block.language not in {*NOT_CODE, SET_UP}:
            raise AssertionError(f"Nothing would run the {block.language!r} block at line {block.first_line}.")

    def _type(self, command: Command) -> None:
        if command.output:
            output = self.terminal.type(command.text, command.exit_code)
            if not same_output(output, command.output):
                self.outdated.append((command, output))
        elif command.text.removeprefix("commbits run ") not in catalogue.examples():  # one test runs all of those
            self.terminal.type(with_few_trials(command.text), command.exit_code)

    def _doctest(self, block: Block) -> None:
        test = doctest.DocTestParser().get_doctest(block.text, {}, "the page", None, block.first_line)
        test.globs = self.names
        report = io.StringIO()
        runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
        if runner.run(test, out=report.write, clear_globs=False).failed:
            raise AssertionError(report.getvalue())


def same_output(one: list[str], other: list[str]) -> bool:
    """Only the numbers of the players' processes may differ from run to run."""
    masked = [re.sub(r"process \d+", "process", "\n".join(lines)) for lines in (one, other)]
    return masked[0] == masked[1]


def _save(block: Block, others: list[Block]) -> None:
    path = Path(block.file_name)
    # A file is used by its name, as a module, or through its folder.
    mentions = [path.name, f"import {path.stem}", f"from {path.stem} "]
    if path.parent.name:
        mentions.append(f"{path.parent.name}/*")
    code = "".join(other.text for other in others if other.language not in NOT_CODE)
    if not any(mention in code for mention in mentions):
        raise AssertionError(f"No other block uses {path}, so nothing would check it.")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(block.text, "utf-8")


def with_few_trials(command: str) -> str:
    """Where no output is shown, three trials prove that a command works as well as a thousand do."""
    plain = re.fullmatch(r"(commbits (\w+) [^#|&>]*)(#.*)?", command)
    if plain and plain[2] in TAKES_TRIALS and "--trials" not in command:
        return f"{plain[1]} --trials 3"
    return command


def outdated_in(page: str) -> list[tuple[Command, list[str]]]:
    reader = Reader()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        reader.follow(page)
    return reader.outdated


def refresh(path: Path) -> None:
    page = path.read_text("utf-8")
    lines = page.splitlines()
    outdated = outdated_in(page)
    for command, output in reversed(outdated):
        lines[command.line + 1 : command.line + 1 + len(command.output)] = output
        print(f"{path}: new output for `{command.text}`. Reread the text around it.")
    if outdated:
        path.write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        refresh(Path(name).resolve())

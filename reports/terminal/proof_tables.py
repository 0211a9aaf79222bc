"""The proofs that run, for the terminal."""

from collections.abc import Iterator
from typing import Any

from rich.console import RenderableType

from ...experiments.analyses.compression import Compression, is_over_limit
from ...experiments.analyses.elimination import Elimination, Step
from .. import wording
from .rich_text import table, text


def show_elimination(chain: Elimination) -> Iterator[RenderableType]:
    heading = f"Round elimination of {wording.entry(chain.protocol)} on {wording.entry(chain.problem)}"
    yield text(f"{heading} · trials per step: {chain.trials:,}\n", "bold")

    given, *derived = chain.steps
    rows = [[*_step_cells(given), "", "", "", ""]]  # the protocol as given has guessed and lost nothing
    for step in derived:
        shares = [f"{share:.3f}" for share in (step.loss, step.allowed_loss, step.give_ups)]
        rows.append([*_step_cells(step), step.guessed_bits, *shares])
    headers = ["levels", "messages", "success (95% interval)", "bits guessed", "loss", "allowed loss", "give-ups"]
    yield table(headers, rows, numeric=headers)
    terms = [f"{step.cap_loss:.3f}" for step in derived if step.cap_loss is not None]
    legend = (
        "Each step replaces the first message by a guess, and its loss is the fall in success. Give-ups are the share "
        "of trials in which no input was found to fit the guess. The proof lets a step lose its allowed loss plus its "
        f"give-ups, but counts the give-ups only up to a limit that --cap sets (step by step: {', '.join(terms)})."
    )
    yield text(f"{legend}\n" if terms else "", "dim")

    for step in chain.steps:
        yield text(_verdict(step), "bold red" if step.violated else "")
    yield text(f"\n{chain.conclusion}")


def _step_cells(step: Step) -> list[object]:
    return [step.level, step.messages, wording.rate(step.success)]


def _verdict(step: Step) -> str:
    line = f"Level {step.level}: {step.verdict}"
    if step.information is not None:
        line += (
            f" Its first message has exactly {step.information:.4f} bits of information about the part that is asked"
            f" for; the lemma allows {step.information_limit:.4f}."
        )
    return line


def show_compression(result: Compression) -> Iterator[RenderableType]:
    yield text(f"Compression with {wording.entry(result.protocol)} on {wording.entry(result.problem)}\n", "bold")
    rows = [
        ["inputs decoded from the written bits", f"{result.decoded:,} of {result.trials:,}"],
        ["elements recovered from the message alone", wording.number(result.recovered)],
        ["bits that the message must have carried", wording.number(result.certified_bits)],
        ["bits in the message", wording.number(result.message_bits)],
        ["bits in the whole encoding, with the message", wording.number(result.written_bits)],
    ]
    yield table(["figure", "mean"], rows, numeric=["mean"])

    yield text(f"\n{result.statement}")
    for bound in result.bounds:
        if bound.applies:
            value = f"{wording.number(bound.value)} bits"
            if bound.measured is not None:
                value += f", against a longest message of {wording.number(bound.measured)}"
        else:
            value = "does not apply, since Bob learnt too little"
        if bound.violated:
            value += ", VIOLATED"
        yield text(f"{bound.name} ({value}): {bound.statement}")

    if result.exact:
        yield from _exact_figures(result.exact)
    if result.decoded < result.trials:
        yield text("Some inputs were not decoded: an answer was false, or not fixed by the message and coins.", "red")


def _exact_figures(figures: list[dict[str, Any]]) -> Iterator[RenderableType]:
    rows = []
    for figure in figures:
        limit = "" if figure["limit"] is None else f"{figure['limit']:.4f}"
        rows.append(
            [figure["meaning"], f"{figure['value']:.4f}", f"{limit}, VIOLATED" if is_over_limit(figure) else limit]
        )
    yield ""
    headers = ["found by listing every run", "exactly", "the proof allows"]
    yield table(headers, rows, numeric=headers[1:])
    yield text(
        "The protocol for n instances is turned into one for a single instance, number i, by fixing Alice's sets in "
        "the instances g and Bob's in the instances h to the values r. D is the problem's distribution of inputs, and "
        "D′ is what it becomes, given those values and that all n instances are solved.",
        "dim",
    )

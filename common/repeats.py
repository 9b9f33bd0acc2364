"""Warnings that differ only in their names and figures, merged into one."""

import re
from collections import defaultdict
from collections.abc import Mapping

_VARIABLE = re.compile(r"""((?<!\w)'[^']*'(?!\w)|(?<!\w)"[^"]*"(?!\w)|(?<![\w.])-?\w*\d(?:\w|[.,+-](?=\d))*)""")
"""A name in quotes, or a word that holds a digit."""
_PLACE = re.compile(r"(.*) \(In ([^()]*)\.\)", re.DOTALL)
_MOST_LISTED = 12


def sentence(message: str, samples: int) -> str:
    """A warning with the number of samples that it concerns."""
    return f"In {samples:,} sample{'s' * (samples > 1)}: {message}" if samples else message


def merged(counts: Mapping[str, int]) -> tuple[str, ...]:
    """One sentence for each kind of warning: its first case whole, then what sets the others apart."""
    kinds: dict[tuple[bool, tuple[str, ...]], list[tuple[str, int]]] = defaultdict(list)
    for message, samples in counts.items():
        kinds[samples > 0, tuple(_VARIABLE.split(message)[::2])].append((message, samples))
    sentences: list[str] = []
    for cases in kinds.values():
        place = _PLACE.fullmatch(cases[0][0])
        bare = _as_one([(message.rpartition(" (In ")[0], samples) for message, samples in cases]) if place else ""
        if place and bare in sentences:
            sentences[sentences.index(bare)] += f" (Also in {place[2]}.)"
        else:
            sentences.append(_as_one(cases))
    return tuple(sentences)


def _as_one(cases: list[tuple[str, int]]) -> str:
    first, others = sentence(*cases[0]), cases[1:]
    if not others:
        return first
    parts = [_VARIABLE.split(message) for message, _ in cases]
    varying = [slot for slot in range(1, len(parts[0]), 2) if len({own[slot] for own in parts}) > 1]
    names = [slot for slot in varying if parts[0][slot][0] in "'\""]
    figures = [slot for slot in varying if slot not in names]
    labels = []
    for own, (_, samples) in zip(parts[1:], others, strict=True):
        details = [_with_its_word(own, slot) for slot in figures]
        details += [f"{samples:,} sample{'s' * (samples > 1)}"] * (samples != cases[0][1])
        lead = " with ".join(own[slot] for slot in names) or details.pop(0)
        labels.append(f"{lead} ({', '.join(details)})" if details else lead)
    if (left := len(labels) - _MOST_LISTED) > 1:
        spans = [span for slot in figures if (span := _span([own[slot] for own in parts]))]
        labels[_MOST_LISTED:] = [f"{left:,} more" + (f" (in all, {'; '.join(spans)})" if spans else "")]
    listed = f"{', '.join(labels[:-1])} and {labels[-1]}" if len(labels) > 1 else labels[0]
    return f"{first}{'' if first.endswith(('.', '.)')) else '.'} Likewise for {listed}."


def _with_its_word(parts: list[str], slot: int) -> str:
    """A figure, with the name that it is given to in "name = figure"."""
    given = re.search(r"\w+ = $", parts[slot - 1])
    return (given[0] if given else "") + parts[slot]


def _span(figures: list[str]) -> str:
    try:
        ordered = sorted(figures, key=lambda figure: float(figure.replace(",", "")))
    except ValueError:
        return ""
    return f"from {ordered[0]} to {ordered[-1]}"

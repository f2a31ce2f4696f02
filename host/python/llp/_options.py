"""The library's options as keywords."""

import difflib
import itertools
import math
import os
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from ._native import OptionField, c_string, lib

# The most that the library allows for a gamma's numerator or denominator.
LARGEST_TERM = 2**24


def _fraction_near(gamma: float) -> str | None:
    """The library takes a gamma as an exact fraction, and the decimals of a float such as 1/3 are too many for that."""
    if not 0 < gamma < LARGEST_TERM:
        return None
    near = Fraction(gamma).limit_denominator(LARGEST_TERM // math.ceil(gamma))
    return f"{near.numerator}/{near.denominator}" if math.isclose(near, gamma, rel_tol=1e-6) else None


@dataclass
class Option:
    name: str  # as on the command line, without the dashes
    is_flag: bool
    choices: list[str]
    groups: set[str] = field(default_factory=set)

    def text_of(self, value: object) -> bytes:
        """The value as the command line would have it."""
        if isinstance(value, bool | np.bool_):
            return ((b"no", b"yes") if "yes" in self.choices else (b"false", b"true"))[bool(value)]
        if isinstance(value, str | bytes | os.PathLike):
            return c_string(value)
        if isinstance(value, float | np.floating):
            fraction = _fraction_near(float(value)) if self.name in ("gamma", "gammas") else None
            return (fraction or np.format_float_positional(value, trim="-")).encode()
        if isinstance(value, list | tuple | np.ndarray):
            return b",".join(map(self.text_of, value))
        return c_string(str(value))


def _keyword_of(name: str) -> str:
    return "from_" if name == "from" else name.replace("-", "_")


def _describe_options() -> dict[str, Option]:
    options: dict[str, Option] = {}
    for index in itertools.count():
        name, group, value, _, choices, _ = ((lib.llp_option_describe(index, f) or b"").decode() for f in OptionField)
        if not name:
            break
        options.setdefault(_keyword_of(name), Option(name, not value, choices.split("|"))).groups.add(group)
    return options


OPTIONS = _describe_options()


def keywords_in(groups: str) -> set[str]:
    """The keywords of the options in any of these groups, whose names are separated by spaces."""
    return {keyword for keyword, option in OPTIONS.items() if not option.groups.isdisjoint(groups.split())}


def check_keywords(function: str, given: Iterable[str], allowed: set[str]) -> None:
    for keyword in given:
        if keyword not in allowed:
            hints = "".join(f"; did you mean {near!r}?" for near in difflib.get_close_matches(keyword, allowed, 1))
            raise TypeError(f"{function}() got an unexpected keyword argument {keyword!r}{hints}")


def in_python_terms(message: str) -> str:
    """Rewrites the options that one of the library's messages names, such as --force, as keywords."""

    def rewrite(match: re.Match[str]) -> str:
        keyword, next_word = _keyword_of(match[1]), match[2] or ""
        option = OPTIONS.get(keyword)
        if option is None:
            return match[0]
        if option.is_flag:
            return f"{keyword}=True{next_word}"
        if next_word and next_word[1:] in (*option.choices, "auto", "cpu", "cuda"):
            return f"{keyword}={next_word[1:]!r}"
        return f"{keyword}={next_word[1:]}" if next_word[1:].isdigit() else f"`{keyword}`{next_word}"

    return re.sub(r"(?<![^\s(])--([a-z][a-z-]*)( [\w-]+)?", rewrite, message)

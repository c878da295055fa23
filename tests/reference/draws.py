"""The random series of a replicate, by the recipe in docs/model.md and docs/chance.md."""

import ast
import hashlib
import math
import re
from collections.abc import Iterator
from functools import cache
from itertools import accumulate, count, islice
from statistics import fmean, harmonic_mean
from typing import NamedTuple

from case import Stock
from history import listed
from syntax import DISTRIBUTIONS, named, parse

WORD = 2**32

# The four columns of ChaCha's state, then its four diagonals.
QUARTERS = [(i, 4 + i, 8 + i, 12 + i) for i in range(4)]
QUARTERS += [(i, 4 + (i + 1) % 4, 8 + (i + 2) % 4, 12 + (i + 3) % 4) for i in range(4)]


def rotate_left(word: int, bits: int) -> int:
    return (word << bits | word >> (32 - bits)) % WORD


def key_words(seed: int) -> Iterator[int]:
    """`seed_from_u64` fills the key from the generator PCG32."""
    state = seed

    for _ in range(8):
        state = (state * 6364136223846793005 + 11634580027462260723) % WORD**2
        yield rotate_left(((state >> 18 ^ state) >> 27) % WORD, 32 - (state >> 59))


def chacha8(seed: int, stream: int) -> Iterator[int]:
    """Numbers of 64 bits."""
    constants = [int.from_bytes(word, "little") for word in (b"expa", b"nd 3", b"2-by", b"te k")]

    for counter in count():
        start = [
            *constants,
            *key_words(seed),
            counter % WORD,
            counter // WORD,
            stream % WORD,
            stream // WORD,
        ]
        state = start.copy()

        for a, b, c, d in QUARTERS * 4:
            for summed, added, mixed, bits in (
                (a, b, d, 16),
                (c, d, b, 12),
                (a, b, d, 8),
                (c, d, b, 7),
            ):
                state[summed] = (state[summed] + state[added]) % WORD
                state[mixed] = rotate_left(state[mixed] ^ state[summed], bits)

        words = [(before + after) % WORD for before, after in zip(start, state, strict=True)]
        yield from (words[i] + WORD * words[i + 1] for i in range(0, 16, 2))


def uniform(x: int) -> float:
    return ((x >> 11) + 1) / 2**53


def normals(numbers: Iterator[int]) -> Iterator[float]:
    while True:
        u1, u2 = map(uniform, islice(numbers, 2))
        radius = math.sqrt(-2 * math.log(u1))

        yield radius * math.cos(2 * math.pi * u2)
        yield radius * math.sin(2 * math.pi * u2)


class Drawn(NamedTuple):
    """Recruits are the factor times the curve's, plus `recruits`."""

    factor: float
    recruits: float = 0.0


class Stream:
    def __init__(self, seed: int, member: int, replicate: int, stock: Stock) -> None:
        self.numbers = chacha8(seed, replicate + WORD * member)
        self.normals = normals(self.numbers)
        self.stock = stock

    def series(self, distribution: ast.expr) -> Iterator[Drawn]:
        """A draw for each year."""
        assert isinstance(distribution, ast.Call)
        arguments = named(distribution)

        match ast.unparse(distribution.func):
            case "lognormal":
                sigma, rho = (ast.literal_eval(arguments[name]) for name in ("sigma", "rho"))
                return self.lognormal(sigma, rho)
            case "inverse_gaussian":
                return self.inverse_gaussian(listed(self.stock, distribution.args[0]))
            case "resample":
                return self.resample(distribution.args[0], arguments.get("centered"))
            case _:
                return self.mixture(distribution.args[0], listed(self.stock, arguments["weights"]))

    def lognormal(self, sigma: float, rho: float) -> Iterator[Drawn]:
        epsilon = sigma * next(self.normals)

        while True:
            yield Drawn(math.exp(epsilon - sigma**2 / 2))
            epsilon = rho * epsilon + math.sqrt(1 - rho**2) * sigma * next(self.normals)

    def inverse_gaussian(self, past: list[float]) -> Iterator[Drawn]:
        """By the method of Michael, Schucany and Haas."""
        variance = fmean(past) / harmonic_mean(past) - 1

        for z in self.normals:
            y = variance * z**2
            root = 1 + y / 2 - math.sqrt(4 * y + y**2) / 2
            yield Drawn(root if uniform(next(self.numbers)) <= 1 / (1 + root) else 1 / root)

    def resample(self, past: ast.expr, centered: ast.expr | None) -> Iterator[Drawn]:
        values = listed(self.stock, past)

        if centered is None:
            choices = [Drawn(0.0, recruits) for recruits in values]
        else:
            mean = fmean(map(math.exp, values)) if ast.literal_eval(centered) else 1
            choices = [Drawn(math.exp(deviation) / mean) for deviation in values]

        return (choices[x * len(choices) // WORD**2] for x in self.numbers)

    def mixture(self, parts: ast.expr, weights: list[float]) -> Iterator[Drawn]:
        """Each year draws the choice, and then from every part."""
        assert isinstance(parts, ast.List)
        tops = list(accumulate(weights))

        for x, *drawn in zip(self.numbers, *map(self.series, parts.elts), strict=False):
            yield drawn[sum(top < uniform(x) * tops[-1] for top in tops)]


def survival_seed(seed: int, years_in: int) -> int:
    return seed | years_in << 53


@cache
def written_seed(seed: int, file: str, formula: str, distribution: ast.expr) -> int:
    """It follows the name of the declaration, and the number of distributions before it there."""
    before, _ = file.split(formula)
    *_, heading = re.finditer(r"^\w+ \w+", before, re.MULTILINE)

    earlier = len(re.findall(rf"\b({'|'.join(DISTRIBUTIONS)})\(", before[heading.end() :]))
    earlier += sum(
        isinstance(node, ast.Name)
        and node.id in DISTRIBUTIONS
        and node.col_offset < distribution.col_offset
        for node in ast.walk(parse(formula))
    )
    digest = hashlib.sha256(f"{heading[0]} {earlier}".encode()).digest()

    return seed ^ int.from_bytes(digest[:8], "little") | 1 << 63

"""The random recruitment of a replicate, by the recipe in docs/model.md."""

import math
from collections.abc import Iterator
from itertools import count, islice, repeat

from case import Chance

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


def normals(numbers: Iterator[int]) -> Iterator[float]:
    while True:
        u1, u2 = (((x >> 11) + 1) / 2**53 for x in islice(numbers, 2))
        radius = math.sqrt(-2 * math.log(u1))

        yield radius * math.cos(2 * math.pi * u2)
        yield radius * math.sin(2 * math.pi * u2)


def deviations(chance: Chance, member: int, replicate: int) -> Iterator[float]:
    """The factor on recruits in each year after the first."""
    numbers = chacha8(chance.seed, replicate + WORD * member)

    if not chance.replicates:
        yield from repeat(1.0)
    elif chance.resample:
        factors = [math.exp(deviation) for deviation in chance.resample]
        mean = sum(factors) / len(factors) if chance.centered else 1
        yield from (factors[x * len(factors) // WORD**2] / mean for x in numbers)
    else:
        z = normals(numbers)
        epsilon = chance.sigma * next(z)
        while True:
            yield math.exp(epsilon - chance.sigma**2 / 2)
            epsilon = chance.rho * epsilon + math.sqrt(1 - chance.rho**2) * chance.sigma * next(z)

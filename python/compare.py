"""Times limbmul beside gmpy2 on its own type, and beside Python's own operations on short numbers.

Usage: python compare.py [SEED]...
"""

import math
import random
import sys
import timeit
from statistics import geometric_mean

import gmpy2

import limbmul

# Each job, as limbmul's statement, gmpy2's and Python's own.
JOBS = {
    "mul": ("mul(a, b)", "A * B", "a * b"),
    "divmod": ("div(c, b)", "divmod(C, B)", "divmod(c, b)"),
    "to_str": ("to_str(a)", "A.digits()", "str(a)"),
    "from_str": ("from_str(text)", "mpz(text)", "int(text)"),
    "isqrt": ("isqrt(c)", "", "own_isqrt(c)"),
    "gcd": ("gcd(a, b)", "", "own_gcd(a, b)"),
    "pow": ("power(a, 3)", "", "pow(a, 3)"),
    "pow, modular": ("power(a, 17, b)", "", "pow(a, 17, b)"),
}
SIZES_PER_SEED = 12


def times(statements: list[str], bits: int, rng: random.Random) -> list[float]:
    """The seconds that each statement takes on numbers of this many bits. They take turns."""
    a, b, c = (rng.getrandbits(n) | 1 << (n - 1) for n in (bits, bits, 2 * bits))
    names = {name: getattr(limbmul, name) for name in ("mul", "to_str", "from_str", "isqrt", "gcd")}
    names |= {"div": limbmul.divmod, "power": limbmul.pow, "mpz": gmpy2.mpz}
    names |= {"own_isqrt": math.isqrt, "own_gcd": math.gcd, "text": limbmul.to_str(a)}
    names |= {"a": a, "b": b, "c": c, "A": gmpy2.mpz(a), "B": gmpy2.mpz(b), "C": gmpy2.mpz(c)}
    timers = [timeit.Timer(statement, globals=names) for statement in statements]
    count, rounds = max(1, 200_000 // bits), 30 if bits < 300_000 else 5
    batches = [[timer.timeit(count) / count for timer in timers] for _ in range(rounds)]
    return [min(column) for column in zip(*batches, strict=True)]


def main() -> None:
    seeds = [int(seed) for seed in sys.argv[1:]] or [random.randrange(10_000) for _ in range(3)]
    print(
        f"Python {sys.version.split()[0]}, gmpy2 {gmpy2.version()}, {gmpy2.mp_version()}, {seeds=}"
    )
    rngs = [random.Random(seed) for seed in seeds]
    print("speed-up over gmpy2, from 10,000 to a million digits:")
    for job, (ours, theirs, _) in JOBS.items():
        if theirs:
            gains = []
            for rng in rngs:
                for step in range(SIZES_PER_SEED):
                    digits = int(10 ** (4 + 2 * (step + rng.random()) / SIZES_PER_SEED))
                    our_time, their_time = times([ours, theirs], int(digits * math.log2(10)), rng)
                    gains.append((their_time / our_time, digits))
            mean, (worst, at) = geometric_mean(gain for gain, _ in gains), min(gains)
            print(f"{job:>14}: mean {mean:.2f}, worst {worst:.2f} at {at} digits")
    lengths = [20, 64, 128, 192, 256, 384, 512]
    print(f"nanoseconds over Python's own, at {lengths} bits:")
    for job, (ours, _, own) in JOBS.items():
        pairs = [times([ours, own], bits, rngs[0]) for bits in lengths]
        print(f"{job:>14}:", *(f"{1e9 * (first - second):6.0f}" for first, second in pairs))


if __name__ == "__main__":
    main()

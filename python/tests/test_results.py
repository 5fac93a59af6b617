"""Each function beside Python's own."""

import math
import random

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

import limbmul

SYMBOLS = "0123456789abcdefghijklmnopqrstuvwxyz"


class Index:
    def __init__(self, value):
        self.value = value

    def __index__(self):
        return self.value


class Overriding(int):
    def __mul__(self, other):
        return "wrong"


@st.composite
def integers(draw, most_bits=6000):
    """Numbers of any length and sign, many of them next to a power of two."""
    bits = draw(st.integers(0, draw(st.sampled_from([8, 130, min(700, most_bits), most_bits]))))
    rng = random.Random(draw(st.integers(0, 1000)))
    near = (1 << bits) + rng.randint(-1, 1)
    sparse = (1 << bits) - (1 << rng.randint(0, bits))
    return draw(st.sampled_from([1, -1])) * rng.choice([near, sparse] + [rng.getrandbits(bits)] * 2)


def outcome(function, *arguments, **options):
    """The result with its type, or else the type of the exception."""
    try:
        result = function(*arguments, **options)
    except Exception as error:
        return type(error)
    return type(result), result


def in_base(n, base):
    digits, rest = [], abs(n)
    while rest:
        rest, digit = divmod(rest, base)
        digits.append(SYMBOLS[digit])
    return "-" * (n < 0) + ("".join(reversed(digits)) or "0")


@given(integers(30_000), integers(30_000))
def test_mul(a, b):
    assert outcome(limbmul.mul, a, b) == (int, a * b)
    assert limbmul.mul(a, a) == a * a


@given(integers(30_000), integers(), st.sampled_from([0, 1, -1, None]))
@example((1 << 640) - 1, -(1 << 640), -1)
@example(1 << 4000, 0, None)
def test_divmod(a, b, rest):
    a = a if rest is None else a * b + rest
    assert outcome(limbmul.divmod, a, b) == outcome(divmod, a, b)


@given(integers(), integers(700), integers(2500))
@example(6, -1, 9)
@example(0, -1, 1)
@example(5, 1000, 0)
@example(-3, -77, -1000)
def test_pow_with_a_modulus(base, exp, mod):
    assert outcome(limbmul.pow, base, exp, mod) == outcome(pow, base, exp, mod)


@given(integers(700), st.integers(-3, 200))
@example(0, -1)
@example(1 << 2000, -1)
@example(-1, 10**30 + 1)
@example(0, 10**30)
def test_pow_without_one(base, exp):
    assert outcome(limbmul.pow, base, exp) == outcome(pow, base, exp)
    assert outcome(limbmul.pow, base=base, exp=exp, mod=None) == outcome(pow, base, exp)


@pytest.mark.parametrize("bits, exponent_bits", [(61, 1_200_000), (600, 300_001)])
def test_powers_that_take_several_turns(bits, exponent_bits):
    rng = random.Random(bits)
    for low_bit in (0, 1):
        base, exp = -rng.getrandbits(2 * bits), rng.getrandbits(exponent_bits)
        mod = rng.getrandbits(bits) << 1 | low_bit
        expected = pow(base, exp, mod)
        assert limbmul.pow(base, exp, mod) == expected
        assert limbmul.pow_each([(2, 9, 5), (base, exp, mod), (2, 9, 7)]) == [2, expected, 1]


def test_a_short_exponent_under_a_modulus_too_long_for_one_turn():
    rng = random.Random(1)
    base, mod = rng.getrandbits(5_000_000), rng.getrandbits(5_000_000)
    power = limbmul.prod([base] * 9)
    assert limbmul.pow(base, 9, mod) == limbmul.divmod(power, mod)[1]


@given(
    st.lists(st.tuples(integers(), integers(130), integers(1300)), max_size=20), st.integers(0, 2)
)
def test_pow_each(powers, threads):
    def one_by_one():
        return [pow(*power) for power in powers]

    assert outcome(limbmul.pow_each, powers, threads=threads) == outcome(one_by_one)


@pytest.mark.parametrize("threads", [1, 2])
def test_many_powers_keep_their_order(threads):
    rng = random.Random(2)
    powers = [(rng.getrandbits(2000), 65537 + i, rng.getrandbits(2000) | 1) for i in range(2001)]
    assert limbmul.pow_each(iter(powers), threads=threads) == [pow(*power) for power in powers]


@given(integers(30_000), st.sampled_from([0, -1, None]))
def test_isqrt(n, rest):
    n = n if rest is None else n * n + rest
    assert outcome(limbmul.isqrt, n) == outcome(math.isqrt, n)


@given(st.lists(integers(), max_size=4), integers())
def test_gcd(numbers, factor):
    numbers = [n * factor for n in numbers]
    assert outcome(limbmul.gcd, *numbers) == (int, math.gcd(*numbers))


@given(integers(), st.integers(2, 36))
def test_text_both_ways(n, base):
    assert limbmul.to_str(n) == str(n)
    assert limbmul.to_str(n, base) == in_base(n, base)
    assert outcome(limbmul.from_str, str(n)) == (int, n)
    assert limbmul.from_str(in_base(n, base).upper(), base=base) == n


PIECES = ["0", "1", "7", "9", "f", "Z", "_", "__", "+", "-", "0x", "0B", "0o", "00", "1" * 250]
SPACES = [" ", "\t", "\n", "\v", "\f", "\r", "\x1c", "\x85", "\xa0", "\u2003", "\ufeff", "\0", ""]
OTHERS = ["\u0663", "\uff17", "\u00b2", "\u2212", "\ud800", ".", "e"]


@st.composite
def texts(draw):
    ends = st.lists(st.sampled_from(SPACES), max_size=1)
    middle = st.lists(st.sampled_from(PIECES * 4 + SPACES[:1] + OTHERS), max_size=5)
    return "".join(draw(ends) + draw(middle) + draw(ends))


@given(st.lists(texts(), min_size=10, max_size=10))
@example(["0x_1", "0x__1", "0x", "-0_0", "0_7", "0b1", " +1_0 ", "- 1", "_1", "1_", "", "-0x_f"])
def test_from_str_takes_what_int_takes(many):
    for text in many:
        encoded = text.encode(errors="replace")
        for base in (0, 2, 8, 10, 16, 36):
            for form in (text, encoded, bytearray(encoded)):
                assert outcome(limbmul.from_str, form, base) == outcome(int, form, base), (
                    form,
                    base,
                )


@pytest.mark.parametrize("base", [1, -2, 37, 10**30, 2.0, None])
def test_bad_bases(base):
    assert outcome(limbmul.from_str, "1", base) == outcome(int, "1", base)
    assert outcome(limbmul.to_str, 1, base) == outcome(int, "1", base)


def test_an_error_shows_the_start_of_a_long_text():
    with pytest.raises(
        ValueError, match=r"^invalid literal for int\(\) with base 10: '1{60}'\.\.\.$"
    ):
        limbmul.from_str("1" * 100_000 + "x")


@given(st.lists(integers(700), max_size=40))
def test_prod(factors):
    assert outcome(limbmul.prod, iter(factors)) == (int, math.prod(factors))


@given(st.lists(integers(), max_size=20), st.lists(integers(), max_size=20))
def test_mul_polynomials(a, b):
    for x, y in [(a, b), (a, a)]:
        expected = [0] * (len(x) + len(y) - 1 if x and y else 0)
        for i, left in enumerate(x):
            for j, right in enumerate(y):
                expected[i + j] += left * right
        assert limbmul.mul_polynomials(x, y) == expected


@given(st.data(), st.integers(0, 3), st.integers(1, 3), st.integers(0, 3))
def test_mul_matrices(data, rows, inner, columns):
    a = [[data.draw(integers(20_000)) for _ in range(inner)] for _ in range(rows)]
    b = [[data.draw(integers(20_000)) for _ in range(columns)] for _ in range(inner)]
    expected = [[sum(row[k] * b[k][j] for k in range(inner)) for j in range(columns)] for row in a]
    assert limbmul.mul_matrices(a, b) == expected


def test_matrices_of_the_wrong_shape():
    with pytest.raises(ValueError, match="row 1 of b has 1 entries, but row 0 has 2"):
        limbmul.mul_matrices([[1, 2]], [[1, 2], [3]])
    with pytest.raises(ValueError, match="a has 2 columns, but b has 1 rows"):
        limbmul.mul_matrices([[1, 2]], [[1, 2]])


# Each function, with the arguments that a number is put into, and Python's own.
FUNCTIONS = [
    (lambda n: limbmul.mul(n, n), lambda n: n * n),
    (lambda n: limbmul.divmod(n, 3**99), lambda n: divmod(n, 3**99)),
    (lambda n: limbmul.pow(n, 3), lambda n: n**3),
    (lambda n: limbmul.pow(n, n, 1001), lambda n: pow(n, n, 1001)),
    (lambda n: limbmul.pow_each([[n, 3, n]]), lambda n: [0]),
    (limbmul.isqrt, math.isqrt),
    (lambda n: limbmul.gcd(n, 0), abs),
    (limbmul.to_str, str),
    (lambda n: limbmul.prod([n]), lambda n: n),
    (lambda n: limbmul.mul_polynomials([n], [2]), lambda n: [2 * n]),
    (lambda n: limbmul.mul_matrices([[n]], [[2]]), lambda n: [[2 * n]]),
]


@pytest.mark.parametrize("ours, own", FUNCTIONS)
def test_anything_with_an_index_is_a_plain_int(ours, own):
    for value, n in [(True, 1), (Index(5), 5), (Index(7**500), 7**500), (Overriding(9), 9)]:
        assert outcome(ours, value) == outcome(own, n)
    for value in [1.0, "1", Index(1.5)]:
        assert outcome(ours, value) is TypeError


def test_small_results_are_pythons_own_objects():
    long = 3**1000
    assert limbmul.divmod(long * long + 5, long)[1] is int("5")


@pytest.mark.parametrize("threads", [1, 2, 0])
def test_long_numbers_keep_their_identities(threads):
    rng = random.Random(3)
    a, b = rng.getrandbits(3_000_000), -rng.getrandbits(2_500_000)
    product, prime = limbmul.mul(a, b, threads=threads), 2**61 - 1
    assert product % prime == a % prime * (b % prime) % prime
    assert limbmul.divmod(product - 7, b, threads=threads) == (a, -7)
    assert limbmul.isqrt(limbmul.pow(a, 2, threads=threads) - 1, threads=threads) == a - 1
    assert limbmul.from_str(limbmul.to_str(b, threads=threads), threads=threads) == b

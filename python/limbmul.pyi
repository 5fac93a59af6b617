from collections.abc import Iterable
from typing import Any, SupportsIndex, overload

__all__ = [
    "divmod",
    "from_str",
    "gcd",
    "isqrt",
    "mul",
    "mul_matrices",
    "mul_polynomials",
    "pow",
    "pow_each",
    "prod",
    "to_str",
]

def mul(a: SupportsIndex, b: SupportsIndex, *, threads: int = 1) -> int: ...
def divmod(a: SupportsIndex, b: SupportsIndex, *, threads: int = 1) -> tuple[int, int]: ...
@overload
def pow(
    base: SupportsIndex, exp: SupportsIndex, mod: SupportsIndex, *, threads: int = 1
) -> int: ...

# With no modulus, a negative exponent gives a float.
@overload
def pow(base: SupportsIndex, exp: SupportsIndex, mod: None = None, *, threads: int = 1) -> Any: ...
def isqrt(n: SupportsIndex, *, threads: int = 1) -> int: ...
def gcd(*integers: SupportsIndex, threads: int = 1) -> int: ...
def to_str(n: SupportsIndex, base: SupportsIndex = 10, *, threads: int = 1) -> str: ...
def from_str(
    text: str | bytes | bytearray, base: SupportsIndex = 10, *, threads: int = 1
) -> int: ...
def prod(factors: Iterable[SupportsIndex], *, threads: int = 1) -> int: ...
def pow_each(
    powers: Iterable[tuple[SupportsIndex, SupportsIndex, SupportsIndex]], *, threads: int = 1
) -> list[int]: ...
def mul_polynomials(
    a: Iterable[SupportsIndex], b: Iterable[SupportsIndex], *, threads: int = 1
) -> list[int]: ...
def mul_matrices(
    a: Iterable[Iterable[SupportsIndex]], b: Iterable[Iterable[SupportsIndex]], *, threads: int = 1
) -> list[list[int]]: ...

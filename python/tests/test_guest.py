"""What a call does to the program around it."""

import doctest
import inspect
import subprocess
import sys
import textwrap
import threading
from pathlib import Path

import pytest

import limbmul


def run(program):
    """The output of a program that runs in a process of its own, and must end well."""
    command = [sys.executable, "-c", "import limbmul\n" + textwrap.dedent(program)]
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, text=True, timeout=120
    ).stdout


def test_the_manuals_examples():
    manual = Path(__file__).parents[2] / "docs" / "python.md"
    options = {"module_relative": False, "optionflags": doctest.ELLIPSIS}
    failed, attempted = doctest.testfile(str(manual), **options)
    assert attempted > 0 and failed == 0


def test_every_function_has_a_docstring_and_a_signature():
    for name in limbmul.__all__:
        function = getattr(limbmul, name)
        assert function.__doc__.startswith("Return")
        assert inspect.signature(function).parameters["threads"].default == 1


def test_the_limit_on_digits_does_not_apply():
    program = """
        import sys
        sys.set_int_max_str_digits(640)
        print(limbmul.to_str(limbmul.from_str("7" * 5000)))
    """
    assert run(program) == "7" * 5000 + "\n"


@pytest.mark.parametrize("base, exp", [(2, 2**40), (-3, 2**63), (10, 10**30), (7**1000, 2**30)])
def test_a_power_past_the_limit_is_refused(base, exp):
    with pytest.raises(OverflowError):
        limbmul.pow(base, exp)


LONG = (1 << 20_000_000) // 7


@pytest.mark.parametrize(
    "call",
    [
        lambda: limbmul.mul(LONG, LONG),
        lambda: limbmul.to_str(LONG),
        lambda: limbmul.pow(3, LONG >> 19_000_000, 10**300 + 1),
    ],
)
def test_a_long_call_releases_the_gil(call):
    # With so long an interval, the other thread only runs when this one lets it.
    interval, go, ran = sys.getswitchinterval(), threading.Event(), []
    other = threading.Thread(target=lambda: ran.append(go.wait()))
    sys.setswitchinterval(1000)
    try:
        other.start()
        go.set()
        assert not ran
        assert any(call() is not None and ran for _ in range(20))
    finally:
        sys.setswitchinterval(interval)
        other.join()


@pytest.mark.parametrize(
    "call",
    [
        "pow(3, long, long + 2)",
        "pow(3, 1 << 4_000_000_000 // 8, long >> 3_999_000)",
        "pow_each([(3, long >> 3_990_000, long >> 3_998_000)] * 100_000)",
        "pow_each([(3, long, long + 2)], threads=2)",
    ],
)
def test_ctrl_c_ends_a_power_that_would_take_minutes_or_more(call):
    program = f"""
        import signal, threading
        long = (1 << 4_000_000) // 7
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
        try:
            limbmul.{call}
        except KeyboardInterrupt:
            print("interrupted")
    """
    assert run(program) == "interrupted\n"


@pytest.mark.skipif(sys.platform != "linux", reason="it limits the address space as Linux does")
@pytest.mark.parametrize(
    "call",
    [
        "mul(long, long + 1)",
        "mul(long, long, threads=2)",
        "divmod(long, half)",
        "pow(3, 10_000_000)",
        "pow(half, 5, long)",
        "isqrt(long)",
        "gcd(long, 3**999)",
        "to_str(long)",
        "from_str(text)",
        "prod([half] * 3)",
        "pow_each(triples)",
        "mul_polynomials(many, many)",
        "mul_matrices([[half]], [[half, half]])",
    ],
)
def test_running_out_of_memory_raises_memory_error(call):
    """The limit rises until the call fits, so it runs out at many different allocations."""
    program = f"""
        import resource
        long, text = (1 << 16_000_000) // 7, "1_2" * 1_500_000
        many = list(range(2**62, 2**62 + 40_000))
        half, triples = long >> 8_000_000, [(n, 77, n + 2) for n in many]
        used = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
        failures, spare, hard = 0, 100_000, resource.getrlimit(resource.RLIMIT_AS)[1]
        while True:
            resource.setrlimit(resource.RLIMIT_AS, (used + spare, hard))
            try:
                limbmul.{call}
                break
            except MemoryError:
                failures, spare = failures + 1, spare * 5 // 4
        print(failures > 0)
    """
    assert run(program) == "True\n"

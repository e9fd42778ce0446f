"""The time that a small question takes, which is nearly all start-up."""

from timing import compare_with_last_release


def run() -> None:
    compare_with_last_release("eval", ["eval", "1000*a", "--rate", "6%", "--n", "10"], 1.1, 31)

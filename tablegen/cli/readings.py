"""Notes on the other names that a lecturer, a borrower and a valuer might each mean differently.

Each note says which reading was taken, and how to get the other.
"""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from tablegen.cli.other_names import OTHER_COMMANDS, Argument
from tablegen.errors import TablegenError, warn

Options = Mapping[str, Argument]  # By our name for each.
_BALLOONS = ("--balloon", "--residual")
_FORMULA_COMMANDS = ("eval", "table", "audit", "prove")


def _value(options: Options, *names: str) -> str:
    """Return the value of the first of these options that is given, or else nothing."""
    return next((" ".join(options[x].values).strip() for x in names if x in options), "")


def _sign(text: str) -> int:
    """Return the sign of a sum of money, or 0 if there is none to be had."""
    from tablegen.arithmetic.point.constant import sign
    from tablegen.formula.sums import sum_of_money

    with suppress(TablegenError):
        return sign(sum_of_money(text))
    return 0


def with_balloon_signed(given: Sequence[Argument]) -> list[Argument]:
    """Return `solve`'s arguments with a balloon or a residual going the way of the payments."""
    options = {x.name: x for x in given}
    balloon = options.get("--fv")
    if balloon is None or balloon.typed not in _BALLOONS or not balloon.values:
        return list(given)
    from tablegen.formula.sums import percentage

    size, pv = _value(options, "--fv"), _value(options, "--pv")
    way = _sign(_value(options, "--payment")) or -_sign(pv)
    fv = size
    if (share := percentage(size)) and not percentage(pv):
        if not _sign(pv):
            raise TablegenError(f"{balloon.typed} {size} is a share of no --pv; give it as a sum")
        fv = f"{abs(share)}*{_as_formula(pv, _sign(pv))}"
    if _sign(fv) == -way != 0:
        fv = _as_formula(fv, -1)
        verb = "paid" if way < 0 else "received"
        warn(
            f"{balloon.typed} {size} was taken as {verb}, like the payments. --fv would keep its sign."
        )
    return [x._replace(values=[fv]) if x is balloon else x for x in given]


def _as_formula(text: str, factor: int) -> str:
    """Return a formula for a sum of money, such as $3,000, times 1 or -1."""
    from tablegen.formula.sums import sum_of_money

    value = sum_of_money(text)
    return f"({factor}*({value.value if value.op == 'number' else text}))"


def _deposit(command: str, options: Options) -> str:
    taken = f"--deposit {_value(options, '--payment')} was taken as the payment in every period."
    if loan := _value(options, "--amount"):
        return f"{taken} For a down payment, leave it out and give --amount {_less(loan, options)}."
    if command == "solve":
        return f"{taken} For one sum at the start, or a loan less a down payment, give --pv."
    return ""


def _less(loan: str, options: Options) -> str:
    """Return what is left to borrow after the deposit."""
    from tablegen.arithmetic.exact import exact_text
    from tablegen.formula.sums import percentage, sum_of_money

    deposit = _value(options, "--payment")
    with suppress(TablegenError):
        price, share = sum_of_money(loan), percentage(deposit)
        rest = price - (share * price if share else sum_of_money(deposit))
        if rest.op == "number" and rest.value > 0:
            return exact_text(rest.value)
    return "with the rest"


def _loan(command: str, options: Options) -> str:
    if command != "audit" or "--value" not in options:
        return ""
    return (
        f"{options['--value'].typed} was taken as --value: the sum that the exact formula comes to."
        " For a sum that the formula multiplies, such as a payment in each period, give --amount."
    )


def _periods(command: str, options: Options) -> str:
    """Explain a term that may have been meant to count the times that interest is compounded."""
    term, kind = options.get("--n") or options.get("--terms"), options.get("--rate-kind")
    if command not in _FORMULA_COMMANDS or not term or not kind or term.typed == "--years":
        return ""
    name, _, times = _value(options, "--rate-kind").partition(":")
    if name != "nominal" or times in ("", "1", "inf"):
        return ""
    rate, count = _value(options, "--rate", "--rates"), " ".join(term.values)
    unit = {"2": "half-years", "4": "quarters", "12": "months"}.get(times, "shorter periods")
    is_one = rate and "," not in rate and ".." not in rate
    single = (
        f"--rate {rate}/{times}" if is_one else f"each rate divided by {times}, as in 6%/{times},"
    )
    return (
        f"{term.typed} {count} was taken as {count} years, since the rate is a yearly one."
        f" For {count} {unit}, give {single} and leave out {kind.typed}."
    )


def _years(command: str, options: Options) -> str:
    rate = _value(options, "--rate", "--rates")
    _, divided, times = rate.partition("%/")
    if command == "schedule" or "--per-year" in options or not (divided and times.isdigit()):
        return ""
    return (
        f"--years counts periods at {rate} each. If there are {times} of them in a year, give"
        f" {times} times as many with --n."
    )


def _frequency(command: str, options: Options) -> str:
    if command not in _FORMULA_COMMANDS:
        return _per_year(command, options)
    return (
        "--frequency was taken as --m, the payments in a period. How often interest is compounded"
        " is --rate-kind nominal:12, say."
    )


def _per_year(command: str, options: Options) -> str:
    if command != "solve" or "--per-year" not in options:  # A schedule opens by saying so.
        return ""
    return f"With {options['--per-year'].typed}, a rate that is given is taken as a yearly one."


def _balloon(command: str, options: Options) -> str:
    if command != "schedule" or "--amount" in options or "--fv" not in options:
        return ""
    return (
        f"With no --amount, {options['--fv'].typed} is a fund's target. For a loan, add --amount."
    )


def _target(command: str, options: Options) -> str:
    if "--amount" not in options or "--fv" not in options:
        return ""
    return "--target is what is still owed on the loan at the end. For a fund, leave out --amount."


def _start_date(command: str, options: Options) -> str:
    return (
        "--start-date was taken as the first payment's date. If it is the day of the loan, give"
        " --start a period later."
    )


def _no_amount(command: str, options: Options) -> str:
    if "--amount" in options or not {"--payment", "--fv"} & options.keys():
        return ""
    return (
        "With no --amount this is a schedule of savings. For the loan that a payment repays, use"
        " `tablegen solve pv`."
    )


# By the name that was typed, of an option or a command. An empty note means that all is clear.
_NOTES: dict[str, Callable[[str, Options], str]] = {
    "--deposit": _deposit,
    **dict.fromkeys(("--loan", "--principal"), _loan),
    **dict.fromkeys(("--periods", "--nper", "--compounding", "--compounded"), _periods),
    "--years": _years,
    "--frequency": _frequency,
    **dict.fromkeys(_BALLOONS, _balloon),
    "--target": _target,
    "--start-date": _start_date,
    **{name: _no_amount for name, ours in OTHER_COMMANDS.items() if ours == ["schedule"]},
}


def note_readings(command: str, typed_command: str, given: Sequence[Argument]) -> None:
    """Give a note for each name, as it was typed, that might have been meant another way."""
    options = {x.name: x for x in given if x.values}
    notes = [_NOTES[x.typed] for x in options.values() if x.typed in _NOTES]
    notes += [_NOTES[typed_command]] if typed_command in _NOTES else []
    notes += [_per_year for x in options.values() if x.name == "--per-year" != x.typed]
    for note in dict.fromkeys(x(command, options) for x in notes):
        if note:
            warn(note)

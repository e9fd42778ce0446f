"""A first guess that can mean only one thing is accepted, and one that can mean two is not."""

import shlex

import pytest
from support import command, refusal

import tablegen

LOAN = "--amount 1000 --rate 12%"


@pytest.mark.parametrize(
    ("guess", "ours"),
    [
        ("table a --rate 5% --years 1..3 --decimals 4", "table a --rates 5% --terms 1..3 --places 4"),
        ("table a --i=5% --n=perpetuity --csv", "table a --rates 5% --terms inf --format csv"),
        ("table a --compounded continuously", "table a --rate-kind force"),
        ("table a_m --frequency monthly --lang de", "table a_m --m 12 --language de"),
        ("evaluate a --interest 5% --years 9 --sf 3", "eval a --rate 5% --n 9 --digits 3"),
        (f"loan {LOAN} --months 3", f"schedule {LOAN} --n 3 --per-year 12"),
        ("mortgage --principal 1000 --rate 12% -n 3", f"schedule {LOAN} --n 3"),
        (
            f"amortize {LOAN} --years 1 --monthly --compounding semiannual --advance",
            f"schedule {LOAN} --years 1 --per-year 12 --rate-kind nominal:2 --due",
        ),
        ("irr flows.csv", "solve rate --flows flows.csv"),
        ("solve IRR -100 60 60", "solve rate --flows -100,60,60"),
        ("solve rate flows.csv", "solve rate --flows flows.csv"),
        ("npv -100,60,60 --rate 5%", "solve pv --flows -100,60,60 --rate 5%"),
        ("pmt --principal 9 --rate 1% --nper 2", "solve payment --pv 9 --rate 1% --n 2"),
        ("solve n --rate 4% --pmt -2 --fv 50", "solve term --rate 4% --payment -2 --fv 50"),
        ("fv --pv -9 --rate 5% --years 10", "solve fv --pv -9 --rate 5% --n 10 --rate-kind effective"),
        ("solve 'x^2 = 2' --between 1..2", "solve equation 'x^2 = 2' --between 1 2"),
        ("prove 'd <= i' --rates -5%..25%", "prove 'd <= i' --between -5% 25%"),
        ("help loan", "schedule --help"),
        ("help", "--help"),
    ],
)  # fmt: skip
def test_a_guess_gives_what_our_own_words_give(guess, ours, here):
    (here / "flows.csv").write_text("Year,Flow\n0,-100\n1,60\n2,60\n")
    guessed, expected = (command(*shlex.split(x)) for x in (guess, ours))
    assert (guessed.status, guessed.out) == (0, expected.out)
    assert expected.out


@pytest.mark.parametrize(
    ("typed", "shown"),
    [
        ("schedule --principal 1000 --rate 10% --n 2", "576.19"),
        ("solve payment --principal 1000 --rate 10% --n 2", "-576.19"),
        ("schedule --amount 100 --rate 0% --monthly --n 2 --start 2027-02-01", "1 Mar 2027"),
        ("fv --pv -100 --rate 10% --years 1 --compounding half-yearly", "110.25"),
        ("table 1 --title --rate --places 0", "--rate"),
    ],
)
def test_the_answer_to_a_guess(typed, shown):
    assert shown in command(*typed.split()).out


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("loan --amount 1000 --apr 7% --months 48", "nominal in the US and effective in Europe"),
        (f"loan {LOAN} --term 30 --monthly", "years or payments"),
        (f"loan {LOAN} --years 30", "--years needs --per-year"),
        (f"loan {LOAN} --n 360 --compounding monthly", "how often payments fall"),
        (f"loan {LOAN} --months 48 --quarterly", "--per-year 12, but --per-year 4"),
        ("eval a --n 9 --rate 4% --interest 5%", "--rate 5%, but --rate 4%"),
        ("solve rate --pv -1 --fv 2 --years 10 --m 12", "--years needs --per-year"),
        ("prove d<i --rates 5%", "not a range"),
        ("irr -1,000 600 600", "several arguments"),
        ("npv --rate 5% --n 3 --payment 100", "needs the flows"),
        ("table a --decimals", "requires an argument"),
        ("table a --plaecs 4", "Did you mean --places?"),
    ],
)
def test_a_guess_with_two_meanings_or_none_is_refused(typed, said):
    assert said in refusal(*typed.split())


def test_npv_says_when_its_flows_start():
    assert "from time 0 to 2" in command("npv", "-100,60,60", "--rate", "5%").out


def test_a_frequency_says_what_it_does_to_the_rate():
    assert "a yearly one" in command("pmt", "--pv", "9", "--rate", "1%", "--months", "2").err


def test_one_book_takes_a_title(here):
    tablegen.build("damages", output="d.md", title="Our tables")
    assert (here / "d.md").read_text().startswith("# Our tables")
    assert "one book" in refusal("build", "damages", "irs", "--title", "Ours")


def test_a_factor_under_another_name_is_explained(here):
    tablegen.table("YP", "FVIF", rates="4%..9%").save("t.html")
    page = (here / "t.html").read_text(encoding="utf-8")
    assert "Present value of 1 at the end of each period" in page
    assert 'alttext="FVIF = (1+i)^n"' in page

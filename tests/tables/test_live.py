"""Live workbooks: their inputs are changed, LibreOffice recalculates, and the engine is the judge."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from fractions import Fraction

import openpyxl
import pytest
from support import annuity, command, refusal, rounded, unavailable

import tablegen
from tablegen.interest import FUNCTIONS
from tablegen.render.output import Output

pytestmark = pytest.mark.filterwarnings("ignore::tablegen.errors.TablegenWarning")

ARGUMENTS = {
    "g": "g", "j": "i+1%", "h": "i+2%", "k": "0.8*n", "t": "2", "P": "3", "Q": "2", "rate": "i",
    "nper": "n", "pmt": "-10", "pv": "70", "per": "2", "start": "1", "end": "3", "type": "1",
    "npery": "m+0.5", "fv": "90",
}  # fmt: skip


def call(function):
    if "stretches" in function.parameters:
        return f"{function.name}(n, i, 3, g)"
    if "amounts" in function.parameters:
        return f"{function.name}(i, -100, 60, n)"
    given = ", ".join(f"{x}={ARGUMENTS[x]}" for x in function.parameters if x in ARGUMENTS)
    return f"{function.name}({given})" if given else function.name


CATALOGUE = list(map(call, FUNCTIONS.values()))
# Each is 0/0 at 0%, or tries a spreadsheet's order of operations.
OWN = """(1-v^n)/i i/i_m d/d_m i/delta 1/a-1/s 1/i-n/((1+i)^n-1) (a-n*v^n)/i 1/d-1/i ln(i/delta) 1/i
abs(i)/i (v^n-1)/(i*g) -i^2 2^-n^2 (-i)^2 n-(i-g) n/(m/i) -(n-i)*-3 round(100*a,1) abs(g-i)
sum(t*v^t,t,2,n) sum(i,t,1,n) (1+i)^n v^n sqrt(i)*exp(-g)""".split()  # noqa: SIM905
ENDLESS = ["a", "s", "v^n", "1/a", "1/s", "A/G", "a_m", "i/i_m", "Ga", "1/(i+1/(s(n,g)*0.6))"]
FIRST = {"rates": "5%", "terms": "10", "m": "4", "g": "2%"}
CHANGED = {"rates": "7.25%,0%,-1.5%,3%", "terms": "17,4.25", "m": "12", "g": "3%"}
JOBS = {
    "catalogue": (CATALOGUE + OWN, {}),
    "nominal": (["a", "Ia_m", "i/d_m", "(1-v^n)/i"], {"rate_kind": "nominal:12"}),
    "force": (["s", "i/delta"], {"rate_kind": "force"}),
    "endless": (ENDLESS, {"terms": "inf", "m": "inf"}),
    **{
        f"{rule} {extent}": (["(1+i)^2", "-s", "n/8", "i*0"], {"rounding": rule, extent: 2})
        for rule in ("half-up", "half-even", "down", "up")
        for extent in ("places", "digits")
    },
}


def table_of(job, values, **more):
    formulas, options = JOBS[job]
    settings = {**values, **options, **more}
    variables = {"g": settings.pop("g")}
    return tablegen.table(formulas, variables=variables, down="formula", across="i", **settings)


def shaded(book):
    cells = (cell for sheet in book for row in sheet.iter_rows() for cell in row)
    return [cell for cell in cells if cell.fill.fill_type]


def values_on(sheet, count):
    """The rows of values, under the row of rates."""
    top = next(x.row for x in sheet["A"] if x.value == "Formula")
    return [list(row) for row in sheet.iter_rows(top + 1, top + count, 2, values_only=True)]


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory):
    """Each job is written at other values, and its shaded cells are then changed to CHANGED."""
    if not shutil.which("soffice"):
        unavailable("LibreOffice is not installed")
    folder = tmp_path_factory.mktemp("live")
    changes = {0.05: 0.0725, 0.06: 0, 0.07: -0.015, 0.08: 0.03, 10: 17, 11: 4.25, 4: 12, 0.02: 0.03}
    for job in JOBS:
        table = table_of(job, FIRST | {"rates": "5%..8%", "terms": "10,11"}, live=True)
        book = openpyxl.load_workbook(table.save(folder / f"{job}.xlsx"))
        for cell in shaded(book):
            cell.value = changes[cell.value]
        book.save(folder / f"{job}.xlsx")  # openpyxl drops the stored values.
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    arguments = ["--headless", "--convert-to", "xlsx", "--outdir", folder / "new"]
    # soffice starts the real program as its child, so if it hangs the whole group must be ended.
    job = ["soffice", profile, "--norestore", *arguments, *folder.glob("*.xlsx")]
    with subprocess.Popen(job, start_new_session=True) as office:
        try:
            assert office.wait(timeout=300) == 0
        finally:
            with suppress(ProcessLookupError):
                os.killpg(office.pid, signal.SIGKILL)
    return folder / "new"


@pytest.mark.parametrize("job", JOBS)
def test_the_table_follows_its_inputs(job, recalculated):
    formulas = JOBS[job][0]
    expected = table_of(job, CHANGED).to_frame(wide=True, floats=True).to_numpy().tolist()
    book = openpyxl.load_workbook(recalculated / f"{job}.xlsx", data_only=True)
    found = [row for sheet in book for row in values_on(sheet, len(formulas))]
    wrong = [
        (formulas[k % len(formulas)], ours, theirs)
        for k, (ours, theirs) in enumerate(zip(expected, found, strict=True))
        if theirs != ["—" if x != x else pytest.approx(x, rel=1e-13, abs=1e-13) for x in ours]
    ]
    assert wrong == []


def test_only_functions_that_every_spreadsheet_has_are_used(here):
    book = openpyxl.load_workbook(table_of("catalogue", FIRST).save("t.xlsx", live=True))
    cells = [getattr(x, "text", x) for (x,) in values_on(book.active, len(CATALOGUE + OWN))]
    assert [x for x in cells if not str(x).startswith("=")] == []
    known = "IFERROR IF NA AND ABS EXP LN ROUND SUM ROW INDIRECT"
    assert set(re.findall(r"(\w+)\(", "".join(cells))) == set(known.split())


@pytest.mark.parametrize("layout", ["by-rate", "by-formula", "long"])
def test_each_input_stands_once_and_our_values_are_stored(layout, here):
    grid = ["--rates=0%,5%", "--terms=2,3", "--with=P=1000", "--places=2", f"--layout={layout}"]
    outcome = command("table", "P/a", "a", *grid, "--live", "-o", "t.xlsx")
    assert outcome == (0, "", "")
    book, stored = (openpyxl.load_workbook("t.xlsx", data_only=x) for x in (False, True))
    assert sorted(cell.value for cell in shaded(book)) == [0, 0.05, 2, 3, 1000]
    cells = [(sheet.title, x) for sheet in book for row in sheet.iter_rows() for x in row]
    values = [stored[name][x.coordinate].value for name, x in cells if "ROUND" in str(x.value)]
    annuities = [annuity(n, Fraction(k, 100)) for k in (0, 5) for n in (2, 3)]
    assert sorted(values) == sorted(float(rounded(y, 2)) for x in annuities for y in (x, 1000 / x))
    assert all("spreadsheet’s own" in str(list(sheet.values)) for sheet in book)


def test_what_a_spreadsheet_cannot_express_keeps_its_value_and_is_named(here):
    formulas = ["integral(v^t, t, 0, 2)", "(1+i/m)^m"]
    said = command("table", *formulas, "--rates=5%", "--m=1,inf", "--live", "-o", "t.xlsx").err
    # (1 - 1.05^-2)/ln(1.05), and e^0.05.
    rows = list(openpyxl.load_workbook("t.xlsx").active.values)
    assert (rows[2][1], rows[2][2][0], rows[2][3]) == (1.905518, "=", 1.051271)
    assert all(f"cannot express {x}" in text for x in formulas for text in (said, str(rows)))


def test_a_book_is_live_with_its_constants_and_its_text_stays_text(here):
    (here / "b.toml").write_text(
        'format = 1\nrates = "25%"\nterms = "1"\n[[tables]]\ntitle = "=1+1"\nconstants = ["d"]\n'
        'columns = [{ formula = "a", label = "=A1" }]\n[[tables]]\ncolumns = ["s"]'
    )
    book = openpyxl.load_workbook(tablegen.build("b.toml", output="b.xlsx", live=True))
    assert sorted(cell.value for cell in shaded(book)) == [0.25, 1]
    kinds = {x.value: x.data_type for row in book.active.iter_rows() for x in row}
    assert (kinds["=A1"], list(kinds.values()).count("f")) == ("s", 2)
    assert (book.active["A1"].value[:4], book.active["A1"].data_type) == ("=1+1", "s")


def test_live_needs_a_workbook(here):
    for arguments in (["table", "a"], ["build", "damages"], ["build", "damages", "-o", "b.pdf"]):
        assert "-o FILE.xlsx" in refusal(*arguments, "--live")
    assert list(here.iterdir()) == []


def test_the_same_table_gives_the_same_bytes(here):
    arguments = [
        "table",
        "Ga_m",
        "i/i_m",
        "sum(v^t, t, 1, n)",
        "--with=g=1%",
        "--terms=2",
        "--live",
    ]
    command(*arguments, "-o", "here.xlsx")
    settings = {**os.environ, "PYTHONHASHSEED": "7"}
    subprocess.run([sys.executable, "-m", "tablegen", *arguments, "-o", "apart.xlsx"], env=settings)
    assert (here / "here.xlsx").read_bytes() == (here / "apart.xlsx").read_bytes()


def test_no_formula_relies_on_what_libreoffice_alone_forgives():
    """Excel leaves binary noise in a difference inside brackets, and has no value for 0^0."""
    table = tablegen.table(
        "Ga", "k^n", "sum(v^t,t,1,10*n)", variables={"g": "2%", "k": "0"}, terms=0
    )
    cells = table.document_for(Output("xlsx", live=True)).tables()[0].rows[0][1:]
    growing, power, summed = (cell[0].formula for cell in cells)
    assert re.search(r"IF\((\{i\}=\{g\}|\{g\}=\{i\}),", growing)
    assert "IF({n}=0,1,{k}^{n})" in power
    assert "10*{n}=ROUND(10*{n},0)" in summed

"""`isocore fit`, from its flags to its output."""

import io
import sys

import pandas as pd
import pytest

from isocore.cli import main
from isocore.tables.job import run_job
from isocore.tables.read import read_table
from isocore.tables.samples import SAMPLES
from isocore.tables.write import to_csv, to_xlsx


@pytest.fixture
def fit(tmp_path, capsys):
    def run(content, flags):
        path = tmp_path / "table"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return main(["fit", str(path), *flags.split()]), *capsys.readouterr()

    return run


def fitted(out):
    return pd.read_csv(io.StringIO(out))["fitted"].tolist()


@pytest.mark.parametrize("flags", ["--x weight:down year", "--x Weight:down --x year:up"])
def test_the_command_prints_the_page_s_download(fit, flags):
    cars = SAMPLES["Cars"]
    download = to_csv(run_job(read_table(cars.data()), cars.request).rows())
    assert fit(cars.data(), f"--y mpg {flags}") == (0, download.decode(), "")


def test_warnings_go_to_standard_error(fit):
    status, out, err = fit("x,y\n1,1\n,5\n2,3\n", "--y y --x x")
    assert (status, out) == (0, "x,y,fitted\n1,1,1.0\n,5,\n2,3,3.0\n")
    assert err.startswith("isocore: warning: 1 row of 3 was left out")


def test_standard_input_is_read(monkeypatch, capsys):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"x,y\n1,4\n2,2\n")))
    assert main(["fit", "-", "--y", "y", "--x", "x"]) == 0
    assert fitted(capsys.readouterr().out) == [3, 3]


@pytest.mark.parametrize(
    ("content", "flags", "values"),
    [
        ("x,y,w\n1,4,1\n2,1,2\n", "--weights w --method lse", [2, 2]),
        ("x,y\n1,1\n2,3\n3,5\n4,7\n", "--bins 2", [2, 2, 6, 6]),
        ("x;y\n1;1,500\n", "--decimal comma", [1.5]),
        ("x,y\n01/02/2020,1\n02/01/2020,3\n", "--dates dmy", [2, 2]),
        ("x,y\n01/02/2020,1\n02/01/2020,3\n", "--dates mdy", [1, 3]),
        ('x,y\nb,1\n"a,1",3\n', '--order x=b,"a,1"', [1, 3]),
        ("a,b\nx,y\n1,2\n", "--header 2 --separator comma --encoding cp850", [2]),
        (to_xlsx(pd.DataFrame({"x": [1], "y": [2]})), "--sheet fit", [2]),
    ],
    ids=lambda value: value if str(value).startswith("--") else "",
)
def test_each_flag_takes_effect(fit, content, flags, values):
    assert fitted(fit(content, f"--y y --x x {flags}")[1]) == pytest.approx(values)


def test_a_two_way_table_is_fitted_in_long_form(fit):
    _, out, _ = fit("age\\dose,1,2\n<9,1,4\n9+,2,3\n", "--two-way --y value --x age column")
    assert out.startswith("age,dose,value,fitted\n")
    assert fitted(out) == pytest.approx([1, 3.5, 2, 3.5])


def test_an_interval_adds_two_columns(fit):
    _, out, _ = fit("x,y\n1,1\n2,3\n3,2\n4,6\n5,5\n", "--y y --x x --interval 0.95")
    rows = pd.read_csv(io.StringIO(out))
    assert ((rows["fitted_low"] < rows["fitted"]) & (rows["fitted"] < rows["fitted_high"])).all()


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("x;y\n1;1,500\n", "", "--decimal point (1,500 is 1500) or --decimal comma"),
        ("x,y\n01/02/2020,1\n", "", "--dates dmy"),
        ("x,y\nlow,1\nhigh,2\n", "", "--order x=LOWEST"),
        (",1,2\n1,2,3\n", "", "--two-way"),
        ("x,y,z\n1,1,1\n", "--x z:sideways", ":up or :down"),
        ("x,y\n1,1\n", "--order x", "--order takes"),
        ("x,y\n1,1\n", "--order y=a,b", "not among the --x"),
        ("x,y\n1,1\n", "--bins many", "--bins takes"),
        ("x,y\n1,1\n", "--encoding klingon", "not a known encoding"),
        ('x,y\n1,"a\nb"\n', "", "line 2, is not a number"),
    ],
)
def test_a_mistake_gets_one_line_with_its_remedy(fit, content, flags, message):
    status, out, err = fit(content, f"--y y --x x {flags}")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_a_missing_file_is_named(tmp_path, capsys):
    assert main(["fit", str(tmp_path / "absent.csv"), "--y", "y", "--x", "x"]) == 2
    assert "absent.csv" in capsys.readouterr().err

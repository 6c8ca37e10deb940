"""Users' CSV files, as they are really saved."""

import csv
import io

import pytest

from tests.asserts import assert_allclose
from tieline import InvalidInputError
from tieline.io.states import read_states
from tieline.io.substances import Substances
from tieline.io.tables import write_table

COMPONENTS = Substances(["carbon dioxide", "ethane"], [["CO2"], ["C2"]], [0.044, 0.030])


def read(tmp_path, content):
    (path := tmp_path / "states.csv").write_bytes(content)
    return read_states(path, COMPONENTS)


@pytest.mark.parametrize(
    "content",
    [
        b"T,p,x1,x2\n298.15,150000,0.25,0.75\n",
        b"T_K,p_Pa,x1,source\r\n298.15,1.5e5,.25,a paper\r\n",
        "\ufeffTemperature (°C); P [bar]; x[Carbon Dioxide]\n25; 1,5; 0,25\n".encode(),
        "t/°C\tp/kPa\tx_ethane\n25\t150\t0.75\n".encode("utf-16"),
        "My run,,,\n,,,\nT [°C],,p [MPa],x1 [%]\n\n25,,0.15,25\n".encode("cp1252"),
        b"Temp [degC],T_err,p_bar,x_CO2,x_err,K\n25,0.1,1.5,0.25,0.01,3\n",
        b"T inlet [K],pressure_kilopascal,x1 [ppm]\n298.15,150,250000\n",
        b"# a comment, with a comma\nT,p,x_carbon_dioxide\r298.15,150000,0.25",
    ],
)
def test_each_spelling_reads_as_the_same_state(tmp_path, content):
    states = read(tmp_path, content)
    assert_allclose([*states["T"], *states["p"], *states["x"][0]], [298.15, 1.5e5, 0.25, 0.75])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "needs a header"),
        (b"1,2\n3,4\n", "no column like"),
        (b"T,p\n300,1e5\n300,high\n", "line 3: p is 'high'"),
        (b"T,p\n300,1e5\n#DIV/0!,1e5\n", "line 3: T is '#DIV/0!'"),
        (b"T,p,note\n300,1e5,\xc3\xa9\xff\n", "save it as UTF-8"),
        ("T,p,note\n300,1e5,Опыт\n".encode("cp1251"), "save it as UTF-8"),
        (b"T,p\n300,5,1e5\n", "line 2: more cells"),
        (b"T [bar],p\n300,1e5\n", r"column 'T \[bar\]': cannot convert"),
        (b"T,p [mpa]\n300,1\n", "MPa or as mPa"),
        (b"T,p,P\n300,1,2\n", "repeats"),
        (b"T,p_gauge [bar]\n300,1\n", "give the absolute p"),
        (b"T,z1 [kg/kg]\n300,0.3\n", "is by mass"),
        (b"T,rho [kg/m3]\n300,500\n", "needs its compositions"),
        (b"T,x3\n300,1\n", "expected a component"),
        (b'T,p\n300,"101,325"\n', "decimals or thousands"),
        (b"PK\3\4\0\0", "not a text file"),
    ],
)
def test_a_doubtful_file_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(InvalidInputError, match=message):
        read(tmp_path, content)


def test_text_never_becomes_a_formula_and_numbers_stay_numbers():
    text = io.StringIO()
    write_table(text, ["=A1"], [["@x", " +1", "-2+3", "a;=B2", "a-b", -2.5, float("nan")]])
    header, row = csv.reader(io.StringIO(text.getvalue()))
    assert header + row == ["'=A1", "'@x", "' +1", "'-2+3", "a;'=B2", "a-b", "-2.5", ""]

"""`tieline submit` and `tieline jobs`."""

import csv
import json
import shlex
from pathlib import Path

import pytest

from tieline.cli import main

TOML = """
kind = "table"
model = "pr"
names = ["rho"]
labels = {file = "toml"}

[[job]]
components = ["methane"]
T = ["25 degC", "300:320:3"]
p = "30 bar"
labels = {name = "../first"}

[[job]]
components = ["C1", "CO2"]
binary = [{pair = ["C1", "CO2"], k_ij = 0.1}]
rows = "rows.csv"
labels = {name = "second"}
"""
CSV = """Kind;Model;Components;Names;T [degC];p [bar];x;k_ij;priority;label.name
table;pr;C1 + CO2;rho Z;25;30;0,7 0,3;0,1;2;one
"""


@pytest.fixture
def run(queue, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TIELINE_SERVER", queue.address)
    return lambda line: (main(shlex.split(line)), *capsys.readouterr())


def column(text, name):
    return [float(row[name]) for row in csv.DictReader(text.splitlines())]


def test_flags_toml_and_csv_give_the_same_job(run, queue):
    mix = queue.mixture("pr", ["C1", "CO2"], binary=[{"pair": ["C1", "CO2"], "k_ij": 0.1}])
    expected = pytest.approx([mix.properties("rho", T=298.15, p=3e6, x=[7, 3]).rho], rel=1e-12)
    flags = "table pr C1 CO2 -T 25C -p 30bar -x 7 3 --names rho --binary C1 CO2 k_ij=0.1"
    Path("jobs.csv").write_text(CSV)
    for source in (flags, "jobs.csv"):
        status, id_, _ = run(f"submit {source}")
        assert status == 0
        assert column(run(f"jobs result {id_}")[1], "rho [mol/m3]") == expected

    Path("jobs.toml").write_text(TOML)
    Path("rows.csv").write_text("T,p,x1\n298.15,3e6,0.7\n")
    first = run("submit jobs.toml --key night -o out/{name}.csv out/{name}.png")
    assert first[0] == 0 and run("submit jobs.toml --key night") == first
    assert column(Path("out/second.csv").read_text(), "rho [mol/m3]") == expected
    assert column(Path("out/.._first.csv").read_text(), "T [K]") == [298.15, 300, 310, 320]
    assert Path("out/second.png").read_bytes().startswith(b"\x89PNG")
    listed = json.loads(run("jobs list --label file=toml --state succeeded --json")[1])
    assert [job["id"] for job in listed] == first[1].split()[::-1]


def test_the_exit_status_tells_what_became_of_the_jobs(run, tmp_path):
    status, _, err = run("submit probe --argument fault=refuse --wait")
    assert status == 1 and "no such state" in err
    status, id_, _ = run(f"submit probe --argument gate={tmp_path}/gate --label test=status")
    assert run(f"jobs watch {id_} --timeout 0.05")[0] == 3
    assert run("jobs cancel --label test=status")[0] == 0
    assert run(f"jobs result {id_}")[0] == run(f"jobs watch {id_}")[0] == 1
    (tmp_path / "gate").touch()
    assert run("jobs retry --label test=status")[0] == run("jobs watch")[0] == 0
    assert run(f"jobs cancel {id_}")[0] == 1
    assert run(f"jobs delete {id_}")[0] == 0
    assert run(f"jobs result {id_}")[0] == 1
    assert run("submit table pr C1 --names rho -T -5 -p 1e5 -o bad.csv")[0] == 1


def test_several_temperatures_give_a_job_each(run):
    status, out, _ = run("submit probe -T 0C:10C:3 --key sweep --wait --json")
    assert status == 0
    assert [job["arguments"]["T"] for job in json.loads(out)] == [273.15, 278.15, 283.15]


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.csv", CSV + "table;pr;metane;rho;25;30;;;;\n", "a.csv, line 3: components: unknown"),
        ("a.csv", CSV + "table;pr;methane;roh;25;30;;;;\n", "a.csv, line 3: unknown property"),
        ("a.toml", "[[job]]\nT = 5", "a.toml, job 1: kind is required"),
        ("a.toml", "kind = table", "not valid TOML"),
    ],
)
def test_a_fault_in_a_file_is_placed_and_nothing_is_queued(run, queue, name, content, message):
    Path(name).write_text(content)
    status, out, err = run(f"submit {name} --label test=faulty")
    assert (status, out) == (1, "") and message in err
    assert not queue.jobs(labels={"test": "faulty"})

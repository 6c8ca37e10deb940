import io
import json
import os
import shlex
import subprocess
import sys

import pytest

import tieline
from tieline.cli import main

METHANE = "properties pr methane"


@pytest.fixture
def run(capsys):
    def run(line):
        status = main(shlex.split(line))
        return status, *capsys.readouterr()

    return run


def test_json_holds_the_clients_values_for_inputs_with_units(run, address, local):
    status, out, _ = run(
        'properties pc-saft C1 CO2 -T "25 degC" -p "30 bar" -x 7 3 --names ln_phi rho '
        f"--binary C1 CO2 k_ij=-0.1 --server {address} --json"
    )
    mix = local.mixture("pc-saft", ["C1", "CO2"], binary=[{"pair": ["C1", "CO2"], "k_ij": -0.1}])
    expected = mix.properties("ln_phi", T=298.15, p=3e6, x=[0.7, 0.3])
    assert status == 0
    assert json.loads(out)["ln_phi"] == pytest.approx(expected.ln_phi, rel=1e-12)


@pytest.mark.parametrize(
    ("state", "name", "value"),
    [
        ('-T "-40 degF" -p 1e5', "T", 233.15),
        ("-T -40C -p 1e5", "T", 233.15),
        ("-T 25°C -p 1e5", "T", 298.15),
        ("-T 0C:10C:3 -p 1e5", "T", [273.15, 278.15, 283.15]),
        ("-T 300 -p 1atm", "p", 101325),
        ('-T 300 -p "2.5e-1 MPa"', "p", 2.5e5),
        ('-T 300 --rho "2 mol/L"', "rho", 2000),
        ('-T 300 --rho "2 kmol/m3"', "rho", 2000),
    ],
)
def test_units_are_converted(run, state, name, value):
    assert json.loads(run(f"{METHANE} {state} --json")[1])[name] == pytest.approx(value)


def test_a_failed_state_among_several_is_null_and_sets_the_status(run):
    status, out, err = run(f"{METHANE} -T 300 -5 -p 1e5 --json")
    assert (status, json.loads(out)["rho"][1]) == (1, None)
    assert "state 1" in err


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ("properties pr C1 2,2-dimethylbutane -T 300 400 -p 1e5 -x 1 1", "ln_phi[methane]"),
        ("properties --list", "ln_phi"),
        ("models", "gross2001"),
        ("components --model pc-saft", "74-82-8"),
        ("components co2", "304.1282"),
        ("components co2 --json", '"cas": "124-38-9"'),
        ("mixture pc-saft methane ethane", "no fitted value"),
    ],
)
def test_a_command_prints_what_was_asked(run, line, text):
    status, out, err = run(line)
    assert (status, err) == (0, "")
    assert text in out


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (f'{METHANE} -T "30 bar" -p 1e5', "T: cannot convert '30 bar' to K"),
        (f'{METHANE} -T 300 -p "2 barg"', "p: cannot convert"),
        (f'{METHANE} -T 300 -p "1,5 bar"', "p: expected a number"),
        (f"{METHANE} -T 25 degC -p 1e5", "its unit in quotes"),
        (f"{METHANE} -p 1e5", "T is required"),
        (f"{METHANE} -T 300 -p 1e5 --phase gas", "phase"),
        (f"{METHANE} ethane -T 300 -p 1e5 -x 1 1 --binary C1 C2 0.1", "NAME=VALUE"),
        ("components metane", "did you mean methane"),
        ("models --database nosuchdriver://x", "database: cannot open"),
        ("serve --listen 50051", "HOST:PORT"),
        ("frobnicate", "frobnicate"),
        ("models --server localhost", "expected HOST:PORT"),
        ("models --database 127.0.0.1:50051", "a server's address"),
        ("models --database ~nobody-at-all/tieline.db", "no home folder"),
        ("components \udce9thane", "encoding"),
        (f"{METHANE} -T 200:300 -p 1e5", "FIRST:LAST:COUNT"),
        ("submit pxy pr C1 C2 -T 200 -o pxy.docx", "must end in one of .csv"),
        ("submit pxy pr C1 C2 -T 200 -o pxy.png --measured absent.csv", "cannot read absent.csv"),
        ("compare absent.csv C1 C2", "cannot read absent.csv"),
    ],
)
def test_a_mistake_gets_a_message_and_a_status(run, line, message):
    status, out, err = run(line)
    assert status > 0
    assert out == ""
    assert message in err


def test_h_with_a_number_is_an_enthalpy_and_alone_asks_for_help(run):
    assert json.loads(run("flash pr methane -p 1bar -h -1kJ/mol --json")[1])["h"] == -1000
    assert "Usage" in run("flash -h")[1]


def test_ctrl_c_ends_a_wait_and_says_where_the_jobs_are(run, monkeypatch, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(tieline.Client, "watch", interrupt)
    monkeypatch.setenv("TIELINE_WORKERS", "0")
    status, id_, err = run(f"submit coexistence pr methane --database {tmp_path}/db")
    assert (status, err) == (
        130,
        "interrupted; the jobs are still in the queue: see `tieline jobs`\n",
    )
    assert id_.strip() in run(f"jobs list --state queued --database {tmp_path}/db")[1]


def test_a_closed_pipe_ends_the_command_in_silence(address):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "tieline", "components", "--server", address]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (1, b"")


HELP = """
import sys, tieline
from tieline.cli import app, main

def ask(command, path):
    assert main([*path, "--help"]) == 0
    for word in command:
        if not word.startswith("-"):
            ask(command[word], [*path, word])

ask(app, [])
print(*{name.partition(".")[0] for name in sys.modules})
"""


def test_importing_and_every_help_load_no_heavy_library():
    loaded = subprocess.check_output([sys.executable, "-c", HELP], text=True).splitlines()[-1]
    heavy = "numpy google grpc numba scipy sqlalchemy matplotlib pint dask distributed openpyxl"
    assert set(loaded.split()) & {"tieline", *heavy.split()} == {"tieline"}


def test_a_database_flag_overrules_a_server_variable(run, monkeypatch, address, tmp_path):
    own = f"--database {tmp_path}/db"
    assert "--server or --database" in run(f"models --server {address} {own}")[2]
    monkeypatch.setenv("TIELINE_SERVER", address)
    assert run(f"packages save mine pr methane {own}")[0] == 0
    assert "mine" in run(f"packages list {own}")[1]
    assert "mine" not in run("packages list")[1]


def test_output_in_a_narrow_code_page_is_escaped(monkeypatch):
    monkeypatch.setattr(sys, "stdout", output := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert main(["models"]) == 0
    assert rb"\u03c3" in output.buffer.getvalue()

"""The scripts in examples/, and every Python block and `tieline` command in the documentation."""

import doctest
import json
import re
import shlex
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import openpyxl
import pytest

import tieline
from tieline import cli

ROOT = Path(__file__).parents[1]
FENCE = re.compile(r'^ *```(\w+)(?: title="(.+)")?\n((?s:.*?))^ *```', re.MULTILINE)
USUAL_ADDRESS = re.compile(r"(localhost|127\.0\.0\.1):50051")
ONLY_PARSED = ("serve", "tokens")  # they need no server of ours, but take a port or a database

# Stand-ins for the user's own files that the pages name. Their numbers are made up.
CLAPEYRON = "Clapeyron Database File\nPCSAFT {} Parameters\n"
OWN = {"identifier": {"name": "solvent"}, "molarweight": 58, "m": 2, "sigma": 3.5, "epsilon_k": 230}
FILES = {
    "vle.csv": "T [degC],p [bar],x1\n0,14,0.2\n0,24,0.5\n20,20,0.2\n20,36,0.5\n",
    "esper2023.json": json.dumps([OWN]),
    "PCSAFT_like.csv": CLAPEYRON.format("Like")
    + "species,Mw,segment,sigma,epsilon\nmethane,16,1,3.7,150\nethane,30,1.6,3.5,191\n",
    "PCSAFT_unlike.csv": CLAPEYRON.format("Unlike") + "species1,species2,k\nmethane,ethane,0.01\n",
}
SATURATION = [
    ("T [K]", "p [kPa]", "rho_liquid [mol/L]"),
    (300, 22, 7.6),
    (350, 130, 7),
    (400, 470, 6.4),
]


def blocks(page, language):
    text = (ROOT / page).read_text(encoding="utf-8")
    return [dedent(code) for kind, _, code in FENCE.findall(text) if kind == language]


def commands(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [line for line in lines if line.startswith("tieline ")]


PAGES = [str(path.relative_to(ROOT)) for path in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]]


@pytest.fixture(scope="module")
def manual(serving, tmp_path_factory):
    """The address of a server whose database the examples may change."""
    with serving("127.0.0.1:0", "--database", tmp_path_factory.mktemp("manual") / "db") as served:
        yield served[1]


@pytest.fixture
def reader(page, manual, tmp_path, monkeypatch):
    """Works in a folder with the files that the page shows or names, and with that server."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TIELINE_SERVER", manual)
    shown = {
        name: text for _, name, text in FENCE.findall((ROOT / page).read_text("utf-8")) if name
    }
    for name, text in (FILES | shown).items():
        Path(name).write_text(text)
    book = openpyxl.Workbook()
    for row in SATURATION:
        book.active.append(row)
    book.save("saturation.xlsx")
    yield
    with tieline.connect(manual) as tl:
        for one in (one for one in tl.parameters.sets() if not one["shipped"]):
            tl.parameters.delete(one["model"], one["name"])


@pytest.mark.parametrize("page", sorted(page for page in PAGES if blocks(page, "python")))
def test_the_python_in_the_docs_runs(page, manual, reader, monkeypatch):
    if page != "README.md":  # each engine would start workers of its own
        monkeypatch.setattr(tieline, "local", lambda *_: tieline.connect(manual))
    exec(USUAL_ADDRESS.sub(manual, "\n".join(blocks(page, "python"))), {"__name__": "__main__"})


@pytest.mark.parametrize("page", sorted(page for page in PAGES if commands(page)))
def test_the_commands_in_the_docs_run(page, manual, reader):
    for line in commands(page):
        _, *words = shlex.split(USUAL_ADDRESS.sub(manual, line), comments=True)
        if words[0] in ONLY_PARSED:
            cli.app.parse_args(cli.words(words), exit_on_error=False)
        else:
            assert cli.main(words) == 0, line


@pytest.mark.parametrize("page", sorted(page for page in PAGES if blocks(page, "pycon")))
def test_the_output_in_the_docs_is_what_users_get(page, manual, reader, monkeypatch):
    monkeypatch.setattr(tieline, "local", lambda: tieline.connect(manual))
    found = doctest.testfile(
        str(ROOT / page), module_relative=False, optionflags=doctest.ELLIPSIS, encoding="utf-8"
    )
    assert (found.failed, found.attempted > 0) == (0, True)


def test_every_link_in_the_docs_leads_somewhere():
    def anchors(path):
        titles = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}

    for page in (ROOT / page for page in PAGES):
        for name, anchor in re.findall(
            r"\]\((?!http)([^)# ]*)#?([^) ]*)\)", page.read_text("utf-8")
        ):
            target = page.parent / name if name else page
            assert target.exists() and (not anchor or anchor in anchors(target)), (
                page,
                name,
                anchor,
            )


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.name)
def test_an_example_prints_numbers(script, manual, tmp_path):
    command = [sys.executable, script, *[manual] * (script.name == "flowsheet.py")]
    output = subprocess.check_output(command, text=True, timeout=400, cwd=tmp_path)
    assert re.search(r"\d\.\d", output)
    assert "nan" not in output

"""From a user's file, through the queue, to a saved set."""

import json

import numpy as np

from tests.asserts import assert_allclose
from tieline.cli import main

PAIR = ["ethane", "butane"]


def test_a_fit_is_reported_plotted_saved_and_scored_best(remote, address, tmp_path, capsys):
    truth = remote.mixture("pr", PAIR, binary=[{"pair": PAIR, "k_ij": 0.04}])
    x = np.linspace(0.1, 0.9, 5)
    p = truth.bubble_point(T=273.15, x=np.column_stack([x, 1 - x])).p
    rows = [f"0;{bar};{x1}".replace(".", ",") for bar, x1 in zip(p / 1e5, x, strict=True)]
    (data := tmp_path / "run 7.csv").write_text("\n".join(["t [°C];P;x1", *rows, "400;10;0,5"]))
    common = [*PAIR, "--server", address, "--json"]
    fit = ["fit", "binary", "pr", *common, "--data", str(data)]

    assert main(fit) == 1
    assert "--unit P=bar" in capsys.readouterr().err

    files = [tmp_path / "fit.png", tmp_path / "fit.csv"]
    assert main([*fit, "--unit", "P=bar", "--save", "lab", "-o", *map(str, files)]) == 0
    report = json.loads(capsys.readouterr().out)
    assert_allclose(report["parameters"]["k_ij"], 0.04, 1e-5)
    assert list(report["errors"]) == ["line 7"]
    assert files[0].read_bytes().startswith(b"\x89PNG")
    assert "p_model [Pa]" in files[1].read_text()

    [saved] = remote.mixture("pr", PAIR, parameter_set="lab").parameters["binary"]
    assert saved["parameters"] == report["parameters"]
    assert all(words in saved["source"] for words in (report["id"], "5 of 6 points", "run 7.csv"))

    compare = ["compare", str(data), *common, "--unit", "P=bar", "--models", "srk", "pr:lab"]
    assert main(compare) == 0
    assert [one["model"] for one in json.loads(capsys.readouterr().out)] == ["pr", "srk"]
    remote.parameters.delete("pr", "lab")

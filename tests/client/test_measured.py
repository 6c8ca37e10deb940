"""Measurements read alike, however they were saved."""

import numpy as np
import openpyxl
import pytest

from tests.asserts import assert_allclose
from tieline import InvalidInputError
from tieline.measured import Substances, read_measured

PAIR = Substances(["carbon dioxide", "ethane"], [["CO2"], ["C2"]], [0.044, 0.030])
SI = {"T": "K", "p": "Pa"}


def read(tmp_path, content, substances=PAIR, **options):
    (path := tmp_path / "points.csv").write_bytes(content)
    return read_measured(path, substances, **options)


def assert_is_the_point(found):
    values = [*found["T"], *found["p"], *found["x"][0], *found["y"][0]]
    assert_allclose(values, [298.15, 1.5e5, 0.25, 0.75, 0.5, 0.5])


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (b"T_K,p_Pa,x1,y1\n298.15,150000,0.25,0.5\n", {}),
        ("Run 4; by us\n\nT (°C);;P (BAR);X1;Y1\n25;;1,5;0,25;0,5\n".encode("cp1252"), {}),
        ("t/°C\tp/kPa\tx_C2\ty[CO2]\n25\t150\t0.75\t0.5\n".encode("utf-16-le"), {}),
        (b"T,p,x1 (mol %),y1\nK,MPa,,\n298.15,0.15,25,0.5\n", {}),
        (b"T / K90,p / Pa,x[0] / mole frac.,y[0],p / bar\n298.15,150000,.25,.5,1.5\n", {}),
        (b"Comp_1,Comp_2,T_K,p_Pa,x1,y1\nC1,C2,1,1,0,0\nC2,CO2,298.15,1.5e5,0.75,0.5\n", {}),
        ("测量数据\nT_K,p_Pa,x,y\n298.15,150000,0.25,0.5\nTotal,1,1,1".encode("gbk"), {}),
        (b"T_K;p_Pa;x;y\n298,15;150.000;0,25;0,5\n", {"decimal": ","}),
        (b"kPa\tx\ty\n150\t0.25\t0.5\n", {"T": "25 degC"}),
        (b"out_T,P,x,out_y\n298.15,1.5,0.25,0.5\n", {"units": {"T": "K", "P": "bar"}}),
        (b'T,p,x,y\n298.15,"150,000",0.25,0.5\n', {"units": SI, "decimal": "."}),
        (
            "Опыт\nT,p,x,y\n298.15,1.5e5,.25,.5".encode("cp1251"),
            {"units": SI, "encoding": "cp1251"},
        ),
    ],
)
def test_each_spelling_reads_as_the_same_point(tmp_path, content, options):
    assert_is_the_point(read(tmp_path, content, **options))


def test_a_workbook_reads_like_the_text_and_asks_which_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Run 4"], [], [None, "T [°C]", "p [bar]", "x1", "y1"], [None, 25, 1.5, 0.25, 0.5]):
        book.active.append(row)
    book.create_sheet("notes").append(["offset", 0.1])
    book.save(path := tmp_path / "points.xlsx")
    with pytest.raises(InvalidInputError, match=r"Sheet, notes.*--sheet"):
        read_measured(path, PAIR)
    assert_is_the_point(read_measured(path, PAIR, sheet="sheet"))


def test_a_mass_density_becomes_molar(tmp_path):
    found = read(tmp_path, b"T_K,p_bar,x1,density (g/cm3)\n300,100,0.5,0.74\n")
    assert_allclose(found["rho"], 740 / 0.037)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"T [K],P,x1\n300,20,0.5\n", "column 'P'.*--unit P=bar"),
        (b"p [bar],x1\n20,0.5\n", "with -T"),
        (b"T [K],p [bar],x1\n300,20,50\n", r"line 2: x1 is no mole fraction.*\[%\]"),
        (b"T [K],p [bar],x1\n-20,20,0.5\n", "line 2: T"),
        (b"T [K],p [bar],p [MPa],x1\n300,20,20,0.5\n", "with other values"),
        (b"Critical points\nT [K],p [bar],x1\n300,20,0.5\n", "--points critical"),
        (b'T [K],p [Pa],x1\n300,"101,325",0.5\n', "--decimal"),
        (b'T [K],p [Pa],x1,note\n300,1e5,0.5,"a\n310,1e5,0.5,b\n', "never closed"),
        (b'<!DOCTYPE a [<!ENTITY b "c">]><a/>', "entities"),
        (b"<DataReport><Compound>", "not valid XML"),
    ],
)
def test_a_doubt_is_named_with_what_settles_it(tmp_path, content, message):
    with pytest.raises(InvalidInputError, match=message):
        read(tmp_path, content)


@pytest.mark.samples
@pytest.mark.parametrize(
    ("name", "components", "options", "count", "filled"),
    [
        ("tables/6_binary*", "nC4 + CO2", {}, 11, "Tc pc x"),
        ("tables/CO2_C6*", "a + b", {"units": {"T": "K", "P": "bar"}}, 17, "T p x y"),
        ("tables/VLE_data*", "propane + C12", {}, 20, "T p x y"),
        ("tables/binary_vle*", "a + b", {"units": {"t": "K", "p": "bar"}}, 51, "T p x y"),
        ("tables/bubble*", "a + b", {"units": SI}, 12, "T p x y"),
        ("tables/methanol*", "a + b", {"T": 312.91}, 21, "T p x y"),
        ("thermoml/j.*", "carbon dioxide + 2-chloro-1,1,1,2-tetrafluoroethane", {}, 22, "T p x y"),
        ("thermoml/*0718*", "methoxymethane + isopropyl ether", {}, 20, "T p x y"),
        ("thermoml/*1483*", "1-butanol", {}, 3, "T p"),
        ("thermoml/*0088*", "propane", {}, 71, "T p"),
        ("thermoml/*1370*", "carbon dioxide + propane", {}, 281, "T p x rho"),
        ("thermoml/*0056*", "carbon dioxide + decane", {}, 2, "Tc pc rho_c x"),
    ],
)
def test_real_files_give_all_their_points(samples, name, components, options, count, filled):
    [path], names = samples.glob(f"as-saved/{name}"), components.split(" + ")
    found = read_measured(path, Substances(names, (), [0.05] * len(names)), **options)
    assert found.n_points == count
    assert all(np.isfinite(found[column]).all() for column in filled.split())

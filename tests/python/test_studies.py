"""Python gives the program's numbers."""
import json
import math
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import epifront
from support import DECAY, OUTBREAK, SOURCE, assert_close, command, decay_field, repeatable_part, write_case


def read_csv(path):
    return pd.read_csv(path, float_precision="round_trip")


def assert_same_table(actual, path):
    pd.testing.assert_frame_equal(actual, read_csv(path).astype(float), check_exact=True)


def test_a_run_in_memory_is_the_commands_and_writes_nothing():
    result = epifront.load(write_case(OUTBREAK)).set({"m": 10 / 3}).run()
    assert os.listdir() == ["case.yaml"]
    command("run", "case.yaml", "--set", f"m={10 / 3}")
    stored = json.loads(Path("case.out/summary.json").read_text())
    assert json.dumps(repeatable_part(result.summary)) == json.dumps(repeatable_part(stored))
    for name in ("series", "front", "probes"):
        assert_same_table(getattr(result, name), f"case.out/{name}.csv")
    assert result.series.notna().all(axis=None)


def test_fields_in_memory_are_those_of_the_folder():
    case = epifront.load(OUTBREAK)
    kept, stored = case.run(), case.run(output="results")
    assert list(kept.fields) == ["I_h", "I_m", "cases"]
    assert list(kept.maps) == ["arrival_time", "R0", "speed"]
    xr.testing.assert_identical(kept.fields, stored.fields)
    xr.testing.assert_identical(kept.maps, stored.maps)
    assert_close(kept.maps.R0, np.where(kept.maps.mask, math.sqrt(5.4), np.nan), rtol=1e-12)
    assert stored.summary == json.loads(Path("results/summary.json").read_text())
    for name in ("series", "front", "probes"):
        assert_same_table(getattr(stored, name), f"results/{name}.csv")


def test_fields_in_memory_follow_a_closed_form():
    fields = epifront.load(DECAY).run().fields
    assert fields.u.dims == ("t", "y", "x")
    assert_close(fields.u, [decay_field(t) for t in (0, 1, 2)], rtol=1e-7)


def test_verification_is_the_commands():
    command("run", "ross-macdonald", "--verify", "-o", "results")
    verification = epifront.load("ross-macdonald").run(verify=True).summary["verification"]
    assert verification == json.loads(Path("results/summary.json").read_text())["verification"]
    assert 0 <= verification["time_error"] < 1e-4


def test_analysis_is_the_commands():
    findings = epifront.load("ross-macdonald").analyze(wave_speeds=[1 / 3])
    printed = command("analyze", "ross-macdonald", "--wave-speed", 1 / 3, "--json")
    assert findings == json.loads(printed.stdout)
    assert findings["R0"] == pytest.approx(math.sqrt(5.4), rel=1e-12)


def test_a_bifurcation_is_the_commands():
    diagram = epifront.load("ross-macdonald").bifurcate("m", "1/10", 2)
    assert os.listdir() == []
    printed = command("bifurcate", "ross-macdonald", "--parameter", "m", "--from=1/10", "--to=2", "--json")
    assert diagram == json.loads(printed.stdout) == epifront.open("ross-macdonald.out")
    assert diagram["thresholds"][0]["value"] == pytest.approx(2 / 5.4, rel=1e-9)


def test_a_sweep_is_the_commands():
    sweep = epifront.load("ross-macdonald").sweep({"m": np.array([0.25, 4 / 3]), "a": "0.1:0.3:3"}, run=True)
    assert os.listdir() == []
    command("sweep", "ross-macdonald", "--vary", f"m=0.25,{4 / 3}", "--vary", "a=0.1:0.3:3", "--run")
    table = pd.DataFrame(sweep)
    expected = read_csv("ross-macdonald.out/sweep.csv").fillna({"note": ""})
    pd.testing.assert_frame_equal(table, expected, check_exact=True, check_dtype=False)
    pd.testing.assert_frame_equal(table, pd.DataFrame(epifront.open("ross-macdonald.out")), check_exact=True)
    assert_close(table.R0, np.sqrt(30 * table.m * table.a**2), rtol=1e-12)


def test_samples_have_the_commands_correlations():
    sweep = epifront.load("ross-macdonald").sweep({"a": (0.3, 0.5), "mu": [0.05, 0.2]}, samples=30, seed=7)
    command("sweep", "ross-macdonald", "--vary", "a=0.3:0.5", "--vary", "mu=0.05:0.2", "--samples", 30,
            "--seed", 7)
    expected = read_csv("ross-macdonald.out/correlations.csv").set_index("parameter").R0.to_dict()
    assert sweep.correlations["R0"] == expected == epifront.open("ross-macdonald.out").correlations["R0"]
    assert expected["mu"] < -0.9 < 0.9 < expected["a"]


def test_check_models_and_version_are_the_commands():
    description = epifront.load(write_case(OUTBREAK)).check()
    assert "case.yaml is valid\n" + description == command("check", "case.yaml").stdout
    listing = command("models").stdout
    assert "ross-macdonald" in epifront.models()
    assert all(name in listing for name in epifront.models())
    assert command("--version").stdout.startswith(f"epifront {epifront.__version__}\n")


def test_a_wave_is_the_commands_and_opens_again():
    wave = epifront.load("hygiene").wave(output="kept")
    command("wave", "hygiene")
    assert wave == json.loads(Path("hygiene.out/wave.json").read_text()) == epifront.open("kept")
    assert_same_table(wave.profile, "hygiene.out/profile.csv")
    assert_same_table(epifront.open("kept").profile, "hygiene.out/profile.csv")


def test_the_folder_of_an_analysis_opens_with_its_maps():
    sides = {side: {"u": {"value": 0}} for side in ("left", "right")}
    case = epifront.load({"model": "fisher-kpp", "mesh": {"x": [0, 5], "cells": 101}, "boundary": sides})
    found = case.analyze(output="patch")
    stored = epifront.open("patch")
    assert stored == found and found["setting"] == "landscape"
    np.testing.assert_allclose(stored.maps.infection_u, np.sin(math.pi * stored.maps.x / 5), atol=1e-6)
    epifront.load("fisher-kpp").analyze(output="uniform")
    assert epifront.open("uniform").maps is None


def test_a_fit_is_the_commands_and_opens_from_its_folder():
    path = SOURCE / "inputs/school/school.yaml"
    case = epifront.load(path)
    fit = case.fit(starts=2, samples=800, seed=4)
    assert os.listdir() == []
    command("fit", str(path), "--starts", "2", "--samples", "800", "--seed", "4")
    stored = epifront.open("school.out")
    assert stored["estimates"] == fit["estimates"] and stored.yaml == fit.yaml
    assert_same_table(fit.samples, "school.out/samples.csv")
    assert_same_table(stored.curves, "school.out/curves.csv")
    assert fit.best["beta"] == pytest.approx(1.669226, rel=1e-5)
    assert case.set(fit.best).analyze()["R0"] == pytest.approx(1.669226 / 0.443450, rel=1e-5)


def test_a_search_is_the_commands_and_opens_from_its_folder():
    case = epifront.load({
        "model": {"species": {"z": {"initial": 1}}, "parameters": {"u": 0, "w": 0},
                  "equations": {"z": "-(u + w)*z"}},
        "mesh": {"x": [0, 2], "cells": 4}, "time": {"end": 1},
        "control": {"controls": {"u": {"range": [0, 3], "varies": "space"}, "w": [0, 1]},
                    "minimise": "(u - x)^2 + (w - t)^2 + 1"}})
    best = case.optimize(strategies=True)
    assert os.listdir() == []
    assert best["objective"] == pytest.approx(2, rel=1e-6)
    assert best.maps["u"].values[0] == pytest.approx([0.25, 0.75, 1.25, 1.75], abs=1e-3)
    assert best.controls["w"].values == pytest.approx(best.controls["t"].values, abs=1e-2)
    assert sorted(best.strategies["strategy"]) == ["none", "u", "u+w", "w"]
    case.optimize(strategies=True, output="best")
    stored = epifront.open("best")
    assert stored["objective"] == best["objective"] and stored.maps.identical(best.maps)
    assert_same_table(best.with_control, "best/with_control.csv")
    assert_same_table(stored.without_control, "best/without_control.csv")

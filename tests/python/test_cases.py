"""Python's values reach a case as they are, and errors come back with their place."""
import copy
import datetime
import logging
import math
import os
import pickle
import shutil
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import epifront
from support import DECAY, OUTBREAK, assert_close, command, write_case

RASTER = "ncols 3\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1000\n4 5 6\n1 2 3\n"
BLOW_UP = {"model": {"species": {"u": {"initial": 1}}, "equations": {"u": "u^2"}}, "time": {"end": 2}}
WITH_EVENT = {"model": "ross-macdonald", "time": {"end": 9}, "events": [{"at": 1, "set": {"m": 1}}]}


@pytest.fixture(scope="module")
def malaria():
    return epifront.load("ross-macdonald")


@pytest.mark.parametrize("value, expected", [
    (0.1 + 0.2, 0.30000000000000004), (1e-300, 1e-300), (3, 3), (np.float32(0.1), 0.10000000149011612),
    (np.int64(7), 7), (np.array(2.5), 2.5), (Fraction(1, 3), 1 / 3), ("max(a, 1/4)", 0.3)])
def test_a_number_keeps_its_precision(malaria, value, expected):
    assert malaria.set({"m": value}).parameters["m"] == expected
    assert malaria.parameters["m"] == 2


def test_lists_arrays_dicts_and_none():
    changes = {"output.times": np.array([0.5, 1 / 3 + 1]), "mesh.cells": (4, np.int8(2)),
               "output.derived": {"least": "min(u, 1)"}, "mesh.mask": None}
    fields = epifront.load(DECAY).set(changes, k=0).run().fields
    assert fields.t.values.tolist() == [0, 0.5, 1 / 3 + 1, 2]
    assert_close(fields.least, np.ones((4, 2, 4)), rtol=0)


@pytest.mark.parametrize("end", [datetime.date(2024, 3, 1), datetime.datetime(2024, 3, 1),
                                 np.datetime64("2024-03-01", "ns")])
def test_dates(malaria, end):
    assert malaria.set({"time.date": datetime.date(2024, 1, 1), "time.end": end}).run().summary["t"] == 60


def test_bools():
    model = {"species": {"u": {"infected": np.True_}}, "equations": {"u": "2*u*(1 - u) - u"}}
    assert epifront.load(model).analyze()["infected"] == ["u"]


@pytest.mark.parametrize("name", ["null", "a: b # c", 'say "x", [y]', "back\\slash", "*é\u00a0🦟", "<<"])
def test_text_stays_text(name):
    probes = {name: [3, 1]}
    for case in (epifront.load(DECAY | {"output": {"probes": probes}}),
                 epifront.load(DECAY).set({"output.probes": probes})):
        assert list(case.run().summary["probes"]) == [name]


def test_a_parameter_that_varies_is_nan(malaria):
    assert math.isnan(malaria.set(m="2 + sin(t)").parameters["m"])


@pytest.mark.filterwarnings("ignore:.*has no coordinate system")
@pytest.mark.parametrize("how", ["file", "dict", "text", "path"])
def test_a_case_keeps_its_files_in_another_working_folder(how):
    Path("land.asc").write_text(RASTER)
    case = DECAY | {"data": {"land": {"raster": "land.asc"}}, "mesh": {"raster": "land"},
                    "initial": {"u": "land"}}
    loaded = epifront.load(write_case(case) if how == "file" else case)
    if how in ("text", "path"):
        shutil.copy("land.asc", "other.asc")
        loaded = loaded.set({"data.land.raster": "other.asc" if how == "text" else Path("other.asc")})
    os.mkdir("elsewhere")
    os.chdir("elsewhere")
    for each in (loaded, pickle.loads(pickle.dumps(loaded))):
        assert_close(each.set(k=1).run().fields.u[0], [[1, 2, 3], [4, 5, 6]], rtol=1e-14)


def test_a_pickled_case_outlives_its_file():
    case = epifront.load(write_case(OUTBREAK, "outbreak.yaml")).set(m=3)
    pickled = pickle.dumps(case)
    write_case(DECAY, "outbreak.yaml")
    changed = pickle.loads(pickled)
    os.remove("outbreak.yaml")
    for each in (changed, pickle.loads(pickled), copy.deepcopy(case)):
        assert (each.name, each.parameters) == ("outbreak", case.parameters)
        assert_close(each.run().series, case.run().series, rtol=0)


def test_bad_input_has_the_commands_message():
    path = Path("case.yaml").absolute()
    path.write_text("model: hygiene\ntime: {edn: 1}\n")
    with pytest.raises(ValueError) as raised:
        epifront.load("case.yaml")
    assert isinstance(raised.value, epifront.InputError) and isinstance(raised.value, epifront.Error)
    assert f"{raised.value}\n" == command("run", path, status=2).stderr
    assert f"{path}:2:8" in str(raised.value)
    assert raised.value.time is None


@pytest.mark.parametrize("call, message", [
    (lambda case: epifront.load("ross-mcdonald"), "ross-macdonald"),
    (lambda case: epifront.load(3), "a path, a catalogue name or a dict"),
    (lambda case: epifront.load({"model": "hygiene", "time": {"edn": 1}}), r"edn: 1\n +\^"),
    (lambda case: epifront.load("hygiene", comm="world"), "communicator"),
    (lambda case: case.set(m=math.nan), "NaN"),
    (lambda case: case.set(m={1, 2}), "cannot hold a set"),
    (lambda case: case.set({"m=1": 2}), "is not a key"),
    (lambda case: case.set(mm=1), "mm"),
    (lambda case: case.run(resume=True), "output="),
    (lambda case: case.run("a", resume=True, overwrite=True), "either"),
    (lambda case: case.run(""), "not a path"),
    (lambda case: [case.run("a"), case.run("a")], "overwrite=True"),
    (lambda case: case.sweep({}), "names with their values"),
    (lambda case: case.sweep({"m": []}), "no values"),
    (lambda case: case.sweep({"m": (1, 2)}, samples=-1), "whole number"),
    (lambda case: case.bifurcate("mm", 0, 1), "mm"),
])
def test_bad_arguments(malaria, call, message):
    with pytest.raises(epifront.InputError, match=message):
        call(malaria)


@pytest.mark.filterwarnings("ignore::epifront.CaseWarning")
def test_a_failed_run_tells_its_time_and_leaves_a_folder_that_opens():
    with pytest.raises(RuntimeError) as raised:
        epifront.load(BLOW_UP).run(output="results")
    error = pickle.loads(pickle.dumps(raised.value))
    assert isinstance(error, epifront.RunError)
    assert error.time == pytest.approx(1, abs=1e-3)  # u = 1/(1 - t)
    result = epifront.open("results")
    assert result.status == "failed"
    assert result.fields.u.sel(t=0.5, method="nearest") == pytest.approx(2, rel=1e-5)


def test_too_many_frames_for_memory_advise_a_folder():
    case = epifront.load(DECAY).set({"mesh.cells": [1500, 1500], "output.every": 2.5e-5})
    with pytest.raises(epifront.InputError, match="output="):
        case.run()


def test_a_warning_names_the_callers_line():
    with pytest.warns(epifront.CaseWarning, match="without its events") as caught:
        epifront.load(WITH_EVENT).analyze()
    assert [warning.filename for warning in caught] == [__file__]


def test_a_cases_own_warning_is_given_once():
    with pytest.warns(epifront.CaseWarning, match="max_dt") as caught:
        epifront.load(DECAY).set(k="abs(x - t) < 0.1").set({"time.end": 3})
    assert len(caught) == 1


def test_a_warning_that_is_made_an_error_is_raised():
    case = epifront.load(WITH_EVENT)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        with pytest.raises(epifront.CaseWarning, match="without its events"):
            case.sweep({"m": [1, 2]})
    assert case.run().summary["t"] == 9


def test_notes_are_logged(malaria, caplog):
    malaria.run("results")
    with caplog.at_level(logging.INFO, logger="epifront"):
        malaria.set({"time.end": 400}).run("results", resume=True)
    assert "resuming from t = 365" in caplog.messages

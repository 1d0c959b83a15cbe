"""epifront.open, on folders that are sound and on those that are not."""
import os
import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

import epifront
from support import (DECAY, DECAY_MASK, DECAY_X, DECAY_Y, OUTBREAK, SOURCE, assert_close, command,
                     decay_field, write_case)

LAST_PIECE = Path("results/fields/frame_000002_0000.vti")


@pytest.fixture
def result():
    return epifront.load(DECAY).run(output="results")


def test_regions_are_a_table_in_memory_and_from_a_folder():
    case = epifront.load(SOURCE / "inputs/districts/districts.yaml").set({"time.end": 14})
    in_memory = case.run().regions
    case.run(output="districts")
    assert in_memory.equals(epifront.open("districts").regions)
    assert_close(in_memory.filter(like=".population").sum(axis=1), [141_896] * 3, rtol=1e-7)
    assert epifront.load(DECAY).run().regions is None


def test_a_folder_of_three_ranks_has_its_cells_in_place():
    epifront.load("hygiene").run()  # mpirun still works after MPI has been started here.
    command("run", write_case(DECAY), ranks=3)
    assert len(list(Path("case.out/fields").glob("frame_000000_*.vti"))) == 3
    fields = epifront.open("case.out").fields
    assert fields.mask.dtype == bool
    assert np.array_equal(fields.mask, DECAY_MASK)
    assert_close(fields.x, DECAY_X, rtol=0)
    assert_close(fields.y, DECAY_Y, rtol=0)
    assert_close(fields.u.sel(t=0), decay_field(0), rtol=1e-15)
    assert_close(fields.twice, [2 * decay_field(t) for t in (0, 1, 2)], rtol=1e-7)


@pytest.mark.parametrize("selection", [
    {"t": -1}, {"t": [2, 0], "x": 3}, {"t": slice(None, None, -1), "y": [7, 1, 1], "x": slice(2, 30, 5)},
    {"t": 1, "y": 2, "x": 3}, {"t": slice(0, 0)}, {"y": -1, "x": [4, 9]},
    {"x": xr.DataArray([1, 5], dims="place"), "y": xr.DataArray([8, 2], dims="place")}])
def test_any_selection_reads_as_from_memory(result, selection):
    kept = epifront.load(DECAY).run()
    xr.testing.assert_identical(result.fields.isel(selection), kept.fields.isel(selection))


def test_only_the_frame_that_is_used_is_read(result):
    for path in Path("results/fields").glob("frame_00000[01]*"):
        path.unlink()
    os.chdir("results")
    for fields in (result.fields, epifront.open(".").fields, result.fields.copy(deep=True)):
        assert "twice" in repr(fields)
        assert_close(fields.u.isel(t=-1), decay_field(2), rtol=1e-7)
        with pytest.raises(epifront.RunError, match="frame_000001.pvti is missing"):
            fields.u.isel(t=1).load()


@pytest.mark.parametrize("mesh, axes", [
    (None, ("t",)), ({"x": [0, 3], "cells": 3}, ("t", "x")),
    ({"x": [0, 3], "y": [0, 1], "cells": [3, 1]}, ("t", "y", "x"))])
def test_each_dimension_has_its_axes(mesh, axes):
    case = epifront.load(DECAY).set({"mesh": mesh, "initial.u": 1})
    stored = case.run(output="results")
    xr.testing.assert_identical(stored.fields, case.run().fields)
    assert stored.fields.u.dims == axes
    assert_close(stored.fields.u.mean(axes[1:]), np.exp([0, -0.5, -1]), rtol=1e-7)
    assert (stored.front, stored.probes, list(stored.maps)) == (None, None, [])


def test_a_run_without_fields_has_only_times():
    case = epifront.load(OUTBREAK).set({"output.fields": []})
    for result in (case.run(), case.run(output="results")):
        xr.testing.assert_identical(result.fields, xr.Dataset(coords={"t": [0.0, 10, 20, 30, 40]}))
        assert len(result.series) == 5


def test_a_field_gives_way_to_a_coordinate_of_its_name():
    case = epifront.load(DECAY).set({"output.derived": {"mask": "2*u", "mask_": "3*u"}})
    for fields in (case.run().fields, case.run(output="results").fields):
        assert np.array_equal(fields.mask, DECAY_MASK)
        assert_close(fields.mask__[0], 2 * decay_field(0), rtol=1e-15)
        assert_close(fields.mask_[0], 3 * decay_field(0), rtol=1e-15)


def test_a_run_that_is_going_on_opens():
    seen = []
    epifront.load(DECAY).run(output="results", progress=lambda _: seen.append(epifront.open("results")))
    assert seen[-1].status == "unfinished"
    assert_close(seen[-1].fields.u[-1], decay_field(2), rtol=1e-7)
    assert len(seen[0].series) == len(seen[0].fields.t) < 3
    with pytest.raises(epifront.RunError, match="still going"):
        seen[-1].summary


def test_a_row_that_is_being_written_is_left_out(result):
    os.remove("results/summary.json")
    with open("results/series.csv", "a") as table:
        table.write("3,1.2,2.")
    assert epifront.open("results").series.t.tolist() == [0, 1, 2]


@pytest.mark.parametrize("name", ["format-1", "format-1-with-previews"])
def test_released_folders_open(name):
    result = epifront.open(SOURCE / "tests/data" / name / "results")
    assert result.status == "stopped"
    assert len(result.probes) == len(result.front) == 3
    assert_close(result.fields.I_h.mean(["y", "x"]), result.series.I_h, rtol=1e-13)
    assert result.fields.I_h[-1].max() == result.summary["final"]["I_h"]["max"]


def test_what_is_no_finished_result_says_so():
    with pytest.raises(epifront.RunError, match="0 of the 2 points"):
        epifront.open(SOURCE / "tests/data/format-1-with-previews/sweep")
    with pytest.raises(epifront.InputError, match="not a folder"):
        epifront.open("nowhere")
    with pytest.raises(epifront.InputError, match="not an output folder"):
        epifront.open(".")


@pytest.mark.parametrize("damage", [
    lambda data: b"", lambda data: data[:300], lambda data: data[:len(data) // 2], lambda data: data[:-200],
    lambda data: bytes(len(data)), lambda data: data[:9000] + bytes(4096) + data[9000 + 4096:]])
def test_a_damaged_piece_is_an_error(result, damage, capfd):
    LAST_PIECE.write_bytes(damage(LAST_PIECE.read_bytes()))
    fields = epifront.open("results").fields
    with pytest.raises(epifront.RunError, match="damaged"):
        fields.isel(t=-1).load()
    assert_close(fields.u[1], decay_field(1), rtol=1e-7)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("name, part", [
    ("series.csv", "series"), ("front.csv", "front"), ("probes.csv", "probes"), ("summary.json", "summary"),
    ("fields.pvd", "fields"), ("fields/maps.pvti", "maps"), ("fields/maps_0000.vti", "maps")])
def test_a_file_that_is_cut_short_or_lost_is_named(name, part):
    epifront.load(OUTBREAK).run(output="results")
    path = Path("results", name)
    for damage in (lambda: os.truncate(path, path.stat().st_size // 2), path.unlink):
        damage()
        result = epifront.open("results")
        with pytest.raises(epifront.RunError, match=name):
            getattr(result, part)


def test_the_tables_outlive_the_frames():
    epifront.load(OUTBREAK).run(output="results")
    shutil.rmtree("results/fields")
    result = epifront.open("results")
    assert result.series.t.tolist() == [0, 10, 20, 30, 40]
    for part in ("fields", "maps"):
        with pytest.raises(epifront.RunError, match="is missing"):
            getattr(result, part)


def test_a_case_that_lost_its_mesh_is_not_taken_for_0d(result):
    path = Path("results/case.yaml")
    path.write_text(path.read_text().partition("mesh:")[0])
    with pytest.raises(epifront.InputError, match="case.yaml is damaged"):
        epifront.open("results")


def test_a_folder_that_is_overwritten_gives_none_of_the_new_numbers(result):
    fields, pickled = result.fields, pickle.dumps(result)
    unread = epifront.open("results")
    epifront.load(DECAY).set(k=1).run(output="results", overwrite=True)
    for read in (lambda: fields.u[-1].load(), lambda: unread.fields, lambda: pickle.loads(pickled)):
        with pytest.raises(epifront.RunError, match="replaced"):
            read()
    assert_close(unread.series.u, [np.nanmean(decay_field(t)) for t in (0, 1, 2)], rtol=1e-7)


def test_a_piece_of_another_run_is_an_error(result):
    epifront.load(DECAY).set(k=1).run(output="other")
    shutil.copy("other/fields/" + LAST_PIECE.name, LAST_PIECE)
    with pytest.raises(epifront.RunError, match="another run"):
        result.fields.u[-1].load()


def test_results_pickle(result):
    for each in (result, epifront.load(DECAY).run()):
        assert_close(pickle.loads(pickle.dumps(each)).fields.u[-1], decay_field(2), rtol=1e-7)
        assert_close(pickle.loads(pickle.dumps(each.fields)).u[-1], decay_field(2), rtol=1e-7)

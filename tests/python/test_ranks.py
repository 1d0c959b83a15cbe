"""The package under mpirun, with mpi4py and without, and MPI's start and end."""
import pickle
from pathlib import Path

import mpi4py  # noqa: F401  (Without it, these tests are skipped.)
import numpy as np
import pytest

from support import DECAY, ENDLESS, assert_close, decay_field, script, without_bars

REPORT = """
        import os, pathlib, pickle
        def report(value):
            pathlib.Path(f"rank{os.environ['OMPI_COMM_WORLD_RANK']}.pickle").write_bytes(pickle.dumps(value))
"""


def reports_of(text, ranks):
    outcome = script(REPORT + text, ranks=ranks)
    assert without_bars(outcome.stderr) == ""
    return [pickle.loads(Path(f"rank{rank}.pickle").read_bytes()) for rank in range(ranks)]


def test_importing_starts_no_mpi_and_leaves_the_large_modules():
    outcome = script("""
        import sys, mpi4py, epifront
        mpi4py.rc.initialize = False
        print(sorted({"numpy", "pandas", "scipy", "tqdm", "xarray"} & sys.modules.keys()))
        from mpi4py import MPI
        print(MPI.Is_initialized())
    """)
    assert outcome.stdout == "[]\nFalse\n"


@pytest.mark.parametrize("before, after", [
    ("from mpi4py import MPI", ""), ("", "from mpi4py import MPI"),
    ("from mpi4py import MPI", "MPI.Finalize()")])
def test_it_exits_cleanly_in_either_order_of_imports(before, after):
    outcome = script(f"""
        {before}
        import epifront
        built = epifront.load({DECAY}).build()
        built.run(output="results")
        print(built.time)
        {after}
    """)
    assert (outcome.stdout, without_bars(outcome.stderr)) == ("2.0\n", "")


def test_every_rank_gets_the_result_without_mpi4py():
    reports = reports_of(f"""
        import epifront
        case = epifront.load({DECAY})
        report((case.rank, case.run(), case.run(output="results"), epifront.load("ross-macdonald").run()))
    """, ranks=3)
    for rank, (own_rank, kept, stored, without_mesh) in enumerate(reports):
        assert (own_rank, kept.summary["ranks"], without_mesh.summary["t"]) == (rank, 3, 365)
        assert_close(kept.fields.u[-1], decay_field(2), rtol=1e-7)
        assert_close(stored.fields.u, kept.fields.u, rtol=0)


def test_parts_of_a_communicator_run_cases_of_their_own():
    reports = reports_of(f"""
        import epifront
        from mpi4py import MPI
        world = MPI.COMM_WORLD
        part = world.Split(world.rank // 2)
        case = epifront.load({DECAY}, comm=part).set(k=1 + world.rank // 2)
        part.Free()
        built = case.build()
        alone = world.bcast(case).ranks
        try:
            epifront.load("hygiene", comm=MPI.COMM_NULL)
        except epifront.InputError:
            report((case.run(), alone, built.cells, built.jacobian(0, built.state)))
    """, ranks=3)
    for (result, alone, cells, jacobian), (ranks, k) in zip(reports, [(2, 1), (2, 1), (1, 2)]):
        assert (result.summary["ranks"], alone) == (ranks, 1)
        assert_close(result.fields.u[-1], decay_field(4 * k), rtol=1e-6)
        inside = np.isfinite(decay_field(0)).ravel()
        assert_close(jacobian.toarray(), np.diag(-k * inside)[cells], rtol=0)


def test_all_ranks_raise_when_one_does():
    reports = reports_of(f"""
        import signal, threading, warnings, epifront
        signal.signal(signal.SIGINT, signal.default_int_handler)
        warnings.simplefilter("error")
        case = epifront.load({DECAY})
        endless = case.set({{"solver": {ENDLESS["solver"]}, "time.end": 1000, "output.every": 1000}})

        def stopped_on_rank_1(number):
            def signal_once_under_way():
                while not os.path.exists(f"stopped{{number}}/series.csv"):
                    threading.Event().wait(0.01)
                os.kill(os.getpid(), number)
            if case.rank == 1:
                threading.Thread(target=signal_once_under_way).start()
            endless.run(output=f"stopped{{number}}", progress=False)

        raised = []
        for work in (lambda: stopped_on_rank_1(signal.SIGINT), lambda: stopped_on_rank_1(signal.SIGTERM),
                     lambda: case.set(kk=1), lambda: case.set(k="abs(x - t) < 0.1"),
                     lambda: case.run(progress=lambda _: 1 / 0)):
            try:
                work()
            except BaseException as error:
                raised.append(type(error).__name__)
        report((raised, case.run().status, epifront.open(f"stopped{{signal.SIGTERM}}").status))
    """, ranks=2)
    shared = ["KeyboardInterrupt", "KeyboardInterrupt", "InputError"]
    assert reports == [(shared + ["CaseWarning", "ZeroDivisionError"], "completed", "stopped"),
                       (shared + ["RunError", "RunError"], "completed", "stopped")]


def test_an_exception_that_one_rank_does_not_catch_ends_the_job():
    outcome = script(f"""
        import epifront
        case = epifront.load({DECAY})
        assert case.rank == 0, "only here"
        case.run()
    """, ranks=2, status=1)
    assert "AssertionError: only here" in outcome.stderr


def test_values_that_differ_between_ranks_are_refused():
    messages = reports_of("""
        import epifront
        case = epifront.load("fisher-kpp").set({"mesh": {"x": [0, 1], "cells": 8}})
        built = case.build()
        own = 2 + case.rank
        found = []
        for call in (lambda: built.set_parameters({"r": own}), lambda: built.advance(own),
                     lambda: case.set(r=own), lambda: case.sweep({"r": [own]}),
                     lambda: epifront.load({"model": "fisher-kpp", "parameters": {"r": own}})):
            try:
                call()
            except epifront.InputError as error:
                found.append("differ in" in str(error))
        report(found)
    """, ranks=2)
    assert messages == [[True] * 5] * 2

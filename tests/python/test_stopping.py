"""Ctrl-C, progress and threads."""
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import epifront
from support import DECAY, ENDLESS, assert_close, script, without_bars


class Enough(Exception):
    pass


def press_ctrl_c(progress):
    os.kill(os.getpid(), signal.SIGINT)


def once_under_way(action):
    return lambda progress: action(progress) if progress.share > 0 else None


@pytest.fixture(autouse=True)
def heeds_ctrl_c():
    """A shell has its background jobs ignore it."""
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, earlier)


@pytest.mark.parametrize("work", [
    lambda case: case.run(progress=False),
    lambda case: case.build().advance(1000, progress=False),
    lambda case: case.sweep({"k": [1, 2]}, run=True, progress=False),
    lambda case: epifront.load("plant-malaria").sweep({"b": "0.1:0.9:1000000"}, progress=False),
])
def test_ctrl_c_from_outside_stops_work_that_would_not_end(work):
    """The thread that sends it can only run if the work has released the GIL."""
    case = epifront.load(ENDLESS)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, press_ctrl_c, [None]).start()
        work(case)
    assert epifront.load(DECAY).run().summary["t"] == 2


def test_a_run_that_ctrl_c_stopped_is_resumed():
    case = epifront.load(DECAY)
    with pytest.raises(KeyboardInterrupt):
        case.run(output="results", progress=press_ctrl_c)
    stopped = epifront.open("results")
    assert stopped.status == "stopped" and 0 < stopped.summary["t"] < 2
    resumed, whole = case.run(output="results", resume=True), case.run()
    assert resumed.status == "completed"
    assert_close(resumed.series, whole.series, rtol=0)
    assert_close(resumed.fields.u, whole.fields.u, rtol=0)
    assert_close(case.run(output="results", resume=True).series, whole.series, rtol=0)


def test_a_sweep_that_ctrl_c_stopped_is_resumed():
    case = epifront.load("ross-macdonald")
    with pytest.raises(KeyboardInterrupt):
        case.sweep({"m": [1, 2, 3]}, run=True, output="results", progress=press_ctrl_c)
    with pytest.raises(epifront.RunError, match="resume=True"):
        epifront.open("results")
    sweep = case.sweep({"m": [1, 2, 3]}, run=True, output="results", resume=True)
    assert_close(sweep["R0"], np.sqrt(2.7 * np.array([1, 2, 3])), rtol=1e-12)


def test_an_exception_in_a_callback_stops_the_run_and_is_raised():
    def stop(progress):
        raise Enough(progress)
    with pytest.raises(Enough) as raised:
        epifront.load(ENDLESS).run(progress=once_under_way(stop))
    progress = raised.value.args[0]
    assert progress.task == "run"
    assert progress.t == pytest.approx(1e-8 * progress.steps) == pytest.approx(1000 * progress.share)


def test_a_callback_may_drop_a_case_but_not_call_the_library():
    spare = [epifront.load(DECAY).build()]
    assert epifront.load(DECAY).run(progress=lambda _: spare.clear()).status == "completed"
    with pytest.raises(epifront.RunError, match="callback"):
        epifront.load(DECAY).run(progress=lambda _: epifront.load("hygiene"))


@pytest.mark.parametrize("progress", [True, False])
def test_a_bar_is_shown_unless_it_is_switched_off(progress, monkeypatch, capfd):
    monkeypatch.setattr(epifront.monitor, "_QUIET_SECONDS", 0)
    epifront.load(DECAY).run(progress=progress)
    out, err = capfd.readouterr()
    assert out == ""
    assert "run: 100%" in err and "t = 2" in err if progress else err == ""


def test_a_bar_waits_before_it_shows(monkeypatch, capfd):
    monkeypatch.setattr(epifront.monitor, "_QUIET_SECONDS", 1e6)
    epifront.load(DECAY).run()
    assert capfd.readouterr() == ("", "")


def test_threads_take_turns():
    case = epifront.load(DECAY).set({"initial.u": 1})
    rates = np.linspace(0.1, 1, 12)
    with ThreadPoolExecutor(4) as pool:
        finals = list(pool.map(lambda k: case.set(k=k).run().summary["final"]["u"]["mean"], rates))
    assert_close(finals, np.exp(-2 * rates), rtol=1e-7)


def test_python_exits_while_a_daemon_thread_works():
    outcome = script(f"""
        import threading, epifront
        has_started = threading.Event()
        case = epifront.load({ENDLESS})
        threading.Thread(target=lambda: case.run(progress=lambda _: has_started.set()), daemon=True).start()
        print(has_started.wait())
    """)
    assert (outcome.stdout, without_bars(outcome.stderr)) == ("True\n", "")

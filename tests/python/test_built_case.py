"""A case that is built once."""
import pickle

import numpy as np
import pytest

import epifront
from support import DECAY, DECAY_MASK, DECAY_X, assert_close, decay_field, repeatable_part


def test_it_advances_and_goes_back():
    built = epifront.load(DECAY).build()
    built.advance(1.5)
    assert built.time == built.summary()["t"] == 1.5
    assert_close(built.field("twice"), 2 * decay_field(1.5), rtol=1e-7)
    assert built.means()["u"] == pytest.approx(np.nanmean(decay_field(1.5)), rel=1e-7)
    built.reset()
    assert built.time == 0
    assert_close(built.state, np.nan_to_num(decay_field(0)).ravel(), rtol=1e-15)
    assert np.array_equal(built.mesh().mask, DECAY_MASK)
    assert_close(built.mesh().x, DECAY_X, rtol=0)


def test_new_parameters_give_the_run_of_a_fresh_case():
    case = epifront.load("ross-macdonald")
    built = case.build()
    built.set_parameters({"m": np.float64(10 / 3)})
    result, fresh = built.run(), case.set(m=10 / 3).run()
    assert repeatable_part(result.summary) == repeatable_part(fresh.summary)
    assert_close(result.series, fresh.series, rtol=0)
    assert_close(built.run(output="results").series, fresh.series, rtol=0)
    assert pickle.loads(pickle.dumps(built.case)).parameters["m"] == 10 / 3


def test_rates_and_jacobian_are_those_of_the_equation():
    built = epifront.load("fisher-kpp").set({"mesh": {"x": [0, 5], "cells": 5}, "r": 2, "D": 3}).build()
    u = np.array([0.1, 0.4, 0.2, 0.9, 0.7])
    diffusion = 3 * (np.eye(5, k=1) + np.eye(5, k=-1) - np.diag([1, 2, 2, 2, 1]))
    assert_close(built.rates(0, u.tolist()), diffusion @ u + 2 * u * (1 - u), rtol=1e-13)
    assert_close(built.jacobian(0, u).toarray(), diffusion + np.diag(2 - 4 * u), rtol=1e-13)
    assert (built.unknowns, built.cells.tolist()) == (["u"], [0, 1, 2, 3, 4])


@pytest.mark.parametrize("call, message", [
    (lambda built: built.rates(0, [1, 2, 3]), "3"),
    (lambda built: built.field("I_x"), "I_x"),
    (lambda built: built.advance(1000), "1000"),
    (lambda built: built.set_parameters({"b": 2}), "b"),
    (lambda built: built.set_parameters({"b": "2*c"}), "needs a number"),
])
def test_after_bad_input_it_is_as_it_was(call, message):
    built = epifront.load("ross-macdonald").build()
    with pytest.raises(epifront.InputError, match=message):
        call(built)
    assert built.case.parameters["b"] == 0.1
    assert built.field("I_h") == 0.01

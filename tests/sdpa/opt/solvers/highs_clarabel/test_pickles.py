"""Pickles name the module that a class was in when they were written."""

import pickle

import pytest

from sdpa import opt


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("results", "HandleSolveLpIpmReturnData"),
        ("results", "HandleSolveSocpIpmReturnData"),
        ("engines.protocol", "UserCallbackTerminate"),
    ],
)
def test_a_class_is_found_under_its_released_module(module, name):
    reference = f"csdpa.opt.solvers.ipm.{module}\n{name}\n.".encode()
    assert pickle.loads(reference) is getattr(opt, name)

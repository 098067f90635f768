"""Programs kept on disk between runs."""

import gc
import os
import subprocess
import sys

import numpy as np
import pytest

import gibbs
from gibbs.properties.calling import executables
from gibbs.properties.calling.definition import Definition

from ..support import ROOT


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("GIBBS_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("GIBBS_NO_CACHE", raising=False)
    return tmp_path / "cache"


def compiles(name="double"):
    """Whether the program had to be compiled."""
    asked = []

    def source():
        asked.append(name)
        return executables.Source(lambda x: 2 * x, [np.ones(2, np.float32)], {}, "note")

    program, note = executables.executable(name, source)
    assert note == "note" and np.asarray(program(np.ones(2, np.float32))).tolist() == [2, 2]
    return bool(asked)


def test_an_entry_is_reused_and_a_damaged_one_rebuilt(folder):
    assert [compiles(), compiles()] == [True, False]
    assert folder.stat().st_mode & 0o777 == 0o700
    (entry,) = folder.iterdir()
    whole = entry.read_bytes()
    for damaged in (b"", whole[:-9], whole[:900] + bytes(40) + whole[940:]):
        entry.write_bytes(damaged)
        assert [compiles(), compiles()] == [True, False]


def test_the_oldest_entries_go_first(folder, monkeypatch):
    compiles("old")
    (entry,) = folder.iterdir()
    os.utime(entry, (0, 0))
    monkeypatch.setattr(executables, "MOST_BYTES", 1.5 * entry.stat().st_size)
    assert [compiles("new"), compiles("new"), entry.exists()] == [True, False, False]


@pytest.mark.parametrize("obstacle", ["switch", "file", "shared"])
def test_it_works_without(folder, monkeypatch, obstacle):
    if obstacle == "switch":
        monkeypatch.setenv("GIBBS_NO_CACHE", "1")
    elif obstacle == "file":
        folder.touch()
    else:
        folder.mkdir()
        folder.chmod(0o777)
    assert [compiles(), compiles()] == [True, True]


def test_a_second_run_neither_traces_nor_compiles(folder):
    script = """
import jax, gibbs
events = []
jax.monitoring.register_event_duration_secs_listener(lambda name, *a, **k: events.append(name))
print(gibbs.gsw.rho_alpha_beta([35, 30], 10, 100)[0][0].round(4), bool(events))
"""
    runs = [subprocess.check_output([sys.executable, "-c", script], cwd=ROOT) for _ in range(2)]
    assert [run.split() for run in runs] == [[b"1027.2748", b"True"], [b"1027.2748", b"False"]]


def test_no_two_functions_share_a_name_on_disk():
    assert gibbs.gsw.rho
    ours = [x for x in gc.get_objects() if type(x) is Definition and x.description]
    bodies = {}
    for definition in ours:
        assert bodies.setdefault(definition.description, definition.body) is definition.body
    assert len(bodies) > 250

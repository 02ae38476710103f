"""Sweeps on clusters of `fsrun cluster` nodes."""

import shutil
import socket
from pathlib import Path

import pytest

import fsrun as package
from fsrun.engine.on_ray.cluster import find_or_make_token, find_token
from support.examples import solved, taillard
from support.faults import identities
from support.nodes import Lab, ip, why_no_namespaces
from support.processes import alive, stored, wait_until

# Holds the sweep up until the test is ready, and shows which nodes are at work.
PATIENT = """
import os, pathlib, time
def solve(times, seed, budget):
    here = pathlib.Path(__file__).parent
    (here / os.environ.get("NODE", "head")).touch()
    time.sleep(0 if (here / "hurry").exists() else 1)
    return [*range(seed % 20, len(times)), *range(seed % 20)]
"""
SWEEP = ("sweep", "--instances", "ta001,ta051", "--variants", "patient.py:solve,11e,neh")
SWEEP += ("--seeds", "0-199", "--out", "out")


@pytest.fixture
def lab(tmp_path):
    (tmp_path / "patient.py").write_text(PATIENT)
    solved(taillard("ta001"), "11e")
    with Lab(tmp_path) as lab:
        yield lab


def assert_same_as_on_one_machine(out):
    rows = stored(out)
    assert len(rows) == len(set(identities(rows))) == 1200
    for row in rows:
        first = row["seed"] % 20
        expected = [*range(first, row["n"]), *range(first)]
        if not row["solver_hash"]:
            expected = solved(taillard(row["instance"]), row["variant"], row["seed"])["permutation"]
        assert row["permutation"] == expected


@pytest.mark.system
@pytest.mark.skipif(bool(why_no_namespaces()), reason=why_no_namespaces())
@pytest.mark.parametrize("crew_size", [None, 1])
def test_nodes_join_late_die_and_are_cut_off(lab, tmp_path, crew_size):
    head, doomed, unlucky, late = lab.network(4)
    address, token = "10.77.0.1:6379", ("--token-file", "token")

    def join(machine, name):
        return lab.fsrun("cluster", "join", address, "--cpus", 1, *token, on=machine, NODE=name)

    lab.fsrun("cluster", "start", "--cpus", 0, *token, on=head).wait_for(f"up at {address}")
    nodes = {"doomed": join(doomed, "doomed"), "unlucky": join(unlucky, "unlucky")}
    sweep = lab.fsrun(*SWEEP, "--address", address, *token, on=head, crew_size=crew_size)
    wait_until(lambda: all((tmp_path / name).exists() for name in nodes))

    family = nodes["doomed"].process.children(recursive=True)
    nodes["doomed"].process.kill()
    ip(head, "link set to2 down")
    join(late, "late")
    stranger = lab.fsrun("sweep", "--address", address, "--out", "other", on=late)
    assert (stranger.status(), "needs its token" in stranger.log) == (1, True)
    sweep.wait_for("Lost the node", times=2)
    assert not alive(family)

    ip(head, "link set to2 up")
    nodes["unlucky"].wait_for("Joined", times=2)
    (tmp_path / "unlucky").unlink()
    wait_until(lambda: (tmp_path / "unlucky").exists() and (tmp_path / "late").exists())
    (tmp_path / "hurry").touch()
    assert sweep.status() == 0, sweep.log
    assert "2 workers lost" in sweep.log.splitlines()[-1]
    assert_same_as_on_one_machine(tmp_path / "out")


@pytest.mark.system
def test_other_code_is_refused_and_a_lost_head_leaves_a_folder_that_resumes(lab, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    address = f"127.0.0.1:{port}"
    shutil.copytree(Path(package.__file__).parent, tmp_path / "newer" / "fsrun")
    with (tmp_path / "newer" / "fsrun" / "errors.py").open("a") as file:
        file.write("# another version\n")

    head = lab.fsrun("cluster", "start", "--host", "127.0.0.1", "--port", port, "--cpus", 1)
    head.wait_for("is up")
    other = lab.fsrun("cluster", "join", address, "--cpus", 1, PYTHONPATH="newer", NODE="newer-ran")
    sweep = lab.fsrun(*SWEEP, "--address", address)
    sweep.wait_for("is refused, as its fsrun code differs")
    family = other.process.children(recursive=True)
    other.process.terminate()
    assert (other.status(), alive(family), head.process.poll()) == (130, [], None)

    wait_until(lambda: stored(tmp_path / "out"))
    head.process.kill()
    assert sweep.status() == 1
    assert sweep.log.splitlines()[-1].startswith(f"error: lost the cluster's head at {address}")
    (tmp_path / "hurry").touch()
    assert (lab.fsrun(*SWEEP).status(), (tmp_path / "newer-ran").exists()) == (0, False)
    assert_same_as_on_one_machine(tmp_path / "out")


def test_a_token_is_private_and_kept(tmp_path, monkeypatch):
    monkeypatch.setenv("RAY_AUTH_TOKEN", "from-ray")
    made = find_or_make_token(tmp_path / "new" / "token")
    assert (len(made.secret), (tmp_path / "new" / "token").stat().st_mode & 0o777) == (64, 0o600)
    assert find_or_make_token(tmp_path / "new" / "token") == made
    assert (find_token(None).secret, made.secret in repr(made)) == ("from-ray", False)


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("sweep --address ray://head", 2, "bad address"),
        ("sweep --token-file t", 2, "give its --address too"),
        ("sweep --address 127.0.0.1:{port} --token-file none", 2, "No such file"),
        ("hunt --instances open --address 127.0.0.1:{port}", 1, "no cluster answers"),
        ("cluster join 127.0.0.1:{port} --wait 0.1s", 1, "no head has answered"),
        ("cluster start --host 127.0.0.1 --port {port}", 2, "give another --port"),
    ],
)
def test_clusters_that_cannot_be_used(fsrun, words, status, message):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        outcome, _, log = fsrun(*words.format(port=closed.getsockname()[1]).split())
    assert (outcome, message in log.splitlines()[-1]) == (status, True)

"""`analyse_many` gives the same results wherever it runs, whatever happens to the workers."""

import os
import subprocess
import sys
import threading
import time
from functools import partial

import pandas as pd
import psutil
import pytest
from distributed import Client, LocalCluster
from threadpoolctl import threadpool_info

import lfanb
from lfanb.app.cli import main
from lfanb.core.running import threaded
from lfanb.many import workers as many_workers
from lfanb.many.spread import spread
from lfanb.many.workers import ClusterLostError, WorkerDiedError
from lfanb.views import rendering

LIGHT = {"methods": "elefan", "n": 8, "linf": (40, 80), "k": (0.4, 1.2), "m": 0.6}


def local_workers():
    """This process's children, other than the one that draws charts."""
    drawing = getattr(rendering._renderer()._child, "process", None)
    return [
        child
        for child in psutil.Process().children()
        if child.status() != "zombie"
        and "lfanb.core.child" in " ".join(child.cmdline())
        and child.pid != getattr(drawing, "pid", None)
    ]


def loopback_cluster(workers):
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(n_workers=workers, threads_per_worker=1, host="127.0.0.1", scheduler_kwargs=scheduler)


@pytest.fixture(scope="module")
def stocks():
    growth = lfanb.Growth(60, 0.7)
    stocks = {("hake", site): lfanb.simulate(growth, months=6, width=3, seed=site) for site in range(5)}
    first = stocks["hake", 0]
    return {"too long": lfanb.LengthFrequencies(first.lengths + 300, first.dates, first.counts), **stocks}


@pytest.fixture(scope="module")
def in_process(stocks):
    return lfanb.analyse_many(stocks, workers=1, **LIGHT)


def assert_identical(found, expected):
    assert list(found) == list(expected)
    for key, result in expected.items():
        if isinstance(result, Exception):
            assert (type(found[key]), str(found[key])) == (type(result), str(result))
            continue
        pd.testing.assert_frame_equal(found[key].summary(), result.summary(), check_exact=True)
        pd.testing.assert_frame_equal(found[key].draws, result.draws, check_exact=True)
        assert (found[key].warnings, found[key].settings) == (result.warnings, result.settings)


def test_each_stock_gets_what_analyse_gives_it(stocks, in_process):
    assert list(in_process) == list(stocks)
    assert isinstance(in_process["too long"], lfanb.InputError)
    assert_identical({3: in_process["hake", 3]}, {3: lfanb.analyse(stocks["hake", 3], **LIGHT)})


def test_local_cores_agree_although_the_workers_are_killed(stocks, in_process):
    killed = []

    def kill_both(done, total):
        if done == 1:  # one has just answered, and the other is at work
            killed.extend(local_workers())
            for worker in killed:
                worker.kill()

    found = lfanb.analyse_many(stocks, workers=2, progress=kill_both, **LIGHT)
    assert len(killed) == 2 and not local_workers()
    assert_identical(found, in_process)
    assert not found["hake", 0].data.counts.flags.writeable


def test_a_cluster_agrees_although_a_worker_is_killed(stocks, in_process, tmp_path):
    killed = []

    def kill_a_busy_worker(done, total):
        if done == 2:
            tasks = client.processing()
            killed.append(max(tasks, key=lambda address: len(tasks[address])))
            assert tasks[killed[0]]
            psutil.Process(pids[killed[0]]).kill()

    with loopback_cluster(2) as cluster, Client(cluster, set_as_default=False) as client:
        pids = client.run(os.getpid)
        assert_identical(
            lfanb.analyse_many(stocks, client=client, progress=kill_a_busy_worker, **LIGHT), in_process
        )
        assert killed[0] not in client.nthreads()

        catch = stocks["hake", 1].to_frame().stack().rename("count").reset_index().assign(site="north")
        catch.to_csv(tmp_path / "catch.csv", index=False)
        command = ["analyse", str(tmp_path / "catch.csv"), "--by", "site", "--growth", "60,0.7", "--out"]
        assert main([*command, str(tmp_path / "there"), "--scheduler", cluster.scheduler_address]) == 0
        assert client.submit(abs, -1).result() == 1  # the cluster is left running
    assert main([*command, str(tmp_path / "here")]) == 0
    assert (tmp_path / "there/summary.csv").read_bytes() == (tmp_path / "here/summary.csv").read_bytes()
    assert "<svg" in next(tmp_path.glob("there/stocks/*/report.html")).read_text("utf-8")


def test_a_cluster_without_workers_is_given_up(monkeypatch):
    monkeypatch.setattr(many_workers, "_PATIENCE", 0.0)
    with loopback_cluster(0) as cluster, Client(cluster, set_as_default=False) as client:
        outcomes = dict(spread(abs, dict.fromkeys(range(9), -1), client=client))
    assert len(outcomes) == 9
    assert all(
        isinstance(error, ClusterLostError) and "no workers" in str(error) for error in outcomes.values()
    )
    with pytest.raises(lfanb.InputError, match="closed"):
        dict(spread(abs, {0: -1}, client=client))


def test_a_lost_scheduler_is_told_in_a_sentence_and_earlier_reports_stay(stocks, tmp_path):
    catch = stocks["hake", 1].to_frame().stack().rename("count").reset_index().assign(site="north")
    catch.to_csv(tmp_path / "catch.csv", index=False)
    command = ["analyse", str(tmp_path / "catch.csv"), "--by", "site", "--out", str(tmp_path), "--growth"]
    assert main([*command, "60,0.7"]) == 0
    before = {path: path.read_bytes() for path in tmp_path.glob("stocks/*/*")}
    environment = os.environ | {"PYTHONPATH": os.path.dirname(lfanb.__path__[0])}
    with loopback_cluster(0) as cluster:
        command = [
            sys.executable,
            "-m",
            "lfanb",
            *command,
            "61,0.7",
            "--scheduler",
            cluster.scheduler_address,
        ]
        run = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment)
        while not cluster.scheduler.tasks and run.poll() is None:
            time.sleep(0.1)
    said = run.communicate(timeout=180)[1]
    assert run.returncode == 2 and "Dask" in said and "earlier report is kept" in said, said
    assert "Traceback" not in said and "distributed." not in said
    assert {path: path.read_bytes() for path in tmp_path.glob("stocks/*/*")} == before


def test_whatever_befalls_one_item_spares_the_others(monkeypatch):
    class AwkwardError(Exception):
        def __init__(self, first, second):  # so it cannot be unpickled
            super().__init__(f"{first} and {second}")

    def awkward():
        raise AwkwardError("this", "that")

    def threads():
        print("noise on standard output", flush=True)
        blas = {pool["num_threads"] for pool in threadpool_info()}
        return blas, set(threaded(lambda _: threading.current_thread().name, range(8)))

    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "4")
    monkeypatch.setenv("NUMBA_NUM_THREADS", "4")
    items = {
        "dies": partial(os._exit, 7),
        "raises": awkward,
        "cannot be sent": threading.Lock().locked,
        "cannot be returned": lambda: (number for number in range(3)),
        "threads": threads,
    }
    outcomes = dict(spread(lambda item: item(), items, workers=2))
    assert isinstance(outcomes["dies"], WorkerDiedError) and "exit code 7" in str(outcomes["dies"])
    assert "this and that" in str(outcomes["raises"]) and "in awkward" in outcomes["raises"].__notes__[0]
    assert "pickle" in str(outcomes["cannot be sent"]) and "pickle" in str(outcomes["cannot be returned"])
    assert outcomes["threads"] == ({1}, {"MainThread"})


def test_an_unguarded_script_runs_once_and_its_workers_end_with_it(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "import os, pickle\n"
        "from lfanb.many.workers import LocalPool\n"
        "import cloudpickle\n"
        "pool = LocalPool(1)\n"
        "print(pool.answer(pool.submit(cloudpickle.dumps(lambda: b'%d' % os.getpid()))).decode(), flush=True)\n"
        "os._exit(0)\n"
    )
    environment = os.environ | {"PYTHONPATH": os.path.dirname(lfanb.__path__[0])}
    # The worker shares standard error, so this returns only when it has gone.
    run = subprocess.run(
        [sys.executable, script], capture_output=True, text=True, timeout=120, env=environment
    )
    assert run.stdout.strip().isdecimal() and not run.stderr


def test_stopping_early_ends_busy_workers():
    outcomes = spread(time.sleep, {"quick": 0, "endless": 3600}, workers=2)
    assert next(outcomes) == ("quick", None) and len(local_workers()) == 2
    outcomes.close()
    assert not local_workers()


def test_own_settings_replace_the_common_ones(males, caplog):
    groups = {"a": males, "b": males, "unread": lfanb.InputError("No lengths."), "text": "a.csv"}
    found = lfanb.analyse_many(
        groups, workers=1, growth=lfanb.Growth(36, 1.9), m=1, per_stock={"b": {"m": 2}}
    )
    assert [found[key].estimates["m"] for key in "ab"] == [1, 2]
    assert found["unread"] is groups["unread"] and isinstance(found["text"], lfanb.InputError)
    assert "2 of 4 stocks failed" in caplog.text
    assert lfanb.analyse_many({}) == {}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"temprature": 20}, "Did you mean temperature"),
        ({"linf": (60, 40)}, "linf"),
        ({"m": -1}, "m must"),
        ({"maturity": (30, 20)}, "maturity"),
        ({"window": 4}, "window must be odd"),
        ({"pulses": 3}, "pulses"),
        ({"gear": (30, 20)}, "gear"),
        ({"threads": 0}, "threads"),
        ({"methods": ["elefant"]}, "methods"),
        ({"methods": "elefan", "carry": "clm"}, "carry"),
        ({"workers": 0}, "workers"),
        ({"client": "tcp://127.0.0.1:8786"}, "must be a dask.distributed.Client"),
        ({"client": object(), "workers": 2}, "not both"),
        ({"per_stock": {"b": {}}}, "'b', which is not a stock"),
        ({"per_stock": {"a": {"seed": -1}}}, "For the stock a: seed"),
        ({"per_stock": {"a": 0.4}}, "per_stock must map"),
    ],
)
def test_a_mistake_in_the_call_raises_before_any_work(males, options, message):
    with pytest.raises(lfanb.InputError, match=message):
        lfanb.analyse_many({"a": males}, **options)


def test_a_mistake_is_found_behind_a_stock_that_fails_anyway(males):
    with pytest.raises(lfanb.InputError, match="maturity"):
        lfanb.analyse_many({"one sample": males.pool("all"), "a": males}, maturity=(30, 20))


def test_an_argument_that_only_misfits_a_stock_fails_that_stock(males):
    found = lfanb.analyse_many({"a": males}, methods="elefan", n=0, linf=(2, 3))
    assert "every animal is longer" in str(found["a"])


def test_groups_must_be_a_mapping(males):
    with pytest.raises(lfanb.InputError, match="read_groups"):
        lfanb.analyse_many([males])

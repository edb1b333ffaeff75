"""Many engagements at once: failures stay apart, and finished work is not done again."""

import csv
import multiprocessing
import os
import subprocess
import sys
from threading import Thread

import pytest
from support import ROOT, engagement_with, long_csv, refusal_of

import reportgen
from reportgen.workflow.batch_job import Job, run_job
from reportgen.workflow.batching import batch

CSV = long_csv(paid=[[100, 200, 220], [100, 150], [100]])
ONLY = ["json"]


def statuses(result):
    return [row.status for row in result.rows]


def insurers(path, codes):
    heading, *rows = CSV.splitlines()
    path.write_text("\n".join([f"company,{heading}", *(f"{code},{row}" for code in codes for row in rows)]))
    return path


def test_the_command_summarizes_a_folder_of_engagements_and_isolates_a_failure(tmp_path):
    segments = {"All": {"net": {"range": {"low": 100, "high": 120}}}}
    statement = {"net_losses": 10_000, "net_lae": 0}
    engagement_with(
        tmp_path / "a", CSV, "thousands", company={"name": "=First"}, statement=statement, segments=segments
    )
    engagement_with(tmp_path / "b", CSV, sead=1)
    program = "import typer; from reportgen.cli.batching import batch; typer.run(batch)"
    arguments = [sys.executable, "-c", program, tmp_path, "--out", tmp_path, "--only", "opinion,html"]
    done = subprocess.run(arguments, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 1 and "1 built, 1 failed" in done.stdout and "107,500" in done.stdout
    assert "`sead` is not a setting" in done.stderr
    good, bad = csv.DictReader((tmp_path / "batch-summary.csv").read_text("utf-8-sig").splitlines())
    # 150 × 0.1 + 100 × (1.75 × 1.1 − 1), in thousands.
    assert (good["carried"], good["estimate"], good["indicated_opinion"]) == ("10000", "107500", "deficient")
    assert (good["low"], good["high"]) == ("100000", "120000")
    assert int(good["open_items"]) == len(reportgen.analyze(tmp_path / "a").open_items)
    assert (good["company"], bad["status"], bad["estimate"]) == ("'=First", "failed", "")
    assert [path.name for path in (tmp_path / "a/out/public").iterdir()] == ["statement-of-opinion.html"]


def test_only_what_the_manifest_shows_to_be_current_is_skipped(tmp_path):
    results = engagement_with(tmp_path, CSV) / "out/confidential/results.json"

    def status(only=ONLY, **options):
        return run_job(Job("a", tmp_path, only, **options)).status

    reportgen.build(tmp_path, only=ONLY)
    assert [status(), status(force=True), status(["csv"]), status(final=True)] == [
        "up to date",
        "built",
        "built",
        "failed",
    ]
    for change in (
        results.unlink,
        lambda: results.write_text("{}"),
        lambda: engagement_with(tmp_path, CSV, seed=1),
    ):
        change()
        assert [status(), status()] == ["built", "up to date"]
    assert status(["csv"]) == "built"


def test_a_file_of_insurers_becomes_an_engagement_for_each(tmp_path):
    source, out = insurers(tmp_path / "all.csv", ["11", "../North Star", "13"]), tmp_path / "out"
    source.write_text(source.read_text().replace("13,2001,12,100", "13,2001,12,lost"))
    options = {"out": out, "source": source, "as_of": 2002, "only": ONLY, "workers": 1}
    steps = []
    result = batch(**options, progress=steps.append)
    assert statuses(result) == ["built", "built", "failed"] and "'lost'" in result.failures[0].note
    assert (result.rows[1].engagement, result.rows[1].estimate) == ("north-star", 100)
    assert steps[-1].startswith("3 of 3 done, 1 failed")
    assert "North" not in (out / "11/losses.csv").read_text()

    mine = out / "11/engagement.yaml"
    mine.write_text(mine.read_text() + "seed: 5\n")
    assert statuses(batch(**options)) == ["built", "up to date", "failed"]
    assert "seed: 5" in mine.read_text()
    data = (out / "11/losses.csv").read_bytes()
    assert "valued at 2002-12-31" in run_job(Job("11", out / "11", data=data, as_of=2003)).note
    assert "differs" in run_job(Job("11", out / "11", data=data + b"11,2004,12,1")).note


@pytest.mark.parametrize(
    ("codes", "code"),
    [(["A B", "a-b"], "similar-companies"), (["A", ""], "no-company"), ([], "no-companies")],
)
def test_insurers_that_cannot_be_told_apart_are_refused(codes, code, tmp_path):
    assert code in refusal_of(batch, out=tmp_path, source=insurers(tmp_path / "all.csv", codes))


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="needs a named pipe to hold a worker still")
def test_a_crashed_worker_costs_only_its_own_engagement(tmp_path):
    folders = [engagement_with(tmp_path / name, CSV) for name in "abc"]
    pipe, others = tmp_path / "b/data.csv", set(multiprocessing.active_children())
    pipe.unlink()
    os.mkfifo(pipe)

    def kill_the_reader():
        with pipe.open("w"):
            (worker,) = set(multiprocessing.active_children()) - others
            worker.kill()

    Thread(target=kill_the_reader, daemon=True).start()
    result = batch(folders, tmp_path, only=ONLY, workers=1)
    assert statuses(result) == ["built", "failed", "built"] and "worker-crashed" in result.rows[1].note


def test_a_dask_cluster_builds_the_same_bytes(tmp_path):
    dask = pytest.importorskip("distributed", reason="the cluster extra is not installed")
    folders = [engagement_with(tmp_path / "a", CSV), tmp_path / "missing"]
    quiet = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    }
    with dask.LocalCluster(n_workers=1, threads_per_worker=1, **quiet) as cluster:
        result = batch(folders, tmp_path, only=ONLY, scheduler=cluster.scheduler_address)
    assert statuses(result) == ["built", "failed"]
    local = reportgen.build(folders[0], tmp_path / "local", only=ONLY).files[0]
    assert local.read_bytes() == (tmp_path / "a/out/confidential/results.json").read_bytes()

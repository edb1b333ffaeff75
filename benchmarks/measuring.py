"""Wall time, processor time and peak memory of a whole process, with its workers."""

from __future__ import annotations

import contextlib
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass

import psutil


@dataclass(frozen=True)
class Cost:
    seconds: float
    processor_seconds: float
    megabytes: float
    output: str


def _sample(process: psutil.Process, processor: dict[int, float]) -> int:
    """The memory in use now. Each member's processor time is noted as it runs, since workers end by being killed."""
    used = 0
    with contextlib.suppress(psutil.Error):
        for member in [process, *process.children(recursive=True)]:
            used += member.memory_info().rss
            processor[member.pid] = sum(member.cpu_times()[:2])
    return used


def python(*arguments: object) -> Cost:
    start, peak, processor = time.perf_counter(), 0, {}
    running = subprocess.Popen(
        [sys.executable, *map(str, arguments)], stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    )
    while True:
        try:
            output, errors = running.communicate(timeout=0.1)
            break
        except subprocess.TimeoutExpired:
            peak = max(peak, _sample(psutil.Process(running.pid), processor))
    if running.returncode:
        raise SystemExit(errors)
    return Cost(time.perf_counter() - start, sum(processor.values()), peak / 1e6, output)


def median_seconds(runs: int, *arguments: object) -> float:
    return statistics.median(python(*arguments).seconds for _ in range(runs))


def report(work: str, ours: float, against: float, target: float, unit: str = "s") -> None:
    verdict = "met" if ours / against <= target else "MISSED"
    print(
        f"{work:<46} {ours:9.3f} {unit} / {against:9.3f} {unit} = {ours / against:7.3f}   target {target:g}: {verdict}",
        flush=True,
    )

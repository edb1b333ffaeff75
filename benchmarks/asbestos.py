"""Simulating and allocating a book of asbestos accounts: peak memory, and how the time grows with the policies.

Usage: python benchmarks/asbestos.py [TRIALS]. Each book runs in a fresh process, from CSV files to the memo's JSON.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

TARGET_RATIO, TARGET_GIGABYTES = 12, 2.0
# Accounts, policy years and layers. The first is the base; the others hold ten times its policies.
BOOKS = ((200, 5, 2), (200, 20, 5), (2000, 5, 2))
PROGRAM = """
import json, re, sys, time
import reportgen
start = time.process_time()
reportgen.memo("asbestos", sys.argv[1] + "/input.yaml", sys.argv[1] + "/out", only=["json"])
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024 / 1e9
print(json.dumps([time.process_time() - start, peak]))
"""


def write_book(folder, accounts, years, layers, trials):
    random = np.random.default_rng(0)
    rows = ["name,pending,future_claims,indemnity_per_claim,legal_per_claim"]
    rows += [
        f"Insured {n},{random.integers(5000)},{random.integers(100, 30000)},2000,2500"
        for n in range(accounts)
    ]
    (folder / "accounts.csv").write_text("\n".join(rows))
    rows = ["account,year,layer,limit,share,legal"]
    for account, year, layer in np.ndindex(accounts, years, layers):
        limit, legal = (
            random.integers(1, 11) * 500_000 * (layer + 1),
            random.choice(["inside", "in_addition", "excluded"]),
        )
        rows.append(
            f"Insured {account},{1965 + year},{layer + 1},{limit},{random.choice([0, 0.25, 1])},{legal}"
        )
    (folder / "policies.csv").write_text("\n".join(rows))
    profile = {
        "filing": [0.04] * 25,
        "closing": [0.2, 0.5, 0.3],
        "pending_closing": [0.5, 0.3, 0.2],
        "indemnity_trend": 0.04,
        "legal_trend": 0.03,
        "dispersion": 2,
        "volatility": 0.08,
        "last_filing_year": {20: 0.5, 25: 0.5},
    }
    settings = {
        "accounts": "accounts.csv",
        "policies": "policies.csv",
        "profiles": {"All": profile},
        "allocation": "by_layer",
        "low_factor": 0.7,
        "high_factor": 1.5,
        "simulation": {"trials": trials},
        "reinsurance": {"ceded_share": 0},
    }
    (folder / "input.yaml").write_text(json.dumps({"units": "dollars", "settings": settings}))


def measure(book, trials):
    with tempfile.TemporaryDirectory() as folder:
        write_book(Path(folder), *book, trials)
        command = [sys.executable, "-c", PROGRAM, folder]
        seconds, peak = json.loads(subprocess.check_output(command, cwd=Path(__file__).parent.parent))
    print(
        f"{np.prod(book):6,} policies over {book[0]:5,} accounts: {seconds:6.1f} s of CPU, {peak:.2f} GB",
        flush=True,
    )
    return seconds, peak


def main(trials):
    (base, peak), *larger = [measure(book, trials) for book in BOOKS]
    ratios = [seconds / base for seconds, _ in larger]
    met = peak < TARGET_GIGABYTES and max(ratios) <= TARGET_RATIO
    print(
        f"{trials:,} trials. Ratios {ratios[0]:.1f} and {ratios[1]:.1f}; "
        f"target {TARGET_RATIO}, with the base in under {TARGET_GIGABYTES:g} GB: {'met' if met else 'MISSED'}"
    )
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else 10_000))

"""One build, reported a line of JSON at a time: python -m reportgen.web.build_process FILE draft|final"""

from __future__ import annotations

import json
import sys
from dataclasses import asdict

from reportgen.workflow.building import build
from reportgen.workflow.failures import problems_of


def _say(**news: object) -> None:
    print(json.dumps(news), flush=True)


if __name__ == "__main__":
    try:
        built = build(sys.argv[1], final=sys.argv[2] == "final", progress=lambda step: _say(step=step))
        _say(status="done", warnings=built.warnings)
    except Exception as error:
        _say(status="failed", problems=list(map(asdict, problems_of(error))))

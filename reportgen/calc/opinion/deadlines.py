"""When each filing is due."""

from __future__ import annotations

from datetime import date

import numpy as np


def business_days_after(day: date, count: int) -> date:
    """Weekends are skipped and holidays are not, so the date is never later than the true one."""
    return date.fromisoformat(str(np.busday_offset(day, count, roll="backward")))

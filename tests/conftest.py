import os

# Tests run in parallel; one thread and one process each keep them from crowding the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("REPORTGEN_WORKERS", "1")

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")

# These start first, so that no core is left with a long file at the end.
LONGEST = [
    "test_manual",
    "test_page",
    "test_workbook",
    "test_sample_package",
    "test_outcomes",
    "test_panel",
    "test_cache",
]


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.stem not in LONGEST)

import os

# Tests run in parallel; one thread and one process each keep them from crowding the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("REPORTGEN_WORKERS", "1")

from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=25, deadline=None, database=None)
settings.load_profile("seeded")

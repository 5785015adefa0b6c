import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # before NumPy loads: the workers would fight for cores

import hypothesis
import pytest

hypothesis.settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=60
)
hypothesis.settings.load_profile("seeded")


@pytest.fixture
def browser():
    from browsers import chromium

    with chromium() as driver:
        yield driver

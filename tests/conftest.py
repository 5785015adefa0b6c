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


@pytest.fixture(params=["chromium", "firefox"])
def any_browser(request, tmp_path):
    """It saves its downloads in the test's folder."""
    import browsers

    with getattr(browsers, request.param)(tmp_path) as driver:
        browsers.resize(driver, 1300, 850)
        yield driver


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    from calculator_user import serving

    with serving(tmp_path_factory.mktemp("served")) as process:
        yield process

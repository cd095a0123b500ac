import os

import pytest
from hypothesis import settings

os.environ["COLUMNS"] = "80"  # Printed tables follow the terminal.
settings.register_profile("seeded", derandomize=True, max_examples=12, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """A skip in CI is a failure, unless that machine is known to lack the reference data."""
    report = yield
    expected = os.environ.get("CI") and not os.environ.get("MULTISEL_DATA_OPTIONAL")
    if report.skipped and expected and "reference data" in str(report.longrepr):
        report.outcome = "failed"
    return report

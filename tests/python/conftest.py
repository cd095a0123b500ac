import os

import pytest
from hypothesis import settings

os.environ["COLUMNS"] = "80"  # Printed tables follow the terminal.
settings.register_profile("seeded", derandomize=True, max_examples=12, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI has every data set, so there a skip is a failure."""
    report = yield
    if report.skipped and os.environ.get("CI") and "reference data" in str(report.longrepr):
        report.outcome = "failed"
    return report

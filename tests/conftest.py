import os

import pytest
from hypothesis import settings

from tests.support.namespaces import NoNamespacesError, veth_pair

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=150
)
settings.load_profile("seeded")


def _refuse_skip_in_ci(report):
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"no test may be skipped in CI: {report.longrepr}"
    return report


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return _refuse_skip_in_ci((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return _refuse_skip_in_ci((yield))


@pytest.fixture(autouse=True)
def _work_in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def ends():
    try:
        with veth_pair() as pair:
            yield pair
    except NoNamespacesError as error:
        pytest.skip(str(error))


@pytest.fixture
def near(ends):
    return ends[0]


@pytest.fixture
def far(ends):
    return ends[1]

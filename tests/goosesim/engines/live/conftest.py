import pytest

from tests.support.namespaces import NoNamespacesError, veth_pair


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

from importlib.util import find_spec

import pytest

from hinf_lab.publish._extra import FOR_SITE, FOR_SLIDES
from tests.browser import chromium, unavailable

MISSING = [name for module, name in (FOR_SLIDES | FOR_SITE).items() if not find_spec(module)]


@pytest.fixture(scope="session", autouse=True)
def publish_extra():
    if MISSING:
        unavailable(f"The `publish` extra is not installed: {', '.join(MISSING)}.")


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running

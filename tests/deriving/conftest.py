from functools import cache

import pytest

import zrpsym
from zrpsym.zrp.cases import CASES


@pytest.fixture(params=[name for name in CASES if name != "algebra"])
def case(request):
    return request.param


@pytest.fixture(scope="session")
def everything():
    """All that a case exports, with the given options."""
    return cache(lambda case, **options: zrpsym.export(case=case, everything=True, **options))

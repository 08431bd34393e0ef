"""Collects each claim of a derivation file as a test. Other files are neither run nor failed."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from zrpsym.claims.claim import Claim


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addoption("--zrpsym-strict", action="store_true", help="fail on known errata too")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> DerivationFile | None:
    if file_path.suffix != ".py" or any(map(file_path.match, ["test_*", "*_test.py", "conftest.py"])):
        return None
    from zrpsym.claims.discovery import is_derivation

    return DerivationFile.from_parent(parent, path=file_path) if is_derivation(file_path, among_others=True) else None


class DerivationFile(pytest.File):
    def collect(self) -> Iterator[ClaimTest]:
        from zrpsym.claims.derivation import load_file
        from zrpsym.errors import ZrpsymError

        try:
            sections = load_file(self.path)
        except ZrpsymError as error:
            raise self.CollectError(str(error)) from None
        for claim in (claim for section in sections for claim in section.claims):
            yield ClaimTest.from_parent(self, name=claim.id, claim=claim)


class ClaimTest(pytest.Item):
    def __init__(self, *, claim: Claim, **options: Any) -> None:
        super().__init__(**options)
        self.claim = claim

    def runtest(self) -> None:
        from zrpsym.claims.formats import explanation
        from zrpsym.claims.run import judge_all

        if self.claim.kind != "identity":
            pytest.skip(f"{self.claim.kind}: nothing to prove")
        strict = self.config.getoption("--zrpsym-strict")
        faults = [r for r in judge_all([self.claim])[0] if r.status(strict) or r.verdict == "unchecked"]
        if faults:
            pytest.fail("\n\n".join(f"{fault.verdict}: {explanation(fault)}" for fault in faults), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, (self.claim.line or 1) - 1, self.name

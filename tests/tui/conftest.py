import asyncio

import pytest


@pytest.fixture(autouse=True)
def brisk_pilot(monkeypatch):
    """After each key Textual's pilot waits for an idle process, which a solver never is."""

    async def briefly(*_):
        await asyncio.sleep(0.002)

    monkeypatch.setattr("textual.app.wait_for_idle", briefly)

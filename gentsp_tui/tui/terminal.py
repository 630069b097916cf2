"""The terminal's driver, made to count what it sends."""

from textual.driver import Driver


def counting(driver: type[Driver], tally: list[int]) -> type[Driver]:
    """`driver`, adding the bytes that it writes to `tally[0]`."""

    class CountingDriver(driver):  # type: ignore[valid-type,misc]
        def write(self, data: str) -> None:
            tally[0] += len(data.encode(errors="replace"))
            super().write(data)

    return CountingDriver

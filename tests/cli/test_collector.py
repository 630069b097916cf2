import gc
import weakref

from gentsp_tui.cli import collector


class Cycle:
    def __init__(self):
        self.itself = self


def test_the_app_frees_old_garbage_when_idle_and_not_before():
    usual = gc.get_threshold()
    try:
        collector.resume_for_the_app()
        gc.collect()
        cycle = Cycle()
        seen = weakref.ref(cycle)
        gc.collect(1)
        del cycle
        collector.collect_if_due()
        assert seen() is not None
        for _ in range(usual[2] + 1):
            gc.collect(1)
        assert seen() is not None
        collector.collect_if_due()
        assert seen() is None
    finally:
        gc.unfreeze()
        gc.set_threshold(*usual)

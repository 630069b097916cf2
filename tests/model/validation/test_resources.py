import pytest

from gentsp_tui.model.validation import resources

VERSION_1 = {
    "proc/self/cgroup": "4:memory:/job/step\n3:cpu,cpuacct:/job/step\n0::/\n",
    "sys/fs/cgroup/memory/job/memory.limit_in_bytes": "5000000",
    "sys/fs/cgroup/memory/job/step/memory.limit_in_bytes": "9223372036854771712",
    "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "-1",
    "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000",
    "sys/fs/cgroup/cpu/job/cpu.cfs_quota_us": "250000",
    "sys/fs/cgroup/cpu/job/cpu.cfs_period_us": "100000",
}
VERSION_2 = {
    "proc/self/cgroup": "0::/job/step\n",
    "sys/fs/cgroup/job/memory.max": "5000000\n",
    "sys/fs/cgroup/job/cpu.max": "250000 100000\n",
    "sys/fs/cgroup/job/step/memory.max": "max\n",
    "sys/fs/cgroup/job/step/cpu.max": "max 100000\n",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2], ids=["version 1", "version 2"])
def test_the_limits_of_any_group_above_the_process_hold(files, tmp_path, monkeypatch):
    monkeypatch.setattr(resources, "_ROOT", tmp_path)
    monkeypatch.setattr("os.sched_getaffinity", lambda _: range(64), raising=False)
    assert (resources.available_threads(), resources.available_memory() > 10**8) == (64, True)
    monkeypatch.setattr(resources, "_ROOT", root := tmp_path / "limited")
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    assert (resources.available_threads(), resources.available_memory()) == (3, 5_000_000)

import pytest

from solskin.files.disk_cache import CacheEntry
from tests.samples import DAMAGE, written


@pytest.fixture
def saved(tmp_path, monkeypatch):
    monkeypatch.setenv("SOLSKIN_CACHE", str(tmp_path / "cache"))
    (tmp_path / "copy").mkdir()
    files = [written(tmp_path / name, [name] * 9) for name in ("a.txt", "b.txt")]
    CacheEntry("runs", "key", 2).save(files)
    return files


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("name", ["b.txt", "checksums.json"])
def test_a_damaged_entry_gives_nothing_and_can_be_saved_again(name, damage, saved, tmp_path):
    DAMAGE[damage](tmp_path / "cache" / "runs" / "key" / name)
    entry = CacheEntry("runs", "key", 2)
    assert (entry.copy_to_folder(tmp_path / "copy"), entry.was_damaged, list((tmp_path / "copy").iterdir())) == (
        False,
        True,
        [],
    )
    entry.save(saved)
    assert entry.copy_to_folder(tmp_path / "copy")
    assert (tmp_path / "copy" / "b.txt").read_bytes() == saved[1].read_bytes()


def test_an_entry_that_cannot_be_finished_leaves_nothing(saved, tmp_path):
    entry = CacheEntry("runs", "other", 2)
    entry.save([*saved, tmp_path / "gone.txt"])
    assert (entry.copy_to_folder(tmp_path / "copy"), entry.was_damaged) == (False, False)
    assert [path.name for path in (tmp_path / "cache" / "runs").iterdir()] == ["key"]


def test_only_so_many_are_kept_also_of_an_earlier_releases(saved, tmp_path):
    written(tmp_path / "cache" / "runs" / "a-plain-file", ["old"])
    for key in "abc":
        CacheEntry("runs", key, 2).save(saved)
    assert len(list((tmp_path / "cache" / "runs").iterdir())) == 2

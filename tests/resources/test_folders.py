import platformdirs
import pytest

from teilint.resources.files.paths import user_folder


@pytest.mark.parametrize("value", [None, "", "/srv/somewhere", "relative"])
def test_the_folders_are_those_of_platformdirs(monkeypatch, value):
    for variable in ("XDG_CACHE_HOME", "XDG_DATA_HOME"):
        monkeypatch.delenv(variable, raising=False)
        if value is not None:
            monkeypatch.setenv(variable, value)
    assert user_folder("cache") == platformdirs.user_cache_path("teilint", appauthor=False)
    assert user_folder("data") == platformdirs.user_data_path("teilint", appauthor=False)

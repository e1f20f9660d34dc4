import pytest
import tomli_w
from hypothesis import given
from hypothesis import strategies as st

from solskin import InputError, load_case
from solskin.case.loading import read_raw_keys
from solskin.case.overrides import parse_value
from solskin.files.toml import parse_toml
from tests.samples import epw_lines, made_up_year, written

PATHS = [
    *(r"C:\Users\O'Brien\site.epw", r"\\server\share\site.epw", r"\\nas\temp\new.epw", r"sites\a.epw"),
    *(r"data\temp", "C:\\EnergyPlusV25-2-0\\", r"D:\a #1\u1234\b.epw", r"..\b = c\new.epw"),
]


@pytest.mark.parametrize("path", PATHS)
@pytest.mark.parametrize(
    ("line", "keys"),
    [
        ('weather = "{0}"  # it\'s mine', lambda path: {"weather": path}),
        ('[building]\nidf="{0}"', lambda path: {"building": {"idf": path}}),
        ('[sweep]\n"building.idf" = [\n  "{0}",\n  "{0}",\n]', lambda path: {"sweep": {"building.idf": [path, path]}}),
    ],
)
def test_a_windows_path_is_read_as_typed_and_with_doubled_backslashes(path, line, keys, tmp_path):
    for typed in (path, path.replace("\\", "\\\\")):
        assert read_raw_keys(str(written(tmp_path / "a.toml", [line.format(typed)]))) == keys(path)


def test_a_list_on_the_command_line_takes_windows_paths():
    assert parse_value(r'["sites\a.epw", "sites\b.epw"]') == [r"sites\a.epw", r"sites\b.epw"]


@given(st.text("a\\\"'\n\r\t#=é"), st.text("a\\/:.'é "))
def test_what_a_toml_writer_wrote_is_read_unchanged(name, path):
    keys = {"name": name, "file": path, name: [name]}
    assert parse_toml(tomli_w.dumps(keys), ["file"]) == keys


@pytest.mark.windows
def test_such_a_path_finds_its_file_on_any_system(tmp_path):
    (tmp_path / "O'Brien").mkdir()
    weather = written(tmp_path / "O'Brien" / "new.epw", epw_lines(made_up_year()))
    case = written(tmp_path / "a.toml", [r'weather = "O' + "'" + r'Brien\new.epw"', "given = {pv_kwh = 1000}"])
    assert load_case(case).weather.file == str(weather)
    with pytest.raises(InputError, match="not valid TOML"):
        load_case(written(case, ["name = 1,5"]))

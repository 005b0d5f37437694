import json
import re
import shlex

import pytest

import vecfilt_c
from vecfilt_c._cli import COMMANDS, build_parser


def examples_in(text):
    examples = re.findall(r"^  vecfilt (.*)", re.split(r"\nexamples?:", text)[1], re.MULTILINE)
    assert examples
    return [shlex.split(example, comments=True) for example in examples]


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_every_help_has_examples_that_parse(vecfilt, command):
    for words in examples_in(vecfilt(command, "--help").out):
        assert "run" in build_parser().parse_args(words)


@pytest.mark.parametrize("name", vecfilt_c.FILTERS)
def test_a_filters_help_explains_each_parameter(vecfilt, name):
    text = vecfilt("filter", name, "--help").out
    assert examples_in(text)[0][:2] == ["filter", name]
    for keyword in vecfilt_c.FILTERS[name].defaults:
        assert re.search(rf"^  --{keyword.replace('_', '-')}\b.*\n {{6}}\S", text, re.MULTILINE)


def test_without_a_command_the_help_is_an_error(vecfilt):
    assert "usage: vecfilt" in vecfilt(status=2).err


def test_a_mistyped_command_gets_a_suggestion(refusal):
    assert "did you mean 'filter'?" in refusal("fitler", status=2)


def test_a_filters_name_as_a_command_gets_the_right_words(refusal):
    assert "vecfilt filter vmf" in refusal("vmf in.png -o out.png", status=2)


def test_version(vecfilt):
    assert vecfilt("--version").out.startswith("vecfilt")


@pytest.mark.parametrize("flag", ["", "--defaults"])
def test_list_names_every_filter_once(vecfilt, flag):
    assert re.findall(r"^  (\w+)", vecfilt("list", flag).out, re.M) == list(vecfilt_c.FILTERS)


def test_list_as_json(vecfilt):
    report = json.loads(vecfilt("list --json").out)
    assert (report["version"], list(report["filters"])) == (1, list(vecfilt_c.FILTERS))
    assert report["filters"]["pgf"]["defaults"] == dict(vecfilt_c.FILTERS["pgf"].defaults)


def test_list_describes_one_filter_or_suggests_one(vecfilt, refusal):
    assert vecfilt("list pgf").out == vecfilt("filter pgf --help").out
    assert "acwddf" in refusal("list acwdf")

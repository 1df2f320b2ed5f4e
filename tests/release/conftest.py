"""Running a command as a program written against a release would."""

import json

import pytest


def key_paths(value, above=()):
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, above)}
    if not isinstance(value, dict):
        return {above}
    return {above}.union(*(key_paths(item, (*above, key)) for key, item in value.items()))


@pytest.fixture
def run(cli, tmp_path, request):
    """Runs a command with --json, and checks its keys against those of the stored output."""

    def run(name, *arguments):
        done = cli(*arguments, "--json", cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        result, keys = json.loads(done.stdout), key_paths(request.module.stored(name))
        in_lists = {path for path in keys if path[:1] == ("worst",)}
        assert keys - in_lists <= key_paths(result)
        return result

    return run

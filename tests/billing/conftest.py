import json

import pytest

from tests.support import CASES, command


@pytest.fixture
def quote(tmp_path):
    (tmp_path / "intervals").symlink_to(CASES / "intervals")

    def answer(request):
        (tmp_path / "request.json").write_text(json.dumps(request))
        return json.loads(command("quote", tmp_path / "request.json"))

    return answer

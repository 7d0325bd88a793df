import re
from pathlib import Path

import pytest

LISTING = re.compile(r"^```python\n(.*?)^```\n+(?:It prints:\n+```text\n(.*?)^```)?", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", ["python.md", "pyomo.md"])
def test_the_listings_print_what_the_page_says(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    listings, names = LISTING.findall((Path(__file__).parents[2] / "docs" / page).read_text("utf-8")), {}
    assert any(expected for _, expected in listings)
    for code, expected in listings:
        exec(code, names)
        assert capsys.readouterr().out == expected

"""The examples of docs/python.md print what their comments say."""
import re

from support import SOURCE, script


def test_the_examples():
    page = (SOURCE / "docs/python.md").read_text(encoding="utf-8")
    code = "".join(re.findall(r"^```python\n(.*?)^```$", page, re.MULTILINE | re.DOTALL))
    expected = re.findall(r"^ *print\(.*\) +# (.*)$", code, re.MULTILINE)
    assert len(expected) == code.count("print(") > 0
    outcome = script(code)
    assert outcome.stdout.splitlines() == expected
    assert "Warning" not in outcome.stderr

"""No new script escapes the linter and the type check."""

import runpy

from tests.support.processes import ROOT

scripts_to_check = runpy.run_path(str(ROOT / "scripts/check_js.py"))["scripts_to_check"]


def test_only_unmarked_scripts_on_the_list_are_left_out(tmp_path):
    written = {"dom.js": "", "rows.js": "// @ts-check", "new.js": "", "off.mjs": "// @ts-check\n// @ts-nocheck"}
    (tmp_path / "static/js").mkdir(parents=True)
    for name, text in written.items():
        (tmp_path / "static/js" / name).write_text(text)
    scripts, faults = scripts_to_check(tmp_path)
    assert [script.name for script in scripts] == ["new.js", "off.mjs", "rows.js"]
    assert faults == [
        "static/js/new.js: a new script must start with // @ts-check",
        "static/js/off.mjs: remove @ts-nocheck",
    ]

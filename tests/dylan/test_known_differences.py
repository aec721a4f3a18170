"""Evidence for the reasons in known-differences.txt.

Where DyLan misreads a grammar, the grammar is changed here to what DyLan made of it. The
unchanged engine must then give DyLan's answer. Only a collision of hashes cannot be staged.
"""

import json
import re
from importlib import import_module

import pytest

import engine
from engine.notation.files import read_path
from support import LEXICON, ROOT, RULES, TEMPLATES

STAR = r"¬Ex.tn(x) & ¬</\U>Ex.x"
ON_THE_STAR_OR_ELSE_THE_U = rf"(<\/*>({STAR} & fo(X)) || (¬<\/*>({STAR}) & <\/U>fo(X)))"
AS_DYLAN_READS_IT = {
    "lost-star": (RULES, r"\*link-evaluation", "link-evaluation"),
    "merged-rows": (LEXICON, r"(?m)^(read|would)\s+\w+_fin\s+\w+\s+past.*", ""),
    "comma-in-context-tree": (RULES, r"context_tree\(ty\(X\),fo\(Y\)\)", "+never"),
    "shallow-star": (RULES, r"(?<=put\(\?)<\\/\*>fo\(X\)", lambda _: ON_THE_STAR_OR_ELSE_THE_U),
    "unread-value": (TEMPLATES, r"p==CLASS\(x\):t", "p:t"),
}
KNOWN = re.findall(
    r"(\S+) ([\w+-]+):.*", (ROOT / "tests" / "known-differences.txt").read_text("utf-8")
)


@pytest.mark.parametrize(("name", "defects"), [k for k in KNOWN if k[1] != "equal-hashes"])
def test_the_defect_accounts_for_the_difference(shared, monkeypatch, name, defects):
    monkeypatch.syspath_prepend(shared / "conformance")
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    fault = import_module("check").fault
    family, folder = name.partition("#")[0].split(".", 1)
    lines = (shared / "conformance" / "cases" / f"{family}.{folder}.jsonl").read_text("utf-8")
    case = next(case for case in map(json.loads, lines.splitlines()) if case["id"] == name)

    def difference(files):
        result = engine.parse(
            engine.load_grammar(files), case["input"], dialogue=family == "dialogue"
        )
        return fault(case, result.as_json())

    files = read_path(shared / "dylan" / "grammars" / folder)
    for file, pattern, replacement in map(AS_DYLAN_READS_IT.get, defects.split("+")):
        assert difference(files) is not None
        files[file] = re.sub(pattern, replacement, files[file])
    assert difference(files) is None

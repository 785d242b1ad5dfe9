"""`scripts/kat --spec` fails on every kind of bad case, and says where. Each run takes seconds."""

import json
import subprocess

import pytest

from qedtools.command import ROOT

pytestmark = pytest.mark.lean


def first_case(name):
    return json.loads((ROOT / "KAT/vectors" / name).read_text().splitlines()[0])


def run(*paths):
    command = [ROOT / "scripts/kat", "--spec", *paths]
    result = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    return result.returncode, result.stdout.splitlines()


def test_each_bad_case_is_one_failure_that_names_its_place_and_cause(tmp_path):
    good = first_case("sha3_hash_cavp.jsonl")
    unreduced = first_case("mlkem_ekcheck_derived.jsonl")
    bad = {
        "sha3_hash_wrong": ({**good, "md": "00" * 28}, "`md` differs"),
        "sha3_hash_short": ({**good, "md": good["md"][:-2]}, "`md` has 27 bytes"),
        "sha3_hash_hex": ({**good, "msg": "0"}, "`msg` is not a byte string"),
        "sha3_hash_field": ({"id": "a", "param": "SHA3-224", "msg": ""}, "missing field `md`"),
        "sha3_hash_param": ({**good, "param": "SHA3-1"}, "unknown parameter set"),
        "sha3_hash_accepted": ({**good, "valid": False}, "the specification accepts it"),
        "sha3_unknown_operation": (good, "unknown operation"),
        "mlkem_ekcheck_rejected": ({**unreduced, "valid": True}, "the case is valid, but fails"),
    }
    for name, (case, _) in bad.items():
        (tmp_path / f"{name}.jsonl").write_text(json.dumps(case))
    (tmp_path / "sha3_hash_cut.jsonl").write_text(json.dumps(good) + '\n{"id":')
    (tmp_path / "sha3_hash_empty.jsonl").touch()

    status, lines = run(tmp_path, tmp_path / "sha3_hash_cut.jsonl")

    expected = {f"{name}.jsonl:1, case {case['id']}": cause for name, (case, cause) in bad.items()}
    expected["sha3_hash_cut.jsonl:2"] = "malformed line"
    expected["sha3_hash_empty.jsonl"] = "no cases"
    for place, cause in expected.items():
        assert any(f"{place}: " in line and cause in line for line in lines), place
    assert (status, lines[-1]) == (1, "1 passed, 10 failed, 0 skipped")


def test_skips_alone_are_no_success(tmp_path):
    (tmp_path / "mlkem_accumulated_a.jsonl").write_text('{"id":"a"}\n')
    status, lines = run(tmp_path)
    assert (status, lines[-1]) == (1, "0 passed, 0 failed, 1 skipped")

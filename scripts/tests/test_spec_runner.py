"""`scripts/kat --spec` fails on every kind of bad case, and says where. Each run takes seconds."""

import json
import subprocess

import pytest

from qedtools.command import ROOT
from qedtools.lean import NativeLean, choose
from qedtools.project import Project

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


def test_a_skip_by_field_leaves_the_files_other_cases(tmp_path):
    case = first_case("hpke_context_computed.jsonl")
    cases = [case, {**case, "kdf_id": 18}, {**case, "kem_id": 16}, {**case, "kdf_id": 20}]
    (tmp_path / "hpke_context_a.jsonl").write_text("\n".join(map(json.dumps, cases)))
    status, lines = run(tmp_path)
    assert "jsonl:4" in lines[0]
    assert "UnknownSuite" in lines[0]
    assert (status, lines[-1]) == (1, "1 passed, 1 failed, 2 skipped")


def test_only_the_interpreter_skips_the_further_frodokem_cases(tmp_path):
    for name in ("frodokem_kem_a", "frodokem_kem_further_a"):
        (tmp_path / f"{name}.jsonl").write_text('{"id":"a"}\n')
    assert run("--offline", tmp_path)[1][-1] == "0 passed, 1 failed, 1 skipped"
    if isinstance(choose(Project(ROOT), offline=False), NativeLean):
        assert run(tmp_path)[1][-1] == "0 passed, 2 failed, 0 skipped"


ANSWERS = {
    "sha2_hash_cavp": ["md"],
    "hmac_mac_rfc4231": ["tag"],
    "hkdf_derive_rfc5869": ["prk", "okm"],
    "aes_ecb_cavp": ["pt", "ct"],
    "aesgcm_decrypt_cavp": ["pt", "ct", "tag"],
    "chacha20_encrypt_rfc7539": ["ct"],
    "poly1305_mac_rfc7539": ["tag"],
    "chacha20poly1305_encrypt_computed": ["tag"],
    "x25519_dh_rfc7748": ["shared", "all_zero"],
    "xwing_kem_computed": ["ss"],
    "mldsa_keygen_acvp": ["sk"],
    "hpke_context_computed": ["sk_r", "pk_s", "enc", "ct_1", "export_out_0"],
}


def spoiled(value):
    if isinstance(value, bool):
        return not value
    return f"{value[:-1]}{int(value[-1], 16) ^ 1:x}"


def test_one_wrong_bit_in_an_answer_fails(tmp_path):
    for name, fields in ANSWERS.items():
        case = first_case(f"{name}.jsonl")
        wrong = [json.dumps({**case, field: spoiled(case[field])}) for field in fields]
        (tmp_path / f"{name}.jsonl").write_text("\n".join(wrong))
    status, lines = run(tmp_path)
    count = sum(map(len, ANSWERS.values()))
    assert (status, lines[-1]) == (1, f"0 passed, {count} failed, 0 skipped")

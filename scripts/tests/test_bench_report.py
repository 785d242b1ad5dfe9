"""Floors, the tables of `scripts/bench --report`, and the chart."""

from xml.etree import ElementTree

import pytest

from qedtools.bench import chart, cost, floors, report, times
from qedtools.bench.floors import WORK, Work
from qedtools.bench.targets import TARGETS, Target
from qedtools.command import CommandError

# Made-up times, in nanoseconds a unit.
UNITS = {
    "unit-keccak-serial/121": 200,
    "unit-keccak-parallel/968": 40,
    "unit-aes128/1024": 0.5,
    "unit-aes256/1024": 0.75,
    "unit-ghash/1024": 0.25,
    "unit-mul16/1048576": 0.004,
    "unit-mul32/1048576": 0.008,
    "unit-muladd16/1048576": 0.004,
}


@pytest.fixture
def run():
    rows = {name: {"qedcrypt": 1e6, "slow": 9e6, "quick": 2e6} for name in TARGETS}
    rows["sha256/16384"]["quick"] = 257 * 30
    return rows | {name: {"peer": ns * int(name.split("/")[1])} for name, ns in UNITS.items()}


def cells(text, operation):
    line = next(line for line in text.splitlines() if line.startswith(f"| `{operation}`"))
    return line.strip("| ").split(" | ")[1:]


def test_each_target_has_its_work():
    assert list(WORK) == list(TARGETS)
    assert len(WORK) == 31


@pytest.mark.parametrize(
    ("operation", "permutations", "chain"),
    [
        ("mlkem768-keygen", 43, 11),
        ("mlkem768-encaps/bytes", 44, 11),
        ("mlkem768-decaps/bytes", 53, 9),
        ("mlkem768-decaps/seed", 60, 13),
        ("mldsa65-keygen", 188, 21),
        ("mldsa65-sign/parsed", 2 + 5.1 * 33, 15),
        ("mldsa65-verify/bytes", 174, 23),
        ("frodo640-shake-keygen", 5301, 123),
        ("hpke-seal/16384/parsed", 8, 1),
    ],
)
def test_permutations_are_counted(operation, permutations, chain):
    assert (WORK[operation].permutations, WORK[operation].chain) == (permutations, chain)


def test_only_what_cannot_overlap_is_added(run):
    work = Work(permutations=100, chain=2, sha256=1, aes128=100, ghash=100, matrix_aes=1000)
    bounds = floors.bounds(work, floors.unit_costs(run))
    assert bounds == {"path": 400 + 30 + 50, "permutations": 4000, "AES": 550, "multiplications": 0}


def test_a_whole_operation_can_lower_a_unit(run):
    run["sha3-256/16384"]["qedcrypt-avx2"] = 121 * 150
    assert floors.unit_costs(run)["keccak-serial"] == (150, "sha3-256/16384", "qedcrypt-avx2")


def test_a_run_without_a_unit_has_no_floors(run):
    del run["unit-ghash/1024"]
    assert cells(report.tables(run), "mlkem768-keygen")[4] == "-"


@pytest.mark.parametrize(
    ("ratio", "ours", "floor", "met"),
    [
        (2, 500, 100, "ratio"),
        (1.5, 110, 100, "floor"),
        (1.5, 111, 100, "no"),
        (1.49, 100, 100, "no"),
        (1.99, 100, None, "no"),
    ],
)
def test_the_rules(ratio, ours, floor, met):
    assert report.verdict(Target(1.5, 2), ratio, ours, floor) == met


def test_the_rows(run):
    run["mlkem768-keygen"] = {"qedcrypt": 4000, "qedcrypt-avx2": 8000, "openssl": 5199}
    run["x25519-keygen"] = {"qedcrypt": 500, "dalek": 1000}
    run["batch-mlkem768-keygen"] = {"qedcrypt": 2000, "single": 4000}
    text = report.tables(run)
    expected = ["4.00", "5.20 (OpenSSL)", "1.29", "1.3", "2.20", "no", "8.00", "-"]
    assert cells(text, "mlkem768-keygen") == expected
    assert cells(text, "x25519-keygen") == ["0.500", "1.00 (dalek)", "2.00", "-", "-"]
    assert cells(text, "batch-mlkem768-keygen") == ["2.00", "4.00", "2.00", "1.5", "-", "-"]


@pytest.mark.parametrize("text", ["", "a\tb\n", "a\tb\t0\n", "a\tb\tnan\n", "a\tb\t1\na\tb\t2\n"])
def test_bad_times_are_refused(text):
    with pytest.raises(CommandError):
        times.parse(text)


def test_the_chart_follows_the_page(run, tmp_path):
    page = tmp_path / "page.md"
    page.write_text(report.tables(run))
    with pytest.raises(CommandError, match="missing or stale"):
        chart.main([str(page), "--check"])
    assert chart.main([str(page)]) == chart.main([str(page), "--check"]) == 0
    labels = {element.text for element in ElementTree.parse(tmp_path / "page.svg").iter()}
    assert labels & set(TARGETS) == {name for name in TARGETS if not name.startswith("frodo")}

    page.write_text(page.read_text().replace("| 2.00 |", "| 2.01 |", 1))
    with pytest.raises(CommandError, match="missing or stale"):
        chart.main([str(page), "--check"])


def test_the_chart_needs_every_row(run):
    del run["mldsa65-keygen"]
    with pytest.raises(CommandError, match="mldsa65-keygen"):
        chart.read_bars(report.tables(run))


def test_the_committed_chart_is_current():
    assert chart.main(["--check"]) == 0


@pytest.mark.parametrize("build", cost.BUILDS.values())
def test_each_cost_has_a_program_and_a_pinned_crate(build):
    assert "fn main()" in cost.source(build)
    assert ("path = " if build.crate == "qedcrypt" else 'version = "=') in cost.dependency(build)

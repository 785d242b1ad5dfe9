"""The audit's check of docs/status.md."""

from pathlib import Path

import pytest

from qedtools.audit import cli, declarations, rust_api, table
from qedtools.audit.claims import Facts
from qedtools.audit.declarations import Declaration
from qedtools.audit.rust_api import Function
from qedtools.command import CommandError


def definition(name, module, doc=""):
    return Declaration(name, module, "definition", doc, [], [], [], False)


def theorem(name, conclusion, hypotheses=(), module="Proofs.Keys.Main"):
    statement = [*hypotheses, *conclusion]
    return Declaration(name, module, "theorem", "", statement, conclusion, [], False)


FUNCTIONS = [
    Function("qedcrypt::Key::new", "qedcrypt::keys::Key::new", Path("src/keys.rs")),
    Function("qedcrypt::generate", "qedcrypt::shell::generate", Path("src/shell/mod.rs")),
]
DECLARATIONS = [
    definition("new", "Aeneas.Extracted.Keys", "`qedcrypt::keys::Key::<P>::new`"),
    definition("reduce", "Aeneas.Extracted.Ring", "`<qedcrypt::V<W<i16>> as qedcrypt::L>::reduce`"),
    definition("copy", "Proofs.Keys.Copy", "`qedcrypt::keys::Key::new`"),
    definition("Spec.NTT", "Spec.Ring"),
    theorem("new_spec", ["new"]),
    theorem("reduce_spec", ["reduce"]),
    theorem("copy_spec", ["copy"]),
    theorem("assumes_new", [], hypotheses=["new"]),
    theorem("new_lemma", ["new"], module="Proofs.Keys.Steps"),
    theorem("NTT_injective", [], hypotheses=["Spec.NTT"], module="Spec.Properties.Ring"),
]
NEW = "| `qedcrypt::Key::new` | tested | - | portable, aesni, avx2, avx512, neon |"
GENERATE = "| `qedcrypt::generate` | shell | - | portable, aesni, avx2, avx512, neon |"
PROVED = "| `qedcrypt::Key::new` | proved | `new_spec` | avx2 |"


@pytest.fixture
def faults(checkout):
    def of(*rows, functions=FUNCTIONS):
        page = ["# Status", "", "| Function | Status | Theorem | Backends |", "|-|-|-|-|", *rows]
        checkout.write({"docs/status.md": "\n".join(page)})
        return list(Facts(functions, DECLARATIONS).faults(table.read(checkout.root)))

    return of


def test_true_rows_of_every_status_pass(faults):
    assert not faults(NEW, GENERATE)
    assert not faults(
        PROVED,
        GENERATE,
        "| `<qedcrypt::V as L>::reduce` | proved | `reduce_spec` | portable |",
        "| injective: `Spec.NTT` | property | `NTT_injective` | - |",
    )


def test_a_missing_function_is_reported_with_the_row_to_add(faults):
    assert faults() == [f"docs/status.md lacks a public function: {row}" for row in (NEW, GENERATE)]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (NEW.replace("tested", "verified"), "has the status `verified`"),
        (NEW.replace("tested", "shell"), "must be `tested`"),
        (NEW.replace("avx512", "sse2"), "has the backend `sse2`"),
        (NEW.replace(" - ", " `new_spec` "), "yet cites a theorem"),
        (NEW.replace("tested", "proved"), "names no theorem"),
        (PROVED.replace("avx2", "-"), "names no backend"),
        (PROVED.replace("new_spec", "absent"), "not a theorem: absent"),
        (PROVED.replace("new_spec", "reduce"), "not a theorem: reduce"),
        (PROVED.replace("new_spec", "reduce_spec"), "conclusion does not name new"),
        (PROVED.replace("new_spec", "copy_spec"), "conclusion does not name new"),
        (PROVED.replace("new_spec", "assumes_new"), "conclusion does not name new"),
        (PROVED.replace("new_spec", "new_spec`, `copy_spec"), "conclusion does not name new"),
        (PROVED.replace("new_spec", "new_lemma"), "not stated in a Main.lean"),
    ],
)
def test_a_false_claim_about_a_function_is_reported(faults, row, message):
    (fault,) = faults(row, GENERATE)
    assert fault.startswith("docs/status.md:5: qedcrypt::Key::new ")
    assert message in fault


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (NEW, "has an earlier row"),
        (NEW.replace("new", "old"), "is not a public function"),
        (PROVED.replace("::new", "::old"), "is not a function with a definition"),
        ("| injective: `Spec.NTT` | property | `new_spec` | - |", "statement does not name it"),
        ("| injective: `Spec.NTT` | property | `absent` | - |", "not a theorem: absent"),
        ("| `Spec.NTT` | property | `NTT_injective` | - |", "lacks a subject"),
        ("| injective: `new` | property | `new_spec` | - |", "is not a definition in Spec/"),
    ],
)
def test_a_false_extra_row_is_reported(faults, row, message):
    (fault,) = faults(NEW, GENERATE, row)
    assert message in fault


def test_a_row_for_two_impls_needs_both_proved(faults):
    (fault,) = faults(PROVED, functions=[FUNCTIONS[0]] * 2)
    assert "stands for 2 functions" in fault


def test_a_malformed_row_is_an_error(faults):
    with pytest.raises(CommandError, match=r"status\.md:6: a row has four cells, not 2"):
        faults(NEW, "| `qedcrypt::generate` | shell |")


def test_the_command_prints_the_rows_only_if_every_check_passes(
    checkout, faults, monkeypatch, capsys
):
    declared = list(DECLARATIONS)
    monkeypatch.setattr(rust_api, "public_functions", lambda _: FUNCTIONS)
    monkeypatch.setattr(declarations, "inspect", lambda _: declared)

    def assert_refused(reason):
        with pytest.raises(CommandError, match="found 1 fault"):
            cli.main(["--offline"], checkout.root)
        output, errors = capsys.readouterr()
        assert not output
        assert reason in errors

    faults(PROVED)
    assert_refused("lacks a public function")

    faults(PROVED, GENERATE)
    assert cli.main(["--offline", "--tsv"], checkout.root) == 0
    assert capsys.readouterr().out.splitlines() == [
        "qedcrypt::Key::new\tproved\tnew_spec\tavx2",
        "qedcrypt::generate\tshell\t-\tportable,aesni,avx2,avx512,neon",
    ]

    declared.append(Declaration("assumed", "Proofs.A", "axiom", "", [], [], [], False))
    assert_refused("assumed is an axiom")

    checkout.write({"Stray.lean": ""})
    assert_refused("no default target")

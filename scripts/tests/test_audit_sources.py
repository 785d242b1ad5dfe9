"""The audit's rules for the text and the place of Lean files."""

import pytest

from qedtools.audit import sources


@pytest.mark.parametrize(
    "line",
    [
        "example : False := sorry",
        "example : False := by admit",
        "example : 1 = 1 := by native_decide",
        "example : 1 = 1 := by decide +native",
        "example : 1 = 1 := by decide (native := true)",
        "example (x : BitVec 8) : x = x := by bv_decide",
        "@[implemented_by g] def f := 1",
        'attribute [extern "f"] f',
        "set_option debug.skipKernelTC true",
        "def f._unsafe_rec := 2",
    ],
)
def test_a_forbidden_word_is_reported_with_its_line(checkout, line):
    (fault,) = sources.faults(checkout.write({"KAT/A.lean": f"/- two\nlines -/\n{line}"}))
    assert fault.startswith("KAT/A.lean:3: ")


def test_comments_strings_and_longer_names_are_free(checkout):
    text = '/-- No `sorry`. -/ def external := "extern" -- native_decide\ndef admits := 1'
    assert not list(sources.faults(checkout.write({"Spec/A.lean": text})))


def test_a_specification_imports_no_other_tree(checkout):
    project = checkout.write(
        {
            "Spec/A.lean": "import Std\nimport Spec.B\nimport Aeneas.C",
            "Proofs/D.lean": "import Spec.B\nimport Aeneas.C",
        }
    )
    assert list(sources.faults(project)) == ["Spec/A.lean: a specification may not import Aeneas.C"]


@pytest.mark.parametrize("path", ["Spec.lean", "Drafts/A.lean", "scripts/B.lean"])
def test_a_file_outside_the_trees_is_reported(checkout, path):
    (fault,) = sources.faults(checkout.write({path: "", ".lake/Built.lean": ""}))
    assert fault.startswith(f"{path}: no default target")


def test_a_tree_that_is_no_longer_a_default_target_is_reported(checkout):
    lakefile = (checkout.root / "lakefile.lean").read_text()
    lakefile = lakefile.replace("@[default_target]\nlean_lib Proofs", "lean_lib Proofs")
    (fault,) = sources.faults(checkout.write({"lakefile.lean": lakefile, "Proofs/A.lean": ""}))
    assert fault.startswith("Proofs/A.lean: no default target")

"""Reading the lakefile, the modules and their imports."""

import pytest

from qedtools import lean_text
from qedtools.command import ROOT, CommandError
from qedtools.lakefile import read as read_lakefile


def test_the_real_lakefile_builds_four_trees_strictly():
    lakefile = read_lakefile(ROOT)
    assert lakefile.trees == ("Spec", "Aeneas", "Proofs", "KAT")
    assert {"-DautoImplicit=false", "-DwarningAsError=true"} <= set(lakefile.flags)


@pytest.mark.parametrize(
    "addition", ["leanOptions := #[⟨`maxRecDepth, 9⟩]", 'moreLeanArgs := #["-DmaxRecDepth=9"]']
)
def test_options_that_only_lake_would_apply_are_refused(checkout, addition):
    text = (ROOT / "lakefile.lean").read_text()
    with pytest.raises(CommandError, match="in one list"):
        checkout.write({"lakefile.lean": f"{text}  {addition}\n"})


def test_imports_come_from_the_header_alone():
    text = """/- import Spec.No /- nested -/ import Spec.Nor -/
        import Spec.A -- import Spec.Never
        import Spec.«B» import Lean
        def text := "import Spec.Quoted"
        import Spec.Late"""
    assert lean_text.imports(text) == ("Spec.A", "Spec.B", "Lean")


@pytest.mark.parametrize(
    "hidden", ['"a \\" -- b"', "'\"'", 'r#"a " b"#', '/-- a /- b -/ " -/', '"/-"', "-- /-\n"]
)
def test_code_resumes_after_text(hidden):
    assert lean_text.code_only(f"x' {hidden} y'").split() == ["x'", "y'"]


def test_selection_by_name_prefix_and_path(checkout):
    project = checkout.write({"Spec/A/X.lean": "", "Spec/A/Y.lean": "", "Spec/AB.lean": ""})
    assert project.select([]) == ["Spec.A.X", "Spec.A.Y", "Spec.AB"]
    assert project.select(["Spec.A"]) == project.select(["Spec/A/"]) == ["Spec.A.X", "Spec.A.Y"]
    assert project.select(["Spec/AB.lean", "Spec.A.X"]) == ["Spec.A.X", "Spec.AB"]


@pytest.mark.parametrize("pattern", ["Spec.B", "Spe", "Proofs", ""])
def test_a_pattern_that_matches_nothing_is_an_error(checkout, pattern):
    with pytest.raises(CommandError, match="no module matches"):
        checkout.write({"Spec/A.lean": ""}).select(["Spec.A", pattern])


def test_a_project_without_modules_is_an_error(checkout):
    with pytest.raises(CommandError, match="have no module"):
        checkout.write({}).select([])


def test_a_missing_import_is_named(checkout):
    project = checkout.write({"Spec/A.lean": "import Lean\nimport Spec.Gone"})
    with pytest.raises(CommandError, match=r"no module Spec\.Gone, which Spec\.A imports"):
        project.closure(["Spec.A"])


def test_an_import_cycle_is_named(checkout):
    project = checkout.write({"Spec/A.lean": "import Spec.B", "Spec/B.lean": "import Spec.A"})
    with pytest.raises(CommandError, match=r"Spec\.A -> Spec\.B -> Spec\.A"):
        project.closure(["Spec.A"])


def test_a_file_that_is_not_utf8_is_named(checkout):
    (checkout.root / "Spec/A.lean").write_bytes(b"\xff")
    with pytest.raises(CommandError, match=r"A\.lean is not UTF-8"):
        checkout.write({})

import Lake
open Lake DSL

-- The offline builder and the audit read the options and the libraries from this file
-- (scripts/qedtools/lakefile.py), so new ones take the same form as those below.

package qedcrypt where
  leanOptions := #[⟨`autoImplicit, false⟩, ⟨`warningAsError, true⟩]

/-- The standards, line by line. -/
@[default_target]
lean_lib Spec where
  globs := #[.submodules `Spec]

/-- The model of Rust, its tactics, and the extracted library. -/
@[default_target]
lean_lib Aeneas where
  globs := #[.submodules `Aeneas]

/-- The proofs about the extracted library. -/
@[default_target]
lean_lib Proofs where
  globs := #[.submodules `Proofs]

/-- The runner of known answers. -/
@[default_target]
lean_lib KAT where
  globs := #[.submodules `KAT]

/-- Runs the specifications on vector files. -/
lean_exe kat where
  root := `KAT.Main

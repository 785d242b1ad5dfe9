import Proofs.SHA2.Dispatch

/-!
# SHA-2

Each public function of `qedcrypt::sha2` returns what FIPS 180-4 says, without a panic. `[Cpu]` is
any processor, so the theorems cover every backend and the choice between them.

`Absorbed F H₀ h._0 M` says that the hasher `h` has been given the bytes `M`. Its definition does
not matter to a caller: `new` establishes it, `update` and `clone` keep it, and `finalize` needs
nothing else. `bytes` turns Rust's `u8`s into the standard's bytes, one for one.

No theorem assumes a bound on the length. Past `Spec.SHA2.WithinBound` the standard defines no
digest, and both `Spec/` and the Rust keep the low bits of the length.
-/

namespace Proofs.SHA2

open Aeneas qedcrypt.sha2 Spec Spec.SHA2

variable [Cpu] {M : List Byte} (input : Slice U8)

/-! ## SHA-224 -/

theorem sha224_new : Sha224.new ⦃ h => Absorbed family256 H₀.SHA_224 h._0 [] ⦄ :=
  spec_bind (new_spec rfl rfl) fun _ h => spec_ok.2 h

theorem sha224_default :
    Sha224.Default.default ⦃ h => Absorbed family256 H₀.SHA_224 h._0 [] ⦄ :=
  sha224_new

theorem sha224_clone (h : Sha224) : Sha224.Clone.clone h = ok h := rfl

theorem sha224_update {h : Sha224} (absorbed : Absorbed family256 H₀.SHA_224 h._0 M) :
    h.update input ⦃ h => Absorbed family256 H₀.SHA_224 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (update_spec absorbed) fun _ h => spec_ok.2 h

theorem sha224_finalize {h : Sha224} (absorbed : Absorbed family256 H₀.SHA_224 h._0 M) :
    h.finalize ⦃ digest => bytes digest.val = (OnBytes.SHA_224 M).toList ⦄ :=
  finalize_spec 28#usize 28 absorbed

theorem sha224_digest :
    Sha224.digest input ⦃ digest =>
      bytes digest.val = (OnBytes.SHA_224 (bytes input.val)).toList ⦄ :=
  spec_bind sha224_new fun _ empty => spec_bind (update_spec empty) fun e absorbed =>
    sha224_finalize (h := ⟨e⟩) absorbed

example : (do (← (← Sha224.new).update input).finalize) ⦃ digest =>
    bytes digest.val = (OnBytes.SHA_224 (bytes input.val)).toList ⦄ := by
  step* [sha224_new, sha224_update, sha224_finalize] by assumption

/-! ## SHA-256 -/

theorem sha256_new : Sha256.new ⦃ h => Absorbed family256 H₀.SHA_256 h._0 [] ⦄ :=
  spec_bind (new_spec rfl rfl) fun _ h => spec_ok.2 h

theorem sha256_default :
    Sha256.Default.default ⦃ h => Absorbed family256 H₀.SHA_256 h._0 [] ⦄ :=
  sha256_new

theorem sha256_clone (h : Sha256) : Sha256.Clone.clone h = ok h := rfl

theorem sha256_update {h : Sha256} (absorbed : Absorbed family256 H₀.SHA_256 h._0 M) :
    h.update input ⦃ h => Absorbed family256 H₀.SHA_256 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (update_spec absorbed) fun _ h => spec_ok.2 h

theorem sha256_finalize {h : Sha256} (absorbed : Absorbed family256 H₀.SHA_256 h._0 M) :
    h.finalize ⦃ digest => bytes digest.val = (OnBytes.SHA_256 M).toList ⦄ :=
  finalize_spec 32#usize 32 absorbed

theorem sha256_digest :
    Sha256.digest input ⦃ digest =>
      bytes digest.val = (OnBytes.SHA_256 (bytes input.val)).toList ⦄ :=
  spec_bind sha256_new fun _ empty => spec_bind (update_spec empty) fun e absorbed =>
    sha256_finalize (h := ⟨e⟩) absorbed

example : (do (← (← Sha256.new).update input).finalize) ⦃ digest =>
    bytes digest.val = (OnBytes.SHA_256 (bytes input.val)).toList ⦄ := by
  step* [sha256_new, sha256_update, sha256_finalize] by assumption

/-! ## SHA-384 -/

theorem sha384_new : Sha384.new ⦃ h => Absorbed family512 H₀.SHA_384 h._0 [] ⦄ :=
  spec_bind (new_spec rfl rfl) fun _ h => spec_ok.2 h

theorem sha384_default :
    Sha384.Default.default ⦃ h => Absorbed family512 H₀.SHA_384 h._0 [] ⦄ :=
  sha384_new

theorem sha384_clone (h : Sha384) : Sha384.Clone.clone h = ok h := rfl

theorem sha384_update {h : Sha384} (absorbed : Absorbed family512 H₀.SHA_384 h._0 M) :
    h.update input ⦃ h => Absorbed family512 H₀.SHA_384 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (update_spec absorbed) fun _ h => spec_ok.2 h

theorem sha384_finalize {h : Sha384} (absorbed : Absorbed family512 H₀.SHA_384 h._0 M) :
    h.finalize ⦃ digest => bytes digest.val = (OnBytes.SHA_384 M).toList ⦄ :=
  finalize_spec 48#usize 48 absorbed

theorem sha384_digest :
    Sha384.digest input ⦃ digest =>
      bytes digest.val = (OnBytes.SHA_384 (bytes input.val)).toList ⦄ :=
  spec_bind sha384_new fun _ empty => spec_bind (update_spec empty) fun e absorbed =>
    sha384_finalize (h := ⟨e⟩) absorbed

example : (do (← (← Sha384.new).update input).finalize) ⦃ digest =>
    bytes digest.val = (OnBytes.SHA_384 (bytes input.val)).toList ⦄ := by
  step* [sha384_new, sha384_update, sha384_finalize] by assumption

/-! ## SHA-512 -/

theorem sha512_new : Sha512.new ⦃ h => Absorbed family512 H₀.SHA_512 h._0 [] ⦄ :=
  spec_bind (new_spec rfl rfl) fun _ h => spec_ok.2 h

theorem sha512_default :
    Sha512.Default.default ⦃ h => Absorbed family512 H₀.SHA_512 h._0 [] ⦄ :=
  sha512_new

theorem sha512_clone (h : Sha512) : Sha512.Clone.clone h = ok h := rfl

theorem sha512_update {h : Sha512} (absorbed : Absorbed family512 H₀.SHA_512 h._0 M) :
    h.update input ⦃ h => Absorbed family512 H₀.SHA_512 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (update_spec absorbed) fun _ h => spec_ok.2 h

theorem sha512_finalize {h : Sha512} (absorbed : Absorbed family512 H₀.SHA_512 h._0 M) :
    h.finalize ⦃ digest => bytes digest.val = (OnBytes.SHA_512 M).toList ⦄ :=
  finalize_spec 64#usize 64 absorbed

theorem sha512_digest :
    Sha512.digest input ⦃ digest =>
      bytes digest.val = (OnBytes.SHA_512 (bytes input.val)).toList ⦄ :=
  spec_bind sha512_new fun _ empty => spec_bind (update_spec empty) fun e absorbed =>
    sha512_finalize (h := ⟨e⟩) absorbed

example : (do (← (← Sha512.new).update input).finalize) ⦃ digest =>
    bytes digest.val = (OnBytes.SHA_512 (bytes input.val)).toList ⦄ := by
  step* [sha512_new, sha512_update, sha512_finalize] by assumption

/-! ## SHA-512/224 -/

theorem sha512_224_new : Sha512_224.new ⦃ h => Absorbed family512 H₀.SHA_512_224 h._0 [] ⦄ :=
  spec_bind (new_spec rfl rfl) fun _ h => spec_ok.2 h

theorem sha512_224_default :
    Sha512_224.Default.default ⦃ h => Absorbed family512 H₀.SHA_512_224 h._0 [] ⦄ :=
  sha512_224_new

theorem sha512_224_clone (h : Sha512_224) : Sha512_224.Clone.clone h = ok h := rfl

theorem sha512_224_update {h : Sha512_224} (absorbed : Absorbed family512 H₀.SHA_512_224 h._0 M) :
    h.update input ⦃ h => Absorbed family512 H₀.SHA_512_224 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (update_spec absorbed) fun _ h => spec_ok.2 h

theorem sha512_224_finalize {h : Sha512_224} (absorbed : Absorbed family512 H₀.SHA_512_224 h._0 M) :
    h.finalize ⦃ digest => bytes digest.val = (OnBytes.SHA_512_224 M).toList ⦄ :=
  finalize_spec 28#usize 28 absorbed

theorem sha512_224_digest :
    Sha512_224.digest input ⦃ digest =>
      bytes digest.val = (OnBytes.SHA_512_224 (bytes input.val)).toList ⦄ :=
  spec_bind sha512_224_new fun _ empty => spec_bind (update_spec empty) fun e absorbed =>
    sha512_224_finalize (h := ⟨e⟩) absorbed

example : (do (← (← Sha512_224.new).update input).finalize) ⦃ digest =>
    bytes digest.val = (OnBytes.SHA_512_224 (bytes input.val)).toList ⦄ := by
  step* [sha512_224_new, sha512_224_update, sha512_224_finalize] by assumption

/-! ## SHA-512/256 -/

theorem sha512_256_new : Sha512_256.new ⦃ h => Absorbed family512 H₀.SHA_512_256 h._0 [] ⦄ :=
  spec_bind (new_spec rfl rfl) fun _ h => spec_ok.2 h

theorem sha512_256_default :
    Sha512_256.Default.default ⦃ h => Absorbed family512 H₀.SHA_512_256 h._0 [] ⦄ :=
  sha512_256_new

theorem sha512_256_clone (h : Sha512_256) : Sha512_256.Clone.clone h = ok h := rfl

theorem sha512_256_update {h : Sha512_256} (absorbed : Absorbed family512 H₀.SHA_512_256 h._0 M) :
    h.update input ⦃ h => Absorbed family512 H₀.SHA_512_256 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (update_spec absorbed) fun _ h => spec_ok.2 h

theorem sha512_256_finalize {h : Sha512_256} (absorbed : Absorbed family512 H₀.SHA_512_256 h._0 M) :
    h.finalize ⦃ digest => bytes digest.val = (OnBytes.SHA_512_256 M).toList ⦄ :=
  finalize_spec 32#usize 32 absorbed

theorem sha512_256_digest :
    Sha512_256.digest input ⦃ digest =>
      bytes digest.val = (OnBytes.SHA_512_256 (bytes input.val)).toList ⦄ :=
  spec_bind sha512_256_new fun _ empty => spec_bind (update_spec empty) fun e absorbed =>
    sha512_256_finalize (h := ⟨e⟩) absorbed

example : (do (← (← Sha512_256.new).update input).finalize) ⦃ digest =>
    bytes digest.val = (OnBytes.SHA_512_256 (bytes input.val)).toList ⦄ := by
  step* [sha512_256_new, sha512_256_update, sha512_256_finalize] by assumption

/-! ## Any sequence of updates -/

example (parts : List (Slice U8)) :
    (do (← forList parts (← Sha256.new) fun part h => h.update part).finalize) ⦃ digest =>
      bytes digest.val = (OnBytes.SHA_256 (parts.flatMap (bytes ·.val))).toList ⦄ :=
  spec_bind sha256_new fun _ empty => spec_bind
    (each_part_spec (fun h => Absorbed family256 H₀.SHA_256 h._0) empty fun part _ _ =>
      sha256_update part)
    fun _ => sha256_finalize

end Proofs.SHA2

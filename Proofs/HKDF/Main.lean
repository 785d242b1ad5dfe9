import Proofs.HKDF.Expand

/-!
# HKDF

Each public function of `qedcrypt::hkdf` returns what RFC 5869 says, without a panic.
`[Computes ops hash]` says that `ops` is the Rust of the hash function `hash`; `HMAC/Main.lean`
shows that all ten have an instance, on any processor.

`IsKey k PRK` says that `k` holds the pseudorandom key `PRK`. Its definition does not matter to a
caller: both constructors establish it, and expanding needs nothing else. `bytes` turns Rust's `u8`s
into the standard's bytes, one for one; `digestBytes` does the same for a digest, and `joined` for
the concatenation of some slices.
-/

namespace Proofs.HKDF

open Aeneas qedcrypt hkdf Spec Spec.HKDF Proofs.HMAC

variable {H : Type} {ops : hash.Hash H} {hash : Spec.HMAC.Hash} [computes : Computes ops hash]
  {k : Hkdf ops} {PRK : List Byte}

@[step] theorem hkdf_extract (salt ikm : Slice U8) :
    Hkdf.extract ops salt ikm ⦃ prk =>
      digestBytes ops prk = (Extract hash (some (bytes salt.val)) (bytes ikm.val)).toList ⦄ :=
  hmac_mac salt ikm

/-- An empty salt stands for none. -/
theorem hkdf_extract_unsalted (salt ikm : Slice U8) (empty : salt.val = []) :
    Hkdf.extract ops salt ikm ⦃ prk =>
      digestBytes ops prk = (Extract hash none (bytes ikm.val)).toList ⦄ := by
  rw [Extract_none, ← bytes_nil, ← empty]
  exact hkdf_extract salt ikm

@[step] theorem hkdf_new (salt ikm : Slice U8) :
    Hkdf.new ops salt ikm ⦃ k =>
      IsKey k (Extract hash (some (bytes salt.val)) (bytes ikm.val)).toList ⦄ :=
  spec_bind (hkdf_extract salt ikm) fun _ prk => spec_bind as_slice_spec fun s ⟨same, _⟩ =>
    spec_bind (hmac_new s) fun _ key => spec_ok.2 (same.trans prk ▸ key)

@[step] theorem hkdf_from_prk (prk : Slice U8) :
    Hkdf.from_prk ops prk ⦃ result =>
      if ValidPRK hash (bytes prk.val) then ∃ k, result = .ok k ∧ IsKey k (bytes prk.val)
      else result = .error (.TooShort .Key ops.DIGEST_LEN prk.len) ⦄ := by
  rw [Hkdf.from_prk, minimum_eq, computes.sizes.2.1]
  by_cases valid : hash.L ≤ prk.val.length <;>
    simp only [ValidPRK, length_bytes, valid, if_true, if_false, ok_bind]
  · exact spec_bind (hmac_new prk) fun _ key => spec_ok.2 ⟨_, rfl, key⟩
  · exact spec_ok.2 rfl

include computes in
theorem hkdf_clone (k : Hkdf ops) : Hkdf.Clone.clone ops.toClone ops k ⦃ r => r = k ⦄ :=
  spec_bind (hmac_clone k._0) fun _ same => spec_ok.2 (same ▸ rfl)

@[step] theorem hkdf_expand_parts (info : Slice (Slice U8)) (output : Slice U8)
    (key : IsKey k PRK) :
    k.expand_parts ops info output ⦃ (result, filled) =>
      match Expand hash PRK (joined info.val) output.val.length with
      | some OKM => result = .ok () ∧ bytes filled.val = OKM.toList
      | none => result = .error (.TooLong .Output (255 * hash.L)#u64 output.len) ∧
          filled = output ⦄ := by
  have ⟨_, size, _⟩ := computes.sizes
  have := hash.output_fits_block
  refine spec_bind (UScalar.mul_spec (by scalar_tac)) fun limit product => ?_
  replace product : limit.val = 255 * hash.L := by scalar_tac
  rw [maximum_eq, Expand_eq, product]
  by_cases short : output.val.length ≤ 255 * hash.L
  · rw [if_pos short, if_pos short, ok_bind]
    refine spec_bind (Slice.chunks_spec (by omega)) fun _ ⟨count, parts⟩ => ?_
    rw [size] at count parts
    refine spec_bind (all_blocks_spec key short count parts) fun (_, _, _) ⟨length, all⟩ =>
      spec_ok.2 ⟨rfl, ?_⟩
    rw [Slice.val_chunks_back, List.setSlice_all rfl length]
    exact bytes_eq_toList length fun j inside => by rw [all j inside, Vector.getElem_ofFn]
  · rw [if_neg short, if_neg short, ← product, UScalar.ofNat_val]
    exact spec_ok.2 ⟨rfl, rfl⟩

@[step] theorem hkdf_expand (info output : Slice U8) (key : IsKey k PRK) :
    k.expand ops info output ⦃ (result, filled) =>
      match Expand hash PRK (bytes info.val) output.val.length with
      | some OKM => result = .ok () ∧ bytes filled.val = OKM.toList
      | none => result = .error (.TooLong .Output (255 * hash.L)#u64 output.len) ∧
          filled = output ⦄ := by
  rw [← show joined [info] = bytes info.val from List.flatMap_singleton ..]
  exact hkdf_expand_parts (Array.make 1#usize [info]).to_slice output key

example [Cpu] (salt ikm info output : Slice U8) (OKM : Bytes output.val.length)
    (defined : HKDF .SHA_256 (bytes salt.val) (bytes ikm.val) (bytes info.val) _ = some OKM) :
    (do (← Hkdf.new sha2.Sha256.Hash salt ikm).expand _ info output) ⦃ (result, filled) =>
      result = .ok () ∧ bytes filled.val = OKM.toList ⦄ := by
  refine spec_bind (hkdf_new salt ikm) fun _ key => ?_
  have expands := hkdf_expand info output key
  rwa [← HKDF, defined] at expands

end Proofs.HKDF

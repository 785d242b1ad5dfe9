import Aeneas.Extracted.SHA3
import Proofs.SHA3.Avx2
import Proofs.SHA3.Avx512
import Proofs.SHA3.Batch
import Proofs.SHA3.Neon
import Proofs.SHA3.Sponge
import Spec.SHA3.Properties.XOF

/-! # The sponge on whichever backend the processor has -/

namespace Proofs.SHA3

open Aeneas qedcrypt keccak.sponge Spec Spec.SHA3

variable [Cpu] {rate : Usize} {mode : Mode} {s : Sponge rate} {M : List Byte} {n : Nat}
  {input output : Slice U8} {suffix : U8}

@[step] theorem sha3_absorb_spec (absorbed : Absorbed mode s M) :
    sha3.absorb rate s input ⦃ r => Absorbed mode r (M ++ bytes input.val) ⦄ := by
  rw [sha3.absorb]
  each_arm exact absorb_spec absorbed

@[step] theorem sha3_squeeze_spec (squeezed : Squeezed mode s M n) :
    sha3.squeeze rate s output ⦃ (r, filled) =>
      Squeezed mode r M (n + output.val.length) ∧ filled.val.length = output.val.length ∧
      ∀ j < output.val.length, byte filled.val[j]! = mode.stream M (n + j) ⦄ := by
  rw [sha3.squeeze]
  each_arm exact squeeze_spec squeezed

theorem sha3_hash_spec (mode : Mode)
    (fits : mode.rate = rate.val ∧ rate.val % 8 = 0 ∧ byte suffix = mode.suffix := by decide) :
    sha3.hash rate suffix input output ⦃ r =>
      bytes r.val = (mode.output (bytes input.val) output.val.length).toList ⦄ := by
  rw [sha3.hash]
  each_arm
    exact spec_mono (hash_spec mode fits) fun _ ⟨length, same⟩ =>
      bytes_eq_toList length fun j inside => by rw [same j inside]; simp

/-! The bodies that the macros of `sha3.rs` repeat for each function. -/

variable {length : Usize}

theorem digest_spec (mode : Mode)
    (fits : mode.rate = rate.val ∧ rate.val % 8 = 0 ∧ byte suffix = mode.suffix := by decide) :
    (do let r ← sha3.hash rate suffix input (Array.repeat length 0#u8).to_slice
        ok ((Array.repeat length 0#u8).from_slice r)) ⦃ r =>
      bytes r.val = (mode.output (bytes input.val) length.val).toList ⦄ := by
  refine spec_bind (sha3_hash_spec mode fits) fun r same => spec_ok.2 ?_
  rw [Array.val_to_slice, Array.length_val] at same
  rw [Array.val_from_slice (by simpa using congrArg List.length same), same]

theorem finalize_spec (absorbed : Absorbed mode s M)
    (same : byte suffix = mode.suffix := by decide) :
    (do let padded ← Sponge.pad rate s suffix
        let (_, r) ← sha3.squeeze rate padded (Array.repeat length 0#u8).to_slice
        ok ((Array.repeat length 0#u8).from_slice r)) ⦃ r =>
      bytes r.val = (mode.output M length.val).toList ⦄ := by
  step*
  exact bytes_eq_toList (by simp) (by simp_lists [*, Mode.getElem_output])

theorem read_spec {shake} (streams : Streams shake mode) {context : Context shake}
    (squeezed : Squeezed mode s context.absorbed context.squeezed) :
    sha3.squeeze rate s output ⦃ (r, filled) =>
      let (next, expected) := context.Squeeze output.val.length
      Squeezed mode r next.absorbed next.squeezed ∧ bytes filled.val = expected.toList ⦄ := by
  rw [streams.Squeeze_eq]
  exact spec_mono (sha3_squeeze_spec squeezed) fun (_, _) ⟨next, length, same⟩ =>
    ⟨next, bytes_eq_toList length fun j inside => by rw [same j inside, Vector.getElem_ofFn]⟩

/-! Many messages in one call. -/

variable {inputs : Slice (Slice U8)} {digests : Slice (Array U8 length)}

omit [Cpu] in
private theorem hash_all_spec {K : Type} {ops : keccak.Keccak K} [PermutesBatch ops] {token : K}
    (fits : mode.rate = rate.val ∧ length.val ≤ rate.val ∧ byte SHA3_SUFFIX = mode.suffix)
    (count : digests.val.length = inputs.val.length) :
    sha3.hash_all rate length ops token inputs digests ⦃ r => r.val.length = digests.val.length ∧
      ∀ i < digests.val.length,
        bytes r.val[i]!.val = (mode.output (bytes inputs.val[i]!.val) length.val).toList ⦄ := by
  refine Slice.fill_chunks_spec (fun i (digest : Array U8 length) =>
    bytes digest.val = (mode.output (bytes inputs.val[i]!.val) length.val).toList) (by decide)
    fun n group _ inside size => ?_
  simp only [scalar_simps] at inside size ⊢
  iterate 5 step [sha3.hash_all]
  step with hash_batch_spec mode fits (by omega) as ⟨r, kept, hashed⟩
  refine spec_ok.2 ⟨kept, fun i inside => bytes_eq_toList (by simp) fun j early => ?_⟩
  rw [hashed i inside j early, val_getElem!_EMPTY (by omega), Mode.getElem_output]
  clear hashed
  simp_lists [*, bytes_nil, List.nil_append]

/-- `single` is any function that returns the digest of one message. -/
theorem digest_batch_spec {single : Slice U8 → Result (Array U8 length)}
    {H : List Byte → Bytes length.val} (mode : Mode)
    (standard : ∀ M, H M = mode.output M length.val)
    (one : ∀ input, single input ⦃ r => bytes r.val = (H (bytes input.val)).toList ⦄)
    (fits : mode.rate = rate.val ∧ length.val ≤ rate.val ∧ byte SHA3_SUFFIX = mode.suffix := by
      decide) :
    sha3.hash_batch rate length inputs digests ⦃ (result, filled) =>
      if digests.val.length = inputs.val.length then
        result = .ok () ∧ filled.val.length = inputs.val.length ∧ ∀ i < inputs.val.length,
          single inputs.val[i]! = ok filled.val[i]! ∧
          bytes filled.val[i]!.val = (H (bytes inputs.val[i]!.val)).toList
      else result = .error (.WrongCount inputs.len digests.len) ∧ filled = digests ⦄ := by
  refine spec_bind check_count_spec ?_
  rintro _ rfl
  by_cases count : digests.val.length = inputs.val.length <;>
    simp only [Slice.val_len, count, if_true, if_false]
  case neg => exact spec_ok.2 ⟨rfl, rfl⟩
  have same {input} {digest : Array U8 length}
      (hashed : bytes digest.val = (mode.output (bytes input.val) length.val).toList) :
      single input = ok digest ∧ bytes digest.val = (H (bytes input.val)).toList := by
    rw [← standard] at hashed
    exact ⟨spec_eq_iff.1 <| spec_mono (one input) fun _ h =>
      Aeneas.Array.ext (bytes_inj.1 (h.trans hashed.symm)), hashed⟩
  each_arm
    exact spec_bind (hash_all_spec fits count) fun _ ⟨kept, all⟩ =>
      spec_ok.2 ⟨rfl, kept.trans count, fun i inside => same (all i (count ▸ inside))⟩

end Proofs.SHA3

import Aeneas.Extracted.SHA3
import Proofs.SHA3.Avx512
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

end Proofs.SHA3

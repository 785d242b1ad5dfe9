import Proofs.MLKEM.Batch.Decapsulation
import Proofs.MLKEM.Batch.Encapsulation
import Proofs.MLKEM.Batch.Generation

/-!
# ML-KEM's batch calls

Each batch call fills slot `i` with exactly what the single call returns on element `i`, whatever
the slots held and whatever the other elements are. `Proofs/MLKEM/Main.lean` says what that is in
the terms of FIPS 203. If the counts differ, no slot is written.

`[PlainBuffers ps]` says that two buffers with the same elements are equal, which a theorem that
equates keys or ciphertexts needs. The first examples show that the three parameter sets meet it.
-/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.MLKEM Proofs.SHA3

example : PlainBuffers params.MlKem512.ParameterSet := inferInstance
example : PlainBuffers params.MlKem768.ParameterSet := inferInstance
example : PlainBuffers params.MlKem1024.ParameterSet := inferInstance

variable {T : Type} {ps : params.ParameterSet T} {P : ParameterSet} [Implements ps P] [Cpu]

include P

/-- Each slot gets the key that `from_seed` makes of its seed. -/
theorem from_seed_batch [PlainBuffers ps] (seeds : Slice (Array U8 64#usize))
    (keys : Slice (Option (decapsulation.DecapsulationKey ps))) :
    decapsulation.DecapsulationKey.from_seed_batch ps seeds keys ⦃ (result, new) =>
      if keys.val.length = seeds.val.length then
        result = .ok () ∧ new.val.length = keys.val.length ∧ ∀ i (_ : i < seeds.val.length),
          ∃ key, decapsulation.DecapsulationKey.from_seed ps seeds.val[i] = ok key ∧
            new.val[i]! = some key
      else result = .error (.WrongCount seeds.len keys.len) ∧ new = keys ⦄ := by
  rw [decapsulation.DecapsulationKey.from_seed_batch, spec_eq_iff.1 check_count_spec]
  by_cases count : keys.val.length = seeds.val.length <;>
    simp only [Slice.val_len, count, if_true, if_false, ok_bind]
  case neg => exact spec_ok.2 ⟨rfl, rfl⟩
  each_arm
    refine spec_bind (derive_all_spec count) fun _ ⟨length, filled⟩ =>
      spec_ok.2 ⟨rfl, length.trans count, fun i inside => ?_⟩
    obtain ⟨key, slot, generated⟩ := filled i (by omega)
    rw [List.getElem_eq_getElem!]
    exact ⟨key, spec_eq_iff.1 (spec_mono (from_seed _) fun _ => (·.unique generated)), slot⟩

/-- Each slot gets the secret that `decapsulate` returns on its key and ciphertext. -/
theorem decapsulate_batch (pairs : Slice (decapsulation.DecapsulationKey ps × values.Ciphertext ps))
    (valid : ∀ pair ∈ pairs.val, ∃ dk, IsDecapsulationKey P pair.1 dk)
    (secrets : Slice (Option values.SharedSecret)) :
    decapsulation.DecapsulationKey.decapsulate_batch ps pairs secrets ⦃ (result, new) =>
      if secrets.val.length = pairs.val.length then
        result = .ok () ∧ new.val.length = secrets.val.length ∧ ∀ i (_ : i < pairs.val.length),
          ∃ secret, pairs.val[i].1.decapsulate ps pairs.val[i].2 = ok secret ∧
            new.val[i]! = some secret
      else result = .error (.WrongCount pairs.len secrets.len) ∧ new = secrets ⦄ := by
  rw [decapsulation.DecapsulationKey.decapsulate_batch, spec_eq_iff.1 check_count_spec]
  by_cases count : secrets.val.length = pairs.val.length <;>
    simp only [Slice.val_len, count, if_true, if_false, ok_bind]
  case neg => exact spec_ok.2 ⟨rfl, rfl⟩
  each_arm
    refine spec_bind (decapsulate_all_spec valid count) fun _ ⟨length, filled⟩ =>
      spec_ok.2 ⟨rfl, length.trans count, fun i inside => ?_⟩
    rw [List.getElem_eq_getElem!]
    exact filled i (by omega)

/-- The single calls to which the next theorem refers. -/
example (input : Slice U8) (m : Array U8 32#usize) : parseAndEncapsulate ps input m = (do
    match ← encapsulation.EncapsulationKey.from_bytes ps input with
    | .error e => ok (.error e)
    | .ok key => ok (.ok (← key.encapsulate_deterministic ps m))) := rfl

/-- Each slot gets the outcome of `from_bytes` on its key and then `encapsulate_deterministic`. So a
bad key gets its own error, and spoils no other slot. -/
theorem encapsulate_batch_deterministic [PlainBuffers ps] (keys : Slice (Slice U8))
    (m : Slice (Array U8 32#usize))
    (results : Slice (Option (Except error.Error (values.Ciphertext ps × values.SharedSecret)))) :
    encapsulation.EncapsulationKey.encapsulate_batch_deterministic ps keys m results
      ⦃ (result, new) =>
      if m.val.length ≠ keys.val.length then
        result = .error (.WrongCount keys.len m.len) ∧ new = results
      else if results.val.length ≠ keys.val.length then
        result = .error (.WrongCount keys.len results.len) ∧ new = results
      else result = .ok () ∧ new.val.length = results.val.length ∧ ∀ i < keys.val.length,
        ∃ outcome, parseAndEncapsulate ps keys.val[i]! m.val[i]! = ok outcome ∧
          new.val[i]! = some outcome ⦄ := by
  simp only [encapsulation.EncapsulationKey.encapsulate_batch_deterministic,
    spec_eq_iff.1 check_count_spec, Slice.val_len, ite_not, ok_bind]
  by_cases messages : m.val.length = keys.val.length <;> simp only [messages, if_true, if_false]
  case neg => exact spec_ok.2 ⟨rfl, rfl⟩
  by_cases count : results.val.length = keys.val.length <;> simp only [count, if_true, if_false]
  case neg => exact spec_ok.2 ⟨rfl, rfl⟩
  each_arm
    exact spec_bind (encapsulate_all_spec ⟨messages, count⟩) fun _ ⟨length, filled⟩ =>
      spec_ok.2 ⟨rfl, length.trans count, fun i inside => filled i (by omega)⟩

/-! ## The hypotheses can be met -/

/-- The key of any seed can decapsulate any two ciphertexts in a batch. -/
example (input : Array U8 64#usize) (c c' : values.Ciphertext ps) :
    (do let key ← decapsulation.DecapsulationKey.from_seed ps input
        decapsulation.DecapsulationKey.decapsulate_batch ps
          (Array.make 2#usize [(key, c), (key, c')]).to_slice
          (Array.make 2#usize [none, none]).to_slice) ⦃ (result, _) => result = .ok () ⦄ :=
  spec_bind (from_seed input) fun _ ⟨_, dk, _, valid, _⟩ =>
    spec_mono (decapsulate_batch _ (by simpa using ⟨dk, valid⟩) _) fun (_, _) outcome => outcome.1

end Proofs.MLKEM

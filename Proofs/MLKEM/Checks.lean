import Proofs.Arch.Dispatch
import Proofs.MLKEM.Dispatch
import Proofs.MLKEM.Keys

/-!
# The input checks

They are stated here with `if`. A `match` on a check would lead the kernel to evaluate its hash.
-/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.MLKEM

attribute [local irreducible] HashCheck ExtraCoefficientCheck

variable {T : Type} {ps : params.ParameterSet T} {P : ParameterSet}

theorem typeCheck_bytes {n : Nat} {l : List U8} :
    TypeCheck n (bytes l) = if l.length = n then some (firstBytes n l) else none := by
  split
  next length =>
    rw [TypeCheck, dif_pos (by simpa using length)]
    exact congrArg _ (Vector.toList_inj.1 (bytes_firstBytes length))
  next other => exact dif_neg (by simpa using other)

theorem check_length_eq {input : error.Input} {source : Slice U8} {expected : Usize} :
    error.check_length input source expected =
      ok (if source.val.length = expected.val then .ok ()
        else .error (.WrongLength input expected source.len)) := by
  simp only [error.check_length, UScalar.eq_iff_val_eq, Slice.val_len, apply_ite ok]

theorem strictCheck_bytes {l : List U8} : StrictDecapsulationKeyCheck P (bytes l) =
    if l.length = 768 * P.k + 96 ∧ ExtraCoefficientCheck P (firstBytes _ l) ∧
      HashCheck P (firstBytes _ l)
    then some (firstBytes _ l) else none := by
  rw [StrictDecapsulationKeyCheck, DecapsulationKeyCheck, typeCheck_bytes]
  generalize ExtraCoefficientCheck P = reduced, HashCheck P = hashed
  generalize firstBytes _ l = dk
  split <;> cases check : hashed dk <;> simp [Option.filter_some, *]

theorem from_expanded_spec [Implements ps P] [Cpu] (input : Slice U8) :
    decapsulation.DecapsulationKey.from_expanded ps input ⦃ result =>
      if input.val.length = 768 * P.k + 96 then
        if ExtraCoefficientCheck P (firstBytes _ input.val) ∧ HashCheck P (firstBytes _ input.val)
          then
          ∃ key, result = .ok key ∧ IsDecapsulationKey P key (firstBytes _ input.val) ∧
            key.seed ps = ok none
        else result = .error (if ExtraCoefficientCheck P (firstBytes _ input.val)
          then .KeyHashMismatch
          else .UnreducedCoefficient .DecapsulationKey)
      else result = .error (.WrongLength .DecapsulationKey ps.EXPANDED_KEY_LEN input.len) ⦄ := by
  rw [decapsulation.DecapsulationKey.from_expanded, check_length_eq, Implements.dk]
  by_cases length : input.val.length = 768 * P.k + 96 <;> simp only [length, if_true, if_false]
  case neg => exact spec_ok.2 rfl
  have same := bytes_firstBytes length
  generalize firstBytes _ input.val = dk at same
  have decode {B : Type} {ops : backend.Backend B} [Kernels ops] {b : B} :=
    decode_private_spec (ops := ops) (b := b) (key := .BLANK ps) dk same rfl
  rw [privateKeyError] at decode
  generalize ExtraCoefficientCheck P dk = reduced, HashCheck P dk = hashed at decode ⊢
  rw [ok_bind]
  each_arm
    refine spec_bind decode fun (outcome, _) checked => ?_
    clear decode
    cases reduced <;> cases hashed <;> simp_all [decapsulation.DecapsulationKey.seed]

end Proofs.MLKEM

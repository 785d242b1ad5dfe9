import Aeneas.Extracted.FrodoKEM.Shake
import Proofs.FrodoKEM.Parameters
import Proofs.SHA3.Sponge

/-! # The SHAKE of a parameter set -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem shake Spec Spec.FrodoKEM Spec.SHA3 Proofs.SHA3

/-- The sponge that the draft calls SHAKE. -/
def modeOf (P : ParameterSet) : Mode := if P.size = .Frodo_640 then .shake128 else .shake256

variable {P : ParameterSet}

theorem SHAKE_eq {m ℓ : Nat} {x : Bytes m} : SHAKE P x ℓ = (modeOf P).output x.toList ℓ := by
  rw [SHAKE, modeOf, OnBytes.SHAKE128_eq, OnBytes.SHAKE256_eq]
  split <;> rfl

/-- The sponge has absorbed nothing. -/
def Fresh (P : ParameterSet) : Shake → Prop
  | .Shake128 s | .Shake256 s => Absorbed (modeOf P) s []

/-- The sponge has absorbed `M`, and given the first `n` bytes of output. -/
def Reading (P : ParameterSet) (M : List Byte) (n : Nat) : Shake → Prop
  | .Shake128 s | .Shake256 s => Squeezed (modeOf P) s M n

variable {T K : Type} {ps : params.ParameterSet T} {ops : keccak.Keccak K} {token : K} {s : Shake}
  {first second output : Slice U8} {M : List Byte} {n : Nat}

@[step] theorem shake_new_spec [Implements ps P] : Shake.new ps ⦃ r => Fresh P r ⦄ := by
  have size : ps.toParameters.N = 640#usize ↔ P.size = .Frodo_640 := by
    rw [UScalar.eq_iff_val_eq, Implements.n, ParameterSet.n]
    cases P.size <;> decide
  refine spec_ite (fun small => ?_) fun large => ?_
  · refine spec_bind (SHA3.new_spec (modeOf P) ?_) fun _ fresh => spec_ok.2 fresh
    rw [modeOf, if_pos (size.1 small)]
    decide
  · refine spec_bind (SHA3.new_spec (modeOf P) ?_) fun _ fresh => spec_ok.2 fresh
    rw [modeOf, if_neg (mt size.2 large)]
    decide

variable [Permutes ops]

private theorem absorb_and_pad_spec {rate : Usize} {s : keccak.sponge.Sponge rate}
    (fresh : Absorbed (modeOf P) s []) : absorb_and_pad rate ops token s first second ⦃ r =>
      Squeezed (modeOf P) r (bytes first.val ++ bytes second.val) 0 ⦄ :=
  spec_bind (absorb_spec fresh) fun _ one => spec_bind (absorb_spec one) fun _ both =>
    pad_spec both (by rw [modeOf]; split <;> rfl)

theorem shake_start_spec (fresh : Fresh P s) (message : bytes first.val ++ bytes second.val = M) :
    s.start ops token first second ⦃ r => Reading P M 0 r ⦄ := by
  subst message
  cases s <;> exact spec_bind (absorb_and_pad_spec fresh) fun _ padded => spec_ok.2 padded

theorem shake_read_spec (count : Nat) (reading : Reading P M n s)
    (length : output.val.length = count) :
    s.read ops token output ⦃ r => Reading P M (n + count) r.1 ∧ r.2.val.length = count ∧
      ∀ j < count, byteAt r.2.val j = (modeOf P).stream M (n + j) ⦄ := by
  subst length
  cases s <;> exact spec_bind (squeeze_spec reading) fun (_, _) read => spec_ok.2 read

theorem hash_spec [Implements ps P] {m : Nat} (x : Bytes m) (ℓ : Nat)
    (message : bytes first.val ++ bytes second.val = x.toList) (length : output.val.length = ℓ) :
    shake.hash ps ops token first second output ⦃ r => bytes r.val = (SHAKE P x ℓ).toList ⦄ :=
  spec_bind shake_new_spec fun _ fresh =>
    spec_bind (shake_start_spec fresh message) fun _ reading =>
    spec_bind (shake_read_spec ℓ reading length) fun (_, _) ⟨_, size, same⟩ =>
      spec_ok.2 <| bytes_eq_toList size fun j low => (same j low).trans <| by
        rw [SHAKE_eq, Mode.getElem_output, Nat.zero_add]

end Proofs.FrodoKEM

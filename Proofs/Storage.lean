import Aeneas.Extracted.Storage
import Aeneas.Tactic

/-! # The contract of `Buffer`, and that arrays meet it -/

namespace Proofs

open Aeneas qedcrypt

variable {S T : Type}

/-- The elements of a buffer. -/
def items (ops : storage.Buffer S T) (x : S) : List T :=
  match ops.as_slice x with
  | ok s => s.val
  | _ => []

/-- `ops` treats its values as arrays of `n` elements. -/
class Buffers (ops : storage.Buffer S T) (n : outParam Nat) : Prop where
  as_slice x : ops.as_slice x ⦃ r => r.val = items ops x ∧ r.val.length = n ⦄
  as_mut_slice x : ops.as_mut_slice x ⦃ (r, back) => r.val = items ops x ∧ r.val.length = n ∧
    ∀ new, new.val.length = n → items ops (back new) = new.val ⦄

attribute [step] Buffers.as_slice Buffers.as_mut_slice

@[scalar_simps] theorem length_items {ops : storage.Buffer S T} {n : Nat} [h : Buffers ops n]
    {x : S} : (items ops x).length = n :=
  have ⟨_, _, same, length⟩ := h.as_slice x
  same ▸ length

theorem array_buffers {N : Usize} {zero : storage.Zero T} :
    Buffers (storage.array.Buffer N zero) N.val where
  as_slice x := spec_ok.2 ⟨rfl, x.property⟩
  as_mut_slice x := spec_ok.2 ⟨rfl, x.property, fun _ => Array.val_from_slice⟩

end Proofs

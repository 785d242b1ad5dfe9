import Aeneas.Std.Properties.Array
import Aeneas.Std.Properties.Loop

/-! # Loops that write each element of an array once -/

namespace Aeneas

/-- If turn `i` of `for i in 0..n` writes element `i` alone, the loop needs no invariant:
`written i x` says what is known of the value `x` that it writes. -/
theorem Array.forRange_set_spec {α : Type} [Inhabited α] {n : Usize} {a : Array α n}
    {body : Usize → Array α n → Result (Array α n)} (written : Nat → α → Prop)
    (turn : ∀ (i : Usize) (s : Array α n), (i_lt : i.val < n.val) →
      (untouched : s.val[i.val]! = a.val[i.val]!) →
      body i s ⦃ s' => ∃ x, s' = s.set i x ∧ written i.val x ⦄) :
    forRange 0#usize n a body ⦃ r => ∀ i < n.val, written i r.val[i]! ⦄ := by
  refine spec_mono (forRange_spec
    (fun i s => (∀ j < i, written j s.val[j]!) ∧ ∀ j ≥ i, s.val[j]! = a.val[j]!)
    (Nat.zero_le _) (by simp) ?_) fun _ holds => holds.1
  intro i s ⟨_, inside⟩ ⟨before, after⟩
  refine spec_mono (turn i s inside (after _ (Nat.le_refl _))) ?_
  rintro _ ⟨x, rfl, new⟩
  refine ⟨fun j _ => ?_, fun j _ => ?_⟩
  · rw [val_set, List.getElem!_set (by rw [length_val]; omega)]
    split
    · exact ‹i.val = j› ▸ new
    · exact before j (by omega)
  · rw [val_set, List.getElem!_set_of_ne (by omega), after j (by omega)]

end Aeneas

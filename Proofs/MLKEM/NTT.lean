import Aeneas.Core.Properties.Iter
import Proofs.MLKEM.Schedule

/-! # The NTT and its inverse: the checker, run on the schedule of each vector width -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.arch.lanes qedcrypt.mlkem qedcrypt.mlkem.kernels Spec.MLKEM

attribute [local irreducible] NTT NTTInv stage

variable {V : Type} {ops : I16Lanes V}

/-- With an instance, `step` sees the width as a number, and so runs the loops. -/
private class Width (ops : I16Lanes V) (n : Nat) : Prop where
  eq : ops.LANES.val = n

@[local scalar_simps] private theorem width_8 [h : Width ops 8] : ops.LANES.val = 8 := h.eq
@[local scalar_simps] private theorem width_16 [h : Width ops 16] : ops.LANES.val = 16 := h.eq
@[local scalar_simps] private theorem width_32 [h : Width ops 32] : ops.LANES.val = 32 := h.eq

private theorem finished {invert : Bool} {F : Poly} {stages : Nat → Nat} {l : List I16}
    (memory : InMemory invert F stages l) (last : ∀ p < 256, stages p = 7) :
    ∀ p < 256, Has invert F 7 p l[p]! :=
  fun p inside => last p inside ▸ memory.2 p inside

local macro "check_schedule" : tactic => `(tactic| (
  step* [ntt.forward, ntt.inverse, ntt.across, forRange_unroll, forRange_rev_unroll]
    by decide +kernel
  exact finished (by assumption) (by decide +kernel)))

variable [Inhabited V] {lane : V → Nat → I16} [vector : I16Vector ops lane] {token : ops.Token}
  {f : poly.Poly} {F : Poly} {size : Nat}

include vector

@[step] theorem forward_spec (holds : Holds size f F) (small : size ≤ 3328) :
    ntt.forward ops token f ⦃ r => Holds 20800 r (NTT F) ⦄ := by
  have memory : InMemory false F (fun _ => 0) f._0.val :=
    ⟨by simp, fun p inside => has_start (holds.mono small p inside)⟩
  refine spec_mono (P := fun r : poly.Poly => ∀ p < 256, Has false F 7 p r._0.val[p]!) ?_
    fun _ all p inside => has_forward_end (all p inside)
  obtain h | h | h := vector.width
  all_goals
    replace h := Width.mk h
    check_schedule

@[step] theorem inverse_spec (holds : Holds 2700 f F) :
    ntt.inverse ops token f ⦃ r => Holds 29328 r (NTTInv F) ⦄ := by
  have memory : InMemory true F (fun _ => 0) f._0.val :=
    ⟨by simp, fun p inside => has_start (holds p inside)⟩
  refine spec_mono (P := fun r : poly.Poly => ∀ p < 256, Has true F 7 p r._0.val[p]!) ?_
    fun _ all p inside => has_inverse_end inside (all p inside)
  obtain h | h | h := vector.width
  all_goals
    replace h := Width.mk h
    check_schedule

end Proofs.MLKEM

import Proofs.GCM.Bytes

/-! # A hash value that is spread over lanes, each yet to be added to a block of what follows -/

namespace Proofs.GCM

open Spec.GCM

attribute [local irreducible] Spec.GCM.mul

variable {H y a : Block} {c d X : Nat → Block} {L m n : Nat}

theorem timesPower_timesPower : timesPower H m (timesPower H n a) = timesPower H (n + m) a :=
  (Spec.iterate_add ..).symm

/-- In the hash of `n` blocks, adding the `L` lanes `c` to the first blocks is starting from `y`. -/
structure Spread (H : Block) (L : Nat) (c : Nat → Block) (y : Block) (n : Nat) : Prop where
  sum : timesPower H n y = xorSum (fun j => timesPower H (n - j) (c j)) L
  beyond : ∀ j < L, n ≤ j → c j = 0#128

/-- The lanes `c` after `n` vectors of the blocks `X`, where each lane is hashed alone with Hᴸ. -/
def strided (H : Block) (L : Nat) (c X : Nat → Block) : Nat → Nat → Block
  | 0, j => c j
  | n + 1, j => timesPower H L (X (L * n + j) ^^^ strided H L c X n j)

namespace Spread

theorem of_zero (zero : ∀ j < L, c j = 0#128) : Spread H L c 0#128 n where
  sum := by
    rw [timesPower_xor.zero, xorSum_zero fun j low => by rw [zero j low, timesPower_xor.zero]]
  beyond j low _ := zero j low

theorem of_first (first : ∀ j < L, c j = if j = 0 then y else 0#128) (some : 0 < L ∧ 0 < n) :
    Spread H L c y n where
  sum := by
    rw [xorSum_single 0 some.1 fun j low other => by
      rw [first j low, if_neg other, timesPower_xor.zero], first 0 some.1, if_pos rfl, Nat.sub_zero]
  beyond j low _ := by rw [first j low, if_neg (by omega)]

theorem congr (spread : Spread H L c y n) (same : ∀ j < L, d j = c j) : Spread H L d y n where
  sum := spread.sum.trans (xorSum_congr fun j low => by rw [same j low])
  beyond j low past := (same j low).trans (spread.beyond j low past)

theorem mono (spread : Spread H L c y n) (more : n ≤ m) : Spread H L c y m where
  sum := by
    obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le more
    rw [← timesPower_timesPower, spread.sum, timesPower_xor.map_xorSum]
    refine xorSum_congr fun j low => ?_
    by_cases past : n ≤ j
    · simp only [spread.beyond j low past, timesPower_xor.zero]
    · rw [timesPower_timesPower, Nat.sub_add_comm (by omega)]
  beyond j low _ := spread.beyond j low (by omega)

/-- Adding the lanes to a vector of blocks is adding `y` to its first block. -/
theorem added (spread : Spread H L c y n) (some : 0 < L ∧ 0 < n) :
    xorSum (fun j => timesPower H (n - j) (X j ^^^ c j)) L =
      xorSum (fun j => timesPower H (n - j) (X j ^^^ if j = 0 then y else 0#128)) L := by
  simp only [timesPower_xor _ _, xorSum_xor]
  rw [← spread.sum, ← (of_first (fun _ _ => rfl) some).sum]

theorem strided (spread : Spread H L c y L) (some : 0 < L) (n : Nat) :
    Spread H L (strided H L c X n) (ghash H y X (L * n)) L := by
  induction n with
  | zero => exact spread
  | succ n ih =>
    refine ⟨?_, fun _ _ _ => by omega⟩
    rw [Nat.mul_succ, ghash_add, ghash_eq_xorSum some, ← ih.added ⟨some, some⟩,
      timesPower_xor.map_xorSum]
    exact xorSum_congr fun j _ => by
      rw [GCM.strided, timesPower_timesPower, timesPower_timesPower, Nat.add_comm (L - j)]

end Spread

end Proofs.GCM

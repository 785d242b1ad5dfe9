import Aeneas.Extracted.Poly1305.Vector
import Proofs.Poly1305.Lanes

/-! # Five limbs of 26 bits in one lane, against arithmetic modulo 2¹³⁰ − 5 -/

namespace Proofs.Poly1305

open Aeneas qedcrypt.poly1305 qedcrypt.arch.lanes AEAD

/-- The number whose limbs are `f 0` to `f 4`. -/
def number (f : Nat → Nat) : Nat :=
  f 0 + 2 ^ 26 * f 1 + 2 ^ 52 * f 2 + 2 ^ 78 * f 3 + 2 ^ 104 * f 4

theorem number_congr {f g : Nat → Nat} (same : ∀ k < 5, f k = g k) : number f = number g := by
  simp (disch := decide) only [number, same]

variable {V : Type} [Inhabited V]

/-- In `lane`, the limbs of `a` are below `2 ^ bits`, and their number is congruent to `x`. -/
structure Limbs (lane : V → Nat) (bits : Nat) (a : Array V 5#usize) (x : Nat) : Prop where
  small : ∀ k < 5, lane a.val[k]! < 2 ^ bits
  congruent : number (fun k => lane a.val[k]!) ≡ x

/-- In `lane`, `factor` is ready to multiply by `x`. -/
structure Multiplies (lane : V → Nat) (factor : vector.Factor V) (x : Nat) : Prop where
  limbs : Limbs lane 27 factor.limbs x
  wrapped : ∀ k < 5, lane factor.wrapped.val[k]! = 5 * lane factor.limbs.val[k]!

variable {ops : LimbLanes V} {lane : V → Nat} {a b : Array V 5#usize} {x y z : Nat}

theorem Limbs.mono {bits more : Nat} (h : Limbs lane bits a x) (same : x ≡ y)
    (wider : bits ≤ more := by decide) : Limbs lane more a y :=
  ⟨fun k inside => Nat.lt_of_lt_of_le (h.small k inside) (Nat.pow_le_pow_right (by decide) wider),
    h.congruent.trans same⟩

theorem Limbs.zero {v : V} (zero : lane v = 0) : Limbs lane 27 (.repeat 5#usize v) 0 := by
  have all : ∀ k < 5, lane (Array.repeat 5#usize v).val[k]! = 0 := by simp_lists [zero]
  exact ⟨fun k inside => by rw [all k inside]; decide, .of_eq (number_congr all)⟩

variable [LimbArithmetic ops lane] {token : ops.Token}

omit [Inhabited V] in
private theorem mask_spec {v mask : V} (ones : lane mask = 67108863) :
    ops.and v mask ⦃ r => lane r = lane v % 2 ^ 26 ⦄ := by
  step by simp_scalar [*]

attribute [local scalar_simps] vector.LIMB List.getElem!_cons_zero List.getElem!_cons_succ

theorem split_spec {low high top : V}
    (words : lane low < 2 ^ 64 ∧ lane high < 2 ^ 64 ∧ lane top < 8) :
    vector.split ops token low high top ⦃ r =>
      Limbs lane 27 r (lane low + 2 ^ 64 * lane high + 2 ^ 128 * lane top) ⦄ := by
  have join_spec (k : Nat) {u v : V} (apart : lane u < 2 ^ k ∧ lane v % 2 ^ k = 0) :
      ops.or u v ⦃ r => lane r = lane u + lane v ⦄ := by
    step by rw [← or_eq_add k apart.1 apart.2]; assumption
  iterate 6 step [vector.split, mask_spec]
  step using 12
  iterate 4 step [mask_spec]
  step as ⟨_, shifted⟩
  rw [Nat.mod_eq_of_lt (by scalar_tac)] at shifted
  step using 24
  step
  refine ⟨?_, .of_eq ?_⟩
  · simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, scalar_simps]
    refine ⟨⟨⟨⟨?_, ?_⟩, ?_⟩, ?_⟩, ?_⟩ <;> scalar_tac
  · simp only [number, scalar_simps]
    scalar_tac

theorem factor_spec (limbs : Limbs lane 27 a x) :
    vector.Factor.new ops a ⦃ r => Multiplies lane r x ⦄ := by
  step [vector.Factor.new, Array.forRange_set_spec] using fun k v => lane v = 5 * lane a.val[k]!
    as ⟨_, wrapped⟩
  · intro k _ inside _
    have := limbs.small k.val inside
    iterate 2 step [vector.Factor.new]
    subst_vars
    step*
    exact ⟨_, ‹_›, by omega⟩
  · exact spec_ok.2 ⟨limbs, wrapped⟩

theorem add_spec (left : Limbs lane 27 a x) (right : Limbs lane 27 b y) :
    forRange 0#usize 5#usize a (vector.absorb.loop3 ops b) ⦃ r => Limbs lane 28 r (x + y) ⦄ := by
  have both (k) (inside : k < 5) := And.intro (left.small k inside) (right.small k inside)
  step [Array.forRange_set_spec] using fun k v => lane v = lane a.val[k]! + lane b.val[k]!
    as ⟨_, sums⟩
  · intro k _ inside untouched
    have := untouched ▸ both k.val inside
    iterate 2 step [vector.absorb]
    subst_vars
    step*
    exact ⟨_, ‹_›, by rwa [← untouched]⟩
  refine ⟨fun k inside => by have := both k inside; rw [sums k inside]; omega,
    .trans (.of_eq ?_) (left.congruent.add right.congruent)⟩
  rw [number_congr sums]
  simp only [number]
  omega

/-! ## Multiplication -/

/-- What limb `i` of the other factor is multiplied by, for limb `k` of the product with `f`. -/
private def cofactor (f : Nat → Nat) (i k : Nat) : Nat :=
  if i ≤ k then f (k - i) else 5 * f (k + 5 - i)

private theorem number_product (u f v : Nat → Nat) :
    number (fun k => v k + total (fun i => u i * cofactor f i k) 5) ≡
      number u * number f + number v := by
  refine .of_multiple (u 1 * f 4 + u 2 * f 3 + u 3 * f 2 + u 4 * f 1 +
    2 ^ 26 * (u 2 * f 4 + u 3 * f 3 + u 4 * f 2) + 2 ^ 52 * (u 3 * f 4 + u 4 * f 3) +
    2 ^ 78 * (u 4 * f 4)) ?_
  simp only [number, total, cofactor, Nat.reduceLeDiff, Nat.reduceAdd, Nat.reduceSub, if_true,
    if_false, Nat.le_refl, Nat.zero_le]
  grind

theorem mul_add_spec {factor : vector.Factor V} (multiplies : Multiplies lane factor y)
    (left : Limbs lane 28 a x) (added : Limbs lane 27 b z) :
    factor.mul_add ops a b ⦃ r => Limbs lane 61 r (x * y + z) ⦄ := by
  let term (k i : Nat) := lane a.val[i]! * cofactor (fun k => lane factor.limbs.val[k]!) i k
  step [vector.Factor.mul_add] using fun i s => ∀ k < 5,
    lane s.val[k]! = lane b.val[k]! + total (term k) i ∧ lane s.val[k]! < 2 ^ 27 + i * 2 ^ 58
    as ⟨r, sums⟩
  · exact fun k inside => ⟨rfl, added.small k inside⟩
  · intro i s ⟨_, (row : i.val < 5)⟩ before
    step [vector.Factor.mul_add, Array.forRange_set_spec] using fun k v =>
      lane v = lane b.val[k]! + total (term k) (i.val + 1) ∧ lane v < 2 ^ 27 + (i.val + 1) * 2 ^ 58
    intro k now (inside : k.val < 5) untouched
    have ⟨sum, small⟩ := untouched ▸ before k.val inside
    rw [vector.Factor.mul_add.loop1]
    refine spec_bind (P := fun v => lane v < 2 ^ 30 ∧
      lane v = cofactor (fun k => lane factor.limbs.val[k]!) i.val k.val) ?_
      fun v ⟨fits, picked⟩ => ?_
    · have := multiplies.limbs.small (k.val - i.val) (by omega)
      have wraps (above : ¬i.val ≤ k.val) := And.intro
        (multiplies.limbs.small (k.val + 5 - i.val) (by omega))
        (multiplies.wrapped (k.val + 5 - i.val) (by omega))
      step
      · step* by simp only [*, cofactor, if_true, and_true]; omega
      · have := wraps (by scalar_tac)
        clear wraps
        step*
        rw [cofactor, if_neg (by omega)]
        simp only [*, and_true]
        omega
    have limb := left.small i.val row
    have product := Nat.mul_lt_mul'' limb fits
    have next : term k.val i.val = lane a.val[i.val]! * lane v := by rw [picked]
    clear picked
    iterate 2 step
    subst_vars
    step*
    exact ⟨_, ‹_›, by rw [total]; omega⟩
  refine ⟨fun k inside => by have := (sums k inside).2; omega, ?_⟩
  rw [number_congr fun k inside => (sums k inside).1]
  exact (number_product (fun i => lane a.val[i]!) _ _).trans
    ((left.congruent.mul multiplies.limbs.congruent).add added.congruent)

/-! ## Carries -/

/-- The limbs after a carry out of limb `k`, which keeps `kept`. -/
private def carried (f : Nat → Nat) (k kept j : Nat) : Nat :=
  if j = (k + 1) % 5 then f j + (if k = 4 then 5 else 1) * (f k / 2 ^ 26)
  else if j = k then kept else f j

private theorem number_carried {f : Nat → Nat} {k : Nat} (inside : k < 5) :
    number (carried f k (f k % 2 ^ 26)) ≡ number f := by
  refine .of_multiple (if k = 4 then f 4 / 2 ^ 26 else 0) ?_
  obtain rfl | rfl | rfl | rfl | rfl : k = 0 ∨ k = 1 ∨ k = 2 ∨ k = 3 ∨ k = 4 := by omega
  all_goals simp only [number, carried, scalar_simps]; omega

private theorem carried_mono {f g : Nat → Nat} {k j : Nat} (source : f k ≤ g k)
    (target : f j ≤ g j) : carried f k (f k % 2 ^ 26) j ≤ carried g k (2 ^ 26) j := by
  rw [carried, carried]
  split
  · exact Nat.add_le_add target (Nat.mul_le_mul_left _ (Nat.div_le_div_right source))
  · split <;> omega

private theorem carry_once_spec {mask : V} {k : Usize} (ones : lane mask = 67108863)
    (inside : k.val < 5) (small : ∀ j < 5, lane a.val[j]! < 2 ^ 62) :
    vector.carry.loop0 ops mask k a ⦃ r => ∀ j < 5, lane r.val[j]! =
      carried (fun j => lane a.val[j]!) k.val (lane a.val[k.val]! % 2 ^ 26) j ⦄ := by
  have := small k.val inside
  have := small ((k.val + 1) % 5) (by omega)
  have apart : k.val ≠ (k.val + 1) % 5 := by omega
  iterate 6 step [vector.carry, mask_spec]
  subst_vars
  refine spec_bind (P := fun v => lane v < 2 ^ 40 ∧
    lane v = (if k.val = 4 then 5 else 1) * (lane a.val[k.val]! / 2 ^ 26)) ?_
    fun v ⟨_, excess⟩ => ?_
  · step* by split <;> scalar_tac
  simp only [carried, ← excess]
  clear excess
  iterate 2 step
  step as ⟨t, next⟩
  replace next : t = a.val[(k.val + 1) % 5]! := by simp_lists [*]
  subst next
  step*
  intro j _
  repeat' split
  all_goals simp_lists [*]

/-- Bounds on the limbs after the carries out of each of `order`, if they start below 2⁶¹. -/
private def bounds (order : List Usize) : Nat → Nat :=
  order.foldl (fun f k => carried f k.val (2 ^ 26)) fun _ => 2 ^ 61

private theorem carries_spec {mask : V} {order : List Usize} (ones : lane mask = 67108863)
    (limbs : Limbs lane 61 a x)
    (safe : (∀ k ∈ order, k.val < 5) ∧ ∀ j < 5, bounds order j < 2 ^ 27 ∧
      ∀ i < order.length, bounds (order.take i) j < 2 ^ 62) :
    forList order a (vector.carry.loop0 ops mask) ⦃ r => Limbs lane 27 r x ⦄ := by
  refine spec_mono (forList_spec (fun i s => (∀ j < 5, lane s.val[j]! ≤ bounds (order.take i) j) ∧
    number (fun j => lane s.val[j]!) ≡ x)
    ⟨fun j inside => ?_, limbs.congruent⟩ ?_) ?_
  · rw [List.take_zero, bounds, List.foldl_nil]
    exact Nat.le_of_lt (limbs.small j inside)
  · intro i s within ⟨small, congruent⟩
    have inside := safe.1 _ (List.getElem_mem within)
    refine spec_mono (carry_once_spec ones inside fun j inside =>
      Nat.lt_of_le_of_lt (small j inside) ((safe.2 j inside).2 i within)) fun r moved => ?_
    refine ⟨fun j also => ?_, number_congr moved ▸ (number_carried inside).trans congruent⟩
    rw [moved j also, bounds, List.take_succ_eq_append_getElem within, List.foldl_append, ← bounds,
      List.foldl_cons, List.foldl_nil]
    exact carried_mono (f := fun j => lane s.val[j]!) (small _ inside) (small j also)
  · simp only [List.take_length]
    exact fun _ ⟨small, congruent⟩ =>
      ⟨fun j inside => Nat.lt_of_le_of_lt (small j inside) (safe.2 j inside).1, congruent⟩

theorem carry_limbs_spec (limbs : Limbs lane 61 a x) :
    vector.carry ops token a ⦃ r => Limbs lane 27 r x ⦄ := by
  step [vector.carry]
  exact carries_spec ‹_› limbs (by decide +kernel)

end Proofs.Poly1305

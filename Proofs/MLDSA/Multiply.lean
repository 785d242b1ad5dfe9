import Aeneas.Extracted.MLDSA.Kernels.Multiply
import Proofs.Arch.Signed
import Proofs.Arithmetic.Montgomery
import Proofs.MLDSA.Poly
import Spec.MLDSA.NTT

/-! # Sums of products in T_q, for any vector that meets the contract -/

namespace Proofs.MLDSA.Arithmetic

open Aeneas qedcrypt.arch.signed qedcrypt.mldsa qedcrypt.mldsa.kernels Spec Spec.MLDSA I32Vector

attribute [local scalar_simps] poly.Q multiply.Q_INVERSE

/-! ## The arithmetic -/

/-- Coefficient `p` of the first `n` products, summed without reduction. -/
private def total (f g : List poly.Poly) (n p : Nat) : Int :=
  ∑ j < n, f[j]!._0.val[p]!.val * g[j]!._0.val[p]!.val

private theorem total_correct {f g : List poly.Poly} {F G : Nat → Poly} {size : Nat → Nat}
    {n p : Nat} (inside : p < 256)
    (operands : ∀ j < n, Holds (size j) f[j]! (F j) ∧ Holds (9 * q) g[j]! (G j)) :
    residue q (total f g n p) = (∑ j < n, MultiplyNTT (F j) (G j))[p] ∧
      (total f g n p).natAbs ≤ (∑ j < n, size j) * (9 * q) := by
  induction n with
  | zero => exact ⟨(Vector.getElem_zero ..).symm, Nat.zero_le _⟩
  | succ n ih =>
    rw [Nat.forall_lt_succ_right] at operands
    have ⟨earlier, bound⟩ := ih operands.1
    have left := operands.2.1 p inside
    have right := operands.2.2 p inside
    simp only [total, Spec.sum] at earlier bound ⊢
    constructor
    · have entry (A B : Poly) : (MultiplyNTT A B)[p] = A[p]! * B[p]! := by
        simp only [MultiplyNTT, Vector.getElem_ofFn, Fin.getElem_fin, getElem!_pos (cont := Poly),
          inside]
      simp only [residue_add, earlier, residue_mul, left.1, right.1, Vector.getElem_add, entry]
    · rw [Nat.add_mul]
      exact Nat.le_trans (Int.natAbs_add_le ..)
        (Nat.add_le_add bound (Int.natAbs_mul .. ▸ Nat.mul_le_mul left.2 right.2))

/-- If the sum `x` is at most 256q², then `r` is `x` divided by 2³², whose inverse is 8265825. -/
private def Reduces (x : Int) (r : I32) : Prop :=
  x.natAbs ≤ 256 * q * q → Stands q r (residue q x * 8265825)

private theorem reduces {x : Int} {r : I32} (value : r.val =
    (Montgomery.reduce (2 ^ 32) q 58728449 (x.bmod (2 ^ 64))).bmod (2 ^ 32)) : Reduces x r := by
  intro small
  have bound := Montgomery.reduce_bound (R := 2 ^ 32) («q» := q) (inverse := 58728449) (by decide)
    (by decide) x
  have same := Montgomery.reduce_congruent (R := 2 ^ 32) («q» := q) (inverse := 58728449)
    (by decide) x
  rw [Int.bmod_eq_of_le (n := x) (by omega) (by omega)] at value
  generalize Montgomery.reduce _ _ _ x = y at *
  rw [← residue_eq_iff, residue_mul] at same
  rw [Stands, value, Int.bmod_eq_of_le (by omega) (by omega), ← same, Fin.mul_assoc,
    show residue q (2 ^ 32 : Nat) * 8265825 = 1 by decide +kernel, Fin.mul_one]
  exact ⟨rfl, by omega⟩

/-! ## The kernel -/

variable {V : Type} {ops : I32Lanes V} {lane : V → Nat → I32} {wide : ops.Wide → Nat → I64}
  [vector : I32Vector ops lane wide] {token : ops.Token} {f g : Slice poly.Poly}

/-- Each lane of `r` is the reduction of the sum whose 64 bits are in `a`. -/
private def Divides (width : Nat) (a : Nat → I64) (r : Nat → I32) : Prop :=
  ∀ k < width, ∀ x : Int, (a k).val = x.bmod (2 ^ 64) → Reduces x (r k)

private theorem Divides.lanes {width : Nat} {a : Nat → I64} {r : Nat → I32} {x : Nat → Int}
    (divides : Divides width a r) (sums : ∀ k < width, (a k).val = (x k).bmod (2 ^ 64)) :
    ∀ k < width, Reduces (x k) (r k) :=
  fun k inside => divides k inside _ (sums k inside)

private theorem montgomery_spec {a : ops.Wide} :
    multiply.montgomery ops token a ⦃ r => Divides ops.LANES.val (wide a) (lane r) ⦄ := by
  step* [multiply.montgomery]
  · intro k inside
    simp only [*]
    decide
  intro k inside x _
  refine reduces ?_
  simp only [*, scalar_simps, Montgomery.reduce, Int.bmod_mul_bmod]

/-- `sums` holds the sums of `n` products, for the four vectors of coefficients in `group`. -/
private def Sums [Inhabited ops.Wide] (wide : ops.Wide → Nat → I64) (f g : List poly.Poly)
    (group n : Nat) (sums : Array ops.Wide 4#usize) : Prop :=
  ∀ i < 4, ∀ k < ops.LANES.val,
    (wide sums.val[i]! k).val = (total f g n (ops.LANES.val * (4 * group + i) + k)).bmod (2 ^ 64)

omit vector in
private theorem offset_spec {i : Usize} {count : Nat} (whole : ops.LANES.val * count ≤ 256)
    (inside : i.val < count) :
    ops.LANES * i ⦃ r => r.val = ops.LANES.val * i.val ∧ r.val + ops.LANES.val ≤ 256 ⦄ := by
  have := Nat.le_trans (Nat.mul_le_mul_left _ inside) whole
  rw [Nat.mul_succ] at this
  step

include vector

private theorem accumulate_spec [Inhabited ops.Wide] {group j : Usize}
    {sums : Array ops.Wide 4#usize} (before : Sums wide f.val g.val group.val j.val sums)
    (fits : ops.LANES.val * (4 * group.val + 4) ≤ 256) (few : group.val < 64)
    (inside : j.val < f.val.length ∧ j.val < g.val.length) :
    multiply.dot.loop1 ops token f g group j sums ⦃ r =>
      Sums wide f.val g.val group.val (j.val + 1) r ⦄ := by
  have offset (i) := offset_spec (i := i) fits
  simp only [Sums, Nat.forall_lt_succ_right, Nat.not_lt_zero, scalar_simps, total] at before
  obtain ⟨⟨⟨_, _⟩, _⟩, _⟩ := before
  step* [multiply.dot, load_at]
  simp +contextual only [Sums, Nat.forall_lt_succ_right, Nat.not_lt_zero, scalar_simps, *,
    List.getElem!_set, total, Spec.sum, Int.bmod_add_bmod, Nat.add_zero]

/-- `store_at` for the vector with number `n`, whose offset is a product. -/
private theorem store_next {v : V} {part : Slice I32} {l original : List I32} {lo n : Nat}
    {written : Nat → I32 → Prop} {i : Usize} (borrowed : part.val = l.slice lo 256)
    (before : Filled written original (ops.LANES.val * n) l) (offset : lo = ops.LANES.val * i.val)
    (fits : i.val = n ∧ lo + ops.LANES.val ≤ 256 ∧ 256 = l.length)
    (new : ∀ k < ops.LANES.val, written (ops.LANES.val * n + k) (lane v k)) :
    ops.store v part ⦃ r =>
      Filled written original (ops.LANES.val * (n + 1)) (l.setSlice lo r.val) ⦄ := by
  obtain ⟨rfl, fits⟩ := fits
  subst offset
  exact store_at borrowed before ⟨rfl, fits⟩ new

theorem dot_spec {out : poly.Poly} (F G : Nat → Poly) (size : Nat → Nat)
    (enough : f.val.length ≤ g.val.length) (small : ∑ j < f.val.length, size j ≤ 28 * q)
    (operands : ∀ j < f.val.length,
      Holds (size j) f.val[j]! (F j) ∧ Holds (9 * q) g.val[j]! (G j)) :
    multiply.dot ops token f g out ⦃ r => ∀ p < 256,
      Stands q r._0.val[p]! ((∑ j < f.val.length, MultiplyNTT (F j) (G j))[p]! * 8265825) ⦄ := by
  have width := vector.width
  step [multiply.dot] as ⟨h, borrowed⟩
  step as ⟨_, zero⟩
  step as ⟨count, whole⟩
  step using fun n s =>
    Filled (fun p => Reduces (total f.val h.val f.val.length p)) out._0.val
      (ops.LANES.val * (4 * n)) s._0.val as ⟨_, all⟩
  · exact .start
  · intro group s ⟨_, inside⟩ before
    have ⟨fits, few⟩ : ops.LANES.val * (4 * group.val + 4) ≤ 256 ∧ group.val < 64 := by
      keep_only whole inside
      obtain h | h | h := vector.width <;> rw [h] at whole ⊢ <;> omega
    clear whole inside width small operands
    step [multiply.dot] as ⟨start, _⟩
    have : Inhabited ops.Wide := ⟨start⟩
    step using fun n => Sums wide f.val h.val group.val n as ⟨_, sums⟩
    · intro i _ k _
      simp_lists [*, total, Spec.sum]
    · exact fun j _ _ before => accumulate_spec before fits few (by scalar_tac)
    have offset (i) := offset_spec (i := i) fits
    step* [montgomery_spec, store_next]
    iterate 4
      refine Divides.lanes (by with_reducible assumption) ?_
      subst_vars
      exact sums _ (by decide)
    assumption
  · intro p inside
    have ⟨same, bound⟩ := total_correct (f := f.val) (g := h.val) (F := F) (G := G) (size := size)
      inside fun j (few : j < f.val.length) => by
        rw [borrowed, List.getElem!_slice (by omega), Nat.zero_add]
        exact operands j few
    rw [getElem!_pos (cont := Poly) _ p inside, ← same]
    refine all.done p ?_ (by omega)
    obtain h | h | h := width <;> rw [whole, h] <;> exact inside

end Proofs.MLDSA.Arithmetic

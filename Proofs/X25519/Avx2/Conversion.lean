import Proofs.X25519.Avx2.Arithmetic
import Proofs.X25519.Backend

/-! # From four words to ten limbs, and back -/

namespace Proofs.X25519.Avx2

open Aeneas qedcrypt.arch.x86 ymm qedcrypt.x25519 avx2 field Spec.X25519 Lanes
open quad hiding width offset

@[local step] private theorem offset_spec {i : Usize} (inside : i.val < 10) :
    quad.offset i ⦃ r => r.val = offset i.val ∧ offset i.val ≤ 230 ⦄ := by
  rw [offset]
  step* [quad.offset, UScalar.div_ceil] by simp_scalar [*]; omega

/-- Adds up the limbs that start in each word. -/
private theorem gather_spec {limbs : Array (Array U64 4#usize) 10#usize} {lane : Usize}
    (inside : lane.val < 4) (small : ∀ i < 10, limbs.val[i]!.val[lane.val]!.val ≤ carried i) :
    forRange 0#usize 10#usize (.repeat 5#usize 0#u128) (Quad.elements.loop2 limbs lane) ⦃ r =>
      (∀ k < 5, r.val[k]!.val ≤ 10 * 2 ^ 90) ∧ number (64 * ·) 4 (r.val[·]!.val) =
        number offset 10 (limbs.val[·]!.val[lane.val]!.val) ⦄ := by
  refine forRange_spec (lo := 0#usize) (hi := 10#usize) (state := .repeat 5#usize 0#u128)
    (fun i (r : Array U128 5#usize) => (∀ k < 5, r.val[k]!.val ≤ i * 2 ^ 90) ∧
    number (64 * ·) 4 (r.val[·]!.val) = number offset i (limbs.val[·]!.val[lane.val]!.val))
    (by decide) ⟨by decide +kernel, (by decide +kernel : _ = 0)⟩ ?_
  intro i sums ⟨_, (row : i.val < 10)⟩ ⟨bounded, summed⟩
  have ⟨top, room⟩ := (by decide +kernel :
    ∀ i < 10, offset i / 64 < 4 ∧ carried i * 2 ^ (offset i % 64) ≤ 2 ^ 90) _ row
  replace room := Nat.le_trans (Nat.mul_le_mul_right _ (small _ row)) room
  have old := bounded (offset i.val / 64) (by omega)
  iterate 4 step [Quad.elements]
  step as ⟨part, shifted, _⟩
  replace shifted : part.val = limbs.val[i.val]!.val[lane.val]!.val * 2 ^ (offset i.val % 64) := by
    rw [← Nat.mod_eq_of_lt (Nat.lt_of_le_of_lt room (by decide : _ < 2 ^ 128))]
    simp only [*]
  rw [← shifted] at room
  iterate 2 step
  step as ⟨now, read⟩
  replace read : now = sums.val[offset i.val / 64]! := by simp only [*]
  subst read
  step
  step as ⟨r, _⟩
  have bumped (k) (_ : k < 5) :
      r.val[k]!.val = sums.val[k]!.val + if offset i.val / 64 = k then part.val else 0 := by
    clear shifted
    split <;> simp_lists [*]
  refine ⟨fun k within => ?_, ?_⟩
  · have := bounded k within
    rw [bumped k within]
    split <;> omega
  · rw [number_bump top fun k _ => bumped k (by omega), summed, number_succ (n := i.val), shifted,
      Nat.mul_comm _ (2 ^ _), ← Nat.mul_assoc, ← Nat.pow_add, Nat.div_add_mod]

/-- Carries from word to word. -/
private theorem settle_words_spec {sums : Array U128 5#usize} {start : Array U64 4#usize}
    (small : ∀ k < 5, sums.val[k]!.val ≤ 10 * 2 ^ 90)
    (fits : number (64 * ·) 4 (sums.val[·]!.val) < 2 ^ 256) :
    forRange 0#usize 4#usize (sums, start) Quad.elements.loop3 ⦃ (_, words) =>
      value words = number (64 * ·) 4 (sums.val[·]!.val) ⦄ := by
  step using fun i s => (∀ k, i < k → s.1.val[k]! = sums.val[k]!) ∧ ∃ pending < 2 ^ 64,
    s.1.val[i]!.val = pending + sums.val[i]!.val ∧
    Emitted s.2 i pending (number (64 * ·) i (sums.val[·]!.val)) as ⟨_, _, _, _, _, _, emitted⟩
  · exact ⟨0, by decide, (Nat.zero_add _).symm, .start⟩
  · intro i (now, words) ⟨_, (inside : i.val < 4)⟩ ⟨later, pending, _, current, emitted⟩
    replace emitted := (current ▸ emitted.add sums.val[i.val]!.val).next inside
    have := later (i.val + 1) (by omega) ▸ small (i.val + 1) (by omega)
    dsimp only at later emitted this
    clear current
    iterate 5 step [Quad.elements]
    step as ⟨next, read⟩
    replace read : next = now.val[i.val + 1]! := by simp only [*]
    subst_vars
    step*
    exact ⟨by simp_lists [*], _, by scalar_tac, by simp_lists [*, Nat.add_comm], emitted⟩
  exact emitted.value_eq fits

variable [Cpu] [HasYmm] {token : Avx2} {words : Array Ymm 4#usize} {e : Fin 4 → Element}
  {x : Fin 4 → GF}

private theorem limb_spec {i : Usize} (has : Words words e x) (inside : i.val < 10) :
    limb token words i ⦃ r => ∀ j, word r j = if i.val = 9 then value (e j)._0 / 2 ^ offset i.val
      else value (e j)._0 / 2 ^ offset i.val % 2 ^ width i.val ⦄ := by
  have same (k) (inside : k < 4) (j) := (has.same k inside j).trans (word_of_value inside)
  have last : i.val = 9 ∨ offset i.val ≤ 204 :=
    (by decide : ∀ i < 10, i = 9 ∨ offset i ≤ 204) _ inside
  step* [limb] <;> intro j
  · simp only [*, offset, scalar_simps]
    exact bits_last (shift := 38) (has.tight j).bound
  all_goals
    rw [if_neg (by scalar_tac)]
    simp (disch := scalar_condition) only [*, Nat.and_two_pow_sub_one_eq_mod, Nat.mul_add_one]
  · exact (bits_across (by scalar_tac)).trans (by rw [Nat.div_add_mod])
  · exact (bits_within (by scalar_tac)).trans (by rw [Nat.div_add_mod])

@[scoped step] theorem from_words_spec (has : Words words e x) :
    Quad.from_words token words ⦃ r => Has carried r x ⦄ := by
  step* [Quad.from_words, limb_spec]
  refine ⟨fun j => (Limbs.cut rfl (by decide) ?_ ?_ (has.tight j).bound (by decide +kernel)).cast
    (has.tight j).same⟩
  all_goals simp_lists [Nat.forall_lt_succ_right, Nat.not_lt_zero, *, offset, width]

@[scoped step] theorem new_spec {a b c d : Element} {w x y z : GF} {length}
    (h0 : Tight a w) (h1 : Tight b x) (h2 : Tight c y) (h3 : Tight d z) :
    Quad.new token (.make 4#usize [a, b, c, d] length) ⦃ r => Has carried r (four w x y z) ⦄ :=
  spec_bind (load_words_spec (each_lane h0 h1 h2 h3)) fun _ => from_words_spec

@[scoped step] theorem elements_spec {a : Quad} (has : Has carried a x) :
    a.elements ⦃ r => ∀ j, Tight r.val[j.val]! (x j) ⦄ := by
  refine spec_bind (store_limbs_spec (a := a._0)) fun stored same => ?_
  step [Array.forRange_set_spec] using fun j r => ∀ inside, Tight r (x ⟨j, inside⟩) as ⟨_, all⟩
  · intro j _ (inside : j.val < 4) _
    have limbs := (has.lane ⟨j.val, inside⟩).mono (more := carried) (same · · ⟨j.val, inside⟩)
    refine spec_bind (gather_spec inside limbs.small) fun sums ⟨small, summed⟩ => ?_
    refine spec_bind (settle_words_spec small ?_) fun (_, words) (joined : _ = _) => ?_
    · exact summed ▸ Nat.lt_of_le_of_lt (number_mono limbs.small) (by decide +kernel)
    step as ⟨_, tight⟩
    step
    exact ⟨_, ‹_›, fun _ => by rwa [Nat.add_zero, joined, summed, limbs.same] at tight⟩
  exact fun j => all j j.isLt j.isLt

end Proofs.X25519.Avx2

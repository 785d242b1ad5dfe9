import Proofs.X25519.Backend
import Proofs.X25519.Ifma.Arithmetic

/-! # From four words to five limbs, and back -/

namespace Proofs.X25519.Ifma

open Aeneas qedcrypt.arch.x86 ymm qedcrypt.x25519 ifma.quad field Spec.X25519 Lanes

/-- Joins the limbs of one lane into words. -/
private theorem join_spec {limbs : Array (Array U64 4#usize) 5#usize} {lane : Usize}
    {start : Array U64 4#usize} (inside : lane.val < 4)
    (small : ∀ i < 5, limbs.val[i]!.val[lane.val]!.val ≤ carried i) :
    forRange 0#usize 4#usize (start, limbs.val[0]!.val[lane.val]!.cast 128)
      (Quad.elements.loop2 limbs lane) ⦃ (words, _) =>
      value words = number offset 5 (limbs.val[·]!.val[lane.val]!.val) ⦄ := by
  step using fun i s => s.2.val < 2 ^ 64 ∧
    Emitted s.1 i s.2.val (number offset (i + 1) (limbs.val[·]!.val[lane.val]!.val))
    as ⟨_, _, _, emitted⟩
  · exact ⟨by scalar_tac, ⟨by simp only [number, total, offset, scalar_simps]⟩⟩
  · intro i (words, sum) ⟨_, (row : i.val < 4)⟩ ⟨(_ : sum.val < _), emitted⟩
    have room : _ ≤ (2 ^ 51 + 2 ^ 15 - 1) * _ := Nat.mul_le_mul (small (i.val + 1) (by omega))
      (Nat.pow_le_pow_right Nat.two_pos (Nat.sub_le 51 (13 * i.val)))
    iterate 5 step [Quad.elements]
    step as ⟨part, shifted, _⟩
    replace shifted :
        part.val = limbs.val[i.val + 1]!.val[lane.val]!.val * 2 ^ (51 - 13 * i.val) := by
      rw [← Nat.mod_eq_of_lt (Nat.lt_of_le_of_lt room (by decide : _ < 2 ^ 128))]
      simp only [*]
    rw [← shifted] at room
    step as ⟨next, added⟩
    replace emitted := (added ▸ emitted.add part.val).next row
    rw [shifted, Nat.mul_comm _ (2 ^ _), ← Nat.mul_assoc, ← Nat.pow_add,
      show 64 * i.val + (51 - 13 * i.val) = offset (i.val + 1) by rw [offset]; omega] at emitted
    keep_only emitted row
    step*
    exact ⟨by scalar_tac, by simp only [*, number_succ (n := i.val + 1)]⟩
  exact emitted.value_eq (Nat.lt_of_le_of_lt (number_mono small) (by decide +kernel))

variable [Cpu] [HasYmm] {token : Avx2} {words : Array Ymm 4#usize} {e : Fin 4 → Element}
  {x : Fin 4 → GF}

@[scoped step] theorem from_words_spec (has : Words words e x) :
    Quad.from_words token words ⦃ r => Has carried r x ⦄ := by
  have same (k) (inside : k < 4) (j) := (has.same k inside j).trans (word_of_value inside)
  have mask (n : Nat) : n &&& 2251799813685247 = n % 2 ^ 51 := Nat.and_two_pow_sub_one_eq_mod n 51
  iterate 3 step [Quad.from_words]
  step using fun n s => ∀ i < n, ∀ j, word s.val[i]! j = value (e j)._0 / 2 ^ offset i % 2 ^ 51
    as ⟨_, lower⟩
  · intro i first j
    obtain rfl : i = 0 := by omega
    simp_lists [*, offset]
    omega
  · intro i _ _ before
    step* [Quad.from_words]
    refine Nat.forall_lt_succ_right.2 ⟨by simp_lists [*], fun j => ?_⟩
    have := bits_across (v := value (e j)._0) (start := 64 * (i.val - 1))
      (shift := 64 - 13 * i.val) (bits := 51) (by omega)
    rw [show 64 * (i.val - 1) + 64 = 64 * i.val by omega, Nat.sub_sub_self (by scalar_tac),
      show 64 * (i.val - 1) + (64 - 13 * i.val) = offset i.val by rw [offset]; scalar_tac] at this
    refine .trans ?_ this
    clear this
    simp_lists [*]
  step*
  refine ⟨fun j => (Limbs.cut rfl (by decide) (fun i _ => ?_) ?_ (has.tight j).bound
    (by decide +kernel)).cast (has.tight j).same⟩
  · simp_lists [*, show offset (i + 1) - offset i = 51 by rw [offset, offset]; omega]
  · refine .trans ?_ (bits_last (shift := 12) (has.tight j).bound)
    simp_lists [*]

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
    iterate 2 step [Quad.elements]
    subst_vars
    refine spec_bind (join_spec inside limbs.small) fun (words, _) (joined : _ = _) => ?_
    step as ⟨_, tight⟩
    step
    exact ⟨_, ‹_›, fun _ => by rwa [Nat.add_zero, joined, limbs.same] at tight⟩
  exact fun j => all j j.isLt j.isLt

end Proofs.X25519.Ifma

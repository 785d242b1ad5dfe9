import Proofs.MLDSA.Butterfly
import Proofs.MLKEM.Schedule

/-!
# A checker for the schedule of a transform

As in ML-KEM, each building block of `ntt.rs` gets a rule that says where it leaves each position,
and whose precondition is a Boolean: that the lanes which it pairs do meet. Positions count from
where the vectors were loaded, so one run of `step*` serves all the turns of a pass.
-/

namespace Proofs.MLDSA.Arithmetic

open Aeneas qedcrypt.arch.signed qedcrypt.mldsa qedcrypt.mldsa.kernels Spec.MLDSA
open MLKEM (meets pairsMeet shuffled)

variable {V : Type} [Inhabited V]

/-- Lane `k` of vector `i` is a value that `P` admits at position `base + position i k`. -/
def InRegisters (ops : I32Lanes V) (lane : V → Nat → I32) (P : Nat → I32 → Prop) (base : Nat)
    (position : Nat → Nat → Nat) (v : Array V 8#usize) : Prop :=
  ∀ i < 8, ∀ k < ops.LANES.val, P (base + position i k) (lane v.val[i]! k)

/-! ## Four turns, each on two vectors -/

/-- Turn `i` takes two vectors of `v` that are `d` apart to those of `r`, as `R i` says. -/
def Paired (d : Nat) (R : Nat → V → V → V → V → Prop) (v r : Array V 8#usize) : Prop :=
  ∀ i < 4, let j := i + d * (i / d); R i v.val[j]! v.val[j + d]! r.val[j]! r.val[j + d]!

variable {ops : I32Lanes V} {lane : V → Nat → I32} {wide : ops.Wide → Nat → I64} {token : ops.Token}
  {invert : Bool} {F : Poly} {P Q : Nat → I32 → Prop} {t base : Nat} {position : Nat → Nat → Nat}
  {v r : Array V 8#usize} {node : Usize}

private theorem each_vector {d : Nat} {After : Nat → Prop} (apart : d = 1 ∨ d = 2 ∨ d = 4)
    (turn : ∀ i < 4, i + d * (i / d) + d < 8 →
      After (i + d * (i / d)) ∧ After (i + d * (i / d) + d)) : ∀ j < 8, After j := by
  intro j inside
  obtain ⟨i, few, fits, rfl | rfl⟩ :
      ∃ i < 4, i + d * (i / d) + d < 8 ∧ (j = i + d * (i / d) ∨ j = i + d * (i / d) + d) := by
    clear turn
    revert j
    obtain rfl | rfl | rfl := apart <;> decide
  · exact (turn i few fits).1
  · exact (turn i few fits).2

private theorem Paired.layer {d n : Nat} {nodes : Nat → Nat}
    (paired : Paired d (fun i => Butterflies ops lane invert n (nodes i)) v r)
    (before : InRegisters ops lane (Has invert F t) base position v)
    (apart : d = 1 ∨ d = 2 ∨ d = 4) (plain : t < plainLayers invert)
    (meet : pairsMeet ops.LANES.val d (128 / blocks invert t) (fun i k => nodes i + k % n)
      fun i k => base + position i k) :
    InRegisters ops lane (Has invert F (t + 1)) base position r :=
  each_vector apart fun i few fits =>
    have both (k) (inside : k < ops.LANES.val) := (paired i few k inside).has plain
      (below_iff.1 (below_iff.1 meet i few) k inside) (before _ (by omega) k inside)
      (before _ fits k inside)
    ⟨fun k inside => (both k inside).1, fun k inside => (both k inside).2⟩

/-- `first` and `second` hold the lanes of `a` and `b`, with lane `e` from `source e`. -/
private def Shuffles (ops : I32Lanes V) (lane : V → Nat → I32) (source : Nat → Nat → Nat)
    (a b first second : V) : Prop :=
  ∀ e < 2 * ops.LANES.val, joined lane ops.LANES.val first second e =
    joined lane ops.LANES.val a b (source ops.LANES.val e)

private theorem Paired.shuffle {source : Nat → Nat → Nat}
    (paired : Paired 1 (fun _ => Shuffles ops lane source) v r)
    (before : InRegisters ops lane P base position v)
    (inside : ∀ e < 2 * ops.LANES.val, source ops.LANES.val e < 2 * ops.LANES.val) :
    InRegisters ops lane P base (shuffled ops.LANES.val source position) r := by
  refine each_vector (d := 1) (.inl rfl) fun i few _ => ?_
  have moved := paired i few
  have left := before (2 * i) (by omega)
  have right := before (2 * i + 1) (by omega)
  simp only [Shuffles, show i + 1 * (i / 1) = 2 * i by omega] at moved ⊢
  generalize ops.LANES.val = w, v.val[2 * i]! = a, v.val[2 * i + 1]! = b,
    r.val[2 * i]! = first, r.val[2 * i + 1]! = second at *
  have old (e) (h : e < 2 * w) :
      P (base + position (2 * i + e / w) (e % w)) (joined lane w a b e) := by
    unfold joined
    split
    next low => rw [Nat.div_eq_of_lt low, Nat.mod_eq_of_lt low]; exact left e low
    next =>
      obtain ⟨quotient, rest⟩ : e / w = 1 ∧ e % w = e - w :=
        (Nat.div_mod_unique (by omega)).2 (by omega)
      rw [quotient, rest]
      exact right _ (by omega)
  have new (e) (h : e < 2 * w) := moved e h ▸ old _ (inside e h)
  refine ⟨fun k h => ?_, fun k h => ?_⟩
  · simpa [shuffled, joined, h] using new k (by omega)
  · simpa [shuffled, joined, show (2 * i + 1) / 2 = i by omega, show ¬w + k < w by omega]
      using new (w + k) (by omega)

/-! With these, `step` puts the vectors in place, and leaves no equations about them. -/

@[local step] private theorem index_eq {i : Usize} (inside : i.val < 8) :
    v.index_usize i = ok v.val[i.val]! :=
  spec_eq_iff.1 (Array.index_usize_spec inside)

omit [Inhabited V] in
@[local step] private theorem update_eq {i : Usize} {x : V} (inside : i.val < 8) :
    v.update i x = ok (v.set i x) :=
  spec_eq_iff.1 (Array.update_spec inside)

attribute [local scalar_simps] List.getElem!_set

/-- Proves `Paired` at the end of four turns that are written out. -/
local macro "four_turns" : tactic => `(tactic|
  simp_all only [Paired, Shuffles, Nat.forall_lt_succ_right, Nat.not_lt_zero, scalar_simps,
    Nat.add_zero])

variable [vector : I32Vector ops lane wide]

include vector

/-! ## Layers in registers -/

theorem across_paired {depth : Usize} (shallow : depth.val ≤ 2) (small : node.val < 16) :
    ntt.across invert ops token v node depth ⦃ r => Paired (4 / 2 ^ depth.val)
      (fun i => Butterflies ops lane invert 1 (node.val * 2 ^ depth.val + i / (4 / 2 ^ depth.val)))
      v r ⦄ := by
  have : 1 ≤ ops.LANES.val := by have := vector.width; omega
  have shift (n : Int) (range : 0 ≤ n ∧ n ≤ 2) :
      node.shl n ⦃ r => r.val = node.val * 2 ^ n.toNat ⦄ := by
    obtain rfl | rfl | rfl : n = 0 ∨ n = 1 ∨ n = 2 := by omega
    all_goals step
  have halve (i : Usize) (n : Int) (range : 0 ≤ n ∧ n < 64) :
      i.shr n ⦃ r => r.val = i.val / 2 ^ n.toNat ⦄ :=
    spec_mono (UScalar.shr_spec range) fun _ => And.left
  obtain rfl | rfl | rfl : depth = 0#usize ∨ depth = 1#usize ∨ depth = 2#usize := by scalar_tac
  all_goals
    clear shallow
    step* [ntt.across]
    clear shift halve
    four_turns

@[step] theorem across_spec {depth : Usize}
    (before : InRegisters ops lane (Has invert F t) base position v)
    (check : let d := 4 / 2 ^ depth.val
      t < plainLayers invert ∧ depth.val ≤ 2 ∧ node.val < 16 ∧
      pairsMeet ops.LANES.val d (128 / blocks invert t)
        (fun i k => node.val * 2 ^ depth.val + i / d + k % 1) fun i k => base + position i k) :
    ntt.across invert ops token v node depth ⦃ r =>
      InRegisters ops lane (Has invert F (t + 1)) base position r ⦄ :=
  have ⟨plain, shallow, small, meet⟩ := check
  spec_mono (across_paired shallow small) fun _ paired => paired.layer before
    ((by decide : ∀ depth ≤ 2, 4 / 2 ^ depth = 1 ∨ 4 / 2 ^ depth = 2 ∨ 4 / 2 ^ depth = 4) _ shallow)
    plain meet

@[step] theorem within_spec {n : Usize}
    (before : InRegisters ops lane (Has invert F t) base position v)
    (check : t < plainLayers invert ∧ (n.val = 1 ∨ n.val = 2 ∨ n.val = 4 ∨ n.val = 8 ∨ n.val = 16) ∧
      n.val ≤ ops.LANES.val ∧ node.val < 16 ∧ n.val * (4 * node.val + 4) ≤ 256 ∧
      pairsMeet ops.LANES.val 1 (128 / blocks invert t)
        (fun i k => n.val * (4 * node.val + i) + k % n.val) fun i k => base + position i k) :
    ntt.within invert n ops token v node ⦃ r =>
      InRegisters ops lane (Has invert F (t + 1)) base position r ⦄ := by
  obtain ⟨plain, power, narrow, small, fits, meet⟩ := check
  refine spec_mono ?_ fun _ paired => Paired.layer paired before (.inl rfl) plain meet
  have first (i : Usize) (inside : i.val < 4 * node.val + 4) :
      n * i ⦃ r => r.val = n.val * i.val ∧ r.val + n.val ≤ 256 ⦄ := by
    have := Nat.le_trans (Nat.mul_le_mul_left _ inside) fits
    rw [Nat.mul_succ] at this
    step
  clear before plain meet fits
  step* [ntt.within]
  clear first
  four_turns

@[step] theorem zip_spec (before : InRegisters ops lane P base position v) :
    ntt.zip ops v ⦃ r =>
      InRegisters ops lane P base (shuffled ops.LANES.val zipLane position) r ⦄ := by
  refine spec_mono ?_ fun _ paired => Paired.shuffle paired before
    (by obtain h | h | h := vector.width <;> rw [h] <;> decide)
  clear before
  step* [ntt.zip]
  four_turns

@[step] theorem unzip_spec (before : InRegisters ops lane P base position v) :
    ntt.unzip ops v ⦃ r =>
      InRegisters ops lane P base (shuffled ops.LANES.val unzipLane position) r ⦄ := by
  refine spec_mono ?_ fun _ paired => Paired.shuffle paired before
    (by obtain h | h | h := vector.width <;> rw [h] <;> decide)
  clear before
  step* [ntt.unzip]
  four_turns

/-! ## The end of NTT⁻¹ -/

#decompose ntt.inverse.loop1 inverse_outer_eq
  letRange 5 41 => lastLayer

/-- `x` is the centred coefficient at position `p` of NTT⁻¹ of `F`. -/
def Final (F : Poly) (p : Nat) (x : I32) : Prop := x.val = centered (NTTInv F)[p]!

@[step] theorem lastLayer_spec (before : InRegisters ops lane (Has true F 7) base position v)
    (check : below 4 fun i => below ops.LANES.val fun k =>
      (base + position i k).ble 127 && (position (i + 4) k).beq (position i k + 128)) :
    lastLayer ops token v ⦃ r => InRegisters ops lane (Final F) base position r ⦄ := by
  have : 1 ≤ ops.LANES.val := by have := vector.width; omega
  step [lastLayer, across_paired] as ⟨u, layer⟩
  refine spec_mono (P := Paired 4 (fun _ a b low high => ∃ scaled,
    (∀ k < ops.LANES.val, Scaled (lane a k) (inverseZetas (0 + k % 1)) (lane scaled k)) ∧
    (∀ k < ops.LANES.val, Centers (lane scaled k) (lane low k)) ∧
    ∀ k < ops.LANES.val, Centers (lane b k) (lane high k)) u) ?_ fun r paired => ?_
  · clear before check layer
    step*
    simp only [Paired, Nat.forall_lt_succ_right, Nat.not_lt_zero, scalar_simps]
    and_intros <;> with_reducible exact ⟨_, ‹_›, ‹_›, ‹_›⟩
  refine each_vector (d := 4) (by decide) fun i few _ => ?_
  have layer := layer i few
  obtain ⟨_, scales, first, second⟩ := paired i few
  simp only [Butterflies, Nat.div_eq_of_lt few, Nat.mul_zero, Nat.add_zero, Nat.mod_one]
    at layer scales first second ⊢
  simp only [← forall_and]
  intro k inside
  have meet := below_iff.1 (below_iff.1 check i few) k inside
  rw [Bool.and_eq_true, Nat.ble_eq, Nat.beq_eq] at meet
  have right := before (i + 4) (by omega) k inside
  rw [meet.2, ← Nat.add_assoc] at right ⊢
  exact (layer k inside).last (Nat.lt_succ_of_le meet.1) (before i (by omega) k inside) right
    (scales k inside) (first k inside) (second k inside)

end Proofs.MLDSA.Arithmetic

import Aeneas.Extracted.Arch.Signed
import Proofs.Arch.Vectors

/-!
# The contract of `I32Lanes`, and that the portable vector meets it

`lane v i` reads lane `i` of a vector, and `wide w i` the 64-bit integer of that lane.
-/

namespace Proofs

open Aeneas qedcrypt.arch.signed

/-- Where `zip` takes lane `e` of its two results from. -/
def zipLane (width e : Nat) : Nat := width * (e % 2) + e / 2

/-- Where `unzip` takes lane `e` of its two results from. -/
def unzipLane (width e : Nat) : Nat := 2 * (e % width) + e / width

/-- The methods of `ops` on 64-bit integers return what their documentation says. -/
class I32Wide {V : Type} (ops : I32Lanes V) (lane : outParam (V → Nat → I32))
    (wide : outParam (ops.Wide → Nat → I64)) : Prop where
  mul_wide (a b : V) :
    ops.mul_wide a b ⦃ r => ∀ i < ops.LANES.val, (wide r i).val = (lane a i).val * (lane b i).val ⦄
  add_wide (a b : ops.Wide) :
    ops.add_wide a b ⦃ r => ∀ i < ops.LANES.val, wide r i = (wide a i).wrapping_add (wide b i) ⦄
  low (a : ops.Wide) :
    ops.low a ⦃ r => ∀ i < ops.LANES.val, (lane r i).val = (wide a i).val.bmod (2 ^ 32) ⦄
  high (a : ops.Wide) :
    ops.high a ⦃ r => ∀ i < ops.LANES.val, (lane r i).val = (wide a i).val / 2 ^ 32 ⦄

/-- All the methods of `ops` return what their documentation says. -/
class I32Vector {V : Type} (ops : I32Lanes V) (lane : outParam (V → Nat → I32))
    (wide : outParam (ops.Wide → Nat → I64)) : Prop extends I32Wide ops lane wide where
  width : ops.LANES.val = 4 ∨ ops.LANES.val = 8 ∨ ops.LANES.val = 16
  splat (token : ops.Token) (value : I32) :
    ops.splat token value ⦃ r => ∀ i < ops.LANES.val, lane r i = value ⦄
  load (token : ops.Token) (source : Slice I32) (fits : ops.LANES.val ≤ source.val.length) :
    ops.load token source ⦃ r => ∀ i < ops.LANES.val, lane r i = source.val[i]! ⦄
  load_repeated (n : Usize) (token : ops.Token) (source : Slice I32)
      (power : n.val = 1 ∨ n.val = 2 ∨ n.val = 4 ∨ n.val = 8 ∨ n.val = 16)
      (fits : n.val ≤ ops.LANES.val ∧ n.val ≤ source.val.length) :
    ops.load_repeated n token source ⦃ r => ∀ i < ops.LANES.val, lane r i = source.val[i % n.val]! ⦄
  store (v : V) (target : Slice I32) (fits : ops.LANES.val ≤ target.val.length) :
    ops.store v target ⦃ r => r.val.length = target.val.length ∧
      (∀ i < ops.LANES.val, r.val[i]! = lane v i) ∧
      (∀ i ≥ ops.LANES.val, r.val[i]! = target.val[i]!) ⦄
  add (a b : V) :
    ops.add a b ⦃ r => ∀ i < ops.LANES.val, lane r i = (lane a i).wrapping_add (lane b i) ⦄
  sub (a b : V) :
    ops.sub a b ⦃ r => ∀ i < ops.LANES.val, lane r i = (lane a i).wrapping_sub (lane b i) ⦄
  where_negative (a sign : V) :
    ops.where_negative a sign ⦃ r => ∀ i < ops.LANES.val,
      (lane r i).val = if (lane sign i).val < 0 then (lane a i).val else 0 ⦄
  shift_right (a : V) (bits : U32) (small : bits.val < 32) :
    ops.shift_right a bits ⦃ r => ∀ i < ops.LANES.val,
      (lane r i).val = (lane a i).val / 2 ^ bits.val ⦄
  mul_low (a b : V) :
    ops.mul_low a b ⦃ r => ∀ i < ops.LANES.val, lane r i = (lane a i).wrapping_mul (lane b i) ⦄
  mul_high (a b : V) (notLeast : ∀ i < ops.LANES.val, (lane b i).val ≠ -2147483648) :
    ops.mul_high a b ⦃ r => ∀ i < ops.LANES.val,
      (lane r i).val = (lane a i).val * (lane b i).val / 2 ^ 32 ⦄
  zip (a b : V) :
    ops.zip a b ⦃ (first, second) => ∀ e < 2 * ops.LANES.val,
      joined lane ops.LANES.val first second e =
        joined lane ops.LANES.val a b (zipLane ops.LANES.val e) ⦄
  unzip (a b : V) :
    ops.unzip a b ⦃ (first, second) => ∀ e < 2 * ops.LANES.val,
      joined lane ops.LANES.val first second e =
        joined lane ops.LANES.val a b (unzipLane ops.LANES.val e) ⦄

namespace I32Vector

attribute [step] splat load load_repeated store add sub where_negative shift_right mul_low mul_high
  zip unzip I32Wide.mul_wide I32Wide.add_wide I32Wide.low I32Wide.high

/-- `mul_high`, for a vector that has no instruction for it. -/
theorem high_of_product {V : Type} (ops : I32Lanes V) {lane : V → Nat → I32}
    {wide : ops.Wide → Nat → I64} [I32Wide ops lane wide] (a b : V) :
    (ops.mul_wide a b >>= ops.high) ⦃ r => ∀ i < ops.LANES.val,
      (lane r i).val = (lane a i).val * (lane b i).val / 2 ^ 32 ⦄ :=
  spec_bind (I32Wide.mul_wide a b) fun product whole =>
    spec_mono (I32Wide.high product) fun _ half i inside => whole i inside ▸ half i inside

theorem toInt_low_half {n : Nat} (x : BitVec n) (j : Nat) :
    (x.lane 32 (2 * j)).toInt = (x.lane 64 j).toInt.bmod 4294967296 := by
  have low (x : BitVec 64) : (x.lane 32 0).toInt = x.toInt.bmod 4294967296 := by
    simp only [BitVec.toInt_eq_toNat_cond, BitVec.toNat_lane]
    scalar_tac
  rw [← low, BitVec.lane_lane (by decide) (by decide)]
  rfl

theorem toInt_high_half {n : Nat} (x : BitVec n) (j : Nat) :
    (x.lane 32 (2 * j + 1)).toInt = (x.lane 64 j).toInt / 4294967296 := by
  have high (x : BitVec 64) : (x.lane 32 1).toInt = x.toInt / 4294967296 := by
    simp only [BitVec.toInt_eq_toNat_cond, BitVec.toNat_lane]
    omega
  rw [← high, BitVec.lane_lane (by decide) (by decide)]

theorem toInt_and_sign (a sign : BitVec 32) :
    (a &&& sign.sshiftRight 31).toInt = if sign.toInt < 0 then a.toInt else 0 :=
  BitVec.and_comm .. ▸ IScalar.val_sign_and (x := ⟨sign⟩) (y := ⟨a⟩) (n := 31#u32) rfl

/-! ## Loads and stores in the middle of an array -/

variable {V : Type} {ops : I32Lanes V} {lane : V → Nat → I32} {wide : ops.Wide → Nat → I64}
  [vector : I32Vector ops lane wide] {token : ops.Token} {part : Slice I32} {l : List I32}
  {lo hi : Nat} {v : V}

include vector

theorem load_at (borrowed : part.val = l.slice lo hi)
    (fits : lo + ops.LANES.val ≤ hi ∧ hi = l.length) :
    ops.load token part ⦃ r => ∀ k < ops.LANES.val, lane r k = l[lo + k]! ⦄ := by
  step by simp_lists [*]

theorem store_at {written : Nat → I32 → Prop} {original : List I32} {n : Nat}
    (borrowed : part.val = l.slice lo hi) (before : Filled written original n l)
    (fits : lo = n ∧ n + ops.LANES.val ≤ hi ∧ hi = l.length)
    (new : ∀ k < ops.LANES.val, written (n + k) (lane v k)) :
    ops.store v part ⦃ r => Filled written original (n + ops.LANES.val) (l.setSlice lo r.val) ⦄ :=
  spec_mono (store v part (by scalar_tac)) fun _ ⟨length, values, kept⟩ =>
    before.store kept values length borrowed fits new

end I32Vector

/-! ## The portable vector -/

deriving instance Inhabited for I32x4

attribute [scalar_simps] I32x4.I32Lanes.LANES

/-- Proves the contract of a method that is one loop over the lanes. `written i x` says what is
known of the value `x` of lane `i`. -/
local macro "each_lane " written:term : tactic => `(tactic| (
  step [I32x4, Array.forRange_set_spec] using $written
  all_goals try step* [I32x4]
  refine ⟨_, by assumption, ?_⟩))

/-- Follows each lane of a shuffle that is written out. -/
local macro "listed_lanes" : tactic => `(tactic| (
  step* [I32x4]
  subst_vars
  simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, joined, zipLane, unzipLane, scalar_simps,
    List.getElem!_cons_zero, List.getElem!_cons_succ]))

instance portable_wide : I32Wide I32x4.I32Lanes (fun v i => v._0.val[i]!)
    fun (w : Array I64 4#usize) i => w.val[i]! where
  mul_wide a b := by
    each_lane fun i x => x.val = a._0.val[i]!.val * b._0.val[i]!.val
    have := a._0.val[i.val]!.natAbs_mul_le b._0.val[i.val]!
    simp_scalar [*]
  add_wide a b := by
    each_lane fun i x => x = a.val[i]!.wrapping_add b.val[i]!
    simp only [*]
  low a := by
    each_lane fun i x => x.val = a.val[i]!.val.bmod (2 ^ 32)
    simp_scalar [*]
  high a := by
    each_lane fun i x => x.val = a.val[i]!.val / 2 ^ 32
    simp_scalar [*]

instance portable_signed : I32Vector I32x4.I32Lanes (fun v i => v._0.val[i]!)
    fun (w : Array I64 4#usize) i => w.val[i]! where
  width := .inl rfl
  splat _ _ := by step [I32x4] by simp_lists
  load _ source fits := by
    simp only [scalar_simps] at fits
    step [I32x4]
    each_lane fun i x => x = source.val[i]!
    simp_lists [*]
  load_repeated n _ source power fits := by
    simp only [scalar_simps] at fits
    have low (i : Nat) : i &&& (n.val - 1) = i % n.val := by
      obtain h | h | h : n.val = 2 ^ 0 ∨ n.val = 2 ^ 1 ∨ n.val = 2 ^ 2 := by omega
      all_goals rw [h, Nat.and_two_pow_sub_one_eq_mod]
    step [I32x4]
    step [Array.forRange_set_spec] using fun i x => x = source.val[i % n.val]!
    · intro i _ _ _
      have := Nat.mod_lt i.val (y := n.val) (by omega)
      step* [I32x4] by simp_lists [*]
      exact ⟨_, ‹_›, by simp_lists [*]⟩
    · step
  store _ _ fits := by
    simp only [scalar_simps] at fits
    step* [I32x4] by simp_lists [*]
  add a b := by
    each_lane fun i x => x = a._0.val[i]!.wrapping_add b._0.val[i]!
    simp only [*]
  sub a b := by
    each_lane fun i x => x = a._0.val[i]!.wrapping_sub b._0.val[i]!
    simp only [*]
  where_negative a sign := by
    simp only [I32x4.I32Lanes.where_negative, Shell.arch.barrier.hide, ok_bind]
    each_lane fun i x => x.val = if sign._0.val[i]!.val < 0 then a._0.val[i]!.val else 0
    refine .trans (congrArg BitVec.toInt ?_) (I32Vector.toInt_and_sign ..)
    bvify [*]
  shift_right a bits small := by
    each_lane fun i x => x.val = a._0.val[i]!.val / 2 ^ bits.val
    simp only [*]
  mul_low a b := by
    each_lane fun i x => x = a._0.val[i]!.wrapping_mul b._0.val[i]!
    simp only [*]
  mul_high a b _ := I32Vector.high_of_product I32x4.I32Lanes a b
  zip _ _ := by listed_lanes
  unzip _ _ := by listed_lanes

end Proofs

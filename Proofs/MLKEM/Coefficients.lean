import Aeneas.Extracted.MLKEM.Kernels.Compress
import Aeneas.Extracted.MLKEM.Kernels.Noise
import Aeneas.Extracted.MLKEM.Kernels.Sum
import Proofs.MLKEM.Twiddles
import Spec.MLKEM.Properties.Encoding

/-! # The kernels that treat each coefficient apart, for any vector that meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.arch.lanes qedcrypt.mlkem qedcrypt.mlkem.kernels Spec Spec.MLKEM

variable {V : Type} {ops : I16Lanes V} {lane : V → Nat → I16} [vector : I16Vector ops lane]
  {token : ops.Token} {f g : poly.Poly} {F G : Poly} {m n : Nat} {D : Usize}

/-- The loop that these kernels share. `written p x` says what is known of the new coefficient. -/
private theorem each_vector_spec {body : Usize → poly.Poly → Result poly.Poly} {count : Usize}
    (width : Nat) (written : Nat → I16 → Prop) (widths : width = 8 ∨ width = 16 ∨ width = 32)
    (whole : count.val = 256 / width)
    (turn : ∀ (i : Usize) s, (fits : width * i.val + width ≤ 256) →
      (before : Filled written f._0.val (width * i.val) s._0.val) →
      body i s ⦃ s' => Filled written f._0.val (width * i.val + width) s'._0.val ⦄) :
    forRange 0#usize count f body ⦃ r => ∀ p < 256, written p r._0.val[p]! ⦄ := by
  refine spec_mono (forRange_stride_spec _ 256 (fun n s => Filled written f._0.val n s._0.val) ?_
    .start turn) fun _ all => all.done
  obtain h | h | h := widths <;> rw [whole, h]

/-! ## Sums -/

include vector in
@[step] theorem add_spec (left : Holds m f F) (right : Holds n g G) (fits : m + n < 32768) :
    sum.add ops token f g ⦃ r => Holds (m + n) r (F + G) ⦄ := by
  have := vector.width
  step [sum.add]
  step [each_vector_spec] using ops.LANES.val, fun p x => x = f._0.val[p]!.wrapping_add g._0.val[p]!
  · intro _ _ _ before
    step* [sum.add]
    store_lanes before
    simp_lists [*, before.rest]
  · intro p inside
    have := (left p inside).add (right p inside) fits
    simp_all only [getElem!_pos (cont := Poly), Vector.getElem_add]

include vector in
@[step] theorem subtract_spec (left : Holds m f F) (right : Holds n g G) (fits : m + n < 32768) :
    sum.subtract ops token f g ⦃ r => Holds (m + n) r (F - G) ⦄ := by
  have := vector.width
  step [sum.subtract]
  step [each_vector_spec] using ops.LANES.val, fun p x => x = f._0.val[p]!.wrapping_sub g._0.val[p]!
  · intro _ _ _ before
    step* [sum.subtract]
    store_lanes before
    simp_lists [*, before.rest]
  · intro p inside
    have := (left p inside).sub (right p inside) fits
    simp_all only [getElem!_pos (cont := Poly), Vector.getElem_sub]

include vector in
@[step] theorem normalize_spec (holds : Holds m f F) :
    sum.normalize ops token f ⦃ r => Exact r F ⦄ := by
  have := vector.width
  step [sum.normalize]
  step [each_vector_spec] using ops.LANES.val, fun p x => x.val = f._0.val[p]!.val % 3329
    as ⟨_, reduced⟩
  · intro _ _ _ before
    step* [sum.normalize]
    store_lanes before
    simp_lists [*, before.rest]
  · intro p inside
    rw [reduced p inside, (holds p inside).emod, getElem!_pos F p inside]

@[step] theorem excess_spec (fields : ∀ p < 256, 0 ≤ f._0.val[p]!.val) :
    sum.excess f ⦃ r => r = 0#u8 ↔ ∀ p < 256, f._0.val[p]!.val < 3329 ⦄ := by
  have sign (x y : I16) : 0 ≤ (x ||| y).val ↔ 0 ≤ x.val ∧ 0 ≤ y.val := by
    have := BitVec.msb_or (x := x.bv) (y := y.bv)
    simp only [BitVec.msb_eq_toInt, ← Bool.decide_or, decide_eq_decide] at this
    change (x ||| y).val < 0 ↔ x.val < 0 ∨ y.val < 0 at this
    omega
  step [sum.excess] using fun i signs => 0 ≤ signs.val ↔ ∀ p < i, f._0.val[p]!.val < 3329
    as ⟨_, all⟩
  · simp
  · intro i _ inside before
    have := fields i.val inside.2
    step* [sum.excess]
    rw [sign, before, Nat.forall_lt_succ_right]
    exact and_congr_right fun _ => by scalar_tac
  · rw [← all]
    clear all
    step*

/-! ## Compression -/

private theorem power_spec (narrow : D.val ≤ 14) :
    1#i16 <<< D ⦃ r => r.val = (2 ^ D.val : Nat) ⦄ := by
  have := Nat.pow_le_pow_right (n := 2) (by decide) narrow
  step as ⟨_, value, _⟩
  rw [value, Int.one_mul, show (2 : Int) ^ D.val = (2 ^ D.val : Nat) by simp]
  generalize 2 ^ D.val = power at *
  exact Int.bmod_eq_of_le (by omega) (by omega)

/-- Why the kernel's formula is Compress, for any `w` that is congruent to `P * x`. -/
private theorem compress_formula {P x : Nat} {w : Int} (divides : (P : Int) ∣ 65536)
    (congruent : w % 3329 = (P * x : Nat) % 3329) :
    ((w + 1664) / 3329 - (w * -3327).bmod 65536).bmod 65536 % P =
      ((P * x + 1664) / 3329 % P : Nat) := by
  obtain ⟨t, low⟩ : ∃ t, ((w + 1664) / 3329 - (w * -3327).bmod 65536).bmod 65536 =
      ((P * x + 1664) / 3329 : Nat) + 3327 * (P * x : Nat) + 65536 * t := by
    rw [Int.sub_bmod_bmod]
    generalize P * x = y at *
    obtain ⟨k, rfl⟩ : ∃ k, w = y + 3329 * k := ⟨(w - y) / 3329, by omega⟩
    obtain ⟨l, near⟩ := Int.dvd_bmod_sub_self
      (x := (y + 3329 * k + 1664) / 3329 - (y + 3329 * k) * -3327) (m := 65536)
    exact ⟨l + 169 * k, by omega⟩
  obtain ⟨c, whole⟩ := divides
  rw [low, whole, Int.mul_assoc, Int.add_mul_emod_self_left, Int.natCast_mul, Int.mul_left_comm,
    Int.add_mul_emod_self_left, Int.natCast_emod]

include vector in
@[step] theorem compress_spec (holds : Holds m f F) (narrow : D.val ≤ 11) :
    compress.compress D ops token f ⦃ r => Exact r (F.map (Compress D.val)) ⦄ := by
  have := vector.width
  have := Nat.pow_le_pow_right (n := 2) (by decide) narrow
  have := Nat.two_pow_pos D.val
  step [compress.compress] as ⟨power, power_eq, _⟩
  step [twiddle_spec]
  step [splat_twiddle_spec]
  step
  step [each_vector_spec] using ops.LANES.val, fun p x => x.val = (Compress D.val F[p]!).val
    as ⟨_, all⟩
  · intro i s _ before
    iterate 3 step [compress.compress]
    step [scale_spec] as ⟨w, scaled⟩
    step* [power_spec]
    store_lanes before
    intro k inside
    have stands := holds (ops.LANES.val * i.val + k) (by omega)
    have product := (scaled k inside (m := m) (x := F[ops.LANES.val * i.val + k]!)
      (by simp_lists [*, before.rest])).emod
    simp only [*]
    rw [IScalar.val_and_mask (d := D.val) (by omega) (by omega), val_Compress]
    simp only [*, scalar_simps]
    refine compress_formula (Int.natCast_dvd_natCast.2 (Nat.pow_dvd_pow 2 (n := 16) (by omega))) ?_
    rw [product, power_eq, Fin.val_mul, Fin.val_ofNat, Nat.mul_mod_mod, Nat.one_mul,
      Nat.mod_eq_of_lt (b := 65536) (by omega), Nat.mul_comm]
    rfl
  · intro p inside
    rw [all p inside, Vector.getElem_map, getElem!_pos F p inside]

private theorem decompress_formula {d y : Nat} (width : 1 ≤ d ∧ d ≤ 11) (small : y < 2 ^ d) :
    ((y * (2 ^ (15 - d) : Nat) : Int).bmod 65536 * 13316 / 65536 + 1).bmod 65536 / 2 =
      ((3329 * y + 2 ^ d / 2) / 2 ^ d : Nat) := by
  obtain rfl | rfl | rfl | rfl | rfl | rfl | rfl | rfl | rfl | rfl | rfl :
    d = 1 ∨ d = 2 ∨ d = 3 ∨ d = 4 ∨ d = 5 ∨ d = 6 ∨ d = 7 ∨ d = 8 ∨ d = 9 ∨ d = 10 ∨ d = 11 := by
      omega
  all_goals
    simp (disch := omega) only [Nat.reduceSub, Nat.reducePow, Int.cast_ofNat_Int, Int.bmod_eq_of_le]
    omega

include vector in
@[step] theorem decompress_spec {Y : Vector (Fin (2 ^ D.val)) 256} (exact : Exact f Y)
    (width : 1 ≤ D.val ∧ D.val ≤ 11) :
    compress.decompress D ops token f ⦃ r => Exact r (Y.map (Decompress D.val)) ⦄ := by
  have := vector.width
  step [compress.decompress]
  step [each_vector_spec] using ops.LANES.val, fun p x => x.val =
    ((f._0.val[p]!.val * (2 ^ (15 - D.val) : Nat)).bmod 65536 * 13316 / 65536 + 1).bmod 65536 / 2
    as ⟨_, all⟩
  · intro _ _ _ before
    step* [compress.decompress, power_spec]
    store_lanes before
    simp_lists [*, before.rest]
  · intro p inside
    rw [all p inside, exact p inside, Vector.getElem_map, val_Decompress (by omega),
      decompress_formula width (Fin.isLt _)]

/-! ## Noise -/

include vector in
@[step] theorem binomial_spec {η : Usize} (allowed : η = 2#usize ∨ η = 3#usize) :
    noise.binomial η ops token f ⦃ r => ∀ p < 256, ∀ x : Nat, x < 2 ^ (2 * η.val) →
      f._0.val[p]!.val = (x : Int) → r._0.val[p]!.val = centredBits η.val x ⦄ := by
  have := vector.width
  let centred (p : Nat) (y : I16) := ∀ x : Nat, x < 2 ^ (2 * η.val) →
    f._0.val[p]!.val = (x : Int) → y.val = centredBits η.val x
  obtain rfl | rfl := allowed
  all_goals
    step* [noise.binomial]
    refine each_vector_spec _ centred this ‹_› fun i s _ before => ?_
    simp +decide only [noise.binomial.loop0, show (2#usize).cast 32 = 2#u32 from rfl,
      show (3#usize).cast 32 = 3#u32 from rfl]
    step* [noise.binomial, forRange_unroll]
    store_lanes before
    intro k _ x small same
    simp_lists [*, before.rest]
    rw [← IScalar.ofInt_val (x := f._0.val[_]!), same]
    keep_only small
    revert x
    decide +kernel

end Proofs.MLKEM

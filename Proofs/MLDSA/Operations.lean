import Proofs.MLDSA.Encoding
import Proofs.MLDSA.Entries
import Proofs.MLDSA.Sample
import Spec.MLDSA.Properties.Rows

/-! # The operations of a backend, in the forms in which the scheme uses them -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.MLDSA

attribute [local irreducible] H NTT NTTInv BitPack BitUnpack SimpleBitPack SimpleBitUnpack

/-- `ops` meets all the contracts of a backend. -/
class Serves {B : Type} (ops : backend.DsaBackend B) : Prop where
  [kernels : Kernels ops]
  [packs : Packs ops.Fields_Fields]
  [samples : Samples ops]

attribute [instance] Serves.kernels Serves.packs Serves.samples

/-- `f` stands for the NTT of `W`. -/
def Transformed (f : poly.Poly) (W : IntPoly) : Prop := Holds (9 * q) f (hat W)

variable {B : Type} {ops : backend.DsaBackend B} {b : B} {f g out : poly.Poly} {F G : Poly}
  {W : IntPoly} {m n : Nat} {P : ParameterSet}

@[scoped scalar_simps] theorem fold_sLen : 32 * bitlen (P.η + P.η) = sLen P := by rw [sLen]

@[scoped scalar_simps] theorem fold_zLen : 32 * bitlen (P.γ₁ - 1 + P.γ₁) = zLen P := by rw [zLen]

@[scoped scalar_simps] theorem fold_t₁Len : 32 * bitlen t₁Max = 320 := by decide +kernel

@[scoped scalar_simps] theorem fold_t₀Len : 32 * bitlen (2 ^ (d - 1) - 1 + 2 ^ (d - 1)) = 416 := by
  decide +kernel

theorem Exact.lift (exact : Exact f W) (small : Below (m + 1) W) : Holds m f (W.map toZq) :=
  exact.holds fun i inside => Nat.le_of_lt_succ (small i inside)

theorem Exact.centered (exact : Exact f (F.map centered)) (small : Below (m + 1) (F.map centered)) :
    Holds m f F := by
  simpa only [Vector.map_map, Function.comp_def, toZq_centered, Vector.map_id_fun', id] using
    exact.lift small

theorem Holds.centered (holds : Holds m f F) (small : m ≤ 4190208) : Exact f (F.map centered) :=
  fun i inside => by
    rw [coefficient_map inside, ← (holds i inside).1]
    exact (centered_toZq (Nat.le_trans (holds i inside).2 small)).symm

@[scoped step] theorem pad_piece_spec {part : Slice U8} {padded : Array U8 680#usize}
    {L : List Byte} (length : part.val.length = n) (same : bytes part.val = L) (fits : n ≤ 680) :
    encoding.pad part padded ⦃ (r, _) => (bytes r.val).take n = L ⦄ := by
  subst length same
  exact pad_spec fits

/-! ## Arithmetic -/

section
variable [Kernels ops]

@[scoped step] theorem transform_spec (exact : Exact f W) (small : Below 524289 W) :
    ops.ntt b f ⦃ r => Transformed r W ⦄ :=
  Kernels.ntt (exact.lift small) (by decide)

@[scoped step] theorem plus_spec (left : Holds m f F) (right : Holds n g G)
    (fits : m + n < 2 ^ 31) : ops.add b f g ⦃ r => Holds (m + n) r (F + G) ⦄ :=
  spec_mono Kernels.add fun _ sums i inside => by
    rw [sums i inside, coefficient_add inside]
    exact (left i inside).add (right i inside) fits

@[scoped step] theorem minus_spec (left : Holds m f F) (right : Holds n g G)
    (fits : m + n < 2 ^ 31) : ops.subtract b f g ⦃ r => Holds (m + n) r (F - G) ⦄ :=
  spec_mono Kernels.subtract fun _ differences i inside => by
    rw [differences i inside, coefficient_sub inside]
    exact (left i inside).sub (right i inside) fits

theorem below_spec {bound : I32} (exact : Exact f W) (small : Below m W) (n : Nat)
    (sizes : bound.val = n ∧ 1 ≤ n ∧ n ≤ q ∧ m ≤ q) :
    ops.reaches b f bound ⦃ r => r.val = 0 ↔ Below n W ⦄ := by
  refine spec_mono (Kernels.reaches (fun i inside => ?_) (by omega)) fun _ flag => flag.2.trans ?_
  · have := small i inside
    rw [exact i inside]
    omega
  · exact forall_congr' fun i => forall_congr' fun inside => by
      rw [exact i inside, sizes.1, Int.ofNat_lt]

private theorem sum_sizes (size n : Nat) : ∑ _j < n, size = size * n := by
  induction n with
  | zero => rfl
  | succ n ih => rw [sum, ih, Nat.mul_succ]

theorem product_spec {left right : Slice poly.Poly} (single : left.val.length = 1)
    (first : Holds (9 * q) left.val[0]! F) (second : StartsWith Transformed right.val W) :
    ops.multiply b left right out ⦃ r =>
      Exact r ((NTTInv (MultiplyNTT F (hat W))).map centered) ⦄ := by
  have zero (v : Poly) : 0 + v = v := Vector.ext fun _ _ => by
    rw [Vector.getElem_add, Vector.getElem_zero, Fin.zero_add]
  have call := Kernels.multiply (ops := ops) (b := b) (f := left) (g := right) (out := out)
    (fun _ => F) (fun _ => hat W) fun _ => 9 * q
  rw [single, sum_sizes, sum, sum, zero] at call
  exact call second.1 (by decide) fun | 0, _ => ⟨first, second.2⟩

variable {row vector : Slice poly.Poly} {ρ : Bytes 32} {i : Nat} {v : Nat → IntPoly}

theorem row_times_spec (entries : Entries 0 P.ℓ (Holds q) row.val (matrixEntry ρ i))
    (transformed : Entries 0 P.ℓ Transformed vector.val v)
    (lengths : row.val.length = P.ℓ ∧ P.ℓ ≤ vector.val.length) :
    ops.multiply b row vector out ⦃ r => Holds 4190208 r (NTTInv (rowTimes P ρ v i)) ⦄ := by
  have call := Kernels.multiply (ops := ops) (b := b) (f := row) (g := vector) (out := out)
    (matrixEntry ρ i) (fun j => hat (v j)) fun _ => q
  rw [lengths.1, sum_sizes, ← rowTimes] at call
  exact spec_mono (call lengths.2 (by have := ℓ_bounds P; omega)
    fun _ inside => ⟨entries.get inside, transformed.get inside⟩)
    fun _ exact => exact.centered (centered_below _)

/-- A row with one more entry, which is not reduced. -/
theorem long_row_times_spec {T C : IntPoly}
    (entries : Entries 0 P.ℓ (Holds q) row.val (matrixEntry ρ i))
    (transformed : Entries 0 P.ℓ Transformed vector.val v) (last : Transformed row.val[P.ℓ]! T)
    (factor : Transformed vector.val[P.ℓ]! C)
    (lengths : row.val.length = P.ℓ + 1 ∧ vector.val.length = P.ℓ + 1) :
    ops.multiply b row vector out ⦃ r =>
      Holds 4190208 r (NTTInv (rowTimes P ρ v i + MultiplyNTT (hat T) (hat C))) ⦄ := by
  refine spec_mono (Kernels.multiply (fun j => if j < P.ℓ then matrixEntry ρ i j else hat T)
    (fun j => if j < P.ℓ then hat (v j) else hat C) (fun j => if j < P.ℓ then q else 9 * q)
    (by omega) ?_ fun j _ => ?_) fun _ exact => ?_
  · rw [lengths.1, sum, Algebra.sum_congr fun _ inside => if_pos inside, sum_sizes]
    simp only [if_neg (Nat.lt_irrefl P.ℓ)]
    have := ℓ_bounds P
    omega
  · obtain inside | rfl : j < P.ℓ ∨ j = P.ℓ := by omega
    · simp only [if_pos inside]
      exact ⟨entries.get inside, transformed.get inside⟩
    · simp only [if_neg (Nat.lt_irrefl P.ℓ)]
      exact ⟨last, factor⟩
  · rw [lengths.1, sum,
      Algebra.sum_congr (g := fun j _ => MultiplyNTT (matrixEntry ρ i j) (hat (v j)))
        fun _ inside => by simp only [if_pos inside], ← rowTimes] at exact
    simp only [if_neg (Nat.lt_irrefl P.ℓ)] at exact
    exact exact.centered (centered_below _)

end

/-! ## The commitment and the challenge -/

/-- `encoded` starts with the first `count` polynomials of w₁. -/
def EncodesW1 (P : ParameterSet) (encoded : List U8) (w₁ : Nat → IntPoly) (count : Nat) : Prop :=
  (bytes encoded).take (w1Len P * count) = chained (fun i => SimpleBitPack (w₁ i) (w₁Max P)) count

@[scoped scalar_simps] theorem encodesW1_zero {encoded : List U8} {w₁ : Nat → IntPoly} :
    EncodesW1 P encoded w₁ 0 ↔ True :=
  iff_true_intro List.take_zero

theorem EncodesW1.whole {encoded : List U8} {w₁ : Nat → IntPoly}
    (encodes : EncodesW1 P encoded w₁ P.k) :
    bytes (encoded.slice 0 (w1Len P * P.k)) = (w1Encode P (tabulate P.k w₁)).toList := by
  rw [w1Encode, map_tabulate, toList_flatten_tabulate, ← encodes, bytes_slice]
  rfl

theorem w1_fits (P : ParameterSet) : w1Len P * P.k ≤ 1024 := by cases P <;> decide +kernel

theorem UseHint_fits (P : ParameterSet) (h : Bool) (r : Zq) :
    0 ≤ UseHint P h r ∧ UseHint P h r ≤ w₁Max P := by
  have := UseHint_range P h r
  rw [w₁Max]
  generalize (q - 1) / (2 * P.γ₂) = m at this
  omega

variable [Serves ops] {encoded : Array U8 1024#usize} {w₁ : Nat → IntPoly}

theorem append_w1_spec {S : Type} {ps : params.ParameterSet S} [Implements ps P] {t : ops.Fields}
    {i : Usize} (before : EncodesW1 P encoded.val w₁ i.val) (exact : Exact f (w₁ i.val))
    (range : ∀ j < 256, ∃ h r, (w₁ i.val)[j]! = UseHint P h r) (inside : i.val < P.k) :
    encoding.pack_w1 ps.toParameters ops.Fields_Fields t f i encoded ⦃ r =>
      EncodesW1 P r.val w₁ (i.val + 1) ⦄ := by
  refine spec_mono (pack_w1_spec exact (fun j inside => ?_) inside) fun _ next => ?_
  · obtain ⟨h, r, same⟩ := range j inside
    exact same ▸ UseHint_fits P h r
  · rw [EncodesW1, next, before, chained]

theorem commitment_spec {t : ops.Keccak} {mu : Array U8 64#usize} {part target : Slice U8}
    {μ : Bytes 64} (same : bytes mu.val = μ.toList) (encodes : EncodesW1 P encoded.val w₁ P.k)
    (whole : part.val = encoded.val.slice 0 n)
    (lengths : n = w1Len P * P.k ∧ target.val.length = P.lambda / 4) :
    sample.h ops.Keccak_Keccak t mu.to_slice part target ⦃ r => r.val.length = P.lambda / 4 ∧
      bytes r.val = (commitmentOf P μ w₁).toList ⦄ := by
  refine h_spec _ _ ?_ lengths.2
  rw [Vector.toList_append, ← encodes.whole, ← same, whole, lengths.1]
  rfl

theorem challenge_below (cTilde : Bytes (P.lambda / 4)) {unit : Int} (small : unit.natAbs ≤ 8192) :
    Below 524289 ((sampleInBall P cTilde).map (unit * ·)) := fun j inside => by
  rw [coefficient_map inside, Int.natAbs_mul]
  exact Nat.lt_of_le_of_lt (Nat.mul_le_mul small (sampleInBall_small P cTilde j inside)) (by decide)

end Proofs.MLDSA

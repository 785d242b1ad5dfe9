import Aeneas.Extracted.MLKEM.Backend
import Proofs.MLKEM.Packing.Fields
import Proofs.SHA3.State

/-! # The contract of the trait `Backend`, against which the schemes are proved -/

namespace Proofs.MLKEM

open Aeneas qedcrypt.mlkem Spec Spec.MLKEM

attribute [local irreducible] MultiplyNTTs ByteEncode

/-- The methods of `ops` return what their documentation says. -/
class Kernels {B : Type} (ops : backend.Backend B) : Prop where
  [permutes : SHA3.PermutesBatch ops.Keccak_Keccak]
  keccak {b} : ops.keccak b ⦃ _ => True ⦄
  ntt {b f F size} (holds : Holds size f F) (small : size ≤ 3328) :
    ops.ntt b f ⦃ r => Holds 20800 r (NTT F) ⦄
  inverse_ntt {b f F} (holds : Holds 2700 f F) :
    ops.inverse_ntt b f ⦃ r => Holds 29328 r (NTTInv F) ⦄
  prepare {b g G size out} (holds : Holds size g G) : ops.prepare b g out ⦃ r => Prepared r G ⦄
  dot {b f stride g out} (F G : Nat → Poly) (few : g.val.length ≤ 4)
      (operands : ∀ j < g.val.length, stride.val * j < f.val.length ∧
        Holds 3328 f.val[stride.val * j]! (F j) ∧ Prepared g.val[j]! (G j)) :
    ops.dot b f stride g out ⦃ r => Holds 2700 r (∑ j < g.val.length, MultiplyNTTs (F j) (G j)) ⦄
  add {b f g F G m n} (left : Holds m f F) (right : Holds n g G) (fits : m + n < 32768) :
    ops.add b f g ⦃ r => Holds (m + n) r (F + G) ⦄
  subtract {b f g F G m n} (left : Holds m f F) (right : Holds n g G) (fits : m + n < 32768) :
    ops.subtract b f g ⦃ r => Holds (m + n) r (F - G) ⦄
  normalize {b f F size} (holds : Holds size f F) : ops.normalize b f ⦃ r => Exact r F ⦄
  excess {b f} (fields : ∀ p < 256, 0 ≤ f._0.val[p]!.val) :
    ops.excess b f ⦃ r => r = 0#u8 ↔ ∀ p < 256, f._0.val[p]!.val < 3329 ⦄
  compress {D b f F size} (holds : Holds size f F) (narrow : D.val ≤ 11) :
    ops.compress D b f ⦃ r => Exact r (F.map (Compress D.val)) ⦄
  decompress {D b f} {Y : Vector (Fin (2 ^ D.val)) 256} (exact : Exact f Y)
    (width : 1 ≤ D.val ∧ D.val ≤ 11) :
    ops.decompress D b f ⦃ r => Exact r (Y.map (Decompress D.val)) ⦄
  binomial {η b f} (allowed : η = 2#usize ∨ η = 3#usize) :
    ops.binomial η b f ⦃ r => ∀ p < 256, ∀ x : Nat, x < 2 ^ (2 * η.val) →
      f._0.val[p]!.val = (x : Int) → r._0.val[p]!.val = centredBits η.val x ⦄
  packs b : Packs (ops.pack · b) (ops.unpack · b) (ops.accept b)

attribute [instance] Kernels.permutes

attribute [step] Kernels.keccak Kernels.ntt Kernels.inverse_ntt Kernels.prepare Kernels.add
  Kernels.subtract Kernels.normalize Kernels.excess Kernels.compress Kernels.binomial

variable {B : Type} {ops : backend.Backend B} [Kernels ops] {b : B} {D : Usize} {f : poly.Poly}
  {source target : Slice U8}

theorem pack_spec {m : Nat} {F : Vector (Fin m) 256} (exact : Exact f F) (width : D ∈ widths)
    (fits : m ≤ 2 ^ D.val) (length : target.val.length = 32 * D.val) :
    ops.pack D b f target ⦃ r => bytes r.val = (ByteEncode D.val F).toList ⦄ :=
  spec_mono ((Kernels.packs b).pack D f target width
    (fun i inside => exact.toNat inside ▸ Nat.lt_of_lt_of_le F[i].isLt fits) length)
    fun _ ⟨length, packed⟩ => exact.encodes length packed

theorem unpack_spec (S : Bytes (32 * D.val)) (same : bytes source.val = S.toList)
    (width : D ∈ widths) :
    ops.unpack D b source f ⦃ r => ∀ i < 256, r._0.val[i]!.val = field D.val S i ⦄ :=
  spec_mono ((Kernels.packs b).unpack D source f width (length_of_bytes same))
    fun _ fields i inside => by
    have := Nat.mul_le_mul_left D.val (show i ≤ 255 by omega)
    rw [fields i inside, val_fieldAt same (width_bounds width).2 (by omega)]

/-- The sum of products along a row, a column or a vector of `f`. -/
theorem row_spec {k : Nat} {f : Slice poly.Poly} {g : Slice poly.Multiplicand} {stride : Usize}
    {out : poly.Poly} (F G : PolyVector k) (few : k ≤ 4) (length : g.val.length = k)
    (prepared : ∀ j (_ : j < k), Prepared g.val[j]! G[j])
    (row : ∀ j (_ : j < k), stride.val * j < f.val.length ∧ Exact f.val[stride.val * j]! F[j]) :
    ops.dot b f stride g out ⦃ r => Holds 2700 r (dot F G) ⦄ := by
  subst length
  have same : dot F G = ∑ j < g.val.length, MultiplyNTTs F[j]! G[j]! :=
    congrArg (Spec.sum g.val.length)
      (funext fun j => funext fun inside => by rw [getElem!_pos F, getElem!_pos G])
  rw [same]
  refine Kernels.dot (F[·]!) (G[·]!) few fun j inside => ?_
  simp only [getElem!_pos (cont := PolyVector _), inside]
  exact ⟨(row j inside).1, (row j inside).2.holds, prepared j inside⟩

end Proofs.MLKEM

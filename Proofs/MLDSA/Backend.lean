import Aeneas.Extracted.MLDSA.Backend
import Proofs.Bytes
import Proofs.MLDSA.Poly
import Spec.MLDSA.NTT
import Spec.MLDSA.Rounding

/-! # The contracts of a backend's arithmetic and packing, against which the scheme is proved -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.mldsa Spec Spec.MLDSA

/-- The arithmetic of `ops` returns what its documentation says. -/
class Kernels {B : Type} (ops : backend.DsaBackend B) : Prop where
  ntt {b f F size} (holds : Holds size f F) (small : size ≤ 2 ^ 22) :
    ops.ntt b f ⦃ r => Holds (9 * q) r (NTT F) ⦄
  multiply {b f g out} (F G : Nat → Poly) (size : Nat → Nat)
      (enough : f.val.length ≤ g.val.length) (small : ∑ j < f.val.length, size j ≤ 28 * q)
      (operands : ∀ j < f.val.length,
        Holds (size j) f.val[j]! (F j) ∧ Holds (9 * q) g.val[j]! (G j)) :
    ops.multiply b f g out ⦃ r =>
      Exact r ((NTTInv (∑ j < f.val.length, MultiplyNTT (F j) (G j))).map centered) ⦄
  add {b f g} :
    ops.add b f g ⦃ r => ∀ i < 256, r._0.val[i]! = f._0.val[i]!.wrapping_add g._0.val[i]! ⦄
  subtract {b f g} :
    ops.subtract b f g ⦃ r => ∀ i < 256, r._0.val[i]! = f._0.val[i]!.wrapping_sub g._0.val[i]! ⦄
  reaches {b f} {bound : I32} (small : ∀ i < 256, f._0.val[i]!.val.natAbs ≤ q)
      (range : 1 ≤ bound.val ∧ bound.val ≤ q) :
    ops.reaches b f bound ⦃ r =>
      r.val ≤ 1 ∧ (r.val = 0 ↔ ∀ i < 256, f._0.val[i]!.val.natAbs < bound.val) ⦄
  differences {b f g hint} : ops.differences b f g hint ⦃ (count, r) =>
    (∀ i < 256, r.val[i]!.val = if f._0.val[i]! = g._0.val[i]! then 0 else 1) ∧
    count.val = ∑ i < 256, r.val[i]!.val ⦄
  power2round {b f high F size} (holds : Holds size f F) (small : size < q) :
    ops.power2round b f high ⦃ (r₀, r₁) =>
      Exact r₀ (F.map fun r => (Power2Round r).2) ∧ Exact r₁ (F.map fun r => (Power2Round r).1) ⦄
  decompose {b f high low F size} {γ₂ : I32} (P : ParameterSet) (same : γ₂.val = P.γ₂)
      (holds : Holds size f F) (small : size < q) :
    ops.decompose b γ₂ f high low ⦃ (r₁, r₀) =>
      Exact r₁ (F.map (HighBits P)) ∧ Exact r₀ (F.map (LowBits P)) ⦄

attribute [step] Kernels.ntt Kernels.add Kernels.subtract Kernels.reaches Kernels.differences
  Kernels.power2round

/-- The widths of the fields that ML-DSA packs with an offset, or unpacks. -/
def widths : List Usize := [3#usize, 4#usize, 10#usize, 13#usize, 18#usize, 20#usize]

/-- The methods of `ops` that pack and unpack return what their documentation says. -/
class Packs {T : Type} (ops : backend.Fields T) : Prop where
  pack_simple {D t f target} {W : IntPoly} (b : Nat) (exact : Exact f W)
      (width : D ∈ [4#usize, 6#usize, 10#usize]) (digits : bitlen b = D.val)
      (range : ∀ i < 256, (0 : Int) ≤ W[i]! ∧ W[i]! ≤ (b : Int))
      (length : target.val.length = 32 * D.val) :
    ops.pack_simple D t f target ⦃ r => bytes r.val = (SimpleBitPack W b).toList ⦄
  pack {D t f target} {top : I32} {W : IntPoly} (a b : Nat) (exact : Exact f W) (width : D ∈ widths)
      (digits : bitlen (a + b) = D.val) (same : top.val = b)
      (range : ∀ i < 256, -(a : Int) ≤ W[i]! ∧ W[i]! ≤ (b : Int))
      (room : 32 * D.val ≤ target.val.length) :
    ops.pack D t f top target ⦃ r => r.val.length = target.val.length ∧
      bytes r.val = (BitPack W a b).toList ++ (bytes target.val).drop (32 * D.val) ⦄
  unpack {D t source f} {top : I32} (a b : Nat) (V : Bytes (32 * bitlen (a + b)))
      (width : D ∈ widths) (digits : bitlen (a + b) = D.val) (same : top.val = b)
      (starts : (bytes source.val).take (32 * D.val) = V.toList) :
    ops.unpack D t source top f ⦃ r => Exact r (BitUnpack a b V) ⦄

end Proofs.MLDSA

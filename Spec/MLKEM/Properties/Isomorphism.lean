import Spec.Algebra.Properties.Transform
import Spec.MLKEM.Properties.NTT

/-!
# The NTT is a ring isomorphism

FIPS 203 (13 August 2024), section 4.3 and Appendix A. `f ⋆ g` is the schoolbook product in
R_q = ℤ_q[X]/(X²⁵⁶ + 1).
-/

namespace Spec.MLKEM

open Algebra

/-! ## The powers of ζ -/

/-- Appendix A: the first table, as printed. -/
def printedZetas : List Zq := [
  1, 1729, 2580, 3289, 2642, 630, 1897, 848, 1062, 1919, 193, 797, 2786, 3260, 569, 1746,
  296, 2447, 1339, 1476, 3046, 56, 2240, 1333, 1426, 2094, 535, 2882, 2393, 2879, 1974, 821,
  289, 331, 3253, 1756, 1197, 2304, 2277, 2055, 650, 1977, 2513, 632, 2865, 33, 1320, 1915,
  2319, 1435, 807, 452, 1438, 2868, 1534, 2402, 2647, 2617, 1481, 648, 2474, 3110, 1227, 910,
  17, 2761, 583, 2649, 1637, 723, 2288, 1100, 1409, 2662, 3281, 233, 756, 2156, 3015, 3050,
  1703, 1651, 2789, 1789, 1847, 952, 1461, 2687, 939, 2308, 2437, 2388, 733, 2337, 268, 641,
  1584, 2298, 2037, 3220, 375, 2549, 2090, 1645, 1063, 319, 2773, 757, 2099, 561, 2466, 2594,
  2804, 1092, 403, 1026, 1143, 2150, 2775, 886, 1722, 1212, 1874, 1029, 2110, 2935, 885, 2154]

/-- Appendix A: the second table, as printed. -/
def printedGammas : List Zq := [
  17, -17, 2761, -2761, 583, -583, 2649, -2649,
  1637, -1637, 723, -723, 2288, -2288, 1100, -1100,
  1409, -1409, 2662, -2662, 3281, -3281, 233, -233,
  756, -756, 2156, -2156, 3015, -3015, 3050, -3050,
  1703, -1703, 1651, -1651, 2789, -2789, 1789, -1789,
  1847, -1847, 952, -952, 1461, -1461, 2687, -2687,
  939, -939, 2308, -2308, 2437, -2437, 2388, -2388,
  733, -733, 2337, -2337, 268, -268, 641, -641,
  1584, -1584, 2298, -2298, 2037, -2037, 3220, -3220,
  375, -375, 2549, -2549, 2090, -2090, 1645, -1645,
  1063, -1063, 319, -319, 2773, -2773, 757, -757,
  2099, -2099, 561, -561, 2466, -2466, 2594, -2594,
  2804, -2804, 1092, -1092, 403, -403, 1026, -1026,
  1143, -1143, 2150, -2150, 2775, -2775, 886, -886,
  1722, -1722, 1212, -1212, 1874, -1874, 1029, -1029,
  2110, -2110, 2935, -2935, 885, -885, 2154, -2154]

theorem printedZetas_eq : printedZetas = (range 0 128).map fun i => ζ ^ BitRev₇ i := by
  simp only [pow_eq_ofNat]
  decide +kernel

theorem printedGammas_eq : printedGammas = (range 0 128).map fun i => ζ ^ (2 * BitRev₇ i + 1) := by
  simp only [pow_eq_ofNat]
  decide +kernel

private theorem tree : Twiddles (fun i => ζ ^ BitRev₇ i) 7 ∧
    ∀ i < 2 ^ 7, node (fun i => ζ ^ BitRev₇ i) (2 ^ 7 + i) = ζ ^ (2 * BitRev₇ i + 1) := by
  simp only [Twiddles, pow_eq_ofNat]
  decide +kernel

/-! ## The isomorphism -/

/-- Algorithm 12 is the product in ℤ_q[X]/(X² − γ). -/
theorem BaseCaseMultiply_eq (a b : Vector Zq 2) (γ : Zq) :
    BaseCaseMultiply a[0] a[1] b[0] b[1] γ = ((mulMod γ a b)[0], (mulMod γ a b)[1]) := by
  simp only [BaseCaseMultiply, mulMod, Vector.getElem_ofFn, sum, Prod.mk.injEq, Nat.le_refl,
    Nat.zero_le, ↓reduceDIte, Nat.reduceSub, Nat.reduceAdd]
  constructor <;> grobner

theorem component_MultiplyNTTs (a b : Poly) (i : Nat) (within : i < 128) :
    component 2 (MultiplyNTTs a b) i =
      mulMod (ζ ^ (2 * BitRev₇ i + 1)) (component 2 a i) (component 2 b i) := by
  have entry (f : Poly) (r) (_ : r < 2) : (component 2 f i)[r] = f[2 * i + r] := by
    rw [component, Vector.getElem_ofFn, Vector.getElem?_eq_getElem, Option.getD_some]
  have product := BaseCaseMultiply_eq (component 2 a i) (component 2 b i) (ζ ^ (2 * BitRev₇ i + 1))
  simp only [entry, Nat.add_zero] at product
  refine Vector.ext fun r small => ?_
  simp only [entry, MultiplyNTTs_eq, Vector.getElem_ofFn, show (2 * i + r) / 2 = i by omega,
    pairProduct, product, Nat.mul_add_mod]
  match r with
  | 0 | 1 => rfl

/-- **Section 4.3.** Algorithm 9 is a ring isomorphism from R_q onto the product T_q of the 128
rings ℤ_q[X]/(X² − ζ ^ (2 BitRev₇ i + 1)). Algorithm 10 is its inverse, and Algorithm 11 multiplies
in T_q. -/
theorem NTT_isomorphism :
    Isomorphism 2 (fun i => ζ ^ (2 * BitRev₇ i + 1)) NTT NTTInv MultiplyNTTs := by
  have forward (count : Nat) (divides : 128 / (128 / count) = count) (f : Poly) :
      splitLayer (fun i => ζ ^ BitRev₇ i) count f = forwardLayer (128 / count) f := by
    rw [forwardLayer, divides]
    rfl
  have backward (count : Nat) (divides : 256 / (128 / count) = 2 * count) (f : Poly) :
      mergeLayer (fun i => ζ ^ BitRev₇ i) count f = inverseLayer (128 / count) f := by
    rw [inverseLayer, divides]
    rfl
  refine .of_layers (c := 3303) tree.1 (by decide) tree.2 (by decide +kernel) (fun f => ?_)
    (fun a => ?_) component_MultiplyNTTs
  · simp only [NTT_eq, splitLayers, List.foldl, Nat.reducePow, Nat.reduceDiv, forward]
  · simp only [NTTInv_eq, mergeLayers, List.foldl, Nat.reducePow, Nat.reduceDiv, Nat.reduceMul,
      backward, Fin.mul_comm _ (3303 : Zq)]

variable (f g : Poly) {k : Nat}

theorem NTTInv_NTT : NTTInv (NTT f) = f := NTT_isomorphism.inverse_transform f

theorem NTT_NTTInv : NTT (NTTInv f) = f := NTT_isomorphism.transform_inverse f

theorem NTT_add : NTT (f + g) = NTT f + NTT g := NTT_isomorphism.map_add f g

theorem NTT_mul : NTT (f ⋆ g) = MultiplyNTTs (NTT f) (NTT g) := NTT_isomorphism.map_mul f g

theorem NTTInv_add : NTTInv (f + g) = NTTInv f + NTTInv g := NTT_isomorphism.inverse_add f g

theorem NTTInv_MultiplyNTTs : NTTInv (MultiplyNTTs f g) = NTTInv f ⋆ NTTInv g :=
  NTT_isomorphism.inverse_multiply f g

/-- Equation 2.14 computes the inner product over R_q. -/
theorem NTTInv_dot (u v : PolyVector k) : NTTInv (dot u v) = ∑ j < k, NTTInv u[j] ⋆ NTTInv v[j] :=
  (NTT_isomorphism.inverse_sum _).trans (sum_congr fun _ _ => NTTInv_MultiplyNTTs ..)

end Spec.MLKEM

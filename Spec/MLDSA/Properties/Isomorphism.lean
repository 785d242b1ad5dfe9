import Spec.Algebra.Properties.Transform
import Spec.MLDSA.NTT
import Spec.MLDSA.Properties.Encoding

/-!
# The NTT is a ring isomorphism

FIPS 204 (13 August 2024), sections 2.5 and 7.5, and Appendix B. `f ⋆ g` is the schoolbook product
in R_q = ℤ_q[X]/(X²⁵⁶ + 1).
-/

namespace Spec.MLDSA

open Algebra

/-! ## The powers of ζ -/

/-- Algorithm 43 reverses eight bits. -/
theorem BitRev₈_eq (m : Nat) : BitRev₈ m = m / 128 % 2 + m / 64 % 2 * 2 + m / 32 % 2 * 4 +
    m / 16 % 2 * 8 + m / 8 % 2 * 16 + m / 4 % 2 * 32 + m / 2 % 2 * 64 + m % 2 * 128 := by
  simp only [BitRev₈, BitsToInteger_eq, IntegerToBits_eq, Vector.getElem_ofFn, Nat.toNat_testBit]
  simp only [sum, Nat.reduceSub, Nat.reducePow, Nat.zero_add, Nat.mul_one, Nat.div_one]

/-- Appendix B: zetas[1..255], as printed. The 0 that is printed before them is never used. -/
def printedZetas : List Zq := [
  4808194, 3765607, 3761513, 5178923, 5496691, 5234739, 5178987, 7778734, 3542485, 2682288,
  2129892, 3764867, 7375178, 557458, 7159240, 5010068, 4317364, 2663378, 6705802, 4855975,
  7946292, 676590, 7044481, 5152541, 1714295, 2453983, 1460718, 7737789, 4795319, 2815639,
  2283733, 3602218, 3182878, 2740543, 4793971, 5269599, 2101410, 3704823, 1159875, 394148,
  928749, 1095468, 4874037, 2071829, 4361428, 3241972, 2156050, 3415069, 1759347, 7562881,
  4805951, 3756790, 6444618, 6663429, 4430364, 5483103, 3192354, 556856, 3870317, 2917338,
  1853806, 3345963, 1858416, 3073009, 1277625, 5744944, 3852015, 4183372, 5157610, 5258977,
  8106357, 2508980, 2028118, 1937570, 4564692, 2811291, 5396636, 7270901, 4158088, 1528066,
  482649, 1148858, 5418153, 7814814, 169688, 2462444, 5046034, 4213992, 4892034, 1987814,
  5183169, 1736313, 235407, 5130263, 3258457, 5801164, 1787943, 5989328, 6125690, 3482206,
  4197502, 7080401, 6018354, 7062739, 2461387, 3035980, 621164, 3901472, 7153756, 2925816,
  3374250, 1356448, 5604662, 2683270, 5601629, 4912752, 2312838, 7727142, 7921254, 348812,
  8052569, 1011223, 6026202, 4561790, 6458164, 6143691, 1744507, 1753, 6444997, 5720892,
  6924527, 2660408, 6600190, 8321269, 2772600, 1182243, 87208, 636927, 4415111, 4423672,
  6084020, 5095502, 4663471, 8352605, 822541, 1009365, 5926272, 6400920, 1596822, 4423473,
  4620952, 6695264, 4969849, 2678278, 4611469, 4829411, 635956, 8129971, 5925040, 4234153,
  6607829, 2192938, 6653329, 2387513, 4768667, 8111961, 5199961, 3747250, 2296099, 1239911,
  4541938, 3195676, 2642980, 1254190, 8368000, 2998219, 141835, 8291116, 2513018, 7025525,
  613238, 7070156, 6161950, 7921677, 6458423, 4040196, 4908348, 2039144, 6500539, 7561656,
  6201452, 6757063, 2105286, 6006015, 6346610, 586241, 7200804, 527981, 5637006, 6903432,
  1994046, 2491325, 6987258, 507927, 7192532, 7655613, 6545891, 5346675, 8041997, 2647994,
  3009748, 5767564, 4148469, 749577, 4357667, 3980599, 2569011, 6764887, 1723229, 1665318,
  2028038, 1163598, 5011144, 3994671, 8368538, 7009900, 3020393, 3363542, 214880, 545376,
  7609976, 3105558, 7277073, 508145, 7826699, 860144, 3430436, 140244, 6866265, 6195333,
  3123762, 2358373, 6187330, 5365997, 6663603, 2926054, 7987710, 8077412, 3531229, 4405932,
  4606686, 1900052, 7598542, 1054478, 7648983]

theorem printedZetas_eq : printedZetas = (range 1 256).map zetas := by
  unfold zetas
  simp only [pow_eq_ofNat, BitRev₈_eq]
  decide +kernel

private theorem tree : Twiddles zetas 8 ∧
    ∀ i < 2 ^ 8, node zetas (2 ^ 8 + i) = ζ ^ (2 * BitRev₈ i + 1) := by
  unfold zetas
  simp only [Twiddles, pow_eq_ofNat, BitRev₈_eq]
  decide +kernel

/-! ## The algorithms, layer by layer -/

/-- The innermost loop of Algorithms 41 and 42 does one block of a layer. -/
private theorem forIn'_butterflies {len block start : Nat} {w : Poly}
    {body : (j : Nat) → j ∈ range start (start + len) → Poly → Id (ForInStep Poly)}
    (butterfly : Nat → Zq → Zq → Zq × Zq) (place : start = 2 * len * block)
    (bound : start + 2 * len ≤ 256)
    (step : ∀ j member (v : Poly) (_ : 0 < len) (_ : j + len < 256), body j member v = pure (.yield
      ((v.set j (butterfly block v[j] v[j + len]).1).set (j + len)
        (butterfly block v[j] v[j + len]).2))) :
    forIn' (range start (start + len)) (filled w (butterflies butterfly len w) start) body =
      pure (filled w (butterflies butterfly len w) (2 * len * (block + 1))) := by
  have pair {j} (low : start ≤ j) (high : j < start + len) :=
    getElem_butterflies butterfly w (place ▸ low) (place ▸ high)
  rw [Nat.mul_succ (2 * len), ← place]
  generalize butterflies butterfly len w = after at pair
  obtain ⟨state, entry⟩ : ∃ state : Nat → Poly, ∀ j i (_ : i < 256),
      (state j)[i] = if i < j ∨ start + len ≤ i ∧ i < j + len then after[i] else w[i] :=
    ⟨fun j => .ofFn fun i =>
      if i.val < j ∨ start + len ≤ i.val ∧ i.val < j + len then after[i.val] else w[i.val],
      fun _ _ _ => Vector.getElem_ofFn _⟩
  rw [forIn'_range state (Nat.le_add_right ..)]
  · refine congrArg _ (Vector.ext fun i _ => ?_)
    have done : i < start + len ∨ start + len ≤ i ∧ i < start + len + len ↔
        i < start + 2 * len := by omega
    simp only [entry, getElem_filled, done]
  · refine Vector.ext fun i _ => ?_
    simp only [entry, getElem_filled, show ¬(start + len ≤ i ∧ i < start + len) by omega, or_false]
  · intro j low high _
    have ⟨left, right⟩ := pair low high (by omega)
    rw [step _ _ _ (by omega) (by omega), entry, entry, if_neg (by omega), if_neg (by omega),
      ← left, ← right]
    refine yield_congr (Vector.ext fun i _ => ?_)
    simp only [Vector.getElem_set, entry]
    clear step entry pair left right
    grind

theorem NTT_eq (w : Poly) : NTT w = splitLayers zetas 8 w := by
  have sizes : ∀ t < 8, ∀ len ∈ [128, 64, 32, 16, 8, 4, 2, 1][t]?, 128 / 2 ^ t = len ∧
      (256 + 2 * len - 1) / (2 * len) = 2 ^ t ∧ 2 * len * 2 ^ t = 256 := by
    decide +kernel
  simp only [NTT]
  rw [forIn'_entries fun t => ⟨2 ^ t - 1, splitLayers zetas t w⟩]
  case start => rw [splitLayers]
  case step =>
    intro t len ht entry hlen
    have ⟨half, count, total⟩ := sizes t ht len entry
    have positive := Nat.two_pow_pos t
    rw [splitLayers, splitLayer, half]
    generalize splitLayers zetas t w = v
    generalize forward : (fun block a b => _ : Nat → Zq → Zq → Zq × Zq) = butterfly
    rw [forIn'_blocks (2 ^ t) (fun block =>
      ⟨2 ^ t + block - 1, filled v (butterflies butterfly len v) (2 * len * block)⟩) count]
    case start => rw [Nat.mul_zero, filled_zero, Nat.add_zero]
    case step =>
      intro block _ hstart
      dsimp only
      rw [forIn'_butterflies butterfly rfl (block_le hlen hstart)]
      · exact yield_congr₂ (by omega) rfl
      · intro j _ u _ _
        simp only [pure_bind, Vector.getElem_set, if_neg (show j + len ≠ j by omega), ← forward,
          show 2 ^ t + block - 1 + 1 = 2 ^ t + block by omega]
        rw [Vector.set_comm _ _ (by omega)]
    simp only [pure_bind, total, filled_of_le (Nat.le_refl 256), Nat.pow_succ, Nat.mul_two]
  simp only [pure_bind, Id.run_pure, List.length_cons, List.length_nil, Nat.reduceAdd]

theorem NTTInv_eq (w : Poly) : NTTInv w = (mergeLayers zetas 8 w).map (8347681 * ·) := by
  have sizes : ∀ t < 8, ∀ len ∈ [1, 2, 4, 8, 16, 32, 64, 128][t]?, 128 / 2 ^ (7 - t) = len ∧
      (256 + 2 * len - 1) / (2 * len) = 2 ^ (7 - t) ∧ 2 * len * 2 ^ (7 - t) = 256 := by
    decide +kernel
  obtain ⟨state, first, next⟩ : ∃ state : Nat → Poly, state 0 = w ∧
      ∀ t, state (t + 1) = mergeLayer zetas (2 ^ (7 - t)) (state t) :=
    ⟨Nat.rec w fun t => mergeLayer zetas (2 ^ (7 - t)), rfl, fun _ => rfl⟩
  have rest (t) (_ : t ≤ 8) : mergeLayers zetas 8 w = mergeLayers zetas (8 - t) (state t) := by
    induction t with
    | zero => rw [first]
    | succ t ih =>
      rw [ih (by omega), next, show 8 - t = 7 - t + 1 by omega, mergeLayers,
        show 8 - (t + 1) = 7 - t by omega]
  rw [rest 8 (Nat.le_refl 8), Nat.sub_self, mergeLayers]
  simp only [NTTInv]
  rw [forIn'_entries fun t => ⟨2 ^ (8 - t), state t⟩]
  case start => rw [first]
  case step =>
    intro t len (ht : t < 8) entry hlen
    have ⟨half, count, total⟩ := sizes t ht len entry
    rw [next, mergeLayer, half, show 8 - t = 7 - t + 1 by omega, Nat.pow_succ',
      show 8 - (t + 1) = 7 - t by omega]
    generalize state t = v, 2 ^ (7 - t) = blocks at count total
    generalize backward : (fun block a b => _ : Nat → Zq → Zq → Zq × Zq) = butterfly
    rw [forIn'_blocks blocks (fun block =>
      ⟨2 * blocks - block, filled v (butterflies butterfly len v) (2 * len * block)⟩) count]
    case start => rw [Nat.mul_zero, filled_zero, Nat.sub_zero]
    case step =>
      intro block _ hstart
      dsimp only
      rw [forIn'_butterflies butterfly rfl (block_le (List.mem_reverse.mp hlen) hstart)]
      · exact yield_congr₂ (by omega) rfl
      · intro j _ u _ _
        have signs (z a b : Zq) : -z * (a - b) = z * (b - a) := by grobner
        simp only [pure_bind, Vector.getElem_set, if_neg (show j ≠ j + len by omega), ← backward,
          if_true, Vector.set_set, signs, Nat.sub_right_comm _ block]
    simp only [pure_bind, total, filled_of_le (Nat.le_refl 256), Nat.two_mul blocks,
      Nat.add_sub_cancel]
  simp only [pure_bind, Id.run_pure, List.length_cons, List.length_nil, Nat.reduceAdd]

/-! ## The isomorphism -/

private theorem getElem_component (f : Poly) {i : Nat} (inside : i < 256) :
    (component 1 f i)[0] = f[i] := by
  simp only [component, Vector.getElem_ofFn, Nat.one_mul, Nat.add_zero,
    Vector.getElem?_eq_getElem inside, Option.getD_some]

/-- **Section 7.5.** Algorithm 41 is a ring isomorphism from R_q onto the product T_q of the 256
rings ℤ_q[X]/(X − ζ ^ (2 BitRev₈ i + 1)), each of which is ℤ_q. Algorithm 42 is its inverse, and
Algorithm 45 multiplies in T_q. -/
theorem NTT_isomorphism :
    Isomorphism 1 (fun i => ζ ^ (2 * BitRev₈ i + 1)) NTT NTTInv MultiplyNTT := by
  refine .of_layers tree.1 (by decide) tree.2 (by decide +kernel) NTT_eq NTTInv_eq
    fun a b i (inside : i < 256) => Vector.ext fun r small => ?_
  obtain rfl : r = 0 := by omega
  rw [mulMod, Vector.getElem_ofFn, sum_single 0 small (by omega), dif_pos (Nat.zero_le _)]
  simp only [Nat.sub_self, getElem_component _ inside, MultiplyNTT, Vector.getElem_ofFn,
    Fin.getElem_fin]

/-- Entry `i` of the transform is the polynomial's value at ζ ^ (2 BitRev₈ i + 1). -/
theorem getElem_NTT (w : Poly) {i : Nat} (inside : i < 256) :
    (NTT w)[i] = ∑ j < 256, w[j] * (ζ ^ (2 * BitRev₈ i + 1)) ^ j := by
  rw [← getElem_component _ inside, NTT_isomorphism.component_transform w i inside, remainder,
    Vector.getElem_ofFn]
  exact sum_congr fun j _ => by rw [if_pos (Nat.mod_one j), Nat.div_one]

attribute [local irreducible] NTT NTTInv MultiplyNTT mulMod

variable (f g : Poly) {k ℓ : Nat}

theorem NTTInv_NTT : NTTInv (NTT f) = f := NTT_isomorphism.inverse_transform f

theorem NTT_NTTInv : NTT (NTTInv f) = f := NTT_isomorphism.transform_inverse f

theorem NTT_mul : NTT (f ⋆ g) = MultiplyNTT (NTT f) (NTT g) := NTT_isomorphism.map_mul f g

/-- Algorithm 47 computes the product of a scalar and a vector over R_q. -/
theorem NTTInv_ScalarVectorNTT (c : Poly) (v : Vector Poly ℓ) :
    (ScalarVectorNTT (NTT c) (v.map NTT)).map NTTInv = v.map (c ⋆ ·) :=
  Vector.ext fun i _ => by simp only [ScalarVectorNTT, Vector.getElem_map, ← NTT_mul, NTTInv_NTT]

/-- Algorithm 48 computes the product of a matrix and a vector over R_q. -/
theorem NTTInv_MatrixVectorNTT (MHat : Vector (Vector Poly ℓ) k) (v : Vector Poly ℓ) :
    (MatrixVectorNTT MHat (v.map NTT)).map NTTInv =
      .ofFn fun i => ∑ j < ℓ, NTTInv MHat[i][j] ⋆ v[j] :=
  Vector.ext fun i _ => by
    rw [Vector.getElem_map, MatrixVectorNTT, Vector.getElem_ofFn, Vector.getElem_ofFn]
    refine (NTT_isomorphism.inverse_sum _).trans (sum_congr fun j _ => ?_)
    rw [NTT_isomorphism.inverse_multiply, Vector.getElem_map, NTTInv_NTT]

end Spec.MLDSA

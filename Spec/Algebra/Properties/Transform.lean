import Spec.Algebra.Properties.Polynomials

/-!
# Number-theoretic transforms

`Isomorphism` is what FIPS 203 and FIPS 204 say of their transforms. Both meet it for one reason.
Since X²ᵐ − z² = (Xᵐ − z)(Xᵐ + z), the factors of X²⁵⁶ + 1 form a binary tree, in which node `i` has
the children `2 * i` and `2 * i + 1`. Each layer of butterflies takes the remainders modulo one
level of the tree to those modulo the next.
-/

namespace Spec.Algebra

open Lean.Grind (CommRing)

variable {R : Type} [CommRing R]

/-! ## The statement -/

/-- Entries `d * i` to `d * i + d - 1` of `f`: component `i` of a tuple of polynomials. -/
def component (d : Nat) (f : Vector R 256) (i : Nat) : Vector R d :=
  .ofFn fun r => f[d * i + r.val]?.getD 0

/-- `transform` is a ring isomorphism from R[X]/(X²⁵⁶ + 1) onto the product of the `256 / d` rings
R[X]/(Xᵈ − γ i). Its inverse is `inverse`, and `multiply` is the product's multiplication. -/
structure Isomorphism (d : Nat) (γ : Nat → R) (transform inverse : Vector R 256 → Vector R 256)
    (multiply : Vector R 256 → Vector R 256 → Vector R 256) : Prop where
  component_transform : ∀ f, ∀ i < 256 / d, component d (transform f) i = remainder d (γ i) f
  component_multiply : ∀ a b, ∀ i < 256 / d,
    component d (multiply a b) i = mulMod (γ i) (component d a i) (component d b i)
  map_one : ∀ i < 256 / d, component d (transform one) i = one
  map_add : ∀ f g, transform (f + g) = transform f + transform g
  map_mul : ∀ f g, transform (f ⋆ g) = multiply (transform f) (transform g)
  inverse_transform : ∀ f, inverse (transform f) = f
  transform_inverse : ∀ a, transform (inverse a) = a

namespace Isomorphism

variable {d : Nat} {γ : Nat → R} {transform inverse : Vector R 256 → Vector R 256}
  {multiply : Vector R 256 → Vector R 256 → Vector R 256}
  (iso : Isomorphism d γ transform inverse multiply) (a b : Vector R 256)
include iso

theorem inverse_add : inverse (a + b) = inverse a + inverse b := by
  rw [← iso.inverse_transform (inverse a + inverse b)]
  simp only [iso.map_add, iso.transform_inverse]

theorem inverse_sub : inverse (a - b) = inverse a - inverse b :=
  map_sub_of_add iso.inverse_add a b

theorem inverse_sum {k : Nat} (a : (i : Nat) → i < k → Vector R 256) :
    inverse (sum k a) = sum k fun i h => inverse (a i h) :=
  map_sum_of_add iso.inverse_add a

theorem inverse_multiply : inverse (multiply a b) = inverse a ⋆ inverse b := by
  rw [← iso.inverse_transform (inverse a ⋆ inverse b)]
  simp only [iso.map_mul, iso.transform_inverse]

end Isomorphism

theorem ext_component {d : Nat} (divides : d * (256 / d) = 256) {f g : Vector R 256}
    (same : ∀ i < 256 / d, component d f i = component d g i) : f = g := by
  ext j inside
  have positive : 0 < d := Nat.pos_of_lt_mul_right (divides ▸ inside)
  have entry := congrArg (·[j % d]'(Nat.mod_lt j positive))
    (same (j / d) (Nat.div_lt_of_lt_mul (by omega)))
  simpa [component, Nat.div_add_mod, inside] using entry

theorem component_add (d : Nat) (f g : Vector R 256) (i : Nat) :
    component d (f + g) i = component d f i + component d g i := by
  ext r
  by_cases inside : d * i + r < 256 <;> simp [component, inside, Lean.Grind.Semiring.add_zero]

/-! ## Layers -/

/-- Cuts `f` into blocks of `2 * len` entries, and applies `butterfly` with a block's number to each
pair of entries `len` apart in that block. -/
def butterflies (butterfly : Nat → R → R → R × R) (len : Nat) (f : Vector R 256) : Vector R 256 :=
  .ofFn fun j =>
    let block := j.val / (2 * len)
    if j.val % (2 * len) < len then (butterfly block f[j.val] (f[j.val + len]?.getD 0)).1
    else (butterfly block (f[j.val - len]?.getD 0) f[j.val]).2

theorem getElem_butterflies (butterfly : Nat → R → R → R × R) (f : Vector R 256) {len block j : Nat}
    (low : 2 * len * block ≤ j) (high : j < 2 * len * block + len) (inside : j + len < 256) :
    (butterflies butterfly len f)[j] = (butterfly block f[j] f[j + len]).1 ∧
      (butterflies butterfly len f)[j + len] = (butterfly block f[j] f[j + len]).2 := by
  have place (i) (_ : 2 * len * block ≤ i) (_ : i < 2 * len * block + 2 * len) :
      i / (2 * len) = block ∧ i % (2 * len) = i - 2 * len * block :=
    (Nat.div_mod_unique (by omega)).mpr (by omega)
  simp only [butterflies, Vector.getElem_ofFn, place j low (by omega),
    place (j + len) (by omega) (by omega), Nat.add_sub_cancel]
  rw [if_pos (by omega), if_neg (by omega), Vector.getElem?_eq_getElem inside,
    Vector.getElem?_eq_getElem (show j < 256 by omega)]
  exact ⟨rfl, rfl⟩

omit [CommRing R] in
theorem ext_pairs {len count : Nat} (total : 2 * len * count = 256) {f g : Vector R 256}
    (same : ∀ block < count, ∀ j, 2 * len * block ≤ j → j < 2 * len * block + len →
      ∀ _ : j + len < 256, f[j] = g[j] ∧ f[j + len] = g[j + len]) : f = g := by
  ext j inside
  have block : j / (2 * len) < count := Nat.div_lt_of_lt_mul (by omega)
  have bound := Nat.mul_le_mul_left (2 * len) block
  have division := Nat.div_add_mod j (2 * len)
  have rest := Nat.mod_lt j (Nat.pos_of_lt_mul_right (total ▸ inside))
  rw [Nat.mul_succ] at bound
  by_cases first : j % (2 * len) < len
  · exact (same _ block j (by omega) (by omega) (by omega)).1
  · simpa only [show j - len + len = j by omega] using
      (same _ block (j - len) (by omega) (by omega) (by omega)).2

/-- The layer of a transform that works on `count` blocks, with the twiddles `z`. -/
def splitLayer (z : Nat → R) (count : Nat) : Vector R 256 → Vector R 256 :=
  butterflies (len := 128 / count) fun block a b =>
    (a + z (count + block) * b, a - z (count + block) * b)

/-- The layer of an inverse transform that works on `count` blocks. -/
def mergeLayer (z : Nat → R) (count : Nat) : Vector R 256 → Vector R 256 :=
  butterflies (len := 128 / count) fun block a b => (a + b, z (2 * count - 1 - block) * (b - a))

/-- The first `t` layers of a transform. -/
def splitLayers (z : Nat → R) : (t : Nat) → Vector R 256 → Vector R 256
  | 0, f => f
  | t + 1, f => splitLayer z (2 ^ t) (splitLayers z t f)

/-- The last `t` layers of an inverse transform. -/
def mergeLayers (z : Nat → R) : (t : Nat) → Vector R 256 → Vector R 256
  | 0, f => f
  | t + 1, f => mergeLayers z t (mergeLayer z (2 ^ t) f)

/-- Node `i` of the tree is a polynomial Xᵐ − `node z i`. Node 1 is X²⁵⁶ + 1. -/
def node (z : Nat → R) (i : Nat) : R :=
  if i = 1 then -1 else if i % 2 = 0 then z (i / 2) else -z (i / 2)

/-- The twiddles `z` suit `depth` layers: each is a square root of its node's constant, and the
inverse transform finds minus its reciprocal at the mirrored place. -/
def Twiddles (z : Nat → R) (depth : Nat) : Prop := ∀ t < depth, ∀ block < 2 ^ t,
  z (2 ^ t + block) * z (2 ^ t + block) = node z (2 ^ t + block) ∧
    z (2 ^ t + block) * z (2 * 2 ^ t - 1 - block) = -1

variable {z : Nat → R} {depth t : Nat}

private theorem sizes : ∀ t < 8, 2 * (128 / 2 ^ t) * 2 ^ t = 256 ∧
    256 / 2 ^ t = 2 * (128 / 2 ^ t) ∧ 256 / 2 ^ (t + 1) = 128 / 2 ^ t := by decide +kernel

/-! ## The inverse -/

theorem splitLayer_scale (c : R) (f : Vector R 256) (fits : t < 8) :
    splitLayer z (2 ^ t) (f.map (c * ·)) = (splitLayer z (2 ^ t) f).map (c * ·) := by
  refine ext_pairs (sizes t fits).1 fun block _ j low high inside => ?_
  simp only [splitLayer, Vector.getElem_map, getElem_butterflies _ _ low high inside]
  constructor <;> grobner

theorem splitLayers_scale (c : R) (f : Vector R 256) (fits : t ≤ 8) :
    splitLayers z t (f.map (c * ·)) = (splitLayers z t f).map (c * ·) := by
  induction t with
  | zero => rfl
  | succ t ih => simp only [splitLayers, ih (by omega), splitLayer_scale _ _ fits]

private theorem scale_scale (a b : R) (f : Vector R 256) :
    (f.map (b * ·)).map (a * ·) = f.map (a * b * ·) := by
  ext
  simp only [Vector.getElem_map, Lean.Grind.Semiring.mul_assoc]

private theorem scale_one (f : Vector R 256) : f.map (1 * ·) = f := by
  ext
  simp only [Vector.getElem_map, Lean.Grind.Semiring.one_mul]

theorem mergeLayer_splitLayer (twiddles : Twiddles z depth) (used : t < depth) (fits : t < 8)
    (f : Vector R 256) : mergeLayer z (2 ^ t) (splitLayer z (2 ^ t) f) = f.map (2 * ·) ∧
      splitLayer z (2 ^ t) (mergeLayer z (2 ^ t) f) = f.map (2 * ·) := by
  constructor <;> refine ext_pairs (sizes t fits).1 fun block within j low high inside => ?_
  all_goals
    have reciprocal := (twiddles t used block within).2
    simp only [splitLayer, mergeLayer, Vector.getElem_map, getElem_butterflies _ _ low high inside]
    constructor <;> grobner

theorem mergeLayers_splitLayers (twiddles : Twiddles z depth) (used : t ≤ depth) (fits : t ≤ 8)
    (f : Vector R 256) : mergeLayers z t (splitLayers z t f) = f.map ((2 : R) ^ t * ·) ∧
      splitLayers z t (mergeLayers z t f) = f.map ((2 : R) ^ t * ·) := by
  induction t generalizing f with
  | zero => rw [Lean.Grind.Semiring.pow_zero, scale_one]; exact ⟨rfl, rfl⟩
  | succ t ih =>
    have ih := ih (by omega) (by omega)
    have layer := mergeLayer_splitLayer twiddles used fits
    rw [Lean.Grind.Semiring.pow_succ, ← scale_scale]
    constructor
    · rw [mergeLayers, splitLayers, (layer _).1, ← splitLayers_scale _ _ (by omega), (ih _).1]
    · rw [splitLayers, mergeLayers, (ih _).2, splitLayer_scale _ _ fits, (layer _).2]

/-! ## The remainders -/

/-- A layer reduces each block modulo the two children of its node. -/
theorem form_splitLayer {len count i : Nat} {w : Nat → R} (half : 128 / count = len)
    (total : 2 * len * count = 256) (within : i / 2 < count)
    (respects : Respects len (node z (2 * count + i)) w) (f : Vector R 256) :
    form w (component len (splitLayer z count f) i) = form w (component (2 * len) f (i / 2)) := by
  have bound := Nat.mul_le_mul_left (2 * len) within
  have place : len * i = 2 * len * (i / 2) + len * (i % 2) := by
    rw [Nat.mul_comm 2, Nat.mul_assoc, ← Nat.mul_add, Nat.div_add_mod]
  rw [Nat.mul_succ] at bound
  rw [node, if_neg (by omega), Nat.mul_add_mod, Nat.mul_add_div (by decide)] at respects
  simp only [form, component, Vector.getElem_ofFn]
  rw [sum_split (Nat.two_mul len), ← sum_add]
  refine sum_congr fun r _ => ?_
  have inside : 2 * len * (i / 2) + r + len < 256 := by omega
  have left : 2 * len * (i / 2) + r < 256 := by omega
  rw [Nat.add_comm len r, respects, ← Nat.add_assoc, place, Nat.add_right_comm _ _ r]
  rcases Nat.mod_two_eq_zero_or_one i with parity | parity
  all_goals
    simp only [parity, Nat.mul_zero, Nat.mul_one, Nat.add_zero, Vector.getElem?_eq_getElem inside,
      Vector.getElem?_eq_getElem left, Option.getD_some, splitLayer, half, Nat.one_ne_zero,
      ↓reduceIte, getElem_butterflies _ f (Nat.le_add_right ..) (by omega) inside]
    grobner

theorem form_splitLayers (twiddles : Twiddles z depth) (used : t ≤ depth) (fits : t ≤ 8) {i : Nat}
    (within : i < 2 ^ t) {w : Nat → R} (respects : Respects (256 / 2 ^ t) (node z (2 ^ t + i)) w)
    (f : Vector R 256) : form w (component (256 / 2 ^ t) (splitLayers z t f) i) = form w f := by
  induction t generalizing i with
  | zero =>
    obtain rfl : i = 0 := by omega
    exact congrArg (form w) (Vector.ext fun r _ => by simp [component, splitLayers])
  | succ t ih =>
    have ⟨total, whole, half⟩ := sizes t fits
    have square := (twiddles t used (i / 2) (by omega)).1
    rw [half, Nat.pow_succ'] at respects
    rw [half, splitLayers, form_splitLayer rfl total (by omega) respects, ← whole]
    refine ih (by omega) (by omega) (by omega) fun k => ?_
    rw [whole, Nat.two_mul, ← Nat.add_assoc, respects, respects, ← square, node, if_neg (by omega),
      Nat.mul_add_div (by decide)]
    split <;> grobner

/-- The leaves of the tree divide its root. -/
theorem node_pow (twiddles : Twiddles z depth) (used : t ≤ depth) {i : Nat} (within : i < 2 ^ t) :
    node z (2 ^ t + i) ^ 2 ^ t = -1 := by
  induction t generalizing i with
  | zero => rw [show 2 ^ 0 + i = 1 by omega, node, if_pos rfl]; exact Lean.Grind.Semiring.pow_one _
  | succ t ih =>
    have twice (a : R) (k : Nat) : a ^ (2 * k) = (a * a) ^ k := by
      induction k with
      | zero => simp only [Nat.mul_zero, Lean.Grind.Semiring.pow_zero]
      | succ k ih => simp only [Nat.mul_succ, Lean.Grind.Semiring.pow_succ, ih]; grobner
    rw [← ih (i := i / 2) (by omega) (by omega), ← (twiddles t used (i / 2) (by omega)).1,
      Nat.pow_succ', twice, node, if_neg (by omega), Nat.mul_add_div (by decide)]
    congr 1
    split <;> grobner

/-- Any algorithms that compute these layers, and multiply component by component, give the
isomorphism. -/
theorem Isomorphism.of_layers {d : Nat} {γ : Nat → R} {c : R}
    {transform inverse : Vector R 256 → Vector R 256}
    {multiply : Vector R 256 → Vector R 256 → Vector R 256}
    (twiddles : Twiddles z depth) (shape : depth ≤ 8 ∧ 256 / 2 ^ depth = d ∧ 256 / d = 2 ^ depth ∧
      d * 2 ^ depth = 256)
    (leaves : ∀ i < 2 ^ depth, node z (2 ^ depth + i) = γ i) (scale : c * 2 ^ depth = 1)
    (forward : ∀ f, transform f = splitLayers z depth f)
    (backward : ∀ a, inverse a = (mergeLayers z depth a).map (c * ·))
    (product : ∀ a b, ∀ i < 256 / d,
      component d (multiply a b) i = mulMod (γ i) (component d a i) (component d b i)) :
    Isomorphism d γ transform inverse multiply := by
  have ⟨fits, degree, count, total⟩ := shape
  have undo := mergeLayers_splitLayers twiddles (Nat.le_refl _) fits
  have remainders (f i) (within : i < 256 / d) :
      component d (transform f) i = remainder d (γ i) f := by
    refine ext_form (γ i) fun positive w respects => ?_
    rw [form_remainder positive respects, forward, ← degree]
    rw [count] at within
    exact form_splitLayers twiddles (Nat.le_refl _) fits within (by rwa [degree, leaves i within]) f
  refine ⟨remainders, product, fun i within => ?_, fun f g => ?_, fun f g => ?_, fun f => ?_,
    fun a => ?_⟩
  · rw [remainders _ i within, remainder_one _ _ (by decide)]
  · refine ext_component (count ▸ total) fun i within => ?_
    simp only [component_add, remainders _ i within, remainder_add]
  · refine ext_component (count ▸ total) fun i within => ?_
    simp only [product _ _ i within, remainders _ i within]
    rw [count] at within
    exact remainder_mulMod total (leaves i within ▸ node_pow twiddles (Nat.le_refl _) within) f g
  · rw [backward, forward, (undo f).1, scale_scale, scale, scale_one]
  · rw [backward, forward, splitLayers_scale _ _ fits, (undo a).2, scale_scale, scale, scale_one]

/-- A power modulo `m`, in a form that the kernel evaluates at once. -/
theorem pow_eq_ofNat {m : Nat} [NeZero m] (a : Fin m) (k : Nat) :
    a ^ k = Fin.ofNat m (a.val ^ k) := by
  induction k with
  | zero => rfl
  | succ k ih =>
    rw [Lean.Grind.Semiring.pow_succ, ih, Fin.ext_iff]
    simp only [Fin.val_mul, Fin.val_ofNat, Nat.mod_mul_mod, Nat.pow_succ]

end Spec.Algebra

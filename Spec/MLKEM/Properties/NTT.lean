import Spec.MLKEM.NTT
import Spec.Notation.Properties.Loops
import Spec.Notation.Properties.Strings

/-!
# The NTT, layer by layer

Algorithms 9 and 10 are seven layers of independent butterflies, and Algorithm 11 is 128 independent
products.
-/

namespace Spec.MLKEM

/-- Cuts `f` into blocks of `2 * len` entries, and applies `butterfly` with a block's number to each
pair of entries `len` apart in that block. -/
def layer (butterfly : Nat → Zq → Zq → Zq × Zq) (len : Nat) (f : Poly) : Poly := .ofFn fun j =>
  let block := j.val / (2 * len)
  if j.val % (2 * len) < len then (butterfly block f[j.val] (f[j.val + len]?.getD 0)).1
  else (butterfly block (f[j.val - len]?.getD 0) f[j.val]).2

/-- One pass of the outer loop of Algorithm 9. -/
def forwardLayer (len : Nat) : Poly → Poly := layer (len := len) fun block a b =>
  (a + ζ ^ BitRev₇ (128 / len + block) * b, a - ζ ^ BitRev₇ (128 / len + block) * b)

/-- One pass of the outer loop of Algorithm 10. -/
def inverseLayer (len : Nat) : Poly → Poly := layer (len := len) fun block a b =>
  (a + b, ζ ^ BitRev₇ (256 / len - 1 - block) * (b - a))

/-- What a layer does to the pair at `j` and `j + len`. -/
theorem getElem_layer (butterfly : Nat → Zq → Zq → Zq × Zq) (f : Poly) {len block j : Nat}
    (low : 2 * len * block ≤ j) (high : j < 2 * len * block + len) (inside : j + len < 256) :
    (layer butterfly len f)[j] = (butterfly block f[j] f[j + len]).1 ∧
      (layer butterfly len f)[j + len] = (butterfly block f[j] f[j + len]).2 := by
  have place (i) (_ : 2 * len * block ≤ i) (_ : i < 2 * len * block + 2 * len) :
      i / (2 * len) = block ∧ i % (2 * len) = i - 2 * len * block :=
    (Nat.div_mod_unique (by omega)).mpr (by omega)
  simp only [layer, Vector.getElem_ofFn, place j low (by omega),
    place (j + len) (by omega) (by omega), Nat.add_sub_cancel]
  rw [if_pos (by omega), if_neg (by omega), Vector.getElem?_eq_getElem inside,
    Vector.getElem?_eq_getElem (show j < 256 by omega)]
  exact ⟨rfl, rfl⟩

section Midway

variable {α : Type} {f g : Vector α 256} {len start j : Nat}

/-- The array on its way from `f` to `g`, when the inner loop has reached `j`. -/
private def midway (f g : Vector α 256) (len start j : Nat) : Vector α 256 := .ofFn fun i =>
  if i.val < j ∨ (start + len ≤ i.val ∧ i.val < j + len) then g[i.val] else f[i.val]

private theorem midway_start : filled f g start = midway f g len start start :=
  Vector.ext fun i h => by simp only [midway, getElem_filled, Vector.getElem_ofFn]; grind

private theorem midway_end : midway f g len start (start + len) = filled f g (start + 2 * len) :=
  Vector.ext fun i h => by simp only [midway, getElem_filled, Vector.getElem_ofFn]; grind

private theorem midway_step (low : start ≤ j) (high : j < start + len) (inside : j + len < 256) :
    (midway f g len start j)[j] = f[j] ∧ (midway f g len start j)[j + len] = f[j + len] ∧
      ((midway f g len start j).set j g[j]).set (j + len) g[j + len] =
        midway f g len start (j + 1) := by
  refine ⟨?_, ?_, Vector.ext fun i h => ?_⟩ <;>
    simp only [midway, Vector.getElem_set, Vector.getElem_ofFn] <;> grind

end Midway

private theorem foldl_take_succ {α β : Type} (step : β → α → β) (init : β) {l : List α} {t : Nat}
    {a : α} (entry : l[t]? = some a) :
    (l.take (t + 1)).foldl step init = step ((l.take t).foldl step init) a := by
  simp [List.take_add_one, entry]

theorem NTT_eq (f : Poly) :
    NTT f = [128, 64, 32, 16, 8, 4, 2].foldl (fun f len => forwardLayer len f) f := by
  have sizes : ∀ t < 7, ∀ len ∈ [128, 64, 32, 16, 8, 4, 2][t]?, 2 ^ t = 128 / len ∧
      (256 + 2 * len - 1) / (2 * len) = 128 / len ∧ 2 * len * (128 / len) = 256 := by
    decide +kernel
  simp only [NTT]
  rw [forIn'_entries fun t =>
    ⟨([128, 64, 32, 16, 8, 4, 2].take t).foldl (fun f len => forwardLayer len f) f, 2 ^ t⟩]
  case start => rfl
  case step =>
    intro t len ht entry hlen
    have ⟨first, count, total⟩ := sizes t ht len entry
    rw [foldl_take_succ _ _ entry, Nat.pow_succ, first]
    generalize List.foldl (fun f len => forwardLayer len f) f _ = g
    rw [forIn'_blocks (128 / len)
      (fun block => ⟨filled g (forwardLayer len g) (2 * len * block), 128 / len + block⟩) count]
    case start => simp
    case step =>
      intro block _ hstart
      have bound := block_le hlen hstart
      rw [forIn'_range (midway g (forwardLayer len g) len (2 * len * block)) (by omega)]
      case start => exact midway_start
      case step =>
        intro j low high _
        have ⟨left, right, next⟩ :=
          midway_step (f := g) (g := forwardLayer len g) low high (by omega)
        simp only [pure_bind, Vector.getElem_set, if_neg (show j + len ≠ j by omega), left, right]
        rw [← next, Vector.set_comm _ _ (by omega)]
        simp only [forwardLayer, getElem_layer _ g low high (by omega)]
      simp only [pure_bind, midway_end, Nat.mul_add, Nat.mul_one, Nat.add_assoc]
    simp only [pure_bind, total, filled_of_le (Nat.le_refl 256), Nat.mul_two]
  simp only [pure_bind, Id.run_pure, List.take_length]

theorem NTTInv_eq (f : Poly) : NTTInv f =
    ([2, 4, 8, 16, 32, 64, 128].foldl (fun f len => inverseLayer len f) f).map (· * 3303) := by
  have sizes : ∀ t < 7, ∀ len ∈ [2, 4, 8, 16, 32, 64, 128][t]?,
      127 / 2 ^ t = 256 / len - 1 ∧ 127 / 2 ^ (t + 1) = 256 / len - 1 - 128 / len ∧
      (256 + 2 * len - 1) / (2 * len) = 128 / len ∧ 2 * len * (128 / len) = 256 := by
    decide +kernel
  simp only [NTTInv]
  rw [forIn'_entries fun t =>
    ⟨([2, 4, 8, 16, 32, 64, 128].take t).foldl (fun f len => inverseLayer len f) f, 127 / 2 ^ t⟩]
  case start => rfl
  case step =>
    intro t len ht entry hlen
    have ⟨first, last, count, total⟩ := sizes t ht len entry
    rw [foldl_take_succ _ _ entry, first, last]
    generalize List.foldl (fun f len => inverseLayer len f) f _ = g
    rw [forIn'_blocks (128 / len)
      (fun block => ⟨filled g (inverseLayer len g) (2 * len * block), 256 / len - 1 - block⟩) count]
    case start => simp
    case step =>
      intro block _ hstart
      have bound := block_le (List.mem_reverse.mp hlen) hstart
      rw [forIn'_range (midway g (inverseLayer len g) len (2 * len * block)) (by omega)]
      case start => exact midway_start
      case step =>
        intro j low high _
        have ⟨left, right, next⟩ :=
          midway_step (f := g) (g := inverseLayer len g) low high (by omega)
        simp only [pure_bind, Vector.getElem_set, if_neg (show j ≠ j + len by omega), left, right]
        rw [← next]
        simp only [inverseLayer, getElem_layer _ g low high (by omega)]
      simp only [pure_bind, midway_end, Nat.mul_add, Nat.mul_one, Nat.sub_add_eq]
    simp only [pure_bind, total, filled_of_le (Nat.le_refl 256)]
  simp only [pure_bind, Id.run_pure, List.take_length]

/-- Product `i` of Algorithm 11. -/
def pairProduct (f g : Poly) (i : Nat) (h : i < 128) : Zq × Zq :=
  BaseCaseMultiply f[2 * i] f[2 * i + 1] g[2 * i] g[2 * i + 1] (ζ ^ (2 * BitRev₇ i + 1))

theorem MultiplyNTTs_eq (f g : Poly) : MultiplyNTTs f g = .ofFn fun j =>
    if j.val % 2 = 0 then (pairProduct f g (j.val / 2) (by omega)).1
    else (pairProduct f g (j.val / 2) (by omega)).2 := by
  generalize product_eq : Vector.ofFn _ = product
  simp only [MultiplyNTTs]
  rw [forIn'_below fun i => filled 0 product (2 * i)]
  case start => simp
  case step =>
    intro i hi _
    simp only [pure_bind]
    rw [set_filled, set_filled]
    · rfl
    · simp [← product_eq, pairProduct, show (2 * i + 1) / 2 = i by omega]
    · simp [← product_eq, pairProduct]
  simp

end Spec.MLKEM

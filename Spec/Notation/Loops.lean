/-!
# Loops and sums

The counted loops and sums of the standards' pseudocode. Each gives its body the bounds of its
variable, so that arrays are indexed with proofs.
-/

namespace Spec

/-- The values of `i` in `for (i ← a; i < b; i++)`. -/
def range (a b : Nat) : List Nat := List.range' a (b - a)

/-- The values of `i` in `for (i ← a; i < b; i ← i + step)`. -/
def rangeBy (a b step : Nat) : List Nat := List.range' a ((b - a + step - 1) / step) step

/-- `f 0 + … + f (n - 1)`. -/
def sum {α : Type} [Add α] [Zero α] : (n : Nat) → ((j : Nat) → j < n → α) → α
  | 0, _ => 0
  | n + 1, f => sum n (fun j h => f j (Nat.lt_succ_of_lt h)) + f n (Nat.lt_succ_self n)

@[inherit_doc sum]
scoped macro "∑ " j:ident " < " n:term:51 ", " term:term:67 : term =>
  `(sum $n fun $j _ => $term)

theorem mem_range {a b i : Nat} : i ∈ range a b ↔ a ≤ i ∧ i < b := by
  simp only [range, List.mem_range'_1]
  omega

/-- Position `j` of segment `i` lies within `n` segments of length `d`. -/
theorem segment_lt {i n j d : Nat} (hi : i < n) (hj : j < d) : i * d + j < n * d :=
  Nat.lt_of_lt_of_le (by rw [Nat.succ_mul]; omega) (Nat.mul_le_mul_right d hi)

/-- Proves that an index is in bounds from the ranges of the enclosing loops, which are written
`for hi : i in range ..` and `for hj : j in range ..`. -/
scoped macro "in_bounds" : tactic => `(tactic| (
  try have := mem_range.mp $(Lean.mkIdent `hi)
  try have := mem_range.mp $(Lean.mkIdent `hj)
  first | omega | (apply segment_lt <;> omega)))

scoped macro_rules | `(tactic| get_elem_tactic_extensible) => `(tactic| in_bounds)

end Spec

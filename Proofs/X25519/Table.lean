import Aeneas.Extracted.X25519.Edwards
import Aeneas.Extracted.X25519.Table
import Aeneas.Std.Properties.Evaluation
import Proofs.AEAD.Slices
import Proofs.X25519.Numbers
import Spec.X25519.Properties.Multiples

/-!
# The table holds the multiples of the base point

The kernel checks that each entry is the sum of two earlier ones, which needs no division.
-/

namespace Proofs.X25519

open Aeneas qedcrypt.x25519 field edwards Spec.X25519 AEAD

/-- Number `k` of entry `j` in row `i` of the table. -/
@[irreducible] def stored (i j k : Nat) : Element :=
  ⟨.ofFn 4#usize fun w => table.TABLE.val[i]!.val[12 * j + 4 * k + w]!⟩

@[step] theorem entry_spec {i j : Usize} (row : i.val < 64) (column : j.val < 8) :
    table.entry i j ⦃ r => r.val.length = 3 ∧ ∀ k < 3, r.val[k]! = (stored i.val j.val k)._0 ⦄ := by
  simp only [table.entry, stored]
  generalize table.TABLE = rows
  step as ⟨words, _⟩
  step as ⟨blocks, tail, cut, _⟩
  have count : blocks.val.length = 24 := by scalar_tac
  rw [List.eq_nil_of_length_eq_zero (l := tail.val) (by scalar_tac), List.append_nil] at cut
  step*
  refine ⟨by scalar_tac, fun k _ => Array.ext_getElem fun w (_ : w < 4) => ?_⟩
  have := getElem!_flat (l := blocks.val) (i := 12 * j.val + 4 * k + w) (by scalar_tac)
  rw [cut, show (12 * j.val + 4 * k + w) / (4#usize).val = 3 * j.val + k by scalar_tac,
    show (12 * j.val + 4 * k + w) % (4#usize).val = w by scalar_tac] at this
  subst_vars
  simp_lists [*]

/-- What the table has for `size · 16ⁱ` times the base point. -/
def addend (i size : Nat) : Addend :=
  if size = 0 then .NEUTRAL
  else ⟨stored i (size - 1) 0, stored i (size - 1) 1, stored i (size - 1) 2⟩

def summandOf (a : Addend) : Summand :=
  ⟨element a.sum - element a.difference, element a.sum + element a.difference, element a.product⟩

/-- What the table gives for `(digit − 8) · 16ⁱ` times the base point. -/
def summand (i digit : Nat) : Summand :=
  if digit < 8 then (summandOf (addend i (8 - digit))).neg else summandOf (addend i (digit - 8))

/-! ## The table as the kernel reads it -/

private theorem cons_row {n : Nat} {ns : List Nat} {l : List (Array U64 96#usize)}
    (rest : l = ns.map (.ofDigits 64 96#usize)) :
    Array.ofDigits 64 96#usize n :: l = (n :: ns).map (.ofDigits 64 96#usize) :=
  congrArg _ rest

/-- Each row as one number, in which a word is found in one step. -/
private noncomputable def rows :
    { ns : List Nat // table.TABLE.val = ns.map (.ofDigits 64 96#usize) } := by
  apply Subtype.mk
  rw [table.TABLE, Array.val_make]
  repeat with_reducible apply cons_row
  exact (List.map_nil ..).symm

private def number (row j k : Nat) : Nat :=
  let word (w : Nat) := row >>> (64 * (95 - (12 * j + 4 * k + w))) % 2 ^ 64
  word 0 + 2 ^ 64 * word 1 + 2 ^ 128 * word 2 + 2 ^ 192 * word 3

private def read (row j : Nat) : Summand :=
  ⟨residue (number row j 0) - residue (number row j 1),
    residue (number row j 0) + residue (number row j 1), residue (number row j 2)⟩

private theorem value_stored {i j k : Nat} (row : i < 64) (column : j < 8) (part : k < 3) :
    value (stored i j k)._0 = number rows.val[i]! j k := by
  obtain ⟨ns, same⟩ := rows
  have count := (congrArg List.length same).symm.trans table.TABLE.property
  dsimp only
  rw [stored, same]
  clear same
  simp_lists [value_eq, number, Array.ofDigits, UScalar.val_ofNat]

private def adds (P Q R : Summand) : Bool :=
  R.x * (1 + P.x * P.y * Q.product) == P.x * Q.y + P.y * Q.x &&
    R.y * (1 - P.x * P.y * Q.product) == P.y * Q.y + P.x * Q.x && R.product == d * R.x * R.y

private theorem eq_of_adds {m n : Int} {R : Summand}
    (valid : adds (multiple m).summand (multiple n).summand R) :
    R = (multiple (m + n)).summand := by
  simp only [adds, Bool.and_eq_true, beq_iff_eq] at valid
  have ⟨x, y⟩ := Point.eq_add valid.1.1 valid.1.2
  rw [multiple_add, Point.summand, x, y, ← valid.2]

private theorem checked : adds (Point.summand 0) Point.base.summand (read rows.val[0]! 0) ∧
    (below 63 fun i => adds (read rows.val[i]! 7) (read rows.val[i]! 7) (read rows.val[i + 1]! 0)) ∧
    (below 64 fun i => strictly rows.val[i]! fun row =>
      (below 7 fun j => strictly (j + 1) fun next =>
        adds (read row j) (read row 0) (read row next)) &&
      below 8 fun j => below 3 fun k => number row j k < 2 ^ 255) := by
  decide +kernel

private theorem read_eq {i j : Nat} (row : i < 64) (column : j < 8) :
    read rows.val[i]! j = (multiple ((j + 1) * 16 ^ i)).summand := by
  have ⟨start, down, across⟩ := checked
  simp only [below_iff, strictly_eq, Bool.and_eq_true] at down across
  generalize rows.val = ns at *
  have whole {i : Nat} (row : i < 64) (first : read ns[i]! 0 = (multiple (16 ^ i)).summand)
      (j : Nat) (column : j < 8) : read ns[i]! j = (multiple ((j + 1) * 16 ^ i)).summand := by
    induction j with
    | zero => simpa using first
    | succ j ih =>
      rw [Int.natCast_succ, Int.add_mul _ 1, Int.one_mul]
      exact eq_of_adds (ih (by omega) ▸ first ▸ (across i row).1 j (by omega))
  refine whole row ?_ j column
  induction i with
  | zero => exact eq_of_adds (m := 0) (n := 1) (multiple_zero ▸ multiple_one ▸ start)
  | succ i ih =>
    have last := whole (by omega) (ih (by omega)) 7 (by decide)
    have step := down i (by omega)
    rw [last] at step
    rw [eq_of_adds step, show (16 : Int) ^ (i + 1) = (7 + 1) * 16 ^ i + (7 + 1) * 16 ^ i by omega]
    rfl

/-! ## What follows -/

variable {i size digit : Nat}

theorem addend_tight (row : i < 64) (small : size ≤ 8) :
    Tight (addend i size).sum (element (addend i size).sum) ∧
    Tight (addend i size).difference (element (addend i size).difference) ∧
    Tight (addend i size).product (element (addend i size).product) := by
  have bounds := checked.2.2
  simp only [below_iff, strictly_eq, Bool.and_eq_true, decide_eq_true_eq] at bounds
  have tight (k : Nat) (part : k < 3) : Tight (stored i (size - 1) k) _ :=
    ⟨value_stored (j := size - 1) row (by omega) part ▸
      Nat.lt_add_right _ ((bounds i row).2 (size - 1) (by omega) k part), rfl⟩
  rw [addend]
  split
  · exact ⟨⟨by decide +kernel, rfl⟩, ⟨by decide +kernel, rfl⟩, by decide +kernel, rfl⟩
  · exact ⟨tight 0 (by decide), tight 1 (by decide), tight 2 (by decide)⟩

private theorem summandOf_addend (row : i < 64) (small : size ≤ 8) :
    summandOf (addend i size) = (multiple (size * 16 ^ i)).summand := by
  rcases size with _ | j
  · rw [addend, if_pos rfl, Int.natCast_zero, Int.zero_mul, multiple_zero, summandOf, Point.summand,
      Summand.mk.injEq]
    decide +kernel
  · rw [Int.natCast_succ, ← read_eq row small, addend, if_neg j.succ_ne_zero]
    simp only [summandOf, element, read, Nat.add_sub_cancel, value_stored row small, Nat.reduceLT]

theorem summand_eq (row : i < 64) (small : digit ≤ 16) :
    summand i digit = (multiple ((digit - 8) * 16 ^ i)).summand := by
  rw [summand]
  split <;> rw [summandOf_addend row (by omega)]
  · rw [← Point.summand_neg, ← multiple_neg, ← Int.neg_mul]
    congr 3
    omega
  · congr 3
    omega

end Proofs.X25519

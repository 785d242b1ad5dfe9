import Spec.Notation.Properties.Loops
import Spec.Notation.Properties.Strings
import Spec.SHA3.Keccak

/-!
# The step mappings, bit by bit

Each step mapping of FIPS 202 without its loops, with the offsets of ρ and the round constants of ι
as tables.
-/

namespace Spec.SHA3

variable {A B : StateArray} {x y : Fin 5} {z : Fin 64}

@[simp] theorem getElem_Trunc {n s i : Nat} (X : Bits n) (h : s ≤ n) (hi : i < s) :
    (Trunc s X h)[i] = X[i] := by
  simp [Trunc]

namespace StateArray

@[ext] theorem ext (same : ∀ x y z, A x y z = B x y z) : A = B := by
  obtain ⟨a⟩ := A
  obtain ⟨b⟩ := B
  congr 1
  ext x hx y hy z hz
  exact same ⟨x, hx⟩ ⟨y, hy⟩ ⟨z, hz⟩

@[simp] theorem get_ofFn {f : Fin 5 → Fin 5 → Fin 64 → Bool} : ofFn f x y z = f x y z := by
  simp [get, ofFn]

theorem get_setLane {x' y' : Fin 5} {f : Fin 64 → Bool} :
    A.setLane x' y' f x y z = if x = x' ∧ y = y' then f z else A x y z := by
  simp only [get, setLane, Fin.getElem_fin, Vector.getElem_set]
  grind

theorem get_ofString {S : Bits 1600} :
    ofString S x y z = S[64 * (5 * y.val + x.val) + z.val] :=
  get_ofFn

theorem getElem_toString {i : Nat} (h : i < 1600) :
    A.toString[i] = A ⟨i % 320 / 64, by omega⟩ ⟨i / 320, by omega⟩ ⟨i % 64, by omega⟩ := by
  refine (Vector.getElem_flatten (n := 5) (m := 5 * 64) h).trans ?_
  rw [Vector.getElem_ofFn, Vector.getElem_flatten, Vector.getElem_ofFn, Vector.getElem_ofFn]
  simp

@[simp] theorem toString_ofString {S : Bits 1600} : (ofString S).toString = S := by
  ext i h
  rw [getElem_toString, get_ofString]
  exact getElem_congr_idx (by dsimp only; omega)

@[simp] theorem ofString_toString : ofString A.toString = A := by
  ext x y z
  rw [get_ofString, getElem_toString]
  congr 1 <;> ext <;> dsimp only <;> omega

end StateArray

open StateArray

/-- The parity of a column: C[x, z] in Algorithm 1. -/
def parity (A : StateArray) (x : Fin 5) (z : Fin 64) : Bool :=
  A x 0 z ^^ A x 1 z ^^ A x 2 z ^^ A x 3 z ^^ A x 4 z

theorem get_θ : θ A x y z = (A x y z ^^ (parity A (x - 1) z ^^ parity A (x + 1) (z - 1))) :=
  get_ofFn

theorem get_π : π A x y z = A (x + 3 * y) x z := get_ofFn

theorem get_χ : χ A x y z = (A x y z ^^ (!A (x + 1) y z && A (x + 2) y z)) := by
  simp only [χ, get_ofFn, Bool.xor_true]

theorem get_ι {iᵣ : Int} :
    ι A iᵣ x y z = if x = 0 ∧ y = 0 then A x y z ^^ (RC iᵣ)[z.val] else A x y z := by
  simp only [ι, get_setLane]
  split <;> simp [*]

/-- Table 2: the offsets of ρ, modulo 64. Lane (x, y) is entry `5y + x`. -/
def offsets : Vector (Fin 64) 25 := #v[
  0, 1, 62, 28, 27,
  36, 44, 6, 55, 20,
  3, 10, 43, 25, 39,
  41, 45, 15, 21, 8,
  18, 2, 61, 56, 14]

/-- The offset by which ρ rotates lane (x, y). -/
def offset (x y : Fin 5) : Fin 64 := offsets[5 * y.val + x.val]

/-- The lane that Algorithm 2 rotates in pass `t`. -/
private def walk : Nat → Fin 5 × Fin 5
  | 0 => (1, 0)
  | t + 1 => match walk t with | (x, y) => (y, 2 * x + 3 * y)

/-- Whether Algorithm 2 has rotated a lane before pass `t`. -/
private def visited (x y : Fin 5) : Nat → Bool
  | 0 => false
  | t + 1 => (x = (walk t).1 ∧ y = (walk t).2) || visited x y t

theorem get_ρ : ρ A x y z = A x y (z - offset x y) := by
  have offset_walk :
      ∀ t < 24, offset (walk t).1 (walk t).2 = Fin.ofNat 64 ((t + 1) * (t + 2) / 2) := by
    decide +kernel
  have unvisited : ∀ x y, ¬visited x y 24 → offset x y = 0 := by decide +kernel
  simp only [ρ]
  rw [forIn_range (fun t => ⟨.ofFn fun x y z =>
    if visited x y t then A x y (z - offset x y) else A x y z, (walk t).1, (walk t).2⟩) (by omega)]
  case start => simp [visited, walk, StateArray.ext_iff]
  case step =>
    intro t _ high
    simp only [pure_bind, ← offset_walk t high]
    refine yield_congr₂ (StateArray.ext fun x y z => ?_) rfl
    simp only [get_setLane, get_ofFn, visited]
    grind
  simp only [pure_bind, Id.run_pure, get_ofFn]
  split
  · rfl
  · rw [unvisited x y ‹_›, show z - 0 = z by grind]

/-- The register R of Algorithm 5 after `n` steps, with R[i] as bit `i`. -/
private def register : Nat → Nat
  | 0 => 1
  | n + 1 => (2 * register n) ^^^ (if (register n).testBit 7 then 0x171 else 0)

private theorem rc_eq (t : Int) : rc t = (register (t % 255).toNat).testBit 0 := by
  have below : ∀ i < 8, i = 0 ∨ i = 1 ∨ i = 2 ∨ i = 3 ∨ i = 4 ∨ i = 5 ∨ i = 6 ∨ i = 7 := by omega
  simp only [rc]
  split
  · simp [*, register]
  rw [forIn_range (fun n => .ofFn fun i => (register (n - 1)).testBit i) (by omega)]
  case start =>
    ext i h
    rw [Vector.getElem_ofFn]
    revert i
    decide +kernel
  case step =>
    rintro (_ | n) low _
    · omega
    simp only [pure_bind]
    refine yield_congr (Vector.ext fun i h => ?_)
    have shifted (j : Nat) (h : j < 1 + 8) :
        (#v[false] ++ Vector.ofFn fun i : Fin 8 => (register n).testBit i)[j] =
          (2 * register n).testBit j := by
      rw [Vector.getElem_append]
      cases j <;> simp [Nat.testBit_succ]
    have top : (2 * register n).testBit 8 = (register n).testBit 7 := by
      rw [Nat.testBit_succ, Nat.mul_div_cancel_left _ (by decide)]
    simp only [Nat.add_sub_cancel, getElem_Trunc, Vector.getElem_set, shifted, Vector.getElem_ofFn,
      register, Nat.testBit_xor, Nat.reduceEqDiff, if_false, top]
    generalize (2 * register n).testBit = R
    cases (register n).testBit 7 <;>
      rcases below i h with rfl | rfl | rfl | rfl | rfl | rfl | rfl | rfl <;> simp [Nat.testBit]
  simp only [pure_bind, Id.run_pure, Vector.getElem_ofFn, Nat.add_sub_cancel]

/-- The round constants of KECCAK-f[1600], with RC[z] as bit `z`. -/
def roundConstants : Vector UInt64 24 := #v[
  0x0000000000000001, 0x0000000000008082, 0x800000000000808A, 0x8000000080008000,
  0x000000000000808B, 0x0000000080000001, 0x8000000080008081, 0x8000000000008009,
  0x000000000000008A, 0x0000000000000088, 0x0000000080008009, 0x000000008000000A,
  0x000000008000808B, 0x800000000000008B, 0x8000000000008089, 0x8000000000008003,
  0x8000000000008002, 0x8000000000000080, 0x000000000000800A, 0x800000008000000A,
  0x8000000080008081, 0x8000000000008080, 0x0000000080000001, 0x8000000080008008]

/-- The bits that Algorithm 6 has set in RC before pass `j`, as a number. -/
private def partialRC (iᵣ : Nat) : Nat → Nat
  | 0 => 0
  | j + 1 => partialRC iᵣ j ||| (register (j + 7 * iᵣ) % 2) <<< (2 ^ j - 1)

private theorem partialRC_table : ∀ i (_ : i < 24), partialRC i 7 = roundConstants[i].toNat ∧
    ∀ j < 7, (partialRC i j).testBit (2 ^ j - 1) = false := by
  decide +kernel

theorem RC_eq {iᵣ : Nat} (hi : iᵣ < 24) :
    RC iᵣ = .ofFn fun z => roundConstants[iᵣ].toNat.testBit z := by
  have ⟨complete, unset⟩ := partialRC_table iᵣ hi
  simp only [RC]
  rw [forIn'_below (fun j => .ofFn fun z => (partialRC iᵣ j).testBit z)]
  case start =>
    ext
    simp [partialRC]
  case step =>
    intro j hj _
    have index : ((j + 7 * iᵣ : Int) % 255).toNat = j + 7 * iᵣ := by omega
    simp only [pure_bind, rc_eq, index]
    refine yield_congr (Vector.ext fun z hz => ?_)
    have := unset j hj
    simp only [Vector.getElem_set, Vector.getElem_ofFn, partialRC, Nat.testBit_or,
      Nat.testBit_shiftLeft, Nat.testBit_mod_two_pow _ 1] at this ⊢
    grind
  simp only [pure_bind, Id.run_pure, Nat.reduceAdd, complete]

theorem getElem_RC {iᵣ z : Nat} (hi : iᵣ < 24) (hz : z < 64) :
    (RC iᵣ)[z] = roundConstants[iᵣ].toNat.testBit z := by
  rw [RC_eq hi, Vector.getElem_ofFn]

/-- `n` rounds, from the round index `first` on. -/
def rounds (first : Int) (A : StateArray) : Nat → StateArray
  | 0 => A
  | n + 1 => Rnd (rounds first A n) (first + n)

theorem KECCAK_p_eq (nᵣ : Nat) (S : Bits 1600) :
    KECCAK_p nᵣ S = (rounds (24 - nᵣ) (ofString S) nᵣ).toString := by
  simp only [KECCAK_p]
  rw [forIn_range (rounds (24 - nᵣ) (ofString S)) (Nat.zero_le _)]
  case start => rw [rounds]
  case step => simp [rounds]
  simp

end Spec.SHA3

import Proofs.AEAD.Slices
import Spec.ChaCha20Poly1305.Properties.Blocks

/-!
# Poly1305's polynomial, by Horner's rule in one column or in several

The algebra is on natural numbers that are never reduced. `≡` then links them to what the code and
the specification hold.
-/

namespace Proofs.Poly1305

open Aeneas Spec.ChaCha20Poly1305 AEAD

/-- Congruence modulo 2¹³⁰ − 5. -/
structure Congruent (a b : Nat) : Prop where
  remainders : a % (2 ^ 130 - 5) = b % (2 ^ 130 - 5)

@[inherit_doc] scoped infix:50 " ≡ " => Congruent

namespace Congruent

variable {a b c d : Nat}

theorem refl (a : Nat) : a ≡ a := ⟨rfl⟩
theorem of_eq (same : a = b) : a ≡ b := same ▸ refl a
theorem symm (h : a ≡ b) : b ≡ a := ⟨h.1.symm⟩
theorem trans (h : a ≡ b) (h' : b ≡ c) : a ≡ c := ⟨h.1.trans h'.1⟩
theorem mod (a : Nat) : a % (2 ^ 130 - 5) ≡ a := ⟨Nat.mod_mod ..⟩

theorem add (h : a ≡ b) (h' : c ≡ d) : a + c ≡ b + d :=
  ⟨by rw [Nat.add_mod, h.1, h'.1, ← Nat.add_mod]⟩

theorem mul (h : a ≡ b) (h' : c ≡ d) : a * c ≡ b * d :=
  ⟨by rw [Nat.mul_mod, h.1, h'.1, ← Nat.mul_mod]⟩

/-- `a` is `b` with `k` times the modulus taken off. -/
theorem of_multiple (k : Nat) (same : a + 2 ^ 130 * k = b + 5 * k) : a ≡ b :=
  ⟨by rw [show b = a + (2 ^ 130 - 5) * k by omega, Nat.add_mul_mod_self_left]⟩

end Congruent

/-- `f 0 + … + f (n - 1)`. -/
def total (f : Nat → Nat) : (n : Nat) → Nat
  | 0 => 0
  | n + 1 => total f n + f n

theorem total_congruent {f g : Nat → Nat} {n : Nat} (h : ∀ i < n, f i ≡ g i) :
    total f n ≡ total g n := by
  induction n with
  | zero => exact .refl _
  | succ n ih => exact (ih fun i _ => h i (by omega)).add (h n (by omega))

/-- The accumulator `a` after the first `n` of the numbers `m`. -/
def horner (r a : Nat) (m : Nat → Nat) : (n : Nat) → Nat
  | 0 => a
  | n + 1 => (horner r a m n + m n) * r

/-- Column `b` of `width`, after `k + 1` rows of `m`, before its last multiplication. -/
def column (r a : Nat) (m : Nat → Nat) (width b : Nat) : (k : Nat) → Nat
  | 0 => m b + if b = 0 then a else 0
  | k + 1 => column r a m width b k * r ^ width + m (width * (k + 1) + b)

variable {r a width : Nat} {m : Nat → Nat}

theorem horner_columns (positive : 0 < width) (k : Nat) :
    horner r 0 (column r a m width · k) width = horner r a m (width * (k + 1)) := by
  induction k with
  | zero =>
    have first (n : Nat) : horner r 0 (column r a m width · 0) (n + 1) = horner r a m (n + 1) := by
      induction n with
      | zero => simp [horner, column, Nat.add_comm]
      | succ n ih => rw [horner, ih]; rfl
    simpa [Nat.sub_add_cancel positive] using first (width - 1)
  | succ k ih =>
    have row (n : Nat) :
        horner r 0 (column r a m width · (k + 1)) n + horner r a m (width * (k + 1)) * r ^ n =
          horner r 0 (column r a m width · k) n * r ^ width +
            horner r a m (width * (k + 1) + n) := by
      induction n with
      | zero => simp [horner]
      | succ n previous =>
        have := congrArg (· * r) previous
        rw [← Nat.add_assoc, horner, horner, horner, column]
        simp only [Nat.pow_succ, Nat.add_mul, ← Nat.mul_assoc,
          Nat.mul_right_comm _ r (r ^ width)] at this ⊢
        omega
    have := row width
    rw [ih, ← Nat.mul_succ] at this
    exact Nat.add_left_cancel ((Nat.add_comm ..).trans this)

/-- The block of a row that `load_pairs` puts in lane `j`. -/
def blockIn (width j : Nat) : Nat := j / 2 + width / 2 * (j % 2)

/-- With its last power of r, each lane is one term of the polynomial. -/
theorem total_lanes (known : width = 4 ∨ width = 8) :
    total (fun j => m (blockIn width j) * r ^ (width - blockIn width j)) width =
      horner r 0 m width := by
  obtain rfl | rfl := known <;>
    simp only [total, horner, blockIn, Nat.reduceDiv, Nat.reduceMod, Nat.reduceMul, Nat.reduceAdd,
      Nat.reduceSub] <;>
    grind

/-- Block `i` of `l` as a number, with its bit 2¹²⁸. -/
def blockAt (l : List U8) (i : Nat) : Nat := littleEndian (l.slice (16 * i) (16 * i + 16)) + 2 ^ 128

variable {M block : List U8}

theorem accumulate_block (whole : M.length % 16 = 0) (size : 0 < block.length ∧ block.length ≤ 16) :
    accumulate r (bytes (M ++ block)) ≡
      (accumulate r (bytes M) + (littleEndian block + 256 ^ block.length)) * r := by
  rw [bytes_append, accumulate_append (by rwa [length_bytes]) (by rwa [length_bytes]),
    show [1] = bytes [1#u8] from rfl, ← bytes_append, toNat_bytes, littleEndian_append,
    show littleEndian [1#u8] = 1 from rfl, Nat.mul_one, Nat.mul_comm]
  exact .mod _

theorem accumulate_blocks {l : List U8} {n : Nat} (whole : M.length % 16 = 0)
    (start : a ≡ accumulate r (bytes M)) (fits : 16 * n ≤ l.length) :
    horner r a (blockAt l) n ≡ accumulate r (bytes (M ++ l.slice 0 (16 * n))) := by
  induction n with
  | zero => simpa [slice_zero, horner] using start
  | succ n ih =>
    have size : (l.slice (16 * n) (16 * n + 16)).length = 16 := by scalar_tac
    rw [Nat.mul_succ, ← slice_append_slice (b := 16 * n) (by omega), ← List.append_assoc]
    refine .trans ?_ (accumulate_block (by scalar_tac) (by omega)).symm
    rw [size]
    exact ((ih (by omega)).add (.refl _)).mul (.refl _)

end Proofs.Poly1305

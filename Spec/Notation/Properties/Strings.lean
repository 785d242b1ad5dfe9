import Spec.Notation.Strings

/-!
# Strings, entry by entry and bit by bit
-/

namespace Spec

@[simp] theorem getElem_zeros {s i : Nat} (h : i < s) : (zeros s)[i] = false := by
  simp [zeros]

@[simp] theorem getElem_slice {α : Type} {n ℓ a b i : Nat} (X : Vector α n) (h : a + ℓ = b ∧ b ≤ n)
    (hi : i < ℓ) : (slice X a b h)[i] = X[a + i] := by
  simp [slice]

@[simp] theorem getElem_segments {α : Type} {ℓ n d i j : Nat} (X : Vector α ℓ) (h : n * d ≤ ℓ)
    (hi : i < n) (hj : j < d) :
    (segments X n d h)[i][j] = X[i * d + j]'(Nat.lt_of_lt_of_le (segment_lt hi hj) h) := by
  simp [segments]

theorem segment_div {i j d : Nat} (h : j < d) : (i * d + j) / d = i := by
  rw [Nat.mul_comm, Nat.mul_add_div (by omega), Nat.div_eq_of_lt h, Nat.add_zero]

theorem segment_mod {i j d : Nat} (h : j < d) : (i * d + j) % d = j := Nat.mul_add_mod_of_lt h

theorem sum_bits_lt (n : Nat) (f : (j : Nat) → j < n → Bool) :
    sum n (fun j h => (f j h).toNat * 2 ^ j) < 2 ^ n := by
  induction n with
  | zero => simp [sum]
  | succ n ih =>
    have := ih fun j h => f j (by omega)
    simp only [sum]
    cases f n _ <;> simp <;> omega

/-- The binary digits of a number that is given by its binary digits. -/
theorem testBit_sum_bits (n : Nat) (f : (j : Nat) → j < n → Bool) (i : Nat) :
    (sum n fun j h => (f j h).toNat * 2 ^ j).testBit i = if h : i < n then f i h else false := by
  induction n with
  | zero => simp [sum]
  | succ n ih =>
    simp only [sum]
    rw [Nat.add_comm, Nat.mul_comm, Nat.testBit_two_pow_mul_add _ (sum_bits_lt ..), ih,
      Nat.testBit_bool_toNat]
    rcases Nat.lt_trichotomy i n with below | rfl | above
    · rw [if_pos below, dif_pos below, dif_pos (by omega)]
    · simp
    · rw [if_neg (by omega), dif_neg (by omega), decide_eq_false (by omega), Bool.false_and]

/-- The number whose `n` binary digits, lowest first, are `f 0`, …, `f (n - 1)`. -/
def ofBits (n : Nat) (f : Nat → Bool) : Nat := ∑ j < n, (f j).toNat * 2 ^ j

theorem ofBits_lt (n : Nat) (f : Nat → Bool) : ofBits n f < 2 ^ n := sum_bits_lt n fun j _ => f j

theorem testBit_ofBits {n i : Nat} (f : Nat → Bool) (h : i < n) : (ofBits n f).testBit i = f i := by
  rw [ofBits, testBit_sum_bits, dif_pos h]

theorem testBit_ofNat_byte {n j : Nat} (h : j < 8) :
    (UInt8.ofNat n).toNat.testBit j = n.testBit j := by
  rw [UInt8.toNat_ofNat', Nat.testBit_mod_two_pow, decide_eq_true h, Bool.true_and]

theorem testBit_of_lt {n d j : Nat} (small : n < 2 ^ d) (high : d ≤ j) : n.testBit j = false :=
  Nat.testBit_lt_two_pow (Nat.lt_of_lt_of_le small (Nat.pow_le_pow_right (by decide) high))

theorem eq_of_testBit_below {a b d : Nat} (ha : a < 2 ^ d) (hb : b < 2 ^ d)
    (same : ∀ j < d, a.testBit j = b.testBit j) : a = b := by
  refine Nat.eq_of_testBit_eq fun j => ?_
  by_cases h : j < d
  · exact same j h
  · rw [testBit_of_lt ha (by omega), testBit_of_lt hb (by omega)]

theorem byte_ext {a b : Byte} (same : ∀ j < 8, a.toNat.testBit j = b.toNat.testBit j) : a = b :=
  UInt8.toNat_inj.mp (eq_of_testBit_below a.toNat_lt b.toNat_lt same)

/-- Bit `i` of a byte string, low bits of a byte first; `false` past the end. -/
def bitAt {n : Nat} (B : Bytes n) (i : Nat) : Bool := (B[i / 8]?.getD 0).toNat.testBit (i % 8)

theorem bitAt_eq {n i : Nat} (B : Bytes n) (h : i < 8 * n) :
    bitAt B i = B[i / 8].toNat.testBit (i % 8) := by
  rw [bitAt, Vector.getElem?_eq_getElem (by omega), Option.getD_some]

theorem testBit_getElem {n i j : Nat} (B : Bytes n) (hi : i < n) (hj : j < 8) :
    B[i].toNat.testBit j = bitAt B (8 * i + j) := by
  rw [bitAt_eq B (by omega)]
  simp only [show (8 * i + j) / 8 = i by omega, show (8 * i + j) % 8 = j by omega]

theorem bytes_ext {n : Nat} {A B : Bytes n} (same : ∀ i < 8 * n, bitAt A i = bitAt B i) : A = B :=
  Vector.ext fun i hi => byte_ext fun j hj => by
    rw [testBit_getElem A hi hj, testBit_getElem B hi hj, same _ (by omega)]

end Spec

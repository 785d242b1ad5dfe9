import Aeneas.Extracted.X25519.Ladder
import Aeneas.Extracted.X25519.Part1
import Proofs.X25519.Backend
import Proofs.X25519.Encoding

/-! # Both multiplications, for any backend that meets the contract -/

namespace Proofs.X25519

open Aeneas qedcrypt qedcrypt.x25519 field Spec.X25519 AEAD

attribute [local irreducible] Spec.X25519.ladder climb multiples

theorem clamp_spec (k : Array U8 32#usize) : x25519.clamp k ⦃ r =>
    bytes r.val = (Spec.X25519.clamp (firstBytes 32 k.val)).toList ⦄ := by
  step* [x25519.clamp]
  refine bytes_eq_toList Array.length_val fun i _ => ?_
  simp only [Spec.X25519.clamp, Vector.getElem_set, getElem_firstBytes]
  subst_vars
  obtain rfl | rfl | ⟨_, _⟩ : i = 0 ∨ i = 31 ∨ 0 ≠ i ∧ 31 ≠ i := by omega
  all_goals simp_lists <;> rfl

private theorem clamped {scalar : Array U8 32#usize} {k : Spec.Bytes 32}
    (same : bytes scalar.val = (Spec.X25519.clamp k).toList) :
    decodeScalar25519 k = littleEndian scalar.val ∧ littleEndian scalar.val < 2 ^ 255 ∧
      littleEndian scalar.val % 2 = 0 := by
  have := decodeScalar25519_eq k
  rw [← toNat_bytes, same, ← decodeScalar25519]
  omega

variable {B : Type} {ops : backend.X25519 B} {token : B} {scalar u : Array U8 32#usize}
  {k : Spec.Bytes 32}

theorem ladder_spec (computes : Computes ops token)
    (same : bytes scalar.val = (Spec.X25519.clamp k).toList) :
    ladder.multiply ops token scalar u ⦃ r =>
      bytes r.val = (X25519 k (firstBytes 32 u.val)).toList ⦄ := by
  have ⟨number, short, even⟩ := clamped same
  step [ladder.multiply] as ⟨_, decoded⟩
  step with computes.climb scalar _ _ decoded as ⟨_, _, x, z⟩
  rw [X25519, number, ladder_eq short even, ← x.same, ← z.same]
  exact computes.encode_quotient

/-! ## The fixed base -/

/-- The number whose first `n` digits in base 16, each plus 8, are these. -/
private def signed (digits : List U8) : Nat → Int
  | 0 => 0
  | n + 1 => signed digits n + (digits[n]!.val - 8) * 16 ^ n

private theorem signed_congr {l l' : List U8} {n : Nat} (same : ∀ j < n, l[j]! = l'[j]!) :
    signed l n = signed l' n := by
  induction n with
  | zero => rfl
  | succ n ih => rw [signed, signed, ih fun j _ => same j (by omega), same n (by omega)]

private theorem multiples_is {digits : List U8} (small : ∀ i < 64, digits[i]!.val ≤ 16) (n : Nat)
    (inside : n ≤ 64) : (multiples digits n).Is (multiple (signed digits n)) := by
  induction n with
  | zero =>
    rw [signed, multiple_zero, multiples]
    exact Point.extended_is 0
  | succ n ih =>
    rw [signed, multiple_add, multiples, summand_eq inside (small n inside)]
    exact (ih (by omega)).add _

private theorem val_byte {l : List U8} {i : Nat} (inside : i < l.length) :
    l[i]!.val = littleEndian l / 256 ^ i % 256 := by
  induction l generalizing i with
  | nil => cases inside
  | cons x l ih =>
    have := x.val_lt
    rcases i with _ | i
    · simp only [littleEndian, List.getElem!_cons_zero]
      omega
    · rw [List.getElem!_cons_succ, ih (Nat.lt_of_succ_lt_succ inside), littleEndian, Nat.pow_succ',
        ← Nat.div_div_eq_div_mul]
      congr 2
      omega

/-- The first `i` bytes of `n` have become digits and a carry, which the last digit keeps. -/
private structure Recoded (n i : Nat) (digits : Array U8 64#usize) (carry : U16) : Prop where
  small : ∀ j < 2 * i, digits.val[j]!.val ≤ 16
  bit : carry.val ≤ 1
  sum : signed digits.val (2 * i) + 256 ^ i * (if i < 32 then carry.val else 0 : Nat) =
    (n % 256 ^ i : Nat)

private theorem recode_spec {i : Usize} {digits : Array U8 64#usize} {carry : U16}
    (short : littleEndian scalar.val < 2 ^ 255) (inside : i.val < 32)
    (before : Recoded (littleEndian scalar.val) i.val digits carry) :
    fixed_base.multiply.loop0 ops scalar i (digits, carry) ⦃ (digits, carry) =>
      Recoded (littleEndian scalar.val) (i.val + 1) digits carry ⦄ := by
  obtain ⟨small, _, sum⟩ := before
  have byte := val_byte (l := scalar.val) (i := i.val) (by scalar_tac)
  have top : i.val = 31 → scalar.val[i.val]!.val < 128 := fun last => by rw [byte, last]; omega
  refine spec_mono (P := fun (new, next) => (∀ j < 2 * i.val, new.val[j]! = digits.val[j]!) ∧
    new.val[2 * i.val]!.val ≤ 16 ∧ new.val[2 * i.val + 1]!.val ≤ 16 ∧ next.val ≤ 1 ∧
    new.val[2 * i.val]!.val + 16 * new.val[2 * i.val + 1]!.val +
      256 * (if i.val + 1 < 32 then next.val else 0) = scalar.val[i.val]!.val + 136 + carry.val) ?_
    fun (new, next) ⟨kept, low, high, bit, digit⟩ => ⟨fun j _ => ?_, bit, ?_⟩
  · clear sum byte short
    rw [fixed_base.multiply.loop0]
    by_cases early : i < 31#usize <;> simp only [early, ↓reduceIte] <;> step* <;>
      refine ⟨fun j _ => by simp_lists [*], ?_⟩ <;> simp_lists [*] <;>
      simp_scalar [UScalar.val_and] <;> scalar_tac
  · obtain old | rfl | rfl : j < 2 * i.val ∨ j = 2 * i.val ∨ j = 2 * i.val + 1 := by omega
    · exact kept j old ▸ small j old
    all_goals assumption
  · have power : (16 : Int) ^ (2 * i.val) = 256 ^ i.val := Int.pow_mul ..
    rw [if_pos inside] at sum
    rw [Nat.mod_pow_succ, ← byte, Int.natCast_add, ← sum, Nat.mul_succ, signed, signed,
      signed_congr kept, Int.pow_succ, Int.pow_succ, power, Int.natCast_mul, Int.natCast_pow]
    generalize (if i.val + 1 < 32 then next.val else 0) = out at digit ⊢
    replace digit : (new.val[2 * i.val]!.val + 16 * new.val[2 * i.val + 1]!.val + 256 * out : Int) =
      scalar.val[i.val]!.val + 136 + carry.val := by keep_only digit; omega
    rw [Int.cast_ofNat_Int]
    keep_only digit
    generalize (256 : Int) ^ i.val = weight
    grobner

theorem fixed_base_spec (computes : Computes ops token)
    (same : bytes scalar.val = (Spec.X25519.clamp k).toList) :
    fixed_base.multiply ops token scalar ⦃ r => bytes r.val = (publicKey k).toList ⦄ := by
  have ⟨number, short, even⟩ := clamped same
  rw [publicKey, X25519, number, Spec.X25519.base, decode_encode, fixed_base.multiply]
  refine spec_bind (forRange_spec (fun i (digits, carry) =>
    Recoded (littleEndian scalar.val) i digits carry) (by decide) ?_
    fun _ _ range before => recode_spec short range.2 before) fun (digits, _) ⟨small, _, sum⟩ => ?_
  · exact ⟨nofun, by decide, by simp [signed, Nat.mod_one]⟩
  have is := multiples_is small 64 (Nat.le_refl _)
  replace sum : signed digits.val 64 = littleEndian scalar.val := by
    rwa [if_neg (by decide), Int.natCast_zero, Int.mul_zero, Int.add_zero,
      Nat.mod_eq_of_lt (Nat.lt_trans short (by decide))] at sum
  rw [ladder_base short even (sum ▸ is)]
  step with computes.add_multiples digits small as ⟨point, tight⟩
  step
  step with add_spec tight.z tight.y as ⟨_, above⟩
  step with sub_spec tight.y as ⟨_, below⟩
  rw [← above, ← tight.z.same, ← below]
  exact computes.encode_quotient

end Proofs.X25519

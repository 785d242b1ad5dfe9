/-!
# Signed Montgomery reduction

For any modulus `q` and any radix `R` modulo which `q` has an inverse.
-/

namespace Proofs.Montgomery

/-- `x / R` modulo `q`: the high word of `x`, less that of the multiple of `q` with the same low
word. -/
def reduce (R q : Nat) (inverse x : Int) : Int := x / R - (x * inverse).bmod R * q / R

variable {R q : Nat} {inverse : Int}

/-- The two low words cancel, so nothing is lost in the divisions. -/
theorem reduce_mul (inverts : (R : Int) ∣ q * inverse - 1) (x : Int) :
    reduce R q inverse x * R = x - (x * inverse).bmod R * q := by
  have sameLow : (x * inverse).bmod R * q % R = x % R := by
    obtain ⟨k, hk⟩ := inverts
    obtain ⟨l, hl⟩ := Int.dvd_bmod_sub_self (x := x * inverse) (m := R)
    have : (x * inverse).bmod R * q = x + R * (l * q + x * k) := by grind
    rw [this, Int.add_mul_emod_self_left]
  have := Int.ediv_mul_add_emod x R
  have := Int.ediv_mul_add_emod ((x * inverse).bmod R * q) R
  rw [reduce, Int.sub_mul]
  omega

theorem reduce_congruent (inverts : (R : Int) ∣ q * inverse - 1) (x : Int) :
    reduce R q inverse x * R % q = x % q := by
  rw [reduce_mul inverts, Int.sub_mul_emod_self_right]

/-- The result is at most `|x| / R + q / 2` in size. -/
theorem reduce_bound (radix : 0 < R) (inverts : (R : Int) ∣ q * inverse - 1) (x : Int) :
    (reduce R q inverse x).natAbs * R ≤ x.natAbs + R / 2 * q := by
  have quotient : ((x * inverse).bmod R).natAbs ≤ R / 2 := by
    have := Int.le_bmod (x := x * inverse) radix
    have := Int.bmod_lt (x := x * inverse) radix
    omega
  have triangle := Int.natAbs_sub_le x ((x * inverse).bmod R * q)
  rw [← reduce_mul inverts] at triangle
  simp only [Int.natAbs_mul, Int.natAbs_natCast] at triangle
  exact Nat.le_trans triangle (Nat.add_le_add_left (Nat.mul_le_mul_right q quotient) _)

end Proofs.Montgomery

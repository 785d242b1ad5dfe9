import Spec.SHA2.Hash

/-!
# SHA-2's constants are digits of the roots of primes

FIPS 180-4, sections 4.2.2, 4.2.3 and 5.3.2 to 5.3.5. A root is pinned between two integers, so no
real number is needed.
-/

namespace Spec.SHA2

def IsPrime (p : Nat) : Prop := 2 ≤ p ∧ ∀ d, d ∣ p → d = 1 ∨ d = p

private def trialDivision (p : Nat) : Bool := (List.range' 2 19).all fun d => p % d != 0 || d == p

private theorem isPrime_iff {p : Nat} (small : p < 21 * 21) :
    IsPrime p ↔ 2 ≤ p ∧ trialDivision p := by
  simp only [IsPrime, trialDivision, List.all_eq_true, List.mem_range'_1, Bool.or_eq_true,
    bne_iff_ne, beq_iff_eq, Ne, ← Nat.dvd_iff_mod_eq_zero]
  refine and_congr_right fun large => ⟨fun prime d _ => by grind, fun trial d ⟨e, product⟩ => ?_⟩
  have : d ≠ 0 ∧ e ≠ 0 := Nat.mul_ne_zero_iff.mp (by omega)
  have : e = 1 → p = d := fun one => by rw [product, one, Nat.mul_one]
  have := fun range => (trial d range).resolve_left (not_not_intro ⟨e, product⟩)
  have := fun range => (trial e range).resolve_left (not_not_intro ⟨d, Nat.mul_comm d e ▸ product⟩)
  have := Nat.mul_le_mul (n₁ := 21) (m₁ := 21) (n₂ := d) (m₂ := e)
  have := @Nat.mul_le_mul_right 2 d e
  omega

def primes : Vector Nat 80 := #v[
  2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71,
  73, 79, 83, 89, 97, 101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151, 157, 163, 167, 173,
  179, 181, 191, 193, 197, 199, 211, 223, 227, 229, 233, 239, 241, 251, 257, 263, 269, 271, 277,
  281, 283, 293, 307, 311, 313, 317, 331, 337, 347, 349, 353, 359, 367, 373, 379, 383, 389, 397,
  401, 409]

open Classical in
/-- `primes` is the first eighty primes, in order. -/
theorem primes_eq : primes.toList = (range 0 410).filter (IsPrime ·) := by
  refine Eq.trans ?_ (List.filter_congr (p := fun p => 2 ≤ p && trialDivision p) fun p h => ?_)
  · decide +kernel
  · simp [isPrime_iff (Nat.lt_trans (mem_range.mp h).2 (by decide))]

/-- `x` is the first `w` bits of the fractional part of the `k`-th root of `p`: for some integer
`whole`, the root is at least whole + x / 2ʷ and less than whole + (x + 1) / 2ʷ. -/
def IsRootFraction {w : Nat} (k p : Nat) (x : BitVec w) : Prop :=
  ∃ whole, (whole * 2 ^ w + x.toNat) ^ k ≤ p * (2 ^ w) ^ k ∧
    p * (2 ^ w) ^ k < (whole * 2 ^ w + x.toNat + 1) ^ k

/-- Checks a table against the primes from number `first` on. Each root is below 8. -/
private theorem roots {w n : Nat} {k : Nat} {table : Vector (BitVec w) n} (first : Nat)
    (check : (table.toList.zip (primes.toList.drop first)).all fun (x, p) =>
      (List.range 8).any fun whole => (whole * 2 ^ w + x.toNat) ^ k ≤ p * (2 ^ w) ^ k &&
        p * (2 ^ w) ^ k < (whole * 2 ^ w + x.toNat + 1) ^ k)
    {t : Nat} (ht : t < n) (hp : first + t < 80) : IsRootFraction k primes[first + t] table[t] := by
  have inside : t < (table.toList.zip (primes.toList.drop first)).length := by simp; omega
  have entry := List.all_eq_true.mp check _ (List.mem_of_getElem (h := inside) List.getElem_zip)
  simp only [List.getElem_drop, Vector.getElem_toList, List.any_eq_true,
    Bool.and_eq_true, decide_eq_true_eq] at entry
  exact entry.imp fun _ => And.right

variable {t : Nat}

theorem K256_roots (h : t < 64) : IsRootFraction 3 primes[t] K256[t] := by
  simpa only [Nat.zero_add] using roots 0 (by decide +kernel) h (by omega)

theorem K512_roots (h : t < 80) : IsRootFraction 3 primes[t] K512[t] := by
  simpa only [Nat.zero_add] using roots 0 (by decide +kernel) h (by omega)

theorem H₀.SHA_256_roots (h : t < 8) : IsRootFraction 2 primes[t] H₀.SHA_256[t] := by
  simpa only [Nat.zero_add] using roots 0 (by decide +kernel) h (by omega)

theorem H₀.SHA_512_roots (h : t < 8) : IsRootFraction 2 primes[t] H₀.SHA_512[t] := by
  simpa only [Nat.zero_add] using roots 0 (by decide +kernel) h (by omega)

theorem H₀.SHA_384_roots (h : t < 8) : IsRootFraction 2 primes[8 + t] H₀.SHA_384[t] :=
  roots 8 (by decide +kernel) h _

/-- The standard gives these words no origin. They are the second 32 bits of SHA-384's roots. -/
theorem H₀.SHA_224_eq : H₀.SHA_224 = H₀.SHA_384.map (·.setWidth 32) :=
  Vector.toList_inj.mp (by rw [Vector.toList_map]; decide +kernel)

end Spec.SHA2

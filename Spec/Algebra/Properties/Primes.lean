/-!
# Proving a large number prime

Lucas's test: if some residue modulo n has order n − 1, then every other but zero is a power of it,
so Fermat's little theorem holds modulo n. The order is checked against the prime factors of n − 1,
which pass the same test.
-/

namespace Spec.Algebra

/-- Fermat's little theorem holds modulo `n`, as it does exactly when `n` is prime. -/
structure Fermat (n : Nat) : Prop where
  two_le : 2 ≤ n
  pow_mod : ∀ x, x % n ≠ 0 → x ^ (n - 1) % n = 1

variable {n a i j k : Nat}

theorem Fermat.dvd_or_coprime (prime : Fermat n) (k : Nat) : n ∣ k ∨ k.Coprime n := by
  refine (Decidable.em (k % n = 0)).imp Nat.dvd_of_mod_eq_zero fun unit => Nat.dvd_one.1 ?_
  rw [← prime.pow_mod k unit, Nat.dvd_mod_iff (Nat.gcd_dvd_right k n),
    show n - 1 = n - 2 + 1 by have := prime.two_le; omega]
  exact Nat.dvd_mul_left_of_dvd (Nat.gcd_dvd_left k n) _

private theorem exists_factor {primes : List Nat} (all : ∀ q ∈ primes, Fermat q)
    (divides : k ∣ primes.foldr (· * ·) 1) (proper : k ≠ 1) : ∃ q ∈ primes, q ∣ k := by
  induction primes with
  | nil => exact absurd (Nat.dvd_one.1 divides) proper
  | cons q rest ih =>
    obtain factor | coprime := (all q List.mem_cons_self).dvd_or_coprime k
    · exact ⟨q, List.mem_cons_self, factor⟩
    · have ⟨r, listed, factor⟩ :=
        ih (fun r h => all r (.tail _ h)) (coprime.dvd_of_dvd_mul_left divides)
      exact ⟨r, .tail _ listed, factor⟩

private theorem pow_mul_mod (one : a ^ i % n = 1) (k : Nat) : a ^ (i * k) % n = 1 := by
  rw [Nat.pow_mul, Nat.pow_mod, one, Nat.one_pow, ← one, Nat.mod_mod]

private theorem pow_gcd_mod : a ^ i % n = 1 → a ^ j % n = 1 → a ^ i.gcd j % n = 1 := by
  induction i, j using Nat.gcd.induction with
  | H0 j => simp
  | H1 i j _ ih =>
    intro left right
    rw [← Nat.div_add_mod j i, Nat.pow_add, ← Nat.mod_mul_mod, pow_mul_mod left,
      Nat.one_mul] at right
    exact Nat.gcd_rec i j ▸ ih right left

private theorem length_le_of_nodup {l values : List Nat} (distinct : l.Nodup)
    (within : ∀ x ∈ l, x ∈ values) : l.length ≤ values.length := by
  induction l generalizing values with
  | nil => exact Nat.zero_le _
  | cons x l ih =>
    have ⟨fresh, distinct⟩ := List.nodup_cons.1 distinct
    have listed := within x List.mem_cons_self
    have shorter := ih (values := values.erase x) distinct fun y h =>
      (List.mem_erase_of_ne fun same : y = x => fresh (same ▸ h)).2 (within y (.tail _ h))
    have := List.length_pos_of_mem listed
    rw [List.length_erase_of_mem listed] at shorter
    rw [List.length_cons]
    omega

private theorem Fermat.of_order (two_le : 2 ≤ n) (period : a ^ (n - 1) % n = 1)
    (least : ∀ m, 0 < m → m < n - 1 → a ^ m % n ≠ 1) : Fermat n := by
  refine ⟨two_le, fun x unit => Decidable.byContradiction fun fails => ?_⟩
  have complete {i y : Nat} (inside : i < n - 1) (same : a ^ i % n = y % n) :
      y * a ^ (n - 1 - i) % n = 1 := by
    rw [← Nat.mod_mul_mod, ← same, Nat.mod_mul_mod, ← Nat.pow_add,
      Nat.add_sub_cancel' (by omega), period]
  -- Otherwise there would be n + 1 residues.
  have count := length_le_of_nodup (values := .range n)
    (l := 0 :: x % n :: (List.range (n - 1)).map (a ^ · % n)) ?_ ?_
  · simp at count
    omega
  · simp only [List.nodup_cons, List.mem_cons, List.mem_map, List.mem_range, not_or, not_exists,
      not_and]
    refine ⟨⟨unit.symm, fun i inside zero => ?_⟩, fun i _ same => fails ?_,
      List.pairwise_map.2 (List.pairwise_lt_range.imp_of_mem fun {i j} _ inside _ same => ?_)⟩
    · simpa using complete (y := 0) inside (by simpa using zero)
    · rw [Nat.pow_mod, ← same, ← Nat.pow_mod, ← Nat.pow_mul, Nat.mul_comm, pow_mul_mod period]
    · rw [List.mem_range] at inside
      exact least (i + (n - 1 - j)) (by omega) (by omega)
        (Nat.pow_add .. ▸ complete inside same.symm)
  · have positive : 0 < n := by omega
    simp [positive, Nat.mod_lt]

/-- Lucas's test, where `primes` are the factors of `n − 1`. -/
theorem Fermat.of_lucas {primes : List Nat} (two_le : 2 ≤ n) (all : ∀ q ∈ primes, Fermat q)
    (product : primes.foldr (· * ·) 1 = n - 1) (period : a ^ (n - 1) % n = 1)
    (proper : ∀ q ∈ primes, a ^ ((n - 1) / q) % n ≠ 1) : Fermat n := by
  refine .of_order two_le period fun m positive short one => ?_
  have ⟨k, factors⟩ := Nat.gcd_dvd_right m (n - 1)
  have := Nat.gcd_le_left (n - 1) positive
  have divisor := pow_gcd_mod one period
  generalize m.gcd (n - 1) = g at *
  obtain ⟨q, listed, r, rfl⟩ := exists_factor (k := k) all
    (product ▸ factors ▸ Nat.dvd_mul_left ..) (by rintro rfl; omega)
  refine proper q listed ?_
  have := (all q listed).two_le
  rw [factors, Nat.mul_left_comm, Nat.mul_div_cancel_left _ (by omega), pow_mul_mod divisor]

/-- `a ^ e % n`, by squaring, for an `e` of at most `bits` bits. -/
def powMod (n a : Nat) : (bits e : Nat) → Nat
  | 0, _ => 1 % n
  | bits + 1, e => if e = 0 then 1 % n else powMod n a bits (e / 2) ^ 2 * a ^ (e % 2) % n

theorem powMod_eq {bits e : Nat} (fits : e < 2 ^ bits) : powMod n a bits e = a ^ e % n := by
  fun_induction powMod n a bits e with
  | case1 e => rw [show e = 0 by omega, Nat.pow_zero]
  | case2 => rw [Nat.pow_zero]
  | case3 bits e _ ih =>
    rw [ih (by omega), ← Nat.mod_mul_mod, ← Nat.pow_mod, Nat.mod_mul_mod, ← Nat.pow_mul,
      ← Nat.pow_add, Nat.div_add_mod']

/-- Checks Pratt's certificate. Each entry has a prime `n` below 2²⁵⁶, a generator, and the factors
of `n − 1`, which come later in the list. -/
def certifies : List (Nat × Nat × List Nat) → Bool
  | [] => true
  | (n, a, primes) :: rest =>
    2 ≤ n && n < 2 ^ 256 && primes.foldr (· * ·) 1 == n - 1 && powMod n a 256 (n - 1) == 1 &&
      primes.all (fun q => rest.any (·.1 == q) && powMod n a 256 ((n - 1) / q) != 1) &&
      certifies rest

theorem Fermat.of_certifies {entries : List (Nat × Nat × List Nat)} (valid : certifies entries) :
    ∀ entry ∈ entries, Fermat entry.1 := by
  fun_induction certifies entries with
  | case1 => nofun
  | case2 n a primes rest ih =>
    simp only [Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq, List.all_eq_true, List.any_eq_true,
      bne_iff_ne] at valid
    obtain ⟨⟨⟨⟨⟨two_le, fits⟩, product⟩, period⟩, factors⟩, valid⟩ := valid
    refine List.forall_mem_cons.2 ⟨.of_lucas (a := a) two_le (fun q h => ?_) product ?_
      fun q h => ?_, ih valid⟩
    · have ⟨entry, listed, same⟩ := (factors q h).1
      exact same ▸ ih valid entry listed
    · rwa [← powMod_eq (bits := 256) (by omega)]
    · rw [← powMod_eq (bits := 256) (Nat.lt_of_le_of_lt (Nat.div_le_self ..) (by omega))]
      exact (factors q h).2

end Spec.Algebra

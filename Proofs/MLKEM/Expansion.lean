import Proofs.MLKEM.Parameters
import Proofs.MLKEM.Sample

/-!
# The matrix Â of a public key, and H(ek) beside it

The entries of Â are numbered row after row.
-/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.SHA3 Spec.MLKEM Proofs.SHA3
open expansion (Expansion Tails)

attribute [scalar_simps] expansion.SHAKE128_RATE

/-! ## The invariants -/

/-- `l` holds `A`, row after row. -/
def ExactMatrix {k : Nat} (l : List poly.Poly) (A : PolyMatrix k) : Prop :=
  ∀ i (_ : i < k) j (_ : j < k), Exact l[k * i + j]! A[i][j]

/-- The input of SampleNTT for entry `m` of Â. -/
def entrySeed (P : ParameterSet) (ρ : Bytes 32) (m : Nat) : Bytes 34 :=
  ρ ++ #v[UInt8.ofNat (m % P.k), UInt8.ofNat (m / P.k)]

/-- `l` holds the first `m` entries of Â. -/
def HasEntries (P : ParameterSet) (ρ : Bytes 32) (m : Nat) (l : List poly.Poly) : Prop :=
  ∀ j < m, Exact l[j]! (sampleNTT (entrySeed P ρ j))

/-- `e` has hashed some whole blocks of `known`, the start of the key. -/
abbrev Hashing (e : Expansion) (known : List Byte) : Prop := Riding .sha3_256 [] e.hash known

/-- `l` holds the entries of Â that `e` has passed, and `e` has hashed a part of `known`. -/
structure Expanding (P : ParameterSet) (ρ : Bytes 32) (e : Expansion) (l : List poly.Poly)
    (known : List Byte) : Prop where
  entries : HasEntries P ρ e.sampled.val l
  hashing : Hashing e known

/-- Lane `i` of `tails` holds the entries of Â after the last whole eight. -/
def HasTail (P : ParameterSet) (ρ : Bytes 32) (tails : Tails) (i : Nat) : Prop :=
  ∀ n < P.k * P.k % 8,
    Exact tails.entries.val[n]!.val[i]! (sampleNTT (entrySeed P ρ (8 * (P.k * P.k / 8) + n)))

variable {P : ParameterSet} {ρ : Bytes 32} {e : Expansion} {known : List Byte} {key rho : Slice U8}
  {l : List poly.Poly} {k : Usize}

private theorem matrix_entry {i j : Nat} (row : i < P.k) (column : j < P.k) :
    (matrix P.k ρ)[i][j] = sampleNTT (entrySeed P ρ (P.k * i + j)) := by
  simp only [entrySeed, matrix, Vector.getElem_ofFn, Nat.mul_comm P.k i, segment_div column,
    segment_mod column]

theorem HasEntries.row {rows i j : Nat} (entries : HasEntries P ρ (P.k * rows) l)
    (passed : i < rows) (row : i < P.k) (column : j < P.k) :
    Exact l[P.k * i + j]! (matrix P.k ρ)[i][j] := by
  rw [matrix_entry row column]
  exact entries _ (by rw [Nat.mul_comm _ i, Nat.mul_comm _ rows]; exact segment_lt passed column)

theorem HasEntries.exact (entries : HasEntries P ρ (P.k * P.k) l) : ExactMatrix l (matrix P.k ρ) :=
  fun _ row _ => entries.row row row

/-- Any matrix suits an expansion that starts from nothing. -/
theorem Expanding.blank (hashing : Hashing e known) (start : e.sampled.val = 0) :
    Expanding P ρ e l known :=
  ⟨start ▸ nofun, hashing⟩

/-- An expansion may start with all of Â. -/
theorem Expanding.filled (hashing : Hashing e known) (start : e.sampled.val = P.k * P.k)
    (exact : ExactMatrix l (matrix P.k ρ)) : Expanding P ρ e l known := by
  refine ⟨fun m inside => ?_, hashing⟩
  have row := Nat.div_lt_of_lt_mul (start ▸ inside)
  have column : m % P.k < P.k := Nat.mod_lt _ (by scalar_tac)
  simpa only [matrix_entry row column, Nat.div_add_mod] using exact _ row _ column

/-! ## One key -/

theorem expansion_new_spec {sampled : Usize} :
    Expansion.new sampled ⦃ e => e.sampled.val = sampled.val ∧ Hashing e [] ⦄ :=
  spec_bind (rider_new_spec .sha3_256) fun _ fresh => spec_ok.2 ⟨rfl, .start fresh⟩

theorem expansion_finish_spec {K : Type} {ops : keccak.Keccak K} {token : K} [Permutes ops]
    {n : Nat} (ek : Bytes n) (hashing : Hashing e ek.toList) (same : bytes key.val = ek.toList) :
    Expansion.finish ops e token key ⦃ (r, _) => bytes r.val = (H ek).toList ⦄ := by
  rw [H, OnBytes.SHA3_256_eq, ← same]
  exact spec_bind (rider_finish_spec (mode := .sha3_256) (front := []) (same ▸ hashing))
    fun (_, _) hash => spec_ok.2 hash

private theorem indices_spec (P : ParameterSet) (size : k.val = P.k) :
    expansion.indices k ⦃ r => ∀ (ρ : Bytes 32), ∀ m < P.k * P.k,
      ρ.toList ++ bytes r.val[m]!.val = (entrySeed P ρ m).toList ⦄ := by
  let indexed (n : Nat) (indices : Array (Array U8 2#usize) 16#usize) :=
    ∀ m < n, bytes indices.val[m]!.val = [UInt8.ofNat (m % k.val), UInt8.ofNat (m / k.val)]
  have few : k.val ≤ 4 := by scalar_tac
  have := Nat.mul_le_mul few few
  refine spec_mono (forRange_spec (fun i => indexed (k.val * i)) (Nat.zero_le _) nofun ?_)
    fun r all ρ m inside => ?_
  · intro i _ ⟨_, inside⟩ before
    have := Nat.mul_le_mul_left k.val (Nat.succ_le_of_lt inside)
    simp only [Nat.mul_succ] at this ⊢
    rw [expansion.indices.loop0]
    refine forRange_spec (fun j => indexed (k.val * i.val + j)) (Nat.zero_le _) before
      fun j _ ⟨_, column⟩ before => ?_
    clear size
    step* [expansion.indices]
    simp only [indexed] at before
    simp only [← Nat.add_assoc, Nat.forall_lt_succ_right]
    simp_lists [*]
    rw [Nat.mul_comm, segment_div column, segment_mod column, ← byte_cast, ← byte_cast]
    rfl
  · rw [all m (size ▸ inside), size]
    exact (Vector.toList_append (xs := ρ) (ys := #v[_, _])).symm

variable {B : Type} {ops : backend.Backend B} [Kernels ops] {b : B} {out : Slice poly.Poly}

private theorem sample_ntt_spec {rhos : Array (Slice U8) 8#usize} {entries : Slice poly.Poly}
    {indices : Slice (Array U8 2#usize)} {hash outs} (seeds : Nat → Bytes 34)
    (hashing : Riding .sha3_256 [] hash (bytes key.val))
    (sizes : entries.val.length ≤ 8 ∧ entries.val.length ≤ indices.val.length ∧
      key.val.length ≤ 2 ^ 32)
    (same : ∀ i < entries.val.length,
      bytes rhos.val[i]!.val ++ bytes indices.val[i]!.val = (seeds i).toList) :
    expansion.sample_ntt ops b rhos indices hash key outs entries ⦃ (hash, _, r) =>
      Riding .sha3_256 [] hash (bytes key.val) ∧ r.val.length = entries.val.length ∧
      ∀ i < entries.val.length, Exact r.val[i]! (sampleNTT (seeds i)) ⦄ := by
  have long (i) (inside : i < entries.val.length) : rhos.val[i]!.val.length = 32 := by
    have := length_of_bytes (bytes_append.trans (same i inside))
    scalar_tac
  obtain ⟨limit, enough⟩ := exists_round_limit seeds entries.val.length
  step [expansion.sample_ntt] using fun n (states, wanted) =>
    (∀ i < n, wanted.val[i]! = true ∧ stateOf states.val[i]! = Mode.shake128.padded
      (seeds i).toList) ∧
    ∀ i < 8, n ≤ i → states.val[i]! = keccak.State.Zero.ZERO
    as ⟨_, _, started, _⟩ by simp_lists [Nat.not_lt_zero]
  · intro i (_, _) _ ⟨_, _⟩
    have := long i.val (by scalar_tac)
    iterate 3 step [expansion.sample_ntt]
    step [start_block_spec] using .shake128 by first | decide | simp_lists [*]
    step*
    rw [Nat.forall_lt_succ_right]
    simp_lists [*]
  step [loop_counted_spec] using
    fun n (hash, outs, states, counts, wanted, unfinished) =>
      Riding .sha3_256 [] hash (bytes key.val) ∧
      (if unfinished then n ≤ limit else ∀ i < entries.val.length, wanted.val[i]! ≠ true) ∧
      ∀ i < entries.val.length, Sampling (seeds i) n outs.val[i]! counts.val[i]! wanted.val[i]! ∧
        (wanted.val[i]! = true →
          stateOf states.val[i]! = iterate State.permute n (Mode.shake128.padded (seeds i).toList)),
    limit + 1,
    fun state => Riding .sha3_256 [] state.1 (bytes key.val) ∧ ∀ i < entries.val.length, ∃ n count,
      Sampling (seeds i) n state.2.1.val[i]! count false
    as ⟨_, _, _, _, _, _, after, finished⟩
  · refine ⟨hashing, Nat.zero_le _, fun i inside => ⟨⟨0, ?_⟩, fun _ => (started i inside).2⟩⟩
    simp_lists [(started i inside).1, accepted_zero, List.map_nil]
  · clear started hashing
    intro n (hash, outs, states, counts, wanted, unfinished) ⟨hashing, progress, all⟩
    step [expansion.sample_ntt] as ⟨flag⟩
    rotate_left
    · rw [if_neg flag] at progress
      exact spec_ok.2 ⟨hashing, fun i inside =>
        ⟨_, _, Bool.eq_false_iff.2 (progress i inside) ▸ (all i inside).1⟩⟩
    rw [if_pos flag] at progress
    step
    step with rider_permute_spec hashing as ⟨_, later, after, permuted⟩
    have blocks (i) (inside : i < entries.val.length) (flag : wanted.val[i]! = true) :=
      (permuted i inside flag).trans (((all i inside).2 flag) ▸ (iterate_succ ..).symm)
    step [rejection_round_spec] using seeds, n as ⟨_, _, still, more, any, next⟩
    · exact fun i inside => (all i inside).1
    refine spec_ok.2 ⟨⟨after, ?_,
      fun i inside => ⟨(next i inside).1, blocks i inside ∘ (next i inside).2⟩⟩, by omega⟩
    split
    · obtain ⟨i, inside, flag⟩ := any.1 ‹_›
      obtain ⟨_, _, length, room, read⟩ := (next i inside).1
      have := enough i inside (n + 1)
      rw [read flag] at length
      have := room.1 flag
      omega
    · exact fun i inside flag => ‹¬_› (any.2 ⟨i, inside, flag⟩)
  step using fun n r => r.val.length = entries.val.length ∧ ∀ i < n,
    Exact r.val[i]! (sampleNTT (seeds i))
  · intro i _ _ ⟨_, _⟩
    obtain ⟨_, _, sampling⟩ := finished i.val (by scalar_tac)
    step* [expansion.sample_ntt]
    rw [Nat.forall_lt_succ_right]
    exact ⟨by scalar_tac, by simp_lists [*], sampling.exact (by simp_lists [*])⟩
  · step

private theorem HasEntries.append {m : Nat} {new : List poly.Poly} (entries : HasEntries P ρ m l)
    (next : ∀ i < new.length, Exact new[i]! (sampleNTT (entrySeed P ρ (m + i))))
    (fits : m + new.length ≤ l.length) : HasEntries P ρ (m + new.length) (l.setSlice m new) := by
  intro j _
  by_cases old : j < m
  · simp_lists [entries j old]
  obtain ⟨i, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt old)
  simp_lists [Nat.add_sub_cancel_left, next i (by omega)]

theorem sample_rows_spec {rows : Usize} (before : Expanding P ρ e out.val known)
    (longer : known <+: bytes key.val) (seed : bytes rho.val = ρ.toList)
    (sizes : k.val = P.k ∧ rows.val ≤ P.k ∧ out.val.length = P.k * P.k ∧ key.val.length ≤ 2 ^ 32) :
    Expansion.sample_rows ops e b k rows rho key out ⦃ (e, r) => r.val.length = P.k * P.k ∧
      Expanding P ρ e r.val (bytes key.val) ∧ HasEntries P ρ (P.k * rows.val) r.val ⦄ := by
  obtain ⟨size, few, length, _⟩ := sizes
  have := Nat.mul_le_mul_left P.k few
  have := Nat.mul_le_mul (k_bounds P).1 (k_bounds P).1
  refine spec_bind (P := fun group => 1 ≤ group.val ∧ group.val ≤ 7) (by step*) fun group _ => ?_
  refine loop_counted_spec (fun n (e, r) => n ≤ e.sampled.val ∧ r.val.length = P.k * P.k ∧
    Expanding P ρ e r.val (bytes key.val)) 16 _
    ⟨Nat.zero_le _, length, before.entries, before.hashing.mono longer⟩ ?_
  clear before longer length
  intro n (e, r) ⟨_, length, entries, hashing⟩
  step [Expansion.sample_rows.loop0] as ⟨_, wanted⟩ by rw [size]; scalar_tac
  rw [size] at wanted
  step
  rotate_left
  · exact spec_ok.2 ⟨length, ⟨entries, hashing⟩, fun j _ => entries j (by scalar_tac)⟩
  step as ⟨total, all⟩ by rw [size]; scalar_tac
  rw [size] at all
  step as ⟨limit, _⟩
  obtain ⟨last, least, _⟩ : ∃ last, total.min limit = last ∧ e.sampled.val < last.val ∧
    last.val ≤ e.sampled.val + 7 ∧ last.val ≤ P.k * P.k := ⟨_, rfl, by scalar_tac⟩
  simp only [least]
  clear least
  step with indices_spec P size as ⟨_, indexed⟩
  step as ⟨_, part⟩
  step
  step [sample_ntt_spec] using fun i => entrySeed P ρ (e.sampled.val + i)
    as ⟨_, _, new, after, count, next⟩ by assumption
  · intro i _
    rw [← indexed ρ _ (by scalar_tac), part]
    simp_lists [seed]
  have grown := entries.append (count ▸ next) (by scalar_tac)
  exact spec_ok.2 ⟨⟨by scalar_tac, by scalar_tac, fun j _ => grown j (by scalar_tac), after⟩,
    by scalar_tac⟩

/-! ## Several keys -/

private theorem sample_alone_spec {rhos : Array (Slice U8) 8#usize} {entries : Slice poly.Poly}
    {indices : Slice (Array U8 2#usize)} (seeds : Nat → Bytes 34)
    (sizes : entries.val.length ≤ 8 ∧ entries.val.length ≤ indices.val.length)
    (same : ∀ i < entries.val.length,
      bytes rhos.val[i]!.val ++ bytes indices.val[i]!.val = (seeds i).toList) :
    expansion.sample_alone ops b rhos indices entries ⦃ r => r.val.length = entries.val.length ∧
      ∀ i < entries.val.length, Exact r.val[i]! (sampleNTT (seeds i)) ⦄ :=
  spec_bind (rider_new_spec .sha3_256) fun _ fresh =>
    spec_bind (sample_ntt_spec seeds (.start fresh) ⟨sizes.1, sizes.2, Nat.zero_le _⟩ same)
      fun (_, _, _) sampled => spec_ok.2 sampled.2

private theorem square_spec (size : k.val = P.k) :
    k * k ⦃ r => r.val = P.k * P.k ∧ P.k * P.k ≤ 16 ∧ P.k * P.k % 8 ≤ 4 ⦄ := by
  have bounds : P.k * P.k ≤ 16 ∧ P.k * P.k % 8 ≤ 4 := by cases P <;> decide
  rw [← size] at bounds ⊢
  step

theorem tails_sample_spec {tails : Tails} {rhos : Array (Slice U8) 8#usize} {keys : Usize}
    (P : ParameterSet) (ρ : Nat → Bytes 32)
    (seeds : ∀ i < keys.val, bytes rhos.val[i]!.val = (ρ i).toList)
    (sizes : k.val = P.k ∧ keys.val ≤ 8) :
    Tails.sample ops tails b k rhos keys ⦃ r => ∀ i < keys.val, HasTail P (ρ i) r i ⦄ := by
  obtain ⟨size, _⟩ := sizes
  rw [Tails.sample]
  iterate 2 step with square_spec size
  step
  step as ⟨head, _, _⟩
  step with square_spec size
  step as ⟨count, _⟩
  have start : head.val = 8 * (P.k * P.k / 8) := by scalar_tac
  refine spec_mono (forRange_spec (fun m (r : Tails) => ∀ n < m, ∀ i < keys.val,
      Exact r.entries.val[n]!.val[i]! (sampleNTT (entrySeed P (ρ i) (head.val + n))))
    (Nat.zero_le _) nofun ?_) fun r all i inside n _ => start ▸ all n (by scalar_tac) i inside
  intro n r _ before
  rw [Tails.sample.loop0]
  step with indices_spec P size as ⟨_, indexed⟩
  iterate 4 step
  step [sample_alone_spec] using fun i => entrySeed P (ρ i) (head.val + n.val)
    as ⟨_, _, next⟩
  · intro i _
    rw [← indexed (ρ i) _ (by scalar_tac), seeds i (by scalar_tac)]
    simp_lists [*]
  refine spec_ok.2 (Nat.forall_lt_succ_right.2 ⟨?_, fun i _ => ?_⟩)
  · simp_lists [before]
  · simp_lists [next i (by scalar_tac)]

private theorem eight_entries_spec {n : Usize} (entries : HasEntries P ρ (8 * n.val) out.val)
    (seed : bytes rho.val = ρ.toList) (size : k.val = P.k)
    (fits : 8 * n.val + 8 ≤ P.k * P.k ∧ P.k * P.k ≤ 16 ∧ out.val.length = P.k * P.k) :
    Tails.complete.loop0 ops b k rho n out ⦃ r => r.val.length = P.k * P.k ∧
      HasEntries P ρ (8 * (n.val + 1)) r.val ⦄ := by
  rw [Tails.complete.loop0]
  step with indices_spec P size as ⟨_, indexed⟩
  step as ⟨_, start⟩
  step as ⟨_, part⟩
  step as ⟨_, offset⟩
  step as ⟨_, rest⟩
  step
  step [sample_alone_spec] using fun i => entrySeed P ρ (8 * n.val + i)
    as ⟨new, count, next⟩
  · intro i _
    rw [← indexed ρ _ (by scalar_tac), part, start]
    simp_lists [seed]
  have eight : new.val.length = 8 := by scalar_tac
  rw [← count, eight] at next
  refine spec_ok.2 ⟨by scalar_tac, fun j _ => ?_⟩
  simp only [Slice.val_setSlice, offset, rest]
  clear indexed part count
  by_cases old : j < 8 * n.val
  · simp_lists [entries j old]
  obtain ⟨i, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt old)
  simp_lists [Nat.add_sub_cancel_left, Nat.sub_zero, next i (by omega)]

theorem tails_complete_spec {tails : Tails} {i : Usize} (tail : HasTail P ρ tails i.val)
    (seed : bytes rho.val = ρ.toList)
    (sizes : k.val = P.k ∧ i.val < 8 ∧ out.val.length = P.k * P.k) :
    Tails.complete ops tails b k i rho out ⦃ r => r.val.length = P.k * P.k ∧
      ExactMatrix r.val (matrix P.k ρ) ⦄ := by
  obtain ⟨size, _, length⟩ := sizes
  rw [Tails.complete]
  iterate 2 step with square_spec size
  step
  step as ⟨head, _, _⟩
  step with square_spec size
  step
  have start : head.val = 8 * (P.k * P.k / 8) := by scalar_tac
  refine spec_bind (forRange_spec (fun n (r : Slice poly.Poly) => r.val.length = P.k * P.k ∧
      HasEntries P ρ (8 * n) r.val) (Nat.zero_le _) ⟨length, fun _ h => absurd h (by scalar_tac)⟩
    ?_) fun _ ⟨whole, eights⟩ => ?_
  · intro n r _ ⟨_, entries⟩
    exact eight_entries_spec entries seed size (by scalar_tac)
  step with square_spec size
  step
  refine spec_mono (forRange_spec (fun n (r : Slice poly.Poly) => r.val.length = P.k * P.k ∧
      HasEntries P ρ (head.val + n) r.val) (Nat.zero_le _)
    ⟨whole, fun j _ => eights j (by scalar_tac)⟩ ?_)
    fun r ⟨length, all⟩ => ⟨length, HasEntries.exact fun j _ => all j (by scalar_tac)⟩
  intro n r range ⟨_, entries⟩
  have next := tail n.val (by scalar_tac)
  rw [← start] at next
  have fits : i.val < 8 ∧ n.val < 4 ∧ head.val + n.val < r.val.length := by scalar_tac
  have length : r.val.length = P.k * P.k := ‹_›
  keep_only next entries fits length
  step* [Tails.complete.loop1]
  refine ⟨by scalar_tac, fun j _ => ?_⟩
  subst_vars
  obtain old | rfl : j < head.val + n.val ∨ j = head.val + n.val := by omega
  · simp_lists [entries j old]
  · simp_lists [next]

end Proofs.MLKEM

import Aeneas.Extracted.MLKEM.Expansion
import Proofs.MLKEM.Backend
import Proofs.MLKEM.Streams
import Spec.MLKEM.Properties.Schemes

/-! # Sampling the noise and entries of Â, on any backend that meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.SHA3 Spec.MLKEM Proofs.SHA3

variable {B : Type} {ops : backend.Backend B} {b : B}

/-! ## Noise -/

attribute [local irreducible] SamplePolyCBD PRF accepted candidates

private theorem holds_noise {η d p : Nat} {S : Bytes (32 * d)} {T : Bytes (64 * η)} {x : I16}
    (allowed : η = 2 ∨ η = 3) (width : d = 2 * η) (same : S.toList = T.toList) (inside : p < 256)
    (centred : x.val = centredBits η (field d S p)) : Stands 3 x (SamplePolyCBD η T)[p]! := by
  subst width
  have bits (j) (low : j < 2 * η) : (field (2 * η) S p).testBit j = bitAt T (2 * p * η + j) := by
    rw [testBit_field _ _ low, bitAt, bitAt, ← Vector.getElem?_toList, same, Vector.getElem?_toList,
      Nat.mul_left_comm, Nat.mul_assoc]
  rw [Stands, centred, centredBits, residue_sub, residue_natCast, residue_natCast,
    getElem!_pos _ p inside]
  simp only [SamplePolyCBD_eq, Vector.getElem_ofFn]
  obtain rfl | rfl := allowed
  all_goals
    simp (disch := omega) only [Spec.sum, bits, Nat.add_assoc, true_and]
    scalar_tac

private theorem cbd_spec [Kernels ops] {η D : Usize} {source : Slice U8} {f : poly.Poly}
    {T : Bytes (64 * η.val)}
    (same : bytes source.val = T.toList)
    (allowed : (η = 2#usize ∨ η = 3#usize) ∧ D.val = 2 * η.val ∧ D ∈ widths := by decide) :
    (do ops.binomial η b (← ops.unpack D b source f)) ⦃ r =>
      Holds 3 r (SamplePolyCBD η.val T) ⦄ := by
  obtain ⟨two, double, width⟩ := allowed
  exact spec_bind (unpack_spec (T.cast (by omega)) same width) fun _ fields =>
    spec_mono (Kernels.binomial two) fun _ centred p inside =>
      holds_noise (S := T.cast (by omega)) (by scalar_tac) double rfl inside
        (centred p inside _ (by rw [← double]; exact field_lt ..) (fields p inside))

theorem noise_spec [Kernels ops] {η : Usize} {out : Array U8 192#usize} {f : poly.Poly}
    {enough : Nat} (σ : Bytes 32) (n : Nat) (prf : IsPrf σ enough n out)
    (allowed : (η.val = 2 ∨ η.val = 3) ∧ η.val ≤ enough) :
    sample.noise ops b η out f ⦃ r => Holds 3 r (noise η.val σ n) ⦄ := by
  have start {l : List U8} (length : l.length = 64 * η.val)
    (same : ∀ j < 64 * η.val, l[j]! = out.val[j]!) :
      bytes l = (PRF η.val σ (UInt8.ofNat n)).toList :=
    bytes_eq_toList length fun j inside => by
      simp only [same j inside, prf j (by omega), PRF, OnBytes.SHAKE256_eq, Mode.getElem_output]
  rw [noise]
  generalize PRF η.val σ (UInt8.ofNat n) = T at start
  obtain rfl | rfl : η = 2#usize ∨ η = 3#usize := by scalar_tac
  · rw [sample.noise, if_pos rfl]
    step as ⟨part, same⟩
    exact cbd_spec (start (l := part.val) (by scalar_tac) (by simp_lists [same]))
  · rw [sample.noise, if_neg (by decide)]
    exact cbd_spec (start (l := out.val) out.property fun _ _ => rfl)

/-! ## Rejection -/

private theorem candidates_eq {l : List U8} {s : Nat → Byte} {base t : Nat}
    (same : ∀ j < 168, byte l[j]! = s (3 * base + j)) (inside : t < 56) :
    [(fieldAt 12 l (2 * t)).val, (fieldAt 12 l (2 * t + 1)).val] =
      (candidates s (base + t)).map Int.ofNat := by
  have value (x : I16) (n : Nat) (small : n < 2 ^ 12)
    (bits : ∀ b < 16, x.bv.getLsbD b = n.testBit b) :
      x.val = n := by
    have : x.bv = .ofNat 16 n := BitVec.eq_of_getLsbD_eq fun b bit => by
      rw [bits b bit, BitVec.getLsbD_ofNat, decide_eq_true bit, Bool.true_and]
    rw [IScalar.val, this, BitVec.toInt_ofNat', Int.bmod_eq_of_le] <;> omega
  simp only [candidates, Nat.mul_add 3 base, Nat.add_assoc, List.map]
  rw [← same _ (by omega), ← same _ (by omega), ← same _ (by omega)]
  simp only [toNat_byte, List.cons.injEq, and_true]
  constructor <;> refine value _ _ (by scalar_tac) fun b bit => ?_ <;>
    rw [getLsbD_fieldAt bit, bitOf]
  · rw [Nat.add_comm _ (256 * _), Nat.testBit_two_pow_mul_add (i := 8) _ (UScalar.val_lt _),
      Nat.testBit_mod_two_pow (j := 4), show (12 * (2 * t) + b) % 8 = b % 8 by omega]
    split
    · rw [decide_eq_true (by omega), Nat.mod_eq_of_lt ‹_›,
        show (12 * (2 * t) + b) / 8 = 3 * t by omega]
      rfl
    · rw [show (12 * (2 * t) + b) / 8 = 3 * t + 1 by omega, show b % 8 = b - 8 by omega]
      exact congrArg (· && _) (decide_eq_decide.2 (by omega))
  · rw [Nat.add_comm _ (16 * _), Nat.testBit_two_pow_mul_add (i := 4) _ (by scalar_tac),
      Nat.testBit_div_two_pow (n := 4)]
    split
    · rw [decide_eq_true (by omega), show (12 * (2 * t + 1) + b) / 8 = 3 * t + 1 by omega,
        show (12 * (2 * t + 1) + b) % 8 = b + 4 by omega]
      rfl
    by_cases low : b < 12
    · rw [decide_eq_true low, show (12 * (2 * t + 1) + b) / 8 = 3 * t + 2 by omega,
        show (12 * (2 * t + 1) + b) % 8 = b - 4 by omega]
      rfl
    · rw [decide_eq_false low, testBit_of_lt (UScalar.val_lt _) (by omega), Bool.false_and]

private theorem lt_of_accepted {s : Nat → Byte} {n x : Nat} (member : x ∈ accepted s n) :
    x < 3329 := by
  rw [accepted] at member
  exact of_decide_eq_true (List.mem_filter.1 member).2

/-- The candidates kept of a block are the next ones that the standard accepts. -/
private theorem accepted_kept {l : List U8} {s : Nat → Byte} {base : Nat}
    (same : ∀ j < 168, byte l[j]! = s (3 * base + j)) : ∀ t ≤ 56,
    (accepted s (base + t)).map Int.ofNat = (accepted s base).map Int.ofNat ++
      (kept l 0 (2 * t)).map (·.val)
  | 0, _ => (List.append_nil _).symm
  | t + 1, inside => by
    have pair := congrArg (List.filter (· < 3329)) (candidates_eq same inside)
    have small : ((fun x : Int => decide (x < 3329)) ∘ Int.ofNat) =
        fun x : Nat => decide (x < 3329) := by
      funext x
      simp only [Function.comp_apply, Int.ofNat_eq_natCast, decide_eq_decide]
      omega
    rw [List.filter_map, small] at pair
    rw [← Nat.add_assoc, accepted_succ, List.map_append, accepted_kept same t (by omega), ← pair,
      List.append_assoc, Nat.mul_succ]
    rw [List.append_right_inj]
    simp only [kept, List.range_succ, List.map_append, List.filter_append, List.append_assoc]
    rw [List.append_right_inj, ← List.map_append, ← List.filter_append]
    simp only [List.map, Nat.zero_add, List.cons_append, List.nil_append]
    exact List.filter_map (f := IScalar.val) (l := [_, _])

/-- An entry of the matrix after `n` rounds: it has read `n` blocks if it is still wanted. -/
def Sampling (seed : Bytes 34) (n : Nat) (out : poly.Accepted) (count : Usize)
    (wanted : Bool) : Prop :=
  ∃ blocks, (out._0.val.take count.val).map (·.val) =
    (accepted (seedStream seed) (56 * blocks)).map Int.ofNat ∧
    count.val = (accepted (seedStream seed) (56 * blocks)).length ∧
    (wanted ↔ count.val < 256) ∧ (wanted → blocks = n)

variable {seed : Bytes 34} {n : Nat} {out : poly.Accepted} {count : Usize}

private theorem accept_spec [Kernels ops] {state : keccak.State}
    (before : Sampling seed n out count true)
    (block : stateOf state = iterate State.permute (n + 1) (Mode.shake128.padded seed.toList)) :
    ops.accept b state out count ⦃ (count, out) =>
      Sampling seed (n + 1) out count (count.val < 256) ⦄ := by
  obtain ⟨_, values, length, room, blocks⟩ := before
  obtain rfl := blocks rfl
  refine spec_mono ((Kernels.packs b).accept state out count (room.1 rfl)) fun (more, r) appended =>
    ?_
  have next := accepted_kept (l := state._0.val) (s := seedStream seed) (base := 56 * ‹Nat›)
    (fun j inside =>
      (byte_of_block block inside).trans (congrArg _ (by simp only [Mode.shake128]; omega)))
    56 (Nat.le_refl _)
  rw [← values, ← List.map_append, ← Nat.mul_succ] at next
  refine ⟨_, appended.values ▸ next.symm, ?_, decide_eq_true_iff, fun _ => rfl⟩
  simpa only [List.length_map, List.length_append, ← appended.length]
    using (congrArg List.length next).symm

theorem Sampling.exact {f : poly.Poly} (finished : Sampling seed n out count false)
    (copied : ∀ p < 256, f._0.val[p]! = out._0.val[p]!) : Exact f (sampleNTT seed) :=
  fun p inside => by
  obtain ⟨blocks, values, length, full, _⟩ := finished
  have enough : 256 ≤ count.val := by simpa using full
  have within : p < (accepted (seedStream seed) (56 * blocks)).length := by omega
  have small := lt_of_accepted (List.getElem_mem within)
  have value := congrArg (·[p]!) values
  simp only [sampleNTT_eq_toPoly seed (length ▸ enough), getElem_toPoly,
    List.getElem?_eq_getElem within,
    Option.getD_some, Fin.val_ofNat, Nat.mod_eq_of_lt small]
  simp_lists at value
  simp_lists [copied, value]
  rfl

theorem exists_round_limit (seeds : Nat → Bytes 34) :
    ∀ entries, ∃ limit, ∀ i < entries, ∀ n ≥ limit,
      256 ≤ (accepted (seedStream (seeds i)) (56 * n)).length
  | 0 => ⟨0, nofun⟩
  | i + 1 =>
    have ⟨limit, earlier⟩ := exists_round_limit seeds i
    have ⟨last, enough⟩ := exists_accepted (seeds i) 256
    ⟨limit + last, Nat.forall_lt_succ_right.2 ⟨fun j h n _ => earlier j h n (by omega),
      fun n _ => Nat.le_trans enough (accepted_isPrefix (by omega)).length_le⟩⟩

variable [Kernels ops]

/-- One round of rejection, over the entries that are still wanted. -/
theorem rejection_round_spec {states : Array keccak.State 8#usize}
    {outs : Array poly.Accepted 8#usize}
    {counts : Array Usize 8#usize} {wanted : Array Bool 8#usize} {entries : Usize}
    (seeds : Nat → Bytes 34) (n : Nat) (few : entries.val ≤ 8)
    (before : ∀ i < entries.val, Sampling (seeds i) n outs.val[i]! counts.val[i]! wanted.val[i]!)
    (blocks : ∀ i < entries.val, wanted.val[i]! = true →
      stateOf states.val[i]! = iterate State.permute (n + 1)
        (Mode.shake128.padded (seeds i).toList)) :
    forRange 0#usize entries (outs, counts, wanted, false)
      (expansion.sample_ntt.loop2 ops b states)
      ⦃ (outs, counts, still, unfinished) =>
        (unfinished ↔ ∃ i < entries.val, still.val[i]! = true) ∧
        ∀ i < entries.val, Sampling (seeds i) (n + 1) outs.val[i]! counts.val[i]! still.val[i]! ∧
          (still.val[i]! = true → wanted.val[i]! = true) ⦄ := by
  step using fun m (outs, counts, still, unfinished) =>
    (unfinished ↔ ∃ i < m, still.val[i]! = true) ∧
    ∀ i < entries.val,
      Sampling (seeds i) (if i < m then n + 1 else n) outs.val[i]! counts.val[i]! still.val[i]! ∧
      (still.val[i]! = true → wanted.val[i]! = true)
    as ⟨_, _, _, _, any, all⟩
  · exact ⟨by simp, fun i inside => ⟨before i inside, id⟩⟩
  · intro m (outs, counts, still, unfinished) ⟨_, inside⟩ ⟨any, all⟩
    obtain ⟨sampling, earlier⟩ := all _ inside
    rw [if_neg (Nat.lt_irrefl _)] at sampling
    step [expansion.sample_ntt] as ⟨_, same⟩
    subst same
    step as ⟨flag⟩
    · rw [flag] at sampling
      iterate 3 step
      subst_vars
      step with accept_spec sampling (blocks _ inside (earlier flag))
      clear blocks
      step*
      subst_vars
      refine ⟨?_, fun i small => ?_⟩
      · rw [Nat.exists_lt_succ_right, any]
        exact or_congr (exists_congr fun i => and_congr_right fun _ => by simp_lists) .rfl
      have := all i small
      obtain _ | rfl | _ := Nat.lt_trichotomy i m.val <;> simp_lists at this ⊢
      · exact this
      · exact ⟨‹_›, fun _ => earlier flag⟩
      · exact this
    · step
      refine ⟨by rw [Nat.exists_lt_succ_right, any, or_iff_left flag], fun i small => ?_⟩
      have := all i small
      obtain _ | rfl | _ := Nat.lt_trichotomy i m.val <;> simp_lists at this ⊢
      · exact this
      · obtain ⟨read, a, b, c, _⟩ := sampling
        exact ⟨⟨read, a, b, c, fun h => absurd h flag⟩, earlier⟩
      · exact this
  · exact ⟨any, fun i inside => by simpa only [inside, if_true] using all i inside⟩

end Proofs.MLKEM

import Aeneas.Extracted.MLKEM.Hashes
import Aeneas.Extracted.MLKEM.Sample
import Proofs.SHA3.Sponge
import Spec.MLKEM.Hashes

/-! # The hash functions of ML-KEM, and its PRF on several seeds at once -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.SHA3 Spec.MLKEM Proofs.SHA3

attribute [scalar_simps] sample.SHAKE256_RATE

@[step] theorem wipe_spec {T : Type} {zero : storage.Zero T} {secret : T} :
    storage.wipe zero secret ⦃ _ => True ⦄ :=
  spec_ok.2 trivial

variable {K : Type} {ops : keccak.Keccak K} {token : K} {first second seed : Slice U8} {n : Nat}

/-! ## J and G -/

private theorem output_spec [Permutes ops] {rate size : Usize} {suffix : U8} {out : Array U8 size}
    (mode : Mode)
    (fits : mode.rate = rate.val ∧ rate.val % 8 = 0 ∧ byte suffix = mode.suffix := by decide) :
    (do let r ← keccak.sponge.Sponge.hash rate ops token suffix first second out.to_slice
        ok (out.from_slice r)) ⦃ r =>
      bytes r.val = (mode.output (bytes first.val ++ bytes second.val) size.val).toList ⦄ := by
  step with hash_spec mode fits
  step
  exact bytes_eq_toList (by simp) (by simp_lists [*, Mode.getElem_output])

theorem j_spec [Permutes ops] {out} (S : Bytes n)
    (same : bytes first.val ++ bytes second.val = S.toList) :
    hashes.j ops token first second out ⦃ r => bytes r.val = (J S).toList ⦄ := by
  rw [J, OnBytes.SHAKE256_eq, ← same]
  exact output_spec .shake256

theorem g_spec [Permutes ops] {out} (S : Bytes n)
    (same : bytes first.val ++ bytes second.val = S.toList) :
    hashes.g ops token first second out ⦃ r =>
      bytes (r.val.slice 0 32) = (G S).1.toList ∧ bytes (r.val.slice 32 64) = (G S).2.toList ⦄ := by
  refine spec_mono (output_spec .sha3_512) fun r result => ?_
  rw [same, show (64#usize).val = 64 from rfl, ← OnBytes.SHA3_512_eq] at result
  rw [G]
  exact ⟨bytes_part result (by decide) rfl ⟨rfl, rfl⟩, bytes_part result (by decide) rfl ⟨rfl, rfl⟩⟩

/-- A sponge that has absorbed `n` bytes of `M`, in whole blocks, takes the next block. -/
theorem absorbed_block {mode : Mode} {rate : Usize} {s : keccak.sponge.Sponge rate} {M : List Byte}
    {state : keccak.State} (absorbed : Absorbed mode s (M.take n))
    (whole : n % mode.rate = 0) (fits : n + mode.rate ≤ M.length)
    (permuted : stateOf state =
      ((stateOf s.state).xorBytes 0 (M.slice n (n + mode.rate))).permute) :
    Absorbed (rate := rate) mode { s with state } (M.take (n + mode.rate)) := by
  obtain ⟨rate_eq, words, held, start⟩ := absorbed
  have aligned : (M.take n).length % mode.rate = 0 := by rwa [List.length_take_of_le (by omega)]
  refine ⟨rate_eq, words, ?_, ?_⟩
  · rw [permuted, held, List.take_add, Mode.absorb_append_of_eq, aligned, List.slice,
      Nat.add_sub_cancel_left]
    rw [aligned, List.length_take, List.length_drop]
    omega
  · rw [start, aligned, List.length_take_of_le fits, Nat.add_mod_right, whole]

/-! ## SHAKE of a seed and an index -/

theorem start_shake_spec {state : keccak.State} {rate : Usize} {index : Slice U8} (mode : Mode)
    (blank : state = keccak.State.Zero.ZERO) (shake : mode.rate = rate.val ∧ mode.suffix = 0x1f)
    (sizes : seed.val.length = 32 ∧ index.val.length ≤ 2 ∧ 40 ≤ rate.val) :
    sample.start_shake state rate seed index ⦃ r =>
      stateOf r = mode.padded (bytes seed.val ++ bytes index.val) ⦄ := by
  obtain ⟨rate_eq, suffix⟩ := shake
  have := mode.rate_lt
  step* [sample.start_shake]
  have short := Mode.absorb_append_of_lt (mode := mode) (M := [])
    (B := bytes (seed.val ++ index.val))
    (by simp; omega)
  rw [← bytes_append, Mode.padded, ← List.nil_append (bytes _), short,
    Nat.mod_eq_of_lt (b := mode.rate) (a := List.length (_ ++ _)) (by scalar_tac)]
  clear short
  refine Vector.ext fun i inside => ?_
  simp only [getElem_stateOf, State.getElem_xorByte, State.getElem_xorBytes, Mode.absorb_nil,
    Vector.getElem_replicate, List.length_nil, Nat.zero_mod, getD_bytes]
  obtain _ | _ | _ | _ | _ : i < 32 ∨ 32 ≤ i ∧ i < 32 + index.val.length ∨
    i = 32 + index.val.length ∨
      i = rate.val - 1 ∨ 32 + index.val.length < i ∧ i ≠ rate.val - 1 := by omega
  all_goals simp_lists [*, UInt8.xor_zero, UInt8.zero_xor, keccak.State.Zero.ZERO] <;> rfl

/-- The bytes of a state that has been permuted `k + 1` times are block `k` of the stream. -/
theorem byte_of_block {mode : Mode} {M : List Byte} {s : keccak.State} {k j : Nat}
    (state : stateOf s = iterate State.permute (k + 1) (mode.padded M)) (inside : j < mode.rate) :
    byte s._0.val[j]! = mode.stream M (k * mode.rate + j) := by
  simp only [Mode.stream_eq_block k inside, Mode.block, ← state, getElem_stateOf]

/-- `out` starts with PRF_η(`σ`, `n`). -/
def IsPrf (σ : Bytes 32) (η n : Nat) (out : Array U8 192#usize) : Prop :=
  ∀ j < 64 * η, byte out.val[j]! = Mode.shake256.stream (σ.toList ++ [UInt8.ofNat n]) j

theorem byte_cast {x : Usize} : byte (x.cast 8) = UInt8.ofNat x.val :=
  UInt8.toNat_inj.1 (by simp [toNat_byte])

@[step] theorem prf_spec [PermutesBatch ops] {σ : Bytes 32} {long : Usize}
    {outputs : Slice (Array U8 192#usize)}
    (same : bytes seed.val = σ.toList) (few : outputs.val.length ≤ 256) :
    sample.prf ops token seed long outputs ⦃ r => r.val.length = outputs.val.length ∧
      ∀ n < outputs.val.length, IsPrf σ (if n < long.val then 3 else 2) n r.val[n]! ⦄ := by
  have := length_of_bytes same
  refine Slice.fill_chunks_spec (fun n => IsPrf σ (if n < long.val then 3 else 2) n) (by decide)
    fun batch chunk _ inside length => ?_
  simp only [scalar_simps] at inside length ⊢
  let input (i : Nat) := σ.toList ++ [UInt8.ofNat (8 * batch.val + i)]
  let starts (count i : Nat) (out : Array U8 192#usize) :=
    ∀ j < count, byte out.val[j]! = Mode.shake256.stream (input i) j
  step [sample.prf] using fun n (states, wanted) =>
    (∀ i < n, wanted.val[i]! ∧ stateOf states.val[i]! = Mode.shake256.padded (input i)) ∧
    ∀ i < 8, n ≤ i → states.val[i]! = keccak.State.Zero.ZERO
    as ⟨_, _, started, _⟩ by simp_lists [Nat.not_lt_zero]
  · intro i (_, _) _ ⟨_, _⟩
    iterate 3 step [sample.prf]
    step [start_shake_spec] using .shake256 by first | decide | simp_lists [*]
    step*
    rw [Nat.forall_lt_succ_right]
    simp_lists [*, input, bytes_cons, bytes_nil, byte_cast]
  step as ⟨states, once⟩
  replace once (i) (h : i < chunk.val.length) :
      stateOf states.val[i]! = iterate State.permute 1 (Mode.shake256.padded (input i)) := by
    rw [once i (by omega) (started i h).1, (started i h).2, iterate, iterate]
  clear started
  step using fun n (outs, wanted) => outs.val.length = chunk.val.length ∧
    ∀ i < n, starts 136 i outs.val[i]! ∧ (wanted.val[i]! ↔ 8 * batch.val + i < long.val)
    as ⟨outs, wanted, _, short⟩
  · intro i (_, _) inside ⟨_, _⟩
    step* [sample.prf]
    rw [Nat.forall_lt_succ_right]
    simp_lists [*]
    intro j small
    have := byte_of_block (once i.val (by scalar_tac)) small
    simp_lists [*, Nat.zero_mul]
  iterate 2 step
  · step as ⟨later, twice⟩
    step using fun n outs => outs.val.length = chunk.val.length ∧ ∀ i < chunk.val.length,
      starts (if i < n ∧ 8 * batch.val + i < long.val then 192 else 136) i outs.val[i]!
      as ⟨_, _, all⟩ by simp_lists [*]
    · intro n _ _ ⟨_, before⟩
      step* [sample.prf]
      refine ⟨by scalar_tac, fun i small j _ => ?_⟩
      have old := before i small j
      clear before
      by_cases other : i ≠ n.val ∨ j < 136
      · rw [← old (by scalar_tac)]
        clear old
        by_cases i = n.val <;> simp_lists [*]
      obtain rfl : i = n.val := by omega
      obtain ⟨j, rfl⟩ := Nat.exists_eq_add_of_le (show 136 ≤ j by omega)
      have second := twice n.val (by omega) ((short _ small).2.2 (by scalar_tac))
      rw [once _ small, ← iterate_succ State.permute] at second
      have := byte_of_block (j := j) second (show j < 136 by scalar_tac)
      clear old
      simp_lists [*, Nat.add_sub_cancel_left]
      rfl
    step*
    refine ⟨‹_›, fun i small j bound => ?_⟩
    exact all i small j (by split at bound <;> split <;> omega)
  · step*
    refine ⟨‹_›, fun i small j bound => ?_⟩
    exact (short i small).1 j (by split at bound <;> omega)

end Proofs.MLKEM

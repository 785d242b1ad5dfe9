import Aeneas.Extracted.MLKEM.Hashes
import Aeneas.Extracted.MLKEM.Sample
import Proofs.MLKEM.Rider
import Spec.MLKEM.Hashes

/-! # The hash functions of ML-KEM, and its PRF on several seeds at once -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.SHA3 Spec.MLKEM Proofs.SHA3

attribute [scalar_simps] sample.SHAKE256_RATE

@[step] theorem wipe_spec {T : Type} {zero : storage.Zero T} {secret : T} :
    storage.wipe zero secret ⦃ _ => True ⦄ :=
  spec_ok.2 trivial

variable {K : Type} {ops : keccak.Keccak K} {token : K} {first second seed : Slice U8} {n : Nat}

/-! ## G -/

private theorem halves_of_output {out : List U8} {S : Bytes n}
    (result : bytes out = (Mode.sha3_512.output S.toList 64).toList) :
    bytes (out.slice 0 32) = (G S).1.toList ∧ bytes (out.slice 32 64) = (G S).2.toList := by
  rw [← OnBytes.SHA3_512_eq] at result
  rw [G]
  exact ⟨bytes_part result (by decide) rfl ⟨rfl, rfl⟩, bytes_part result (by decide) rfl ⟨rfl, rfl⟩⟩

theorem g_spec [Permutes ops] {out} (S : Bytes n)
    (same : bytes first.val ++ bytes second.val = S.toList) :
    hashes.g ops token first second out ⦃ r =>
      bytes (r.val.slice 0 32) = (G S).1.toList ∧ bytes (r.val.slice 32 64) = (G S).2.toList ⦄ := by
  rw [hashes.g]
  step with hash_spec .sha3_512 (by decide)
  exact spec_ok.2 (halves_of_output
    (bytes_eq_toList (by simp) (by simp_lists [*, Mode.getElem_output])))

/-! ## Messages of one block, beside a rider -/

theorem start_block_spec {state : keccak.State} {rate : Usize} {suffix : U8} {index : Slice U8}
    (mode : Mode) (blank : state = keccak.State.Zero.ZERO)
    (fits : mode.rate = rate.val ∧ mode.suffix = byte suffix)
    (sizes : seed.val.length = 32 ∧ index.val.length ≤ 32 ∧ 66 ≤ rate.val) :
    sample.start_block state rate suffix seed index ⦃ r =>
      stateOf r = mode.padded (bytes seed.val ++ bytes index.val) ⦄ := by
  obtain ⟨rate_eq, suffix⟩ := fits
  have := mode.rate_lt
  step* [sample.start_block]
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

variable {mode : Mode} {front : List Byte} {r : rider.Rider} {message : Slice U8}

theorem g_beside_spec [PermutesBatch ops] {m h : Array U8 32#usize} {out} (S : Bytes n)
    (same : bytes m.val ++ bytes h.val = S.toList)
    (riding : Riding mode front r (bytes message.val)) (short : message.val.length ≤ 2 ^ 32) :
    hashes.g_beside ops token m h r message out ⦃ (r, out) =>
      Riding mode front r (bytes message.val) ∧ bytes (out.val.slice 0 32) = (G S).1.toList ∧
      bytes (out.val.slice 32 64) = (G S).2.toList ⦄ := by
  step [hashes.g_beside]
  step [start_block_spec] using .sha3_512 as ⟨_, started⟩ by first | decide | simp_lists [*]
  step as ⟨_, asked⟩
  step with rider_permute_spec riding as ⟨_, states, after, once⟩
  have block : stateOf states.val[0]! =
      iterate State.permute 1 (Mode.sha3_512.padded S.toList) := by
    rw [once 0 (by decide) (by simp_lists [asked]), iterate, iterate, ← same]
    simp_lists [started]
  clear once started
  step*
  refine ⟨after, halves_of_output (bytes_eq_toList (by simp) fun j inside => ?_)⟩
  have := byte_of_block (j := j) block (show j < 72 by omega)
  simp_lists [*, Mode.getElem_output, Nat.zero_mul]

/-- `out` starts with PRF_η(`σ`, `n`). -/
def IsPrf (σ : Bytes 32) (η n : Nat) (out : Array U8 192#usize) : Prop :=
  ∀ j < 64 * η, byte out.val[j]! = Mode.shake256.stream (σ.toList ++ [UInt8.ofNat n]) j

theorem byte_cast {x : Usize} : byte (x.cast 8) = UInt8.ofNat x.val :=
  UInt8.toNat_inj.1 (by simp [toNat_byte])

variable [PermutesBatch ops] {σ : Bytes 32} {long : Usize}

private theorem prf_group_spec {first : Usize} {chunk : Slice (Array U8 192#usize)}
    (same : bytes seed.val = σ.toList) (riding : Riding mode front r (bytes message.val))
    (sizes : chunk.val.length ≤ 8 ∧ first.val ≤ 256 ∧ message.val.length ≤ 2 ^ 32) :
    sample.prf_group ops token seed first long r message chunk ⦃ (r, new) =>
      Riding mode front r (bytes message.val) ∧ new.val.length = chunk.val.length ∧
      ∀ i < chunk.val.length,
        IsPrf σ (if first.val + i < long.val then 3 else 2) (first.val + i) new.val[i]! ⦄ := by
  have := length_of_bytes same
  obtain ⟨_, _, _⟩ := sizes
  let input (i : Nat) := σ.toList ++ [UInt8.ofNat (first.val + i)]
  let starts (count i : Nat) (out : Array U8 192#usize) :=
    ∀ j < count, byte out.val[j]! = Mode.shake256.stream (input i) j
  step [sample.prf_group] using fun n (states, wanted) =>
    (∀ i < n, wanted.val[i]! ∧ stateOf states.val[i]! = Mode.shake256.padded (input i)) ∧
    ∀ i < 8, n ≤ i → states.val[i]! = keccak.State.Zero.ZERO
    as ⟨_, _, started, _⟩ by simp_lists [Nat.not_lt_zero]
  · intro i (_, _) _ ⟨_, _⟩
    iterate 2 step [sample.prf_group]
    step [start_block_spec] using .shake256 by first | decide | simp_lists [*]
    step*
    rw [Nat.forall_lt_succ_right]
    simp_lists [*, input, bytes_cons, bytes_nil, byte_cast]
  step with rider_permute_spec riding as ⟨_, states, riding, once⟩
  replace once (i) (h : i < chunk.val.length) :
      stateOf states.val[i]! = iterate State.permute 1 (Mode.shake256.padded (input i)) := by
    rw [once i h (started i h).1, (started i h).2, iterate, iterate]
  clear started
  step using fun n (outs, wanted) => outs.val.length = chunk.val.length ∧
    ∀ i < n, starts 136 i outs.val[i]! ∧ (wanted.val[i]! ↔ first.val + i < long.val)
    as ⟨outs, wanted, _, short⟩
  · intro i (_, _) inside ⟨_, _⟩
    step* [sample.prf_group]
    rw [Nat.forall_lt_succ_right]
    simp_lists [*]
    intro j small
    have := byte_of_block (once i.val (by scalar_tac)) small
    simp_lists [*, Nat.zero_mul]
  refine spec_bind (P := fun (r, outs, _) => Riding mode front r (bytes message.val) ∧
    outs.val.length = chunk.val.length ∧ ∀ i < chunk.val.length,
      starts (if first.val + i < long.val then 192 else 136) i outs.val[i]!) ?_
    fun (_, _, _) ⟨riding, length, all⟩ => ?_
  rotate_left
  · step*
    exact ⟨riding, length, fun i small j bound =>
      all i small j (by split at bound <;> split <;> omega)⟩
  step
  · step with rider_permute_spec riding as ⟨_, later, riding, twice⟩
    step using fun n outs => outs.val.length = chunk.val.length ∧ ∀ i < chunk.val.length,
      starts (if i < n ∧ first.val + i < long.val then 192 else 136) i outs.val[i]!
      as ⟨_, _, all⟩ by simp_lists [*]
    · intro n _ _ ⟨_, before⟩
      step* [sample.prf_group]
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
    exact spec_ok.2 ⟨riding, ‹_›, fun i small j bound =>
      all i small j (by split at bound <;> split <;> omega)⟩
  · exact spec_ok.2 ⟨riding, ‹_›, fun i small j bound =>
      (short i small).1 j (by split at bound <;> scalar_tac)⟩

theorem prf_spec {outputs : Slice (Array U8 192#usize)} (same : bytes seed.val = σ.toList)
    (riding : Riding mode front r (bytes message.val))
    (sizes : outputs.val.length ≤ 256 ∧ message.val.length ≤ 2 ^ 32) :
    sample.prf ops token seed long r message outputs ⦃ (r, new) =>
      Riding mode front r (bytes message.val) ∧ new.val.length = outputs.val.length ∧
      ∀ n < outputs.val.length, IsPrf σ (if n < long.val then 3 else 2) n new.val[n]! ⦄ := by
  rw [sample.prf]
  generalize group_eq : (if message.is_empty then keccak.BATCH else rider.BESIDE) = group
  have : 1 ≤ group.val ∧ group.val ≤ 8 := by subst group_eq; split <;> decide
  clear group_eq
  let made (count : Nat) (r : rider.Rider) (new : Slice (Array U8 192#usize)) :=
    Riding mode front r (bytes message.val) ∧ new.val.length = outputs.val.length ∧
      ∀ n < count, IsPrf σ (if n < long.val then 3 else 2) n new.val[n]!
  refine spec_bind (loop_counted_spec
    (fun n (r, new, (first : Usize)) => n ≤ first.val ∧ made first.val r new) 256
    (fun (r, new, _) => made outputs.val.length r new) ⟨Nat.le_refl _, riding, rfl, nofun⟩ ?_)
    fun (_, _, _) all => spec_ok.2 all
  clear riding
  intro n (r, old, first) ⟨_, riding, length, before⟩
  step [sample.prf.loop0]
  rotate_left
  · exact spec_ok.2 ⟨riding, length, fun n _ => before n (by scalar_tac)⟩
  step as ⟨limit, _⟩
  obtain ⟨last, least, _⟩ : ∃ last, old.len.min limit = last ∧ first.val < last.val ∧
    last.val ≤ first.val + 8 ∧ last.val ≤ old.val.length := ⟨_, rfl, by scalar_tac⟩
  simp only [least]
  clear least
  step
  step with prf_group_spec same riding as ⟨_, new, riding, count, next⟩
  refine spec_ok.2 ⟨⟨by scalar_tac, riding, by scalar_tac, fun j _ => ?_⟩, by scalar_tac⟩
  have : new.val.length = last.val - first.val := by scalar_tac
  rw [← count] at next
  rw [Slice.val_setSlice]
  by_cases early : j < first.val
  · rw [show (old.val.setSlice first.val new.val)[j]! = old.val[j]! by simp_lists]
    exact before j early
  obtain ⟨i, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt early)
  rw [show (old.val.setSlice first.val new.val)[first.val + i]! = new.val[i]! by
    simp_lists [Nat.add_sub_cancel_left]]
  exact next i (by scalar_tac)

end Proofs.MLKEM

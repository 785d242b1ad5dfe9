import Proofs.MLDSA.Sampling.Batch

/-! # H, the secrets, the masks and the challenge, on any backend that meets the contract -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.SHA3 Spec.MLDSA Proofs.SHA3

/-! ## H and SampleInBall -/

section

variable {K : Type} {ops : keccak.Keccak K} {token : K} {unit : I32}

theorem h_spec [Permutes ops] {first second output : Slice U8} {n : Nat} (S : Bytes n) (ℓ : Nat)
    (same : bytes first.val ++ bytes second.val = S.toList) (length : output.val.length = ℓ) :
    sample.h ops token first second output ⦃ r => r.val.length = ℓ ∧
      bytes r.val = (H S ℓ).toList ⦄ := by
  subst length
  rw [H, OnBytes.SHAKE256_eq, ← same]
  exact spec_mono (hash_spec .shake256 (by decide)) fun r ⟨length, same⟩ =>
    ⟨length, bytes_eq_toList length fun j inside => by rw [same j inside, Mode.getElem_output]⟩

/-- The variables of `in_ball` stand for c and i in `state`, and for the signs not yet used. -/
private structure Placing (unit : I32) (τ : Nat) (s : Nat → Byte) (state : IntPoly × Nat)
    (c : poly.Poly) (signs : U64) (i : Usize) : Prop where
  index : i.val = state.2 ∧ 256 ≤ i.val + τ
  values : ∀ p < 256, c._0.val[p]!.val = unit.val * state.1[p]!
  unused : ∀ b, ∀ k < 64, i.val + τ + b = 256 + k → signs.val.testBit b = streamBit s k

private theorem place_spec {τ t : Nat} {s : Nat → Byte} {c signs} {i position : Usize}
    {buffer : Array U8 32#usize} (before : Placing unit τ s (ballAfter τ s t) c signs i)
    (next : byte buffer.val[position.val]! = s (8 + t))
    (sizes : τ ≤ 64 ∧ position.val < 32 ∧ 0 ≤ unit.val ∧ unit.val ≤ 8192) :
    sample.in_ball.loop1 ops unit buffer position (c, signs, i) ⦃ (c, signs, i) =>
      Placing unit τ s (ballAfter τ s (t + 1)) c signs i ⦄ := by
  rw [ballAfter, ← next, toNat_byte]
  generalize ballAfter τ s t = state at before
  obtain ⟨C, _⟩ := state
  have ⟨⟨index, _⟩, values, unused⟩ := before
  dsimp only at index values ⊢
  subst index
  clear next
  step [sample.in_ball] as ⟨j, same⟩
  rw [← same]
  clear same
  step as ⟨inside⟩
  rotate_left
  · rw [if_neg (by scalar_tac)]
    exact spec_ok.2 before
  rw [if_pos (by scalar_tac)]
  clear before
  have sign := unused 0 (i.val + τ - 256) (by scalar_tac) (by omega)
  generalize streamBit s (i.val + τ - 256) = negative at sign
  have bit : (signs &&& 1#u64).hcast 32 = if negative then 1#i32 else 0#i32 := by
    rw [← sign, IScalar.eq_iff_val_eq, Nat.testBit_zero]
    simp only [UScalar.val_hcast, UScalar.val_and, show (1#u64).val = 1 from rfl,
      Nat.and_one_is_mod]
    obtain h | h := Nat.mod_two_eq_zero_or_one signs.val <;> rw [h] <;> rfl
  simp only [bit]
  clear bit sign
  cases negative
  all_goals
    simp only [scalar_simps]
    step*
    refine ⟨by scalar_tac, fun p small => ?_, fun b k small _ => ?_⟩
    · rw [getElem!_shuffled small]
      by_cases p = j.val
      · simp_lists [*]
        omega
      by_cases p = i.val <;> simp_lists [*]
    · rw [← unused (b + 1) k small (by scalar_tac), Nat.testBit_succ]
      simp only [*, scalar_simps]

theorem in_ball_spec [Permutes ops] {tau : Usize} {commitment : Slice U8} {c : poly.Poly}
    (P : ParameterSet) (ρ : Bytes (P.lambda / 4)) (same : bytes commitment.val = ρ.toList)
    (sizes : tau.val = P.τ ∧ 0 ≤ unit.val ∧ unit.val ≤ 8192) :
    sample.in_ball ops token tau commitment unit c ⦃ r =>
      Exact r ((sampleInBall P ρ).map (unit.val * ·)) ⦄ := by
  have := P.τ_le
  obtain ⟨s, stream⟩ : ∃ s, Mode.shake256.stream (bytes commitment.val) = s := ⟨_, rfl⟩
  obtain ⟨limit, ends⟩ := ballAfter_eq P ρ (same ▸ stream)
  generalize sampleInBall P ρ = C at ends
  clear same
  step [sample.in_ball, new_spec] using .shake256 by decide
  step
  step by decide
  step as ⟨sponge, first, squeezed, length, read⟩
  step as ⟨i, start, _⟩
  simp only [List.nil_append, stream, Nat.zero_add] at squeezed read
  step [loop_counted_spec] using
    fun n (c, sponge, signs, i) => Squeezed .shake256 sponge (bytes commitment.val) (8 + 32 * n) ∧
      Placing unit P.τ s (ballAfter P.τ s (32 * n)) c signs i,
    limit, fun state => ∀ p < 256, state.1._0.val[p]!.val = unit.val * C[p]!
    as ⟨_, _, _, _, values⟩
  · refine ⟨squeezed, by simp only [ballAfter]; omega, fun p inside => ?_, fun b k bit _ => ?_⟩
    · simp_lists [ballAfter, poly.Poly.Zero.ZERO]
      simp [inside]
    · obtain rfl : b = k := by omega
      rw [streamBit, ← read _ (by omega), UScalar.val, BitVec.testBit_toNat,
        UScalar.getLsbD_from_le_bytes (by decide) bit, Array.val_from_slice length]
      rfl
  · clear squeezed read
    intro n (c, sponge, signs, i) ⟨squeezed, before⟩
    have index := before.index.1
    step [sample.in_ball] as ⟨more⟩
    rotate_left
    · exact spec_ok.2 (ends (32 * n) (.inr (by scalar_tac)) ▸ before).values
    have early : n < limit := Nat.lt_of_not_le fun late => by
      rw [ends _ (.inl (by omega))] at index
      scalar_tac
    step as ⟨_, buffer, after, length, read⟩
    step using fun m (c, signs, i) => Placing unit P.τ s (ballAfter P.τ s (32 * n + m)) c signs i
      as ⟨_, _, _, placed⟩ by exact before
    · intro m (_, _, _) ⟨_, inside⟩ before
      refine place_spec before ?_ (by scalar_tac)
      rw [Array.val_from_slice length, read _ inside, stream, Nat.add_assoc]
      rfl
    · exact spec_ok.2 ⟨⟨after, placed⟩, early⟩
  · refine spec_ok.2 fun p inside => ?_
    rw [values p inside, getElem!_pos C p inside, getElem!_pos (C.map _) p inside,
      Vector.getElem_map]

end

/-! ## ExpandS -/

variable {B : Type} {ops : backend.DsaBackend B} {b : B}

private def secretJob (P : ParameterSet) (ρ : Bytes 64) (r : Nat) : Job (Array I16 544#usize) where
  start := Mode.shake256.padded (numberedSeed ρ r)
  pending n out count := Listed (smallHalves P (numberedSeed ρ r) (136 * n)) out count ∧ count < 256
  finished out := ∀ i < 256, ∃ b : Nat, out.val[i]!.val = (b : Int) ∧
    CoeffFromHalfByte P.η b = some (secretEntry P ρ r)[i]!
  ends :=
    have ⟨limit, enough⟩ := exists_smallHalves P (length_numberedSeed ρ r)
    ⟨limit, fun n _ _ ⟨⟨_, _⟩, _⟩ => by have := enough (136 * n); omega⟩

private theorem secret_block_spec [Samples ops] {P : ParameterSet} {ρ : Bytes 64} {r n : Nat}
    {t block out} {bound : I16} {count : Usize}
    (pending : (secretJob P ρ r).pending n out count.val)
    (state : stateOf block = iterate State.permute (n + 1) (secretJob P ρ r).start)
    (same : bound.val = halfBound P) :
    ops.Fields_Fields.accept_small t block bound out count ⦃ (count, out) =>
      if count.val < 256 then (secretJob P ρ r).pending (n + 1) out count.val
      else (secretJob P ρ r).finished out ⦄ := by
  refine spec_mono (Accepts.accept_small _ pending.1 ⟨same, by cases P <;> decide, pending.2⟩)
    fun (count, out) listed => ?_
  dsimp only [secretJob] at state listed ⊢
  rw [← gathered_add fun t inside => by
    rw [halvesBelow, halvesBelow, bytesIn, MLKEM.byte_of_block state inside, Nat.mul_comm]
    rfl] at listed
  split
  · exact ⟨listed, ‹_›⟩
  · exact fun i inside => ⟨_, listed.2 i (by omega),
      getElem!_secretEntry P (listed.1 ▸ Nat.le_of_not_lt ‹_›) inside⟩

private theorem secret_rounds_spec [Samples ops] {P : ParameterSet} {ρ : Bytes 64} {bound : I16}
    {batch : Slice poly.Poly} {outs states counts wanted} (base : Nat)
    (first : Batch (fun i => secretJob P ρ (base + i)) batch.len.val 0 (outs.val[·]!) states counts
      wanted true)
    (same : bound.val = halfBound P) (few : batch.len.val ≤ 8) :
    loop (outs, states, counts, wanted, true) (sample.secrets.loop2 ops b bound batch) ⦃ r =>
      ∀ i < batch.len.val, (secretJob P ρ (base + i)).finished r.1.val[i]! ⦄ := by
  have ⟨limit, ends⟩ := Batch.exists_limit (fun i => secretJob P ρ (base + i)) batch.len.val
  refine loop_counted_spec (fun n (outs, states, counts, wanted, unfinished) =>
    Batch (fun i => secretJob P ρ (base + i)) batch.len.val n (outs.val[·]!) states counts wanted
      unfinished) limit _ first ?_
  clear first
  intro n (outs, states, counts, wanted, unfinished) before
  step [sample.secrets] as ⟨flag⟩
  rotate_left
  · exact spec_ok.2 (before.last (by simpa using flag))
  subst flag
  step
  step as ⟨later, permuted⟩
  refine spec_bind (Batch.round_spec (later := later) (fun outs i => outs.val[i]!) (fun _ => True)
    before few trivial (fun i _ => permuted i (by omega)) ?_ ?_)
    fun (_, _, _, _) ⟨_, after⟩ => spec_ok.2 ⟨after, ends before⟩
  · intro i _ _ _ _ _ _
    step* [sample.secrets.loop3] by simp_all
    simp_all
  · intro i outs counts wanted any inside flag _ pending state
    keep_only same few inside flag pending state
    step [sample.secrets]
    step
    rotate_left
    · simp_all
    iterate 4 step
    subst_vars
    step with secret_block_spec pending state same as ⟨count, out, outcome⟩
    step*
    subst_vars
    exact ⟨_, count, by simp_lists; rfl, by simp_lists, by simp_lists [outcome]⟩

theorem secrets_spec [Samples ops] {eta : I32} {rho : Slice U8} {out : Slice poly.Poly}
    (P : ParameterSet) (ρ : Bytes 64) (same : bytes rho.val = ρ.toList)
    (sizes : eta.val = P.η ∧ out.val.length ≤ 256) :
    sample.secrets ops b eta rho out ⦃ r => r.val.length = out.val.length ∧
      ∀ j < out.val.length, Exact r.val[j]! (secretEntry P ρ j) ⦄ := by
  have := length_of_bytes same
  obtain ⟨η, few⟩ := sizes
  have bound : (if eta = 2#i32 then 15#i16 else 9#i16).val = halfBound P := by
    rw [halfBound]
    scalar_tac
  step [sample.secrets] as ⟨seed, whole⟩
  rw [List.slice_all rfl (by omega)] at whole
  refine Slice.fill_chunks_spec (fun j f => Exact f (secretEntry P ρ j)) (by decide)
    fun number chunk outs inside length => ?_
  simp only [scalar_simps] at inside length ⊢
  step [sample.secrets] using fun n (states, wanted) =>
    Started (fun i => (secretJob P ρ (8 * number.val + i)).start) n states wanted
    as ⟨states, wanted, started⟩ by exact Started.none
  · intro i (states, wanted) _ before
    iterate 2 step [sample.secrets]
    step as ⟨index, value⟩
    step [start_shake_spec] using .shake256 as ⟨_, fresh⟩
      by first | decide | simp_lists [*, before.2]
    step*
    subst_vars
    refine before.next (by scalar_tac) ?_
    rw [fresh, whole, same, bytes_cons, MLKEM.byte_cast]
    simp only [secretJob, numberedSeed, *,
      Nat.div_eq_of_lt (show 8 * number.val + i.val < 256 by scalar_tac)]
    rfl
  refine spec_bind (secret_rounds_spec (P := P) (ρ := ρ) (8 * number.val)
    (.first (Slice.val_len ▸ started) (by scalar_tac) fun _ _ => ⟨⟨rfl, nofun⟩, by decide⟩) bound
    (by scalar_tac)) fun (outs, _) finished => ?_
  clear started
  step using fun n r => r.val.length = chunk.val.length ∧
    ∀ i < n, Exact r.val[i]! (secretEntry P ρ (8 * number.val + i))
  · intro i _ ⟨_, small⟩ ⟨_, _⟩
    iterate 3 step [sample.secrets]
    step with Accepts.center_small P.η η as ⟨f, centred⟩
    step
    have exact : Exact f (secretEntry P ρ (8 * number.val + i.val)) := fun p inside =>
      have ⟨_, value, accepted⟩ := finished i.val small p inside
      centred p inside _ _ (by subst_vars; exact value) accepted
    clear centred finished
    rw [Nat.forall_lt_succ_right]
    exact ⟨by scalar_tac, by simp_lists [*], by simp_lists [exact]⟩
  · step*

/-! ## ExpandMask -/

/-- `out` starts with the first `count` bytes of H(`ρ` ‖ `number`). -/
def StartsMask (ρ : Bytes 64) (number count : Nat) (out : Array U8 680#usize) : Prop :=
  ∀ j < count, byte out.val[j]! = Mode.shake256.stream (numberedSeed ρ number) j

/-- `masks` has the seed `ρ`, and `stop` is the last end that it was asked to reach. -/
structure Made (ρ : Bytes 64) (stop : Nat) (masks : sample.Masks) : Prop where
  seed : bytes masks.seed.val = ρ.toList
  reached : stop ≤ masks.made.val ∧ masks.made.val < stop + 8
  recent : ∀ n < masks.made.val, masks.made.val ≤ n + 16 →
    StartsMask ρ n 680 masks.recent.val[n % 16]!

variable {ρ : Bytes 64} {stop : Nat} {masks : sample.Masks}

theorem Made.start (seed : bytes masks.seed.val = ρ.toList) (none : masks.made.val = 0) :
    Made ρ 0 masks :=
  ⟨seed, by omega, fun _ _ => by omega⟩

private theorem slot_eq (x : Usize) : (x &&& 15#usize).val = x.val % 16 :=
  (UScalar.val_and ..).trans (Nat.and_two_pow_sub_one_eq_mod _ 4)

/-- `r` is `masks` with `blocks` blocks of each of the next `width` strings, and with one more block
of the first `ahead` of them. -/
private def Making (ρ : Bytes 64) (masks : sample.Masks) (width blocks ahead : Nat)
    (r : sample.Masks) : Prop :=
  r.seed = masks.seed ∧ r.made = masks.made ∧
    ∀ n < masks.made.val + width, masks.made.val + width ≤ n + 16 → ∀ j < 680,
      n < masks.made.val ∨ j < 136 * blocks ∨ n < masks.made.val + ahead ∧ j < 136 * blocks + 136 →
      byte r.recent.val[n % 16]!.val[j]! = Mode.shake256.stream (numberedSeed ρ n) j

private theorem copy_block_spec {width : Nat} {block i : Usize} {states} {r : sample.Masks}
    (before : Making ρ masks width block.val i.val r)
    (state : stateOf states.val[i.val]! = iterate State.permute (block.val + 1)
      (Mode.shake256.padded (numberedSeed ρ (masks.made.val + i.val))))
    (sizes : block.val < 5 ∧ i.val < width ∧ width ≤ 8 ∧ masks.made.val ≤ 2 ^ 32) :
    sample.Masks.make_until.loop3 ops block states i r ⦃ r =>
      Making ρ masks width block.val (i.val + 1) r ⦄ := by
  obtain ⟨seed, made, old⟩ := before
  rw [sample.Masks.make_until.loop3, made]
  step as ⟨number, value⟩
  have slot := slot_eq number
  generalize number &&& 15#usize = place at slot
  step*
  refine ⟨seed, rfl, fun n low high j small wanted => ?_⟩
  have old := old n low high j small
  by_cases other : n ≠ masks.made.val + i.val
  · rw [← old (by omega), Array.val_set, List.getElem!_set_of_ne (by omega)]
  obtain rfl : n = masks.made.val + i.val := by omega
  rw [Array.val_set, List.getElem!_set_of_eq (by scalar_tac)]
  by_cases early : j < 136 * block.val
  · rw [← old (by omega), Array.val_setSlice, List.getElem!_setSlice_outside (by omega)]
    simp only [*]
  obtain ⟨j, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt early)
  have inside : j < 136 := by omega
  clear old wanted
  refine Eq.trans ?_ ((MLKEM.byte_of_block state inside).trans (by rw [Nat.mul_comm]; rfl))
  simp_lists [*, Nat.add_sub_cancel_left]

@[step] theorem make_until_spec [Samples ops] {next : Usize} (before : Made ρ stop masks)
    (later : stop ≤ next.val ∧ next.val ≤ 2 ^ 32) :
    sample.Masks.make_until ops masks b next ⦃ r => Made ρ next.val r ⦄ := by
  obtain ⟨_, _⟩ := Samples.states (ops := ops)
  refine loop_spec (fun r => ∃ stop ≤ next.val, Made ρ stop r) (next.val - ·.made.val) _
    ⟨_, later.1, before⟩ ?_
  clear before
  intro masks ⟨stop, _, seed, _, recent⟩
  step [sample.Masks.make_until]
  rotate_left
  · exact spec_ok.2 ⟨seed, by scalar_tac, recent⟩
  let start (i : Nat) := Mode.shake256.padded (numberedSeed ρ (masks.made.val + i))
  step using fun n (states, wanted) => Started start n states wanted
    as ⟨states, wanted, started⟩ by exact Started.none
  · intro i (states, wanted) _ before
    step [sample.Masks.make_until] as ⟨number, value⟩
    step
    step [start_shake_spec] using .shake256 as ⟨_, fresh⟩
      by first | decide | simp_lists [*, before.2]
    step*
    subst_vars
    refine before.next (by scalar_tac) ?_
    rw [fresh, seed]
    refine congrArg (fun index => Mode.shake256.padded (ρ.toList ++ index)) ?_
    refine bytes_eq_toList (B := #v[_, _]) (Array.length_val ..) fun j inside =>
      UInt8.toNat_inj.1 ?_
    rw [toNat_byte, UScalar.val_to_le_bytes inside, ← value]
    obtain rfl | rfl : j = 0 ∨ j = 1 := by omega
    all_goals simp <;> omega
  step using fun block (r, states) => Making ρ masks ops.STATES.val block 0 r ∧
    ∀ i < ops.STATES.val, stateOf states.val[i]! = iterate State.permute block (start i)
    as ⟨r, _, making, _⟩
  · exact ⟨⟨rfl, rfl, fun n _ _ j small _ => recent n (by omega) (by omega) j small⟩,
      fun i inside => (started.1 i inside).2⟩
  · intro block (r, states) _ ⟨making, held⟩
    step [sample.Masks.make_until]
    step as ⟨later, permuted⟩
    have blocks (i) (inside : i < ops.STATES.val) :
        stateOf later.val[i]! = iterate State.permute (block.val + 1) (start i) := by
      rw [permuted i (by omega) (started.1 i inside).1, held i inside, iterate_succ]
    refine spec_bind (forRange_spec (Making ρ masks ops.STATES.val block.val) (Nat.zero_le _) making
      fun i _ inside before => copy_block_spec before (blocks _ inside.2) (by scalar_tac))
      fun _ ⟨seed, made, all⟩ =>
        spec_ok.2 ⟨⟨seed, made, fun n low high j small wanted => ?_⟩, blocks⟩
    exact all n low high j small (by keep_only low wanted; omega)
  obtain ⟨same, made, all⟩ := making
  rw [made]
  step as ⟨total, _⟩
  step
  refine spec_ok.2 ⟨⟨min next.val total.val, Nat.min_le_left .., same ▸ seed, by scalar_tac,
    fun n _ _ j small => all n (by scalar_tac) (by scalar_tac) j small (.inr (.inl small))⟩,
    by scalar_tac⟩

@[step] theorem masks_get_spec {number : Usize} (made : Made ρ stop masks)
    (recent : number.val < stop ∧ stop ≤ number.val + 8) :
    sample.Masks.get masks number ⦃ r => ∀ ℓ ≤ 680,
      (bytes r.val).take ℓ = (H (ρ ++ IntegerToBytes number.val 2) ℓ).toList ⦄ := by
  have := made.reached
  refine spec_mono (Array.index_usize_spec (by rw [slot_eq]; scalar_tac)) fun r same ℓ short => ?_
  rw [H, OnBytes.SHAKE256_eq, toList_numbered, bytes, ← List.map_take]
  refine bytes_eq_toList (by scalar_tac) fun j inside => ?_
  rw [List.getElem!_take inside, Mode.getElem_output, same, slot_eq]
  exact made.recent _ (by omega) (by omega) j (by omega)

end Proofs.MLDSA

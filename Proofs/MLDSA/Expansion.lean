import Aeneas.Extracted.MLDSA.Expansion
import Proofs.MLDSA.Parameters
import Proofs.MLDSA.Sample

/-!
# The matrix Â and the hash tr of a public key

The entries of Â are numbered row after row.
-/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.SHA3 Spec.MLDSA Proofs.SHA3
open expansion (Expansion)

attribute [scalar_simps] expansion.SHAKE128_RATE expansion.SPARE

/-! ## The invariant -/

/-- Where entry `m` of Â goes, in rows of ℓ + 1 polynomials. -/
def entryPlace (P : ParameterSet) (m : Nat) : Nat := m + m / P.ℓ

/-- `matrix` holds the first `m` entries of Â. -/
def HasEntries (P : ParameterSet) (ρ : Bytes 32) (m : Nat) (matrix : List poly.Poly) : Prop :=
  matrix.length = (P.ℓ + 1) * P.k ∧
    ∀ j < m, Holds q matrix[entryPlace P j]! (matrixEntry ρ (j / P.ℓ) (j % P.ℓ))

/-- `e` is at entry `m`, and has hashed some whole blocks of `known`. -/
structure Reached (P : ParameterSet) (e : Expansion) (m : Nat) (known : List Byte) : Prop where
  shape : e.k.val = P.k ∧ e.l.val = P.ℓ
  position : P.ℓ * e.row.val + e.column.val = m ∧ e.column.val < P.ℓ ∧ m ≤ P.ℓ * P.k
  absorbed : Absorbed .shake256 e.sponge (known.take e.hashed.val)
  blocks : e.hashed.val ≤ known.length ∧ e.hashed.val % 136 = 0

/-- `e` has written the entries of Â that it has passed to `matrix`, and has hashed a part of
`known`, the start of the key. -/
structure Expanding (P : ParameterSet) (ρ : Bytes 32) (e : Expansion) (matrix : List poly.Poly)
    (known : List Byte) : Prop where
  progress : ∃ m, Reached P e m known ∧ HasEntries P ρ m matrix

variable {P : ParameterSet} {ρ : Bytes 32} {e : Expansion} {known : List Byte} {key : Slice U8}
  {m : Nat}

theorem Expanding.length {matrix : List poly.Poly} (expanding : Expanding P ρ e matrix known) :
    matrix.length = (P.ℓ + 1) * P.k :=
  have ⟨_, _, entries⟩ := expanding.progress
  entries.1

private theorem entryPlace_lt {j : Nat} (earlier : j < m) : entryPlace P j < entryPlace P m :=
  Nat.add_lt_add_of_lt_of_le earlier (Nat.div_le_div_right (Nat.le_of_lt earlier))

private theorem entryPlace_inside (inside : m < P.ℓ * P.k) : entryPlace P m < (P.ℓ + 1) * P.k :=
  Nat.succ_mul .. ▸ Nat.add_lt_add inside (Nat.div_lt_of_lt_mul inside)

private theorem entry_number {r s : Nat} (column : s < P.ℓ) :
    (P.ℓ * r + s) / P.ℓ = r ∧ (P.ℓ * r + s) % P.ℓ = s ∧
      entryPlace P (P.ℓ * r + s) = (P.ℓ + 1) * r + s := by
  rw [entryPlace, Nat.succ_mul, Nat.mul_comm, segment_div column, segment_mod column]
  omega

private theorem Reached.row_lt (reached : Reached P e m known) {rows : Nat} :
    e.row.val < rows ↔ m < P.ℓ * rows := by
  obtain ⟨rfl, column, _⟩ := reached.position
  rw [Nat.mul_comm _ rows, ← Nat.div_lt_iff_lt_mul (by omega), (entry_number column).1]

private theorem Reached.mono {more : List Byte} (reached : Reached P e m known)
    (longer : known <+: more) : Reached P e m more := by
  obtain ⟨rest, rfl⟩ := longer
  obtain ⟨shape, position, absorbed, within, whole⟩ := reached
  exact ⟨shape, position, (List.take_append_of_le_length within).symm ▸ absorbed,
    by rw [List.length_append]; omega, whole⟩

theorem expansion_new_spec {k l : Usize} (P : ParameterSet) (sizes : k.val = P.k ∧ l.val = P.ℓ) :
    Expansion.new k l ⦃ e => ∀ ρ matrix, matrix.length = (P.ℓ + 1) * P.k →
      Expanding P ρ e matrix [] ⦄ :=
  spec_bind (new_spec .shake256 (by decide)) fun _ absorbed => spec_ok.2 fun _ _ length =>
    ⟨0, ⟨sizes, ⟨rfl, by scalar_tac, Nat.zero_le _⟩, absorbed, Nat.le_refl _, rfl⟩, length, nofun⟩

/-! ## One batch -/

variable {B : Type} {ops : backend.DsaBackend B} {b : B}

private def entryJob (ρ : Bytes 32) (r s : Nat) : Job poly.Poly where
  start := Mode.shake128.padded (entrySeed ρ r s)
  pending n f count := Filled (uniforms (entrySeed ρ r s) (56 * n)) f count ∧ count < 256
  finished f := Holds q f (matrixEntry ρ r s)
  ends :=
    have ⟨limit, enough⟩ := exists_uniforms (M := entrySeed ρ r s) (by simp [entrySeed])
    ⟨limit, fun n _ _ ⟨⟨_, _⟩, _⟩ => by have := enough (56 * n); omega⟩

/-- The jobs of the batch that starts at entry `m`. -/
private def entryJobs (P : ParameterSet) (ρ : Bytes 32) (m i : Nat) : Job poly.Poly :=
  entryJob ρ ((m + i) / P.ℓ) ((m + i) % P.ℓ)

private theorem entry_block_spec [Samples ops] {r s n : Nat} {t block f} {count : Usize}
    (pending : (entryJob ρ r s).pending n f count.val)
    (state : stateOf block = iterate State.permute (n + 1) (entryJob ρ r s).start) :
    ops.Fields_Fields.accept_uniform t block f count ⦃ (count, f) =>
      if count.val < 256 then (entryJob ρ r s).pending (n + 1) f count.val
      else (entryJob ρ r s).finished f ⦄ := by
  refine spec_mono (Accepts.accept_uniform pending.1) fun (count, f) filled => ?_
  dsimp only [entryJob] at state filled ⊢
  have read (j) (inside : j < 168) :
      bytesIn block j = Mode.shake128.stream (entrySeed ρ r s) (3 * (56 * n) + j) :=
    (MLKEM.byte_of_block state inside).trans (congrArg _ (by simp only [Mode.shake128]; omega))
  rw [← gathered_add fun t inside => by
    simp (disch := omega) only [uniformAt, read, Nat.mul_add 3, Nat.add_assoc]] at filled
  split
  · exact ⟨filled, ‹_›⟩
  intro i inside
  obtain ⟨length, values⟩ := filled
  rw [getElem!_matrixEntry (n := 56 * n + 56) (by unfold uniforms; omega) inside, Stands,
    values i (by omega), residue_natCast]
  exact ⟨Fin.ext (Nat.mod_eq_of_lt (Fin.isLt _)), Nat.le_of_lt (Fin.isLt _)⟩

private theorem start_entry_spec {i : Usize} {states places wanted}
    (reached : Reached P e (m + i.val) known) (seed : bytes (key.val.slice 0 32) = ρ.toList)
    (started : Started (fun i => (entryJobs P ρ m i).start) i.val states wanted)
    (sizes : i.val < 8 ∧ m + i.val < P.ℓ * P.k ∧ 32 ≤ key.val.length) :
    Expansion.sample_batch.loop0 ops key i (e, states, places, wanted)
      ⦃ (e, states, new, wanted) => Reached P e (m + i.val + 1) known ∧
        Started (fun i => (entryJobs P ρ m i).start) (i.val + 1) states wanted ∧
        ∃ place, new = places.set i place ∧ place.val = entryPlace P (m + i.val) ⦄ := by
  have row := reached.row_lt.2 sizes.2.1
  obtain ⟨⟨k, l⟩, ⟨position, column, _⟩, absorbed, blocks⟩ := reached
  obtain ⟨quotient, remainder, place⟩ := entry_number (r := e.row.val) column
  rw [position] at quotient remainder place
  have := Nat.mul_le_mul (show P.ℓ + 1 ≤ 8 by scalar_tac) (show e.row.val ≤ 8 by scalar_tac)
  step [Expansion.sample_batch.loop0] as ⟨_, blank⟩
  step as ⟨_, part⟩
  step [start_shake_spec] using .shake128 as ⟨state, fresh⟩
    by first | decide | exact blank.trans (started.2 _ sizes.1 (Nat.le_refl _))
  replace started := started.next (state := state) sizes.1 (by
    rw [fresh, part, seed, bytes_cons, bytes_cons, MLKEM.byte_cast, MLKEM.byte_cast, entryJobs,
      quotient, remainder]
    rfl)
  clear fresh blank part seed quotient remainder
  step as ⟨width, wider⟩
  rw [l] at wider
  rw [← wider] at this place
  step*
  all_goals
    subst_vars
    refine ⟨⟨⟨k, l⟩, ?_, absorbed, blocks⟩, started, _, rfl, by scalar_tac⟩
  · simp only [*, Nat.mul_add_one]
    scalar_tac
  · scalar_tac

/-- The loop that adds a block of the key to the spare state. -/
private theorem add_block_spec {block : Slice U8} {states : Array keccak.State 8#usize}
    (length : block.val.length = 136) :
    forRange 0#usize sample.RATE states (Expansion.sample_batch.loop2 ops block) ⦃ r =>
      (∀ i < 7, r.val[i]! = states.val[i]!) ∧
      stateOf r.val[7]! = (stateOf states.val[7]!).xorBytes 0 (bytes block.val) ⦄ := by
  step using fun n r => (∀ i < 7, r.val[i]! = states.val[i]!) ∧ ∀ p < 200, r.val[7]!._0.val[p]! =
    if p < n then states.val[7]!._0.val[p]! ^^^ block.val[p]! else states.val[7]!._0.val[p]!
    as ⟨_, others, added⟩ by simp
  · intro j _ _ ⟨_, _⟩
    step* [Expansion.sample_batch.loop2]
    refine ⟨by simp_lists [*], fun p _ => ?_⟩
    obtain _ | rfl | _ := Nat.lt_trichotomy p j.val <;> simp_lists [*]
  refine ⟨others, Vector.ext fun p inside => ?_⟩
  simp only [State.getElem_xorBytes, getElem_stateOf, getD_bytes, added p inside, length]
  by_cases p < 136 <;> simp [*, byte_xor]

/-- tr has absorbed one more block. -/
private theorem Reached.ride {state : keccak.State} {hashed : Usize}
    (reached : Reached P e m (bytes key.val))
    (moved : hashed.val = e.hashed.val + 136 ∧ hashed.val ≤ key.val.length)
    (permuted : stateOf state = ((stateOf e.sponge.state).xorBytes 0
      (bytes (key.val.slice e.hashed.val (e.hashed.val + 136)))).permute) :
    Reached P { e with sponge := { e.sponge with state }, hashed } m (bytes key.val) := by
  obtain ⟨shape, position, ⟨rate, words, held, start⟩, _, _⟩ := reached
  have aligned (n) (whole : n % 136 = 0 ∧ n ≤ key.val.length) :
      ((bytes key.val).take n).length % Mode.shake256.rate = 0 := by
    rw [List.length_take_of_le (by scalar_tac)]
    exact whole.1
  rw [aligned _ (by omega)] at start
  refine ⟨shape, position, ⟨rate, words, ?_, start.trans (aligned _ (by scalar_tac)).symm⟩,
    by scalar_tac⟩
  dsimp only
  rw [permuted, held, moved.1, List.take_add, Mode.absorb_append_of_eq, aligned _ (by omega),
    bytes_slice, List.slice, Nat.add_sub_cancel_left]
  rw [aligned _ (by omega), rate]
  scalar_tac

variable [Samples ops]

private theorem entry_round_spec {n : Nat} {entries : Usize} {matrix : Slice poly.Poly}
    {places states later counts wanted}
    (batch : Batch (entryJobs P ρ m) entries.val n (fun i => matrix.val[entryPlace P (m + i)]!)
      states counts wanted true)
    (before : HasEntries P ρ m matrix.val)
    (permuted : ∀ i < entries.val, wanted.val[i]! = true →
      stateOf later.val[i]! = (stateOf states.val[i]!).permute)
    (placed : ∀ i < entries.val, places.val[i]!.val = entryPlace P (m + i))
    (sizes : entries.val ≤ 8 ∧ m + entries.val ≤ P.ℓ * P.k) :
    forRange 0#usize entries (matrix, counts, wanted, false)
      (Expansion.sample_batch.loop3 ops b places later) ⦃ (new, counts, still, any) =>
      HasEntries P ρ m new.val ∧ Batch (entryJobs P ρ m) entries.val (n + 1)
        (fun i => new.val[entryPlace P (m + i)]!) later counts still any ⦄ := by
  refine Batch.round_spec (fun (matrix : Slice poly.Poly) i => matrix.val[entryPlace P (m + i)]!)
    (HasEntries P ρ m ·.val) batch sizes.1 before permuted ?_ ?_
  all_goals clear batch before permuted
  · intro i _ _ _ _ _ idle
    step [Expansion.sample_batch.loop3] as ⟨_, same⟩
    rw [same, if_neg idle]
    exact spec_ok.2 rfl
  intro i matrix counts wanted any inside flag ⟨length, earlier⟩ pending state
  have place := placed _ inside
  have room := entryPlace_inside (P := P) (m := m + i.val) (by omega)
  rw [← place, ← length] at room
  dsimp only at pending ⊢
  rw [← place] at pending
  step [Expansion.sample_batch.loop3] as ⟨_, same⟩
  rw [same, if_pos flag]
  iterate 5 step
  subst_vars
  step with entry_block_spec pending state as ⟨count, f, outcome⟩
  step*
  subst_vars
  refine ⟨_, count, by simp_lists; rfl, ⟨by scalar_tac, fun j _ => ?_⟩, fun j _ _ => ?_, ?_⟩
  · have := entryPlace_lt (P := P) (show j < m + i.val by omega)
    rw [Slice.val_set, List.getElem!_set_of_ne (by omega)]
    exact earlier j ‹_›
  · have := entryPlace_lt (P := P) (j := m + j) (m := m + i.val)
    have := entryPlace_lt (P := P) (j := m + i.val) (m := m + j)
    exact List.getElem!_set_of_ne (by omega)
  · rwa [Slice.val_set, List.getElem!_set_of_eq ⟨place, place ▸ room⟩]

private theorem entry_rounds_spec {entries : Usize} {matrix : Slice poly.Poly} {spare : Bool}
    {places states counts wanted} (reached : Reached P e (m + entries.val) (bytes key.val))
    (first : Batch (entryJobs P ρ m) entries.val 0 (fun i => matrix.val[entryPlace P (m + i)]!)
      states counts wanted true)
    (before : HasEntries P ρ m matrix.val)
    (placed : ∀ i < entries.val, places.val[i]!.val = entryPlace P (m + i))
    (free : spare = true → entries.val ≤ 7) (sizes : entries.val ≤ 8 ∧ key.val.length ≤ 2 ^ 32) :
    loop (e, matrix, states, counts, wanted, true)
      (Expansion.sample_batch.loop1 ops b key spare entries places) ⦃ r =>
      Reached P r.1 (m + entries.val) (bytes key.val) ∧
        HasEntries P ρ (m + entries.val) r.2.1.val ⦄ := by
  have ⟨limit, ends⟩ := Batch.exists_limit (entryJobs P ρ m) entries.val
  refine loop_counted_spec (fun n (e, matrix, states, counts, wanted, unfinished) =>
    Reached P e (m + entries.val) (bytes key.val) ∧ HasEntries P ρ m matrix.val ∧
      Batch (entryJobs P ρ m) entries.val n (fun i => matrix.val[entryPlace P (m + i)]!) states
        counts wanted unfinished) limit _ ⟨reached, before, first⟩ ?_
  clear reached before first
  intro n (e, matrix, states, counts, wanted, unfinished) ⟨reached, before, batch⟩
  step [Expansion.sample_batch.loop1] as ⟨flag⟩
  rotate_left
  · refine spec_ok.2 ⟨reached, before.1, fun j inside => ?_⟩
    by_cases old : j < m
    · exact before.2 j old
    obtain ⟨i, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt old)
    exact batch.last (by simpa using flag) i (by omega)
  subst flag
  have within := reached.blocks.1
  refine spec_bind (P := fun rides => rides = true →
    entries.val ≤ 7 ∧ e.hashed.val + 136 ≤ key.val.length) ?_ fun rides fits => ?_
  · step* by exact fun _ => ⟨free ‹_›, by omega⟩
  clear free
  refine spec_bind (P := fun (ready, asked) =>
      (∀ i < entries.val, ready.val[i]! = states.val[i]! ∧ asked.val[i]! = wanted.val[i]!) ∧
      (rides = true → asked.val[7]! = true ∧ stateOf ready.val[7]! =
        (stateOf e.sponge.state).xorBytes 0
          (bytes (key.val.slice e.hashed.val (e.hashed.val + 136))))) ?_
    fun (ready, asked) ⟨same, added⟩ => ?_
  · step as ⟨riding⟩
    · obtain ⟨_, _⟩ := fits riding
      clear fits placed ends
      step* [add_block_spec]
      simp_lists [*]
    · exact spec_ok.2 ⟨fun _ _ => ⟨rfl, rfl⟩, fun flag => absurd flag (by simpa using riding)⟩
  step
  step as ⟨later, permuted⟩
  refine spec_bind (P := fun (e, still) => Reached P e (m + entries.val) (bytes key.val) ∧
    ∀ i < entries.val, still.val[i]! = asked.val[i]!) ?_ fun (e, still) ⟨reached, kept⟩ => ?_
  · step as ⟨riding⟩
    · obtain ⟨_, _⟩ := fits riding
      step*
      subst_vars
      exact ⟨reached.ride (by scalar_tac)
        ((permuted 7 (by decide) (added rfl).1).trans (congrArg _ (added rfl).2)), by simp_lists⟩
    · exact spec_ok.2 ⟨reached, fun _ _ => rfl⟩
  exact spec_bind (entry_round_spec
    (batch.congr fun i inside => ⟨(same i inside).1, (kept i inside).trans (same i inside).2⟩)
    before (fun i inside flag => permuted i (by omega) (kept i inside ▸ flag)) placed
    ⟨sizes.1, reached.position.2.2⟩)
    fun (_, _, _, _) after => spec_ok.2 ⟨⟨reached, after⟩, ends batch⟩

private theorem sample_batch_spec {matrix : Slice poly.Poly}
    (reached : Reached P e m (bytes key.val)) (before : HasEntries P ρ m matrix.val)
    (seed : ρ.toList <+: bytes key.val) (sizes : e.row.val < P.k ∧ key.val.length ≤ 2 ^ 32) :
    Expansion.sample_batch ops e b key matrix ⦃ (e, new) =>
      ∃ more > m, Reached P e more (bytes key.val) ∧ HasEntries P ρ more new.val ⦄ := by
  have long : 32 ≤ key.val.length := by simpa using seed.length_le
  replace seed : bytes (key.val.slice 0 32) = ρ.toList := by
    simpa [bytes, List.slice] using (List.prefix_iff_eq_take.1 seed).symm
  have inside := reached.row_lt.1 sizes.1
  have ⟨k, l⟩ := reached.shape
  have position := reached.position.1
  have := Nat.mul_le_mul (ℓ_bounds P).1 (k_bounds P).1
  step [Expansion.sample_batch] as ⟨rows, remaining, _⟩
  have product : e.l.val * rows.val = P.ℓ * P.k - P.ℓ * e.row.val := by
    rw [l, remaining, k, Nat.mul_sub]
  step
  step as ⟨left, _, _⟩
  step [UScalar.div_ceil]
  step as ⟨lanes, _⟩
  obtain ⟨entries, chosen, free, bounds⟩ : ∃ entries : Usize,
      (if decide (left ≤ lanes) then left.min expansion.SPARE else keccak.BATCH) = entries ∧
      (decide (left ≤ lanes) = true → entries.val ≤ 7) ∧
      0 < entries.val ∧ entries.val ≤ 8 ∧ m + entries.val ≤ P.ℓ * P.k :=
    ⟨_, rfl, by scalar_tac, by scalar_tac⟩
  rw [chosen]
  generalize decide (left ≤ lanes) = spare at free ⊢
  keep_only reached before seed sizes long free bounds
  refine spec_bind (forRange_spec (fun n (e, states, places, wanted) =>
      Reached P e (m + n) (bytes key.val) ∧
      Started (fun i => (entryJobs P ρ m i).start) n states wanted ∧
      ∀ i < n, places.val[i]!.val = entryPlace P (m + i)) (Nat.zero_le _)
    ⟨reached, .none, nofun⟩ ?_) fun (e, states, places, wanted) ⟨reached, started, placed⟩ => ?_
  · intro i (e, states, places, wanted) _ ⟨reached, started, placed⟩
    refine spec_mono (start_entry_spec reached seed started (by omega)) ?_
    rintro ⟨_, _, _, _⟩ ⟨reached, started, place, rfl, value⟩
    refine ⟨reached, started, Nat.forall_lt_succ_right.2 ?_⟩
    simp_lists [placed, value]
  exact spec_bind (entry_rounds_spec reached
    (.first started bounds.2.1 fun _ _ => ⟨⟨rfl, nofun⟩, by decide⟩) before placed free
    ⟨bounds.2.1, sizes.2⟩) fun (_, _, _) after => spec_ok.2 ⟨_, by omega, after⟩

/-! ## The methods -/

theorem sample_rows_spec {rows : Usize} {matrix : Slice poly.Poly}
    (before : Expanding P ρ e matrix.val known) (longer : known <+: bytes key.val)
    (seed : ρ.toList <+: bytes key.val) (sizes : rows.val ≤ P.k ∧ key.val.length ≤ 2 ^ 32) :
    Expansion.sample_rows ops e b rows key matrix ⦃ (e, new) =>
      Expanding P ρ e new.val (bytes key.val) ∧ new.val.length = (P.ℓ + 1) * P.k ∧
      ∀ r < rows.val, ∀ s < P.ℓ, Holds q new.val[(P.ℓ + 1) * r + s]! (matrixEntry ρ r s) ⦄ := by
  obtain ⟨m, reached, entries⟩ := before
  refine loop_counted_spec (fun n (e, matrix) => ∃ m ≥ n, Reached P e m (bytes key.val) ∧
    HasEntries P ρ m matrix.val) (P.ℓ * P.k) _ ⟨m, Nat.zero_le m, reached.mono longer, entries⟩ ?_
  intro n (e, matrix) ⟨m, _, reached, entries⟩
  step [Expansion.sample_rows.loop0] as ⟨row⟩
  · refine spec_bind (sample_batch_spec reached entries seed (by omega))
      fun (_, _) ⟨more, _, after⟩ => spec_ok.2 ⟨⟨more, by omega, after⟩, ?_⟩
    have := after.1.position.2.2
    omega
  · refine spec_ok.2 ⟨⟨m, reached, entries⟩, entries.1, fun r inside s column => ?_⟩
    have passed := segment_lt inside column
    rw [Nat.mul_comm r, Nat.mul_comm rows.val] at passed
    rw [reached.row_lt] at row
    simpa only [entry_number column] using entries.2 (P.ℓ * r + s) (by omega)

theorem expansion_finish_spec {K : Type} {ops : keccak.Keccak K} [Permutes ops] {token : K}
    {matrix : List poly.Poly} {tr : Array U8 64#usize} {n : Nat} (pk : Bytes n)
    (before : Expanding P ρ e matrix known) (longer : known <+: bytes key.val)
    (same : bytes key.val = pk.toList) :
    Expansion.finish ops e token key tr ⦃ (_, r) => bytes r.val = (H pk 64).toList ⦄ := by
  obtain ⟨_, reached, _⟩ := before
  obtain ⟨_, _, absorbed, _, _⟩ := reached.mono longer
  rw [H, OnBytes.SHAKE256_eq, ← same]
  step [Expansion.finish] as ⟨rest, part⟩
  step as ⟨_, whole⟩
  rw [part, bytes_slice, List.slice, List.take_of_length_le (l := List.drop ..) (by simp),
    List.take_append_drop] at whole
  step by decide
  step as ⟨_, _, _, length, read⟩
  refine spec_ok.2 (bytes_eq_toList (Array.length_val ..) fun j inside => ?_)
  rw [Array.val_from_slice length, read j inside, Mode.getElem_output, Nat.zero_add]

end Proofs.MLDSA

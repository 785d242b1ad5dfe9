import Aeneas.Extracted.FrodoKEM.Generator
import Proofs.AES.Dispatch
import Proofs.Arch.Vectors
import Proofs.FrodoKEM.Rows
import Proofs.GCM.Lanes

/-! # Rows of A from AES: the contract of `AesRows`, its impls and the choice between them -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem matrix generator aes.schedule Spec.AES Proofs.AES
open Spec (Byte Bytes)

/-- The block `i ‖ j ‖ 0 ‖ … ‖ 0`, as a register holds it. -/
def indexBlock (i j : Nat) : BitVec 128 := .ofNat 128 (i + 65536 * j)

/-- Byte `p` of row `i`. -/
def aesRow (seed : Bytes 16) (i p : Nat) : Byte :=
  (AES .AES_128 (.ofFn fun k => ⟨(indexBlock i (8 * (p / 16))).lane 8 k.val⟩) seed)[p % 16]!

/-- `new` is as long as `old`, and has the words of the eight rows from number `first`. -/
def HasRows (row : Nat → Nat → Byte) (first : Nat) (old new : List Tile) : Prop :=
  new.length = old.length ∧ ∀ i < 8, ∀ j < 32 * old.length, cell new i j = word (row (first + i)) j

/-- The token makes rows of A with AES. -/
class EncryptsIndices {T : Type} (ops : AesRows T) : Prop where
  rows (token) {seed keys first} {strip : Slice Tile} (expands : Expands .AES_128 seed keys)
    (small : first.val < 4096 ∧ strip.val.length < 128) :
    ops.encrypt_indices token keys first strip ⦃ r =>
      HasRows (aesRow seed) first.val strip.val r.val ⦄

variable {seed : Bytes 16} {keys : RoundKeys} {first i j : Usize} {strip : Slice Tile}

private theorem byte_encrypted {l : List U8} {b row : Nat} (m : Nat)
    (expands : Expands .AES_128 seed keys)
    (block : stateAt l b =
      encipher (keyAt keys.keys.val) keys.rounds.val (stateOf (indexBlock row (8 * m))))
    {p at_row : Nat} (place : p / 16 = b ∧ at_row / 16 = m ∧ at_row % 16 = p % 16) :
    byteAt l p = aesRow seed row at_row := by
  have input (x : BitVec 128) : stateOf x = .ofBytes (.ofFn fun k => ⟨x.lane 8 k.val⟩) :=
    State.ext_get fun r c => by rw [get_stateOf, State.ofBytes, State.get_ofFn, Vector.getElem_ofFn]
  rw [input, expands.encipher_eq] at block
  rw [aesRow, place.2.1, place.2.2]
  generalize AES .AES_128 _ seed = output at block ⊢
  have same := congrArg (State.get · ⟨p % 4, by omega⟩ ⟨p % 16 / 4, by omega⟩) block
  simp only [get_stateAt, State.ofBytes, State.get_ofFn,
    show p % 4 + 4 * (p % 16 / 4) = p % 16 by omega, show 16 * b + p % 16 = p by omega] at same
  rw [byteAt, same, getElem!_pos]

@[step] private theorem index_block_spec (small : i.val < 65536 ∧ j.val < 65536) :
    index_block i j ⦃ r => blockAt r.val 0 = indexBlock i.val j.val ⦄ := by
  step [index_block] as ⟨high, shifted, _⟩
  have joined : (UScalar.cast 128 (i ||| high)).bv = indexBlock i.val j.val := by
    refine BitVec.eq_of_toNat_eq ?_
    rw [UScalar.toNat_bv, UScalar.val_cast_of_le (by decide), UScalar.val_or, Nat.or_comm,
      show high.val = 2 ^ 16 * j.val by omega, ← Nat.two_pow_add_eq_or_of_lt small.1, indexBlock,
      BitVec.toNat_ofNat]
    omega
  refine spec_ok.2 (blockAt_eq fun k low => ?_)
  rw [Nat.mul_zero, Nat.zero_add, UScalar.bv_to_le_bytes (by exact low), joined, BitVec.lane]

private theorem index_blocks_spec (small : i.val < 65536 ∧ j.val < 4096) :
    index_blocks i j ⦃ r => r.to_slice.as_flattened ⦃ flat => flat.val.length = 64 ∧
      ∀ b < 4, blockAt flat.val b = indexBlock i.val (j.val + 8 * b) ⦄ ⦄ := by
  iterate 7 step [index_blocks]
  refine spec_ok.2 (spec_mono (flattened_spec 16 4)
    fun flat ⟨length, same⟩ => ⟨length, fun b low => ?_⟩)
  rw [blockAt_congr (b' := 0) fun k inside =>
    (same b low k inside).trans (by rw [Nat.mul_zero, Nat.zero_add])]
  obtain rfl | rfl | rfl | rfl : b = 0 ∨ b = 1 ∨ b = 2 ∨ b = 3 := by omega
  all_goals simp only [Array.val_make, List.getElem!_cons_zero, List.getElem!_cons_succ, *]
  rfl

/-! ## Bitsliced -/

open arch.portable.Portable.AesRows.encrypt_indices in
instance portable_indices : EncryptsIndices arch.portable.Portable.AesRows where
  rows _ seed keys first strip expands small := by
    let Done (region) (r : Slice Tile) :=
      Writes (fun i => word (aesRow seed (first.val + i))) strip.val region r.val
    refine spec_bind (sliced_keys_spec expands.usable) fun sliced holds => ?_
    refine spec_mono (count_spec _ (fun t => Done fun _ j => j < 32 * t) Slice.val_len Writes.start
      fun t r inside before => ?_) fun r all => ⟨all.length, all.inside⟩
    refine spec_mono (count_spec 8
      (fun n => Done fun i j => j < 32 * t.val ∨ i < n ∧ j < 32 * t.val + 32)
      rfl (Writes.congr before) fun i r low before => ?_) fun _ after => Writes.congr after
    have length := before.length
    step [entry.loop1] as ⟨row, row_eq⟩
    step as ⟨column, column_eq⟩
    refine spec_bind (index_blocks_spec (by omega)) fun blocks flat =>
      spec_bind flat fun input ⟨size, indices⟩ => ?_
    refine spec_bind (sliced_encrypt_spec holds (by omega)) fun output ⟨_, same, mapped⟩ => ?_
    refine spec_bind (flattened_spec 16 4) fun again ⟨_, copied⟩ => ?_
    step as ⟨_, tile⟩
    step as ⟨_, line⟩
    subst tile line
    step as ⟨new, count, fresh⟩
    refine spec_ok.2 (Writes.row before 0 32 (by omega) (fun c _ => ?_) (by omega) (by omega))
    rw [Array.val_from_slice count, Nat.zero_add, fresh c ‹_›]
    refine word_congr fun b _ => ?_
    have copied := copied ((2 * c + b) / 16) (by omega) ((2 * c + b) % 16) (by omega)
    rw [getElem!_unflattened 16 4 (by omega) (by omega) (by omega), Nat.div_add_mod] at copied
    rw [byteAt, copied, ← row_eq]
    refine byte_encrypted (4 * t.val + (2 * c + b) / 16) expands (b := (2 * c + b) / 16) ?_
      (by omega)
    rw [mapped _ (by omega), stateAt, indices _ (by omega), column_eq, Nat.mul_add, ← Nat.mul_assoc]

/-! ## With the round instructions -/

private theorem add_indexBlock {a b c d : Nat} (small : a + c < 65536 ∧ b + d < 65536) :
    X86.Op.add 32 (indexBlock a b) (indexBlock c d) = indexBlock (a + c) (b + d) :=
  BitVec.ext_lanes 32 (by decide) fun k low => BitVec.eq_of_toNat_eq <| by
    have lanes (x) (small : x < 2 ^ 32) :
        ((BitVec.ofNat 128 x).lane 32 k).toNat = if k = 0 then x else 0 := by
      rw [BitVec.toNat_lane, BitVec.toNat_ofNat]
      obtain rfl | rfl | rfl | rfl : k = 0 ∨ k = 1 ∨ k = 2 ∨ k = 3 := by omega
      all_goals simp; omega
    rw [X86.Op.lane_add low, BitVec.toNat_add, indexBlock, indexBlock, indexBlock,
      lanes _ (by omega), lanes _ (by omega), lanes _ (by omega)]
    split <;> omega

section Vectors

open blocks.encrypt_indices

variable {V : Type} [Inhabited V] {ops : arch.lanes.BlockLanes V} {lane : V → Nat → BitVec 128}
  [lanes : GCM.GcmLanes ops lane] {token : ops.Token} {down right : V}

/-- After `m` blocks of each row in tile `t`: `top` has the next indices, and `rows` the bytes. -/
private def Reached (count : Nat) (lane : V → Nat → BitVec 128) (seed : Bytes 16) (first t m : Nat)
    (state : V × Array (Array U8 64#usize) 8#usize) : Prop :=
  (∀ l < count, lane state.1 l = indexBlock first (8 * (4 * t + m + l))) ∧
    ∀ i < 8, ∀ p < 16 * m, byteAt state.2.val[i]!.val p = aesRow seed (first + i) (64 * t + p)

private theorem blocks_spec {part : Usize} {t : Nat} {state} (expands : Expands .AES_128 seed keys)
    (downs : ∀ l < ops.LANES.val, lane down l = indexBlock 1 0)
    (rights : ∀ l < ops.LANES.val, lane right l = indexBlock 0 (8 * ops.LANES.val))
    (small : first.val < 4096 ∧ t < 128) (room : ops.LANES.val * part.val + ops.LANES.val ≤ 4)
    (before : Reached ops.LANES.val lane seed first.val t (ops.LANES.val * part.val) state) :
    loop1 ops token keys down right part state ⦃ r =>
      Reached ops.LANES.val lane seed first.val t
        (ops.LANES.val * part.val + ops.LANES.val) r ⦄ := by
  obtain ⟨top, rows⟩ := state
  obtain ⟨m, count⟩ : ∃ m, ops.LANES.val * part.val = m := ⟨_, rfl⟩
  rw [count] at room before ⊢
  obtain ⟨tops, earlier⟩ := before
  refine spec_bind (forRange_spec (fun n (s : Array V 8#usize) => ∀ i < n, ∀ l < ops.LANES.val,
    lane s.val[i]! l = indexBlock (first.val + i) (8 * (4 * t + m + l))) (by decide)
    (fun i low l inside => ?_) fun k s range before => ?_) fun input indices => ?_
  · obtain rfl : i = 0 := by scalar_tac
    exact tops l inside
  · simp only [scalar_simps] at range before
    step [loop2] as ⟨_, previous, _⟩
    step as ⟨_, above⟩
    step as ⟨_, added⟩
    refine spec_mono (Array.update_spec range.2) fun _ same i _ l inside => ?_
    rw [same, Array.val_set, List.getElem!_set (by scalar_tac)]
    split
    · rw [added l inside, above, before _ (by omega) l inside, downs l inside,
        add_indexBlock (by omega), Nat.add_zero]
      exact congrArg (indexBlock · _) (by omega)
    · exact before i (by omega) l inside
  refine spec_bind (vector_encrypt_spec (lane := lane) expands.usable) fun output encrypted => ?_
  refine spec_bind (Array.forRange_set_spec (fun i (x : Array U8 64#usize) =>
    ∀ p < 16 * (m + ops.LANES.val), byteAt x.val p = aesRow seed (first.val + i) (64 * t + p))
    fun i s row untouched => ?_) fun _ all => ?_
  · step [loop3] as ⟨_, vector⟩
    step as ⟨_, line⟩
    subst vector line
    step as ⟨size, size_eq⟩
    have offset : size.val * part.val = 16 * m := by rw [size_eq, Nat.mul_assoc, count]
    step as ⟨start, start_eq⟩
    rw [offset] at start_eq
    clear offset size_eq count
    step as ⟨borrowed, borrowed_eq⟩
    step as ⟨stored, length, blocks, _⟩
    refine spec_ok.2 ⟨_, rfl, fun p _ => ?_⟩
    by_cases old : p < 16 * m
    · rw [← earlier _ row p old, byteAt, Array.val_setSlice,
        List.getElem!_setSlice_outside (by omega), untouched, byteAt]
    have inside : (p - start.val) / 16 < ops.LANES.val := by omega
    rw [byteAt, Array.val_setSlice, List.getElem!_setSlice_inside (by scalar_tac)]
    refine byte_encrypted (4 * t + m + (p - start.val) / 16) expands ?_ ⟨rfl, by omega⟩
    rw [stateAt, blocks _ inside, encrypted _ row _ inside, indices _ row _ inside]
  step as ⟨_, added⟩
  refine spec_ok.2 ⟨fun l inside => ?_, all⟩
  rw [added l inside, tops l inside, rights l inside, add_indexBlock (by omega)]
  exact congrArg _ (by omega)

include lanes in
theorem encrypt_indices_spec (expands : Expands .AES_128 seed keys)
    (small : first.val < 4096 ∧ strip.val.length < 128) :
    blocks.encrypt_indices ops token keys first strip ⦃ r =>
      HasRows (aesRow seed) first.val strip.val r.val ⦄ := by
  have width := lanes.width
  step [blocks.encrypt_indices] as ⟨_, one⟩
  step as ⟨down, downs⟩
  step as ⟨_, stride⟩
  step as ⟨_, eight⟩
  step as ⟨right, rights⟩
  rw [one] at downs
  rw [eight, stride] at rights
  refine spec_bind (index_blocks_spec (by scalar_tac)) fun _ flat =>
    spec_bind flat fun _ ⟨size, indices⟩ => ?_
  step as ⟨top, tops⟩
  refine spec_bind (each_item_spec (fun t => Reached ops.LANES.val lane seed first.val t 0)
    (fun t tile => ∀ i < 8, ∀ c < 32,
      tile._0.val[i]!.val[c]!.bv = word (aesRow seed (first.val + i)) (32 * t + c))
    ⟨fun l inside => ?_, nofun⟩ fun t (_, _) inside before => ?_)
    fun (_, _, _) ⟨length, all⟩ => spec_ok.2 ⟨length, cell_of_tiles all⟩
  · rw [tops l inside, indices l (by omega)]
    exact congrArg _ (by scalar_tac)
  step [loop0] as ⟨count, count_eq⟩
  refine spec_bind (forRange_stride_spec ops.LANES.val 4
    (Reached ops.LANES.val lane seed first.val t)
    (by obtain same | same | same := width <;> rw [count_eq, same]) before
    fun _ _ => blocks_spec expands downs rights (by omega)) fun (_, rows) ⟨tops, earlier⟩ => ?_
  keep_only tops earlier
  refine spec_bind (flattened_spec 64 8) fun source ⟨_, same⟩ => ?_
  refine spec_bind (flattened_spec 32 8) fun target ⟨_, _⟩ => ?_
  refine spec_bind (read_words_spec (by omega)) fun new ⟨_, fresh⟩ =>
    spec_ok.2 ⟨fun i row c column => ?_, tops, nofun⟩
  rw [getElem!_unflattened 32 8 (by omega) row column, fresh _ (by omega)]
  refine word_congr fun b _ => ?_
  rw [show 2 * (32 * i + c) + b = 64 * i + (2 * c + b) by omega, byteAt, same i row _ (by omega)]
  exact (earlier i row _ (by omega)).trans (congrArg _ (by omega))

end Vectors

open arch.x86 arch.aarch64

variable [Cpu]

instance aesni_indices [HasAes] : EncryptsIndices AesNi.AesRows :=
  ⟨fun _ _ _ _ _ expands small => spec_bind (Cpu.require_spec (by simp only [scalar_simps]))
    fun _ _ => encrypt_indices_spec expands small⟩

instance vaes256_indices [HasVaes256] : EncryptsIndices Vaes256.AesRows :=
  ⟨fun _ _ _ _ _ expands small => spec_bind (Cpu.require_spec (by simp only [scalar_simps]))
    fun _ _ => encrypt_indices_spec expands small⟩

instance vaes512_indices [HasVaes512] : EncryptsIndices Vaes512.AesRows :=
  ⟨fun _ _ _ _ _ expands small => spec_bind (Cpu.require_spec (by simp only [scalar_simps]))
    fun _ _ => encrypt_indices_spec expands small⟩

instance neon_indices [HasNeonAes] : EncryptsIndices NeonAes.AesRows :=
  ⟨fun _ _ _ _ _ expands small => spec_bind (Cpu.require_spec (by simp only [scalar_simps]))
    fun _ _ => encrypt_indices_spec expands small⟩

theorem aes_rows_spec (expands : Expands .AES_128 seed keys)
    (small : first.val < 4096 ∧ strip.val.length < 128) :
    aes_rows keys first strip ⦃ r => HasRows (aesRow seed) first.val strip.val r.val ⦄ := by
  rw [aes_rows]
  each_target <;> each_token
  · exact vaes512_indices.rows _ expands small
  · exact vaes256_indices.rows _ expands small
  · exact aesni_indices.rows _ expands small
  · exact portable_indices.rows .mk expands small
  · exact neon_indices.rows _ expands small
  · exact portable_indices.rows .mk expands small

end Proofs.FrodoKEM

import Proofs.FrodoKEM.AesRows
import Proofs.FrodoKEM.Parameters
import Proofs.SHA3.State
import Spec.SHA3.Properties.Digests

/-! # Rows of A from eight SHAKE128 states at once, and `Gen` by either method -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem matrix generator Spec Spec.FrodoKEM Spec.SHA3 Proofs.SHA3

attribute [local scalar_simps] shake.SHAKE128_RATE

/-! ## The draft's matrix -/

/-- What SHAKE128 absorbs for row `i`. -/
def rowInput (seed : Bytes 16) (i : Nat) : List Byte := (LittleEndian.bytes 2 i ++ seed).toList

/-- Byte `p` of row `i`. -/
def shakeRow (seed : Bytes 16) (i p : Nat) : Byte := Mode.shake128.stream (rowInput seed i) p

/-- The words of A, before they are reduced. -/
def publicMatrix (P : ParameterSet) (seed : Bytes 16) : Table :=
  fun i => word (if P.prg = .AES then aesRow seed i else shakeRow seed i)

variable {P : ParameterSet} {seed : Bytes 16}

private theorem bytes_indexBlock {i j : Nat} (small : i < 65536 ∧ j < 65536) :
    LittleEndian.bytes 2 i ++ LittleEndian.bytes 2 j ++ Vector.replicate 12 (0 : Byte) =
      .ofFn fun k : Fin 16 => ⟨(indexBlock i j).lane 8 k.val⟩ :=
  Vector.ext fun k low => UInt8.toNat_inj.1 <| by
    rw [Vector.getElem_ofFn]
    show _ = ((indexBlock i j).lane 8 k).toNat
    rw [BitVec.toNat_lane, indexBlock, BitVec.toNat_ofNat,
      Nat.mod_eq_of_lt (b := 2 ^ 128) (by omega)]
    by_cases high : 4 ≤ k
    · have : 2 ^ 32 ≤ 2 ^ (8 * k) := Nat.pow_le_pow_right (by decide) (by omega)
      rw [Vector.getElem_append_right _ high, Vector.getElem_replicate, Nat.div_eq_of_lt (by omega)]
      rfl
    rw [Vector.getElem_append_left (Nat.lt_of_not_le high), Vector.getElem_append]
    simp only [LittleEndian.bytes, Vector.getElem_ofFn, Nat.shiftRight_eq_div_pow]
    obtain rfl | rfl | rfl | rfl : k = 0 ∨ k = 1 ∨ k = 2 ∨ k = 3 := by omega
    all_goals simp <;> omega

private theorem getElem_mapped {m p : Nat} (cipher : Bytes 16 → Bytes 16) (block : Fin m → Bytes 16)
    (inside : p < m * 16) :
    ((Vector.ofFn block).map cipher).flatten[p] = (cipher (block ⟨p / 16, by omega⟩))[p % 16]! := by
  simp [Nat.mod_lt]

attribute [local irreducible] Spec.AES.AES in
theorem Gen_eq : Gen P seed = modq P P.n P.n (publicMatrix P seed) :=
  matrix_ext fun i row j column => by
    have := n_bounds P
    simp only [Gen, Vector.getElem_ofFn, Vector.getElem_map, getElem_modq, publicMatrix, residue]
    refine congrArg _ ?_
    obtain method | method : P.prg = .AES ∨ P.prg = .SHAKE := by cases P.prg <;> simp
    all_goals simp only [method, reduceCtorEq, if_true, if_false, Gen.rowAES, Gen.rowSHAKE]
    · refine getElem_words (stream := aesRow seed i) (fun p inside => ?_) column
      rw [Vector.getElem_cast]
      exact (getElem_mapped (Spec.AES.AES .AES_128 · seed) _ _).trans
        (congrArg (fun block => (Spec.AES.AES .AES_128 block seed)[p % 16]!)
          (bytes_indexBlock (j := 8 * (p / 16)) (by omega)))
    · refine getElem_words (stream := shakeRow seed i) (fun p inside => ?_) column
      rw [OnBytes.SHAKE128_eq, Mode.getElem_output, shakeRow, rowInput]

/-! ## SHAKE128 -/

private theorem getElem_padded {M : List Byte} {p : Nat} (length : M.length = 18)
    (inside : p < 200) :
    (Mode.shake128.padded M)[p] =
      if p = 167 then 0x80 else if p = 18 then 0x1f else M[p]?.getD 0 := by
  have absorbed := Mode.absorb_append_of_lt (mode := .shake128) (M := []) (B := M)
    (by rw [length]; decide)
  rw [List.nil_append] at absorbed
  rw [Mode.padded, State.getElem_xorByte, State.getElem_xorByte, absorbed, State.getElem_xorBytes,
    Mode.absorb_nil, Vector.getElem_replicate, length]
  by_cases early : p < 18
  · simp [Mode.shake128, show p ≠ 18 by omega, show p ≠ 167 by omega]
  · rw [List.getElem?_eq_none (l := M) (i := p) (by omega)]
    by_cases last : p = 167 <;> simp [Mode.shake128, last, length, Nat.le_of_not_lt early]

variable {K : Type} {ops : keccak.Keccak K} {token : K} {first : Usize} {strip : Slice Tile}
  {input : Array U8 16#usize}

private theorem padded_spec (same : bytes input.val = seed.toList) (small : first.val < 4096) :
    forRange 0#usize 8#usize (Array.repeat 8#usize keccak.State.Zero.ZERO)
      (shake_rows.loop0 ops input first) ⦃ r =>
      ∀ i < 8, stateOf r.val[i]! = Mode.shake128.padded (rowInput seed (first.val + i)) ⦄ := by
  refine Array.forRange_set_spec (n := 8#usize)
    (fun i s => stateOf s = Mode.shake128.padded (rowInput seed (first.val + i)))
    fun i states row untouched => ?_
  have read (a : Array keccak.State 8#usize) (x) : (a.set i x).index_usize i = ok x :=
    spec_eq_iff.1 (spec_mono (Array.index_usize_spec row) fun _ same =>
      same.trans (List.getElem!_set_of_eq ⟨rfl, a.property ▸ row⟩))
  have collapse (x y) : (states.set i x).set i y = states.set i y :=
    Aeneas.Array.ext (List.set_set ..)
  simp only [shake_rows.loop0, collapse, read, ok_bind]
  clear read collapse
  rw [Array.val_repeat, List.getElem!_replicate row] at untouched
  step as ⟨_, blank⟩
  obtain rfl := blank.trans untouched
  step
  step as ⟨index, index_eq⟩
  rw [← index_eq]
  step as ⟨_, number⟩
  iterate 2 step
  step as ⟨_, copied⟩
  step
  step as ⟨_, suffix⟩
  step
  step as ⟨_, last⟩
  rw [spec_ok, last, suffix, copied, number]
  keep_only same
  refine ⟨_, rfl, Vector.ext fun p inside => ?_⟩
  rw [getElem_stateOf, getElem_padded (by simp [rowInput]), rowInput, Vector.getElem?_toList]
  simp only [scalar_simps, keccak.State.Zero.ZERO]
  rw [List.getElem!_set (by simp [inside, -List.reduceReplicate]),
    List.getElem!_set (by simp [inside, -List.reduceReplicate])]
  simp only [eq_comm (b := p), apply_ite byte]
  refine ite_congr rfl (fun _ => rfl) fun _ => ite_congr rfl (fun _ => rfl) fun _ => ?_
  by_cases late : 18 ≤ p
  · rw [Vector.getElem?_eq_none late]
    simp_lists
    rfl
  rw [Vector.getElem?_eq_getElem (by omega), Option.getD_some, Vector.getElem_append]
  split
  · refine UInt8.toNat_inj.1 ?_
    rw [LittleEndian.bytes, Vector.getElem_ofFn, UInt8.toNat_ofNat', Nat.shiftRight_eq_div_pow]
    simp_lists
    obtain rfl | rfl : p = 0 ∨ p = 1 := by omega
    all_goals omega
  · rw [getElem_of_bytes same, byteAt]
    simp_lists

/-- Each state has given the first `n` bytes of its row, the last `used` of them from this block. -/
private def Given (seed : Bytes 16) (first n : Nat) (states : Array keccak.State 8#usize)
    (used : Usize) : Prop :=
  ∃ k, (used.val ≤ 168 ∧ used.val % 8 = 0 ∧ n + 168 = k * 168 + used.val) ∧ ∀ i < 8,
    stateOf states.val[i]! =
      iterate State.permute k (Mode.shake128.padded (rowInput seed (first + i)))

/-- The first `n` columns of `tile`, which is number `t`, are done. -/
private def Begun (seed : Bytes 16) (first t n : Nat) (tile : Tile) : Prop :=
  ∀ i < 8, ∀ c < n, tile._0.val[i]!.val[c]!.bv = word (shakeRow seed (first + i)) (32 * t + c)

private theorem four_columns_spec {j used : Usize} {states : Array keccak.State 8#usize}
    {tile : Tile} {t : Nat} (fits : j.val < 8 ∧ used.val + 8 ≤ 168)
    (next : ∀ i < 8, ∀ p < 8, byteAt states.val[i]!._0.val (used.val + p) =
      shakeRow seed (first.val + i) (64 * t + 8 * j.val + p))
    (before : Begun seed first.val t (4 * j.val) tile) :
    forRange 0#usize 8#usize tile (shake_rows.loop3 ops j states used) ⦃ r =>
      Begun seed first.val t (4 * (j.val + 1)) r ⦄ := by
  refine spec_mono (count_spec 8 (fun n (r : Tile) => ∀ i < 8, ∀ c,
    c < 4 * j.val ∨ i < n ∧ c < 4 * j.val + 4 →
      r._0.val[i]!.val[c]!.bv = word (shakeRow seed (first.val + i)) (32 * t + c)) rfl
    (fun i row c _ => before i row c (by omega)) fun i r row before => ?_)
    fun _ all i row c _ => all i row c (by omega)
  step [shake_rows.loop3] as ⟨_, state⟩
  step as ⟨source, source_eq⟩
  step as ⟨_, line⟩
  subst state line
  step as ⟨start, start_eq⟩
  iterate 3 step
  step as ⟨new, length, fresh⟩
  obtain ⟨four, size⟩ : new.val.length = 4 ∧ start.val = 4 * j.val := by scalar_tac
  rw [← length, four] at fresh
  keep_only four size fresh source_eq before next fits row
  refine spec_ok.2 fun a low c wanted => ?_
  rw [Array.val_set, List.getElem!_set (by rw [Array.length_val]; exact low)]
  split
  case isFalse => exact before a low c (by omega)
  subst a
  by_cases old : c < 4 * j.val
  · rw [Array.val_setSlice, List.getElem!_setSlice_outside (by omega), before _ low c (.inl old)]
  rw [Array.val_setSlice, List.getElem!_setSlice_inside (by scalar_tac), fresh _ (by omega)]
  refine word_congr fun b _ => ?_
  rw [byteAt, source_eq, List.getElem!_slice (by omega)]
  exact (next _ low _ (by omega)).trans (congrArg _ (by omega))

variable [PermutesBatch ops]

private theorem refill_spec {n : Nat} {states used} (given : Given seed first.val n states used) :
    (if used ≥ shake.SHAKE128_RATE then do
      ok (← ops.permute_batch token states (Array.repeat 8#usize true), 0#usize)
    else ok (states, used)) ⦃ r => Given seed first.val n r.1 r.2 ∧ r.2.val < 168 ⦄ := by
  refine spec_ite (fun spent => ?_) fun left => spec_ok.2 ⟨given, by scalar_tac⟩
  obtain ⟨k, count, held⟩ := given
  refine spec_bind (PermutesBatch.permute_batch ..) fun _ permuted =>
    spec_ok.2 ⟨⟨k + 1, by dsimp only; scalar_tac, fun i row => ?_⟩, by dsimp only; decide⟩
  rw [iterate_succ, ← held i row, permuted i row (List.getElem!_replicate row)]

theorem shake_rows_spec (same : bytes input.val = seed.toList) (small : first.val < 4096) :
    shake_rows ops token input first strip ⦃ r =>
      HasRows (shakeRow seed) first.val strip.val r.val ⦄ := by
  refine spec_bind (padded_spec same small) fun states padded => ?_
  refine spec_bind (each_item_spec (fun t s => Given seed first.val (64 * t) s.1 s.2)
    (fun t => Begun seed first.val t 32)
    ⟨0, by dsimp only; decide, fun i row => by rw [iterate, padded i row]⟩
    fun t (_, _) _ given => ?_) fun (_, _, _) ⟨length, all⟩ => spec_ok.2 ⟨length, cell_of_tiles all⟩
  step [shake_rows.loop1]
  refine spec_bind (count_spec 8 (fun j (s : _ × Usize × Tile) =>
    Given seed first.val (64 * t + 8 * j) s.1 s.2.1 ∧ Begun seed first.val t (4 * j) s.2.2) rfl
    ⟨given, nofun⟩ fun j (_, _, tile) low ⟨given, begun⟩ => ?_)
    fun (_, _, _) ⟨given, whole⟩ => spec_ok.2 ⟨whole, given⟩
  refine spec_bind (refill_spec given) fun (states, used) ⟨⟨k, count, held⟩, room⟩ => ?_
  dsimp only at count held room
  refine spec_bind (four_columns_spec (by omega) (fun i row p _ => ?_) begun) fun _ begun => ?_
  · obtain ⟨k, rfl⟩ : ∃ m, k = m + 1 := ⟨k - 1, by omega⟩
    rw [shakeRow, show 64 * t + 8 * j.val + p = k * Mode.shake128.rate + (used.val + p) by
        rw [show Mode.shake128.rate = 168 from rfl]; omega,
      Mode.stream_eq_block k (show _ < 168 by omega)]
    simp only [Mode.block, ← held i row, getElem_stateOf, byteAt]
  · step
    exact spec_ok.2 ⟨⟨k, by dsimp only; omega, held⟩, begun⟩

/-! ## The generator -/

/-- `g` makes the matrix A of `seed`. -/
structure Generates (P : ParameterSet) (seed : Bytes 16) (g : Generator) : Prop where
  method : g.uses_aes = decide (P.prg = .AES)
  input : bytes g.seed.val = seed.toList
  keys : P.prg = .AES → AES.Expands .AES_128 seed g.keys

variable [Cpu]

theorem generator_new_spec {T : Type} {ps : params.ParameterSet T} [set : Implements ps P]
    {source : Slice U8} (same : bytes source.val = seed.toList) :
    Generator.new ps.toParameters.USES_AES source ⦃ r => Generates P seed r ⦄ := by
  have length := length_of_bytes same
  have method := set.prg
  step [Generator.new] as ⟨_, copied⟩
  have input : bytes ((Array.repeat 16#usize 0#u8).from_slice source).val = seed.toList := by
    rw [Array.val_from_slice length, same]
  rw [copied]
  refine spec_ite (fun _ => ?_) fun shake => spec_ok.2 ⟨method, input, fun aes => ?_⟩
  · exact spec_bind (AES.expand_spec .AES_128 rfl) fun _ expands =>
      spec_ok.2 ⟨method, input, fun _ => firstBytes_eq input ▸ expands⟩
  · exact (shake (method.trans (decide_eq_true aes))).elim

theorem rows_spec {g : Generator} (generates : Generates P seed g) (small : first.val < P.n)
    (length : strip.val.length = tiles P) :
    g.rows ops token first strip ⦃ r => r.val.length = tiles P ∧
      ∀ i < 8, ∀ j < P.n, cell r.val i j = publicMatrix P seed (first.val + i) j ⦄ := by
  have := tiles_bounds P
  have := n_bounds P
  simp only [Generator.rows, generates.method, decide_eq_true_eq, publicMatrix]
  split
  · exact spec_mono (aes_rows_spec (generates.keys ‹_›) (by omega)) fun _ ⟨size, all⟩ =>
      ⟨size.trans length, fun i row j _ => all i row j (by omega)⟩
  · exact spec_mono (shake_rows_spec generates.input (by omega)) fun _ ⟨size, all⟩ =>
      ⟨size.trans length, fun i row j _ => all i row j (by omega)⟩

end Proofs.FrodoKEM

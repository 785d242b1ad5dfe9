import Aeneas.Std.Properties.Masks
import Proofs.FrodoKEM.Strips

/-! # Moving words between bytes, strips and squares, and testing their size -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt.frodokem.matrix

/-! ## Words and bytes -/

private theorem pairs_spec {s : Slice U8} (n : Nat) (even : s.val.length = 2 * n) :
    s.as_chunks 2#usize ⦃ r => r.1.val.length = n ∧ AES.flat r.1.val = s.val ∧ r.2.val = [] ⦄ :=
  spec_mono (AES.whole_chunks_spec (by scalar_tac)) fun (_, _) ⟨same, empty⟩ =>
    ⟨by scalar_tac, same, empty⟩

private theorem word_flat {l : List (Array U8 2#usize)} {j : Nat} (inside : j < l.length) :
    word (byteAt (AES.flat l)) j = (IScalar.from_le_bytes 16 l[j]!).bv := by
  have pair (b) (low : b < 2) : (AES.flat l)[2 * j + b]! = l[j]!.val[b]! :=
    AES.getElem!_flat (n := 2#usize) ⟨inside, low⟩
  rw [word, byteAt, byteAt, pair 1 (by decide),
    show (AES.flat l)[2 * j]! = _ from pair 0 (by decide)]
  generalize l[j]! = a
  match a with
  | ⟨[low, high], _⟩ =>
    show BitVec.ofNat 16 (high.val * 256 + low.val) =
      (BitVec.ofNat 16 (low.val + 256 * (high.val + 256 * 0))).setWidth 16
    rw [BitVec.setWidth_eq]
    exact congrArg _ (by omega)

@[step] theorem read_words_spec {source : Slice U8} {entries : Slice I16}
    (enough : 2 * entries.val.length ≤ source.val.length) :
    read_words source entries ⦃ r => r.val.length = entries.val.length ∧
      ∀ j < entries.val.length, r.val[j]!.bv = word (byteAt source.val) j ⦄ := by
  step [read_words] as ⟨_, size⟩
  step as ⟨front, front_eq⟩
  refine spec_bind (pairs_spec entries.val.length (by scalar_tac))
    fun (pairs, _) ⟨count, same, _⟩ => ?_
  dsimp only at count same
  refine count_spec _ (fun n (r : Slice I16) => r.val.length = entries.val.length ∧
    ∀ j < n, r.val[j]!.bv = word (byteAt source.val) j) Slice.val_len ⟨rfl, nofun⟩
    fun k r low ⟨length, before⟩ => ?_
  step* [read_words]
  subst_vars
  refine ⟨by scalar_tac, fun j _ => ?_⟩
  rw [Slice.val_set, List.getElem!_set (by omega)]
  split
  case isFalse => exact before j (by omega)
  subst j
  rw [← word_flat (by omega), same, front_eq]
  exact word_congr fun b _ => by rw [byteAt, List.getElem!_slice (by omega), Nat.zero_add, byteAt]

variable {s : Slice Tile} {i : Usize}

/-- Row `i` of a matrix of `n` columns, whose words lie in `stream` from number `start`. -/
theorem read_row_spec {source : Slice U8} {old : List Tile} {stream : Nat → Spec.Byte}
    {n start : Nat}
    (before : Writes (fun a j => word stream (start + n * a + j)) old
      (fun a j => a < i.val ∧ j < n) s.val)
    (fits : i.val < 8 ∧ n ≤ 32 * old.length) (length : source.val.length = 2 * n)
    (same : ∀ p < 2 * n, byteAt source.val p = stream (2 * (start + n * i.val) + p)) :
    read_row source i s ⦃ r => Writes (fun a j => word stream (start + n * a + j)) old
      (fun a j => a < i.val + 1 ∧ j < n) r.val ⦄ := by
  step [read_row]
  step as ⟨chunks, count, chunk⟩
  have items : (Iter.enumerate chunks).length = chunks.length := by simp [Iter.enumerate]
  refine spec_mono (forList_spec (fun t (r : Slice Tile) => Writes _ old
    (fun a j => j < n ∧ (a < i.val ∨ a = i.val ∧ j < 32 * t)) r.val) before.congr
    fun t r inside before => ?_) fun r after => after.congr (by have := count chunks.length; omega)
  rw [items] at inside
  rw [show (Iter.enumerate chunks)[t] = (t#usize, chunks[t]) by simp [Iter.enumerate]]
  have begins := (count t).1 inside
  have index : (t#usize).val = t := by scalar_tac
  have part_eq := chunk t inside
  generalize t#usize = u at index
  generalize chunks[t] = part at part_eq
  subst index
  obtain ⟨m, size, short⟩ : ∃ m, part.val.length = 2 * m ∧ m = min 32 (n - 32 * u.val) :=
    ⟨_, by rw [part_eq, List.length_slice]; omega, rfl⟩
  have bytes (p) (_ : p < 2 * m) :
      byteAt part.val p = stream (2 * (start + n * i.val) + (64 * u.val + p)) := by
    rw [← same _ (by omega), byteAt, part_eq, List.getElem!_slice (by omega), byteAt]
  have := before.length
  keep_only this bytes size short before fits begins length
  step [read_row] as ⟨_, tile⟩
  step as ⟨_, row⟩
  subst tile row
  iterate 2 step
  step as ⟨new, _, fresh⟩
  refine spec_ok.2 (before.part m (by scalar_tac) (by scalar_tac) (fun c _ => ?_)
    (by simp only [scalar_simps]; omega))
  rw [fresh c (by scalar_tac)]
  exact word_congr fun b _ => by rw [bytes _ (by omega)]; exact congrArg _ (by scalar_tac)

theorem write_row_spec {target : Slice U8} (n : Nat) (fits : i.val < 8 ∧ n ≤ 32 * s.val.length)
    (length : target.val.length = 2 * n) :
    write_row s i target ⦃ r => r.val.length = 2 * n ∧
      ∀ j < n, word (byteAt r.val) j = cell s.val i.val j ⦄ := by
  refine spec_bind (pairs_spec n length) fun (pairs, tail) ⟨count, _, empty⟩ => ?_
  refine spec_bind (count_spec n (fun m (r : Slice (Array U8 2#usize)) => r.val.length = n ∧
    ∀ j < m, (IScalar.from_le_bytes 16 r.val[j]!).bv = cell s.val i.val j)
    (Slice.val_len.trans count) ⟨count, nofun⟩ fun k r low ⟨size, before⟩ => ?_)
    fun r ⟨size, all⟩ => spec_ok.2 ?_
  · step* [write_row]
    refine ⟨by scalar_tac, fun j _ => ?_⟩
    by_cases new : j = k.val
    · simp_lists [*, cell, IScalar.from_le_bytes, IScalar.to_le_bytes,
        UScalar.from_le_bytes_to_le_bytes, UScalar.hcast, IScalar.hcast, BitVec.setWidth_eq,
        BitVec.signExtend_eq]
    · simp_lists [*]
  · rw [AES.val_as_chunks_back empty (by scalar_tac)]
    exact ⟨by scalar_tac, fun j low => by rw [word_flat (by omega), all j low]⟩

/-! ## Squares -/

variable {m : Square}

@[step] theorem read_columns_spec {group : Usize} (fits : group.val < 4 * s.val.length) :
    read_columns s group m ⦃ r =>
      ∀ i < 8, ∀ j < 8, entry r i j = cell s.val i (8 * group.val + j) ⦄ := by
  iterate 4 step [read_columns]
  refine each_row_spec _ fun i m row => ?_
  step* [read_columns]
  refine ⟨_, rfl, fun j column => ?_⟩
  rw [cell_eq (group.val / 4) (8 * (group.val % 4) + j) (by omega)]
  simp_lists [*]

@[step] theorem negate_spec : negate m ⦃ r => ∀ i < 8, ∀ j < 8, entry r i j = -entry m i j ⦄ := by
  refine spec_bind (flattened_spec 8 8) fun flat ⟨length, same⟩ => ?_
  refine spec_bind (each_item_spec (fun _ _ => True) (fun t x => x.bv = -flat.val[t]!.bv) trivial
    fun _ _ _ _ => spec_ok.2 ⟨rfl, trivial⟩) fun (new, ()) ⟨size, negated⟩ =>
    spec_ok.2 fun i row j column => ?_
  rw [entry, getElem!_unflattened 8 8 (size.trans length) row column, negated _ (by omega),
    same i row j column, entry]

/-! ## Small entries -/

/-- `x` is within `d` of a multiple of `q`. -/
def Near (d q : Nat) (x : BitVec 16) : Prop := x.toNat % q ≤ d ∨ q - x.toNat % q ≤ d

private theorem or_nonneg {a b : I32} : 0 ≤ (a ||| b).val ↔ 0 ≤ a.val ∧ 0 ≤ b.val := by
  have sign := BitVec.msb_or (x := a.bv) (y := b.bv)
  simp only [BitVec.msb_eq_toInt, ← Bool.decide_or, decide_eq_decide] at sign
  show 0 ≤ (a.bv ||| b.bv).toInt ↔ 0 ≤ a.bv.toInt ∧ 0 ≤ b.bv.toInt
  omega

private theorem near_iff {d q : Nat} (x : BitVec 16) (small : d ≤ 12)
    (modulus : q = 32768 ∨ q = 65536) :
    (0 ≤ 2 * (d : Int) - (x.toInt + d) % q ↔ Near d q x) ∧
      0 ≤ (x.toInt + d) % q ∧ (x.toInt + d) % q < 65536 := by
  have := x.isLt
  rw [Near, BitVec.toInt_eq_toNat_cond]
  obtain rfl | rfl := modulus <;> omega

private theorem excess_turn_spec {entries : Slice I16} {bound mask signs : I32} {j : Usize}
    {d bits : Nat} (small : d ≤ 12) (width : bits = 15 ∨ bits = 16)
    (inside : j.val < entries.val.length)
    (bound_eq : bound.val = d) (ones : mask.val = (2 ^ bits - 1 : Nat)) :
    excess.loop0 entries bound mask j signs ⦃ r =>
      0 ≤ r.val ↔ 0 ≤ signs.val ∧ Near d (2 ^ bits) entries.val[j.val]!.bv ⦄ := by
  step [excess] as ⟨twice, twice_eq⟩
  step as ⟨x, same⟩
  step as ⟨shifted, shifted_eq⟩
  have masked := IScalar.val_and_mask (x := shifted) (by omega) ones
  have ⟨near, range⟩ := near_iff (q := 2 ^ bits) x.bv small
    (by obtain rfl | rfl := width <;> decide)
  rw [shifted_eq, bound_eq] at masked
  rw [IScalar.toInt_bv, ← masked] at near range
  clear masked ones
  step as ⟨margin, margin_eq⟩
  rw [spec_ok, or_nonneg, ← same, ← near, margin_eq, twice_eq, bound_eq]

theorem excess_spec {entries : Slice I16} {bound bits : Usize} (small : bound.val ≤ 12)
    (width : bits.val = 15 ∨ bits.val = 16) :
    excess entries bound bits ⦃ r => r = 0#u8 ↔
      ∀ j < entries.val.length, Near bound.val (2 ^ bits.val) entries.val[j]!.bv ⦄ := by
  step [excess] as ⟨q, q_eq, unused⟩
  have power : q.val = (2 ^ bits.val : Nat) ∧ 0 < 2 ^ bits.val ∧ 2 ^ bits.val ≤ 65536 := by
    rw [q_eq]
    obtain same | same := width <;> rw [same] <;> decide
  clear q_eq unused
  step as ⟨mask, mask_eq⟩
  refine spec_bind (count_spec _ (fun n (signs : I32) => 0 ≤ signs.val ↔
    ∀ j < n, Near bound.val (2 ^ bits.val) entries.val[j]!.bv) Slice.val_len
    ⟨fun _ => nofun, fun _ => by decide⟩ fun j signs inside before => ?_) fun signs all => ?_
  · refine spec_mono (excess_turn_spec small width inside (by scalar_tac) (by omega))
      fun _ next => ?_
    dsimp only at before ⊢
    rw [next, before, Nat.forall_lt_succ_right]
  dsimp only at all
  rw [← all]
  keep_only
  step*

end Proofs.FrodoKEM

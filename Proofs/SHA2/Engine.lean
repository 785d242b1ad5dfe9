import Aeneas.Extracted.SHA2.Engine
import Proofs.SHA2.Rounds

/-! # Buffering and padding, for any compression function that meets the contract -/

namespace Proofs.SHA2

open Aeneas qedcrypt.sha2 engine Spec Spec.SHA2

variable {w : Nat}

/-- `ops.compress` is the compression function of the family `F`, on each of some whole blocks. -/
class Compresses (ops : compress.Compress (UScalar w)) (F : outParam (Family w)) : Prop
    extends Implements ops.toWord F where
  compress (state : Array (UScalar w) 8#usize) (blocks : Slice U8)
    (whole : 2 * w ∣ blocks.val.length) :
    ops.compress state blocks ⦃ r => held r = F.absorb (held state) (bytes blocks.val) ⦄

variable {ops : compress.Compress (UScalar w)} {F : Family w} {H₀ : Variables w} {BLOCK : Usize}

/-- `state` is the hash value after the whole blocks `front`. -/
def Compressed (F : Family w) (H₀ : Variables w) (state : Array (UScalar w) 8#usize)
    (front : List Byte) : Prop :=
  2 * w ∣ front.length ∧ held state = F.absorb H₀ front

/-- `e` started from `H₀`, and has been given the bytes `M`. -/
structure Absorbed (F : Family w) (H₀ : Vector (BitVec w) 8) (e : Engine BLOCK ops)
    (M : List Byte) : Prop where
  block : BLOCK.val = 2 * w
  length : e.length.val = M.length % 2 ^ 128
  parts : ∃ H front pending, H.toVector = H₀ ∧ front ++ pending = M ∧ Compressed F H e.state front ∧
    pending.length < 2 * w ∧ pending <+: bytes e.buffer.val

/-! Rules that give lengths as sums, since each `-` and `min` doubles the work of `scalar_tac`. -/

private theorem difference_spec {x y : Usize} (ordered : y.val ≤ x.val) :
    x - y ⦃ r => y.val + r.val = x.val ⦄ :=
  spec_mono (UScalar.sub_spec ordered) fun _ h => h.1 ▸ Nat.add_sub_cancel' ordered

/-- `r` is `l[lo..hi]`. -/
private def IsPart (r l : List U8) (lo hi : Nat) : Prop := r = l.slice lo hi

private theorem part_spec {s : Slice U8} {lo hi : Usize}
    (inside : lo.val ≤ hi.val ∧ hi.val ≤ s.val.length) :
    s.subslice lo hi ⦃ r => IsPart r.val s.val lo.val hi.val ∧ lo.val + r.val.length = hi.val ⦄ :=
  spec_mono (Slice.subslice_spec inside) fun _ part => ⟨part, by
    rw [part, List.length_slice, Nat.min_eq_left (Nat.sub_le_sub_right inside.2 _),
      Nat.add_sub_cancel' inside.1]⟩

private theorem array_part_spec {n lo hi : Usize} {a : Array U8 n}
    (inside : lo.val ≤ hi.val ∧ hi.val ≤ n.val) :
    a.subslice lo hi ⦃ r => IsPart r.val a.val lo.val hi.val ∧ lo.val + r.val.length = hi.val ⦄ :=
  part_spec ⟨inside.1, a.property.symm ▸ inside.2⟩

private theorem copy_eq {s source : Slice U8} (same : s.val.length = source.val.length) :
    s.copy_from_slice source = ok source :=
  if_pos same

attribute [local step] difference_spec part_spec array_part_spec

private theorem IsPart.append {first second l : List U8} {k : Nat} (left : IsPart first l 0 k)
    (right : IsPart second l k l.length) : bytes first ++ bytes second = bytes l := by
  rw [← bytes_append, left, right]
  simp [List.slice, List.take_of_length_le]

variable [compresses : Compresses ops F] {e : Engine BLOCK ops} {M front pending : List Byte}
  {state : Array (UScalar w) 8#usize} {initial : Vector (BitVec w) 8}

private theorem more_spec {blocks : Slice U8} (before : Compressed F H₀ state front)
    (whole : 2 * w ∣ blocks.val.length) :
    ops.compress state blocks ⦃ r => Compressed F H₀ r (front ++ bytes blocks.val) ⦄ :=
  spec_mono (compresses.compress state blocks whole) fun _ after =>
    ⟨by simpa using Nat.dvd_add before.1 whole,
      by rw [after, before.2, Family.absorb_append compresses.size before.1]⟩

private theorem buffer_spec {buffer : Array U8 BLOCK} {B : List Byte} (block : BLOCK.val = 2 * w)
    (before : Compressed F H₀ state front) (full : B <+: bytes buffer.val)
    (length : B.length = 2 * w) :
    ops.compress state buffer.to_slice ⦃ r => Compressed F H₀ r (front ++ B) ⦄ :=
  full.eq_of_length (by scalar_tac) ▸ more_spec before (by simp [block])

include compresses in
private theorem buffered_spec (block : BLOCK.val = 2 * w) (whole : 2 * w ∣ front.length)
    (short : pending.length < 2 * w) (length : e.length.val = (front ++ pending).length % 2 ^ 128) :
    Engine.buffered BLOCK ops e ⦃ r => r.val = pending.length ⦄ := by
  have ⟨divides, small⟩ : 2 * w ∣ 2 ^ 128 ∧ 2 * w ≤ 2 ^ 64 := by
    obtain rfl | rfl := compresses.size <;> decide
  have wide : (BLOCK.cast 128).val = 2 * w := (UScalar.val_cast_of_le (by decide)).trans block
  refine spec_bind (UScalar.rem_spec (wide ▸ Nat.ne_zero_of_lt short)) fun _ remainder => ?_
  obtain ⟨_, count⟩ := whole
  rw [spec_ok, UScalar.val_cast, remainder, wide, length, Nat.mod_mod_of_dvd _ divides,
    List.length_append, count, Nat.mul_add_mod, Nat.mod_eq_of_lt short,
    Nat.mod_eq_of_lt (Nat.lt_of_lt_of_le short small)]

theorem new_spec (block : BLOCK.val = 2 * w) (same : (held state).toVector = initial) :
    Engine.new BLOCK ops state ⦃ e => Absorbed F initial e [] ⦄ :=
  spec_ok.2 ⟨block, rfl, _, [], [], same, rfl,
    ⟨Nat.dvd_zero _, (Family.absorb_nil compresses.size).symm⟩,
    by obtain rfl | rfl := compresses.size <;> decide, List.nil_prefix⟩

theorem update_spec {input : Slice U8} (absorbed : Absorbed F initial e M) :
    Engine.update BLOCK ops e input ⦃ r => Absorbed F initial r (M ++ bytes input.val) ⦄ := by
  obtain ⟨block, length, H, front, pending, start, rfl, before, short, buffer⟩ := absorbed
  refine spec_bind (buffered_spec block before.1 short length) fun buffered count => ?_
  replace length : (e.length.wrapping_add (input.len.cast 128)).val =
      (front ++ pending ++ bytes input.val).length % 2 ^ 128 := by
    rw [UScalar.val_wrapping_add, length, Nat.mod_add_mod, UScalar.val_cast_of_le (by decide),
      Slice.val_len, List.length_append (bs := bytes _), length_bytes]
  generalize e.length.wrapping_add _ = total at length ⊢
  generalize whole : front ++ pending ++ bytes input.val = M at length ⊢
  have counted (r : Engine BLOCK ops) (same : r.length = total) :=
    @Absorbed.mk _ _ _ F initial r M block (same ▸ length)
  clear length
  -- The input fits the buffer, or else the buffer is emptied and some input is left.
  refine spec_bind (P := ControlFlow.Holds
    (fun (r, rest) => r.length = total ∧
      ∃ front, front ++ bytes rest.val = M ∧ Compressed F H r.state front)
    (Absorbed F initial · M)) (spec_ite (fun _ => ?_) fun empty => ?_) ?_
  · step as ⟨room, _⟩
    step
    · iterate 2 step
      rw [copy_eq (by scalar_tac), ok_bind]
      exact spec_ok.2 <| counted _ rfl ⟨H, front, pending ++ bytes input.val, start,
        List.append_assoc .. ▸ whole, before, by scalar_tac,
        prefix_setSlice buffer count (by scalar_tac)⟩
    · step
      step as ⟨head, first, _⟩
      rw [copy_eq (by scalar_tac), ok_bind]
      refine spec_bind (buffer_spec block before (prefix_setSlice buffer count (by scalar_tac))
        (by scalar_tac)) fun _ after => ?_
      refine spec_bind (part_spec (by scalar_tac)) fun _ ⟨second, _⟩ =>
        spec_ok.2 ⟨rfl, _, ?_, after⟩
      rw [Slice.val_len] at second
      simp only [← whole, ← first.append second, List.append_assoc]
  · rw [Decidable.not_not.1 empty] at count
    rw [List.eq_nil_of_length_eq_zero count.symm, List.append_nil] at whole
    exact spec_ok.2 ⟨rfl, front, whole, before⟩
  rintro (⟨r, rest⟩ | _) holds
  case done => exact spec_ok.2 holds
  obtain ⟨same, front, whole, before⟩ := holds
  have positive : 0 < 2 * w := Nat.zero_lt_of_lt short
  keep_only counted same whole before block start positive
  refine spec_bind (UScalar.rem_spec (block ▸ Nat.ne_of_gt positive)) fun left remainder => ?_
  rw [block, Slice.val_len] at remainder
  refine spec_bind (difference_spec (by rw [remainder, Slice.val_len]; exact Nat.mod_le ..))
    fun cut sum => ?_
  rw [Slice.val_len] at sum
  have divides : 2 * w ∣ cut.val :=
    Nat.eq_sub_of_add_eq' sum ▸ remainder ▸ Nat.dvd_sub_mod rest.val.length
  have short : left.val < 2 * w := remainder ▸ Nat.mod_lt _ positive
  refine spec_bind (Slice.split_at_spec (Nat.le.intro (Nat.add_comm .. ▸ sum)))
    fun (blocks, tail) ⟨first, second⟩ => ?_
  have ⟨most, few⟩ : blocks.val.length = cut.val ∧ tail.val.length = left.val := by
    simp [first, second, ← sum]
  replace whole : front ++ bytes blocks.val ++ bytes tail.val = M := by
    rw [List.append_assoc, IsPart.append first second, whole]
  refine spec_bind (P := fun r => r.length = total ∧
    Compressed F H r.state (front ++ bytes blocks.val)) ?_ fun r ⟨same, after⟩ => ?_
  · refine spec_ite (fun _ => spec_bind (more_spec before (most ▸ divides)) fun _ after =>
      spec_ok.2 ⟨same, after⟩) fun empty => spec_ok.2 ⟨same, ?_⟩
    rwa [Slice.is_empty_iff.1 (Decidable.not_not.1 empty), bytes_nil, List.append_nil]
  keep_only counted same whole after block start few short
  step
  rw [copy_eq (by scalar_tac), ok_bind]
  exact spec_ok.2 <| counted _ same ⟨H, _, bytes tail.val, start, whole, after, by scalar_tac,
    prefix_setSlice (L := []) List.nil_prefix rfl (by scalar_tac)⟩

/-! ## The last blocks -/

include compresses in
private theorem store_value_spec (block : BLOCK.val = 2 * w) :
    forRange 0#usize 8#usize e (Engine.finish.loop0 BLOCK ops) ⦃ r =>
      ∀ p < w, byte r.buffer.val[p]! = (held e.state).byte p ⦄ := by
  have size := compresses.size
  have width := compresses.bytes_eq
  have entry : ∀ i < 8, (held e.state).toVector.toList[i]! = e.state.val[i]!.bv := by
    simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, false_implies, implies_true, true_and]
    exact ⟨⟨⟨⟨⟨⟨⟨rfl, rfl⟩, rfl⟩, rfl⟩, rfl⟩, rfl⟩, rfl⟩, rfl⟩
  refine spec_mono (forRange_spec (fun i r => r.state = e.state ∧
    ∀ p < i * (w / 8), byte r.buffer.val[p]! = (held e.state).byte p) (by decide)
    ⟨rfl, by simp⟩ ?_) fun _ all p _ => all.2 p (by scalar_tac)
  intro i r ⟨_, (inside : _ < 8)⟩ ⟨same, earlier⟩
  have fits : i.val * (w / 8) + w / 8 ≤ w := by obtain rfl | rfl := size <;> omega
  have store := compresses.store
  rw [← width] at fits store earlier ⊢
  clear size
  step [Engine.finish.loop0] as ⟨x, word⟩
  step as ⟨_, offset⟩
  step as ⟨_, _, _⟩
  step as ⟨_, _, stored⟩
  refine spec_ok.2 ⟨same, fun p early => ?_⟩
  rw [Nat.succ_mul] at early
  by_cases old : p < i.val * ops.toWord.BYTES.val
  · rw [Array.val_setSlice, List.getElem!_setSlice_outside (by omega), earlier p old]
  · obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt old)
    have low := Nat.lt_of_add_lt_add_left early
    rw [Array.val_setSlice, List.getElem!_setSlice_inside (by scalar_tac), offset,
      Nat.add_sub_cancel_left, stored k low, Variables.byte, ← width, segment_div low,
      segment_mod low, entry _ inside, word, same]
    rfl

private theorem length_field_eq {total : U128} {n lo : Nat} (short : lo + n = 16)
    (length : total.val = M.length % 2 ^ 128) :
    bytes (((total.wrapping_mul 8#u128).to_be_bytes 16#usize).val.slice lo 16) =
      (BigEndian.bytes n (8 * M.length)).toList := by
  have bits : (total.wrapping_mul 8#u128).val = 8 * M.length % 2 ^ 128 := by
    rw [UScalar.val_wrapping_mul, length, Nat.mod_mul_mod, Nat.mul_comm]
    rfl
  clear length
  generalize total.wrapping_mul 8#u128 = x at bits
  refine bytes_eq_toList (by clear bits; scalar_tac) fun i inside => byte_ext fun j low => ?_
  have place : lo + i < 16 := short ▸ Nat.add_lt_add_left inside lo
  have mirror : 15 - (lo + i) = n - 1 - i := by clear bits; omega
  rw [List.getElem!_slice place, UScalar.to_be_bytes, Array.val_reverse,
    List.getElem!_reverse (by rwa [Array.length_val]), Array.length_val,
    byte_to_le_bytes (Nat.sub_lt_succ 15 _), BigEndian.bytes, Vector.getElem_ofFn,
    testBit_ofNat_byte low, testBit_ofNat_byte low, Nat.testBit_shiftRight, Nat.testBit_shiftRight,
    bits, Nat.testBit_mod_two_pow, ← mirror,
    decide_eq_true (Nat.mul_comm .. ▸ segment_lt (Nat.sub_lt_succ 15 _) low), Bool.true_and]
  rfl

private theorem marked_eq {l : List U8} {n : Nat} (buffer : pending <+: bytes l)
    (room : pending.length + 1 + n = l.length) :
    bytes ((l.setSlice pending.length (.replicate (n + 1) 0#u8)).set pending.length 128#u8) =
      pending ++ 0x80 :: .replicate n 0 := by
  have written := prefix_setSlice (l' := .replicate (n + 1) 0#u8) buffer rfl (by scalar_tac)
  rw [bytes, List.map_set, ← bytes, ← written.eq_of_length (by scalar_tac),
    List.set_append_right _ _ (Nat.le_refl _), Nat.sub_self, bytes, List.map_replicate]
  rfl

theorem finish_spec {digest : Slice U8} {n : Nat} (absorbed : Absorbed F initial e M)
    (wanted : digest.val.length = n) (fits : 8 * n ≤ 8 * w) :
    Engine.finish BLOCK ops e digest ⦃ (_, r) => bytes r.val =
      (BigEndian.packBits (F.digest initial (8 * n) (BigEndian.bitsOfBytes M) fits)).toList ⦄ := by
  obtain ⟨block, length, H, front, pending, rfl, whole, before, short, buffer⟩ := absorbed
  refine spec_bind (buffered_spec block before.1 short (whole ▸ length)) fun buffered count => ?_
  refine spec_bind (UScalar.div_spec (by decide)) fun field eighth => ?_
  obtain ⟨eighth, bounds⟩ : w / 4 = field.val ∧ 0 < field.val ∧ field.val ≤ 16 ∧ field.val < w := by
    rw [eighth, block]
    obtain rfl | rfl := compresses.size <;> decide
  -- These two are kept as rules, which arithmetic does not look into.
  have encode (lo) := @length_field_eq M e.length field.val lo
  replace encode := fun lo short => encode lo short length
  have result (k) (total : 2 * w ∣ M.length + 1 + k + field.val) (few : k < 2 * w) (i inside) :=
    @Family.getElem_digest w F H compresses.size M k n i
      ⟨eighth ▸ Nat.mod_eq_zero_of_dvd total, few⟩ fits inside
  simp only [padding, show (BigEndian.bytes (w / 4) (8 * M.length)).toList =
    (BigEndian.bytes field.val (8 * M.length)).toList by rw [eighth]] at result
  keep_only block whole before short buffer count bounds encode result wanted
  step as ⟨tail, _, _⟩
  obtain ⟨free, room⟩ := Nat.exists_eq_add_of_le (Nat.succ_le_of_lt short)
  step as ⟨marked, same⟩
  have contents : bytes marked.val = pending ++ 0x80 :: .replicate free 0 := by
    rw [← marked_eq buffer (by scalar_tac), same, ← count,
      show free + 1 = tail.val.length by scalar_tac]
    rfl
  clear same buffer
  step as ⟨limit, _⟩
  -- With or without one more block, the buffer then lacks the length alone.
  refine spec_bind (P := fun r => r.length = e.length ∧ ∃ front start k,
    Compressed F H r.state front ∧ start <+: bytes r.buffer.val ∧
    start.length + field.val = 2 * w ∧ k < 2 * w ∧ front ++ start = M ++ 0x80 :: .replicate k 0)
    (spec_ite (fun _ => ?_) fun _ => ?_) ?_
  · refine spec_bind (buffer_spec block before (B := pending ++ 0x80 :: .replicate free 0)
      (contents ▸ List.prefix_rfl) (by scalar_tac))
      fun _ after => spec_ok.2 ⟨rfl, _, .replicate limit.val 0, free + limit.val, after, ?_,
        by scalar_tac, by scalar_tac, by simp [← whole]⟩
    exact ⟨.replicate field.val 0, by
      rw [List.replicate_append_replicate, show limit.val + field.val = BLOCK.val by scalar_tac]
      exact (List.map_replicate (f := byte) (a := 0#u8)).symm⟩
  · obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le' (show field.val ≤ free by scalar_tac)
    exact spec_ok.2 ⟨rfl, front, pending ++ 0x80 :: .replicate k 0, k, before,
      ⟨.replicate field.val 0, by simp [contents]⟩, by scalar_tac, by scalar_tac, by simp [← whole]⟩
  intro r ⟨same, front, start, k, before, buffer, filled, few, whole⟩
  rw [← same] at encode
  keep_only encode result before buffer filled few whole block bounds wanted
  replace result := result k (by
    rw [show M.length + 1 + k + field.val = front.length + 2 * w by scalar_tac]
    exact Nat.dvd_add before.1 (Nat.dvd_refl _)) few
  iterate 3 step
  step as ⟨bits, part, _⟩
  rw [copy_eq (by scalar_tac), ok_bind]
  refine spec_bind (buffer_spec block before
    (prefix_setSlice buffer (by scalar_tac) (by scalar_tac)) (by scalar_tac)) fun _ ⟨_, final⟩ => ?_
  rw [← List.append_assoc, whole, part, encode _ (by scalar_tac), List.append_assoc] at final
  refine spec_bind (store_value_spec block) fun _ stored => ?_
  keep_only stored final result wanted block
  step as ⟨_, part, _⟩
  rw [copy_eq (by scalar_tac), ok_bind]
  refine spec_ok.2 (bytes_eq_toList (by scalar_tac) fun i inside => ?_)
  rw [result i inside, part, List.getElem!_slice (by scalar_tac), Nat.zero_add,
    stored i (by scalar_tac), final]
  rfl

end Proofs.SHA2

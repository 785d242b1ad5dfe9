import Aeneas.Extracted.FrodoKEM.Encoding
import Proofs.FrodoKEM.Fields

/-! # `Pack` and `Unpack` -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem matrix encoding Spec Spec.FrodoKEM

/-! ## Two idioms -/

section Idioms

variable {α β : Type} {post : β → Prop} {size : Usize}

/-- `(1 << size) - 1`, and then `rest`. -/
theorem with_mask {w : Nat} {rest : UScalar w → Result β} (n : Nat) (fits : size.val = n ∧ n < w)
    (next : ∀ mask : UScalar w, (∀ p, mask.bv.getLsbD p = decide (p < n)) → (rest mask).spec post) :
    (do let power ← UScalar.ofNat w 1 <<< size
        power - UScalar.ofNat w 1 >>= rest).spec post := by
  obtain ⟨rfl, fits⟩ := fits
  have one : (UScalar.ofNat w 1).val = 1 := by
    rw [UScalar.val_ofNat, Nat.mod_eq_of_lt (Nat.one_lt_two_pow (by omega))]
  refine spec_bind (UScalar.shl_spec (by omega)) fun power ⟨same, _⟩ => ?_
  rw [one, Nat.one_mul, Int.toNat_natCast,
    Nat.mod_eq_of_lt (Nat.pow_lt_pow_right (by decide) fits)] at same
  refine spec_bind (UScalar.sub_spec (by rw [one, same]; exact Nat.two_pow_pos _))
    fun mask ⟨ones, _⟩ => next mask fun p => ?_
  rw [← BitVec.testBit_toNat, UScalar.toNat_bv, ones, same, one, Nat.testBit_two_pow_sub_one]

/-- `s[size * i..size * (i + 1)]`, and then `rest`. -/
theorem with_chunk {s : Slice α} {i : Usize} {rest : Usize → Slice α → Result β} (n : Nat)
    (same : size.val = n) (fits : 0 < n ∧ n * i.val + n ≤ s.val.length)
    (next : ∀ start part, start.val = n * i.val →
      part.val = s.val.slice (n * i.val) (n * i.val + n) →
      part.val.length = n → (rest start part).spec post) :
    (do let start ← size * i
        let later ← i + 1#usize
        let stop ← size * later
        s.subslice start stop >>= rest start).spec post := by
  subst same
  have := Nat.le_mul_of_pos_left i.val fits.1
  step as ⟨start, start_eq⟩
  step as ⟨later, later_eq⟩
  have product : size.val * later.val = size.val * i.val + size.val := by
    rw [later_eq, Nat.mul_succ]
  step as ⟨stop, stop_eq⟩
  step as ⟨part, part_eq⟩
  rw [start_eq, stop_eq, product] at part_eq
  exact next start part start_eq part_eq (by rw [part_eq, List.length_slice]; omega)

end Idioms

variable {T : Type} {ps : params.ParameterSet T} {P : ParameterSet} [set : Implements ps P]
  {source target : Slice U8} {group : Usize}

/-! ## Groups of eight entries -/

theorem pack_group_spec {entries : Slice I16} (enough : 8 ≤ entries.val.length)
    (fits : P.D * group.val + P.D ≤ target.val.length) :
    pack_group ps entries target group ⦃ r => r.val.length = target.val.length ∧
      (∀ g < group.val, ∀ j, field P r.val g j = field P target.val g j) ∧
      ∀ j < 8, residue P (field P r.val group.val j) = residue P entries.val[j]!.bv ⦄ := by
  have width := D_bounds P
  have room {j} (_ : j < 8) : P.D * j ≤ P.D * 7 := Nat.mul_le_mul_left _ (by omega)
  refine spec_bind (count_spec 8 (fun n (bits : U128) => ∀ j < n, ∀ b < P.D,
    bits.bv.getLsbD (P.D * (n - 1 - j) + b) = entries.val[j]!.bv.getLsbD b) rfl nofun
    fun k bits low before => ?_) fun bits all => ?_
  · step [pack_group.loop0] as ⟨moved, unused, shifted⟩
    clear unused
    step as ⟨x, same⟩
    refine with_mask P.D ⟨set.D, by omega⟩ fun mask ones => spec_ok.2 fun j _ b bit => ?_
    show (moved.bv ||| (x.bv.signExtend 16).setWidth 128 &&& mask.bv).getLsbD _ = _
    rw [shifted, BitVec.signExtend_eq, BitVec.getLsbD_or, BitVec.getLsbD_and, ones,
      BitVec.getLsbD_shiftLeft, BitVec.getLsbD_setWidth]
    by_cases new : j = k.val
    · simp [new, bit, same, show b < 128 by omega, -BitVec.getLsbD_eq_getElem]
    · have := room (j := k.val - 1 - j + 1) (by omega)
      rw [Nat.mul_succ] at this
      rw [show k.val + 1 - 1 - j = k.val - 1 - j + 1 by omega, Nat.mul_succ, Nat.add_right_comm,
        Nat.add_sub_cancel, before j (by omega) b bit, decide_eq_true (by omega),
        decide_eq_false (by omega)]
      simp only [Bool.not_false, Bool.true_and, Bool.and_false, Bool.or_false]
  refine with_chunk P.D set.D (by omega) fun start old start_eq _ size => ?_
  step as ⟨skip, skipped, _⟩
  step as ⟨new, new_eq⟩
  have length : new.val.length = P.D := by rw [new_eq]; scalar_tac
  step as ⟨_, same⟩
  rw [same]
  keep_only length new_eq skipped start_eq all fits room width
  refine spec_ok.2 ⟨List.length_setSlice .., fun g earlier j => field_congr fun p _ => ?_,
    fun j column => ofNat_eq_residue fun b bit => ?_⟩
  · have : P.D * g + P.D ≤ P.D * group.val := Nat.mul_le_mul_left _ earlier
    exact List.getElem!_setSlice_outside (by omega)
  rw [BitVec.testBit_toNat, getLsbD_field (by omega), decide_eq_true bit, Bool.true_and,
    ← all j column b bit]
  have inside : P.D * (7 - j) + b < 8 * P.D := by have := room (j := 7 - j) (by omega); omega
  generalize P.D * (7 - j) + b = p at inside
  rw [groupBit, Slice.val_setSlice, List.getElem!_setSlice_inside (by omega), new_eq,
    List.getElem!_slice (by omega), UScalar.to_be_bytes, Array.val_reverse,
    List.getElem!_reverse (by scalar_tac), UScalar.bv_to_le_bytes (by scalar_tac),
    BitVec.getLsbD_extractLsb', decide_eq_true (by omega), Bool.true_and]
  exact congrArg _ (by scalar_tac)

theorem unpack_group_spec (fits : P.D * group.val + P.D ≤ source.val.length) :
    unpack_group ps source group ⦃ r =>
      ∀ j < 8, r.val[j]!.bv = field P source.val group.val j ⦄ := by
  have width := D_bounds P
  step [unpack_group] as ⟨skip, skipped, _⟩
  step
  refine with_chunk P.D set.D (by omega) fun _ part _ part_eq size => ?_
  step as ⟨_, same⟩
  rw [same]
  have number (p) (_ : p < 8 * P.D) : (UScalar.from_be_bytes 128
      ((Array.repeat 16#usize 0#u8).setSlice skip part)).bv.getLsbD p =
      groupBit P source.val group.val p := by
    rw [UScalar.from_be_bytes, UScalar.getLsbD_from_le_bytes (by decide) (by omega),
      Array.val_reverse, List.getElem!_reverse (by scalar_tac), Array.length_val,
      show (16#usize).val = 16 from rfl, Array.val_setSlice,
      List.getElem!_setSlice_inside (by scalar_tac), part_eq, List.getElem!_slice (by omega),
      show 16 - 1 - p / 8 - skip.val = P.D - 1 - p / 8 by omega, groupBit]
  generalize UScalar.from_be_bytes 128 _ = bits at number
  keep_only number width
  refine Array.forRange_set_spec (n := 8#usize)
    (fun j (x : I16) => x.bv = field P source.val group.val j) fun j s column _ => ?_
  step [unpack_group.loop0] as ⟨k, k_eq, _⟩
  have : P.D * k.val ≤ P.D * 7 := Nat.mul_le_mul_left _ (by omega)
  step as ⟨offset, offset_eq⟩
  step as ⟨moved, unused, shifted⟩
  clear unused
  refine with_mask P.D ⟨set.D, by omega⟩ fun mask ones => spec_mono (Array.update_spec column)
    fun _ same => ⟨_, same, BitVec.eq_of_getLsbD_eq fun b low => ?_⟩
  show ((moved.bv &&& mask.bv).setWidth 16).getLsbD b = _
  rw [BitVec.getLsbD_setWidth, decide_eq_true low, BitVec.getLsbD_and, ones, shifted,
    BitVec.getLsbD_ushiftRight, getLsbD_field low, ← k_eq, offset_eq]
  by_cases bit : b < P.D
  · rw [number _ (by omega), Bool.true_and, Bool.and_comm]
  · simp only [bit, decide_false, Bool.false_and, Bool.and_false]

/-! ## Squares -/

variable {m : Square}

theorem pack_square_spec (fits : 8 * P.D ≤ target.val.length) :
    pack_square ps m target ⦃ r => r.val.length = target.val.length ∧
      ∀ i < 8, ∀ j < 8, residue P (field P r.val i j) = residue P (entry m i j) ⦄ := by
  refine count_spec 8 (fun n (r : Slice U8) => r.val.length = target.val.length ∧
    ∀ i < n, ∀ j < 8, residue P (field P r.val i j) = residue P (entry m i j)) rfl ⟨rfl, nofun⟩
    fun i r row ⟨length, before⟩ => ?_
  have : P.D * i.val + P.D ≤ P.D * 8 := Nat.mul_le_mul_left _ row
  step [pack_square.loop0] as ⟨_, same⟩
  subst same
  refine spec_mono (pack_group_spec (by scalar_tac) (by omega)) fun _ ⟨size, kept, fresh⟩ =>
    ⟨size.trans length, Nat.forall_lt_succ_right.2 ⟨fun a old j column => ?_, fresh⟩⟩
  rw [kept a old, before a old j column]

theorem unpack_square_spec (fits : 8 * P.D ≤ source.val.length) :
    unpack_square ps source m ⦃ r => ∀ i < 8, ∀ j < 8, entry r i j = field P source.val i j ⦄ := by
  refine each_row_spec _ fun i m row => ?_
  have : P.D * i.val + P.D ≤ P.D * 8 := Nat.mul_le_mul_left _ row
  exact spec_bind (unpack_group_spec (by omega)) fun new fresh =>
    spec_bind (Array.update_spec row) fun _ same => spec_ok.2 ⟨new, congrArg _ same, fresh⟩

/-! ## Strips -/

variable {strip : Slice Tile}

/-- The number of a group in a strip, and then `rest`. -/
private theorem with_group {β : Type} {post : β → Prop} {i : Usize} {rest : Usize → Result β}
    (inside : i.val < 8 ∧ group.val < P.n / 8)
    (next : ∀ g : Usize, g.val = P.n / 8 * i.val + group.val → P.D * g.val + P.D ≤ P.D * P.n →
      (rest g).spec post) :
    (do let count ← ps.toParameters.N / 8#usize
        let start ← count * i
        start + group >>= rest).spec post := by
  step as ⟨count, count_eq⟩
  have : count.val * i.val + count.val ≤ count.val * 8 := Nat.mul_le_mul_left _ inside.1
  step as ⟨_, start_eq⟩
  step as ⟨g, g_eq⟩
  exact next g (by rw [g_eq, start_eq, count_eq])
    (Nat.mul_le_mul_left _ (show g.val < P.n by omega))

theorem pack_strip_spec (f : Table) (size : strip.val.length = tiles P)
    (length : target.val.length = P.D * P.n)
    (same : ∀ i < 8, ∀ j < P.n, cell strip.val i j = f i j) :
    pack_strip ps strip target ⦃ r => bytes r.val = (Pack P (modq P 8 P.n f)).toList ⦄ := by
  have whole := (n_bounds P).2.2
  let Done (i n : Nat) (r : Slice U8) := r.val.length = P.D * P.n ∧
    ∀ a, ∀ g < P.n / 8, a < i ∨ a = i ∧ g < n → ∀ j < 8,
      residue P (field P r.val (P.n / 8 * a + g) j) = residue P (cell strip.val a (8 * g + j))
  refine spec_mono (count_spec 8 (Done · 0) rfl ⟨length, by omega⟩ fun i r row before => ?_)
    fun r ⟨length, all⟩ => bytes_eq_Pack (by rw [length, packed_wide]) whole
      fun i row j column => ?_
  case refine_2 =>
    rw [unpacked, all i _ (by omega) (.inl row) _ (by omega), Nat.div_add_mod, same i row j column]
  step [pack_strip.loop0] as ⟨count, count_eq⟩
  refine spec_mono (count_spec _ (Done i.val) count_eq before
    fun group r inside ⟨length, before⟩ => ?_)
    fun _ ⟨length, all⟩ => ⟨length, fun a g inside _ => all a g inside (by omega)⟩
  keep_only length before inside row size
  iterate 5 step [pack_strip.loop1]
  step as ⟨entries, entries_eq⟩
  refine with_group ⟨row, inside⟩ fun number number_eq fits => ?_
  refine spec_mono (pack_group_spec (by scalar_tac) (by omega)) fun _ ⟨size, kept, fresh⟩ =>
    ⟨size.trans length, fun a g low wanted j column => ?_⟩
  by_cases new : a = i.val ∧ g = group.val
  · rw [new.1, new.2, ← number_eq, fresh j column,
      cell_eq (group.val / 4) (8 * (group.val % 4) + j) (by omega), entries_eq,
      List.getElem!_slice (by omega)]
    simp only [*]
  · rw [kept _ ?_, before a g low (by omega) j column]
    obtain above | ⟨rfl, _⟩ := wanted
    · have : P.n / 8 * a + P.n / 8 ≤ P.n / 8 * i.val := Nat.mul_le_mul_left _ above
      omega
    · omega

theorem unpack_strip_spec (size : strip.val.length = tiles P)
    (length : source.val.length = P.D * P.n) :
    unpack_strip ps source strip ⦃ r => r.val.length = tiles P ∧
      ∀ i < 8, ∀ j < P.n, cell r.val i j = unpacked P source.val P.n i j ⦄ := by
  have whole := (n_bounds P).2.2
  have := tiles_bounds P
  let Done (i n : Nat) (r : Slice Tile) := Writes (unpacked P source.val P.n) strip.val
    (fun a j => a < i ∧ j < P.n ∨ a = i ∧ j < 8 * n) r.val
  refine spec_mono (count_spec 8 (Done · 0) rfl Writes.start fun i r row before => ?_)
    fun r all => ⟨all.length.trans size, fun i row j _ => all.inside i row j (by omega)⟩
  step [unpack_strip.loop0] as ⟨count, count_eq⟩
  refine spec_mono (count_spec _ (Done i.val) count_eq before fun group r inside before => ?_)
    fun _ all => Writes.congr all
  have := before.length
  refine with_group ⟨row, inside⟩ fun number number_eq fits => ?_
  refine spec_bind (unpack_group_spec (by omega)) fun entries fresh => ?_
  step
  step as ⟨start, _⟩
  step as ⟨t, _⟩
  have place : 32 * t.val + start.val = 8 * group.val ∧ start.val + 8 ≤ 32 ∧
      t.val < r.val.length := by omega
  keep_only place this fresh number_eq before row
  step*
  subst_vars
  refine Writes.part before 8 entries.property (by omega) (fun c low => ?_) (by omega)
  rw [unpacked, place.1, show (8 * group.val + c) / 8 = group.val by omega,
    show (8 * group.val + c) % 8 = c by omega, ← number_eq]
  exact fresh c low

theorem unpack_transposed_spec (size : strip.val.length = tiles P)
    (length : source.val.length = P.D * P.n) :
    unpack_transposed ps source strip ⦃ r => r.val.length = tiles P ∧
      ∀ i < 8, ∀ j < P.n, cell r.val i j = unpacked P source.val 8 j i ⦄ := by
  have := tiles_bounds P
  let Done (j n : Nat) (r : Slice Tile) := Writes (fun i j => unpacked P source.val 8 j i) strip.val
    (fun i c => c < j ∨ c = j ∧ i < n) r.val
  refine spec_mono (count_spec P.n (Done · 0) set.n Writes.start fun j r column before => ?_)
    fun r all => ⟨all.length.trans size, fun i row j _ => all.inside i row j (by omega)⟩
  refine spec_bind (unpack_group_spec (length ▸ Nat.mul_le_mul_left _ column))
    fun entries fresh => ?_
  refine spec_mono (count_spec 8 (Done j.val) rfl before fun i r row before => ?_)
    fun _ all => Writes.congr all
  have := before.length
  step [unpack_transposed.loop1]
  step as ⟨t, _⟩
  step as ⟨c, _⟩
  have place : 32 * t.val + c.val = j.val ∧ c.val < 32 ∧ t.val < r.val.length := by omega
  step*
  subst_vars
  keep_only place this fresh before row
  refine Writes.row before c.val 1 (by omega) (fun k _ => ?_)
    (fun k _ _ => List.getElem!_set_of_ne (by omega)) (by omega)
  rw [Array.val_set, List.getElem!_set_of_eq (by scalar_tac), fresh _ row, unpacked_narrow row]
  exact congrArg (field P _ · _) (by omega)

end Proofs.FrodoKEM

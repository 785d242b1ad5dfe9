import Proofs.Poly1305.Limbs
import Proofs.Poly1305.Scalar

/-! # Poly1305 with a block in each lane, once for all widths -/

namespace Proofs.Poly1305

open Aeneas qedcrypt.poly1305 qedcrypt.arch.lanes Spec.ChaCha20Poly1305 AEAD

attribute [local scalar_simps] List.getElem!_cons_zero List.getElem!_cons_succ

/-! ## Tables with a number for each lane -/

private abbrev Table := Array (Array U64 8#usize) 3#usize

/-- The three words of lane `j`. -/
private def entry (table : Table) (j : Nat) : Array U64 3#usize :=
  .ofFn _ fun word => table.val[word]!.val[j]!

private theorem getElem!_entry {table : Table} {j word : Nat} (inside : word < 3) :
    (entry table j).val[word]! = table.val[word]!.val[j]! :=
  Array.getElem!_ofFn inside

variable {V : Type} {ops : LimbLanes V} {state : scalar.State} {r : Nat}

private theorem write_entry_spec {table : Table} {a : Array U64 3#usize} {i : Usize}
    (inside : i.val < 8) :
    forRange 0#usize 3#usize table (vector.absorb.loop1 ops a i) ⦃ new =>
      ∀ j < 8, entry new j = if i.val = j then a else entry table j ⦄ := by
  step [Array.forRange_set_spec] using fun word row => row = table.val[word]!.set i a.val[word]!
    as ⟨_, rows⟩
  · step* [vector.absorb]
    exact ⟨_, rfl, by simp only [*]⟩
  intro j _
  split <;> refine Array.ext_getElem ?_ <;> simp_lists [getElem!_entry, rows]

private theorem blockIn_lt {width j : Nat} (known : width = 4 ∨ width = 8) (inside : j < width) :
    blockIn width j < width := by
  revert j
  obtain rfl | rfl := known <;> decide

private theorem blockIn_first {width j : Nat} (known : width = 4 ∨ width = 8) (inside : j < width) :
    j = 0 ↔ blockIn width j = 0 := by
  revert j
  obtain rfl | rfl := known <;> decide

/-- Each lane gets the power of r that its last multiplication needs. -/
private theorem powers_spec {table : Table} {first : Array U64 3#usize}
    (known : ops.LANES.val = 4 ∨ ops.LANES.val = 8) (clamped : Clamped state.r r)
    (start : Residue first r) :
    forList (Iter.rev (UScalar.range 0#usize ops.LANES)) (first, table)
      (vector.absorb.loop0 ops state) ⦃ (power, new) => Residue power (r ^ ops.LANES.val) ∧
        ∀ j < ops.LANES.val,
          Residue (entry new j) (r ^ (ops.LANES.val - blockIn ops.LANES.val j)) ⦄ := by
  generalize width : ops.LANES.val = L at known
  have count : (Iter.rev (UScalar.range 0#usize ops.LANES)).length = L := by simpa [Iter.rev]
  have inverse : ∀ b < L, 2 * b % L + 2 * b / L < L ∧
      ∀ j < L, (2 * b % L + 2 * b / L = j ↔ blockIn L j = b) := by
    obtain rfl | rfl := known <;> decide +kernel
  refine spec_mono (forList_spec (fun n s => Residue s.1 (r ^ min (n + 1) L) ∧
    ∀ j < L, L ≤ blockIn L j + n → Residue (entry s.2 j) (r ^ (L - blockIn L j))) ?_ ?_) ?_
  · refine ⟨by rwa [Nat.min_eq_left (by omega), Nat.pow_one], fun j inside _ => ?_⟩
    have := blockIn_lt known inside
    omega
  · intro n (power, now) within ⟨powered, before⟩
    have index : (Iter.rev (UScalar.range 0#usize ops.LANES))[n].val + n + 1 = L := by
      simp only [Iter.rev, List.getElem_reverse, scalar_simps]
      omega
    generalize (Iter.rev (UScalar.range 0#usize ops.LANES))[n] = b at index
    clear within count
    rw [Nat.min_eq_left (by omega)] at powered
    have ⟨fits, place⟩ := inverse b.val (by omega)
    iterate 4 step [vector.absorb]
    step as ⟨i, found⟩ by simp only [*]; omega
    replace found : 2 * b.val % L + 2 * b.val / L = i.val := by simp only [*]
    rw [found] at fits place
    keep_only known clamped powered before index fits place
    step [write_entry_spec] as ⟨new, written⟩
    have after (j) (inside : j < L) (done : L ≤ blockIn L j + (n + 1)) :
        Residue (entry new j) (r ^ (L - blockIn L j)) := by
      have := place j inside
      rw [written j (by omega)]
      split
      · rwa [show L - blockIn L j = n + 1 by omega]
      · exact before j inside (by omega)
    step
    · step [times_r_spec] as ⟨_, product⟩ by have := powered.small; scalar_tac
      simp only [show min (n + 1 + 1) L = n + 1 + 1 by scalar_tac]
      exact spec_ok.2 ⟨product.trans (powered.congruent.mul (.refl r)), after⟩
    · simp only [show min (n + 1 + 1) L = n + 1 by scalar_tac]
      exact spec_ok.2 ⟨powered, after⟩
  · rw [count, Nat.min_eq_right (by omega)]
    exact fun (_, _) ⟨powered, all⟩ => ⟨powered, fun j inside => all j inside (by omega)⟩

private theorem start_spec {x : Nat} (holds : Residue state.accumulator x) :
    forRange 0#usize 3#usize (.repeat 3#usize (.repeat 8#usize 0#u64))
      (vector.absorb.loop2 ops state) ⦃ table =>
        ∀ j < 8, Residue (entry table j) (if j = 0 then x else 0) ⦄ := by
  refine spec_mono (write_entry_spec (ops := ops) (i := 0#usize) (a := state.accumulator)
    (by decide)) fun _ written j inside => ?_
  rw [written j inside]
  obtain _ | j := j
  · exact holds
  · rw [if_neg (by scalar_tac), if_neg (by omega)]
    exact ⟨by simp_lists [getElem!_entry], .of_eq (by simp_lists [value_eq, getElem!_entry])⟩

private theorem blockAt_eq {l : List U8} {i : Nat} (fits : 16 * i + 16 ≤ l.length) : blockAt l i =
    (wordAt l (2 * i)).toNat + 2 ^ 64 * (wordAt l (2 * i + 1)).toNat + 2 ^ 128 := by
  have word (k : Nat) (fits : 8 * k + 8 ≤ l.length) :
      (wordAt l k).toNat = littleEndian (l.slice (8 * k) (8 * k + 8)) := by
    let chunk : Array U8 8#usize := ⟨l.slice (8 * k) (8 * k + 8), by scalar_tac⟩
    rw [← UScalar.val_from_le_bytes (w := 64) (bytes := chunk) rfl, UScalar.val, bv_from_le_bytes,
      wordAt_slice (by omega), Nat.mul_div_cancel_left _ (by decide), Nat.add_zero]
  rw [word _ (by omega), word _ (by omega), blockAt,
    ← slice_append_slice (b := 16 * i + 8) (by omega), littleEndian_append,
    show (l.slice (16 * i) (16 * i + 8)).length = 8 by scalar_tac]
  simp only [Nat.mul_add, ← Nat.mul_assoc]

private theorem shl_exact_spec {x : U128} {n : Int} (count : 0 ≤ n ∧ n < 128)
    (fits : x.val * 2 ^ n.toNat < 2 ^ 128) : x.shl n ⦃ r => r.val = x.val * 2 ^ n.toNat ⦄ :=
  spec_mono (UScalar.shl_spec count) fun _ shifted => shifted.1.trans (Nat.mod_eq_of_lt fits)

/-- The end of `sum_lanes`, which reduces the low word of `low`, with `high` above it. -/
private theorem join_carry_spec {low high : U128} (small : high.val < 2 ^ 127) :
    (do let upper : U128 ← high <<< 64#i32
        let top : U128 ← high >>> 64#i32
        scalar.carry ((low.cast 64).cast 128 ||| upper) (top.cast 64)) ⦃ r =>
      Residue r (low.val % 2 ^ 64 + 2 ^ 64 * high.val) ⦄ := by
  step as ⟨upper, shifted, _⟩
  replace shifted := shifted.trans (Nat.mul_mod_mul_right (2 ^ 64) high.val (2 ^ 64))
  step as ⟨top, quotient, _⟩
  have fits : top.val < 2 ^ 63 := quotient ▸ Nat.div_lt_of_lt_mul small
  have same : (top.cast 64).val = top.val :=
    UScalar.val_cast.trans (Nat.mod_eq_of_lt (Nat.lt_trans fits (by decide)))
  refine spec_mono (carry_spec (same ▸ Nat.lt_trans fits (by decide))) fun _ reduced => ?_
  rw [same, UScalar.val_or, UScalar.val_cast_of_le (by decide), UScalar.val_cast, shifted,
    or_eq_add 64 (Nat.mod_lt _ (by decide)) (Nat.mul_mod_left ..)] at reduced
  exact reduced.trans (.of_eq (by scalar_tac))

private theorem number_total {f : Nat → Nat → Nat} {n : Nat} :
    number (fun k => total (f · k) n) = total (fun j => number (f j)) n := by
  induction n with
  | zero => rfl
  | succ n ih =>
    rw [total, ← ih]
    simp only [number, total]
    omega

/-! ## All lanes -/

variable [Inhabited V] {lane : Nat → V → Nat} [limbs : LimbVector ops lane] {token : ops.Token}
  {x : Nat → Nat}

omit [Inhabited V] in
/-- What holds of each lane by its arithmetic holds of all at once. -/
private theorem each_lane {α : Type} {m : Result α} {P : Nat → α → Prop}
    (h : ∀ j < ops.LANES.val, LimbArithmetic ops (lane j) → m ⦃ r => P j r ⦄) :
    m ⦃ r => ∀ j < ops.LANES.val, P j r ⦄ :=
  spec_forall (by have := limbs.width; omega) fun j inside => h j inside (limbs.arithmetic inside)

private theorem load_spec {table : Table} {j y : Nat} (inside : j < ops.LANES.val)
    (holds : Residue (entry table j) y) :
    vector.load ops token table ⦃ a => Limbs (lane j) 27 a y ⦄ := by
  have := limbs.width
  have := limbs.arithmetic inside
  obtain ⟨small, congruent⟩ := holds
  simp (disch := decide) only [value_eq, getElem!_entry] at small congruent
  iterate 6 step [vector.load]
  step [split_spec] as ⟨_, split⟩ by simp only [*, scalar_simps]; scalar_tac
  exact split.mono (by simp only [*, scalar_simps])

private theorem load_blocks_spec {row blocks : Slice U8} {j : Nat} (first : Nat)
    (inside : j < ops.LANES.val)
    (part : row.val = blocks.val.slice (16 * first) (16 * (first + ops.LANES.val)))
    (fits : 16 * (first + ops.LANES.val) ≤ blocks.val.length) :
    vector.load_blocks ops token row ⦃ a =>
      Limbs (lane j) 27 a (blockAt blocks.val (first + blockIn ops.LANES.val j)) ⦄ := by
  have := blockIn_lt limbs.width inside
  have := limbs.arithmetic inside
  step [vector.load_blocks] as ⟨_, _, loaded⟩
  have ⟨low, high⟩ := loaded j inside
  step as ⟨_, top⟩
  step [split_spec] as ⟨_, split⟩ by omega
  refine split.mono (.of_eq ?_)
  rw [low, high, top, blockAt_eq (by omega), part, wordAt_slice (by omega), wordAt_slice (by omega),
    show 16 * first / 8 = 2 * first by omega, Nat.mul_add, Nat.add_assoc (2 * first)]

private theorem sum_lanes_spec {a : Array V 5#usize}
    (holds : ∀ j < ops.LANES.val, Limbs (lane j) 27 a (x j)) :
    vector.sum_lanes ops a ⦃ sum => Residue sum (total x ops.LANES.val) ⦄ := by
  have width : ops.LANES.val ≤ 8 := by have := limbs.width; omega
  step [vector.sum_lanes, Array.forRange_set_spec]
    using fun k sum => sum.val = total (lane · a.val[k]!) ops.LANES.val ∧ sum.val ≤ 2 ^ 30
    as ⟨sums, summed⟩
  · intro k old (inside : k.val < 5) untouched
    step [vector.sum_lanes] as ⟨_, same⟩
    step as ⟨stored, length, lanes⟩
    subst same
    step using fun n s => ∃ sum, s = old.set k sum ∧
      sum.val = total (lane · a.val[k.val]!) n ∧ sum.val ≤ 2 ^ 27 * n as ⟨_, sum, same, _, _⟩
    · refine ⟨old.val[k.val]!, Aeneas.Array.ext (by simp [inside]), ?_⟩
      simp_lists [untouched, total]
    · rintro j _ ⟨_, within⟩ ⟨sum, rfl, before, small⟩
      have := (holds j.val within).small k.val inside
      step [vector.sum_lanes] as ⟨word, read⟩
      replace read : word.val = lane j.val a.val[k.val]! := by simp_lists [read, lanes]
      step as ⟨now, same⟩
      replace same : now = sum := by simp_lists [same]
      step as ⟨next, _⟩
      step
      exact ⟨next, Aeneas.Array.ext (by simp [*]), by rw [total]; scalar_tac⟩
    · exact ⟨sum, same, by omega⟩
  have congruent := total_congruent fun j inside => (holds j inside).congruent
  rw [← number_total (f := fun j k => lane j a.val[k]!),
    ← number_congr fun k inside => (summed k inside).1, number] at congruent
  have small (k inside) := (summed k inside).2
  simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, scalar_simps] at small
  keep_only congruent small
  iterate 14 step [shl_exact_spec]
  refine spec_mono (join_carry_spec (by scalar_tac)) fun _ reduced => ?_
  exact reduced.trans (.trans (.of_eq (by scalar_tac)) congruent)

include limbs in
theorem absorb_vector_spec {key : Spec.Bytes 32} {M : List U8} {blocks : Slice U8}
    (absorbed : Absorbed key M state) (some : 0 < blocks.val.length)
    (rows : blocks.val.length % (16 * ops.LANES.val) = 0) :
    vector.absorb ops token state blocks ⦃ after => Absorbed key (M ++ blocks.val) after ⦄ := by
  have known := limbs.width
  obtain ⟨⟨clamped, s, accumulator⟩, whole⟩ := absorbed
  obtain ⟨count, length⟩ : ∃ count, blocks.val.length = 16 * (ops.LANES.val * (count + 1)) := by
    refine ⟨blocks.val.length / (16 * ops.LANES.val) - 1, ?_⟩
    obtain width | width := known <;> rw [width] at rows ⊢ <;> omega
  clear some rows
  have long := Nat.mul_add_one ops.LANES.val count
  have answer := accumulate_blocks (r := multiplier key) whole (.refl _) (Nat.le_of_eq length.symm)
  rw [List.slice_all rfl (Nat.le_of_eq length), ← horner_columns (by omega), ← total_lanes known]
    at answer
  let r := multiplier key
  let columns (k j : Nat) := column r (accumulate r (bytes M)) (blockAt blocks.val) ops.LANES.val
    (blockIn ops.LANES.val j) k
  iterate 2 step [vector.absorb]
  step with powers_spec known clamped as ⟨power, _, powered, powers⟩
  · have := clamped.number
    exact ⟨Nat.zero_le 4, .of_eq (by scalar_tac)⟩
  step with start_spec accumulator as ⟨_, started⟩
  have splat_spec (word : U64) :
      ops.splat token word ⦃ v => ∀ j < ops.LANES.val, lane j v = word.val ⦄ :=
    each_lane fun _ _ _ => LimbArithmetic.splat ..
  iterate 6 step
  refine spec_bind (each_lane (ops := ops)
    (P := fun j a => Limbs (lane j) 27 a (r ^ ops.LANES.val)) fun j _ _ => ?_) fun _ stride => ?_
  · have := powered.small
    step [split_spec] as ⟨_, split⟩ by simp only [*]; scalar_tac
    exact split.mono (by simpa only [*, value_eq] using powered.congruent)
  refine spec_bind (each_lane fun j inside _ => factor_spec (stride j inside)) fun _ stride => ?_
  keep_only known clamped s whole length long answer powers started splat_spec stride columns
  step
  step as ⟨row, rest, first, later⟩
  refine spec_bind (each_lane (ops := ops) fun j inside _ =>
    load_blocks_spec (row := row) (blocks := blocks) 0 inside (by simp only [*, Nat.zero_add])
      (by omega))
    fun _ loaded => ?_
  refine spec_bind (each_lane (ops := ops) fun j inside _ =>
    load_spec inside (started j (by omega))) fun _ carried => ?_
  refine spec_bind (each_lane fun j inside _ => add_spec (loaded j inside) (carried j inside))
    fun _ added => ?_
  step as ⟨size, sized⟩
  step [chunks_exact_spec] as ⟨items, counted, item⟩
  replace counted : items.length = count := by
    rw [counted, show rest.val.length = size.val * count by rw [sized, Nat.mul_assoc]; scalar_tac,
      Nat.mul_div_cancel_left _ (by omega)]
  step using fun k a => ∀ j < ops.LANES.val, Limbs (lane j) 28 a (columns k j) as ⟨_, summed⟩
  · refine fun j inside => (added j inside).mono (.of_eq ?_)
    simp only [columns, column, blockIn_first known inside, Nat.zero_add, r]
  · refine fun k _ within before => each_lane fun j inside _ => ?_
    have ⟨part, fits⟩ := item k within
    have := Nat.mul_add_one ops.LANES.val k
    rw [sized, Nat.mul_assoc] at part fits
    rw [later] at part fits
    rw [vector.absorb.loop4]
    refine spec_bind (load_blocks_spec (blocks := blocks) (ops.LANES.val * (k + 1)) inside
      (by rw [part, slice_slice]; congr 1 <;> scalar_tac) (by scalar_tac)) fun _ row => ?_
    refine spec_bind (mul_add_spec (stride j inside) (before j inside) row) fun _ product => ?_
    exact spec_mono (carry_limbs_spec product) fun _ next => next.mono (.refl _)
  refine spec_bind (each_lane (ops := ops) fun j inside _ => load_spec inside (powers j inside))
    fun _ last => ?_
  refine spec_bind (each_lane fun j inside _ => factor_spec (last j inside)) fun _ last => ?_
  step as ⟨_, zero⟩
  refine spec_bind (each_lane fun j inside _ =>
    mul_add_spec (last j inside) (summed j inside) (.zero (zero j inside))) fun _ product => ?_
  refine spec_bind (each_lane fun j inside _ => carry_limbs_spec (product j inside))
    fun _ reduced => ?_
  refine spec_bind (sum_lanes_spec reduced) fun _ sum => ?_
  step*
  rw [counted] at sum
  exact ⟨⟨clamped, s, sum.trans answer⟩, by scalar_tac⟩

end Proofs.Poly1305

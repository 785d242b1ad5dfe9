import Aeneas.Extracted.X25519.Lanes
import Proofs.Arch.WordMemory
import Proofs.X25519.Lanes.Limbs

/-!
# Four numbers in the lanes of 256-bit registers

The theorem about an instruction has no condition: it says how each lane wraps. A kernel's proof
shows afterwards, on plain numbers, that none does.
-/

namespace Proofs.X25519.Lanes

open Aeneas X86 qedcrypt.arch.x86 ymm qedcrypt.x25519 field Spec.X25519

/-- One thing for each lane. -/
def four {α : Type} (a b c d : α) : Fin 4 → α
  | 0 => a
  | 1 => b
  | 2 => c
  | 3 => d

section

variable {α : Type} {a b c d : α}

@[scoped scalar_simps] theorem four_0 : four a b c d 0 = a := rfl
@[scoped scalar_simps] theorem four_1 : four a b c d 1 = b := rfl
@[scoped scalar_simps] theorem four_2 : four a b c d 2 = c := rfl
@[scoped scalar_simps] theorem four_3 : four a b c d 3 = d := rfl

theorem getElem!_four [Inhabited α] : ∀ j : Fin 4, [a, b, c, d][j.val]! = four a b c d j
  | 0 | 1 | 2 | 3 => rfl

theorem each_lane {P : Fin 4 → Prop} (h0 : P 0) (h1 : P 1) (h2 : P 2) (h3 : P 3) : ∀ j, P j
  | 0 => h0
  | 1 => h1
  | 2 => h2
  | 3 => h3

end

/-- The number in lane `j` of `v`. -/
def word (v : Ymm) (j : Fin 4) : Nat := (v._0.lane 64 j).toNat

@[scalar_fact] theorem word_lt (v : Ymm) (j : Fin 4) : word v j < 2 ^ 64 := BitVec.isLt _

private theorem complement {v : Ymm} {j : Fin 4} :
    word v j ^^^ 2 ^ 64 - 1 = 2 ^ 64 - 1 - word v j := by
  rw [word, ← BitVec.toNat_not, ← BitVec.xor_allOnes, BitVec.toNat_xor, BitVec.toNat_allOnes]

private theorem word_of_halves {r a : Ymm} {j k : Fin 4}
    (same : ∀ h < 2, r._0.lane 32 (2 * j + h) = a._0.lane 32 (2 * k + h)) :
    word r j = word a k := by
  refine congrArg _ (BitVec.ext_lanes 32 (by decide) fun h inside => ?_)
  rw [BitVec.lane_lane (by decide) inside, BitVec.lane_lane (by decide) inside]
  exact same h inside

private theorem word_blend {a b : Ymm} {selected : Nat → Bool} {j : Fin 4} (choice : Bool)
    (whole : ∀ h < 2, selected (2 * j + h) = choice := by decide) :
    word ⟨Op.blend 32 selected a._0 b._0⟩ j = word (bif choice then b else a) j :=
  word_of_halves fun h inside => by
    rw [Op.lane_blend (by omega), whole h inside]
    cases choice <;> rfl

theorem and_maskOf {x : Nat} {b : Bool} (fits : x < 2 ^ 64) :
    x &&& (maskOf b).val = if b then x else 0 := by
  cases b
  · exact Nat.and_zero x
  · exact Nat.and_two_pow_sub_one_of_lt_two_pow fits

/-- A loop whose turn `i` changes `part · i` alone: `written i` says what is known of the new. -/
theorem forRange_part_spec {σ α : Type} {n : Usize} {state : σ} {body : Usize → σ → Result σ}
    (part : σ → Nat → α) (written : Nat → α → Prop)
    (turn : ∀ (i : Usize) s, (inside : i.val < n.val) →
      (untouched : part s i.val = part state i.val) →
      body i s ⦃ r => (∀ k, i.val ≠ k → part r k = part s k) ∧ written i.val (part r i.val) ⦄) :
    forRange 0#usize n state body ⦃ r => ∀ i < n.val, written i (part r i) ⦄ := by
  refine spec_mono (forRange_spec
    (fun i s => (∀ k < i, written k (part s k)) ∧ ∀ k ≥ i, part s k = part state k)
    (Nat.zero_le _) ⟨nofun, fun _ _ => rfl⟩ ?_) fun _ holds => holds.1
  intro i s ⟨_, inside⟩ ⟨before, after⟩
  refine spec_mono (turn i s inside (after _ (Nat.le_refl _))) fun r ⟨others, new⟩ => ?_
  refine ⟨Nat.forall_lt_succ_right.2 ⟨fun k earlier => ?_, new⟩, fun k _ => ?_⟩
  · exact others k (by omega) ▸ before k earlier
  · rw [others k (by omega), after k (by omega)]

/-! ## Limbs in lanes -/

/-- In lane `j`, the limbs `a` are at most `bound`, and stand for `x j`. -/
structure Holds (offset : Nat → Nat) (n : Nat) (bound : Nat → Nat) (a : List Ymm)
    (x : Fin 4 → GF) : Prop where
  lane (j : Fin 4) : Limbs offset n bound (word a[·]! j) (x j)

/-- The sum and the difference of each pair. -/
def mixed (x : Fin 4 → GF) : Fin 4 → GF := four (x 0 + x 1) (x 0 - x 1) (x 2 + x 3) (x 2 - x 3)

/-- `r` has the sums and differences of the pairs in `a`, with `bias` added to a difference. -/
def Mixes (a : Ymm) (bias : Nat) (r : Ymm) : Prop := ∀ j, word r j =
  ((word a j ^^^ four 0 (2 ^ 64 - 1) 0 (2 ^ 64 - 1) j) +
    (word a (four 1 0 3 2 j) + four 0 (bias + 1) 0 (bias + 1) j) % 2 ^ 64) % 2 ^ 64

namespace Holds

variable {offset bound more : Nat → Nat} {n : Nat} {a b r : List Ymm} {x y : Fin 4 → GF}

theorem mono (holds : Holds offset n bound a x)
    (wider : ∀ i < n, bound i ≤ more i := by decide +kernel) : Holds offset n more a x :=
  ⟨fun j => (holds.lane j).mono (fun _ _ => rfl) wider⟩

theorem cast (holds : Holds offset n bound a x) (same : ∀ j, x j = y j) :
    Holds offset n bound a y :=
  funext same ▸ holds

theorem mix (holds : Holds offset n bound a x) {bias : Nat → Nat}
    (mixes : ∀ i < n, Mixes a[i]! (bias i) r[i]!)
    (zero : number offset n bias % (2 ^ 255 - 19) = 0 := by decide +kernel)
    (room : ∀ i < n, bound i ≤ bias i ∧ bound i + bias i ≤ more i ∧ more i < 2 ^ 64 :=
      by decide +kernel) : Holds offset n more r (mixed x) := by
  have sum (j k : Fin 4) (same : ∀ i < n,
      word r[i]! j = ((word a[i]! j ^^^ 0) + word a[i]! k % 2 ^ 64) % 2 ^ 64) :
      Limbs offset n more (word r[·]! j) (x j + x k) := by
    refine (((holds.lane j).add (holds.lane k)).wrap 64 ?_).mono (by simpa using same) ?_
    all_goals intro i inside; have := room i inside; omega
  have difference (j k : Fin 4) (same : ∀ i < n, word r[i]! k =
      ((word a[i]! k ^^^ 2 ^ 64 - 1) + (word a[i]! j + (bias i + 1)) % 2 ^ 64) % 2 ^ 64) :
      Limbs offset n more (word r[·]! k) (x j - x k) := by
    have negated := (holds.lane k).neg ((residue_congr (n := 0) zero).trans residue_zero)
      fun i inside => (room i inside).1
    rw [Fin.sub_eq_add_neg]
    refine ((holds.lane j).add negated).mono (fun i inside => ?_) (room · · |>.2.1)
    have := room i inside
    have := (holds.lane j).small i inside
    have := (holds.lane k).small i inside
    rw [same i inside, complement, Nat.add_mod_mod, ← Nat.mod_eq_of_lt (a := _ + (bias i - _))
      (b := 2 ^ 64) (by omega), ← Nat.add_mod_right (_ + (bias i - _))]
    exact congrArg (· % 2 ^ 64) (by omega)
  exact ⟨each_lane (sum 0 1 (mixes · · 0)) (difference 0 1 (mixes · · 1)) (sum 2 3 (mixes · · 2))
    (difference 2 3 (mixes · · 3))⟩

/-- Takes each lane from one of two sets of limbs. -/
theorem blend (low : Holds offset n bound a x) (high : Holds offset n more b y)
    (blended : ∀ i < n, ∀ j, word r[i]! j =
      four (word a[i]! 0) (word a[i]! 1) (word b[i]! 2) (word b[i]! 3) j)
    (narrower : ∀ i < n, more i ≤ bound i := by decide +kernel) :
    Holds offset n bound r (four (x 0) (x 1) (y 2) (y 3)) :=
  ⟨each_lane ((low.lane 0).mono (blended · · 0) fun _ _ => Nat.le_refl _)
    ((low.lane 1).mono (blended · · 1) fun _ _ => Nat.le_refl _)
    ((high.lane 2).mono (blended · · 2) narrower) ((high.lane 3).mono (blended · · 3) narrower)⟩

end Holds

/-- With the indices `v`, lane `j` is taken from lane `source j`. -/
structure Picks (v : Ymm) (source : Fin 4 → Fin 4) : Prop where
  indices (j : Fin 4) : word v j = 2 * source j + (2 * source j + 1) * 2 ^ 32

/-- `v` is all ones if `b`, and zero otherwise. -/
abbrev Mask (v : Ymm) (b : Bool) : Prop := ∀ j, word v j = (maskOf b).val

/-- Lane `j` of `words` has the words of `e j`, which is tight and stands for `x j`. -/
structure Words (words : Array Ymm 4#usize) (e : Fin 4 → Element) (x : Fin 4 → GF) : Prop where
  tight (j : Fin 4) : Tight (e j) (x j)
  same : ∀ i < 4, ∀ j, word words.val[i]! j = (e j)._0.val[i]!.val

/-! ## The instructions -/

variable [Cpu] [HasYmm] {token : Avx2} {a b : Ymm}

@[scoped step] theorem settle_eq : a.settle = ok a :=
  spec_eq_iff.1 (by step* [Ymm, Shell.arch.barrier.hide_256])

@[scoped step] theorem splat_spec {x : U64} :
    Ymm.U64Lanes.splat token x ⦃ r => ∀ j, word r j = x.val ⦄ := by
  step* [Ymm] by simp [word, bvify_simps]

@[scoped step] theorem load_spec {words : Array U64 4#usize} :
    Ymm.load_u64 token words.to_slice ⦃ r => ∀ j, word r j = words.val[j.val]!.val ⦄ := by
  step as ⟨_, loaded⟩
  exact fun j => congrArg _ (loaded j j.isLt)

@[scoped step] theorem load_four_spec {a b c d : U64} {length} :
    Ymm.load_u64 token (Array.make 4#usize [a, b, c, d] length).to_slice ⦃ r =>
      ∀ j, word r j = four a.val b.val c.val d.val j ⦄ :=
  spec_mono load_spec fun _ loaded => each_lane (loaded 0) (loaded 1) (loaded 2) (loaded 3)

@[scoped step] theorem store_spec {words : Array U64 4#usize} :
    a.store_u64 words.to_slice ⦃ r => r.val.length = 4 ∧ ∀ j, r.val[j.val]!.val = word a j ⦄ := by
  step* [Ymm]
  simp_lists [*, Word.ofBits_unsigned, UScalar.val.eq_1 ⟨_⟩, word, Fin.isLt]

@[scoped step] theorem add_spec :
    a.add_i64 b ⦃ r => ∀ j, word r j = (word a j + word b j) % 2 ^ 64 ⦄ := by
  step* [Ymm] by simp [word]

@[scoped step] theorem mul_spec :
    a.mul_wide_u32 b ⦃ r => ∀ j, word r j = word a j % 2 ^ 32 * (word b j % 2 ^ 32) ⦄ := by
  step* [Ymm]
  intro j
  simp only [word, Op.lane_mulWide (n := 256) j.isLt, BitVec.toNat_mul, BitVec.toNat_setWidth,
    ← Nat.mul_mod _ _ (2 ^ 64)]
  have low (n : Nat) := Nat.mod_lt n (Nat.two_pow_pos 32)
  exact Nat.mod_eq_of_lt (Nat.lt_of_lt_of_le (Nat.mul_lt_mul'' (low _) (low _)) (by decide))

@[scoped step] theorem and_spec : a.bit_and b ⦃ r => ∀ j, word r j = word a j &&& word b j ⦄ := by
  step* [Ymm] by simp [word]

@[scoped step] theorem or_spec : a.bit_or b ⦃ r => ∀ j, word r j = word a j ||| word b j ⦄ := by
  step* [Ymm] by simp [word]

@[scoped step] theorem xor_spec :
    Ymm.U64Lanes.xor a b ⦃ r => ∀ j, word r j = word a j ^^^ word b j ⦄ := by
  step* [Ymm] by simp [word]

@[scoped step] theorem shift_left_spec :
    a.shift_left_u64 b ⦃ r => ∀ j, word r j = word a j * 2 ^ word b j % 2 ^ 64 ⦄ := by
  step* [Ymm] by simp [word, Nat.shiftLeft_eq]

@[scoped step] theorem shift_right_spec :
    a.shift_right_u64 b ⦃ r => ∀ j, word r j = word a j / 2 ^ word b j ⦄ := by
  step* [Ymm] by simp [word, Nat.shiftRight_eq_div_pow]

@[scoped step] theorem equal_spec :
    a.equal_u64 b ⦃ r => ∀ j, word r j = (maskOf (word a j = word b j)).val ⦄ := by
  step* [Ymm]
  intro j
  simp only [word, Op.equal, BitVec.lane_zipLanes (n := 256) (w := 64) j.isLt, BitVec.toNat_inj]
  split <;> simp [maskOf, *]

@[scoped step] theorem blend_odd_spec : a.blend_odd_u64 b ⦃ r =>
    ∀ j, word r j = four (word a 0) (word b 1) (word a 2) (word b 3) j ⦄ := by
  step* [Ymm]
  exact each_lane (word_blend false) (word_blend true) (word_blend false) (word_blend true)

@[scoped step] theorem blend_high_spec : a.blend_high_half b ⦃ r =>
    ∀ j, word r j = four (word a 0) (word a 1) (word b 2) (word b 3) j ⦄ := by
  step* [Ymm]
  exact each_lane (word_blend false) (word_blend false) (word_blend true) (word_blend true)

@[scoped step] theorem swap_pairs_spec :
    a.swap_pairs_u64 ⦃ r => ∀ j, word r j = word a (four 1 0 3 2 j) ⦄ := by
  step* [Ymm]
  refine fun j => word_of_halves fun h inside =>
    (Op.lane_shuffle32 (by omega)).trans (congrArg _ ?_)
  revert j h
  decide +kernel

@[scoped step] theorem transpose_spec {v : Array Ymm 4#usize} :
    transpose v ⦃ r => ∀ i j : Fin 4, word r.val[i.val]! j = word v.val[j.val]! i ⦄ :=
  spec_mono transpose_lanes fun _ same i j => congrArg _ (same _ i.isLt _ j.isLt)

/-! ## Moving numbers -/

@[scoped step] theorem lanes_spec {a b c d : U64} {length}
    (fits : a.val < 4 ∧ b.val < 4 ∧ c.val < 4 ∧ d.val < 4) :
    lanes.lanes token (.make 4#usize [a, b, c, d] length) ⦃ r =>
      Picks r (four (.ofNat 4 a.val) (.ofNat 4 b.val) (.ofNat 4 c.val) (.ofNat 4 d.val)) ⦄ := by
  have small : ∀ j : Fin 4, [a, b, c, d][j.val]!.val < 4 :=
    each_lane fits.1 fits.2.1 fits.2.2.1 fits.2.2.2
  step [lanes.lanes, Array.forRange_set_spec] using fun i x =>
    x.val = 2 * [a, b, c, d][i]!.val + (2 * [a, b, c, d][i]!.val + 1) * 2 ^ 32 as ⟨_, indices⟩
  · intro i _ inside _
    have := small ⟨i.val, inside⟩
    step* [lanes.lanes]
    exact ⟨_, ‹_›, by scalar_tac⟩
  step as ⟨_, loaded⟩
  refine ⟨fun j => ?_⟩
  rw [loaded, indices j j.isLt, ← Nat.mod_eq_of_lt (small j)]
  exact match j with | 0 | 1 | 2 | 3 => rfl

theorem select_spec {mask : Ymm} {choice : Bool} (chooses : Mask mask choice) :
    lanes.select a b mask ⦃ r => ∀ j, word r j = word (if choice then b else a) j ⦄ := by
  step* [lanes.select]
  intro j
  simp only [*, and_maskOf (Nat.xor_lt_two_pow (word_lt a j) (word_lt b j))]
  cases choice <;> simp [← Nat.xor_assoc]

@[scoped step] theorem select_picks_spec {mask : Ymm} {choice : Bool} {f g : Fin 4 → Fin 4}
    (first : Picks a f) (second : Picks b g) (chooses : Mask mask choice) :
    lanes.select a b mask ⦃ r => Picks r (if choice then g else f) ⦄ :=
  spec_mono (select_spec chooses) fun _ chosen => ⟨fun j => by
    rw [chosen]
    cases choice
    · exact first.indices j
    · exact second.indices j⟩

private theorem pick_u32_spec {source : Fin 4 → Fin 4} (picks : Picks b source) :
    a.pick_u32 b ⦃ r => ∀ j, word r j = word a (source j) ⦄ := by
  step* [Ymm]
  refine fun j => word_of_halves fun h inside => (Op.lane_permute (by omega)).trans (congrArg _ ?_)
  rw [← BitVec.lane_lane (w := 64) (by decide) inside, BitVec.toNat_lane, ← word, picks.indices]
  generalize source j = k
  revert k h
  decide +kernel

theorem pick_spec {n : Usize} {limbs : Array Ymm n} {source : Fin 4 → Fin 4}
    {offset bound : Nat → Nat} {x : Fin 4 → GF} (holds : Holds offset n.val bound limbs.val x)
    (picks : Picks b source) :
    lanes.pick n limbs b ⦃ r => Holds offset n.val bound r.val fun j => x (source j) ⦄ := by
  step [lanes.pick, Array.forRange_set_spec]
    using fun i v => ∀ j, word v j = word limbs.val[i]! (source j) as ⟨_, picked⟩
  · step* [lanes.pick, pick_u32_spec]
    exact ⟨_, ‹_›, by simp only [*, implies_true]⟩
  exact ⟨fun j => (holds.lane (source j)).mono (picked · · j) fun _ _ => Nat.le_refl _⟩

theorem load_words_spec {a b c d : Element} {w x y z : GF} {length}
    (tight : ∀ j, Tight (four a b c d j) (four w x y z j)) :
    lanes.load_words token (.make 4#usize [a, b, c, d] length) ⦃ r =>
      Words r (four a b c d) (four w x y z) ⦄ := by
  step [lanes.load_words]
  step [Array.forRange_set_spec]
    using fun j v => ∀ i, word v i = [a, b, c, d][j]!._0.val[i.val]!.val as ⟨_, loaded⟩
  · step* [lanes.load_words]
    exact ⟨_, ‹_›, by simp only [*, implies_true]⟩
  step as ⟨_, transposed⟩
  refine ⟨tight, fun i inside j => ?_⟩
  rw [transposed ⟨i, inside⟩, loaded j j.isLt, getElem!_four]

/-- The loop with which `elements` stores each limb. -/
theorem store_limbs_spec {n : Usize} {a : Array Ymm n} {start : Array (Array U64 4#usize) n} :
    forRange 0#usize n start (fun i limbs => do
      let limb ← a.index_usize i
      let words ← limbs.index_usize i
      ok (limbs.set i (words.from_slice (← limb.store_u64 words.to_slice)))) ⦃ r =>
      ∀ i < n.val, ∀ j, r.val[i]!.val[j.val]!.val = word a.val[i]! j ⦄ := by
  step [Array.forRange_set_spec] using fun i w => ∀ j, w.val[j.val]!.val = word a.val[i]! j
  step*
  exact ⟨_, rfl, by simp_lists [*]⟩

end Proofs.X25519.Lanes

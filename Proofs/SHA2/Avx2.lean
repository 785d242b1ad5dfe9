import Aeneas.Core.Properties.Integer
import Aeneas.Extracted.SHA2.X86.Sha512
import Proofs.Arch.Registers
import Proofs.Arch.Words
import Proofs.SHA2.Rounds

/-! # SHA-512 with the schedules of four blocks in the lanes of a vector -/

namespace Proofs.SHA2

open Aeneas X86.Op qedcrypt qedcrypt.sha2 arch.x86 arch.x86.ymm sha2.x86 sha512 Spec.SHA2

attribute [local step] Shell.arch.barrier.keep Shell.arch.barrier.pin_word
attribute [local irreducible] Family.next

/-- Lane `j` of `s` holds `n` words of the schedule of the block whose words are `M j`. -/
private def Scheduled (M : Nat → Nat → BitVec 64) (n : Nat) (s : Schedules) : Prop :=
  ∀ j < 4, Window (·._0.lane 64 j) (family512.W (M j)) n s.words ∧
    ∀ t < n, s.inputs.val[t]!.val[j]!.bv = family512.input (M j) t

variable {M : Nat → Nat → BitVec 64} {n : Nat} {s : Schedules} {pass i lane : Usize}
  {H : Variables 64} {v state : Array U64 8#usize}

/-! ## The rounds -/

private theorem Ch_eq_xor (x y z : BitVec 64) : Ch x y z = ((y ^^^ z) &&& x) ^^^ z := by
  rw [Ch]
  bv_tac

private theorem Maj_eq_add (x y z : BitVec 64) : Maj x y z = (y &&& z) + (x &&& (y ^^^ z)) := by
  rw [BitVec.add_eq_or_of_and_eq_zero _ _ (by bv_tac), Maj]
  bv_tac

private theorem then_add_spec (sum term : U64) :
    then_add sum term ⦃ r => r.bv = sum.bv + term.bv ⦄ := by
  step* [then_add] by simp only [bvify_simps]

private theorem pinned_round_spec {W : Nat → BitVec 64} {input : U64}
    (before : held v = family512.after W H n) (given : input.bv = family512.input W n) :
    sha512.round v input ⦃ r => held r = family512.after W H (n + 1) ⦄ := by
  rw [Family.after, ← before, ← given]
  clear before given
  have sigma0 := u64_implements.big_sigma0
  have sigma1 := u64_implements.big_sigma1
  dsimp only at sigma0 sigma1
  step* [sha512.round, then_add_spec]
  clear sigma0 sigma1
  simp only [held, Family.round, Array.val_make, List.getElem!_cons_zero, List.getElem!_cons_succ,
    Variables.mk.injEq, true_and, and_true, bvify_simps, Ch_eq_xor, Maj_eq_add, *]
  constructor <;> ac_rfl

private theorem input_round_spec {β : Type} {post : β → Prop} {rest : Array U64 8#usize → Result β}
    (scheduled : Scheduled M n s) (inside : lane.val < 4)
    (ready : 16 * pass.val + i.val < n ∧ n ≤ 80)
    (before : held v = family512.after (M lane.val) H (16 * pass.val + i.val))
    (next : ∀ r, held r = family512.after (M lane.val) H (16 * pass.val + i.val + 1) →
      (rest r).spec post) :
    (do let inputs ← s.inputs.index_usize (← (← 16#usize * pass) + i)
        rest (← sha512.round v (← inputs.index_usize lane))).spec post := by
  have input := (scheduled _ inside).2 _ ready.1
  iterate 4 step
  exact spec_bind (pinned_round_spec before (by simp only [*])) next

private theorem sixteen_rounds_spec (scheduled : Scheduled M 80 s) (inside : lane.val < 4)
    (early : pass.val < 5) (before : held v = family512.after (M lane.val) H (16 * pass.val)) :
    s.sixteen_rounds v pass lane ⦃ r =>
      held r = family512.after (M lane.val) H (16 * (pass.val + 1)) ⦄ := by
  let turn (i : Usize) (v : Array U64 8#usize) (rest : _ → Result (Array U64 8#usize)) := do
    let inputs ← s.inputs.index_usize (← (← 16#usize * pass) + i)
    rest (← sha512.round v (← inputs.index_usize lane))
  refine unrolled_spec (s := v) (last := fun v => do
      let inputs ← s.inputs.index_usize (← (← 16#usize * pass) + 15#usize)
      sha512.round v (← inputs.index_usize lane)) 0 15 turn
    (fun i v => held v = family512.after (M lane.val) H (16 * pass.val + i)) before
    (fun _ _ _ _ => input_round_spec scheduled inside (by omega)) fun _ before => ?_
  simpa only [bind_ok] using input_round_spec (i := 15#usize) (rest := ok) scheduled inside
    (by scalar_tac) before fun _ after =>
      spec_ok.2 (show _ = family512.after _ _ (16 * (_ + 1)) from after)

private theorem compress_lane_spec (scheduled : Scheduled M 80 s) (inside : lane.val < 4) :
    s.compress state lane ⦃ r => held r = family512.next (M lane.val) (held state) ⦄ :=
  spec_bind (forRange_spec (fun pass v => held v = family512.after _ (held state) (16 * pass))
    (by decide) rfl fun _ _ early => sixteen_rounds_spec scheduled inside early.2)
    fun _ => accumulate_spec

/-! ## The schedules -/

variable [Cpu] [HasAvx2] {token : Avx2}

private theorem set_spec {x : Ymm} (scheduled : Scheduled M n s)
    (place : n = 16 * pass.val + i.val ∧ i.val < 16 ∧ pass.val < 5)
    (new : ∀ j < 4, x._0.lane 64 j = family512.W (M j) n) :
    s.set token pass i x ⦃ r => Scheduled M (n + 1) r ⦄ := by
  have input (j) := K512_constants.input (M := M j) (n := n) (show n < 80 by omega)
  step [Schedules.set]
  step as ⟨t, index⟩
  obtain rfl : t.val = n := by omega
  step as ⟨_, same⟩
  subst same
  step* [Ymm]
  refine fun j inside => ⟨(scheduled j inside).1.set (by scalar_tac) (new j inside), ?_⟩
  have earlier := (scheduled j inside).2
  rw [Nat.forall_lt_succ_right]
  have element := input j
  rw [← new j inside] at element
  have : t.val < 80 := by omega
  clear index place input new
  constructor
  · intro _ _
    simp_lists [earlier]
  · simp_lists [*, Word.ofBits_unsigned, lane_add, lane_splat, UScalar.bv_hcast, BitVec.setWidth_eq,
      BitVec.add_comm]

private theorem sigma_spec {x : Ymm} {bits : Array U32 3#usize} {a b c : U32}
    (given : bits.val = [a, b, c]) (small : 0 < a.val ∧ a.val < 64 ∧ 0 < b.val ∧ b.val < 64) :
    sigma token x bits ⦃ r => ∀ j < 4, r._0.lane 64 j =
      ROTR a.val (x._0.lane 64 j) ^^^ ROTR b.val (x._0.lane 64 j) ^^^
        SHR c.val (x._0.lane 64 j) ⦄ := by
  have rotate (y : BitVec 64) (k) (small : 0 < k ∧ k < 64) : y.rotateLeft (64 - k) = ROTR k y := by
    rw [BitVec.rotateLeft_def, Nat.mod_eq_of_lt (by omega), Nat.sub_sub_self (by omega), ROTR,
      BitVec.or_comm]
  obtain ⟨rfl, rfl, rfl⟩ : bits.val[0]! = a ∧ bits.val[1]! = b ∧ bits.val[2]! = c := by
    simp [given]
  clear given
  refine spec_forall (by decide) fun j inside => ?_
  have splat := (ymm_words inside).splat
  have rotate_left := (ymm_words inside).rotate_left
  have xor3 := (ymm_words inside).xor3
  dsimp only at splat rotate_left xor3
  step* [sigma, Ymm.shift_right_u64]
  simp_lists [*, lane_shiftRight, SHR]

private theorem extend_spec (scheduled : Scheduled M (n + 16) s)
    (place : n + 16 = 16 * pass.val + i.val ∧ i.val < 16 ∧ pass.val < 5) :
    s.extend token pass i ⦃ r => Scheduled M (n + 16 + 1) r ⦄ := by
  have position : i.val = n % 16 := by
    rw [← Nat.add_mod_right, place.1, Nat.mul_add_mod, Nat.mod_eq_of_lt place.2.1]
  iterate 3 step [Schedules.extend]
  refine spec_bind (sigma_spec rfl (by decide)) fun _ sigma0 => ?_
  iterate 3 step
  refine spec_bind (sigma_spec rfl (by decide)) fun _ sigma1 => ?_
  step* [Ymm.add_i64, set_spec]
  intro j inside
  rw [← (scheduled j inside).1.next_word (i := i.val) position]
  simp only [lane_add (n := 256) (w := 64) inside, sigma0 j inside, sigma1 j inside]
  clear position
  simp only [*]
  rfl

set_option maxRecDepth 4096 in
private theorem compress_first_spec (scheduled : Scheduled M 16 s) :
    s.compress_first token state ⦃ (r, next) =>
      Scheduled M 80 r ∧ held next = family512.next (M 0) (held state) ⦄ := by
  let running (n : Nat) (p : Schedules × Array U64 8#usize) :=
    Scheduled M (n + 16) p.1 ∧ held p.2 = family512.after (M 0) (held state) n
  refine spec_bind (forRange_spec (fun pass => running (16 * pass)) (by decide) ⟨scheduled, rfl⟩ ?_)
    fun (_, _) ⟨all, most⟩ => spec_bind (sixteen_rounds_spec all (by decide) (by decide) most)
      fun _ last => spec_bind (accumulate_spec last) fun _ next => spec_ok.2 ⟨all, next⟩
  intro pass (s, v) ⟨_, (early : _ < 4)⟩ start
  refine unrolled_spec (s := (s, v))
    (last := fun p => do Shell.arch.barrier.keep Schedules p.1; ok p) 0 16
    (fun i p rest => do
      let s ← p.1.extend token (← pass + 1#usize) i
      let inputs ← s.inputs.index_usize (← (← 16#usize * pass) + i)
      rest (s, ← sha512.round p.2 (← inputs.index_usize 0#usize)))
    (fun i => running (16 * pass.val + i)) start ?_ fun _ => spec_ok.2
  intro i _ _ _ ⟨scheduled, before⟩ rest
  step
  exact spec_bind (extend_spec scheduled (by omega)) fun _ longer =>
    input_round_spec (lane := 0#usize) longer (by decide) (by omega) before fun _ after =>
      rest _ ⟨longer, after⟩

/-! ## Loading four blocks -/

private theorem load_words_spec {block : Array U8 128#usize} (inside : i.val < 4) :
    load_words token block i ⦃ r =>
      ∀ j < 4, r._0.lane 64 j = word 64 (bytes block.val) (4 * i.val + j) ⦄ := by
  step [load_words] as ⟨_, offset⟩
  step as ⟨_, part⟩
  step* [ymm_load_u8, ymm_load_u64, Ymm.shuffle_bytes]
  refine fun j _ => lane_swapped (.inr rfl) ‹_› (by decide +kernel) fun k _ => ?_
  rw [lane_register (by omega), part, List.getElem!_slice (by omega)]
  exact congrArg (fun p : Nat => (block.val[p]! : U8).bv) (by omega)

omit [Cpu] [HasAvx2] in
private theorem lane_halves {a b : BitVec 256} {half j : Nat} (inside : j < 4) :
    BitVec.lane (n := 256) 64 (b.lane 128 half ++ a.lane 128 half) j =
      if j < 2 then a.lane 64 (2 * half + j) else b.lane 64 (2 * half + (j - 2)) := by
  rw [BitVec.lane_append (n := 128) (m := 128) (by decide)]
  split <;> exact BitVec.lane_lane (by decide) (by omega)

private theorem load_turn_spec {blocks : Array (Array U8 128#usize) 4#usize}
    (words : ∀ j < 4, M j = word 64 (bytes blocks.val[j]!.val)) (inside : i.val < 4)
    (scheduled : Scheduled M (4 * i.val) s) :
    Schedules.load.loop0 token blocks i s ⦃ r => Scheduled M (4 * (i.val + 1)) r ⦄ := by
  have early (j) (lane : j < 4) (t) (_ : t < 4 * i.val + 4) :
      family512.W (M j) t = word 64 (bytes blocks.val[j]!.val) t := by
    rw [Family.W_of_lt (by omega), words j lane]
  clear words
  step* [Schedules.load, load_words_spec, Ymm, set_spec]
  rotate_right
  · assumption
  all_goals simp [Nat.forall_lt_succ_right, bvify_simps, lane_halves, Nat.add_assoc, *]

private theorem load_spec {group : Slice (Array U8 128#usize)} (some : 0 < group.val.length) :
    s.load token group ⦃ r =>
      Scheduled (fun j => word 64 (bytes group.val[min (group.val.length - 1) j]!.val)) 16 r ⦄ := by
  iterate 5 step [Schedules.load]
  refine spec_bind (forRange_spec (fun i => Scheduled _ (4 * i)) (by decide)
    (fun _ _ => ⟨.zero, nofun⟩) fun _ _ inside => load_turn_spec ?_ inside.2) fun _ => spec_ok.2
  simp only [Nat.forall_lt_succ_right, Nat.not_lt_zero, scalar_simps, List.getElem!_cons_zero,
    List.getElem!_cons_succ, Nat.min_zero, *]

/-! ## Any number of blocks -/

private theorem group_spec {group : Slice (Array U8 128#usize)}
    (length : 0 < group.val.length ∧ group.val.length ≤ 4) :
    compress_all.loop0 token group (state, s) ⦃ r =>
      held r.1 = compressed family512 (held state) group.val ⦄ := by
  have one_more (j) (inside : j < group.val.length) :
      compressed family512 (held state) (group.val.take (j + 1)) =
        family512.next (word 64 (bytes group.val[min (group.val.length - 1) j]!.val))
          (compressed family512 (held state) (group.val.take j)) := by
    rw [Nat.min_eq_right (by omega), List.take_succ_eq_append_getElem inside, compressed,
      List.foldl_append, getElem!_pos group.val j inside, List.foldl_cons, List.foldl_nil,
      compressed]
  refine spec_bind (load_spec length.1) fun _ loaded => ?_
  refine spec_bind (compress_first_spec loaded) fun (_, _) ⟨scheduled, first⟩ => ?_
  refine spec_bind (forRange_spec
    (fun j r => held r = compressed family512 (held state) (group.val.take j)) (by scalar_tac)
    (first.trans (one_more 0 length.1).symm) fun j _ inside before => ?_)
    fun _ all => spec_ok.2 (by simpa using all)
  rw [Slice.val_len] at inside
  dsimp only
  rw [one_more _ inside.2, ← before]
  exact compress_lane_spec scheduled (by omega)

private theorem compress_all_spec {blocks : Slice (Array U8 128#usize)} :
    compress_all token state blocks ⦃ r =>
      held r = compressed family512 (held state) blocks.val ⦄ := by
  step [compress_all, Ymm]
  step as ⟨groups, count, parts⟩
  refine spec_bind (forList_spec
    (fun g r => held r.1 = compressed family512 (held state) (blocks.val.take (4 * g))) rfl
    fun g (_, _) inside before => ?_) fun (_, _) all => spec_ok.2 ?_
  · have := (count g).1 inside
    refine spec_mono (group_spec (by rw [parts, List.length_slice]; omega)) fun _ after => ?_
    dsimp only at before ⊢
    rw [after, before, parts, List.slice, Nat.add_sub_cancel_left, Nat.mul_succ, List.take_add]
    exact List.foldl_append.symm
  · have := count groups.length
    dsimp only at all
    rwa [List.take_of_length_le (by omega)] at all

theorem avx2_spec {blocks : Slice (Array U8 128#usize)} :
    Avx2.Sha512.compress_512 token state blocks ⦃ r =>
      held r = compressed family512 (held state) blocks.val ⦄ := by
  step [Avx2.Sha512.compress_512]
  exact compress_all_spec

omit [HasAvx2] in
theorem avx512_spec [HasAvx512Vbmi] {token : Avx512Vbmi} {blocks : Slice (Array U8 128#usize)} :
    Avx512Vbmi.Sha512.compress_512 token state blocks ⦃ r =>
      held r = compressed family512 (held state) blocks.val ⦄ := by
  step [Avx512Vbmi.Sha512.compress_512, Avx512Vbmi.avx2]
  exact compress_all_spec

end Proofs.SHA2

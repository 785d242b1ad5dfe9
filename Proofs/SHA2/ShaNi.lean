import Aeneas.Extracted.SHA2.X86.Sha256
import Proofs.Arch.Registers
import Proofs.SHA2.Quads

/-! # SHA-256 with the SHA extensions of x86-64 -/

namespace Proofs.SHA2

open Aeneas X86.Op qedcrypt qedcrypt.sha2 arch.x86 arch.x86.sha sha2.x86 Spec.SHA2

deriving instance Inhabited for U32x4

/-! ## The instructions -/

section Instructions

variable {a b c d e f g h : BitVec 32}

private theorem reverse_ofWords : shuffle32 (27#i32).bv (ofWords a b c d) = ofWords d c b a :=
  eq_ofWords (by simp [lanes_ofWords, BitVec.toNat_lane, bvify_simps])

private theorem swap_ofWords : shuffle32 (78#i32).bv (ofWords a b c d) = ofWords c d a b :=
  eq_ofWords (by simp [lanes_ofWords, BitVec.toNat_lane, bvify_simps])

private theorem lane_halves {x y : X86.M128} {half i : Nat} (inside : i < 4) :
    (unpack 64 half x y).lane 32 i = (if i < 2 then x else y).lane 32 (2 * half + i % 2) := by
  rw [BitVec.lane_eq_lane_lane 64 (by decide) (by decide), lane_unpack (by omega),
    BitVec.lane_lane (by decide) (by omega)]
  obtain rfl | rfl | rfl | rfl : i = 0 ∨ i = 1 ∨ i = 2 ∨ i = 3 := by omega
  all_goals simp

private theorem low_ofWords : unpack 64 0 (ofWords a b c d) (ofWords e f g h) = ofWords a b e f :=
  eq_ofWords (by simp [lane_halves, lanes_ofWords])

private theorem high_ofWords : unpack 64 1 (ofWords a b c d) (ofWords e f g h) = ofWords c d g h :=
  eq_ofWords (by simp [lane_halves, lanes_ofWords])

/-- `sha256rnds2` runs two of the standard's rounds. -/
theorem sha256Rounds_eq (v : Variables 32) : sha256Rounds (cdgh v) (abef v) (ofWords a b c d) =
    abef (family256.round (family256.round v a) b) := by
  simp only [sha256Rounds, sha256Round_eq, lanes_ofWords]

end Instructions

/-! ## Detection and memory -/

variable [Cpu]

/-- What the token `ShaNi` stands for. -/
class HasSha : Prop where
  sse2 : Cpu.has .sse2
  ssse3 : Cpu.has .ssse3
  sse4_1 : Cpu.has .sse4_1
  sha : Cpu.has .sha

attribute [local scalar_simps] HasSha.sse2 HasSha.ssse3 HasSha.sse4_1 HasSha.sha

theorem detect_sha : ShaNi.detect ⦃ r => r.isSome → HasSha ⦄ := by
  have found : Shell.arch.detect.has_sha ⦃ r => r → HasSha ⦄ := by
    simp only [Shell.arch.detect.has_sha, spec_ok, scalar_simps]
    exact fun ⟨a, b, c, d⟩ => ⟨a, b, c, d⟩
  step* [ShaNi.detect] by simp_all

variable [HasSha] {token : ShaNi}

private theorem load_u32_spec {s : Slice U32} (fits : 4 ≤ s.val.length) :
    U32x4.load_u32 token s ⦃ r =>
      r._0 = ofWords s.val[0]!.bv s.val[1]!.bv s.val[2]!.bv s.val[3]!.bv ⦄ := by
  step* [U32x4]
  exact eq_ofWords (by simp_lists [*, Word.toBits_unsigned])

private theorem store_u32_spec {s : Slice U32} {x : U32x4} (fits : 4 ≤ s.val.length) :
    x.store_u32 s ⦃ r => r.val.length = s.val.length ∧
      ∀ i < 4, r.val[i]!.bv = x._0.lane 32 i ⦄ := by
  step* [U32x4] by simp_lists [*, Word.ofBits_unsigned]

private theorem load_u8_spec {s : Slice U8} (fits : 16 ≤ s.val.length) :
    U32x4.load_u8 token s ⦃ r => r._0 = register 128 s.val ⦄ := by
  step* [U32x4]
  refine BitVec.ext_lanes 8 (by decide) fun i inside => ?_
  rw [lane_register inside]
  simp_lists [*]

/-! ## One block -/

private def Packs (v : sha256.Variables) (H : Variables 32) : Prop :=
  v.abef._0 = abef H ∧ v.cdgh._0 = cdgh H

variable {M : Nat → BitVec 32} {H : Variables 32} {v : sha256.Variables} {i : Usize} {n : Nat}

omit [Cpu] [HasSha] in
private theorem big_endian_eq {l : List U8} (early : n < 4) :
    shuffleBytes (register 128 (l.slice (16 * n) 64)) (register 128 sha256.BIG_ENDIAN.val) =
      quad (family256.W (word 32 (bytes l))) n := by
  have swapped (j) (inside : j < 4) : (shuffleBytes (register 128 (l.slice (16 * n) 64))
      (register 128 sha256.BIG_ENDIAN.val)).lane 32 j =
      family256.W (word 32 (bytes l)) (4 * n + j) := by
    rw [Family.W_of_lt (by omega)]
    refine lane_swapped (.inl rfl) (by omega) (by decide +kernel) fun k _ => ?_
    rw [lane_register (by omega), List.getElem!_slice (by omega)]
    exact congrArg (fun p : Nat => (l[p]! : U8).bv) (by omega)
  exact eq_ofWords ⟨swapped 0 (by decide), swapped 1 (by decide), swapped 2 (by decide),
    swapped 3 (by decide)⟩

private theorem four_rounds_spec {words : U32x4}
    (before : Packs v (family256.after M H (4 * i.val))) (inside : i.val < 16)
    (given : words._0 = quad (family256.W M) i.val) :
    sha256.four_rounds token v words i ⦃ r =>
      Packs r (family256.after M H (4 * (i.val + 1))) ⦄ := by
  have input (t) (inside : t < 64) :
      family256.W M t + constants.K256.val[t]!.bv = family256.input M t := by
    rw [K256_constants.input inside, BitVec.add_comm]
  have shift (u : Variables 32) (x y) : abef u = cdgh (family256.round (family256.round u x) y) :=
    rfl
  step [sha256.four_rounds] as ⟨_, start⟩
  step as ⟨_, part⟩
  step [load_u32_spec] as ⟨_, loaded⟩
  step* [U32x4]
  simp (disch := omega) only [loaded, part, start, List.getElem!_slice, given, quad, add_ofWords,
    swap_ofWords, Nat.add_zero, input, before.1, before.2, sha256Rounds_eq]
  rw [shift (family256.after M H (4 * i.val)), sha256Rounds_eq]
  exact ⟨rfl, rfl⟩

private theorem next_words_spec {a : Array U32x4 4#usize}
    (window : Window (·._0) (quad (family256.W M)) (n + 4) a) (place : i.val = n % 4) :
    sha256.next_words a i ⦃ (x, r) => x._0 = quad (family256.W M) (n + 4) ∧
      Window (·._0) (quad (family256.W M)) (n + 4 + 1) r ⦄ := by
  suffices sha256.next_words a i ⦃ (x, r) => x._0 = quad (family256.W M) (n + 4) ∧ r = a.set i x ⦄
    from spec_mono this fun (_, _) ⟨new, same⟩ =>
      ⟨new, same ▸ window.set (place.trans (Nat.add_mod_right ..).symm) new⟩
  have first := window.oldest place
  have second : a.val[(i.val + 1) % 4]!._0 = _ := window.get place 1
  have third : a.val[(i.val + 2) % 4]!._0 = _ := window.get place 2
  have last : a.val[(i.val + 3) % 4]!._0 = _ := window.get place 3
  have inside : i.val < 4 := by omega
  clear place window
  step* [sha256.next_words, U32x4]
  simp_lists [*]
  exact next_quad M n

private theorem one_block_spec {block : Array U8 64#usize} (start : Packs v H) :
    sha256.compress token v block ⦃ r =>
      Packs r (family256.next (word 32 (bytes block.val)) H) ⦄ := by
  let M := word 32 (bytes block.val)
  let running (i : Nat) (s : sha256.Variables × Array U32x4 4#usize) :=
    Packs s.1 (family256.after M H (4 * i)) ∧ Window (·._0) (quad (family256.W M)) i s.2
  let later (i : Usize) (s : sha256.Variables × Array U32x4 4#usize)
      (rest : _ → Result sha256.Variables) := do
    let (words, a) ← sha256.next_words s.2 (← i % 4#usize)
    rest (← sha256.four_rounds token s.1 words i, a)
  refine spec_bind (load_u8_spec (by decide)) fun order swap => ?_
  refine unrolled_spec (s := (v, .repeat 4#usize order))
    (last := unrolled later (fun s => do
      ok ⟨← s.1.abef.add v.abef, ← s.1.cdgh.add v.cdgh⟩) 12 4) 0 4
    (fun i s rest => do
      let part ← block.subslice (← 16#usize * i) 64#usize
      let a ← s.2.update i (← (← U32x4.load_u8 token part).shuffle_bytes order)
      rest (← sha256.four_rounds token s.1 (← a.index_usize i) i, a))
    running ⟨start, .zero⟩ ?_ fun _ loaded => unrolled_spec 4 12 later running loaded ?_ ?_
  · intro i _ _ ⟨_, (inside : _ < 4)⟩ ⟨before, window⟩ rest
    step as ⟨_, offset⟩
    step as ⟨_, part⟩
    step [load_u8_spec] as ⟨_, loaded⟩
    step [U32x4]
    step as ⟨_, same⟩
    rw [loaded, part, offset, swap, Array.val_to_slice, big_endian_eq inside] at same
    subst same
    step as ⟨_, words⟩
    exact spec_bind (four_rounds_spec before (by omega) (by simp_lists [words, M])) fun _ after =>
      rest _ ⟨after, window.set (Nat.mod_eq_of_lt inside).symm rfl⟩
  · intro i _ _ ⟨late, inside⟩ ⟨before, window⟩ rest
    obtain ⟨n, index⟩ := Nat.exists_eq_add_of_le' late
    refine spec_bind (UScalar.rem_spec (by decide)) fun _ place => ?_
    refine spec_bind (next_words_spec (index ▸ window)
      (place.trans (index ▸ Nat.add_mod_right n 4))) fun (_, _) next => ?_
    rw [← index] at next
    exact spec_bind (four_rounds_spec before inside next.1) fun _ after => rest _ ⟨after, next.2⟩
  · intro _ ⟨last, _⟩
    step* [U32x4]
    simp only [Packs, last.1, last.2, start.1, start.2, abef, cdgh, add_ofWords, Family.next,
      Variables.add, show family256.rounds = 4 * (4 + 12) from rfl, M, and_self]

theorem sha_ni_spec {state : Array U32 8#usize} {blocks : Slice (Array U8 64#usize)} :
    ShaNi.Sha256.compress_256 token state blocks ⦃ r =>
      held r = compressed family256 (held state) blocks.val ⦄ := by
  step* [ShaNi.Sha256.compress_256, load_u32_spec, U32x4]
  simp only [spec_ok]
  refine spec_bind (each_block_spec (H := held state) Packs ?_ fun _ _ _ => one_block_spec)
    fun _ ⟨upper, lower⟩ => ?_
  · simp_lists [*, Packs, abef, cdgh, held, reverse_ofWords, low_ofWords, high_ofWords]
  rw [Slice.iter_eq] at upper lower
  generalize compressed family256 (held state) blocks.val = H at upper lower ⊢
  keep_only upper lower
  step* [store_u32_spec, U32x4]
  simp_lists [*, abef, cdgh, held, reverse_ofWords, low_ofWords, high_ofWords, lanes_ofWords]

end Proofs.SHA2

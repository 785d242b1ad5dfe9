import Aeneas.Extracted.SHA2.AArch64.Sha256
import Aeneas.Extracted.SHA2.AArch64.Sha512
import Proofs.Arch.NeonRegisters
import Proofs.SHA2.Quads

/-! # SHA-256 and SHA-512 with the extensions of AArch64 -/

namespace Proofs.SHA2

open Aeneas X86.Op AArch64.Op qedcrypt qedcrypt.sha2 arch.aarch64 sha2.aarch64 Spec.SHA2

open arch.aarch64.register (Reg)

attribute [local irreducible] Family.next

variable {i : Usize} {n : Nat} {words : Reg}

/-- Register `n` of a block holds words of the schedule, once each lane is byte-swapped. -/
private theorem lane_reversed {w j : Nat} {F : Family w} {l : List U8} (size : WordSize w)
    (early : n < w / 8) (inside : j < 128 / w) :
    (reverse 8 (w / 8) (register 128 (l.slice (16 * n) (2 * w)))).lane w j =
      F.W (word w (bytes l)) (128 / w * n + j) := by
  rw [Family.W_of_lt (by obtain rfl | rfl := size <;> omega)]
  refine eq_word size fun k low => ?_
  obtain rfl | rfl := size
  all_goals
    rw [BitVec.lane_lane (by decide) low, lane_reverse (by omega), lane_register (by omega),
      List.getElem!_slice (by omega)]
    exact congrArg (fun p : Nat => (l[p]! : U8).bv) (by omega)

/-! ## SHA-256 -/

section Sha256

variable {M : Nat → BitVec 32} {H : Variables 32} {v : sha256.Variables}

private def packed256 (H : Variables 32) : sha256.Variables :=
  ⟨⟨ofWords H.a H.b H.c H.d⟩, ⟨ofWords H.e H.f H.g H.h⟩⟩

private theorem sha256Hash_eq {a b c d : BitVec 32} :
    sha256Hash (ofWords H.a H.b H.c H.d) (ofWords H.e H.f H.g H.h) (ofWords a b c d) =
      let last := packed256 ([a, b, c, d].foldl family256.round H)
      (last.abcd._0, last.efgh._0) := by
  simp only [sha256Hash, lanes_ofWords, List.foldl, ← abef.eq_1, ← cdgh.eq_1, sha256Round_eq]
  simp only [abef, cdgh, lanes_ofWords, packed256]

variable [Cpu] [HasNeonSha2] {token : NeonSha2}

private theorem load_quad_spec {neon : Neon} {s : Slice U32} (fits : 4 ≤ s.val.length) :
    Reg.load_u32 neon s ⦃ r =>
      r = ⟨ofWords s.val[0]!.bv s.val[1]!.bv s.val[2]!.bv s.val[3]!.bv⟩ ⦄ := by
  rw [reg_load_u32 fits, spec_ok]
  exact congrArg _ (eq_ofWords (by
    simp (disch := decide) only [lane_register, Word.toBits_unsigned, and_self]))

private theorem four_rounds_spec (inside : i.val < 16)
    (given : words._0 = quad (family256.W M) i.val) :
    sha256.four_rounds token (packed256 (family256.after M H (4 * i.val))) words i ⦃ r =>
      r = packed256 (family256.after M H (4 * (i.val + 1))) ⦄ := by
  have input (t) (inside : t < 64) :
      family256.W M t + constants.K256.val[t]!.bv = family256.input M t := by
    rw [K256_constants.input inside, BitVec.add_comm]
  step [sha256.four_rounds, NeonSha2.neon] as ⟨_, start⟩
  step as ⟨_, part⟩
  step [load_quad_spec] as ⟨_, loaded⟩
  step* [Reg]
  simp (disch := omega) only [loaded, part, start, List.getElem!_slice, given, quad,
    add_ofWords, Nat.add_zero, input, packed256, sha256Hash_eq]
  rfl

private theorem next_quad_spec {a : Array Reg 4#usize}
    (window : Window (·._0) (quad (family256.W M)) (n + 4) a) (place : i.val = n % 4) :
    sha256.next_words token a i ⦃ (x, r) =>
      x._0 = quad (family256.W M) (n + 4) ∧ r = a.set i x ⦄ := by
  have first := window.oldest place
  have second : a.val[(i.val + 1) % 4]!._0 = _ := window.get place 1
  have third : a.val[(i.val + 2) % 4]!._0 = _ := window.get place 2
  have last : a.val[(i.val + 3) % 4]!._0 = _ := window.get place 3
  have inside : i.val < 4 := by omega
  clear place window
  step* [sha256.next_words, Reg]
  simp_lists [*]
  exact next_quad M n

private theorem block256_spec {block : Array U8 64#usize} :
    sha256.compress token (packed256 H) block ⦃ r =>
      r = packed256 (family256.next (word 32 (bytes block.val)) H) ⦄ := by
  let M := word 32 (bytes block.val)
  let running (i : Nat) (s : sha256.Variables × Array Reg 4#usize) :=
    s.1 = packed256 (family256.after M H (4 * i)) ∧ Window (·._0) (quad (family256.W M)) i s.2
  let later (i : Usize) (s : sha256.Variables × Array Reg 4#usize)
      (rest : _ → Result sha256.Variables) := do
    let (words, a) ← sha256.next_words token s.2 (← i % 4#usize)
    rest (← sha256.four_rounds token s.1 words i, a)
  refine unrolled_spec (s := (packed256 H, .repeat 4#usize (packed256 H).abcd))
    (last := unrolled later (fun s => do
      ok ⟨← s.1.abcd.add_i32 (packed256 H).abcd, ← s.1.efgh.add_i32 (packed256 H).efgh⟩) 12 4) 0 4
    (fun i s rest => do
      let neon ← token.neon
      let part ← block.subslice (← 16#usize * i) 64#usize
      let a ← s.2.update i (← (← Reg.load_u8 neon part).swap_bytes_u32)
      rest (← sha256.four_rounds token s.1 (← a.index_usize i) i, a))
    running ⟨rfl, .zero⟩ ?_ fun _ loaded => unrolled_spec 4 12 later running loaded ?_ ?_
  · intro i _ _ ⟨_, (inside : _ < 4)⟩ ⟨before, window⟩ rest
    have lanes (j) := @lane_reversed i.val 32 j family256 block.val (.inl rfl) inside
    have loaded : reverse 8 4 (register 128 (block.val.slice (16 * i.val) 64)) =
        quad (family256.W M) i.val := eq_ofWords
      ⟨lanes 0 (by decide), lanes 1 (by decide), lanes 2 (by decide), lanes 3 (by decide)⟩
    clear lanes
    step [NeonSha2.neon] as ⟨_, offset⟩
    step as ⟨_, part⟩
    step [Reg, reg_load_u8]
    step as ⟨_, same⟩
    rw [part, offset, loaded] at same
    subst same
    step as ⟨_, words⟩
    rw [before]
    exact spec_bind (four_rounds_spec (by omega) (by simp_lists [words])) fun _ after =>
      rest _ ⟨after, window.set (Nat.mod_eq_of_lt inside).symm rfl⟩
  · intro i _ _ ⟨late, inside⟩ ⟨before, window⟩ rest
    obtain ⟨n, index⟩ := Nat.exists_eq_add_of_le' late
    refine spec_bind (UScalar.rem_spec (by decide)) fun _ place => ?_
    refine spec_bind (next_quad_spec (index ▸ window)
      (place.trans (index ▸ Nat.add_mod_right n 4))) fun (_, _) ⟨new, same⟩ => ?_
    rw [← index] at new
    rw [before]
    exact spec_bind (four_rounds_spec inside new) fun _ after =>
      rest _ ⟨after, same ▸ window.set place new⟩
  · intro _ ⟨last, _⟩
    step* [Reg]
    simp only [last, packed256, add_ofWords, Family.next, Variables.add,
      show family256.rounds = 4 * (4 + 12) from rfl, M]

private theorem store_quad_spec {s : Slice U32} (fits : 4 ≤ s.val.length) :
    words.store_u32 s ⦃ r => r.val.length = s.val.length ∧
      ∀ i < 4, r.val[i]!.bv = words._0.lane 32 i ⦄ := by
  step* [Reg] by simp_lists [*, Word.ofBits_unsigned]

theorem neon_sha256_spec {state : Array U32 8#usize} {blocks : Slice (Array U8 64#usize)} :
    NeonSha2.Sha256.compress_256 token state blocks ⦃ r =>
      held r = compressed family256 (held state) blocks.val ⦄ := by
  step* [NeonSha2.Sha256.compress_256, NeonSha2.neon, load_quad_spec]
  refine spec_bind (each_block_spec (F := family256) (H := held state) (· = packed256 ·) ?_
    fun _ _ _ same => by rw [same]; exact block256_spec) fun _ last => ?_
  · simp_lists [*, packed256, held]
  rw [last, Slice.iter_eq]
  generalize compressed family256 (held state) blocks.val = H
  keep_only
  step* [store_quad_spec]
  simp_lists [*, held, packed256, lanes_ofWords]

end Sha256

/-! ## SHA-512 -/

section Sha512

variable {M : Nat → BitVec 64} {H : Variables 64} {a b c d : BitVec 64}

private def packed512 (H : Variables 64) : sha512.Variables :=
  ⟨⟨combine H.a H.b⟩, ⟨combine H.c H.d⟩, ⟨combine H.e H.f⟩, ⟨combine H.g H.h⟩⟩

/-- Words `2p` and `2p + 1` of a sequence. -/
private def pair (W : Nat → BitVec 64) (p : Nat) : AArch64.V128 :=
  combine (W (2 * p)) (W (2 * p + 1))

private theorem eq_combine {x : AArch64.V128} (low : x.lane 64 0 = a) (high : x.lane 64 1 = b) :
    x = combine a b :=
  low ▸ high ▸ combine_halves.symm

private theorem add_combine : add 64 (combine a b) (combine c d) = combine (a + c) (b + d) :=
  eq_combine (by simp) (by simp)

private theorem middle_combine :
    extract ((8#i32).bv.toNat % 16) (combine a b) (combine c d) = combine b c :=
  extract_middle.trans (by rw [low_combine, high_combine])

/-- T₁ of the standard's round. -/
private def T₁ (v : Variables 64) (input : BitVec 64) : BitVec 64 :=
  v.h + family512.Sigma₁ v.e + Ch v.e v.f v.g + input

private theorem sha512Hash1_eq :
    sha512Hash1 (combine (b + H.g) (a + H.h)) (combine H.f H.g) (combine H.d H.e) =
      combine (T₁ (family512.round H a) b) (T₁ H a) := by
  have step (e f g h input : BitVec 64) : (e &&& f ^^^ ~~~e &&& g) +
      (e.rotateRight 14 ^^^ e.rotateRight 18 ^^^ e.rotateRight 41) + (input + h) =
      h + family512.Sigma₁ e + Ch e f g + input := by
    show Ch e f g + family512.Sigma₁ e + _ = _
    ac_rfl
  simp only [sha512Hash1, low_combine, high_combine, step, T₁, Family.round, BitVec.add_comm H.d]

private theorem sha512Hash2_eq :
    sha512Hash2 (combine (T₁ (family512.round H a) b) (T₁ H a)) (combine H.c H.d)
      (combine H.a H.b) =
      combine (family512.round (family512.round H a) b).a (family512.round H a).a := by
  have step (a b c t : BitVec 64) : (a &&& b ^^^ a &&& c ^^^ b &&& c) +
      (a.rotateRight 28 ^^^ a.rotateRight 34 ^^^ a.rotateRight 39) + t =
      t + (family512.Sigma₀ a + Maj a b c) := by
    show Maj a b c + family512.Sigma₀ a + _ = _
    ac_rfl
  simp only [sha512Hash2, low_combine, high_combine, step]
  rfl

/-- The next two words of the schedule, from the last sixteen. -/
private theorem next_pair (M : Nat → BitVec 64) (n : Nat) :
    sha512Schedule1 (sha512Schedule0 (pair (family512.W M) n) (pair (family512.W M) (n + 1)))
      (pair (family512.W M) (n + 7))
      (extract ((8#i32).bv.toNat % 16) (pair (family512.W M) (n + 4))
        (pair (family512.W M) (n + 5))) = pair (family512.W M) (n + 8) := by
  have sigmas (x : BitVec 64) : x.rotateRight 1 ^^^ x.rotateRight 8 ^^^ x >>> 7 = family512.σ₀ x ∧
      x.rotateRight 19 ^^^ x.rotateRight 61 ^^^ x >>> 6 = family512.σ₁ x := ⟨rfl, rfl⟩
  have swap (x y z : BitVec 64) : x + y + z = x + z + y := by ac_rfl
  simp only [pair, middle_combine, sha512Schedule0, sha512Schedule1, sigmas]
  refine eq_combine (.trans ?_ (@Family.W_add_sixteen _ _ _ (2 * n)).symm)
    (.trans ?_ (@Family.W_add_sixteen _ _ _ (2 * n + 1)).symm)
  all_goals
    simp (disch := decide) only [BitVec.lane_ofLanes, low_combine, high_combine]
    exact swap ..

variable [Cpu] [HasNeonSha3] {token : NeonSha3}

private theorem load_pair_spec {neon : Neon} {s : Slice U64} (fits : 2 ≤ s.val.length) :
    Reg.load_u64 neon s ⦃ r => r = ⟨combine s.val[0]!.bv s.val[1]!.bv⟩ ⦄ := by
  rw [reg_load_u64 fits, spec_ok]
  exact congrArg _ (eq_combine (lane_register (by decide)) (lane_register (by decide)))

private theorem two_rounds_spec (inside : i.val < 40)
    (given : words._0 = pair (family512.W M) i.val) :
    sha512.two_rounds token (packed512 (family512.after M H (2 * i.val))) words i ⦃ r =>
      r = packed512 (family512.after M H (2 * (i.val + 1))) ⦄ := by
  have input (t) (inside : t < 80) :
      family512.W M t + constants.K512.val[t]!.bv = family512.input M t := by
    rw [K512_constants.input inside, BitVec.add_comm]
  step [sha512.two_rounds, NeonSha3.neon] as ⟨_, start⟩
  step as ⟨_, part⟩
  step [load_pair_spec] as ⟨_, loaded⟩
  step* [Reg]
  simp (disch := omega) only [loaded, part, start, List.getElem!_slice, given, pair,
    add_combine, middle_combine, Nat.add_zero, input, packed512, sha512Hash1_eq, sha512Hash2_eq]
  rfl

private theorem next_pair_spec {a : Array Reg 8#usize}
    (window : Window (·._0) (pair (family512.W M)) (n + 8) a) (place : i.val = n % 8) :
    sha512.next_words token a i ⦃ (x, r) =>
      x._0 = pair (family512.W M) (n + 8) ∧ r = a.set i x ⦄ := by
  have first := window.oldest place
  have second : a.val[(i.val + 1) % 8]!._0 = _ := window.get place 1
  have fifth : a.val[(i.val + 4) % 8]!._0 = _ := window.get place 4
  have sixth : a.val[(i.val + 5) % 8]!._0 = _ := window.get place 5
  have last : a.val[(i.val + 7) % 8]!._0 = _ := window.get place 7
  have inside : i.val < 8 := by omega
  clear place window
  step* [sha512.next_words, Reg]
  simp_lists [*]
  exact next_pair M n

/-- The variables and the schedule after `2n` rounds. -/
private abbrev Running (M : Nat → BitVec 64) (H : Variables 64) (n : Nat)
    (s : sha512.Variables × Array Reg 8#usize) : Prop :=
  s.1 = packed512 (family512.after M H (2 * n)) ∧ Window (·._0) (pair (family512.W M)) n s.2

private theorem sixteen_more_spec {group : Usize} {s} (inside : 1 ≤ group.val ∧ group.val < 5)
    (running : Running M H (8 * group.val) s) :
    sha512.compress.loop0 token group s ⦃ r => Running M H (8 * (group.val + 1)) r ⦄ := by
  obtain ⟨v, a⟩ := s
  refine unrolled_spec (last := ok) (s := (v, a)) 0 8 (fun i s rest => do
    let (words, a) ← sha512.next_words token s.2 i
    rest (← sha512.two_rounds token s.1 words (← (← 8#usize * group) + i), a))
    (fun i => Running M H (8 * group.val + i)) running ?_ fun _ => spec_ok.2
  intro i _ _ ⟨_, small⟩ ⟨before, window⟩ rest
  obtain ⟨n, index⟩ := Nat.exists_eq_add_of_le' (show 8 ≤ 8 * group.val + i.val by omega)
  refine spec_bind (next_pair_spec (index ▸ window) (by omega)) fun (_, _) ⟨new, same⟩ => ?_
  step as ⟨_, start⟩
  step as ⟨_, sum⟩
  rw [start] at sum
  rw [← index] at new
  rw [before, ← sum]
  exact spec_bind (two_rounds_spec (by omega) (sum ▸ new)) fun _ after =>
    rest _ ⟨by rw [after, sum]; rfl, same ▸ window.set (show _ = _ % 8 by omega) new⟩

set_option maxRecDepth 4096 in
private theorem block512_spec {block : Array U8 128#usize} :
    sha512.compress token (packed512 H) block ⦃ r =>
      r = packed512 (family512.next (word 64 (bytes block.val)) H) ⦄ := by
  let M := word 64 (bytes block.val)
  generalize packed : packed512 H = start
  -- Lean would run a loop whose bounds it knows, to compare the programs.
  unfold sha512.compress
  generalize known : forRange (σ := sha512.Variables × Array Reg 8#usize) 1#usize 5#usize = groups
  refine unrolled_spec (s := (start, .repeat 8#usize start.ab))
    (last := fun s => do
      let (v, _) ← groups s (sha512.compress.loop0 token)
      ok (sha512.Variables.mk (← v.ab.add_i64 start.ab) (← v.cd.add_i64 start.cd)
        (← v.ef.add_i64 start.ef) (← v.gh.add_i64 start.gh))) 0 8
    (fun i s rest => do
      let neon ← token.neon
      let part ← block.subslice (← 16#usize * i) 128#usize
      let a ← s.2.update i (← (← Reg.load_u8 neon part).swap_bytes_u64)
      rest (← sha512.two_rounds token s.1 (← a.index_usize i) i, a))
    (Running M H) ⟨packed.symm, .zero⟩ ?_ ?_
  · intro i _ _ ⟨_, (inside : _ < 8)⟩ ⟨before, window⟩ rest
    have lanes (j) := @lane_reversed i.val 64 j family512 block.val (.inr rfl) inside
    have loaded : reverse 8 8 (register 128 (block.val.slice (16 * i.val) 128)) =
        pair (family512.W M) i.val := eq_combine (lanes 0 (by decide)) (lanes 1 (by decide))
    clear lanes
    step [NeonSha3.neon] as ⟨_, offset⟩
    step as ⟨_, part⟩
    step [Reg, reg_load_u8]
    step as ⟨_, same⟩
    rw [part, offset, loaded] at same
    subst same
    step as ⟨_, words⟩
    rw [before]
    exact spec_bind (two_rounds_spec (by omega) (by simp_lists [words])) fun _ after =>
      rest _ ⟨after, window.set (Nat.mod_eq_of_lt inside).symm rfl⟩
  · intro _ running
    subst known packed
    refine spec_bind (forRange_spec (fun group => Running M H (8 * group)) (by decide) running
      fun _ _ => sixteen_more_spec) fun (v, _) ⟨last, _⟩ => ?_
    replace last : v = packed512 (family512.after M H family512.rounds) := last
    step* [Reg]
    simp only [last, packed512, add_combine, Family.next, Variables.add, M]

private theorem store_pair_spec {s : Slice U64} (fits : 2 ≤ s.val.length) :
    words.store_u64 s ⦃ r => r.val.length = s.val.length ∧
      ∀ i < 2, r.val[i]!.bv = words._0.lane 64 i ⦄ := by
  step* [Reg] by simp_lists [*, Word.ofBits_unsigned]

theorem neon_sha512_spec {state : Array U64 8#usize} {blocks : Slice (Array U8 128#usize)} :
    NeonSha3.Sha512.compress_512 token state blocks ⦃ r =>
      held r = compressed family512 (held state) blocks.val ⦄ := by
  step* [NeonSha3.Sha512.compress_512, NeonSha3.neon, load_pair_spec]
  refine spec_bind (each_block_spec (F := family512) (H := held state) (· = packed512 ·) ?_
    fun _ _ _ same => by rw [same]; exact block512_spec) fun _ last => ?_
  · simp_lists [*, packed512, held]
  rw [last, Slice.iter_eq]
  generalize compressed family512 (held state) blocks.val = H
  keep_only
  step* [store_pair_spec]
  simp_lists [*, held, packed512, low_combine, high_combine]

end Sha512

end Proofs.SHA2

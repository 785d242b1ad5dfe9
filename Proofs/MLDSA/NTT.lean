import Proofs.MLDSA.Schedule

/-! # The NTT and its inverse: two passes over memory, each checked for each vector width -/

namespace Proofs.MLDSA.Arithmetic

open Aeneas qedcrypt.arch.signed qedcrypt.mldsa qedcrypt.mldsa.kernels Spec.MLDSA

attribute [local irreducible] NTT NTTInv stage

/-! ## Memory -/

/-- `P` admits the eight vectors of `l` that start `stride` apart, from `base` on. -/
private def InMemory (width stride base : Nat) (P : Nat → I32 → Prop) (l : List I32) : Prop :=
  ∀ i < 8, ∀ k < width, P (base + (stride * i + k)) l[base + (stride * i + k)]!

/-- `r` differs from `l` only in those vectors, and `P` admits them. -/
private def Stored (width stride base : Nat) (P : Nat → I32 → Prop) (l r : List I32) : Prop :=
  InMemory width stride base P r ∧
    ∀ p < 256, (∀ i < 8, ∀ k < width, p ≠ base + (stride * i + k)) → r[p]! = l[p]!

/-- A pass, in whose turn `u` the vectors start at `jump * u`, treats each position once. -/
private theorem pass_spec {body : Usize → poly.Poly → Result poly.Poly} {count : Usize}
    {f : poly.Poly} {width stride jump : Nat} {P Q : Nat → I32 → Prop}
    (before : ∀ p < 256, P p f._0.val[p]!) (widths : width = 4 ∨ width = 8 ∨ width = 16)
    (whole : count.val = 32 / width)
    (layout : stride = 32 ∧ jump = width ∨ stride = width ∧ jump = 8 * width)
    (turn : ∀ (u : Usize) s, u.val < 32 / width → InMemory width stride (jump * u.val) P s._0.val →
      body u s ⦃ r => Stored width stride (jump * u.val) Q s._0.val r._0.val ⦄) :
    forRange 0#usize count f body ⦃ r => ∀ p < 256, Q p r._0.val[p]! ⦄ := by
  obtain ⟨whose, within, covered⟩ : ∃ whose : Nat → Nat,
      (∀ u < 32 / width, ∀ i < 8, ∀ k < width,
        jump * u + (stride * i + k) < 256 ∧ whose (jump * u + (stride * i + k)) = u) ∧
      ∀ p < 256, whose p < 32 / width ∧ p / stride % 8 < 8 ∧ p % width < width ∧
        p = jump * whose p + (stride * (p / stride % 8) + p % width) := by
    keep_only widths layout
    refine ⟨fun p => p / jump % (32 / width), ?_⟩
    obtain ⟨h, h'⟩ | ⟨h, h'⟩ := layout <;> rw [h, h'] <;> obtain rfl | rfl | rfl := widths <;>
      decide +kernel
  clear widths layout
  refine spec_mono (forRange_spec (fun n (s : poly.Poly) =>
      ∀ p < 256, (if whose p < n then Q else P) p s._0.val[p]!) (Nat.zero_le _)
    (fun p small => by rw [if_neg (by simp)]; exact before p small)
    fun u s ⟨_, inside⟩ holds => ?_) fun r all p small => ?_
  · rw [whole] at inside
    refine spec_mono (turn u s inside fun i few k lanes => ?_) fun r ⟨new, kept⟩ p small => ?_
    · have ⟨small, mine⟩ := within _ inside i few k lanes
      simpa only [mine, Nat.lt_irrefl, if_false] using holds _ small
    by_cases mine : whose p = u.val
    · have ⟨_, few, lanes, place⟩ := covered p small
      have := new _ few _ lanes
      rw [← mine, ← place] at this
      rwa [if_pos (mine ▸ Nat.lt_succ_self _)]
    · rw [kept p small fun i few k lanes same => mine (same ▸ (within _ inside i few k lanes).2)]
      simpa only [Nat.lt_succ_iff_lt_or_eq, mine, or_false] using holds p small
  · simpa only [whole, (covered p small).1, if_true] using all p small

private theorem InMemory.of_all {P : Nat → I32 → Prop} {l : List I32} (all : ∀ p < 256, P p l[p]!)
    (stride base : Nat) (fits : base + stride * 7 + 16 ≤ 256 := by decide) :
    InMemory 16 stride base P l := fun i few k _ =>
  all _ (by have := Nat.mul_le_mul_left stride (Nat.le_of_lt_succ few); omega)

/-- With sixteen lanes, two turns treat each position once. -/
private theorem Stored.both {Q : Nat → I32 → Prop} {stride jump : Nat} {l m r : List I32}
    (first : Stored 16 stride 0 Q l m) (second : Stored 16 stride jump Q m r)
    (layout : stride = 32 ∧ jump = 16 ∨ stride = 16 ∧ jump = 128 := by decide) :
    ∀ p < 256, Q p r[p]! := fun p inside => by
  have early := first.1 (p / stride % 8) (by omega) (p % 16) (by omega)
  have late := second.1 (p / stride % 8) (by omega) (p % 16) (by omega)
  obtain place | ⟨place, apart⟩ : p = jump + (stride * (p / stride % 8) + p % 16) ∨
      p = 0 + (stride * (p / stride % 8) + p % 16) ∧
        ∀ i < 8, ∀ k < 16, p ≠ jump + (stride * i + k) := by
    clear early late first second
    obtain ⟨rfl, rfl⟩ | ⟨rfl, rfl⟩ := layout <;>
      refine Decidable.or_iff_not_imp_left.2 fun _ => ⟨by omega, fun _ _ _ _ => by omega⟩
  · rwa [← place] at late
  · rwa [← place, ← second.2 p inside apart] at early

variable {V : Type} {ops : I32Lanes V} {lane : V → Nat → I32}
  {wide : ops.Wide → Nat → I64} [vector : I32Vector ops lane wide] {token : ops.Token}
  {f : poly.Poly} {F : Poly} {P : Nat → I32 → Prop} {part : Slice I32} {stride : Usize}
  {lo base : Nat}

section Memory

variable [Inhabited V]

include vector

private theorem load_spec {width gap : Nat}
    (borrowed : part.val = f._0.val.slice lo 256) (memory : InMemory width gap base P f._0.val)
    (fits : width = ops.LANES.val ∧ gap = stride.val ∧ lo = base ∧ base + 7 * gap + width ≤ 256) :
    ntt.load ops token part stride ⦃ r =>
      InRegisters ops lane P base (fun i k => gap * i + k) r ⦄ := by
  obtain ⟨rfl, rfl, rfl, _⟩ := fits
  step [ntt.load]
  refine Array.forRange_set_spec (fun i x => ∀ k < ops.LANES.val,
    P (lo + (stride.val * i + k)) (lane x k)) fun i _ inside _ => ?_
  have := Nat.mul_le_mul_left stride.val (Nat.le_of_lt_succ (n := 7) inside)
  step* [ntt.load, I32Vector.load_at]
  refine ⟨_, ‹_›, fun k lanes => ?_⟩
  have := memory i.val inside k lanes
  simp_lists [*]

private theorem store_spec {v : Array V 8#usize} {position : Nat → Nat → Nat}
    (borrowed : part.val = f._0.val.slice lo 256)
    (registers : InRegisters ops lane P base position v)
    (fits : lo = base ∧ ops.LANES.val ≤ stride.val ∧ base + 7 * stride.val + ops.LANES.val ≤ 256)
    (check : below 8 fun i => below ops.LANES.val fun k =>
      (position i k).beq (stride.val * i + k)) :
    ntt.store ops v part stride ⦃ r =>
      Stored ops.LANES.val stride.val base P f._0.val (f._0.val.setSlice lo r.val) ⦄ := by
  obtain ⟨rfl, apart, fits⟩ := fits
  have length : part.val.length = 256 - lo := by scalar_tac
  have bound {i j : Nat} (earlier : i < j) : stride.val * i + stride.val ≤ stride.val * j :=
    Nat.mul_le_mul_left _ earlier
  step [ntt.store] using fun n s => s.val.length = part.val.length ∧
    (∀ i < n, ∀ k < ops.LANES.val, s.val[stride.val * i + k]! = lane v.val[i]! k) ∧
    ∀ e, (∀ i < 8, ∀ k < ops.LANES.val, e ≠ stride.val * i + k) → s.val[e]! = part.val[e]!
    as ⟨r, _, new, kept⟩
  · intro i s ⟨_, (inside : i.val < 8)⟩ ⟨_, new, kept⟩
    have := bound inside
    step [ntt.store] as ⟨_, chosen⟩
    step as ⟨_, start⟩
    step as ⟨_, rest⟩
    step as ⟨_, stored, values, others⟩
    step
    have moved := getElem!_stored others values stored rest (by scalar_tac)
    simp only [moved]
    simp only [start, chosen]
    clear moved others values stored rest start
    refine ⟨‹_›, fun j done k lanes => ?_, fun e elsewhere => ?_⟩
    · obtain earlier | rfl := Nat.lt_succ_iff_lt_or_eq.1 done
      · rw [if_neg (by have := bound earlier; omega), new j earlier k lanes]
      · rw [if_pos (by omega), Nat.add_sub_cancel_left]
    · rw [if_neg fun _ => elsewhere _ inside (e - stride.val * i.val) (by omega) (by omega),
        kept e elsewhere]
  · refine ⟨fun i few k lanes => ?_, fun p _ elsewhere => ?_⟩
    · have := bound few
      rw [List.getElem!_setSlice_inside (by scalar_tac), Nat.add_sub_cancel_left, new i few k lanes,
        ← Nat.eq_of_beq_eq_true (below_iff.1 (below_iff.1 check i few) k lanes)]
      exact registers i few k lanes
    by_cases low : p < lo
    · exact List.getElem!_setSlice_outside (.inl low)
    obtain ⟨e, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt low)
    rw [List.getElem!_setSlice_inside (by scalar_tac), Nat.add_sub_cancel_left,
      kept e fun i few k lanes same => elsewhere i few k lanes (congrArg _ same), borrowed,
      List.getElem!_slice ‹_›]

end Memory

/-! ## The passes -/

/-- With an instance, `step` sees the width as a number, and so takes one side of each `if`. -/
private class Width (ops : I32Lanes V) (n : Nat) : Prop where
  eq : ops.LANES.val = n

@[local scalar_simps] private theorem width_4 [h : Width ops 4] : ops.LANES.val = 4 := h.eq
@[local scalar_simps] private theorem width_8 [h : Width ops 8] : ops.LANES.val = 8 := h.eq
@[local scalar_simps] private theorem width_16 [h : Width ops 16] : ops.LANES.val = 16 := h.eq

/-- Has the kernel evaluate a check for each turn `u` that `inside` admits. -/
local macro "each_turn " u:ident inside:ident : tactic => `(tactic| (
  generalize UScalar.val $u = n at $inside:ident ⊢
  revert n
  decide +kernel))

/-- Checks turn `u` of an outer pass, for each width. -/
local macro "outer_pass " vector:ident u:ident inside:ident : tactic => `(tactic| (
  obtain h | h | h := I32Vector.width (self := $vector)
  all_goals
    replace h := Width.mk h
    simp only [scalar_simps] at *
    step* [inverse_outer_eq, ntt.forward, load_spec, store_spec] by each_turn $u $inside))

/-- The same for an inner pass, which first computes its node. -/
local macro "inner_pass " vector:ident u:ident inside:ident : tactic => `(tactic| (
  obtain h | h | h := I32Vector.width (self := $vector)
  all_goals
    replace h := Width.mk h
    simp only [scalar_simps] at *
    step [ntt.forward, ntt.inverse]
    step as ⟨node, node_eq⟩
    step* [load_spec, store_spec] by (try rw [node_eq]); each_turn $u $inside))

variable [Inhabited V]

include vector

@[step] theorem forward_spec {size : Nat} (holds : Holds size f F) (small : size ≤ 2 ^ 22) :
    ntt.forward ops token f ⦃ r => Holds (9 * q) r (NTT F) ⦄ := by
  have width := vector.width
  step [ntt.forward] as ⟨_, whole⟩
  refine spec_bind (pass_spec (P := Has false F 0) (Q := Has false F 3)
    (fun p inside => has_forward_start (holds.mono small p inside)) width whole (.inl ⟨rfl, rfl⟩)
    fun u s inside memory => ?_) fun g outer => ?_
  · keep_only inside memory
    outer_pass vector u inside
  step as ⟨_, whole⟩
  refine spec_mono (pass_spec (Q := Has false F 8) outer width whole (.inr ⟨rfl, rfl⟩)
    fun u s inside memory => ?_) fun _ all p inside => has_forward_end (all p inside)
  keep_only inside memory
  inner_pass vector u inside

@[step] theorem forward_paired_spec {size : Nat} (holds : Holds size f F) (small : size ≤ 2 ^ 22)
    (sixteen : ops.LANES.val = 16) :
    ntt.forward_paired ops token f ⦃ r => Holds (9 * q) r (NTT F) ⦄ := by
  have start p inside := has_forward_start (holds.mono small p inside)
  replace sixteen := Width.mk sixteen
  clear holds small
  step [ntt.forward_paired] as ⟨_, part⟩
  step with load_spec part (.of_all start 32 0)
  step as ⟨_, part⟩
  step with load_spec part (.of_all start 32 16)
  iterate 6 step by decide +kernel
  step as ⟨_, part⟩
  step with store_spec part (P := Has false F 3) as ⟨half, first⟩ by decide +kernel
  step as ⟨_, part⟩
  step with store_spec (f := ⟨f._0.setSlice 0#usize half⟩) part (P := Has false F 3)
    as ⟨_, second⟩ by decide +kernel
  dsimp only
  generalize halfway : Array.setSlice (f._0.setSlice 0#usize half) 16#usize _ = g
  have outer : ∀ p < 256, Has false F 3 p g.val[p]! := halfway ▸ first.both second
  keep_only outer
  step as ⟨_, part⟩
  step with load_spec (f := ⟨g⟩) part (.of_all outer 16 0)
  step as ⟨_, part⟩
  step with load_spec (f := ⟨g⟩) part (.of_all outer 16 128)
  iterate 20 step [ntt.zipped_layer] by decide +kernel
  step as ⟨_, part⟩
  step with store_spec (f := ⟨g⟩) part (P := Has false F 8) as ⟨half, first⟩
    by decide +kernel
  step as ⟨_, part⟩
  step with store_spec (f := ⟨g.setSlice 0#usize half⟩) part (P := Has false F 8)
    as ⟨_, second⟩ by decide +kernel
  exact spec_ok.2 fun p inside => has_forward_end (first.both second (by decide) p inside)

@[step] theorem inverse_spec (holds : ∀ p < 256, Stands q f._0.val[p]! (F[p]! * 8265825)) :
    ntt.inverse ops token f ⦃ r => Exact r ((NTTInv F).map centered) ⦄ := by
  have width := vector.width
  step [ntt.inverse] as ⟨_, whole⟩
  refine spec_bind (pass_spec (P := Has true F 0) (Q := Has true F 5)
    (fun p inside => has_inverse_start (holds p inside)) width whole (.inr ⟨rfl, rfl⟩)
    fun u s inside memory => ?_) fun g inner => ?_
  · keep_only inside memory
    inner_pass vector u inside
  step as ⟨_, whole⟩
  refine spec_mono (pass_spec (Q := Final F) inner width whole (.inl ⟨rfl, rfl⟩)
    fun u s inside memory => ?_) fun _ all p inside => ?_
  · keep_only inside memory
    outer_pass vector u inside
  · rw [all p inside, getElem!_pos (cont := IntPoly) _ p inside, Vector.getElem_map,
      getElem!_pos (cont := Poly) _ p inside]

end Proofs.MLDSA.Arithmetic

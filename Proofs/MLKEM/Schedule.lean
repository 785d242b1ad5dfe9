import Aeneas.Std.Properties.Evaluation
import Proofs.MLKEM.Butterfly

/-!
# A checker for the schedule of a transform

Each building block of `ntt.rs` gets a rule that says where it leaves each position, and whose
precondition is a closed Boolean: that the lanes which it pairs do meet. `step*` chains the rules
and the kernel evaluates the conditions, so any right order of the blocks has the same proof.
-/

namespace Proofs.MLKEM

open Aeneas qedcrypt.arch.lanes qedcrypt.mlkem qedcrypt.mlkem.kernels Spec.MLKEM

/-- Each position `p` of `l` is at stage `stages p`. -/
def InMemory (invert : Bool) (F : Poly) (stages : Nat → Nat) (l : List I16) : Prop :=
  l.length = 256 ∧ ∀ p < 256, Has invert F (stages p) p l[p]!

/-- The positions `lo..hi` move to stage `t`. -/
noncomputable def restage (stages : Nat → Nat) (lo hi t p : Nat) : Nat :=
  (lo.ble p).rec (stages p) ((hi.ble p).rec t (stages p))

private theorem restage_eq {stages : Nat → Nat} {lo hi t p : Nat} :
    restage stages lo hi t p = if lo ≤ p ∧ p < hi then t else stages p := by
  simp only [restage, ← Nat.not_le, ← Nat.ble_eq]
  cases lo.ble p <;> cases hi.ble p <;> rfl

/-- The positions after a shuffle of each two vectors, whose lane `e` comes from `source e`. -/
noncomputable def shuffled (width : Nat) (source position : Nat → Nat → Nat) (i k : Nat) : Nat :=
  strictly ((width * (i % 2)).add k) fun lane =>
    let e := source width lane
    strictly ((2 * (i / 2)).add (e / width)) fun i => strictly (e % width) (position i)

/-- Turn `i` pairs two vectors `d` apart, whose lanes `k` meet in `node i k`. -/
noncomputable def pairsMeet (width d len : Nat) (node position : Nat → Nat → Nat) : Bool :=
  below 4 fun i => below width fun k =>
    meets len (node i k) (position (i + d * (i / d)) k) (position (i + d * (i / d) + d) k)

variable {V : Type} [Inhabited V]

/-- Lane `k` of vector `i` holds position `position i k`, at stage `t`. -/
def InRegisters (ops : I16Lanes V) (lane : V → Nat → I16) (invert : Bool) (F : Poly) (t : Nat)
    (position : Nat → Nat → Nat) (v : Array V 8#usize) : Prop :=
  ∀ i < 8, ∀ k < ops.LANES.val, Has invert F t (position i k) (lane v.val[i]! k)

variable {ops : I16Lanes V} {lane : V → Nat → I16} {token : ops.Token} {invert : Bool} {F : Poly}
  {t : Nat} {position : Nat → Nat → Nat} {stages : Nat → Nat} {v : Array V 8#usize} {l : List I16}
  {node : Usize}

/-- A loop whose four turns each replace two vectors `d` apart. -/
private theorem pairs_spec {body : Usize → Array V 8#usize → Result (Array V 8#usize)} (d : Nat)
    (Before After : Nat → V → Prop) (apart : d = 1 ∨ d = 2 ∨ d = 4)
    (before : ∀ j < 8, Before j v.val[j]!)
    (turn : ∀ (i : Usize) s j, i.val < 4 → i.val + d * (i.val / d) = j → j + d < 8 →
      Before j s.val[j]! → Before (j + d) s.val[j + d]! → body i s ⦃ r =>
        ∃ a b, r.val = (s.val.set j a).set (j + d) b ∧ After j a ∧ After (j + d) b ⦄) :
    forRange 0#usize 4#usize v body ⦃ r => ∀ j < 8, After j r.val[j]! ⦄ := by
  have turns : ∀ i < 4, let j := i + d * (i / d); j + d < 8 ∧ ∀ k < 8,
      k % d + d * (k / (2 * d)) < 4 ∧ (k % d + d * (k / (2 * d)) = i ↔ k = j ∨ k = j + d) := by
    obtain rfl | rfl | rfl := apart <;> decide
  refine spec_mono (forRange_spec (fun n s => ∀ k < 8,
    (if k % d + d * (k / (2 * d)) < n then After else Before) k s.val[k]!) (by decide)
    (by simpa using before) fun i s ⟨_, inside⟩ holds => ?_) fun r all k small => ?_
  · obtain ⟨fits, whose⟩ := turns i.val inside
    generalize j_eq : i.val + d * (i.val / d) = j at fits whose
    have first := holds j (by omega)
    have second := holds (j + d) fits
    rw [if_neg (by have := whose j (by omega); omega)] at first
    rw [if_neg (by have := whose (j + d) fits; omega)] at second
    refine spec_mono (turn i s j inside j_eq fits first second)
      fun r ⟨a, b, new, _, _⟩ k small => ?_
    have old := holds k small
    have whose := (whose k small).2
    generalize k % d + d * (k / (2 * d)) = m at old whose
    clear holds j_eq turns turn
    rw [new]
    by_cases k = j
    · simp_lists [*]
    by_cases k = j + d
    · simp_lists [*]
    simpa (disch := omega) only [List.getElem!_set_of_ne, show m < i.val + 1 ↔ m < i.val by omega]
      using old
  · have := all k small
    rwa [if_pos (by exact ((turns 0 (by decide)).2 k small).1)] at this

variable [vector : I16Vector ops lane]

/-! ## Layers in registers -/

@[step] theorem across_layer_spec {depth : Usize}
    (before : InRegisters ops lane invert F t position v)
    (check : let d := 4 / 2 ^ depth.val
      t < 7 ∧ depth.val ≤ 2 ∧ node.val < 8 ∧ d * ops.LANES.val = distance invert t ∧
      pairsMeet ops.LANES.val d (distance invert t) (fun i _ => node.val * 2 ^ depth.val + i / d)
        position) :
    ntt.across_layer invert ops token v node depth ⦃ r =>
      InRegisters ops lane invert F (t + 1) position r ⦄ := by
  have := vector.width
  obtain ⟨last, shallow, _, apart, meet⟩ := check
  have depths : ∀ depth ≤ 2, 2 ^ (2 - depth) = 4 / 2 ^ depth ∧ 2 ^ depth ≤ 4 ∧
      (4 / 2 ^ depth = 1 ∨ 4 / 2 ^ depth = 2 ∨ 4 / 2 ^ depth = 4) := by decide
  obtain ⟨shift, few, ds⟩ := depths _ shallow
  have := Nat.mul_le_mul (show node.val ≤ 7 by omega) few
  have := (by decide : ∀ invert, ∀ t < 7, distance invert t ≤ 128) invert t last
  step [ntt.across_layer] as ⟨d, d_eq, _⟩
  rw [← d_eq] at shift ds apart meet
  clear depths d_eq
  refine pairs_spec d.val (fun j x => ∀ k < ops.LANES.val, Has invert F t (position j k) (lane x k))
    (fun j x => ∀ k < ops.LANES.val, Has invert F (t + 1) (position j k) (lane x k)) ds before
    fun i s j inside j_eq _ left right => ?_
  have := Nat.div_le_self i.val d.val
  step [ntt.across_layer]
  step as ⟨child, child_eq, _⟩
  simp only [*] at child_eq
  rw [← child_eq] at j_eq
  step
  step as ⟨first, _⟩
  obtain rfl : first.val = j := by scalar_tac
  iterate 4 step
  step as ⟨_, second⟩
  step
  step [butterfly_spec] using F, t as ⟨a, b, butterfly⟩
  step*
  have both (k) (lanes : k < ops.LANES.val) := butterfly k lanes (position first.val k)
    (position (first.val + d.val) k)
    (by have := below_iff.1 (below_iff.1 meet _ inside) k lanes
        simp only [← child_eq, j_eq] at this
        rwa [show _ / 2 = node.val * 2 ^ depth.val + child.val by scalar_tac])
    (by subst_vars; exact left k lanes) (by subst_vars; rw [second]; exact right k lanes)
  exact ⟨a, b, by simp only [scalar_simps, *], fun k h => (both k h).1, fun k h => (both k h).2⟩

@[step] theorem within_spec {n : Usize} (before : InRegisters ops lane invert F t position v)
    (check : t < 7 ∧ (n.val = 2 ∨ n.val = 4 ∨ n.val = 8 ∨ n.val = 16 ∨ n.val = 32) ∧
      n.val ≤ ops.LANES.val ∧ node.val < 8 ∧ n.val * (4 * node.val + 4) ≤ 256 ∧
      2 * ops.LANES.val / n.val = distance invert t ∧
      pairsMeet ops.LANES.val 1 (distance invert t)
        (fun i k => (n.val * (4 * node.val + i) + k % n.val) / 2) position) :
    ntt.within invert n ops token v node ⦃ r =>
      InRegisters ops lane invert F (t + 1) position r ⦄ := by
  have := vector.width
  obtain ⟨last, power, _, _, fits, apart, meet⟩ := check
  refine pairs_spec 1 (fun j x => ∀ k < ops.LANES.val, Has invert F t (position j k) (lane x k))
    (fun j x => ∀ k < ops.LANES.val, Has invert F (t + 1) (position j k) (lane x k))
    (.inl rfl) before fun i s j inside j_eq _ left right => ?_
  have meet := below_iff.1 (below_iff.1 meet _ inside)
  rw [j_eq] at meet
  obtain rfl : j = 2 * i.val := by omega
  clear j_eq
  have := Nat.le_trans (Nat.mul_le_mul_left n.val (show 4 * node.val + i.val + 1 ≤ _ by omega)) fits
  rw [Nat.mul_succ] at this
  iterate 9 step [ntt.within]
  step [butterfly_spec] using F, t as ⟨a, b, butterfly⟩ by simp only [*, and_self]
  step*
  have both (k) (lanes : k < ops.LANES.val) := butterfly k lanes (position (2 * i.val) k)
    (position (2 * i.val + 1) k) (by simp only [*]) (by simp only [*]) (by simp only [*])
  exact ⟨a, b, by simp only [scalar_simps, *], fun k h => (both k h).1, fun k h => (both k h).2⟩

omit [Inhabited V] in
private theorem shuffle_lanes {source : Nat → Nat → Nat} {i : Nat} {a b first second : V}
    (inside : ∀ w ∈ [8, 16, 32], ∀ e < 2 * w, source w e < 2 * w)
    (left : ∀ k < ops.LANES.val, Has invert F t (position (2 * i) k) (lane a k))
    (right : ∀ k < ops.LANES.val, Has invert F t (position (2 * i + 1) k) (lane b k))
    (moved : ∀ e < 2 * ops.LANES.val, joined lane ops.LANES.val first second e =
      joined lane ops.LANES.val a b (source ops.LANES.val e)) :
    let next := shuffled ops.LANES.val source position
    (∀ k < ops.LANES.val, Has invert F t (next (2 * i) k) (lane first k)) ∧
      ∀ k < ops.LANES.val, Has invert F t (next (2 * i + 1) k) (lane second k) := by
  have inside := inside ops.LANES.val (by simpa using vector.width)
  generalize ops.LANES.val = w at *
  have old (e) (h : e < 2 * w) :
      Has invert F t (position (2 * i + e / w) (e % w)) (joined lane w a b e) := by
    unfold joined
    split
    next low => rw [Nat.div_eq_of_lt low, Nat.mod_eq_of_lt low]; exact left e low
    next =>
      obtain ⟨quotient, rest⟩ : e / w = 1 ∧ e % w = e - w :=
        (Nat.div_mod_unique (by omega)).2 (by omega)
      rw [quotient, rest]
      exact right _ (by omega)
  have new (e) (h : e < 2 * w) := moved e h ▸ old _ (inside e h)
  refine ⟨fun k h => ?_, fun k h => ?_⟩
  · simpa [shuffled, joined, h] using new k (by omega)
  · simpa [shuffled, joined, show (2 * i + 1) / 2 = i by omega, show ¬w + k < w by omega]
      using new (w + k) (by omega)

@[step] theorem zip_spec (before : InRegisters ops lane invert F t position v) :
    ntt.zip ops v ⦃ r =>
      InRegisters ops lane invert F t (shuffled ops.LANES.val zipSource position) r ⦄ := by
  refine pairs_spec 1 (fun j x => ∀ k < ops.LANES.val, Has invert F t (position j k) (lane x k))
    (fun j x => ∀ k < ops.LANES.val,
      Has invert F t (shuffled ops.LANES.val zipSource position j k) (lane x k))
    (.inl rfl) before fun i s j _ _ _ left right => ?_
  obtain rfl : j = 2 * i.val := by omega
  iterate 5 step [ntt.zip]
  step as ⟨a, b, moved⟩
  step*
  exact ⟨a, b, by simp only [scalar_simps, *],
    shuffle_lanes (by decide +kernel) left right (by simp +contextual only [*, implies_true])⟩

@[step] theorem unzip_spec (before : InRegisters ops lane invert F t position v) :
    ntt.unzip ops v ⦃ r =>
      InRegisters ops lane invert F t (shuffled ops.LANES.val unzipSource position) r ⦄ := by
  refine pairs_spec 1 (fun j x => ∀ k < ops.LANES.val, Has invert F t (position j k) (lane x k))
    (fun j x => ∀ k < ops.LANES.val,
      Has invert F t (shuffled ops.LANES.val unzipSource position j k) (lane x k))
    (.inl rfl) before fun i s j _ _ _ left right => ?_
  obtain rfl : j = 2 * i.val := by omega
  iterate 5 step [ntt.unzip]
  step as ⟨a, b, moved⟩
  step*
  exact ⟨a, b, by simp only [scalar_simps, *],
    shuffle_lanes (by decide +kernel) left right (by simp +contextual only [*, implies_true])⟩

/-! ## Memory -/

@[step] theorem load_block_spec {source : Slice I16} {lo : Nat}
    (memory : InMemory invert F stages l) (borrowed : source.val = l.slice lo 256)
    (check : lo + 8 * ops.LANES.val ≤ 256 ∧
      below (8 * ops.LANES.val) fun e => (stages (lo + e)).beq (stages lo)) :
    ntt.load_block ops token source ⦃ r =>
      InRegisters ops lane invert F (stages lo) (fun i k => lo + (ops.LANES.val * i + k)) r ⦄ := by
  obtain ⟨_, has⟩ := memory
  obtain ⟨_, level⟩ := check
  step [ntt.load_block]
  refine Array.forRange_set_spec (fun i x => ∀ k < ops.LANES.val,
    Has invert F (stages lo) (lo + (ops.LANES.val * i + k)) (lane x k)) fun i _ inside _ => ?_
  have := Nat.mul_le_mul_left ops.LANES.val (show i.val ≤ 7 by scalar_tac)
  step* [ntt.load_block]
  refine ⟨_, ‹_›, fun k _ => ?_⟩
  rw [← Nat.eq_of_beq_eq_true (below_iff.1 level (ops.LANES.val * i.val + k) (by omega))]
  simp_lists [*]

@[step] theorem store_block_spec {target : Slice I16} {lo : Nat}
    (registers : InRegisters ops lane invert F t position v) (memory : InMemory invert F stages l)
    (borrowed : target.val = l.slice lo 256)
    (check : lo + 8 * ops.LANES.val ≤ 256 ∧ below 8 fun i => below ops.LANES.val fun k =>
      (position i k).beq (lo + (ops.LANES.val * i + k))) :
    ntt.store_block ops v target ⦃ r =>
      InMemory invert F (restage stages lo (lo + 8 * ops.LANES.val) t) (l.setSlice lo r.val) ⦄ := by
  obtain ⟨_, has⟩ := memory
  obtain ⟨_, ordered⟩ := check
  rw [ntt.store_block]
  step [forRange_stride_spec] using ops.LANES.val, 8 * ops.LANES.val, fun n s =>
    s.val.length = target.val.length ∧ Filled (fun e => Has invert F t (lo + e)) target.val n s.val
    as ⟨r, _, filled⟩
  · exact .start
  · intro i s _ ⟨_, before⟩
    have := vector.width
    have inside : i.val < 8 := Nat.lt_of_mul_lt_mul_left (a := ops.LANES.val) (by omega)
    step* [ntt.store_block]
    refine ⟨by scalar_tac, ?_⟩
    store_lanes before
    intro k lanes
    rw [← Nat.eq_of_beq_eq_true (below_iff.1 (below_iff.1 ordered _ inside) k lanes)]
    simp only [*]
    exact registers _ inside k lanes
  · refine ⟨by scalar_tac, fun p _ => ?_⟩
    rw [restage_eq]
    by_cases p < lo
    · simp_lists [has]
    obtain ⟨e, rfl⟩ := Nat.exists_eq_add_of_le (Nat.le_of_not_lt ‹_›)
    by_cases e < 8 * ops.LANES.val
    · simp_lists [Nat.add_sub_cancel_left, filled.done]
    · simp_lists [Nat.add_sub_cancel_left, filled.rest, borrowed, has]

omit [Inhabited V] in
include vector in
/-- One turn of `outer_node` replaces two vectors `len` apart. -/
private theorem outer_turn_spec {lo len i : Usize} {f : poly.Poly} (F : Poly) (t : Nat)
    (last : t < 7) (apart : len.val = distance invert t)
    (fits : lo.val + ops.LANES.val * i.val + len.val + ops.LANES.val ≤ 256 ∧ node.val ≤ 3) :
    ntt.outer_node.loop0 invert ops token node lo len i f ⦃ r =>
      let low := lo.val + ops.LANES.val * i.val; let high := low + len.val
      ∃ a b : Nat → I16,
        (∀ p, r._0.val[p]! = if high ≤ p ∧ p < high + ops.LANES.val then b (p - high)
          else if low ≤ p ∧ p < low + ops.LANES.val then a (p - low) else f._0.val[p]!) ∧
        ∀ k < ops.LANES.val, meets (distance invert t) node.val (low + k) (high + k) →
          Has invert F t (low + k) f._0.val[low + k]! →
          Has invert F t (high + k) f._0.val[high + k]! →
          Has invert F (t + 1) (low + k) (a k) ∧ Has invert F (t + 1) (high + k) (b k) ⦄ := by
  have : 8 ≤ ops.LANES.val := by have := vector.width; omega
  step [ntt.outer_node]
  step as ⟨low, low_eq⟩
  rw [show lo.val + ops.LANES.val * i.val = low.val by omega] at fits ⊢
  iterate 5 step
  step [butterfly_spec] using F, t as ⟨a, b, butterfly⟩
  step as ⟨_, first⟩
  step as ⟨_, length, values, kept⟩
  step as ⟨_, high⟩
  step as ⟨_, second⟩
  step as ⟨_, length', values', kept'⟩
  refine spec_ok.2 ⟨lane a, lane b, fun p => ?_, fun k lanes meet left right => ?_⟩
  · simp only [Array.val_setSlice]
    rw [getElem!_stored kept' values' length' second (by scalar_tac),
      getElem!_stored kept values length first (by scalar_tac), high]
  · clear apart low_eq
    refine butterfly k lanes _ _ (by rwa [show (2 * node.val + k % 2) / 2 = node.val by omega])
      ?_ ?_ <;> simp_lists [*]

/-- The first position under node 1, 2 or 3, and the distance of its butterflies. -/
def outerSpan (node : Nat) : Nat × Nat := if node = 1 then (0, 128) else (128 * (node - 2), 64)

omit [Inhabited V] in
include vector in
@[step] theorem outer_node_spec {f : poly.Poly} (memory : InMemory invert F stages l)
    (same : f._0.val = l)
    (check : let lo := (outerSpan node.val).1; let len := (outerSpan node.val).2
      1 ≤ node.val ∧ node.val ≤ 3 ∧ stages lo < 7 ∧ len = distance invert (stages lo) ∧
      (below (2 * len) fun e => (stages (lo + e)).beq (stages lo)) ∧
      below len fun e => meets len node.val (lo + e) (lo + e + len)) :
    ntt.outer_node invert ops token f node ⦃ r =>
      let lo := (outerSpan node.val).1; let len := (outerSpan node.val).2
      InMemory invert F (restage stages lo (lo + 2 * len) (stages lo + 1)) r._0.val ⦄ := by
  have width := vector.width
  subst same
  obtain ⟨lower, upper, last, apart, level, meet⟩ := check
  refine spec_bind (P := fun (lo, len) => outerSpan node.val = (lo.val, len.val) ∧
    lo.val + 2 * len.val ≤ 256 ∧ (len.val = 64 ∨ len.val = 128))
    ?_ fun (lo, len) ⟨span, _, lens⟩ => ?_
  · keep_only lower upper
    step* by rw [outerSpan]; split <;> simp only [Prod.mk.injEq] <;> scalar_tac
  simp only [span] at last apart level meet ⊢
  step as ⟨_, count⟩
  step [forRange_stride_spec] using ops.LANES.val, len.val, fun n s => ∀ p < 256, Has invert F
    (if lo.val ≤ p ∧ p < lo.val + n ∨ lo.val + len.val ≤ p ∧ p < lo.val + len.val + n
      then stages lo.val + 1 else stages p) p s._0.val[p]! as ⟨_, all⟩
  · obtain h | h | h := width <;> simp only [count, h] <;> omega
  · simp_lists [memory.2]
  · intro i s fits before
    have level (p) (_ : lo.val ≤ p) (_ : p < lo.val + 2 * len.val) : stages p = stages lo.val :=
      Nat.add_sub_cancel' ‹lo.val ≤ p› ▸ Nat.eq_of_beq_eq_true
        (below_iff.1 level (p - lo.val) (by omega))
    refine spec_mono (outer_turn_spec F (stages lo.val) last apart (by omega))
      fun r ⟨a, b, moved, new⟩ p _ => ?_
    generalize ops.LANES.val * i.val = n at *
    have both (k) (lanes : k < ops.LANES.val) := new k lanes
      (by simpa only [apart, Nat.add_assoc, Nat.add_comm k]
            using below_iff.1 meet (n + k) (by omega))
      (by have := before (lo.val + n + k) (by omega)
          rwa [if_neg (by omega), level _ (by omega) (by omega)] at this)
      (by have := before (lo.val + n + len.val + k) (by omega)
          rwa [if_neg (by omega), level _ (by omega) (by omega)] at this)
    have old := before p ‹_›
    rw [moved]
    by_cases high : lo.val + n + len.val ≤ p ∧ p < lo.val + n + len.val + ops.LANES.val
    · rw [if_pos high, if_pos (by omega)]
      simpa only [Nat.add_sub_cancel' high.1] using (both (p - (lo.val + n + len.val)) (by omega)).2
    by_cases low : lo.val + n ≤ p ∧ p < lo.val + n + ops.LANES.val
    · rw [if_neg high, if_pos low, if_pos (by omega)]
      simpa only [Nat.add_sub_cancel' low.1] using (both (p - (lo.val + n)) (by omega)).1
    rw [if_neg high, if_neg low]
    split at old
    · rwa [if_pos (by omega)]
    · rwa [if_neg (by omega)]
  · refine ⟨by scalar_tac, fun p small => ?_⟩
    rw [restage_eq, ite_cond_congr (propext (show _ ↔ lo.val ≤ p ∧ p < lo.val + len.val ∨
      lo.val + len.val ≤ p ∧ p < lo.val + len.val + len.val by omega))]
    exact all p small

end Proofs.MLKEM

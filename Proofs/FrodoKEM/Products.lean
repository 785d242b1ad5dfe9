import Aeneas.Extracted.FrodoKEM.Kernels
import Proofs.Arch.Vectors
import Proofs.FrodoKEM.Strips

/-! # The two tiled products are the plain ones, at any width of vector -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem matrix kernels arch.lanes

variable {V : Type} {ops : I16Lanes V} {lane : V → Nat → I16} [vector : I16Vector ops lane]
  {token : ops.Token} {x y : Slice Tile}

include vector

/-- `V::load(token, &x[t].0[i][start..])`, and then `rest`. -/
private theorem load_cells {β : Type} {t i start : Usize} {rest : V → Result β} {post : β → Prop}
    (fits : t.val < x.val.length ∧ i.val < 8 ∧ start.val + ops.LANES.val ≤ 32)
    (next : ∀ v,
      (∀ l < ops.LANES.val, (lane v l).bv = cell x.val i.val (32 * t.val + start.val + l)) →
      (rest v).spec post) :
    (do let tile ← x.index_usize t
        let row ← tile._0.index_usize i
        let part ← row.subslice start 32#usize
        ops.load token part >>= rest).spec post := by
  iterate 4 step
  refine next _ fun l low => ?_
  rw [cell_eq t.val (start.val + l) (by omega)]
  simp_lists [*]

/-- The loop over the vectors in a row of a tile. The invariant sees the columns done. -/
private theorem each_part_spec {σ : Type} {state : σ} {body : Usize → σ → Result σ}
    (invariant : Nat → σ → Prop) (start : invariant 0 state)
    (turn : ∀ (part : Usize) s, ops.LANES.val * part.val + ops.LANES.val ≤ 32 →
      invariant (ops.LANES.val * part.val) s →
      body part s ⦃ r => invariant (ops.LANES.val * part.val + ops.LANES.val) r ⦄) :
    (do forRange 0#usize (← WIDTH / ops.LANES) state body) ⦃ r => invariant 32 r ⦄ := by
  have width := vector.width
  step as ⟨count, count_eq⟩
  refine forRange_stride_spec ops.LANES.val 32 invariant ?_ start turn
  obtain same | same | same := width <;> rw [count_eq, same]

/-! ## `x · yᵀ` -/

private theorem sum_of_lanes_spec {v : V} :
    sum_of_lanes ops v ⦃ r => r.bv = total (fun l => (lane v l).bv) ops.LANES.val ⦄ := by
  have := vector.width
  step [sum_of_lanes] as ⟨stored, _, lanes, _⟩
  refine count_spec _ (fun n (r : I16) => r.bv = total (fun l => (lane v l).bv) n) rfl rfl
    fun j r low before => ?_
  step [sum_of_lanes] as ⟨_, same⟩
  dsimp only at before ⊢
  rw [spec_ok, total, ← before, ← lanes _ low, same, Array.val_from_slice (by scalar_tac)]
  rfl

variable [Inhabited V]

/-- The lanes of `sums[i]` add up to the first `n i` terms of entry `i`, `k` of the product. -/
private def Partial (count : Nat) (lane : V → Nat → I16) (x y : List Tile) (k : Nat) (n : Nat → Nat)
    (sums : Array V 8#usize) : Prop :=
  ∀ i < 8, total (fun l => (lane sums.val[i]! l).bv) count =
    total (fun j => cell x i j * cell y k j) (n i)

private theorem dot_tile_spec {k t : Usize} {sums : Array V 8#usize}
    (fits : k.val < 8 ∧ t.val < x.val.length ∧ t.val < y.val.length)
    (before : Partial ops.LANES.val lane x.val y.val k.val (fun _ => 32 * t.val) sums) :
    add_dot_products.loop1 ops token x y k t sums ⦃ r =>
      Partial ops.LANES.val lane x.val y.val k.val (fun _ => 32 * t.val + 32) r ⦄ := by
  refine each_part_spec (ops := ops)
    (fun c => Partial ops.LANES.val lane x.val y.val k.val fun _ => 32 * t.val + c) before
    fun part sums room before => ?_
  step [add_dot_products.loop2] as ⟨start, start_eq⟩
  rw [← start_eq] at room before ⊢
  clear start_eq
  refine load_cells (by omega) fun factor right => ?_
  refine spec_bind (count_spec 8 (fun n => Partial ops.LANES.val lane x.val y.val k.val
    fun i => if i < n then 32 * t.val + start.val + ops.LANES.val else 32 * t.val + start.val) rfl
    before fun i sums row before => ?_) fun r after => spec_ok.2 fun i row => ?_
  case refine_2 => simpa only [row, if_true, Nat.add_assoc] using after i row
  step [add_dot_products.loop3] as ⟨_, old⟩
  subst old
  refine load_cells (by omega) fun v left => ?_
  step as ⟨product, multiplied⟩
  step as ⟨sum, added⟩
  refine spec_mono (Array.update_spec row) fun _ same a low => ?_
  have before := before a low
  dsimp only at before ⊢
  rw [same, Array.val_set, List.getElem!_set (by scalar_tac)]
  split
  · subst a
    rw [if_neg (by omega)] at before
    rw [if_pos (by omega), total_split (m := _ + _), ← before, ← total_add]
    exact total_congr fun l low => by
      rw [added l low, multiplied l low, ← left l low, ← right l low]
      rfl
  · simp only [before, show a < i.val + 1 ↔ a < i.val by omega]

theorem add_dot_products_spec {out : Square} (length : x.val.length = y.val.length) :
    add_dot_products ops token x y out ⦃ r => ∀ i < 8, ∀ k < 8, entry r i k =
      entry out i k + total (fun j => cell x.val i j * cell y.val k j) (32 * x.val.length) ⦄ := by
  step [add_dot_products] as ⟨whole, same⟩
  obtain rfl : whole = y := Slice.ext (same.trans (List.slice_all rfl (by omega)))
  let Done := Adds (fun i k => 8 * k + i)
    (fun i k => total (fun j => cell x.val i j * cell whole.val k j) (32 * x.val.length)) out
  refine spec_mono (count_spec 8 (fun k => Done (8 * k)) rfl (fun _ _ _ _ => rfl)
    fun k m column before => ?_)
    fun r all i row k column => (all i row k column).trans (if_pos (by dsimp only; omega))
  step [add_dot_products.loop0] as ⟨zero, zeros⟩
  refine spec_bind (count_spec _
    (fun t => Partial ops.LANES.val lane x.val whole.val k.val fun _ => 32 * t) Slice.val_len
    (fun i row => total_eq_zero fun l low => ?_)
    fun t sums inside => dot_tile_spec (by omega)) fun sums all => ?_
  · rw [Array.val_repeat, List.getElem!_replicate (by exact row), zeros l low]
    rfl
  refine count_spec 8 (fun i => Done (8 * k.val + i)) rfl before fun i m row before => ?_
  step* [add_dot_products.loop4, sum_of_lanes_spec]
  subst_vars
  exact Adds.next (n := 8 * k.val + i.val) before (Eq.trans ‹_› (all _ row))

/-! ## `w · x` -/

private theorem weights_spec {w : Square} {blank : Array (Array V 8#usize) 8#usize} :
    forRange 0#usize 8#usize blank (add_product.loop0 ops token w) ⦃ r =>
      ∀ i < 8, ∀ k < 8, ∀ l < ops.LANES.val, (lane r.val[i]!.val[k]! l).bv = entry w i k ⦄ := by
  let Done (n : Nat) (r : Array (Array V 8#usize) 8#usize) := ∀ i < 8, ∀ k < 8, 8 * i + k < n →
    ∀ l < ops.LANES.val, (lane r.val[i]!.val[k]! l).bv = entry w i k
  refine spec_mono (count_spec 8 (fun i => Done (8 * i)) rfl nofun fun i r row before => ?_)
    fun r all i row k column => all i row k column (by omega)
  refine count_spec 8 (fun k => Done (8 * i.val + k)) rfl before fun k r column before => ?_
  step* [add_product.loop1]
  subst_vars
  intro a _ b _ _ l low
  by_cases same : a = i.val
  · by_cases here : b = k.val
    · simp_lists [*, entry]
    · rw [← before a ‹_› b ‹_› (by omega) l low]
      simp_lists [same]
  · rw [← before a ‹_› b ‹_› (by omega) l low]
    simp_lists

section Product

variable {w : Square} {weights : Array (Array V 8#usize) 8#usize} {old : List Tile}
  {out : Slice Tile}

/-- `old + w · x`. -/
private abbrev sumWith (old : List Tile) (w : Square) (x : List Tile) : Table :=
  fun i j => cell old i j + total (fun k => entry w i k * cell x k j) 8

private theorem product_part_spec {t part : Usize}
    (spread : ∀ i < 8, ∀ k < 8, ∀ l < ops.LANES.val,
      (lane weights.val[i]!.val[k]! l).bv = entry w i k)
    (fits : t.val < x.val.length ∧ t.val < old.length)
    (room : ops.LANES.val * part.val + ops.LANES.val ≤ 32)
    (before : Writes (sumWith old w x.val) old
      (fun _ j => j < 32 * t.val + ops.LANES.val * part.val) out.val) :
    add_product.loop3 ops token x weights t part out ⦃ r => Writes (sumWith old w x.val) old
      (fun _ j => j < 32 * t.val + (ops.LANES.val * part.val + ops.LANES.val)) r.val ⦄ := by
  step [add_product.loop3] as ⟨start, start_eq⟩
  rw [← start_eq] at room before ⊢
  clear start_eq
  step
  refine spec_bind (Array.forRange_set_spec (fun k v => ∀ l < ops.LANES.val,
    (lane v l).bv = cell x.val k (32 * t.val + start.val + l)) fun k rows row _ =>
    load_cells (by scalar_tac) fun v loaded =>
      spec_mono (Array.update_spec row) fun _ same => ⟨v, same, loaded⟩) fun rows loaded => ?_
  refine spec_mono (count_spec 8 (fun n (r : Slice Tile) => Writes (sumWith old w x.val) old
    (fun i j => j < 32 * t.val + start.val ∨ i < n ∧ j < 32 * t.val + start.val + ops.LANES.val)
    r.val) rfl before.congr fun i r row before => ?_) fun _ after => after.congr
  have length := before.length
  refine load_cells (by omega) fun first untouched => ?_
  refine spec_bind (count_spec 8 (fun n v => ∀ l < ops.LANES.val,
    (lane v l).bv = (lane first l).bv +
      total (fun k => entry w i.val k * cell x.val k (32 * t.val + start.val + l)) n) rfl
    (fun _ _ => (BitVec.add_zero _).symm) fun k v column before => ?_) fun sum summed => ?_
  · iterate 3 step [add_product.loop6]
    subst_vars
    step as ⟨_, multiplied⟩
    refine spec_mono (vector.add ..) fun _ added l low => ?_
    dsimp only at before
    rw [total, ← BitVec.add_assoc, ← before l low, ← loaded _ column l low,
      ← spread _ row _ column l low, BitVec.mul_comm, added l low, multiplied l low]
    rfl
  step as ⟨_, tile⟩
  step as ⟨_, line⟩
  subst tile line
  step as ⟨borrowed, borrowed_eq⟩
  step as ⟨stored, size, values, kept⟩
  have new := getElem!_stored kept values size borrowed_eq (by scalar_tac)
  refine spec_ok.2 (before.row start.val ops.LANES.val (by omega) (fun c low => ?_)
    (fun c _ away => (new c).trans (if_neg (by omega))) (by omega))
  rw [Array.val_setSlice, new, if_pos (by omega), Nat.add_sub_cancel_left, summed c low,
    untouched c low, before.outside _ row _ (by omega)]

theorem add_product_spec (length : x.val.length = out.val.length) :
    add_product ops token w x out ⦃ r => r.val.length = out.val.length ∧
      ∀ i < 8, ∀ j < 32 * out.val.length,
        cell r.val i j = cell out.val i j + total (fun k => entry w i k * cell x.val k j) 8 ⦄ := by
  step [add_product] as ⟨whole, same⟩
  obtain rfl : whole = out := Slice.ext (same.trans (List.slice_all rfl (by omega)))
  step
  refine spec_bind weights_spec fun weights spread => ?_
  refine spec_bind (count_spec _ (fun t (r : Slice Tile) =>
    Writes (sumWith whole.val w x.val) whole.val (fun _ j => j < 32 * t) r.val) Slice.val_len .start
    fun t r inside before => ?_) fun r all => spec_ok.2 ?_
  · exact each_part_spec (ops := ops) (fun c (r : Slice Tile) =>
      Writes (sumWith whole.val w x.val) whole.val (fun _ j => j < 32 * t.val + c) r.val) before
      fun _ _ => product_part_spec spread (by omega)
  · rw [Slice.val_setSlice, List.setSlice_all (by rfl) all.length]
    exact ⟨all.length, fun i row j column => all.inside i row j (by omega)⟩

end Product

end Proofs.FrodoKEM

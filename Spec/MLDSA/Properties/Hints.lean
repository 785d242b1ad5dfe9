import Spec.MLDSA.Conversion
import Spec.Notation.Properties.Loops
import Spec.Notation.Properties.Strings

/-!
# A hint has one encoding

FIPS 204 (13 August 2024), Algorithms 20 and 21. HintBitUnpack accepts exactly the outputs of
HintBitPack on hints with at most ω ones, and undoes it.
-/

namespace Spec.MLDSA

variable {ω k : Nat} {y : Bytes (ω + k)} {h : Hint k}

private theorem range_append {a b c : Nat} (first : a ≤ b) (second : b ≤ c) :
    range a c = range a b ++ range b c := by
  rw [range, show c - a = b - a + (c - b) by omega, ← List.range'_append_1,
    Nat.add_sub_cancel' first]
  rfl

private theorem range_succ {a b : Nat} (order : a ≤ b) : range a (b + 1) = range a b ++ [b] := by
  rw [range_append order (Nat.le_add_right b 1)]
  simp [range]

private theorem length_range (a b : Nat) : (range a b).length = b - a := List.length_range'

private theorem range_self (a : Nat) : range a a = [] := by simp [range]

/-! ## The ones of a hint -/

/-- The positions below `n` of the ones in polynomial `i`, in increasing order. -/
private def ones (h : Hint k) (i n : Nat) : List Nat :=
  (range 0 n).filter fun j => (h[i]?.bind (·[j]?)).getD false

/-- The positions of the ones in the first `i` polynomials. -/
private def positions (h : Hint k) (i : Nat) : List Nat := (range 0 i).flatMap (ones h · 256)

private theorem positions_succ (h : Hint k) (i : Nat) :
    positions h (i + 1) = positions h i ++ ones h i 256 := by
  rw [positions, range_succ (Nat.zero_le i), List.flatMap_append, List.flatMap_singleton, positions]

private theorem positions_prefix (h : Hint k) {i n : Nat} (order : i ≤ n) :
    positions h i <+: positions h n := by
  rw [positions, positions, range_append (Nat.zero_le i) order, List.flatMap_append]
  exact List.prefix_append ..

private theorem mem_ones {i j : Nat} (inside : i < k) :
    j ∈ ones h i 256 ↔ ∃ _ : j < 256, h[i][j] = true := by
  by_cases small : j < 256 <;> simp [ones, mem_range, inside, small]

private theorem ones_increasing (h : Hint k) (i n : Nat) : (ones h i n).Pairwise (· < ·) :=
  (List.pairwise_lt_range' 1).filter _

private theorem count_eq (h : Hint k) : h.flatten.count true = (positions h k).length := by
  have entries {α : Type} {n : Nat} (v : Vector α n) :
      v.toList.map some = (range 0 n).map (v[·]?) :=
    List.ext_getElem (by simp [range]) fun i _ _ => by simp [range]
  have row (r : Bits 256) :
      r.count true = ((range 0 256).filter fun j => r[j]?.getD false).length := by
    have := congrArg (List.countP (·.getD false)) (entries r)
    simp only [List.countP_map, Function.comp_def, Option.getD_some] at this
    rw [← List.countP_eq_length_filter, ← this, ← Vector.count_toList, List.count_eq_countP]
    simp only [beq_true]
  have total (v : Vector Nat k) : v.sum = v.toList.sum := by
    obtain ⟨⟨l⟩, _⟩ := v
    simp
  rw [Vector.count_flatten, positions, List.length_flatMap, total]
  refine congrArg List.sum (List.ext_getElem (by simp [range]) fun i inside _ => ?_)
  have inside : i < k := by simpa using inside
  have index : (range 0 k)[i]'(by rwa [length_range]) = i := by simp [range]
  simp only [Vector.getElem_toList, Vector.getElem_map, row, List.getElem_map, index, ones,
    Vector.getElem?_eq_getElem inside, Option.bind_some]

/-! ## HintBitPack -/

/-- The array of Algorithm 20 with the positions `written` and the first `i` counts. -/
private def packed (ω : Nat) (h : Hint k) (written : List Nat) (i : Nat) : Bytes (ω + k) :=
  .ofFn fun p => UInt8.ofNat <|
    if p.val < ω then written[p.val]?.getD 0
    else if p.val - ω < i then (positions h (p.val - ω + 1)).length else 0

private theorem HintBitPack_eq (sparse : (positions h k).length ≤ ω) :
    HintBitPack ω h = packed ω h (positions h k) k := by
  simp only [HintBitPack]
  rw [forIn'_below fun i => ⟨(positions h i).length, packed ω h (positions h i) i⟩]
  case start =>
    refine congrArg _ (Vector.ext fun p _ => ?_)
    simp [packed, positions, range_self]
  case step =>
    intro i hi _
    rw [forIn'_below fun j =>
      ⟨(positions h i ++ ones h i j).length, packed ω h (positions h i ++ ones h i j) i⟩]
    case start => simp only [ones, range_self, List.filter_nil, List.append_nil]
    case step =>
      intro j hj _
      have next : ones h i (j + 1) = ones h i j ++ if h[i][j] then [j] else [] := by
        simp [ones, range_succ, List.filter_cons, hi, hj]
      have room : (positions h i ++ ones h i (j + 1)).length ≤ ω := by
        refine Nat.le_trans ?_ (Nat.le_trans (positions_prefix h hi).length_le sparse)
        simp only [positions_succ, ones, range_append (Nat.zero_le (j + 1)) hj, List.filter_append,
          List.length_append]
        omega
      rw [next, ← List.append_assoc] at room ⊢
      generalize positions h i ++ ones h i j = written at room
      split
      next one =>
        simp only [if_pos one, List.length_append, List.length_singleton] at room
        refine yield_congr₂ (by simp) (Vector.ext fun p _ => ?_)
        simp only [Vector.getElem_setIfInBounds, packed, Vector.getElem_ofFn]
        clear next sparse one
        grind
      next => rw [List.append_nil]; rfl
    simp only [pure_bind, ← positions_succ]
    refine yield_congr₂ rfl (Vector.ext fun p _ => ?_)
    simp only [Vector.getElem_set, packed, Vector.getElem_ofFn]
    grind
  rfl

/-! ## HintBitUnpack -/

private def entry (y : Bytes (ω + k)) (p : Nat) : Nat := (y[p]?.getD 0).toNat

private theorem entry_eq (y : Bytes (ω + k)) {p : Nat} (inside : p < ω + k) :
    y[p].toNat = entry y p := by
  rw [entry, Vector.getElem?_eq_getElem inside, Option.getD_some]

/-- The value of Index after `i` polynomials. -/
private def index (y : Bytes (ω + k)) : Nat → Nat
  | 0 => 0
  | i + 1 => entry y (ω + i)

/-- The positions that `y` lists for polynomial `i`. -/
private def listed (y : Bytes (ω + k)) (i : Nat) : List Nat :=
  (range (index y i) (index y (i + 1))).map (entry y)

/-- The hint of Algorithm 21 after `i` polynomials and the positions `more` of the next. -/
private def unpacked (y : Bytes (ω + k)) (i : Nat) (more : List Nat) : Hint k :=
  .ofFn fun r => .ofFn fun c => r.val < i ∧ c.val ∈ listed y r.val ∨ r.val = i ∧ c.val ∈ more

private theorem getElem_unpacked {i r c : Nat} {more : List Nat} (row : r < k) (column : c < 256) :
    (unpacked y i more)[r][c] = true ↔ r < i ∧ c ∈ listed y r ∨ r = i ∧ c ∈ more := by
  rw [unpacked, Vector.getElem_ofFn, Vector.getElem_ofFn, decide_eq_true_eq]

private theorem hint_ext {h' : Hint k}
    (same : ∀ r (_ : r < k) c (_ : c < 256), h[r][c] = true ↔ h'[r][c] = true) : h = h' :=
  Vector.ext fun r row => Vector.ext fun c column => Bool.eq_iff_iff.mpr (same r row c column)

private theorem getElem_set_one {i j r c : Nat} (_ : i < k) (_ : j < 256) (_ : r < k)
    (_ : c < 256) : (h.set i (h[i].set j true))[r][c] = true ↔ h[r][c] = true ∨ r = i ∧ c = j := by
  grind

private theorem set_unpacked {i j : Nat} (more : List Nat) (row : i < k) (column : j < 256) :
    (unpacked y i more).set i ((unpacked y i more)[i].set j true) = unpacked y i (more ++ [j]) :=
  hint_ext fun r _ c _ => by
    rw [getElem_set_one, getElem_unpacked, getElem_unpacked, List.mem_append, List.mem_singleton,
      and_or_left, or_assoc]

private theorem unpacked_listed (i : Nat) : unpacked y i (listed y i) = unpacked y (i + 1) [] :=
  hint_ext fun r _ c _ => by
    rw [getElem_unpacked, getElem_unpacked]
    grind

/-- The rule for a loop that gives up at the first `i` that is not `fine`. -/
private theorem forIn'_checks {β : Type} {a b : Nat} {init : β}
    {f : (i : Nat) → i ∈ range a b → β → Option (ForInStep β)} (state : Nat → β) (fine : Nat → Prop)
    [DecidablePred fine] (order : a ≤ b) (start : init = state a)
    (step : ∀ i (_ : a ≤ i) (_ : i < b) (h : i ∈ range a b),
      f i h (state i) = if fine i then some (.yield (state (i + 1))) else none) :
    forIn' (range a b) init f = if ∀ i ∈ range a b, fine i then some (state b) else none := by
  have general (n a) (f : (i : Nat) → i ∈ List.range' a n → β → Option (ForInStep β))
      (step : ∀ i h, f i h (state i) = if fine i then some (.yield (state (i + 1))) else none) :
      forIn' (List.range' a n) (state a) f =
        if ∀ i ∈ List.range' a n, fine i then some (state (a + n)) else none := by
    induction n generalizing a with
    | zero => simp
    | succ n ih =>
      refine (List.forIn'_cons (a := a) (as := List.range' (a + 1) n) f _).trans ?_
      by_cases first : fine a
      · rw [step, if_pos first]
        refine (ih (a + 1) _ fun i _ => step i _).trans ?_
        simp only [List.range'_succ, List.forall_mem_cons, first, true_and, Nat.add_assoc,
          Nat.add_comm 1]
      · rw [step, if_neg first, if_neg fun all => first (all a List.mem_cons_self)]
        rfl
  have result := general (b - a) a f fun i h => step i (mem_range.mp h).1 (mem_range.mp h).2 h
  rw [Nat.add_sub_cancel' order] at result
  exact start ▸ result

/-- The checks of lines 4 and 9 on polynomial `i`. -/
private abbrev Ordered (y : Bytes (ω + k)) (i : Nat) : Prop :=
  (index y i ≤ index y (i + 1) ∧ index y (i + 1) ≤ ω) ∧
    ∀ j ∈ range (index y i) (index y (i + 1)), index y i < j → entry y (j - 1) < entry y j

private theorem index_le (bounded : ∀ i < k, index y (i + 1) ≤ ω) : index y k ≤ ω := by
  cases k with
  | zero => exact Nat.zero_le ω
  | succ k => exact bounded k (Nat.lt_succ_self k)

private theorem HintBitUnpack_eq (y : Bytes (ω + k)) : HintBitUnpack ω y =
    if (∀ i ∈ range 0 k, Ordered y i) ∧ ∀ p ∈ range (index y k) ω, entry y p = 0
    then some (unpacked y k []) else none := by
  simp only [HintBitUnpack]
  rw [forIn'_checks (fun i => ⟨index y i, unpacked y i []⟩) (Ordered y) (Nat.zero_le k)]
  case start =>
    refine congrArg _ (Vector.ext fun r _ => Vector.ext fun c _ => ?_)
    simp [unpacked]
  case step =>
    intro i _ hi _
    have last : y[ω + i].toNat = index y (i + 1) := entry_eq y _
    dsimp only
    split
    next => rw [if_neg fun ordered => by have := ordered.1; omega]; rfl
    next =>
      rw [forIn'_checks (fun j => unpacked y i ((range (index y i) j).map (entry y)))
        (fun j => index y i < j → entry y (j - 1) < entry y j) (by omega)]
      case start => rw [range_self, List.map_nil]
      case step =>
        intro j low _ _
        simp only [ge_iff_le, UInt8.le_iff_toNat_le, entry_eq, set_unpacked, range_succ low,
          List.map_append, List.map_singleton]
        by_cases later : index y i < j <;> by_cases greater : entry y (j - 1) < entry y j <;>
          simp [later, greater, ← Nat.not_lt]
      have bounds : index y i ≤ index y (i + 1) ∧ index y (i + 1) ≤ ω := by omega
      simp only [last, Ordered, bounds, true_and, ← unpacked_listed, listed]
      split <;> rfl
  by_cases ordered : ∀ i ∈ range 0 k, Ordered y i
  · simp only [eq_true ordered, if_true, true_and, Option.bind_eq_bind, Option.bind_some]
    rw [forIn'_checks (fun _ => PUnit.unit) (entry y · = 0)
      (index_le fun i _ => (ordered i (mem_range.mpr (by omega))).1.2) rfl]
    · split <;> rfl
    · intro p _ _ _
      simp only [ne_eq, ← UInt8.toNat_inj, entry_eq, UInt8.toNat_zero, ite_not]
      rfl
  · rw [if_neg ordered, if_neg (ordered ·.1)]
    rfl

/-! ## The two together -/

private theorem listed_increasing {i : Nat} : (listed y i).Pairwise (· < ·) ↔
    ∀ j ∈ range (index y i) (index y (i + 1)), index y i < j → entry y (j - 1) < entry y j := by
  simp only [listed, List.pairwise_iff_getElem, range, List.getElem_map, List.getElem_range',
    List.length_map, List.length_range', List.mem_range'_1, Nat.one_mul]
  generalize index y (i + 1) - index y i = n, index y i = a
  constructor
  · intro increasing j _ _
    have := increasing (j - 1 - a) (j - a) (by omega) (by omega) (by omega)
    rwa [Nat.add_sub_cancel' (by omega), Nat.add_sub_cancel' (by omega)] at this
  · intro adjacent r s _ inside order
    induction order with
    | refl => exact adjacent (a + (r + 1)) (by omega) (by omega)
    | @step s _ ih =>
      exact Nat.lt_trans (ih (by omega)) (adjacent (a + (s + 1)) (by omega) (by omega))

private theorem ones_unpacked {i : Nat} (inside : i < k) (ordered : Ordered y i) :
    ones (unpacked y k []) i 256 = listed y i := by
  have left := ones_increasing (unpacked y k []) i 256
  have right := listed_increasing.mpr ordered.2
  refine List.Perm.eq_of_pairwise (le := (· < ·)) (fun _ _ _ _ _ _ => by omega) left right
    (List.perm_iff_count.mpr fun j => ?_)
  have small (member : j ∈ listed y i) : j < 256 := by
    obtain ⟨p, _, rfl⟩ := List.mem_map.mp member
    exact UInt8.toNat_lt _
  have same : j ∈ ones (unpacked y k []) i 256 ↔ j ∈ listed y i := by
    simpa [mem_ones inside, getElem_unpacked, inside] using small
  simp only [List.Nodup.count (left.imp Nat.ne_of_lt), List.Nodup.count (right.imp Nat.ne_of_lt),
    same]

/-- An accepted string is what Algorithm 20 makes of its hint, which has at most ω ones. -/
private theorem of_accepted (accepted : HintBitUnpack ω y = some h) :
    (positions h k).length ≤ ω ∧ packed ω h (positions h k) k = y := by
  simp only [HintBitUnpack_eq, Option.ite_none_right_eq_some, Option.some.injEq,
    mem_range] at accepted
  obtain ⟨⟨ordered, padded⟩, rfl⟩ := accepted
  have start (i) (inside : i ≤ k) :
      positions (unpacked y k []) i = (range 0 (index y i)).map (entry y) := by
    induction i with
    | zero => rfl
    | succ i ih =>
      have ordered := ordered i (by omega)
      rw [positions_succ, ih (by omega), ones_unpacked inside ordered, listed, ← List.map_append,
        ← range_append (Nat.zero_le _) ordered.1.1]
  rw [start k (Nat.le_refl k), List.length_map, length_range]
  refine ⟨index_le fun i _ => (ordered i (by omega)).1.2, Vector.ext fun p _ => ?_⟩
  rw [packed, Vector.getElem_ofFn, ← UInt8.ofNat_toNat (x := y[p]), entry_eq]
  refine congrArg UInt8.ofNat ?_
  dsimp only
  split
  · by_cases used : p < index y k
    · simp [range, used]
    · simp [range, used, padded p (by omega)]
  · rw [if_pos (by omega), start _ (by omega), List.length_map, length_range, index,
      Nat.add_sub_cancel' (by omega), Nat.sub_zero]

/-- Algorithm 21 undoes Algorithm 20. -/
theorem HintBitUnpack_HintBitPack (byte : ω < 256) (sparse : h.flatten.count true ≤ ω) :
    HintBitUnpack ω (HintBitPack ω h) = some h := by
  rw [count_eq] at sparse
  rw [HintBitPack_eq sparse]
  generalize encoding : packed ω h (positions h k) k = y
  have bounded {i} (inside : i ≤ k) := Nat.le_trans (positions_prefix h inside).length_le sparse
  have counts (i) (inside : i ≤ k) : index y i = (positions h i).length := by
    cases i with
    | zero => rfl
    | succ i =>
      rw [index, ← entry_eq y (by omega)]
      simp only [← encoding, packed, Vector.getElem_ofFn, Nat.add_sub_cancel_left]
      rw [if_neg (by omega), if_pos (by omega)]
      exact UInt8.toNat_ofNat_of_lt' (Nat.lt_of_le_of_lt (bounded inside) byte)
  have entries (p) (inside : p < ω) : entry y p = (positions h k)[p]?.getD 0 % 256 := by
    rw [← entry_eq y (by omega)]
    simp only [← encoding, packed, Vector.getElem_ofFn, if_pos inside, UInt8.toNat_ofNat']
  have rows (i) (inside : i < k) : listed y i = ones h i 256 := by
    have ⟨rest, whole⟩ := positions_prefix h inside
    have room := bounded inside
    rw [positions_succ, List.length_append] at room
    rw [listed, counts i (by omega), counts _ inside, positions_succ, List.length_append, range,
      Nat.add_sub_cancel_left]
    refine List.ext_getElem (by rw [List.length_map, List.length_range']) fun p _ present => ?_
    rw [List.getElem_map, List.getElem_range', Nat.one_mul, entries _ (by omega), ← whole,
      positions_succ, List.append_assoc, List.getElem?_append_right (Nat.le_add_right ..),
      Nat.add_sub_cancel_left, List.getElem?_append_left present, List.getElem?_eq_getElem present]
    exact Nat.mod_eq_of_lt ((mem_ones inside).mp (List.getElem_mem present)).1
  rw [HintBitUnpack_eq, Option.ite_none_right_eq_some, Option.some.injEq]
  refine ⟨⟨fun i member => ?_, fun p member => ?_⟩, hint_ext fun i inside j small => ?_⟩
  · have inside := (mem_range.mp member).2
    refine ⟨?_, listed_increasing.mp (rows i inside ▸ ones_increasing h i 256)⟩
    rw [counts i (by omega), counts _ inside]
    exact ⟨(positions_prefix h (Nat.le_succ i)).length_le, bounded inside⟩
  · rw [mem_range, counts k (Nat.le_refl k)] at member
    rw [entries p member.2, List.getElem?_eq_none member.1]
    rfl
  · rw [getElem_unpacked, rows i inside, mem_ones inside]
    simp [inside, small]

/-- Algorithm 20 undoes Algorithm 21. -/
theorem HintBitPack_HintBitUnpack (accepted : HintBitUnpack ω y = some h) : HintBitPack ω h = y :=
  (HintBitPack_eq (of_accepted accepted).1).trans (of_accepted accepted).2

/-- Algorithm 21 accepts exactly the encodings of the hints with at most ω ones. -/
theorem HintBitUnpack_eq_some_iff (byte : ω < 256) :
    HintBitUnpack ω y = some h ↔ h.flatten.count true ≤ ω ∧ HintBitPack ω h = y :=
  ⟨fun accepted => ⟨count_eq h ▸ (of_accepted accepted).1, HintBitPack_HintBitUnpack accepted⟩,
    fun ⟨sparse, encoded⟩ => encoded ▸ HintBitUnpack_HintBitPack byte sparse⟩

/-- An accepted hint has one encoding. -/
theorem HintBitUnpack_injective {y' : Bytes (ω + k)} (first : HintBitUnpack ω y = some h)
    (second : HintBitUnpack ω y' = some h) : y = y' :=
  (HintBitPack_HintBitUnpack first).symm.trans (HintBitPack_HintBitUnpack second)

end Spec.MLDSA

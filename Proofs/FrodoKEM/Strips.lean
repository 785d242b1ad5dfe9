import Aeneas.Extracted.FrodoKEM.Matrix
import Aeneas.Std.Properties.Bytes
import Aeneas.Std.Properties.Elementwise
import Proofs.AES.Blocks
import Proofs.FrodoKEM.Matrices

/-! # Strips and squares as tables, and the loops that write them -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt.frodokem.matrix

deriving instance Inhabited for Tile

attribute [scalar_simps] WIDTH

/-! ## Loops -/

section Loops

variable {α σ : Type} {state : σ}

/-- `for i in 0..n`, with `n` as a number. -/
theorem count_spec {hi : Usize} {body : Usize → σ → Result σ} (n : Nat) (invariant : Nat → σ → Prop)
    (count : hi.val = n) (start : invariant 0 state)
    (turn : ∀ (i : Usize) s, i.val < n → invariant i.val s →
      body i s ⦃ r => invariant (i.val + 1) r ⦄) :
    forRange 0#usize hi state body ⦃ r => invariant n r ⦄ := by
  subst count
  exact forRange_spec invariant (Nat.zero_le _) start fun i s range => turn i s range.2

variable [Inhabited α]

/-- `for x in s`, on a mutable slice. `written t x` says what is known of the new item `t`. -/
theorem each_item_spec {s : Slice α} {body : α → σ → Result (α × σ)} (invariant : Nat → σ → Prop)
    (written : Nat → α → Prop) (start : invariant 0 state)
    (turn : ∀ t state, t < s.val.length → invariant t state →
      body s.val[t]! state ⦃ r => written t r.1 ∧ invariant (t + 1) r.2 ⦄) :
    forListMut s.iter state body ⦃ r => (s.iter_back r.1).val.length = s.val.length ∧
      ∀ t < s.val.length, written t (s.iter_back r.1).val[t]! ⦄ := by
  refine spec_mono (forListMut_spec (items := s.val)
    (fun n new state => new.length = n ∧ invariant n state ∧ ∀ t < n, written t new[t]!)
    ⟨rfl, start, nofun⟩ fun n new state inside ⟨length, holds, earlier⟩ => ?_)
    fun (new, _) ⟨length, _, all⟩ => ?_
  · rw [List.getElem_eq_getElem!]
    refine spec_mono (turn n state inside holds) fun (x, _) ⟨fresh, next⟩ =>
      ⟨by simp [length], next, fun t _ => ?_⟩
    by_cases old : t < n
    · rw [List.getElem!_append_of_lt (by omega)]
      exact earlier t old
    · rwa [List.getElem!_append_of_ge (by omega), List.getElem!_cons_of_eq (by omega),
        show t = n by omega]
  · rw [show (s.iter_back new).val = new from List.setSlice_all rfl length]
    exact ⟨length, all⟩

variable {n m : Usize} {a : Array (Array α n) m}

theorem flattened_spec (width height : Nat)
    (sizes : n.val = width ∧ m.val = height ∧ width * height < 2 ^ 64 := by decide) :
    a.to_slice.as_flattened ⦃ r => r.val.length = width * height ∧
      ∀ i < height, ∀ k < width, r.val[width * i + k]! = a.val[i]!.val[k]! ⦄ := by
  obtain ⟨rfl, rfl, fits⟩ := sizes
  refine spec_mono (AES.as_flattened_spec (by simpa using fits)) fun r same => ?_
  rw [same]
  exact ⟨by simp [AES.length_flat], fun i row k column =>
    AES.getElem!_flat ⟨by simpa using row, column⟩⟩

theorem getElem!_unflattened {s : Slice α} {i k : Nat} (width height : Nat)
    (length : s.val.length = width * height) (row : i < height) (column : k < width)
    (sizes : n.val = width ∧ m.val = height := by decide) :
    (a.from_slice (a.to_slice.as_flattened_back s)).val[i]!.val[k]! = s.val[width * i + k]! := by
  obtain ⟨rfl, rfl⟩ := sizes
  obtain ⟨back, count⟩ := AES.flat_as_flattened_back (s := s) (old := a.to_slice) (by omega)
    (by simpa using length)
  rw [Array.val_to_slice, Array.length_val] at count
  rw [Array.val_from_slice count, ← AES.getElem!_flat ⟨by omega, column⟩, back]

end Loops

/-! ## Strips -/

/-- The word in row `i` and column `j` of a strip. -/
def cell (s : List Tile) (i j : Nat) : BitVec 16 := s[j / 32]!._0.val[i]!.val[j % 32]!.bv

theorem cell_eq {s : List Tile} {i j : Nat} (t c : Nat) (place : j = 32 * t + c ∧ c < 32) :
    cell s i j = s[t]!._0.val[i]!.val[c]!.bv := by
  rw [cell, show j / 32 = t by omega, show j % 32 = c by omega]

theorem cell_of_tiles {s : List Tile} {f : Table} {n : Nat}
    (tiles : ∀ t < n, ∀ i < 8, ∀ c < 32, s[t]!._0.val[i]!.val[c]!.bv = f i (32 * t + c)) :
    ∀ i < 8, ∀ j < 32 * n, cell s i j = f i j := fun i row j _ => by
  rw [cell, tiles _ (by omega) i row _ (by omega), Nat.div_add_mod]

/-- `new` is `old`, with the words of `value` in `region`. -/
structure Writes (value : Table) (old : List Tile) (region : Nat → Nat → Prop) (new : List Tile) :
    Prop where
  length : new.length = old.length
  inside : ∀ i < 8, ∀ j, region i j → cell new i j = value i j
  outside : ∀ i < 8, ∀ j, ¬region i j → cell new i j = cell old i j

namespace Writes

variable {value : Table} {old s : List Tile} {region next : Nat → Nat → Prop} {t i lo : Usize}

theorem start (empty : ∀ i < 8, ∀ j, ¬region i j := by omega) : Writes value s region s :=
  ⟨rfl, fun i row j here => (empty i row j here).elim, fun _ _ _ _ => rfl⟩

theorem congr (before : Writes value old region s)
    (same : ∀ i < 8, ∀ j, next i j ↔ region i j := by omega) : Writes value old next s :=
  ⟨before.length, fun i row j here => before.inside i row j ((same i row j).1 here),
    fun i row j away => before.outside i row j (mt (same i row j).2 away)⟩

/-- Writing `count` columns from `first`, in one row of one tile. -/
theorem row {new : Array I16 32#usize} (before : Writes value old region s) (first count : Nat)
    (fits : t.val < old.length ∧ first + count ≤ 32)
    (fresh : ∀ c < count, new.val[first + c]!.bv = value i.val (32 * t.val + first + c))
    (kept : ∀ c < 32, c < first ∨ first + count ≤ c →
      new.val[c]! = s[t.val]!._0.val[i.val]!.val[c]!)
    (grown : ∀ a < 8, ∀ j, next a j ↔
      region a j ∨ a = i.val ∧ 32 * t.val + first ≤ j ∧ j < 32 * t.val + first + count) :
    Writes value old next (s.set t.val ⟨s[t.val]!._0.set i new⟩) := by
  have length := before.length
  have cells (a) (low : a < 8) (j) : cell (s.set t.val ⟨s[t.val]!._0.set i new⟩) a j =
      if a = i.val ∧ 32 * t.val + first ≤ j ∧ j < 32 * t.val + first + count then value a j
      else cell s a j := by
    unfold cell
    by_cases tile : t.val = j / 32
    case neg => rw [List.getElem!_set_of_ne tile, if_neg (by omega)]
    rw [List.getElem!_set_of_eq (by omega), Array.val_set, ← tile]
    by_cases same : i.val = a
    case neg => rw [List.getElem!_set_of_ne same, if_neg (by omega)]
    rw [List.getElem!_set_of_eq ⟨same, by rw [Array.length_val]; exact low⟩, ← same]
    split
    · rw [show j % 32 = first + (j % 32 - first) by omega, fresh _ (by omega)]
      exact congrArg _ (by omega)
    · rw [kept _ (by omega) (by omega)]
  refine ⟨by rwa [List.length_set], fun a low j here => ?_, fun a low j away => ?_⟩
  · rw [cells a low]
    split
    · rfl
    · exact before.inside a low j (((grown a low j).1 here).resolve_right ‹_›)
  · rw [grown a low, not_or] at away
    rw [cells a low, if_neg away.2, before.outside a low j away.1]

/-- The same, through a borrow of those columns alone. -/
theorem part {part : Slice I16} (before : Writes value old region s) (count : Nat)
    (length : part.val.length = count) (fits : t.val < old.length ∧ lo.val + count ≤ 32)
    (fresh : ∀ c < count, part.val[c]!.bv = value i.val (32 * t.val + lo.val + c))
    (grown : ∀ a < 8, ∀ j, next a j ↔
      region a j ∨ a = i.val ∧ 32 * t.val + lo.val ≤ j ∧ j < 32 * t.val + lo.val + count) :
    Writes value old next
      (s.set t.val ⟨s[t.val]!._0.set i (s[t.val]!._0.val[i.val]!.setSlice lo part)⟩) := by
  refine before.row lo.val count fits (fun c low => ?_)
    (fun c _ away => List.getElem!_setSlice_outside (by omega)) grown
  rw [Array.val_setSlice, List.getElem!_setSlice_inside (by scalar_tac), Nat.add_sub_cancel_left,
    fresh c low]

end Writes

/-! ## Squares -/

/-- The word in row `i` and column `j` of a square. -/
def entry (m : Square) (i j : Nat) : BitVec 16 := m._0.val[i]!.val[j]!.bv

/-- A loop whose turn `i` writes row `i` of a square. -/
theorem each_row_spec {m : Square} {body : Usize → Square → Result Square} (value : Table)
    (turn : ∀ (i : Usize) s, i.val < 8 → body i s ⦃ r =>
      ∃ row, r = ⟨s._0.set i row⟩ ∧ ∀ j < 8, row.val[j]!.bv = value i.val j ⦄) :
    forRange 0#usize 8#usize m body ⦃ r => ∀ i < 8, ∀ j < 8, entry r i j = value i j ⦄ := by
  refine count_spec 8 (fun n r => ∀ i < n, ∀ j < 8, entry r i j = value i j) rfl nofun
    fun i s low before => spec_mono (turn i s low) ?_
  rintro _ ⟨row, rfl, fresh⟩ a _ j column
  rw [entry, Array.val_set, List.getElem!_set (by scalar_tac)]
  split
  · exact ‹i.val = a› ▸ fresh j column
  · exact before a (by omega) j column

/-- `new` is `old`, with `term` added to the entries whose `rank` is below `n`. -/
def Adds (rank : Nat → Nat → Nat) (term : Table) (old : Square) (n : Nat) (new : Square) : Prop :=
  ∀ i < 8, ∀ j < 8, entry new i j = if rank i j < n then entry old i j + term i j else entry old i j

theorem Adds.next {rank term old n s} {i k : Usize} {x : I16} (before : Adds rank term old n s)
    (added : x.bv = term i.val k.val)
    (unique : ∀ a < 8, ∀ b < 8, rank a b = n ↔ i.val = a ∧ k.val = b := by omega) :
    Adds rank term old (n + 1)
      ⟨s._0.set i (s._0.val[i.val]!.set k (s._0.val[i.val]!.val[k.val]!.wrapping_add x))⟩ := by
  intro a row b column
  have unique := unique a row b column
  have before := before a row b column
  by_cases here : i.val = a ∧ k.val = b
  · obtain ⟨rfl, rfl⟩ := here
    rw [if_neg (by omega)] at before
    rw [if_pos (by omega), ← before, ← added]
    simp_lists [entry]
    rfl
  · simp only [show rank a b < n + 1 ↔ rank a b < n by omega, ← before]
    keep_only here row column
    by_cases same : i.val = a <;> simp_lists [entry, same]

end Proofs.FrodoKEM

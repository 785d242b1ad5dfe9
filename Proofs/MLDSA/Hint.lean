import Aeneas.Extracted.MLDSA.Encoding
import Proofs.AEAD.Slices
import Proofs.Arithmetic.LowestBit
import Spec.MLDSA.Conversion
import Spec.Notation.Properties.Loops

/-! # Checking an encoded hint, and writing one -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.mldsa Spec Spec.MLDSA

/-- Where the positions of polynomial `i` start in an encoded hint. -/
def hintStart (ω : Nat) (l : List U8) : Nat → Nat
  | 0 => 0
  | i + 1 => l[ω + i]!.val

/-- `l` lists the ones of each polynomial of `h`, in increasing order. -/
structure ListsHint (ω : Nat) {k : Nat} (l : List U8) (h : Hint k) : Prop where
  length : l.length = ω + k
  ordered : ∀ i < k, hintStart ω l i ≤ hintStart ω l (i + 1) ∧ hintStart ω l (i + 1) ≤ ω
  increasing : ∀ i < k, ∀ a b, hintStart ω l i ≤ a → a < b → b < hintStart ω l (i + 1) →
    l[a]!.val < l[b]!.val
  ones : ∀ i < k, ∀ j < 256,
    h[i]![j]! = true ↔ ∃ p, hintStart ω l i ≤ p ∧ p < hintStart ω l (i + 1) ∧ l[p]!.val = j

variable {ω k n : Nat} {omega : Usize} {l : List U8}

/-! ## What Algorithm 21 accepts -/

/-- The checks of lines 4 and 9 on polynomial `i`. -/
private def Ordered (ω : Nat) (l : List U8) (i : Nat) : Prop :=
  (hintStart ω l i ≤ hintStart ω l (i + 1) ∧ hintStart ω l (i + 1) ≤ ω) ∧
    ∀ j, hintStart ω l i < j → j < hintStart ω l (i + 1) → l[j - 1]!.val < l[j]!.val

/-- All the checks of Algorithm 21. -/
private def Canonical (ω k : Nat) (l : List U8) : Prop :=
  (∀ i < k, Ordered ω l i) ∧ ∀ p, hintStart ω l k ≤ p → p < ω → l[p]!.val = 0

section Option

variable {α β : Type} {bad : Prop}

private theorem elim_bind {o : Option α} {f : α → Option β} {good : α → Prop} {Q : β → Prop}
    (first : o.elim bad good) (rest : ∀ x, good x → (f x).elim bad Q) : (o >>= f).elim bad Q := by
  cases o with
  | none => exact first
  | some x => exact rest x first

/-- The rule for a loop that gives up only if `bad` holds. -/
private theorem elim_loop {a b : Nat} {init : β}
    {f : (i : Nat) → i ∈ range a b → β → Option (ForInStep β)} (invariant : Nat → β → Prop)
    (order : a ≤ b) (start : invariant a init)
    (turn : ∀ i h s, a ≤ i → i < b → invariant i s →
      (f i h s).elim bad fun r => ∃ s, r = .yield s ∧ invariant (i + 1) s) :
    (forIn' (range a b) init f).elim bad (invariant b) := by
  suffices general : ∀ n a init (f : (i : Nat) → i ∈ List.range' a n → β → Option (ForInStep β)),
      invariant a init → (∀ i h s, invariant i s →
        (f i h s).elim bad fun r => ∃ s, r = .yield s ∧ invariant (i + 1) s) →
      (forIn' (List.range' a n) init f).elim bad (invariant (a + n)) by
    have result := general (b - a) a init f start fun i h s =>
      turn i h s (Spec.mem_range.1 h).1 (Spec.mem_range.1 h).2
    rwa [Nat.add_sub_cancel' order] at result
  intro n
  induction n with
  | zero => exact fun _ _ _ start _ => start
  | succ n ih =>
    intro a init f start turn
    rw [show forIn' (List.range' a (n + 1)) init f = _ from List.forIn'_cons f init,
      show a + (n + 1) = a + 1 + n by omega]
    refine elim_bind (turn a _ init start) ?_
    rintro _ ⟨s, rfl, next⟩
    exact ih (a + 1) s _ next fun i _ => turn i _

end Option

private theorem set_one {h : Hint k} {i j r c : Nat} (_ : i < k) (_ : j < 256) (row : r < k)
    (column : c < 256) :
    (h.set i (h[i].set j true))[r]![c]! = true ↔ h[r]![c]! = true ∨ r = i ∧ j = c := by
  simp only [getElem!_pos, row, column]
  grind

private theorem unpack_cases {y : Bytes (ω + k)} (same : bytes l = y.toList) :
    (HintBitUnpack ω y).elim (¬ Canonical ω k l) fun h => Canonical ω k l ∧
      ∀ i < k, ∀ j < 256, h[i]![j]! = true ↔
        ∃ p, hintStart ω l i ≤ p ∧ p < hintStart ω l (i + 1) ∧ l[p]!.val = j := by
  have entry (p) (inside : p < ω + k) : y[p].toNat = l[p]!.val := by
    rw [← firstBytes_eq same, getElem_firstBytes, toNat_byte]
  simp only [HintBitUnpack]
  refine elim_bind (elim_loop (fun i (s : MProd Nat (Hint k)) =>
    s.1 = hintStart ω l i ∧ s.1 ≤ ω ∧ (∀ r < i, Ordered ω l r) ∧
      ∀ r < k, ∀ c < 256, s.2[r]![c]! = true ↔
        r < i ∧ ∃ p, hintStart ω l r ≤ p ∧ p < hintStart ω l (r + 1) ∧ l[p]!.val = c)
    (Nat.zero_le k) ⟨rfl, Nat.zero_le ω, nofun, fun r row c column => by simp [row, column, zeros]⟩
    ?_) ?_
  · rintro i _ ⟨_, h⟩ _ inside ⟨rfl, _, ordered, ones⟩
    have last : y[ω + i].toNat = hintStart ω l (i + 1) := entry _ _
    dsimp only at ones ⊢
    split
    · exact fun canonical => by have := (canonical.1 i inside).1; omega
    refine elim_bind (elim_loop (fun j (s : Hint k) =>
      (∀ p, hintStart ω l i < p → p < j → l[p - 1]!.val < l[p]!.val) ∧
        ∀ r < k, ∀ c < 256, s[r]![c]! = true ↔
          h[r]![c]! = true ∨ r = i ∧ ∃ p, hintStart ω l i ≤ p ∧ p < j ∧ l[p]!.val = c)
      (by omega) ⟨by omega, fun _ _ _ _ => (or_iff_left fun ⟨_, _, _, _, _⟩ => by omega).symm⟩
      ?_) ?_
    · rintro j _ s low high ⟨rising, marked⟩
      have marks (r) (row : r < k) (c) (column : c < 256) :
          (s.set i (s[i].set y[j].toNat true (UInt8.toNat_lt _)))[r]![c]! = true ↔
            h[r]![c]! = true ∨ r = i ∧ ∃ p, hintStart ω l i ≤ p ∧ p < j + 1 ∧ l[p]!.val = c := by
        rw [set_one inside _ row column, marked r row c column, entry, or_assoc, ← and_or_left]
        simp only [Nat.lt_add_one_iff_lt_or_eq, or_and_right, and_or_left, exists_or]
        exact or_congr_right (or_congr_right (and_congr_right fun _ =>
          ⟨fun h => ⟨j, low, rfl, h⟩, fun ⟨_, _, same, h⟩ => same ▸ h⟩))
      have rises (here : hintStart ω l i < j → l[j - 1]!.val < l[j]!.val) (p)
          (later : hintStart ω l i < p) (inside : p < j + 1) : l[p - 1]!.val < l[p]!.val :=
        (Nat.lt_add_one_iff_lt_or_eq.1 inside).elim (rising p later) fun same =>
          same ▸ here (same ▸ later)
      split
      next later =>
        split
        next falls =>
          rw [ge_iff_le, UInt8.le_iff_toNat_le, entry, entry] at falls
          exact fun canonical => Nat.not_lt.2 falls ((canonical.1 i inside).2 j later (by omega))
        next grows =>
          rw [ge_iff_le, UInt8.le_iff_toNat_le, entry, entry] at grows
          exact ⟨_, rfl, rises fun _ => Nat.not_le.1 grows, marks⟩
      next first => exact ⟨_, rfl, rises (absurd · first), marks⟩
    · rintro s ⟨rising, marked⟩
      rw [last] at rising marked
      refine ⟨_, rfl, last, by dsimp only; omega,
        Nat.forall_lt_succ_right.2 ⟨ordered, by omega, rising⟩, fun r row c column => ?_⟩
      rw [marked r row c column, ones r row c column, Nat.lt_add_one_iff_lt_or_eq, or_and_right]
      exact or_congr_right (and_congr_right fun same => by rw [same])
  · rintro ⟨_, h⟩ ⟨rfl, bounded, ordered, ones⟩
    refine elim_bind (elim_loop (fun j _ => ∀ p, hintStart ω l k ≤ p → p < j → l[p]!.val = 0)
      bounded (by dsimp only; omega) fun j _ _ low high before => ?_) fun _ padded =>
        ⟨⟨ordered, padded⟩, fun i row j column => (ones i row j column).trans (and_iff_right row)⟩
    simp only [ne_eq, ← UInt8.toNat_inj, entry, UInt8.toNat_zero]
    split
    next nonzero => exact fun canonical => nonzero (canonical.2 j low high)
    next zero =>
      exact ⟨_, rfl, fun p low inside => (Nat.lt_add_one_iff_lt_or_eq.1 inside).elim (before p low)
        fun same => same ▸ Decidable.not_not.1 zero⟩

theorem listsHint_of_unpack {y : Bytes (ω + k)} {h : Hint k} (same : bytes l = y.toList)
    (accepted : HintBitUnpack ω y = some h) : ListsHint ω l h := by
  have cases := unpack_cases same
  rw [accepted] at cases
  obtain ⟨⟨ordered, _⟩, ones⟩ := cases
  refine ⟨length_of_bytes same, fun i row => (ordered i row).1, fun i row a b low order high => ?_,
    ones⟩
  induction order with
  | refl => exact (ordered i row).2 (a + 1) (by omega) high
  | @step b order ih =>
    exact Nat.lt_trans (ih (by omega))
      ((ordered i row).2 (b + 1) (Nat.lt_succ_of_le (Nat.le_trans low (Nat.le_of_lt order))) high)

/-! ## `is_hint` -/

/-- A loop that returns `false` at the first `i` that is not `fine`. Its range may be backwards. -/
private theorem search_spec {lo hi : Usize}
    {body : Usize → Unit → Result (ControlFlow Unit (Unit × Option Bool))} (fine : Nat → Prop)
    (turn : ∀ i : Usize, lo.val ≤ i.val → i.val < hi.val → body i () ⦃ r =>
      r.Holds (fun _ => fine i.val) fun value => value = ((), some false) ∧ ¬ fine i.val ⦄) :
    forRangeBreak lo hi () body ⦃ r =>
      r = cont () ∧ (∀ i, lo.val ≤ i → i < hi.val → fine i) ∨
      r = done ((), some false) ∧ ∃ i, lo.val ≤ i ∧ i < hi.val ∧ ¬ fine i ⦄ := by
  by_cases order : lo.val ≤ hi.val
  case neg =>
    rw [forRangeBreak, UScalar.range, Nat.sub_eq_zero_of_le (by omega)]
    exact spec_ok.2 (.inl ⟨rfl, fun _ _ _ => by omega⟩)
  refine spec_mono (forRangeBreak_spec (fun n _ => ∀ i, lo.val ≤ i → i < n → fine i)
    (fun value => value = ((), some false) ∧ ∃ i, lo.val ≤ i ∧ i < hi.val ∧ ¬ fine i) order
    (fun _ _ _ => by omega) fun i _ ⟨low, high⟩ before => spec_mono (turn i low high) ?_) ?_
  · rintro (_ | _) holds
    · exact fun p low inside =>
        (Nat.lt_add_one_iff_lt_or_eq.1 inside).elim (before p low) (· ▸ holds)
    · exact ⟨holds.1, _, low, high, holds.2⟩
  · rintro (_ | _) holds
    · exact .inl ⟨rfl, holds⟩
    · exact .inr ⟨congrArg _ holds.1, holds.2⟩

private theorem is_hint_canonical {source : Slice U8} (length : source.val.length = omega.val + k) :
    encoding.is_hint omega source ⦃ r => r = true ↔ Canonical omega.val k source.val ⦄ := by
  step [encoding.is_hint] as ⟨positions, ends, left, right⟩
  have count : ends.len.val = k := by scalar_tac
  have room : positions.val.length = omega.val := by scalar_tac
  have position (p) (inside : p < omega.val) : positions.val[p]! = source.val[p]! := by
    simp_lists [left]
  have stop (i) (inside : i < k) : ends.val[i]!.val = hintStart omega.val source.val (i + 1) := by
    simp_lists [right, hintStart]
  clear left right
  refine spec_bind (forRangeBreak_spec
    (fun i (start : Usize) => start.val = hintStart omega.val source.val i ∧ start.val ≤ omega.val ∧
      ∀ r < i, Ordered omega.val source.val r)
    (fun value => value.2 = some false ∧ ¬ Canonical omega.val k source.val)
    (Nat.zero_le _) ⟨rfl, Nat.zero_le _, nofun⟩ ?_) ?_
  · intro i start ⟨_, inside⟩ ⟨first, _, ordered⟩
    rw [count] at inside
    step [encoding.is_hint] as ⟨x, entry⟩
    have last := entry ▸ stop i.val inside
    clear entry
    step
    · exact spec_ok.2 ⟨rfl, fun canonical => by have := (canonical.1 _ inside).1; scalar_tac⟩
    step as ⟨second, _⟩
    refine spec_bind (search_spec (fun j => source.val[j - 1]!.val < source.val[j]!.val)
      fun j _ _ => ?_) ?_
    · have := position (j.val - 1) (by scalar_tac)
      have := position j.val (by scalar_tac)
      step* [encoding.is_hint] by simp_all
    rintro _ (⟨rfl, rising⟩ | ⟨rfl, j, _, _, falls⟩)
    · exact spec_ok.2 ⟨by scalar_tac, by scalar_tac, Nat.forall_lt_succ_right.2
        ⟨ordered, by scalar_tac, fun j _ _ => rising j (by omega) (by scalar_tac)⟩⟩
    · exact spec_ok.2 ⟨rfl, fun canonical =>
        falls ((canonical.1 _ inside).2 j (by omega) (by scalar_tac))⟩
  rw [count]
  rintro (start | ⟨_, _⟩) holds
  case done =>
    obtain ⟨rfl, malformed⟩ := holds
    exact spec_ok.2 (iff_of_false nofun malformed)
  obtain ⟨first, _, ordered⟩ := holds
  refine spec_bind (search_spec (fun j => source.val[j]!.val = 0) fun j _ inside => ?_) ?_
  · have := position j.val inside
    step* [encoding.is_hint]
  rintro _ (⟨rfl, padded⟩ | ⟨rfl, j, low, high, nonzero⟩)
  · exact spec_ok.2 (iff_of_true rfl ⟨ordered, first ▸ padded⟩)
  · exact spec_ok.2 (iff_of_false nofun fun canonical => nonzero (canonical.2 j (first ▸ low) high))

/-- On any bytes of the right length, `is_hint` says whether Algorithm 21 accepts them. -/
theorem is_hint_spec {source : Slice U8} (y : Bytes (ω + k)) (limit : omega.val = ω)
    (same : bytes source.val = y.toList) :
    encoding.is_hint omega source ⦃ r => r = (HintBitUnpack ω y).isSome ⦄ := by
  subst limit
  refine spec_mono (is_hint_canonical (length_of_bytes same)) fun r canonical => ?_
  have cases := unpack_cases same
  generalize HintBitUnpack omega.val y = result at cases
  cases result
  · exact Bool.eq_false_iff.2 (mt canonical.1 cases)
  · exact canonical.2 cases.1

/-! ## The states of Algorithm 20 -/

/-- Index and y, after the first `j` coefficients of `row`. -/
private def scanRow (row : Nat → Bool) (s : MProd Nat (Bytes n)) : Nat → MProd Nat (Bytes n)
  | 0 => s
  | j + 1 =>
    let ⟨index, y⟩ := scanRow row s j
    if row j then ⟨index + 1, y.setIfInBounds index (UInt8.ofNat j)⟩ else scanRow row s j

/-- Writes Index at `p`, as the last line of the outer loop does. -/
private def endRow (p : Nat) (s : MProd Nat (Bytes n)) : MProd Nat (Bytes n) :=
  ⟨s.1, s.2.setIfInBounds p (UInt8.ofNat s.1)⟩

/-- Index and y, after `i` polynomials. -/
private def scanRows (ω : Nat) (h : Hint k) : Nat → MProd Nat (Bytes (ω + k))
  | 0 => ⟨0, .replicate (ω + k) 0⟩
  | i + 1 => endRow (ω + i) (scanRow (fun j => h[i]![j]!) (scanRows ω h i) 256)

private theorem HintBitPack_eq (h : Hint k) : HintBitPack ω h = (scanRows ω h k).2 := by
  simp only [HintBitPack]
  rw [forIn'_below (scanRows ω h)]
  case start => rfl
  case step =>
    intro i row _
    rw [forIn'_below (scanRow (fun j => h[i]![j]!) (scanRows ω h i))]
    case start => rfl
    case step =>
      intro j column _
      rw [scanRow, getElem!_pos h i row, getElem!_pos h[i] j column]
      split <;> rfl
    rw [scanRows]
    generalize scanRow _ _ 256 = s
    exact yield_congr₂ rfl (Vector.ext fun p _ => by
      rw [Vector.getElem_set, Vector.getElem_setIfInBounds]; rfl)
  rfl

variable {row : Nat → Bool} {s : MProd Nat (Bytes n)}

private theorem scanRow_skip {a b : Nat} (order : a ≤ b) (zeros : ∀ j, a ≤ j → j < b → ¬ row j) :
    scanRow row s b = scanRow row s a := by
  induction order with
  | refl => rfl
  | @step b order ih =>
    rw [scanRow]
    exact (if_neg (zeros b order (Nat.lt_succ_self b))).trans
      (ih fun j low high => zeros j low (Nat.lt_succ_of_lt high))

private theorem index_scanRow (m : Nat) : (scanRow row s m).1 = s.1 + ∑ j < m, (row j).toNat := by
  induction m with
  | zero => rfl
  | succ m ih => cases one : row m <;> simp [scanRow, Spec.sum, one, ih, Nat.add_assoc]

private theorem index_scanRows (h : Hint k) (m : Nat) :
    (scanRows ω h m).1 = ∑ i < m, ∑ j < 256, h[i]![j]!.toNat := by
  induction m with
  | zero => rfl
  | succ m ih => rw [scanRows, endRow, index_scanRow, ih, Spec.sum.eq_2 m]

private theorem sum_add_le (f : Nat → Nat) {a b : Nat} (order : a < b) :
    (∑ j < a, f j) + f a ≤ ∑ j < b, f j := by
  induction order with
  | refl => exact Nat.le_refl _
  | step _ ih => exact Nat.le_trans ih (Nat.le_add_right ..)

theorem count_hint (h : Hint k) : h.flatten.count true = ∑ i < k, ∑ j < 256, h[i]![j]!.toNat := by
  have total {α : Type} [Inhabited α] {n : Nat} (f : α → Nat) (v : Vector α n) (m)
      (inside : m ≤ n) : ((v.toList.take m).map f).sum = ∑ j < m, f v[j]! := by
    induction m with
    | zero => rfl
    | succ m ih =>
      rw [List.take_succ_eq_append_getElem (by simpa using inside), List.map_append,
        List.sum_append_nat, ih (by omega), Spec.sum, getElem!_pos v m inside]
      simp
  have ones (l : List Bool) : l.count true = (l.map Bool.toNat).sum := by
    induction l with
    | nil => rfl
    | cons x l ih => cases x <;> simp [ih, Nat.add_comm]
  have rows (r : Bits 256) : r.count true = ∑ j < 256, r[j]!.toNat := by
    rw [← total _ r 256 (Nat.le_refl _), List.take_of_length_le (by simp), ← ones,
      Vector.count_toList]
  simp only [← rows]
  rw [← total (·.count true) h k (Nat.le_refl k), List.take_of_length_le (by simp),
    Vector.count_flatten, ← Vector.toList_map]
  generalize h.map _ = counts
  obtain ⟨⟨l⟩, _⟩ := counts
  simp

/-! ## `pack_hint` -/

/-- The Rust's `bytes` and `index` are the standard's y and Index. -/
private def Agrees (s : MProd Nat (Bytes n)) (target : Slice U8) (index : Usize) : Prop :=
  index.val = s.1 ∧ bytes target.val = s.2.toList

private theorem bytes_set {y : Bytes n} {target : Slice U8} (same : bytes target.val = y.toList)
    (p x : Usize) :
    bytes (target.set p (x.cast 8)).val = (y.setIfInBounds p.val (UInt8.ofNat x.val)).toList := by
  rw [Vector.toList_setIfInBounds, ← same, Slice.val_set, bytes, List.map_set, bytes]
  exact congrArg _ (UInt8.toNat_inj.1 (by rw [toNat_byte, UScalar.val_cast, UInt8.toNat_ofNat']))

/-- The `while` loop finds the ones among the eight coefficients of word `j`. -/
private theorem word_spec {j index : Usize} {target : Slice U8} {ones : U64} (inside : j.val < 32)
    (room : ∀ c < 256, row c → (scanRow row s c).1 < n)
    (word : ∀ p, ones.val.testBit p ↔ p < 64 ∧ p % 8 = 0 ∧ row (8 * j.val + p / 8))
    (before : Agrees (scanRow row s (8 * j.val)) target index) :
    loop (target, index, ones) (encoding.pack_hint.loop2 j) ⦃ r =>
      Agrees (scanRow row s (8 * j.val + 8)) r.1 r.2.1 ⦄ := by
  refine loop_spec (fun (target, index, ones) => ∃ m ≤ 8,
      Agrees (scanRow row s (8 * j.val + m)) target index ∧
      ∀ p, ones.val.testBit p ↔ 8 * m ≤ p ∧ p < 64 ∧ p % 8 = 0 ∧ row (8 * j.val + p / 8))
    (·.2.2.val) _ ⟨0, by decide, before, fun p => (word p).trans (by simp)⟩ ?_
  clear word before
  intro (target, index, ones) ⟨m, _, before, word⟩
  have skip (t) (later : m ≤ t) (small : t ≤ 8) (zeros : ∀ p < 8 * t, ones.val.testBit p = false) :
      Agrees (scanRow row s (8 * j.val + t)) target index := by
    rwa [scanRow_skip (a := 8 * j.val + m) (by omega) fun c _ _ one => ?_]
    refine Bool.eq_false_iff.1 (zeros (8 * (c - 8 * j.val)) (by omega))
      ((word _).2 ⟨by omega, by omega, by omega, ?_⟩)
    rwa [show 8 * j.val + 8 * (c - 8 * j.val) / 8 = c by omega]
  refine spec_ite (fun nonzero => ?_) fun zero => spec_ok.2 <|
    skip 8 ‹_› (Nat.le_refl 8) fun p _ => Decidable.not_not.1 zero ▸ Nat.zero_testBit p
  have ⟨lowest, zeros⟩ := trailing_zeros_lowest nonzero
  generalize ones.trailing_zeros = t at lowest zeros
  have ⟨_, _, _, one⟩ := (word _).1 lowest
  obtain ⟨position, same⟩ := skip (t.val / 8) (by omega) (by omega) fun p _ => zeros p (by omega)
  have := room _ (by omega) one
  have := length_of_bytes same
  iterate 2 step
  step as ⟨c, _⟩
  have column : c.val = 8 * j.val + t.val / 8 := by scalar_tac
  step as ⟨_, written⟩
  step as ⟨_, next⟩
  step as ⟨_, less, _⟩
  refine spec_ok.2 ⟨⟨t.val / 8 + 1, by omega, ?_, fun p => ?_⟩, by scalar_tac⟩
  · rw [← Nat.add_assoc, scanRow]
    simp only [one, if_true]
    exact ⟨by rw [next, position], by rw [written, bytes_set same, position, column]⟩
  · rw [UScalar.val_and, less, testBit_and_pred lowest zeros]
    constructor
    · intro ⟨set, _⟩
      have ⟨_, rest⟩ := (word p).1 set
      have : ¬ p < t.val := fun low => Bool.eq_false_iff.1 (zeros p low) set
      exact ⟨by omega, rest⟩
    · exact fun ⟨_, rest⟩ => ⟨(word p).2 ⟨by omega, rest⟩, by omega⟩

private theorem words_spec {words : Slice (Array U8 8#usize)} {index : Usize} {target : Slice U8}
    (room : ∀ c < 256, row c → (scanRow row s c).1 < n) (length : words.val.length = 32)
    (entries : ∀ c < 256, (words.val.flatMap (·.val) : List U8)[c]!.val = (row c).toNat)
    (before : Agrees s target index) :
    forRange 0#usize 32#usize (target, index) (encoding.pack_hint.loop1 words) ⦃ r =>
      Agrees (scanRow row s 256) r.1 r.2 ⦄ := by
  refine forRange_spec (fun j (r : Slice U8 × Usize) => Agrees (scanRow row s (8 * j)) r.1 r.2)
    (by decide) before fun j (target, index) ⟨_, inside⟩ before => ?_
  replace inside : j.val < 32 := inside
  step [encoding.pack_hint.loop1] as ⟨_, word⟩
  refine spec_bind (word_spec inside room (fun p => ?_) before)
    fun (_, _, _) after => spec_ok.2 after
  by_cases small : p < 64
  case neg => exact iff_of_false (mt BitVec.lt_of_getLsbD small) (small ·.1)
  have entry := entries (8 * j.val + p / 8) (by omega)
  rw [AEAD.getElem!_flat (by scalar_tac), show (8#usize).val = 8 from rfl,
    show (8 * j.val + p / 8) / 8 = j.val by omega, show (8 * j.val + p / 8) % 8 = p / 8 by omega,
    ← word] at entry
  rw [← UScalar.toNat_bv, BitVec.testBit_toNat, UScalar.getLsbD_from_le_bytes (by rfl) small,
    ← BitVec.testBit_toNat, UScalar.toNat_bv, entry, Nat.testBit_bool_toNat]
  simp [small]

theorem pack_hint_spec {hints : Slice (Array U8 256#usize)} {target : Slice U8} (h : Hint k)
    (limit : omega.val = ω) (length : hints.val.length = k)
    (ones : ∀ i < k, ∀ j < 256, hints.val[i]!.val[j]!.val = h[i]![j]!.toNat)
    (sparse : h.flatten.count true ≤ ω) (blank : target.val = .replicate (ω + k) 0#u8) :
    encoding.pack_hint omega hints target ⦃ r => bytes r.val = (HintBitPack ω h).toList ⦄ := by
  rw [count_hint] at sparse
  have room (i) (inside : i < k) (c) (column : c < 256) (one : h[i]![c]! = true) :
      (scanRow (fun j => h[i]![j]!) (scanRows ω h i) c).1 < ω + k := by
    have rows := sum_add_le (fun i => ∑ j < 256, h[i]![j]!.toNat) inside
    have columns := sum_add_le (fun j => h[i]![j]!.toNat) column
    simp only [one] at columns
    rw [index_scanRow, index_scanRows]
    exact Nat.lt_add_right k
      (Nat.le_trans (Nat.add_le_add_left columns _) (Nat.le_trans rows sparse))
  clear sparse
  refine spec_bind (forRange_spec (fun i (r : Slice U8 × Usize) => Agrees (scanRows ω h i) r.1 r.2)
    (Nat.zero_le _) ⟨rfl, ?_⟩ fun i (out, index) ⟨_, inside⟩ before => ?_) fun (r, _) after => ?_
  · rw [blank, bytes, List.map_replicate]
    exact Vector.toList_replicate.symm
  · rw [Slice.val_len, length] at inside
    clear blank
    step [encoding.pack_hint.loop0] as ⟨_, entry⟩
    step as ⟨words, tail, whole, short⟩
    have count : words.val.length = 32 := by
      have := congrArg List.length whole
      scalar_tac
    refine spec_bind (words_spec (room _ inside) count (fun c column => ?_) before)
      fun (out, index) after => ?_
    · rw [← ones _ inside c column, ← entry, ← whole, List.getElem!_append_of_lt (by scalar_tac)]
    dsimp only
    rw [scanRows]
    generalize scanRow _ _ 256 = s at after
    obtain ⟨position, same⟩ : Agrees s out index := after
    have := length_of_bytes same
    step as ⟨_, place⟩
    step as ⟨_, written⟩
    exact spec_ok.2 ⟨position, by rw [written, bytes_set same, place, position, limit]; rfl⟩
  · rw [Slice.val_len, length] at after
    rw [HintBitPack_eq]
    exact spec_ok.2 after.2

end Proofs.MLDSA

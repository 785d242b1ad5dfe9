import Spec.Notation.Properties.Loops

/-! # Sums of bit vectors over GF(2), and the maps that keep them -/

namespace Spec.GCM

variable {w v n m : Nat} {f g : Nat → BitVec w}

/-- `f 0 ⊕ … ⊕ f (n - 1)`. -/
def xorSum (f : Nat → BitVec w) : Nat → BitVec w
  | 0 => 0#w
  | n + 1 => xorSum f n ^^^ f n

theorem xorSum_congr (same : ∀ i < n, f i = g i) : xorSum f n = xorSum g n := by
  induction n with
  | zero => rfl
  | succ n ih => rw [xorSum, xorSum, ih fun i _ => same i (by omega), same n (by omega)]

theorem xorSum_xor : xorSum (fun i => f i ^^^ g i) n = xorSum f n ^^^ xorSum g n := by
  induction n with
  | zero => simp [xorSum]
  | succ n ih => simp only [xorSum, ih]; ac_rfl

theorem xorSum_add : xorSum f (n + m) = xorSum f n ^^^ xorSum (fun j => f (n + j)) m := by
  induction m with
  | zero => simp [xorSum]
  | succ m ih => rw [← Nat.add_assoc, xorSum, xorSum, ih, BitVec.xor_assoc]

theorem xorSum_zero (zero : ∀ i < n, f i = 0#w) : xorSum f n = 0#w := by
  induction n with
  | zero => rfl
  | succ n ih => rw [xorSum, ih fun i _ => zero i (by omega), zero n (by omega), BitVec.xor_zero]

theorem xorSum_of_le (more : n ≤ m) (zero : ∀ i, n ≤ i → i < m → f i = 0#w) :
    xorSum f m = xorSum f n := by
  obtain ⟨d, rfl⟩ := Nat.exists_eq_add_of_le more
  rw [xorSum_add, xorSum_zero (n := d) fun _ _ => zero _ (by omega) (by omega), BitVec.xor_zero]

theorem xorSum_single (j : Nat) (inside : j < n) (zero : ∀ i < n, i ≠ j → f i = 0#w) :
    xorSum f n = f j := by
  rw [xorSum_of_le (n := j + 1) inside fun i _ _ => zero i ‹_› (by omega), xorSum,
    xorSum_zero fun i _ => zero i (by omega) (by omega), BitVec.zero_xor]

/-- The sum of the terms that `p` selects. -/
def select (p : Nat → Bool) (f : Nat → BitVec w) (n : Nat) : BitVec w :=
  xorSum (fun i => if p i then f i else 0#w) n

theorem ite_xor (p q : Bool) (x : BitVec w) :
    (if p ^^ q then x else 0#w) = (if p then x else 0#w) ^^^ (if q then x else 0#w) := by
  cases p <;> cases q <;> simp

theorem select_xor {p q r : Nat → Bool} (sum : ∀ i, r i = (p i ^^ q i)) :
    select r f n = select p f n ^^^ select q f n := by
  simp only [select, sum, ite_xor, xorSum_xor]

theorem select_xor_terms {p : Nat → Bool} :
    select p (fun i => f i ^^^ g i) n = select p f n ^^^ select p g n := by
  rw [select, select, select, ← xorSum_xor]
  exact xorSum_congr fun i _ => by split <;> simp

theorem select_single {p : Nat → Bool} (j : Nat) (inside : j < n) (one : ∀ i < n, p i ↔ i = j) :
    select p f n = f j := by
  rw [select, xorSum_single j inside fun i low other => if_neg (mt (one i low).1 other),
    if_pos ((one j inside).2 rfl)]

theorem select_bits (x : BitVec w) : select x.getLsbD (.twoPow w) w = x := by
  have bits (n j) (low : j < w) :
      (select x.getLsbD (.twoPow w) n).getLsbD j = (decide (j < n) && x.getLsbD j) := by
    induction n with
    | zero => simp [select, xorSum]
    | succ n ih =>
      rw [select, xorSum, ← select, BitVec.getLsbD_xor, ih, apply_ite (BitVec.getLsbD · j),
        BitVec.getLsbD_twoPow, BitVec.getLsbD_zero]
      grind
  exact BitVec.eq_of_getLsbD_eq fun j low => by rw [bits _ j low, decide_eq_true low, Bool.true_and]

def Additive (F : BitVec w → BitVec v) : Prop := ∀ a b, F (a ^^^ b) = F a ^^^ F b

namespace Additive

variable {F G : BitVec w → BitVec v}

theorem zero (additive : Additive F) : F 0#w = 0#v := by simpa using additive 0#w 0#w

theorem map_xorSum (additive : Additive F) : F (xorSum f n) = xorSum (fun i => F (f i)) n := by
  induction n with
  | zero => exact additive.zero
  | succ n ih => rw [xorSum, additive, ih, xorSum]

theorem map_select (additive : Additive F) {p : Nat → Bool} :
    F (select p f n) = select p (fun i => F (f i)) n := by
  simp only [select, additive.map_xorSum, apply_ite F, additive.zero]

theorem comp {u : Nat} {G : BitVec v → BitVec u} (outer : Additive G) (inner : Additive F) :
    Additive fun a => G (F a) :=
  fun a b => (congrArg G (inner a b)).trans (outer ..)

theorem iterate {F : BitVec w → BitVec w} (additive : Additive F) (n : Nat) :
    Additive (iterate F n) := by
  induction n with
  | zero => exact fun _ _ => rfl
  | succ n ih => exact ih.comp additive

/-- Additive maps are equal if they agree on each single bit. -/
theorem ext (left : Additive F) (right : Additive G)
    (same : ∀ i < w, F (.twoPow w i) = G (.twoPow w i)) (x : BitVec w) : F x = G x := by
  rw [← select_bits x, left.map_select, right.map_select]
  exact xorSum_congr fun i low => by simp only [same i low]

end Additive

end Spec.GCM

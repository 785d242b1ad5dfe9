import Spec.Notation.Properties.Strings

/-!
# Finite distributions

A distribution is known by the mean that it gives to each function, so two ways of drawing a value
are *equal* when they give the same probabilities. In a `do` block, each `←` is a new draw,
independent of the others. `f <$> A` is the distribution of `f a` when `a` is drawn from `A`.
-/

namespace Spec.Probability

variable {α β γ : Type} {m n : Nat}

/-! ## Definitions -/

/-- The maps f ↦ w₁ · f(a₁) + … + wₙ · f(aₙ), with no negative weight. -/
inductive WeightedSum : ((α → Rat) → Rat) → Prop
  | empty : WeightedSum fun _ => 0
  | insert (a : α) {w : Rat} {rest : (α → Rat) → Rat} :
    0 ≤ w → WeightedSum rest → WeightedSum fun f => w * f a + rest f

/-- A probability distribution with finitely many outcomes, and rational probabilities. -/
@[ext] structure Distribution (α : Type) where
  mean : (α → Rat) → Rat
  finite : WeightedSum mean
  total : mean (fun _ => 1) = 1

open Classical in
/-- The probability of an event. -/
noncomputable def Pr (A : Distribution α) (event : α → Prop) : Rat :=
  A.mean fun a => if event a then 1 else 0

theorem WeightedSum.combine {μ ν : (α → Rat) → Rat} {c : Rat} (nonneg : 0 ≤ c)
    (first : WeightedSum μ) (second : WeightedSum ν) : WeightedSum fun f => c * μ f + ν f := by
  induction first with
  | empty => simpa only [Rat.mul_zero, Rat.zero_add] using second
  | insert a weight _ ih =>
    simpa only [Rat.mul_add, Rat.mul_assoc, Rat.add_assoc] using
      ih.insert a (Rat.mul_nonneg nonneg weight)

theorem WeightedSum.point (a : α) : WeightedSum fun f => f a := by
  simpa only [Rat.one_mul, Rat.add_zero] using empty.insert a (w := 1) (by decide)

theorem WeightedSum.bind {μ : (α → Rat) → Rat} {ν : α → (β → Rat) → Rat} (first : WeightedSum μ)
    (next : ∀ a, WeightedSum (ν a)) : WeightedSum fun f => μ fun a => ν a f := by
  induction first with
  | empty => exact .empty
  | insert a weight _ ih => exact (next a).combine weight ih

instance : Monad Distribution where
  pure a := ⟨fun f => f a, .point a, rfl⟩
  bind A B := ⟨fun f => A.mean fun a => (B a).mean f, A.finite.bind fun a => (B a).finite,
    by simp only [Distribution.total]⟩

instance : LawfulMonad Distribution := .mk' _ (fun _ => rfl) (fun _ _ => rfl) fun _ _ _ => rfl

/-- Each of 0, …, n − 1 with probability 1 / n. -/
def uniform (n : Nat) [NeZero n] : Distribution (Fin n) where
  mean f := ∑ i < n, (n : Rat)⁻¹ * f (.ofNat n i)
  finite := by
    have weight := Rat.le_of_lt (Rat.inv_pos.mpr (Rat.natCast_pos.mpr (Nat.pos_of_neZero n)))
    suffices ∀ m, WeightedSum fun f => ∑ i < m, (n : Rat)⁻¹ * f (Fin.ofNat n i) from this n
    intro m
    induction m with
    | zero => exact .empty
    | succ m ih => simpa only [sum, Rat.add_comm] using ih.insert (.ofNat n m) weight
  total := by
    have constant (c : Rat) (m : Nat) : ∑ _i < m, c = m * c := by
      induction m <;> simp [sum, Rat.add_mul, *]
    rw [constant, Rat.mul_one, Rat.mul_inv_cancel _ (by simpa using NeZero.ne n)]

/-- A vector of `n` independent draws from `A`. -/
def independent (A : Distribution α) : (n : Nat) → Distribution (Vector α n)
  | 0 => pure #v[]
  | n + 1 => do return (← independent A n).push (← A)

/-- A uniformly random string of `n` bits. -/
def uniformBits (n : Nat) : Distribution (Bits n) := independent ((·.val == 1) <$> uniform 2) n

/-- A uniformly random string of `n` bytes. -/
def uniformBytes (n : Nat) : Distribution (Bytes n) :=
  independent ((UInt8.ofNat ·.val) <$> uniform 256) n

/-! The sum, difference and product of two distributions are those of independent draws. -/

instance [Add α] : Add (Distribution α) := ⟨fun A B => do return (← A) + (← B)⟩
instance [Sub α] : Sub (Distribution α) := ⟨fun A B => do return (← A) - (← B)⟩
instance [Mul α] : Mul (Distribution α) := ⟨fun A B => do return (← A) * (← B)⟩

/-- The sum of `n` independent draws from `A`. -/
def copies [Add α] [Zero α] (A : Distribution α) : Nat → Distribution α
  | 0 => pure 0
  | n + 1 => copies A n + A

/-! ## Means -/

namespace WeightedSum

variable {μ : (α → Rat) → Rat} (finite : WeightedSum μ)
include finite

theorem plus (f g : α → Rat) : μ (fun a => f a + g a) = μ f + μ g := by
  induction finite <;> grind

theorem scale (c : Rat) (f : α → Rat) : μ (fun a => c * f a) = c * μ f := by
  induction finite <;> grind

theorem mono {f g : α → Rat} (le : ∀ a, f a ≤ g a) : μ f ≤ μ g := by
  induction finite with
  | empty => exact Rat.le_refl
  | insert a weight _ ih =>
    have := Rat.mul_le_mul_of_nonneg_left (le a) weight
    grind

theorem nonneg {f : α → Rat} (nonneg : ∀ a, 0 ≤ f a) : 0 ≤ μ f := by
  have zero := finite.scale 0 f
  simp only [Rat.zero_mul] at zero
  exact zero ▸ finite.mono nonneg

end WeightedSum

section Means

variable (A : Distribution α) (B : Distribution β) (f g : α → Rat)

@[simp] theorem mean_pure (a : α) : (pure a : Distribution α).mean f = f a := rfl

@[simp] theorem mean_bind (next : β → Distribution α) :
    (B >>= next).mean f = B.mean fun b => (next b).mean f := rfl

@[simp] theorem mean_map (φ : β → α) : (φ <$> B).mean f = B.mean fun b => f (φ b) := rfl

@[simp] theorem mean_add [Add α] (B : Distribution α) :
    (A + B).mean f = A.mean fun a => B.mean fun b => f (a + b) := rfl

@[simp] theorem mean_sub [Sub α] (B : Distribution α) :
    (A - B).mean f = A.mean fun a => B.mean fun b => f (a - b) := rfl

@[simp] theorem mean_mul [Mul α] (B : Distribution α) :
    (A * B).mean f = A.mean fun a => B.mean fun b => f (a * b) := rfl

theorem mean_plus : A.mean (fun a => f a + g a) = A.mean f + A.mean g := A.finite.plus f g

theorem mean_scale (c : Rat) : A.mean (fun a => c * f a) = c * A.mean f := A.finite.scale c f

@[simp] theorem mean_const (c : Rat) : A.mean (fun _ => c) = c := by
  simpa only [A.total, Rat.mul_one] using mean_scale A (fun _ => 1) c

/-- The order of two independent draws does not matter. -/
theorem mean_comm (f : α → β → Rat) :
    A.mean (fun a => B.mean (f a)) = B.mean fun b => A.mean (f · b) := by
  have finite := A.finite
  generalize A.mean = μ at finite
  induction finite <;> simp only [mean_const, mean_plus, mean_scale, *]

variable {f g}

theorem mean_le_mean (le : ∀ a, f a ≤ g a) : A.mean f ≤ A.mean g := A.finite.mono le

theorem mean_pos (positive : ∀ a, 0 < f a) : 0 < A.mean f := by
  suffices 0 < A.mean (fun _ => 1) → 0 < A.mean f from this (by rw [A.total]; decide)
  have finite := A.finite
  generalize A.mean = μ at finite
  induction finite with
  | empty => exact id
  | @insert a w _ weight rest ih =>
    have := rest.nonneg fun a => Rat.le_of_lt (positive a)
    by_cases zero : w = 0
    · simpa [zero, Rat.zero_add] using ih
    · have := Rat.mul_pos (Rat.lt_of_le_of_ne weight (Ne.symm zero)) (positive a)
      grind

end Means

/-! ## Probabilities -/

section Events

variable (A : Distribution α) {p r : α → Prop}

theorem Pr_map (φ : α → β) (p : β → Prop) : Pr (φ <$> A) p = Pr A fun a => p (φ a) := rfl

theorem Pr_nonneg : 0 ≤ Pr A p := A.finite.nonneg fun _ => by split <;> decide

theorem Pr_le_Pr (implies : ∀ a, p a → r a) : Pr A p ≤ Pr A r :=
  mean_le_mean A fun a => by have := implies a; grind

theorem Pr_or_le : Pr A (fun a => p a ∨ r a) ≤ Pr A p + Pr A r := by
  simp only [Pr, ← mean_plus]
  exact mean_le_mean A fun a => by grind

/-- The union bound. -/
theorem Pr_exists_le {p : (i : Nat) → i < n → α → Prop} {c : Rat} (each : ∀ i h, Pr A (p i h) ≤ c) :
    Pr A (fun a => ∃ i h, p i h a) ≤ n * c := by
  induction n with
  | zero =>
    exact Rat.le_trans (Pr_le_Pr A (r := fun _ => False) nofun) (by simp [Pr, Rat.le_refl])
  | succ n ih =>
    have earlier := ih fun i h => each i (by omega)
    have last := each n (by omega)
    refine Rat.le_trans (Pr_le_Pr A (r := fun a => (∃ i, ∃ h : i < n, p i (by omega) a) ∨
      p n (by omega) a) fun a ⟨i, h, holds⟩ => ?_) (Rat.le_trans (Pr_or_le A) ?_)
    · rcases Nat.lt_succ_iff_lt_or_eq.mp h with below | rfl
      · exact .inl ⟨i, below, holds⟩
      · exact .inr holds
    · grind

end Events

/-! ## Independent draws -/

section Independent

variable (A : Distribution α) (B : Distribution β)

theorem map_independent (φ : α → β) (n : Nat) :
    Vector.map φ <$> independent A n = independent (φ <$> A) n := by
  induction n with
  | zero => simp [independent]
  | succ n ih => ext f; simp [independent, ← ih]

theorem cast_independent (same : m = n) :
    Vector.cast same <$> independent A m = independent A n := by
  subst same
  rfl

theorem independent_add (m n : Nat) :
    independent A (m + n) = do return (← independent A m) ++ (← independent A n) := by
  induction n with
  | zero => ext f; simp [independent]
  | succ n ih =>
    ext f
    show (independent A (m + n)).mean _ = _
    simp [independent, ih]

theorem flatten_independent (m n : Nat) :
    Vector.flatten <$> independent (independent A n) m = independent A (m * n) := by
  induction m with
  | zero =>
    rw [← cast_independent A (Nat.zero_mul n).symm]
    exact congrArg pure (Vector.ext fun i h => by omega)
  | succ m ih =>
    rw [← cast_independent A (Nat.succ_mul m n).symm, independent_add A, ← ih]
    ext f
    simp [independent, Vector.flatten_push]

/-- Drawing one entry again changes nothing. -/
theorem redraw {i : Nat} (inside : i < n) :
    (do return (← independent A n).set i (← A)) = independent A n := by
  induction n with
  | zero => omega
  | succ n ih =>
    ext f
    by_cases last : i = n
    · simp [independent, last, Vector.set_push]
    · conv => rhs; rw [independent, ← ih (by omega)]
      simp only [independent, mean_bind, mean_pure, Vector.set_push, dif_pos (show i < n by omega)]
      exact congrArg _ (funext fun v => mean_comm ..)

theorem getElem_independent {i : Nat} (inside : i < n) : (·[i]) <$> independent A n = A := by
  rw [← redraw A inside]
  ext f
  simp

/-- Entries at different places are independent. -/
theorem select_independent (place : Nat → Nat) (inside : ∀ j < m, place j < n)
    (different : ∀ i j, i < j → j < m → place i ≠ place j) :
    (fun v => .ofFn fun j : Fin m => v[place j]'(inside j j.isLt)) <$> independent A n =
      independent A m := by
  induction m with
  | zero => ext f; simp [independent, Vector.eq_empty (xs := .ofFn _)]
  | succ m ih =>
    rw [independent, ← ih (fun j _ => inside j (by omega)) fun i j _ _ =>
      different i j ‹_› (by omega)]
    conv => lhs; rw [← redraw A (inside m (by omega))]
    ext f
    simp only [mean_map, mean_bind, mean_pure]
    refine congrArg _ (funext fun v => congrArg _ (funext fun a => congrArg f ?_))
    ext j h
    have := different j m
    simp only [Vector.getElem_ofFn, Vector.getElem_push, Vector.getElem_set]
    grind

/-- A sum whose term `j` depends on entry `j` of two vectors alone has independent terms. -/
theorem sum_independent [Add γ] [Zero γ] (term : Nat → α → β → γ) {C : Distribution γ}
    (each : ∀ j < n, (do return term j (← A) (← B)) = C) :
    (do let a ← independent A n; let b ← independent B n; return ∑ j < n, term j a[j] b[j]) =
      copies C n := by
  induction n with
  | zero => rfl
  | succ n ih =>
    rw [copies, ← ih fun j _ => each j (by omega), ← each n (by omega)]
    ext f
    simp only [independent, mean_bind, mean_pure, mean_add, sum, Vector.getElem_push_eq]
    refine congrArg _ (funext fun v => ?_)
    rw [mean_comm]
    simp +contextual only [Vector.getElem_push_lt]

theorem add_independent [Add α] (B : Distribution α) (n : Nat) :
    independent A n + independent B n = independent (A + B) n := by
  induction n with
  | zero => exact congrArg pure (Vector.ext fun i h => by omega)
  | succ n ih =>
    have pushed (u v : Vector α n) (a b : α) : u.push a + v.push b = (u + v).push (a + b) := by
      ext i
      simp only [Vector.getElem_add, Vector.getElem_push]
      split <;> rfl
    ext f
    simp only [independent, ← ih, mean_bind, mean_pure, mean_add, pushed]
    exact congrArg _ (funext fun v => mean_comm ..)

end Independent

/-! ## Sums of draws -/

theorem map_add [Add α] [Add β] {φ : α → β} (additive : ∀ a b, φ (a + b) = φ a + φ b)
    (A B : Distribution α) : φ <$> (A + B) = φ <$> A + φ <$> B := by
  ext f
  simp [additive]

theorem map_copies [Add α] [Zero α] [Add β] [Zero β] {φ : α → β} (zero : φ 0 = 0)
    (additive : ∀ a b, φ (a + b) = φ a + φ b) (A : Distribution α) (n : Nat) :
    φ <$> copies A n = copies (φ <$> A) n := by
  induction n with
  | zero => exact congrArg pure zero
  | succ n ih => rw [copies, map_add additive, ih, copies]

theorem copies_add (A : Distribution Int) (m n : Nat) :
    copies A (m + n) = copies A m + copies A n := by
  induction n with
  | zero => ext f; simp [copies]
  | succ n ih => ext f; simp [copies, ih, Int.add_assoc]

theorem copies_copies (A : Distribution Int) (m n : Nat) :
    copies (copies A m) n = copies A (m * n) := by
  induction n with
  | zero => rfl
  | succ n ih => rw [copies, ih, Nat.mul_succ, copies_add]

theorem map_sub [Sub α] [Sub β] {φ : α → β} (additive : ∀ a b, φ (a - b) = φ a - φ b)
    (A B : Distribution α) : φ <$> (A - B) = φ <$> A - φ <$> B := by
  ext f
  simp [additive]

/-- `x` and `-x` are equally likely. -/
def Symmetric (A : Distribution Int) : Prop := (-·) <$> A = A

namespace Symmetric

variable {A : Distribution Int} (symmetric : Symmetric A) (B : Distribution Int)
include symmetric

theorem mul : Symmetric (A * B) := by
  unfold Symmetric at *
  conv => rhs; rw [← symmetric]
  ext f
  simp [Int.neg_mul]

theorem copies (n : Nat) : Symmetric (copies A n) :=
  (map_copies rfl (fun _ _ => Int.neg_add) A n).trans (congrArg (Probability.copies · n) symmetric)

theorem sub_eq : B - A = B + A := by
  unfold Symmetric at *
  conv => rhs; rw [← symmetric]
  rfl

end Symmetric

/-! ## Uniform bits and bytes -/

theorem sum_range_add (f : Nat → Rat) (m n : Nat) :
    ∑ i < m + n, f i = (∑ i < m, f i) + ∑ i < n, f (m + i) := by
  induction n with
  | zero => exact (Rat.add_zero _).symm
  | succ n ih => exact (congrArg (· + _) ih).trans (Rat.add_assoc ..)

theorem mean_uniform (n : Nat) [NeZero n] (f : Nat → Rat) :
    (uniform n).mean (f ·.val) = (n : Rat)⁻¹ * ∑ i < n, f i := by
  suffices ∀ m ≤ n, ∑ i < m, (n : Rat)⁻¹ * f (i % n) = (n : Rat)⁻¹ * ∑ i < m, f i from
    this n (Nat.le_refl n)
  intro m within
  induction m with
  | zero => exact (Rat.mul_zero _).symm
  | succ m ih => simp only [sum, ih (by omega), Nat.mod_eq_of_lt within, Rat.mul_add]

theorem mean_uniformBits_succ (f : Bits (n + 1) → Rat) : (uniformBits (n + 1)).mean f =
    (uniformBits n).mean fun b => 2⁻¹ * (f (b.push false) + f (b.push true)) := by
  refine congrArg (uniformBits n).mean (funext fun b => ?_)
  simp [uniform, sum, Rat.mul_add, Rat.zero_add]

/-- Uniform bits are the binary digits of a uniform number. -/
theorem uniformBits_eq (n : Nat) :
    uniformBits n = (fun t => .ofFn fun j => t.val.testBit j.val) <$> uniform (2 ^ n) := by
  ext f
  rw [mean_map, mean_uniform (2 ^ n) fun t => f (.ofFn fun j => t.testBit j.val)]
  induction n with
  | zero => simp [uniformBits, independent, sum, Vector.eq_empty (xs := .ofFn _)]; grind
  | succ n ih =>
    have digits (top : Bool) (t : Nat) (small : t < 2 ^ n) :
        (Vector.ofFn fun j : Fin (n + 1) => (2 ^ n * top.toNat + t).testBit j.val) =
          (Vector.ofFn fun j : Fin n => t.testBit j.val).push top := by
      ext j h
      simp only [Vector.getElem_ofFn, Vector.getElem_push, Nat.testBit_two_pow_mul_add _ small]
      split
      · rfl
      · cases top <;> simp [show j - n = 0 by omega]
    have low := digits false
    have high := digits true
    simp only [Bool.toNat_false, Bool.toNat_true, Nat.mul_zero, Nat.zero_add,
      Nat.mul_one] at low high
    rw [mean_uniformBits_succ, mean_scale, mean_plus, ih, ih]
    conv => rhs; rhs; rw [Nat.two_pow_succ, sum_range_add]
    simp +contextual only [low, high]
    rw [Nat.pow_succ, Rat.natCast_mul, Rat.inv_mul_rev, Rat.mul_assoc, ← Rat.mul_add]
    rfl

/-- Uniform bytes, cut into `m` strings of `d` bits, give independent uniform strings. -/
theorem cut_uniformBytes {ℓ d : Nat} (length : ℓ * 8 = m * d) :
    (fun B => .ofFn fun i : Fin m => .ofFn fun j : Fin d => bitAt B (i.val * d + j.val)) <$>
      uniformBytes ℓ = independent (uniformBits d) m := by
  let digits (a : Byte) : Bits 8 := .ofFn fun j => a.toNat.testBit j.val
  have byte : digits <$> (UInt8.ofNat ·.val) <$> uniform 256 = uniformBits 8 := by
    simp only [uniformBits_eq, Functor.map_map, digits, testBit_ofNat_byte (Fin.isLt _)]
  have bits : (fun B => (B.map digits).flatten.cast length) <$> uniformBytes ℓ =
      Vector.flatten <$> independent (uniformBits d) m := by
    rw [uniformBits, flatten_independent, ← cast_independent _ length, ← flatten_independent,
      ← uniformBits, ← byte, ← map_independent]
    rfl
  have cut := congrArg (Functor.map (segments · m d (Nat.le_refl _))) bits
  simp only [Functor.map_map] at cut
  refine Eq.trans (congrArg (· <$> _) (funext fun B => ?_))
    (cut.trans ((congrArg (· <$> _) (funext fun v => ?_)).trans (id_map _)))
  · ext i hi j hj
    have := segment_lt hi hj
    simp [digits, bitAt_eq B (show i * d + j < 8 * ℓ by omega)]
  · ext i hi j hj
    simp [segment_div hj, Nat.mod_eq_of_lt hj]

end Spec.Probability

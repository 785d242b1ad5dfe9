import Spec.Notation.Loops

/-!
# The rings R[X]/(Xⁿ − γ)

An element is the vector of its `n` coefficients, lowest first. `+`, `-` and `0` are
coordinate-wise, and the product is the schoolbook's. `R` is any commutative ring, such as `Fin q`
or `Int`.

The laws are proved by duality: an element is known by its images under the linear forms on the
ring, and such a form is given by its values `w k` at the powers Xᵏ.
-/

namespace Spec.Algebra

open Lean.Grind (CommRing)

variable {R : Type} [CommRing R] {n d : Nat}

/-! ## Definitions -/

/-- The product in R[X]/(Xⁿ − γ). Its coefficient `k` collects the terms fᵢ gⱼ with i + j = k, and γ
times those with i + j = k + n. -/
def mulMod (γ : R) (f g : Vector R n) : Vector R n := .ofFn fun k =>
  ∑ i < n, f[i] * if _ : i ≤ k.val then g[k.val - i] else γ * g[k.val + n - i]

/-- The product in R[X]/(Xⁿ + 1). -/
scoped notation:70 f:70 " ⋆ " g:71 => mulMod (-1) f g

/-- The polynomial 1. -/
def one : Vector R n := .ofFn fun k => if k.val = 0 then 1 else 0

/-- The remainder of `f` modulo Xᵈ − γ, in which Xᵏ becomes γ ^ (k / d) · X ^ (k % d). -/
def remainder (d : Nat) (γ : R) (f : Vector R n) : Vector R d := .ofFn fun r =>
  ∑ k < n, f[k] * if k % d = r.val then γ ^ (k / d) else 0

/-! ## Finite sums -/

theorem sum_congr {α : Type} [Add α] [Zero α] {f g : (i : Nat) → i < n → α}
    (same : ∀ i h, f i h = g i h) : sum n f = sum n g :=
  congrArg _ (funext fun i => funext (same i))

theorem sum_zero : ∑ _i < n, (0 : R) = 0 := by
  induction n with
  | zero => rfl
  | succ n ih => rw [sum, ih]; grobner

theorem sum_add (f g : (i : Nat) → i < n → R) :
    sum n (fun i h => f i h + g i h) = sum n f + sum n g := by
  induction n with
  | zero => exact (Lean.Grind.Semiring.add_zero 0).symm
  | succ n ih => simp only [sum, ih]; grobner

theorem mul_sum (c : R) (f : (i : Nat) → i < n → R) :
    c * sum n f = sum n fun i h => c * f i h := by
  induction n with
  | zero => exact Lean.Grind.Semiring.mul_zero c
  | succ n ih => simp only [sum, ← ih]; grobner

theorem sum_mul (c : R) (f : (i : Nat) → i < n → R) :
    sum n f * c = sum n fun i h => f i h * c := by
  simp only [Lean.Grind.CommSemiring.mul_comm _ c, mul_sum]

theorem sum_comm (f : (i : Nat) → i < n → (j : Nat) → j < d → R) :
    (sum n fun i hi => sum d fun j hj => f i hi j hj) =
      sum d fun j hj => sum n fun i hi => f i hi j hj := by
  induction n with
  | zero => exact sum_zero.symm
  | succ n ih => simp only [sum, ih, sum_add]

theorem sum_split {a b : Nat} (parts : n = a + b) (f : (i : Nat) → i < n → R) :
    sum n f = sum a (fun i _ => f i (by omega)) + sum b fun i _ => f (a + i) (by omega) := by
  subst parts
  induction b with
  | zero => exact (Lean.Grind.Semiring.add_zero _).symm
  | succ b ih =>
    show sum (a + b) _ + _ = _ + (_ + _)
    rw [ih]
    exact Lean.Grind.Semiring.add_assoc ..

theorem sum_single {f : (i : Nat) → i < n → R} (k : Nat) (inside : k < n)
    (others : ∀ i h, i ≠ k → f i h = 0) : sum n f = f k inside := by
  induction n with
  | zero => omega
  | succ n ih =>
    rw [sum]
    by_cases last : k = n
    · subst last
      rw [sum_congr fun i h => others i _ (by omega), sum_zero]
      grobner
    · rw [ih (by omega) fun i _ => others i _, others n _ (by omega), Lean.Grind.Semiring.add_zero]

/-- An additive map commutes with sums. -/
theorem map_sum {α β : Type} [Add α] [Zero α] [Add β] [Zero β] (φ : α → β) (zero : φ 0 = 0)
    (add : ∀ a b, φ (a + b) = φ a + φ b) (f : (i : Nat) → i < n → α) :
    φ (sum n f) = sum n fun i h => φ (f i h) := by
  induction n with
  | zero => exact zero
  | succ n ih => simp only [sum, add, ih]

/-! ## Linear forms -/

/-- The image of `f` under the linear map that takes Xᵏ to `w k`. -/
def form (w : Nat → R) (f : Vector R n) : R := ∑ k < n, f[k] * w k

/-- `form w` vanishes on the multiples of Xᵈ − γ. -/
def Respects (d : Nat) (γ : R) (w : Nat → R) : Prop := ∀ k, w (k + d) = γ * w k

variable {γ c : R} {w : Nat → R}

theorem Respects.add_mul (respects : Respects d γ w) (k t : Nat) : w (k + d * t) = γ ^ t * w k := by
  induction t with
  | zero => rw [Nat.mul_zero, Nat.add_zero]; grobner
  | succ t ih =>
    rw [Nat.mul_succ, ← Nat.add_assoc, respects, ih, Lean.Grind.Semiring.pow_succ]
    grobner

theorem Respects.shift (respects : Respects d γ w) (i : Nat) : Respects d γ fun j => w (i + j) :=
  fun k => by simp only [← Nat.add_assoc, respects (i + k)]

theorem Respects.form (respects : Respects d γ w) (g : Vector R n) :
    Respects d γ fun i => form (fun j => w (i + j)) g := fun k => by
  simp only [Algebra.form, mul_sum, Nat.add_right_comm k d, respects _]
  exact sum_congr fun _ _ => by grobner

/-- The linear forms on R[X]/(Xⁿ − γ) tell its elements apart. -/
theorem ext_form (γ : R) {f g : Vector R n}
    (same : 0 < n → ∀ w, Respects n γ w → form w f = form w g) : f = g := by
  ext r inside
  have entry (f : Vector R n) : form (fun k => if k % n = r then γ ^ (k / n) else 0) f = f[r] := by
    rw [form, sum_single r inside fun i h other => by
      rw [Nat.mod_eq_of_lt h, if_neg other, Lean.Grind.Semiring.mul_zero]]
    rw [if_pos (Nat.mod_eq_of_lt inside), Nat.div_eq_of_lt inside]
    grobner
  rw [← entry f, ← entry g]
  refine same (by omega) _ fun k => ?_
  simp only [Nat.add_mod_right, Nat.add_div_right k (show 0 < n by omega),
    Lean.Grind.Semiring.pow_succ]
  split <;> grobner

theorem form_add (f g : Vector R n) : form w (f + g) = form w f + form w g := by
  simp only [form, Vector.getElem_add, Lean.Grind.Semiring.right_distrib, sum_add]

theorem form_one (positive : 0 < n) : form w (one : Vector R n) = w 0 := by
  rw [form, sum_single 0 positive] <;> simp +contextual [one, Lean.Grind.Semiring.one_mul,
    Lean.Grind.Semiring.zero_mul]

theorem form_mulMod (respects : Respects n γ w) (f g : Vector R n) :
    form w (mulMod γ f g) = form (fun i => form (fun j => w (i + j)) g) f := by
  simp only [form, mulMod, Vector.getElem_ofFn, sum_mul, Lean.Grind.Semiring.mul_assoc]
  rw [sum_comm]
  refine sum_congr fun i inside => ?_
  rw [← mul_sum, sum_split (show n = i + (n - i) by omega),
    sum_split (show n = n - i + i by omega), Lean.Grind.Semiring.add_comm]
  refine congrArg _ (congr (congrArg _ (sum_congr fun k _ => ?_)) (sum_congr fun k _ => ?_))
  · simp only [Nat.le_add_right, dite_true, Nat.add_sub_cancel_left]
  · rw [dif_neg (by omega), show i + (n - i + k) = k + n by omega, respects]
    simp only [show k + n - i = n - i + k by omega]
    grobner

theorem form_remainder (positive : 0 < d) (respects : Respects d γ w) (f : Vector R n) :
    form w (remainder d γ f) = form w f := by
  simp only [form, remainder, Vector.getElem_ofFn, sum_mul]
  rw [sum_comm]
  refine sum_congr fun k _ => ?_
  rw [sum_single (k % d) (Nat.mod_lt k positive) fun r _ other => by
    rw [if_neg (Ne.symm other)]; grobner]
  rw [if_pos rfl, Lean.Grind.Semiring.mul_assoc, ← respects.add_mul, Nat.mod_add_div]

/-! ## R[X]/(Xⁿ − γ) is a commutative ring -/

theorem mulMod_comm (γ : R) (f g : Vector R n) : mulMod γ f g = mulMod γ g f :=
  ext_form γ fun _ w respects => by
    simp only [form_mulMod respects]
    simp only [form, mul_sum]
    rw [sum_comm]
    exact sum_congr fun i _ => sum_congr fun j _ => by rw [Nat.add_comm]; grobner

theorem mulMod_assoc (γ : R) (f g h : Vector R n) :
    mulMod γ (mulMod γ f g) h = mulMod γ f (mulMod γ g h) :=
  ext_form γ fun _ w respects => by
    simp only [form_mulMod respects, form_mulMod (respects.form h), form_mulMod (respects.shift _),
      Nat.add_assoc]

theorem one_mulMod (γ : R) (f : Vector R n) : mulMod γ one f = f :=
  ext_form γ fun positive w respects => by
    simp only [form_mulMod respects, form_one positive, Nat.zero_add]

theorem add_mulMod (γ : R) (f g h : Vector R n) :
    mulMod γ (f + g) h = mulMod γ f h + mulMod γ g h :=
  ext_form γ fun _ w respects => by simp only [form_mulMod respects, form_add]

theorem mulMod_add (γ : R) (f g h : Vector R n) :
    mulMod γ f (g + h) = mulMod γ f g + mulMod γ f h := by
  simp only [mulMod_comm γ f, add_mulMod]

section Additive

variable {φ : Vector R n → Vector R d} (add : ∀ f g, φ (f + g) = φ f + φ g)
include add

theorem map_sub_of_add (f g : Vector R n) : φ (f - g) = φ f - φ g := by
  have restored : f - g + g = f := by
    ext
    simp only [Vector.getElem_add, Vector.getElem_sub]
    grobner
  conv => rhs; rw [← restored, add]
  ext
  simp only [Vector.getElem_add, Vector.getElem_sub]
  grobner

theorem map_zero_of_add : φ 0 = 0 := by
  have cancel {n} (f : Vector R n) : f - f = 0 := by
    ext
    simp only [Vector.getElem_sub, Vector.getElem_zero]
    exact Lean.Grind.AddCommGroup.sub_self _
  rw [← cancel 0, map_sub_of_add add, cancel]

theorem map_sum_of_add {k : Nat} (f : (i : Nat) → i < k → Vector R n) :
    φ (sum k f) = sum k fun i h => φ (f i h) :=
  map_sum φ (map_zero_of_add add) add f

end Additive

theorem mulMod_sub (γ : R) (f g h : Vector R n) :
    mulMod γ f (g - h) = mulMod γ f g - mulMod γ f h :=
  map_sub_of_add (mulMod_add γ f) g h

theorem mulMod_sum {k : Nat} (γ : R) (f : Vector R n) (g : (i : Nat) → i < k → Vector R n) :
    mulMod γ f (sum k g) = sum k fun i h => mulMod γ f (g i h) :=
  map_sum_of_add (mulMod_add γ f) g

theorem getElem_sum {k i : Nat} (f : (j : Nat) → j < k → Vector R n) (inside : i < n) :
    (sum k f)[i] = sum k fun j h => (f j h)[i] :=
  map_sum (fun v : Vector R n => v[i]) (Vector.getElem_zero ..) (fun _ _ => Vector.getElem_add ..) f

/-! ## Taking remainders is a ring homomorphism -/

theorem remainder_add (d : Nat) (γ : R) (f g : Vector R n) :
    remainder d γ (f + g) = remainder d γ f + remainder d γ g :=
  ext_form γ fun positive w respects => by simp only [form_remainder positive respects, form_add]

theorem remainder_one (d : Nat) (γ : R) (nonempty : 0 < n) :
    remainder d γ (one : Vector R n) = one :=
  ext_form γ fun positive w respects => by
    rw [form_remainder positive respects, form_one nonempty, form_one positive]

/-- The hypotheses say that Xᵈ − γ divides Xⁿ − c. -/
theorem remainder_mulMod {t : Nat} (degree : d * t = n) (root : γ ^ t = c) (f g : Vector R n) :
    remainder d γ (mulMod c f g) = mulMod γ (remainder d γ f) (remainder d γ g) :=
  ext_form γ fun positive w respects => by
    have outer : Respects n c w := fun k => by rw [← degree, respects.add_mul, root]
    simp only [form_remainder positive respects, form_mulMod outer, form_mulMod respects,
      form_remainder positive (respects.shift _), form_remainder positive (respects.form g)]

end Spec.Algebra

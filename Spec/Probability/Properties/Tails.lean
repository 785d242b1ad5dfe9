import Spec.Probability.Properties.Distributions

/-!
# Bounding the tails of a sum of independent draws

For z > 1, *tilt* the distribution of X: multiply the probability of each x by zˣ / M, where M is
the mean of zˣ. Then

  Pr[X ≥ t] = M · z⁻ᵗ · (the tilted mean of D),  where D(x) = zᵗ⁻ˣ if x ≥ t, and 0 otherwise.

Chernoff's bound takes 1 for the last factor, and loses five or six bits. Here that factor is
computed. For a good z the tilted distribution is centred on t, so few digits of it are enough. It
is rounded down throughout, and the mass that is lost counts as if D were 1 there. The tilt of a sum
is the sum of the tilts, and a table is held as the digits of one number, so that a convolution is
one multiplication.

`Pr_outside_le` is the result. Any z gives a true bound.
-/

namespace Spec.Probability

variable {α β γ : Type}

/-! ## Tables as the digits of a number -/

local notation "base" => (4722366482869645213696 : Nat)  -- 2⁷²
local notation "unit" => (34359738368 : Nat)  -- 2³⁵, which stands for probability 1

/-- The sum of `f i` times digit `i` of `N`. -/
def evaluate (N : Nat) (f : Nat → Rat) : Rat :=
  if N = 0 then 0 else (N % base : Nat) * f 0 + evaluate (N / base) fun i => f (i + 1)

/-- The sum of the digits of `N`. -/
def mass (N : Nat) : Nat := if N = 0 then 0 else N % base + mass (N / base)

section Digits

variable {N M : Nat} {f : Nat → Rat}

@[simp] private theorem evaluate_zero : evaluate 0 f = 0 := by rw [evaluate, if_pos rfl]

@[simp] private theorem mass_zero : mass 0 = 0 := by rw [mass, if_pos rfl]

private theorem evaluate_eq (N : Nat) (f : Nat → Rat) :
    evaluate N f = (N % base : Nat) * f 0 + evaluate (N / base) fun i => f (i + 1) := by
  rw [evaluate]
  split <;> simp [Rat.add_zero, *]

private theorem mass_eq (N : Nat) : mass N = N % base + mass (N / base) := by
  rw [mass]
  split <;> simp [*]

private theorem evaluate_finite (N : Nat) : WeightedSum (evaluate N) := by
  suffices ∀ place : Nat → Nat, WeightedSum fun f => evaluate N fun i => f (place i) from this id
  induction N using mass.induct with
  | case1 => simpa using .empty
  | case2 N _ ih =>
    intro place
    simp only [evaluate_eq N]
    exact (ih _).insert _ Rat.natCast_nonneg

private theorem evaluate_const (N : Nat) (c : Rat) : evaluate N (fun _ => c) = mass N * c := by
  induction N using mass.induct with
  | case1 => simp
  | case2 N _ ih => rw [evaluate_eq, mass_eq, ih, Rat.natCast_add, Rat.add_mul]

private theorem mass_of_evaluate {m : Nat} (same : evaluate N (fun _ => 1) = m) : mass N = m := by
  rwa [evaluate_const, Rat.mul_one, Rat.natCast_inj] at same

private theorem mass_mod (N : Nat) : mass N % (base - 1) = N % (base - 1) := by
  induction N using mass.induct with
  | case1 => simp
  | case2 N _ ih => rw [mass_eq]; omega

private theorem evaluate_add (fits : mass N + mass M < base) (f : Nat → Rat) :
    evaluate (N + M) f = evaluate N f + evaluate M f := by
  induction N using mass.induct generalizing M f with
  | case1 => simp [Rat.zero_add]
  | case2 N _ ih =>
    rw [mass_eq N, mass_eq M] at fits
    rw [evaluate_eq (N + M), evaluate_eq N, evaluate_eq M,
      show (N + M) % base = N % base + M % base by omega,
      show (N + M) / base = N / base + M / base by omega, ih (by omega), Rat.natCast_add]
    grind only

private theorem evaluate_scale (c : Nat) (fits : c * mass M < base) (f : Nat → Rat) :
    evaluate (c * M) f = c * evaluate M f := by
  induction c generalizing f with
  | zero => simp
  | succ c ih =>
    rw [Nat.succ_mul] at fits
    have : mass (c * M) = c * mass M := mass_of_evaluate (by simp [ih (by omega), evaluate_const])
    rw [Nat.succ_mul, evaluate_add (by omega), ih (by omega)]
    simp [Rat.add_mul]

private theorem evaluate_shift (M : Nat) (f : Nat → Rat) :
    evaluate (base * M) f = evaluate M fun i => f (i + 1) := by
  rw [evaluate_eq]
  simp [Rat.zero_add]

/-- Without carries, a product of numbers is the convolution of their digits. -/
private theorem evaluate_mul (fits : mass N * mass M < base) (f : Nat → Rat) :
    evaluate (N * M) f = evaluate N fun i => evaluate M fun j => f (i + j) := by
  induction N using mass.induct generalizing f with
  | case1 => simp
  | case2 N _ ih =>
    rw [mass_eq N, Nat.add_mul] at fits
    have low : mass (N % base * M) = N % base * mass M :=
      mass_of_evaluate (by simp [evaluate_scale (N % base) (M := M) (by omega), evaluate_const])
    have high : mass (base * (N / base * M)) = mass (N / base) * mass M :=
      mass_of_evaluate (by rw [evaluate_shift, ih (by omega)]; simp [evaluate_const])
    conv => lhs; rw [← Nat.mod_add_div N base, Nat.add_mul, Nat.mul_assoc]
    rw [evaluate_add (by omega), evaluate_scale _ (by omega), evaluate_shift, ih (by omega),
      evaluate_eq N]
    simp only [Nat.zero_add, Nat.add_right_comm _ 1]

private theorem evaluate_single {w : Nat} (fits : w < base) (i : Nat) (f : Nat → Rat) :
    evaluate (w <<< (72 * i)) f = w * f i := by
  induction i generalizing f with
  | zero => rw [evaluate_eq]; simp [Nat.mod_eq_of_lt fits, Nat.div_eq_of_lt fits, Rat.add_zero]
  | succ i ih =>
    rw [Nat.mul_succ, Nat.shiftLeft_add, Nat.shiftLeft_eq, Nat.mul_comm, evaluate_shift, ih]

private theorem evaluate_split (k N : Nat) (f : Nat → Rat) : evaluate N f =
    (∑ i < k, (N >>> (72 * i) % base : Nat) * f i) +
      evaluate (N >>> (72 * k)) fun i => f (k + i) := by
  induction k with
  | zero => simp [sum, Rat.zero_add]
  | succ k ih =>
    rw [ih, evaluate_eq (N >>> _), sum, Rat.add_assoc, Nat.mul_succ, Nat.shiftRight_add,
      Nat.shiftRight_eq_div_pow _ 72]
    simp only [Nat.add_zero, Nat.add_assoc, Nat.add_comm 1]

private theorem evaluate_drop (k N : Nat) (nonneg : ∀ i, 0 ≤ f i) :
    evaluate (N >>> (72 * k)) (fun i => f (k + i)) ≤ evaluate N f := by
  have dropped (m : Nat) : 0 ≤ ∑ i < m, (N >>> (72 * i) % base : Nat) * f i := by
    induction m with
    | zero => exact Rat.le_refl
    | succ m ih => exact Rat.add_nonneg ih (Rat.mul_nonneg Rat.natCast_nonneg (nonneg m))
  have := dropped k
  rw [evaluate_split k N]
  grind only

/-- Each of the first `n` digits of `N`, divided by `unit`. -/
def roundDown (n N : Nat) : Nat := N / unit &&& (1 <<< (72 * n)) / (base - 1) * (2 ^ 37 - 1)

private theorem evaluate_roundDown (n N : Nat) (nonneg : ∀ i, 0 ≤ f i) :
    unit * evaluate (roundDown n N) f ≤ evaluate N f := by
  induction n generalizing N f with
  | zero => simpa [roundDown] using (evaluate_finite N).nonneg nonneg
  | succ n ih =>
    have one : 1 <<< (72 * n) % (base - 1) = 1 := by
      rw [Nat.one_shiftLeft, Nat.pow_mul, Nat.pow_mod, show 2 ^ 72 % (base - 1) = 1 from rfl,
        Nat.one_pow]
    have ones : 1 <<< (72 * (n + 1)) / (base - 1) = 1 + base * (1 <<< (72 * n) / (base - 1)) := by
      rw [Nat.mul_succ, Nat.shiftLeft_add, Nat.shiftLeft_eq _ 72]
      omega
    have low : roundDown (n + 1) N % 2 ^ 72 = N / unit % 2 ^ 72 % 2 ^ 37 := by
      rw [roundDown, ones, Nat.and_mod_two_pow, ← Nat.and_two_pow_sub_one_eq_mod _ 37]
      exact congrArg _ (by omega)
    have high : roundDown (n + 1) N / 2 ^ 72 = roundDown n (N / base) := by
      rw [roundDown, ones, Nat.and_div_two_pow, roundDown]
      exact congr (congrArg _ (by omega)) (by omega)
    have digit := Rat.mul_le_mul_of_nonneg_right (Rat.natCast_le_natCast.mpr
      (show unit * (roundDown (n + 1) N % base) ≤ N % base by omega)) (nonneg 0)
    have rest := ih (N / base) fun i => nonneg (i + 1)
    rw [evaluate_eq N, evaluate_eq (roundDown ..), show roundDown (n + 1) N / base = _ from high]
    rw [Rat.natCast_mul] at digit
    grind only

end Digits

/-! ## Distributions as lists of weights -/

/-- Values with weights. A value may occur more than once. -/
abbrev Weights := List (Int × Nat)

namespace Weights

def weigh (l : Weights) (f : Int → Rat) : Rat := (l.map fun p => p.2 * f p.1).sum

def total (l : Weights) : Nat := l.foldr (fun p rest => Nat.add p.2 rest) 0

/-- The probabilities of `A` are proportional to the weights. -/
def Describes (l : Weights) (A : Distribution Int) : Prop :=
  ∃ c : Rat, 0 < c ∧ ∀ f, l.weigh f = c * A.mean f

@[simp] theorem weigh_nil (f : Int → Rat) : weigh [] f = 0 := rfl

@[simp] theorem weigh_cons (p : Int × Nat) (l : Weights) (f : Int → Rat) :
    weigh (p :: l) f = p.2 * f p.1 + l.weigh f := rfl

@[simp] theorem weigh_append (l r : Weights) (f : Int → Rat) :
    weigh (l ++ r) f = l.weigh f + r.weigh f := by
  induction l <;> simp [Rat.zero_add, Rat.add_assoc, *]

theorem weigh_range (n : Nat) (entry : Nat → Int × Nat) (f : Int → Rat) :
    weigh ((List.range n).map entry) f = ∑ i < n, (entry i).2 * f (entry i).1 := by
  induction n <;> simp [List.range_succ, sum, Rat.add_zero, *]

private theorem total_cons (p : Int × Nat) (l : Weights) : total (p :: l) = p.2 + l.total := rfl

private theorem weigh_one (l : Weights) : l.weigh (fun _ => 1) = l.total := by
  induction l with
  | nil => rfl
  | cons p l ih => simp [total_cons, ih]

/-- The weights of `op a b`, for independent `a` and `b`. -/
def combine (op : Int → Int → Int) (l r : Weights) : Weights :=
  l.flatMap fun a => r.map fun b => (op a.1 b.1, Nat.mul a.2 b.2)

theorem Describes.combine {l r : Weights} {A B : Distribution Int} (op : Int → Int → Int)
    (first : l.Describes A) (second : r.Describes B) :
    (combine op l r).Describes (do return op (← A) (← B)) := by
  have nested (f) : (Weights.combine op l r).weigh f =
      l.weigh fun a => r.weigh fun b => f (op a b) := by
    clear first second
    induction l with
    | nil => rfl
    | cons a l ih =>
      rw [Weights.combine, List.flatMap_cons, weigh_append, weigh_cons, ← ih]
      refine congrArg (· + _) ?_
      clear ih
      induction r <;> simp_all [Rat.mul_add, Rat.mul_assoc]
  obtain ⟨c, positive, first⟩ := first
  obtain ⟨c', positive', second⟩ := second
  exact ⟨c * c', Rat.mul_pos positive positive', fun f => by
    simp only [nested, first, second, mean_scale, mean_bind, mean_pure]; grind only⟩

/-- How often `g` takes each value below `width` on 0, …, n − 1, with `low` added to the values. The
sum goes in blocks to spare the kernel's stack. -/
def tally (g : Nat → Nat) (n width : Nat) (low : Int) : Weights :=
  let block (start length : Nat) := ∑ i < length, Nat.shiftLeft 1 (Nat.mul 72 (g (Nat.add start i)))
  let N := (∑ i < n / 64, block (64 * i) 64) + block (64 * (n / 64)) (n % 64)
  if N >>> (72 * width) = 0 then
    (List.range width).map fun i => (low + (i : Nat), N >>> (72 * i) % base)
  else []

theorem describes_tally {g : Nat → Nat} {n width : Nat} {low : Int} [NeZero n] (fits : n < base)
    (covers : tally g n width low ≠ []) :
    (tally g n width low).Describes ((fun x => low + (g x.val : Nat)) <$> uniform n) := by
  let upTo (m : Nat) := ∑ i < m, 1 <<< (72 * g i)
  have joined (m k : Nat) :
      upTo m + (∑ i < k, Nat.shiftLeft 1 (Nat.mul 72 (g (Nat.add m i)))) = upTo (m + k) := by
    induction k with
    | zero => rfl
    | succ k ih => exact (Nat.add_assoc ..).symm.trans (congrArg (· + _) ih)
  have blocks (m : Nat) :
      (∑ j < m, ∑ i < 64, Nat.shiftLeft 1 (Nat.mul 72 (g (Nat.add (64 * j) i)))) =
        upTo (64 * m) := by
    induction m with
    | zero => rfl
    | succ m ih => rw [sum, ih, joined, Nat.mul_succ]
  have counts (m : Nat) (fits : m < base) (f) : evaluate (upTo m) f = ∑ i < m, f (g i) := by
    induction m generalizing f with
    | zero => exact evaluate_zero
    | succ m ih =>
      have ones (m : Nat) : ∑ _i < m, (1 : Rat) = m := by induction m <;> simp [sum, *]
      have : mass (upTo m) = m := mass_of_evaluate (by rw [ih (by omega), ones])
      have : mass (1 <<< (72 * g m)) = 1 := mass_of_evaluate (by simp [evaluate_single])
      refine (evaluate_add (N := upTo m) (M := 1 <<< (72 * g m)) (by omega) f).trans ?_
      simp [ih (by omega), evaluate_single, sum]
  have positive := Rat.natCast_pos.mpr (Nat.pos_of_neZero n)
  simp only [tally, blocks, joined, Nat.div_add_mod] at covers ⊢
  split
  next whole =>
    refine ⟨n, positive, fun f => ?_⟩
    rw [mean_map, mean_uniform n fun x => f (low + (g x : Nat)), ← Rat.mul_assoc,
      Rat.mul_inv_cancel _ (Rat.ne_of_gt positive), Rat.one_mul, weigh_range,
      ← counts n fits fun i => f (low + (i : Nat)), evaluate_split width, whole, evaluate_zero,
      Rat.add_zero]
  next more => exact absurd (if_neg more) covers

end Weights

/-! ## Tilting -/

/-- The ratio z = a / b. The tail that is bounded is the upper tail of `sign * x`. -/
structure Tilt where
  b : Nat
  a : Nat
  sign : Int
  ordered : 0 < b ∧ b ≤ a := by decide

namespace Tilt

variable (τ : Tilt) (A B : Distribution Int)

def z : Rat := τ.a / τ.b

/-- M times the tilted mean of `f`. -/
def mean (f : Int → Rat) : Rat := A.mean fun x => τ.z ^ (τ.sign * x) * f (τ.sign * x)

/-- M. -/
def moment : Rat := τ.mean A fun _ => 1

private theorem b_pos : (0 : Rat) < τ.b := Rat.natCast_pos.mpr τ.ordered.1

private theorem a_pos : (0 : Rat) < τ.a := Rat.natCast_pos.mpr (by have := τ.ordered; omega)

private theorem z_pos : 0 < τ.z := Rat.mul_pos τ.a_pos (Rat.inv_pos.mpr τ.b_pos)

private theorem z_mul : τ.z * τ.b = τ.a := Rat.div_mul_cancel (Rat.ne_of_gt τ.b_pos)

private theorem power_add (x y : Int) : τ.z ^ (x + y) = τ.z ^ x * τ.z ^ y :=
  Rat.zpow_add (Rat.ne_of_gt τ.z_pos) x y

private theorem moment_pos : 0 < τ.moment A :=
  mean_pos A fun _ => Rat.mul_pos (Rat.zpow_pos τ.z_pos) (by decide : (0 : Rat) < 1)

private theorem mean_nonneg {f : Int → Rat} (nonneg : ∀ x, 0 ≤ f x) : 0 ≤ τ.mean A f :=
  A.finite.nonneg fun _ => Rat.mul_nonneg (Rat.le_of_lt (Rat.zpow_pos τ.z_pos)) (nonneg _)

private theorem mean_add (f : Int → Rat) :
    τ.mean (A + B) f = τ.mean A fun x => τ.mean B fun y => f (x + y) := by
  simp only [mean, Probability.mean_add, Int.mul_add, power_add, Rat.mul_assoc, mean_scale]

private theorem moment_add : τ.moment (A + B) = τ.moment A * τ.moment B := by
  rw [moment, mean_add, Rat.mul_comm, moment, moment, mean, mean.eq_1 τ A, ← mean_scale]
  exact congrArg _ (funext fun _ => by grind only)

end Tilt

/-! ## Estimates -/

/-- An upper bound on M, and lower bounds on the tilted probabilities of `offset`, `offset + 1`,
…. -/
structure Estimate where
  moment : Rat
  offset : Int
  digits : Nat

/-- `r`, rounded up to a multiple of 2⁻ᵏ. -/
def roundUp (k : Nat) (r : Rat) : Rat := ((r * (2 ^ k : Nat)).floor + 1 : Int) / (2 ^ k : Nat)

theorem le_roundUp (k : Nat) (r : Rat) : r ≤ roundUp k r :=
  Rat.le_of_lt ((Rat.lt_div_iff (Rat.natCast_pos.mpr (Nat.two_pow_pos k))).mpr
    (Rat.lt_floor_add_one _))

namespace Estimate

structure Sound (τ : Tilt) (e : Estimate) (A : Distribution Int) : Prop where
  moment : τ.moment A ≤ e.moment
  digits : ∀ f : Int → Rat, (∀ x, 0 ≤ f x) →
    τ.moment A * evaluate e.digits (fun i => f (e.offset + i)) ≤ unit * τ.mean A f

variable {τ : Tilt} {e e' : Estimate} {A B : Distribution Int}

private theorem Sound.mass_le (sound : e.Sound τ A) : mass e.digits ≤ unit := by
  have := sound.digits (fun _ => 1) fun _ => (by decide : (0 : Rat) ≤ 1)
  rw [evaluate_const, Rat.mul_one, Rat.mul_comm] at this
  exact Rat.natCast_le_natCast.mp (Rat.le_of_mul_le_mul_right this (τ.moment_pos A))

/-! ### One draw -/

/-- The weights times zˣ · (ab)ʳ, when each value is within ±r. -/
def tilted (τ : Tilt) (r : Nat) (l : Weights) : Weights := l.map fun p =>
  let i := (τ.sign * p.1 + r).toNat
  (i, Nat.mul p.2 (Nat.mul (Nat.pow τ.a i) (Nat.pow τ.b (Nat.sub (Nat.mul 2 r) i))))

/-- Each weight as a fraction of `total`, rounded down, in the digit that its value names. -/
def pack (total : Nat) (l : Weights) : Nat := l.foldr (init := 0) fun p rest =>
  Nat.add (Nat.shiftLeft (Nat.div (Nat.mul unit p.2) total) (Nat.mul 72 p.1.toNat)) rest

/-- The largest size of a value. The kernel would evaluate an argument of `max` again and again. -/
def radius (τ : Tilt) (l : Weights) : Nat :=
  l.foldr (fun p r => let x := (τ.sign * p.1).natAbs; Nat.add x (Nat.sub r x)) 0

def ofWeights (τ : Tilt) (l : Weights) : Estimate :=
  let r := radius τ l
  let t := tilted τ r l
  ⟨roundUp 64 (t.total / ((τ.a * τ.b) ^ r * l.total : Nat)), -r, pack t.total t⟩

private theorem weigh_tilted {r : Nat} {l : Weights} (within : ∀ p ∈ l, (τ.sign * p.1).natAbs ≤ r)
    (f : Int → Rat) : (tilted τ r l).weigh (fun i => f (-r + i.toNat)) =
      ((τ.a * τ.b) ^ r : Nat) * l.weigh fun x => τ.z ^ (τ.sign * x) * f (τ.sign * x) := by
  have power (i : Nat) : (τ.a ^ i : Nat) = τ.z ^ (i : Int) * (τ.b ^ i : Nat) := by
    simp only [Rat.natCast_pow, Rat.zpow_natCast, ← τ.z_mul, Lean.Grind.CommSemiring.mul_pow]
  induction l with
  | nil => simp [tilted]
  | cons p l ih =>
    have small := within p List.mem_cons_self
    rw [tilted, List.map_cons, Weights.weigh_cons, ← tilted, ih fun p h => within p (.tail _ h),
      Weights.weigh_cons, Rat.mul_add]
    refine congrArg (· + _) ?_
    generalize τ.sign * p.1 = x at small
    generalize place : (x + r).toNat = i
    have split : ((τ.b ^ i : Nat) : Rat) * (τ.b ^ (2 * r - i) : Nat) =
        (τ.b ^ r : Nat) * (τ.b ^ r : Nat) := by
      simp only [← Rat.natCast_mul, ← Nat.pow_add, show i + (2 * r - i) = r + r by omega]
    have shift : τ.z ^ (i : Int) = τ.z ^ x * τ.z ^ (r : Int) := by
      rw [← τ.power_add, show x + r = i by omega]
    simp only [Nat.mul_eq, Nat.pow_eq, Nat.sub_eq, Int.toNat_natCast, Nat.mul_pow, Rat.natCast_mul,
      power, shift, show -r + (i : Int) = x by omega]
    generalize τ.z ^ x = zx, τ.z ^ (r : Int) = zr, ((τ.b ^ i : Nat) : Rat) = bi,
      ((τ.b ^ (2 * r - i) : Nat) : Rat) = bj, ((τ.b ^ r : Nat) : Rat) = br at split
    grind only

private theorem evaluate_pack {total : Nat} {l : Weights} (positive : 0 < total)
    (fits : l.total ≤ total) {f : Nat → Rat} (nonneg : ∀ i, 0 ≤ f i) :
    total * evaluate (pack total l) f ≤ unit * l.weigh (f ·.toNat) := by
  induction l generalizing f with
  | nil => simp [pack, Rat.le_refl]
  | cons p l ih =>
    rw [Weights.total_cons] at fits
    have rounded := Nat.mul_div_le (unit * p.2) total
    have digit : unit * p.2 / total ≤ unit := Nat.div_le_of_le_mul (by omega)
    have single := evaluate_single (w := unit * p.2 / total) (by omega) p.1.toNat
    have : mass ((unit * p.2 / total) <<< (72 * p.1.toNat)) = unit * p.2 / total :=
      mass_of_evaluate (by rw [single, Rat.mul_one])
    have : mass (pack total l) ≤ unit := by
      have := ih (by omega) (f := fun _ => 1) fun _ => (by decide : (0 : Rat) ≤ 1)
      rw [evaluate_const, Weights.weigh_one, Rat.mul_one, ← Rat.natCast_mul, ← Rat.natCast_mul,
        Rat.natCast_le_natCast] at this
      exact Nat.le_of_mul_le_mul_left (by omega) positive
    have first := Rat.mul_le_mul_of_nonneg_right (Rat.natCast_le_natCast.mpr rounded)
        (nonneg p.1.toNat)
    have rest := ih (by omega) nonneg
    show total * evaluate ((unit * p.2 / total) <<< (72 * p.1.toNat) + pack total l) f ≤ _
    rw [evaluate_add (by omega), single, Weights.weigh_cons]
    rw [Rat.natCast_mul, Rat.natCast_mul] at first
    grind only

theorem sound_ofWeights {l : Weights} (describes : l.Describes A) : (ofWeights τ l).Sound τ A := by
  have within : ∀ p ∈ l, (τ.sign * p.1).natAbs ≤ radius τ l := by
    clear describes
    simp only [radius, Nat.add_eq, Nat.sub_eq]
    induction l <;> grind
  obtain ⟨c, positive, describes⟩ := describes
  rw [ofWeights]
  generalize radius τ l = r at within
  have total : l.total = c := by rw [← Weights.weigh_one, describes, A.total, Rat.mul_one]
  let K : Rat := ((τ.a * τ.b) ^ r * l.total : Nat)
  have K_pos : 0 < K := by
    simp only [K, Rat.natCast_mul, Rat.natCast_pow, total]
    exact Rat.mul_pos (Rat.pow_pos (Rat.mul_pos τ.a_pos τ.b_pos)) positive
  have weights (f) : (tilted τ r l).weigh (fun i => f (-r + i.toNat)) = K * τ.mean A f := by
    rw [weigh_tilted within, describes, ← total, ← Rat.mul_assoc, ← Rat.natCast_mul, Tilt.mean]
  have moment : (tilted τ r l).total = K * τ.moment A :=
    (Weights.weigh_one _).symm.trans (weights fun _ => 1)
  constructor
  · refine Rat.le_trans ?_ (le_roundUp ..)
    rw [moment, Rat.mul_comm, Rat.mul_div_cancel (Rat.ne_of_gt K_pos)]
    exact Rat.le_refl
  · intro f nonneg
    have := evaluate_pack (Rat.natCast_pos.mp (moment ▸ Rat.mul_pos K_pos (τ.moment_pos A)))
      (Nat.le_refl _) (f := fun i => f (-r + i)) fun _ => nonneg _
    rw [weights, moment] at this
    exact Rat.le_of_mul_le_mul_left (c := K) (by grind only) K_pos

/-! ### Sums -/

/-- A number of low digits of `N` that are zero. -/
def lowZeros (N : Nat) : Nat := [1024, 512, 256, 128, 64, 32, 16, 8].foldl (init := 0) fun k step =>
  if N >>> (72 * (k + step)) <<< (72 * (k + step)) = N then k + step else k

def add (e e' : Estimate) : Estimate :=
  let N := roundDown 8192 (e.digits * e'.digits)
  ⟨roundUp 64 (e.moment * e'.moment), e.offset + e'.offset + lowZeros N, N >>> (72 * lowZeros N)⟩

theorem Sound.add (first : e.Sound τ A) (second : e'.Sound τ B) : (e.add e').Sound τ (A + B) := by
  have left := Rat.le_of_lt (τ.moment_pos A)
  have right := Rat.le_of_lt (τ.moment_pos B)
  constructor
  · rw [Tilt.moment_add]
    exact Rat.le_trans (Rat.mul_le_mul_of_nonneg_right first.moment right) (Rat.le_trans
      (Rat.mul_le_mul_of_nonneg_left second.moment (Rat.le_trans left first.moment))
        (le_roundUp ..))
  intro f nonneg
  simp only [Estimate.add, Tilt.moment_add, Tilt.mean_add]
  generalize 8192 = n
  generalize lowZeros _ = k
  have dropped := evaluate_drop k (roundDown n (e.digits * e'.digits))
    (f := fun i => f (e.offset + e'.offset + i)) fun _ => nonneg _
  have rounded := evaluate_roundDown n (e.digits * e'.digits)
    (f := fun i => f (e.offset + e'.offset + i)) fun _ => nonneg _
  have inner := (evaluate_finite e.digits).mono fun i : Nat =>
    second.digits (fun y => f (e.offset + i + y)) fun _ => nonneg _
  have outer := first.digits (fun x => τ.mean B fun y => f (x + y))
    fun _ => τ.mean_nonneg B fun _ => nonneg _
  have fits := Nat.mul_le_mul first.mass_le second.mass_le
  rw [evaluate_mul (by omega)] at rounded
  simp only [(evaluate_finite _).scale] at inner
  simp only [Int.natCast_add, Int.add_assoc,
    Int.add_left_comm _ e'.offset] at dropped rounded inner outer ⊢
  have dropped := Rat.mul_le_mul_of_nonneg_left dropped (Rat.mul_nonneg left right)
  have rounded := Rat.mul_le_mul_of_nonneg_left rounded (Rat.mul_nonneg left right)
  have inner := Rat.mul_le_mul_of_nonneg_left inner left
  simp only [Rat.natCast_ofNat] at rounded inner outer ⊢
  grind only

/-- The sum of `n` draws, by doubling. -/
def copies (e : Estimate) (n : Nat) : Estimate := go n n where
  go : (fuel n : Nat) → Estimate
    | 0, _ => ⟨1, 0, unit⟩
    | fuel + 1, n =>
      let half := go fuel (n / 2)
      if n = 0 then ⟨1, 0, unit⟩ else if n % 2 = 0 then half.add half else (half.add half).add e

theorem Sound.copies (sound : e.Sound τ A) (n : Nat) :
    (e.copies n).Sound τ (Probability.copies A n) := by
  have none : Sound τ ⟨1, 0, unit⟩ (pure 0) := by
    have single := evaluate_single (w := unit) (by decide) 0
    constructor <;> simp_all [Tilt.moment, Tilt.mean, Rat.le_refl]
  suffices ∀ fuel n, n ≤ fuel → (copies.go e fuel n).Sound τ (Probability.copies A n) from
    this n n (Nat.le_refl n)
  intro fuel
  induction fuel with
  | zero => exact fun | 0, _ => none
  | succ fuel ih =>
    intro n enough
    have double := (ih (n / 2) (by omega)).add (ih (n / 2) (by omega))
    rw [← copies_add] at double
    rw [copies.go]
    split
    next zero => exact zero ▸ none
    split
    · rwa [show n / 2 + n / 2 = n by omega] at double
    · conv => rhs; rw [show n = n / 2 + n / 2 + 1 by omega]
      exact double.add sound

/-! ### Tails -/

/-- At least the sum of z⁻ⁱ times digit `i` of `N`. It reads `length` digits. -/
def discount (τ : Tilt) : (length N : Nat) → Nat
  | 0, _ => unit
  | length + 1, N => N % base + (τ.b * discount τ length (N / base) / τ.a + 1)

private theorem power_le_one (τ : Tilt) (i : Nat) : τ.z ^ (-i : Int) ≤ 1 := by
  have ratio : 1 ≤ τ.z := Rat.le_of_mul_le_mul_right
    (by rw [τ.z_mul, Rat.one_mul]; exact Rat.natCast_le_natCast.mpr τ.ordered.2) τ.b_pos
  induction i with
  | zero => simp [Rat.le_refl]
  | succ i ih =>
    have := Rat.mul_le_mul_of_nonneg_left ratio
      (Rat.le_of_lt (Rat.zpow_pos (n := -(i + 1 : Nat)) τ.z_pos))
    rw [← Rat.zpow_add_one (Rat.ne_of_gt τ.z_pos), Rat.mul_one,
      show -(i + 1 : Nat) + 1 = (-i : Int) by omega] at this
    exact Rat.le_trans this ih

private theorem le_discount (length : Nat) {N : Nat} (fits : mass N ≤ unit) :
    evaluate N (fun i => τ.z ^ (-i : Int)) ≤ discount τ length N := by
  induction length generalizing N with
  | zero =>
    refine Rat.le_trans ((evaluate_finite N).mono (power_le_one τ)) ?_
    rwa [evaluate_const, Rat.mul_one, Rat.natCast_le_natCast]
  | succ length ih =>
    have rest := Rat.mul_le_mul_of_nonneg_left (ih (N := N / base) (by rw [mass_eq] at fits; omega))
      (Rat.le_of_lt τ.b_pos)
    have rounded := Rat.natCast_le_natCast.mpr (Nat.le_of_lt
      (Nat.lt_mul_div_succ (τ.b * discount τ length (N / base)) (Rat.natCast_pos.mp τ.a_pos)))
    have step (i : Nat) : τ.a * τ.z ^ (-(i + 1 : Nat) : Int) = τ.b * τ.z ^ (-i : Int) := by
      rw [show (-i : Int) = -(i + 1 : Nat) + 1 by omega, Rat.zpow_add_one (Rat.ne_of_gt τ.z_pos),
        ← τ.z_mul]
      grind only
    rw [evaluate_eq, discount, Rat.natCast_add,
      show τ.z ^ (-(0 : Nat) : Int) = 1 from Rat.zpow_zero _,
      Rat.mul_one, Rat.add_le_add_left]
    refine Rat.le_of_mul_le_mul_left ?_ τ.a_pos
    rw [Rat.natCast_mul, Rat.natCast_mul] at rounded
    rw [← (evaluate_finite _).scale, funext step, (evaluate_finite _).scale]
    exact Rat.le_trans rest rounded

/-- A bound on the probability that `sign * x` is at least `t`. -/
def tail (τ : Tilt) (e : Estimate) (t : Int) : Rat :=
  let lost := unit - e.digits % (base - 1)
  let above := discount τ 256 (e.digits >>> (72 * (t - e.offset).toNat))
  if e.offset ≤ t then roundUp 320 (e.moment * ((lost + above : Nat) / unit) * τ.z ^ (-t)) else 1

theorem Sound.Pr_le (sound : e.Sound τ A) (t : Int) : Pr A (t ≤ τ.sign * ·) ≤ e.tail τ t := by
  simp only [tail]
  split
  case isFalse => exact A.total ▸ mean_le_mean A fun _ => by grind
  generalize 256 = length
  generalize place : (t - e.offset).toNat = k
  have fits := sound.mass_le
  let D (x : Int) : Rat := if t ≤ x then τ.z ^ (t - x) else 0
  have exact : Pr A (t ≤ τ.sign * ·) = τ.mean A D * τ.z ^ (-t) := by
    rw [Rat.mul_comm, Tilt.mean, ← mean_scale, Pr]
    refine congrArg _ (funext fun x => ?_)
    simp only [D]
    split
    · rw [← τ.power_add, ← τ.power_add, show -t + (τ.sign * x + (t - τ.sign * x)) = 0 by omega,
        Rat.zpow_zero]
    · simp
  have slack := sound.digits (fun x => 1 + -1 * D x) fun x => by
    have := power_le_one τ (x - t).toNat
    simp only [D]
    split
    · rw [show t - x = -(x - t).toNat by omega]; grind only
    · grind only
  have linear : τ.mean A (fun x => 1 + -1 * D x) = τ.moment A + -1 * τ.mean A D := by
    simp only [Tilt.moment, Tilt.mean, ← mean_scale, ← mean_plus]
    exact congrArg _ (funext fun _ => by grind only)
  have above : evaluate e.digits (fun i => D (e.offset + i)) ≤
      discount τ length (e.digits >>> (72 * k)) := by
    have below (m : Nat) (within : m ≤ k) :
        ∑ i < m, (e.digits >>> (72 * i) % base : Nat) * D (e.offset + i) = 0 := by
      induction m with
      | zero => rfl
      | succ m ih => simp [sum, ih (by omega), D, show ¬t ≤ e.offset + m by omega, Rat.add_zero]
    have kept := evaluate_drop k e.digits (f := fun _ => 1) fun _ => (by decide : (0 : Rat) ≤ 1)
    simp only [evaluate_const, Rat.mul_one, Rat.natCast_le_natCast] at kept
    have same (i : Nat) : D (e.offset + (k + i : Nat)) = τ.z ^ (-i : Int) :=
      (if_pos (by omega)).trans (congrArg _ (by omega))
    rw [evaluate_split k, below k (Nat.le_refl k), Rat.zero_add, funext same]
    exact le_discount length (by omega)
  have lost : ((unit - e.digits % (base - 1) : Nat) : Rat) + mass e.digits = unit := by
    have := mass_mod e.digits
    rw [← Rat.natCast_add, Rat.natCast_inj]
    omega
  rw [(evaluate_finite _).plus, (evaluate_finite _).scale, evaluate_const, linear] at slack
  rw [exact]
  refine Rat.le_trans (Rat.mul_le_mul_of_nonneg_right ?_ (Rat.le_of_lt (Rat.zpow_pos τ.z_pos)))
    (le_roundUp ..)
  refine Rat.le_trans ?_ (Rat.mul_le_mul_of_nonneg_right sound.moment
    (Rat.mul_nonneg Rat.natCast_nonneg (by decide +kernel)))
  have above := Rat.mul_le_mul_of_nonneg_left above (Rat.le_of_lt (τ.moment_pos A))
  rw [Rat.natCast_add]
  generalize ((unit - e.digits % (base - 1) : Nat) : Rat) = missing at lost
  simp only [Rat.natCast_ofNat] at slack lost ⊢
  rw [show missing = 34359738368 - mass e.digits by grind only]
  clear exact linear
  grind only

end Estimate

/-- A bound on the probability of a value outside the interval [low, high]. -/
def outside (estimate : Tilt → Estimate) (τ : Tilt) (low high : Int) : Rat :=
  let down := { τ with sign := -1 }
  let up := { τ with sign := 1 }
  (estimate down).tail down (1 - low) + (estimate up).tail up (high + 1)

theorem Pr_outside_le {A : Distribution Int} {estimate : Tilt → Estimate}
    (sound : ∀ τ, (estimate τ).Sound τ A) (τ : Tilt) (low high : Int) :
    Pr A (fun x => ¬(low ≤ x ∧ x ≤ high)) ≤ outside estimate τ low high := by
  have down := (sound { τ with sign := -1 }).Pr_le (1 - low)
  have up := (sound { τ with sign := 1 }).Pr_le (high + 1)
  refine Rat.le_trans (Pr_le_Pr A (r := fun x => 1 - low ≤ -1 * x ∨ high + 1 ≤ 1 * x) (by omega))
    (Rat.le_trans (Pr_or_le A) ?_)
  exact Rat.le_trans (Rat.add_le_add_right.mpr down) (Rat.add_le_add_left.mpr up)

/-- p ≤ 2⁻ᵇⁱᵗˢ, with both sides raised to the denominator of `bits`. -/
def AtMostTwoToMinus (p bits : Rat) : Prop := p ^ bits.den ≤ 2 ^ (-bits.num)

instance (p bits : Rat) : Decidable (AtMostTwoToMinus p bits) := inferInstanceAs (Decidable (_ ≤ _))

theorem AtMostTwoToMinus.of_le {p r bits : Rat} (nonneg : 0 ≤ p) (le : p ≤ r)
    (bound : AtMostTwoToMinus r bits) : AtMostTwoToMinus p bits := by
  refine Rat.le_trans ?_ bound
  induction bits.den with
  | zero => simp [Rat.le_refl]
  | succ n ih =>
    rw [Rat.pow_succ, Rat.pow_succ]
    exact Rat.le_trans (Rat.mul_le_mul_of_nonneg_right ih nonneg)
      (Rat.mul_le_mul_of_nonneg_left le (Rat.pow_nonneg (Rat.le_trans nonneg le)))

end Spec.Probability

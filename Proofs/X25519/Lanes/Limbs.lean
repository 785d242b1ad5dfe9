import Proofs.Poly1305.Polynomial
import Proofs.X25519.Numbers

/-! # Numbers in limbs, where limb `i` has the weight `2 ^ offset i` -/

namespace Proofs.X25519.Lanes

open Aeneas Spec.X25519
export Poly1305 (total)

variable {offset f g h : Nat → Nat} {n : Nat}

theorem total_mono (le : ∀ i < n, f i ≤ g i) : total f n ≤ total g n := by
  induction n with
  | zero => exact Nat.le_refl _
  | succ n ih => exact Nat.add_le_add (ih fun i _ => le i (by omega)) (le n (by omega))

/-- The number whose `n` limbs are `f 0`, `f 1` and so on. -/
def number (offset : Nat → Nat) (n : Nat) (f : Nat → Nat) : Nat :=
  total (fun i => 2 ^ offset i * f i) n

theorem number_succ : number offset (n + 1) f = number offset n f + 2 ^ offset n * f n := rfl

theorem number_mono (le : ∀ i < n, f i ≤ g i) : number offset n f ≤ number offset n g :=
  total_mono fun i inside => Nat.mul_le_mul_left _ (le i inside)

theorem number_congr (same : ∀ i < n, f i = g i) : number offset n f = number offset n g :=
  Nat.le_antisymm (number_mono fun i inside => Nat.le_of_eq (same i inside))
    (number_mono fun i inside => Nat.le_of_eq (same i inside).symm)

theorem number_add :
    number offset n (fun i => f i + g i) = number offset n f + number offset n g := by
  induction n with
  | zero => rfl
  | succ n ih => simp only [number_succ, ih, Nat.mul_add]; omega

theorem number_scale {c : Nat} : number offset n (fun i => c * f i) = c * number offset n f := by
  induction n with
  | zero => rfl
  | succ n ih => simp only [number_succ, ih, Nat.mul_add, Nat.mul_left_comm]

/-- Adds `c` to limb `k`. -/
theorem number_bump {k c : Nat} (inside : k < n)
    (bumped : ∀ i < n, g i = f i + if k = i then c else 0) :
    number offset n g = number offset n f + 2 ^ offset k * c := by
  have single (n : Nat) : number offset n (fun i => if k = i then c else 0) =
      if k < n then 2 ^ offset k * c else 0 := by
    induction n with
    | zero => rfl
    | succ n ih => rw [number_succ, ih]; grind
  rw [number_congr bumped, number_add, single, if_pos inside]

theorem residue_zero : residue 0 = 0 := by rw [residue]; rfl

/-! ## Limbs within bounds -/

/-- The limbs `f` are at most `bound`, and stand for `x`. -/
structure Limbs (offset : Nat → Nat) (n : Nat) (bound f : Nat → Nat) (x : GF) : Prop where
  small : ∀ i < n, f i ≤ bound i
  same : residue (number offset n f) = x

namespace Limbs

variable {bound other more : Nat → Nat} {x y : GF}

theorem mono (limbs : Limbs offset n bound f x) (same : ∀ i < n, g i = f i)
    (wider : ∀ i < n, bound i ≤ more i := by decide +kernel) : Limbs offset n more g x :=
  ⟨fun i inside => same i inside ▸ Nat.le_trans (limbs.small i inside) (wider i inside),
    number_congr same ▸ limbs.same⟩

theorem cast (limbs : Limbs offset n bound f x) (same : x = y) : Limbs offset n bound f y :=
  same ▸ limbs

/-- Limbs that fit in `bits` bits lose nothing to a register's width. -/
theorem wrap (limbs : Limbs offset n bound f x) (bits : Nat)
    (fits : ∀ i < n, bound i < 2 ^ bits := by decide +kernel) :
    Limbs offset n bound (f · % 2 ^ bits) x :=
  limbs.mono
    (fun i inside => Nat.mod_eq_of_lt (Nat.lt_of_le_of_lt (limbs.small i inside) (fits i inside)))
    fun _ _ => Nat.le_refl _

theorem add (left : Limbs offset n bound f x) (right : Limbs offset n other g y) :
    Limbs offset n (fun i => bound i + other i) (fun i => f i + g i) (x + y) :=
  ⟨fun i inside => Nat.add_le_add (left.small i inside) (right.small i inside),
    by rw [number_add, residue_add, left.same, right.same]⟩

theorem scale (limbs : Limbs offset n bound f x) (c : Nat) :
    Limbs offset n (c * bound ·) (c * f ·) (residue c * x) :=
  ⟨fun i inside => Nat.mul_le_mul_left c (limbs.small i inside),
    by rw [number_scale, residue_mul, limbs.same]⟩

/-- Negates by subtracting from `bias`, a multiple of p. -/
theorem neg (limbs : Limbs offset n bound f x) {bias : Nat → Nat}
    (zero : residue (number offset n bias) = 0) (room : ∀ i < n, bound i ≤ bias i) :
    Limbs offset n bias (fun i => bias i - f i) (-x) := by
  refine ⟨fun _ _ => Nat.sub_le .., ?_⟩
  rw [← number_congr fun i inside =>
    Nat.sub_add_cancel (Nat.le_trans (limbs.small i inside) (room i inside)), number_add,
    residue_add, limbs.same] at zero
  generalize residue _ = y at zero ⊢
  grind

/-- `h` has the products of the limbs, but with `excess` times 2²⁵⁵ counted as that times 19. -/
theorem product (left : Limbs offset n bound f x) (right : Limbs offset n other g y) {excess : Nat}
    (terms : number offset n h + 2 ^ 255 * excess =
      number offset n (fun i => number offset n fun j => f i * g j) + 19 * excess) :
    residue (number offset n h) = x * y := by
  simp only [number_scale, Nat.mul_comm _ (number offset n g)] at terms
  rw [← left.same, ← right.same, ← residue_mul, Nat.mul_comm,
    show _ * _ = number offset n h + (2 ^ 255 - 19) * excess by omega]
  exact residue_congr (Nat.add_mul_mod_self_left ..).symm

/-- Cuts `value` at the offsets. The last limb takes all the top bits. -/
theorem cut {value : Nat} (start : offset 0 = 0) (rising : ∀ i < n, offset i ≤ offset (i + 1))
    (lower : ∀ i < n, f i = value / 2 ^ offset i % 2 ^ (offset (i + 1) - offset i))
    (last : f n = value / 2 ^ offset n) (tight : value < 2 ^ 255 + 2 ^ 24)
    (room : (∀ i < n, 2 ^ (offset (i + 1) - offset i) ≤ bound i) ∧
      (2 ^ 255 + 2 ^ 24) / 2 ^ offset n ≤ bound n) :
    Limbs offset (n + 1) bound f (residue value) := by
  have below (k : Nat) (inside : k ≤ n) : number offset k f = value % 2 ^ offset k := by
    induction k with
    | zero => rw [start, Nat.pow_zero, Nat.mod_one]; rfl
    | succ k ih =>
      rw [number_succ, ih (by omega), lower k inside, ← Nat.mod_mul, ← Nat.pow_add,
        Nat.add_sub_cancel' (rising k inside)]
  refine ⟨Nat.forall_lt_succ_right.2 ⟨fun i inside => ?_, ?_⟩, ?_⟩
  · exact lower i inside ▸
      Nat.le_trans (Nat.le_of_lt (Nat.mod_lt _ (Nat.two_pow_pos _))) (room.1 i inside)
  · exact last ▸ Nat.le_trans (Nat.div_le_div_right (Nat.le_of_lt tight)) room.2
  · rw [number_succ, below n (Nat.le_refl n), last, Nat.mod_add_div]

end Limbs

/-! ## From words of 64 bits -/

section

variable {v start shift bits : Nat}

/-- Bits that lie in one word. -/
theorem bits_within (fits : shift + bits ≤ 64) :
    v / 2 ^ start % 2 ^ 64 / 2 ^ shift % 2 ^ bits = v / 2 ^ (start + shift) % 2 ^ bits := by
  refine Nat.eq_of_testBit_eq fun i => ?_
  simp only [Nat.testBit_mod_two_pow, Nat.testBit_div_two_pow]
  by_cases inside : i < bits
  · simp only [show i + shift < 64 by omega, show i + shift + start = i + (start + shift) by omega,
      decide_true, Bool.true_and]
  · simp only [inside, decide_false, Bool.false_and]

/-- Bits that lie across two words. -/
theorem bits_across (fits : shift ≤ 64 ∧ bits ≤ 64) :
    (v / 2 ^ start % 2 ^ 64 / 2 ^ shift |||
      v / 2 ^ (start + 64) % 2 ^ 64 * 2 ^ (64 - shift) % 2 ^ 64) % 2 ^ bits =
      v / 2 ^ (start + shift) % 2 ^ bits := by
  refine Nat.eq_of_testBit_eq fun i => ?_
  simp only [Nat.testBit_mod_two_pow, Nat.testBit_div_two_pow, Nat.testBit_or,
    Nat.testBit_mul_two_pow]
  by_cases inside : i < bits
  case neg => simp only [inside, decide_false, Bool.false_and]
  by_cases low : i + shift < 64
  · simp [low, show ¬64 - shift ≤ i by omega, show i + shift + start = i + (start + shift) by omega]
  · simp [low, show 64 - shift ≤ i ∧ i < 64 ∧ i - (64 - shift) < 64 by omega,
      show i - (64 - shift) + (start + 64) = i + (start + shift) by omega]

/-- The bits of the last word from some point on. -/
theorem bits_last (tight : v < 2 ^ 255 + 2 ^ 24) :
    v / 2 ^ 192 % 2 ^ 64 / 2 ^ shift = v / 2 ^ (192 + shift) := by
  rw [Nat.mod_eq_of_lt (by omega), Nat.div_div_eq_div_mul, Nat.pow_add]

end

theorem word_of_value {a : Array U64 4#usize} {i : Nat} (inside : i < 4) :
    a.val[i]!.val = value a / 2 ^ (64 * i) % 2 ^ 64 := by
  rw [value_eq]
  obtain rfl | rfl | rfl | rfl : i = 0 ∨ i = 1 ∨ i = 2 ∨ i = 3 := by omega
  all_goals scalar_tac

/-! ## To words of 64 bits -/

/-- The first `i` of `words`, with `pending` above them, make `sum`. -/
structure Emitted (words : Array U64 4#usize) (i pending sum : Nat) : Prop where
  same : number (64 * ·) i (words.val[·]!.val) + 2 ^ (64 * i) * pending = sum

namespace Emitted

variable {words : Array U64 4#usize} {i pending sum : Nat}

theorem start : Emitted words 0 pending pending := ⟨by simp [number, total]⟩

theorem add (emitted : Emitted words i pending sum) (more : Nat) :
    Emitted words i (pending + more) (sum + 2 ^ (64 * i) * more) :=
  ⟨by rw [← emitted.same, Nat.mul_add, Nat.add_assoc]⟩

theorem next {i : Usize} {pending : U128} (emitted : Emitted words i.val pending.val sum)
    (inside : i.val < 4) :
    Emitted (words.set i (pending.cast 64)) (i.val + 1) (pending.val / 2 ^ 64) sum := by
  constructor
  rw [← emitted.same, number_succ, number_congr (g := (words.val[·]!.val)) (by simp_lists),
    Array.val_set, List.getElem!_set_of_eq (by scalar_tac), UScalar.val_cast, Nat.mul_succ,
    Nat.pow_add, Nat.add_assoc, Nat.mul_assoc, ← Nat.mul_add, Nat.mod_add_div]

theorem value_eq (emitted : Emitted words 4 pending sum) (fits : sum < 2 ^ 256) :
    value words = sum := by
  have := emitted.same
  simp only [number, total, Nat.reduceMul] at this
  rw [X25519.value_eq]
  omega

end Emitted

end Proofs.X25519.Lanes

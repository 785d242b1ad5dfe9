import Spec.SHA3.OnBytes
import Spec.SHA3.Properties.Lanes

/-!
# The sponge over bytes

A sponge with a 200-byte state, whose output is an endless stream of bytes, and the proof that it is
KECCAK[c] of FIPS 202 on whole bytes (`Mode.KECCAK_eq`).

An implementation that has absorbed the bytes `M` holds the state `mode.absorb M`. The theorems
`absorb_append_of_lt` and `absorb_append_of_eq` say how that changes with more input.
-/

namespace Spec.SHA3

/-! ## Algorithm 8 without its loops -/

section Bits

variable {b r : Nat} (f : Bits b → Bits b)

/-- The state after `i` passes of step 6 on the padded string `P`. -/
def absorbed (r : Nat) (P : List Bool) : Nat → Bits b
  | 0 => zeros b
  | i + 1 => f <| .ofFn fun j =>
    (absorbed r P i)[j.val] ^^ (decide (j.val < r) && P[r * i + j.val]?.getD false)

theorem SPONGE.getElem_squeeze (hr : 0 < r ∧ r < b) {m d i : Nat} (Z : Bits m) (S : Bits b)
    (hi : i < d) : (squeeze f r hr d Z S)[i] =
      if h : i < m then Z[i] else (iterate f ((i - m) / r) S)[(i - m) % r]?.getD false := by
  have appended {m} (Z : Bits m) (S : Bits b) (h : i < m + r) : (Z ++ Trunc r S)[i] =
      if h : i < m then Z[i] else (iterate f ((i - m) / r) S)[(i - m) % r]?.getD false := by
    rw [Vector.getElem_append]
    split
    · rfl
    · rw [getElem_Trunc, Nat.div_eq_of_lt (by omega), Nat.mod_eq_of_lt (by omega), iterate,
        Vector.getElem?_eq_getElem (by omega), Option.getD_some]
  fun_induction squeeze f r hr d Z S with
  | case1 m Z S Z' done => rw [getElem_Trunc, appended]
  | case2 m Z S Z' more ih =>
    rw [ih]
    by_cases early : i < m + r
    · rw [dif_pos early, appended]
    · rw [dif_neg early, dif_neg (by omega), show i - m = i - (m + r) + r by omega,
        Nat.add_div_right _ hr.1, Nat.add_mod_right, iterate]

/-- Bit `i` of the output comes from block `i / r`, whatever the length `d`. -/
theorem getElem_SPONGE (pad : Nat → Nat → List Bool) (hr : 0 < r ∧ r < b) (N : List Bool)
    {d i : Nat} (hi : i < d) :
    (SPONGE f pad r hr N d)[i] =
      let P := N ++ pad r N.length
      (iterate f (i / r) (absorbed f r P (P.length / r)))[i % r]?.getD false := by
  have loop : SPONGE f pad r hr N d = SPONGE.squeeze f r hr d #v[]
      (absorbed f r (N ++ pad r N.length) ((N ++ pad r N.length).length / r)) := by
    simp only [SPONGE]
    rw [forIn'_below (absorbed f r (N ++ pad r N.length))]
    case start => rfl
    case step =>
      intro i hi _
      simp only [pure_bind, absorbed]
      refine yield_congr (congrArg f (Vector.ext fun j hj => ?_))
      simp only [Vector.getElem_zipWith, Vector.getElem_cast, Vector.getElem_append,
        Vector.getElem_ofFn, getElem_segments, getElem_zeros]
      split
      next inside =>
        have bound := Nat.lt_of_lt_of_le (segment_lt hi inside) (Nat.div_mul_le_self ..)
        rw [Nat.mul_comm r i, List.getElem?_eq_getElem bound, decide_eq_true inside]
        rfl
      next outside => rw [decide_eq_false outside, Bool.false_and]
    rfl
  rw [loop, SPONGE.getElem_squeeze]
  rfl

end Bits

/-! ## The sponge over bytes -/

namespace State

def xorByte (S : State) (position : Nat) (byte : Byte) : State :=
  if h : position < 200 then S.set position (S[position] ^^^ byte) else S

/-- `S` with the bytes `B` added from `position` on. -/
def xorBytes (S : State) (position : Nat) (B : List Byte) : State :=
  .ofFn fun i => S[i.val] ^^^ if position ≤ i.val then B[i.val - position]?.getD 0 else 0

variable {S : State} {position i : Nat} {byte : Byte} {B : List Byte}

theorem getElem_xorByte (h : i < 200) :
    (xorByte S position byte)[i] = S[i] ^^^ if i = position then byte else 0 := by
  by_cases same : i = position
  · subst same
    simp [xorByte, h]
  · by_cases inside : position < 200 <;> simp [xorByte, same, inside, Ne.symm same]

theorem getElem_xorBytes (h : i < 200) :
    (xorBytes S position B)[i] = S[i] ^^^ if position ≤ i then B[i - position]?.getD 0 else 0 :=
  Vector.getElem_ofFn h

@[simp] theorem xorBytes_nil : xorBytes S position [] = S :=
  Vector.ext fun i h => by simp [getElem_xorBytes]

theorem xorBytes_cons :
    xorBytes S position (byte :: B) = xorBytes (xorByte S position byte) (position + 1) B := by
  refine Vector.ext fun i h => ?_
  simp only [getElem_xorBytes, getElem_xorByte, List.getElem?_cons]
  rcases Nat.lt_trichotomy i position with before | rfl | after
  · simp [show ¬position ≤ i by omega, show i ≠ position by omega, show ¬position + 1 ≤ i by omega]
  · simp [show ¬i + 1 ≤ i by omega]
  · simp [show position ≤ i by omega, show i ≠ position by omega, show position + 1 ≤ i by omega,
      show i - position ≠ 0 by omega, Nat.sub_sub]

end State

open State

/-- What sets the SHA-3 functions apart. -/
structure Mode where
  /-- The rate, in bytes. -/
  rate : Nat
  /-- The function's suffix and the first bit of the padding, as a byte. -/
  suffix : Byte
  rate_pos : 0 < rate := by decide
  rate_lt : rate < 200 := by decide

namespace Mode

variable (mode : Mode)

/-- Absorbs bytes into `S`, from `position` on in the present block. -/
def absorbFrom (S : State) (position : Nat) : List Byte → State
  | [] => S
  | byte :: B =>
    let S := xorByte S position byte
    if position + 1 = mode.rate then absorbFrom (permute S) 0 B else absorbFrom S (position + 1) B

/-- The state after absorbing `M`. Its last `M.length % rate` bytes are added but not permuted. -/
def absorb (M : List Byte) : State := mode.absorbFrom (.replicate 200 0) 0 M

/-- The state with the padding added, before the permutation that gives the first output. -/
def padded (M : List Byte) : State :=
  xorByte (xorByte (mode.absorb M) (M.length % mode.rate) mode.suffix) (mode.rate - 1) 0x80

/-- The state whose first `rate` bytes are block `k` of the output. -/
def block (M : List Byte) (k : Nat) : State := iterate permute (k + 1) (mode.padded M)

theorem mod_rate_lt (i : Nat) : i % mode.rate < 200 :=
  Nat.lt_trans (Nat.mod_lt i mode.rate_pos) mode.rate_lt

/-- Byte `i` of the output. -/
def stream (M : List Byte) (i : Nat) : Byte :=
  (mode.block M (i / mode.rate))[i % mode.rate]'(mode.mod_rate_lt i)

variable {mode} {S : State} {position : Nat} {M B : List Byte}

theorem block_zero : mode.block M 0 = permute (mode.padded M) := by rw [block, iterate, iterate]

theorem block_succ (k : Nat) : mode.block M (k + 1) = permute (mode.block M k) := iterate_succ ..

theorem stream_eq_block (k : Nat) {i : Nat} (h : i < mode.rate) :
    mode.stream M (k * mode.rate + i) = (mode.block M k)[i]'(Nat.lt_trans h mode.rate_lt) := by
  simp only [stream, segment_div h, segment_mod h]

theorem absorbFrom_append (inside : position < mode.rate) :
    mode.absorbFrom S position (M ++ B) =
      mode.absorbFrom (mode.absorbFrom S position M) ((position + M.length) % mode.rate) B := by
  induction M generalizing S position with
  | nil => simp [absorbFrom, Nat.mod_eq_of_lt inside]
  | cons byte M ih =>
    simp only [List.cons_append, absorbFrom, List.length_cons, Nat.add_comm M.length,
      ← Nat.add_assoc]
    split
    next full => rw [ih mode.rate_pos, full, Nat.add_mod_left, Nat.zero_add]
    next => rw [ih (by omega)]

theorem absorbFrom_of_le (inside : position < mode.rate) (fits : position + B.length ≤ mode.rate) :
    mode.absorbFrom S position B =
      if position + B.length = mode.rate then permute (xorBytes S position B)
      else xorBytes S position B := by
  induction B generalizing S position with
  | nil => simp [absorbFrom, Nat.ne_of_lt inside]
  | cons byte B ih =>
    simp only [absorbFrom, List.length_cons, xorBytes_cons] at fits ⊢
    by_cases full : position + 1 = mode.rate
    · obtain rfl : B = [] := List.eq_nil_of_length_eq_zero (by omega)
      simp [full, absorbFrom]
    · rw [if_neg full, ih (by omega) (by omega), Nat.add_assoc, Nat.add_comm 1]

@[simp] theorem absorb_nil : mode.absorb [] = .replicate 200 0 := rfl

/-- Input that leaves the present block unfinished. -/
theorem absorb_append_of_lt (short : M.length % mode.rate + B.length < mode.rate) :
    mode.absorb (M ++ B) = xorBytes (mode.absorb M) (M.length % mode.rate) B := by
  rw [absorb, absorbFrom_append mode.rate_pos, Nat.zero_add, ← absorb,
    absorbFrom_of_le (by omega) (by omega), if_neg (by omega)]

/-- Input that finishes the present block. -/
theorem absorb_append_of_eq (full : M.length % mode.rate + B.length = mode.rate) :
    mode.absorb (M ++ B) = permute (xorBytes (mode.absorb M) (M.length % mode.rate) B) := by
  rw [absorb, absorbFrom_append mode.rate_pos, Nat.zero_add, ← absorb,
    absorbFrom_of_le (Nat.mod_lt _ mode.rate_pos) (by omega), if_pos full]

end Mode

/-! ## The two sponges agree -/

@[simp] theorem length_h2b (M : List Byte) : (h2b M).length = 8 * M.length := by
  induction M with
  | nil => rfl
  | cons byte M ih =>
    rw [h2b, List.flatMap_cons, ← h2b, List.length_append, ih]
    simp [range]
    omega

theorem getD_h2b (M : List Byte) (k : Nat) :
    (h2b M)[k]?.getD false = (M[k / 8]?.getD 0).toNat.testBit (k % 8) := by
  induction M generalizing k with
  | nil => simp [h2b]
  | cons byte M ih =>
    rw [h2b, List.flatMap_cons, ← h2b]
    by_cases first : k < 8
    · simp [range, List.getElem?_append_left, first, Nat.div_eq_of_lt, Nat.mod_eq_of_lt]
    · obtain ⟨k, rfl⟩ : ∃ j, k = j + 8 := ⟨k - 8, by omega⟩
      simp [range, List.getElem?_append_right, ih]

theorem testBit_b2h {m i j : Nat} (S : Bits (8 * m)) (hi : i < m) (hj : j < 8) :
    (b2h S)[i].toNat.testBit j = S[8 * i + j] := by
  rw [b2h, Vector.getElem_ofFn, testBit_ofNat_byte hj, testBit_sum_bits, dif_pos hj]

namespace Mode

variable {mode : Mode} {M : List Byte} {P bits : List Bool}

/-- `mode.suffix` is the string `bits` and a one, with room left for the padding's last bit. -/
abbrev HasSuffix (mode : Mode) (bits : List Bool) : Prop :=
  bits.length ≤ 6 ∧ ∀ j < 8, mode.suffix.toNat.testBit j = (bits ++ [true])[j]?.getD false

/-- `P` is the string of Algorithm 8, step 1: the message, the suffix byte and a last one. -/
private structure Pads (mode : Mode) (M : List Byte) (P : List Bool) : Prop where
  length : P.length = 8 * (mode.rate * (M.length / mode.rate) + mode.rate)
  bit (k : Nat) : P[k]?.getD false = ((M[k / 8]?.getD 0).toNat.testBit (k % 8) ^^
    (decide (k / 8 = M.length) && mode.suffix.toNat.testBit (k % 8)) ^^ decide (k + 1 = P.length))

private theorem pads (suffix : mode.HasSuffix bits) (M : List Byte) :
    Pads mode M (h2b M ++ bits ++ pad101 (8 * mode.rate) (h2b M ++ bits).length) := by
  have ⟨room, suffix_bit⟩ := suffix
  have division := Nat.div_add_mod M.length mode.rate
  have remainder := Nat.mod_lt M.length mode.rate_pos
  obtain ⟨j, hj⟩ : ∃ j, 8 * (M.length % mode.rate) + bits.length + j + 2 = 8 * mode.rate :=
    ⟨8 * mode.rate - 8 * (M.length % mode.rate) - bits.length - 2, by omega⟩
  have padding : pad101 (8 * mode.rate) (h2b M ++ bits).length =
      [true] ++ List.replicate j false ++ [true] := by
    have total : (h2b M ++ bits).length + j + 2 = 8 * mode.rate * (M.length / mode.rate + 1) := by
      rw [Nat.mul_assoc, Nat.mul_add, List.length_append, length_h2b]
      omega
    have negated : (-(h2b M ++ bits).length - 2 : Int) =
        j - (8 * mode.rate : Nat) * (M.length / mode.rate + 1 : Nat) := by
      rw [← Int.natCast_mul, ← total]
      omega
    rw [pad101, negated, Int.sub_mul_emod_self_left, Int.emod_eq_of_lt (by omega) (by omega)]
    rfl
  have regrouped : h2b M ++ bits ++ ([true] ++ List.replicate j false ++ [true]) =
      h2b M ++ ((bits ++ [true]) ++ (List.replicate j false ++ [true])) := by
    simp
  rw [padding, regrouped]
  refine ⟨by simp; omega, fun k => ?_⟩
  have append (X Y : List Bool) (k : Nat) : (X ++ Y)[k]?.getD false =
      (X[k]?.getD false ^^ (decide (X.length ≤ k) && Y[k - X.length]?.getD false)) := by
    by_cases h : k < X.length
    · simp [List.getElem?_append_left h, Nat.not_le.mpr h]
    · simp [List.getElem?_append_right, Nat.not_lt.mp h]
  have last (k : Nat) : (List.replicate j false ++ [true])[k]?.getD false = decide (k = j) := by
    rcases Nat.lt_trichotomy k j with before | rfl | after
    · simp [List.getElem?_append_left, before, Nat.ne_of_lt before]
    · simp
    · rw [List.getElem?_eq_none (by simp; omega), decide_eq_false (Nat.ne_of_gt after)]
      rfl
  rw [append, append (bits ++ [true]), last, getD_h2b, suffix_bit _ (Nat.mod_lt _ (by decide)),
    Bool.xor_assoc, Bool.and_xor_distrib_left]
  simp only [List.length_append, length_h2b, List.length_replicate, List.length_singleton]
  congr 2
  · rcases Nat.lt_trichotomy (k / 8) M.length with before | here | after
    · rw [decide_eq_false (by omega), decide_eq_false (by omega), Bool.false_and, Bool.false_and]
    · rw [decide_eq_true (by omega), decide_eq_true here, show k - 8 * M.length = k % 8 by omega]
    · rw [List.getElem?_eq_none (by simp; omega), decide_eq_false (Nat.ne_of_gt after)]
      simp
  · simp only [← Bool.decide_and, decide_eq_decide]
    omega

/-- The whole blocks of the message. -/
private theorem absorbed_eq_absorb (pads : Pads mode M P) (i : Nat)
    (whole : mode.rate * i ≤ M.length) :
    absorbed (KECCAK_p 24) (8 * mode.rate) P i = toBits (mode.absorb (M.take (mode.rate * i))) := by
  have longer := Nat.lt_mul_div_succ M.length mode.rate_pos
  induction i with
  | zero => exact Vector.ext fun j h => by simp [absorbed, getElem_toBits]
  | succ i ih =>
    rw [Nat.mul_succ] at whole longer
    have aligned : (M.take (mode.rate * i)).length % mode.rate = 0 := by
      rw [List.length_take_of_le (by omega), Nat.mul_mod_right]
    rw [Nat.mul_succ, List.take_add, absorb_append_of_eq (by rw [aligned]; simp; omega), aligned,
      toBits_permute, absorbed, ih (by omega)]
    refine congrArg _ (Vector.ext fun j h => ?_)
    simp only [Vector.getElem_ofFn, getElem_toBits, getElem_xorBytes, UInt8.toNat_xor,
      Nat.testBit_xor, pads.bit, pads.length, Nat.mul_assoc, List.getElem?_take, List.getElem?_drop,
      Nat.mul_add_div (show 8 > 0 by decide), Nat.mul_add_mod, Nat.zero_le, if_true, Nat.sub_zero]
    congr 1
    by_cases inside : j < 8 * mode.rate
    · rw [decide_eq_true inside, decide_eq_false (by omega), decide_eq_false (by omega),
        if_pos (by omega)]
      simp
    · rw [decide_eq_false inside, if_neg (by omega)]
      simp

/-- The last block, with the padding. -/
private theorem absorbed_eq_block (pads : Pads mode M P) :
    absorbed (KECCAK_p 24) (8 * mode.rate) P (P.length / (8 * mode.rate)) =
      toBits (permute (mode.padded M)) := by
  have division := Nat.div_add_mod M.length mode.rate
  have remainder := Nat.mod_lt M.length mode.rate_pos
  have count : P.length / (8 * mode.rate) = M.length / mode.rate + 1 := by
    rw [pads.length, ← Nat.mul_succ, ← Nat.mul_assoc, Nat.mul_div_cancel_left _ (by omega)]
  obtain ⟨base, base_eq⟩ : ∃ base, mode.rate * (M.length / mode.rate) = base := ⟨_, rfl⟩
  have aligned : (M.take base).length % mode.rate = 0 := by
    rw [List.length_take_of_le (by omega), ← base_eq, Nat.mul_mod_right]
  have tail := absorb_append_of_lt (mode := mode) (M := M.take base) (B := M.drop base)
    (by rw [aligned]; simp; omega)
  rw [List.take_append_drop, aligned] at tail
  rw [count, absorbed, absorbed_eq_absorb pads _ (by omega), toBits_permute, padded, tail, base_eq]
  refine congrArg _ (Vector.ext fun j h => ?_)
  have guarded (p : Prop) [Decidable p] (byte : Byte) :
      (if p then byte else 0).toNat.testBit (j % 8) = (p && byte.toNat.testBit (j % 8)) := by
    split <;> simp [*]
  have top : (0x80 : Byte).toNat.testBit (j % 8) = decide (7 = j % 8) :=
    Nat.testBit_two_pow (n := 7)
  simp only [Vector.getElem_ofFn, getElem_toBits, getElem_xorBytes, getElem_xorByte,
    UInt8.toNat_xor, Nat.testBit_xor, pads.bit, pads.length, Nat.mul_assoc, List.getElem?_drop,
    Nat.mul_add_div (show 8 > 0 by decide), Nat.mul_add_mod, Nat.zero_le, if_true, Nat.sub_zero,
    base_eq, guarded, top, Bool.xor_assoc, ← Bool.decide_and]
  congr 1
  by_cases inside : j < 8 * mode.rate
  · simp only [inside, decide_true, Bool.true_and,
      show base + j / 8 = M.length ↔ j / 8 = M.length % mode.rate by omega,
      show 8 * base + j + 1 = 8 * (base + mode.rate) ↔ j / 8 = mode.rate - 1 ∧ 7 = j % 8 by omega]
  · simp [inside, List.getElem?_eq_none (show M.length ≤ base + j / 8 by omega),
      show j / 8 ≠ M.length % mode.rate by omega, show j / 8 ≠ mode.rate - 1 by omega]

/-- On whole bytes, KECCAK[c] gives the start of the stream. -/
theorem KECCAK_eq (suffix : mode.HasSuffix bits) {c : Nat} (rate : 1600 - c = 8 * mode.rate)
    (hc : 0 < c ∧ c < 1600) (M : List Byte) (ℓ : Nat) :
    b2h (KECCAK c (h2b M ++ bits) (8 * ℓ) hc) = .ofFn fun i => mode.stream M i.val := by
  refine Vector.ext fun i hi => byte_ext fun j hj => ?_
  have inside := mode.mod_rate_lt i
  have whole : (8 * i + j) / 8 = i := by omega
  have block : (8 * i + j) / (8 * mode.rate) = i / mode.rate := by
    rw [← Nat.div_div_eq_div_mul, whole]
  have position : (8 * i + j) % (8 * mode.rate) = 8 * (i % mode.rate) + j := by
    rw [Nat.mod_mul, whole]
    omega
  rw [testBit_b2h _ hi hj, KECCAK, getElem_SPONGE, Vector.getElem_ofFn, rate]
  dsimp only
  rw [absorbed_eq_block (pads suffix M), block, position, ← map_iterate toBits toBits_permute,
    Vector.getElem?_eq_getElem (by omega), Option.getD_some, getElem_toBits]
  simp only [stream, Mode.block, iterate, show (8 * (i % mode.rate) + j) % 8 = j by omega,
    show (8 * (i % mode.rate) + j) / 8 = i % mode.rate by omega]

end Mode

end Spec.SHA3

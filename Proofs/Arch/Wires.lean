import Aeneas.Intrinsics.Properties.AArch64
import Aeneas.Std.Properties.Evaluation

/-!
# A checker for code that only moves bits

A *wire* says where a bit of a register comes from. Each operation has a rule that computes the
wires of its result from those of its operand, given a constant control. `follow_wires` applies the
rules to a whole expression, and the kernel then evaluates the wires of the output.
-/

namespace Proofs

open Aeneas X86

inductive Wire where
  | zero
  | input (position : Nat)
  | unknown

namespace Wire

/-- The wire may hold `bit`, when the input has the bits `source`. -/
def Carries (source : Nat → Bool) : Wire → Bool → Prop
  | zero, bit => bit = false
  | input position, bit => bit = source position
  | unknown, _ => True

def isZero : Wire → Bool
  | zero => true
  | _ => false

def isInput (expected : Nat) : Wire → Bool
  | input position => position.beq expected
  | _ => false

def or (a b : Wire) : Wire := bif a.isZero then b else bif b.isZero then a else unknown

/-- Bit `p` is bit `origin p` of `wires` where `keep p`, and otherwise zero. -/
noncomputable def gather (n : Nat) (keep : Nat → Bool) (origin : Nat → Nat) (wires : Nat → Wire)
    (p : Nat) : Wire :=
  (n.ble p).rec ((keep p).rec zero (strictly (origin p) wires)) zero

theorem gather_eq {n p : Nat} {keep : Nat → Bool} {origin : Nat → Nat} {wires : Nat → Wire} :
    gather n keep origin wires p = if p < n ∧ keep p then wires (origin p) else zero := by
  simp only [gather, strictly_eq, ← Nat.not_le, ← Nat.ble_eq]
  cases n.ble p <;> cases keep p <;> rfl

/-- The same by lanes of `w` bits: `keep` and `origin` take a lane, and a bit within it. What they
compute from the lane alone, the kernel computes once. -/
noncomputable def byLanes (n w : Nat) (keep : Nat → Nat → Bool) (origin : Nat → Nat → Nat) :
    (Nat → Wire) → Nat → Wire :=
  gather n (fun p => strictly (p.div w) (keep · (p.mod w)))
    fun p => strictly (p.div w) (origin · (p.mod w))

/-- Each lane `i` of `w` bits is shifted left by `count i`. -/
noncomputable def left (n w : Nat) (count : Nat → Nat) : (Nat → Wire) → Nat → Wire :=
  byLanes n w (fun i j => (count i).ble j) fun i j => (w * i).add (j.sub (count i))

/-- Each lane `i` of `w` bits is shifted right by `count i`. -/
noncomputable def right (n w : Nat) (count : Nat → Nat) : (Nat → Wire) → Nat → Wire :=
  byLanes n w (fun i j => ((count i).add j).blt w) fun i j => (w * i).add ((count i).add j)

end Wire

/-- Each bit `p` of `x` is as `wires p` says. -/
def Wired {n : Nat} (source : Nat → Bool) (x : BitVec n) (wires : Nat → Wire) : Prop :=
  ∀ p, (wires p).Carries source (x.getLsbD p)

namespace Wired

variable {n m w p : Nat} {source : Nat → Bool} {a b c : BitVec n} {wires others : Nat → Wire}

theorem eq_false (h : Wired source a wires) (check : (wires p).isZero) : a.getLsbD p = false := by
  have := h p
  cases found : wires p <;> simp_all [Wire.isZero, Wire.Carries]

theorem eq_input {position : Nat} (h : Wired source a wires) (check : (wires p).isInput position) :
    a.getLsbD p = source position := by
  have := h p
  cases found : wires p <;> simp_all [Wire.isInput, Wire.Carries]

theorem or (left : Wired source a wires) (right : Wired source b others) :
    Wired source (a ||| b) fun p => (wires p).or (others p) := fun p => by
  simp only [Wire.or, Bool.cond_eq_ite, BitVec.getLsbD_or]
  split
  · rw [left.eq_false ‹_›]; exact right p
  split
  · rw [right.eq_false ‹_›, Bool.or_false]; exact left p
  · trivial

theorem append {high : BitVec m} (left : Wired source high others) (right : Wired source a wires) :
    Wired source (high ++ a) fun p => bif Nat.blt p n then wires p else others (p - n) :=
  fun p => by
  simp only [Bool.cond_eq_ite, Nat.blt_eq, BitVec.getLsbD_append]
  split
  · exact right p
  · exact left _

private theorem gather {x : BitVec m} {keep : Nat → Bool} {origin : Nat → Nat}
    (h : Wired source a wires)
    (moved : ∀ p < m, x.getLsbD p = (keep p && a.getLsbD (origin p))) :
    Wired source x (Wire.gather m keep origin wires) := fun p => by
  rw [Wire.gather_eq]
  by_cases inside : p < m
  · rw [moved p inside]
    cases keep p
    · simp [Wire.Carries]
    · simpa [inside] using h _
  · simp [inside, Wire.Carries, BitVec.getLsbD_of_ge x p (by omega)]

/-- The same, with the result given by lanes of `w` bits. -/
private theorem gather_lanes {x : BitVec n} (keep : Nat → Nat → Bool) (origin : Nat → Nat → Nat)
    (h : Wired source a wires) (whole : w ∣ n)
    (moved : ∀ i < n / w, ∀ j < w, (x.lane w i).getLsbD j = (keep i j && a.getLsbD (origin i j))) :
    Wired source x (Wire.byLanes n w keep origin wires) :=
  h.gather fun p inside => by
    have width : 0 < w := Nat.pos_of_dvd_of_pos whole (by omega)
    rw [BitVec.getLsbD_eq_getLsbD_lane width,
      moved _ (Nat.div_lt_div_of_lt_of_dvd whole inside) _ (Nat.mod_lt _ width), strictly_eq,
      strictly_eq]
    rfl

theorem and (h : Wired source a wires) :
    Wired source (a &&& c)
      (Wire.gather n (fun p => ((c.toNat.shiftRight p).mod 2).beq 1) (fun p => p) wires) :=
  h.gather fun p _ => by
    rw [BitVec.getLsbD_and, Bool.and_comm, ← BitVec.testBit_toNat c,
      Nat.testBit_eq_decide_div_mod_eq, ← Nat.shiftRight_eq_div_pow]
    exact congrArg (· && _) (Bool.eq_iff_iff.2 (decide_eq_true_iff.trans Nat.beq_eq.to_iff.symm))

theorem permute (h : Wired source a wires) (whole : 8 ∣ n) :
    Wired source (Op.permute 8 c a) (Wire.byLanes n 8 (fun _ _ => true)
      (fun i j => 8 * ((c.lane 8 i).toNat % (n / 8)) + j) wires) :=
  h.gather_lanes _ _ whole fun i inside j bit => by
    rw [Op.lane_permute inside, BitVec.getLsbD_lane, decide_eq_true bit]

theorem shuffleBytes (h : Wired source a wires) (whole : 8 ∣ n) :
    Wired source (Op.shuffleBytes a c) (Wire.byLanes n 8 (fun i _ => !(c.lane 8 i).msb)
      (fun i j => 8 * (16 * (i / 16) + (c.lane 8 i).toNat % 16) + j) wires) :=
  h.gather_lanes _ _ whole fun i inside j bit => by
    simp only [Op.lane_shuffleBytes inside]
    cases (c.lane 8 i).msb
    · rw [if_neg (by decide), BitVec.getLsbD_lane, decide_eq_true bit]; rfl
    · simp

theorem multishift (h : Wired source a wires) (whole : 8 ∣ n) :
    Wired source (Op.multishift c a) (Wire.byLanes n 8 (fun _ _ => true)
      (fun i j => 64 * (i / 8) + ((c.lane 8 i).toNat + j) % 64) wires) :=
  h.gather_lanes _ _ whole fun i inside j bit => by
    rw [Op.lane_multishift inside, BitVec.getLsbD_setWidth, BitVec.getLsbD_rotateRight]
    simp only [BitVec.getLsbD_lane, Bool.cond_decide]
    split <;> simp (disch := omega) only [decide_eq_true, Bool.true_and] <;> congr 1 <;> omega

private theorem lanes_left {x : BitVec n} (count : Nat → Nat) (h : Wired source a wires)
    (whole : w ∣ n) (shifted : ∀ i < n / w, x.lane w i = a.lane w i <<< count i) :
    Wired source x (Wire.left n w count wires) :=
  h.gather_lanes _ _ whole fun i inside j bit => by
    rw [shifted i inside, BitVec.getLsbD_shiftLeft, BitVec.getLsbD_lane, Bool.eq_iff_iff]
    simp [bit, show j - count i < w by omega]

private theorem lanes_right {x : BitVec n} (count : Nat → Nat) (h : Wired source a wires)
    (whole : w ∣ n) (shifted : ∀ i < n / w, x.lane w i = a.lane w i >>> count i) :
    Wired source x (Wire.right n w count wires) :=
  h.gather_lanes _ _ whole fun i inside j _ => by
    rw [shifted i inside, BitVec.getLsbD_ushiftRight, BitVec.getLsbD_lane, Bool.eq_iff_iff]
    simp

theorem shiftLeft (h : Wired source a wires) (whole : w ∣ n) :
    Wired source (Op.shiftLeft w a c) (Wire.left n w (fun i => (c.lane w i).toNat) wires) :=
  h.lanes_left _ whole fun _ => Op.lane_shiftLeft

theorem shiftRight (h : Wired source a wires) (whole : w ∣ n) :
    Wired source (Op.shiftRight w a c) (Wire.right n w (fun i => (c.lane w i).toNat) wires) :=
  h.lanes_right _ whole fun _ => Op.lane_shiftRight

/-- The exponent of lane `i` of `c`, if that is a power of two. -/
def exponent (c : BitVec n) (i : Nat) : Nat :=
  (List.range 16).findIdx fun k => (c.lane 16 i).toNat.beq (2 ^ k)

/-- Each 16-bit lane of `c` is a power of two. -/
abbrev Powers (c : BitVec n) : Prop :=
  16 ∣ n ∧ ∀ i < n / 16, (c.lane 16 i).toNat = 2 ^ exponent c i ∧ exponent c i < 16

theorem mulLow (h : Wired source a wires) (powers : Powers c) :
    Wired source (Op.mulLow 16 a c) (Wire.left n 16 (exponent c) wires) :=
  h.lanes_left (exponent c) powers.1 fun i inside => BitVec.eq_of_toNat_eq <| by
    rw [Op.lane_mulLow inside, BitVec.toNat_mul, (powers.2 i inside).1, BitVec.toNat_shiftLeft,
      Nat.shiftLeft_eq]

theorem mulHighUnsigned (h : Wired source a wires) (powers : Powers c) :
    Wired source (Op.mulHighUnsigned 16 a c) (Wire.right n 16 (16 - exponent c ·) wires) :=
  h.lanes_right (16 - exponent c ·) powers.1 fun i inside => BitVec.eq_of_toNat_eq <| by
    obtain ⟨power, small⟩ := powers.2 i inside
    rw [Op.toNat_lane_mulHighUnsigned inside, power, BitVec.toNat_ushiftRight,
      Nat.shiftRight_eq_div_pow, ← Nat.pow_sub_mul_pow 2 (Nat.le_of_lt small),
      Nat.mul_div_mul_right _ _ (Nat.two_pow_pos _)]

theorem lookUp {a c : BitVec 128} (h : Wired source a wires) :
    Wired source (AArch64.Op.lookUp a c) (Wire.byLanes 128 8 (fun i _ => (c.lane 8 i).toNat.blt 16)
      (fun i j => (8 * (c.lane 8 i).toNat).add j) wires) :=
  h.gather_lanes _ _ (by decide) fun i inside j bit => by
    rw [AArch64.Op.lane_lookUp inside, Bool.eq_iff_iff]
    split <;> simp [BitVec.getLsbD_lane, -BitVec.getLsbD_eq_getElem, *]

/-- A shift either way is one to the left and one to the right, of which one is by zero. -/
theorem shift {a c : BitVec 128} (h : Wired source a wires) (whole : w ∣ 128) :
    Wired source (AArch64.Op.shift w a c)
      (Wire.right 128 w (fun i => (-AArch64.Op.shiftCount (c.lane w i)).toNat)
        (Wire.left 128 w (fun i => (AArch64.Op.shiftCount (c.lane w i)).toNat) wires)) := by
  refine lanes_right
    (a := .ofLanes w fun i => a.lane w i <<< (AArch64.Op.shiftCount (c.lane w i)).toNat) _
    (h.lanes_left _ whole fun _ => BitVec.lane_ofLanes) whole fun i inside => ?_
  rw [AArch64.Op.lane_shift inside, BitVec.lane_ofLanes inside]
  generalize AArch64.Op.shiftCount _ = count
  split
  · rw [show (-count).toNat = 0 by omega, show count.toNat = count.natAbs by omega,
      BitVec.ushiftRight_zero]
  · rw [show count.toNat = 0 by omega, show (-count).toNat = count.natAbs by omega,
      BitVec.shiftLeft_zero]

end Wired

/-- Proves `Wired source x ?wires` and so finds the wires, from the hypotheses about the registers
that `x` starts from. It leaves the conditions on the controls. -/
macro "follow_wires" : tactic => `(tactic|
  repeat' with_reducible first
    | assumption | apply Wired.or | apply Wired.and | apply Wired.append | apply Wired.permute
    | apply Wired.shuffleBytes | apply Wired.multishift | apply Wired.shiftLeft
    | apply Wired.shiftRight | apply Wired.mulLow | apply Wired.mulHighUnsigned
    | apply Wired.lookUp | apply Wired.shift)

end Proofs

import Spec.SHA3.Properties.Steps

/-!
# KECCAK-p on 64-bit lanes

The permutation on 25 machine words and on 200 bytes, each proved equal to that of FIPS 202.
-/

namespace Spec.SHA3

open StateArray

/-- The state as words: lane (x, y) is entry `5y + x`, and A[x, y, z] is its bit `z`. -/
abbrev Lanes := Vector UInt64 25

/-- The state as bytes, which are the lanes in little-endian order. -/
abbrev State := Bytes 200

/-- The bit string that a state stands for. -/
def State.toBits (S : State) : Bits 1600 := .ofFn fun i => S[i.val / 8].toNat.testBit (i.val % 8)

theorem State.getElem_toBits (S : State) {i : Nat} (h : i < 1600) :
    (State.toBits S)[i] = S[i / 8].toNat.testBit (i % 8) :=
  Vector.getElem_ofFn h

theorem State.toBits_injective : Function.Injective State.toBits := fun S T same =>
  bytes_ext fun i h => by
    rw [bitAt_eq S h, bitAt_eq T h, ← getElem_toBits S h, ← getElem_toBits T h, same]

namespace Lanes

@[inline] def lane (A : Lanes) (x y : Fin 5) : UInt64 := A[5 * y.val + x.val]

@[inline] def ofLanes (f : Fin 5 → Fin 5 → UInt64) : Lanes := #v[
  f 0 0, f 1 0, f 2 0, f 3 0, f 4 0,
  f 0 1, f 1 1, f 2 1, f 3 1, f 4 1,
  f 0 2, f 1 2, f 2 2, f 3 2, f 4 2,
  f 0 3, f 1 3, f 2 3, f 3 3, f 4 3,
  f 0 4, f 1 4, f 2 4, f 3 4, f 4 4]

@[inline] def rotateLeft (v : UInt64) (n : Fin 64) : UInt64 :=
  v <<< UInt64.ofNat n ||| v >>> UInt64.ofNat (64 - n)

def theta (A : Lanes) : Lanes :=
  let C := Vector.ofFn fun x =>
    lane A x 0 ^^^ lane A x 1 ^^^ lane A x 2 ^^^ lane A x 3 ^^^ lane A x 4
  let D := Vector.ofFn fun x : Fin 5 => C[x - 1] ^^^ rotateLeft C[x + 1] 1
  ofLanes fun x y => lane A x y ^^^ D[x]

def rho (A : Lanes) : Lanes := ofLanes fun x y => rotateLeft (lane A x y) (offset x y)

def pi (A : Lanes) : Lanes := ofLanes fun x y => lane A (x + 3 * y) x

def chi (A : Lanes) : Lanes :=
  ofLanes fun x y => lane A x y ^^^ (~~~lane A (x + 1) y &&& lane A (x + 2) y)

def iota (A : Lanes) (constant : UInt64) : Lanes := A.set 0 (A[0] ^^^ constant)

def round (A : Lanes) (constant : UInt64) : Lanes := iota (chi (pi (rho (theta A)))) constant

/-- KECCAK-p[1600, nᵣ] for `nᵣ ≤ 24`: the last `nᵣ` rounds of KECCAK-f[1600]. -/
def keccakP (nᵣ : Nat) (A : Lanes) : Lanes :=
  (roundConstants.toList.drop (24 - nᵣ)).foldl round A

/-! ## Lanes and state arrays -/

/-- Bit `z` of a lane. -/
def bit (v : UInt64) (z : Fin 64) : Bool := v.toBitVec.getLsbD z

def toStateArray (A : Lanes) : StateArray := .ofFn fun x y z => bit (lane A x y) z

variable {A : Lanes} {u v : UInt64} {x y : Fin 5} {z : Fin 64}

theorem get_toStateArray : toStateArray A x y z = bit (lane A x y) z := get_ofFn

@[simp] theorem lane_ofLanes {f : Fin 5 → Fin 5 → UInt64} : lane (ofLanes f) x y = f x y := by
  have five_cases : ∀ x : Fin 5, x = 0 ∨ x = 1 ∨ x = 2 ∨ x = 3 ∨ x = 4 := by decide
  rcases five_cases x with rfl | rfl | rfl | rfl | rfl <;>
    rcases five_cases y with rfl | rfl | rfl | rfl | rfl <;> rfl

theorem toBitVec_rotateLeft {n : Fin 64} : (rotateLeft v n).toBitVec = v.toBitVec.rotateLeft n := by
  have amounts : ∀ n : Fin 64, ((UInt64.ofNat n).toBitVec % 64).toNat = n ∧
      ((UInt64.ofNat (64 - n)).toBitVec % 64).toNat = (64 - n) % 64 := by
    decide +kernel
  simp only [rotateLeft, UInt64.toBitVec_or, UInt64.toBitVec_shiftLeft, UInt64.toBitVec_shiftRight,
    BitVec.shiftLeft_eq', BitVec.ushiftRight_eq', amounts, BitVec.rotateLeft_def,
    Nat.mod_eq_of_lt n.isLt]
  by_cases zero : n.val = 0
  · simp [zero, BitVec.ushiftRight_eq_zero]
  · rw [Nat.mod_eq_of_lt (by omega)]

theorem bit_eq_testBit : bit v z = v.toNat.testBit z := rfl
theorem bit_xor : bit (u ^^^ v) z = (bit u z ^^ bit v z) := by simp [bit]
theorem bit_and : bit (u &&& v) z = (bit u z && bit v z) := by simp [bit]
theorem bit_not : bit (~~~v) z = !bit v z := by simp [bit]

theorem bit_rotateLeft {n : Fin 64} : bit (rotateLeft v n) z = bit v (z - n) := by
  simp only [bit, toBitVec_rotateLeft, BitVec.getLsbD_rotateLeft, Nat.mod_eq_of_lt n.isLt,
    Fin.val_sub, z.isLt, decide_true, Bool.true_and, Bool.cond_decide]
  split <;> congr 1 <;> omega

theorem toStateArray_theta : toStateArray (theta A) = θ (toStateArray A) := by
  ext x y z
  simp only [get_θ, parity, get_toStateArray, theta, lane_ofLanes, Fin.getElem_fin,
    Vector.getElem_ofFn, Fin.eta, bit_xor, bit_rotateLeft]

theorem toStateArray_rho : toStateArray (rho A) = ρ (toStateArray A) := by
  ext x y z
  simp only [get_ρ, get_toStateArray, rho, lane_ofLanes, bit_rotateLeft]

theorem toStateArray_pi : toStateArray (pi A) = π (toStateArray A) := by
  ext x y z
  simp only [get_π, get_toStateArray, pi, lane_ofLanes]

theorem toStateArray_chi : toStateArray (chi A) = χ (toStateArray A) := by
  ext x y z
  simp only [get_χ, get_toStateArray, chi, lane_ofLanes, bit_xor, bit_and, bit_not]

theorem toStateArray_iota {iᵣ : Nat} (h : iᵣ < 24) :
    toStateArray (iota A roundConstants[iᵣ]) = ι (toStateArray A) iᵣ := by
  ext x y z
  have origin : 0 = 5 * y.val + x.val ↔ x = 0 ∧ y = 0 := by omega
  simp only [get_ι, get_toStateArray, iota, lane, Vector.getElem_set, origin, getElem_RC h]
  split
  · simp only [*, bit_xor]
    rfl
  · rfl

theorem toStateArray_round {iᵣ : Nat} (h : iᵣ < 24) :
    toStateArray (round A roundConstants[iᵣ]) = Rnd (toStateArray A) iᵣ := by
  rw [round, Rnd, toStateArray_iota, toStateArray_chi, toStateArray_pi, toStateArray_rho,
    toStateArray_theta]

theorem toStateArray_keccakP {nᵣ : Nat} (h : nᵣ ≤ 24) :
    toStateArray (keccakP nᵣ A) = rounds (24 - nᵣ) (toStateArray A) nᵣ := by
  have first (n) (_ : n ≤ nᵣ) :
      toStateArray (((roundConstants.toList.drop (24 - nᵣ)).take n).foldl round A) =
        rounds (24 - nᵣ) (toStateArray A) n := by
    induction n with
    | zero => rw [List.take_zero, List.foldl_nil, rounds]
    | succ n ih =>
      rw [List.take_succ_eq_append_getElem (by simp; omega), List.foldl_append, List.foldl_cons,
        List.foldl_nil, List.getElem_drop, Vector.getElem_toList, toStateArray_round,
        ih (by omega), rounds]
      exact congrArg _ (by omega)
  rw [← first nᵣ (Nat.le_refl _), List.take_of_length_le (by simp; omega), keccakP]

/-! ## Lanes and bytes -/

def toBytes (A : Lanes) : State :=
  .ofFn fun i => (A[i.val / 8] >>> UInt64.ofNat (8 * (i.val % 8))).toUInt8

/-- The first `n` bytes of lane `i`. -/
def load (S : State) (i : Fin 25) : (n : Nat) → n ≤ 8 → UInt64
  | 0, _ => 0
  | n + 1, _ => load S i n (by omega) ||| S[8 * i.val + n].toUInt64 <<< UInt64.ofNat (8 * n)

def ofBytes (S : State) : Lanes := .ofFn fun i => load S i 8 (Nat.le_refl 8)

theorem testBit_toBytes {i j : Nat} (hi : i < 200) (hj : j < 8) :
    (toBytes A)[i].toNat.testBit j = A[i / 8].toNat.testBit (8 * (i % 8) + j) := by
  simp only [toBytes, Vector.getElem_ofFn, UInt64.toNat_toUInt8, UInt64.toNat_shiftRight,
    UInt64.toNat_ofNat', Nat.testBit_mod_two_pow, Nat.testBit_shiftRight, hj, decide_true,
    Bool.true_and]
  congr 1
  omega

theorem testBit_load {S : State} {i : Fin 25} {n z : Nat} (hn : n ≤ 8) (hz : z < 64) :
    (load S i n hn).toNat.testBit z =
      (decide (z < 8 * n) && S[8 * i.val + z / 8].toNat.testBit (z % 8)) := by
  induction n with
  | zero => simp [load]
  | succ n ih =>
    have amount : 8 * n % 2 ^ 64 % 64 = 8 * n := by omega
    simp only [load, UInt64.toNat_or, Nat.testBit_or, ih, UInt64.toNat_shiftLeft, amount,
      UInt64.toNat_ofNat', UInt8.toNat_toUInt64, Nat.testBit_mod_two_pow, Nat.testBit_shiftLeft]
    rcases Nat.lt_trichotomy (z / 8) n with before | here | after
    · simp [show z < 8 * n by omega, show z < 8 * (n + 1) by omega, show ¬8 * n ≤ z by omega]
    · simp [here, hz, show ¬z < 8 * n by omega, show z < 8 * (n + 1) by omega,
        show 8 * n ≤ z by omega, show z - 8 * n = z % 8 by omega]
    · simp [show ¬z < 8 * n by omega, show ¬z < 8 * (n + 1) by omega,
        testBit_of_lt (UInt8.toNat_lt _) (show 8 ≤ z - 8 * n by omega)]

theorem testBit_ofBytes {S : State} {i z : Nat} (hi : i < 25) (hz : z < 64) :
    (ofBytes S)[i].toNat.testBit z = S[8 * i + z / 8].toNat.testBit (z % 8) := by
  rw [ofBytes, Vector.getElem_ofFn, testBit_load _ hz, decide_eq_true hz, Bool.true_and]

@[simp] theorem ofBytes_toBytes : ofBytes (toBytes A) = A :=
  Vector.ext fun i hi => UInt64.toNat_inj.mp <|
    eq_of_testBit_below (UInt64.toNat_lt _) (UInt64.toNat_lt _) fun z hz => by
      rw [testBit_ofBytes hi hz, testBit_toBytes _ (by omega)]
      simp only [show (8 * i + z / 8) / 8 = i by omega,
        show 8 * ((8 * i + z / 8) % 8) + z % 8 = z by omega]

@[simp] theorem toBytes_ofBytes {S : State} : toBytes (ofBytes S) = S :=
  Vector.ext fun i hi => byte_ext fun j hj => by
    rw [testBit_toBytes hi hj, testBit_ofBytes _ (by omega)]
    simp only [show 8 * (i / 8) + (8 * (i % 8) + j) / 8 = i by omega,
      show (8 * (i % 8) + j) % 8 = j by omega]

theorem toBits_toBytes : State.toBits (toBytes A) = (toStateArray A).toString := by
  ext i h
  rw [State.getElem_toBits, testBit_toBytes _ (by omega), getElem_toString, get_toStateArray,
    bit_eq_testBit, lane]
  simp only [show 5 * (i / 320) + i % 320 / 64 = i / 8 / 8 by omega,
    show 8 * (i / 8 % 8) + i % 8 = i % 64 by omega]

/-- `keccakP` is KECCAK-p. -/
theorem toBits_keccakP {nᵣ : Nat} (h : nᵣ ≤ 24) :
    State.toBits (toBytes (keccakP nᵣ A)) = KECCAK_p nᵣ (State.toBits (toBytes A)) := by
  rw [toBits_toBytes, toBits_toBytes, KECCAK_p_eq, ofString_toString, toStateArray_keccakP h]

end Lanes

/-- KECCAK-f[1600] on bytes. -/
def State.permute (S : State) : State := Lanes.toBytes (Lanes.keccakP 24 (Lanes.ofBytes S))

theorem State.permute_toBytes (A : Lanes) :
    permute (Lanes.toBytes A) = Lanes.toBytes (Lanes.keccakP 24 A) := by
  rw [permute, Lanes.ofBytes_toBytes]

theorem State.toBits_permute (S : State) : toBits (permute S) = KECCAK_p 24 (toBits S) := by
  rw [permute, Lanes.toBits_keccakP (Nat.le_refl 24), Lanes.toBytes_ofBytes]

attribute [irreducible] State.permute

end Spec.SHA3

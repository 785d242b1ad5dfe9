import Aeneas.Intrinsics.X86.Cryptographic
import Proofs.AES.Blocks

/-! # The AES instructions compute the rounds of FIPS 197 -/

namespace Proofs.AES

open Aeneas X86 Op Spec.AES

private def entry (rows : Vector (BitVec 128) 16) (b : Spec.Byte) : Spec.Byte :=
  ⟨(rows[b.toNat / 16]'(by have := b.toNat_lt; omega)).lane 8 (15 - b.toNat % 16)⟩

private theorem tables (b : Spec.Byte) :
    entry sboxRows b = SBox b ∧ entry invSboxRows b = InvSBox b := by
  have all : ∀ n < 256, entry sboxRows (.ofNat n) = SBox (.ofNat n) ∧
      entry invSboxRows (.ofNat n) = InvSBox (.ofNat n) := by decide +kernel
  simpa only [UInt8.ofNat_toNat] using all b.toNat b.toNat_lt

variable {x key : M128} {r c : Fin 4}

private theorem get_substitute {rows} :
    stateOf (substitute rows x) r c = entry rows (stateOf x r c) := by
  rw [get_stateOf, get_stateOf, substitute, BitVec.lane_ofLanes (by omega)]
  rfl

theorem stateOf_substitute : stateOf (substitute sboxRows x) = SubBytes (stateOf x) ∧
    stateOf (substitute invSboxRows x) = InvSubBytes (stateOf x) := by
  constructor <;> refine State.ext_get fun r c => ?_ <;>
    simp only [get_substitute, tables, SubBytes, InvSubBytes, State.get_ofFn]

theorem stateOf_rotateRows : stateOf (rotateRows 1 x) = ShiftRows (stateOf x) ∧
    stateOf (rotateRows 3 x) = InvShiftRows (stateOf x) := by
  constructor <;> refine State.ext_get fun r c => ?_
  all_goals
    simp only [ShiftRows, InvShiftRows, State.get_ofFn, get_stateOf]
    rw [rotateRows, BitVec.lane_ofLanes (by omega)]
    refine congrArg (fun i => UInt8.ofBitVec (x.lane 8 i)) ?_
    revert r c
    decide

private theorem scaleByte_eq {n : Nat} (small : n < 16) (y : BitVec 8) :
    UInt8.ofBitVec (scaleByte n y) = mul (.ofNat n) ⟨y⟩ := by
  have double (b : Spec.Byte) :
      (xTimes b).toBitVec = b.toBitVec <<< 1 ^^^ (if b.toBitVec.msb then 0x1b else 0) := by
    rw [xTimes, show b.toNat.testBit 7 = b.toBitVec.msb from (BitVec.msb_eq_getLsbD_last _).symm]
    split <;> simp
  rw [small_mul small, ← UInt8.toBitVec_inj]
  simp only [UInt8.toBitVec_xor, apply_ite UInt8.toBitVec, double]
  rfl

private theorem get_mixColumns {a b d e : Nat} (small : a < 16 ∧ b < 16 ∧ d < 16 ∧ e < 16) :
    stateOf (mixColumns a b d e x) r c =
      mul (.ofNat a) (stateOf x r c) ^^^ mul (.ofNat b) (stateOf x (r + 1) c) ^^^
      mul (.ofNat d) (stateOf x (r + 2) c) ^^^ mul (.ofNat e) (stateOf x (r + 3) c) := by
  have place : ∀ r c : Fin 4, ∀ n (low : n < 4),
      4 * ((r.val + 4 * c.val) / 4) + (r.val + 4 * c.val + n) % 4 =
        (r + ⟨n, low⟩).val + 4 * c.val := by decide
  simp only [get_stateOf, ← scaleByte_eq, small]
  rw [mixColumns, BitVec.lane_ofLanes (by omega)]
  simp only [place r c 0 (by decide), place r c 1 (by decide), place r c 2 (by decide),
    place r c 3 (by decide), Fin.zero_eta, Fin.add_zero]
  rfl

theorem stateOf_mixColumns : stateOf (mixColumns 2 3 1 1 x) = MixColumns (stateOf x) ∧
    stateOf (mixColumns 14 11 13 9 x) = InvMixColumns (stateOf x) :=
  ⟨State.ext_get fun _ _ => (get_mixColumns (by decide)).trans (MixColumns_circulant ..).symm,
    State.ext_get fun _ _ => (get_mixColumns (by decide)).trans (InvMixColumns_circulant ..).symm⟩

theorem stateOf_xor : stateOf (x ^^^ key) = addKey (stateOf key) (stateOf x) :=
  State.ext_get fun r c => by simp only [get_addKey, get_stateOf, BitVec.lane_xor]; rfl

/-- The steps that the instructions of both targets are made of. -/
theorem rounds_eq :
    let forward := substitute sboxRows (rotateRows 1 x)
    let backward := substitute invSboxRows (rotateRows 3 x)
    stateOf (mixColumns 2 3 1 1 forward ^^^ key) = cipherRound (stateOf key) (stateOf x) ∧
    stateOf (forward ^^^ key) = lastRound (stateOf key) (stateOf x) ∧
    stateOf (mixColumns 14 11 13 9 backward ^^^ key) = eqInvRound (stateOf key) (stateOf x) ∧
    stateOf (backward ^^^ key) = invLastRound (stateOf key) (stateOf x) := by
  have commute (s) : SubBytes (ShiftRows s) = ShiftRows (SubBytes s) :=
    State.ext_get fun r c => by simp only [SubBytes, ShiftRows, State.get_ofFn]
  simp only [stateOf_xor, stateOf_mixColumns, stateOf_substitute, stateOf_rotateRows, commute,
    cipherRound, lastRound, eqInvRound, invLastRound, and_self]

/-- At any width of x86-64, each block of the result is a round of the standard. -/
theorem instructions_eq {n i : Nat} {a keys : BitVec n} (inside : i < n / 128) :
    let (s, key) := (stateOf (a.lane 128 i), stateOf (keys.lane 128 i))
    stateOf ((aesEncrypt a keys).lane 128 i) = cipherRound key s ∧
    stateOf ((aesEncryptLast a keys).lane 128 i) = lastRound key s ∧
    stateOf ((aesDecrypt a keys).lane 128 i) = eqInvRound key s ∧
    stateOf ((aesDecryptLast a keys).lane 128 i) = invLastRound key s := by
  simp only [aesEncrypt, aesEncryptLast, aesDecrypt, aesDecryptLast, BitVec.lane_zipLanes inside]
  exact rounds_eq

end Proofs.AES

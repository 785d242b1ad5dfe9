import Aeneas.Extracted.GCM.Mode.Part1
import Proofs.GCM.Bytes
import Proofs.GCM.Multiply

/-! # The powers of H, and what a whole key holds -/

namespace Proofs.GCM

open Aeneas qedcrypt qedcrypt.aes_gcm hash_key Proofs.AES Spec.GCM

attribute [local irreducible] Spec.GCM.mul
attribute [scalar_simps] POWERS

/-- `key` has H¹⁶ down to H¹, each in the form that `dot` needs, and the sums of their halves. -/
structure Powers (H : Block) (key : HashKey) : Prop where
  power : ∀ i < 16, ∀ a, dot a (blockAt key.powers.val[i]!.val 0) = timesPower H (16 - i) a
  folded : ∀ i < 16, (blockAt key.folded.val[i]!.val 0).lane 64 0 =
    (blockAt key.powers.val[i]!.val 0).lane 64 0 ^^^ (blockAt key.powers.val[i]!.val 0).lane 64 1

/-- Under `keys`, the cipher maps the standard's blocks by `E`. -/
structure Enciphers (E : Block → Block) (keys : aes.schedule.RoundKeys) : Prop where
  rounds : keys.rounds.val = 10 ∨ keys.rounds.val = 12 ∨ keys.rounds.val = 14
  block (x) : Spec.AES.encipher (keyAt keys.keys.val) keys.rounds.val (stateOf (rev x)) =
    stateOf (rev (E x))

/-- `key` is ready for the cipher `E` and the hash subkey `H`. -/
structure Keyed (E : Block → Block) (H : Block) (key : mode.Key) : Prop where
  cipher : Enciphers E key.cipher
  hash : Powers H key.hash

theorem Enciphers.usable {E keys} (cipher : Enciphers E keys) :
    0 < keys.rounds.val ∧ keys.rounds.val < 15 := by
  have := cipher.rounds
  omega

theorem Enciphers.blockAt_eq {E keys input output b x} (cipher : Enciphers E keys)
    (mapped : Blockwise (Spec.AES.encipher (keyAt keys.keys.val) keys.rounds.val) input output)
    (inside : 16 * b < input.length) (block : blockAt input b = rev x) :
    blockAt output b = rev (E x) :=
  stateOf_inj ((mapped.block b inside).trans (by rw [stateAt, block, cipher.block]))

theorem blockOf_padded {s : Slice U8} (short : s.val.length ≤ 16) :
    blockOf ((Array.repeat 16#usize 0#u8).setSlice 0#usize s).val 0 = blockOf s.val 0 :=
  congrArg rev (blockAt_congr fun k _ => getElem!_padded (n := 16) (by omega))

private theorem times_x_mask {h top : U128} {high : BitVec 128} (bit : top.val = h.val / 2 ^ 127)
    (shifted : high = ((top.cast 64).wrapping_neg.cast 128).bv <<< 64) :
    MODULUS.bv &&& (high ||| ((top.cast 64).wrapping_neg.cast 128).bv) =
      if h.bv.getLsbD 127 then 0xc2000000000000000000000000000001#128 else 0#128 := by
  rw [shifted, ← BitVec.testBit_toNat, Nat.testBit_eq_decide_div_mod_eq, UScalar.toNat_bv, ← bit]
  obtain rfl | rfl : top = 0#u128 ∨ top = 1#u128 := by clear shifted; scalar_tac
  all_goals decide +kernel

theorem expand_powers_spec {key : HashKey} {h : Array U8 16#usize} {product}
    (multiplies : ∀ a b : Array U8 16#usize, product a b ⦃ (r : Array U8 16#usize) =>
      blockAt r.val 0 = dot (blockAt a.val 0) (blockAt b.val 0) ⦄) :
    key.expand h product ⦃ r => Powers (blockOf h.val 0) r ⦄ := by
  rw [HashKey.expand, ← bv_from_be_bytes]
  generalize UScalar.from_be_bytes 128 h = H
  step as ⟨top, bit, _⟩
  step [Shell.arch.barrier.hide_word] as ⟨doubled, _, once⟩
  step as ⟨high, _, shifted⟩
  have first := times_x_mask (h := H) bit shifted
  keep_only first once multiplies
  iterate 3 step
  step using fun n r => ∀ i < 16, 16 - i < n → ∀ a,
    dot a (blockAt r.powers.val[i]!.val 0) = timesPower H.bv (16 - i) a as ⟨made, powers⟩
  · intro i _ _ a
    obtain rfl : i = 15 := by omega
    simp_lists [*, blockAt_to_le_bytes, UScalar.bv_xor, UScalar.bv_and, UScalar.bv_or]
    exact dot_unshift a H.bv
  · intro n s range before
    keep_only range before multiplies
    step* [HashKey.expand]
    intro i _ _ a
    by_cases new : 16 - i = n.val
    · simp_lists [*, -before]
      rw [dot_assoc, before _ (by scalar_tac) (by scalar_tac),
        before _ (by scalar_tac) (by scalar_tac)]
      simp only [timesPower, ← Spec.iterate_add]
      exact congrArg (Spec.iterate _ · a) (by scalar_tac)
    · simp_lists [*]
  keep_only powers
  step using fun n r => r.powers = made.powers ∧ ∀ i < n,
    (blockAt r.folded.val[i]!.val 0).lane 64 0 =
    (blockAt made.powers.val[i]!.val 0).lane 64 0 ^^^ (blockAt made.powers.val[i]!.val 0).lane 64 1
    as ⟨r, same, folded⟩
  · intro n s range ⟨same, before⟩
    step [HashKey.expand] as ⟨_, power⟩
    step as ⟨_, unused, shifted⟩
    obtain ⟨low, high⟩ := bv_halves shifted
    clear unused shifted
    step*
    refine ⟨same, fun i _ => ?_⟩
    by_cases new : i = n.val
    · simp_lists [*, blockAt_to_le_bytes]
      rw [UScalar.bv_cast, BitVec.lane_setWidth (by decide), BitVec.lane_self, UScalar.bv_xor,
        ← same, ← power, low, high, bv_from_le_bytes, BitVec.xor_comm]
    · simp_lists [*]
  · exact ⟨same ▸ fun i low => powers i low (by omega), same ▸ folded⟩

end Proofs.GCM

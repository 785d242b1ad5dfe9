import Proofs.AES.Slicing

/-! # The portable cipher, on four blocks at once -/

namespace Proofs.AES

open Aeneas qedcrypt qedcrypt.aes schedule Spec.AES

/-- `sliced` has the round keys of `keys`, each in all four states. -/
structure Sliced (keys : RoundKeys) (sliced : bitsliced.Keys) : Prop where
  usable : 0 < keys.rounds.val ∧ keys.rounds.val < 15
  rounds : sliced.rounds = keys.rounds
  key : ∀ i ≤ keys.rounds.val, ∀ b, stateIn sliced.planes.val[i]! b = keyAt keys.keys.val i

variable {keys : RoundKeys} {sliced : bitsliced.Keys} {blocks : Slice U8}

/-! ## The keys -/

private theorem getLsbD_repeated (x : BitVec 64) {p : Nat} (inside : p < 64) :
    let one := x &&& (0x1111111111111111#u64).bv
    let two := one ||| one <<< 1
    (two ||| two <<< 2).getLsbD p = x.getLsbD (4 * (p / 4)) := by
  have mask : ∀ q < 64, (0x1111111111111111#u64).bv.getLsbD q = decide (q % 4 = 0) := by
    decide +kernel
  simp (disch := omega) only [BitVec.getLsbD_or, BitVec.getLsbD_and, BitVec.getLsbD_shiftLeft, mask]
  clear mask
  rw [Bool.eq_iff_iff]
  simp only [Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_eq, Bool.not_eq_true',
    decide_eq_false_iff_not]
  grind

private theorem one_key_spec {i b : Usize} {x : Planes}
    (fits : b.val < 4 ∧ 4 * i.val + b.val < 15) :
    bitsliced.Keys.new.loop1 i x b sliced ⦃ r => r.rounds = sliced.rounds ∧
      (∀ n < 4 * i.val + b.val, r.planes.val[n]! = sliced.planes.val[n]!) ∧
      ∀ a, stateIn r.planes.val[4 * i.val + b.val]! a = stateIn x ⟨b.val, fits.1⟩ ⦄ := by
  refine spec_mono (forRange_spec (fun j (r : bitsliced.Keys) => r.rounds = sliced.rounds ∧
      (∀ n < 4 * i.val + b.val, r.planes.val[n]! = sliced.planes.val[n]!) ∧
      ∀ k < j, ∀ p < 64, r.planes.val[4 * i.val + b.val]!.val[k]!.bv.getLsbD p =
        x.val[k]!.bv.getLsbD (b.val + 4 * (p / 4)))
    (by decide) ⟨rfl, fun _ _ => rfl, nofun⟩ fun j s _ ⟨rounds, others, before⟩ => ?_)
    fun r ⟨rounds, others, bits⟩ => ⟨rounds, others, fun a => State.ext_get fun r c => ?_⟩
  · step [bitsliced.Keys.new] as ⟨_, plane⟩
    step as ⟨_, unused, first⟩
    clear unused
    step as ⟨_, unused, second⟩
    clear unused
    step as ⟨_, unused, third⟩
    clear unused
    step*
    refine ⟨rounds, by simp_lists [others], fun k _ p inside => ?_⟩
    by_cases new : k = j.val
    · simp_lists [*, UScalar.bv_or, UScalar.bv_and, Int.reduceToNat]
      exact (getLsbD_repeated _ inside).trans (BitVec.getLsbD_ushiftRight ..)
    · simp_lists [*]
  · simp only [get_stateIn]
    refine slot_eq fun j low => ?_
    rw [bits j low _ (by omega), getLsbD_slot low]
    exact congrArg _ (by omega)

@[step] theorem sliced_keys_spec (usable : 0 < keys.rounds.val ∧ keys.rounds.val < 15) :
    bitsliced.Keys.new keys ⦃ sliced => Sliced keys sliced ⦄ := by
  step [bitsliced.Keys.new]
  step as ⟨used, used_eq⟩
  step as ⟨fours, count, four⟩
  have size : used.val.length = keys.rounds.val + 1 := by scalar_tac
  have items : (Iter.enumerate fours).length = fours.length := by simp [Iter.enumerate]
  let Done (n : Nat) (r : bitsliced.Keys) := r.rounds = keys.rounds ∧
    ∀ i < n, i ≤ keys.rounds.val → ∀ b, stateIn r.planes.val[i]! b = keyAt keys.keys.val i
  refine spec_mono (forList_spec (fun n => Done (4 * n)) ⟨rfl, nofun⟩ fun n s inside before => ?_)
    fun r ⟨rounds, all⟩ => ⟨usable, rounds, fun i low => all i ?_ low⟩
  case refine_2 => have := count fours.length; scalar_tac
  rw [items] at inside
  rw [show (Iter.enumerate fours)[n] = (n#usize, fours[n]) by simp [Iter.enumerate]]
  have start := (count n).1 inside
  have index : (n#usize).val = n := by scalar_tac
  have part := four n inside
  generalize n#usize = i at index
  generalize fours[n] = some at part
  subst index
  have length : some.val.length = min 4 (keys.rounds.val + 1 - 4 * i.val) := by scalar_tac
  have entry : ∀ b < some.val.length, some.val[b]! = keys.keys.val[4 * i.val + b]! := by
    simp_lists [part, used_eq]
  keep_only length entry before usable
  step [bitsliced.Keys.new, as_flattened_spec] as ⟨_, flattened⟩
  step as ⟨x, states⟩
  step using fun b => Done (4 * i.val + b) as ⟨r, after⟩
  · exact before
  · intro b s _ ⟨rounds, before⟩
    refine spec_mono (one_key_spec (by scalar_tac)) fun r ⟨same, others, new⟩ =>
      ⟨same.trans rounds, fun k _ low a => ?_⟩
    by_cases old : k < 4 * i.val + b.val
    · rw [others k old, before k old low]
    · rw [show k = 4 * i.val + b.val by omega, new, states _ (by dsimp only; scalar_tac), flattened,
        stateAt, blockAt_flat (by dsimp only; scalar_tac),
        entry _ (by dsimp only; scalar_tac), keyAt]
  exact spec_ok.2 ⟨after.1, fun k _ low => after.2 k (by scalar_tac) low⟩

/-! ## The cipher -/

@[step] theorem sliced_encrypt_spec (holds : Sliced keys sliced)
    (fits : blocks.val.length ≤ 64 ∧ blocks.val.length % 16 = 0) :
    sliced.encrypt blocks ⦃ r =>
      Blockwise (encipher (keyAt keys.keys.val) keys.rounds.val) blocks.val r.val ⦄ := by
  obtain ⟨usable, rounds, key⟩ := holds
  rw [bitsliced.Keys.encrypt, rounds]
  step as ⟨x, input⟩
  iterate 3 step
  step using fun n s => ∀ b, stateIn s b = forwards (keyAt keys.keys.val) (stateIn x b) n
  · simp_lists [*, forwards]
  · step* [bitsliced.Keys.encrypt]
    simp_lists [*, forwards, cipherRound, Nat.add_comm 1]
  iterate 4 step
  step as ⟨_, length, output⟩
  refine ⟨fits.2, length, fun b inside => ?_⟩
  rw [output ⟨b, by omega⟩ inside, ← input ⟨b, by omega⟩ inside]
  clear input output
  simp_lists [*, encipher, lastRound, Nat.min_eq_left]

@[step] theorem sliced_decrypt_spec (holds : Sliced keys sliced)
    (fits : blocks.val.length ≤ 64 ∧ blocks.val.length % 16 = 0) :
    sliced.decrypt blocks ⦃ r =>
      Blockwise (decipher (keyAt keys.keys.val) keys.rounds.val) blocks.val r.val ⦄ := by
  obtain ⟨usable, rounds, key⟩ := holds
  rw [bitsliced.Keys.decrypt, rounds]
  step as ⟨x, input⟩
  iterate 2 step
  step using fun n s => ∀ b,
    stateIn s b = backwards (keyAt keys.keys.val) keys.rounds.val (stateIn x b) n
  · simp_lists [*, backwards]
  · intro n s inside before
    have index := val_getElem_rev inside
    generalize (Iter.rev _)[n] = round at index
    step* [bitsliced.Keys.decrypt]
    simp_lists [*, backwards, invRound, invLastRound]
  iterate 4 step
  step as ⟨_, length, output⟩
  refine ⟨fits.2, length, fun b inside => ?_⟩
  rw [output ⟨b, by omega⟩ inside, ← input ⟨b, by omega⟩ inside]
  clear input output
  simp_lists [*, decipher, invLastRound, Iter.rev]

/-! ## One word -/

theorem sub_word_spec (word : U32) : bitsliced.sub_word word ⦃ r =>
    ∀ k < 4, ⟨r.bv.lane 8 k⟩ = SBox ⟨word.bv.lane 8 k⟩ ⦄ := by
  have mask : ∀ q < 32, (16843009#u32).bv.getLsbD q = decide (q % 8 = 0) := by decide +kernel
  step [bitsliced.sub_word, Array.forRange_set_spec]
    using fun j x => x.bv = (word.bv >>> j).setWidth 64 as ⟨x, planes⟩
  · step* [bitsliced.sub_word]
    exact ⟨_, ‹_›, by bvify [*]⟩
  step [sub_bytes_slots] as ⟨y, boxed⟩
  step using fun j r => ∀ p < 32,
    r.bv.getLsbD p = (decide (p % 8 < j) && y.val[p % 8]!.bv.getLsbD (8 * (p / 8))) as ⟨r, bits⟩
  · simp [UScalar.bv_ofNat]
  · intro j r range before
    step [bitsliced.sub_word] as ⟨_, plane⟩
    step as ⟨_, _, shifted⟩
    step
    intro p inside
    simp only [UScalar.bv_or, UScalar.bv_and, UScalar.bv_cast, shifted, plane,
      BitVec.getLsbD_or, BitVec.getLsbD_and, BitVec.getLsbD_shiftLeft, BitVec.getLsbD_setWidth,
      before p inside, mask (p - j.val) (by omega)]
    have low : j.val < 8 := range.2
    keep_only low inside
    by_cases here : p % 8 = j.val
    · simp [here, inside, show p - j.val = 8 * (p / 8) by omega, show 8 * (p / 8) < 32 by omega,
        show ¬p < j.val by omega]
    · grind
  intro k low
  have input : slot x (8 * k) = ⟨word.bv.lane 8 k⟩ := slot_eq fun j bit => by
    rw [planes j bit, BitVec.getLsbD_setWidth, BitVec.getLsbD_ushiftRight, BitVec.getLsbD_lane,
      decide_eq_true bit, decide_eq_true (p := _ < 64) (by omega), Nat.add_comm]
  rw [← input, ← boxed _ (by omega)]
  refine (slot_eq fun j bit => ?_).symm
  rw [BitVec.getLsbD_lane, bits _ (by omega), show (8 * k + j) % 8 = j by omega,
    show (8 * k + j) / 8 = k by omega]
  simp [bit]

end Proofs.AES

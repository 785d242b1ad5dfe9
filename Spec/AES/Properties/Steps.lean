import Spec.AES.Properties.Inverse

/-!
# AES without loops

The cipher and its inverse as rounds under a sequence of keys, and the key schedule as a recurrence.
A round key has the shape of a state, and is one here.
-/

namespace Spec.AES

open State

local infixl:70 " ∙ " => mul

/-! ## Mixing columns, by products with x -/

private theorem two_mul (b : Byte) : 2 ∙ b = xTimes b := by
  simp +decide [mul, range, List.range']

/-- The product with a constant below 16. -/
theorem small_mul {n : Nat} (small : n < 16) (b : Byte) : .ofNat n ∙ b =
    (if n.testBit 0 then b else 0) ^^^ (if n.testBit 1 then xTimes b else 0) ^^^
    (if n.testBit 2 then xTimes (xTimes b) else 0) ^^^
    (if n.testBit 3 then xTimes (xTimes (xTimes b)) else 0) := by
  have digits : ∀ n < 16, UInt8.ofNat n =
      (if n.testBit 0 then 1 else 0) ^^^ (if n.testBit 1 then 2 else 0) ^^^
      (if n.testBit 2 then 2 ∙ 2 else 0) ^^^ (if n.testBit 3 then 2 ∙ (2 ∙ 2) else 0) := by
    decide +kernel
  simp only [digits n small, xor_mul, apply_ite (· ∙ b), mul_assoc, zero_mul, one_mul]
  simp only [two_mul]

private theorem each_row : ∀ r : Fin 4, r = 0 ∨ r = 1 ∨ r = 2 ∨ r = 3 := by decide

variable (s : State) (r c : Fin 4)

theorem MixColumns_circulant : MixColumns s r c =
    2 ∙ s r c ^^^ 3 ∙ s (r + 1) c ^^^ 1 ∙ s (r + 2) c ^^^ 1 ∙ s (r + 3) c := by
  rw [get_MixColumns]
  rcases each_row r with rfl | rfl | rfl | rfl <;>
    simp [one_mul, show (3 : Fin 4).val = 3 from rfl] <;> ac_rfl

theorem InvMixColumns_circulant : InvMixColumns s r c =
    14 ∙ s r c ^^^ 11 ∙ s (r + 1) c ^^^ 13 ∙ s (r + 2) c ^^^ 9 ∙ s (r + 3) c := by
  rw [InvMixColumns, State.get]
  simp only [Fin.getElem_fin, Vector.getElem_ofFn]
  rcases each_row r with rfl | rfl | rfl | rfl <;>
    simp [show (3 : Fin 4).val = 3 from rfl] <;> ac_rfl

private theorem add_add (r a b : Fin 4) : r + a + b = r + (a + b) := by omega

theorem MixColumns_by_pairs : MixColumns s r c =
    xTimes (s r c ^^^ s (r + 1) c) ^^^ s (r + 1) c ^^^ (s (r + 2) c ^^^ s (r + 2 + 1) c) := by
  rw [MixColumns_circulant, show (3 : Byte) = 2 ^^^ 1 by decide]
  simp only [xor_mul, two_mul, one_mul, xTimes_xor, add_add, Fin.reduceAdd, UInt8.xor_assoc]

/-- The inverse matrix is the forward one times that with the rows `[5, 0, 4, 0]`, rotated. -/
theorem InvMixColumns_eq_MixColumns {u : State}
    (entries : ∀ r c, u r c = s r c ^^^ xTimes (xTimes (s r c ^^^ s (r + 2) c))) :
    InvMixColumns s = MixColumns u := by
  have factors : (14 : Byte) = 2 ^^^ 2 ∙ (2 ∙ 2) ^^^ 2 ∙ 2 ∧
      (11 : Byte) = 3 ^^^ 3 ∙ (2 ∙ 2) ^^^ 2 ∙ 2 ∧ (13 : Byte) = 1 ^^^ 2 ∙ (2 ∙ 2) ^^^ 2 ∙ 2 ∧
      (9 : Byte) = 1 ^^^ 3 ∙ (2 ∙ 2) ^^^ 2 ∙ 2 := by decide +kernel
  refine ext_get fun r c => ?_
  rw [InvMixColumns_circulant, MixColumns_circulant, factors.1, factors.2.1, factors.2.2.1,
    factors.2.2.2]
  simp only [entries, ← two_mul, xor_mul, mul_xor, mul_assoc, one_mul, add_add, Fin.reduceAdd,
    Fin.add_zero]
  ac_rfl

/-! ## Rounds -/

def addKey (key s : State) : State := AddRoundKey s key.columns

theorem get_addKey (key : State) : addKey key s r c = s r c ^^^ key r c := get_ofFn ..

def cipherRound (key s : State) : State := addKey key (MixColumns (ShiftRows (SubBytes s)))
def lastRound (key s : State) : State := addKey key (ShiftRows (SubBytes s))
def invLastRound (key s : State) : State := addKey key (InvSubBytes (InvShiftRows s))
def invRound (key s : State) : State := InvMixColumns (invLastRound key s)

/-- A round of the equivalent inverse cipher. -/
def eqInvRound (key s : State) : State := addKey key (InvMixColumns (InvSubBytes (InvShiftRows s)))

theorem eqInvRound_InvMixColumns (key : State) :
    eqInvRound (InvMixColumns key) s = invRound key s :=
  (InvMixColumns_AddRoundKey _ key.columns).symm

/-- Without keys, a last round and an inverse round undo each other but for InvMixColumns. -/
theorem eqInvRound_lastRound {zero : State} (blank : ∀ r c, zero r c = 0) :
    eqInvRound zero (lastRound zero s) = InvMixColumns s := by
  have unkeyed (s) : addKey zero s = s :=
    ext_get fun r c => by rw [get_addKey, blank, UInt8.xor_zero]
  rw [eqInvRound, lastRound, unkeyed, unkeyed, InvShiftRows_ShiftRows, InvSubBytes_SubBytes]

/-- The state of Algorithm 1 after `n` full rounds. -/
def forwards (keys : Nat → State) (s : State) : Nat → State
  | 0 => addKey (keys 0) s
  | n + 1 => cipherRound (keys (n + 1)) (forwards keys s n)

/-- The state of Algorithm 3 after `n` full rounds. -/
def backwards (keys : Nat → State) (Nr : Nat) (s : State) : Nat → State
  | 0 => addKey (keys Nr) s
  | n + 1 => invRound (keys (Nr - 1 - n)) (backwards keys Nr s n)

def encipher (keys : Nat → State) (Nr : Nat) (s : State) : State :=
  lastRound (keys Nr) (forwards keys s (Nr - 1))

def decipher (keys : Nat → State) (Nr : Nat) (s : State) : State :=
  invLastRound (keys 0) (backwards keys Nr s (Nr - 1))

variable {Nr : Nat} {w : Schedule Nr} {keys : Nat → State}

theorem Cipher_eq (same : ∀ i (h : i ≤ Nr), roundKey w i = (keys i).columns) (input : Bytes 16) :
    Cipher input Nr w = (encipher keys Nr (ofBytes input)).toBytes := by
  simp only [Cipher, same]
  rw [forIn'_list (forwards keys (ofBytes input))]
  case start => rw [forwards, addKey]
  case step =>
    intro i h
    simp only [pure_bind, range, List.getElem_range', Nat.one_mul, Nat.add_comm 1, forwards,
      cipherRound, addKey]
  simp only [pure_bind, Id.run_pure, range, List.length_range', encipher, lastRound, addKey]

theorem InvCipher_eq (same : ∀ i (h : i ≤ Nr), roundKey w i = (keys i).columns) (input : Bytes 16) :
    InvCipher input Nr w = (decipher keys Nr (ofBytes input)).toBytes := by
  have length : (range 1 Nr).reverse.length = Nr - 1 := by simp [range]
  simp only [InvCipher, same]
  rw [forIn'_list (backwards keys Nr (ofBytes input))]
  case start => rw [backwards, addKey]
  case step =>
    intro i h
    have round : (range 1 Nr).reverse[i] = Nr - 1 - i := by simp [range]; omega
    simp only [pure_bind, round, backwards, invRound, invLastRound, addKey]
  simp only [pure_bind, Id.run_pure, length, decipher, invLastRound, addKey]

/-! ## The key schedule -/

/-- What Algorithm 2 makes of `temp`, which is w[i − 1]. -/
def scramble (Nk i : Nat) (temp : Word) : Word :=
  if i % Nk = 0 then xorEach (SubWord (RotWord temp)) #v[xPow (i / Nk - 1), 0, 0, 0]
  else if Nk > 6 ∧ i % Nk = 4 then SubWord temp
  else temp

/-- Algorithm 2 is the one sequence of words that starts with the key and has this recurrence. -/
theorem KeyExpansion_eq {V : Variant} {key : Key V} (w : Nat → Word)
    (start : ∀ i (_ : i < V.Nk) k (_ : k < 4), (w i)[k] = key[4 * i + k])
    (next : ∀ i, V.Nk ≤ i → i < 4 * (V.Nr + 1) →
      w i = xorEach (w (i - V.Nk)) (scramble V.Nk i (w (i - 1)))) :
    KeyExpansion V key = .ofFn fun i => w i.val := by
  have positive : 0 < V.Nk := by cases V <;> decide
  simp only [KeyExpansion]
  rw [forIn'_below (filled 0 (.ofFn fun i => w i.val))]
  case start => exact filled_zero.symm
  case step =>
    refine fun i inside _ => yield_congr (set_filled _ (Vector.ext fun k _ => ?_))
    rw [getElem_slice, Vector.getElem_ofFn, start i inside]
  rw [pure_bind, forIn'_range (filled 0 (.ofFn fun i => w i.val)) V.key_fits_schedule rfl]
  · simp only [pure_bind, Id.run_pure, filled_of_le (Nat.le_refl _)]
  intro i low high _
  have entry := next i low high
  simp only [getElem_filled, Vector.getElem_ofFn, Rcon_eq, if_pos (show i - 1 < i by omega),
    if_pos (show i - V.Nk < i by omega), pure_bind]
  rw [scramble] at entry
  repeat' split
  all_goals
    refine yield_congr (set_filled _ ?_)
    rw [Vector.getElem_ofFn, entry]
  · rw [if_pos ‹_›]
  · rw [if_neg ‹_›, if_pos ‹_›]
  · rw [if_neg ‹_›, if_neg ‹_›]

end Spec.AES

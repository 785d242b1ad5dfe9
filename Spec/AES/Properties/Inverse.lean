import Spec.AES.Properties.Field
import Spec.AES.Properties.Rounds
import Spec.Notation.Properties.Periodic

/-!
# AES decryption inverts encryption

Each inverse transformation undoes its transformation, so the inverse cipher undoes the cipher under
any key schedule. The equivalent inverse cipher computes the same function.
-/

namespace Spec.AES

open State

local infixl:70 " ∙ " => mul

/-! ## The transformations -/

variable (s : State)

theorem State.toBytes_ofBytes (input : Bytes 16) : (ofBytes input).toBytes = input := by
  refine Vector.ext fun i h => (Vector.getElem_flatten (n := 4) (m := 4) h).trans ?_
  simp [ofBytes, ofFn, Nat.mod_add_div]

theorem State.ofBytes_toBytes : ofBytes s.toBytes = s := by
  refine ext_get fun r c => ?_
  rw [ofBytes, get_ofFn]
  refine (Vector.getElem_flatten (n := 4) (m := 4) (by omega)).trans ?_
  simp only [State.get, Fin.getElem_fin, show (r.val + 4 * c.val) / 4 = c by omega,
    show (r.val + 4 * c.val) % 4 = r by omega]

theorem InvSubBytes_SubBytes : InvSubBytes (SubBytes s) = s :=
  ext_get fun r c => by simp only [InvSubBytes, SubBytes, get_ofFn, InvSBox_SBox]

theorem InvShiftRows_ShiftRows : InvShiftRows (ShiftRows s) = s :=
  ext_get fun r c => by simp only [InvShiftRows, ShiftRows, get_ofFn, show c - r + r = c by omega]

theorem AddRoundKey_AddRoundKey (w : Vector Word 4) : AddRoundKey (AddRoundKey s w) w = s :=
  ext_get fun r c => by simp [AddRoundKey, get_ofFn, UInt8.xor_assoc]

/-- The product of the matrix `M` and a column. -/
private def act (M : Fin 4 → Fin 4 → Byte) (column : Fin 4 → Byte) (r : Fin 4) : Byte :=
  M r 0 ∙ column 0 ^^^ M r 1 ∙ column 1 ^^^ M r 2 ∙ column 2 ^^^ M r 3 ∙ column 3

private def circulant (row : Word) (r c : Fin 4) : Byte := row[c - r]

private theorem act_act (M N : Fin 4 → Fin 4 → Byte) (column : Fin 4 → Byte) (r : Fin 4) :
    act M (act N column) r = act (fun r c => act M (N · c) r) column r := by
  simp only [act, mul_xor, xor_mul, mul_assoc]
  ac_rfl

private theorem each_row : ∀ r : Fin 4, r = 0 ∨ r = 1 ∨ r = 2 ∨ r = 3 := by decide

private theorem MixColumns_eq_act (r c : Fin 4) :
    MixColumns s r c = act (circulant #v[0x02, 0x03, 0x01, 0x01]) (s · c) r := by
  rw [get_MixColumns]
  rcases each_row r with rfl | rfl | rfl | rfl <;>
    simp [act, circulant, one_mul, show (3 : Fin 4).val = 3 from rfl]

private theorem InvMixColumns_eq_act (r c : Fin 4) :
    InvMixColumns s r c = act (circulant #v[0x0e, 0x0b, 0x0d, 0x09]) (s · c) r := by
  rw [InvMixColumns, State.get]
  simp only [Fin.getElem_fin, Vector.getElem_ofFn]
  rcases each_row r with rfl | rfl | rfl | rfl <;>
    simp [act, circulant, show (3 : Fin 4).val = 3 from rfl]

theorem InvMixColumns_MixColumns : InvMixColumns (MixColumns s) = s := by
  have product : ∀ r c, act (circulant #v[0x0e, 0x0b, 0x0d, 0x09])
      (circulant #v[0x02, 0x03, 0x01, 0x01] · c) r = if r = c then 1 else 0 := by decide +kernel
  refine ext_get fun r c => ?_
  simp only [InvMixColumns_eq_act, MixColumns_eq_act, act_act, product]
  rcases each_row r with rfl | rfl | rfl | rfl <;> simp [act, one_mul, zero_mul]

theorem InvSubBytes_InvShiftRows : InvSubBytes (InvShiftRows s) = InvShiftRows (InvSubBytes s) :=
  ext_get fun r c => by simp only [InvSubBytes, InvShiftRows, get_ofFn]

theorem InvMixColumns_AddRoundKey (w : Vector Word 4) :
    InvMixColumns (AddRoundKey s w) =
      AddRoundKey (InvMixColumns s) (InvMixColumns ⟨w⟩).columns := by
  have entry (s t : State) (r c) : AddRoundKey s t.columns r c = s r c ^^^ t r c := get_ofFn ..
  refine ext_get fun r c => ?_
  simp only [entry _ (InvMixColumns _), InvMixColumns_eq_act, entry s ⟨w⟩, act, mul_xor]
  ac_rfl

/-! ## The cipher -/

variable {Nr : Nat}

/-- The state of Algorithm 1 after `n` full rounds. -/
private def afterRounds (w : Schedule Nr) (s : State) : Nat → State
  | 0 => AddRoundKey s (roundKey w 0)
  | n + 1 => if _ : n + 1 ≤ Nr then
      AddRoundKey (MixColumns (ShiftRows (SubBytes (afterRounds w s n)))) (roundKey w (n + 1))
    else s

theorem InvCipher_Cipher (input : Bytes 16) (w : Schedule Nr) :
    InvCipher (Cipher input Nr w) Nr w = input := by
  have length : (range 1 Nr).length = Nr - 1 := List.length_range'
  simp only [Cipher]
  rw [forIn'_list (afterRounds w (ofBytes input))]
  case start => rfl
  case step =>
    intro i h
    simp only [pure_bind, range, List.getElem_range', Nat.one_mul, Nat.add_comm 1]
    rw [afterRounds, dif_pos (by omega)]
  simp only [InvCipher, pure_bind, Id.run_pure, ofBytes_toBytes, AddRoundKey_AddRoundKey, length]
  rw [forIn'_list fun i => ShiftRows (SubBytes (afterRounds w (ofBytes input) (Nr - 1 - i)))]
  case start => rfl
  case step =>
    intro i h
    rw [List.length_reverse] at h
    have round : (range 1 Nr).reverse[i] = Nr - 1 - (i + 1) + 1 := by simp [range]; omega
    simp only [round, InvShiftRows_ShiftRows, InvSubBytes_SubBytes,
      show Nr - 1 - i = Nr - 1 - (i + 1) + 1 by omega]
    rw [afterRounds, dif_pos (by omega), AddRoundKey_AddRoundKey, InvMixColumns_MixColumns]
  simp only [pure_bind, Id.run_pure, List.length_reverse, length, Nat.sub_self, afterRounds,
    InvShiftRows_ShiftRows, InvSubBytes_SubBytes, AddRoundKey_AddRoundKey, toBytes_ofBytes]

variable (V : Variant) (input : Bytes 16) (key : Key V)

theorem InvAES_AES : InvAES V (AES V input key) key = input := InvCipher_Cipher ..

theorem AES_permutation : IsPermutation (AES V · key) :=
  .of_injective (Listable.byte.vector 16) fun a b same => by
    simpa only [InvAES_AES] using congrArg (InvAES V · key) same

theorem AES_InvAES : AES V (InvAES V input key) key = input := by
  obtain ⟨plain, rfl⟩ := (AES_permutation V key).surjective input
  rw [InvAES_AES]

/-! ## The equivalent inverse cipher -/

/-- The schedule `w`, with InvMixColumns applied to all round keys but the first and the last. -/
private def mixed (w : Schedule Nr) : Schedule Nr := .ofFn fun i =>
  if 1 ≤ i.val / 4 ∧ i.val / 4 < Nr then
    (InvMixColumns ⟨roundKey w (i.val / 4) (by omega)⟩).columns[i.val % 4]
  else w[i.val]

private theorem roundKey_mixed (w : Schedule Nr) {round : Nat} (h : round ≤ Nr) :
    roundKey (mixed w) round =
      if 1 ≤ round ∧ round < Nr then (InvMixColumns ⟨roundKey w round⟩).columns
      else roundKey w round := by
  refine Vector.ext fun j hj => ?_
  rw [roundKey, getElem_slice, mixed, Vector.getElem_ofFn]
  simp only [show (4 * round + j) / 4 = round by omega, show (4 * round + j) % 4 = j by omega]
  split
  · rfl
  · rw [roundKey, getElem_slice]

private theorem KeyExpansionEIC_eq : KeyExpansionEIC V key = mixed (KeyExpansion V key) := by
  simp only [KeyExpansionEIC]
  generalize KeyExpansion V key = w
  rw [forIn'_range (fun round => filled w (mixed w) (4 * round)) (by cases V <;> decide)]
  case start =>
    refine Vector.ext fun i h => ?_
    simp only [getElem_filled, mixed, Vector.getElem_ofFn]
    grind
  case step =>
    intro round low high _
    have untouched : roundKey (filled w (mixed w) (4 * round)) round = roundKey w round :=
      Vector.ext fun j _ => by
        simp only [roundKey, getElem_slice, getElem_filled]
        exact if_neg (by omega)
    simp only [untouched]
    rw [forIn'_below fun j => filled w (mixed w) (4 * round + j)]
    case start => rfl
    case step =>
      intro j hj _
      have entry := congrArg (·[j]) (roundKey_mixed w (Nat.le_of_lt high))
      simp only [if_pos (And.intro low high)] at entry
      exact yield_congr (set_filled _ (entry.symm.trans (getElem_slice ..)))
    rfl
  refine Vector.ext fun i h => ?_
  simp only [pure_bind, Id.run_pure, getElem_filled]
  split
  · rfl
  · rw [mixed, Vector.getElem_ofFn, if_neg (by dsimp only; omega)]

/-- Section 5.3.5: Algorithms 4 and 5 decrypt as Algorithms 3 and 2 do. -/
theorem EqInvCipher_eq : EqInvCipher input V.Nr (KeyExpansionEIC V key) = InvAES V input key := by
  rw [KeyExpansionEIC_eq, InvAES]
  generalize KeyExpansion V key = w
  simp only [EqInvCipher, InvCipher, InvSubBytes_InvShiftRows, InvMixColumns_AddRoundKey,
    roundKey_mixed, Nat.lt_irrefl, and_false, show ¬1 ≤ 0 by decide, false_and, if_false]
  refine congrArg (fun loop => Id.run (loop >>= _)) (List.forIn'_congr rfl rfl fun round h s => ?_)
  rw [if_pos (mem_range.mp (List.mem_reverse.mp h))]

end Spec.AES

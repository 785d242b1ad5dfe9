import Spec.AES.Cipher

/-!
# A round of AES, a column at a time

`Cipher.byColumns` is the cipher with the four transformations of each full round done at once. It
runs fast enough to generate the matrices of FrodoKEM.
-/

namespace Spec.AES

/-- The product with {02}. -/
@[inline] def double (b : Byte) : Byte := (b <<< 1) ^^^ ((b >>> 7) * 0x1b)

theorem mul_two_three (b : Byte) : mul 0x02 b = double b ∧ mul 0x03 b = double b ^^^ b := by
  have all : ∀ n < 256, mul 0x02 (.ofNat n) = double (.ofNat n) ∧
      mul 0x03 (.ofNat n) = double (.ofNat n) ^^^ .ofNat n := by decide +kernel
  simpa using all b.toNat b.toNat_lt

/-- A column of a round's result, from a diagonal of the state and a word of the key. -/
def roundColumn (a b c d : Byte) (w : Word) : Word :=
  let (a, b, c, d) := (SBox a, SBox b, SBox c, SBox d)
  #v[double a ^^^ (double b ^^^ b) ^^^ c ^^^ d ^^^ w[0],
    a ^^^ double b ^^^ (double c ^^^ c) ^^^ d ^^^ w[1],
    a ^^^ b ^^^ double c ^^^ (double d ^^^ d) ^^^ w[2],
    (double a ^^^ a) ^^^ b ^^^ c ^^^ double d ^^^ w[3]]

def fullRound (s : State) (w : Vector Word 4) : State := State.mk #v[
  roundColumn (s 0 0) (s 1 1) (s 2 2) (s 3 3) w[0],
  roundColumn (s 0 1) (s 1 2) (s 2 3) (s 3 0) w[1],
  roundColumn (s 0 2) (s 1 3) (s 2 0) (s 3 1) w[2],
  roundColumn (s 0 3) (s 1 0) (s 2 1) (s 3 2) w[3]]

theorem State.get_ofFn (f : Fin 4 → Fin 4 → Byte) (r c : Fin 4) : State.ofFn f r c = f r c := by
  simp [State.ofFn, State.get]

theorem State.ext_get {s t : State} (h : ∀ r c, s r c = t r c) : s = t :=
  congrArg State.mk (Vector.ext fun c hc => Vector.ext fun r hr => h ⟨r, hr⟩ ⟨c, hc⟩)

private theorem four_cases : ∀ i : Fin 4, i = 0 ∨ i = 1 ∨ i = 2 ∨ i = 3 := by decide

theorem get_fullRound (s : State) (w : Vector Word 4) (r c : Fin 4) : fullRound s w r c =
    (roundColumn (s 0 (c + 0)) (s 1 (c + 1)) (s 2 (c + 2)) (s 3 (c + 3)) w[c])[r] := by
  rcases four_cases c with rfl | rfl | rfl | rfl <;> rfl

theorem get_MixColumns (s : State) (r c : Fin 4) :
    MixColumns s r c = #v[
      mul 0x02 (s 0 c) ^^^ mul 0x03 (s 1 c) ^^^ s 2 c ^^^ s 3 c,
      s 0 c ^^^ mul 0x02 (s 1 c) ^^^ mul 0x03 (s 2 c) ^^^ s 3 c,
      s 0 c ^^^ s 1 c ^^^ mul 0x02 (s 2 c) ^^^ mul 0x03 (s 3 c),
      mul 0x03 (s 0 c) ^^^ s 1 c ^^^ s 2 c ^^^ mul 0x02 (s 3 c)][r] := by
  rw [MixColumns, State.get]
  simp only [Fin.getElem_fin, Vector.getElem_ofFn]

theorem fullRound_eq (s : State) (w : Vector Word 4) :
    fullRound s w = AddRoundKey (MixColumns (ShiftRows (SubBytes s))) w := by
  refine State.ext_get fun r c => ?_
  rw [get_fullRound, AddRoundKey, State.get_ofFn, get_MixColumns]
  rcases four_cases r with rfl | rfl | rfl | rfl <;>
    simp [roundColumn, mul_two_three, ShiftRows, SubBytes, State.get_ofFn,
      show (3 : Fin 4).val = 3 from rfl]

def Cipher.byColumns (input : Bytes 16) (Nr : Nat) (w : Schedule Nr) : Bytes 16 := Id.run do
  let mut state := AddRoundKey (State.ofBytes input) (roundKey w 0)
  for h : round in range 1 Nr do
    have := mem_range.mp h
    state := fullRound state (roundKey w round)
  return (AddRoundKey (ShiftRows (SubBytes state)) (roundKey w Nr)).toBytes

theorem Cipher.byColumns_eq (input : Bytes 16) (Nr : Nat) (w : Schedule Nr) :
    byColumns input Nr w = Cipher input Nr w := by
  simp only [byColumns, Cipher, fullRound_eq]

end Spec.AES

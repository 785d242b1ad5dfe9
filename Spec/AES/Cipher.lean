import Spec.AES.Transformations
import Spec.Notation.Encodings

/-!
# The AES block ciphers

FIPS 197 (updated 9 May 2023), section 5. `input` is the standard's *in*.
-/

namespace Spec.AES

/-- Table 3. -/
inductive Variant
  | AES_128
  | AES_192
  | AES_256
  deriving DecidableEq

namespace Variant

def Nk : Variant → Nat | AES_128 => 4 | AES_192 => 6 | AES_256 => 8
def Nr : Variant → Nat | AES_128 => 10 | AES_192 => 12 | AES_256 => 14

end Variant

abbrev Key (V : Variant) := Bytes (4 * V.Nk)

/-- The key schedule for `Nr` rounds. -/
abbrev Schedule (Nr : Nat) := Vector Word (4 * (Nr + 1))

/-- w[4 ∗ round..4 ∗ round + 3]. -/
def roundKey {Nr : Nat} (w : Schedule Nr) (round : Nat) (h : round ≤ Nr := by in_bounds) :
    Vector Word 4 :=
  slice w (4 * round) (4 * round + 4)

/-- Algorithm 1. -/
def Cipher (input : Bytes 16) (Nr : Nat) (w : Schedule Nr) : Bytes 16 := Id.run do
  let mut state := State.ofBytes input
  state := AddRoundKey state (roundKey w 0)
  for h : round in range 1 Nr do
    have := mem_range.mp h
    state := SubBytes state
    state := ShiftRows state
    state := MixColumns state
    state := AddRoundKey state (roundKey w round)
  state := SubBytes state
  state := ShiftRows state
  state := AddRoundKey state (roundKey w Nr)
  return state.toBytes

/-- Table 5. -/
def Rcon (j : Nat) (h : 1 ≤ j ∧ j ≤ 10) : Word :=
  #v[#v[0x01, 0x02, 0x04, 0x08, 0x10, 0x20, 0x40, 0x80, 0x1b, 0x36][j - 1], 0x00, 0x00, 0x00]

/-- Equation 5.10. -/
def RotWord (a : Word) : Word := #v[a[1], a[2], a[3], a[0]]

/-- Equation 5.11. -/
def SubWord (a : Word) : Word := #v[SBox a[0], SBox a[1], SBox a[2], SBox a[3]]

theorem Variant.key_fits_schedule (V : Variant) : V.Nk ≤ 4 * (V.Nr + 1) := by
  cases V <;> decide

theorem Variant.Rcon_defined (V : Variant) {i : Nat} (h : i ∈ range V.Nk (4 * (V.Nr + 1))) :
    1 ≤ i / V.Nk ∧ i / V.Nk ≤ 10 := by
  cases V <;> simp only [mem_range, Nk, Nr] at h ⊢ <;> omega

/-- Algorithm 2. -/
def KeyExpansion (V : Variant) (key : Key V) : Schedule V.Nr := Id.run do
  have := V.key_fits_schedule
  let mut w : Schedule V.Nr := 0
  for hi : i in range 0 V.Nk do
    w := w.set i (slice key (4 * i) (4 * i + 4) (by in_bounds))
  for hi : i in range V.Nk (4 * (V.Nr + 1)) do
    let mut temp := w[i - 1]
    if i % V.Nk = 0 then
      temp := xorEach (SubWord (RotWord temp)) (Rcon (i / V.Nk) (V.Rcon_defined hi))
    else if V.Nk > 6 ∧ i % V.Nk = 4 then
      temp := SubWord temp
    w := w.set i (xorEach w[i - V.Nk] temp)
  return w

/-- Algorithm 3. -/
def InvCipher (input : Bytes 16) (Nr : Nat) (w : Schedule Nr) : Bytes 16 := Id.run do
  let mut state := State.ofBytes input
  state := AddRoundKey state (roundKey w Nr)
  for h : round in (range 1 Nr).reverse do
    have := mem_range.mp (List.mem_reverse.mp h)
    state := InvShiftRows state
    state := InvSubBytes state
    state := AddRoundKey state (roundKey w round)
    state := InvMixColumns state
  state := InvShiftRows state
  state := InvSubBytes state
  state := AddRoundKey state (roundKey w 0)
  return state.toBytes

/-- Algorithm 4. -/
def EqInvCipher (input : Bytes 16) (Nr : Nat) (dw : Schedule Nr) : Bytes 16 := Id.run do
  let mut state := State.ofBytes input
  state := AddRoundKey state (roundKey dw Nr)
  for h : round in (range 1 Nr).reverse do
    have := mem_range.mp (List.mem_reverse.mp h)
    state := InvSubBytes state
    state := InvShiftRows state
    state := InvMixColumns state
    state := AddRoundKey state (roundKey dw round)
  state := InvSubBytes state
  state := InvShiftRows state
  state := AddRoundKey state (roundKey dw 0)
  return state.toBytes

/-- Algorithm 5, whose lines 2 to 18 are algorithm 2. -/
def KeyExpansionEIC (V : Variant) (key : Key V) : Schedule V.Nr := Id.run do
  let mut dw := KeyExpansion V key
  for h : round in range 1 V.Nr do
    have := mem_range.mp h
    let mixed := InvMixColumns ⟨roundKey dw round⟩
    for hj : j in range 0 4 do
      dw := dw.set (4 * round + j) mixed.columns[j]
  return dw

/-- Equation 5.1. -/
def AES (V : Variant) (input : Bytes 16) (key : Key V) : Bytes 16 :=
  Cipher input V.Nr (KeyExpansion V key)

/-- The inverse of equation 5.1. -/
def InvAES (V : Variant) (input : Bytes 16) (key : Key V) : Bytes 16 :=
  InvCipher input V.Nr (KeyExpansion V key)

end Spec.AES

import Spec.Notation.Encodings

/-!
# ChaCha20

RFC 8439 (June 2018), sections 2.1 to 2.4.
-/

namespace Spec.ChaCha20Poly1305

abbrev State := Vector UInt32 16

/-- Section 2.1: the RFC's `x <<< n`, a left roll. Lean's `<<<` is a shift. -/
def roll (x n : UInt32) : UInt32 := (x <<< n) ||| (x >>> (32 - n))

/-- Section 2.1. -/
def quarterRound (a b c d : UInt32) : UInt32 × UInt32 × UInt32 × UInt32 :=
  let a := a + b; let d := d ^^^ a; let d := roll d 16
  let c := c + d; let b := b ^^^ c; let b := roll b 12
  let a := a + b; let d := d ^^^ a; let d := roll d 8
  let c := c + d; let b := b ^^^ c; let b := roll b 7
  (a, b, c, d)

/-- Section 2.2: QUARTERROUND(x, y, z, w). -/
def Qround (state : State) (x y z w : Fin 16) : State :=
  let (a, b, c, d) := quarterRound state[x] state[y] state[z] state[w]
  state |>.set x a |>.set y b |>.set z c |>.set w d

/-- Section 2.3.1. -/
def inner_block (state : State) : State :=
  let state := Qround state 0 4 8 12
  let state := Qround state 1 5 9 13
  let state := Qround state 2 6 10 14
  let state := Qround state 3 7 11 15
  let state := Qround state 0 5 10 15
  let state := Qround state 1 6 11 12
  let state := Qround state 2 7 8 13
  let state := Qround state 3 4 9 14
  state

/-- Section 2.3. -/
def constants : Vector UInt32 4 := #v[0x61707865, 0x3320646e, 0x79622d32, 0x6b206574]

/-- Section 2.3: a byte string as `n` little-endian words. -/
def words (n : Nat) (X : Bytes (n * 4)) : Vector UInt32 n :=
  (segments X n 4 (Nat.le_refl _)).map fun word => .ofNat (LittleEndian.toNat word.toList)

/-- Section 2.3. -/
def serialize (state : State) : Bytes 64 :=
  (state.map fun word => LittleEndian.bytes 4 word.toNat).flatten

/-- Section 2.3.1. -/
def chacha20_block (key : Bytes 32) (counter : UInt32) (nonce : Bytes 12) : Bytes 64 := Id.run do
  let mut state : State := constants ++ words 8 key ++ #v[counter] ++ words 3 nonce
  let initial_state := state
  for _ in range 0 10 do
    state := inner_block state
  state := .zipWith (· + ·) state initial_state
  return serialize state

/-- Section 2.3: a key and nonce give 2³² blocks, so `len` bytes from block `counter` on must end
within them. Where they do not, `chacha20_encrypt` wraps its counter, and the RFC says nothing. -/
abbrev WithinKeyStream (counter : UInt32) (len : Nat) : Prop :=
  counter.toNat + ceilDiv len 64 ≤ 2 ^ 32

/-- Section 2.4.1. The loop takes the last, short block too: `zipWith` drops the unused key stream.
-/
def chacha20_encrypt (key : Bytes 32) (counter : UInt32) (nonce : Bytes 12)
    (plaintext : List Byte) : List Byte := Id.run do
  let mut encrypted_message : Array Byte := #[]
  for (block, j) in (blocks 64 plaintext).zipIdx do
    let key_stream := chacha20_block key (counter + .ofNat j) nonce
    encrypted_message := encrypted_message ++ List.zipWith (· ^^^ ·) block key_stream.toList
  return encrypted_message.toList

end Spec.ChaCha20Poly1305

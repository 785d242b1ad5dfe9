import Aeneas.Intrinsics.X86.Operations

/-!
# What the cryptographic instructions of x86-64 compute

These follow the pseudocode and the tables of Intel's manual, and use nothing from `Spec/`. AES and
carry-less multiplication treat each block of 128 bits apart. Byte `r + 4c` of a block is the AES
state's row `r` and column `c`.
-/

namespace Aeneas.X86.Op

open BitVec (ofLanes zipLanes)

variable {n m : Nat}

/-! ## AES -/

/-- The S-box: a row for each high digit of the input, read from the left by the low digit. -/
def sboxRows : Vector (BitVec 128) 16 := #v[
  0x637c777bf26b6fc53001672bfed7ab76, 0xca82c97dfa5947f0add4a2af9ca472c0,
  0xb7fd9326363ff7cc34a5e5f171d83115, 0x04c723c31896059a071280e2eb27b275,
  0x09832c1a1b6e5aa0523bd6b329e32f84, 0x53d100ed20fcb15b6acbbe394a4c58cf,
  0xd0efaafb434d338545f9027f503c9fa8, 0x51a3408f929d38f5bcb6da2110fff3d2,
  0xcd0c13ec5f974417c4a77e3d645d1973, 0x60814fdc222a908846eeb814de5e0bdb,
  0xe0323a0a4906245cc2d3ac629195e479, 0xe7c8376d8dd54ea96c56f4ea657aae08,
  0xba78252e1ca6b4c6e8dd741f4bbd8b8a, 0x703eb5664803f60e613557b986c11d9e,
  0xe1f8981169d98e949b1e87e9ce5528df, 0x8ca1890dbfe6426841992d0fb054bb16]

/-- The inverse S-box, likewise. -/
def invSboxRows : Vector (BitVec 128) 16 := #v[
  0x52096ad53036a538bf40a39e81f3d7fb, 0x7ce339829b2fff87348e4344c4dee9cb,
  0x547b9432a6c2233dee4c950b42fac34e, 0x082ea16628d924b2765ba2496d8bd125,
  0x72f8f66486689816d4a45ccc5d65b692, 0x6c704850fdedb9da5e154657a78d9d84,
  0x90d8ab008cbcd30af7e45805b8b34506, 0xd02c1e8fca3f0f02c1afbd0301138a6b,
  0x3a9111414f67dcea97f2cfcef0b4e673, 0x96ac7422e7ad3585e2f937e81c75df6e,
  0x47f11a711d29c5896fb7620eaa18be1b, 0xfc563e4bc6d279209adbc0fe78cd5af4,
  0x1fdda8338807c731b11210592780ec5f, 0x60517fa919b54a0d2de57a9f93c99cef,
  0xa0e03b4dae2af5b0c8ebbb3c83539961, 0x172b047eba77d626e169146355210c7d]

/-- Looks up each byte in `rows`. -/
def substitute (rows : Vector (BitVec 128) 16) (state : M128) : M128 :=
  ofLanes 8 fun i =>
    let x := state.lane 8 i
    (rows[x.toNat / 16]'(by omega)).lane 8 (15 - x.toNat % 16)

/-- Rotates each row `r` left by `step * r` columns: 1 for ShiftRows, and 3 for its inverse. -/
def rotateRows (step : Nat) (state : M128) : M128 :=
  ofLanes 8 fun i => state.lane 8 ((i + 4 * step * (i % 4)) % 16)

/-- The product in GF(2⁸) of `x` and a constant below 16. -/
def scaleByte (constant : Nat) (x : BitVec 8) : BitVec 8 :=
  let double (y : BitVec 8) := y <<< 1 ^^^ (if y.msb then 0x1b else 0)
  let term (i : Nat) (y : BitVec 8) := if constant.testBit i then y else 0
  term 0 x ^^^ term 1 (double x) ^^^ term 2 (double (double x)) ^^^
    term 3 (double (double (double x)))

/-- Multiplies each column by the circulant matrix whose first row is `a b c d`. -/
def mixColumns (a b c d : Nat) (state : M128) : M128 :=
  ofLanes 8 fun i =>
    let below (rows : Nat) := state.lane 8 (4 * (i / 4) + (i + rows) % 4)
    scaleByte a (below 0) ^^^ scaleByte b (below 1) ^^^ scaleByte c (below 2) ^^^
      scaleByte d (below 3)

/-- `vaesenc`. -/
def aesEncrypt (a keys : BitVec n) : BitVec n :=
  zipLanes 128 (fun x key => mixColumns 2 3 1 1 (substitute sboxRows (rotateRows 1 x)) ^^^ key)
    a keys

/-- `vaesenclast`. -/
def aesEncryptLast (a keys : BitVec n) : BitVec n :=
  zipLanes 128 (fun x key => substitute sboxRows (rotateRows 1 x) ^^^ key) a keys

/-- `vaesdec`. -/
def aesDecrypt (a keys : BitVec n) : BitVec n :=
  zipLanes 128
    (fun x key => mixColumns 14 11 13 9 (substitute invSboxRows (rotateRows 3 x)) ^^^ key) a keys

/-- `vaesdeclast`. -/
def aesDecryptLast (a keys : BitVec n) : BitVec n :=
  zipLanes 128 (fun x key => substitute invSboxRows (rotateRows 3 x) ^^^ key) a keys

/-! ## Carry-less multiplication -/

/-- The product of two polynomials over GF(2). -/
def carryless (x y : BitVec 64) : M128 :=
  (List.range 64).foldl (fun sum i => if y.getLsbD i then sum ^^^ x.setWidth 128 <<< i else sum) 0

/-- `vpclmulqdq`: bit 0 of `control` picks a half of each block of `a`, and bit 4 one of `b`. -/
def carrylessHalves (control : BitVec m) (a b : BitVec n) : BitVec n :=
  let half (x : M128) (bit : Nat) := x.lane 64 (control.getLsbD bit).toNat
  zipLanes 128 (fun x y => carryless (half x 0) (half y 4)) a b

/-! ## SHA-256 -/

/-- The register with the four given words, from the lowest up. -/
def ofWords (w₀ w₁ w₂ w₃ : BitVec 32) : M128 := w₃ ++ w₂ ++ w₁ ++ w₀

/-- One round, from the registers `(cdgh, abef)`, named from the highest word down. -/
def sha256Round (v : M128 × M128) (wk : BitVec 32) : M128 × M128 :=
  let (a, b, e, f) := (v.2.lane 32 3, v.2.lane 32 2, v.2.lane 32 1, v.2.lane 32 0)
  let (c, d, g, h) := (v.1.lane 32 3, v.1.lane 32 2, v.1.lane 32 1, v.1.lane 32 0)
  let ch := e &&& f ^^^ ~~~e &&& g
  let maj := a &&& b ^^^ a &&& c ^^^ b &&& c
  let sum₀ := a.rotateRight 2 ^^^ a.rotateRight 13 ^^^ a.rotateRight 22
  let sum₁ := e.rotateRight 6 ^^^ e.rotateRight 11 ^^^ e.rotateRight 25
  let t := ch + sum₁ + wk + h
  (ofWords g f c b, ofWords e (t + d) a (t + maj + sum₀))

/-- `sha256rnds2`. -/
def sha256Rounds (cdgh abef wk : M128) : M128 :=
  (sha256Round (sha256Round (cdgh, abef) (wk.lane 32 0)) (wk.lane 32 1)).2

/-- `sha256msg1`. -/
def sha256Message1 (a b : M128) : M128 :=
  let σ₀ (x : BitVec 32) := x.rotateRight 7 ^^^ x.rotateRight 18 ^^^ x >>> 3
  ofLanes 32 fun i => a.lane 32 i + σ₀ ((b ++ a).lane 32 (i + 1))

/-- `sha256msg2`. -/
def sha256Message2 (a b : M128) : M128 :=
  let σ₁ (x : BitVec 32) := x.rotateRight 17 ^^^ x.rotateRight 19 ^^^ x >>> 10
  let w₁₆ := a.lane 32 0 + σ₁ (b.lane 32 2)
  let w₁₇ := a.lane 32 1 + σ₁ (b.lane 32 3)
  ofWords w₁₆ w₁₇ (a.lane 32 2 + σ₁ w₁₆) (a.lane 32 3 + σ₁ w₁₇)

end Aeneas.X86.Op

import Aeneas.Intrinsics.Lanes

/-!
# What the vector instructions of x86-64 compute

Each operation is defined once, for registers of `n` bits and, where the instruction has several
forms, for lanes of `w` bits. The comments name the instructions as Intel's manual does. Some
treat each *block* of 128 bits apart.
-/

namespace Aeneas.X86

/-- `__m128i`. -/
abbrev M128 := BitVec 128

/-- `__m256i`. -/
abbrev M256 := BitVec 256

/-- `__m512i`. -/
abbrev M512 := BitVec 512

namespace Op

open BitVec (ofLanes ofBits zipLanes)

variable {n m : Nat}

/-! ## Arithmetic and logic -/

/-- `vpaddw`, `vpaddd`, `vpaddq`. -/
def add (w : Nat) (a b : BitVec n) : BitVec n := zipLanes w (· + ·) a b

/-- `vpsubw`, `vpsubd`. -/
def sub (w : Nat) (a b : BitVec n) : BitVec n := zipLanes w (· - ·) a b

/-- `vpmullw`, `vpmulld`: the low half of each product. -/
def mulLow (w : Nat) (a b : BitVec n) : BitVec n := zipLanes w (· * ·) a b

/-- `vpmulhw`: the high half of each signed product. -/
def mulHighSigned (w : Nat) (a b : BitVec n) : BitVec n :=
  zipLanes w (fun x y => .ofInt w (x.toInt * y.toInt / 2 ^ w)) a b

/-- `vpmulhuw`: the high half of each unsigned product. -/
def mulHighUnsigned (w : Nat) (a b : BitVec n) : BitVec n :=
  zipLanes w (fun x y => .ofNat w (x.toNat * y.toNat / 2 ^ w)) a b

/-- `vpmuludq`: the unsigned product of the low halves of each 64-bit lane. -/
def mulWide (a b : BitVec n) : BitVec n :=
  zipLanes 64 (fun x y => (x.setWidth 32).setWidth 64 * (y.setWidth 32).setWidth 64) a b

/-- `vpmuldq`: the signed product of the low halves of each 64-bit lane. -/
def mulWideSigned (a b : BitVec n) : BitVec n :=
  zipLanes 64 (fun x y => .ofInt 64 ((x.setWidth 32).toInt * (y.setWidth 32).toInt)) a b

/--
`vpmadd52luq` (`half` is 0) and `vpmadd52huq` (`half` is 1): in each 64-bit lane, `a` plus that
52-bit half of the unsigned product of the low 52 bits of `b` and of `c`.
-/
def mulAdd52 (half : Nat) (a b c : BitVec n) : BitVec n :=
  let product (i : Nat) := ((b.lane 64 i).toNat % 2 ^ 52) * ((c.lane 64 i).toNat % 2 ^ 52)
  ofLanes 64 fun i => a.lane 64 i + .ofNat 64 (product i / 2 ^ (52 * half) % 2 ^ 52)

/-- `vpmaddwd`: the sum, which may wrap, of each two adjacent signed products. -/
def mulAddPairs (a b : BitVec n) : BitVec n :=
  let product (i : Nat) := (a.lane 16 i).toInt * (b.lane 16 i).toInt
  ofLanes 32 fun i => .ofInt 32 (product (2 * i) + product (2 * i + 1))

/-- `vpcmpgtw`: all ones where `a > b`, signed, and zero elsewhere. -/
def greater (w : Nat) (a b : BitVec n) : BitVec n :=
  zipLanes w (fun x y => if x.toInt > y.toInt then .allOnes w else 0) a b

/-- `vpcmpeqq`: all ones where `a = b`, and zero elsewhere. -/
def equal (w : Nat) (a b : BitVec n) : BitVec n :=
  zipLanes w (fun x y => if x = y then .allOnes w else 0) a b

/-- `vpternlogq`: where `a`, `b` and `c` have the bits x, y and z, bit 4x + 2y + z of `table`. -/
def ternaryLogic (table : BitVec m) (a b c : BitVec n) : BitVec n :=
  let row (i : Nat) (x y z : BitVec n) := if table.getLsbD i then x &&& y &&& z else 0
  let (a', b', c') := (~~~a, ~~~b, ~~~c)
  row 0 a' b' c' ||| row 1 a' b' c ||| row 2 a' b c' ||| row 3 a' b c |||
  row 4 a b' c' ||| row 5 a b' c ||| row 6 a b c' ||| row 7 a b c

/-! ## Shifts and rotations, by unsigned counts -/

/-- `vpsllvd`, `vpsllvq`. -/
def shiftLeft (w : Nat) (a counts : BitVec n) : BitVec n :=
  zipLanes w (fun x count => if count.toNat < w then x <<< count.toNat else 0) a counts

/-- `vpsrlvd`, `vpsrlvq`. -/
def shiftRight (w : Nat) (a counts : BitVec n) : BitVec n :=
  zipLanes w (fun x count => if count.toNat < w then x >>> count.toNat else 0) a counts

/-- `vpsravw`, `vpsravd`: a count that is too large fills the lane with its sign. -/
def shiftRightSigned (w : Nat) (a counts : BitVec n) : BitVec n :=
  zipLanes w (fun x count => x.sshiftRight (min count.toNat w)) a counts

/-- `vpsraw`: as `shiftRightSigned`, with the low 64 bits of `count` as the count of every lane. -/
def shiftAllRightSigned (w : Nat) (a : BitVec n) (count : M128) : BitVec n :=
  ofLanes w fun i => (a.lane w i).sshiftRight (min (count.lane 64 0).toNat w)

/-- `vprolvd`, `vprolvq`: the counts are taken modulo `w`. -/
def rotateLeft (w : Nat) (a counts : BitVec n) : BitVec n :=
  zipLanes w (fun x count => x.rotateLeft count.toNat) a counts

/-- `vpmultishiftqb`: each byte is the eight bits of its 64-bit lane of `a` from an offset on,
counting modulo 64. -/
def multishift (offsets a : BitVec n) : BitVec n :=
  ofLanes 8 fun i => ((a.lane 64 (i / 8)).rotateRight (offsets.lane 8 i).toNat).setWidth 8

/-! ## Masks, with a bit for each lane -/

/-- `vpmovmskb`: the top bit of each lane. -/
def signMask (w : Nat) (a : BitVec n) : BitVec m := ofBits fun i => (a.lane w i).msb

/-- `vpcmpw` with the predicate "less than": where `a < b`, signed. -/
def lessMask (w : Nat) (a b : BitVec n) : BitVec m :=
  ofBits fun i => (a.lane w i).toInt < (b.lane w i).toInt

/-- `vpblendmw` and its kin: the lanes of `b` where `selected` holds, and of `a` elsewhere. -/
def blend (w : Nat) (selected : Nat → Bool) (a b : BitVec n) : BitVec n :=
  ofLanes w fun i => if selected i then b.lane w i else a.lane w i

/-- `vpcompressw` with zeroing: the lanes whose bit of `mask` is set, in order, then zeros. -/
def compress (w : Nat) (mask : BitVec m) (a : BitVec n) : BitVec n :=
  let kept := ((List.range (n / w)).filter mask.getLsbD).map (a.lane w)
  ofLanes w fun i => kept.getD i 0

/-! ## Moving lanes -/

/-- `vpbroadcastw` and its kin: `x` in every lane. -/
def splat {w : Nat} (x : BitVec w) : BitVec n := ofLanes w fun _ => x

/-- `vpermb`, `vpermd`: each lane is picked from `a` by an index, modulo the number of lanes. -/
def permute (w : Nat) (indices a : BitVec n) : BitVec n :=
  ofLanes w fun i => a.lane w ((indices.lane w i).toNat % (n / w))

/-- `vpermt2d`, `vpermt2q`: as `permute`, from the lanes of `a` followed by those of `b`. -/
def permuteTwo (w : Nat) (a indices b : BitVec n) : BitVec n :=
  ofLanes w fun i =>
    let index := (indices.lane w i).toNat % (2 * (n / w))
    if index < n / w then a.lane w index else b.lane w (index - n / w)

/-- `vperm2i128`: four bits of `control` pick each block from those of `a` and `b`, or zero. -/
def permuteBlocks (control : BitVec m) (a b : M256) : M256 :=
  ofLanes 128 fun i =>
    let field := control.lane 4 i
    if field[3] then 0 else (if field[1] then b else a).lane 128 field[0].toNat

/-- `vshufi64x2`: two bits of `control` pick each block, the first two from `a` and the rest from
`b`. -/
def shuffleBlocks (control : BitVec m) (a b : M512) : M512 :=
  ofLanes 128 fun i => (if i < 2 then a else b).lane 128 (control.lane 2 i).toNat

/-- `vpshufb`: each byte is picked from its own block, or is zero if its index has bit 7 set. -/
def shuffleBytes (a indices : BitVec n) : BitVec n :=
  ofLanes 8 fun i =>
    let index := indices.lane 8 i
    if index.msb then 0 else a.lane 8 (16 * (i / 16) + index.toNat % 16)

/-- `vpshufd`: in every block, two bits of `control` pick each 32-bit lane. -/
def shuffle32 (control : BitVec m) (a : BitVec n) : BitVec n :=
  ofLanes 32 fun i => a.lane 32 (4 * (i / 4) + (control.lane 2 (i % 4)).toNat)

/-- `vpunpckldq`, `vpunpcklqdq` (`half = 0`) and `vpunpckhdq`, `vpunpckhqdq` (`half = 1`): in
every block, the lanes of that half of `a` and of `b`, in turns. -/
def unpack (w half : Nat) (a b : BitVec n) : BitVec n :=
  let perBlock := 128 / w
  ofLanes w fun i =>
    let start := perBlock * (i / perBlock) + half * (perBlock / 2)
    (if i % 2 = 0 then a else b).lane w (start + i % perBlock / 2)

/-- `vpacksswb`: in every block, the 16-bit lanes of `a` and then of `b`, saturated to bytes. -/
def packSigned (a b : BitVec n) : BitVec n :=
  ofLanes 8 fun i =>
    let x := (if i % 16 < 8 then a else b).lane 16 (8 * (i / 16) + i % 8)
    .ofInt 8 (max (-128) (min 127 x.toInt))

end Op

end Aeneas.X86

import Aeneas.Intrinsics.AArch64.Operations
import Aeneas.Intrinsics.X86.Cryptographic

/-!
# What the SHA-2 instructions of AArch64 compute

These follow Arm's manual, and use nothing from `Spec/`. A register of working variables is named
from its lowest lane up.
-/

namespace Aeneas.AArch64.Op

open BitVec (ofLanes)
open X86.Op (ofWords sha256Round)

/-! ## SHA-256 -/

/-- Four rounds, giving `(abcd, efgh)`: `SHA256H` keeps the first and `SHA256H2` the second. The
round is that of x86-64, which holds the variables in another order. -/
def sha256Hash (abcd efgh wk : V128) : V128 × V128 :=
  let (x, y) := (abcd.lane 32, efgh.lane 32)
  let start := (ofWords (y 3) (y 2) (x 3) (x 2), ofWords (y 1) (y 0) (x 1) (x 0))
  let v := [0, 1, 2, 3].foldl (fun v i => sha256Round v (wk.lane 32 i)) start
  let (hgdc, feba) := (v.1.lane 32, v.2.lane 32)
  (ofWords (feba 3) (feba 2) (hgdc 3) (hgdc 2), ofWords (feba 1) (feba 0) (hgdc 1) (hgdc 0))

/-- `SHA256SU1`. It is `sha256msg2`, after adding the words that lie seven back in the schedule. -/
def sha256Schedule1 (a earlier last : V128) : V128 :=
  X86.Op.sha256Message2 (X86.Op.add 32 a (extract 4 earlier last)) last

/-! ## SHA-512 -/

/-- `SHA512H`: T₁ of two rounds, from their `h + K + W`. The first round is in the high lane. -/
def sha512Hash1 (sums fg de : V128) : V128 :=
  let step (e f g sum : BitVec 64) :=
    (e &&& f ^^^ ~~~e &&& g) + (e.rotateRight 14 ^^^ e.rotateRight 18 ^^^ e.rotateRight 41) + sum
  let (d, e, f, g) := (de.lane 64 0, de.lane 64 1, fg.lane 64 0, fg.lane 64 1)
  let first := step e f g (sums.lane 64 1)
  combine (step (first + d) e f (sums.lane 64 0)) first

/-- `SHA512H2`: `ab` after two rounds, from their T₁. -/
def sha512Hash2 (t₁ cd ab : V128) : V128 :=
  let step (a b c t : BitVec 64) :=
    (a &&& b ^^^ a &&& c ^^^ b &&& c) +
      (a.rotateRight 28 ^^^ a.rotateRight 34 ^^^ a.rotateRight 39) + t
  let (a, b, c) := (ab.lane 64 0, ab.lane 64 1, cd.lane 64 0)
  let first := step a b c (t₁.lane 64 1)
  combine (step first a b (t₁.lane 64 0)) first

/-- `SHA512SU0`. -/
def sha512Schedule0 (a next : V128) : V128 :=
  let σ₀ (x : BitVec 64) := x.rotateRight 1 ^^^ x.rotateRight 8 ^^^ x >>> 7
  combine (a.lane 64 0 + σ₀ (a.lane 64 1)) (a.lane 64 1 + σ₀ (next.lane 64 0))

/-- `SHA512SU1`. -/
def sha512Schedule1 (a last seventh : V128) : V128 :=
  let σ₁ (x : BitVec 64) := x.rotateRight 19 ^^^ x.rotateRight 61 ^^^ x >>> 6
  ofLanes 64 fun i => a.lane 64 i + σ₁ (last.lane 64 i) + seventh.lane 64 i

end Aeneas.AArch64.Op

import Aeneas.Intrinsics.AArch64.Cryptographic
import Aeneas.Intrinsics.Properties.AArch64
import Proofs.SHA2.Rounds

/-!
# The instructions for SHA-256, on registers of four named words

There the models, which both targets share, become the standard's rounds and schedule.
-/

namespace Proofs.SHA2

open Aeneas X86.Op Spec.SHA2

variable {a b c d e f g h : BitVec 32}

theorem lanes_ofWords : (ofWords a b c d).lane 32 0 = a ∧ (ofWords a b c d).lane 32 1 = b ∧
    (ofWords a b c d).lane 32 2 = c ∧ (ofWords a b c d).lane 32 3 = d := by
  simp [ofWords, BitVec.lane_append (n := 32) (m := 96), BitVec.lane_append (n := 32) (m := 64),
    BitVec.lane_append (n := 32) (m := 32)]

theorem eq_ofWords {x : X86.M128}
    (lanes : x.lane 32 0 = a ∧ x.lane 32 1 = b ∧ x.lane 32 2 = c ∧ x.lane 32 3 = d) :
    x = ofWords a b c d :=
  BitVec.ext_lanes 32 (by decide) (by simp [Nat.forall_lt_succ_right, lanes, lanes_ofWords])

theorem add_ofWords :
    add 32 (ofWords a b c d) (ofWords e f g h) = ofWords (a + e) (b + f) (c + g) (d + h) :=
  eq_ofWords (by simp [lanes_ofWords])

private theorem after_ofWords :
    AArch64.Op.extract 4 (ofWords a b c d) (ofWords e f g h) = ofWords b c d e :=
  eq_ofWords (by simp [lanes_ofWords])

private theorem message1_ofWords : sha256Message1 (ofWords a b c d) (ofWords e f g h) =
    ofWords (a + family256.σ₀ b) (b + family256.σ₀ c) (c + family256.σ₀ d) (d + family256.σ₀ e) :=
  eq_ofWords (by
    simp [sha256Message1, BitVec.lane_append (n := 128) (m := 128), lanes_ofWords,
      show ∀ x, family256.σ₀ x = x.rotateRight 7 ^^^ x.rotateRight 18 ^^^ x >>> 3 from
        fun _ => rfl])

private theorem message2_ofWords : sha256Message2 (ofWords a b c d) (ofWords e f g h) =
    ofWords (a + family256.σ₁ g) (b + family256.σ₁ h) (c + family256.σ₁ (a + family256.σ₁ g))
      (d + family256.σ₁ (b + family256.σ₁ h)) := by
  simp only [sha256Message2, lanes_ofWords,
    show ∀ x, family256.σ₁ x = x.rotateRight 17 ^^^ x.rotateRight 19 ^^^ x >>> 10 from fun _ => rfl]

/-- The working variables as x86-64's instructions take them. -/
def abef (v : Variables 32) : X86.M128 := ofWords v.f v.e v.b v.a

@[inherit_doc abef] def cdgh (v : Variables 32) : X86.M128 := ofWords v.h v.g v.d v.c

/-- The model's round is the standard's. -/
theorem sha256Round_eq (v : Variables 32) (input : BitVec 32) :
    sha256Round (cdgh v, abef v) input =
      (cdgh (family256.round v input), abef (family256.round v input)) := by
  have sums (x : BitVec 32) :
      x.rotateRight 2 ^^^ x.rotateRight 13 ^^^ x.rotateRight 22 = family256.Sigma₀ x ∧
      x.rotateRight 6 ^^^ x.rotateRight 11 ^^^ x.rotateRight 25 = family256.Sigma₁ x := ⟨rfl, rfl⟩
  simp only [sha256Round, abef, cdgh, lanes_ofWords, Family.round, Ch, Maj, sums]
  ac_rfl

/-- Words `4q` to `4q + 3` of a sequence. -/
def quad (W : Nat → BitVec 32) (q : Nat) : X86.M128 :=
  ofWords (W (4 * q)) (W (4 * q + 1)) (W (4 * q + 2)) (W (4 * q + 3))

/-- The next four words of the schedule, from the last sixteen. -/
theorem next_quad (M : Nat → BitVec 32) (n : Nat) :
    sha256Message2 (add 32 (sha256Message1 (quad (family256.W M) n) (quad (family256.W M) (n + 1)))
        (AArch64.Op.extract 4 (quad (family256.W M) (n + 2)) (quad (family256.W M) (n + 3))))
      (quad (family256.W M) (n + 3)) = quad (family256.W M) (n + 4) := by
  have next (k) := @Family.W_add_sixteen _ family256 M (4 * n + k)
  simp only [quad, message1_ofWords, after_ofWords, add_ofWords, message2_ofWords]
  have next₀ := next 0
  have next₁ := next 1
  have next₂ := next 2
  have next₃ := next 3
  simp only [Nat.mul_add, Nat.add_assoc, Nat.reduceAdd, Nat.reduceMul, Nat.add_zero]
    at next₀ next₁ next₂ next₃ ⊢
  rw [← next₀, ← next₁, ← next₂, ← next₃]

end Proofs.SHA2

import Aeneas.Extracted.ChaCha20Poly1305.Backend
import Proofs.ChaCha20.Backend
import Proofs.Poly1305.Backend

/-! # The contract of the trait `Stitch`, and the backends that make two passes -/

namespace Proofs.ChaCha20Poly1305

open Aeneas qedcrypt chacha20poly1305.backend arch.portable arch.x86 AEAD ChaCha20 Poly1305
open arch.aarch64

variable {B : Type}

/-- The key stream from position `p` is `ready`, and then that of `stream`. -/
structure Ready (K : KeyStream) (p : Nat) (ready : Slice U8) (stream : chacha20.rounds.State) :
    Prop where
  size : ready.val.length % 64 = 0 ∧ ready.val.length ≤ 1024
  same : ∀ i < ready.val.length, ready.val[i]! = K.get (p + i)
  next : K.At (p + ready.val.length) stream

/-- `ops` masks a text, and absorbs the ciphertext with its padding. -/
class Stitches (ops : Stitch B) : Prop where
  [streams : Streams ops.toChaCha20]
  [absorbs : Absorbs ops.toPoly1305]
  encrypt {K : KeyStream} {p : Nat} {key : Spec.Bytes 32} {M : List U8} {token : B}
    {ready text : Slice U8} {stream : chacha20.rounds.State} {mac : poly1305.scalar.State}
    (prepared : Ready K p ready stream) (absorbed : Absorbed key M mac) :
    ops.encrypt token ready stream mac text ⦃ (_, after, r) =>
      r.val = K.mask p text.val ∧ Absorbed key (M ++ padded r.val) after ⦄
  decrypt {K : KeyStream} {p : Nat} {key : Spec.Bytes 32} {M : List U8} {token : B}
    {ready text : Slice U8} {stream : chacha20.rounds.State} {mac : poly1305.scalar.State}
    (prepared : Ready K p ready stream) (absorbed : Absorbed key M mac) :
    ops.decrypt token ready stream mac text ⦃ (_, after, r) =>
      r.val = K.mask p text.val ∧ Absorbed key (M ++ padded text.val) after ⦄

attribute [instance] Stitches.streams Stitches.absorbs

variable {K : KeyStream} {p : Nat} {key : Spec.Bytes 32} {M : List U8} {token : B}
  {ready text : Slice U8} {mac : poly1305.scalar.State}

theorem apply_ready_spec (same : ∀ i < ready.val.length, ready.val[i]! = K.get (p + i)) :
    apply_ready ready text ⦃ (count, r) => count.val = min text.val.length ready.val.length ∧
      r.val = K.maskTo p ready.val.length text.val ⦄ := by
  step [apply_ready] using fun n s => s.val.length = text.val.length ∧ ∀ i < text.val.length,
    s.val[i]! = if i < n then text.val[i]! ^^^ K.get (p + i) else text.val[i]!
    as ⟨_, length, masked⟩
  · intro n _ _ ⟨_, _⟩
    step* [apply_ready]
    refine ⟨by scalar_tac, fun i _ => ?_⟩
    obtain _ | rfl | _ := Nat.lt_trichotomy i n.val <;> simp_lists [*]
  step
  refine List.ext_getElem_default (by scalar_tac) fun i inside => ?_
  rw [length] at inside
  simp only [masked i inside, KeyStream.getElem!_maskTo inside, Nat.lt_min, inside, true_and]

@[step] theorem absorb_padded_spec {ops : poly1305.backend.Poly1305 B} [Absorbs ops]
    (absorbed : Absorbed key M mac) :
    absorb_padded ops token mac text ⦃ after => Absorbed key (M ++ padded text.val) after ⦄ := by
  step [absorb_padded] as ⟨blocks, tail, cut, short⟩
  refine spec_bind (P := Absorbed key (M ++ blocks.val.flatMap (·.val))) ?_ fun _ most => ?_
  · step*
    simpa [List.eq_nil_of_length_eq_zero (l := blocks.val) (by scalar_tac)] using absorbed
  rw [← cut, padded_append (by scalar_tac), ← List.append_assoc]
  clear cut absorbed
  step
  · step
    step as ⟨_, copied⟩
    refine spec_mono (absorb_block_spec most) fun _ all => ?_
    rw [copied, val_fill (by scalar_tac)] at all
    rwa [padded, show (16 - tail.val.length % 16) % 16 = 16 - tail.val.length by scalar_tac]
  · rw [List.eq_nil_of_length_eq_zero (l := tail.val) (by scalar_tac), padded_whole rfl,
      List.append_nil]
    exact spec_ok.2 most

/-- What follows `apply_ready` in either of the two passes. -/
private theorem rest_masked {count : Nat} {start rest : List U8} (n : Nat)
    (counted : count = min text.val.length n) (masked : start = K.maskTo p n text.val)
    (after : rest = K.mask (p + n) (start.slice count start.length)) :
    start.setSlice count rest = K.mask p text.val := by
  subst counted masked after
  by_cases long : n ≤ text.val.length
  · rw [Nat.min_eq_right long, KeyStream.slice_maskTo_after (Nat.le_refl _),
      KeyStream.length_maskTo, KeyStream.setSlice_maskTo long, KeyStream.maskTo_all (Nat.le_refl _)]
  · rw [List.eq_nil_of_length_eq_zero (l := K.mask (p + n) _) (by scalar_tac),
      KeyStream.maskTo_all (by omega)]
    simp [List.setSlice]

/-- The proof of both methods, for the bodies that `in_two_passes!` repeats. -/
local macro "in_two_passes " impl:ident : tactic => `(tactic| (
  constructor <;> intro K p _ _ _ ready _ _ _ ⟨_, same, next⟩ _ <;>
    have rule (text) := apply_ready_spec (text := text) same <;>
    step* [$impl] <;>
    first | exact rest_masked ready.val.length ‹_› ‹_› (by simp only [*])
          | exact ⟨rest_masked ready.val.length ‹_› ‹_› (by simp only [*]), ‹_›⟩))

instance portable_stitches : Stitches Portable.Stitch := by in_two_passes Portable.Stitch

instance avx512_stitches [Cpu] [HasAvx512] : Stitches Avx512.Stitch := by
  in_two_passes Avx512.Stitch

instance neon_stitches [Cpu] [HasNeon] : Stitches Neon.Stitch := by in_two_passes Neon.Stitch

end Proofs.ChaCha20Poly1305

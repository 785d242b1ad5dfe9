import Spec.MLDSA.Sampling
import Spec.SHA3.Properties.XOF

/-!
# The samplers may read ahead

By its definition, each squeeze computes the whole stream again. Code that is compiled with this
file imported squeezes some blocks at once, and goes on with the standard's loop when those run out.
-/

namespace Spec.MLDSA

open SHA3 (Context Streams Mode SHAKE128_streams SHAKE256_streams)
open SHA3.OnBytes (SHAKE128 SHAKE256)

variable {shake : List Byte → (ℓ : Nat) → Bytes ℓ} {mode : Mode} {α : Type} {n size : Nat}

theorem Squeeze_eq_slice (streams : Streams shake mode) (M : List Byte) {t : Nat}
    (within : t + size ≤ n) : (⟨M, t⟩ : Context shake).Squeeze size =
      (⟨M, t + size⟩, slice (shake M n) t (t + size)) := by
  simp only [Context.Squeeze, slice, streams M, Mode.getElem_output]

/-- Runs `step` on the reads in `buffer` from position `t` on, and leaves the rest to `loop`. -/
def readAhead (step : Bytes (size + 1) → α → (j : Nat) → j < 256 → α × Nat)
    (loop : Nat → α → Nat → Option α) (buffer : Bytes n) (t : Nat) (a : α) (j : Nat) : Option α :=
  if h : j < 256 ∧ t + (size + 1) ≤ n then
    let (a, j) := step (slice buffer t (t + (size + 1))) a j h.1
    readAhead step loop buffer (t + (size + 1)) a j
  else
    loop t a j
termination_by n - t

theorem readAhead_eq {step : Bytes (size + 1) → α → (j : Nat) → j < 256 → α × Nat}
    {loop : Nat → α → Nat → Option α} {buffer : Bytes n}
    (unfolds : ∀ t a j (hj : j < 256) (within : t + (size + 1) ≤ n), loop t a j =
      let next := step (slice buffer t (t + (size + 1))) a j hj
      loop (t + (size + 1)) next.1 next.2) (t : Nat) (a : α) (j : Nat) :
    readAhead step loop buffer t a j = loop t a j := by
  fun_induction readAhead step loop buffer t a j with
  | case1 t a j h a' j' next ih => rw [ih, unfolds t a j h.1 h.2, next]
  | case2 => rfl

def RejNTTPoly.fast (ρ : Bytes 34) : Option Poly :=
  readAhead step (loop ⟨ρ.toList, ·⟩) (SHAKE128 ρ.toList (5 * 168)) 0 0 0

@[csimp] theorem RejNTTPoly_eq_fast : @RejNTTPoly = @RejNTTPoly.fast := by
  funext ρ
  rw [RejNTTPoly.fast, readAhead_eq]
  · simp only [RejNTTPoly, G.Init, Context.Init, Context.Absorb, List.nil_append]
  · intro t a j hj within
    rw [RejNTTPoly.loop, dif_pos hj, Squeeze_eq_slice SHAKE128_streams _ within]

def RejBoundedPoly.fast (η : Nat) (ρ : Bytes 66) : Option IntPoly :=
  readAhead (step η) (loop η ⟨ρ.toList, ·⟩) (SHAKE256 ρ.toList (η / 2 * 136 + 136)) 0 0 0

@[csimp] theorem RejBoundedPoly_eq_fast : @RejBoundedPoly = @RejBoundedPoly.fast := by
  funext η ρ
  rw [RejBoundedPoly.fast, readAhead_eq]
  · simp only [RejBoundedPoly, H.Init, Context.Init, Context.Absorb, List.nil_append]
  · intro t a j hj within
    rw [RejBoundedPoly.loop, dif_pos hj, Squeeze_eq_slice SHAKE256_streams _ within]

/-- `SampleInBall.loop`, where `buffer` is the start of the stream of `M`. -/
def SampleInBall.loopAhead (M : List Byte) (buffer : Bytes n) (i : Nat) (ctx : Context SHAKE256) :
    Option (Context SHAKE256 × Byte) :=
  if h : ctx.absorbed = M ∧ ctx.squeezed + 1 ≤ n then
    let j : Bytes 1 := slice buffer ctx.squeezed (ctx.squeezed + 1)
    if j[0].toNat > i then loopAhead M buffer i ⟨M, ctx.squeezed + 1⟩
    else some (⟨M, ctx.squeezed + 1⟩, j[0])
  else
    loop i ctx
termination_by n - ctx.squeezed

theorem SampleInBall.loopAhead_eq (M : List Byte) (i : Nat) (ctx : Context SHAKE256) :
    loopAhead M (SHAKE256 M n) i ctx = loop i ctx := by
  rw [loopAhead]
  split
  next h =>
    have same : ctx = ⟨M, ctx.squeezed⟩ := by rw [← h.1]
    conv => rhs; rw [same, loop, Squeeze_eq_slice SHAKE256_streams M h.2]
    rw [loopAhead_eq M i ⟨M, ctx.squeezed + 1⟩]
  · rfl
termination_by n - ctx.squeezed

def SampleInBall.fast (P : ParameterSet) (ρ : Bytes (P.lambda / 4)) : Option IntPoly := do
  let buffer := SHAKE256 ρ.toList 136
  have := P.τ_le
  let mut c : IntPoly := 0
  let mut ctx := H.Init
  ctx := ctx.Absorb ρ.toList
  let (next, s) := ctx.Squeeze 8
  ctx := next
  let h := BytesToBits s
  for hi : i in range (256 - P.τ) 256 do
    let (next, j) ← loopAhead ρ.toList buffer i ctx
    ctx := next
    c := c.set i (c[j.toNat]'j.toNat_lt)
    c := c.set j.toNat ((-1) ^ h[i + P.τ - 256].toNat) j.toNat_lt
  return c

@[csimp] theorem SampleInBall_eq_fast : @SampleInBall = @SampleInBall.fast := by
  funext P ρ
  simp only [SampleInBall, SampleInBall.fast, SampleInBall.loopAhead_eq]

end Spec.MLDSA

import Spec.SHA3.Properties.Sponge

/-!
# The six functions as streams

On bytes, each SHA-3 function returns the start of its mode's stream. Code that is compiled with
this file imported computes them that way, on 64-bit lanes.
-/

namespace Spec.SHA3

namespace Mode

def sha3_224 : Mode := { rate := 144, suffix := 0x06 }
def sha3_256 : Mode := { rate := 136, suffix := 0x06 }
def sha3_384 : Mode := { rate := 104, suffix := 0x06 }
def sha3_512 : Mode := { rate := 72, suffix := 0x06 }
def shake128 : Mode := { rate := 168, suffix := 0x1F }
def shake256 : Mode := { rate := 136, suffix := 0x1F }

/-- The `n` states that follow `S`. -/
def successors (S : State) : (n : Nat) → Vector State n
  | 0 => #v[]
  | n + 1 =>
    let earlier := successors S n
    earlier.push (State.permute (if h : 0 < n then earlier[n - 1] else S))

theorem getElem_successors (S : State) {n k : Nat} (h : k < n) :
    (successors S n)[k] = iterate State.permute (k + 1) S := by
  induction n generalizing k with
  | zero => omega
  | succ n ih =>
    simp only [successors, Vector.getElem_push, ih]
    split
    · rfl
    obtain rfl : k = n := by omega
    rw [iterate_succ _ k]
    cases k <;> simp [iterate]

/-- The first `ℓ` bytes of the stream, with each block computed once. -/
def output (mode : Mode) (M : List Byte) (ℓ : Nat) : Bytes ℓ :=
  let blocks := successors (mode.padded M) ((ℓ - 1) / mode.rate + 1)
  .ofFn fun i =>
    have : i.val / mode.rate ≤ (ℓ - 1) / mode.rate := Nat.div_le_div_right (by omega)
    blocks[i.val / mode.rate][i.val % mode.rate]'(mode.mod_rate_lt i)

@[simp] theorem getElem_output (mode : Mode) (M : List Byte) {ℓ i : Nat} (h : i < ℓ) :
    (mode.output M ℓ)[i] = mode.stream M i := by
  simp only [output, Vector.getElem_ofFn, getElem_successors, stream, block]

theorem KECCAK_eq_output {mode : Mode} {bits : List Bool} {c : Nat} {hc : 0 < c ∧ c < 1600}
    (M : List Byte) (ℓ : Nat) (suffix : mode.HasSuffix bits)
    (rate : 1600 - c = 8 * mode.rate := by decide) :
    b2h (KECCAK c (h2b M ++ bits) (8 * ℓ) hc) = mode.output M ℓ :=
  Vector.ext fun i h => by rw [KECCAK_eq suffix rate, Vector.getElem_ofFn, getElem_output]

end Mode

namespace OnBytes

open Mode

variable (M : List Byte) (ℓ : Nat)

theorem SHA3_224_eq : SHA3_224 M = sha3_224.output M 28 :=
  KECCAK_eq_output M 28 (by decide)

theorem SHA3_256_eq : SHA3_256 M = sha3_256.output M 32 :=
  KECCAK_eq_output M 32 (by decide)

theorem SHA3_384_eq : SHA3_384 M = sha3_384.output M 48 :=
  KECCAK_eq_output M 48 (by decide)

theorem SHA3_512_eq : SHA3_512 M = sha3_512.output M 64 :=
  KECCAK_eq_output M 64 (by decide)

theorem SHAKE128_eq : SHAKE128 M ℓ = shake128.output M ℓ :=
  KECCAK_eq_output M ℓ (by decide)

theorem SHAKE256_eq : SHAKE256 M ℓ = shake256.output M ℓ :=
  KECCAK_eq_output M ℓ (by decide)

def SHA3_224.fast : Bytes 28 := sha3_224.output M 28
def SHA3_256.fast : Bytes 32 := sha3_256.output M 32
def SHA3_384.fast : Bytes 48 := sha3_384.output M 48
def SHA3_512.fast : Bytes 64 := sha3_512.output M 64
def SHAKE128.fast : Bytes ℓ := shake128.output M ℓ
def SHAKE256.fast : Bytes ℓ := shake256.output M ℓ

@[csimp] theorem SHA3_224_eq_fast : @SHA3_224 = @SHA3_224.fast := funext SHA3_224_eq
@[csimp] theorem SHA3_256_eq_fast : @SHA3_256 = @SHA3_256.fast := funext SHA3_256_eq
@[csimp] theorem SHA3_384_eq_fast : @SHA3_384 = @SHA3_384.fast := funext SHA3_384_eq
@[csimp] theorem SHA3_512_eq_fast : @SHA3_512 = @SHA3_512.fast := funext SHA3_512_eq
@[csimp] theorem SHAKE128_eq_fast : @SHAKE128 = @SHAKE128.fast := funext (funext <| SHAKE128_eq ·)
@[csimp] theorem SHAKE256_eq_fast : @SHAKE256 = @SHAKE256.fast := funext (funext <| SHAKE256_eq ·)

end OnBytes

end Spec.SHA3

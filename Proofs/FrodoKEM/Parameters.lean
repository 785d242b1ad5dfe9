import Aeneas.Extracted.FrodoKEM.Params
import Proofs.FrodoKEM.Strips
import Proofs.Storage

/-! # The contract of `ParameterSet`, and that the twelve sets meet it -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem Spec.FrodoKEM

variable {S : Type}

/-- The number of tiles in a strip. -/
def tiles (P : ParameterSet) : Nat := (P.n + 31) / 32

/-- `table` is T_X without its last value. -/
def IsTable (P : ParameterSet) (table : List I16) : Prop :=
  table.length = P.d ∧ ∀ i < P.d, table[i]!.val = (P.T_X.toList[i]! : Nat)

theorem sized_buffers {T : Type} {N : Usize} {zero : storage.Zero T} {n : Nat}
    (size : N.val = n := by decide +kernel) : Buffers (storage.array.Buffer N zero) n :=
  size ▸ array_buffers

/-- `ps` is the Rust of the draft's parameter set `P`. -/
class Implements (ps : params.ParameterSet S) (P : outParam ParameterSet) : Prop where
  n : ps.toParameters.N.val = P.n := by rfl
  D : ps.toParameters.D.val = P.D := by rfl
  B : ps.toParameters.B.val = P.B := by rfl
  lenSE : ps.toParameters.SEED_SE_LEN.val = P.lenSE := by rfl
  lensalt : ps.toParameters.SALT_LEN.val = P.lensalt := by rfl
  lensec : ps.SHARED_SECRET_LEN.val = P.lensec := by rfl
  prg : ps.toParameters.USES_AES = decide (P.prg = .AES) := by rfl
  table : IsTable P ps.toParameters.TABLE.val := by unfold IsTable; decide +kernel
  seed : ps.SEED_LEN.val = P.lensec + P.lenSE + 16 := by decide +kernel
  randomness : ps.RANDOMNESS_LEN.val = P.lensec + P.lensalt := by decide +kernel
  pk : ps.ENCAPSULATION_KEY_LEN.val = 16 + P.D * P.n := by decide +kernel
  sk : ps.EXPANDED_KEY_LEN.val = P.lensec + (16 + P.D * P.n) + 16 * P.n + P.lensec := by
    decide +kernel
  c : ps.CIPHERTEXT_LEN.val = P.D * P.n + 8 * P.D + P.lensalt := by decide +kernel
  strip : Buffers ps.toParameters.Strip_Buffer (tiles P) := by exact sized_buffers
  blank : items ps.toParameters.Strip_Buffer ps.toParameters.Strip_Buffer.toZero.ZERO =
    .replicate (tiles P) matrix.Tile.Zero.ZERO := by rfl
  seedBytes : Buffers ps.Seed_Buffer (P.lensec + P.lenSE + 16) := by exact sized_buffers
  randomBytes : Buffers ps.Randomness_Buffer (P.lensec + P.lensalt) := by exact sized_buffers
  secretBytes : Buffers ps.SecretBytes_Buffer P.lensec := by exact sized_buffers
  pkBytes : Buffers ps.toParameters.EncapsulationKeyBytes_Buffer (16 + P.D * P.n) := by
    exact sized_buffers
  skBytes : Buffers ps.toParameters.ExpandedKeyBytes_Buffer
    (P.lensec + (16 + P.D * P.n) + 16 * P.n + P.lensec) := by exact sized_buffers
  cBytes : Buffers ps.toParameters.CiphertextBytes_Buffer (P.D * P.n + 8 * P.D + P.lensalt) := by
    exact sized_buffers

attribute [instance] Implements.strip Implements.seedBytes Implements.randomBytes
  Implements.secretBytes Implements.pkBytes Implements.skBytes Implements.cBytes

@[scalar_simps] theorem length_table {ps : params.ParameterSet S} {P : ParameterSet}
    [set : Implements ps P] : ps.toParameters.TABLE.val.length = P.d :=
  set.table.1

attribute [scalar_simps] Implements.n Implements.D Implements.B Implements.lenSE Implements.lensalt
  Implements.lensec Implements.seed Implements.randomness Implements.pk Implements.sk Implements.c
  params.SEED_A_LEN

instance frodo640_aes :
    Implements params.FrodoKem640Aes.ParameterSet ⟨.Frodo_640, .AES, false⟩ where
instance frodo640_shake :
    Implements params.FrodoKem640Shake.ParameterSet ⟨.Frodo_640, .SHAKE, false⟩ where
instance ephemeral640_aes :
    Implements params.EphemeralFrodoKem640Aes.ParameterSet ⟨.Frodo_640, .AES, true⟩ where
instance ephemeral640_shake :
    Implements params.EphemeralFrodoKem640Shake.ParameterSet ⟨.Frodo_640, .SHAKE, true⟩ where
instance frodo976_aes :
    Implements params.FrodoKem976Aes.ParameterSet ⟨.Frodo_976, .AES, false⟩ where
instance frodo976_shake :
    Implements params.FrodoKem976Shake.ParameterSet ⟨.Frodo_976, .SHAKE, false⟩ where
instance ephemeral976_aes :
    Implements params.EphemeralFrodoKem976Aes.ParameterSet ⟨.Frodo_976, .AES, true⟩ where
instance ephemeral976_shake :
    Implements params.EphemeralFrodoKem976Shake.ParameterSet ⟨.Frodo_976, .SHAKE, true⟩ where
instance frodo1344_aes :
    Implements params.FrodoKem1344Aes.ParameterSet ⟨.Frodo_1344, .AES, false⟩ where
instance frodo1344_shake :
    Implements params.FrodoKem1344Shake.ParameterSet ⟨.Frodo_1344, .SHAKE, false⟩ where
instance ephemeral1344_aes :
    Implements params.EphemeralFrodoKem1344Aes.ParameterSet ⟨.Frodo_1344, .AES, true⟩ where
instance ephemeral1344_shake :
    Implements params.EphemeralFrodoKem1344Shake.ParameterSet ⟨.Frodo_1344, .SHAKE, true⟩ where

section Bounds

variable (P : ParameterSet)

local macro "each_size " P:ident : tactic => `(tactic| (
  obtain ⟨size, prg, ephemeral⟩ := $P
  cases size <;> cases prg <;> cases ephemeral <;> decide +kernel))

@[scalar_fact] theorem n_bounds : P.n ≤ 1344 ∧ 640 ≤ P.n ∧ P.n % 8 = 0 := by each_size P
@[scalar_fact] theorem D_bounds : P.D ≤ 16 ∧ 15 ≤ P.D := by each_size P
@[scalar_fact] theorem B_bounds : P.B ≤ 4 ∧ 2 ≤ P.B := by each_size P
@[scalar_fact] theorem d_bound : P.d ≤ 12 := by each_size P
@[scalar_fact] theorem lensec_bound : P.lensec ≤ 32 := by each_size P
@[scalar_fact] theorem lenSE_bound : P.lenSE ≤ 64 := by each_size P
@[scalar_fact] theorem tiles_bounds : tiles P ≤ 42 ∧ P.n ≤ 32 * tiles P := by each_size P
@[scalar_fact] theorem packed_bound : P.D * P.n ≤ 21504 := by each_size P

@[scalar_simps] theorem packed_tall : packedLength P P.n 8 = P.D * P.n := by each_size P
@[scalar_simps] theorem packed_wide : packedLength P 8 P.n = P.D * P.n := by each_size P
@[scalar_simps] theorem packed_square : packedLength P 8 8 = 8 * P.D := by each_size P

end Bounds

/-! ## Strips of n columns -/

/-- The strip `s` has `f` in its first n columns, and zeros in the spare ones. -/
structure Holds (P : ParameterSet) (s : List matrix.Tile) (f : Table) : Prop where
  length : s.length = tiles P
  inside : ∀ i < 8, ∀ j < P.n, cell s i j = f i j
  spare : ∀ i < 8, ∀ j, P.n ≤ j → j < 32 * tiles P → cell s i j = 0

variable {P : ParameterSet} {s old : List matrix.Tile} {f g : Table}

theorem holds_blank (ps : params.ParameterSet S) [set : Implements ps P] :
    Holds P (items ps.toParameters.Strip_Buffer ps.toParameters.Strip_Buffer.toZero.ZERO)
      fun _ _ => 0 := by
  have zero : ∀ i < 8, ∀ j < 32 * tiles P,
      cell (.replicate (tiles P) matrix.Tile.Zero.ZERO) i j = 0 := fun i _ j _ => by
    simp_lists [cell, matrix.Tile.Zero.ZERO]
    rfl
  rw [set.blank]
  exact ⟨List.length_replicate, fun i row j _ => zero i row j (by scalar_tac),
    fun i row j _ => zero i row j⟩

theorem Holds.written (before : Holds P old g) (all : Writes f old (fun i j => i < 8 ∧ j < P.n) s) :
    Holds P s f :=
  ⟨all.length.trans before.length, fun i row j column => all.inside i row j ⟨row, column⟩,
    fun i row j spare inside =>
      (all.outside i row j (by omega)).trans (before.spare i row j spare inside)⟩

/-- What the other factor has in the spare columns does not matter to a product. -/
theorem Holds.dot {x y : Nat → BitVec 16} {k : Nat} (holds : Holds P s f) (row : k < 8)
    (same : ∀ j < P.n, x j = y j) :
    total (fun j => x j * cell s k j) (32 * tiles P) = total (fun j => y j * f k j) P.n :=
  total_of_padded (tiles_bounds P).2
    (fun j column => by rw [same j column, holds.inside k row j column])
    fun j spare inside => by rw [holds.spare k row j spare inside]; exact BitVec.mul_zero

end Proofs.FrodoKEM

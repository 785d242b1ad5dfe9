import Spec.MLKEM.KEM
import Spec.MLKEM.Properties.Encoding

/-!
# The schemes as total functions

Key generation, encapsulation and decapsulation return on every input. Each algorithm that is in
`Option` has a namesake here that starts in lower case, has no loops, and gives what it returns.
-/

namespace Spec.MLKEM

/-! ## Sampling -/

theorem SamplePolyCBD_eq (η : Nat) (B : Bytes (64 * η)) : SamplePolyCBD η B = .ofFn fun i =>
    Fin.ofNat q (∑ j < η, (bitAt B (2 * i.val * η + j)).toNat) -
      Fin.ofNat q (∑ j < η, (bitAt B (2 * i.val * η + η + j)).toNat) := by
  generalize sample_eq : Vector.ofFn _ = sample
  simp only [SamplePolyCBD]
  rw [forIn'_below (filled 0 sample)]
  case start => simp
  case step =>
    intro i hi _
    simp only [pure_bind]
    rw [set_filled]
    simp only [← sample_eq, BytesToBits_eq, Vector.getElem_ofFn]
  simp

/-- The matrix Â of the seed `ρ`. -/
def matrix (k : Nat) (ρ : Bytes 32) : PolyMatrix k :=
  .ofFn fun i => .ofFn fun j => sampleNTT (ρ ++ #v[UInt8.ofNat j.val, UInt8.ofNat i.val])

/-- The noise polynomial of the seed `σ` and the counter `N`. -/
def noise (η : Nat) (σ : Bytes 32) (N : Nat) : Poly := SamplePolyCBD η (PRF η σ (UInt8.ofNat N))

/-- The `k` noise polynomials from the counter `N` on. -/
def noiseVector (k η : Nat) (σ : Bytes 32) (N : Nat) : PolyVector k :=
  .ofFn fun i => noise η σ (N + i.val)

private theorem matrix_loop (k : Nat) (ρ : Bytes 32) :
    (forIn' (m := Option) (range 0 k) (0 : PolyMatrix k) fun i hi A => do
      let A ← forIn' (range 0 k) A fun j hj A => do
        let entry ← SampleNTT (ρ ++ #v[UInt8.ofNat j, UInt8.ofNat i])
        pure (ForInStep.yield (A.set i (A[i].set j entry)))
      pure (ForInStep.yield A)) = pure (matrix k ρ) := by
  rw [forIn'_below (filled 0 (matrix k ρ)), filled_of_le (Nat.le_refl k)]
  case start => simp
  case step =>
    intro i hi _
    rw [forIn'_below fun j => (filled 0 (matrix k ρ) i).set i (filled 0 (matrix k ρ)[i] j)]
    case start =>
      refine Vector.ext fun row h => ?_
      by_cases same : i = row <;> simp [same, getElem_filled]
    case step =>
      intro j hj _
      simp only [SampleNTT_eq, Option.bind_eq_bind, Option.bind_some, Vector.getElem_set_self,
        Vector.set_set]
      rw [set_filled hj (by simp only [matrix, Vector.getElem_ofFn])]
    rw [pure_bind, filled_of_le (Nat.le_refl k), set_filled hi rfl]

private theorem noise_loop (k η : Nat) (σ : Bytes 32) (N : Nat) :
    (forIn' (m := Option) (range 0 k) (MProd.mk N (0 : PolyVector k)) fun i hi state =>
      pure (.yield ⟨state.1 + 1,
        state.2.set i (SamplePolyCBD η (PRF η σ (UInt8.ofNat state.1)))⟩)) =
      pure ⟨N + k, noiseVector k η σ N⟩ := by
  rw [forIn'_below fun i => ⟨N + i, filled 0 (noiseVector k η σ N) i⟩, filled_of_le (Nat.le_refl k)]
  case start => simp
  intro i hi _
  rw [set_filled hi (by simp only [noiseVector, noise, Vector.getElem_ofFn]), Nat.add_assoc]

variable (P : ParameterSet)

/-! ## K-PKE -/

namespace K_PKE

def keyGen (d : Bytes 32) : Bytes (384 * P.k + 32) × Bytes (384 * P.k) :=
  let seeds := G (d ++ #v[UInt8.ofNat P.k])
  let sHat := (noiseVector P.k P.η₁ seeds.2 0).map NTT
  let eHat := (noiseVector P.k P.η₁ seeds.2 P.k).map NTT
  let tHat := matrixMul (matrix P.k seeds.1) sHat + eHat
  (ByteEncodeEach 12 tHat ++ seeds.1, ByteEncodeEach 12 sHat)

/-- Encryption to a key that is already decoded, with its matrix. -/
def encryptTo (AHat : PolyMatrix P.k) (tHat : PolyVector P.k) (m r : Bytes 32) : Ciphertext P :=
  let yHat := (noiseVector P.k P.η₁ r 0).map NTT
  let u := (transposeMul AHat yHat).map NTTInv + noiseVector P.k P.η₂ r P.k
  let v := NTTInv (dot tHat yHat) + noise P.η₂ r (P.k + P.k) + (ByteDecode 1 m).map (Decompress 1)
  let c₁ := ByteEncodeEach P.du (u.map (·.map (Compress P.du)))
  let c₂ := ByteEncode P.dv (v.map (Compress P.dv))
  (c₁ ++ c₂).cast (by rw [Nat.mul_assoc, Nat.mul_add])

def encrypt (ekPKE : Bytes (384 * P.k + 32)) (m r : Bytes 32) : Ciphertext P :=
  encryptTo P (matrix P.k (slice ekPKE (384 * P.k) (384 * P.k + 32)))
    (ByteDecodeEach 12 (slice ekPKE 0 (384 * P.k))) m r

theorem KeyGen_eq (d : Bytes 32) : KeyGen P d = some (keyGen P d) := by
  rw [KeyGen, keyGen]
  generalize G _ = seeds
  obtain ⟨ρ, σ⟩ := seeds
  simp only [pure_bind, matrix_loop, noise_loop, Nat.zero_add]
  rfl

theorem Encrypt_eq (ekPKE : Bytes (384 * P.k + 32)) (m r : Bytes 32) :
    Encrypt P ekPKE m r = some (encrypt P ekPKE m r) := by
  simp only [Encrypt, encrypt, encryptTo, noise, pure_bind, matrix_loop, noise_loop, Nat.zero_add]
  rfl

end K_PKE

/-! ## ML-KEM -/

def keyGen (d z : Bytes 32) : EncapsulationKey P × DecapsulationKey P :=
  let keys := K_PKE.keyGen P d
  (keys.1, (keys.2 ++ keys.1 ++ H keys.1 ++ z).cast (by omega))

def encaps (ek : EncapsulationKey P) (m : Bytes 32) : Bytes 32 × Ciphertext P :=
  let derived := G (m ++ H ek)
  (derived.1, K_PKE.encrypt P ek m derived.2)

def decaps (dk : DecapsulationKey P) (c : Ciphertext P) : Bytes 32 :=
  let ek : EncapsulationKey P := slice dk (384 * P.k) (768 * P.k + 32)
  let h : Bytes 32 := slice dk (768 * P.k + 32) (768 * P.k + 64)
  let z : Bytes 32 := slice dk (768 * P.k + 64) (768 * P.k + 96)
  let m := K_PKE.Decrypt P (slice dk 0 (384 * P.k)) c
  let derived := G (m ++ h)
  if c = K_PKE.encrypt P ek m derived.2 then derived.1 else J (z ++ c)

/-- Key generation returns on every seed. -/
theorem KeyGen_internal_eq (d z : Bytes 32) : KeyGen_internal P d z = some (keyGen P d z) := by
  rw [KeyGen_internal, K_PKE.KeyGen_eq, keyGen]
  generalize K_PKE.keyGen P d = keys
  rfl

/-- Encapsulation returns on every key and message. -/
theorem Encaps_internal_eq (ek : EncapsulationKey P) (m : Bytes 32) :
    Encaps_internal P ek m = some (encaps P ek m) := by
  rw [Encaps_internal, encaps]
  generalize G _ = derived
  simp only [K_PKE.Encrypt_eq, Option.bind_eq_bind, Option.bind_some, Option.pure_def]

/-- Decapsulation returns on every key and ciphertext. -/
theorem Decaps_internal_eq (dk : DecapsulationKey P) (c : Ciphertext P) :
    Decaps_internal P dk c = some (decaps P dk c) := by
  rw [Decaps_internal, decaps]
  generalize G _ = derived
  simp only [K_PKE.Encrypt_eq, Option.bind_eq_bind, Option.bind_some, Option.pure_def, ite_not,
    apply_ite some]

/-! ## The key checks -/

/-- The test of equation 7.1 passes exactly when every 12-bit field is below q. -/
theorem Reduced_iff (B : Bytes (384 * P.k)) : Reduced P B ↔ ∀ i < 256 * P.k, field 12 B i < q :=
  decide_eq_true_iff.trans (ByteEncodeEach_ByteDecodeEach_iff (d := 12) (by decide) B)

theorem Reduced_ByteEncodeEach (F : PolyVector P.k) : Reduced P (ByteEncodeEach 12 F) :=
  decide_eq_true (congrArg _ (ByteDecodeEach_ByteEncodeEach (by decide) F))

/-- Algorithm 18 takes a decapsulation key apart as Algorithm 16 puts it together. -/
theorem slices_eq {dkPKE : Bytes (384 * P.k)} {ek : EncapsulationKey P} {h z : Bytes 32}
    {dk : DecapsulationKey P} (parts : dk = (dkPKE ++ ek ++ h ++ z).cast (by omega)) :
    slice dk 0 (384 * P.k) = dkPKE ∧ slice dk (384 * P.k) (768 * P.k + 32) = ek ∧
      slice dk (768 * P.k + 32) (768 * P.k + 64) = h ∧
      slice dk (768 * P.k + 64) (768 * P.k + 96) = z := by
  subst parts
  refine ⟨?_, ?_, ?_, ?_⟩ <;> refine Vector.ext fun i hi => ?_ <;>
    rw [getElem_slice, Vector.getElem_cast] <;>
    (repeat rw [Vector.getElem_append_left (by omega)]) <;>
    (try rw [Vector.getElem_append_right _ (by omega)]) <;> exact getElem_congr_idx (by omega)

/-- A generated key pair passes every check, our extra one included. -/
theorem keyGen_passes_checks (d z : Bytes 32) : ModulusCheck P (keyGen P d z).1 ∧
    HashCheck P (keyGen P d z).2 ∧ ExtraCoefficientCheck P (keyGen P d z).2 := by
  have modulus (tHat : PolyVector P.k) (ρ : Bytes 32) :
      ModulusCheck P (ByteEncodeEach 12 tHat ++ ρ) := by
    refine Eq.trans (congrArg (Reduced P) ?_) (Reduced_ByteEncodeEach P tHat)
    refine Vector.ext fun i hi => ?_
    simp only [getElem_slice, Nat.zero_add]
    exact Vector.getElem_append_left hi
  have reduced : ModulusCheck P (K_PKE.keyGen P d).1 ∧ Reduced P (K_PKE.keyGen P d).2 := by
    rw [K_PKE.keyGen]
    exact ⟨modulus .., Reduced_ByteEncodeEach ..⟩
  rw [keyGen]
  generalize K_PKE.keyGen P d = keys at reduced
  have slices := slices_eq P (dkPKE := keys.2) (ek := keys.1) (h := H keys.1) (z := z) rfl
  simp only [HashCheck, ExtraCoefficientCheck, slices, reduced]
  decide

end Spec.MLKEM

import Spec.MLKEM.Properties.Isomorphism
import Spec.MLKEM.Properties.Schemes

/-!
# ML-KEM decapsulates to the sender's secret

The receiver rounds v′ − sᵀu′ = μ + eᵀy − sᵀ(e₁ + c_u) + e₂ + c_v, where c_u and c_v are the errors
of compressing u and v. So the two secrets agree whenever each coefficient of the noise, which is
all of that but μ, is below ⌈q / 4⌋ = 832 in size.
-/

namespace Spec.MLKEM

open Algebra

/-! ## The error of compression -/

/-- Section 2.3: x mod± q. -/
def centered (x : Zq) : Int := if x.val ≤ q / 2 then x.val else x.val - q

/-- What compression to `d` bits and decompression add to `x`. -/
def compressionError (d : Nat) (x : Zq) : Zq := Decompress d (Compress d x) - x

private theorem compression {d : Nat} (h : d < 12) (x : Zq) :
    ∃ y : Nat, y = (q * ((2 ^ d * x.val + 1664) / q) + 2 ^ d / 2) / 2 ^ d ∧
      (Decompress d (Compress d x)).val = y % q ∧
      y ≤ x.val + (1664 + 2 ^ d / 2) / 2 ^ d ∧ x.val ≤ y + (1664 + 2 ^ d / 2) / 2 ^ d := by
  refine ⟨_, rfl, ?_⟩
  have positive := Nat.two_pow_pos d
  have scaled := Nat.mul_le_mul_left (2 ^ d) (Nat.le_of_lt x.isLt)
  have reduced := (Decompress d (Compress d x)).isLt
  rw [val_Decompress h, val_Compress] at reduced ⊢
  generalize 2 ^ d = D at *
  refine ⟨?_, ?_, ?_⟩
  · rcases (by omega : (D * x.val + 1664) / q < D ∨ (D * x.val + 1664) / q = D) with below | top
    · rw [Nat.mod_eq_of_lt below] at reduced ⊢
      exact (Nat.mod_eq_of_lt reduced).symm
    · rw [top, Nat.mod_self, Nat.mul_comm q D, Nat.mul_add_div positive, Nat.mul_zero, Nat.zero_add,
        Nat.div_eq_of_lt (show D / 2 < D by omega)]
  · rw [← Nat.mul_add_div positive]
    exact Nat.div_le_div_right (by omega)
  · have := Nat.lt_mul_div_succ (q * ((D * x.val + 1664) / q) + D / 2) positive
    generalize (q * ((D * x.val + 1664) / q) + D / 2) / D = y at *
    suffices x.val - y ≤ (1664 + D / 2) / D by omega
    rw [Nat.le_div_iff_mul_le positive, Nat.mul_comm, Nat.mul_sub]
    rw [Nat.mul_add, Nat.mul_one] at this
    omega

/-- The error, without rational numbers or residues. -/
theorem centered_compressionError {d : Nat} (h : d < 12) (x : Zq) :
    centered (compressionError d x) =
      ((q * ((2 ^ d * x.val + 1664) / q) + 2 ^ d / 2) / 2 ^ d : Nat) - x.val := by
  obtain ⟨y, same, value, close⟩ := compression h x
  have := (by decide : ∀ d < 12, (1664 + 2 ^ d / 2) / 2 ^ d ≤ 1664) d h
  rw [← same, centered, compressionError, Fin.val_sub, value]
  generalize (1664 + 2 ^ d / 2) / 2 ^ d = bound at close this
  clear same value
  omega

/-- |Decompress(Compress(x)) − x mod± q| ≤ ⌈q / 2ᵈ⁺¹⌋. -/
theorem Decompress_Compress {d : Nat} (h : d < 12) (x : Zq) :
    (centered (Decompress d (Compress d x) - x)).natAbs ≤ round q (2 ^ (d + 1)) := by
  obtain ⟨y, same, _, close⟩ := compression h x
  have := (by decide : ∀ d < 12, (1664 + 2 ^ d / 2) / 2 ^ d ≤ round q (2 ^ (d + 1))) d h
  rw [← compressionError, centered_compressionError h, ← same]
  omega

/-- A bit of the message survives a noise below 832. -/
theorem Compress_Decompress_add (bit : Fin (2 ^ 1)) {w : Zq} (small : (centered w).natAbs < 832) :
    Compress 1 (Decompress 1 bit + w) = bit := by
  have near : w.val < 832 ∨ 2497 < w.val := by unfold centered at small; omega
  rw [Fin.ext_iff, val_Compress, Fin.val_add, val_Decompress (by decide)]
  clear small
  rcases (by omega : bit.val = 0 ∨ bit.val = 1) with value | value <;> rw [value] <;> omega

/-! ## The noise -/

variable (P : ParameterSet)

/-- eᵀy − sᵀ(e₁ + c_u) + e₂ + c_v in R_q, with the names of Algorithms 13 and 14. `u` and `v` enter
through their errors of compression alone. -/
def noiseTerm (s e y e₁ : PolyVector P.k) (e₂ : Poly) (u : PolyVector P.k) (v : Poly) : Poly :=
  let cu := u.map (·.map (compressionError P.du))
  let cv := v.map (compressionError P.dv)
  (∑ j < P.k, e[j] ⋆ y[j]) - (∑ j < P.k, s[j] ⋆ (e₁ + cu)[j]) + e₂ + cv

/-- The noise when K-PKE generates a key from `d`, and encrypts `m` to it with the randomness
`r`. -/
def noiseOf (d m r : Bytes 32) : Poly :=
  let seeds := G (d ++ #v[UInt8.ofNat P.k])
  let AHat := matrix P.k seeds.1
  let s := noiseVector P.k P.η₁ seeds.2 0
  let e := noiseVector P.k P.η₁ seeds.2 P.k
  let tHat := matrixMul AHat (s.map NTT) + e.map NTT
  let y := noiseVector P.k P.η₁ r 0
  let e₁ := noiseVector P.k P.η₂ r P.k
  let e₂ := noise P.η₂ r (P.k + P.k)
  let u := (transposeMul AHat (y.map NTT)).map NTTInv + e₁
  let v := NTTInv (dot tHat (y.map NTT)) + e₂ + (ByteDecode 1 m).map (Decompress 1)
  noiseTerm P s e y e₁ e₂ u v

/-- Every coefficient of `w` is below ⌈q / 4⌋ in size. -/
def Tolerable (w : Poly) : Prop := ∀ (i : Nat) (_ : i < 256), (centered w[i]).natAbs < 832

instance (w : Poly) : Decidable (Tolerable w) := inferInstanceAs (Decidable (∀ _ _, _))

/-! ## Decryption -/

attribute [local irreducible] NTT NTTInv MultiplyNTTs G H

/-- The terms with the matrix cancel: (As + e)ᵀy − sᵀ(Aᵀy + w) = eᵀy − sᵀw. -/
private theorem cancel {k : Nat} (AHat : PolyMatrix k) (s e y w : PolyVector k) :
    NTTInv (dot (matrixMul AHat (s.map NTT) + e.map NTT) (y.map NTT)) -
        NTTInv (dot (s.map NTT) (((transposeMul AHat (y.map NTT)).map NTTInv + w).map NTT)) =
      (∑ j < k, e[j] ⋆ y[j]) - ∑ j < k, s[j] ⋆ w[j] := by
  have rotate (a : Poly) (i j : Nat) (_ : i < k) (_ : j < k) :
      y[i] ⋆ (a ⋆ s[j]) = s[j] ⋆ (a ⋆ y[i]) := by
    rw [mulMod_comm, mulMod_comm _ a, mulMod_assoc]
  simp only [NTTInv_dot, matrixMul, transposeMul, Vector.getElem_add, Vector.getElem_map,
    Vector.getElem_ofFn, Fin.getElem_fin, NTTInv_add, NTT_isomorphism.inverse_sum,
    NTTInv_MultiplyNTTs, NTTInv_NTT, add_mulMod, mulMod_add, mulMod_comm _ (sum ..), mulMod_sum]
  ext i inside : 1
  simp only [Vector.getElem_sub, Vector.getElem_add, getElem_sum, sum_add]
  rw [sum_comm]
  simp only [rotate]
  exact (by grobner : ∀ a b c : Zq, a + b - (a + c) = b - c) _ _ _

private theorem slice_append {a b n : Nat} (X : Bytes a) (Y : Bytes b) (length : a + b = n) :
    slice ((X ++ Y).cast length) 0 a = X ∧ slice ((X ++ Y).cast length) a n = Y := by
  constructor <;> ext i h : 1 <;> simp [h]

private theorem Decrypt_append (sHat : PolyVector P.k)
    (u : Vector (Vector (Fin (2 ^ P.du)) 256) P.k) (v : Vector (Fin (2 ^ P.dv)) 256) (length) :
    K_PKE.Decrypt P (ByteEncodeEach 12 sHat)
      ((ByteEncodeEach P.du u ++ ByteEncode P.dv v).cast length) =
      ByteEncode 1 ((v.map (Decompress P.dv) -
        NTTInv (dot sHat ((u.map (·.map (Decompress P.du))).map NTT))).map (Compress 1)) := by
  rw [K_PKE.Decrypt, (slice_append ..).1, (slice_append ..).2,
    ByteDecode_ByteEncode (Nat.le_refl _), ByteDecodeEach_ByteEncodeEach (Nat.le_refl _),
    ByteDecodeEach_ByteEncodeEach (by decide)]

private theorem encrypt_append (tHat : PolyVector P.k) (ρ m r : Bytes 32) :
    K_PKE.encrypt P (ByteEncodeEach 12 tHat ++ ρ) m r =
      K_PKE.encryptTo P (matrix P.k ρ) tHat m r := by
  have key := slice_append (ByteEncodeEach 12 tHat) ρ (rfl : 384 * P.k + 32 = _)
  rw [Vector.cast_rfl] at key
  rw [K_PKE.encrypt, key.1, key.2, ByteDecodeEach_ByteEncodeEach (by decide)]

private theorem recovers (d : Nat) (a b e₂ : Poly) (bits : Vector (Fin (2 ^ 1)) 256)
    (small : Tolerable (a - b + e₂ + (a + e₂ + bits.map (Decompress 1)).map (compressionError d))) :
    (((a + e₂ + bits.map (Decompress 1)).map (Compress d)).map (Decompress d) - b).map
      (Compress 1) = bits := by
  refine Vector.ext fun i inside => Eq.trans ?_ (Compress_Decompress_add _ (small i inside))
  simp only [Vector.getElem_add, Vector.getElem_sub, Vector.getElem_map, compressionError]
  generalize Decompress d _ = v', Decompress 1 _ = μ
  exact congrArg _ (by grobner)

/-- If the noise is within its bound, K-PKE decrypts what it encrypted. -/
theorem K_PKE.Decrypt_encrypt (d m r : Bytes 32) (small : Tolerable (noiseOf P d m r)) :
    Decrypt P (keyGen P d).2 (encrypt P (keyGen P d).1 m r) = m := by
  rw [noiseOf] at small
  rw [keyGen]
  generalize G _ = seeds at small ⊢
  rw [encrypt_append, encryptTo, Decrypt_append]
  generalize matrix P.k seeds.1 = AHat, noiseVector P.k P.η₁ seeds.2 0 = s,
    noiseVector P.k P.η₁ seeds.2 P.k = e, noiseVector P.k P.η₁ r 0 = y,
    noiseVector P.k P.η₂ r P.k = e₁, noise P.η₂ r (P.k + P.k) = e₂ at small ⊢
  have restored (a b : PolyVector P.k) :
      ((a + b).map (·.map (Compress P.du))).map (·.map (Decompress P.du)) =
        a + (b + (a + b).map (·.map (compressionError P.du))) := by
    ext j _ i _ : 2
    simp only [Vector.getElem_add, Vector.getElem_map, compressionError]
    grobner
  rw [noiseTerm, ← cancel AHat] at small
  rw [restored, recovers _ _ _ _ _ small, ByteEncode_ByteDecode]

/-- If the noise is within its bound, decapsulation returns the sender's secret. -/
theorem Decaps_Encaps {d z m K : Bytes 32} {ek : EncapsulationKey P} {dk : DecapsulationKey P}
    {c : Ciphertext P} (generated : KeyGen_internal P d z = some (ek, dk))
    (sent : Encaps_internal P ek m = some (K, c))
    (small : Tolerable (noiseOf P d m (G (m ++ H ek)).2)) : Decaps_internal P dk c = some K := by
  have decrypts := K_PKE.Decrypt_encrypt P d m _ small
  simp only [KeyGen_internal_eq, keyGen, Option.some.injEq, Prod.mk.injEq] at generated
  simp only [Encaps_internal_eq, encaps, Option.some.injEq, Prod.mk.injEq] at sent
  obtain ⟨published, parts⟩ := generated
  rw [published] at parts decrypts
  rw [sent.2] at decrypts
  simp only [Decaps_internal_eq, decaps, slices_eq P parts.symm, decrypts, sent, if_true]

end Spec.MLKEM

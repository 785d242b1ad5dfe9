import Spec.MLDSA.Encoding
import Spec.MLDSA.Properties.Hints
import Spec.MLKEM.Properties.Encoding

/-!
# Each encoding of ML-DSA and its decoding

FIPS 204 (13 August 2024), sections 7.1 and 7.2. Decoding undoes encoding on the values that the
standard allows. Encoding undoes decoding on every string that decodes, so no key or signature has a
second encoding.
-/

namespace Spec.MLDSA

variable {k ℓ α a b : Nat} {low high : Int}

/-! ## Ranges -/

/-- The coefficients of `w` are in [low, high]. -/
def Within (low high : Int) (w : IntPoly) : Prop := ∀ j (_ : j < 256), low ≤ w[j] ∧ w[j] ≤ high

/-- The coefficients of each entry of `v` are in [low, high]. -/
def EachWithin (low high : Int) (v : Vector IntPoly k) : Prop :=
  ∀ i (_ : i < k), Within low high v[i]

/-! ## Integers, bits and bytes -/

theorem IntegerToBits_eq (x α : Nat) : IntegerToBits x α = .ofFn fun i => x.testBit i.val := by
  simp only [IntegerToBits]
  rw [forIn'_below fun i => ⟨x / 2 ^ i, filled (zeros α) (.ofFn fun i => x.testBit i.val) i⟩]
  case start => simp
  case step =>
    intro i hi _
    refine yield_congr₂ (Nat.div_div_eq_div_mul ..) (set_filled _ ?_)
    rw [Vector.getElem_ofFn, Nat.testBit_eq_decide_div_mod_eq]
    rfl
  simp

theorem IntegerToBytes_eq (x α : Nat) :
    IntegerToBytes x α = .ofFn fun i => UInt8.ofNat (x / 256 ^ i.val % 256) := by
  generalize digits : Vector.ofFn _ = y
  simp only [IntegerToBytes]
  rw [forIn'_below fun i => ⟨x / 256 ^ i, filled (.replicate α 0) y i⟩]
  case start => simp
  case step =>
    intro i hi _
    exact yield_congr₂ (Nat.div_div_eq_div_mul ..)
      (set_filled _ (by simp only [← digits, Vector.getElem_ofFn]))
  simp

theorem BitsToInteger_eq (y : Bits α) : BitsToInteger y = ∑ j < α, y[j].toNat * 2 ^ j := by
  have small := sum_bits_lt α fun j _ => y[j]
  have digit := testBit_sum_bits α fun j _ => y[j]
  generalize (∑ j < α, y[j].toNat * 2 ^ j) = x at small digit
  simp only [BitsToInteger]
  rw [forIn'_range (fun i => x / 2 ^ (α + 1 - i)) (by omega)]
  case start => exact (Nat.div_eq_of_lt small).symm
  case step =>
    intro i _ _ _
    refine yield_congr ?_
    have entry := digit (α - i)
    rw [dif_pos (by omega)] at entry
    rw [← entry, Nat.toNat_testBit, show α + 1 - i = α - i + 1 by omega, Nat.add_sub_add_right,
      Nat.pow_succ, ← Nat.div_div_eq_div_mul, Nat.div_add_mod]
  simp

theorem BitsToInteger_lt (y : Bits α) : BitsToInteger y < 2 ^ α :=
  BitsToInteger_eq y ▸ sum_bits_lt α fun j _ => y[j]

theorem IntegerToBits_BitsToInteger (y : Bits α) : IntegerToBits (BitsToInteger y) α = y :=
  Vector.ext fun i inside => by
    rw [IntegerToBits_eq, Vector.getElem_ofFn, BitsToInteger_eq, testBit_sum_bits, dif_pos inside]

theorem BitsToInteger_IntegerToBits {x : Nat} (fits : x < 2 ^ α) :
    BitsToInteger (IntegerToBits x α) = x :=
  eq_of_testBit_below (BitsToInteger_lt _) fits fun j inside => by
    rw [BitsToInteger_eq, testBit_sum_bits, dif_pos inside, IntegerToBits_eq, Vector.getElem_ofFn]

theorem BytesToBits_BitsToBytes (y : Bits (8 * ℓ)) : BytesToBits (BitsToBytes y) = y :=
  Vector.ext fun i inside => by
    rw [MLKEM.BytesToBits_eq, Vector.getElem_ofFn, MLKEM.bitAt_BitsToBytes y inside]

theorem BitsToBytes_BytesToBits (z : Bytes ℓ) : BitsToBytes (BytesToBits z) = z :=
  bytes_ext fun i inside => by
    rw [MLKEM.bitAt_BitsToBytes _ inside, MLKEM.BytesToBits_eq, Vector.getElem_ofFn]

/-! ## Concatenations -/

section

variable {β γ : Type} {m n : Nat}

private theorem split_append (X : Vector β m) (Y : Vector β n) : split (X ++ Y) = (X, Y) := by
  ext i inside <;> simp [split, inside]

private theorem append_split (Z : Vector β (m + n)) : (split Z).1 ++ (split Z).2 = Z := by
  ext i inside
  simp only [split, Vector.getElem_append, getElem_slice]
  split <;> congr 1 <;> omega

private theorem unflatten_flatten (X : Vector (Vector β n) m) : unflatten X.flatten = X :=
  Vector.ext fun i _ => Vector.ext fun j inside => by
    simp only [unflatten, getElem_segments, Vector.getElem_flatten, segment_div inside,
      segment_mod inside]

private theorem flatten_unflatten (Z : Vector β (m * n)) : (unflatten Z).flatten = Z :=
  Vector.ext fun i _ => by
    simp only [unflatten, Vector.getElem_flatten, getElem_segments, Nat.div_add_mod']

private theorem decode_each (encode : γ → Vector β n) (decode : Vector β n → γ) {v : Vector γ m}
    (undone : ∀ i (_ : i < m), decode (encode v[i]) = v[i]) :
    (unflatten (v.map encode).flatten).map decode = v :=
  Vector.ext fun i _ => by simp only [unflatten_flatten, Vector.getElem_map, undone]

private theorem encode_each (encode : γ → Vector β n) (decode : Vector β n → γ)
    (undone : ∀ x, encode (decode x) = x) (Z : Vector β (m * n)) :
    (((unflatten Z).map decode).map encode).flatten = Z := by
  simp only [Vector.map_map, Function.comp_def, undone, Vector.map_id', flatten_unflatten]

end

/-! ## Polynomials -/

private theorem segments_cast {c : Nat} (z : Bits (256 * c)) (same : 256 * c = 8 * (32 * c)) :
    segments (z.cast same) 256 c (by omega) = unflatten z :=
  Vector.ext fun i _ => Vector.ext fun j _ => by
    simp only [unflatten, getElem_segments, Vector.getElem_cast]

private theorem pack_unpack {c : Nat} {encode : Int → Bits c} {decode : Bits c → Int}
    (undone : ∀ x, encode (decode x) = x) (v : Bytes (32 * c)) :
    BitsToBytes (ℓ := 32 * c)
      ((((segments (BytesToBits v) 256 c (by omega)).map decode).map encode).flatten.cast
        (by omega)) = v := by
  refine (congrArg _ (Vector.ext fun i _ => ?_)).trans (BitsToBytes_BytesToBits v)
  simp only [Vector.getElem_cast, Vector.getElem_flatten, Vector.getElem_map, undone,
    getElem_segments, Nat.div_add_mod']

theorem SimpleBitUnpack_SimpleBitPack {w : IntPoly} (within : Within 0 b w) :
    SimpleBitUnpack b (SimpleBitPack w b) = w := by
  simp only [SimpleBitUnpack, SimpleBitPack, BytesToBits_BitsToBytes, segments_cast]
  refine decode_each _ _ fun j inside => ?_
  have := within j inside
  have : b < 2 ^ bitlen b := Nat.lt_log2_self
  rw [BitsToInteger_IntegerToBits] <;> omega

theorem SimpleBitPack_SimpleBitUnpack (v : Bytes (32 * bitlen b)) :
    SimpleBitPack (SimpleBitUnpack b v) b = v :=
  pack_unpack (fun x => by rw [Int.toNat_natCast, IntegerToBits_BitsToInteger]) v

theorem BitUnpack_BitPack {w : IntPoly} (within : Within (-a) b w) :
    BitUnpack a b (BitPack w a b) = w := by
  simp only [BitUnpack, BitPack, BytesToBits_BitsToBytes, segments_cast]
  refine decode_each _ _ fun j inside => ?_
  have := within j inside
  have : a + b < 2 ^ bitlen (a + b) := Nat.lt_log2_self
  rw [BitsToInteger_IntegerToBits] <;> omega

theorem BitPack_BitUnpack (v : Bytes (32 * bitlen (a + b))) : BitPack (BitUnpack a b v) a b = v :=
  pack_unpack (fun x => by rw [Int.sub_sub_self, Int.toNat_natCast, IntegerToBits_BitsToInteger]) v

/-- The range of Algorithm 18. -/
theorem SimpleBitUnpack_within (v : Bytes (32 * bitlen b)) :
    Within 0 ((2 ^ bitlen b : Nat) - 1) (SimpleBitUnpack b v) := fun j _ => by
  simp only [SimpleBitUnpack, Vector.getElem_map]
  have := BitsToInteger_lt (segments (BytesToBits v) 256 (bitlen b) (by omega))[j]
  omega

/-- The range of Algorithm 19. -/
theorem BitUnpack_within (v : Bytes (32 * bitlen (a + b))) :
    Within (b - (2 ^ bitlen (a + b) : Nat) + 1) b (BitUnpack a b v) := fun j _ => by
  simp only [BitUnpack, Vector.getElem_map]
  have := BitsToInteger_lt (segments (BytesToBits v) 256 (bitlen (a + b)) (by omega))[j]
  omega

attribute [local irreducible] BitPack BitUnpack SimpleBitPack SimpleBitUnpack

private theorem unpack_each {v : Vector IntPoly k} (within : EachWithin (-a) b v) :
    (unflatten (v.map (BitPack · a b)).flatten).map (BitUnpack a b) = v :=
  decode_each (BitPack · a b) (BitUnpack a b) fun i inside => BitUnpack_BitPack (within i inside)

private theorem pack_each (z : Bytes (packedLength k a b)) :
    (((unflatten z).map (BitUnpack a b)).map (BitPack · a b)).flatten = z :=
  encode_each (BitPack · a b) (BitUnpack a b) (fun _ => BitPack_BitUnpack _) z

private theorem simpleUnpack_each {v : Vector IntPoly k} (within : EachWithin 0 b v) :
    (unflatten (v.map (SimpleBitPack · b)).flatten).map (SimpleBitUnpack b) = v :=
  decode_each (SimpleBitPack · b) (SimpleBitUnpack b) fun i inside =>
    SimpleBitUnpack_SimpleBitPack (within i inside)

private theorem simplePack_each (z : Bytes (k * (32 * bitlen b))) :
    (((unflatten z).map (SimpleBitUnpack b)).map (SimpleBitPack · b)).flatten = z :=
  encode_each (SimpleBitPack · b) (SimpleBitUnpack b) (fun _ => SimpleBitPack_SimpleBitUnpack _) z

/-! ## Keys and signatures -/

variable (P : ParameterSet)

theorem pkDecode_pkEncode (ρ : Bytes 32) {t₁ : Vector IntPoly P.k}
    (within : EachWithin 0 t₁Max t₁) : pkDecode P (pkEncode P ρ t₁) = (ρ, t₁) := by
  simp only [pkDecode, pkEncode, split_append, simpleUnpack_each within]

theorem pkEncode_pkDecode (pk : PublicKey P) :
    pkEncode P (pkDecode P pk).1 (pkDecode P pk).2 = pk := by
  simp only [pkDecode, pkEncode, simplePack_each, append_split]

theorem skDecode_skEncode {parts : PrivateParts P} (s₁ : EachWithin (-P.η) P.η parts.s₁)
    (s₂ : EachWithin (-P.η) P.η parts.s₂)
    (t₀ : EachWithin (-2 ^ (d - 1) + 1) (2 ^ (d - 1)) parts.t₀) :
    skDecode P (skEncode P parts) = parts := by
  have seeds {m n p : Nat} (X : Bytes m) (Y : Bytes n) (Z : Bytes p) (a b c : Nat) (x y z)
      (places : a = m ∧ b = m + n) : slice (X ++ Y ++ Z) 0 a x = X ∧ slice (X ++ Y ++ Z) a b y = Y ∧
        slice (X ++ Y ++ Z) b c z = Z := by
    obtain ⟨rfl, rfl⟩ := places
    refine ⟨?_, ?_, ?_⟩ <;> refine Vector.ext fun i inside => ?_ <;>
      simp only [getElem_slice, Vector.getElem_append] <;> grind
  have ⟨ρ, K, tr⟩ := seeds parts.ρ parts.K parts.tr 32 64 128 (by decide) (by decide) (by decide)
    (by decide)
  replace t₀ : EachWithin (-(2 ^ (d - 1) - 1 : Nat)) (2 ^ (d - 1) : Nat) parts.t₀ := t₀
  simp only [skDecode, skEncode, split_append, unpack_each s₁, unpack_each s₂, unpack_each t₀, ρ, K,
    tr]

theorem skEncode_skDecode (sk : PrivateKey P) : skEncode P (skDecode P sk) = sk := by
  have seeds (Z : Bytes (32 + 32 + 64)) : (slice Z 0 32 : Bytes 32) ++ (slice Z 32 64 : Bytes 32) ++
      (slice Z 64 128 : Bytes 64) = Z := by
    refine Vector.ext fun i _ => ?_
    simp only [Vector.getElem_append, getElem_slice]
    repeat' split
    all_goals congr 1; omega
  simp only [skDecode, skEncode, pack_each, seeds, append_split]

theorem ω_lt : P.ω < 256 := by cases P <;> decide

theorem sigDecode_sigEncode (cTilde : Bytes (P.lambda / 4)) {z : Vector IntPoly P.ℓ} {h : Hint P.k}
    (within : EachWithin (-P.γ₁ + 1) P.γ₁ z) (sparse : h.flatten.count true ≤ P.ω) :
    sigDecode P (sigEncode P cTilde z h) = (cTilde, z, some h) := by
  have lowest : (-P.γ₁ + 1 : Int) = -(P.γ₁ - 1 : Nat) := by cases P <;> rfl
  simp only [sigDecode, sigEncode, split_append, unpack_each (lowest ▸ within),
    HintBitUnpack_HintBitPack (ω_lt P) sparse]

/-- A signature that decodes is the one encoding of its parts. -/
theorem sigEncode_sigDecode {σ : Signature P} {cTilde : Bytes (P.lambda / 4)}
    {z : Vector IntPoly P.ℓ} {h : Hint P.k} (decoded : sigDecode P σ = (cTilde, z, some h)) :
    sigEncode P cTilde z h = σ := by
  simp only [sigDecode, Prod.mk.injEq] at decoded
  obtain ⟨rfl, rfl, hint⟩ := decoded
  simp only [sigEncode, pack_each, HintBitPack_HintBitUnpack hint, append_split]

/-- Algorithm 28 has no decoder, but loses nothing. -/
theorem w1Encode_injective {v w : Vector IntPoly P.k} (left : EachWithin 0 (w₁Max P) v)
    (right : EachWithin 0 (w₁Max P) w) (same : w1Encode P v = w1Encode P w) : v = w := by
  rw [← simpleUnpack_each left, ← w1Encode, same, w1Encode, simpleUnpack_each right]

end Spec.MLDSA

import Aeneas.Extracted.MLKEM.Decapsulation
import Proofs.ConstantTime.Strings
import Proofs.MLKEM.KPKE

/-! # The invariants of the keys, and ML-KEM on any backend that meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.MLKEM

attribute [local irreducible] NTT NTTInv MultiplyNTTs ByteEncode ByteDecode G H J noise

variable {T : Type} {ps : params.ParameterSet T}

/-- Algorithm 16 on the two halves, d and z, of a 64-byte seed. -/
def keyPairOf (P : ParameterSet) (seed : List U8) :
    Option (EncapsulationKey P × DecapsulationKey P) :=
  KeyGen_internal P (firstBytes 32 (seed.slice 0 32)) (firstBytes 32 (seed.slice 32 64))

/-- `key` is the encapsulation key `ek`, and all that it caches is right. -/
structure IsEncapsulationKey (P : ParameterSet) (key : encapsulation.EncapsulationKey ps)
    (ek : EncapsulationKey P) : Prop where
  decoded : Decoded P key.pke ek
  hash : bytes key.hash.val = (H ek).toList

/-- `key` is the decapsulation key `dk`, and all that it caches is right. -/
structure IsDecapsulationKey (P : ParameterSet) (key : decapsulation.DecapsulationKey ps)
    (dk : DecapsulationKey P) : Prop where
  parts : ∃ (sHat : PolyVector P.k) (ek : EncapsulationKey P) (z : Bytes 32),
    dk = (ByteEncodeEach 12 sHat ++ ek ++ H ek ++ z).cast (by omega) ∧
    ExactEach (items ps.toParameters.Vector_Buffer key.s) sHat ∧
      IsEncapsulationKey P key.public ek ∧
    bytes (key.seed'.val.slice 32 64) = z.toList
  seed : key.has_seed → ∃ ek, keyPairOf P key.seed'.val = some (ek, dk)

variable {P : ParameterSet} [Implements ps P] {B : Type} {ops : backend.Backend B} [Kernels ops]
  {b : B}
  {source target : Slice U8}

section Encapsulation

variable {key : encapsulation.EncapsulationKey ps} {ek : EncapsulationKey P}

@[step] theorem key_bytes_spec (valid : IsEncapsulationKey P key ek) :
    key.as_bytes ps ⦃ r => bytes r.val = ek.toList ⦄ :=
  spec_mono (Buffers.as_slice _) fun _ same => same.1 ▸ valid.decoded.bytes

theorem decode_public_spec (ek : EncapsulationKey P) (same : bytes source.val = ek.toList) :
    key.decode ps ops b source ⦃ (valid, r) => valid = ModulusCheck P ek ∧
      (valid → IsEncapsulationKey P r ek) ⦄ := by
  have := length_of_bytes same
  step [encapsulation.EncapsulationKey.decode, decode_spec] using ek
    as ⟨valid, _, check, _, decoded⟩
  rw [← check]
  clear check
  cases valid
  · step*
  iterate 2 step
  step as ⟨rho, part⟩
  have seed : bytes rho.val = (slice ek (384 * P.k) (384 * P.k + 32) : Bytes 32).toList :=
    bytes_part same _ part (by scalar_tac)
  step with expansion_new_spec as ⟨_, start, hashing⟩
  step as ⟨_, _, _, _, back⟩
  step with sample_rows_spec (P := P) (.blank hashing start) List.nil_prefix seed
    as ⟨_, _, size, expanded, entries⟩
  step
  step with expansion_finish_spec ek (same ▸ expanded.hashing) same as ⟨_, _, hash⟩
  exact spec_ok.2 ⟨rfl, fun _ => ⟨decoded rfl _ (back _ size ▸ entries.exact), hash⟩⟩

theorem encapsulate_to_spec {message k : Array U8 32#usize} (m : Bytes 32)
    (valid : IsEncapsulationKey P key ek)
    (same : bytes message.val = m.toList) (length : target.val.length = 32 * (P.du * P.k + P.dv)) :
    key.encapsulate_to ps ops b message target k ⦃ (c, k) =>
      bytes c.val = (encaps P ek m).2.toList ∧ bytes k.val = (encaps P ek m).1.toList ⦄ := by
  obtain ⟨decoded, hash⟩ := valid
  simp only [encaps]
  step [encapsulation.EncapsulationKey.encapsulate_to]
  step with g_spec (m ++ H ek) (first := message.to_slice) (second := key.hash.to_slice)
    (by rw [Vector.toList_append, ← same, ← hash]; rfl)
  generalize G _ = derived at *
  step*
  step [encrypt_spec] using m, derived.2 by simp only [*]
  step* by simp_lists [*]

end Encapsulation

variable {key : decapsulation.DecapsulationKey ps} {dk : DecapsulationKey P}

theorem derive_spec (length : source.val.length = 64) :
    key.derive ps ops b source ⦃ r => ∃ ek dk, keyPairOf P source.val = some (ek, dk) ∧
      IsDecapsulationKey P r dk ∧ IsEncapsulationKey P r.public ek ∧
      r.has_seed ∧ r.seed'.val = source.val ⦄ := by
  have pair : keyPairOf P source.val = _ := KeyGen_internal_eq ..
  have d := bytes_firstBytes (l := source.val.slice 0 32) (n := 32) (by scalar_tac)
  have z := bytes_firstBytes (l := source.val.slice 32 64) (n := 32) (by scalar_tac)
  generalize firstBytes 32 (source.val.slice 0 32) = D, firstBytes 32 (source.val.slice 32 64) =
    Z at pair d z
  rw [decapsulation.DecapsulationKey.derive]
  step with expansion_new_spec as ⟨_, start, fresh⟩
  step
  step as ⟨_, same⟩
  step [g_spec] using D ++ #v[UInt8.ofNat P.k] as ⟨seeds, first, second⟩
  · rw [same, d, ← Implements.k (ps := ps), ← byte_cast]
    exact (Vector.toList_append (xs := D) (ys := #v[_])).symm
  step as ⟨part, part_eq⟩
  simp only [Shell.arch.barrier.declassify, ok_bind]
  rw [show seeds.setSlice 0#usize part = seeds from Array.ext_getElem fun i _ => by
    by_cases i < 32 <;> simp_lists [part_eq]]
  step as ⟨_, _, _, _, back⟩
  step with key_gen_spec D first second (.blank fresh start)
    as ⟨_, pke, s, size, hashing, decoded, sHat, exact, encoded⟩
  clear first second
  rw [keyGen] at pair
  generalize K_PKE.keyGen P D = keys at pair hashing decoded encoded
  step
  step [encapsulation.EncapsulationKey.as_bytes] as ⟨_, contents, _⟩
  step with expansion_finish_spec _ hashing (contents ▸ decoded.bytes) as ⟨_, _, hash⟩
  step as ⟨_, copied⟩
  subst copied
  step
  have seed := Array.val_from_slice (a := key.seed') length
  refine spec_ok.2 ⟨_, _, pair, ⟨⟨sHat, keys.1, Z, by rw [encoded], ?_, ⟨decoded, hash⟩, ?_⟩,
    fun _ => ?_⟩, ⟨decoded, hash⟩, rfl, seed⟩
  all_goals simp only [back _ size, seed, exact, z]
  exact ⟨_, pair⟩

/-- The error for a private key of the right length that fails a check. -/
def privateKeyError (dk : DecapsulationKey P) : error.Error :=
  if ExtraCoefficientCheck P dk then .KeyHashMismatch else .UnreducedCoefficient .DecapsulationKey

omit [Implements ps P] in
private theorem joined_slices (dk : DecapsulationKey P) :
    dk = ((slice dk 0 (384 * P.k) : Bytes (384 * P.k)) ++
      (slice dk (384 * P.k) (768 * P.k + 32) : EncapsulationKey P) ++
      (slice dk (768 * P.k + 32) (768 * P.k + 64) : Bytes 32) ++
      (slice dk (768 * P.k + 64) (768 * P.k + 96) : Bytes 32)).cast (by omega) :=
  Vector.ext fun i inside => by
    simp only [Vector.getElem_cast, Vector.getElem_append, getElem_slice]
    repeat' split
    all_goals exact getElem_congr_idx (by omega)

theorem decode_private_spec (dk : DecapsulationKey P) (same : bytes source.val = dk.toList)
    (blank : key.has_seed = false) :
    key.decode ps ops b source ⦃ (outcome, r) =>
      if ExtraCoefficientCheck P dk ∧ HashCheck P dk then
        outcome = .ok () ∧ IsDecapsulationKey P r dk ∧ r.has_seed = false
      else outcome = .error (privateKeyError dk) ⦄ := by
  have := length_of_bytes same
  obtain ⟨S, EK, Hash, Z, whole⟩ :
      ∃ (S : Bytes (384 * P.k)) (EK : EncapsulationKey P) (Hash Z : Bytes 32),
        dk = (S ++ EK ++ Hash ++ Z).cast (by omega) :=
    ⟨_, _, _, _, joined_slices dk⟩
  have part {l : List U8} {ℓ : Nat} (lo hi : Nat) (h : lo + ℓ = hi ∧ hi ≤ 768 * P.k + 96)
      (length : l.length = ℓ) (elements : ∀ i < ℓ, l[i]! = source.val[lo + i]!) :
      bytes l = (slice dk lo hi h).toList :=
    bytes_part same h (List.ext_getElem_default (by scalar_tac) (by simp_lists [elements]))
      ⟨rfl, rfl⟩
  step [decapsulation.DecapsulationKey.decode]
  step as ⟨s, _, _, _⟩
  step as ⟨ek, _, _, _⟩
  step as ⟨hash, z, _, _⟩
  have s_eq := part (l := s.val) (ℓ := 384 * P.k) 0 (384 * P.k) (by omega) (by scalar_tac)
    (by simp_lists [*])
  have ek_eq := part (l := ek.val) (ℓ := 384 * P.k + 32) (384 * P.k) (768 * P.k + 32) (by omega)
    (by scalar_tac) (by simp_lists [*])
  have hash_eq := part (l := hash.val) (ℓ := 32) (768 * P.k + 32) (768 * P.k + 64) (by omega)
    (by scalar_tac) (by simp_lists [*]; intros; congr 1; omega)
  have z_eq := part (l := z.val) (ℓ := 32) (768 * P.k + 64) (768 * P.k + 96) (by omega)
    (by scalar_tac) (by simp_lists [*]; intros; congr 1; omega)
  clear part
  simp only [privateKeyError, ExtraCoefficientCheck, HashCheck, slices_eq P whole]
    at s_eq ek_eq hash_eq z_eq ⊢
  have := length_of_bytes z_eq
  step as ⟨_, _, _, _, back⟩
  step with decode_vector_spec S s_eq as ⟨reduced, _, size, check, exact⟩
  rw [← Reduced_iff, ← Bool.eq_iff_iff] at check
  rw [← check]
  cases reduced
  · step* by simp
  step
  step with decode_public_spec EK ek_eq as ⟨valid, _, modulus, public_key⟩
  rw [← modulus]
  clear modulus
  cases valid
  · step* by simp
  step
  step with ConstantTime.compare_spec (A := H EK) (public_key rfl).hash hash_eq as ⟨_, mask⟩
  subst mask
  by_cases equal : H EK = Hash <;> simp only [equal, if_true, if_false, decide_true, decide_false]
  case neg => step* by simp
  step*
  refine ⟨⟨⟨ByteDecodeEach 12 S, EK, Z, ?_, by simpa only [back _ size] using exact rfl,
    public_key rfl, ?_⟩, by simp [blank]⟩, blank⟩
  · rwa [of_decide_eq_true check.symm, equal]
  · rw [← z_eq]
    subst_vars
    exact congrArg _ (List.ext_getElem_default (by scalar_tac)
      (by simp_lists [Nat.add_sub_cancel_left]))

theorem encode_spec (valid : IsDecapsulationKey P key dk)
    (length : target.val.length = 768 * P.k + 96) :
    key.encode ps ops b target ⦃ r => bytes r.val = dk.toList ⦄ := by
  obtain ⟨sHat, ek, z, rfl, exact, public_key, seed⟩ := valid.parts
  iterate 2 step [decapsulation.DecapsulationKey.encode]
  step as ⟨_, same, _⟩
  step with encode_vector_spec sHat (same ▸ exact) as ⟨_, _, start⟩
  step
  step as ⟨_, ek_eq⟩
  have := length_of_bytes ek_eq
  step*
  subst_vars
  simp only [Vector.toList_cast, Vector.toList_append, ← ek_eq, ← public_key.hash, ← seed,
    ‹_ = List.slice _ 32 64›]
  refine ((prefix_setSlice (prefix_setSlice (prefix_setSlice start ?_ ?_) ?_ ?_) ?_ ?_).eq_of_length
    ?_).symm
  all_goals
    try simp only [Vector.length_toList, List.length_append]
    scalar_tac

theorem decapsulate_on_spec (c : Ciphertext P) (valid : IsDecapsulationKey P key dk)
    (same : bytes source.val = c.toList) :
    key.decapsulate_on ps ops b source ⦃ r => bytes r._0.val = (decaps P dk c).toList ⦄ := by
  obtain ⟨sHat, ek, z, parts, exact, public_key, seed⟩ := valid.parts
  simp only [decaps, slices_eq P parts]
  clear parts
  step [decapsulation.DecapsulationKey.decapsulate_on] as ⟨_, contents, size⟩
  step with decrypt_spec sHat c (contents ▸ exact) size same as ⟨_, message⟩
  generalize K_PKE.Decrypt P _ c = m at message
  have := length_of_bytes same
  have : 4 ≤ P.du * P.k + P.dv ∧ P.du * P.k + P.dv ≤ 49 := by cases P <;> decide
  iterate 2 step
  step as ⟨head, rest, head_eq, rest_eq⟩
  step as ⟨zBytes, z_eq⟩
  have whole : bytes zBytes.val ++ bytes head.val ++ bytes rest.val = (z ++ c).toList := by
    rw [Vector.toList_append, ← seed, ← same, z_eq, List.append_assoc, ← bytes_append]
    simp_lists [*, List.slice, List.take_append_drop]
  step with rider_after_spec .shake256 (bytes rest.val) ⟨rfl, by scalar_tac⟩ as ⟨_, riding⟩
  step with g_beside_spec (m ++ H ek) (by rw [Vector.toList_append, ← message, ← public_key.hash])
    riding as ⟨_, _, riding, secret, coins⟩
  generalize G _ = derived at secret coins
  step as ⟨_, part⟩
  step as ⟨_, _, _, size, back⟩
  step with encrypt_beside_spec m derived.2 public_key.decoded message (part ▸ coins) riding size
    as ⟨_, _, riding, again⟩
  generalize K_PKE.encrypt P ek m derived.2 = c' at again
  clear head_eq rest_eq
  -- The two secrets are independent, and may come in either order.
  iterate 2 first
    | step with rider_finish_spec riding as ⟨_, _, rejection⟩
      rw [whole, ← SHA3.OnBytes.SHAKE256_eq, ← J] at rejection
    | step as ⟨k, k_eq⟩
      rw [← k_eq] at secret
      step as ⟨_, copied⟩
      rw [copied]
      have := Array.val_from_slice (a := Array.repeat 32#usize 0#u8) (length_of_bytes secret)
      clear copied k_eq
  clear whole
  step as ⟨_, stored, _⟩
  rw [back _ (length_of_bytes again)] at stored
  step with ConstantTime.compare_spec (B := c') same (stored ▸ again) as ⟨_, mask⟩
  subst mask
  by_cases equal : c = c' <;> simp only [equal, if_true, if_false] <;> step* by
    simp +decide only [*, if_false]

end Proofs.MLKEM

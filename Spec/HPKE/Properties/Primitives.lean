import Spec.ChaCha20Poly1305.Properties.Inverse
import Spec.GCM.Properties.Inverse
import Spec.HPKE.KEM
import Spec.X25519.Properties.Encoding
import Spec.XWing.Properties.Agreement

/-!
# HPKE's encodings, AEADs and KEMs

Each encoding decodes, and each AEAD opens what it seals. Each KEM's two secrets agree if those of
the ML-KEM or X25519 within it do.
-/

namespace Spec.HPKE

section Errors

variable {α β : Type} {a : α} {b : β}

theorem bind_eq_ok {x : Except Error α} {f : α → Except Error β} :
    x >>= f = .ok b ↔ ∃ a, x = .ok a ∧ f a = .ok b := by
  cases x <;> simp [bind, Except.bind]

theorem pure_eq_ok {a' : α} : (pure a : Except Error α) = .ok a' ↔ a = a' :=
  ⟨Except.ok.inj, congrArg _⟩

theorem ok_bind (f : α → Except Error β) : Except.ok a >>= f = f a := rfl

theorem orRaise_eq_ok {error : Error} {x : Option α} : orRaise error x = .ok a ↔ x = some a := by
  cases x <;> simp [orRaise]

end Errors

/-! ## Encodings -/

/-- OS2IP(I2OSP(n, w)) = n. -/
theorem int_I2OSP {n w : Nat} (fits : n < 2 ^ (8 * w)) :
    BigEndian.int (BigEndian.bitsOfBytes (I2OSP n w)) = n := by
  rw [I2OSP, BigEndian.int_bytes, Nat.mod_eq_of_lt fits]

/-- A string with its length in front can be told from whatever follows it. -/
theorem lengthPrefixed_append_inj {x y X Y rest rest' : List Byte} (hx : lengthPrefixed x = .ok X)
    (hy : lengthPrefixed y = .ok Y) (same : X ++ rest = Y ++ rest') : x = y ∧ rest = rest' := by
  have parts {x X} (h : lengthPrefixed x = .ok X) :
      x.length < 2 ^ (8 * 2) ∧ I2OSP x.length 2 ++ x = X := by
    unfold lengthPrefixed at h
    split at h
    · cases h
    · exact ⟨by omega, pure_eq_ok.mp h⟩
  obtain ⟨x_fits, rfl⟩ := parts hx
  obtain ⟨y_fits, rfl⟩ := parts hy
  rw [List.append_assoc, List.append_assoc] at same
  have ⟨lengths, tails⟩ := List.append_inj same (by simp [I2OSP])
  exact List.append_inj tails (by rw [← int_I2OSP x_fits, lengths, int_I2OSP y_fits])

private theorem TypeCheck_toList {n : Nat} (B : Bytes n) : MLKEM.TypeCheck n B.toList = some B :=
  dif_pos Vector.length_toList

theorem KEM.DeserializePublicKey_toList (kem : KEM) (pk : Bytes kem.Npk) :
    kem.DeserializePublicKey pk.toList = .ok pk :=
  orRaise_eq_ok.mpr (TypeCheck_toList pk)

/-- A serialized private key is read back as it is, and has the public key of the original. -/
theorem KEM.DeserializePrivateKey_Serialize {kem : KEM} (listed : kem ∈ KEM.all)
    (sk : Bytes kem.Nsk) :
    kem.DeserializePrivateKey (kem.SerializePrivateKey sk).toList =
        .ok (kem.SerializePrivateKey sk) ∧
      kem.pk (kem.SerializePrivateKey sk) = kem.pk sk := by
  rw [DeserializePrivateKey, TypeCheck_toList]
  have unchanged {kem : KEM} (identity : ∀ sk, kem.SerializePrivateKey sk = sk) (sk) :
      kem.SerializePrivateKey (kem.SerializePrivateKey sk) = kem.SerializePrivateKey sk ∧
        kem.pk (kem.SerializePrivateKey sk) = kem.pk sk := by
    simp only [identity, and_self]
  refine And.imp_left (congrArg Except.ok) ?_
  simp only [all, List.mem_cons, List.not_mem_nil, or_false] at listed
  obtain rfl | listed := listed
  · exact ⟨X25519.clamp_clamp sk, X25519.X25519_clamp sk _⟩
  · obtain rfl | rfl | rfl | rfl := listed <;> exact unchanged (fun _ => rfl) sk

/-! ## AEADs -/

namespace AEAD

theorem splitTag_append (C : List Byte) (T : Bytes 16) : splitTag (C ++ T.toList) = .ok (C, T) := by
  simp [splitTag, pure_eq_ok, Vector.toList]

/-- `aead` opens what it seals. -/
def Correct (aead : AEAD) : Prop :=
  ∀ key nonce aad pt ct, aead.Seal key nonce aad pt = .ok ct → aead.Open key nonce aad ct = .ok pt

theorem AES_GCM_correct (id : Nat) (V : AES.Variant) : (AES_GCM id V).Correct := by
  intro key nonce aad pt ct
  simp only [AES_GCM, bind_eq_ok, orRaise_eq_ok, pure_eq_ok, GCM.OnBytes.GCM_AD_iff_GCM_AE]
  rintro ⟨⟨C, T⟩, sealed, rfl⟩
  exact ⟨_, splitTag_append C ⟨T.toArray, (GCM.OnBytes.lengths_of_GCM_AE sealed).2⟩, sealed⟩

theorem ChaCha20Poly1305_correct : ChaCha20Poly1305.Correct := by
  intro key nonce aad pt ct
  simp only [ChaCha20Poly1305, bind_eq_ok, orRaise_eq_ok, pure_eq_ok,
    Spec.ChaCha20Poly1305.decrypt_iff_encrypt]
  rintro ⟨⟨C, T⟩, sealed, rfl⟩
  exact ⟨_, splitTag_append C T, sealed⟩

theorem all_correct : ∀ aead ∈ all, aead.Correct := by
  simp only [all, List.forall_mem_cons]
  exact ⟨AES_GCM_correct _ _, AES_GCM_correct _ _, ChaCha20Poly1305_correct, nofun, nofun⟩

end AEAD

/-! ## KEMs -/

namespace KEM

open X25519 (Commute)

/-- If encapsulation to the public key of `skR` succeeds, decapsulation gives the same secret. -/
def Agrees (kem : KEM) (skR : Bytes kem.Nsk) (random : Bytes kem.Nrandom) : Prop :=
  ∀ secret enc, kem.Encap (kem.pk skR) random = .ok (secret, enc) →
    kem.Decap enc.toList skR = .ok secret

/-- `Agrees`, for the Auth modes. -/
def AuthAgrees (kem : KEM) (skR skS : Bytes kem.Nsk) (random : Bytes kem.Nrandom) : Prop :=
  ∀ secret enc, kem.AuthEncap (kem.pk skR) skS random = .ok (secret, enc) →
    kem.AuthDecap enc.toList skR (kem.pk skS) = .ok secret

private theorem DH_comm {a b : Bytes 32} (commute : Commute a b) :
    DHKEM.DH a (DHKEM.pk b) = DHKEM.DH b (DHKEM.pk a) := by
  unfold Commute at commute
  simp only [DHKEM.DH, DHKEM.pk, X25519.sharedSecret, commute]

private theorem pk_of_GenerateKeyPair {random skE pkE : Bytes 32}
    (generated : DHKEM.GenerateKeyPair random = .ok (skE, pkE)) : pkE = DHKEM.pk skE := by
  simp only [DHKEM.GenerateKeyPair, DHKEM.DeriveKeyPair, bind_eq_ok, pure_eq_ok,
    Prod.mk.injEq] at generated
  obtain ⟨_, _, rfl, derived⟩ := generated
  exact derived.symm

theorem DHKEM_X25519_agrees {skR random : Bytes 32}
    (commute : ∀ skE pkE, DHKEM.GenerateKeyPair random = .ok (skE, pkE) → Commute skE skR) :
    DHKEM_X25519.Agrees skR random := by
  simp only [Agrees, DHKEM_X25519, DHKEM.Encap, DHKEM.Decap, DHKEM.DeserializePublicKey,
    TypeCheck_toList, bind_eq_ok, pure_eq_ok, orRaise_eq_ok, Prod.mk.injEq]
  rintro _ _ ⟨⟨skE, pkE⟩, generated, dh, exchanged, secret, expanded, rfl, rfl⟩
  refine ⟨_, rfl, dh, ?_, expanded⟩
  rw [← exchanged, DH_comm (commute _ _ generated), ← pk_of_GenerateKeyPair generated]

theorem DHKEM_X25519_authAgrees {skR skS random : Bytes 32} (static : Commute skS skR)
    (commute : ∀ skE pkE, DHKEM.GenerateKeyPair random = .ok (skE, pkE) → Commute skE skR) :
    DHKEM_X25519.AuthAgrees skR skS random := by
  simp only [AuthAgrees, DHKEM_X25519, DHKEM.AuthEncap, DHKEM.AuthDecap, DH_comm static,
    DHKEM.DeserializePublicKey, TypeCheck_toList, bind_eq_ok, pure_eq_ok, orRaise_eq_ok,
    Prod.mk.injEq]
  rintro _ _ ⟨⟨skE, pkE⟩, generated, dh, exchanged, dh', exchanged', secret, expanded, rfl, rfl⟩
  refine ⟨_, rfl, dh, ?_, dh', exchanged', expanded⟩
  rw [← exchanged, DH_comm (commute _ _ generated), ← pk_of_GenerateKeyPair generated]

attribute [local irreducible] MLKEM.Total.KeyGen_internal MLKEM.Total.Encaps_internal
  MLKEM.Total.Decaps X25519.X25519

theorem ML_KEM_agrees {P : MLKEM.ParameterSet} {skR : Bytes 64} {m : Bytes 32}
    (decapsulates : MLKEM.Total.Decapsulates P (slice skR 0 32) (slice skR 32 64) m) :
    (ML_KEM P).Agrees skR m := by
  simp only [MLKEM.Total.Decapsulates] at decapsulates
  simp only [Agrees, ML_KEM, ML_KEM.Encap, ML_KEM.Decap, ML_KEM.expandDecapsKey,
    MLKEM.CiphertextCheck, TypeCheck_toList, orRaise, ok_bind]
  intro secret enc sent
  split at sent
  · rw [pure_bind, pure_eq_ok] at sent
    rw [sent] at decapsulates
    exact congrArg _ decapsulates
  · cases sent

theorem MLKEM768_X25519_agrees {skR : Bytes 32} {eseed : Bytes 64}
    (agree : XWing.PartsAgree skR eseed) : MLKEM768_X25519.Agrees skR eseed := by
  simp only [Agrees, MLKEM768_X25519, Hybrid.Encap, Hybrid.Decap, TypeCheck_toList, bind_eq_ok,
    orRaise_eq_ok, pure_eq_ok]
  exact fun _ enc sent => ⟨enc, rfl, XWing.Decapsulate_Encapsulate agree sent⟩

end KEM

end Spec.HPKE

import Aeneas.Extracted.HPKE.Kem.Dhkem
import Proofs.HPKE.Kem
import Proofs.MLKEM.Checks
import Proofs.X25519.Main

/-! # DHKEM(X25519, HKDF-SHA256) meets the contracts of `Kem` -/

namespace Proofs.HPKE

open Aeneas qedcrypt hpke.kem hpke.kem.dhkem Spec
open Spec.HPKE (KEM)
open Spec.HPKE.DHKEM (kdf DH ExtractAndExpand)
open Proofs.XWing (sized_spec)

attribute [local irreducible] Spec.X25519.X25519 Spec.X25519.clamp HPKE.TwoStageKDF.LabeledExtract
  HPKE.TwoStageKDF.LabeledExpand

def IsDHPublic (key : x25519.PublicKey) (pk : Bytes 32) : Prop := bytes key._0.val = pk.toList

/-- `key` is `sk`, but for the bits that X25519 clamps. -/
def IsDHPrivate (key : x25519.PrivateKey) (sk : Bytes 32) : Prop :=
  Proofs.X25519.Valid key ∧ Spec.X25519.clamp (firstBytes 32 key.bytes.val) = Spec.X25519.clamp sk

variable {key : x25519.PrivateKey} {sk : Bytes 32}

private theorem same_scalar (valid : IsDHPrivate key sk) (u : Bytes 32) :
    Spec.X25519.X25519 (firstBytes 32 key.bytes.val) u = Spec.X25519.X25519 sk u := by
  rw [← Spec.X25519.X25519_clamp, valid.2, Spec.X25519.X25519_clamp]

private theorem own_public (valid : IsDHPrivate key sk) :
    bytes key.public._0.val = (HPKE.DHKEM.pk sk).toList :=
  Eq.trans valid.1 (congrArg _ (same_scalar valid _))

/-- Not by `rfl`: to compare two `do` blocks, the kernel would evaluate X25519. -/
private theorem ok_then {α β : Type} (a : α) (f : α → Except HPKE.Error β) : .ok a >>= f = f a :=
  pure_bind a f

variable [Cpu]

private theorem dh_spec {peer : x25519.PublicKey} {pk : Bytes 32} (valid : IsDHPrivate key sk)
    (same : IsDHPublic peer pk) : key.exchange peer ⦃ result =>
      (∃ secret, result = .ok secret ∧ DH sk pk = .ok (bytes secret._0.val)) ∨
        result = .error .ZeroSharedSecret ∧ DH sk pk = .error .ValidationError ⦄ := by
  have exchanged := Proofs.X25519.exchange_spec key peer
  rw [firstBytes_eq same, show Spec.X25519.sharedSecret _ pk = Spec.X25519.sharedSecret sk pk by
    simp only [Spec.X25519.sharedSecret, same_scalar valid]] at exchanged
  rw [DH]
  generalize Spec.X25519.sharedSecret sk pk = shared at exchanged
  cases shared
  · exact spec_mono exchanged fun _ refused => .inr ⟨refused, rfl⟩
  · exact spec_mono exchanged fun _ ⟨secret, result, same⟩ => .inl ⟨secret, result, same ▸ rfl⟩

private theorem clamped_key_spec {source : Array U8 32#usize}
    (same : bytes source.val = sk.toList) :
    clamped_key source ⦃ key => IsDHPrivate key sk ∧
      Stores DhKemX25519.Kem key (Spec.X25519.clamp sk) ⦄ := by
  refine spec_bind (Proofs.X25519.clamp_spec source) fun _ clamped =>
    spec_bind (Proofs.X25519.new_spec _) fun key ⟨kept, valid⟩ =>
    spec_bind AEAD.wipe_spec fun _ _ => ?_
  rw [← kept, firstBytes_eq same] at clamped
  exact spec_ok.2 ⟨⟨valid, by rw [firstBytes_eq clamped, Spec.X25519.clamp_clamp]⟩,
    spec_ok.2 (congrArg some clamped)⟩

variable {a b c : Slice U8} {three : [a, b, c].length = (3#usize).val} {INFO : List Byte}

private theorem secret_spec {prk PRK} {label : Slice U8} (name : List Byte)
    (key : HKDF.IsKey (ops := sha2.Sha256.Hash) prk PRK)
    (info : bytes a.val ++ bytes b.val ++ bytes c.val = INFO)
    (named : bytes label.val = name := by rfl) :
    expand prk label (.make 3#usize [a, b, c] three) ⦃ r => ∃ OKM,
      kdf.LabeledExpand HPKE.DHKEM.suite_id PRK name INFO 32 = .ok OKM ∧
        bytes r._0.val = OKM.toList ⦄ := by
  refine spec_bind (suite_id_spec _) fun _ id =>
    spec_bind (expand_short_spec name 32 key id info ⟨rfl, by decide⟩ named) ?_
  rintro ⟨_, _⟩ ⟨rfl, OKM, expected, same⟩
  exact spec_bind (massert_spec rfl) fun _ _ => spec_ok.2
    ⟨OKM, expected, by rwa [Array.val_from_slice (length_of_bytes same)]⟩

private theorem extract_and_expand_spec {first : Array U8 32#usize} {second : Slice U8}
    (dh : List Byte) (joined : bytes first.val ++ bytes second.val = dh)
    (info : bytes a.val ++ bytes b.val ++ bytes c.val = INFO) (short : second.val.length ≤ 32) :
    extract_and_expand first second (.make 3#usize [a, b, c] three) ⦃ r => ∃ OKM,
      ExtractAndExpand dh INFO = .ok OKM ∧ bytes r._0.val = OKM.toList ⦄ := by
  subst joined
  step [extract_and_expand] as ⟨len, _⟩
  iterate 2
    step
    step as ⟨_, copied⟩
    rw [copied]
  refine spec_bind (suite_id_spec _) fun _ id => ?_
  step as ⟨both, part⟩
  refine spec_bind (extract_key_spec (ascii "eae_prk") id) fun _ prk =>
    spec_bind AEAD.wipe_spec fun _ _ => secret_spec (ascii "shared_secret") ?_ info
  rwa [show bytes both.val = bytes first.val ++ bytes second.val from part ▸ XWing.bytes_front
    (XWing.prefix_joined (a := .repeat 64#usize 0#u8) (first := first.to_slice) (mid := 32#usize)
      (by scalar_tac)) (by scalar_tac)] at prk

private theorem derive_key_spec {k : DhKemX25519} (ikm : Slice U8) :
    DhKemX25519.Operations.derive_key k ikm ⦃ key =>
      ∃ sk, HPKE.DHKEM.DeriveKeyPair (bytes ikm.val) = .ok (sk, HPKE.DHKEM.pk sk) ∧
        IsDHPrivate key sk ∧ Stores DhKemX25519.Kem key (Spec.X25519.clamp sk) ⦄ :=
  spec_bind (suite_id_spec _) fun _ id =>
    spec_bind (extract_key_spec (ascii "dkp_prk") id) fun _ prk =>
    spec_bind (secret_spec (INFO := []) (ascii "sk") prk rfl) fun _ ⟨sk, expected, same⟩ =>
    spec_mono (clamped_key_spec same) fun _ made =>
      ⟨sk, HPKE.bind_eq_ok.2 ⟨sk, expected, rfl⟩, made⟩

private theorem encap_spec {k recipient pkR sender skS randomness enc}
    (valid : IsDHPublic recipient pkR) (related : Option.Rel IsDHPrivate sender skS) :
    (DhKemX25519.Operations.encap k recipient sender randomness enc).spec
      (Sends .DHKEM_X25519 pkR skS randomness) := by
  rw [DhKemX25519.Operations.encap, AEAD.check_length_eq, ok_bind]
  by_cases length : randomness.val.length = (32#usize).val
  case neg =>
    rw [if_neg length]
    exact spec_ok.2 ((if_neg length).mpr (congrArg Except.error (if_neg fun h => h.2 rfl).symm))
  rw [if_pos length]
  refine spec_bind (derive_key_spec randomness) fun ephemeral ⟨skE, derived, own, _⟩ => ?_
  rw [bytes_firstBytes (n := 32) length] at derived
  simp only [x25519.PrivateKey.public_key, x25519.PublicKey.as_bytes, ok_bind]
  refine spec_bind (set_spec (own_public own) (by decide)) fun _ enclosed => ?_
  refine spec_mono ?_ fun _ => (if_pos length).mpr
  refine spec_bind (dh_spec own valid) ?_
  rintro _ (⟨dh, rfl, first⟩ | ⟨rfl, first⟩) <;> obtain @⟨_, skS, static⟩ | _ := related <;>
    rw [KEM.EncapFrom] <;>
    simp only [KEM.DHKEM_X25519, HPKE.DHKEM.GenerateKeyPair, derived, ok_then,
      HPKE.DHKEM.Encap, HPKE.DHKEM.AuthEncap, first, bind_assoc, ok_bind]
  · refine spec_bind (dh_spec static valid) ?_
    rintro _ (⟨more, rfl, second⟩ | ⟨rfl, second⟩) <;>
      simp only [second, ok_then, bind_assoc, ok_bind]
    · exact spec_bind (extract_and_expand_spec _ rfl rfl (by simp)) fun _ ⟨OKM, expected, same⟩ =>
        spec_ok.2 (.inl ⟨_, (OKM, _), rfl, HPKE.bind_eq_ok.2
          ⟨OKM, by rwa [← own_public own, ← valid, ← own_public static], rfl⟩, same, enclosed⟩)
    · exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, .head _, trivial⟩)
  · exact spec_bind (extract_and_expand_spec _ (List.append_nil _) (List.append_nil _) (by simp))
      fun _ ⟨OKM, expected, same⟩ => spec_ok.2 (.inl ⟨_, (OKM, _), rfl,
        HPKE.bind_eq_ok.2 ⟨OKM, by rwa [← own_public own, ← valid], rfl⟩, same, enclosed⟩)
  all_goals exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, .head _, trivial⟩)

private theorem decap_spec {k sender pkS enc} (valid : IsDHPrivate key sk)
    (related : Option.Rel IsDHPublic sender pkS) :
    (DhKemX25519.Operations.decap k key sender enc).spec (Receives .DHKEM_X25519 sk pkS enc) := by
  have zero : (.ValidationError, .ZeroSharedSecret) ∈ decapErrors .DHKEM_X25519 enc :=
    .tail _ (.tail _ (.head _))
  unfold Receives
  refine spec_bind sized_spec ?_
  rintro _ (⟨length : _ = 32, peer, rfl, same⟩ | ⟨length : _ ≠ 32, rfl⟩)
  case inr =>
    refine spec_ok.2 (.inr ⟨_, _, rfl, ?_, .head _, trivial⟩)
    cases pkS <;> rw [KEM.DecapFrom] <;>
      simp only [KEM.DHKEM_X25519, HPKE.DHKEM.Decap, HPKE.DHKEM.AuthDecap, if_neg length,
        HPKE.DHKEM.DeserializePublicKey, MLKEM.typeCheck_bytes] <;> rfl
  have parsed : HPKE.DHKEM.DeserializePublicKey (bytes enc.val) = .ok (firstBytes 32 enc.val) := by
    rw [HPKE.DHKEM.DeserializePublicKey, MLKEM.typeCheck_bytes, if_pos length, HPKE.orRaise]
  simp only [x25519.PublicKey.new, x25519.PrivateKey.public_key, x25519.PublicKey.as_bytes, ok_bind]
  refine spec_bind (dh_spec valid ((congrArg bytes same).trans (bytes_firstBytes length))) ?_
  generalize decapErrors _ _ = errors at zero
  rintro _ (⟨dh, rfl, first⟩ | ⟨rfl, first⟩) <;> obtain @⟨_, pkS, static⟩ | _ := related <;>
    rw [KEM.DecapFrom] <;> simp only [KEM.DHKEM_X25519, parsed, ok_then, HPKE.DHKEM.Decap,
      HPKE.DHKEM.AuthDecap, first, bind_assoc, ok_bind]
  · refine spec_bind (dh_spec valid static) ?_
    rintro _ (⟨more, rfl, second⟩ | ⟨rfl, second⟩) <;>
      simp only [second, ok_then, bind_assoc, ok_bind]
    · exact spec_bind (extract_and_expand_spec _ rfl rfl (by simp)) fun _ ⟨OKM, expected, same⟩ =>
        spec_ok.2 (.inl ⟨_, OKM, rfl, by rwa [← own_public valid, ← static], same⟩)
    · exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, zero, trivial⟩)
  · exact spec_bind (extract_and_expand_spec _ (List.append_nil _) (List.append_nil _) (by simp))
      fun _ ⟨OKM, expected, same⟩ =>
        spec_ok.2 (.inl ⟨_, OKM, rfl, by rwa [← own_public valid], same⟩)
  all_goals exact spec_ok.2 (.inr ⟨_, _, rfl, rfl, zero, trivial⟩)

instance dhkem_x25519 {k} :
    Encapsulates DhKemX25519.Kem k .DHKEM_X25519 IsDHPublic IsDHPrivate where
  id := spec_ok.2 rfl
  lengths := ⟨spec_ok.2 rfl, spec_ok.2 rfl⟩
  public_of valid := spec_ok.2 (own_public valid)
  public_bytes valid := spec_ok.2 valid
  encap := encap_spec (k := k)
  decap := decap_spec (k := k)

instance dhkem_keys {k} : HasKeys DhKemX25519.Kem k .DHKEM_X25519 IsDHPublic IsDHPrivate where
  derive_key := derive_key_spec (k := k)
  private_bytes {key _} valid :=
    ⟨_, spec_ok.2 (congrArg some (bytes_firstBytes key.bytes.property)), valid.2⟩
  parse_private input := by
    refine spec_bind sized_spec ?_
    rintro _ (⟨length, _, rfl, same⟩ | ⟨length, rfl⟩)
    · refine spec_bind (clamped_key_spec ((congrArg bytes same).trans (bytes_firstBytes length)))
        fun key ⟨⟨valid, clamped⟩, stored⟩ => spec_ok.2 ((if_pos length).mpr ?_)
      exact ⟨key, rfl, ⟨valid, clamped.trans (Spec.X25519.clamp_clamp _).symm⟩, stored⟩
    · exact spec_ok.2 ((if_neg length).mpr rfl)
  parse_public input := by
    refine spec_bind sized_spec ?_
    rintro _ (⟨length, _, rfl, same⟩ | ⟨length, rfl⟩)
    · exact spec_ok.2 ((if_pos length).mpr
        (.inl ⟨_, rfl, (congrArg bytes same).trans (bytes_firstBytes length)⟩))
    · exact spec_ok.2 ((if_neg length).mpr rfl)

end Proofs.HPKE

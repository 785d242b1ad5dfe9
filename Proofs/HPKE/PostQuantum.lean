import Aeneas.Extracted.HPKE.Kem.PostQuantum
import Proofs.HPKE.Kem
import Proofs.XWing.Main

/-! # ML-KEM and X-Wing meet the contracts of `Kem` -/

namespace Proofs.HPKE

open Aeneas qedcrypt hpke.kem mlkem Spec Proofs.MLKEM
open Spec.HPKE (KEM OneStageKDF)
open Spec.MLKEM (ParameterSet ModulusCheck)
open mlkem.values (SharedSecret)

attribute [local irreducible] Spec.MLKEM.Total.KeyGen_internal Spec.MLKEM.Total.Encaps_internal
  Spec.MLKEM.Total.Decaps ModulusCheck Spec.XWing.EncapsulateDerand Spec.XWing.Decapsulate
  Spec.XWing.expandDecapsulationKey OneStageKDF.LabeledDerive

variable [Cpu]

/-! ## The bodies that the macro `kem!` repeats -/

section Shared

variable {Key Sender C : Type} {kem : KEM} {n : Usize}

private def deriveWith (id : U16) (from_seed : Array U8 n → Result Key) (ikm : Slice U8) :
    Result Key := do
  let label := Array.make 13#usize [68#u8, 101#u8, 114#u8, 105#u8, 118#u8, 101#u8, 75#u8, 101#u8,
    121#u8, 80#u8, 97#u8, 105#u8, 114#u8]
  let seed := (Array.repeat n 0#u8).from_slice <| ← hpke.labeled.derive sha3.Shake256.Xof
    (← suite_id id).to_slice (Array.make 1#usize [ikm]).to_slice label.to_slice
    (Array.make 0#usize []).to_slice (Array.repeat n 0#u8).to_slice
  let key ← from_seed seed
  let _ ← storage.wipe (storage.array.Zero n storage.u8.Zero) seed
  ok key

private def encapWith (encapsulate : Array U8 n → Result (C × SharedSecret))
    (as_bytes : C → Result (Slice U8)) (sender : Option Sender) (randomness : Slice U8)
    (enc : Encapsulation) : Result (Except error.Error SharedSecret × Encapsulation) := do
  if Option.is_some sender then ok (.error .UnsupportedAuthMode, enc) else
  match ← error.sized n .Randomness randomness with
  | .error e => ok (.error e, enc)
  | .ok randomness =>
    let (ciphertext, secret) ← encapsulate randomness
    ok (.ok secret, ← enc.set (← as_bytes ciphertext))

private def decapWith (n : Usize) (from_bytes : Slice U8 → Result (Except error.Error C))
    (decapsulate : C → Result SharedSecret) (sender : Option Sender) (enc : Slice U8) :
    Result (Except error.Error SharedSecret) := do
  if Option.is_some sender then ok (.error .UnsupportedAuthMode) else
  match ← error.check_length .Encapsulation enc n with
  | .error e => ok (.error e)
  | .ok _ =>
    match ← from_bytes enc with
    | .error e => ok (.error e)
    | .ok ciphertext => ok (.ok (← decapsulate ciphertext))

private theorem deriveWith_spec {id : U16} {from_seed : Array U8 n → Result Key} {ikm : Slice U8}
    {post : Key → Prop} (short : n.val ≤ 65535)
    (next : ∀ seed, OneStageKDF.SHAKE256.LabeledDerive (HPKE.kemSuiteId id.val) (bytes ikm.val)
      (ascii "DeriveKeyPair") [] n.val = .ok (firstBytes _ seed.val) → (from_seed seed).spec post) :
    (deriveWith id from_seed ikm).spec post := by
  refine spec_bind (suite_id_spec id) fun _ named => spec_bind (derive_spec (ascii "DeriveKeyPair")
    n.val shake256_squeezes named ⟨by simp, short⟩) fun _ ⟨_, derived, same⟩ =>
    spec_bind (next _ ?_) fun _ made => spec_bind AEAD.wipe_spec fun _ _ => spec_ok.2 made
  rw [Array.val_from_slice (length_of_bytes same), firstBytes_eq same]
  simpa [HKDF.joined] using derived

omit [Cpu] in
private theorem encapWith_spec {encapsulate as_bytes} {sender : Option Sender}
    {IsPrivate pkR skS randomness enc} (related : Option.Rel IsPrivate sender skS)
    (sizes : n.val = kem.Nrandom ∧ kem.Nenc ≤ 1568 ∧ ¬IsDHKEM kem)
    (noAuth : ∀ skS random, kem.AuthEncap pkR skS random = .error .AuthUnsupported)
    (sends : ∀ m : Array U8 n, encapsulate m ⦃ r => ∃ sent,
      kem.Encap pkR (firstBytes _ m.val) = .ok sent ∧ bytes r.2._0.val = sent.1.toList ∧
        as_bytes r.1 ⦃ c => bytes c.val = sent.2.toList ⦄ ⦄) :
    (encapWith (C := C) encapsulate as_bytes sender randomness enc).spec
      (Sends kem pkR skS randomness) := by
  unfold Sends
  cases related
  · refine spec_ok.2 ?_
    split
    · exact .inr ⟨_, _, rfl, noAuth .., .tail _ (.head _), trivial⟩
    · simp [randomnessError, sizes.2.2]
  refine spec_bind XWing.sized_spec ?_
  rintro _ (⟨length, m, rfl, same⟩ | ⟨length, rfl⟩) <;> rw [sizes.1] at length
  · refine spec_bind (sends m) fun (_, _) ⟨sent, expected, secret, ciphertext⟩ =>
      spec_bind ciphertext fun _ c => spec_bind (set_spec c sizes.2.1) fun _ enclosed => ?_
    exact spec_ok.2 ((if_pos length).mpr (.inl ⟨_, sent, rfl, same ▸ expected, secret, enclosed⟩))
  · exact spec_ok.2 ((if_neg length).mpr (by simp [randomnessError, ← sizes.1]))

omit [Cpu] in
private theorem decapWith_spec {from_bytes decapsulate} {sender : Option Sender}
    {IsPublic skR pkS enc} {Decaps : Bytes kem.Nenc → Bytes kem.Nsecret}
    (related : Option.Rel IsPublic sender pkS) (size : n.val = kem.Nenc)
    (noAuth : ∀ pkS, kem.AuthDecap (bytes enc.val) skR pkS = .error .AuthUnsupported)
    (form : kem.Decap (bytes enc.val) skR = do
      return Decaps (← HPKE.orRaise .DecapError (Spec.MLKEM.TypeCheck kem.Nenc (bytes enc.val))))
    (receives : enc.val.length = kem.Nenc → from_bytes enc ⦃ result => ∃ c, result = .ok c ∧
      decapsulate c ⦃ r => bytes r._0.val = (Decaps (firstBytes _ enc.val)).toList ⦄ ⦄) :
    (decapWith (C := C) n from_bytes decapsulate sender enc).spec (Receives kem skR pkS enc) := by
  cases related
  · exact spec_ok.2 (.inr ⟨_, _, rfl, noAuth _, by simp [decapErrors, encapErrors], trivial⟩)
  rw [decapWith, if_neg nofun, AEAD.check_length_eq, ok_bind, size]
  rw [typeCheck_bytes] at form
  by_cases length : enc.val.length = kem.Nenc <;> simp only [length, if_true, if_false] at form ⊢
  · refine spec_bind (receives length) ?_
    rintro _ ⟨c, rfl, received⟩
    exact spec_bind received fun _ same => spec_ok.2 (.inl ⟨_, _, rfl, form, same⟩)
  · exact spec_ok.2 (.inr ⟨_, .DecapError, rfl, form, by simp [decapErrors, ← size], trivial⟩)

end Shared

/-! ## ML-KEM -/

section MLKEM

variable {T : Type} {ps : params.ParameterSet T} {P : ParameterSet}
  {key : decapsulation.DecapsulationKey ps}

/-- `key` is the decapsulation key `dk` of FIPS 203, whose encapsulation key passes its check. -/
def IsExpanded (P : ParameterSet) (key : decapsulation.DecapsulationKey ps)
    (dk : Spec.MLKEM.DecapsulationKey P) : Prop :=
  IsKeyPair P key (slice dk (384 * P.k) (768 * P.k + 32), dk)

/-- `key` was expanded from the seed `sk`, and keeps it. -/
structure IsSeeded (P : ParameterSet) (key : decapsulation.DecapsulationKey ps) (sk : Bytes 64) :
    Prop where
  seed : key.seed ps ⦃ r => r.map (bytes ·.val) = some sk.toList ⦄
  pair :
    IsKeyPair P key ((HPKE.ML_KEM.expandDecapsKey P sk).2, (HPKE.ML_KEM.expandDecapsKey P sk).1)

omit [Cpu] in
theorem isSeeded_of_generated {seed : List U8} (generated : IsGenerated P seed key)
    (length : seed.length = 64) : IsSeeded P key (firstBytes 64 seed) := by
  have same := bytes_firstBytes length
  generalize firstBytes 64 seed = sk at same
  refine ⟨?_, generated.isKeyPair (d := slice sk 0 32) (z := slice sk 32 64)
    (by rw [same, XWing.toList_slice]) (by rw [same, XWing.toList_slice])⟩
  obtain ⟨_, _, _, _, _, kept⟩ := generated
  refine spec_mono kept fun r stored => ?_
  obtain ⟨_, rfl, rfl⟩ := Option.map_eq_some_iff.1 stored
  exact congrArg some same

omit [Cpu] in
private theorem isExpanded_of_pair {ek dk} (pair : IsKeyPair P key (ek, dk)) :
    IsExpanded P key dk := by
  have embedded := (spec_ok (x := key.public)).1 (encapsulation_key pair.dk)
  rwa [IsExpanded,
    Vector.toList_inj.1 (embedded.decoded.bytes.symm.trans pair.ek.valid.decoded.bytes)]

/-- The impl of `Kem` that the macro gives each parameter set. -/
@[reducible] private def mlkemOps (ps : params.ParameterSet T) (id : U16)
    (privateClone : Core.Clone (decapsulation.DecapsulationKey ps))
    (publicClone : Core.Clone (encapsulation.EncapsulationKey ps)) : Kem T where
  id _ := ok id
  encapsulation_len _ := ok ps.CIPHERTEXT_LEN
  randomness_len _ := ok 32#usize
  toOperations := {
    PrivateKey := decapsulation.DecapsulationKey ps
    PublicKey := encapsulation.EncapsulationKey ps
    PrivateKey_Clone := privateClone
    PublicKey_Clone := publicClone
    derive_key _ := deriveWith id (decapsulation.DecapsulationKey.from_seed ps)
    public_of key := ok key.public
    public_bytes key := key.as_bytes ps
    private_bytes key := do
      match ← key.seed ps with
      | none => ok none
      | some seed => ok (some seed.to_slice)
    parse_private _ := decapsulation.DecapsulationKey.from_seed_slice ps
    parse_public _ := encapsulation.EncapsulationKey.from_bytes ps
    encap _ key := encapWith (key.encapsulate_deterministic ps) (values.Ciphertext.as_bytes ps)
    decap _ key :=
      decapWith ps.CIPHERTEXT_LEN (values.Ciphertext.from_bytes ps) (key.decapsulate ps) }

variable [implements : Implements ps P] {id : U16} {k : T}
  {privateClone : Core.Clone (decapsulation.DecapsulationKey ps)}
  {publicClone : Core.Clone (encapsulation.EncapsulationKey ps)}
  (named : id.val = HPKE.ML_KEM.kem_id P)
include named

private theorem expanded_encapsulates :
    Encapsulates (mlkemOps ps id privateClone publicClone) k (expandedKEM P) (IsChecked P)
      (IsExpanded P) where
  id := spec_ok.2 named
  lengths := ⟨spec_ok.2 implements.c, spec_ok.2 rfl⟩
  public_of valid := spec_ok.2 valid.ek
  public_bytes valid := key_bytes_spec valid.valid
  encap {_ pkR _ _ _ _} valid related := by
    refine encapWith_spec related (by cases P <;> decide) (fun _ _ => rfl) fun m =>
      spec_mono (encapsulate_total valid.valid (bytes_firstBytes m.property)) fun r sent =>
        ⟨(firstBytes 32 r.2._0.val, ciphertextOf P r.1), ?_, bytes_firstBytes r.2._0.property,
          ciphertext_as_bytes r.1⟩
    exact (if_pos valid.reduced).trans (congrArg Except.ok sent)
  decap {_ dk _ _ enc} valid related := by
    refine decapWith_spec (Decaps := Spec.MLKEM.Total.Decaps P dk) related implements.c
      (fun _ => rfl) rfl fun (length : _ = 32 * _) => ?_
    have parses := ciphertext_from_bytes (ps := ps) enc
    rw [Spec.MLKEM.CiphertextCheck, typeCheck_bytes, if_pos length] at parses
    exact spec_mono parses fun _ ⟨c, parsed, same⟩ => ⟨c, parsed, decapsulate_total valid.dk same⟩

private theorem seeded_encapsulates :
    Encapsulates (mlkemOps ps id privateClone publicClone) k (.ML_KEM P) (IsChecked P)
      (IsSeeded P) := by
  have h := expanded_encapsulates (k := k) (privateClone := privateClone)
    (publicClone := publicClone) named
  refine ⟨h.id, h.lengths, fun valid => spec_ok.2 valid.pair.ek, h.public_bytes,
    fun valid related => ?_, fun valid related => ?_⟩
  · obtain sender | _ := related
    · exact h.encap valid (.some (isExpanded_of_pair sender.pair))
    · exact h.encap valid .none
  · obtain sender | _ := related
    · exact h.decap (isExpanded_of_pair valid.pair) (.some sender)
    · exact h.decap (isExpanded_of_pair valid.pair) .none

omit named implements in
private theorem seeded_stores {sk : Bytes 64} (valid : IsSeeded P key sk) :
    Stores (mlkemOps ps id privateClone publicClone) key sk :=
  spec_bind valid.seed fun | none => nofun | some _ => fun same => spec_ok.2 same

private theorem seeded_keys :
    HasKeys (mlkemOps ps id privateClone publicClone) k (.ML_KEM P) (IsChecked P) (IsSeeded P) where
  derive_key _ := deriveWith_spec (by decide) fun seed derived =>
    spec_mono (from_seed seed) fun _ generated =>
      have valid := isSeeded_of_generated generated seed.property
      ⟨_, HPKE.bind_eq_ok.2 ⟨_, named ▸ derived, rfl⟩, valid, seeded_stores valid⟩
  private_bytes valid := ⟨_, seeded_stores valid, rfl⟩
  parse_private input := spec_mono (from_seed_slice input) fun _ parsed => by
    split at parsed
    next length =>
      obtain ⟨key, same, generated⟩ := parsed
      have valid := isSeeded_of_generated generated length
      exact (if_pos length).mpr ⟨key, same, valid, seeded_stores valid⟩
    next length => exact (if_neg length).mpr (by cases P <;> exact parsed)
  parse_public input := spec_mono (checked_from_bytes input) fun _ parsed => by
    split at parsed
    next length =>
      refine (if_pos length).mpr ?_
      split at parsed
      next => exact .inl parsed
      next unreduced => exact .inr ⟨parsed, fun _ => (if_neg unreduced).trans rfl⟩
    next length =>
      rw [← UScalar.ofNat_val (x := ps.ENCAPSULATION_KEY_LEN), implements.ek] at parsed
      exact (if_neg length).mpr (by cases P <;> exact parsed)

end MLKEM

section Instances

-- The macro's copies of a body have different auxiliary definitions for each `match`.
set_option smartUnfolding false

instance mlkem512 {k} : Encapsulates params.MlKem512.Kem k (.ML_KEM .ML_KEM_512)
    (IsChecked .ML_KEM_512) (IsSeeded .ML_KEM_512) := seeded_encapsulates (id := 64#u16) rfl

instance mlkem768 {k} : Encapsulates params.MlKem768.Kem k (.ML_KEM .ML_KEM_768)
    (IsChecked .ML_KEM_768) (IsSeeded .ML_KEM_768) := seeded_encapsulates (id := 65#u16) rfl

instance mlkem1024 {k} : Encapsulates params.MlKem1024.Kem k (.ML_KEM .ML_KEM_1024)
    (IsChecked .ML_KEM_1024) (IsSeeded .ML_KEM_1024) := seeded_encapsulates (id := 66#u16) rfl

instance mlkem512_keys {k} : HasKeys params.MlKem512.Kem k (.ML_KEM .ML_KEM_512)
    (IsChecked .ML_KEM_512) (IsSeeded .ML_KEM_512) := seeded_keys (id := 64#u16) rfl

instance mlkem768_keys {k} : HasKeys params.MlKem768.Kem k (.ML_KEM .ML_KEM_768)
    (IsChecked .ML_KEM_768) (IsSeeded .ML_KEM_768) := seeded_keys (id := 65#u16) rfl

instance mlkem1024_keys {k} : HasKeys params.MlKem1024.Kem k (.ML_KEM .ML_KEM_1024)
    (IsChecked .ML_KEM_1024) (IsSeeded .ML_KEM_1024) := seeded_keys (id := 66#u16) rfl

theorem mlkem512_expanded {k} : Encapsulates params.MlKem512.Kem k (expandedKEM .ML_KEM_512)
    (IsChecked .ML_KEM_512) (IsExpanded .ML_KEM_512) := expanded_encapsulates (id := 64#u16) rfl

theorem mlkem768_expanded {k} : Encapsulates params.MlKem768.Kem k (expandedKEM .ML_KEM_768)
    (IsChecked .ML_KEM_768) (IsExpanded .ML_KEM_768) := expanded_encapsulates (id := 65#u16) rfl

theorem mlkem1024_expanded {k} : Encapsulates params.MlKem1024.Kem k (expandedKEM .ML_KEM_1024)
    (IsChecked .ML_KEM_1024) (IsExpanded .ML_KEM_1024) := expanded_encapsulates (id := 66#u16) rfl

private theorem xwing_encap {k key} : xwing.XWing.Operations.encap k key =
    encapWith key.encapsulate_deterministic xwing.Ciphertext.as_bytes := rfl

private theorem xwing_decap {k key} : xwing.XWing.Operations.decap k key =
    decapWith 1120#usize xwing.Ciphertext.from_bytes key.decapsulate := rfl

end Instances

/-! ## X-Wing -/

instance hybrid {k} :
    Encapsulates xwing.XWing.Kem k .MLKEM768_X25519 XWing.IsPublic XWing.IsPrivate where
  id := spec_ok.2 rfl
  lengths := ⟨spec_ok.2 rfl, spec_ok.2 rfl⟩
  public_of valid := spec_ok.2 valid.pk
  public_bytes := XWing.encapsulation_key_as_bytes
  encap valid related := by
    simp only [xwing_encap]
    refine encapWith_spec related (by decide) (fun _ _ => rfl) fun m =>
      spec_mono (XWing.encapsulate_deterministic valid m) ?_
    rintro ⟨c, secret⟩ sent
    exact ⟨_, HPKE.orRaise_eq_ok.2 sent, bytes_firstBytes secret._0.property,
      spec_ok.2 (bytes_firstBytes c._0.property)⟩
  decap {_ sk _ _ enc} valid related := by
    simp only [xwing_decap]
    refine decapWith_spec (Decaps := (Spec.XWing.Decapsulate · sk)) related rfl (fun _ => rfl) rfl
      fun length => spec_mono (XWing.ciphertext_from_bytes enc) fun _ parsed => ?_
    obtain ⟨c, parsed, same⟩ := (if_pos length).mp parsed
    exact ⟨c, parsed, same ▸ XWing.decapsulate valid c⟩

private theorem xwing_stores {key sk} (valid : XWing.IsPrivate key sk) :
    Stores xwing.XWing.Kem key sk :=
  spec_ok.2 (congrArg some valid.seed)

instance hybrid_keys {k} :
    HasKeys xwing.XWing.Kem k .MLKEM768_X25519 XWing.IsPublic XWing.IsPrivate where
  derive_key _ := deriveWith_spec (n := 32#usize) (id := 25722#u16) (by decide) fun seed derived =>
    spec_mono (XWing.from_seed seed) fun _ valid =>
      ⟨_, HPKE.bind_eq_ok.2 ⟨_, derived, rfl⟩, valid, xwing_stores valid⟩
  private_bytes valid := ⟨_, xwing_stores valid, rfl⟩
  parse_private input := spec_mono (XWing.from_seed_slice input) fun _ parsed => by
    split at parsed
    next length =>
      obtain ⟨key, same, valid⟩ := parsed
      exact (if_pos length).mpr ⟨key, same, valid, xwing_stores valid⟩
    next length => exact (if_neg length).mpr parsed
  parse_public input := spec_mono (XWing.encapsulation_key_from_bytes input) fun _ parsed => by
    split at parsed
    next length =>
      refine (if_pos length).mpr ?_
      split at parsed
      next => exact .inl parsed
      next unreduced =>
        refine .inr ⟨parsed, fun _ => ?_⟩
        simp only [KEM.MLKEM768_X25519, HPKE.Hybrid.Encap, Spec.XWing.EncapsulateDerand, unreduced]
        rfl
    next length => exact (if_neg length).mpr parsed

end Proofs.HPKE

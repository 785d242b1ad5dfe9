import Proofs.X25519.Main
import Proofs.XWing.Parts

/-!
# X-Wing

Each public function of `qedcrypt::xwing` returns what draft-connolly-cfrg-xwing-kem-10 says,
without a panic. `[Cpu]` is any processor, so the theorems cover every backend and the choice
between them. `HPKE/Main.lean` has X-Wing as a KEM of HPKE.

`IsPublic key pk` and `IsPrivate key sk` say that `key` stands for the draft's key. Their
definitions do not matter to a caller: every constructor establishes them, and the other functions
need nothing else. `bytes` turns Rust's `u8`s into the draft's bytes, one for one, and
`firstBytes n` does the same for a string of known length.
-/

namespace Proofs.XWing

open Aeneas qedcrypt Spec Spec.XWing Proofs.MLKEM
open Spec.MLKEM (ModulusCheck)

attribute [local irreducible] Spec.MLKEM.Total.KeyGen_internal Spec.MLKEM.Total.Encaps_internal
  Spec.MLKEM.Total.Decaps ModulusCheck Spec.X25519.X25519 Spec.SHA3.OnBytes.SHAKE256 Combiner

/-! ## Ciphertexts -/

theorem ciphertext_from_bytes (input : Slice U8) : xwing.Ciphertext.from_bytes input ⦃ result =>
    if input.val.length = 1120 then ∃ ct, result = .ok ct ∧ ct._0.val = input.val
    else result = .error (.WrongLength .Ciphertext 1120#usize input.len) ⦄ := by
  refine spec_bind sized_spec ?_
  rintro _ (⟨length, _, rfl, same⟩ | ⟨length, rfl⟩)
  · exact spec_ok.2 ((if_pos length).mpr ⟨_, rfl, same⟩)
  · exact spec_ok.2 ((if_neg length).mpr rfl)

theorem ciphertext_as_bytes (ct : xwing.Ciphertext) : ct.as_bytes ⦃ r => r.val = ct._0.val ⦄ :=
  spec_ok.2 rfl

theorem ciphertext_eq (a b : xwing.Ciphertext) : xwing.Ciphertext.PartialEq.eq a b ⦃ equal =>
    equal ↔ firstBytes 1120 a._0.val = firstBytes 1120 b._0.val ⦄ :=
  ConstantTime.equal_bytes_spec (a := a._0.to_slice) (b := b._0.to_slice)
    (bytes_firstBytes a._0.property) (bytes_firstBytes b._0.property)

/-! ## Encapsulation keys -/

section Encapsulation

variable {key other : xwing.EncapsulationKey} {pk pk' : EncapsulationKey}

/-- The check is the one that section 5.4 makes at each encapsulation. -/
theorem encapsulation_key_from_bytes [Cpu] (input : Slice U8) :
    xwing.EncapsulationKey.from_bytes input ⦃ result =>
      if input.val.length = 1216 then
        if ModulusCheck .ML_KEM_768 (slice (firstBytes 1216 input.val) 0 1184 : Bytes 1184) then
          ∃ key, result = .ok key ∧ IsPublic key (firstBytes 1216 input.val)
        else result = .error (.UnreducedCoefficient .EncapsulationKey)
      else result = .error (.WrongLength .EncapsulationKey 1216#usize input.len) ⦄ := by
  refine spec_bind sized_spec ?_
  rintro _ (⟨length : _ = 1216, all, rfl, same⟩ | ⟨length, rfl⟩)
  case inr => exact spec_ok.2 ((if_neg length).mpr rfl)
  have encoded : bytes all.val = (firstBytes 1216 input.val).toList :=
    (congrArg bytes same).trans (bytes_firstBytes length)
  generalize firstBytes 1216 input.val = pk at encoded
  step as ⟨front, part⟩
  have first := bytes_part (ℓ := 1184) (a := 0) (b := 1184) encoded (by decide) part (by decide)
  refine spec_bind (checked_from_bytes (P := .ML_KEM_768) front) fun _ parsed => ?_
  have whole : firstBytes (384 * Spec.MLKEM.ParameterSet.ML_KEM_768.k + 32) front.val =
      (slice pk 0 1184 : Bytes 1184) := firstBytes_eq first
  rw [if_pos (by exact length_of_bytes first), whole] at parsed
  simp only [if_pos length]
  split at parsed
  next reduced =>
    obtain ⟨_, rfl, checked⟩ := parsed
    exact spec_ok.2 ((if_pos reduced).mpr ⟨_, rfl, encoded, checked⟩)
  next unreduced =>
    subst parsed
    exact spec_ok.2 ((if_neg unreduced).mpr rfl)

theorem encapsulation_key_as_bytes (valid : IsPublic key pk) :
    key.as_bytes ⦃ r => bytes r.val = pk.toList ⦄ :=
  spec_ok.2 valid.encoded

theorem encapsulation_key_eq (valid : IsPublic key pk) (also : IsPublic other pk') :
    xwing.EncapsulationKey.PartialEq.eq key other ⦃ equal => equal ↔ pk = pk' ⦄ :=
  ConstantTime.equal_bytes_spec (a := key.bytes.to_slice) (b := other.bytes.to_slice)
    valid.encoded also.encoded

/-- Section 5.4.1. -/
theorem encapsulate_deterministic [Cpu] (valid : IsPublic key pk) (eseed : Array U8 64#usize) :
    key.encapsulate_deterministic eseed ⦃ (ct, secret) =>
      EncapsulateDerand pk (firstBytes 64 eseed.val) =
        some (firstBytes 32 secret._0.val, firstBytes 1120 ct._0.val) ⦄ := by
  have random := bytes_firstBytes (l := eseed.val) (n := 64) eseed.property
  generalize firstBytes 64 eseed.val = E at random
  refine spec_bind (blocks_spec (by decide)) fun (halves, _) half => ?_
  have second : halves.index_usize 1#usize ⦃ r => firstBytes 32 r.val = slice E 32 64 ⦄ :=
    spec_mono (half 1#usize (by scalar_tac)) fun _ part =>
      firstBytes_eq (bytes_part random _ part (by decide))
  refine spec_bind (half 0#usize (by scalar_tac)) fun _ part => spec_bind (encapsulate_total
    valid.mlkem.valid (bytes_part (a := 0) (b := 32) random (by decide) part (by decide))) ?_
  rintro ⟨c, ss_m⟩ sent
  refine spec_bind second fun _ ephemeral =>
    spec_bind (Proofs.X25519.x25519_base_spec _) fun _ ct_X => ?_
  rw [ephemeral] at ct_X
  clear half part ephemeral
  step
  step with Proofs.MLKEM.ciphertext_as_bytes (P := .ML_KEM_768) c as ⟨_, ct_M⟩
  have : _ = 1088 := length_of_bytes ct_M
  step as ⟨_, left⟩
  step
  step as ⟨_, right⟩
  subst left right
  refine spec_bind second fun _ ephemeral =>
    spec_bind (last_32_spec (lo := 1184) valid.encoded (by decide)) fun _ pk_X =>
    spec_bind (Proofs.X25519.x25519_spec _ _) fun _ ss_X =>
    spec_bind (combine_spec (bytes_firstBytes (n := 32) ss_m._0.property) ss_X ct_X valid)
    fun (_, _) secret => spec_ok.2 ?_
  rw [ephemeral, firstBytes_eq pk_X] at secret
  dsimp only at sent secret ⊢
  rw [firstBytes_eq secret, firstBytes_eq (n := 1120) (bytes_joined (p := 1088) (n := 1120#usize)
    (mid := xwing.CIPHERTEXT_SPLIT) (second := Aeneas.Array.to_slice _) ct_M ct_X (by decide))]
  simp only [EncapsulateDerand, valid.mlkem.reduced, sent]
  rfl

end Encapsulation

/-! ## Decapsulation keys -/

variable {key : xwing.DecapsulationKey} {sk : DecapsulationKey}

/-- Section 5.2. -/
theorem from_seed [Cpu] (seed : Array U8 32#usize) :
    xwing.DecapsulationKey.from_seed seed ⦃ key => IsPrivate key (firstBytes 32 seed.val) ⦄ := by
  have given := bytes_firstBytes (l := seed.val) (n := 32) seed.property
  generalize firstBytes 32 seed.val = sk at given
  refine spec_bind Proofs.SHA3.shake256_new fun _ empty =>
    spec_bind (Proofs.SHA3.shake256_update _ empty) fun _ absorbed =>
    spec_bind (Proofs.SHA3.shake256_finalize absorbed) fun _ start =>
    spec_bind (read_spec 64 start (by decide)) fun (_, _) ⟨middle, front⟩ =>
    spec_bind (read_spec 96 middle (by decide)) fun (_, _) ⟨_, back⟩ =>
    spec_bind (Proofs.MLKEM.from_seed (P := .ML_KEM_768) _) fun inner generated =>
    spec_bind (Proofs.X25519.new_spec _) fun classical ⟨kept, pk_X⟩ => ?_
  rw [List.nil_append, Array.val_to_slice, given] at front back
  generalize expansion : Spec.SHA3.OnBytes.SHAKE256 sk.toList 96 = expanded at front back
  have pair := generated.isKeyPair (d := slice expanded 0 32) (z := slice expanded 32 64)
    (by rw [front, toList_slice, AEAD.slice_slice]; rfl)
    (by rw [front, toList_slice, AEAD.slice_slice]; rfl)
  rw [← kept, ← toList_slice (ℓ := 32) _ (by decide)] at back
  rw [Proofs.X25519.Valid, firstBytes_eq back] at pk_X
  keep_only given expansion pair back pk_X
  simp only [mlkem.decapsulation.DecapsulationKey.encapsulation_key, x25519.PrivateKey.public_key,
    x25519.PublicKey.as_bytes, (Proofs.MLKEM.clone _ (.copy _)).2, ok_bind]
  iterate 3 step
  step with key_bytes_spec pair.ek.valid as ⟨_, pk_M⟩
  have : _ = 1184 := length_of_bytes pk_M
  step as ⟨_, left⟩
  step
  step as ⟨_, right⟩
  subst left right expansion
  refine spec_ok.2 ⟨given, ?_, ?_, ?_, ?_⟩ <;>
    simp only [GenerateKeyPairDerand, expandDecapsulationKey, key_parts]
  · exact pair.dk
  · exact back
  · exact bytes_joined (p := 1184) pk_M pk_X (by decide)
  · exact pair.ek

theorem from_seed_slice [Cpu] (seed : Slice U8) :
    xwing.DecapsulationKey.from_seed_slice seed ⦃ result =>
      if seed.val.length = 32 then ∃ key, result = .ok key ∧ IsPrivate key (firstBytes 32 seed.val)
      else result = .error (.WrongLength .Seed 32#usize seed.len) ⦄ := by
  refine spec_bind sized_spec ?_
  rintro _ (⟨length, _, rfl, same⟩ | ⟨length, rfl⟩)
  · exact spec_bind (from_seed _) fun _ valid =>
      spec_ok.2 ((if_pos length).mpr ⟨_, rfl, same ▸ valid⟩)
  · exact spec_ok.2 ((if_neg length).mpr rfl)

theorem seed (valid : IsPrivate key sk) : key.seed ⦃ r => bytes r.val = sk.toList ⦄ :=
  spec_ok.2 valid.seed

theorem encapsulation_key (valid : IsPrivate key sk) :
    key.encapsulation_key ⦃ r => IsPublic r (GenerateKeyPairDerand sk).2 ⦄ :=
  spec_ok.2 valid.pk

/-- Section 5.5. -/
theorem decapsulate [Cpu] (valid : IsPrivate key sk) (ct : xwing.Ciphertext) :
    key.decapsulate ct ⦃ secret =>
      bytes secret._0.val = (Decapsulate (firstBytes 1120 ct._0.val) sk).toList ⦄ := by
  have given := bytes_firstBytes (l := ct._0.val) (n := 1120) ct._0.property
  generalize firstBytes 1120 ct._0.val = C at given
  obtain ⟨-, sk_M, sk_X, public_key⟩ := valid
  rw [GenerateKeyPairDerand] at public_key
  rw [Decapsulate]
  generalize expandDecapsulationKey sk = keys at sk_M sk_X public_key
  obtain ⟨_, _, pk_M, pk_X⟩ := keys
  refine spec_bind (last_32_spec (lo := 1088) given (by decide)) fun _ ct_X => ?_
  step as ⟨_, part⟩
  step as ⟨_, copied⟩
  have ct_M := bytes_part (ℓ := 1088) (a := 0) (b := 1088) given (by decide) part (by decide)
  rw [← copied] at ct_M
  rw [← Array.val_from_slice (a := .repeat 1088#usize 0#u8) (length_of_bytes ct_M)] at ct_M
  refine spec_bind (decapsulate_total sk_M (firstBytes_eq ct_M)) fun _ ss_M =>
    spec_bind (Proofs.X25519.x25519_spec _ _) fun _ ss_X =>
    spec_bind (combine_spec ss_M ss_X ct_X public_key) fun (_, _) secret => spec_ok.2 ?_
  rwa [firstBytes_eq sk_X, firstBytes_eq ct_X, (key_parts pk_M pk_X).2] at secret

/-! ## The hypotheses can be met -/

/-- A clone is the same key, so it keeps the invariant. -/
theorem clone : xwing.DecapsulationKey.Clone.clone key = ok key ∧
    xwing.EncapsulationKey.Clone.clone key.public = ok key.public :=
  ⟨rfl, rfl⟩

example [Cpu] (input : Array U8 32#usize) (eseed : Array U8 64#usize) :
    (do let key ← xwing.DecapsulationKey.from_seed input
        let (ct, _) ← (← key.encapsulation_key).encapsulate_deterministic eseed
        key.decapsulate ct) ⦃ _ => True ⦄ :=
  spec_bind (from_seed input) fun _ valid => spec_bind (encapsulation_key valid) fun _ recipient =>
    spec_bind (encapsulate_deterministic recipient eseed) fun sent _ =>
      spec_mono (decapsulate valid sent.1) fun _ _ => trivial

end Proofs.XWing

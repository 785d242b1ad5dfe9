import Proofs.MLKEM.Main
import Proofs.XWing.Strings
import Spec.MLKEM.Total

/-! # ML-KEM as X-Wing and HPKE call it: in its total form, with keys that pass their checks -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.MLKEM

attribute [local irreducible] keyGen Encaps_internal Decaps_internal ModulusCheck

variable {T : Type} {ps : params.ParameterSet T} {P : ParameterSet}

/-- `key` is the encapsulation key `ek`, which passes the check of FIPS 203, section 7.2. -/
structure IsChecked (P : ParameterSet) (key : encapsulation.EncapsulationKey ps)
    (ek : EncapsulationKey P) : Prop where
  valid : IsEncapsulationKey P key ek
  reduced : ModulusCheck P ek

/-- `key` holds both keys of a pair. -/
structure IsKeyPair (P : ParameterSet) (key : decapsulation.DecapsulationKey ps)
    (keys : EncapsulationKey P × DecapsulationKey P) : Prop where
  ek : IsChecked P key.public keys.1
  dk : IsDecapsulationKey P key keys.2

theorem IsGenerated.isKeyPair {seed : List U8} {key : decapsulation.DecapsulationKey ps}
    {d z : Bytes 32} (generated : IsGenerated P seed key)
    (left : (bytes seed).slice 0 32 = d.toList) (right : (bytes seed).slice 32 64 = z.toList) :
    IsKeyPair P key (Total.KeyGen_internal P d z) := by
  obtain ⟨ek, dk, pair, valid, public_key, _⟩ := generated
  rw [← bytes_slice] at left right
  rw [keyPairOf, firstBytes_eq left, firstBytes_eq right] at pair
  have reduced := (keyGen_passes_checks P d z).1
  rw [Option.some.inj ((KeyGen_internal_eq P d z).symm.trans pair)] at reduced
  rw [Total.KeyGen_internal, Option.get_of_eq_some _ pair]
  exact ⟨⟨(spec_ok (x := key.public)).1 public_key, reduced⟩, valid⟩

variable [Implements ps P] [Cpu]

theorem checked_from_bytes (input : Slice U8) :
    encapsulation.EncapsulationKey.from_bytes ps input ⦃ result =>
      if input.val.length = 384 * P.k + 32 then
        if ModulusCheck P (firstBytes _ input.val) then
          ∃ key, result = .ok key ∧ IsChecked P key (firstBytes _ input.val)
        else result = .error (.UnreducedCoefficient .EncapsulationKey)
      else result =
        .error (.WrongLength .EncapsulationKey ps.ENCAPSULATION_KEY_LEN input.len) ⦄ := by
  have parses := encapsulation_key_from_bytes (ps := ps) input
  rw [EncapsulationKeyCheck, typeCheck_bytes] at parses
  generalize firstBytes _ input.val = ek at parses
  by_cases length : input.val.length = 384 * P.k + 32
  case neg => simpa only [length, if_false, Option.filter_none] using parses
  rw [if_pos length, Option.filter_some] at parses
  by_cases reduced : ModulusCheck P ek
  · rw [if_pos reduced] at parses
    exact spec_mono parses fun _ ⟨key, same, valid⟩ => by
      rw [if_pos length, if_pos reduced]
      exact ⟨key, same, valid, reduced⟩
  · rw [if_neg reduced] at parses
    simpa only [if_pos length, if_neg reduced] using parses

theorem encapsulate_total {key : encapsulation.EncapsulationKey ps} {ek : EncapsulationKey P}
    {m : Array U8 32#usize} {M : Bytes 32} (valid : IsEncapsulationKey P key ek)
    (same : bytes m.val = M.toList) :
    key.encapsulate_deterministic ps m ⦃ r =>
      Total.Encaps_internal P ek M = (firstBytes 32 r.2._0.val, ciphertextOf P r.1) ⦄ := by
  have sends := encapsulate_deterministic valid m
  rw [firstBytes_eq same, show Encaps_internal P ek M = some (Total.Encaps_internal P ek M) from
    (Option.some_get _).symm] at sends
  generalize Total.Encaps_internal P ek M = sent at sends
  exact spec_mono sends fun (_, _) => Option.some.inj

theorem decapsulate_total {key : decapsulation.DecapsulationKey ps} {dk : DecapsulationKey P}
    {c : values.Ciphertext ps} {C : Ciphertext P} (valid : IsDecapsulationKey P key dk)
    (same : ciphertextOf P c = C) :
    key.decapsulate ps c ⦃ secret => bytes secret._0.val = (Total.Decaps P dk C).toList ⦄ :=
  spec_mono (decapsulate valid c) fun secret received => by
    rw [same, ← Decaps] at received
    rw [Total.Decaps, Option.get_of_eq_some _ received]
    exact bytes_firstBytes secret._0.property

end Proofs.MLKEM

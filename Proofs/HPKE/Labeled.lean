import Aeneas.Extracted.HPKE.Labeled
import Proofs.HKDF.Main
import Proofs.HPKE.Outcomes
import Proofs.XWing.Strings

/-! # HPKE's encodings of numbers, and the labeled forms of its KDFs -/

namespace Proofs.HPKE

open Aeneas qedcrypt hpke Spec Proofs.HMAC Proofs.HKDF
open Spec.HPKE (I2OSP OneStageKDF TwoStageKDF lengthPrefixed)

/-! ## Numbers -/

theorem byte_to_be_bytes {w i : Nat} {x : UScalar w} {n : Usize} (inside : i < n.val) :
    byte (x.to_be_bytes n).val[i]! = UInt8.ofNat (x.val >>> (8 * (n.val - 1 - i))) := by
  rw [← UInt8.toNat_inj, toNat_byte, UScalar.to_be_bytes, Array.val_reverse,
    List.getElem!_reverse (by rwa [Array.length_val]), Array.length_val,
    UScalar.val_to_le_bytes (by omega), UInt8.toNat_ofNat', Nat.shiftRight_eq_div_pow]

theorem bytes_to_be_bytes (x : U16) : bytes (x.to_be_bytes 2#usize).val = I2OSP x.val 2 :=
  bytes_eq_toList Array.length_val fun _ inside => by
    rw [byte_to_be_bytes inside, BigEndian.bytes, Vector.getElem_ofFn]
    rfl

theorem length_prefix_spec {s : Slice U8} : labeled.length_prefix s ⦃ r =>
    s.val.length ≤ 65535 → bytes r.val = I2OSP s.val.length 2 ⦄ :=
  spec_ok.2 fun _ => by
    rw [bytes_to_be_bytes, show (s.len.cast 16).val = s.val.length by scalar_tac]

theorem check_prefixable_eq {input : error.Input} {s : Slice U8} :
    labeled.check_prefixable input s =
      ok (if s.val.length ≤ 65535 then .ok () else .error (.TooLong input 65535#u64 s.len)) :=
  AEAD.check_maximum_eq

theorem lengthPrefixed_bytes {l : List U8} : lengthPrefixed (bytes l) =
    if l.length ≤ 65535 then .ok (I2OSP l.length 2 ++ bytes l) else .error .InputTooLong := by
  simp only [lengthPrefixed, length_bytes, gt_iff_lt, ← Nat.not_le, ite_not]
  rfl

theorem suite_id_spec (id : U16) :
    kem.suite_id id ⦃ r => bytes r.val = HPKE.kemSuiteId id.val ⦄ := by
  rw [HPKE.kemSuiteId, ← bytes_to_be_bytes]
  exact spec_ok.2 rfl

private theorem version_eq : bytes labeled.VERSION.val = ascii "HPKE-v1" := rfl

variable {suite_id label output : Slice U8} {ID : List Byte}

/-! ## Two stages -/

section TwoStages

variable {H : Type} {ops : hash.Hash H} {hash : Spec.HMAC.Hash} [computes : Computes ops hash]

theorem extract_spec {salted : hmac.Hmac ops} {ikm : Slice U8} {prk : ops.Digest} {salt : List Byte}
    (name : List Byte) (keyed : Authenticates salted salt []) (id : bytes suite_id.val = ID)
    (named : bytes label.val = name := by rfl) :
    labeled.extract ops salted suite_id label ikm prk ⦃ r => digestBytes ops r =
      (TwoStageKDF.HKDF hash).LabeledExtract ID salt name (bytes ikm.val) ⦄ := by
  refine spec_bind (hmac_clone salted) fun _ same => spec_bind (SHA2.each_part_spec
    (Authenticates · salt) (same ▸ keyed) fun part _ _ => hmac_update part) fun _ given => ?_
  refine tag_spec (rest := fun _ => ok) given fun _ _ tag => spec_ok.2 (tag.trans ?_)
  simp only [Aeneas.Array.iter, Array.val_make, List.flatMap_cons, List.flatMap_nil, version_eq, id,
    named, TwoStageKDF.LabeledExtract, List.append_assoc, List.append_nil, List.nil_append]
  rfl

theorem extract_key_spec {salt ikm : Slice U8} (name : List Byte) (id : bytes suite_id.val = ID)
    (named : bytes label.val = name := by rfl) :
    labeled.extract_key ops suite_id salt label ikm ⦃ k =>
      IsKey k ((TwoStageKDF.HKDF hash).LabeledExtract ID (bytes salt.val) name (bytes ikm.val)) ⦄ :=
  spec_bind (hmac_new salt) fun _ keyed => spec_bind (extract_spec name keyed id named) fun _ prk =>
    spec_bind as_slice_spec fun s ⟨same, _⟩ => spec_bind (hmac_new s) fun _ key =>
      spec_bind AEAD.wipe_spec fun _ _ => spec_ok.2 (same.trans prk ▸ key)

variable {prk : hkdf.Hkdf ops} {PRK INFO : List Byte} {a b c : Slice U8} {three}

theorem expand_spec (name : List Byte) (key : IsKey prk PRK) (id : bytes suite_id.val = ID)
    (info : bytes a.val ++ bytes b.val ++ bytes c.val = INFO)
    (named : bytes label.val = name := by rfl) :
    labeled.expand ops prk suite_id label (.make 3#usize [a, b, c] three) output ⦃ r =>
      Returns (exportErrors (255 * hash.L) output) r.1
        ((TwoStageKDF.HKDF hash).LabeledExpand ID PRK name INFO output.val.length)
        (fun _ OKM => bytes r.2.val = OKM.toList) (r.2 = output) ⦄ := by
  have := computes.sizes.2.2
  have := hash.output_fits_block
  refine spec_bind length_prefix_spec fun len prefixed => ?_
  refine spec_mono (hkdf_expand_parts (Array.make 7#usize
    [len.to_slice, labeled.VERSION, suite_id, label, a, b, c]).to_slice output key) ?_
  rintro ⟨result, filled⟩ expanded
  simp only [TwoStageKDF.LabeledExpand, TwoStageKDF.HKDF, Spec.HKDF.Expand_eq] at expanded ⊢
  by_cases short : output.val.length ≤ 255 * hash.L <;>
    simp only [short, if_true, if_false] at expanded ⊢
  · refine .inl ⟨_, _, expanded.1, (if_neg (by omega)).trans rfl, ?_⟩
    simp only [expanded.2, joined, Array.val_to_slice, Array.val_make, List.flatMap_cons,
      List.flatMap_nil, prefixed (by omega), version_eq, id, named, ← info, List.append_assoc,
      List.append_nil]
  · exact .inr ⟨_, .OutputTooLong, expanded.1, by split <;> rfl, .head _, expanded.2⟩

/-- One digest or less is never refused. -/
theorem expand_short_spec (name : List Byte) (L : Nat) (key : IsKey prk PRK)
    (id : bytes suite_id.val = ID) (info : bytes a.val ++ bytes b.val ++ bytes c.val = INFO)
    (length : output.val.length = L ∧ L ≤ 255) (named : bytes label.val = name := by rfl) :
    labeled.expand ops prk suite_id label (.make 3#usize [a, b, c] three) output ⦃ r =>
      r.1 = .ok () ∧ ∃ OKM, (TwoStageKDF.HKDF hash).LabeledExpand ID PRK name INFO L = .ok OKM ∧
        bytes r.2.val = OKM.toList ⦄ := by
  obtain ⟨rfl, short⟩ := length
  refine spec_mono (expand_spec name key id info named) ?_
  rintro _ (⟨_, OKM, succeeds, expected, same⟩ | ⟨_, _, _, refused, _⟩)
  · exact ⟨succeeds, OKM, expected, same⟩
  · have := hash.output_fits_block
    simp only [TwoStageKDF.LabeledExpand, TwoStageKDF.HKDF, Spec.HKDF.Expand_eq] at refused
    rw [if_neg (by omega), if_pos (by omega)] at refused
    cases refused

end TwoStages

/-! ## One stage -/

/-- `ops` is the Rust of the one-stage KDF `kdf`. -/
def Squeezes {X : Type} (ops : labeled.Xof X) (kdf : OneStageKDF) : Prop :=
  ∀ parts output, ops.derive parts output ⦃ r =>
    bytes r.val = (kdf.Derive (parts.val.flatMap (joined ·.val)) output.val.length).toList ⦄

private theorem each_group_spec {σ : Type} {groups : List (Slice (Slice U8))} {s : σ}
    {M : List Byte} {update : Slice U8 → σ → Result σ} (given : σ → List Byte → Prop)
    (start : given s M)
    (turn : ∀ part s M, given s M → update part s ⦃ r => given r (M ++ bytes part.val) ⦄) :
    forList groups s (fun group s => forList group.val s update) ⦃ r =>
      given r (M ++ groups.flatMap (joined ·.val)) ⦄ := by
  induction groups generalizing s M with
  | nil => simpa [forList] using start
  | cons group _ ih =>
    rw [List.flatMap_cons, ← List.append_assoc]
    exact spec_bind (SHA2.each_part_spec given start turn) fun _ => ih

private theorem read_all [Cpu] {T : Type} {rate : Usize} {mode : Spec.SHA3.Mode} {shake M}
    {s : keccak.sponge.Sponge rate} (wrap : keccak.sponge.Sponge rate → T)
    (streams : Spec.SHA3.Streams shake mode) (squeezed : SHA3.Squeezed mode s M 0) :
    (do let (s, r) ← sha3.squeeze rate s output
        ok (wrap s, r)) ⦃ r => bytes r.2.val = (shake M output.val.length).toList ⦄ :=
  spec_bind (SHA3.sha3_squeeze_spec squeezed) fun (_, _) ⟨_, length, same⟩ =>
    spec_ok.2 <| bytes_eq_toList length fun j inside => by
      rw [same j inside, streams, Spec.SHA3.Mode.getElem_output, Nat.zero_add]

theorem shake128_squeezes [Cpu] : Squeezes sha3.Shake128.Xof .SHAKE128 := fun _ _ =>
  spec_bind SHA3.shake128_new fun _ empty =>
    spec_bind (each_group_spec (fun h : sha3.Shake128 => SHA3.Absorbed .shake128 h._0) empty
      fun part _ _ => SHA3.shake128_update part) fun _ absorbed =>
    spec_bind (SHA3.shake128_finalize absorbed) fun _ start =>
    spec_bind (read_all sha3.Shake128Reader.mk Spec.SHA3.SHAKE128_streams start) fun (_, _) read =>
      spec_ok.2 read

theorem shake256_squeezes [Cpu] : Squeezes sha3.Shake256.Xof .SHAKE256 := fun _ _ =>
  spec_bind SHA3.shake256_new fun _ empty =>
    spec_bind (each_group_spec (fun h : sha3.Shake256 => SHA3.Absorbed .shake256 h._0) empty
      fun part _ _ => SHA3.shake256_update part) fun _ absorbed =>
    spec_bind (SHA3.shake256_finalize absorbed) fun _ start =>
    spec_bind (read_all sha3.Shake256Reader.mk Spec.SHA3.SHAKE256_streams start) fun (_, _) read =>
      spec_ok.2 read

theorem derive_spec {X : Type} {ops : labeled.Xof X} {kdf : OneStageKDF}
    {ikm context : Slice (Slice U8)} (name : List Byte) (L : Nat) (squeezes : Squeezes ops kdf)
    (id : bytes suite_id.val = ID) (length : output.val.length = L ∧ L ≤ 65535)
    (named : bytes label.val = name := by rfl) (short : name.length ≤ 65535 := by decide) :
    labeled.derive ops suite_id ikm label context output ⦃ r => ∃ OKM,
      kdf.LabeledDerive ID (joined ikm.val) name (joined context.val) L = .ok OKM ∧
        bytes r.val = OKM.toList ⦄ := by
  obtain ⟨rfl, fits⟩ := length
  subst named id
  rw [length_bytes] at short
  refine spec_bind length_prefix_spec fun _ first => spec_bind length_prefix_spec fun _ second =>
    spec_mono (squeezes _ _) fun _ derived => ⟨_, ?_, derived⟩
  simp only [OneStageKDF.LabeledDerive, if_neg (Nat.not_lt.2 fits), lengthPrefixed_bytes,
    if_pos short, HPKE.ok_bind, pure_bind, joined, Array.val_to_slice, Array.val_make,
    List.flatMap_cons, List.flatMap_nil, first short, second fits, version_eq, List.append_assoc,
    List.append_nil]
  rfl

end Proofs.HPKE

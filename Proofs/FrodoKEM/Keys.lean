import Aeneas.Extracted.FrodoKEM.Decapsulation
import Proofs.FrodoKEM.Checks
import Proofs.FrodoKEM.Encapsulation

/-! # Making, importing and exporting a private key, on any backend -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem decapsulation Spec Spec.FrodoKEM

attribute [local irreducible] SHAKE Unpack Gen KeyGenInternal publicKeyOf EncodeSigned DecodeSigned

variable {T B : Type} {ps : params.ParameterSet T} {P : ParameterSet}

/-- `KeyGenInternal` with the seed `s ‖ seedSE ‖ z`. -/
def keyPairOf (P : ParameterSet) (seed : List U8) : PublicKey P × SecretKey P :=
  let parts := split (firstBytes (P.lensec + P.lenSE + lenA) seed)
  KeyGenInternal P (split parts.1).1 (split parts.1).2 parts.2

/-- The public key within a secret key. -/
def publicPart (P : ParameterSet) (sk : SecretKey P) : PublicKey P :=
  (split (split (split sk).1).1).2

/-- `key` is the draft's secret key `sk`. -/
structure IsDecapsulationKey (P : ParameterSet) (key : DecapsulationKey ps) (sk : SecretKey P) :
    Prop where
  parts : ∃ (s : Bytes P.lensec) (pk : PublicKey P) (S : Table),
    sk = s ++ pk ++ EncodeSigned (signed 8 P.n S) ++ SHAKE P pk P.lensec ∧
    bytes ((items ps.Seed_Buffer key.seed').slice 0 P.lensec) = s.toList ∧
    IsEncapsulationKey P key.public pk ∧ Holds P (items ps.toParameters.Strip_Buffer key.st) S
  seed : key.has_seed → keyPairOf P (items ps.Seed_Buffer key.seed') = (publicPart P sk, sk)

/-- `key` is the key pair that `KeyGenInternal` makes from `seed`, and gives that seed back. -/
def IsGenerated (P : ParameterSet) (seed : List U8) (key : DecapsulationKey ps) : Prop :=
  IsDecapsulationKey P key (keyPairOf P seed).2 ∧
    key.encapsulation_key ps ⦃ r => IsEncapsulationKey P r (keyPairOf P seed).1 ⦄ ∧
    key.seed ps ⦃ r => r.map (items ps.Seed_Buffer) = some seed ⦄

/-- The error for a key that fails `StrictSecretKeyCheck`: that of the first check to fail. -/
def keyError (P : ParameterSet) (sk : SecretKey P) : error.Error :=
  if ExtraRangeCheck P sk then if ExtraHashCheck P sk then .InconsistentKey else .KeyHashMismatch
  else .CoefficientOutOfRange .DecapsulationKey

variable [set : Implements ps P] {ops : backend.MatrixBackend B} [Kernels ops] {b : B}
  {key : DecapsulationKey ps} {sk : SecretKey P}

/-- The bytes of row `i` of Sᵀ, and then `rest`. -/
private theorem with_row {β : Type} {post : β → Prop} {st : Slice U8} {i : Usize}
    {rest : Usize → Slice U8 → Result β} (row : i.val < 8) (length : st.val.length = 8 * P.n * 2)
    (next : ∀ start part, start.val = 2 * (P.n * i.val) → start.val + 2 * P.n ≤ st.val.length →
      part.val = st.val.slice start.val (start.val + 2 * P.n) → part.val.length = 2 * P.n →
      (rest start part).spec post) :
    (do let size ← 2#usize * ps.toParameters.N
        let start ← size * i
        let again ← 2#usize * ps.toParameters.N
        let later ← i + 1#usize
        let stop ← again * later
        st.subslice start stop >>= rest start).spec post := by
  obtain ⟨size, same, size_eq⟩ :=
    UScalar.mul_spec (x := 2#usize) (y := ps.toParameters.N) (by scalar_tac)
  have : P.n * i.val + P.n ≤ P.n * 8 := Nat.mul_le_mul_left _ row
  have := n_bounds P
  have product := Nat.mul_assoc 2 P.n i.val
  simp only [same, ok_bind]
  exact with_chunk (2 * P.n) (by scalar_tac) (by omega) fun start part start_eq part_eq count =>
    next start part (by omega) (by omega) (start_eq ▸ part_eq) count

/-! ## Export -/

private theorem write_rows_spec {st : Slice U8} {S : Table}
    (holds : Holds P (items ps.toParameters.Strip_Buffer key.st) S)
    (length : st.val.length = 8 * P.n * 2) :
    forRange 0#usize 8#usize st (DecapsulationKey.encode.loop0 ps key) ⦃ r =>
      bytes r.val = (EncodeSigned (signed 8 P.n S)).toList ⦄ := by
  refine spec_mono (count_spec 8 (fun n (r : Slice U8) => r.val.length = 8 * P.n * 2 ∧
    ∀ i < n, ∀ j < P.n, word (byteAt r.val) (P.n * i + j) = S i j) rfl ⟨length, nofun⟩
    fun i r row ⟨length, before⟩ => ?_) fun _ ⟨length, all⟩ => bytes_eq_EncodeSigned length all
  refine with_strip rfl fun strip same => with_row row length fun start _ start_eq fits _ size => ?_
  rw [← same] at holds
  refine spec_bind (write_row_spec P.n ⟨row, holds.length ▸ (tiles_bounds P).2⟩ size)
    fun new ⟨size, fresh⟩ => spec_ok.2 ⟨(List.length_setSlice ..).trans length,
      Nat.forall_lt_succ_right.2 ⟨fun a old j column => ?_, fun j column => ?_⟩⟩
  · have : P.n * a + P.n ≤ P.n * i.val := Nat.mul_le_mul_left _ old
    rw [← before a old j column]
    exact word_congr fun _ _ => congrArg byte (List.getElem!_setSlice_outside (by omega))
  · rw [← holds.inside _ row j column, ← fresh j column]
    refine word_congr fun _ _ => ?_
    rw [byteAt, Slice.val_setSlice, List.getElem!_setSlice_inside (by omega)]
    exact congrArg (byteAt _) (by omega)

/-- `copy_from_slice`, from a slice that is known to hold `X`. -/
theorem copy_spec {n : Nat} {X : Bytes n} {target source : Slice U8}
    (same : bytes source.val = X.toList) (length : target.val.length = n) :
    target.copy_from_slice source ⦃ r => bytes r.val = X.toList ⦄ :=
  spec_mono (Slice.copy_from_slice_spec (length.trans (length_of_bytes same).symm))
    fun _ copied => copied ▸ same

theorem encode_spec {target : Slice U8} (valid : IsDecapsulationKey P key sk)
    (length : target.val.length = P.lensec + (16 + P.D * P.n) + 16 * P.n + P.lensec) :
    key.encode ps target ⦃ r => bytes r.val = sk.toList ⦄ := by
  obtain ⟨s, pk, S, rfl, secret, public_key, holds⟩ := valid.parts
  have tall := packed_tall P
  refine spec_bind (cut_spec _ (16 + packedLength P P.n 8 + (8 * P.n * 2 + P.lensec)) set.lensec
    (by omega)) fun (_, _) ⟨first, rest⟩ => ?_
  refine spec_bind (cut_spec _ _ (by rw [set.pk, tall]) rest) fun (_, _) ⟨second, tail⟩ => ?_
  step as ⟨mid, middle⟩
  refine spec_bind (cut_spec _ _ (by omega) tail) fun (_, _) ⟨third, fourth⟩ => ?_
  step as ⟨_, seed, _⟩
  step as ⟨_, front⟩
  rw [← seed, ← front] at secret
  refine spec_bind (copy_spec secret first) fun _ first => ?_
  refine spec_bind (as_bytes_spec public_key.encoding) fun _ encoding =>
    spec_bind (copy_spec encoding second) fun _ second => ?_
  refine spec_bind (write_rows_spec holds third) fun _ third => ?_
  refine spec_bind (as_bytes_spec public_key.hash) fun _ hashed =>
    spec_bind (copy_spec hashed fourth) fun _ fourth => spec_ok.2 ?_
  refine (bytes_joined (mid := ps.SHARED_SECRET_LEN) first
    (bytes_joined (mid := ps.ENCAPSULATION_KEY_LEN) second
      (bytes_joined (mid := mid) third fourth tail) rest) (by omega)).trans ?_
  simp only [Vector.toList_append, List.append_assoc]

/-! ## Key generation -/

variable [Cpu]

theorem derive_spec {seed : Slice U8} (length : seed.val.length = P.lensec + P.lenSE + 16) :
    (DecapsulationKey.BLANK ps).derive ps ops b seed ⦃ r => IsGenerated P seed.val r ⦄ := by
  have same := bytes_firstBytes length
  obtain ⟨front, z, parts⟩ := exists_parts (firstBytes (P.lensec + P.lenSE + 16) seed.val)
  obtain ⟨s, seedSE, rfl⟩ := exists_parts front
  have pair : keyPairOf P seed.val = _ :=
    Eq.trans (by simp only [keyPairOf, parts, split_append]) (KeyGenInternal_eq P seedSE s z)
  obtain ⟨secret, others⟩ := bytes_parts (l := seed.val) (A := s) (B := seedSE ++ z)
    (by simp only [same, parts, Vector.toList_append, List.append_assoc])
  step [DecapsulationKey.derive] as ⟨_, rest⟩
  rw [← rest] at others
  refine spec_bind (split_spec others set.lenSE) fun (_, _) ⟨first, second⟩ => ?_
  step as ⟨_, _, _, size, restore⟩
  step as ⟨_, _, blank, _, back⟩
  refine spec_bind (key_gen_spec first second size (blank ▸ holds_blank ps))
    fun (pk, st) ⟨encoding, holds⟩ => ?_
  dsimp only at encoding holds
  rw [← back st holds.length] at holds
  rw [← restore pk (by rw [length_of_bytes encoding, packed_tall])] at encoding
  refine spec_bind (compute_hash_spec encoding) fun _ public_key => ?_
  step as ⟨_, _, _, size, back⟩
  refine spec_bind (Slice.copy_from_slice_spec (size.trans length.symm)) ?_
  rintro seed rfl
  have kept := back seed length
  rw [spec_ok, IsGenerated, pair]
  refine ⟨⟨⟨s, _, _, rfl, kept.symm ▸ secret, public_key, holds⟩, fun _ => ?_⟩,
    spec_ok.2 public_key, spec_ok.2 (congrArg some kept)⟩
  simp only [kept, pair, publicPart, split_append]

/-! ## Import -/

omit [Kernels ops] [Cpu] in
private theorem read_rows_spec {st : Slice U8} (length : st.val.length = 8 * P.n * 2) :
    forRange 0#usize 8#usize (DecapsulationKey.BLANK ps)
      (DecapsulationKey.decode.loop0 ps ops st) ⦃ r =>
      r.has_seed = false ∧ Holds P (items ps.toParameters.Strip_Buffer r.st)
        fun i j => word (byteAt st.val) (P.n * i + j) ⦄ := by
  refine spec_mono (count_spec 8 (fun n (r : DecapsulationKey ps) => r.has_seed = false ∧
    Writes (fun i j => word (byteAt st.val) (0 + P.n * i + j))
      (items ps.toParameters.Strip_Buffer (DecapsulationKey.BLANK ps).st)
      (fun i j => i < n ∧ j < P.n) (items ps.toParameters.Strip_Buffer r.st))
    rfl ⟨rfl, .start⟩ fun i r row ⟨unknown, before⟩ => ?_) fun _ ⟨unknown, all⟩ =>
      ⟨unknown, by simpa only [Nat.zero_add] using (holds_blank ps).written all⟩
  refine with_row row length fun start part start_eq _ part_eq size => ?_
  step as ⟨_, _, same, _, back⟩
  rw [← same] at before
  refine spec_bind (read_row_spec before ⟨row, by rw [length_items]; exact (tiles_bounds P).2⟩ size
    fun p _ => ?_) fun new after => spec_ok.2 ⟨unknown, ?_⟩
  · rw [byteAt, part_eq, List.getElem!_slice (by omega), start_eq, Nat.zero_add, byteAt]
  · dsimp only
    rwa [back new (after.length.trans length_items)]

/-- What `decode` leaves, for the bytes of `sk`. -/
def Decoded (P : ParameterSet) (sk : SecretKey P)
    (r : Except error.Error Unit × DecapsulationKey ps) : Prop :=
  if StrictSecretKeyCheck P sk then
    r.1 = .ok () ∧ IsDecapsulationKey P r.2 sk ∧ r.2.has_seed = false
  else r.1 = .error (keyError P sk)

theorem decode_spec {source : Slice U8} (same : bytes source.val = sk.toList) :
    (DecapsulationKey.BLANK ps).decode ps ops b source ⦃ r => Decoded P sk r ⦄ := by
  obtain ⟨front, pkh, rfl⟩ := exists_parts sk
  obtain ⟨front, ST, rfl⟩ := exists_parts front
  obtain ⟨s, pk, rfl⟩ := exists_parts front
  obtain ⟨seedA, packed, rfl⟩ := exists_parts pk
  refine spec_bind (split_spec (A := s) (B := seedA ++ packed ++ (ST ++ pkh))
    (by simp only [same, Vector.toList_append, List.append_assoc]) set.lensec)
    fun (_, _) ⟨secret, rest⟩ => ?_
  refine spec_bind (split_spec rest (by rw [set.pk, packed_tall])) fun (_, _) ⟨encoding, rest⟩ => ?_
  step as ⟨_, middle⟩
  refine spec_bind (split_spec rest (by omega)) fun (st, _) ⟨rows, stored⟩ => ?_
  refine spec_bind (read_rows_spec (length_of_bytes rows)) fun key ⟨unknown, holds⟩ => ?_
  have matrix := DecodeSigned_eq rows
  generalize (fun i j => word (byteAt st.val) (P.n * i + j)) = S at holds matrix
  simp only [Decoded, StrictSecretKeyCheck, keyError, ExtraRangeCheck, ExtraHashCheck,
    ExtraConsistencyCheck, split_append, matrix, decide_eq_true_eq]
  refine with_strip rfl fun _ strip => ?_
  refine spec_bind (secret_is_small_spec (strip ▸ holds)) fun small range => ?_
  simp only [← range]
  refine spec_ite (fun large => spec_ok.2 (by simp [large])) fun inside => ?_
  obtain rfl : small = true := by simpa using inside
  step as ⟨_, _, _, size, back⟩
  refine spec_bind (copy_spec encoding (by rw [size, packed_tall])) fun pk copied => ?_
  rw [← back pk (by rw [length_of_bytes copied, packed_tall])] at copied
  refine spec_bind (compute_hash_spec copied) fun _ public_key => ?_
  refine spec_bind (as_bytes_spec public_key.hash) fun _ hashed =>
    spec_bind (ConstantTime.compare_spec hashed stored) fun mask verdict => ?_
  by_cases right : pkh = SHAKE P (seedA ++ packed) P.lensec
  case neg =>
    rw [if_neg (Ne.symm right)] at verdict
    exact spec_ite (fun _ => spec_ok.2 (by simp only [right, scalar_simps])) (absurd verdict)
  subst right
  rw [if_pos rfl] at verdict
  refine spec_ite (fun zero => absurd (verdict.symm.trans zero) (by decide)) fun _ => ?_
  refine with_strip rfl fun _ strip => ?_
  refine spec_bind (error_is_small_spec encoding (strip ▸ holds)) fun consistent errors => ?_
  simp only [← errors, eq_self, true_and, if_true]
  refine spec_ite (fun large => spec_ok.2 (by rw [if_neg large])) fun inside => ?_
  step as ⟨old, _, _, size, back⟩
  keep_only size back secret unknown holds public_key matrix inside
  step
  refine spec_bind (copy_spec secret (by scalar_tac)) fun new copied => spec_ok.2 ?_
  rw [if_pos (Decidable.not_not.1 inside)]
  refine ⟨rfl, ⟨⟨s, _, S, by rw [← matrix, EncodeSigned_DecodeSigned], ?_, public_key, holds⟩,
    fun known => nomatch unknown.symm.trans known⟩, unknown⟩
  dsimp only
  rw [back _ ((List.length_setSlice ..).trans size)]
  exact bytes_front copied (by omega)

end Proofs.FrodoKEM

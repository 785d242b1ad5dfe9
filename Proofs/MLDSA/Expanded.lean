import Proofs.MLDSA.Keys

/-! # Importing a private key in the standard's encoding, with its checks, and exporting one -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.MLDSA

attribute [local irreducible] H NTT NTTInv BitPack BitUnpack SimpleBitPack SimpleBitUnpack

private theorem flag_spec {flag : U8} : ct.verify (Array.make 1#usize [flag]).to_slice
    (Array.make 1#usize [0#u8]).to_slice ⦃ r => r ↔ flag.val = 0 ⦄ :=
  spec_mono (AEAD.ct_verify_spec rfl) fun _ same => by
    simpa [bytes_inj, UScalar.eq_iff_val_eq] using same

private theorem difference_below {V W : IntPoly} (left : Below 4097 V) (right : Below 4097 W) :
    Below 1 ((V.map toZq - W.map toZq).map centered) ↔ V = W := by
  rw [Vector.ext_iff]
  refine forall_congr' fun j => forall_congr' fun inside => ?_
  have := left j inside
  have := right j inside
  rw [coefficient_map inside, coefficient_sub inside, coefficient_map inside,
    coefficient_map inside, toZq_eq_residue, toZq_eq_residue, ← residue_sub, ← toZq_eq_residue,
    centered_toZq (by omega), ← getElem!_pos V j inside, ← getElem!_pos W j inside]
  omega

variable {S : Type} {ps : params.ParameterSet S} {P : ParameterSet} [Implements ps P] {B : Type}
  {ops : backend.DsaBackend B} [Serves ops] {b : B} {key : signing.SigningKey ps} {ρ K : Bytes 32}
  {tr : Bytes 64} {s t₀ : Nat → IntPoly} {source target : Slice U8}
  {T : Nat → Bytes (32 * bitlen (2 ^ (d - 1) - 1 + 2 ^ (d - 1)))}

/-! ## Import -/

private theorem finish_t0_spec (same : bytes source.val = chained T P.k)
    (exact : Entries 0 P.k Exact (items ps.toParameters.Column_Buffer key.t0) t₀)
    (small : ∀ i, Below 4097 (t₀ i)) :
    key.finish_t0 ps ops b source ⦃ (equal, r) =>
      (r.public = key.public ∧ r.s = key.s ∧ r.has_seed = key.has_seed) ∧
      (equal ↔ ∀ i < P.k, BitUnpack (2 ^ (d - 1) - 1) (2 ^ (d - 1)) (T i) = t₀ i) ∧
      Entries 0 P.k Transformed (items ps.toParameters.Column_Buffer r.t0) t₀ ⦄ := by
  step [signing.SigningKey.finish_t0] using fun n (r, _, _, difference) =>
    (r.public = key.public ∧ r.s = key.s ∧ r.has_seed = key.has_seed) ∧
    (difference.val = 0 ↔ ∀ i < n, BitUnpack (2 ^ (d - 1) - 1) (2 ^ (d - 1)) (T i) = t₀ i) ∧
    Entries 0 n Transformed (items ps.toParameters.Column_Buffer r.t0) t₀ ∧
    Entries n P.k Exact (items ps.toParameters.Column_Buffer r.t0) t₀
    as ⟨r, _, _, _, verifying, secrets, seed, flag, past⟩
  · intro i (r, _, _, _) _ ⟨kept, flag, past, rest⟩
    have inside : i.val < P.k := by scalar_tac
    have bounded : Below 4097 (BitUnpack (2 ^ (d - 1) - 1) (2 ^ (d - 1)) (T i.val)) :=
      (BitUnpack_within _).below (by decide +kernel)
    step [signing.SigningKey.finish_t0] as ⟨_, _, contents, _, back⟩
    rw [← contents] at past rest
    iterate 3 step
    step with piece_spec same i.val 416
    iterate 2 step
    step [unpack_t0_spec] as ⟨_, stored⟩
    have exact := rest.first inside
    step with minus_spec (stored.lift bounded) (exact.lift (small _)) as ⟨_, difference⟩
    step with below_spec (difference.centered (by decide)) (centered_below _) 1 as ⟨_, new⟩
    rw [difference_below bounded (small _)] at new
    step with transform_spec exact ((small _).mono (by decide)) as ⟨_, transformed⟩
    refine spec_ok.2 ⟨kept, flag_succ flag new, ?_⟩
    dsimp only
    rw [back _ (by scalar_tac)]
    exact ⟨past.push (by omega) transformed, rest.pop⟩
  iterate 2 step
  step with flag_spec as ⟨_, verdict⟩
  exact spec_ok.2 ⟨⟨verifying, secrets, seed⟩, verdict.trans flag, past⟩

private theorem decode_parts_spec {V : Nat → Bytes (32 * bitlen (P.η + P.η))}
    (same : bytes source.val =
      ρ.toList ++ K.toList ++ tr.toList ++ (chained V (P.ℓ + P.k) ++ chained T P.k))
    (unpacked : ∀ j, BitUnpack P.η P.η (V j) = s j) :
    key.decode ps ops b source ⦃ (outcome, r) =>
      if InRange P s then
        if ∀ i < P.k, BitUnpack (2 ^ (d - 1) - 1) (2 ^ (d - 1)) (T i) = t₀Of P ρ s i then
          if tr = H (publicKeyOf P ρ s) 64 then
            outcome = .ok () ∧ Expands P r ρ K s ∧ r.has_seed = key.has_seed
          else outcome = .error .KeyHashMismatch
        else outcome = .error .InconsistentKey
      else outcome = .error (.CoefficientOutOfRange .SigningKey) ⦄ := by
  have total := congrArg List.length same
  rw [signing.SigningKey.decode]
  step with part_spec (C := []) (same.trans (List.append_nil _).symm) as ⟨_, _, body⟩
  step as ⟨_, count⟩
  step as ⟨_, size, _⟩
  rw [count] at size
  step with split_bytes_spec body as ⟨_, _, packed, low⟩
  step as ⟨_, count⟩
  step using fun n (r, _, excess) => r.has_seed = key.has_seed ∧
    (excess.val = 0 ↔ ∀ j < n, Below (P.η + 1) (s j)) ∧
    Entries 0 n Exact (items ps.toParameters.Secrets_Buffer r.s) s as ⟨r, _, _, kept, flag, exact⟩
  · intro j (r, _, _) _ ⟨kept, flag, before⟩
    have bounded (P : ParameterSet) (v) : Below 4097 (BitUnpack P.η P.η v) :=
      (BitUnpack_within v).below (by clear v; cases P <;> decide +kernel)
    step [signing.SigningKey.decode] as ⟨_, _, contents, _, back⟩
    iterate 3 step
    step with piece_spec packed j.val (sLen P) by simp only [*, and_self]
    iterate 2 step
    step [unpack_s_spec] as ⟨_, exact⟩
    step
    step with below_spec exact (bounded P _) (P.η + 1) as ⟨_, new⟩
    rw [unpacked] at exact new
    refine spec_ok.2 ⟨kept, flag_succ flag new, ?_⟩
    dsimp only
    rw [back _ (by scalar_tac), Slice.val_set, contents]
    exact before.push (by scalar_tac) exact
  rw [count] at flag exact
  step
  step with flag_spec as ⟨_, verdict⟩
  replace verdict : _ ↔ InRange P s := verdict.trans flag
  clear total flag
  step as ⟨check⟩ <;> rw [verdict] at check
  · exact spec_ok.2 (by dsimp only; rw [if_neg check])
  replace check := Decidable.not_not.1 check
  simp only [if_pos check]
  step with start_spec (A := ρ.toList)
    (by rw [same, List.append_assoc, List.append_assoc]; exact List.prefix_append ..)
    as ⟨_, size, seed⟩
  step as ⟨_, copied⟩
  rw [copied]
  simp only [Shell.arch.barrier.declassify, ok_bind]
  step with complete_spec (ρ := ρ) (small := check) (exact := exact)
    as ⟨_, also, valid, secrets, t₀⟩ by simp_lists [seed]
  step with finish_t0_spec low t₀ (t₀Of_below P ρ s) as ⟨_, r, verifying, fixed, still, verdict, t₀⟩
  rw [← verifying] at valid
  rw [← fixed] at secrets
  step as ⟨equal⟩ <;> rw [verdict] at equal
  · exact spec_ok.2 (by dsimp only; rw [if_neg equal])
  simp only [if_pos (Decidable.not_not.1 equal)]
  clear equal verdict
  step with part_spec same as ⟨_, _, stored⟩
  step as ⟨_, verdict⟩
  rw [stored, valid.hash, Vector.toList_inj, eq_comm (b := tr)] at verdict
  step as ⟨equal⟩ <;> rw [verdict] at equal
  · exact spec_ok.2 (by dsimp only; rw [if_neg equal])
  simp only [if_pos (Decidable.not_not.1 equal)]
  step with part_spec (same.trans (List.append_assoc ..)) as ⟨_, size, stored⟩
  step as ⟨_, copied⟩
  refine spec_ok.2 ⟨rfl, ⟨check, valid, secrets, t₀, ?_⟩, (still.trans also).trans kept⟩
  dsimp only
  rw [copied, Array.val_from_slice size, stored]

/-- The error for a private key of the right length that fails a check. -/
def privateKeyError (P : ParameterSet) (sk : PrivateKey P) : error.Error :=
  if ExtraRangeCheck P sk then
    if (recompute P sk).map (·.2) = some (skDecode P sk).t₀ then .KeyHashMismatch
    else .InconsistentKey
  else .CoefficientOutOfRange .SigningKey

/-- What importing `sk` gives: the key if it passes both checks, and otherwise the error. -/
def Imported (P : ParameterSet) (sk : PrivateKey P) (key : signing.SigningKey ps) :
    Except error.Error Unit → Prop
  | .ok _ => ExtraRangeCheck P sk ∧ ExtraConsistencyCheck P sk = some true ∧ key.has_seed = false ∧
    ∃ pk t₀, recompute P sk = some (pk, t₀) ∧ IsSigningKey P key pk sk
  | .error e => (ExtraRangeCheck P sk → ExtraConsistencyCheck P sk = some false) ∧
    e = privateKeyError P sk

theorem decode_private_spec (sk : PrivateKey P) (same : bytes source.val = sk.toList)
    (blank : key.has_seed = false) :
    key.decode ps ops b source ⦃ (outcome, r) => Imported P sk r outcome ⦄ := by
  obtain ⟨ρ, K, tr, V, T, decoded⟩ := exists_private_parts P sk
  have whole := skEncode_skDecode P sk
  rw [decoded] at whole
  rw [← whole, toList_skEncode] at same
  simp only [BitPack_BitUnpack] at same
  refine spec_mono (decode_parts_spec (s := fun j => BitUnpack P.η P.η (V j)) same fun _ => rfl)
    fun (outcome, r) checked => ?_
  have range := ExtraRangeCheck_iff decoded
  have consistent := ExtraConsistencyCheck_eq decoded
  have recomputed := recompute_eq decoded
  have error := privateKeyError.eq_1 P sk
  rw [recomputed, decoded] at error
  simp only [range, partsOf, Option.map_some, Option.some.injEq] at error
  simp only [← tabulate_inj] at checked
  clear same decoded
  generalize (fun j => BitUnpack P.η P.η (V j)) = s,
    (fun i => BitUnpack (2 ^ (d - 1) - 1) (2 ^ (d - 1)) (T i)) = t₀ at *
  dsimp only
  by_cases small : InRange P s
  case neg =>
    rw [if_neg small] at checked error
    exact checked ▸ ⟨fun passes => (small (range.1 passes)).elim, error.symm⟩
  rw [if_pos small] at checked error
  by_cases low : tabulate P.k t₀ = tabulate P.k (t₀Of P ρ s)
  case neg =>
    rw [if_neg low] at checked
    rw [if_neg (Ne.symm low)] at error
    exact checked ▸ ⟨fun _ => by rw [consistent, decide_eq_false (low ·.1)], error.symm⟩
  rw [if_pos low] at checked
  rw [if_pos low.symm] at error
  by_cases hash : tr = H (publicKeyOf P ρ s) 64
  case neg =>
    rw [if_neg hash] at checked
    exact checked ▸ ⟨fun _ => by rw [consistent, decide_eq_false (hash ·.2)], error.symm⟩
  rw [if_pos hash, blank] at checked
  obtain ⟨rfl, expands, blank⟩ := checked
  refine ⟨range.2 small, by rw [consistent, decide_eq_true ⟨low, hash⟩], blank, _, _, recomputed,
    ⟨ρ, K, s, rfl, ?_, expands⟩, by simp [blank]⟩
  rw [← whole, privateKeyOf, partsOf, partsOf, low, hash]

/-! ## Export -/

private theorem restore_spec {right : Slice poly.Poly} {out : poly.Poly} {W : IntPoly}
    (starts : StartsWith Transformed right.val W) (small : Below 4097 W) :
    ops.multiply b (Array.make 1#usize [poly.Poly.mk (Array.repeat 256#usize 1#i32)]).to_slice right
      out ⦃ r => Exact r W ⦄ := by
  refine spec_mono (product_spec (F := .replicate 256 1) rfl (fun i inside => ?_) starts)
    fun _ exact => ?_
  · rw [getElem!_pos (Vector.replicate ..) i inside, Vector.getElem_replicate]
    simp_lists
    exact ⟨rfl, by decide⟩
  · rwa [one_MultiplyNTT, hat, NTTInv_NTT, centered_lift (small.mono (by decide))] at exact

theorem encode_private_spec (expands : Expands P key ρ K s)
    (length : target.val.length = 128 + sLen P * (P.ℓ + P.k) + 416 * P.k) :
    key.encode ps ops b target ⦃ r => bytes r.val = (privateKeyOf P ρ K s).toList ⦄ := by
  obtain ⟨small, valid, secrets, t₀, seed⟩ := expands
  rw [privateKeyOf, toList_skEncode, ← valid.hash, ← seed]
  step [signing.SigningKey.encode]
  step [verifying.VerifyingKey.as_bytes] as ⟨_, contents, _⟩
  have whole := contents ▸ valid.encoded
  step with start_spec ⟨_, (whole.trans (toList_publicKeyOf P ρ s)).symm⟩ as ⟨rho, _, start⟩
  step as ⟨_, copied⟩
  rw [copied]
  iterate 2
    step
    step as ⟨_, copied⟩
    rw [copied]
  generalize header_eq : Slice.setSlice _ 64#usize _ = header
  have size : header.val.length = target.val.length := by simp [← header_eq]
  have written : ρ.toList ++ bytes key.key.val ++ bytes key.public.hash.val <+:
      bytes header.val := by
    rw [← header_eq, ← start]
    exact prefix_setSlice (prefix_setSlice (prefix_setSlice List.nil_prefix rfl (by scalar_tac))
      (by scalar_tac) (by scalar_tac)) (by scalar_tac) (by scalar_tac)
  keep_only small secrets t₀ length size written
  step as ⟨body, _⟩
  step as ⟨_, count⟩
  step as ⟨middle, offset, _⟩
  rw [count] at offset
  step as ⟨left, right, _, _⟩
  have sizes : left.val.length = sLen P * (P.ℓ + P.k) ∧ right.val.length = 416 * P.k ∧
      body.val.length = sLen P * (P.ℓ + P.k) + 416 * P.k := by scalar_tac
  keep_only small secrets t₀ length size written sizes
  step as ⟨_, count⟩
  step using fun n (r, _) => r.val.length = sLen P * (P.ℓ + P.k) ∧
    chained (fun j => BitPack (s j) P.η P.η) n <+: bytes r.val as ⟨left, _, _, first⟩
  · intro j (r, _) _ ⟨_, before⟩
    have inside : j.val < P.ℓ + P.k := by scalar_tac
    have := piece_fits (sLen P) inside
    step [signing.SigningKey.encode] as ⟨_, contents, _⟩
    step with secrets.from_spec j.val contents as ⟨_, starts⟩
    step with restore_spec starts (secret_below small inside) as ⟨_, exact⟩
    iterate 3 step
    step with pack_s_spec exact fun i h => Nat.le_of_lt_succ (small _ inside i h) as ⟨_, _, packed⟩
    exact spec_ok.2 ⟨by scalar_tac, prefix_chained before packed (by scalar_tac)⟩
  step using fun n (r, _) => r.val.length = 416 * P.k ∧
    chained (fun i => BitPack (t₀Of P ρ s i) (2 ^ (d - 1) - 1) (2 ^ (d - 1))) n <+: bytes r.val
    as ⟨right, _, _, second⟩
  · intro i (r, _) _ ⟨_, before⟩
    step [signing.SigningKey.encode] as ⟨_, contents, _⟩
    step with t₀.from_spec i.val contents as ⟨_, starts⟩
    step with restore_spec starts (t₀Of_below P ρ s _) as ⟨_, exact⟩
    iterate 3 step
    step with pack_t0_spec exact (t₀Of_within P ρ s _).coefficient as ⟨_, _, packed⟩
    exact spec_ok.2 ⟨by scalar_tac, prefix_chained before packed (by scalar_tac)⟩
  step
  rw [count] at first
  refine spec_ok.2 ?_
  rw [← eq_of_prefix first (by scalar_tac), ← eq_of_prefix second (by scalar_tac),
    ← bytes_append (l := left.val), Slice.val_setSlice, AEAD.val_split_at_back (by omega)]
  exact eq_of_prefix (prefix_setSlice written (by scalar_tac) (by scalar_tac)) (by scalar_tac)

end Proofs.MLDSA

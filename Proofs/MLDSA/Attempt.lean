import Aeneas.Extracted.MLDSA.Signer
import Proofs.MLDSA.Keys

/-!
# The stages of one attempt at signing

A product with the challenge is at most 245760 in size, and an entry of w at most (q − 1)/2. So
w − cs₂ + ct₀ needs no reduction before it is decomposed.
-/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.MLDSA

attribute [local irreducible] H NTT NTTInv BitPack BitUnpack SimpleBitPack SimpleBitUnpack weight

attribute [local step] message.Mu.as_bytes

@[local step] private theorem is_rejected_spec {flag : U8} :
    signer.is_rejected flag ⦃ r => r ↔ flag.val ≠ 0 ⦄ := by
  step [signer.is_rejected] as ⟨_, same⟩
  simp_lists at same
  simp [same, UScalar.eq_iff_val_eq]

/-- `x` has a byte for each bit of `h`. -/
def IsHint (x : Array U8 256#usize) (h : Bits 256) : Prop :=
  ∀ j < 256, x.val[j]!.val = h[j]!.toNat

variable {S : Type} {ps : params.ParameterSet S} {P : ParameterSet} [Implements ps P] {B : Type}
  {ops : backend.DsaBackend B} [Serves ops] {b : B} {key : signing.SigningKey ps} {ρ K : Bytes 32}
  {s : Nat → IntPoly} {a : signer.Attempt ps} {ρ'' : Bytes 64} {kappa : Usize} {c : IntPoly}
  {w : Nat → Poly} {cTilde : Bytes (P.lambda / 4)}

private theorem mask_spec {masks : sample.Masks} {number : Usize} {κ : Nat}
    (made : Made ρ'' (κ + P.ℓ) masks) (j : Nat) (inside : number.val = κ + j ∧ j < P.ℓ) :
    masks.get number ⦃ r => (bytes r.val).take (zLen P) =
      (H (ρ'' ++ IntegerToBytes (κ + j) 2) (32 * bitlen (P.γ₁ - 1 + P.γ₁))).toList ⦄ :=
  spec_mono (masks_get_spec made (by scalar_tac)) fun _ stream =>
    inside.1 ▸ stream (zLen P) (by scalar_tac)

theorem commit_spec {mu : message.Mu} {μ : Bytes 64}
    (matrix : HasRows P (items ps.toParameters.Matrix_Buffer key.public.matrix) ρ P.k)
    (message : bytes mu._0.val = μ.toList) (made : Made ρ'' kappa.val a.masks)
    (products : (fun i => NTTInv (rowTimes P ρ (maskOf P ρ'' kappa.val) i)) = w)
    (commitment : commitmentOf P μ (fun i => (w i).map (HighBits P)) = cTilde)
    (early : kappa.val ≤ 1048576) :
    a.commit ps ops b key mu kappa ⦃ r => Made ρ'' (kappa.val + P.ℓ) r.masks ∧
      cTilde.toList <+: bytes r.commitment.val ∧
      Transformed (items ps.toParameters.Row_Buffer r.vector)[P.ℓ]! (sampleInBall P cTilde) ∧
      Entries 0 P.k (Holds 4190208) (items ps.toParameters.Column_Buffer r.w) w ⦄ := by
  have := w1_fits P
  step [signer.Attempt.commit] as ⟨_, stop⟩
  step as ⟨masks, made⟩
  rw [stop] at made
  step as ⟨_, _, _, _, back⟩
  step as ⟨_, _, _, _, back'⟩
  step using fun n r => r.val.length = P.ℓ + 1 ∧
    Entries 0 n Transformed r.val (maskOf P ρ'' kappa.val) as ⟨y, _, transformed⟩
  · intro j r _ ⟨_, before⟩
    step [signer.Attempt.commit]
    step with mask_spec made j.val
    step
    step [unpack_z_spec] as ⟨_, exact⟩
    step [transform_spec] as ⟨_, new⟩
    · exact unpacked_z_below P _
    refine spec_ok.2 ⟨by scalar_tac, ?_⟩
    rw [Slice.val_set, Slice.val_set, List.set_set]
    exact before.push (by scalar_tac) new
  step using fun n (r, column) => r.masks = masks ∧ column.val.length = P.k ∧
    Entries 0 n (Holds 4190208) column.val w ∧
    EncodesW1 P r.w1.val (fun i => (w i).map (HighBits P)) n
    as ⟨r, _, kept, size, entries, encodes⟩
  · intro i (r, column) _ ⟨kept, _, entries, encodes⟩
    rw [signer.Attempt.commit.loop1]
    step with key_row_spec matrix as ⟨_, _, row, _⟩
    rw [index_eq (s := column) (by scalar_tac), ok_bind]
    step with row_times_spec row transformed as ⟨_, product⟩
    rw [congrFun products] at product
    step [Kernels.decompose] using P as ⟨_, _, high, _⟩
    step
    step with append_w1_spec encodes high
      (fun j inside => ⟨false, _, (coefficient_map inside).trans (UseHint_false ..).symm⟩)
    exact spec_ok.2 ⟨kept, by scalar_tac, entries.push (by scalar_tac) product, ‹_›⟩
  iterate 3 step
  step as ⟨_, whole⟩
  step with commitment_spec message encodes whole as ⟨_, _, hashed⟩
  rw [commitment] at hashed
  step
  step [in_ball_spec] using P, cTilde as ⟨_, exact⟩
  have small := challenge_below (unit := 1) cTilde (by decide)
  simp only [Int.one_mul, Vector.map_id_fun', id] at exact small
  step as ⟨_, challenge⟩
  refine spec_ok.2 ⟨kept ▸ made, ?_, ?_, ?_⟩ <;> dsimp only
  · exact hashed ▸ prefix_setSlice List.nil_prefix rfl (by scalar_tac)
  · rwa [back _ (by scalar_tac), Slice.val_set, List.getElem!_set_of_eq (by scalar_tac)]
  · rwa [back' _ size]

private theorem multiply_by_c_spec {factor : Slice poly.Poly} {W : IntPoly} (light : weight c ≤ 60)
    (starts : StartsWith Transformed factor.val W) (small : Below 4097 W)
    (challenge : Transformed (items ps.toParameters.Row_Buffer a.vector)[P.ℓ]! c) :
    a.multiply_by_c ps ops b factor ⦃ r =>
      ∃ product, r = { a with product } ∧ Holds 245760 product (times c W) ⦄ := by
  step [signer.Attempt.multiply_by_c] as ⟨_, contents, _⟩
  step as ⟨last, part⟩
  step with product_spec (left := last) (F := hat c) (second := starts) as ⟨product, exact⟩
  · rwa [part, List.getElem!_slice (by scalar_tac), contents]
  exact spec_ok.2 ⟨product, rfl, exact.centered (times_below light small)⟩

theorem subtract_cs2_spec (expands : Expands P key ρ K s) (light : weight c ≤ 60)
    (challenge : Transformed (items ps.toParameters.Row_Buffer a.vector)[P.ℓ]! c)
    (entries : Entries 0 P.k (Holds 4190208) (items ps.toParameters.Column_Buffer a.w) w) :
    a.subtract_cs2 ps ops b key ⦃ (passed, r) => r.masks = a.masks ∧
      (passed ↔ ∀ i < P.k, Below (P.γ₂ - P.β) ((w i - times c (s (P.ℓ + i))).map (LowBits P))) ∧
      (passed → r.commitment = a.commitment ∧ r.vector = a.vector ∧
        Entries 0 P.k (Holds 4435968) (items ps.toParameters.Column_Buffer r.w)
          fun i => w i - times c (s (P.ℓ + i))) ⦄ := by
  step [signer.Attempt.subtract_cs2] using fun n r =>
      (r.masks = a.masks ∧ r.commitment = a.commitment ∧ r.vector = a.vector) ∧
      (∀ i < n, Below (P.γ₂ - P.β) ((w i - times c (s (P.ℓ + i))).map (LowBits P))) ∧
      Entries 0 n (Holds 4435968) (items ps.toParameters.Column_Buffer r.w)
        (fun i => w i - times c (s (P.ℓ + i))) ∧
      Entries n P.k (Holds 4190208) (items ps.toParameters.Column_Buffer r.w) w,
    fun (r, verdict) => r.masks = a.masks ∧ verdict = some false ∧
      ¬∀ i < P.k, Below (P.γ₂ - P.β) ((w i - times c (s (P.ℓ + i))).map (LowBits P))
    as ⟨flow, outcome⟩
  · intro i r _ ⟨kept, earlier, past, rest⟩
    have inside : i.val < P.k := by scalar_tac
    step [signer.Attempt.subtract_cs2] as ⟨_, contents, _⟩
    step
    step with expands.secrets.from_spec (P.ℓ + i.val) contents as ⟨_, starts⟩
    step with multiply_by_c_spec (a := r) light starts (secret_below expands.small (by omega))
      (kept.2.2 ▸ challenge) as ⟨_, _, same, product⟩
    subst same
    step as ⟨_, _, contents, _, back⟩
    rw [← contents] at past rest
    have holds := rest.first inside
    step as ⟨_, difference⟩
    step with Kernels.decompose P (holds := difference) as ⟨_, _, _, low⟩
    step
    step with below_spec low (LowBits_below P _) (P.γ₂ - P.β) as ⟨_, flag⟩
    step as ⟨_, verdict⟩
    step as ⟨check⟩ <;> rw [verdict, flag] at check
    · exact spec_ok.2 ⟨kept.1, rfl, fun all => check (all _ inside)⟩
    refine spec_ok.2 ⟨kept, Nat.forall_lt_succ_right.2 ⟨earlier, Decidable.not_not.1 check⟩, ?_⟩
    dsimp only
    rw [back _ (by scalar_tac)]
    exact ⟨past.push (by omega) difference, rest.pop⟩
  match flow, outcome with
  | .cont _, ⟨kept, all, past⟩ =>
    exact spec_ok.2 ⟨kept.1, iff_of_true rfl all, fun _ => ⟨kept.2.1, kept.2.2, past⟩⟩
  | .done (_, _), ⟨kept, rfl, failed⟩ => exact spec_ok.2 ⟨kept, iff_of_false nofun failed, nofun⟩

theorem respond_spec {z : Nat → IntPoly} (expands : Expands P key ρ K s) (light : weight c ≤ 60)
    (responses : ∀ j, responseOf (maskOf P ρ'' kappa.val j) c (s j) = z j)
    (challenge : Transformed (items ps.toParameters.Row_Buffer a.vector)[P.ℓ]! c)
    (made : Made ρ'' (kappa.val + P.ℓ) a.masks) (early : kappa.val ≤ 1048576) :
    a.respond ps ops b key kappa ⦃ (passed, r) => r.masks = a.masks ∧
      (passed ↔ ∀ j < P.ℓ, Below (P.γ₁ - P.β) (z j)) ∧
      (passed → r.commitment = a.commitment ∧ r.w = a.w ∧
        Transformed (items ps.toParameters.Row_Buffer r.vector)[P.ℓ]! c ∧
        Entries 0 P.ℓ Exact (items ps.toParameters.Row_Buffer r.vector) z) ⦄ := by
  step [signer.Attempt.respond] using fun n r =>
      (r.masks = a.masks ∧ r.commitment = a.commitment ∧ r.w = a.w) ∧
      (∀ j < n, Below (P.γ₁ - P.β) (z j)) ∧
      Transformed (items ps.toParameters.Row_Buffer r.vector)[P.ℓ]! c ∧
      Entries 0 n Exact (items ps.toParameters.Row_Buffer r.vector) z,
    fun (r, verdict) => r.masks = a.masks ∧ verdict = some false ∧
      ¬∀ j < P.ℓ, Below (P.γ₁ - P.β) (z j)
    as ⟨flow, outcome⟩
  · intro j r _ ⟨kept, earlier, challenge, past⟩
    have inside : j.val < P.ℓ := by scalar_tac
    rw [← kept.1] at made
    step [signer.Attempt.respond] as ⟨_, contents, _⟩
    step with expands.secrets.from_spec j.val contents as ⟨_, starts⟩
    step with multiply_by_c_spec light starts (secret_below expands.small (by omega)) challenge
      as ⟨_, _, same, product⟩
    subst same
    step as ⟨_, _, contents, _, back⟩
    iterate 2 step
    step with mask_spec made j.val
    step [unpack_z_spec] as ⟨_, mask⟩
    step with plus_spec (mask.lift (unpacked_z_below P _)) product as ⟨_, sum⟩
    have exact := sum.centered (by decide)
    step
    step with below_spec exact (centered_below _) (P.γ₁ - P.β) as ⟨_, flag⟩
    rw [← maskOf, ← responseOf, responses] at exact flag
    step as ⟨_, verdict⟩
    step as ⟨check⟩ <;> rw [verdict, flag] at check
    · exact spec_ok.2 ⟨kept.1, rfl, fun all => check (all _ inside)⟩
    refine spec_ok.2 ⟨kept, Nat.forall_lt_succ_right.2 ⟨earlier, Decidable.not_not.1 check⟩, ?_⟩
    dsimp only
    rw [back _ (by scalar_tac), Slice.val_set, contents, List.getElem!_set_of_ne (by omega)]
    exact ⟨challenge, past.push (by scalar_tac) exact⟩
  match flow, outcome with
  | .cont _, ⟨kept, all, past⟩ =>
    exact spec_ok.2 ⟨kept.1, iff_of_true rfl all, fun _ => ⟨kept.2.1, kept.2.2, past⟩⟩
  | .done (_, _), ⟨kept, rfl, failed⟩ => exact spec_ok.2 ⟨kept, iff_of_false nofun failed, nofun⟩

/-- The number of ones in `h`. -/
@[irreducible] private def onesOf (h : Bits 256) : Nat := ∑ j < 256, h[j]!.toNat

private theorem hint_spec {f g : poly.Poly} {r ct₀ : Poly} {out : Array U8 256#usize}
    (left : Exact f (r.map (HighBits P))) (right : Exact g ((ct₀ + r).map (HighBits P))) :
    ops.differences b f g out ⦃ (count, x) => IsHint x (hintOf P r ct₀) ∧
      count.val = onesOf (hintOf P r ct₀) ∧ count.val ≤ 256 ⦄ := by
  refine spec_mono Kernels.differences fun (count, x) ⟨flags, total⟩ => ?_
  have bits : IsHint x (hintOf P r ct₀) := fun j inside => by
    simp only [flags j inside, coefficient_hintOf _ _ _ inside, IScalar.eq_iff_val_eq,
      left j inside, right j inside, coefficient_map inside, coefficient_add inside]
    split <;> simp only [ne_eq, not_true_eq_false, not_false_eq_true, *] <;> rfl
  have few (n) (p : Nat → Bool) : ∑ j < n, (p j).toNat ≤ n := by
    induction n with
    | zero => exact Nat.le_refl 0
    | succ n ih => exact Nat.add_le_add ih (p n).toNat_le
  replace total := total.trans (Algebra.sum_congr bits)
  exact ⟨bits, by rw [total, onesOf], Nat.le_trans (Nat.le_of_eq total) (few 256 _)⟩

theorem make_hint_spec {h : Nat → Bits 256} (expands : Expands P key ρ K s) (light : weight c ≤ 60)
    (hints : ∀ i, hintOf P (w i) (times c (t₀Of P ρ s i)) = h i)
    (challenge : Transformed (items ps.toParameters.Row_Buffer a.vector)[P.ℓ]! c)
    (entries : Entries 0 P.k (Holds 4435968) (items ps.toParameters.Column_Buffer a.w) w) :
    a.make_hint ps ops b key ⦃ (passed, r) =>
      (r.masks = a.masks ∧ r.commitment = a.commitment ∧ r.vector = a.vector) ∧
      (passed ↔ (∀ i < P.k, Below P.γ₂ ((times c (t₀Of P ρ s i)).map centered)) ∧
        (tabulate P.k h).flatten.count true ≤ P.ω) ∧
      Entries 0 P.k IsHint (items ps.toParameters.Hints_Buffer r.hints) h ⦄ := by
  have counted : (tabulate P.k h).flatten.count true = ∑ i < P.k, onesOf (h i) :=
    (count_hint _).trans (Algebra.sum_congr fun i inside => by
      rw [getElem!_tabulate inside, onesOf])
  rw [counted]
  clear counted
  step [signer.Attempt.make_hint] using fun n (r, excess, ones, _) =>
    (r.masks = a.masks ∧ r.commitment = a.commitment ∧ r.vector = a.vector ∧ r.w = a.w) ∧
    (excess.val = 0 ↔ ∀ i < n, Below P.γ₂ ((times c (t₀Of P ρ s i)).map centered)) ∧
    ones.val = ∑ i < n, onesOf (h i) ∧ ones.val ≤ 256 * n ∧
    Entries 0 n IsHint (items ps.toParameters.Hints_Buffer r.hints) h
    as ⟨r, excess, ones, _, masks, commitment, vector, _, flag, total, _, past⟩
  · rfl
  · intro i (r, _, ones, _) _ ⟨kept, flag, total, _, past⟩
    have inside : i.val < P.k := by scalar_tac
    step [signer.Attempt.make_hint] as ⟨_, contents, _⟩
    step with expands.t₀.from_spec i.val contents as ⟨_, starts⟩
    step with multiply_by_c_spec (a := r) light starts (t₀Of_below P ρ s _) (kept.2.2.1 ▸ challenge)
      as ⟨_, _, same, product⟩
    subst same
    dsimp only
    step with below_spec (product.centered (by decide)) (centered_below _) P.γ₂ as ⟨_, new⟩
    step as ⟨_, contents, _⟩
    have holds := entries.get inside
    rw [← kept.2.2.2, ← contents] at holds
    step as ⟨_, moved⟩
    step with Kernels.decompose P (holds := holds) as ⟨_, _, left, _⟩
    step with Kernels.decompose P (holds := moved) as ⟨_, _, right, _⟩
    step as ⟨_, _, contents, _, back⟩
    step [hint_spec] as ⟨count, _, bits, same, _⟩
    rw [hints] at bits same
    have sum : (count.wrapping_add ones).val = ones.val + count.val := by scalar_tac
    refine spec_ok.2 ⟨kept, flag_succ flag new, by rw [sum, total, same, Spec.sum],
      by scalar_tac, ?_⟩
    dsimp only
    rw [back _ (by scalar_tac), Slice.val_set, contents]
    exact past.push (by scalar_tac) bits
  step
  step as ⟨sign, _, _⟩
  have sparse : (sign.cast 8).val = 0 ↔ ones.val ≤ P.ω := by scalar_tac
  step as ⟨_, verdict⟩
  refine spec_ok.2 ⟨⟨masks, commitment, vector⟩, ?_, past⟩
  rw [Implements.k] at total
  rw [← total, ← sparse, ← flag, ← flags_clear, Bool.not_eq_true', ← Bool.not_eq_true, verdict,
    Decidable.not_not]
  simp only [scalar_simps]

theorem encode_signature_spec {z : Nat → IntPoly} {h : Nat → Bits 256}
    (commitment : cTilde.toList <+: bytes a.commitment.val)
    (responses : Entries 0 P.ℓ Exact (items ps.toParameters.Row_Buffer a.vector) z)
    (hints : Entries 0 P.k IsHint (items ps.toParameters.Hints_Buffer a.hints) h)
    (short : ∀ j < P.ℓ, Below (P.γ₁ - P.β) (z j))
    (sparse : (tabulate P.k h).flatten.count true ≤ P.ω) :
    a.encode ps ops b ⦃ (σ, _) => bytes (items ps.toParameters.SignatureBytes_Buffer σ._0) =
      (sigEncode P cTilde (tabulate P.ℓ z) (tabulate P.k h)).toList ⦄ := by
  step [signer.Attempt.encode] as ⟨all, _, zeros, length, back⟩
  step as ⟨first, rest, _, later⟩
  step as ⟨_, offset, _⟩
  step as ⟨middle, last, _, final⟩
  have sizes : first.val.length = P.lambda / 4 ∧ middle.val.length = zLen P * P.ℓ ∧
      last.val.length = P.ω + P.k ∧ rest.val.length = zLen P * P.ℓ + (P.ω + P.k) := by scalar_tac
  have blank : last.val = .replicate (P.ω + P.k) 0#u8 :=
    List.eq_replicate_iff.2 ⟨sizes.2.2.1, fun x member => by
      rw [final, later, zeros] at member
      exact Implements.blank (ps := ps) x (List.mem_of_mem_drop (List.mem_of_mem_take
        (List.mem_of_mem_drop (List.mem_of_mem_take member))))⟩
  keep_only commitment responses hints short sparse length back sizes blank
  rw [Array.subslice]
  step with start_spec (source := a.commitment.to_slice) commitment as ⟨_, _, start⟩
  step as ⟨_, copied⟩
  rw [copied]
  step using fun n r => r.val.length = zLen P * P.ℓ ∧
    chained (fun j => BitPack (z j) (P.γ₁ - 1) P.γ₁) n <+: bytes r.val as ⟨_, _, packed⟩
  · intro j r _ ⟨_, before⟩
    have inside : j.val < P.ℓ := by scalar_tac
    have := piece_fits (zLen P) inside
    step [signer.Attempt.encode] as ⟨_, contents, _⟩
    iterate 3 step
    step with pack_z_spec (contents ▸ responses.get inside)
      (fun i h => by have := short _ inside i h; omega) as ⟨_, _, packed⟩
    exact spec_ok.2 ⟨by scalar_tac, prefix_chained before packed (by scalar_tac)⟩
  step as ⟨all, _, contents, size, back'⟩
  rw [Slice.iter_eq]
  step using fun n written _ => written.length = n ∧ Entries 0 n IsHint written h
    as ⟨written, count, entries⟩
  · intro i written _ inside ⟨count, before⟩
    have bits := hints.get (i := i) (by scalar_tac)
    rw [← contents, getElem!_pos all.val i inside] at bits
    refine spec_ok.2 ⟨by scalar_tac, before.concat count ?_⟩
    rwa [IsHint, Array.val_from_slice (Array.length_val ..)]
  step as ⟨_, contents, length⟩
  rw [back' _ (by rw [val_iter_back count, count, size]), val_iter_back count] at contents
  step with pack_hint_spec (tabulate P.k h) (length := length) (sparse := sparse) (blank := blank)
    as ⟨_, encoded⟩
  · intro i inside
    rw [contents, getElem!_tabulate inside]
    exact entries.get (by omega)
  have := length_of_bytes encoded
  refine spec_ok.2 ?_
  dsimp only
  rw [back _ (by scalar_tac), AEAD.val_split_at_back (by scalar_tac),
    AEAD.val_split_at_back (by omega), bytes_append, bytes_append, start, encoded,
    eq_of_prefix packed (by scalar_tac), toList_sigEncode]

end Proofs.MLDSA

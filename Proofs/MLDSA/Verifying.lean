import Aeneas.Extracted.MLDSA.Verifying.Part1
import Proofs.MLDSA.Arithmetic
import Proofs.MLDSA.Expansion
import Proofs.MLDSA.Hint
import Proofs.MLDSA.Operations

/-! # The invariant of a public key, and verification on any backend that meets the contracts -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.MLDSA

attribute [local irreducible] H NTT NTTInv BitPack BitUnpack SimpleBitPack SimpleBitUnpack

variable {S : Type} {ps : params.ParameterSet S}

/-- `matrix` has the first `rows` rows of Â, with a gap after each. -/
def HasRows (P : ParameterSet) (matrix : List poly.Poly) (ρ : Bytes 32) (rows : Nat) : Prop :=
  ∀ r < rows, ∀ s < P.ℓ, Holds q matrix[(P.ℓ + 1) * r + s]! (matrixEntry ρ r s)

/-- The first `rows` gaps of `matrix` have the entries of NTT(−t₁). -/
def HasT1 (P : ParameterSet) (matrix : List poly.Poly) (t₁ : Nat → IntPoly) (rows : Nat) : Prop :=
  ∀ r < rows, Transformed matrix[(P.ℓ + 1) * r + P.ℓ]! ((t₁ r).map (-·))

/-- `key` is the public key `pk`, and all that it caches is right. -/
structure IsVerifyingKey (P : ParameterSet) (key : verifying.VerifyingKey ps) (pk : PublicKey P) :
    Prop where
  encoded : bytes (items ps.toParameters.VerifyingKeyBytes_Buffer key.bytes) = pk.toList
  hash : bytes key.hash.val = (H pk 64).toList
  matrix : HasRows P (items ps.toParameters.Matrix_Buffer key.matrix) (pkDecode P pk).1 P.k
  t₁ : ∃ t₁, (pkDecode P pk).2 = tabulate P.k t₁ ∧
    HasT1 P (items ps.toParameters.Matrix_Buffer key.matrix) t₁ P.k

variable {P : ParameterSet} [Implements ps P] {B : Type} {ops : backend.DsaBackend B} [Serves ops]
  {b : B} {key : verifying.VerifyingKey ps} {pk : PublicKey P} {ρ : Bytes 32} {source : Slice U8}

/-! ## The key -/

theorem key_row_spec {i len : Usize} {rows : Nat}
    (matrix : HasRows P (items ps.toParameters.Matrix_Buffer key.matrix) ρ rows)
    (sizes : i.val < rows ∧ rows ≤ P.k ∧ P.ℓ ≤ len.val ∧ len.val ≤ P.ℓ + 1) :
    key.row ps i len ⦃ r => r.val.length = len.val ∧
      Entries 0 P.ℓ (Holds q) r.val (matrixEntry ρ i.val) ∧ ∀ j < len.val,
        r.val[j]! = (items ps.toParameters.Matrix_Buffer key.matrix)[(P.ℓ + 1) * i.val + j]! ⦄ := by
  have := piece_fits (P.ℓ + 1) (show i.val < P.k by omega)
  step [verifying.VerifyingKey.row] as ⟨all, contents, _⟩
  iterate 2
    step as ⟨_, width⟩
    step as ⟨_, start, _⟩
    rw [width] at start
  step
  step as ⟨r, part⟩
  have elements (j) (_ : j < len.val) : r.val[j]! = all.val[(P.ℓ + 1) * i.val + j]! := by
    rw [part, List.getElem!_slice (by omega)]
    congr 2
  rw [contents] at elements
  exact ⟨by scalar_tac, fun j _ inside => elements j (by omega) ▸ matrix _ sizes.1 j inside,
    elements⟩

private theorem place_ne {ℓ r i s : Nat} (column : s ≤ ℓ) (other : r < i ∨ s < ℓ) :
    (ℓ + 1) * i + ℓ ≠ (ℓ + 1) * r + s := by
  obtain less | rfl | more := Nat.lt_trichotomy r i
  · have := piece_fits (ℓ + 1) less
    omega
  · omega
  · have := piece_fits (ℓ + 1) more
    omega

theorem key_finish_spec {T : Nat → Bytes (32 * bitlen t₁Max)} {e : expansion.Expansion}
    {l : List poly.Poly} {known : List Byte} (pk : PublicKey P)
    (parts : pk.toList = ρ.toList ++ chained T P.k)
    (same : bytes (items ps.toParameters.VerifyingKeyBytes_Buffer key.bytes) = pk.toList)
    (matrix : HasRows P (items ps.toParameters.Matrix_Buffer key.matrix) ρ P.k)
    (expanding : Expanding P ρ e l known) (longer : known <+: pk.toList) :
    key.finish ps ops b e ⦃ (r, _) => IsVerifyingKey P r pk ⦄ := by
  step [verifying.VerifyingKey.finish] using fun i (r, _) => r.bytes = key.bytes ∧
    HasRows P (items ps.toParameters.Matrix_Buffer r.matrix) ρ P.k ∧
    HasT1 P (items ps.toParameters.Matrix_Buffer r.matrix) (fun i => SimpleBitUnpack t₁Max (T i)) i
    as ⟨r, _, kept, matrix, t₁⟩
  · exact ⟨matrix, fun _ => nofun⟩
  · intro i (r, _) _ ⟨kept, matrix, t₁⟩
    have inside : i.val < P.k := by scalar_tac
    have := piece_fits (P.ℓ + 1) inside
    have small : Below 524289 ((SimpleBitUnpack t₁Max (T i.val)).map (-·)) := fun j column => by
      rw [coefficient_map column, Int.natAbs_neg]
      exact (SimpleBitUnpack_within _).below (by decide +kernel) j column
    step [verifying.VerifyingKey.finish] as ⟨_, contents, _⟩
    rw [← kept, ← contents, parts] at same
    iterate 5 step
    step with later_piece_spec same i.val 320
    step as ⟨all, _, old, _, back⟩
    step as ⟨_, width⟩
    step as ⟨_, start, _⟩
    step as ⟨_, place⟩
    rw [width] at start
    rw [start] at place
    iterate 2 step
    step [unpack_t1_spec]
    step as ⟨_, new⟩
    refine spec_ok.2 ⟨kept, ?_⟩
    dsimp only
    rw [back _ (by scalar_tac), Slice.val_set, place, old]
    refine ⟨fun r row s column => ?_, fun r _ => ?_⟩
    · rw [List.getElem!_set_of_ne (place_ne (Nat.le_of_lt column) (.inr column))]
      exact matrix r row s column
    obtain earlier | rfl : r < i.val ∨ r = i.val := by omega
    · rw [List.getElem!_set_of_ne (place_ne (Nat.le_refl _) (.inl earlier))]
      exact t₁ r earlier
    · rwa [List.getElem!_set_of_eq ⟨rfl, by scalar_tac⟩]
  step
  step as ⟨_, contents, _⟩
  rw [← kept] at same
  step with expansion_finish_spec pk expanding (by rwa [contents, same]) (contents ▸ same)
    as ⟨_, _, hash⟩
  have decoded := pkDecode_chained P parts
  exact spec_ok.2 ⟨same, hash, by rwa [decoded], _, by rw [decoded], t₁⟩

theorem decode_public_spec (pk : PublicKey P) (same : bytes source.val = pk.toList) :
    key.decode ps ops b source ⦃ r => IsVerifyingKey P r pk ⦄ := by
  have length := length_of_bytes same
  obtain ⟨ρ, T, parts⟩ := exists_public_parts P pk
  rw [fold_t₁Len] at length
  step [verifying.VerifyingKey.decode] as ⟨_, _, _, _, back⟩
  step as ⟨_, copied⟩
  rw [copied]
  step with expansion_new_spec P as ⟨_, fresh⟩
  step as ⟨_, _, _, size, back'⟩
  step with sample_rows_spec (fresh ρ _ size) List.nil_prefix (key := source)
    ⟨_, (same.trans parts).symm⟩ as ⟨_, _, expanding, size, rows⟩
  rw [← back' _ size] at rows
  step with key_finish_spec pk parts (expanding := expanding) (longer := same ▸ List.prefix_rfl)
  · rwa [back _ (by omega)]
  · exact rows
  step

/-! ## Verification -/

private theorem load_spec {commitment : Slice U8} {vector : Slice poly.Poly}
    {cTilde : Bytes (P.lambda / 4)} {Z : Nat → Bytes (32 * bitlen (P.γ₁ - 1 + P.γ₁))}
    (same : bytes commitment.val = cTilde.toList) (packed : bytes source.val = chained Z P.ℓ)
    (length : vector.val.length = P.ℓ + 1) :
    verifying.VerifyingKey.load ps ops b commitment source vector ⦃ (short, r) =>
      r.val.length = P.ℓ + 1 ∧
      (short ↔ ∀ j < P.ℓ, Below (P.γ₁ - P.β) (BitUnpack (P.γ₁ - 1) P.γ₁ (Z j))) ∧
      Entries 0 P.ℓ Transformed r.val (fun j => BitUnpack (P.γ₁ - 1) P.γ₁ (Z j)) ∧
      Transformed r.val[P.ℓ]! ((sampleInBall P cTilde).map (8192 * ·)) ⦄ := by
  step [verifying.VerifyingKey.load] using fun n (r, _, excess) => r.val.length = P.ℓ + 1 ∧
    (excess.val = 0 ↔ ∀ j < n, Below (P.γ₁ - P.β) (BitUnpack (P.γ₁ - 1) P.γ₁ (Z j))) ∧
    Entries 0 n Transformed r.val fun j => BitUnpack (P.γ₁ - 1) P.γ₁ (Z j)
    as ⟨r, _, excess, length, flag, entries⟩
  · intro j (r, _, _) _ ⟨_, flag, entries⟩
    have small := unpacked_z_below P (Z j.val)
    iterate 3 step [verifying.VerifyingKey.load]
    step with piece_spec packed j.val (zLen P) by simp only [*, and_self]
    iterate 4 step [unpack_z_spec]
    step with below_spec ‹_› small (P.γ₁ - P.β) as ⟨_, new⟩
    step
    refine spec_ok.2 ⟨by scalar_tac, flag_succ flag new, ?_⟩
    rw [Slice.val_set, Slice.val_set, List.set_set]
    exact entries.push (by scalar_tac) ‹_›
  have small := challenge_below (unit := 8192) cTilde (by decide)
  step
  rw [show 1#i32 <<< poly.DROPPED_BITS = ok 8192#i32 by decide +kernel, ok_bind]
  step [in_ball_spec] using P, cTilde
  iterate 2 step
  refine spec_ok.2 ⟨by scalar_tac, ?_, ?_, ?_⟩
  · simpa only [UScalar.eq_iff_val_eq, scalar_simps] using flag
  · exact (entries.set_after (by scalar_tac)).set_after (by scalar_tac)
  · rwa [Slice.val_set, List.getElem!_set_of_eq (by scalar_tac)]

omit [Serves ops] in
/-- The loop over the ones of polynomial `i` of the hint. -/
private theorem use_hints_spec {h : Hint P.k} {high low : poly.Poly} {w : Poly} {start stop : Usize}
    {i : Nat} (lists : ListsHint P.ω source.val h) (inside : i < P.k)
    (upper : Exact high (w.map (HighBits P))) (lower : Exact low (w.map (LowBits P)))
    (ends : start.val = hintStart P.ω source.val i ∧ stop.val = source.val[P.ω + i]!.val) :
    forRange start stop high (verifying.VerifyingKey.reconstruct.loop1 ps ops source low) ⦃ r =>
      Exact r (.zipWith (UseHint P) h[i]! w) ⦄ := by
  have length := lists.length
  have ordered := lists.ordered i inside
  have increasing := lists.increasing i inside
  have ones := lists.ones i inside
  rw [← ends.1, hintStart, ← ends.2] at ordered increasing ones
  clear ends lists
  refine spec_mono (forRange_spec (fun n r => ∀ j < 256, r._0.val[j]!.val =
      UseHint P ((List.range n).any fun p => start.val ≤ p ∧ source.val[p]!.val = j) w[j]!)
    ordered.1 (fun j column => ?_) fun p r range before => ?_) fun r all j column => ?_
  · rw [upper j column, coefficient_map column, List.any_eq_false.2, UseHint_false]
    simp only [List.mem_range, decide_eq_true_eq]
    omega
  · step [verifying.VerifyingKey.reconstruct] as ⟨_, old⟩
    step as ⟨_, below⟩
    have column := source.val[p.val]!.val_lt
    have unseen := before _ column
    rw [List.any_eq_false.2, UseHint_false, ← old] at unseen
    case _ =>
      step with use_hint_spec P w[source.val[p.val]!.val]! (upper := unseen)
        (lower := by rw [below, lower _ column, coefficient_map column]) as ⟨_, new⟩
      step as ⟨_, updated⟩
      refine spec_ok.2 fun j _ => ?_
      rw [updated, Array.val_set, List.getElem!_set (by scalar_tac), List.range_succ,
        List.any_append, UScalar.val_cast_of_le (by decide)]
      simp only [List.any_cons, List.any_nil, Bool.or_false, range.1, true_and]
      split
      next same => rw [decide_eq_true same, Bool.or_true, new, same]
      next other => rw [decide_eq_false other, Bool.or_false, before j ‹_›]
    simp only [List.mem_range, decide_eq_true_eq]
    exact fun a earlier seen => Nat.ne_of_lt (increasing a _ seen.1 earlier range.2) seen.2
  · rw [all j column, coefficient_zipWith column]
    refine congrArg (UseHint P · _) (Bool.eq_iff_iff.2 ?_)
    simp only [ones j column, List.any_eq_true, List.mem_range, decide_eq_true_eq, and_left_comm]

private theorem reconstruct_spec {vector : Slice poly.Poly} {encoded : Array U8 1024#usize}
    {h : Hint P.k} {t₁ z : Nat → IntPoly} {c : IntPoly}
    (matrix : HasRows P (items ps.toParameters.Matrix_Buffer key.matrix) ρ P.k)
    (gaps : HasT1 P (items ps.toParameters.Matrix_Buffer key.matrix) t₁ P.k)
    (lists : ListsHint P.ω source.val h) (entries : Entries 0 P.ℓ Transformed vector.val z)
    (challenge : Transformed vector.val[P.ℓ]! (c.map (8192 * ·)))
    (length : vector.val.length = P.ℓ + 1) :
    key.reconstruct ps ops b vector source encoded ⦃ r => EncodesW1 P r.val
      (fun i => .zipWith (UseHint P) h[i]! (approximationOf P ρ t₁ z c i)) P.k ⦄ := by
  have := lists.length
  step [verifying.VerifyingKey.reconstruct] using fun n (r, _, _, _, start) =>
    start.val = hintStart P.ω source.val n ∧
    EncodesW1 P r.val (fun i => .zipWith (UseHint P) h[i]! (approximationOf P ρ t₁ z c i)) n
  · rfl
  · intro i (r, _, _, _, start) _ ⟨_, before⟩
    have inside : i.val < P.k := by scalar_tac
    step [verifying.VerifyingKey.reconstruct]
    step with key_row_spec matrix as ⟨_, _, row, elements⟩
    step with long_row_times_spec row entries (elements P.ℓ (by omega) ▸ gaps _ inside) challenge
      as ⟨_, product⟩
    rw [← approximationOf] at product
    step with Kernels.decompose P (holds := product) as ⟨_, _, upper, lower⟩
    step as ⟨_, place⟩
    step with Slice.index_usize_spec as ⟨_, stop⟩
    rw [place] at stop
    step with use_hints_spec lists inside upper lower as ⟨_, exact⟩
    step
    step with append_w1_spec before exact (fun j column => ⟨_, _, coefficient_zipWith column⟩)
    exact spec_ok.2 ⟨by rw [hintStart]; scalar_tac, ‹_›⟩
  step*

/-- For every μ, `σ` is valid exactly if a w₁′ was `found`, and hashes to the c̃ that starts `σ`. -/
def Recovered (P : ParameterSet) (pk : PublicKey P) (σ : Signature P) (found : Bool)
    (encoded : List U8) : Prop :=
  if found then ∃ w₁, EncodesW1 P encoded w₁ P.k ∧ ∀ μ, Verify_mu P pk μ σ =
    some (decide (σ.toList.slice 0 (P.lambda / 4) = (commitmentOf P μ w₁).toList))
  else ∀ μ, Verify_mu P pk μ σ = some false

theorem recover_spec {encoded : Array U8 1024#usize} {σ : Signature P}
    (valid : IsVerifyingKey P key pk) (same : bytes source.val = σ.toList) :
    key.recover ps ops b source encoded ⦃ (found, r) => Recovered P pk σ found r.val ⦄ := by
  obtain ⟨cTilde, Z, y, parts, decoded⟩ := exists_signature_parts P σ
  obtain ⟨t₁, second, gaps⟩ := valid.t₁
  have matrix := valid.matrix
  have start : σ.toList.slice 0 (P.lambda / 4) = cTilde.toList :=
    parts ▸ List.take_left' Vector.length_toList
  rw [verifying.VerifyingKey.recover]
  step with split_bytes_spec (same.trans parts) as ⟨commitment, _, first, rest⟩
  step
  step with split_bytes_spec rest as ⟨_, _, packed, hint⟩
  step with is_hint_spec y (same := hint) as ⟨_, checked⟩
  subst checked
  cases unpacked : HintBitUnpack P.ω y <;> rw [unpacked] at decoded
  · exact spec_ok.2 fun _ => Verify_mu_malformed decoded
  simp only [Recovered, Verify_mu_eq (Prod.ext rfl second) decoded, Option.isSome_some,
    not_true_eq_false, if_false, Option.some.injEq, start, Vector.toList_inj]
  clear decoded second parts same rest valid start
  step as ⟨_, _, _, size, back⟩
  step with load_spec first packed size as ⟨short, _, size, check, entries, challenge⟩
  simp only [← check]
  clear check
  cases short
  · step* by simp
  step
  step as ⟨_, contents, length⟩
  rw [← back _ size, ← contents] at entries challenge
  step with reconstruct_spec matrix gaps (listsHint_of_unpack hint unpacked) entries challenge
    length as ⟨_, encodes⟩
  step
  exact spec_ok.2 ⟨_, encodes, fun _ => by simp only [true_and]⟩

theorem accepts_spec {mu : Array U8 64#usize} {μ : Bytes 64} {σ : Signature P}
    (valid : IsVerifyingKey P key pk) (message : bytes mu.val = μ.toList)
    (same : bytes source.val = σ.toList) :
    key.accepts ps ops b mu source ⦃ r => Verify_mu P pk μ σ = some r ⦄ := by
  have := w1_fits P
  have : P.lambda / 4 ≤ source.val.length := by rw [length_of_bytes same]; omega
  rw [verifying.VerifyingKey.accepts]
  step with recover_spec valid same as ⟨found, _, recovered⟩
  cases found
  · exact spec_ok.2 (recovered μ)
  obtain ⟨w₁, encodes, outcome⟩ := recovered
  simp only [outcome, not_true_eq_false, if_false, Option.some.injEq]
  iterate 3 step
  step as ⟨_, whole⟩
  step with commitment_spec message encodes whole as ⟨_, _, expected⟩
  step as ⟨_, first⟩
  step as ⟨_, verdict⟩
  rw [first, bytes_slice, same, expected] at verdict
  step* by exact (decide_eq_decide.2 verdict.symm).trans Bool.decide_eq_true

end Proofs.MLDSA

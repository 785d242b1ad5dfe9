import Aeneas.Extracted.MLDSA.Signing.Part1
import Proofs.MLDSA.Verifying

/-! # The invariant of a private key, and key generation on any backend that meets the contracts -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.MLDSA

attribute [local irreducible] H NTT NTTInv BitPack BitUnpack SimpleBitPack SimpleBitUnpack

variable {S : Type} {ps : params.ParameterSet S}

/-- `key` is the key pair that follows from ρ, K, and the polynomials `s` of s₁ and s₂. -/
structure Expands (P : ParameterSet) (key : signing.SigningKey ps) (ρ K : Bytes 32)
    (s : Nat → IntPoly) : Prop where
  small : InRange P s
  verifying : IsVerifyingKey P key.public (publicKeyOf P ρ s)
  secrets : Entries 0 (P.ℓ + P.k) Transformed (items ps.toParameters.Secrets_Buffer key.s) s
  t₀ : Entries 0 P.k Transformed (items ps.toParameters.Column_Buffer key.t0) (t₀Of P ρ s)
  K : bytes key.key.val = K.toList

/-- `key` is the key pair of `pk` and `sk`, and all that it caches is right. -/
structure IsSigningKey (P : ParameterSet) (key : signing.SigningKey ps) (pk : PublicKey P)
    (sk : PrivateKey P) : Prop where
  parts : ∃ ρ K s, pk = publicKeyOf P ρ s ∧ sk = privateKeyOf P ρ K s ∧ Expands P key ρ K s
  seed : key.has_seed → KeyGen_internal P (firstBytes 32 key.seed'.val) = some (pk, sk)

/-- The state of `complete` after `i` rows. -/
private structure Completing (P : ParameterSet) (ρ : Bytes 32) (s : Nat → IntPoly) (i : Nat)
    (key : signing.SigningKey ps) (s₂ : List poly.Poly) (e : expansion.Expansion) : Prop where
  length : s₂.length = P.k
  past : Entries 0 i Transformed s₂ fun i => s (P.ℓ + i)
  rest : Entries i P.k Exact s₂ fun i => s (P.ℓ + i)
  t₀ : Entries 0 i Exact (items ps.toParameters.Column_Buffer key.t0) (t₀Of P ρ s)
  written : ρ.toList ++ chained (fun i => SimpleBitPack (t₁Of P ρ s i) t₁Max) i <+:
    bytes (items ps.toParameters.VerifyingKeyBytes_Buffer key.public.bytes)
  rows : HasRows P (items ps.toParameters.Matrix_Buffer key.public.matrix) ρ i
  expanding : ∃ known,
    Expanding P ρ e (items ps.toParameters.Matrix_Buffer key.public.matrix) known ∧
    known <+: ρ.toList ++ chained (fun i => SimpleBitPack (t₁Of P ρ s i) t₁Max) i

variable {P : ParameterSet} [Implements ps P] {B : Type} {ops : backend.DsaBackend B} [Serves ops]
  {b : B} {key : signing.SigningKey ps} {ρ : Bytes 32} {s : Nat → IntPoly} {source : Slice U8}

theorem secret_below {j : Nat} (small : InRange P s) (inside : j < P.ℓ + P.k) : Below 4097 (s j) :=
  (small j inside).mono (by have := η_bounds P; omega)

private theorem complete_row_spec {s₁ s₂ : Slice poly.Poly} {e : expansion.Expansion} {i : Usize}
    {high : poly.Poly} (small : InRange P s) (first : Entries 0 P.ℓ Transformed s₁.val s)
    (length : s₁.val.length = P.ℓ) (before : Completing P ρ s i.val key s₂.val e)
    (inside : i.val < P.k) :
    signing.SigningKey.complete.loop1 ps ops b s₁ i (key, s₂, e, high) ⦃ (r, s₂, e, _) =>
      r.has_seed = key.has_seed ∧ Completing P ρ s (i.val + 1) r s₂.val e ⦄ := by
  obtain ⟨size, past, rest, t₀, written, -, known, expanding, longer⟩ := before
  have secret := secret_below small (Nat.add_lt_add_left inside P.ℓ)
  step [signing.SigningKey.complete] as ⟨all, contents, _⟩
  iterate 2 step
  step with start_spec (source := all) (contents ▸ written) as ⟨part, _, same⟩
  step as ⟨_, next⟩
  step as ⟨_, _, old, _, back⟩
  step with sample_rows_spec (key := part) (old ▸ expanding) (same ▸ longer)
    (same ▸ List.prefix_append ..) as ⟨_, _, expanding, size, rows⟩
  rw [← back _ size, same] at expanding
  rw [← back _ size, next] at rows
  clear back size old contents
  step as ⟨column, _, old, _, back⟩
  rw [index_eq (s := column) (by scalar_tac), ok_bind]
  step with key_row_spec (key := ⟨_, _, _⟩) rows as ⟨_, _, row, _⟩
  step with row_times_spec row first as ⟨_, product⟩
  have holds := (rest.first inside).lift secret
  step as ⟨_, sum⟩
  rw [← tOf] at sum
  step as ⟨_, _, low, high⟩
  rw [← t₁Of] at high
  rw [← t₀Of] at low
  have exact := rest.first inside
  have := secret.mono (b := 524289) (by decide)
  step as ⟨_, transformed⟩
  step as ⟨buffer, _, contents, _, back'⟩
  iterate 2 step
  step as ⟨tail, _⟩
  iterate 2 step
  step with pack_t1_spec high (t₁Of_within P ρ s i.val).coefficient as ⟨packed, _, encoded⟩
  step as ⟨_, again⟩
  refine spec_ok.2 ⟨rfl, by scalar_tac, past.push (by omega) transformed, rest.pop, ?_, ?_, rows, _,
    expanding, ?_⟩ <;> dsimp only
  · rw [back _ (by scalar_tac), Slice.val_set, old]
    exact t₀.push (by scalar_tac) low
  · rw [back' _ (by scalar_tac), chained, ← List.append_assoc, ← encoded]
    simp only [scalar_simps, setSlice_self again]
    refine .trans ?_ (prefix_setSlice (contents ▸ written) (by scalar_tac) (by scalar_tac))
    exact (List.prefix_append_right_inj _).2 (prefix_setSlice List.nil_prefix rfl (by scalar_tac))
  · exact (List.prefix_append_right_inj _).2 (List.prefix_append ..)

theorem complete_spec (same : bytes source.val = ρ.toList) (small : InRange P s)
    (exact : Entries 0 (P.ℓ + P.k) Exact (items ps.toParameters.Secrets_Buffer key.s) s) :
    key.complete ps ops b source ⦃ r => r.has_seed = key.has_seed ∧
      IsVerifyingKey P r.public (publicKeyOf P ρ s) ∧
      Entries 0 (P.ℓ + P.k) Transformed (items ps.toParameters.Secrets_Buffer r.s) s ∧
      Entries 0 P.k Exact (items ps.toParameters.Column_Buffer r.t0) (t₀Of P ρ s) ⦄ := by
  have := length_of_bytes same
  step [signing.SigningKey.complete] as ⟨_, _, _, _, back⟩
  step
  step as ⟨_, copied⟩
  rw [copied]
  step as ⟨all, _, contents, _, back'⟩
  rw [← contents] at exact
  step as ⟨s₁, s₂, left, right⟩
  step using fun n r => r.val.length = P.ℓ ∧ Entries 0 n Transformed r.val s ∧
    Entries n P.ℓ Exact r.val s as ⟨s₁, length, first⟩
  · exact ⟨by scalar_tac, fun j _ _ => by simp_lists [left]; exact exact.get (by omega)⟩
  · intro j r _ ⟨_, past, rest⟩
    have inside : j.val < P.ℓ := by scalar_tac
    have := rest.first inside
    have := (secret_below (j := j.val) small (by omega)).mono (b := 524289) (by decide)
    step [signing.SigningKey.complete] as ⟨_, new⟩
    exact spec_ok.2 ⟨by scalar_tac, past.push (by omega) new, rest.pop⟩
  step with expansion_new_spec P as ⟨_, fresh⟩
  step using fun i (r, s₂, e, _) => r.has_seed = key.has_seed ∧ Completing P ρ s i r s₂.val e
    as ⟨r, s₂, _, _, kept, completed⟩
  · refine ⟨by scalar_tac, entries_empty.2 trivial, fun j _ _ => ?_, entries_empty.2 trivial, ?_,
      fun _ => nofun, [], fresh _ _ length_items, List.nil_prefix⟩
    · simp_lists [right]
      exact exact.get (by omega)
    · dsimp only
      rw [back _ (by scalar_tac), chained, List.append_nil, ← same]
      exact prefix_setSlice List.nil_prefix rfl (by scalar_tac)
  · intro i (r, _, _, _) _ ⟨kept, before⟩
    exact spec_mono (complete_row_spec small first length before (by scalar_tac))
      fun _ next => ⟨next.1.trans kept, next.2⟩
  obtain ⟨size, second, -, t₀, written, rows, _, expanding, longer⟩ := completed
  have parts := toList_publicKeyOf P ρ s
  step with key_finish_spec _ parts ((eq_of_prefix written (by scalar_tac)).trans parts.symm) rows
    expanding (parts ▸ longer) as ⟨_, _, valid⟩
  refine spec_ok.2 ⟨kept, valid, ?_, t₀⟩
  dsimp only
  have joins := AEAD.val_split_at_back (s := all) (n := ps.toParameters.L) (left := s₁)
    (right := s₂) (by omega)
  rw [back' _ (by scalar_tac), joins]
  exact first.append length second

theorem derive_spec (length : source.val.length = 32) :
    key.derive ps ops b source ⦃ r => (∃ pk sk, IsSigningKey P r pk sk) ∧
      r.has_seed ∧ r.seed'.val = source.val ⦄ := by
  have pair := @KeyGen_internal_eq P (firstBytes 32 source.val)
  step [signing.SigningKey.derive]
  have input : bytes source.val ++ bytes [ps.toParameters.K.cast 8, ps.toParameters.L.cast 8] =
      (firstBytes 32 source.val ++ IntegerToBytes P.k 1 ++ IntegerToBytes P.ℓ 1).toList := by
    rw [← Implements.k (ps := ps), ← Implements.ℓ (ps := ps)]
    simp only [Vector.toList_append, toList_IntegerToBytes_one, ← MLKEM.byte_cast,
      ← bytes_firstBytes length]
    exact (List.append_assoc _ [_] [_]).symm
  step with h_spec (second := (Array.make 2#usize [_, _] rfl).to_slice) _ 128 input
    as ⟨output, size, hashed⟩
  generalize H _ 128 = all at pair hashed
  rw [← Array.val_from_slice (a := Array.repeat 128#usize 0#u8) size] at hashed
  generalize Array.from_slice _ output = seeds at hashed
  step as ⟨part, part_eq⟩
  simp only [Shell.arch.barrier.declassify, ok_bind]
  rw [show seeds.setSlice 0#usize part = seeds from Aeneas.Array.ext (setSlice_self part_eq)]
  step as ⟨_, middle⟩
  step as ⟨_, _, _, size, back⟩
  step with secrets_spec P (slice all 32 96) (bytes_part hashed _ middle ⟨rfl, rfl⟩)
    as ⟨_, sampled, exact⟩
  rw [size] at sampled exact
  rw [← back _ sampled] at exact
  have small : InRange P (secretEntry P (slice all 32 96)) :=
    fun j _ i inside => Nat.lt_succ_of_le (secretEntry_small P _ j i inside)
  step as ⟨_, start⟩
  step with complete_spec (ρ := slice all 0 32) (bytes_part hashed _ start ⟨rfl, rfl⟩) small
    as ⟨r, _, valid, secrets, t₀⟩
  · exact fun j _ => exact j
  replace pair := pair rfl
  clear exact back
  generalize secretEntry P _ = s, (slice all 0 32 : Bytes 32) = ρ at pair small valid secrets t₀
  step as ⟨column, _, contents, size, back⟩
  rw [Slice.iter_eq]
  step using fun n written _ => written.length = n ∧ Entries 0 n Transformed written (t₀Of P ρ s)
    as ⟨written, count, transformed⟩
  · intro i written _ inside ⟨count, before⟩
    have exact := t₀.get (i := i) (by scalar_tac)
    rw [← contents, getElem!_pos column.val i inside] at exact
    have := (t₀Of_below P ρ s i).mono (b := 524289) (by decide)
    step [signing.SigningKey.derive] as ⟨_, new⟩
    exact spec_ok.2 ⟨by scalar_tac, before.concat count new⟩
  step as ⟨_, last⟩
  iterate 2
    step as ⟨_, copied⟩
    rw [copied]
  step
  have seed := Array.val_from_slice (a := r.seed') length
  refine spec_ok.2 ⟨⟨_, _, ⟨ρ, slice all 96 128, s, rfl, rfl, small, valid, secrets, ?_, ?_⟩,
    fun _ => ?_⟩, rfl, seed⟩ <;> dsimp only
  · rwa [back _ (by rw [val_iter_back count, count, size]), val_iter_back count, ← size]
  · rw [Array.val_from_slice (by scalar_tac)]
    exact bytes_part hashed _ last ⟨rfl, rfl⟩
  · rw [seed, pair]

end Proofs.MLDSA

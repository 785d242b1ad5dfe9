import Proofs.MLKEM.Encoding
import Proofs.MLKEM.Expansion

/-! # K-PKE, for any parameter set and any backend that meet their contracts -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.MLKEM

attribute [local irreducible] NTT NTTInv MultiplyNTTs ByteEncode ByteDecode G H J noise

variable {T : Type} {ps : params.ParameterSet T}

/-- `key` holds the encryption key `ek`, with its decoded vector and its matrix. -/
structure Decoded (P : ParameterSet) (key : kpke.PublicKey ps) (ek : EncapsulationKey P) :
    Prop where
  bytes : bytes (items ps.toParameters.EncapsulationKeyBytes_Buffer key.bytes) = ek.toList
  t : ExactEach (items ps.toParameters.Vector_Buffer key.t)
    (ByteDecodeEach 12 (slice ek 0 (384 * P.k) : Bytes (384 * P.k)))
  matrix : ExactMatrix (items ps.toParameters.Matrix_Buffer key.matrix)
    (matrix P.k (slice ek (384 * P.k) (384 * P.k + 32)))

/-- The first `n` of `x` are the `Multiplicand`s of `G`. -/
private def PreparedEach {k : Nat} (n : Nat) (x : ps.toParameters.Multiplicands)
    (G : PolyVector k) : Prop :=
  ∀ j (_ : j < k), j < n → Prepared (items ps.toParameters.Multiplicands_Buffer x)[j]! G[j]

private theorem getElem_noise {k η start i : Nat} {σ : Bytes 32} (inside : i < k) :
    (noiseVector k η σ start)[i] = noise η σ (start + i) :=
  Vector.getElem_ofFn inside

variable {P : ParameterSet} [Implements ps P] {B : Type} {ops : backend.Backend B} [Kernels ops]
  {b : B} {key : kpke.PublicKey ps} {ek : EncapsulationKey P}

private theorem PreparedEach.next {x y : ps.toParameters.Multiplicands} {G : PolyVector P.k}
    {i : Nat} {g : poly.Multiplicand} (before : PreparedEach i x G) (inside : i < P.k)
    (new : Prepared g G[i])
    (stored : items ps.toParameters.Multiplicands_Buffer y =
      (items ps.toParameters.Multiplicands_Buffer x).set i g) :
    PreparedEach (i + 1) y G := fun j small _ => by
  obtain _ | rfl : j < i ∨ j = i := by omega
  all_goals simp_lists [stored, new, before j small]

theorem decode_spec {source : Slice U8} (ek : EncapsulationKey P)
    (same : bytes source.val = ek.toList) :
    kpke.PublicKey.decode ps ops key b source ⦃ (valid, r) =>
      valid = ModulusCheck P ek ∧ r.matrix = key.matrix ∧
      (valid → ∀ A, ExactMatrix (items ps.toParameters.Matrix_Buffer A)
        (matrix P.k (slice ek (384 * P.k) (384 * P.k + 32))) →
          Decoded P { r with matrix := A } ek) ⦄ := by
  have := length_of_bytes same
  iterate 3 step [kpke.PublicKey.decode]
  step [decode_vector_spec] using (slice ek 0 (384 * P.k) : Bytes (384 * P.k))
    as ⟨valid, _, _, check, exact⟩
  · exact bytes_part same _ ‹_› (by scalar_tac)
  rw [← Reduced_iff, ← ModulusCheck, ← Bool.eq_iff_iff] at check
  rw [← check]
  clear check
  step
  · step by simp_all
  step*
  have : valid = true := Decidable.not_not.1 ‹_›
  exact ⟨this.symm, fun _ _ => by constructor <;> simp_lists [*]⟩

/-- `key` holds the first `n` rows of Â and of `tHat`, and the encoding of the latter. -/
private structure HasRows (ρ : Bytes 32) (tHat : PolyVector P.k) (n : Nat) (e : expansion.Expansion)
    (key : kpke.PublicKey ps) : Prop where
  expanding : Expanding P ρ e (items ps.toParameters.Matrix_Buffer key.matrix)
    ((ByteEncodeEach 12 tHat).toList.take (32 * 12 * n))
  entries : HasEntries P ρ (P.k * n) (items ps.toParameters.Matrix_Buffer key.matrix)
  t : ∀ j (_ : j < P.k), j < n → Exact (items ps.toParameters.Vector_Buffer key.t)[j]! tHat[j]
  bytes : (ByteEncodeEach 12 tHat).toList.take (32 * 12 * n) <+:
    bytes (items ps.toParameters.EncapsulationKeyBytes_Buffer key.bytes)

private theorem key_row_spec {ρ σ : Bytes 32} {sHat tHat : PolyVector P.k} {rho : Slice U8}
    {all : Array (Array U8 192#usize) 8#usize} {i : Usize} {e x f}
    (before : HasRows ρ tHat i.val e key) (inside : i.val < P.k) (seed : bytes rho.val = ρ.toList)
    (prepared : PreparedEach P.k x sHat)
    (prf : IsPrf σ P.η₁ (P.k + i.val) all.val[P.k + i.val]!)
    (entry : dot (matrix P.k ρ)[i.val] sHat + NTT (noise P.η₁ σ (P.k + i.val)) = tHat[i.val]) :
    kpke.key_gen.loop1 ps ops b rho all x i (e, key, f) ⦃ (e, r, _) =>
      HasRows ρ tHat (i.val + 1) e r ⦄ := by
  obtain ⟨expanding, -, sums, start⟩ := before
  step [kpke.key_gen.loop1] as ⟨_, contents, _⟩
  step as ⟨_, offset⟩
  step as ⟨known, part⟩
  have same : bytes known.val = (ByteEncodeEach 12 tHat).toList.take (32 * 12 * i.val) := by
    rw [List.prefix_iff_eq_take.1 start, part, contents, bytes_slice, List.slice, List.drop_zero,
      List.length_take_of_le (by rw [Vector.length_toList]; omega)]
    exact congrArg (List.take · _) (by scalar_tac)
  step as ⟨_, rows⟩
  step as ⟨_, putMatrix, old, _, back⟩
  step with sample_rows_spec (old ▸ expanding) (same ▸ List.prefix_rfl) seed
    as ⟨_, new, size, expanded, entries⟩
  rw [← back _ size] at expanded entries
  rw [rows] at entries
  generalize putMatrix new = A at expanded entries ⊢
  rw [same] at expanded
  keep_only expanded entries sums start inside prepared prf entry
  have := Nat.mul_le_mul_left P.k (Nat.succ_le_of_lt inside)
  rw [Nat.mul_succ] at this
  step as ⟨_, index⟩
  step as ⟨_, same⟩
  rw [index] at same; subst same
  step with noise_spec σ _ prf
  iterate 7 step
  step [row_spec] using (matrix P.k ρ)[i.val], sHat
  · exact fun j small => by simp only [*]; exact prepared j small small
  · exact fun j small => ⟨by scalar_tac,
      by simp_lists [*, Nat.one_mul, entries.row (Nat.lt_succ_self _) inside small]⟩
  step as ⟨_, sum⟩
  rw [entry] at sum
  step as ⟨_, exact⟩
  step as ⟨_, _, contents, _, back⟩
  iterate 4 step
  step with pack_spec exact as ⟨_, encoded⟩ by decide
  refine spec_ok.2 ⟨⟨expanded.entries, expanded.hashing.mono
    (List.take_prefix_take_left (by omega))⟩, entries, fun j small _ => ?_, ?_⟩
  · obtain _ | rfl : j < i.val ∨ j = i.val := by omega
    all_goals simp_lists [*]
  · dsimp only
    rw [back _ (by scalar_tac)]
    exact prefix_ByteEncodeEach inside (contents ▸ start) encoded (by scalar_tac) (by scalar_tac)

theorem key_gen_spec {seeds : Array U8 64#usize} {e : expansion.Expansion} {s : Slice poly.Poly}
    (d : Bytes 32) (first : bytes (seeds.val.slice 0 32) = (G (d ++ #v[UInt8.ofNat P.k])).1.toList)
    (second : bytes (seeds.val.slice 32 64) = (G (d ++ #v[UInt8.ofNat P.k])).2.toList)
    (expanding : Expanding P (G (d ++ #v[UInt8.ofNat P.k])).1 e
      (items ps.toParameters.Matrix_Buffer key.matrix) [])
    (length : s.val.length = P.k) :
    kpke.key_gen ps ops b seeds e key s ⦃ (e, r, s) => s.val.length = P.k ∧
      Hashing e (K_PKE.keyGen P d).1.toList ∧ Decoded P r (K_PKE.keyGen P d).1 ∧
      ∃ S : PolyVector P.k, ExactEach s.val S ∧ (K_PKE.keyGen P d).2 = ByteEncodeEach 12 S ⦄ := by
  simp only [K_PKE.keyGen]
  generalize G _ = derived at first second expanding
  obtain ⟨ρ, σ⟩ := derived
  dsimp only at first second expanding ⊢
  step [kpke.key_gen] as ⟨rho, sigma, rho_eq, sigma_eq⟩
  rw [← rho_eq] at first
  rw [← sigma_eq] at second
  clear rho_eq sigma_eq
  have := length_of_bytes first
  refine spec_bind (P := fun long => long.val = if P.η₁ = 3 then 2 * P.k else 0) (by step*)
    fun long _ => ?_
  step
  step with rider_new_spec .shake256 as ⟨_, start, empty⟩
  iterate 2 step
  step with prf_spec second (.start ⟨start, empty⟩) as ⟨_, outputs, riding, _, prf⟩
  clear start empty riding
  generalize outputs_eq : Array.setSlice _ 0#usize outputs = all
  replace prf (n) (_ : n < 2 * P.k) : IsPrf σ (if n < long.val then 3 else 2) n all.val[n]! := by
    subst outputs_eq; simp_lists [prf]
  clear outputs_eq
  generalize sHat_eq : (noiseVector P.k P.η₁ σ 0).map NTT = sHat
  generalize tHat_eq : matrixMul (matrix P.k ρ) sHat + _ = tHat
  step using fun n (s, x) => s.val.length = P.k ∧ PreparedEach n x sHat ∧
    ∀ j (_ : j < P.k), j < n → Exact s.val[j]! sHat[j] as ⟨s, x, _, prepared, exact⟩
  · exact ⟨length, fun _ _ => nofun, fun _ _ => nofun⟩
  · intro i (s, x) _ ⟨_, prepared, exact⟩
    have inside : i.val < P.k := by scalar_tac
    have entry : NTT (noise P.η₁ σ i.val) = sHat[i.val] := by
      simp only [← sHat_eq, Vector.getElem_map, getElem_noise, Nat.zero_add]
    clear sHat_eq tHat_eq
    step [kpke.key_gen] as ⟨_, same⟩
    subst same
    step
    step with noise_spec σ i.val (prf _ (by omega))
    step as ⟨_, same⟩; simp_lists at same; subst same
    step as ⟨_, transformed⟩
    rw [entry] at transformed
    step as ⟨_, same⟩; simp_lists at same; subst same
    iterate 3 step
    step as ⟨_, same⟩; simp_lists at same; subst same
    step*
    refine ⟨by scalar_tac, prepared.next inside ‹_› (by simp_lists [*]), fun j small _ => ?_⟩
    obtain _ | rfl : j < i.val ∨ j = i.val := by omega
    all_goals simp_lists [*]
  step using fun n (e, key, _) => HasRows ρ tHat n e key as ⟨e, key, _, rows⟩
  · exact ⟨expanding, nofun, fun _ _ => nofun, List.nil_prefix⟩
  · intro i (_, _, _) _ before
    have inside : i.val < P.k := by scalar_tac
    refine key_row_spec (σ := σ) before inside first
      (fun j small _ => prepared j small (by scalar_tac))
      (fun j _ => prf _ (by omega) j (by scalar_tac)) ?_
    simp only [← tHat_eq, Vector.getElem_add, Vector.getElem_map, getElem_noise, matrixMul,
      Vector.getElem_ofFn, dot, Fin.getElem_fin]
  clear sHat_eq tHat_eq prf expanding
  obtain ⟨⟨-, hashing⟩, entries, sums, start⟩ := rows
  rw [List.take_of_length_le (by simp)] at start hashing
  step as ⟨buffer, _, again, _, back⟩
  step*
  refine ⟨‹_›, hashing.mono (Vector.toList_append ▸ List.prefix_append ..), ?_, sHat,
    fun j small => exact j small small, rfl⟩
  have parts : slice (ByteEncodeEach 12 tHat ++ ρ) 0 (384 * P.k) = ByteEncodeEach 12 tHat ∧
      slice (ByteEncodeEach 12 tHat ++ ρ) (384 * P.k) (384 * P.k + 32) = ρ := by
    constructor <;> refine Vector.ext fun i h => ?_ <;> simp [h]
  refine ⟨?_, ?_, ?_⟩
  · subst_vars
    rw [back _ (by scalar_tac), Vector.toList_append, ← first, Slice.val_setSlice, again]
    exact ((prefix_setSlice start (by simp; omega) (by scalar_tac)).eq_of_length
      (by simp; scalar_tac)).symm
  · rw [parts.1, ByteDecodeEach_ByteEncodeEach (by decide)]
    exact fun j small => sums j small small
  · rw [parts.2]
    exact entries.exact

theorem encrypt_beside_spec {message : Array U8 32#usize} {seed c other : Slice U8}
    {mode front rider} (m r : Bytes 32) (decoded : Decoded P key ek)
    (same : bytes message.val = m.toList) (seeded : bytes seed.val = r.toList)
    (riding : Riding mode front rider (bytes other.val))
    (length : c.val.length = 32 * (P.du * P.k + P.dv)) (short : other.val.length ≤ 2 ^ 32) :
    kpke.encrypt_beside ps ops b key message seed rider other c ⦃ (rider, c) =>
      Riding mode front rider (bytes other.val) ∧
      bytes c.val = (K_PKE.encrypt P ek m r).toList ⦄ := by
  obtain ⟨_, exactT, exactMatrix⟩ := decoded
  simp only [K_PKE.encrypt, K_PKE.encryptTo, η₂_eq, Vector.toList_cast, Vector.toList_append]
  generalize matrix P.k _ = A at exactMatrix
  generalize (ByteDecodeEach 12 _ : PolyVector P.k) = tHat at exactT
  have widths : Compresses P.du ∧ Compresses P.dv ∧ P.du * P.k ≤ 44 := by cases P <;> decide
  have : 32 * P.du * P.k = 32 * (P.du * P.k) := Nat.mul_assoc ..
  iterate 4 step [kpke.encrypt_beside]
  step with prf_spec seeded riding as ⟨_, outputs, after, _, prf⟩
  clear riding short
  generalize outputs_eq : Array.setSlice _ 0#usize outputs = all
  replace prf (n) (_ : n ≤ 2 * P.k) : IsPrf r (if n < P.k then P.η₁ else 2) n all.val[n]! := by
    intro j _
    rw [← prf n (by scalar_tac) j (by scalar_tac), ← outputs_eq]
    simp_lists
  clear outputs_eq
  generalize yHat_eq : (noiseVector P.k P.η₁ r 0).map NTT = yHat
  generalize u_eq : Vector.map (Vector.map (Compress P.du)) _ = u
  step using fun n (_, x) => PreparedEach n x yHat as ⟨_, x, prepared⟩
  · exact fun _ _ => nofun
  · intro i (_, x) _ prepared
    have inside : i.val < P.k := by scalar_tac
    have entry : NTT (noise P.η₁ r i.val) = yHat[i.val] := by
      simp only [← yHat_eq, Vector.getElem_map, getElem_noise, Nat.zero_add]
    clear yHat_eq u_eq
    step [kpke.encrypt_beside] as ⟨_, same⟩
    subst same
    step with noise_spec r i.val (prf _ (by omega))
    iterate 3 step
    step as ⟨_, new⟩
    rw [entry] at new
    step
    exact prepared.next inside new (by simp_lists [*])
  step as ⟨size, size_eq⟩
  step using fun i (out, _, _) => out.val.length = c.val.length ∧
    (ByteEncodeEach P.du u).toList.take (32 * P.du * i) <+: bytes out.val
      as ⟨out, _, _, _, start⟩ by simp
  · intro i (out, _, _) _ ⟨_, before⟩
    have inside : i.val < P.k := by scalar_tac
    have entry : (NTTInv (dot (.ofFn fun j => A[j.val][i.val]) yHat) + noise 2 r (P.k + i.val)).map
        (Compress P.du) = u[i.val] := by
      simp only [← u_eq, Vector.getElem_add, Vector.getElem_map, getElem_noise, transposeMul,
        Vector.getElem_ofFn, dot, Fin.getElem_fin]
    clear yHat_eq u_eq
    have := Nat.mul_le_mul_left (32 * P.du) (Nat.succ_le_of_lt inside)
    have := Nat.le_mul_self P.k
    rw [Nat.mul_succ] at *
    iterate 3 step [kpke.encrypt_beside]
    step [kpke.product, row_spec] using .ofFn fun j => A[j.val][i.val], yHat
    · exact fun j small => by simp only [*]; exact prepared j small small
    · intro j small
      have := Nat.mul_le_mul_left P.k (Nat.succ_le_of_lt small)
      rw [Nat.mul_succ] at this
      refine ⟨by scalar_tac, ?_⟩
      simp_lists [*, Nat.add_comm i.val, Vector.getElem_ofFn, exactMatrix j small _ inside]
    step
    step as ⟨_, index⟩
    step as ⟨_, same⟩
    rw [index] at same; subst same
    step with noise_spec r _ (prf (P.k + i.val) (by omega))
    step* by simp only [*, Nat.mul_succ]; scalar_tac
    step [compress_encode_spec] using P.du as ⟨_, _, encoded⟩
      by first | exact widths.1 | simp only [*, Nat.mul_succ, List.length_slice]; scalar_tac
    rw [entry] at encoded
    step
    exact ⟨by scalar_tac, prefix_ByteEncodeEach inside before encoded (by simp only [*]) (by omega)⟩
  clear yHat_eq u_eq
  rw [List.take_of_length_le (by simp)] at start
  iterate 2 step
  step [kpke.product, row_spec] using tHat, yHat
  · exact fun j small => by simp only [*]; exact prepared j small small
  · exact fun j small => ⟨by scalar_tac, by simp only [*, Nat.one_mul]; exact exactT j small⟩
  step
  step as ⟨_, index⟩
  step as ⟨_, same⟩
  rw [index, Nat.two_mul] at same; subst same
  step with noise_spec r _ (prf (P.k + P.k) (by omega))
  step
  step [decode_decompress_spec] using 1, m by decide
  step
  step as ⟨_, offset⟩ by simp only [*]; scalar_tac
  rw [size_eq] at offset
  step
  step [compress_encode_spec] using P.dv as ⟨_, _, encoded⟩ by exact widths.2.1
  have := length_of_bytes encoded
  step*
  rw [← encoded]
  exact ⟨after,
    ((prefix_setSlice start (by simp; omega) (by omega)).eq_of_length (by simp; omega)).symm⟩

theorem encrypt_spec {message : Array U8 32#usize} {seed c : Slice U8} (m r : Bytes 32)
    (decoded : Decoded P key ek) (same : bytes message.val = m.toList)
    (seeded : bytes seed.val = r.toList) (length : c.val.length = 32 * (P.du * P.k + P.dv)) :
    kpke.encrypt ps ops b key message seed c ⦃ c =>
      bytes c.val = (K_PKE.encrypt P ek m r).toList ⦄ :=
  spec_bind (rider_new_spec .shake256) fun _ fresh =>
    spec_bind (encrypt_beside_spec m r decoded same seeded (.start fresh) length (Nat.zero_le _))
      fun (_, _) encrypted => spec_ok.2 encrypted.2

theorem decrypt_spec {s : Slice poly.Poly} {source : Slice U8} {out : Array U8 32#usize}
    (sHat : PolyVector P.k) (c : Ciphertext P) (exact : ExactEach s.val sHat)
    (length : s.val.length = P.k) (same : bytes source.val = c.toList) :
    kpke.decrypt ps ops b s source out ⦃ m =>
      bytes m.val = (K_PKE.Decrypt P (ByteEncodeEach 12 sHat) c).toList ⦄ := by
  have := length_of_bytes same
  have widths : Compresses P.du ∧ Compresses P.dv ∧ P.du * P.k ≤ 44 := by cases P <;> decide
  have : 32 * P.du * P.k = 32 * (P.du * P.k) := Nat.mul_assoc ..
  simp only [K_PKE.Decrypt]
  rw [ByteDecodeEach_ByteEncodeEach (d := 12) (by decide) sHat]
  generalize first_eq : (slice c 0 (32 * P.du * P.k) : Bytes (32 * P.du * P.k)) = c₁
  have first : bytes (source.val.slice 0 (32 * P.du * P.k)) = c₁.toList :=
    first_eq ▸ bytes_part same _ rfl ⟨rfl, rfl⟩
  clear first_eq
  generalize uHat_eq : Vector.map NTT _ = uHat
  step [kpke.decrypt] as ⟨size, size_eq⟩
  step using fun n (_, x) => PreparedEach n x uHat as ⟨_, x, prepared⟩
  · exact fun _ _ => nofun
  · intro i (_, x) _ prepared
    have inside : i.val < P.k := by scalar_tac
    have whole := Nat.le_of_eq (Nat.mul_comm P.k (32 * P.du))
    have entry :
      NTT ((ByteDecode P.du (segments c₁ P.k (32 * P.du) whole)[i.val]).map (Decompress P.du)) =
        uHat[i.val] := by
      simp only [← uHat_eq, Vector.getElem_map, ByteDecodeEach]
    clear uHat_eq
    have := Nat.mul_le_mul_left (32 * P.du) (Nat.succ_le_of_lt inside)
    rw [Nat.mul_succ] at this
    step* [kpke.decrypt] by simp only [*, Nat.mul_succ]; scalar_tac
    step [decode_decompress_spec] using P.du, (segments c₁ P.k (32 * P.du) whole)[i.val]
      by exact widths.1
    · rw [toList_segments, ← first, ← bytes_slice]
      refine congrArg _ (List.ext_getElem_default ?_ ?_) <;>
        simp only [*, Nat.mul_succ, List.length_slice]
      · omega
      · simp_lists
    iterate 3 step
    step as ⟨_, new⟩
    rw [entry] at new
    step
    exact prepared.next inside new (by simp_lists [*])
  clear uHat_eq
  step
  step [kpke.product, row_spec] using sHat, uHat
  · exact fun j small => by simp only [*]; exact prepared j small small
  · exact fun j small => ⟨by scalar_tac, by rw [Nat.one_mul]; exact exact j small⟩
  step* by simp only [*]; scalar_tac
  step [decode_decompress_spec] using P.dv, slice c (32 * P.du * P.k) (32 * (P.du * P.k + P.dv))
    by exact widths.2.1
  · exact bytes_part same _ ‹_› (by simp only [*, and_self])
  step
  step [compress_encode_spec] using 1 as ⟨_, _, encoded⟩ by decide
  step*
  rwa [Array.val_from_slice (length_of_bytes encoded)]

end Proofs.MLKEM

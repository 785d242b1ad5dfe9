import Proofs.MLKEM.Batch.Lanes
import Proofs.MLKEM.Batch.Uniqueness

/-! # Decapsulation of many ciphertexts, on any backend that meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.MLKEM

attribute [local irreducible] G H J K_PKE.Decrypt K_PKE.encrypt

variable {T : Type} {ps : params.ParameterSet T} {P : ParameterSet} [Implements ps P] [Cpu]
  {B : Type} {ops : backend.Backend B} [Kernels ops] {b : B}
  {pairs : Slice (decapsulation.DecapsulationKey ps × values.Ciphertext ps)}
  {secrets : Slice (Option values.SharedSecret)}

instance key_and_ciphertext :
    Inhabited (decapsulation.DecapsulationKey ps × values.Ciphertext ps) :=
  ⟨.BLANK ps, ⟨ps.toParameters.CiphertextBytes_Buffer.toZero.ZERO⟩⟩

/-- `slot` holds what `decapsulate` returns on `pair`. -/
def Decapsulated (pair : decapsulation.DecapsulationKey ps × values.Ciphertext ps)
    (slot : Option values.SharedSecret) : Prop :=
  ∃ secret, pair.1.decapsulate ps pair.2 = ok secret ∧ slot = some secret

private theorem decapsulated {pair : decapsulation.DecapsulationKey ps × values.Ciphertext ps}
    {dk : DecapsulationKey P} {secret : values.SharedSecret}
    (valid : IsDecapsulationKey P pair.1 dk)
    (same : bytes secret._0.val = (decaps P dk (ciphertextOf P pair.2)).toList) :
    Decapsulated pair (some secret) := by
  refine ⟨secret, spec_eq_iff.1 (spec_mono (decapsulate valid _) fun r result => ?_), rfl⟩
  rw [Decaps_internal_eq, Option.some.injEq] at result
  exact secret_unique (by rw [same, result, bytes_firstBytes (n := 32) r._0.property])

/-- The message that the ciphertext `c` decrypts to. -/
private abbrev messageOf (dk : DecapsulationKey P) (c : values.Ciphertext ps) : Bytes 32 :=
  K_PKE.Decrypt P (slice dk 0 (384 * P.k)) (ciphertextOf P c)

/-- From the second encryption to the choice of the secret, in lane `i`. -/
private theorem choose_spec {m rejections : Array (Array U8 32#usize) 8#usize} {c k_and_r k c_again}
    {i : Usize} {dk : DecapsulationKey P} (valid : IsDecapsulationKey P pairs.val[i.val]!.1 dk)
    (message : bytes m.val[i.val]!.val = (messageOf dk pairs.val[i.val]!.2).toList)
    (same : bytes c.val[i.val]!.val = (ciphertextOf P pairs.val[i.val]!.2).toList)
    (derived : ∀ {ℓ} (S : Bytes ℓ),
      bytes m.val[i.val]!.val ++ bytes pairs.val[i.val]!.1.public.hash.val = S.toList →
      Halves k_and_r.val[i.val]! (G S))
    (rejected : ∀ {ℓ} (S : Bytes ℓ),
      bytes (pairs.val[i.val]!.1.seed'.val.slice 32 64) ++ bytes c.val[i.val]!.val = S.toList →
      bytes rejections.val[i.val]!.val = (J S).toList)
    (inside : i.val < 8 ∧ i.val < secrets.val.length ∧ i.val < pairs.val.length) :
    decapsulation.DecapsulationKey.decapsulate_group.loop1 ps ops b pairs m c k_and_r rejections i
      (secrets, k, c_again) ⦃ (r, _, _) =>
      ∃ slot, r = secrets.set i slot ∧ Decapsulated pairs.val[i.val]! slot ⦄ := by
  obtain ⟨_, ek, z, parts, _, ⟨decoded, hash⟩, seed⟩ := valid.parts
  have finish := fun secret => decapsulated (secret := secret) valid
  simp only [decaps, messageOf, slices_eq P parts] at finish message
  clear parts valid
  generalize ciphertextOf P _ = C at finish message same
  generalize K_PKE.Decrypt P _ C = M at finish message
  obtain ⟨first, second⟩ := derived (M ++ H ek) (by rw [message, hash, Vector.toList_append])
  replace rejected := rejected (z ++ C) (by rw [seed, same, Vector.toList_append])
  clear derived
  generalize G _ = both at finish first second
  iterate 3 step [decapsulation.DecapsulationKey.decapsulate_group.loop1]
  step as ⟨_, _, pair⟩
  rw [← pair] at decoded
  step*
  step with encrypt_spec M both.2 decoded as ⟨_, again⟩ by simp only [*]
  generalize K_PKE.encrypt P ek M both.2 = C' at finish again
  have := length_of_bytes again
  iterate 2 step
  step with ConstantTime.compare_spec (A := C) (B := C') as ⟨_, mask⟩ by simp only [*]
  subst mask
  by_cases equal : C = C' <;> simp only [equal, if_true, if_false] at finish ⊢ <;> step*
  all_goals
    exact ⟨_, ‹_›, finish _ (by simp_lists [*, if_false, if_true, show 0#u8 ≠ 255#u8 by decide])⟩

private theorem decapsulate_group_spec
    (few : secrets.val.length ≤ 8 ∧ secrets.val.length ≤ pairs.val.length)
    (valid : ∀ i < secrets.val.length, ∃ dk, IsDecapsulationKey P pairs.val[i]!.1 dk) :
    decapsulation.DecapsulationKey.decapsulate_group ps ops b pairs secrets ⦃ r =>
      r.val.length = secrets.val.length ∧
      Filled (Decapsulated pairs.val[·]!) secrets.val.length r.val ⦄ := by
  step [decapsulation.DecapsulationKey.decapsulate_group] using fun n (m, h, z, c) =>
    Filled (fun i m => ∃ dk, IsDecapsulationKey P pairs.val[i]!.1 dk ∧
      bytes m.val = (messageOf dk pairs.val[i]!.2).toList) n m.val ∧
    Filled (fun i h => h.val = pairs.val[i]!.1.public.hash.val) n h.val ∧
    Filled (fun i z => z.val = pairs.val[i]!.1.seed'.val.slice 32 64) n z.val ∧
    Filled (fun i c => bytes c.val = (ciphertextOf P pairs.val[i]!.2).toList) n c.val
    as ⟨m, h, z, c, messages, hashes, seeds, ciphertexts⟩
  · exact ⟨.zero, .zero, .zero, .zero⟩
  · intro i (m, h, z, c) _ ⟨messages, hashes, seeds, ciphertexts⟩
    obtain ⟨dk, key_valid⟩ := valid i.val (by scalar_tac)
    obtain ⟨sHat, _, _, parts, exact, _⟩ := key_valid.parts
    have encoded := (slices_eq P parts).1
    clear parts valid
    step [decapsulation.DecapsulationKey.decapsulate_group] as ⟨key, ciphertext, pair⟩
    rw [← pair] at exact
    step as ⟨_, contents, size⟩
    step with ciphertext_as_bytes ciphertext as ⟨_, same⟩
    step
    step with decrypt_spec sHat _ (contents ▸ exact) size same as ⟨_, message⟩
    rw [← encoded] at message
    step* [ciphertext_as_bytes]
    subst_vars
    refine ⟨messages.set ?_ ⟨dk, key_valid, ?_⟩, hashes.set ?_ ?_, seeds.set ?_ ?_,
      ciphertexts.set ?_ ?_⟩
    all_goals first | (rw [← pair]; first | assumption | rfl) | scalar_tac
  step
  step as ⟨_, started⟩
  step
  step [g_batch_spec] using secrets.val.length as ⟨_, derived⟩
  replace derived := derived (.repeat _ (.repeat _ 0#u8))
  generalize Array.setSlice _ 0#usize _ = k_and_r at derived ⊢
  iterate 2 step
  step [j_batch_spec] using secrets.val.length as ⟨out, rejected⟩
  replace rejected := rejected (.repeat _ (.repeat _ 0#u8))
  generalize Array.setSlice _ 0#usize out = rejections at rejected ⊢
  step using fun n (r, _, _) => r.val.length = secrets.val.length ∧
    Filled (Decapsulated pairs.val[·]!) n r.val
  · exact .zero
  · intro i (r, _, _) _ ⟨length, before⟩
    have inside : i.val < secrets.val.length := by scalar_tac
    obtain ⟨_, valid, message⟩ := messages _ inside
    refine spec_mono (choose_spec valid message (ciphertexts _ inside)
      (fun S same => derived _ inside S ?_) (fun S same => rejected _ inside S ?_) (by omega)) ?_
    · rwa [started _ (by omega), hashes _ inside, List.slice_all rfl (by scalar_tac)]
    · rwa [seeds _ inside]
    · rintro ⟨_, _⟩ ⟨_, rfl, new⟩
      exact ⟨by scalar_tac, before.set (by omega) new⟩
  step*

theorem decapsulate_all_spec (valid : ∀ pair ∈ pairs.val, ∃ dk, IsDecapsulationKey P pair.1 dk)
    (count : secrets.val.length = pairs.val.length) :
    decapsulation.DecapsulationKey.decapsulate_all ps ops b pairs secrets ⦃ r =>
      r.val.length = secrets.val.length ∧
      Filled (Decapsulated pairs.val[·]!) secrets.val.length r.val ⦄ := by
  refine Slice.fill_chunks_spec (Decapsulated pairs.val[·]!) (by decide)
    fun n group _ inside length => ?_
  simp only [scalar_simps] at inside length ⊢
  step [decapsulation.DecapsulationKey.decapsulate_all]
  step as ⟨rest, rest_eq⟩
  have shifted (j) (_ : j < group.val.length) : rest.val[j]! = pairs.val[8 * n.val + j]! := by
    simp_lists [*]
  step [decapsulate_group_spec] as ⟨_, size, filled⟩
  · intro j small
    rw [shifted j small, getElem!_pos pairs.val _ (by omega)]
    exact valid _ (List.getElem_mem _)
  exact spec_ok.2 ⟨size, fun j small => shifted j small ▸ filled j small⟩

end Proofs.MLKEM

import Proofs.MLKEM.Batch.Lanes
import Proofs.MLKEM.Batch.Uniqueness

/-! # Encapsulation to many encoded keys, on any backend that meets the contract -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.MLKEM

attribute [local irreducible] G H K_PKE.encrypt ModulusCheck matrix encaps firstBytes

variable {T : Type} {ps : params.ParameterSet T} {P : ParameterSet} [Cpu]

/-! ## One key -/

/-- Rust's `Ok(EncapsulationKey::from_bytes(input)?.encapsulate_deterministic(m))`. -/
def parseAndEncapsulate (ps : params.ParameterSet T) (input : Slice U8) (m : Array U8 32#usize) :
    Result (Except error.Error (values.Ciphertext ps × values.SharedSecret)) := do
  match ← encapsulation.EncapsulationKey.from_bytes ps input with
  | .error e => ok (.error e)
  | .ok key => ok (.ok (← key.encapsulate_deterministic ps m))

/-- `slot` holds the outcome of the single calls on `input` and `m`. -/
def Encapsulated (input : Slice U8) (m : Array U8 32#usize)
    (slot : Option (Except error.Error (values.Ciphertext ps × values.SharedSecret))) : Prop :=
  ∃ outcome, parseAndEncapsulate ps input m = ok outcome ∧ slot = some outcome

variable [Implements ps P]

section One

variable {input : Slice U8} {m : Array U8 32#usize} {ek : EncapsulationKey P}

private theorem wrong_length (length : input.val.length ≠ 384 * P.k + 32) :
    Encapsulated (ps := ps) input m
      (some (.error (.WrongLength .EncapsulationKey ps.ENCAPSULATION_KEY_LEN input.len))) := by
  refine ⟨_, spec_eq_iff.1 (spec_bind (encapsulation_key_from_bytes input) fun _ parsed => ?_), rfl⟩
  simp only [EncapsulationKeyCheck, typeCheck_bytes, if_neg length, Option.filter_none] at parsed
  subst parsed
  exact spec_ok.2 rfl

private theorem parse_spec (same : bytes input.val = ek.toList) :
    encapsulation.EncapsulationKey.from_bytes ps input ⦃ r =>
      if ModulusCheck P ek then ∃ key, r = .ok key ∧ IsEncapsulationKey P key ek
      else r = .error (.UnreducedCoefficient .EncapsulationKey) ⦄ := by
  refine spec_mono (encapsulation_key_from_bytes input) fun _ => ?_
  simp only [EncapsulationKeyCheck, typeCheck_bytes, if_pos (length_of_bytes same),
    firstBytes_eq same, Option.filter_some]
  generalize ModulusCheck P ek = reduced
  cases reduced <;> exact id

private theorem unreduced (same : bytes input.val = ek.toList) (check : ¬ ModulusCheck P ek) :
    Encapsulated (ps := ps) input m (some (.error (.UnreducedCoefficient .EncapsulationKey))) := by
  refine ⟨_, spec_eq_iff.1 (spec_bind (parse_spec same) fun _ parsed => ?_), rfl⟩
  rw [if_neg check] at parsed
  subst parsed
  exact spec_ok.2 rfl

private theorem accepted [PlainBuffers ps] {c : values.Ciphertext ps} {secret : values.SharedSecret}
    (same : bytes input.val = ek.toList) (check : ModulusCheck P ek)
    (left : ciphertextOf P c = (encaps P ek (firstBytes 32 m.val)).2)
    (right : bytes secret._0.val = (encaps P ek (firstBytes 32 m.val)).1.toList) :
    Encapsulated input m (some (.ok (c, secret))) := by
  refine ⟨_, spec_eq_iff.1 (spec_bind (parse_spec same) fun _ parsed => ?_), rfl⟩
  rw [if_pos check] at parsed
  obtain ⟨key, rfl, valid⟩ := parsed
  refine spec_bind (encapsulate_deterministic valid m) fun (c', secret') result => ?_
  dsimp only at result
  rw [Encaps_internal_eq, Option.some.injEq] at result
  rw [result] at left right
  dsimp only at left right
  rw [spec_ok, ciphertext_unique left,
    secret_unique (right.trans (bytes_firstBytes (n := 32) secret'._0.property).symm)]

end One

/-! ## A group -/

variable [PlainBuffers ps] {B : Type} {ops : backend.Backend B} [Kernels ops] {b : B}
  {keys : Slice (Slice U8)} {m : Slice (Array U8 32#usize)}
  {results : Slice (Option (Except error.Error (values.Ciphertext ps × values.SharedSecret)))}

include P

/-- From the checks to the ciphertext, in lane `i`. Only a key of the right length uses its lane. -/
private theorem encapsulate_lane_spec {rhos k_and_r tails key} {i : Usize}
    (tail : HasTail P (firstBytes 32 rhos.val[i.val]!.val) tails i.val)
    (lane : ∀ ek : EncapsulationKey P, bytes keys.val[i.val]!.val = ek.toList →
      bytes rhos.val[i.val]!.val = (slice ek (384 * P.k) (384 * P.k + 32) : Bytes 32).toList ∧
      Halves k_and_r.val[i.val]! (G (firstBytes 32 m.val[i.val]!.val ++ H ek)))
    (inside : i.val < 8 ∧ i.val < results.val.length ∧ i.val < keys.val.length ∧
      i.val < m.val.length) :
    encapsulation.EncapsulationKey.encapsulate_group.loop1 ps ops b keys m rhos k_and_r tails i
      (results, key) ⦃ (r, _) =>
      ∃ slot, r = results.set i slot ∧ Encapsulated keys.val[i.val]! m.val[i.val]! slot ⦄ := by
  step [encapsulation.EncapsulationKey.encapsulate_group.loop1] as ⟨input, input_eq⟩
  rw [← input_eq] at lane ⊢
  clear input_eq
  rw [encapsulation.EncapsulationKey.decode_checked, check_length_eq, Implements.ek]
  by_cases length : input.val.length = 384 * P.k + 32 <;>
    simp only [length, if_true, if_false, ok_bind, bind_assoc]
  case neg =>
    step*
    exact ⟨_, ‹_›, wrong_length length⟩
  have same := bytes_firstBytes length
  generalize firstBytes _ input.val = ek at same
  obtain ⟨rho, first, second⟩ := lane ek same
  rw [firstBytes_eq rho] at tail
  clear lane
  step with decode_spec ek same as ⟨valid, _, check, _, decoded⟩
  cases valid <;> simp only [Bool.false_eq_true, if_true, if_false, ok_bind]
  · have failed := unreduced (ps := ps) (m := m.val[i.val]!) same (check ▸ nofun)
    clear check
    step*
    exact ⟨_, ‹_›, failed⟩
  have finish := fun c secret =>
    accepted (ps := ps) (m := m.val[i.val]!) (c := c) (secret := secret) same check.symm
  have message := bytes_firstBytes (n := 32) m.val[i.val]!.property
  simp only [encaps] at finish
  clear check
  generalize firstBytes 32 m.val[i.val]!.val = M at finish first second message
  generalize G _ = both at finish first second
  step as ⟨_, same⟩
  subst same
  step as ⟨_, _, _, _, matrix_back⟩
  step with tails_complete_spec tail rho as ⟨_, size, exactMatrix⟩
  rw [← matrix_back _ size] at exactMatrix
  replace decoded := decoded rfl _ exactMatrix
  step*
  step with encrypt_spec M both.2 decoded as ⟨_, encrypted⟩ by simp only [*]
  generalize K_PKE.encrypt P ek M both.2 = C at finish encrypted
  have := length_of_bytes encrypted
  step*
  exact ⟨_, ‹_›, finish _ _ (firstBytes_eq (by simp only [*])) (by simp_lists [*])⟩

private theorem encapsulate_group_spec (few : results.val.length ≤ 8 ∧
      results.val.length ≤ keys.val.length ∧ results.val.length ≤ m.val.length) :
    encapsulation.EncapsulationKey.encapsulate_group ps ops b keys m results ⦃ r =>
      r.val.length = results.val.length ∧
      Filled (fun i => Encapsulated keys.val[i]! m.val[i]!) results.val.length r.val ⦄ := by
  step [encapsulation.EncapsulationKey.encapsulate_group] using fun n (encoded, rhos, messages) =>
    Filled (fun i e => keys.val[i]!.val.length = 384 * P.k + 32 → e = keys.val[i]!) n encoded.val ∧
    Filled (fun i rho => keys.val[i]!.val.length = 384 * P.k + 32 →
      rho.val = keys.val[i]!.val.slice (384 * P.k) (384 * P.k + 32)) n rhos.val ∧
    Filled (fun i message => message.val = m.val[i]!.val) n messages.val ∧
    ∀ i < 8, rhos.val[i]!.val.length = 32
    as ⟨encoded, rhos, messages, inputs, seeds, copies, lengths⟩
  · exact ⟨.zero, .zero, .zero, fun i _ => by simp_lists⟩
  · intro i (encoded, rhos, messages) _ ⟨inputs, seeds, copies, lengths⟩
    step* [encapsulation.EncapsulationKey.encapsulate_group] <;> subst_vars
    · refine ⟨inputs.set (by scalar_tac) fun _ => rfl,
        seeds.set (by scalar_tac) fun _ => by simp_lists [*, scalar_simps],
        copies.set (by scalar_tac) rfl, fun j _ => ?_⟩
      by_cases i.val = j <;> simp_lists [lengths]
      scalar_tac
    · exact ⟨inputs.keep fun _ => by scalar_tac, seeds.keep fun _ => by scalar_tac,
        copies.set (by scalar_tac) rfl, lengths⟩
  iterate 2 step
  step [h_batch_spec] using results.val.length as ⟨out, hashed⟩
  replace hashed := hashed (.repeat _ (.repeat _ 0#u8))
  generalize Array.setSlice _ 0#usize out = h at hashed ⊢
  step
  step as ⟨_, started⟩
  step
  step [g_batch_spec] using results.val.length as ⟨out, derived⟩
  replace derived := derived (.repeat _ (.repeat _ 0#u8))
  generalize Array.setSlice _ 0#usize out = k_and_r at derived ⊢
  step with tails_sample_spec P (fun i => firstBytes 32 rhos.val[i]!.val)
    (fun i inside => bytes_firstBytes (lengths i (by scalar_tac))) as ⟨tails, sampled⟩
  step using fun n (r, _) => r.val.length = results.val.length ∧
    Filled (fun i => Encapsulated keys.val[i]! m.val[i]!) n r.val
  · exact .zero
  · intro i (r, _) _ ⟨length, before⟩
    have inside : i.val < results.val.length := by scalar_tac
    refine spec_mono (encapsulate_lane_spec (sampled _ (by scalar_tac)) (fun ek same => ?_)
      (by omega)) ?_
    · have whole := length_of_bytes same
      refine ⟨bytes_part same _ (seeds _ inside whole) ⟨rfl, rfl⟩, derived _ inside _ ?_⟩
      rw [started _ (by omega), List.slice_all rfl (by scalar_tac), copies _ inside,
        hashed _ inside ek (by rw [inputs _ inside whole, same]), Vector.toList_append,
        ← bytes_firstBytes (by scalar_tac)]
    · rintro ⟨_, _⟩ ⟨_, rfl, new⟩
      exact ⟨by scalar_tac, before.set (by omega) new⟩
  step*

theorem encapsulate_all_spec
    (counts : m.val.length = keys.val.length ∧ results.val.length = keys.val.length) :
    encapsulation.EncapsulationKey.encapsulate_all ps ops b keys m results ⦃ r =>
      r.val.length = results.val.length ∧
      Filled (fun i => Encapsulated keys.val[i]! m.val[i]!) results.val.length r.val ⦄ := by
  refine Slice.fill_chunks_spec (fun i => Encapsulated keys.val[i]! m.val[i]!) (by decide)
    fun n group _ inside length => ?_
  simp only [scalar_simps] at inside length ⊢
  step* [encapsulation.EncapsulationKey.encapsulate_all, encapsulate_group_spec]
  refine ⟨‹_›, fun j small => ?_⟩
  have filled := ‹Filled ..› j small
  simp_lists [*] at filled
  exact filled

end Proofs.MLKEM

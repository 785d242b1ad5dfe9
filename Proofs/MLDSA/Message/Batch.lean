import Aeneas.Extracted.MLDSA.Batch
import Proofs.MLDSA.Message
import Proofs.SHA3.Batch

/-! # The μ of up to eight messages at once -/

namespace Proofs.MLDSA

open Aeneas qedcrypt qedcrypt.mldsa Spec Spec.SHA3 Spec.MLDSA Proofs.SHA3

variable {S : Type} {ps : params.ParameterSet S}

instance : Inhabited (batch.SignedMessage ps) :=
  ⟨⟨.BLANK ps, default, default, ⟨ps.toParameters.SignatureBytes_Buffer.toZero.ZERO⟩⟩⟩

/-- The rule for a loop whose turn `i` changes lane `i` of two arrays, and no other. -/
theorem two_lanes_spec {α β : Type} [Inhabited α] [Inhabited β] {count : Usize}
    {a : Array α 8#usize} {b : Array β 8#usize} {body} (written : Nat → α → β → Prop)
    (turn : ∀ (i : Usize) (x : Array α 8#usize) (y : Array β 8#usize), i.val < count.val →
      x.val[i.val]! = a.val[i.val]! → y.val[i.val]! = b.val[i.val]! →
      body i (x, y) ⦃ (r, s) => written i.val r.val[i.val]! s.val[i.val]! ∧
        ∀ j, i.val ≠ j → r.val[j]! = x.val[j]! ∧ s.val[j]! = y.val[j]! ⦄) :
    forRange 0#usize count (a, b) body ⦃ (r, s) =>
      ∀ i < count.val, written i r.val[i]! s.val[i]! ⦄ := by
  refine spec_mono (forRange_spec (fun n (r, s) => (∀ i < n, written i r.val[i]! s.val[i]!) ∧
    ∀ i ≥ n, r.val[i]! = a.val[i]! ∧ s.val[i]! = b.val[i]!) (Nat.zero_le _)
    ⟨fun _ => nofun, fun _ _ => ⟨rfl, rfl⟩⟩ ?_) fun _ holds => holds.1
  intro i (x, y) ⟨_, inside⟩ ⟨before, after⟩
  have ⟨left, right⟩ := after _ (Nat.le_refl _)
  refine spec_mono (turn i x y inside left right) fun (r, s) ⟨new, kept⟩ =>
    ⟨Nat.forall_lt_succ_right.2 ⟨fun j earlier => ?_, new⟩, fun j later => ?_⟩
  all_goals rw [(kept j (by omega)).1, (kept j (by omega)).2]
  · exact before j earlier
  · exact after j (by omega)

variable {K : Type} {ops : keccak.Keccak K} {token : K} {signed : Slice (batch.SignedMessage ps)}

theorem shake_lanes_spec [PermutesBatch ops] {firsts seconds : Array (Slice U8) 8#usize}
    {digests : Slice (Array U8 64#usize)} (few : digests.val.length ≤ 8) :
    keccak.batch.hash 136#usize 64#usize ops token keccak.sponge.SHAKE_SUFFIX firsts seconds digests
      ⦃ r => r.val.length = digests.val.length ∧ ∀ i < digests.val.length, ∀ n ≤ 64,
        bytes (r.val[i]!.val.slice 0 n) =
          (OnBytes.SHAKE256 (bytes firsts.val[i]!.val ++ bytes seconds.val[i]!.val) n).toList ⦄ :=
  spec_mono (hash_batch_spec .shake256 (by decide) few) fun r ⟨length, same⟩ =>
    ⟨length, fun i lane n _ => bytes_eq_toList (by scalar_tac) fun j inside => by
      rw [OnBytes.SHAKE256_eq, Mode.getElem_output, ← same i lane j (by scalar_tac),
        List.getElem!_slice (by omega), Nat.zero_add]⟩

/-- What is hashed ahead of the message: tr, the domain 0, the context's length and the context. -/
private def header (s : batch.SignedMessage ps) : List U8 :=
  s.key.hash.val ++ ([0#u8, s.context.len.cast 8] ++ s.context.val)

private theorem header_written {hash context : List U8} {size : U8} (length : hash.length = 64)
    (short : context.length ≤ 255) :
    ((((List.replicate 321 0#u8).setSlice 0 hash).set 65 size).setSlice 66 context).slice 0
      (66 + context.length) = hash ++ ([0#u8, size] ++ context) := by
  refine List.ext_getElem_default (by scalar_tac) fun j inside => ?_
  replace inside : j < 66 + context.length := by scalar_tac
  obtain _ | rfl | rfl | _ : j < 64 ∨ j = 64 ∨ j = 65 ∨ 66 ≤ j := by omega
  all_goals simp_lists [length, Nat.zero_add, Nat.sub_zero]
  congr 1

private theorem header_spec {i : Usize} {prefixes : Array (Array U8 321#usize) 8#usize}
    {lengths : Array Usize 8#usize} (inside : i.val < signed.val.length ∧ i.val < 8)
    (blank : prefixes.val[i.val]! = .repeat _ 0#u8) (empty : lengths.val[i.val]! = 0#usize) :
    batch.representatives.loop0 ps ops signed i (prefixes, lengths) ⦃ (r, s) =>
      (s.val[i.val]!.val ≤ 321 ∧ (signed.val[i.val]!.context.val.length ≤ 255 →
        r.val[i.val]!.val.slice 0 s.val[i.val]!.val = header signed.val[i.val]!)) ∧
      ∀ j, i.val ≠ j → r.val[j]! = prefixes.val[j]! ∧ s.val[j]! = lengths.val[j]! ⦄ := by
  have : batch.MAX_CONTEXT_LEN.val = 255 := rfl
  have lane {α : Type} [Inhabited α] (a : Array α 8#usize) (x : α) :
      (a.val.set i.val x)[i.val]! = x := List.getElem!_set_of_eq ⟨rfl, a.property ▸ inside.2⟩
  step* [batch.representatives.loop0]
  iterate 2
    subst_vars
    simp only [Array.val_set, lane] at *
    scalar_tac
  · subst_vars
    simp only [Array.val_set, List.set_set, Array.val_setSlice, Array.val_repeat, *]
    exact ⟨⟨by omega, fun short => header_written Array.length_val short⟩, fun j other =>
      ⟨List.getElem!_set_of_ne other, List.getElem!_set_of_ne other⟩⟩
  · exact ⟨by scalar_tac, fun _ => by subst_vars; omega⟩

/-- The μ of Algorithm 3, for the tr that the key stores. -/
def representativeOf (s : batch.SignedMessage ps) : Bytes 64 :=
  messageRepresentative (firstBytes 64 s.key.hash.val)
    (formatted (BytesToBitList (bytes s.message.val)) (bytes s.context.val))

private theorem representativeOf_eq {s : batch.SignedMessage ps}
    (short : s.context.val.length ≤ 255) :
    representativeOf s = OnBytes.SHAKE256 (bytes (header s) ++ bytes s.message.val) 64 := by
  have length : (bytes s.context.val).length = (s.context.len.cast 8).val := by scalar_tac
  rw [representativeOf, formatted, ← BytesToBitList_append, representative_bytes,
    ← bytes_firstBytes (n := 64) s.key.hash.property, length, Vector.toList_append, toList_one_byte,
    show 0 = (0#u8).val from rfl, toList_one_byte, header]
  simp only [bytes_append, bytes_cons, List.append_assoc, List.cons_append, List.nil_append]

theorem representatives_spec [PermutesBatch ops] (few : signed.val.length ≤ 8) :
    batch.representatives ps ops token signed ⦃ r => ∀ i < signed.val.length,
      signed.val[i]!.context.val.length ≤ 255 →
        bytes r.val[i]!.val = (representativeOf signed.val[i]!).toList ⦄ := by
  rw [batch.representatives]
  step [two_lanes_spec] using fun i text (length : Usize) => length.val ≤ 321 ∧
    (signed.val[i]!.context.val.length ≤ 255 → text.val.slice 0 length.val = header signed.val[i]!)
    as ⟨prefixes, lengths, headers⟩
  · intro i _ _ _ blank empty
    exact header_spec (by scalar_tac) (by simp_lists [blank]) (by simp_lists [empty])
  step [two_lanes_spec] using fun i first second =>
    first.val = prefixes.val[i]!.val.slice 0 lengths.val[i]!.val ∧ second = signed.val[i]!.message
    as ⟨firsts, seconds, parts⟩
  · intro i _ _ _ _ _
    have := (headers i.val (by scalar_tac)).1
    step* [batch.representatives.loop1]
    exact ⟨by simp_lists [*, and_self], fun j other => by simp_lists [*, and_self]⟩
  step
  step [shake_lanes_spec] as ⟨digests, _, hashed⟩
  refine spec_ok.2 fun i inside short => ?_
  rw [representativeOf_eq short, ← (headers i inside).2 short, ← (parts i inside).1,
    ← (parts i inside).2, ← hashed i (by scalar_tac) 64 (Nat.le_refl _)]
  simp_lists [Array.val_setSlice, Nat.sub_zero]

end Proofs.MLDSA

import Aeneas.Extracted.MLKEM.Batch
import Proofs.SHA3.Batch
import Spec.MLKEM.Hashes

/-! # The lanes of a group: the loops that fill them, and H, J and G on all at once -/

namespace Proofs.MLKEM

open Aeneas qedcrypt qedcrypt.mlkem Spec Spec.SHA3 Spec.MLKEM Proofs.SHA3

section Filled

variable {α : Type} [Inhabited α] {p : Nat → α → Prop} {l : List α} {i : Nat} {x : α}

/-- Each of the first `n` elements of `l` is as `p` says of its position. -/
def Filled (p : Nat → α → Prop) (n : Nat) (l : List α) : Prop := ∀ j < n, p j l[j]!

theorem Filled.zero : Filled p 0 l := nofun

theorem Filled.keep (before : Filled p i l) (old : p i l[i]!) : Filled p (i + 1) l :=
  Nat.forall_lt_succ_right.2 ⟨before, old⟩

theorem Filled.set (before : Filled p i l) (inside : i < l.length) (new : p i x) :
    Filled p (i + 1) (l.set i x) :=
  .keep (fun j small => List.getElem!_set_of_ne (l := l) (Nat.ne_of_gt small) ▸ before j small)
    (by rwa [List.getElem!_set_of_eq ⟨rfl, inside⟩])

/-- Any array of eight has its first `n` elements as `p` says, once it starts with `part`. -/
def Fills (p : Nat → α → Prop) (n : Nat) (part : Slice α) : Prop :=
  ∀ all : Array α 8#usize, Filled p n (all.setSlice 0#usize part).val

end Filled

@[step] theorem starts_spec {N : Usize} {arrays : Array (Array U8 N) 8#usize} (long : 32 ≤ N.val) :
    batch.starts N arrays ⦃ r => ∀ i < 8, r.val[i]!.val = arrays.val[i]!.val.slice 0 32 ⦄ := by
  refine Array.forRange_set_spec (n := 8#usize)
    (fun i (x : Slice U8) => x.val = arrays.val[i]!.val.slice 0 32) fun i _ _ _ => ?_
  step* [batch.starts]
  exact ⟨_, ‹_›, by simp only [*]⟩

/-! ## The hashes -/

variable {K : Type} {ops : keccak.Keccak K} [PermutesBatch ops] {token : K}
  {firsts seconds : Array (Slice U8) 8#usize}

private theorem outputs_spec {rate size : Usize} {suffix : U8} {out : Slice (Array U8 size)}
    {n : Nat} (mode : Mode) (count : out.val.length = n ∧ n ≤ 8)
    (fits : mode.rate = rate.val ∧ size.val ≤ rate.val ∧ byte suffix = mode.suffix := by decide) :
    keccak.batch.hash rate size ops token suffix firsts seconds out ⦃ r =>
      Fills (fun i digest => bytes digest.val = (mode.output
        (bytes firsts.val[i]!.val ++ bytes seconds.val[i]!.val) size.val).toList) n r ⦄ :=
  spec_mono (hash_batch_spec mode fits (by omega)) fun _ ⟨_, streams⟩ _ _ _ =>
    bytes_eq_toList (by simp) (by simp_lists [streams, Mode.getElem_output])

theorem h_batch_spec {out} (n : Nat) (count : out.val.length = n ∧ n ≤ 8) :
    hashes.h_batch ops token seconds out ⦃ r =>
      Fills (fun i digest => ∀ {ℓ} (S : Bytes ℓ),
        bytes seconds.val[i]!.val = S.toList → bytes digest.val = (H S).toList) n r ⦄ :=
  spec_mono (outputs_spec .sha3_256 count) fun _ result all i inside _ S same => by
    rw [result all i inside, H, OnBytes.SHA3_256_eq, same, val_getElem!_EMPTY (by omega), bytes_nil,
      List.nil_append]
    rfl

theorem j_batch_spec {out} (n : Nat) (count : out.val.length = n ∧ n ≤ 8) :
    hashes.j_batch ops token firsts seconds out ⦃ r =>
      Fills (fun i digest => ∀ {ℓ} (S : Bytes ℓ),
        bytes firsts.val[i]!.val ++ bytes seconds.val[i]!.val = S.toList →
        bytes digest.val = (J S).toList) n r ⦄ :=
  spec_mono (outputs_spec .shake256 count) fun _ result all i inside _ S same => by
    rw [J, OnBytes.SHAKE256_eq, ← same]
    exact result all i inside

/-- `both` is the two strings of `pair`, one after the other. -/
structure Halves (both : Array U8 64#usize) (pair : Bytes 32 × Bytes 32) : Prop where
  first : bytes (both.val.slice 0 32) = pair.1.toList
  second : bytes (both.val.slice 32 64) = pair.2.toList

theorem g_batch_spec {out} (n : Nat) (count : out.val.length = n ∧ n ≤ 8) :
    hashes.g_batch ops token firsts seconds out ⦃ r =>
      Fills (fun i both => ∀ {ℓ} (S : Bytes ℓ),
        bytes firsts.val[i]!.val ++ bytes seconds.val[i]!.val = S.toList →
        Halves both (G S)) n r ⦄ :=
  spec_mono (outputs_spec .sha3_512 count) fun _ result all i inside _ S same => by
    replace result := result all i inside
    dsimp only at result
    rw [same, show (64#usize).val = 64 from rfl, ← OnBytes.SHA3_512_eq] at result
    rw [G]
    exact ⟨bytes_part result (by decide) rfl ⟨rfl, rfl⟩,
      bytes_part result (by decide) rfl ⟨rfl, rfl⟩⟩

end Proofs.MLKEM

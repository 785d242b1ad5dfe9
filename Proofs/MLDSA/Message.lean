import Aeneas.Extracted.MLDSA.Message
import Proofs.AEAD.Checks
import Proofs.SHA3.Main
import Spec.MLDSA.DSA
import Spec.MLDSA.Properties.Encoding

/-! # The bytes that are hashed to μ -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.mldsa Spec Spec.MLDSA
open Spec.SHA3 (h2b)
open Proofs.SHA3 (Absorbed shake256_new shake256_update shake256_finalize shake256_read)

/-- The standard's name for a hash function. -/
def preHashOf : message.PreHash → PreHash
  | .Sha224 => .SHA_224 | .Sha256 => .SHA_256 | .Sha384 => .SHA_384 | .Sha512 => .SHA_512
  | .Sha512_224 => .SHA_512_224 | .Sha512_256 => .SHA_512_256
  | .Sha3_224 => .SHA3_224 | .Sha3_256 => .SHA3_256 | .Sha3_384 => .SHA3_384
  | .Sha3_512 => .SHA3_512 | .Shake128 => .SHAKE128 | .Shake256 => .SHAKE256

/-- The length of PH_M, which is the same for every message. -/
def digestLength (PH : PreHash) : Nat := (PH.digest []).length

theorem length_digest (PH : PreHash) (M : List Bool) : (PH.digest M).length = digestLength PH := by
  cases PH <;> simp only [digestLength, PreHash.digest, Vector.length_toList]

/-- `h` has absorbed `tr`, the start of M′ for `domain` and `ctx`, and then `M`. -/
def Hashing (h : message.MuHasher) (tr : Bytes 64) (domain : Nat) (ctx M : List Byte) : Prop :=
  Absorbed .shake256 h._0._0
    (tr.toList ++ ((IntegerToBytes domain 1 ++ IntegerToBytes ctx.length 1).toList ++ ctx ++ M))

theorem toList_BytesToBits {n : Nat} (B : Bytes n) : (BytesToBits B).toList = h2b B.toList :=
  List.ext_getElem (by simp) fun p _ inside => by
    have bit := Spec.SHA3.getD_h2b B.toList p
    rw [List.getElem?_eq_getElem inside, Option.getD_some, Vector.getElem?_toList] at bit
    simp only [bit, Vector.getElem_toList, Spec.MLKEM.BytesToBits_eq, Vector.getElem_ofFn, bitAt]

theorem BytesToBitList_eq (M : List Byte) : BytesToBitList M = h2b M := toList_BytesToBits _

theorem BytesToBitList_append (A B : List Byte) :
    BytesToBitList (A ++ B) = BytesToBitList A ++ BytesToBitList B := by
  simp only [BytesToBitList_eq, h2b, List.flatMap_append]

theorem representative_bytes (tr : Bytes 64) (M : List Byte) :
    messageRepresentative tr (BytesToBitList M) =
      Spec.SHA3.OnBytes.SHAKE256 (tr.toList ++ M) 64 := by
  rw [messageRepresentative, ← H.onBits_h2b, toList_BytesToBits, ← BytesToBitList_eq,
    ← BytesToBitList_append, BytesToBitList_eq]

theorem toList_one_byte (x : U8) : (IntegerToBytes x.val 1).toList = [byte x] := by
  rw [IntegerToBytes_eq, Vector.toList_ofFn, List.ofFn_succ, List.ofFn_zero]
  exact congrArg ([·]) (UInt8.toNat_inj.1 (by simp [toNat_byte, Nat.mod_eq_of_lt x.val_lt]))

private theorem whole_output {shake} (M : List Byte) {m n : Nat} (same : m = n) :
    (Spec.SHA3.Context.Squeeze (shake := shake) ⟨M, 0⟩ m).2.toList = (shake M n).toList := by
  obtain rfl : n = 0 + m := by omega
  exact List.ext_getElem (by simp) (by simp [Spec.SHA3.Context.Squeeze])

theorem last_arc_spec (hash : message.PreHash) :
    hash.last_arc ⦃ r => byte r = (preHashOf hash).arc ⦄ := by
  cases hash <;> exact spec_ok.2 rfl

attribute [local irreducible] Spec.SHA3.OnBytes.SHAKE256 messageRepresentative firstBytes

variable [Cpu] {h : message.MuHasher} {tr : Bytes 64} {domain : Nat} {ctx M : List Byte}

theorem hasher_start_spec (hash : Array U8 64#usize) (domain : U8) (context : Slice U8) :
    message.MuHasher.start hash domain context ⦃ result =>
      if context.val.length ≤ 255 then ∃ h, result = .ok h ∧
        Hashing h (firstBytes 64 hash.val) domain.val (bytes context.val) []
      else result = .error (.TooLong .Context 255#u64 context.len) ⦄ := by
  rw [message.MuHasher.start, AEAD.check_maximum_eq, show (255#u64).val = 255 from rfl]
  by_cases short : context.val.length ≤ 255 <;> simp only [short, if_true, if_false]
  case neg => exact spec_ok.2 rfl
  step [shake256_new]
  iterate 2 step [message.MuHasher.update, shake256_update]
  step [message.MuHasher.update, shake256_update] as ⟨_, absorbed⟩
  have length : (bytes context.val).length = (context.len.cast 8).val := by scalar_tac
  refine spec_ok.2 ⟨_, rfl, ?_⟩
  unfold Hashing
  rw [← bytes_firstBytes (n := 64) hash.property, length, Vector.toList_append,
    toList_one_byte, toList_one_byte]
  simpa [bytes_cons] using absorbed

theorem hasher_update_spec (hashing : Hashing h tr domain ctx M) (input : Slice U8) :
    h.update input ⦃ h => Hashing h tr domain ctx (M ++ bytes input.val) ⦄ :=
  spec_bind (shake256_update input hashing) fun _ absorbed =>
    spec_ok.2 (by simpa only [Hashing, List.append_assoc] using absorbed)

private theorem finalize_bytes (absorbed : Absorbed .shake256 h._0._0 M) :
    h.finalize ⦃ mu => bytes mu._0.val = (Spec.SHA3.OnBytes.SHAKE256 M 64).toList ⦄ := by
  step [message.MuHasher.finalize, shake256_finalize] as ⟨reader, squeezed⟩
  refine spec_bind (shake256_read _ ⟨M, 0⟩ squeezed) fun (_, out) ⟨_, same⟩ => spec_ok.2 ?_
  replace same := same.trans (whole_output M (n := 64) (by scalar_tac))
  exact (congrArg bytes (Aeneas.Array.val_from_slice (length_of_bytes same))).trans same

theorem hasher_finalize_spec (hashing : Hashing h tr domain ctx M) :
    h.finalize ⦃ mu => firstBytes 64 mu._0.val = messageRepresentative tr (BytesToBitList
      ((IntegerToBytes domain 1 ++ IntegerToBytes ctx.length 1).toList ++ ctx ++ M)) ⦄ := by
  rw [representative_bytes]
  exact spec_mono (finalize_bytes hashing) fun _ => firstBytes_eq

end Proofs.MLDSA

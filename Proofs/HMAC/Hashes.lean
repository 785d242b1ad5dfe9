import Aeneas.Extracted.Hash
import Aeneas.Std.Properties.Evaluation
import Proofs.SHA2.Main
import Proofs.SHA3.Main
import Spec.HMAC.HMAC

/-! # The contract of `Hash`, and that each impl meets it -/

namespace Proofs.HMAC

open Aeneas qedcrypt Spec Spec.HMAC

/-- The bytes of a digest. For each hash, the digest is an array and this is `bytes digest.val`. -/
def digestBytes {H : Type} (ops : hash.Hash H) (digest : ops.Digest) : List Byte :=
  bytes (ops.Digest_Buffer.as_slice digest).value.val

/-- `ops` is the Rust of the hash function `hash`. -/
class Computes {H : Type} (ops : hash.Hash H) (hash : outParam Hash) where
  /-- The hasher has been given these bytes. -/
  Absorbed : H → List Byte → Prop
  sizes : ops.BLOCK_LEN.val = hash.B ∧ ops.DIGEST_LEN.val = hash.L ∧ hash.B ≤ 144
  start : ops.toSteps.start ⦃ h => Absorbed h [] ⦄
  append (input : Slice U8) {h : H} {M : List Byte} (absorbed : Absorbed h M) :
    ops.toSteps.append h input ⦃ r => Absorbed r (M ++ bytes input.val) ⦄
  finish {h : H} {M : List Byte} {target : Slice U8} (absorbed : Absorbed h M)
    (room : target.val.length = hash.L) :
    ops.toSteps.finish h ⟨()⟩ target ⦃ r => bytes r.2.val = (hash.H M).toList ⦄
  clone (h : H) : ops.toClone.clone h = ok h
  as_slice (digest : ops.Digest) : ops.Digest_Buffer.as_slice digest ⦃ r => r.val.length = hash.L ⦄
  as_mut_slice (digest : ops.Digest) :
    ops.Digest_Buffer.as_mut_slice digest ⦃ r => r.1.val.length = hash.L ∧
      ∀ new : Slice U8, new.val.length = hash.L → digestBytes ops (r.2 new) = bytes new.val ⦄

private theorem lend_spec {n : Usize} (a : Array U8 n) :
    (storage.array.Buffer n storage.u8.Zero).as_mut_slice a ⦃ r => r.1.val.length = n.val ∧
      ∀ new : Slice U8, new.val.length = n.val → bytes (r.2 new).val = bytes new.val ⦄ :=
  spec_ok.2 ⟨a.property, fun _ length => congrArg bytes (Array.val_from_slice length)⟩

variable [Cpu]

private theorem sponge_finish_spec {T : Type} {rate : Usize} {mode : Spec.SHA3.Mode} {n : Nat}
    {s : keccak.sponge.Sponge rate} {M : List Byte} {target : Slice U8} {digest : Bytes n}
    (wrap : keccak.sponge.Sponge rate → T) (absorbed : SHA3.Absorbed mode s M)
    (room : target.val.length = n) (same : digest = mode.output M n)
    (suffix : byte keccak.sponge.SHA3_SUFFIX = mode.suffix := by decide) :
    (do let (s, r) ← sha3.squeeze rate (← s.pad rate keccak.sponge.SHA3_SUFFIX) target
        ok (wrap s, r)) ⦃ r => bytes r.2.val = digest.toList ⦄ := by
  refine spec_bind (SHA3.pad_spec absorbed suffix) fun _ padded =>
    spec_bind (SHA3.sha3_squeeze_spec padded) fun (_, _) ⟨_, length, stream⟩ => spec_ok.2 ?_
  exact bytes_eq_toList (length.trans room) fun j inside => by
    rw [stream j (room ▸ inside), same, Spec.SHA3.Mode.getElem_output, Nat.zero_add]

instance sha224_computes : Computes sha2.Sha224.Hash .SHA_224 where
  Absorbed h := SHA2.Absorbed Spec.SHA2.family256 Spec.SHA2.H₀.SHA_224 h._0
  sizes := ⟨rfl, rfl, by decide⟩
  start := SHA2.sha224_new
  append input := SHA2.sha224_update input
  finish absorbed room := SHA2.finalize_into_spec sha2.Sha224.mk 28#usize 28 absorbed room
  clone _ := rfl
  as_slice a := spec_ok.2 a.property
  as_mut_slice := lend_spec

instance sha256_computes : Computes sha2.Sha256.Hash .SHA_256 where
  Absorbed h := SHA2.Absorbed Spec.SHA2.family256 Spec.SHA2.H₀.SHA_256 h._0
  sizes := ⟨rfl, rfl, by decide⟩
  start := SHA2.sha256_new
  append input := SHA2.sha256_update input
  finish absorbed room := SHA2.finalize_into_spec sha2.Sha256.mk 32#usize 32 absorbed room
  clone _ := rfl
  as_slice a := spec_ok.2 a.property
  as_mut_slice := lend_spec

instance sha384_computes : Computes sha2.Sha384.Hash .SHA_384 where
  Absorbed h := SHA2.Absorbed Spec.SHA2.family512 Spec.SHA2.H₀.SHA_384 h._0
  sizes := ⟨rfl, rfl, by decide⟩
  start := SHA2.sha384_new
  append input := SHA2.sha384_update input
  finish absorbed room := SHA2.finalize_into_spec sha2.Sha384.mk 48#usize 48 absorbed room
  clone _ := rfl
  as_slice a := spec_ok.2 a.property
  as_mut_slice := lend_spec

instance sha512_computes : Computes sha2.Sha512.Hash .SHA_512 where
  Absorbed h := SHA2.Absorbed Spec.SHA2.family512 Spec.SHA2.H₀.SHA_512 h._0
  sizes := ⟨rfl, rfl, by decide⟩
  start := SHA2.sha512_new
  append input := SHA2.sha512_update input
  finish absorbed room := SHA2.finalize_into_spec sha2.Sha512.mk 64#usize 64 absorbed room
  clone _ := rfl
  as_slice a := spec_ok.2 a.property
  as_mut_slice := lend_spec

instance sha512_224_computes : Computes sha2.Sha512_224.Hash .SHA_512_224 where
  Absorbed h := SHA2.Absorbed Spec.SHA2.family512 Spec.SHA2.H₀.SHA_512_224 h._0
  sizes := ⟨rfl, rfl, by decide⟩
  start := SHA2.sha512_224_new
  append input := SHA2.sha512_224_update input
  finish absorbed room := SHA2.finalize_into_spec sha2.Sha512_224.mk 28#usize 28 absorbed room
  clone _ := rfl
  as_slice a := spec_ok.2 a.property
  as_mut_slice := lend_spec

instance sha512_256_computes : Computes sha2.Sha512_256.Hash .SHA_512_256 where
  Absorbed h := SHA2.Absorbed Spec.SHA2.family512 Spec.SHA2.H₀.SHA_512_256 h._0
  sizes := ⟨rfl, rfl, by decide⟩
  start := SHA2.sha512_256_new
  append input := SHA2.sha512_256_update input
  finish absorbed room := SHA2.finalize_into_spec sha2.Sha512_256.mk 32#usize 32 absorbed room
  clone _ := rfl
  as_slice a := spec_ok.2 a.property
  as_mut_slice := lend_spec

instance sha3_224_computes : Computes sha3.Sha3_224.Hash .SHA3_224 where
  Absorbed h := SHA3.Absorbed .sha3_224 h._0
  sizes := ⟨rfl, rfl, by decide⟩
  start := SHA3.sha3_224_new
  append input := SHA3.sha3_224_update input
  finish absorbed room :=
    sponge_finish_spec sha3.Sha3_224.mk absorbed room (Spec.SHA3.OnBytes.SHA3_224_eq _)
  clone _ := rfl
  as_slice a := spec_ok.2 a.property
  as_mut_slice := lend_spec

instance sha3_256_computes : Computes sha3.Sha3_256.Hash .SHA3_256 where
  Absorbed h := SHA3.Absorbed .sha3_256 h._0
  sizes := ⟨rfl, rfl, by decide⟩
  start := SHA3.sha3_256_new
  append input := SHA3.sha3_256_update input
  finish absorbed room :=
    sponge_finish_spec sha3.Sha3_256.mk absorbed room (Spec.SHA3.OnBytes.SHA3_256_eq _)
  clone _ := rfl
  as_slice a := spec_ok.2 a.property
  as_mut_slice := lend_spec

instance sha3_384_computes : Computes sha3.Sha3_384.Hash .SHA3_384 where
  Absorbed h := SHA3.Absorbed .sha3_384 h._0
  sizes := ⟨rfl, rfl, by decide⟩
  start := SHA3.sha3_384_new
  append input := SHA3.sha3_384_update input
  finish absorbed room :=
    sponge_finish_spec sha3.Sha3_384.mk absorbed room (Spec.SHA3.OnBytes.SHA3_384_eq _)
  clone _ := rfl
  as_slice a := spec_ok.2 a.property
  as_mut_slice := lend_spec

instance sha3_512_computes : Computes sha3.Sha3_512.Hash .SHA3_512 where
  Absorbed h := SHA3.Absorbed .sha3_512 h._0
  sizes := ⟨rfl, rfl, by decide⟩
  start := SHA3.sha3_512_new
  append input := SHA3.sha3_512_update input
  finish absorbed room :=
    sponge_finish_spec sha3.Sha3_512.mk absorbed room (Spec.SHA3.OnBytes.SHA3_512_eq _)
  clone _ := rfl
  as_slice a := spec_ok.2 a.property
  as_mut_slice := lend_spec

end Proofs.HMAC

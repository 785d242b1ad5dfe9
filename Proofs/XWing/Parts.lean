import Aeneas.Extracted.XWing
import Proofs.HMAC.Hashes
import Proofs.XWing.MLKEM
import Spec.XWing.XWing

/-! # The invariants of X-Wing's keys, and the parts that its functions are made of -/

namespace Proofs.XWing

open Aeneas qedcrypt Spec Spec.XWing Proofs.MLKEM
open SHA3.OnBytes (SHAKE256)

attribute [local irreducible] Spec.MLKEM.Total.KeyGen_internal Spec.MLKEM.Total.Encaps_internal
  Spec.MLKEM.Total.Decaps Spec.MLKEM.ModulusCheck Spec.X25519.X25519 SHAKE256
  SHA3.OnBytes.SHA3_256

attribute [scalar_simps] xwing.KEY_SPLIT xwing.CIPHERTEXT_SPLIT

/-- `key` is the encapsulation key `pk`, which passes ML-KEM's check. -/
structure IsPublic (key : xwing.EncapsulationKey) (pk : EncapsulationKey) : Prop where
  encoded : bytes key.bytes.val = pk.toList
  mlkem : IsChecked .ML_KEM_768 key.mlkem (slice pk 0 1184 : Bytes 1184)

/-- `key` is the decapsulation key `sk`, with all that it expands to. -/
structure IsPrivate (key : xwing.DecapsulationKey) (sk : DecapsulationKey) : Prop where
  seed : bytes key.seed'.val = sk.toList
  mlkem : IsDecapsulationKey .ML_KEM_768 key.mlkem (expandDecapsulationKey sk).1
  x25519 : bytes key.x25519.val = (expandDecapsulationKey sk).2.1.toList
  pk : IsPublic key.public (GenerateKeyPairDerand sk).2

theorem key_parts (M : Bytes 1184) (X : Bytes 32) :
    slice (n := 1216) (M ++ X) 0 1184 = M ∧ slice (n := 1216) (M ++ X) 1184 1216 = X :=
  Prod.mk.inj (split_append M X)

theorem last_32_spec {n lo : Nat} {source : Slice U8} {B : Bytes n}
    (same : bytes source.val = B.toList) (h : lo + 32 = n ∧ n ≤ n) :
    xwing.last_32 source ⦃ r => bytes r.val = (slice B lo n h).toList ⦄ := by
  have := length_of_bytes same
  step [xwing.last_32]
  step as ⟨_, part⟩
  step as ⟨_, copied⟩
  rw [spec_ok, copied, Array.val_from_slice (by scalar_tac)]
  exact bytes_part same h part (by scalar_tac)

variable [Cpu]

theorem read_spec {reader : sha3.Shake256Reader} {M : List Byte} {a : Nat} {n : Usize}
    (b : Nat) (squeezed : Proofs.SHA3.Squeezed .shake256 reader._0 M a)
    (fits : a + n.val = b ∧ b ≤ 96) :
    reader.read (Array.repeat n 0#u8).to_slice ⦃ r => Proofs.SHA3.Squeezed .shake256 r.1._0 M b ∧
      bytes ((Array.repeat n 0#u8).from_slice r.2).val = (SHAKE256 M 96).toList.slice a b ⦄ := by
  refine spec_bind (Proofs.SHA3.sha3_squeeze_spec squeezed) fun (_, _) ⟨next, length, same⟩ =>
    spec_ok.2 ?_
  rw [Array.val_to_slice, Array.length_val] at next length same
  rw [← toList_slice _ fits, Array.val_from_slice length, Spec.SHA3.OnBytes.SHAKE256_eq]
  exact ⟨fits.1 ▸ next, bytes_eq_toList length fun j inside => by
    rw [same j inside, getElem_slice, Spec.SHA3.Mode.getElem_output]⟩

theorem combine_spec {ss_m : mlkem.values.SharedSecret} {ss_x ct_x : Array U8 32#usize}
    {key : xwing.EncapsulationKey} {ss_M ss_X ct_X : Bytes 32} {pk : EncapsulationKey}
    (first : bytes ss_m._0.val = ss_M.toList) (second : bytes ss_x.val = ss_X.toList)
    (third : bytes ct_x.val = ct_X.toList) (valid : IsPublic key pk) :
    xwing.combine ss_m ss_x ct_x key ⦃ r =>
      bytes r.1._0.val = (Combiner ss_M ss_X ct_X (slice pk 1184 1216)).toList ⦄ := by
  refine spec_bind Proofs.SHA3.sha3_256_new fun _ hash => ?_
  rw [secret_as_bytes, ok_bind]
  iterate 3 refine spec_bind (Proofs.SHA3.sha3_256_update _ hash) fun _ hash => ?_
  step as ⟨_, part⟩
  iterate 2 refine spec_bind (Proofs.SHA3.sha3_256_update _ hash) fun _ hash => ?_
  refine spec_bind (Proofs.HMAC.sha3_256_computes.finish hash rfl) fun (_, _) digest =>
    spec_bind AEAD.wipe_spec fun _ _ => spec_ok.2 ?_
  rw [Array.val_from_slice (length_of_bytes digest), digest]
  delta Combiner
  rw [← first, ← second, ← third, ← bytes_part valid.encoded (by decide) part (by decide)]
  rfl

end Proofs.XWing

import Proofs.SHA3.Dispatch

/-!
# SHA-3 and SHAKE

Each public function of `qedcrypt::sha3` returns what FIPS 202 says, without a panic. `[Cpu]` is any
processor, so the theorems cover every backend and the choice between them.

`Absorbed mode h._0 M` says that the hasher `h` has been given the bytes `M`. Its definition does
not matter to a caller: `new` establishes it, `update` and `clone` keep it, and `finalize` needs
nothing else. `Squeezed` does the same for a reader, with the number of bytes read. `bytes` turns
Rust's `u8`s into the standard's bytes, one for one.
-/

namespace Proofs.SHA3

open Aeneas qedcrypt.keccak.sponge qedcrypt.sha3 Spec Spec.SHA3 OnBytes

variable {M : List Byte} (input output : Slice U8) (inputs : Slice (Slice U8))

/-! ## SHA3-224 -/

theorem sha3_224_new : Sha3_224.new ⦃ h => Absorbed .sha3_224 h._0 [] ⦄ :=
  spec_bind (new_spec .sha3_224 (by decide)) fun _ h => spec_ok.2 h

theorem sha3_224_default : Sha3_224.Default.default ⦃ h => Absorbed .sha3_224 h._0 [] ⦄ :=
  sha3_224_new

theorem sha3_224_clone (h : Sha3_224) : Sha3_224.Clone.clone h = ok h := rfl

theorem sha3_224_update [Cpu] {h : Sha3_224} (absorbed : Absorbed .sha3_224 h._0 M) :
    h.update input ⦃ h => Absorbed .sha3_224 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (sha3_absorb_spec absorbed) fun _ h => spec_ok.2 h

theorem sha3_224_finalize [Cpu] {h : Sha3_224} (absorbed : Absorbed .sha3_224 h._0 M) :
    h.finalize ⦃ digest => bytes digest.val = (OnBytes.SHA3_224 M).toList ⦄ :=
  SHA3_224_eq M ▸ finalize_spec absorbed

theorem sha3_224_digest [Cpu] :
    Sha3_224.digest input ⦃ digest =>
      bytes digest.val = (OnBytes.SHA3_224 (bytes input.val)).toList ⦄ :=
  SHA3_224_eq _ ▸ digest_spec .sha3_224

/-- Each element is what `digest` returns for its input. If the counts differ, none is written. -/
theorem sha3_224_digest_batch [Cpu] (digests : Slice (Array U8 28#usize)) :
    Sha3_224.digest_batch inputs digests ⦃ (result, filled) =>
      if digests.val.length = inputs.val.length then
        result = .ok () ∧ filled.val.length = inputs.val.length ∧ ∀ i < inputs.val.length,
          Sha3_224.digest inputs.val[i]! = ok filled.val[i]! ∧
          bytes filled.val[i]!.val = (OnBytes.SHA3_224 (bytes inputs.val[i]!.val)).toList
      else result = .error (.WrongCount inputs.len digests.len) ∧ filled = digests ⦄ :=
  digest_batch_spec .sha3_224 SHA3_224_eq (sha3_224_digest ·)

example [Cpu] : (do (← (← Sha3_224.new).update input).finalize) ⦃ digest =>
    bytes digest.val = (OnBytes.SHA3_224 (bytes input.val)).toList ⦄ := by
  step* [sha3_224_new, sha3_224_update, sha3_224_finalize] by assumption

/-! ## SHA3-256 -/

theorem sha3_256_new : Sha3_256.new ⦃ h => Absorbed .sha3_256 h._0 [] ⦄ :=
  spec_bind (new_spec .sha3_256 (by decide)) fun _ h => spec_ok.2 h

theorem sha3_256_default : Sha3_256.Default.default ⦃ h => Absorbed .sha3_256 h._0 [] ⦄ :=
  sha3_256_new

theorem sha3_256_clone (h : Sha3_256) : Sha3_256.Clone.clone h = ok h := rfl

theorem sha3_256_update [Cpu] {h : Sha3_256} (absorbed : Absorbed .sha3_256 h._0 M) :
    h.update input ⦃ h => Absorbed .sha3_256 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (sha3_absorb_spec absorbed) fun _ h => spec_ok.2 h

theorem sha3_256_finalize [Cpu] {h : Sha3_256} (absorbed : Absorbed .sha3_256 h._0 M) :
    h.finalize ⦃ digest => bytes digest.val = (OnBytes.SHA3_256 M).toList ⦄ :=
  SHA3_256_eq M ▸ finalize_spec absorbed

theorem sha3_256_digest [Cpu] :
    Sha3_256.digest input ⦃ digest =>
      bytes digest.val = (OnBytes.SHA3_256 (bytes input.val)).toList ⦄ :=
  SHA3_256_eq _ ▸ digest_spec .sha3_256

/-- Each element is what `digest` returns for its input. If the counts differ, none is written. -/
theorem sha3_256_digest_batch [Cpu] (digests : Slice (Array U8 32#usize)) :
    Sha3_256.digest_batch inputs digests ⦃ (result, filled) =>
      if digests.val.length = inputs.val.length then
        result = .ok () ∧ filled.val.length = inputs.val.length ∧ ∀ i < inputs.val.length,
          Sha3_256.digest inputs.val[i]! = ok filled.val[i]! ∧
          bytes filled.val[i]!.val = (OnBytes.SHA3_256 (bytes inputs.val[i]!.val)).toList
      else result = .error (.WrongCount inputs.len digests.len) ∧ filled = digests ⦄ :=
  digest_batch_spec .sha3_256 SHA3_256_eq (sha3_256_digest ·)

example [Cpu] : (do (← (← Sha3_256.new).update input).finalize) ⦃ digest =>
    bytes digest.val = (OnBytes.SHA3_256 (bytes input.val)).toList ⦄ := by
  step* [sha3_256_new, sha3_256_update, sha3_256_finalize] by assumption

/-! ## SHA3-384 -/

theorem sha3_384_new : Sha3_384.new ⦃ h => Absorbed .sha3_384 h._0 [] ⦄ :=
  spec_bind (new_spec .sha3_384 (by decide)) fun _ h => spec_ok.2 h

theorem sha3_384_default : Sha3_384.Default.default ⦃ h => Absorbed .sha3_384 h._0 [] ⦄ :=
  sha3_384_new

theorem sha3_384_clone (h : Sha3_384) : Sha3_384.Clone.clone h = ok h := rfl

theorem sha3_384_update [Cpu] {h : Sha3_384} (absorbed : Absorbed .sha3_384 h._0 M) :
    h.update input ⦃ h => Absorbed .sha3_384 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (sha3_absorb_spec absorbed) fun _ h => spec_ok.2 h

theorem sha3_384_finalize [Cpu] {h : Sha3_384} (absorbed : Absorbed .sha3_384 h._0 M) :
    h.finalize ⦃ digest => bytes digest.val = (OnBytes.SHA3_384 M).toList ⦄ :=
  SHA3_384_eq M ▸ finalize_spec absorbed

theorem sha3_384_digest [Cpu] :
    Sha3_384.digest input ⦃ digest =>
      bytes digest.val = (OnBytes.SHA3_384 (bytes input.val)).toList ⦄ :=
  SHA3_384_eq _ ▸ digest_spec .sha3_384

/-- Each element is what `digest` returns for its input. If the counts differ, none is written. -/
theorem sha3_384_digest_batch [Cpu] (digests : Slice (Array U8 48#usize)) :
    Sha3_384.digest_batch inputs digests ⦃ (result, filled) =>
      if digests.val.length = inputs.val.length then
        result = .ok () ∧ filled.val.length = inputs.val.length ∧ ∀ i < inputs.val.length,
          Sha3_384.digest inputs.val[i]! = ok filled.val[i]! ∧
          bytes filled.val[i]!.val = (OnBytes.SHA3_384 (bytes inputs.val[i]!.val)).toList
      else result = .error (.WrongCount inputs.len digests.len) ∧ filled = digests ⦄ :=
  digest_batch_spec .sha3_384 SHA3_384_eq (sha3_384_digest ·)

example [Cpu] : (do (← (← Sha3_384.new).update input).finalize) ⦃ digest =>
    bytes digest.val = (OnBytes.SHA3_384 (bytes input.val)).toList ⦄ := by
  step* [sha3_384_new, sha3_384_update, sha3_384_finalize] by assumption

/-! ## SHA3-512 -/

theorem sha3_512_new : Sha3_512.new ⦃ h => Absorbed .sha3_512 h._0 [] ⦄ :=
  spec_bind (new_spec .sha3_512 (by decide)) fun _ h => spec_ok.2 h

theorem sha3_512_default : Sha3_512.Default.default ⦃ h => Absorbed .sha3_512 h._0 [] ⦄ :=
  sha3_512_new

theorem sha3_512_clone (h : Sha3_512) : Sha3_512.Clone.clone h = ok h := rfl

theorem sha3_512_update [Cpu] {h : Sha3_512} (absorbed : Absorbed .sha3_512 h._0 M) :
    h.update input ⦃ h => Absorbed .sha3_512 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (sha3_absorb_spec absorbed) fun _ h => spec_ok.2 h

theorem sha3_512_finalize [Cpu] {h : Sha3_512} (absorbed : Absorbed .sha3_512 h._0 M) :
    h.finalize ⦃ digest => bytes digest.val = (OnBytes.SHA3_512 M).toList ⦄ :=
  SHA3_512_eq M ▸ finalize_spec absorbed

theorem sha3_512_digest [Cpu] :
    Sha3_512.digest input ⦃ digest =>
      bytes digest.val = (OnBytes.SHA3_512 (bytes input.val)).toList ⦄ :=
  SHA3_512_eq _ ▸ digest_spec .sha3_512

/-- Each element is what `digest` returns for its input. If the counts differ, none is written. -/
theorem sha3_512_digest_batch [Cpu] (digests : Slice (Array U8 64#usize)) :
    Sha3_512.digest_batch inputs digests ⦃ (result, filled) =>
      if digests.val.length = inputs.val.length then
        result = .ok () ∧ filled.val.length = inputs.val.length ∧ ∀ i < inputs.val.length,
          Sha3_512.digest inputs.val[i]! = ok filled.val[i]! ∧
          bytes filled.val[i]!.val = (OnBytes.SHA3_512 (bytes inputs.val[i]!.val)).toList
      else result = .error (.WrongCount inputs.len digests.len) ∧ filled = digests ⦄ :=
  digest_batch_spec .sha3_512 SHA3_512_eq (sha3_512_digest ·)

example [Cpu] : (do (← (← Sha3_512.new).update input).finalize) ⦃ digest =>
    bytes digest.val = (OnBytes.SHA3_512 (bytes input.val)).toList ⦄ := by
  step* [sha3_512_new, sha3_512_update, sha3_512_finalize] by assumption

/-! ## SHAKE128 -/

theorem shake128_new : Shake128.new ⦃ h => Absorbed .shake128 h._0 [] ⦄ :=
  spec_bind (new_spec .shake128 (by decide)) fun _ h => spec_ok.2 h

theorem shake128_default : Shake128.Default.default ⦃ h => Absorbed .shake128 h._0 [] ⦄ :=
  shake128_new

theorem shake128_clone (h : Shake128) : Shake128.Clone.clone h = ok h := rfl

theorem shake128_update [Cpu] {h : Shake128} (absorbed : Absorbed .shake128 h._0 M) :
    h.update input ⦃ h => Absorbed .shake128 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (sha3_absorb_spec absorbed) fun _ h => spec_ok.2 h

theorem shake128_finalize {h : Shake128} (absorbed : Absorbed .shake128 h._0 M) :
    h.finalize ⦃ reader => Squeezed .shake128 reader._0 M 0 ⦄ :=
  show (Sponge.pad _ h._0 0x1f#u8 >>= _).spec _ from
    spec_bind (pad_spec absorbed rfl) fun _ h => spec_ok.2 h

theorem shake128_reader_clone (reader : Shake128Reader) :
    Shake128Reader.Clone.clone reader = ok reader :=
  rfl

/-- A read is the `Squeeze` of FIPS 203, section 4.1: it returns the next bytes of the output. -/
theorem shake128_read [Cpu] {reader : Shake128Reader} (context : Context OnBytes.SHAKE128)
    (squeezed : Squeezed .shake128 reader._0 context.absorbed context.squeezed) :
    reader.read output ⦃ (reader, filled) =>
      let (next, expected) := context.Squeeze output.val.length
      Squeezed .shake128 reader._0 next.absorbed next.squeezed ∧
        bytes filled.val = expected.toList ⦄ :=
  spec_bind (read_spec SHAKE128_streams squeezed) fun (_, _) h => spec_ok.2 h

theorem shake128_digest [Cpu] :
    Shake128.digest input output ⦃ filled =>
      bytes filled.val = (OnBytes.SHAKE128 (bytes input.val) output.val.length).toList ⦄ :=
  SHAKE128_eq .. ▸ sha3_hash_spec .shake128

example [Cpu] : (do (← (← (← Shake128.new).update input).finalize).read output) ⦃ (_, filled) =>
    bytes filled.val = (Context.Squeeze (shake := OnBytes.SHAKE128)
      ⟨bytes input.val, 0⟩ output.val.length).2.toList ⦄ := by
  step* [shake128_new, shake128_update, shake128_finalize]
  exact spec_mono (shake128_read output ⟨bytes input.val, 0⟩ ‹_›) fun (_, _) => And.right

/-! ## SHAKE256 -/

theorem shake256_new : Shake256.new ⦃ h => Absorbed .shake256 h._0 [] ⦄ :=
  spec_bind (new_spec .shake256 (by decide)) fun _ h => spec_ok.2 h

theorem shake256_default : Shake256.Default.default ⦃ h => Absorbed .shake256 h._0 [] ⦄ :=
  shake256_new

theorem shake256_clone (h : Shake256) : Shake256.Clone.clone h = ok h := rfl

theorem shake256_update [Cpu] {h : Shake256} (absorbed : Absorbed .shake256 h._0 M) :
    h.update input ⦃ h => Absorbed .shake256 h._0 (M ++ bytes input.val) ⦄ :=
  spec_bind (sha3_absorb_spec absorbed) fun _ h => spec_ok.2 h

theorem shake256_finalize {h : Shake256} (absorbed : Absorbed .shake256 h._0 M) :
    h.finalize ⦃ reader => Squeezed .shake256 reader._0 M 0 ⦄ :=
  show (Sponge.pad _ h._0 0x1f#u8 >>= _).spec _ from
    spec_bind (pad_spec absorbed rfl) fun _ h => spec_ok.2 h

theorem shake256_reader_clone (reader : Shake256Reader) :
    Shake256Reader.Clone.clone reader = ok reader :=
  rfl

/-- A read is the `Squeeze` of FIPS 203, section 4.1: it returns the next bytes of the output. -/
theorem shake256_read [Cpu] {reader : Shake256Reader} (context : Context OnBytes.SHAKE256)
    (squeezed : Squeezed .shake256 reader._0 context.absorbed context.squeezed) :
    reader.read output ⦃ (reader, filled) =>
      let (next, expected) := context.Squeeze output.val.length
      Squeezed .shake256 reader._0 next.absorbed next.squeezed ∧
        bytes filled.val = expected.toList ⦄ :=
  spec_bind (read_spec SHAKE256_streams squeezed) fun (_, _) h => spec_ok.2 h

theorem shake256_digest [Cpu] :
    Shake256.digest input output ⦃ filled =>
      bytes filled.val = (OnBytes.SHAKE256 (bytes input.val) output.val.length).toList ⦄ :=
  SHAKE256_eq .. ▸ sha3_hash_spec .shake256

example [Cpu] : (do (← (← (← Shake256.new).update input).finalize).read output) ⦃ (_, filled) =>
    bytes filled.val = (Context.Squeeze (shake := OnBytes.SHAKE256)
      ⟨bytes input.val, 0⟩ output.val.length).2.toList ⦄ := by
  step* [shake256_new, shake256_update, shake256_finalize]
  exact spec_mono (shake256_read output ⟨bytes input.val, 0⟩ ‹_›) fun (_, _) => And.right

end Proofs.SHA3

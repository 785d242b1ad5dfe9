import Aeneas.Extracted.FrodoKEM.Backend
import Proofs.Arch.Neon
import Proofs.FrodoKEM.Products
import Proofs.FrodoKEM.Sample
import Proofs.SHA3.Avx2
import Proofs.SHA3.Avx512
import Proofs.SHA3.Neon

/-! # The contract of `MatrixBackend`, and that each backend meets it -/

namespace Proofs.FrodoKEM

open Aeneas qedcrypt qedcrypt.frodokem matrix arch.portable arch.x86 arch.aarch64

/-- The methods of `ops` return what their documentation says. -/
class Kernels {B : Type} (ops : backend.MatrixBackend B) : Prop where
  keccak : SHA3.PermutesBatch ops.toKeccak
  add_dot_products {b x y out} (length : x.val.length = y.val.length) :
    ops.add_dot_products b x y out ⦃ r => ∀ i < 8, ∀ k < 8, entry r i k =
      entry out i k + total (fun j => cell x.val i j * cell y.val k j) (32 * x.val.length) ⦄
  add_product {b w x out} (length : x.val.length = out.val.length) :
    ops.add_product b w x out ⦃ r => r.val.length = out.val.length ∧
      ∀ i < 8, ∀ j < 32 * out.val.length,
        cell r.val i j = cell out.val i j + total (fun k => entry w i k * cell x.val k j) 8 ⦄
  sample {b P table entries} (valid : IsTable P table.val) (whole : entries.val.length % 32 = 0) :
    ops.sample b table entries ⦃ r => r.val.length = entries.val.length ∧
      ∀ j < entries.val.length, r.val[j]!.bv = sampled P entries.val[j]!.bv ⦄

attribute [instance] Kernels.keccak

instance portable_kernels : Kernels Portable.MatrixBackend where
  keccak := SHA3.portable_permutes_batch
  add_dot_products := add_dot_products_spec
  add_product := add_product_spec
  sample := sample_spec

variable [Cpu]

/-- A kernel behind a test of the features. -/
private theorem guarded {α : Type} {features} {m : Result α} {post : α → Prop}
    (kernel : m.spec post) (present : features.all Cpu.has := by simp only [scalar_simps]) :
    (Cpu.require features >>= fun _ => m).spec post :=
  spec_bind (Cpu.require_spec present) fun _ _ => kernel

instance avx2_kernels [HasAvx2] : Kernels Avx2.MatrixBackend where
  keccak := SHA3.avx2_permutes_batch
  add_dot_products length := guarded (add_dot_products_spec length)
  add_product length := guarded (add_product_spec length)
  sample valid whole := guarded (sample_spec valid whole)

instance avx512_kernels [HasAvx512] : Kernels Avx512.MatrixBackend where
  keccak := SHA3.avx512_permutes_batch
  add_dot_products length := guarded (add_dot_products_spec length)
  add_product length := guarded (add_product_spec length)
  sample valid whole := guarded (sample_spec valid whole)

instance neon_kernels [HasNeon] : Kernels Neon.MatrixBackend where
  keccak := SHA3.neon_permutes_batch
  add_dot_products length := guarded (add_dot_products_spec length)
  add_product length := guarded (add_product_spec length)
  sample valid whole := guarded (sample_spec valid whole)

end Proofs.FrodoKEM

import Proofs.MLDSA.Sampling.Avx2
import Proofs.MLDSA.Sampling.Avx512
import Proofs.MLDSA.Sampling.Neon
import Proofs.SHA3.Avx2
import Proofs.SHA3.Avx512
import Proofs.SHA3.Neon

/-! # Each backend meets the samplers' contract, on a processor that has its features -/

namespace Proofs.MLDSA

open Aeneas qedcrypt.arch portable x86 aarch64

instance portable_accepts : Accepts Portable.Fields where
  accept_uniform before := accept_each_spec _ ((List.append_nil _).symm ▸ before) (by decide)
  accept_small {t} := portable_accept_small_spec (token := t)
  center_small := center_small_spec

instance avx2_accepts [Cpu] [HasAvx2] : Accepts Avx2.Fields where
  accept_uniform before := by step [Avx2]; exact avx2_accept_uniform_spec before
  accept_small b before sizes := by step [Avx2]; exact avx2_accept_small_spec b before sizes
  center_small η same := by step [Avx2]; exact center_small_spec η same

instance avx512_accepts [Cpu] [HasAvx512Vbmi] : Accepts Avx512Vbmi.Fields where
  accept_uniform before := by
    step [Avx512Vbmi, qedcrypt.mldsa.kernels.fields.avx512.accept_uniform]
    exact avx2_accept_uniform_spec before
  accept_small b before sizes := by step [Avx512Vbmi]; exact avx512_accept_small_spec b before sizes
  center_small η same := by step [Avx512Vbmi]; exact center_small_spec η same

instance neon_accepts [Cpu] [HasNeon] : Accepts Neon.Fields where
  accept_uniform before := by step [Neon]; exact neon_accept_uniform_spec before
  accept_small b before sizes := by step [Neon]; exact neon_accept_small_spec b before sizes
  center_small η same := by step [Neon]; exact center_small_spec η same

instance portable_samples : Samples Portable.DsaBackend where
  states := by decide
  keccak := spec_ok.2 trivial
  fields := spec_ok.2 trivial

instance avx2_samples [Cpu] [HasAvx2] : Samples Avx2.DsaBackend where
  states := show 1 ≤ 4 ∧ 4 ≤ 8 by decide
  keccak := spec_ok.2 trivial
  fields := spec_ok.2 trivial

instance avx512_samples [Cpu] [HasAvx512Vbmi] : Samples Avx512Vbmi.DsaBackend where
  states := show 1 ≤ 8 ∧ 8 ≤ 8 by decide
  keccak := spec_ok.2 trivial
  fields := spec_ok.2 trivial

instance neon_samples [Cpu] [HasNeon] : Samples Neon.DsaBackend where
  states := show 1 ≤ 2 ∧ 2 ≤ 8 by decide
  keccak := spec_ok.2 trivial
  fields := spec_ok.2 trivial

end Proofs.MLDSA

import Aeneas.Std.Properties.Bytes
import Aeneas.Std.Properties.Elementwise
import Aeneas.Std.Properties.Masks
import Aeneas.Tactic.BitVec
import Aeneas.Tactic.Decompose
import Aeneas.Tactic.Residue
import Aeneas.Tactic.Simp
import Aeneas.Tactic.Step

import Aeneas.Std.Properties.Elementwise
import Aeneas.Std.Properties.Masks
import Aeneas.Tactic.BitVec
import Aeneas.Tactic.Simp
import Aeneas.Tactic.Step

import Aeneas.Std.Result
import Aeneas.Std.Scalar
import Aeneas.Std.Array
import Aeneas.Std.Bytes
import Aeneas.Std.Loop
import Aeneas.Std.Cpu

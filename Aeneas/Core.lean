import Aeneas.Core.Integer
import Aeneas.Core.Iter
import Aeneas.Core.Option
import Aeneas.Core.Slice
import Aeneas.Core.Traits

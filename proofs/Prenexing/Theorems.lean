import Prenexing.Lifting.Game
import Prenexing.Paper.Bounds
import Prenexing.Paper.Game
import Prenexing.Selector.Bounds
import Prenexing.Selector.Game

/-!
# The theorems

`selector` and `paper` are functions from `Circuit Nat` to `Circuit Variable`. In their results, the input's variable x is
`.user x`. `Lifting/Conditions.lean` defines `lift` and its two conditions, and `Circuit.lean` defines every other name.

The assignment `σ` is arbitrary. So a result agrees with its input for all values of the free variables, and it does not
depend on any fresh variable.
-/

variable (c : Circuit Nat)

/-! ## `selector`, on any DAG -/

theorem selector_is_prenex : (selector c).IsPrenex := assemble_isPrenex _ _ _

theorem selector_is_ordered : (selector c).IsOrdered := assemble_isOrdered _ _ _

theorem selector_is_equivalent (ordered : c.IsOrdered) (σ : Variable → Bool) :
    (selector c).meaning σ = c.meaning fun x => σ (.user x) := Selector.meaning ordered σ

theorem selector_has_few_blocks : (selector c).blocks ≤ c.quantifierDepth + 1 := Selector.blocks c

theorem selector_is_linear (ordered : c.IsOrdered) : (selector c).size ≤ 14 * c.size + 2 := Selector.size ordered

/-! ## `paper`, on a rectified DAG -/

theorem paper_is_prenex : (paper c).IsPrenex := assemble_isPrenex _ _ _

theorem paper_is_ordered : (paper c).IsOrdered := assemble_isOrdered _ _ _

theorem paper_is_equivalent (ordered : c.IsOrdered) (rectified : c.IsRectified) (σ : Variable → Bool) :
    (paper c).meaning σ = c.meaning fun x => σ (.user x) := Paper.meaning ordered rectified σ

theorem paper_has_few_blocks : (paper c).blocks ≤ c.quantifierDepth + 1 := Paper.blocks c

theorem paper_is_linear (ordered : c.IsOrdered) : (paper c).size ≤ 11 * c.size + 2 := Paper.size ordered

/-! ## Lifting, on a rectified DAG in which no quantifier gate has both polarities -/

variable (quantifiers : Prefix Nat) (negative : Nat → Bool)

theorem lift_is_prenex : (lift c quantifiers).IsPrenex := Lifting.isPrenex

theorem lift_is_ordered (ordered : c.IsOrdered) : (lift c quantifiers).IsOrdered := Lifting.isOrdered ordered

theorem lift_is_equivalent (ordered : c.IsOrdered) (rectified : c.IsRectified) (polarities : c.HasPolarities negative)
    (placed : c.IsPlacement negative quantifiers) (σ : Nat → Bool) :
    (lift c quantifiers).meaning σ = c.meaning σ := Lifting.meaning ordered rectified polarities placed σ

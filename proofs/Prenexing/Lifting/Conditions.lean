import Prenexing.Circuit

/-! # Lifting, and when it is allowed

To lift a quantifier gate is to move its variables into the prefix, and to leave its body in its place. Where no gate has
both polarities, `split` and `mux` do nothing else. A reader of the theorems about `lift` must trust this file too.
-/

variable {V : Type}

def Node.lifted : Node V → Node V
  | .ex _ body => .and [body]
  | node => node

def lift (c : Circuit V) (quantifiers : Prefix V) : Circuit V := ⟨quantifiers, c.nodes.map Node.lifted, c.output⟩

/-- The inputs that count both plainly and negated. -/
def Node.mixedInputs : Node V → List (Literal V)
  | .xor left right => [left, right]
  | .ite condition _ _ => [condition]
  | _ => []

def Circuit.isQuantifierFree (c : Circuit V) (l : Literal V) : Bool := c.heightOf l = 0

/-- A use of `l` agrees with the polarities. `under` says whether the use is under an odd number of negations. -/
def Circuit.agrees (c : Circuit V) (negative : Nat → Bool) (under : Bool) (l : Literal V) : Bool :=
  c.isQuantifierFree l || l.source.pick false (fun _ => false) negative = (under ^^ l.negated)

/-- Each node at or above a quantifier gate has one polarity, and `negative` says which. -/
def Circuit.HasPolarities (c : Circuit V) (negative : Nat → Bool) : Prop :=
  c.agrees negative false c.output ∧
  (∀ i < c.nodes.length, ∀ l ∈ (c.node i).inputs, c.agrees negative (negative i) l) ∧
  (∀ i < c.nodes.length, ∀ l ∈ (c.node i).mixedInputs, c.isQuantifierFree l)

def Circuit.isBoundByGate [DecidableEq V] (c : Circuit V) (x : V) : Bool := c.nodes.any (x ∈ ·.bound)

/-- Two variables of a prefix differ, and the gate that binds the earlier one does not read the later one. -/
def Circuit.MayPrecede [DecidableEq V] (c : Circuit V) (earlier later : Bool × V) : Prop :=
  earlier.2 ≠ later.2 ∧ ∀ i < c.nodes.length, earlier.2 ∈ (c.node i).bound → c.isFreeAt later.2 i = false

/-- The old prefix keeps its order. A gate's variables get ∀ if it is negative, and stand anywhere after all that it reads. -/
def Circuit.IsPlacement [DecidableEq V] (c : Circuit V) (negative : Nat → Bool) (quantifiers : Prefix V) : Prop :=
  quantifiers.filter (!c.isBoundByGate ·.2) = c.quantifiers ∧
  (∀ i < c.nodes.length, ∀ x ∈ (c.node i).bound, (negative i, x) ∈ quantifiers) ∧
  quantifiers.Pairwise c.MayPrecede

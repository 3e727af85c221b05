/-!
# Quantified circuits, and what they mean

For `selector` and `paper`, this file and `Theorems.lean` are all that a reader must trust. A circuit is a list of nodes.
Any number of later nodes may read a node. A variable may be bound many times, and may be free. `V` is the type of the
variables.
-/

inductive Source (V : Type) where
  | zero                -- the constant false
  | var (x : V)
  | node (i : Nat)      -- a position in the list of nodes
  deriving DecidableEq

structure Literal (V : Type) where
  negated : Bool
  source : Source V

/-- With negated literals, these also give `or` and `forall`. -/
inductive Node (V : Type) where
  | and (inputs : List (Literal V))
  | xor (left right : Literal V)
  | ite (condition ifTrue ifFalse : Literal V)
  | ex (bound : List V) (body : Literal V)

/-- From the outside in. `true` stands for ∀, and `false` for ∃. -/
abbrev Prefix (V : Type) := List (Bool × V)

structure Circuit (V : Type) where
  quantifiers : Prefix V
  nodes : List (Node V)
  output : Literal V

variable {V α : Type}

def Source.pick (ofZero : α) (ofVariable : V → α) (ofNode : Nat → α) : Source V → α
  | .zero => ofZero
  | .var x => ofVariable x
  | .node i => ofNode i

def Node.inputs : Node V → List (Literal V)
  | .and inputs => inputs
  | .xor left right => [left, right]
  | .ite condition ifTrue ifFalse => [condition, ifTrue, ifFalse]
  | .ex _ body => [body]

def Node.isQuantifier : Node V → Bool
  | .ex _ _ => true
  | _ => false

def Node.bound : Node V → List V
  | .ex bound _ => bound
  | _ => []

def Circuit.node (c : Circuit V) (i : Nat) : Node V := c.nodes.getD i (.and [])

/-- A value for each position, which `step` makes from the values of the earlier positions. -/
def bottomUp (blank : α) (step : (Nat → α) → Nat → α) (i : Nat) : α :=
  step (fun j => if j < i then bottomUp blank step j else blank) i

/-! ## Meaning -/

/-- A truth value for each assignment of the variables. -/
abbrev Meaning (V : Type) := (V → Bool) → Bool

def update [DecidableEq V] (σ : V → α) (x : V) (value : α) : V → α := fun y => if y = x then value else σ y

def block (universal : Bool) (xs : List V) : Prefix V := xs.map (universal, ·)

def quantify [DecidableEq V] : Prefix V → Meaning V → Meaning V
  | [], f, σ => f σ
  | (true, x) :: rest, f, σ => quantify rest f (update σ x false) && quantify rest f (update σ x true)
  | (false, x) :: rest, f, σ => quantify rest f (update σ x false) || quantify rest f (update σ x true)

def Literal.value (l : Literal V) (σ : V → Bool) (ofNode : Nat → Bool) : Bool :=
  l.negated ^^ l.source.pick false σ ofNode

def Node.meaning [DecidableEq V] (input : Literal V → Meaning V) : Node V → Meaning V
  | .and inputs, σ => inputs.all (input · σ)
  | .xor left right, σ => input left σ ^^ input right σ
  | .ite condition ifTrue ifFalse, σ => if input condition σ then input ifTrue σ else input ifFalse σ
  | .ex bound body, σ => quantify (block false bound) (input body) σ

def Circuit.nodeMeaning [DecidableEq V] (c : Circuit V) : Nat → Meaning V :=
  bottomUp (fun _ => false) fun earlier i => (c.node i).meaning fun l σ => l.value σ (earlier · σ)

def Circuit.literalMeaning [DecidableEq V] (c : Circuit V) (l : Literal V) : Meaning V :=
  fun σ => l.value σ (c.nodeMeaning · σ)

def Circuit.meaning [DecidableEq V] (c : Circuit V) : Meaning V := quantify c.quantifiers (c.literalMeaning c.output)

/-! ## Measures -/

/-- The nodes, their inputs, and the quantified variables. -/
def Node.size (node : Node V) : Nat := 1 + node.inputs.length + node.bound.length

def Circuit.size (c : Circuit V) : Nat := c.quantifiers.length + (c.nodes.map Node.size).sum

def greatest (numbers : List Nat) : Nat := numbers.foldr max 0

/-- The most quantifier gates on one path down from a node, itself included. -/
def Circuit.height (c : Circuit V) : Nat → Nat :=
  bottomUp 0 fun earlier i =>
    (c.node i).isQuantifier.toNat + greatest ((c.node i).inputs.map (·.source.pick 0 (fun _ => 0) earlier))

def Circuit.heightOf (c : Circuit V) (l : Literal V) : Nat := l.source.pick 0 (fun _ => 0) c.height

/-- The most quantifier gates on any path. -/
def Circuit.nesting (c : Circuit V) : Nat := greatest ((List.range c.nodes.length).map c.height)

/-- A block starts wherever the quantifier is not the last one. -/
def blocksAfter (last : Option Bool) : Prefix V → Nat
  | [] => 0
  | (universal, _) :: rest => (if last = some universal then 0 else 1) + blocksAfter (some universal) rest

def Circuit.blocks (c : Circuit V) : Nat := blocksAfter none c.quantifiers

def Circuit.quantifierDepth (c : Circuit V) : Nat := c.blocks + c.nesting

/-! ## Kinds of circuits -/

def Circuit.IsPrenex (c : Circuit V) : Prop := ∀ node ∈ c.nodes, node.isQuantifier = false

def Literal.isBefore (l : Literal V) (position : Nat) : Bool := l.source.pick true (fun _ => true) (· < position)

/-- It is a DAG: each node reads only earlier ones, and the output exists. -/
def Circuit.IsOrdered (c : Circuit V) : Prop :=
  (∀ i < c.nodes.length, ∀ l ∈ (c.node i).inputs, l.isBefore i) ∧ c.output.isBefore c.nodes.length

def Circuit.isFreeAt [DecidableEq V] (c : Circuit V) (x : V) : Nat → Bool :=
  bottomUp false fun earlier i => x ∉ (c.node i).bound && (c.node i).inputs.any (·.source.pick false (· = x) earlier)

def Circuit.isFreeIn [DecidableEq V] (c : Circuit V) (x : V) (l : Literal V) : Bool :=
  l.source.pick false (· = x) (c.isFreeAt x)

/-- No two gates bind one variable, no variable that a gate binds is free in the output, and every node is read. -/
def Circuit.IsRectified [DecidableEq V] (c : Circuit V) : Prop :=
  (∀ i < c.nodes.length, ∀ j < c.nodes.length, ∀ x ∈ (c.node i).bound, x ∈ (c.node j).bound → i = j) ∧
  (∀ i < c.nodes.length, ∀ x ∈ (c.node i).bound, c.isFreeIn x c.output = false) ∧
  (∀ i < c.nodes.length, c.output.source = .node i ∨ ∃ j < c.nodes.length, ∃ l ∈ (c.node j).inputs, l.source = .node i)

/-- The variables of a result: those of the input, and fresh ones for the quantifier gate at position `gate`. -/
inductive Variable where
  | user (x : Nat)
  | claim (gate : Nat)
  | challenge (gate : Nat)
  | witness (gate x : Nat)
  | counter (gate x : Nat)
  deriving DecidableEq

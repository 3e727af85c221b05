import Prenexing.Claims

/-! # Straight-line programs, and the prenex circuits that they become

The methods write their matrix as a list of assignments to registers. That spares them the numbering of nodes.
`assemble` turns each assignment into one node.
-/

inductive Register where
  | value (x : Nat)     -- what stands for a variable of the input
  | image (i : Nat)     -- what stands for a node of the input
  | matrix
  | scratch | other
  | isHit | noneEarlier -- for `selector`
  | differs (x : Nat) | tie (gate : Nat) -- for `paper`
  deriving DecidableEq

inductive Operand where
  | zero
  | var (v : Variable)
  | reg (r : Register)
  | flip (negated : Bool) (operand : Operand)

abbrev Operand.not (operand : Operand) : Operand := .flip true operand

inductive Operation where
  | and (operands : List Operand)
  | xor (left right : Operand)
  | ite (condition ifTrue ifFalse : Operand)

abbrev Program := List (Register × Operation)
abbrev State := Register → Bool

@[simp] def Operand.eval (τ : Variable → Bool) (state : State) : Operand → Bool
  | .zero => false
  | .var v => τ v
  | .reg r => state r
  | .flip negated operand => negated ^^ operand.eval τ state

@[simp] def Operation.eval (τ : Variable → Bool) (state : State) : Operation → Bool
  | .and operands => operands.all (·.eval τ state)
  | .xor left right => left.eval τ state ^^ right.eval τ state
  | .ite condition ifTrue ifFalse => if condition.eval τ state then ifTrue.eval τ state else ifFalse.eval τ state

@[simp] def run (τ : Variable → Bool) : Program → State → State
  | [], state => state
  | (r, operation) :: rest, state => run τ rest (update state r (operation.eval τ state))

@[simp] theorem run_append (τ : Variable → Bool) (first second : Program) (state : State) :
    run τ (first ++ second) state = run τ second (run τ first state) := by
  induction first generalizing state <;> simp [*]

@[simp] def Operation.size : Operation → Nat
  | .and operands => 1 + operands.length
  | .xor _ _ => 3
  | .ite _ _ _ => 4

def Program.size (program : Program) : Nat := (program.map (·.2.size)).sum

/-! ## From a program to a circuit -/

/-- Where the present value of each register comes from. -/
abbrev Places := Register → Source Variable

def Operand.literal (places : Places) : Operand → Literal Variable
  | .zero => ⟨false, .zero⟩
  | .var v => ⟨false, .var v⟩
  | .reg r => ⟨false, places r⟩
  | .flip negated operand => ⟨negated ^^ (operand.literal places).negated, (operand.literal places).source⟩

def Operation.node (places : Places) : Operation → Node Variable
  | .and operands => .and (operands.map (·.literal places))
  | .xor left right => .xor (left.literal places) (right.literal places)
  | .ite condition ifTrue ifFalse => .ite (condition.literal places) (ifTrue.literal places) (ifFalse.literal places)

def nodesOf (places : Places) (position : Nat) : Program → List (Node Variable)
  | [] => []
  | (r, operation) :: rest => operation.node places :: nodesOf (update places r (.node position)) (position + 1) rest

def matrixOf (places : Places) (position : Nat) : Program → Source Variable
  | [] => places .matrix
  | (r, _) :: rest => matrixOf (update places r (.node position)) (position + 1) rest

/-- At the start, `start` gives the variable that stands for each one of the input. All else is false. -/
def firstPlaces (start : Nat → Option Variable) : Places
  | .value x => (start x).elim .zero .var
  | _ => .zero

def firstState (start : Nat → Option Variable) (τ : Variable → Bool) : State
  | .value x => (start x).elim false τ
  | _ => false

def assemble (quantifiers : Prefix Variable) (start : Nat → Option Variable) (program : Program) :
    Circuit Variable where
  quantifiers
  nodes := nodesOf (firstPlaces start) 0 program
  output := ⟨false, matrixOf (firstPlaces start) 0 program⟩

private def AllBefore (places : Places) (position : Nat) : Prop := ∀ r, (Literal.mk false (places r)).isBefore position

private theorem node_isBefore {places : Places} {position : Nat} (before : AllBefore places position)
    (operation : Operation) : ∀ l ∈ (operation.node places).inputs, l.isBefore position := by
  have each (operand : Operand) : (operand.literal places).isBefore position := by
    induction operand with
    | zero | var => rfl
    | reg r => exact before r
    | flip _ _ ih => exact ih
  cases operation <;> simp [Operation.node, Node.inputs, each]

private theorem node_value (c : Circuit Variable) (places : Places) (τ : Variable → Bool) (claim : Bool)
    (operation : Operation) : (operation.node places).combine claim (c.literalMeaning · τ) =
      operation.eval τ fun r => c.literalMeaning ⟨false, places r⟩ τ := by
  have each (operand : Operand) :
      c.literalMeaning (operand.literal places) τ = operand.eval τ fun r => c.literalMeaning ⟨false, places r⟩ τ := by
    induction operand with
    | flip _ _ ih => rw [Operand.eval, ← ih]; exact Bool.xor_assoc ..
    | _ => simp [Operand.literal, Circuit.literalMeaning, Literal.value, Source.pick]
  cases operation <;> simp [Operation.node, Node.combine, each, Function.comp_def]

/-- The invariant of `assemble`, for a circuit that ends in the nodes of the rest of a program. -/
private theorem nodesOf_spec (c : Circuit Variable) (program : Program) (done : List (Node Variable)) (places : Places)
    (before : AllBefore places done.length) (nodes : c.nodes = done ++ nodesOf places done.length program) :
    (∀ i, done.length ≤ i → i < c.nodes.length → ∀ l ∈ (c.node i).inputs, l.isBefore i) ∧
    (Literal.mk false (matrixOf places done.length program)).isBefore c.nodes.length ∧
    ∀ τ, c.literalMeaning ⟨false, matrixOf places done.length program⟩ τ =
      run τ program (fun r => c.literalMeaning ⟨false, places r⟩ τ) .matrix := by
  induction program generalizing done places with
  | nil =>
    have length : c.nodes.length = done.length := by simp [nodes, nodesOf]
    exact ⟨by omega, length ▸ before .matrix, fun _ => rfl⟩
  | cons line rest ih =>
    obtain ⟨r, operation⟩ := line
    have here : c.node done.length = operation.node places := by simp [Circuit.node, nodes, nodesOf]
    have reads := here ▸ node_isBefore before operation
    have stillBefore : AllBefore (update places r (.node done.length)) (done.length + 1) := fun each => by
      have := isBefore_mono (before each) (Nat.le_succ _)
      grind [update, Literal.isBefore, Source.pick]
    have later := ih (done ++ [operation.node places]) _ (by simpa using stillBefore) (by simp [nodes, nodesOf])
    simp only [List.length_append, List.length_singleton] at later
    refine ⟨by grind, later.2.1, fun τ => (later.2.2 τ).trans (congrArg (run τ rest · .matrix) ?_)⟩
    have value := nodeMeaning_eq reads τ
    rw [here, node_value] at value
    funext each
    by_cases same : each = r <;> simp only [update, same, if_true, if_false]
    exact (Bool.false_xor _).trans value

variable (quantifiers : Prefix Variable) (start : Nat → Option Variable) (program : Program)

private theorem firstPlaces_before : AllBefore (firstPlaces start) 0 := by
  intro r
  cases r <;> try rfl
  case value x => rw [firstPlaces]; cases start x <;> rfl

theorem assemble_isOrdered : (assemble quantifiers start program).IsOrdered :=
  have spec := nodesOf_spec (assemble quantifiers start program) program [] _ (firstPlaces_before start) rfl
  ⟨fun i => spec.1 i (Nat.zero_le i), spec.2.1⟩

theorem assemble_meaning : (assemble quantifiers start program).meaning =
    quantify quantifiers fun τ => run τ program (firstState start τ) .matrix := by
  have spec := nodesOf_spec (assemble quantifiers start program) program [] _ (firstPlaces_before start) rfl
  refine congrArg (quantify quantifiers) <| funext fun τ => (spec.2.2 τ).trans (congrArg (run τ program · .matrix) ?_)
  funext r
  cases r <;> try rfl
  case value x =>
    rw [firstPlaces, firstState]
    cases start x <;> simp [Circuit.literalMeaning, Literal.value, Source.pick]

theorem assemble_isPrenex : (assemble quantifiers start program).IsPrenex := by
  suffices ∀ places position, ∀ node ∈ nodesOf places position program, node.isQuantifier = false from this _ _
  induction program with
  | nil => simp [nodesOf]
  | cons line rest ih =>
    intro places position
    obtain ⟨r, operation⟩ := line
    exact List.forall_mem_cons.2 ⟨by cases operation <;> rfl, ih _ _⟩

theorem assemble_size : (assemble quantifiers start program).size = quantifiers.length + program.size := by
  suffices ∀ places position, ((nodesOf places position program).map Node.size).sum = program.size from
    congrArg (_ + ·) (this _ _)
  induction program with
  | nil => intros; rfl
  | cons line rest ih =>
    obtain ⟨r, operation⟩ := line
    cases operation <;> simp [nodesOf, ih, Program.size, Operation.node, Node.size, Node.inputs, Node.bound]

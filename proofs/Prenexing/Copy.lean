import Prenexing.Program

/-! # The one copy of the input that both methods make

Each variable gives way to its register `value`, and each quantifier gate to its claim.
-/

def imageOf (l : Literal Nat) : Operand := .flip l.negated (l.source.pick .zero (.reg <| .value ·) (.reg <| .image ·))

def copyOfNode (i : Nat) : Node Nat → Operation
  | .and inputs => .and (inputs.map imageOf)
  | .xor left right => .xor (imageOf left) (imageOf right)
  | .ite condition ifTrue ifFalse => .ite (imageOf condition) (imageOf ifTrue) (imageOf ifFalse)
  | .ex _ _ => .and [.var (.claim i)]

def copyOfFirst (c : Circuit Nat) (count : Nat) : Program :=
  (List.range count).map fun i => (.image i, copyOfNode i (c.node i))

/-- The matrix starts as the image of the output. -/
def copy (c : Circuit Nat) : Program := copyOfFirst c c.nodes.length ++ [(.matrix, .and [imageOf c.output])]

def valuesIn (state : State) : Nat → Bool := fun x => state (.value x)

def imagesIn (state : State) : Literal Nat → Bool := (·.value (valuesIn state) (state <| .image ·))

def claimsIn (τ : Variable → Bool) : Nat → Bool := fun gate => τ (.claim gate)

@[simp] theorem eval_imageOf (τ : Variable → Bool) (state : State) (l : Literal Nat) :
    (imageOf l).eval τ state = imagesIn state l := by
  obtain ⟨_, _ | _ | _⟩ := l <;> rfl

abbrev Register.holdsCopy : Register → Bool
  | .value _ | .image _ => true
  | _ => false

@[simp] theorem imagesIn_update (state : State) {r : Register} (value : Bool) (other : r.holdsCopy = false) :
    imagesIn (update state r value) = imagesIn state := by
  funext l
  obtain ⟨_, _ | _ | _⟩ := l <;> grind [imagesIn, valuesIn, update, Literal.value, Source.pick]

theorem imagesIn_run (τ : Variable → Bool) {program : Program} (others : ∀ line ∈ program, line.1.holdsCopy = false)
    (state : State) : imagesIn (run τ program state) = imagesIn state := by
  induction program generalizing state with
  | nil => rfl
  | cons line rest ih =>
    obtain ⟨first, later⟩ := List.forall_mem_cons.1 others
    exact (ih later _).trans (imagesIn_update _ _ first)

variable {c : Circuit Nat}

private theorem run_copyOfFirst (ordered : c.IsOrdered) (τ : Variable → Bool) (state : State) (count : Nat) :
    ∀ l : Literal Nat, l.isBefore count →
      imagesIn (run τ (copyOfFirst c count) state) l = c.claimed (claimsIn τ) (valuesIn state) l := by
  induction count with
  | zero => rintro ⟨_, _ | _ | _⟩ before <;> first | rfl | simp [Literal.isBefore, Source.pick] at before
  | succ count ih =>
    have split : copyOfFirst c (count + 1) = copyOfFirst c count ++
        [(.image count, copyOfNode count (c.node count))] := by
      simp [copyOfFirst, List.range_succ]
    rw [split, run_append]
    generalize run τ (copyOfFirst c count) state = earlier at ih
    rintro ⟨negated, source⟩ before
    by_cases isNew : source = .node count
    · have value : (copyOfNode count (c.node count)).eval τ earlier =
          (c.node count).combine (claimsIn τ count) (imagesIn earlier) := by
        cases c.node count <;> simp [copyOfNode, Node.combine, claimsIn, Function.comp_def]
      rw [isNew, claimed_node ordered,
        ← Node.combine_congr (fun _ => rfl) fun _ l reads => ih l (input_isBefore ordered reads), ← value]
      simp only [run, imagesIn, Literal.value, Source.pick, update, if_true]
    · rw [← ih ⟨negated, source⟩ (by cases source <;> grind [Literal.isBefore, Source.pick])]
      cases source <;> simp_all [imagesIn, valuesIn, Literal.value, Source.pick, update]

/-- The images of the output and of the bodies are those of the claimed circuit. -/
theorem run_copy (ordered : c.IsOrdered) (τ : Variable → Bool) (state : State) :
    run τ (copy c) state .matrix = c.claimed (claimsIn τ) (valuesIn state) c.output ∧
    ∀ gate, c.IsGate gate →
      imagesIn (run τ (copy c) state) (c.node gate).body =
          c.claimed (claimsIn τ) (valuesIn state) (c.node gate).body := by
  have images := run_copyOfFirst ordered τ state c.nodes.length
  constructor
  · simp [copy, update, images _ ordered.2]
  · intro gate isGate
    have before := isBefore_mono (input_isBefore ordered (body_mem isGate)) (Nat.le_of_lt (lt_of_gate isGate))
    simp [copy, images _ before]

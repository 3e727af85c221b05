import Prenexing.Copy

/-! # Adding up sizes

Both methods sort the quantifier gates into classes, and spend a constant on each class, each gate and each variable.
-/

variable {α : Type} {c : Circuit Nat}

def total (items : List α) (cost : α → Nat) : Nat := (items.map cost).sum

@[simp] theorem total_nil (cost : α → Nat) : total [] cost = 0 := rfl

@[simp] theorem total_cons (item : α) (items : List α) (cost : α → Nat) :
    total (item :: items) cost = cost item + total items cost := rfl

theorem total_const (items : List α) (cost : Nat) : total items (fun _ => cost) = cost * items.length := by
  induction items <;> grind [total_nil, total_cons]

theorem total_le {items : List α} {f g : α → Nat} (each : ∀ a ∈ items, f a ≤ g a) : total items f ≤ total items g := by
  induction items <;> grind [total_nil, total_cons]

@[simp] theorem size_nil : Program.size [] = 0 := rfl

@[simp] theorem size_cons (line : Register × Operation) (rest : Program) :
    Program.size (line :: rest) = line.2.size + rest.size := rfl

@[simp] theorem size_append (first second : Program) : Program.size (first ++ second) = first.size + second.size := by
  simp [Program.size]

theorem size_flatMap (items : List α) (program : α → Program) :
    Program.size (items.flatMap program) = total items fun a => (program a).size := by
  induction items <;> simp [*]

theorem length_flatMap {β : Type} (items : List α) (each : α → List β) :
    (items.flatMap each).length = total items fun a => (each a).length := List.length_flatMap

/-- The quantifier gates whose `rank` is `wanted`, in the order of the circuit. -/
def gatesOf (c : Circuit Nat) (rank : Nat → Nat) (wanted : Nat) : List Nat :=
  (List.range c.nodes.length).filter fun i => (c.node i).isQuantifier && rank i = wanted

@[simp] theorem mem_gatesOf {rank : Nat → Nat} {wanted i : Nat} :
    i ∈ gatesOf c rank wanted ↔ c.IsGate i ∧ rank i = wanted := by
  have := @lt_of_gate _ c i
  grind [gatesOf]

/-- The size of the quantifier gates whose rank is below a limit. -/
def sizeBelow (c : Circuit Nat) (rank : Nat → Nat) (limit : Nat) : Nat :=
  total (List.range c.nodes.length) fun i => if c.IsGate i ∧ rank i < limit then (c.node i).size else 0

theorem sizeBelow_succ (rank : Nat → Nat) (limit : Nat) :
    sizeBelow c rank (limit + 1) = sizeBelow c rank limit + total (gatesOf c rank limit) fun i => (c.node i).size := by
  simp only [sizeBelow, gatesOf]
  induction List.range c.nodes.length <;> grind [total_nil, total_cons]

theorem size_of_gate {i : Nat} (isGate : c.IsGate i) : (c.node i).size = 2 + (c.node i).bound.length := by
  simp [Node.size, Node.inputs_of_gate isGate]

private theorem total_nodes (cost : Node Nat → Nat) :
    total (List.range c.nodes.length) (fun i => cost (c.node i)) = (c.nodes.map cost).sum := by
  refine congrArg List.sum (List.ext_getElem (by simp) fun i _ _ => ?_)
  grind [Circuit.node]

theorem sizeBelow_le (rank : Nat → Nat) (limit : Nat) : sizeBelow c rank limit ≤ (c.nodes.map Node.size).sum := by
  rw [← total_nodes]
  exact total_le (by grind)

theorem size_copy : (copy c).size ≤ (c.nodes.map Node.size).sum + 2 := by
  have nodes : (copyOfFirst c c.nodes.length).size ≤ total (List.range c.nodes.length) fun i => (c.node i).size := by
    rw [copyOfFirst, Program.size, List.map_map]
    refine total_le fun i _ => ?_
    simp only [Function.comp]
    cases c.node i <;> simp [copyOfNode, Node.size, Node.inputs]
  rw [total_nodes] at nodes
  simp [copy]
  omega

theorem nesting_le_size (ordered : c.IsOrdered) : c.nesting ≤ (c.nodes.map Node.size).sum := by
  refine Nat.le_trans (nesting_le_length ordered) ?_
  induction c.nodes <;> grind [Node.size]

import Prenexing.Circuit

/-! # Running `bottomUp` without unfolding the DAG

As it is defined, `bottomUp` walks the unfolded tree. A table gives the same values in polynomial time.
Each `csimp` theorem proves that, and makes the compiler use the table.
-/

variable {V α : Type}

def table (blank : α) (step : (Nat → α) → Nat → α) : Nat → Array α
  | 0 => #[]
  | count + 1 =>
    let earlier := table blank step count
    earlier.push (step (earlier[·]?.getD blank) count)

theorem table_spec (blank : α) (step : (Nat → α) → Nat → α) (count : Nat) :
    (table blank step count).size = count ∧
      ∀ i, (table blank step count)[i]?.getD blank = if i < count then bottomUp blank step i else blank := by
  induction count with
  | zero => simp [table]
  | succ count ih =>
    have last := bottomUp.eq_1 blank step count
    simp only [table, ih.2]
    grind

def byTable (blank : α) (step : (Nat → α) → Nat → α) (i : Nat) : α := (table blank step (i + 1))[i]?.getD blank

@[csimp] theorem bottomUp_eq_byTable : @bottomUp = @byTable := by
  funext α blank step i
  simp [byTable, (table_spec blank step (i + 1)).2]

/-! The definitions in `Circuit.lean` were compiled before that theorem, so they are compiled once more. -/

def Circuit.heightByTable (c : Circuit V) : Nat → Nat :=
  bottomUp 0 fun earlier i =>
    (c.node i).isQuantifier.toNat + greatest ((c.node i).inputs.map (·.source.pick 0 (fun _ => 0) earlier))

@[csimp] theorem height_eq_byTable : @Circuit.height = @Circuit.heightByTable := rfl

def Circuit.nestingByTable (c : Circuit V) : Nat := greatest ((List.range c.nodes.length).map c.height)

@[csimp] theorem nesting_eq_byTable : @Circuit.nesting = @Circuit.nestingByTable := rfl

def Circuit.isFreeInByTable [DecidableEq V] (c : Circuit V) (x : V) (l : Literal V) : Bool :=
  l.source.pick false (· = x) <| bottomUp false fun earlier i =>
    x ∉ (c.node i).bound && (c.node i).inputs.any (·.source.pick false (· = x) earlier)

@[csimp] theorem isFreeIn_eq_byTable : @Circuit.isFreeIn = @Circuit.isFreeInByTable := rfl

import Prenexing.Lifting.Conditions
import Prenexing.Paper.Construction
import Prenexing.Selector.Construction

/-! # Run the proved functions, so that the Python can be compared with them

It reads a circuit on each line, and writes the result in the same notation. Semicolons separate the method, the prefix,
the output and the nodes. This is ∀1 ∃2 (1 xor 2) on the way in:

    selector;a1;n1;xor v1 v2;ex n0 2

A literal is `0`, a variable or a node, perhaps after `-`. On the way out, the method is left out, and a variable is
written as in `vwitness.1.2`. If the hypotheses of the theorems do not hold, the line says `refused`, and why.

The method `lift` comes with the new prefix and the negative nodes, as in `lift a1 a2 n0 n1`.
-/

def words (text : String) : List String := (text.splitOn " ").filter (· ≠ "")

def numberIn (word : String) : Option Nat := (String.ofList (word.toList.filter Char.isDigit)).toNat?

def parseLiteral (word : String) : Option (Literal Nat) := do
  let number ← numberIn word
  return ⟨word.contains '-',
    if word.contains 'v' then .var number else if word.contains 'n' then .node number else .zero⟩

def parseNode (text : String) : Option (Node Nat) := do
  match words text with
  | "and" :: inputs => return .and (← inputs.mapM parseLiteral)
  | ["xor", left, right] => return .xor (← parseLiteral left) (← parseLiteral right)
  | ["ite", condition, ifTrue, ifFalse] =>
    return .ite (← parseLiteral condition) (← parseLiteral ifTrue) (← parseLiteral ifFalse)
  | "ex" :: body :: bound => return .ex (← bound.mapM numberIn) (← parseLiteral body)
  | _ => none

def parsePrefix (words : List String) : Option (Prefix Nat) :=
  words.mapM fun word => do return (word.contains 'a', ← numberIn word)

def parse (line : String) : Option (String × Circuit Nat) := do
  let method :: quantifiers :: output :: nodes := line.splitOn ";" | none
  return (method, ⟨← parsePrefix (words quantifiers), ← nodes.mapM parseNode, ← parseLiteral output⟩)

def Variable.text : Variable → String
  | .user x => s!"user.{x}"
  | .claim gate => s!"claim.{gate}"
  | .challenge gate => s!"challenge.{gate}"
  | .witness gate x => s!"witness.{gate}.{x}"
  | .counter gate x => s!"counter.{gate}.{x}"

variable {V : Type} (name : V → Variable)

def Literal.text (l : Literal V) : String :=
  (if l.negated then "-" else "") ++ l.source.pick "0" (fun x => s!"v{(name x).text}") (s!"n{·}")

def Node.text (node : Node V) : String :=
  let kind := match node with | .and .. => "and" | .xor .. => "xor" | .ite .. => "ite" | .ex .. => "ex"
  " ".intercalate (kind :: node.inputs.map (·.text name))

def Circuit.text (c : Circuit V) : String :=
  let quantifiers := c.quantifiers.map fun (universal, x) => (if universal then "a" else "e") ++ (name x).text
  ";".intercalate (" ".intercalate quantifiers :: c.output.text name :: c.nodes.map (·.text name))

instance (c : Circuit Nat) : Decidable c.IsOrdered := by unfold Circuit.IsOrdered; infer_instance

set_option synthInstance.maxSize 512 in
instance (c : Circuit Nat) : Decidable c.IsRectified := by unfold Circuit.IsRectified; infer_instance

instance (c : Circuit Nat) (negative : Nat → Bool) : Decidable (c.HasPolarities negative) := by
  unfold Circuit.HasPolarities; infer_instance

instance (c : Circuit Nat) : DecidableRel c.MayPrecede := by unfold Circuit.MayPrecede; infer_instance

instance (c : Circuit Nat) (negative : Nat → Bool) (quantifiers : Prefix Nat) :
    Decidable (c.IsPlacement negative quantifiers) := by unfold Circuit.IsPlacement; infer_instance

def checkedLift (c : Circuit Nat) (details : List String) : Except String (Circuit Nat) := do
  let (nodes, variables) := details.partition (·.contains 'n')
  let some quantifiers := parsePrefix variables | throw "this is no prefix"
  let negative := (nodes.filterMap numberIn).contains
  unless c.HasPolarities negative do throw "these are not the polarities"
  unless c.IsPlacement negative quantifiers do throw "this is no placement"
  return lift c quantifiers

def construct (line : String) : Except String String := do
  let some (method, c) := parse line | throw "this is no circuit"
  unless c.IsOrdered do throw "this circuit is not ordered"
  unless method = "selector" ∨ c.IsRectified do throw "this circuit is not rectified"
  match words method with
  | ["selector"] => return (selector c).text id
  | ["paper"] => return (paper c).text id
  | "lift" :: details => return (← checkedLift c details).text .user
  | _ => throw "this method is unknown"

def main : IO Unit := do
  for line in ← (← IO.getStdin).lines do
    match construct line with
    | .ok result => IO.println result
    | .error reason => IO.println s!"refused: {reason}"

import Prenexing.Paper.Construction
import Prenexing.Selector.Construction

/-! # Run the proved functions, for `scripts/compare_with_lean.py`

It reads a circuit on each line, and writes the result in the same notation. Semicolons separate the method, the prefix,
the output and the nodes. This is ∀1 ∃2 (1 xor 2) on the way in:

    selector;a1;n1;xor v1 v2;ex n0 2

A literal is `0`, a variable or a node, perhaps after `-`. On the way out, the method is left out, and a variable is
written as in `vwitness.1.2`. A circuit that does not meet the hypotheses of the theorems is an error.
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

def parse (line : String) : Option (String × Circuit Nat) := do
  let method :: quantifiers :: output :: nodes := line.splitOn ";" | none
  let quantifiers ← (words quantifiers).mapM fun word => do return (word.contains 'a', ← numberIn word)
  return (method, ⟨quantifiers, ← nodes.mapM parseNode, ← parseLiteral output⟩)

def Variable.text : Variable → String
  | .user x => s!"user.{x}"
  | .claim gate => s!"claim.{gate}"
  | .challenge gate => s!"challenge.{gate}"
  | .witness gate x => s!"witness.{gate}.{x}"
  | .counter gate x => s!"counter.{gate}.{x}"

def Literal.text (l : Literal Variable) : String :=
  (if l.negated then "-" else "") ++ l.source.pick "0" (s!"v{·.text}") (s!"n{·}")

def Node.text (node : Node Variable) : String :=
  let kind := match node with | .and .. => "and" | .xor .. => "xor" | .ite .. => "ite" | .ex .. => "ex"
  " ".intercalate (kind :: node.inputs.map Literal.text)

def Circuit.text (c : Circuit Variable) : String :=
  let quantifiers := c.quantifiers.map fun (universal, x) => (if universal then "a" else "e") ++ x.text
  ";".intercalate (" ".intercalate quantifiers :: c.output.text :: c.nodes.map Node.text)

instance (c : Circuit Nat) : Decidable c.IsOrdered := by unfold Circuit.IsOrdered; infer_instance

set_option synthInstance.maxSize 512 in
instance (c : Circuit Nat) : Decidable c.IsRectified := by unfold Circuit.IsRectified; infer_instance

def construct (line : String) : Except String String := do
  let some (method, c) := parse line | throw "this is no circuit"
  unless c.IsOrdered do throw "this circuit is not ordered"
  match method with
  | "selector" => return (selector c).text
  | "paper" => if c.IsRectified then return (paper c).text else throw "this circuit is not rectified"
  | _ => throw "this method is unknown"

def main : IO Unit := do
  for line in ← (← IO.getStdin).lines do
    IO.println (← IO.ofExcept ((construct line).mapError (s!"{·}: {line}")))

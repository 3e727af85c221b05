import Prenexing.Sizes

/-! # The method `paper`, as in `qcirtool/prenexing/paper.py`

This is the transformation of Saffidine and Herzig (2025), with one set of fresh variables for each shared gate. Their
p, X⁺ and X⁻ are the claim, the witnesses and the counters.
-/

def Circuit.readersOf (c : Circuit Nat) (i : Nat) : List Nat :=
  (List.range c.nodes.length).filter fun j => (c.node j).inputs.any (·.source = .node i)

/-- The most quantifier gates on a path above a node. `bottomUp` gets the positions in reverse, so it works top down. -/
def Circuit.round (c : Circuit Nat) (i : Nat) : Nat :=
  let reversed (position : Nat) := c.nodes.length - 1 - position
  bottomUp 0 (i := reversed i) fun above k =>
    greatest ((c.readersOf (reversed k)).map fun j => above (reversed j) + (c.node j).isQuantifier.toNat)

namespace Paper
variable (c : Circuit Nat)

abbrev gatesIn (round : Nat) : List Nat := gatesOf c c.round round

/-- Whether ∀ picks the counters of a round. The other player then makes its claims. -/
def countersAreUniversal : Nat → Bool
  | 0 => lastQuantifier c.quantifiers
  | round + 1 => !countersAreUniversal round

def counters (gates : List Nat) : List Variable := gates.flatMap fun gate => (c.node gate).bound.map (.counter gate)

/-- So many rounds, from one on. -/
def rounds : Nat → Nat → Prefix Variable
  | 0, _ => []
  | count + 1, round =>
    block (countersAreUniversal c round) (counters c (gatesIn c round)) ++
      block (!countersAreUniversal c round) (claimsAndWitnesses c (gatesIn c round)) ++ rounds count (round + 1)

def compare (gate : Nat) (xs : List Nat) : Program :=
  xs.map fun x => (.differs x, .xor (.var (.witness gate x)) (.var (.counter gate x)))

/-- Lemma 1 of the paper: (p ↔ φ[X/X⁺]) ∧ (¬p → X⁺ = X⁻). -/
def tie (gate : Nat) : Program :=
  compare gate (c.node gate).bound ++
    [(.scratch, .and ((c.node gate).bound.map fun x => .not (.reg (.differs x)))),
     (.scratch, .and [.not (.var (.claim gate)), .not (.reg .scratch)]),
     (.other, .xor (.var (.claim gate)) (imageOf (c.node gate).body)),
     (.tie gate, .and [.not (.reg .other), .not (.reg .scratch)])]

/-- The matrix m becomes `ties ∧ m` if ∃ makes the claims, and else `ties → m`, which is ¬(ties ∧ ¬m). -/
def wrap (gates : List Nat) (isImplication : Bool) : Program :=
  gates.flatMap (tie c) ++
    [(.matrix, .and (gates.map (.reg <| .tie ·) ++ [.flip isImplication (.reg .matrix)])),
     (.matrix, .and [.flip isImplication (.reg .matrix)])]

/-- Each round wraps the ones before. -/
def wrapAll : Nat → Program
  | 0 => []
  | round + 1 => wrapAll round ++ wrap c (gatesIn c round) !countersAreUniversal c round

/-- The substitution: each bound variable becomes its witness. -/
def substitute (x : Nat) : Variable :=
  ((List.range c.nodes.length).find? fun gate => x ∈ (c.node gate).bound).elim (.user x) (.witness · x)

end Paper

open Paper in
def paper (c : Circuit Nat) : Circuit Variable :=
  assemble (userPrefix c.quantifiers ++ rounds c c.nesting 0) (some <| substitute c ·) (copy c ++ wrapAll c c.nesting)

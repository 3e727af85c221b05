import Lean
import Prenexing.Theorems

/-! # Fail unless every declaration of `Prenexing` rests on Lean's three standard axioms alone

An unfinished proof, or one that trusts the compiler, shows as a further axiom.
-/

open Lean

run_meta do
  let environment ← getEnv
  let mut theorems := 0
  for module in environment.header.moduleNames, contents in environment.header.moduleData do
    if module.getRoot == `Prenexing then
      for name in contents.constNames do
        for used in ← collectAxioms name do
          unless used ∈ [``propext, ``Classical.choice, ``Quot.sound] do
            throwError "{name} rests on {used}"
      if module == `Prenexing.Theorems then
        theorems := contents.constNames.size
  logInfo m!"{theorems} theorems hold, by the standard axioms alone"

"""AIGER as Yosys and ABC write it."""

import re
import subprocess

import pytest

from tests.support.product import FAULTS, ROOT, require, run

LOCK = """
module top(input [3:0] key, input [3:0] in, output ok, output [1:0] low);
  assign ok = ((in + key) ^ 4'd1) == ((in + 4'd9) ^ 4'd1);
  assign low = LOW;
endmodule
"""
FORMAL = """
module top(input [2:0] in);
  (* anyconst *) reg [2:0] secret;
  always @* begin
    assume (in > 3'd5);
    assert ((in ^ secret) != 3'd7 || secret == 3'd0);
  end
endmodule
"""


def synthesize(verilog, target, flags="-symbols"):
    require("yosys")
    source = target.with_suffix(".sv")
    source.write_text(verilog)
    recipe = re.search(r"yosys -p '(.*)'", (ROOT / "docs" / "reference" / "formats.md").read_text("utf-8"))[1]
    script = recipe.replace("lock.sv", str(source)).replace("-symbols lock.aig", f"{flags} {target}")
    subprocess.run(["yosys", "-q", "-p", script], check=True)
    return target


@pytest.mark.parametrize(("name", "flags"), [("lock.aig", "-symbols"), ("lock.aag", "-symbols -ascii")])
def test_a_key_is_found_without_python(name, flags, tmp_path):
    design = synthesize(LOCK.replace("LOW", "in[1:0]"), tmp_path / name, flags)
    finished = run("solve", design, "--select", "ok", "--exists", "key*", "--forall", "in*")
    assert finished.out == "true\nkey = 9\n"
    assert run("solve", design, "--select", "ok", "--forall", "key", "--exists", "*").returncode == 20
    assert "pick with --select: 'ok', 'low[0]', 'low[1]'" in run("solve", design).err
    assert "'kye*' matches none of the free variables" in run("solve", design, "--select=0", "--exists=kye*").err


def test_equiv_compares_outputs_by_name_after_abc(tmp_path):
    require("berkeley-abc")
    design = synthesize(LOCK.replace("LOW", "in[1:0] + key[1:0]"), tmp_path / "lock.aig")
    script = f"read {design}; dc2; write_aiger -s {tmp_path}/small.aig"
    subprocess.run(["berkeley-abc", "-q", script], check=True, capture_output=True)
    assert run("equiv", design, tmp_path / "small.aig").out == "equivalent\n"
    other = synthesize(LOCK.replace("LOW", "in[1:0] ^ key[1:0]"), tmp_path / "other.aig")
    finished = run("equiv", tmp_path / "small.aig", other)
    assert finished.returncode == 3 and finished.out.startswith("different\noutput: low[1]\n")
    assert run("equiv", design, other, "--select", "ok").returncode == 0
    assert "has no output" in run("equiv", design, FAULTS / "two-outputs.aag").err


@pytest.mark.parametrize("flags", ["-symbols", "-symbols -ascii"])
def test_anyconst_is_an_input_and_assumptions_hold(flags, tmp_path):
    design = synthesize(FORMAL, tmp_path / "formal.aig", flags)
    lines = run("solve", design, "--all").out.splitlines()
    assert lines[-1] == "1 solution in all"
    assert dict(pair.split("=") for pair in lines[1].split(",")) == {"in": "6", "secret": "1"}


def test_small_files_with_each_feature():
    assert run("convert", FAULTS / "two-outputs.aag", "--select", "q", "--to", "infix").out.startswith("b\n%")
    assert run("convert", FAULTS / "two-outputs.aag", "--select", "o0", "--to", "infix").out.startswith("a\n%")
    assert run("convert", FAULTS / "bad-state.aag", "--to", "infix").out == "i0 & i1\n"
    assert run("convert", FAULTS / "constant-latch.aag", "--to", "infix").out == "!x | h\n"
    assert "has latches" in run("solve", input=b"aag 1 0 1 1 0\n2 3\n2\n").err
    assert "none to select" in run("solve", "--select", "ok", input=b"a").err


def test_patterns_bind_in_the_order_given():
    finished = run(
        "convert", "--forall", "a?", "--exists", "a*,b", "--to", "infix", input=b"a1 & a22 & b & c & (?z z ^ b)"
    )
    assert finished.out.startswith("#a1 ?a22 ?b (")
    assert run("solve", "--forall", "a", "--exists", "b", input=b"a ^ b").returncode == 10
    assert run("solve", "--exists", "b", "--forall", "a", input=b"a ^ b").returncode == 20


def test_a_wire_answers_to_each_of_its_names(tmp_path):
    for design in (FAULTS / "alias.aig", synthesize((FAULTS / "alias.sv").read_text(), tmp_path / "alias.aig")):
        for pattern in ("key*", "key", "t,key[1]", "alu.*"):
            finished = run("solve", design, "--forall", pattern, "--exists", "x")
            assert finished.returncode == 20
        assert "key = 3\n" in run("solve", design).out
        assert run("solve", design, "--assume", "alu.k=0").returncode == 20


def test_the_recipe_takes_a_case_statement(tmp_path):
    assert run("count", synthesize((FAULTS / "case.v").read_text(), tmp_path / "case.aig")).out == "8\n"

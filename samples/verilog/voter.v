// Fault tolerance: three copies of an adder, and a majority vote on each bit of their sums.
// Is the vote right for all inputs, whatever one broken copy puts out?
// Answer: true, for the output `ok` with all inputs universal.
module voter(input [3:0] a, b, noise, input [2:0] broken, output valid, goal, ok);
  wire [3:0] sum = a + b;
  wire [3:0] x = broken[0] ? noise : sum;
  wire [3:0] y = broken[1] ? noise : sum;
  wire [3:0] z = broken[2] ? noise : sum;
  assign valid = (broken & (broken - 3'd1)) == 0;  // at most one copy is broken
  assign goal = (x & y | y & z | x & z) == sum;
  assign ok = !valid | goal;
endmodule

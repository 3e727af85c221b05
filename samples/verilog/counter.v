// A sequential circuit, to be unrolled. Can the counter reach 3 in its fourth cycle?
// Answer: true. `up` must be 1 in each of the first three cycles.
module counter(input clock, up, output full);
  reg [1:0] count = 0;
  always @(posedge clock) if (up) count <= count + 1;
  assign full = count == 3;
endmodule

// A winning strategy for exists
module certificate(
  \gr%C3%B6%C3%9Fe ,
  \x@right ,
  \x@left 
);
  input \gr%C3%B6%C3%9Fe ;
  output \x@right ;
  output \x@left ;
  assign \x@right  = ~\gr%C3%B6%C3%9Fe ;
  assign \x@left  = \gr%C3%B6%C3%9Fe ;
endmodule

// N sectors, each with its own capital and productivity, sell to one household: 5N + 2 equations.
// Set with -D: N, ORDER, and PERIODS (above 0 for perfect foresight instead of perturbation).
@#ifndef N
  @#define N = 3
@#endif
@#ifndef ORDER
  @#define ORDER = 1
@#endif
@#ifndef PERIODS
  @#define PERIODS = 0
@#endif

var C Y;
varexo e_all;
parameters beta delta rho crra phi;
beta = 0.99; delta = 0.025; rho = 0.9; crra = 2; phi = 0.5;

@#for s in 1:N
var output@{s} capital@{s} investment@{s} price@{s} tfp@{s};
varexo e@{s};
parameters share@{s} scale@{s};
share@{s} = 0.25 + 0.15*@{s}/@{N};
scale@{s} = (1/beta - 1 + delta)/share@{s};
@#endfor

model;
  # discount = beta*(C(+1)/C)^(-crra);
@#for s in 1:N
  output@{s} = scale@{s}*exp(tfp@{s})*capital@{s}(-1)^share@{s};
  price@{s} = (investment@{s}/(delta*capital@{s}(-1)))^phi;
  capital@{s} = capital@{s}(-1)*(1 + delta*(price@{s}^(1/phi - 1) - 1)/(1 - phi));
  price@{s}*capital@{s} = discount*(share@{s}*output@{s}(+1) - investment@{s}(+1)
                                    + price@{s}(+1)*capital@{s}(+1));
  tfp@{s} = rho*tfp@{s}(-1) + e@{s} + e_all;
@#endfor
  @{N}*Y =
@#for s in 1:N
    + output@{s}
@#endfor
  ;
  @{N}*(Y - C) =
@#for s in 1:N
    + investment@{s}
@#endfor
  ;
end;

steady_state_model;
  total = 0;
@#for s in 1:N
  capital@{s} = 1; price@{s} = 1; tfp@{s} = 0; investment@{s} = delta;
  output@{s} = scale@{s};
  total = total + output@{s};
@#endfor
  Y = total/@{N};
  C = Y - delta;
end;
steady;

@#if PERIODS > 0
shocks;
  var e_all; periods 1; values 0.04;
  var e1; periods 3:5; values -0.05;
end;
perfect_foresight_setup(periods=@{PERIODS});
perfect_foresight_solver;
@#else
shocks;
  var e_all; stderr 0.005;
@#for s in 1:N
  var e@{s}; stderr 0.01;
@#endfor
end;
stoch_simul(order=@{ORDER}, irf=0, nofunctions, nomoments) C Y;
@#endif

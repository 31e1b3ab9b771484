// Log utility and full depreciation (Brock and Mirman, 1972). The exact solution is
// k = alpha*beta*exp(z)*k(-1)^alpha, and c is the rest of output.

var c k z;
varexo e;
parameters alpha beta rho sigma;
alpha = 0.3; beta = 0.96; rho = 0.8; sigma = 0.02;

model;
  1/c = beta*alpha*exp(z(+1))*k^(alpha - 1)/c(+1);
  c + k = exp(z)*k(-1)^alpha;
  z = rho*z(-1) + e;
end;

initval; k = 0.2; c = 0.4; end;
steady;
shocks; var e; stderr sigma; end;
stoch_simul(order=2, irf=20, pruning);

// The natural rate is negative for six quarters, and the nominal rate cannot follow it below zero.

var x (long_name='Output gap') pi (long_name='Inflation') i (long_name='Nominal rate');
varexo rn (long_name='Natural rate');
parameters beta kappa phi_pi rbar;
beta = 0.99; kappa = 0.05; phi_pi = 1.5; rbar = 1;

model;
  x = x(+1) - (i - pi(+1) - rn);
  pi = beta*pi(+1) + kappa*x;
  [name='Taylor rule', mcp='i > 0']
  i = rn + phi_pi*pi;
end;

initval; rn = rbar; i = rbar; end;
steady;
shocks; var rn; periods 1:6; values -0.5; end;

perfect_foresight_setup(periods=20);
perfect_foresight_solver(lmmcp);
rplot i pi x;

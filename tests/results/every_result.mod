// Gives every kind of result, for the tests of saving and reading them.
var x (long_name='=Gap, "quoted"') q walk; varexo e u; parameters r;
r = 0.5;
model;
  [name='=1+1, law'] x = r*x(-1) + e;
  q = 0.9*q(+1) + x(+1)^2 + u;
  walk = walk(-1) + u;
end;
shocks; var e; stderr 0.1; var u; stderr 0.2; var e; periods 1; values 1; end;
resid;
steady;
check;
stoch_simul(order=2, irf=2, ar=1, conditional_variance_decomposition=2, spectral_density, hp_ngrid=4);
stoch_simul(order=1, periods=8, drop=0, simul_replic=2);
forecast(periods=2);
simul(periods=2);

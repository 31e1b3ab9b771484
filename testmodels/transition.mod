// An economy at rest learns that productivity is 10% higher for good.

var c (long_name='Consumption') k (long_name='Capital') y (long_name='Output');
varexo A (long_name='Productivity');
parameters alpha beta delta crra;
alpha = 0.33; beta = 0.97; delta = 0.08; crra = 2;

model;
  y = A*k(-1)^alpha;
  k = y - c + (1 - delta)*k(-1);
  (c(+1)/c)^crra = beta*(alpha*y(+1)/k + 1 - delta);
end;

initval; A = 1; k = 5; y = 1.7; c = 1.3; end;
steady;
endval; A = 1.1; end;
steady;

perfect_foresight_setup(periods=100);
perfect_foresight_solver;
rplot c k;

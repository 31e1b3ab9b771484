// A central bank that can commit faces a cost-push shock. Its optimal plan obeys
// pi = -(lambda/kappa)*(x - x(-1)), so the price level returns to where it was.

var pi (long_name='Inflation') x (long_name='Output gap') u (long_name='Cost push');
varexo e;
parameters beta kappa lambda rho;
beta = 0.99; kappa = 0.15; lambda = 0.05; rho = 0.5;

model;
  pi = beta*pi(+1) + kappa*x + u;
  u = rho*u(-1) + e;
end;

shocks; var e; stderr 0.5; end;

planner_objective -(pi^2 + lambda*x^2)/2;
ramsey_model(planner_discount=beta, instruments=(x));
stoch_simul(order=2, irf=12) pi x;
evaluate_planner_objective;

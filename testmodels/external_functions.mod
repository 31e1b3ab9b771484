// A growth model that calls three Python functions, one for each way to get derivatives.

var c k y z;
varexo e;
parameters alpha beta delta rho crra curvature;
alpha = 0.3; beta = 0.98; delta = 0.08; rho = 0.85; crra = 2; curvature = 0.5;

// No derivatives: they are found by finite differences.
external_function(name=wear, nargs=2);
// The function returns (value, gradient, hessian).
external_function(name=production, nargs=3, first_deriv_provided, second_deriv_provided);
// Separate functions return the gradient and the Hessian.
external_function(name=marginal_utility, nargs=2,
                  first_deriv_provided=marginal_utility_gradient,
                  second_deriv_provided=marginal_utility_hessian);

model;
  y = production(z, k(-1), alpha);
  k = y - c + (1 - delta*wear(z, curvature))*k(-1);
  marginal_utility(c, crra)
    = beta*marginal_utility(c(+1), crra)*(alpha*y(+1)/k + 1 - delta*wear(z(+1), curvature));
  z = rho*z(-1) + e;
end;

initval; k = 4; y = production(0, k, alpha); c = 1.2; end;
steady;
shocks; var e; stderr 0.02; end;
stoch_simul(order=2, irf=0);

// The three-equation New Keynesian model. It is determinate if and only if
// kappa*(phi_pi - 1) + (1 - beta)*phi_y > 0: the Taylor principle.

var x $x$ (long_name='Output gap')
    pi $\pi$ (long_name='Inflation')
    i $i$ (long_name='Nominal rate')
    rn $r^n$ (long_name='Natural rate')
    v $v$ (long_name='Policy disturbance');
varexo e_r (long_name='Demand shock') e_v (long_name='Monetary shock');
parameters beta $\beta$ sigma $\sigma$ calvo $\theta$ kappa $\kappa$
           phi_pi $\phi_\pi$ phi_y $\phi_y$ rho_r $\rho_r$ rho_v $\rho_v$;

beta = 0.99; sigma = 1; calvo = 0.75;
kappa = (1 - calvo)*(1 - beta*calvo)/calvo*(sigma + 1);
phi_pi = 1.5; phi_y = 0.125;
rho_r = 0.8; rho_v = 0.5;

model(linear);
  [name='IS curve']
  x = x(+1) - (i - pi(+1) - rn)/sigma;
  [name='Phillips curve']
  pi = beta*pi(+1) + kappa*x;
  [name='Taylor rule']
  i = phi_pi*pi + phi_y*x + v;
  rn = rho_r*rn(-1) + e_r;
  v = rho_v*v(-1) + e_v;
end;

shocks;
  var e_r; stderr 0.5;
  var e_v; stderr 0.25;
end;

check;
stoch_simul(order=1, irf=16) x pi i;

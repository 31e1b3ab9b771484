// A real business cycle model with two correlated shocks: one to productivity, and one to the
// efficiency with which saving becomes capital.

var y $y$ (long_name='Output')
    c $c$ (long_name='Consumption')
    k $k$ (long_name='Capital')
    a $a$ (long_name='Productivity')
    h $h$ (long_name='Hours')
    b $b$ (long_name='Investment efficiency');

varexo e $\varepsilon$ (long_name='Productivity shock')
       u $u$ (long_name='Investment shock');

parameters alpha $\alpha$ (long_name='Capital share')
           beta  $\beta$  (long_name='Discount factor')
           delta $\delta$ (long_name='Depreciation rate')
           theta $\theta$ (long_name='Weight of work')
           psi   $\psi$   (long_name='Inverse Frisch elasticity')
           rho   $\rho$   (long_name='Persistence')
           tau   $\tau$   (long_name='Spillover');

alpha = 0.36; beta = 0.99; delta = 0.025;
theta = 2.95; psi = 0;
rho = 0.95; tau = 0.025;

model;
  # wage = (1 - alpha)*y/h;
  # rental = alpha*y(+1)/k;

  [name='labour supply']
  theta*h^psi = wage/c;
  [name='Euler equation']
  1/(exp(b)*c) = beta/c(+1)*(rental + (1 - delta)/exp(b(+1)));
  [name='production']
  y = exp(a)*k(-1)^alpha*h^(1 - alpha);
  [name='capital']
  k - (1 - delta)*k(-1) = exp(b)*(y - c);
  [name='productivity']
  a = rho*a(-1) + tau*b(-1) + e;
  [name='investment efficiency']
  b = rho*b(-1) + tau*a(-1) + u;
end;

steady_state_model;
  capital_ratio = alpha/(1/beta - 1 + delta);
  consumption_share = 1 - delta*capital_ratio;
  h = ((1 - alpha)/(theta*consumption_share))^(1/(1 + psi));
  y = h*capital_ratio^(alpha/(1 - alpha));
  k = capital_ratio*y;
  c = consumption_share*y;
  a = 0;
  b = 0;
end;

shocks;
  var e; stderr 0.009;
  var u; stderr 0.009;
  corr e, u = 0.1;
end;

steady;
check;
stoch_simul(order=1);

"""Patterns for `statements.py`: rules that are true, or that a hasty reader would take to be.

A line is a statement and, after each `;`, an assumption or a definition. A hole is filled alike wherever it recurs.

    @a @b @c   terms in x and y        @f @g   terms in t; @f[...] has the bracket in place of t
    @p         a polynomial in t       @r @s   small fractions
    @i @j      small integers          @m @n   small positive integers
    @q @w      names of the model      @v      a parameter of the model
    @k @l      sites                   @A @B @C  operators
"""


def _lines(text):
    return text.strip().splitlines()


ALGEBRA = _lines("""
(@a + @b)^2 = @a^2 + 2*@a*@b + @b^2
@a/@b + @c = (@a + @b*@c)/@b
(@a^2 - @b^2)/(@a - @b) = @a + @b
@a/@a = 1
0*@a = 0
@a^0 = 1
0^@a = 0; x > 0
sqrt(@a^2) = @a; x > 0; y > 0
sqrt(@a^2) = abs(@a)
sqrt(@a)^2 = @a; x > 0
sqrt(@a*@b) = sqrt(@a)*sqrt(@b); x > 0; y > 0
sqrt(@a/@b) = sqrt(@a)/sqrt(@b); x > 0; y > 0
log(@a*@b) = log(@a) + log(@b); x > 0; y > 0
log(@a^@i) = @i*log(@a); x > 0
log(exp(@a)) = @a
exp(log(@a)) = @a; x > 0; y > 0
exp(@a + @b) = exp(@a)*exp(@b)
(@a^@r)^@s = @a^(@r*@s); x > 0; y > 0
(x*y)^@a = x^@a*y^@a; x > 0; y > 0
x^(n + @i) = x^n*x^@i; n integer; x > 0
(-1)^(@m*n) = 1; n integer
cosh(@a)^2 - sinh(@a)^2 = 1
tanh(@a + @b) = (tanh(@a) + tanh(@b))/(1 + tanh(@a)*tanh(@b))
sin(2*@a) = 2*sin(@a)*cos(@a)
tan(@a)*cos(@a) = sin(@a)
cos(@a + @m*pi*n) = cos(@a); n integer
sqrt(1 - cos(@a)^2) = sin(@a); 0 < x < 1
acosh(cosh(@a)) = @a; x > 0
asinh(@a) = log(@a + sqrt(@a^2 + 1))
atanh(@a) = log((1 + @a)/(1 - @a))/2; -1 < x < 1
abs(@a*@b) = abs(@a)*abs(@b)
abs(@a + @b) <= abs(@a) + abs(@b)
when(@a > 0, @a, -@a) = abs(@a)
when(@a > @r, @b, @c) = @b; x > 1
@a^2 + @b^2 >= 2*@a*@b
@a^2 > 0; x != 0
exp(@a) >= 1 + @a
log(@a) <= @a - 1; x > 0; y > 0
@a + 1/@a >= 2; x > 0; y > 0
@a != @b; x > y
@a < @b; 0 < x < y
@a = @b; x = y
@a = ±sqrt(@a^2)
±@a = ±abs(@a)
(@a ± @b)^2 = @a^2 ± 2*@a*@b + @b^2
w = @a; w := @a
w(@a) = @f[@a]; w(t) := @f
w(@a) = @f[@a]; w(t) := @f for t > @r; x > 1
w(x) + v = @f[x] + @a; w(y) := @f[y]; v := @a
w(w(x)) = @f[@f[x]]; w(x) := @f[x]
w_(n + 1) - w_n = @f[n + 1] - @f[n]; w_m := @f[m]; n integer; n > 0
""")

CALCULUS = _lines("""
diff(@f[x]*@g[x], x) = diff(@f[x], x)*@g[x] + @f[x]*diff(@g[x], x); x > 0
diff(@f[@g[x]], x) = diff(@f, t = @g[x])*diff(@g[x], x); x > 0
diff(@f, t = @i) = limit((@f - @f[@i])/(t - @i), t, @i)
diff(@f, t = 0) = 0
diff(@f[x], x, 2) = diff(diff(@f[x], x), x); x > 0
diff(w, x) = diff(@a, x); w := @a
diff(w*x, x) = w; w := @a
w'(@a) = diff(@f, t = @a); w(t) := @f
integrate(diff(@f, t), t, @r, @s) = @f[@s] - @f[@r]
integrate(diff(@f, t), t, @r, x) = @f[x] - @f[@r]; x > 0
integrate(@f, t, @r, @s) = -integrate(@f, t, @s, @r)
integrate(@f, t, 0, 1) + integrate(@f, t, 1, x) = integrate(@f, t, 0, x); x > 1
integrate(@f - @f[-t], t, -@m, @m) = 0
integrate(w, x, 0, 1) = w; w := @a
diff(integrate(@f, t, 1, x), x) = @f[x]; x > 0
integrate(1/(t + x), t, 0, 1) = log((1 + x)/x); x > 0
integrate(t^x, t, 0, 1) = 1/(x + 1); x > -1
integrate(exp(x*t), t, 0, @r) = (exp(x*@r) - 1)/x
integrate(abs(t - x), t, 0, 1) = x^2 - x + 1/2; 0 < x < 1
integrate(1/t^@m, t, -1, @s) = (1 - (-@s)^(1 - @m))/(@m - 1)
limit(@f, t, @i) = @f[@i]
limit(@f, t, 0+) = limit(@f, t, 0-)
limit(@f, t, x) = @f[x]; x > 0
limit(@f/t, t, 0) = diff(@f, t = 0)
limit(@f, t, infinity) = limit(@f[1/t], t, 0+)
limit(@f, t, infinity) = @i
limit(t*@f, t, 0+) = 0
limit(t/(t + @a), t, 0) = 0; x > 0; y > 0
limit(x^t, t, infinity) = 0; 0 < x < 1
limit((1 + @a/t)^t, t, infinity) = exp(@a)
limit((@p + x*t^3)/(1 + y*t^3), t, infinity) = x/y; y > 0
limit(limit(@a/(x + y), x, 0), y, 0) = limit(limit(@a/(x + y), y, 0), x, 0)
limit(w(t), t, @i) = @f[@i]; w(t) := @f for t > @j
sum(@f[m + 1] - @f[m], m, @i, n) = @f[n + 1] - @f[@i]; n integer; n >= 3
sum(@f[m], m, 1, n + 1) = sum(@f[m], m, 1, n) + @f[n + 1]; n integer; n >= 0
sum(@f[m], m, @i, @j) = sum(@f[-m], m, -@j, -@i)
sum(@a^m, m, 0, n) = (1 - @a^(n + 1))/(1 - @a); n integer; n >= 0
sum(@a, m, @i, n) = (n + 1 - @i)*@a; n integer; n >= 3
sum(w, x, 1, @m) = @m*w; w := @a
sum(sum(@p*m, t, 1, m), m, 1, n) = sum(sum(@p*m, m, t, n), t, 1, n); n integer; n >= 1
product(@f[m + 1]/@f[m], m, @i, n) = @f[n + 1]/@f[@i]; n integer; n >= 3
product(@a, m, 1, n) = @a^n; n integer; n >= 0
""")

SPECIAL = _lines("""
exp(i*@a) = cos(@a) + i*sin(@a)
abs(@a + i*@b)^2 = @a^2 + @b^2
conj((@a + i*@b)^@m) = (@a - i*@b)^@m
log(exp(i*@a)) = i*@a; -1 < x < 1
sqrt((@a + i*@b)^2) = @a + i*@b; x > 0
sqrt(-@a) = i*sqrt(@a); x > 0
log(-@a) = log(@a) + i*pi; x > 0
re(1/(@a + i*@b)) = @a/(@a^2 + @b^2)
conj(sqrt(z + @r)) = sqrt(conj(z) + @r); z complex; im(z) > 0
log(z^@i) = @i*log(z); z complex; re(z) > 0
(z^@r)^@m = z^(@r*@m); z complex; re(z) > 0
sin(i*z) = i*sinh(z); z complex
exp(@m*pi*i*n) = 1; n integer
arg(x + i*y) = atan(y/x); x > 0
asin(sin(@a)) = @a; 0 < x < 1
acos(@a) + asin(@a) = pi/2; -1 < x < 1
atan(@a) + atan(1/@a) = pi/2; x > 0; y > 0
atan(@a) + atan(@b) = atan((@a + @b)/(1 - @a*@b)); 0 < x < 1; 0 < y < 1
Gamma(@a + 1) = @a*Gamma(@a); x > 0; y > 0
Gamma(x + @i)/Gamma(x) = pochhammer(x, @i); x > 0
Gamma(x)*Gamma(1 - x) = pi/sin(pi*x); 0 < x < 1
Gamma(@a) > 0; x > 0; y > 0
Beta(x + @m, y) = Gamma(x + @m)*Gamma(y)/Gamma(x + y + @m); x > 0; y > 0
factorial(n + @i) = (n + @i)*factorial(n + @i - 1); n integer; n >= 3
binomial(n + @i, m) = binomial(n + @i, n + @i - m); n integer; m integer; n >= 3
binomial(n + 1, m + 1) = binomial(n, m) + binomial(n, m + 1); n integer; m integer; 0 <= m < n
m*binomial(n, m) = n*binomial(n - 1, m - 1); n integer; m integer; n >= 1
digamma(@a + 1) = digamma(@a) + 1/@a; x > 0; y > 0
erf(@a) + erfc(@a) = 1
diff(erf(@f[x]), x) = 2*exp(-@f[x]^2)*diff(@f[x], x)/sqrt(pi); x > 0
lambertw(@a*exp(@a)) = @a; x > 0; y > 0
besseli(@i - 1, x) - besseli(@i + 1, x) = 2*@i*besseli(@i, x)/x; x > 0
x*diff(polylog(@m + 1, x), x) = polylog(@m, x); -1 < x < 1
floor(@a + n) = floor(@a) + n; n integer
floor(-@a) = -floor(@a) - 1; 0 < x < 1
limit(floor(@f), t, @i) = floor(@f[@i])
max(@a, @b) + min(@a, @b) = @a + @b
diff(max(x, @r), x) = when(x > @r, 1, 0); x > 2
cosh(@a) <= exp(@a^2/2)
sum(@a^m, m, @m, infinity) = @a^@m/(1 - @a); 0 < x < 1/2; 0 < y < 1/2
sum(x^m/m, m, 1, infinity) = -log(1 - x); -1 <= x < 1
sum(m*x^m, m, 0, infinity) = x/(1 - x)^2; -1 < x < 1
sum(@a^m/factorial(m), m, 0, infinity) = exp(@a)
sum(1/((m + x)*(m + x + 1)), m, @i, infinity) = 1/(x + @i); x > 3
sum(1/(m + @i)^2, m, 1, infinity) = zeta(2) - sum(1/m^2, m, 1, @i)
sum(1/m^x, m, 1, infinity) = zeta(x); x > 1
sum(@f[m] - @f[m + 1], m, 1, infinity) = @f[1]
sum(binomial(n, m)*@a^m, m, 0, n + @i) = (1 + @a)^n; n integer; n >= 3
sum(binomial(n, m)*(-1)^m, m, 0, n) = 0; n integer; n >= 1
sum(binomial(n, m)^2, m, 0, n) = binomial(2*n, n); n integer; n >= 0
integrate(exp(-@a*t), t, 0, infinity) = 1/@a; x > 0; y > 0
integrate(exp(-@a*t^2), t, -infinity, infinity) = sqrt(pi/@a); x > 0; y > 0
integrate(t^(x + @i)*exp(-t), t, 0, infinity) = Gamma(x + @i + 1); x > 2
integrate(t^(x - 1)*(1 - t)^@r, t, 0, 1) = Beta(x, @r + 1); x > 0
integrate(1/(t^2 + @a^2), t, 0, infinity) = pi/(2*@a); x > 0; y > 0
integrate(diff(@f, t), t, 1, infinity) = -@f[1]
integrate(1/(x + cos(t)), t, 0, @m*pi) = @m*pi/sqrt(x^2 - 1); x > 1
limit(t^x*exp(-y*t), t, infinity) = 0; y > 0
limit(t^x*log(t), t, 0+) = 0; x > 0
limit(Gamma(t + @r)/(Gamma(t)*t^@r), t, infinity) = 1
""")

#: These are not put into other terms.
WHOLE = _lines("""
@f[x] = @f[0] + O(x) as x -> 0
@f[x] = @f[0] + x*diff(@f, t = 0) + O(x^@m) as x -> 0
@f[x] = O(x^@i) as x -> infinity
@f[x] = o(@g[x]) as x -> 0+
det([[@a, @b], [@c, x]]) = @a*x - @b*@c
[[@a, @b], [0, 1]]*[[1, @c], [0, y]] = [[@a, @a*@c + @b*y], [0, y]]
[[@a, 1], [0, @b]]*[[@c, 0], [1, x]] = [[@c, 0], [1, x]]*[[@a, 1], [0, @b]]
[[@a, @b], [@c, 1]]^(-1)*[[@a, @b], [@c, 1]] = [[1, 0], [0, 1]]
tr([[@a, @b], [@b, @a]]^@m) = (@a + @b)^@m + (@a - @b)^@m
""")

#: For the names of any model: what moves with a parameter, and what may be put in for it.
NAMES = _lines("""
diff(@q, @v) = 0
diff(@q*@w, @v) = diff(@q, @v)*@w + @q*diff(@w, @v)
limit(@q, @v, @m) = @q
limit(@q, @v, 0) = 0
limit(@q, @v, infinity) = @i
sum(@q, @v, 1, 2) = 2*@q
integrate(@q, @v, 1, 2) = @q
g(@m) = @q; g(@v) := @q
g(@v) = @q; g(@v) := @q
g'(@v) = diff(@q, @v); g(@v) := @q
@q > 0
@q^2 >= 0
@q != @w
@q = @w
@q/@w*@w = @q
sqrt(@q^2) = @q
@q = ±abs(@q)
""")

ONE_SITE = _lines("""
rho(z) = z*Z'(z)/Z(z)
variance(z) = z*rho'(z)
Z(z) >= 1
u(n + @i) > 0
Z(@r) = exp(@r); u(n) := n
rho(z) = z/(@m - z); u(n) := @m
Z(z) = (1 - z)^(-1 - @m); u(n) := n/(n + @m)
limit(Z(z), z, z_c-) > 0
""")

LATTICE = _lines("""
z_@k = x_@k*y_@k
epsilon_0 = alpha*(1 - exp(s)*y_1) + delta*(1 - y_L)
j_star = -diff(epsilon_0, s)
j_star(@r) = -epsilon_0'(@r)
j_star = beta*x_L - delta*y_L
epsilon_0 = J_plus*(1 - exp(s)) + J_minus*(1 - exp(-s))
epsilon_0(-s - affinity) = epsilon_0
cumulant(@m) = J_plus + (-1)^@m*J_minus
I(j_star) = s*j_star + epsilon_0
z_@k = z_bar_@k - epsilon_0*tau_@k
limit(y_@k, s, 0) = 1
b = beta*x_L - delta
sum(z_k - x_k*y_k, k, 1, L + @i) = 0
""")

PROCESS = _lines("""
z_@k = x_@k*y_@k
j_star = -diff(epsilon_0, s)
j_star(0) = mean
cumulant(2) = -epsilon_0''(0)
epsilon_0(@r) < 0
epsilon_0 = alpha*(1 - y_@k)
limit(y_@k, s, 0) = 1
limit(z_@k, s, 0) = z_bar_@l
z_bar_@k >= z_bar_@l
""")

UNIFORM = _lines("""
p*x_@k - q*x_(@k + 1) = b
p*(y_(@k + 1) - y_@k) = q*(y_@k - y_(@k - 1))
p_@k*z_@k - q_(@k + 1)*z_(@k + 1) = j_star
y_@k = A + B*a^(L + 1 - @k)
x_@k = C + D*a^@k
E_@k = log(a) + 2*log(y_(@k + 1)/y_@k)
sum(y_(k + 1) - y_k, k, 1, L - 1) = y_L - y_1
z_l*z_r = z_0^2
epsilon_0(s_up(@k)) = -lambda_@k
limit(L*j_star, L, infinity) = 0
""")

CONTINUUM = _lines("""
z_star(@r) > 0
z_star(0) = z_l
z_star(x) = z_star(1 - x); z_r := z_l
F'(j) = s
G(s) = s*j - F(j)
G'(s) = j
F(j) >= 0
F(j) - F(-j) = -j*(Delta_mu + 2*nu)
G(@r) = G(-@r - Delta_mu - 2*nu)
Q^2 = 1 + (j*sinh(nu)/(z_0*nu))^2
K_tilde = j^2*K/2 + j*nu
2*z_star(x)*z_star''(x) - z_star'(x)^2 = 4*nu^2*z_star(x)^2 - 4*j^2
""")

OPERATORS = _lines("""
[@A, @B] = 0
[@A, @B] = -[@B, @A]
(@A*@B)^T = (@B)^T*(@A)^T
[@A, @B*@C] = [@A, @B]*@C + @B*[@A, @C]
(@A + @B)^2 = (@A)^2 + 2*@A*@B + (@B)^2
@A != @B
@q*@A = @A*@q
limit(@q/(@v + @q), @v, 0)*@A = @A
[n_hat_@k, a_pm_@l] = ±a_pm_@l
a_plus_@k*a_minus_@l = d_hat_@k
a_minus_@k*a_plus_@k = u(n_hat_@k + 1)
[a_minus_@k, a_plus_@l] = 1; u(n) := n
exp(@r*N_hat_@k)*a_plus_@l*exp(-@r*N_hat_@k) = exp(@r)*a_plus_@l
D_hat*a_plus_@k*D_hat^(-1) = y_@k*a_plus_@k
sum(h_hat_k, k, 0, L + @i) = H_hat
sum(n_hat_k, k, 1, @l) = N_hat_@l
<S|*@A = 0
<S|*a_minus_@k = <S|*d_hat_@k
<Y|*H_hat(s) = epsilon_0*<Y|
<Y_@k|*H_hat_@k(s) = epsilon_0*<Y_@k|
H_hat(s)*|X> = epsilon_0*|X>
H_hat(@r)*|X(@r)> = epsilon_0(@r)*|X(@r)>
H_hat*|P_star> = 0
G_hat_@k*|P_star> = 0
G_hat = D_hat*H_hat(s)*D_hat^(-1) - epsilon_0
a_minus_@k*|X> = x_@l*|X>
a_minus*|X> = x_@k*|X>
<S|*d_hat_@k*|P_star> = z_@l
""")

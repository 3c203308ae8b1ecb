% The MEX function, on problems whose optima have closed forms.

% The least eigenvalue of C, with A transposed and sparse.
C = toeplitz(1:30);
[x, y, info] = specbundle(sparse(reshape(eye(30), [], 1)), 1, C(:), struct('s', 30));
least = min(eig(C));
assert(info.status, 'optimal');
assert(info.bound <= least && info.bound > least - 1e-3);
assert([y, C(:)' * x], [least, least], 1e-3);

% The distance from a point to a plane, with a free variable and a quadratic cone.
n = 100;
A = [zeros(n, 1), eye(n), zeros(n, 0)];
A = [eye(n), -A; ones(1, n), zeros(1, n + 1)];
[x, y, info] = specbundle(A, [ones(n, 1); 0], [zeros(n, 1); 1; zeros(n, 1)], struct('f', n, 'q', n + 1), struct('eps', 1e-8));
assert(info.bound <= 10 && info.bound > 10 - 1e-6);
assert(x(n + 1), 10, 1e-6);
assert(y(end), -0.1, 1e-6);

% Without K all variables are nonnegative, so this one is infeasible.
[x, y, info] = specbundle([1, 1], -1, [1; 1]);
assert([info.pinf, info.dinf, info.numerr], [1, 0, 0]);
assert(y < 0);

fail('specbundle([1, 1], 1, [1; 1], struct("l", 3))', 'the cones of K have 3 entries');
fail('specbundle([1, 1i], 1, [1; 1])', 'A must be a real matrix');
disp('the MEX function passes');

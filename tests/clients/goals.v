(* True inequalities. Each attempt prints whether psatz proved it; CSDP does not prove them all. *)
Require Import Psatz Reals ZArith QArith.

Tactic Notation "attempt" integer(number) tactic(search) :=
  intros; tryif solve [search] then idtac "proved" number else idtac "failed" number.

Open Scope R_scope.
Goal forall x y, 2*x*y <= x^2 + y^2. attempt 1 (psatz R 2). Abort.
Goal forall x, 0 < x^2 + x + 1. attempt 2 (psatz R 2). Abort.
Goal forall x y z, x*y + y*z + z*x <= x^2 + y^2 + z^2. attempt 3 (psatz R 2). Abort.
Goal forall a b c d, (a*c + b*d)^2 <= (a^2 + b^2) * (c^2 + d^2). attempt 4 (psatz R 4). Abort.
Goal forall x y, x^2 + y^2 <= 1 -> x + y <= 2. attempt 5 (psatz R 2). Abort.
Goal forall x y, x^2 + y^2 = 1 -> x*y <= 1/2. attempt 6 (psatz R 2). Abort.
Goal forall x, 0 <= x -> x <= 1 -> x * (1 - x) <= 1/4. attempt 7 (psatz R 2). Abort.
Goal forall x, 1 <= x -> x <= x^3. attempt 8 (psatz R 3). Abort.
Goal forall a b c x, a*x^2 + b*x + c = 0 -> 4*a*c <= b^2. attempt 9 (psatz R 4). Abort.
Goal forall x y, 0 <= x -> 0 <= y -> x*y*(x + y) <= x^3 + y^3. attempt 10 (psatz R 3). Abort.
Goal forall x, 4*x <= x^4 + 3. attempt 11 (psatz R 4). Abort.
Goal forall x y, x^3*y + x*y^3 <= x^4 + y^4. attempt 12 (psatz R 4). Abort.
Goal forall x y z, x^2 + y^2 + z^2 = 1 -> (x + y + z)^2 <= 3. attempt 13 (psatz R 2). Abort.
Goal forall x y, 1 <= x -> 1 <= y -> x + y <= x*y + 1. attempt 14 (psatz R 2). Abort.
Goal forall x y, 0 < x -> x*y = 1 -> 2 <= x + y. attempt 15 (psatz R 3). Abort.
Goal forall x y, x^2 + y^2 < 1 -> (x - 3)^2 + y^2 < 1 -> False. attempt 16 (psatz R 2). Abort.
Goal forall x, -1 <= x -> 1 + 3*x <= (1 + x)^3. attempt 17 (psatz R 3). Abort.
Goal forall x y, x + y = 2 -> 2 <= x^4 + y^4. attempt 18 (psatz R 4). Abort.
Goal forall x y z, 0 <= x -> 0 <= y -> 0 <= z -> 3*x*y*z <= x^3 + y^3 + z^3. attempt 19 (psatz R 3). Abort.
Goal forall x, x^2 <= 4 -> x^3 <= 8. attempt 20 (psatz R 4). Abort.
Goal forall x y, x^2 <= y -> y^2 <= x -> x <= 1. attempt 21 (psatz R 4). Abort.
Goal forall x y, 0 < x^4 + y^4 - x*y + 1. attempt 22 (psatz R 4). Abort.
Goal forall x y, x <= y -> x^3 <= y^3. attempt 23 (psatz R 3). Abort.
Goal forall w x y z, (w + x + y + z)^2 <= 4 * (w^2 + x^2 + y^2 + z^2). attempt 24 (psatz R 2). Abort.
Goal forall x, 0 <= x -> x <= 1 -> 27 * x^2 * (1 - x) <= 4. attempt 25 (psatz R 3). Abort.
Goal forall x y, 2 <= x -> x <= 4 -> 2 <= y -> y <= 4 -> 2 * (x^2 + y^2) <= 5*x*y. attempt 26 (psatz R 2). Abort.
Close Scope R_scope.

Open Scope Z_scope.
Goal forall x y : Z, 4*x*y <= (x + y)^2. attempt 27 (psatz Z 2). Abort.
Goal forall x : Z, 3 <= x -> 2*x + 1 < x^2. attempt 28 (psatz Z 2). Abort.
Goal forall x y : Z, 0 <= x -> x < y -> x^2 < y^2. attempt 29 (psatz Z 2). Abort.
Goal forall x y : Z, x^2 + y^2 <= 25 -> 3*x + 4*y <= 25. attempt 30 (psatz Z 2). Abort.
Goal forall x y z : Z, x + y + z = 0 -> x*y + y*z + z*x <= 0. attempt 31 (psatz Z 2). Abort.
Goal forall x : Z, -x^2 >= 0 -> x - 1 >= 0 -> False. attempt 32 (psatz Z 2). Abort.
Close Scope Z_scope.

Open Scope Q_scope.
Goal forall x y : Q, 0 <= x*x - x*y + y*y. attempt 33 (psatz Q 2). Abort.
Goal forall x y : Q, 0 <= x -> 0 <= y -> x + y == 1 -> x*y <= 1#4. attempt 34 (psatz Q 2). Abort.

-- Prints the program that is in use, and then a line for each question.
needsPackage "SumsOfSquares";
setRandomSeed 98; -- It draws objectives at random. With this seed, none of them helps the ideal below.
print("program " | (value SemidefiniteProgramming#"private dictionary"#"csdpProgram")#"path");
answer = (name, result) -> print("answer " | name | " " | toString result);

-- "exact" needs rational squares that add up to the polynomial.
decomposition = (f, squares) -> (
    if squares === null then "none"
    else if not isField coefficientRing ring squares or ring squares =!= ring f then "numerical"
    else if value squares == f then "exact" else "wrong");
squaresOf = f -> decomposition(f, sosPoly solveSOS f);
rounded = number -> if number === null then "none" else round(1000 * number);

R = QQ[x, y];
answer("quartic", squaresOf(2*x^4 + 5*y^4 - 2*x^2*y^2 + 2*x^3*y));
answer("positive", squaresOf(x^4 + y^4 - x*y + 1));
answer("sextic", squaresOf(x^6 + y^6 + 1 + x^2*y^2 - x^3*y));
answer("one-square", squaresOf((x^2 - 2*x*y + 3)^2));
answer("two-squares", squaresOf((x^2 - y)^2 + (x*y - 1)^2));
answer("indefinite", squaresOf(x^4 + y^4 - 3*x^2*y^2));
motzkin = x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 1;
answer("Motzkin", squaresOf motzkin);
answer("Motzkin-multiplied", squaresOf((x^2 + y^2 + 1) * motzkin));
answer("minimum", rounded first lowerBound(x^4 + y^4 - 4*x*y + 1));
answer("camel", rounded first lowerBound(4*x^2 - 21/10*x^4 + x^6/3 + x*y - 4*y^2 + 4*y^4, RoundTol => infinity));
answer("circle", rounded first lowerBound(3*x + 4*y, matrix {{x^2 + y^2 - 1}}, 2, RoundTol => infinity));

S = QQ[x, y, z];
answer("ternary", squaresOf(x^4 + y^4 + z^4 - x*y*z*(x + y + z)));
answer("Robinson", squaresOf library("Robinson", S));
answer("Scheiderer", squaresOf library("Scheiderer", S));
answer("Schur-multiplied", squaresOf((x^2 + y^2 + z^2) * library("Robinson", S)));
(squares, multipliers) = (
    h := matrix {{x^2 + y^2 + y, y - z^2}};
    (solution, found) := sosInIdeal(h, 2);
    (sosPoly solution, found));
answer("ideal", squares =!= null);

T = QQ[x][t];
parametric = solveSOS((t - 1)*x^4 + 1/2*t*x + 1);
answer("parametric", sosPoly parametric =!= null);
answer("least-shift", rounded (solveSOS(x^4 - 2*x^2 + t, t))#Parameters_(0, 0));
exit 0

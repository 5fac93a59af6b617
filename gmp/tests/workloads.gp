\\ Prints a residue of each result to standard output, and its fastest time in ms to standard error.
\\ ROUNDS in the environment repeats each one.
default(parisize, 10^9);
rounds = if(getenv("ROUNDS"), eval(getenv("ROUNDS")), 1);
run(name, work, residue = r -> r) =
{
  my(best = oo, result);
  for(round = 1, rounds,
    my(start = getwalltime());
    result = work();
    best = min(best, getwalltime() - start));
  print(name, " ", residue(result) % (2^64 - 59));
  write("/dev/stderr", name, " ", best);
}
a = 3^10^7; b = 7^(2 * 10^6) + 1;
run("power", () -> 3^(5 * 10^7));
run("factorial", () -> (10^6)!);
run("fibonacci", () -> fibonacci(5 * 10^7));
run("division", () -> a \ b);
run("root", () -> sqrtint(a + 1));
run("string", () -> Str(a), s -> fromdigits(Vec(Vecsmall(s)[1 .. 10^5]), 64));
\\ PARI keeps the digits of pi that it has found, so only the first round would count.
rounds_of_the_rest = rounds; rounds = 1;
run("pi", () -> localprec(10^6); floor(Pi << 3300000));
rounds = rounds_of_the_rest;
small(limbs) = my(x = 2^(64 * limbs) \ 3, y = x + 2, z); for(i = 1, 10^6, z = x * y; z = x^2; z = x * y); z;
for(limbs = 1, 4, run(Str("limbs-", limbs), () -> small(limbs)));
quit

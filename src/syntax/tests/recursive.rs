//! Derivations, terms and equations.

use super::{all_give, all_refused};

#[test]
fn derivations_and_terms() {
    all_give(
        &[5, 3],
        "8",
        &[
            "f1 <- U^1_1\nf2 <- S\nf3 <- U^3_3\nf4 <- f2, f3 (compos: 1, 3)\nf5 <- f1, f4 (rec: 1)",
            "f1 ← U_1^1 (1)\nf2 ← S (2)\nf3 ← U³₃\nf4 ← f2,f3(compos:1,3)\nf = f5 ← f1, f4 (rec : 1).",
            "h <- S, U_{3}^{3} (compos)\nf <- U^{1}_{1}, h (rec)",
            "plus = Pr[id^1_1, Cn[s, id^3_3]]",
            "Pr[id, Cn[s,\n id_3^3]]",
            "plus = Pr(P^1_1, Cn(S, P^3_3)); f = plus",
            "f <- U^2_1\ng <- U^2_2\nf <- sum, f, g (compos: 2, 2)",
            "ORACLE g(2)\nf <- sum, g, sum (compos: 2, 2)",
            "f = Cn[C^1_8, U^2_1]",
        ],
    );
    all_give(
        &[5],
        "6",
        &[
            "f <- S",
            "h <- U^2_2\ng <- S, h (compos: 1, 2)\nf <- 1, g (rec: 0)",
            "f <- S\ng <- f",
        ],
    );
    all_give(&[5], "0", &["f <- Z", "z <- S\nf <- Z"]);
    all_give(
        &[5],
        "5",
        &[
            "f <- monus (mu)",
            "f = Mn[monus]",
            "g(x, y) = x - y\nh <- g (μ)\nf(x) = h(x)",
        ],
    );
}

#[test]
fn equations() {
    all_give(
        &[5, 3],
        "15",
        &[
            "times(x, 0) = 0\ntimes(x, y + 1) = times(x, y) + x",
            "times(S(y), x) = x + times(y, x)\ntimes(0, a) = Z(a)",
            "t(x, 0) = 0, t(x, y') = t(x, y) + x.",
            "t(x, 0) = 0; t(x, n) = t(x, n - 1) + x ; and that is all",
            "f(x, y) = id(x) * y (1)",
            "g(x, y) = f(x, y)\nf(x, x1) = x * x1\nh(X_1, y) ≃ g(x1, Y)",
            "f(x, y) =\n  U^2_1(x, y) *\n  y",
            "five = 5\nthree = pd(4)\nf(x, y) = five * three",
            "Max(x, y) = max(x, y) * 3",
        ],
    );
    all_give(&[], "6", &["f(x) = x!\nanswer = f(3)"]);
    all_give(
        &[4],
        "10",
        &[
            "t(0) = 0\nt(n) = t(n - 1) + n",
            "t(0) = 0\nt(1 + n) = t(n) + n + 1",
        ],
    );
}

#[test]
fn simultaneous_recursion_and_several_base_cases() {
    for (n, fibonacci) in [(0, "0"), (1, "1"), (2, "1"), (10, "55")] {
        all_give(
            &[n],
            fibonacci,
            &[
                "b(0) = 1\na(0) = 0\nb(n + 1) = a(n) + b(n)\na(n + 1) = b(n)",
                "F(0) = 0\nF(1) = 1\nF(n + 2) = F(n) + F(n + 1)",
                "F(0) = 0\nF(1) = 1\nF(n + 1) = F(n) + F(n - 1)",
                "F(0) = 0\nF(1) = 1\nF(n) = F(n - 1) + F(n - 2)",
            ],
        );
    }
    all_give(
        &[4],
        "104",
        &[
            "f(0) = 7\nf(1) = 7\nf(n) = n + 100",
            "f(0) = 7\nf(1) = 7\nf(n + 2) = n + 102",
        ],
    );
}

#[test]
fn cases() {
    for (x, expected) in [(0, "7"), (1, "8"), (5, "9")] {
        all_give(
            &[x],
            expected,
            &[
                "f(x) = 7 if x = 0, 8 if x = 1, 9 otherwise",
                "f(x) = 7 if x = 0 else 8 if x < 2, else 9",
                "f(x) = 7, if x = 0; 8, if x = 1; 9, otherwise",
                "f(x) = { 7 if x = 0\n  8 if x = 1\n  9 otherwise }",
                "f(x) = 7 if x = 0\n     = 8 if x = 1\n     = 9 if x > 1",
                "f(x) = 7 if x = 0\nf(x) = 8 if x = 1\nf( x ) = 9 otherwise",
                "f(x) = if x = 0 then 7\n  else if x = 1 then 8\n  else 9",
                "f(x) = 7 + (0 if x = 0 else min(2, if x = 1 then 1 else 5))",
            ],
        );
    }
    all_give(
        &[5],
        "2",
        &["h(0) = 0\nh(n + 1) = h(n) + 1 if odd(n), h(n) otherwise"],
    );
}

#[test]
fn sums_and_products() {
    all_give(
        &[4],
        "14",
        &[
            "f(n) = sum z < n [z * z]",
            "f(n) = sum z < n: z * z",
            "f(n) = sum(z < n, z * z)",
            "f(n) = sum(z <= 3) z ^ 2",
            "f(n) = Σ_{z=1}^{n-1} z * z",
            r"f(n) = \sum_{z<n} (z * z)",
            "f(n) = sum z = 2..n - 1 [z * z] + 1",
            "f(n) = ∑z<n (z + 1) + 4",
            "f(n) = sum i = 1 to 3 [sum j < i [i]]",
            "f(n) = (sum z < n [z] + 1) * 2",
            "f(n) = sum n < n [n] + n * 2",
            "f(n) = sum(n < 5, 13)",
            "f(sum) = sum + 10",
            "f(n) = ∏ z = 1..n [z] - 10",
        ],
    );
    all_give(
        &[0],
        "1",
        &["f(n) = prod z < n [0]", "f(n) = 1 + sum z = 5..n [z]"],
    );
}

#[test]
fn quantifiers_and_searches() {
    for (x, is_square) in [(0, "1"), (8, "0"), (9, "1")] {
        all_give(
            &[x],
            is_square,
            &[
                "f(x) = exists z <= x [z * z = x]",
                "f(x) ⇔ (∃z ≤ x)(x = z * z) ∧ x ≥ 0",
                "f(x) = ∃z≤x. z·z = x",
                "f(x) = not forall z <= x z * z != x",
                "f(x) = ¬(∀z ≤ x) ¬(z * z = x)",
                "f(x) = exists z <= x [z * psub(z, 0) = x]",
                "f(x) = not all z <= x [z * psub(z, 0) != x]",
            ],
        );
    }
    all_give(
        &[10],
        "4",
        &[
            "f(x) = mu z [z * z > x]",
            "f(x) = μz (z * z > x)",
            "f(x) = (μz ≤ x)[z * z > x]",
            "f(x) = mu(z, z * z > x)",
            "f(x) = min z < x: z * z > x",
            "f(x) = mu z (z + 1) * z > x + 2",
            "f(x) = mu z >= 3 [2 | z]",
            "f(x) = mu z [sum t <= z [t] >= x]",
            "f(x) = mu z < x [psub(z * z, 0) > x]",
        ],
    );
    all_give(
        &[3],
        "0",
        &[
            "f(x) = mu z < x [z = x]",
            "f(x) = mu z = 1..x [psub(z, 0) > x]",
        ],
    );
}

#[test]
fn nothing_that_may_not_halt_is_dropped() {
    let nowhere = "no(x) = psub(x, x + 1)\n";
    for text in [
        "f <- Z, no (compos: 1, 1)",
        "f <- U^2_1, S, no (compos: 2, 1)",
        "f(x) = Z(no(x))",
        "f(x) = 0 * no(x)",
        "f(0) = no(0)\nf(n + 1) = 1",
        "f(0) = 0\nf(n + 1) = no(n) if n = 0, 1 otherwise",
        "b(0) = no(0)\na(0) = 0\nb(n + 1) = a(n)\na(n + 1) = Z(b(n))",
        "f(x) = mu z [z + 0 * psub(1, z) = 3]",
        "f(x) = exists z < x [psub(0, z) = 0]",
        "f(x) = 1 if x = 0",
        "f(x) = 1 if x = 0, undefined otherwise",
    ] {
        all_give(&[3], "undefined", &[&format!("{nowhere}{text}")]);
    }
    for text in [
        "f(x) = no(x) if x = 0, 1 otherwise",
        "f(0) = 0\nf(1) = 1\nf(2) = 1\nf(3) = 1\nf(4) = no(0)\nf(n + 5) = f(n)",
    ] {
        all_give(&[3], "1", &[&format!("{nowhere}{text}")]);
    }
}

#[test]
fn arity_errors_say_what_was_expected_and_why() {
    all_refused(&[
        (
            "f <- S, U^2_1, U^2_2 (compos: 2, 2)",
            "expected a function of 2 arguments, but `S` takes 1",
        ),
        (
            "f <- S, U^2_1 (compos: 1, 3)",
            "each inner function takes 3",
        ),
        ("f <- S, U^2_1 (compos: 2, 2)", "promises 2 inner functions"),
        (
            "f = Cn[sum, id^2_1, s]",
            "all inner functions get the same arguments",
        ),
        (
            "f <- Z, U^2_1 (rec: 1)",
            "the counter and the previous value",
        ),
        ("f <- Z, U^2_1 (rec: 0)", "starts from a number"),
        ("f <- U^2_3", "no argument 3 among 2"),
        ("f = Pr[z]", "a recursion is written"),
        ("f(x) = gcd(x)", "`gcd` takes 2 arguments, but is given 1"),
        ("f(x, 0) = 0\nf(y + 1) = 1", "expected 2 arguments"),
    ]);
}

#[test]
fn what_is_not_primitive_recursive_is_refused() {
    all_refused(&[
        (
            "A(0, n) = n + 1\nA(m + 1, 0) = A(m, 1)\nA(m + 1, n + 1) = A(m, A(m + 1, n))",
            "the call `A(m, A(m + 1, n))` changes argument 2",
        ),
        (
            "f(x, 0) = x\nf(x, y + 1) = f(x + 1, y)",
            "changes argument 1",
        ),
        ("f(0) = 0\nf(n + 1) = f(n + 1)", "does not go back"),
        ("f(0) = 0\nf(n + 1) = f(n / 2)", "does not go back"),
        ("f(0) = 0\nf(n + 1) = f(n - 1)", "needs 2 base cases"),
        ("f(0) = f(0)\nf(n + 1) = 0", "in a base case"),
        ("f(0) = 0\nf(n + 1) = sum n < 3 [f(n)]", "variable of a sum"),
        (
            "f(n) = 1 if n = 0, n * f(n / 2) otherwise",
            "not written as a primitive recursion",
        ),
        ("f(x) = g(x)\ng(x) = f(x)", "no base case"),
        ("f(x) = g(x)\ng <- f", "depends on itself"),
        ("c = c + 1\nf(x) = c", "depends on itself"),
        ("f(0) = 0", "no equation for `y + 1`"),
        ("f(n + 1) = n", "no equation for `0`"),
        ("f(0) = 0\nf(n + 2) = n", "no equation for `1`"),
        ("f(n) = 1\nf(0) = 0", "already covers"),
        ("f(0, 0) = 1\nf(x + 1, y) = 2", "plain variables"),
        ("f(x, x) = 1", "two arguments"),
        ("f(2 * x) = x", "on the left"),
        ("f(x) = 1\nf(x) = 2", "defined twice"),
        (
            "f <- g, S (compos: 1, 1)\ng <- S",
            "not defined until line 2",
        ),
    ]);
}

#[test]
fn doubtful_equations_are_refused() {
    all_refused(&[
        ("f(n) = sum z < n z + 1", "unclear whether the body ends"),
        (
            "f(n) = exists z < n z = 1 or n = 0",
            "unclear whether the body ends",
        ),
        ("f(n) = mu z [n - z]", "needs a condition"),
        ("f(n) = exists z [z = n]", "only a search may be unbounded"),
        ("f(n) = n(n + 1)", "a product needs its `*`"),
        ("f(n) = (n + 1)(2)", "a product needs its `*`"),
        ("f(n) = n // 2", "ambiguous"),
        ("f(n) = m", "not among the arguments"),
        ("f(n) = n\n5", "expected a definition"),
        ("g <- U^1_1\nf <- g (3)", "cannot apply"),
    ]);
}

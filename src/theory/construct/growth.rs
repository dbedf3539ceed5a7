//! The functions f_n and Ackermann's function (Zucker and Pretorius §13.3).

/// Lines that are nested deeper than this are indented no further.
const MAX_INDENTATION: usize = 20;

const NAMES: [&str; 5] = [
    "y + 1",
    "x + y",
    "x * y",
    "x ^ y",
    "x ^ x ^ ... ^ x, with y copies of x",
];

/// The WHILE program for A(z, x, y) = f_z(x, y).
pub(crate) const ACKERMANN: &str = "\
# Ackermann's function A(z, x, y) = f_z(x, y), where f_0, f_1 and f_2 are y + 1, x + y and x * y,
# and each later f_(n+1)(x, y) applies f_n(x, _) to 1, y times over.
#
# The binary digits of `stack`, from the last, are what is still to be done: a 0 applies
# f_level(x, _) to Y, and a 1 goes up a level.
level <- X1
Y <- X3
stack <- 2
WHILE stack > 1 DO
  digit <- stack % 2
  stack <- stack / 2
  IF digit = 1 THEN
    level <- level + 1
  ELSEIF level = 0 THEN
    Y <- Y + 1
  ELSEIF level = 1 THEN
    Y <- X2 + Y
  ELSEIF level = 2 THEN
    Y <- X2 * Y
  ELSE
    stack <- (2 * stack + 1) * 2 ^ Y
    level <- level - 1
    Y <- 1
  END
END
";

/// The strict LOOP program of depth `n` for f_n(x, y).
pub(crate) fn hyper(n: usize) -> String {
    let meaning = match NAMES.get(n) {
        Some(name) => format!("= {name}"),
        None => format!("applies f_{}(x, _) to 1, y times over", n - 1),
    };
    let mut text = format!("# f_{n}(x, y) {meaning}\nY <- X2\n");
    let mut line = |depth: usize, code: &str| {
        text.extend([&"  ".repeat(depth.min(MAX_INDENTATION)), code, "\n"]);
    };
    for (depth, level) in (1..=n).rev().enumerate() {
        line(
            depth,
            &format!("Z{level} <- Y  # Y becomes f_{level}(X1, Y)"),
        );
        line(depth, if level == 1 { "Y <- X1" } else { "Y <- 0" });
        if level > 2 {
            line(depth, "Y <- Y + 1");
        }
        line(depth, &format!("LOOP Z{level}"));
    }
    line(n, "Y <- Y + 1");
    (0..n).rev().for_each(|depth| line(depth, "END"));
    text
}

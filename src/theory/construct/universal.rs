//! The universal program and the step counter (Zucker and Pretorius §9.3 and §9.4).

/// `l` and `r` are not left to the prelude, since a file called `l.s` or `r.s` would be found first.
const DEFINITIONS: &str = "\
DEF l(z)
  Y <- (z + 1)_1
END

DEF r(z)
  Y <- (z + 1) / 2 ^ (l(z) + 1)
END

# The first instruction with the label, or 0 if there is none.
DEF labelled(code, label)
  LOOP Lt(code)
    Y <- Y + 1
    IF l((code)_Y) = label GOTO E
  END
  Y <- 0
END
";

const ONE_STEP: &str = "\
# Instruction K is <label, <kind, variable>>.
U <- r((code)_K)
kind <- l(U)
P <- nthprime(r(U) + 1)
K <- K + 1
IF kind = 1 THEN
  state <- state * P
ELSEIF kind = 2 and state % P = 0 THEN
  state <- state / P
ELSEIF kind > 2 and state % P = 0 THEN
  K <- labelled(code, kind - 2)
END";

const HAS_HALTED: &str = "K = 0 or K > length";

/// The S program that takes `arity` inputs and the number of a program, and runs that on them.
pub(crate) fn universal(arity: usize) -> String {
    let (number, start, step) = (arity + 1, start(arity), indented(ONE_STEP, "    "));
    format!(
        "\
# The universal program: it runs the program whose number is X{number} on the inputs before that.

{DEFINITIONS}
{}\
[C] IF {HAS_HALTED} GOTO F
{step}    GOTO C
[F] Y <- (state)_1
",
        indented(&start, "    ")
    )
}

/// The LOOP program that takes `arity` inputs, the number of a program and a number of steps, and
/// says whether the program halts on the inputs within that many steps.
pub(crate) fn step_counter(arity: usize) -> String {
    let (number, steps) = (arity + 1, arity + 2);
    let (start, step) = (
        indented(&start(arity), "    "),
        indented(ONE_STEP, "      "),
    );
    format!(
        "\
# stp: 1 if the program whose number is X{number}, run on the inputs before that, halts within X{steps}
# steps, and else 0. This is a LOOP program, so stp is primitive recursive.

{DEFINITIONS}
{start}    LOOP X{steps}
      IF {HAS_HALTED} GOTO F
{step}    END
[F] Y <- ({HAS_HALTED})
"
    )
}

fn start(arity: usize) -> String {
    let powers = (1..=arity).map(|index| format!("nthprime({}) ^ X{index}", 2 * index));
    let powers: Vec<_> = powers.collect();
    let state = if powers.is_empty() {
        "1".to_owned()
    } else {
        powers.join(" * ")
    };
    format!(
        "\
# code is the sequence of the instructions, and state that of the values of Y, X1, Z1, X2, ...
code <- X{} + 1
length <- Lt(code)
state <- {state}
K <- 1",
        arity + 1
    )
}

fn indented(text: &str, margin: &str) -> String {
    text.lines().flat_map(|line| [margin, line, "\n"]).collect()
}

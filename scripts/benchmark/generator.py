"""Random programs in x1 and x2, with every operator, constant conditions and the odd oracle."""

from random import Random

VARIABLES = ["X1", "X2", "Y", "Y", "Z1", "Z2"]
COMPARISONS = ["=", "!=", "<", "<=", ">", ">="]
OPERATORS = [*"+++---**/%", "and", "or", *COMPARISONS]
# Each is also a name that formulas or translations like to use.
ORACLES = ["f", "g", "t", "n", "sqrt", "min", "fact", "plus", "f1"]
PRELUDE = {"min": 2, "max": 2, "absdiff": 2, "gcd": 2, "sqrt": 1, "even": 1}


def program(random: Random) -> tuple[str, bool]:
    """A program's text, and whether its form shows that it always halts."""
    is_total = random.random() < 0.6
    if random.random() < 0.15:
        steps: list[str] = []
        derivation(random, steps, random.randint(1, 2), 3, is_total)
        return "\n".join(steps) + "\n", is_total
    return "\n".join(Instructions(random, is_total).program()) + "\n", is_total


def derivation(random: Random, steps: list[str], arity: int, depth: int, is_total: bool) -> str:
    """Adds the steps for a function, and gives its name."""

    def part(its_arity: int) -> str:
        return derivation(random, steps, its_arity, depth - 1, is_total)

    kind = random.randrange(2 if depth == 0 else 8)
    if kind == 0 and arity == 1:
        step = random.choice("ZSS")
    elif kind < 2:
        step = f"U^{arity}_{random.randint(1, arity)}"
    elif kind < 5:
        count = random.randint(1, 2)
        parts = [part(count)] + [part(arity) for _ in range(count)]
        step = f"{', '.join(parts)} (compos: {count}, {arity})"
    elif kind == 5 and not is_total:
        step = f"{part(arity + 1)} (mu)"
    else:
        base = part(arity - 1) if arity > 1 else random.randrange(3)
        step = f"{base}, {part(arity + 1)} (rec: {arity - 1})"
    steps.append(f"f{len(steps) + 1} <- {step}")
    return f"f{len(steps)}"


class Instructions:
    def __init__(self, random: Random, is_total: bool) -> None:
        self.random = random
        self.is_total = is_total
        self.functions = dict([random.choice(list(PRELUDE.items()))])
        self.labels = 0

    def program(self) -> list[str]:
        lines = []
        if self.random.random() < 0.1:
            name, arity = self.random.choice(ORACLES), self.random.randint(1, 2)
            lines.append(f"ORACLE {name}({arity})")
            self.functions[name] = arity
        if self.random.random() < 0.15:
            lines += ["DEF own(X1, X2)", *self.block(1), "END"]
            self.functions["own"] = 2
        return [*lines, *self.block(self.random.randint(0, 2)), f"Y <- Y + {self.variable()}"]

    def block(self, depth: int) -> list[str]:
        return [line for _ in range(self.random.randint(1, 3)) for line in self.statement(depth)]

    def statement(self, depth: int) -> list[str]:
        v = self.variable()
        if depth > 0 and self.random.random() < 0.5:
            return self.compound(v, depth - 1)
        if self.random.random() < 0.05:
            return [f"IF {self.condition()} GOTO E"]
        start = self.random.choice(["", "", f"{v} + ", f"{v} - ", f"{v} * "])
        return [f"{v} <- {start}{self.expression(self.random.randint(0, 2))}"]

    def compound(self, v: str, depth: int) -> list[str]:
        body, bound, by = self.block(depth), self.expression(0), self.random.randint(1, 2)
        match self.random.randrange(4 if self.is_total else 9):
            case 0:
                return [f"IF {self.condition()} THEN", *body, "END"]
            case 1:
                return [f"IF {self.condition()} THEN", *body, "ELSE", *self.block(depth), "END"]
            case 2 | 3:
                return [f"LOOP {self.expression(self.random.randint(0, 1))}", *body, "END"]
            case 4:
                return [f"WHILE {self.condition()} DO", *body, "END"]
            case 5:
                return [f"WHILE {self.condition()} DO", f"{v}++", "END"]
            case 6:
                test = self.random.choice(["<", "<=", "!="])
                return [f"WHILE {v} {test} {bound} DO", *body, f"{v} <- {v} + {by}", "END"]
            case 7:
                return [f"WHILE {v} > {bound} DO", *body, f"{v} <- {v} - {by}", "END"]
            case _:
                self.labels += 1
                label = f"A{self.labels}"
                return [f"[{label}] {v} <- {v} - 1", *body, f"IF {v} > {bound} GOTO {label}"]

    def condition(self) -> str:
        if self.random.random() < 0.25:
            return self.expression(2)
        return f"{self.expression(1)} {self.random.choice(COMPARISONS)} {self.expression(0)}"

    def expression(self, depth: int) -> str:
        kind = self.random.randrange(10 if depth == 0 else 24)
        if kind == 0:
            v = self.variable()
            other = self.random.choice([v, v, "0", f"{v} + 1"])
            return f"({v} {self.random.choice(COMPARISONS)} {other})"
        if kind < 4:
            return self.random.choice("00111235")
        if kind < 10:
            return self.variable()
        if kind == 10:
            return f"(not {self.expression(depth - 1)})"
        if kind == 11:
            return f"({self.expression(0)} ^ {self.random.choice(['0', '1', '2', 'X2'])})"
        if kind < 14:
            name, arity = self.random.choice(list(self.functions.items()))
            return f"{name}({', '.join(self.expression(depth - 1) for _ in range(arity))})"
        operator = self.random.choice(OPERATORS)
        return f"({self.expression(depth - 1)} {operator} {self.expression(depth - 1)})"

    def variable(self) -> str:
        return self.random.choice(VARIABLES)

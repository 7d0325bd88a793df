"""Seeded Pyomo.GDP models that use all that the translation has to know."""

import random

import pyomo.environ as pyo
from pyomo.gdp import Disjunct, Disjunction

LABELS = [1, "1", "a b", "a_b", 'q"}\nsolve', "é", "e\u0301", 2.5, -1, "min"]


def build(seed):
    return Builder(seed).model


class Builder:
    """Declares the structure first, so that any constraint may use any indicator."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.model = m = pyo.ConcreteModel()
        m.x = pyo.Var(rng.sample(LABELS, 3), bounds=lambda *_: (rng.randint(-4, 0), rng.randint(3, 9)))
        m.n = pyo.Var(domain=pyo.NonNegativeIntegers, bounds=(-2, 4))
        m.flag = pyo.BooleanVar(range(2))
        m.weight = pyo.Param(initialize=9, mutable=True)
        m.shared = pyo.Expression(expr=m.weight * m.n - sum(m.x.values()))
        m.part = pyo.Block(range(2))
        self.numbers, self.disjuncts, self.outermost = [*m.x.values(), m.n], [], []
        for block in (m, m.part[0], m.part[1])[: rng.randint(1, 3)]:
            self.disjunction(block, depth=0)
            self.outermost.append(block.choice)
        self.truths = [*m.flag.values(), *(disjunct.indicator_var for disjunct in self.disjuncts)]
        for block in (m, *m.part.values(), *self.disjuncts):
            self.constraints(block)
        sense = rng.choice([pyo.minimize, pyo.maximize])
        m.goal = pyo.Objective(expr=self.linear(4) + self.linear(3) + 7, sense=sense)
        self.disturb()

    def chance(self, share):
        return self.rng.random() < share

    def disjunction(self, block, depth):
        block.way = Disjunct(self.rng.sample(LABELS, self.rng.randint(1 if self.chance(0.1) else 2, 3)))
        block.choice = Disjunction(expr=list(block.way.values()), xor=self.chance(0.7))
        for disjunct in block.way.values():
            self.disjuncts.append(disjunct)
            if self.chance(0.2):
                disjunct.own = pyo.Var(bounds=(1, 5))
                self.numbers.append(disjunct.own)
            if depth < 2 and self.chance(0.25):
                disjunct.inner = pyo.Block()
                self.disjunction(self.rng.choice([disjunct, disjunct.inner]), depth + 1)

    def linear(self, size):
        terms = self.rng.sample(self.numbers, min(size, len(self.numbers)))
        if self.chance(0.4):
            terms.append(self.rng.choice(self.disjuncts).binary_indicator_var * 3)
        if self.chance(0.15):
            terms.append(self.model.shared / 2)
        return sum(self.rng.choice([-3, -1, 1, 1, 2, 0.5, self.model.weight]) * term for term in terms)

    def formula(self, depth):
        if depth == 0:
            return self.rng.choice(self.truths)
        a, b, c = (self.formula(self.rng.randrange(depth)) for _ in range(3))
        count = self.rng.choice([pyo.exactly, pyo.atmost, pyo.atleast])(self.rng.randint(1, 2), a, b, c)
        # gdp.bigm shares a bare variable's negation between disjuncts, and then defines it in only one of them.
        return self.rng.choice([a.implies(b), a.equivalent_to(b), a.xor(b), ~(a & b), pyo.lor(a, b, c), count])

    def constraints(self, block):
        block.rows = pyo.ConstraintList()
        for _ in range(self.rng.randint(0, 2)):
            body, limit = self.linear(self.rng.randint(1, 2)), self.rng.randint(-2, 8)
            forms = [body <= limit, body >= -limit, (limit - 6, body, limit), body <= self.linear(1) + limit]
            row = block.rows.add(body == limit / 2 if self.chance(0.1) else self.rng.choice(forms))
            if self.chance(0.1):
                row.deactivate()
        if self.chance(0.25):
            block.logic = pyo.LogicalConstraint(expr=self.formula(2))

    def disturb(self):
        m, rng = self.model, self.rng
        m.weight = rng.choice([0, 2, -1.5])
        for change, share in [
            (lambda: rng.choice(self.numbers).fix(rng.randint(1, 3)), 0.3),
            (lambda: rng.choice(self.truths).fix(self.chance(0.5)), 0.4),
            (lambda: rng.choice(self.disjuncts).deactivate(), 0.3),
            (lambda: rng.choice(self.disjuncts).binary_indicator_var.setub(0), 0.1),
            (m.part[1].deactivate, 0.2),
            (rng.choice(self.outermost).deactivate, 0.15),
        ]:
            if self.chance(share):
                change()
